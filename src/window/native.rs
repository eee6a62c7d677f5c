//! The system's own file dialogs.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::{Context, Key, Modal};

use super::app::App;
use super::dialog::DialogKind;

/// A dialog that ends sooner without a file was never shown: nobody cancels so fast.
const TOO_SOON: Duration = Duration::from_millis(500);

pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// The system has no such dialog, as on Linux without a desktop portal.
    Missing,
}

/// Opens a dialog, and waits for its answer on another thread.
pub(super) fn ask(kind: DialogKind, suggestion: &Path) -> JoinHandle<Answer> {
    let whole = std::path::absolute(suggestion).unwrap_or_default();
    let dialog = rfd::AsyncFileDialog::new()
        .set_title(kind.title())
        .set_directory(whole.parent().unwrap_or(&whole));
    let start = Instant::now();
    // macOS wants the dialog begun on the main thread.
    let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
        match kind.writes() {
            true => Box::pin(
                dialog
                    .set_file_name(whole.file_name().unwrap_or_default().to_string_lossy())
                    .save_file(),
            ),
            false => Box::pin(dialog.pick_file()),
        };
    std::thread::spawn(move || match pollster::block_on(answer) {
        Some(file) => Answer::Chosen(file.path().into()),
        None if start.elapsed() < TOO_SOON => Answer::Missing,
        None => Answer::Cancelled,
    })
}

impl App {
    /// Waits for the dialog that is open, if one is.
    pub fn native_dialog(&mut self, context: &Context) {
        if let Some((kind, thread)) = self.native.take_if(|own| own.1.is_finished()) {
            match thread.join().unwrap_or(Answer::Missing) {
                Answer::Chosen(path) => self.take_file(kind, path),
                Answer::Cancelled => {}
                Answer::Missing => {
                    self.tries_native = false;
                    self.ask_for_file(kind);
                }
            }
            context.request_repaint();
        } else if let Some((kind, _)) = &self.native {
            // If the system's dialog never comes up, Escape goes to the window's own.
            let (kind, text) =
                (*kind, "Waiting for the system's dialog. Escape opens frond's own.");
            if Modal::new(egui::Id::unique("native"))
                .show(context, |ui| ui.label(text))
                .is_top_modal
                && context.input(|input| input.key_pressed(Key::Escape))
            {
                (self.native, self.tries_native) = (None, false);
                self.ask_for_file(kind);
            }
            context.request_repaint_after(std::time::Duration::from_millis(100));
        }
    }
}
