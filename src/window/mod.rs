//! The window: real-time zoom, flight and editing, on winit and egui.
//!
//! [`events`] is the event loop. [`app`] holds the state and takes only egui's input, so it is
//! tested without a window; [`worker`] renders as a task of its own. In a browser, `page` ties
//! the same code to a canvas.

mod app;
mod browser;
mod canvas;
mod collage;
mod controls;
mod dialog;
mod edit;
mod events;
mod export;
#[cfg(not(target_family = "wasm"))]
mod fonts;
mod frames;
mod inspect;
mod keyframes;
#[cfg(any(test, target_family = "wasm"))]
mod link;
mod motion;
mod mutants;
#[cfg(not(target_family = "wasm"))]
mod native;
mod open_scene;
#[cfg(target_family = "wasm")]
mod page;
mod panel;
mod pose;
mod present;
mod questions;
mod reprojection;
mod request;
mod screen;
mod script;
mod shortcuts;
mod stopwatch;
mod storage;
#[cfg(test)]
mod tests;
mod thumbnails;
mod timeline;
mod worker;

use std::path::Path;
use std::sync::Arc;

use crate::document::Scene;
use crate::error::Result;
use crate::import::Library;
use app::App;
use events::run;
use open_scene::OpenScene;
pub use script::MotionTimes;
use script::Script;

/// Opens the window on `scene`, and returns when it is closed. Call it once, on the main thread.
///
/// `source` is the built-in name or the file that the scene came from, and `entry` its entry
/// there. `device` is as for [`Gpu::named`](crate::Gpu::named).
///
/// # Errors
/// If there is no display or no adapter.
pub fn view(scene: Scene, source: &Path, entry: Option<&str>, device: Option<&str>) -> Result<()> {
    let library = source.is_file().then(|| Library::open(source)).transpose()?.map(|library| {
        let place = library.position(entry.unwrap_or("#1")).unwrap_or(0);
        (Arc::new(library), place)
    });
    let mut app = App::new(OpenScene::new(scene, source.into(), library));
    (app.storage, app.tries_native) = (storage::Storage::open(), true);
    if source.is_file() {
        app.storage.remember(source);
    }
    run(app, device, None).map(drop)
}

/// Opens the window, zooms and flies by a script, and returns the frames' times.
///
/// # Errors
/// As for [`view`].
pub fn time_motion(device: Option<&str>) -> Result<Vec<MotionTimes>> {
    run(App::new(OpenScene::builtin("dragon")?), device, Some(Script::new()))
}
