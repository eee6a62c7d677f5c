//! One map's variations with their parameters.

use egui::Ui;

use super::push;
use crate::document::Scene;
use crate::document::editing::{Edit, MapEdit};
use crate::window::command::{Command, Commands, Page};
use crate::window::widgets::{ANY, number};

pub(super) fn show(ui: &mut Ui, scene: &Scene, map: usize, commands: &mut Commands) {
    let (variations, mut edits) = (scene.variations_of(map), Vec::new());
    for variation in &variations {
        let name = &variation.name;
        ui.horizontal(|ui| {
            if ui
                .add_enabled(variations.len() > 1, egui::Button::new("×").small())
                .on_hover_text("Remove it")
                .clicked()
            {
                edits.push(MapEdit::RemoveVariation(name.clone()));
            }
            edits.extend(
                number(ui, variation.weight, ANY)
                    .map(|weight| MapEdit::VariationWeight(name.clone(), weight)),
            );
            ui.strong(name);
        });
        for (parameter, value) in &variation.parameters {
            ui.horizontal(|ui| {
                ui.add_space(40.0);
                let edit = |value| MapEdit::VariationParameter {
                    variation: name.clone(),
                    parameter: parameter.clone(),
                    value,
                };
                edits.extend(number(ui, *value, ANY).map(edit));
                ui.label(parameter);
            });
        }
    }
    edits.into_iter().for_each(|edit| push(commands, Some(Edit::Map(map, edit))));
    commands.extend(
        ui.button("Add a variation").clicked().then_some(Command::Show(Page::Variations(map))),
    );
}
