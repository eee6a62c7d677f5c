//! The side panel and the status line.

use egui::Ui;

use super::app::{App, PendingAction};
use super::dialog::{Dialog, DialogKind};
use super::open_scene::OpenScene;
use crate::document::{Scene, keys};
use crate::gpu::lock;
use crate::spec::Field;
use crate::system::real::power_text;

impl App {
    pub fn status(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let pose = self
                .shown
                .as_ref()
                .filter(|_| self.playing.is_some())
                .map(|shown| &shown.pose)
                .or(self.pose.as_ref());
            let depth = pose.map_or(0.0, super::pose::Pose::depth);
            ui.monospace(format!(
                "zoom {}",
                if depth.abs() < 10.0 {
                    format!("{:.2}", depth.exp2())
                } else {
                    power_text(depth, 2)
                }
            ));
            if let Some(shown) = &self.shown {
                let error = shown
                    .progress
                    .error
                    .map_or(String::new(), |error| format!("error {error:.3} "));
                ui.monospace(format!("│ {error}{}", if shown.finished { "" } else { "refining" }));
            }
            ui.monospace(format!(
                "│ {:3.0} ms │ {} │ ? keys",
                1000.0 * self.frame_seconds,
                self.adapter
            ));
            if let Some((fraction, outcome)) =
                self.export.as_ref().map(|export| lock(export).clone())
            {
                ui.add(
                    egui::ProgressBar::new(fraction as f32).desired_width(120.0).text("exporting"),
                );
                ui.ctx().request_repaint_after(std::time::Duration::from_millis(250));
                if let Some(outcome) = outcome {
                    (self.notice, self.export) = (outcome, None);
                }
            }
            let progress =
                self.shown.as_ref().filter(|shown| shown.finished).map(|shown| &shown.progress);
            let empty = progress
                .filter(|progress| progress.empty)
                .map(|_| "nothing is in view: H goes home");
            let notes = empty
                .into_iter()
                .chain(progress.iter().flat_map(|progress| &progress.notes).map(String::as_str));
            let notes: Vec<&str> = std::iter::once(self.notice.as_str())
                .chain(notes)
                .filter(|note| !note.is_empty())
                .collect();
            ui.add(egui::Label::new(notes.join("; ")).truncate());
        });
    }

    pub fn side_panel(&mut self, ui: &mut Ui) {
        ui.add_space(6.0);
        // This leaves room for the longest name of a key.
        ui.spacing_mut().slider_width = 72.0;
        ui.horizontal_wrapped(|ui| {
            let source = self.document.source.clone();
            for (label, kind, suggestion) in [
                ("Open", DialogKind::Open, source.clone()),
                ("Save as", DialogKind::Save, source.with_extension("toml")),
                ("Export", DialogKind::Export, source.with_extension("png")),
            ] {
                if ui.button(label).clicked() {
                    self.dialog = Some(Dialog::new(kind, &suggestion));
                }
            }
            if ui.button("Copy command").clicked() {
                self.copy_command(ui.ctx());
            }
        });
        ui.horizontal_wrapped(|ui| {
            if ui.button("Home").clicked() {
                self.go_home();
            }
            if ui.selectable_label(self.motion.autopilot.is_some(), "Autopilot").clicked() {
                self.toggle_autopilot();
            }
            if ui.selectable_label(self.editor.is_some(), "Edit maps").clicked() {
                self.edit_maps(self.editor.is_none());
            }
            if self.document.scene().has_keyframes()
                && ui.selectable_label(self.playing.is_some(), "Play").clicked()
            {
                self.play(ui.ctx());
            }
        });
        ui.separator();
        let scene = self.document.scene().clone();
        let part = |title| egui::CollapsingHeader::new(title).default_open(true);
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if self.editor.is_some() {
                part("Maps").show(ui, |ui| self.maps(ui, &scene));
            }
            part("Scenes").show(ui, |ui| self.gallery(ui));
            if scene.params().next().is_some() {
                part("Parameters").show(ui, |ui| self.parameters(ui, &scene));
            }
            part("Field").show(ui, |ui| self.field(ui, &scene));
            part("Style").show(ui, |ui| self.controls(ui, &scene, &["style"]));
            if scene.is_traced() {
                part("Light").show(ui, |ui| self.controls(ui, &scene, &["light"]));
            }
            if scene.is_flame() {
                part("Flame").show(ui, |ui| self.controls(ui, &scene, &["flame"]));
            }
        });
    }

    fn gallery(&mut self, ui: &mut Ui) {
        ui.add(egui::TextEdit::singleline(&mut self.filter).hint_text("search"));
        let (filter, library) = (
            self.filter.to_lowercase(),
            self.document.library.clone().filter(|(library, _)| library.entries().len() > 1),
        );
        let entries = library.iter().flat_map(|(library, _)| {
            library.entries().iter().enumerate().map(|(at, entry)| (entry.name(), Some(at)))
        });
        let all = entries.chain(Scene::builtin_names().map(|name| (name, None)));
        let rows: Vec<(&str, Option<usize>)> =
            all.filter(|row| filter.is_empty() || row.0.to_lowercase().contains(&filter)).collect();
        let area = egui::ScrollArea::vertical()
            .id_salt("gallery")
            .max_height(150.0)
            .min_scrolled_height(150.0)
            .auto_shrink(false);
        area.show_rows(ui, ui.spacing().interact_size.y, rows.len(), |ui, visible| {
            for &(name, entry) in &rows[visible] {
                let open = entry.map_or(self.document.source.as_os_str() == name, |at| {
                    library.as_ref().is_some_and(|library| library.1 == at)
                });
                if ui
                    .selectable_label(
                        open,
                        entry.map_or(name.into(), |at| format!("#{} {name}", at + 1)),
                    )
                    .clicked()
                {
                    let of_library = |(at, (library, _)): (
                        usize,
                        (std::sync::Arc<crate::import::Library>, usize),
                    )| {
                        Ok(OpenScene::new(
                            library.entries()[at].scene()?,
                            self.document.source.clone(),
                            Some((library, at)),
                        ))
                    };
                    let document = entry
                        .zip(library.clone())
                        .map_or_else(|| OpenScene::builtin(name), of_library);
                    self.switch(document);
                }
            }
        });
    }

    fn field(&mut self, ui: &mut Ui, scene: &Scene) {
        let tables = [
            "render",
            "geometry",
            "levels",
            "escape",
            "potential",
            "disks",
            "landscape",
            "slice",
            "points",
            "lsystem",
            "formula",
        ];
        self.controls(ui, scene, &tables);
        if let Some(now) = scene.setting(&keys::CONTROL) {
            self.control(ui, scene, &keys::CONTROL, &now);
        }
        if scene.field() == Field::Distance {
            ui.checkbox(&mut self.bounds, "bounds")
                .on_hover_text("The disks that the search keeps (green) and discards (red)");
        }
    }

    /// A box that shows the key as it is written, and sets it when the typing is done.
    fn typed(&mut self, ui: &mut Ui, key: &str, written: &str) {
        let id = egui::Id::unique(key);
        let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or(written.into());
        let response =
            ui.add(egui::TextEdit::singleline(&mut text).id(id).desired_width(f32::INFINITY));
        if response.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, text));
        } else if response.lost_focus() && text != written {
            self.set(&[(key, &text)]);
        }
    }

    fn maps(&mut self, ui: &mut Ui, scene: &Scene) {
        let count = scene.map_count();
        if count == 0 {
            ui.label("this scene has no maps");
            return;
        }
        let Some(editor) = &mut self.editor else { return };
        let mut number = (editor.selected + 1).min(count);
        let change = ui.horizontal_wrapped(|ui| {
            ui.add(egui::DragValue::new(&mut number).range(1..=count).prefix("map "));
            ["Add", "Remove", "Undo", "Redo"].map(|label| ui.button(label).clicked())
        });
        editor.selected = if change.inner[0] { count } else { number - 1 };
        let center = editor.base.translation.extend(0.0);
        let changed = match change.inner {
            [true, ..] => self.document.restructure(None, center),
            [_, true, ..] => self.document.restructure(Some(number - 1), center),
            [_, _, true, _] => return self.document.undo(),
            [.., true] => return self.document.redo(),
            _ => Ok(()),
        };
        self.attempt(changed);
        egui::Grid::new("keys").num_columns(2).show(ui, |ui| {
            for name in ["matrix", "scale", "rotate", "offset", "weight", "next", "from", "to"] {
                let key = format!("map.{number}.{name}");
                let default = name == "offset"
                    || name == "rotate" && scene.get(&format!("map.{number}.matrix")).is_none();
                if let Some(written) = scene.get(&key).or(default.then(String::new)) {
                    ui.label(name);
                    self.typed(ui, &key, &written);
                    ui.end_row();
                }
            }
        });
        self.collage(ui, scene);
    }

    fn collage(&mut self, ui: &mut Ui, scene: &Scene) {
        ui.horizontal(|ui| {
            if ui.button("Lay a picture under").clicked() {
                self.dialog = Some(Dialog::new(DialogKind::Underlay, &self.document.source));
            }
            if self.underlay.is_some() && ui.button("Remove it").clicked() {
                (self.underlay, self.requested) = (None, None);
            }
        });
        let (maps, version) = (self.plane_maps(), self.document.version());
        let (Some((underlay, _)), Some(editor)) = (&self.underlay, &mut self.editor) else {
            return;
        };
        editor.collage = editor
            .collage
            .filter(|known| known.0 == version)
            .or_else(|| Some((version, underlay.distance(&maps))));
        let (distance, ratio) = (
            editor.collage.map_or(0.0, |known| known.1),
            scene
                .system()
                .map_or(f64::INFINITY, |system| system.ratios().into_iter().fold(0.0, f64::max)),
        );
        ui.label(format!("collage distance ε = {distance:.4}"));
        ui.label(match ratio < 1.0 {
            true => format!(
                "the attractor is within ε / (1 − s) = {:.4} of the picture",
                distance / (1.0 - ratio)
            ),
            false => "some map does not contract, so ε gives no bound".into(),
        });
    }

    pub fn close(&mut self) {
        self.leave(PendingAction::Close);
    }
}
