//! What the window asks before it goes on: about unsaved work and a running export.

use egui::{Context, Key};

use super::Files;
use crate::window::command::{Command, Commands, Departure, FileUse};
use crate::window::open_scene::OpenScene;
use crate::window::widgets::question;

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Keep,
    Discard,
    Cancel,
}

impl Files {
    pub(super) fn ask_questions(&mut self, context: &Context, commands: &mut Commands) {
        if let Some(pending) = &self.pending {
            let is_reload = matches!(pending, Departure::Reload(_));
            let heading = if is_reload {
                "The file has changed on disk, and you have unsaved edits"
            } else {
                "You have unsaved edits"
            };
            let choices = [
                ("Save (S)", Key::S, Answer::Keep),
                ("Discard (D)", Key::D, Answer::Discard),
                ("Cancel", Key::Escape, Answer::Cancel),
            ];
            match question(context, heading, &choices) {
                // Saving over a file that has just changed would lose that change, so it asks where.
                Some(Answer::Keep) if is_reload => {
                    self.pending = None;
                    commands.push(Command::AskForFile(FileUse::Save));
                }
                Some(Answer::Keep) => commands.push(Command::Save),
                Some(Answer::Discard) => {
                    commands.extend(self.pending.take().map(Command::LeaveNow))
                }
                Some(Answer::Cancel) => self.pending = None,
                None => {}
            }
        } else if self.is_quitting && self.export.is_some() {
            let choices = [
                ("Stop it and quit (D)", Key::D, Answer::Discard),
                ("Cancel", Key::Escape, Answer::Cancel),
            ];
            match question(context, "frond will quit when the export is done", &choices) {
                Some(Answer::Discard) => self.stop_export(),
                Some(_) => self.is_quitting = false,
                None => {}
            }
        } else if let Some((scene, ..)) = self.storage.found.as_ref().filter(|_| !self.is_quitting)
        {
            let heading = format!("frond ended with unsaved edits to “{}”", scene.name());
            let choices = [
                ("Restore (R)", Key::R, Answer::Keep),
                ("Discard (D)", Key::D, Answer::Discard),
                ("Later", Key::Escape, Answer::Cancel),
            ];
            match question(context, &heading, &choices) {
                Some(Answer::Cancel) => self.storage.found = None,
                Some(answer) => {
                    let restored =
                        self.storage.take_found(answer == Answer::Keep).map(OpenScene::untitled);
                    commands.extend(
                        restored
                            .map(|document| Command::LeaveNow(Departure::Open(document.into()))),
                    );
                }
                None => {}
            }
        }
    }
}
