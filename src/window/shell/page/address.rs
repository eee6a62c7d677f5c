//! The page's address, which follows the scene and the view. Each scene is an entry of the browser's history.

use std::time::Duration;

use wasm_bindgen::JsValue;
use web_time::Instant;

use super::window;
use crate::spec::viewpoint::Viewpoint;
use crate::window::app::App;
use crate::window::command::{Command, Commands, Departure, Page};
use crate::window::link;
use crate::window::open_scene::OpenScene;
use crate::window::pose::Views;

/// It is rewritten at most this often. Browsers refuse a page that does it much more.
const PAUSE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Address {
    /// The scene's version and the views that it holds, and since when.
    written: Option<(u64, Views, Instant)>,
    /// Whether the user has just gone to it.
    is_new: bool,
}

fn fragment() -> String {
    window().location().hash().unwrap_or_default().trim_start_matches('#').into()
}

/// Returns whether the browser took all of `link`.
fn write(link: &str, is_new_entry: bool) -> bool {
    let url = Some(format!("#{link}"));
    let written = window().history().and_then(|history| match is_new_entry {
        true => history.push_state_with_url(&JsValue::NULL, "", url.as_deref()),
        false => history.replace_state_with_url(&JsValue::NULL, "", url.as_deref()),
    });
    written.is_ok() && fragment() == link
}

impl Address {
    /// Opens what the user has gone to. No question is needed: the address before holds the edits.
    pub fn follow(&mut self, commands: &mut Commands) {
        self.is_new = true;
        match link::read(&fragment()) {
            Ok(document) => commands.extend([
                Command::Show(Page::Picture),
                Command::LeaveNow(Departure::Open(document.into())),
            ]),
            Err(error) => commands.push(Command::Fail(error)),
        }
    }

    fn mark(&mut self, app: &App) {
        self.written = Some((app.document.version(), app.navigation.moved.clone(), Instant::now()));
    }

    /// Takes note of a frame, in which a scene may have been `left`.
    pub fn end_frame(&mut self, app: &mut App, left: Option<&(OpenScene, Viewpoint)>) {
        // It stays as it was typed, right or wrong, until something changes.
        if std::mem::take(&mut self.is_new) {
            self.mark(app);
        } else if let Some((document, viewpoint)) = left {
            link::write(document, viewpoint).iter().for_each(|link| _ = write(link, false));
            self.write(app, true);
        }
    }

    pub fn write(&mut self, app: &mut App, is_new_entry: bool) {
        self.mark(app);
        let Ok(link) = link::write(&app.document, &app.navigation.viewpoint(app.document.scene()))
        else {
            return;
        };
        if !write(&link, is_new_entry && link != fragment()) {
            app.chrome.messages.tell("this scene is too long for the address; save it as a file");
        }
    }

    /// Rewrites it if that is due.
    pub fn update(&mut self, app: &mut App) {
        let is_due = |(version, views, since): &(u64, Views, Instant)| {
            since.elapsed() >= PAUSE
                && (*version != app.document.version() || *views != app.navigation.moved)
        };
        if !self.is_new && self.written.as_ref().is_some_and(is_due) {
            self.write(app, false);
        }
    }
}
