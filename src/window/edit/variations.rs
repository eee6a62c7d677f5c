//! One map's variations with their parameters, and a search among all others.

use egui::Ui;

use super::ANY;
use crate::document::Scene;
use crate::document::transform::key_of;
use crate::spec::variation::{Placed, VARIATIONS};
use crate::window::app::App;

impl App {
    pub(super) fn variations(&mut self, ui: &mut Ui, scene: &Scene, map: &str) {
        let table = format!("{map}.variations");
        let written = scene.keys_in(&table);
        // A map without any is linear.
        let start = written.is_empty().then(|| (table.clone(), "{ linear = 1 }".to_string()));
        let names = if written.is_empty() { vec!["linear".into()] } else { written };
        let mut changes = Vec::new();
        for name in &names {
            let path = format!("{table}.{name}");
            let plain = scene.keys_in(&path).is_empty();
            ui.horizontal(|ui| {
                if ui
                    .add_enabled(names.len() > 1, egui::Button::new("×").small())
                    .on_hover_text("Remove it")
                    .clicked()
                {
                    changes.push((path.clone(), String::new()));
                }
                let weight = if plain { path.clone() } else { format!("{path}.weight") };
                changes.extend(self.number(ui, &weight, 1.0, ANY).map(|new| (weight, new)));
                ui.strong(name);
            });
            let placed = Placed::named(name.split('#').next().unwrap_or_default());
            for &(parameter, default) in
                placed.iter().flat_map(|placed| &placed.variation.parameters)
            {
                let own = format!("{path}.{}", key_of(parameter));
                ui.horizontal(|ui| {
                    ui.add_space(40.0);
                    if let Some(new) = self.number(ui, &own, default, ANY) {
                        let weight = scene.get(&path).map(|weight| Scene::toml_value(&weight));
                        changes.extend(
                            weight.map(|weight| (path.clone(), format!("{{ weight = {weight} }}"))),
                        );
                        changes.push((own, new));
                    }
                    ui.label(key_of(parameter));
                });
            }
        }
        changes.extend(search(ui, &names).map(|name| (format!("{table}.{name}"), "0.5".into())));
        if !changes.is_empty() {
            self.set_all(start.into_iter().chain(changes).collect());
        }
    }
}

/// The variation that the user picks among those that are not `taken`.
fn search(ui: &mut Ui, taken: &[String]) -> Option<String> {
    let id = egui::Id::unique("variation search");
    let mut text: String = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
    let field = ui.add(egui::TextEdit::singleline(&mut text).id(id).hint_text("add a variation"));
    let filter = text.trim().to_lowercase();
    let mut found: Vec<String> = VARIATIONS
        .iter()
        .map(|own| own.name.to_string())
        .filter(|name| name.to_lowercase().contains(&filter))
        .collect();
    found.sort_by_key(|name| (!name.to_lowercase().starts_with(&filter), name.to_lowercase()));
    // Any variation may be asked for with `pre_` or `post_`.
    found.extend(
        Placed::named(text.trim()).filter(|_| found.is_empty()).map(|_| text.trim().into()),
    );
    found.retain(|name| !taken.contains(name));
    let entered = field.lost_focus()
        && !filter.is_empty()
        && ui.input(|input| input.key_pressed(egui::Key::Enter));
    let mut chosen = found.first().filter(|_| entered).cloned();
    let list = egui::ScrollArea::vertical().id_salt(id).max_height(84.0).auto_shrink(false);
    list.show_rows(ui, ui.spacing().interact_size.y, found.len(), |ui, rows| {
        for name in &found[rows] {
            if ui.selectable_label(false, name).clicked() {
                chosen = Some(name.clone());
            }
        }
    });
    if chosen.is_none() {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
    chosen
}
