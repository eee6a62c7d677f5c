//! The window: real-time zoom, flight and editing, on winit and egui.
//!
//! Each part has a folder and its own state, and knows no other part. It draws its controls, and
//! says what the user wants as a [`Command`](command::Command). [`app`] alone applies those. It
//! takes only egui's input, so it is tested without a window. [`shell`] ties it to a window or a
//! page, and [`rendering`] has the tasks that draw.

// What the parts share.
mod command;
#[cfg(any(test, target_family = "wasm"))]
mod link;
mod open_scene;
mod pose;
mod rendering;
mod widgets;
mod wording;

// The parts.
mod chrome;
mod editors;
mod files;
mod library;
mod navigation;
mod presentation;
mod timeline;

mod app;
mod shell;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use crate::document::Scene;
use crate::error::Result;
use crate::import::Library;
use app::App;
use open_scene::{OpenEntry, OpenScene};
pub use shell::MotionTimes;

/// Opens the window on `scene`, and returns when it is closed. Call it once, on the main thread.
///
/// `source` is the built-in name or the file that the scene came from, and `entry` its entry
/// there. `device` is as for [`Gpu::named`](crate::Gpu::named).
///
/// # Errors
/// If there is no display or no adapter.
pub fn view(scene: Scene, source: &Path, entry: Option<&str>, device: Option<&str>) -> Result<()> {
    let entry = source.is_file().then(|| Library::open(source)).transpose()?.map(|library| {
        let index = library.position(entry.unwrap_or("#1")).unwrap_or(0);
        OpenEntry { library: Arc::new(library), index }
    });
    let entries = entry.as_ref().map_or(1, |entry| entry.library.entries().len());
    let mut app = App::new(OpenScene::new(scene, source.into(), entry));
    if entries > 1 && app.chrome.messages.notice.is_empty() {
        app.chrome.messages.tell(&format!("Browse shows the file's {entries} entries"));
    }
    app.files.use_system();
    if source.is_file() {
        app.files.storage.remember(source);
    }
    shell::run(app, device, None).map(drop)
}

/// Opens the window, zooms and flies by a script, and returns the frames' times.
///
/// # Errors
/// As for [`view`].
pub fn time_motion(device: Option<&str>) -> Result<Vec<MotionTimes>> {
    shell::run(App::new(OpenScene::builtin("dragon")?), device, Some(shell::Script::new()))
}
