//! The list of maps, the numbers of the selected one, and the grid of chances.

use egui::{Grid, Ui};
use glam::DAffine2;

use super::{ANY, POSITIVE, dragged};
use crate::document::{Scene, keys};
use crate::error::printable;
use crate::system::real::short;
use crate::window::app::App;
use crate::window::canvas::color32;
use crate::window::dialog::DialogKind;
use crate::window::frames::{map_color, map_paths};
use crate::window::open_scene::Restructure;

/// The most maps whose chances are shown as a grid.
const MAX_GRID: usize = 24;

impl App {
    pub fn maps(&mut self, ui: &mut Ui, scene: &Scene) {
        if scene.get(keys::AXIOM.path).is_some() {
            return self.rules(ui, scene);
        }
        let paths = map_paths(scene);
        let Some(editor) = self.editor.as_mut().filter(|_| !paths.is_empty()) else {
            ui.label("this scene has no maps");
            return;
        };
        editor.selected = editor.selected.min(paths.len() - 1);
        let selected = editor.selected;
        self.map_buttons(ui, scene, selected, paths.len());
        let list = egui::ScrollArea::vertical()
            .id_salt("maps")
            .max_height(150.0)
            .auto_shrink([false, true]);
        let weights = scene.map_weights();
        list.show_rows(ui, ui.spacing().interact_size.y, paths.len(), |ui, rows| {
            for at in rows {
                ui.horizontal(|ui| self.map_row(ui, scene, (at, &paths[at]), &weights));
            }
        });
        ui.separator();
        let path = &paths[selected];
        self.affine_numbers(ui, scene, path, selected);
        if scene.space() == 2 {
            let part = egui::CollapsingHeader::new("Variations").default_open(true);
            part.show_unindented(ui, |ui| self.variations(ui, scene, path));
        }
        if scene.map_count() <= MAX_GRID
            && !scene.keys_in("map.1").iter().any(|key| key == "from" || key == "to")
        {
            let title = if scene.is_flame() { "Xaos" } else { "Chances" };
            let part = egui::CollapsingHeader::new(title)
                .show_unindented(ui, |ui| self.chances(ui, scene));
            part.header_response.on_hover_text(keys::NEXT.help);
        }
        egui::CollapsingHeader::new("As written").show_unindented(ui, |ui| {
            Grid::new("written").num_columns(2).show(ui, |ui| {
                for name in scene.keys_in(path) {
                    if let Some(written) = scene.get(&format!("{path}.{name}")) {
                        ui.label(&name);
                        self.typed(ui, &format!("{path}.{name}"), &written);
                        ui.end_row();
                    }
                }
            });
        });
        if !scene.is_flame() {
            self.collage(ui, scene);
        }
    }

    fn map_buttons(&mut self, ui: &mut Ui, scene: &Scene, selected: usize, all: usize) {
        let (count, center) = (
            scene.map_count(),
            self.editor
                .as_ref()
                .map_or_else(Default::default, |editor| editor.base.translation.extend(0.0)),
        );
        let removal = if selected < count {
            Restructure::Remove(selected)
        } else {
            Restructure::RemoveFinal(selected - count)
        };
        let buttons = [
            ("Add", true, Restructure::Add(center), count),
            ("Duplicate", selected < count, Restructure::Duplicate(selected), count),
            ("Remove", count > 1 || selected >= count, removal, selected),
            ("Add final", scene.is_flame() && all == count, Restructure::AddFinal, count),
        ];
        ui.horizontal(|ui| {
            for (label, enabled, change, then) in buttons {
                if ui.add_enabled(enabled, egui::Button::new(label)).clicked() {
                    let changed = self.document.restructure(change);
                    self.solo = None;
                    self.attempt(changed)
                        .and(self.editor.as_mut())
                        .into_iter()
                        .for_each(|editor| editor.selected = then);
                }
            }
        });
    }

    fn map_row(&mut self, ui: &mut Ui, scene: &Scene, (at, path): (usize, &str), weights: &[f64]) {
        let (swatch, _) = ui.allocate_exact_size(egui::Vec2::splat(14.0), egui::Sense::hover());
        ui.painter().rect_filled(swatch, 3.0, color32(map_color(scene, at)));
        let about = scene
            .get(&format!("{path}.name"))
            .or(scene.keys_in(&format!("{path}.variations")).into_iter().next());
        let number = if at < weights.len() { (at + 1).to_string() } else { "final".into() };
        let Some(editor) = &mut self.editor else { return };
        let label = egui::Button::selectable(
            editor.selected == at,
            format!("{number}  {}", printable(&about.unwrap_or_default())),
        )
        .truncate();
        if ui.add_sized([125.0, ui.spacing().interact_size.y], label.right_text("")).clicked() {
            editor.selected = at;
        }
        let Some(&weight) = weights.get(at) else { return };
        if scene.space() == 2
            && ui
                .selectable_label(self.solo == Some(at), "solo")
                .on_hover_text("Shows only what this map draws; not saved")
                .clicked()
        {
            self.solo = (self.solo != Some(at)).then_some(at);
        }
        if let Some(new) = dragged(ui, weight, POSITIVE) {
            // All maps have a weight, or none.
            let key = |map: usize| format!("map.{}.weight", map + 1);
            let missing =
                (0..weights.len()).filter(|&other| other != at && scene.get(&key(other)).is_none());
            let others = missing.map(|other| (key(other), format!("{:.4e}", weights[other])));
            let rule =
                scene.get(keys::WEIGHTS.path).map(|_| (keys::WEIGHTS.path.into(), String::new()));
            self.set_all([(key(at), short(new))].into_iter().chain(others).chain(rule).collect());
        }
    }

    fn affine_numbers(&mut self, ui: &mut Ui, scene: &Scene, path: &str, selected: usize) {
        if let Some(editor) = self.editor.as_mut().filter(|_| scene.is_flame()) {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut editor.post, false, "Affine")
                    .on_hover_text("The map before the variations");
                ui.selectable_value(&mut editor.post, true, "Post").on_hover_text(keys::POST.help);
            });
        }
        if let Some(old) = self.plane_maps().get(selected).copied().flatten() {
            let (mut numbers, mut changed) = (old.to_cols_array_2d(), false);
            Grid::new("affine").min_col_width(58.0).show(ui, |ui| {
                for (row, label) in ["x′ =", "y′ ="].into_iter().enumerate() {
                    ui.label(label);
                    for column in &mut numbers {
                        changed |=
                            dragged(ui, column[row], ANY).map(|new| column[row] = new).is_some();
                    }
                    ui.end_row();
                }
            });
            if changed {
                self.set_plane_map(&old, &DAffine2::from_cols_array_2d(&numbers));
            }
        }
        let map = scene.flame().and_then(|flame| {
            flame.maps[..scene.map_count()].iter().chain(&flame.finals).nth(selected)
        });
        for (key, mut value) in map.into_iter().flat_map(|map| {
            [
                (&keys::MAP_COLOR, map.color),
                (&keys::COLOR_SPEED, map.speed),
                (&keys::OPACITY, map.opacity),
            ]
        }) {
            let slider =
                egui::Slider::new(&mut value, 0.0..=1.0).clamping(egui::SliderClamping::Edits);
            if ui.add(slider.text(key.name())).on_hover_text(key.help).changed() {
                self.set(&[(&format!("{path}.{}", key.name()), &short(value))]);
            }
        }
    }

    /// A row for each map, with the chance of each map after it.
    fn chances(&mut self, ui: &mut Ui, scene: &Scene) {
        let (count, mut change) = (scene.map_count(), None);
        egui::ScrollArea::horizontal().id_salt("chances").show(ui, |ui| {
            Grid::new("chances").min_col_width(16.0).show(ui, |ui| {
                ui.label("");
                (1..=count).for_each(|to| drop(ui.label(format!("to {to}"))));
                for from in 1..=count {
                    ui.end_row();
                    ui.label(from.to_string());
                    for path in (1..=count).map(|to| format!("map.{from}.next.{to}")) {
                        change = self
                            .number(ui, &path, 1.0, POSITIVE)
                            .map(|new| (path, new))
                            .or(change.take());
                    }
                }
            });
        });
        let missing = (1..=count)
            .map(|from| format!("map.{from}.next"))
            .filter(|row| scene.get(row).is_none());
        let ones = missing.map(|row| (row, format!("[{}]", vec!["1"; count].join(", "))));
        if let Some(change) = change {
            self.set_all(ones.chain([change]).collect());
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

    fn collage(&mut self, ui: &mut Ui, scene: &Scene) {
        ui.horizontal(|ui| {
            if ui.button("Lay a picture under").clicked() {
                self.ask_for_file(DialogKind::Underlay);
            }
            if self.underlay.is_some() && ui.button("Remove it").clicked() {
                (self.underlay, self.content) = (None, None);
            }
        });
        let (maps, version) =
            (self.plane_maps().into_iter().flatten().collect::<Vec<_>>(), self.document.version());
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
}
