//! A control for any key, made from its entry in the table of keys.

use egui::{ComboBox, Response, Ui};

use super::app::App;
use crate::document::Scene;
use crate::document::key::Key;
use crate::document::keys;
use crate::document::types::Kind;
use crate::spec::color::{self, Palette};
use crate::system::real::short;

impl App {
    /// The controls of those keys of `tables` that apply to the scene. Of numbers, only those
    /// that the table gives a slider have one.
    pub fn controls(&mut self, ui: &mut Ui, scene: &Scene, tables: &[&str]) {
        for key in keys::ALL.iter().filter(|key| tables.contains(&key.table())) {
            let control = scene.setting(key).and_then(|now| self.control(ui, scene, key, &now));
            control.map(|response| response.on_hover_text(key.help));
        }
    }

    /// `now` is the key's value as `set` takes it, or empty if frond will choose one.
    pub fn control(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        key: &Key,
        now: &str,
    ) -> Option<Response> {
        let label = key.name().replace('_', " ");
        Some(match key.kind() {
            Kind::Flag => {
                let mut on = now == "true";
                let response =
                    ui.add(egui::Checkbox::new(&mut on, label).indeterminate(now.is_empty()));
                self.set_if(response.changed(), key, &on.to_string());
                response
            }
            Kind::Choice(mut names) => {
                let has = |name: &str| scene.fields().iter().any(|field| field.to_string() == name);
                names.retain(|name| key.path != keys::FIELD.path || has(name));
                self.choose(ui, key, now, &names)
            }
            Kind::Choices(names) => self.tick_some(ui, key, now, &names),
            Kind::Palette => {
                let shown = if now.starts_with('[') { "the scene's own" } else { now };
                self.choose(ui, key, shown, &Palette::names().collect::<Vec<_>>())
            }
            Kind::Color => {
                let mut rgb = crate::document::color::parse(now)?.truncate().to_array();
                let row = ui.horizontal(|ui| {
                    (ui.color_edit_button_rgb(&mut rgb).changed(), ui.label(label))
                });
                self.set_if(row.inner.0, key, &color::text(glam::Vec3::from(rgb).extend(1.0)));
                row.inner.1
            }
            kind @ (Kind::Number([least, most]) | Kind::Whole([least, most])) => {
                let [low, high] = key.slider?;
                let mut value = scene.evaluate(now).unwrap_or(low);
                let slider =
                    egui::Slider::new(&mut value, low..=high).clamping(egui::SliderClamping::Never);
                let slider = if matches!(kind, Kind::Whole(_)) { slider.integer() } else { slider };
                let response =
                    ui.add(slider.text(if now.is_empty() { label + " (auto)" } else { label }));
                self.set_if(response.changed(), key, &short(value.clamp(least, most)));
                response
            }
            Kind::Other(_) => return None,
        })
    }

    fn set_if(&mut self, changed: bool, key: &Key, value: &str) {
        if changed {
            self.set(&[(key.path, value)]);
        }
    }

    fn choose(&mut self, ui: &mut Ui, key: &Key, now: &str, names: &[&str]) -> Response {
        let list =
            ComboBox::new(key.path, key.name().replace('_', " ")).selected_text(now).height(400.0);
        let shown = list.show_ui(ui, |ui| {
            for name in names {
                self.set_if(ui.selectable_label(*name == now, *name).clicked(), key, name);
            }
        });
        shown.response
    }

    /// A box for each of `names` but the first, which stands for none of the others.
    fn tick_some(&mut self, ui: &mut Ui, key: &Key, now: &str, names: &[&str]) -> Response {
        let (mut chosen, mut changed) = (vec![names[0]], false);
        let row = ui.horizontal(|ui| {
            for name in &names[1..] {
                let mut on = now.split(',').any(|own| own == *name);
                changed |= ui.checkbox(&mut on, *name).changed();
                chosen.extend(on.then_some(*name));
            }
        });
        self.set_if(changed, key, &chosen.join(","));
        row.response
    }

    pub fn parameters(&mut self, ui: &mut Ui, scene: &Scene) {
        for name in scene.params().take(64) {
            let mut value = scene.evaluate(name).unwrap_or_default();
            // The range is around the value that the slider was first seen with.
            let id = egui::Id::unique((&self.document.source, name));
            let first = ui.data_mut(|data| *data.get_temp_mut_or(id, value));
            let reach = if first == 0.0 { 1.0 } else { 1.5 * first.abs() };
            let slider = egui::Slider::new(&mut value, first - reach..=first + reach);
            if ui.add(slider.clamping(egui::SliderClamping::Never).text(name)).changed() {
                self.set(&[(&format!("{}.{name}", keys::PARAMS.path), &short(value))]);
            }
        }
    }
}
