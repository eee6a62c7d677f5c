//! The status bar.

use egui::Ui;

use super::{Chrome, is_narrow};
use crate::system::real::power_text;
use crate::task::IN_BROWSER;
use crate::window::command::{Command, Commands};
use crate::window::rendering::Caption;
use crate::window::wording;

/// What it tells of.
pub(in crate::window) struct Status<'a> {
    /// log₂ of the zoom.
    pub depth: f64,
    pub picture: Option<&'a Caption>,
    pub refines: bool,
    pub was_moved: bool,
    /// The share of an export that is done.
    pub export: Option<f64>,
}

fn notes_of(picture: Option<&Caption>) -> Vec<String> {
    let Some(Caption { progress, is_finished: true, .. }) = picture else { return Vec::new() };
    let empty = progress.empty.then(|| "nothing is in view: Home goes back".to_string());
    empty.into_iter().chain(progress.notes.iter().map(|note| wording::note(note))).collect()
}

impl Chrome {
    pub fn status_bar(&self, ui: &mut Ui, status: &Status, commands: &mut Commands) {
        let is_narrow = is_narrow(ui.ctx());
        let mut notes = notes_of(status.picture);
        notes.splice(0..0, Some(self.messages.notice.clone()).filter(|notice| !notice.is_empty()));
        ui.horizontal(|ui| {
            // A touch screen has no key for it.
            if (IN_BROWSER || is_narrow || !self.shows_panel())
                && ui.add(egui::Button::new("Panel").selected(self.shows_panel())).clicked()
            {
                commands.push(Command::TogglePanel);
            }
            if is_narrow && ui.button("Home").clicked() {
                commands.push(Command::GoHome);
            }
            if let Some(fraction) = status.export {
                ui.add(
                    egui::ProgressBar::new(fraction as f32).desired_width(120.0).text("exporting"),
                );
                if ui.button("Stop").clicked() {
                    commands.push(Command::StopExport);
                }
            } else if is_narrow && !status.was_moved {
                ui.add(egui::Label::new("drag to move, pinch to zoom").truncate());
            } else {
                figures(ui, status, is_narrow, commands);
            }
            if !is_narrow {
                ui.monospace(format!("│ {:3.0} ms │ ? keys │", 1000.0 * self.frame_seconds))
                    .on_hover_text(&self.adapter);
                let hint = if status.was_moved {
                    self.adapter.as_str()
                } else {
                    "drag to move; scroll or pinch to zoom"
                };
                ui.add(
                    egui::Label::new(if notes.is_empty() { hint.into() } else { notes.join("; ") })
                        .truncate(),
                );
            } else if !notes.is_empty() {
                ui.menu_button("Notes", |ui| {
                    ui.set_max_width(crate::window::widgets::dialog_width(ui.ctx()));
                    notes.iter().for_each(|note| drop(ui.add(egui::Label::new(note).wrap())));
                });
            }
        });
    }
}

fn figures(ui: &mut Ui, status: &Status, is_narrow: bool, commands: &mut Commands) {
    let takes_samples = status.picture.is_some_and(|picture| picture.takes_samples);
    let button =
        ui.add_enabled(takes_samples, egui::Button::new("Refine").selected(status.refines));
    if button.on_hover_text("C: goes on taking samples for as long as it is on").clicked() {
        commands.push(Command::ToggleRefining);
    }
    let zoom = if status.depth.abs() < 10.0 {
        format!("{:.2}", status.depth.exp2())
    } else {
        power_text(status.depth, 2)
    };
    ui.monospace(format!("zoom {zoom}"));
    if let Some(Caption { progress, is_finished, .. }) = status.picture.filter(|_| !is_narrow) {
        let error = progress.error.map(|error| format!("error {error:.3}"));
        let samples = (status.refines && takes_samples)
            .then(|| format!("{:.1e} samples", progress.samples as f64));
        let words: Vec<String> = [error, samples, (!is_finished).then(|| "drawing".into())]
            .into_iter()
            .flatten()
            .collect();
        ui.monospace(format!(
            "│ {}",
            if words.is_empty() { "finished".into() } else { words.join(", ") }
        ));
    }
}
