//! The system's own file dialogs.

use std::path::PathBuf;
use std::pin::Pin;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::{Context, Key};

use super::Files;
use super::chooser::Chooser;
use crate::window::command::{Command, Commands, FileUse};
use crate::window::widgets::question;

/// A dialog that ends sooner without a file was never shown: nobody cancels so fast.
const TOO_SOON: Duration = Duration::from_millis(500);

enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// The system has no such dialog, as on Linux without a desktop portal.
    Missing,
}

pub(super) struct Dialog {
    purpose: FileUse,
    suggestion: PathBuf,
    /// It waits for the answer.
    thread: JoinHandle<Answer>,
}

impl Dialog {
    pub fn open(purpose: FileUse, suggestion: PathBuf) -> Self {
        let (whole, start) = (std::path::absolute(&suggestion).unwrap_or_default(), Instant::now());
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(purpose.title())
            .set_directory(whole.parent().unwrap_or(&whole));
        // macOS wants the dialog begun on the main thread.
        let answer: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
            match purpose.writes() {
                true => Box::pin(
                    dialog
                        .set_file_name(whole.file_name().unwrap_or_default().to_string_lossy())
                        .save_file(),
                ),
                false => Box::pin(dialog.pick_file()),
            };
        let thread = std::thread::spawn(move || match pollster::block_on(answer) {
            Some(file) => Answer::Chosen(file.path().into()),
            None if start.elapsed() < TOO_SOON => Answer::Missing,
            None => Answer::Cancelled,
        });
        Self { purpose, suggestion, thread }
    }
}

impl Files {
    pub(super) fn await_system_dialog(&mut self, context: &Context, commands: &mut Commands) {
        let Some(dialog) = self.system_dialog.take() else { return };
        context.request_repaint_after(Duration::from_millis(100));
        let choices = [("Use frond's own (O)", Key::O, true), ("Cancel", Key::Escape, false)];
        let answer = match dialog.thread.is_finished() {
            true => dialog.thread.join().unwrap_or(Answer::Missing),
            false => match question(context, "Waiting for the system's dialog", &choices) {
                Some(true) => Answer::Missing,
                Some(false) => Answer::Cancelled,
                None => return self.system_dialog = Some(dialog),
            },
        };
        match answer {
            Answer::Chosen(path) => {
                let completed = dialog.purpose.completed(&path);
                // The system has asked about replacing the file that was typed, and not about this one.
                if completed != path && completed.exists() {
                    self.chooser
                        .insert(Chooser::new(dialog.purpose, &completed))
                        .file
                        .confirm(dialog.purpose);
                } else {
                    commands.push(Command::UseFile(dialog.purpose, completed));
                }
            }
            Answer::Cancelled => self.pending = None,
            Answer::Missing => {
                (self.tries_system_dialogs, self.chooser) =
                    (false, Some(Chooser::new(dialog.purpose, &dialog.suggestion)));
                // The key that asked for it is not for its box.
                context.input_mut(|input| {
                    input.events.retain(|event| !matches!(event, egui::Event::Text(_)))
                });
            }
        }
    }
}
