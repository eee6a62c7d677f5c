//! The side panel and the status line.

use egui::Ui;

use super::app::{App, Page};
use super::dialog::DialogKind;
use crate::document::{Scene, keys};
use crate::error::printable;
use crate::spec::Field;
use crate::system::real::power_text;
use crate::task::IN_BROWSER;

impl App {
    pub fn status(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            // A touch screen has no key for it.
            if IN_BROWSER || !self.panel {
                ui.toggle_value(&mut self.panel, "Panel");
            }
            let pose = self
                .shown
                .as_ref()
                .filter(|_| self.timeline.preview.is_some())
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
            self.export_progress(ui);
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
        ui.horizontal(|ui| {
            ui.menu_button("File", |ui| self.file_menu(ui));
            for (label, page) in [("Browse", Page::Scenes), ("Mutants", Page::Mutants)] {
                if ui.add(egui::Button::new(label).selected(self.page == page)).clicked() {
                    self.turn_to(page);
                }
            }
            self.timeline.open ^=
                ui.add(egui::Button::new("Timeline").selected(self.timeline.open)).clicked();
        });
        ui.horizontal(|ui| {
            if ui.button("Home").clicked() {
                self.go_home();
            }
            if ui
                .add(egui::Button::new("Autopilot").selected(self.motion.autopilot.is_some()))
                .clicked()
            {
                self.toggle_autopilot();
            }
            for (label, step) in [
                ("Undo", super::open_scene::OpenScene::undo as fn(&mut _)),
                ("Redo", super::open_scene::OpenScene::redo),
            ] {
                if ui.button(label).clicked() {
                    step(&mut self.document);
                }
            }
        });
        ui.separator();
        let scene = self.document.scene().clone();
        let tab = if self.editor.is_some() { 1 } else { 2 * usize::from(self.coloring) };
        ui.horizontal(|ui| {
            let maps = if scene.get(keys::AXIOM.path).is_some() { "Rules" } else { "Maps" };
            for (at, label) in ["Settings", maps, "Palette"].into_iter().enumerate() {
                if ui.selectable_label(at == tab, egui::RichText::new(label).size(15.0)).clicked()
                    && at != tab
                {
                    self.coloring = at == 2;
                    self.edit_maps(at == 1);
                }
            }
        });
        ui.separator();
        let area = egui::ScrollArea::vertical().id_salt(tab).auto_shrink(false);
        match tab {
            0 => area.show(ui, |ui| self.settings(ui, &scene)).inner,
            1 => area.show(ui, |ui| self.maps(ui, &scene)).inner,
            _ => self.palette_editor(ui, &scene),
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        if ui.button("New flame").clicked() {
            self.new_flame();
        }
        for (label, kind) in [
            ("Open", DialogKind::Open),
            ("Save as", DialogKind::Save),
            ("Export a picture", DialogKind::Export),
        ] {
            if ui.button(label).clicked() {
                self.ask_for_file(kind);
            }
        }
        #[cfg(target_family = "wasm")]
        if ui.button("Copy link").clicked() {
            self.copy_link(ui.ctx());
        }
        if ui.button("Copy command").clicked() {
            self.copy_command(ui.ctx());
        }
        for (at, file) in self.storage.recent.clone().iter().enumerate() {
            if at == 0 {
                ui.separator();
            }
            let name = printable(&file.file_name().unwrap_or_default().to_string_lossy());
            if ui.button(name).on_hover_text(printable(&file.to_string_lossy())).clicked() {
                self.open(file);
            }
        }
    }

    fn settings(&mut self, ui: &mut Ui, scene: &Scene) {
        let part = |title| egui::CollapsingHeader::new(title).default_open(true);
        if scene.params().next().is_some() {
            part("Parameters").show(ui, |ui| self.parameters(ui, scene));
        }
        part("Field").show(ui, |ui| self.field(ui, scene));
        part("Style").show(ui, |ui| self.controls(ui, scene, &["style"]));
        if scene.is_traced() {
            part("Light").show(ui, |ui| self.controls(ui, scene, &["light"]));
        }
        if scene.is_flame() {
            part("Flame").show(ui, |ui| self.controls(ui, scene, &["flame"]));
        }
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
}
