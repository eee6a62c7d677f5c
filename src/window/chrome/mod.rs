//! What surrounds the other parts: the layout, the panel's buttons, the status bar, messages and keys.

mod messages;
mod panel;
mod shortcuts;
mod status;
mod touch;

use std::collections::HashMap;

use egui::{Context, FontFamily, Key, Ui};

use super::command::Page;
use messages::Messages;
pub(super) use panel::PanelState;
pub(super) use status::Status;

/// A window that is narrower, in points, has its panel below the picture.
const NARROW: f32 = 600.0;
/// One that is narrower starts without the panel.
const ROOM_FOR_PANEL: f32 = 700.0;
const PANEL_WIDTH: f32 = 280.0;
/// The share of a narrow window's height that the panel takes.
const SHEET_SHARE: f32 = 0.48;

#[derive(Default)]
pub(super) struct Chrome {
    pub page: Page,
    /// `None` until the first frame, whose width decides.
    shows_panel: Option<bool>,
    pub shows_keys: bool,
    pub messages: Messages,
    pub adapter: String,
    pub frame_seconds: f64,
    /// The key that each physical key stood for when it went down.
    keys_down: HashMap<Key, Key>,
    touch: touch::ScrollFilter,
}

pub(super) fn is_narrow(context: &Context) -> bool {
    context.content_rect().width() < NARROW
}

/// Sets up a new context.
pub(super) fn set_style(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    // The monospaced font has the arrows and the mathematical signs that the other lacks.
    let mut fonts = egui::FontDefinitions::default();
    let monospaced = fonts.families[&FontFamily::Monospace][0].clone();
    fonts.families.entry(FontFamily::Proportional).or_default().push(monospaced);
    context.set_fonts(fonts);
}

impl Chrome {
    pub fn shows_panel(&self) -> bool {
        self.shows_panel == Some(true)
    }

    pub fn show_panel(&mut self, is_shown: bool) {
        self.shows_panel = Some(is_shown);
    }

    /// Call it on each frame's input, before egui has that.
    pub fn prepare_input(&mut self, context: &Context, input: &mut egui::RawInput) {
        self.touch.filter(context, &mut input.events);
    }

    /// Where the panel goes, if it is on show.
    pub fn place_panel(&mut self, ui: &Ui) -> Option<egui::Panel> {
        let (whole, is_narrow) = (ui.ctx().content_rect(), is_narrow(ui.ctx()));
        self.touch.area = None;
        let is_shown = *self.shows_panel.get_or_insert(whole.width() >= ROOM_FOR_PANEL);
        let panel = match is_narrow {
            true => egui::Panel::bottom("sheet").exact_size((SHEET_SHARE * whole.height()).round()),
            false => egui::Panel::left("panel").exact_size(PANEL_WIDTH),
        };
        // On a narrow screen a grid of pictures needs all the room.
        (is_shown && (self.page == Page::Picture || !is_narrow)).then(|| panel.resizable(false))
    }

    /// Call it first on the panel's content.
    pub fn style_panel(&mut self, ui: &mut Ui) {
        self.touch.area = Some(ui.max_rect());
        ui.add_space(6.0);
        // This leaves room for the longest name of a key.
        ui.spacing_mut().slider_width = (ui.available_width() - 192.0).max(40.0);
        if is_narrow(ui.ctx()) {
            ui.spacing_mut().interact_size.y = 28.0;
        }
    }
}
