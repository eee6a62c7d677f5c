//! The Maps tab: the list of maps, the numbers of the selected one, and the grid of chances.

use egui::{CollapsingHeader, Grid, Ui};
use glam::DAffine3;

use super::frames::map_color;
use super::{Editors, Subject, push, variations};
use crate::document::editing::{Edit, MapEdit, Restructure};
use crate::document::key::Key;
use crate::document::{Scene, keys};
use crate::error::printable;
use crate::window::command::Commands;
use crate::window::widgets::{ANY, POSITIVE, color32, is_edited, number};

/// The most maps whose chances are shown as a grid.
const MAX_GRID: usize = 24;

impl Editors {
    pub(super) fn maps(&mut self, ui: &mut Ui, subject: &Subject, commands: &mut Commands) {
        let (scene, count) = (subject.scene, subject.scene.all_map_count());
        if count == 0 {
            ui.label("This scene has no maps.");
            return;
        }
        let selected = self.frames.selected.min(count - 1);
        self.frames.selected = selected;
        let (list, weights) = (
            egui::ScrollArea::vertical()
                .id_salt("maps")
                .max_height(150.0)
                .auto_shrink([false, true]),
            scene.map_weights(),
        );
        push(commands, self.map_buttons(ui, scene));
        list.show_rows(ui, ui.spacing().interact_size.y, count, |ui, rows| {
            rows.for_each(|index| {
                push(
                    commands,
                    ui.horizontal(|ui| self.map_row(ui, scene, index, weights.get(index).copied()))
                        .inner,
                )
            });
        });
        ui.separator();
        push(
            commands,
            self.affine_numbers(ui, scene, selected).map(|edit| Edit::Map(selected, edit)),
        );
        push(commands, color_numbers(ui, scene, selected).map(|edit| Edit::Map(selected, edit)));
        if scene.ifs().is_some() {
            self.collage.show(ui, subject, commands);
        }
        if scene.space() == 2 {
            let section = CollapsingHeader::new("Variations")
                .default_open(scene.is_flame())
                .id_salt(scene.is_flame());
            section.show_unindented(ui, |ui| variations::show(ui, scene, selected, commands));
        }
        if scene.map_count() <= MAX_GRID && !scene.has_automaton() {
            let section = CollapsingHeader::new(if scene.is_flame() { "Xaos" } else { "Chances" });
            section
                .show_unindented(ui, |ui| push(commands, chances(ui, scene)))
                .header_response
                .on_hover_text(keys::NEXT.help);
        }
        CollapsingHeader::new("As written").show_unindented(ui, |ui| {
            Grid::new("written").num_columns(2).show(ui, |ui| {
                for (name, written) in scene.written_keys_of(selected) {
                    ui.label(&name);
                    let text = typed(ui, egui::Id::unique((selected, &name)), &written);
                    push(
                        commands,
                        text.map(|text| Edit::Map(selected, MapEdit::Typed { name, text })),
                    );
                    ui.end_row();
                }
            });
        });
    }

    fn map_buttons(&mut self, ui: &mut Ui, scene: &Scene) -> Option<Edit> {
        let (count, selected, mut edit) = (scene.map_count(), self.frames.selected, None);
        let has_final = scene.all_map_count() > count;
        let buttons = [
            ("Add", true, Restructure::Add(self.frames.center().extend(0.0)), count),
            ("Duplicate", selected < count, Restructure::Duplicate(selected), count),
            ("Remove", count > 1 || selected >= count, Restructure::Remove(selected), selected),
            ("Add final", !has_final, Restructure::AddFinal, count),
        ];
        ui.horizontal(|ui| {
            for (label, is_enabled, change, then_selected) in
                buttons.into_iter().take(3 + usize::from(scene.is_flame()))
            {
                if ui.add_enabled(is_enabled, egui::Button::new(label)).clicked() {
                    (edit, self.solo, self.frames.selected) =
                        (Some(Edit::Maps(change)), None, then_selected);
                }
            }
        });
        edit
    }

    /// A final map has no `weight`.
    fn map_row(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        index: usize,
        weight: Option<f64>,
    ) -> Option<Edit> {
        let (swatch, _) = ui.allocate_exact_size(egui::Vec2::splat(14.0), egui::Sense::hover());
        ui.painter().rect_filled(swatch, 3.0, color32(map_color(scene, index)));
        let title = format!(
            "{}  {}",
            weight.map_or("final".into(), |_| (index + 1).to_string()),
            printable(&scene.map_label(index))
        );
        let label = egui::Button::selectable(self.frames.selected == index, title)
            .truncate()
            .right_text("");
        if ui.add_sized([125.0, ui.spacing().interact_size.y], label).clicked() {
            self.frames.selected = index;
        }
        let (weight, is_solo) = (weight?, self.solo == Some(index));
        if scene.space() == 2
            && ui
                .selectable_label(is_solo, "solo")
                .on_hover_text("Shows only what this map draws; not saved")
                .clicked()
        {
            self.solo = (!is_solo).then_some(index);
        }
        number(ui, weight, POSITIVE).map(|weight| Edit::Map(index, MapEdit::Weight(weight)))
    }

    fn affine_numbers(&mut self, ui: &mut Ui, scene: &Scene, index: usize) -> Option<MapEdit> {
        if scene.is_flame() {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.frames.is_post, false, "Affine")
                    .on_hover_text("The map before the variations");
                ui.selectable_value(&mut self.frames.is_post, true, "Post")
                    .on_hover_text(keys::POST.help);
            });
        }
        let (old, space) = (*self.frames.written_maps(scene).get(index)?, scene.space());
        let (mut columns, mut is_changed) = (old.to_cols_array_2d(), false);
        Grid::new("affine")
            .min_col_width(if space == 2 { 58.0 } else { 24.0 })
            .spacing([4.0, 4.0])
            .show(ui, |ui| {
                for (row, label) in ["x' =", "y' =", "z' ="].into_iter().enumerate().take(space) {
                    ui.label(label);
                    for column in (0..space).chain([3]) {
                        is_changed |= number(ui, columns[column][row], ANY)
                            .map(|new| columns[column][row] = new)
                            .is_some();
                    }
                    ui.end_row();
                }
            });
        is_changed.then(|| self.frames.edit(scene, old, DAffine3::from_cols_array_2d(&columns)))
    }
}

fn color_numbers(ui: &mut Ui, scene: &Scene, index: usize) -> Option<MapEdit> {
    let (flame, mut edit) = (scene.flame()?, None);
    let map = flame.maps[..scene.map_count()].iter().chain(&flame.finals).nth(index)?;
    let numbers: [(&Key, f64); 3] = [
        (&keys::MAP_COLOR, map.color),
        (&keys::COLOR_SPEED, map.speed),
        (&keys::OPACITY, map.opacity),
    ];
    for (key, mut value) in numbers {
        let slider = egui::Slider::new(&mut value, 0.0..=1.0).clamping(egui::SliderClamping::Edits);
        if is_edited(&ui.add(slider.text(key.name())).on_hover_text(key.help)) {
            edit = Some(MapEdit::Number(key, value));
        }
    }
    edit
}

/// A row for each map, with the chance of each map after it.
fn chances(ui: &mut Ui, scene: &Scene) -> Option<Edit> {
    let (count, mut edit) = (scene.map_count(), None);
    egui::ScrollArea::horizontal().id_salt("chances").show(ui, |ui| {
        Grid::new("chances").min_col_width(16.0).show(ui, |ui| {
            ui.label("");
            (1..=count).for_each(|to| drop(ui.label(format!("to {to}"))));
            for from in 0..count {
                ui.end_row();
                ui.label((from + 1).to_string());
                for to in 0..count {
                    if let Some(chance) = number(ui, scene.chance(from, to), POSITIVE) {
                        edit = Some(Edit::Map(from, MapEdit::Chance { to, chance }));
                    }
                }
            }
        });
    });
    edit
}

/// A box that shows a key as it is `written`. It gives another text when the typing is done.
fn typed(ui: &mut Ui, id: egui::Id, written: &str) -> Option<String> {
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or(written.into());
    let response =
        ui.add(egui::TextEdit::singleline(&mut text).id(id).desired_width(f32::INFINITY));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    (response.lost_focus() && text != written).then_some(text)
}
