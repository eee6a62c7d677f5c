//! The system's own file dialogs.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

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
