//! What the window asks before it goes on: about files, unsaved work and a running export.

use egui::{Context, Key, Modal};

use super::app::{App, PendingAction};
use super::open_scene::OpenScene;

/// Shows `heading` over a button for each choice; returns the one that was clicked, or whose key was pressed.
fn choose(context: &Context, heading: &str, choices: &[(&str, Key)]) -> Option<usize> {
    let answer = Modal::new(egui::Id::unique(heading)).show(context, |ui| {
        ui.heading(heading);
        ui.horizontal(|ui| {
            let chosen = |(label, key): &(&str, Key)| {
                ui.button(*label).clicked() || ui.input(|input| input.key_pressed(*key))
            };
            choices.iter().map(chosen).collect::<Vec<_>>().iter().position(|&chosen| chosen)
        })
        .inner
    });
    answer.inner.inspect(|_| context.request_repaint())
}

impl App {
    /// Whether keys are for a question or a box of text, and not for the view.
    pub fn is_asking(&self, context: &Context) -> bool {
        context.egui_wants_keyboard_input()
            || self.has_dialog()
            || self.pending.is_some()
            || self.closing
            || self.storage.found.is_some()
    }

    pub fn questions(&mut self, context: &Context) {
        self.key_list(context);
        if self.has_dialog() {
            self.file_dialog(context);
        } else if let Some(pending) = &self.pending {
            self.ask_to_save(context, matches!(pending, PendingAction::Reload(_)));
        } else if let Some((scene, ..)) = &self.storage.found
            && !self.closing
        {
            let heading = format!("frond ended with unsaved edits to “{}”", scene.name());
            match choose(
                context,
                &heading,
                &[("Restore (R)", Key::R), ("Discard (D)", Key::D), ("Later", Key::Escape)],
            ) {
                Some(2) => self.storage.found = None,
                Some(choice) => {
                    if let Some(scene) = self.storage.take_found(choice == 0) {
                        (self.document, self.content) = (OpenScene::untitled(scene), None);
                        self.forget_view();
                    }
                }
                None => {}
            }
        }
        if self.closing && self.export.is_some() {
            let choices = [("Stop it and quit (D)", Key::D), ("Keep working", Key::Escape)];
            match choose(context, "frond will quit when the export is done", &choices) {
                Some(0) => self.cancel_export(),
                Some(_) => self.closing = false,
                None => {}
            }
        }
        self.effects.close = self.closing && self.export.is_none();
    }

    fn ask_to_save(&mut self, context: &Context, reload: bool) {
        let heading = if reload {
            "The file has changed on disk, and you have unsaved edits"
        } else {
            "You have unsaved edits"
        };
        match choose(
            context,
            heading,
            &[("Save (S)", Key::S), ("Discard (D)", Key::D), ("Cancel", Key::Escape)],
        ) {
            // Saving over a file that has just changed would lose that change, so it asks where.
            Some(0) if reload => {
                self.pending = None;
                self.save(None);
            }
            Some(0) => self.save(self.document.own_file()),
            Some(1) => self.pending.take().into_iter().for_each(|pending| self.leave_now(pending)),
            Some(_) => self.pending = None,
            None => {}
        }
    }
}
