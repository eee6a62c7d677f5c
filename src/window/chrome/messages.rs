//! The last error and the last notice.

use std::time::Duration;

use egui::{Color32, Context, Rect, RichText, vec2};

use crate::error::Error;
use crate::window::command::{Command, Commands};
use crate::window::widgets::ERROR_FILL;
use crate::window::wording;

/// How long a narrow window shows a notice over the picture.
const NOTICE_SECONDS: f64 = 5.0;

#[derive(Default)]
pub(in crate::window) struct Messages {
    pub error: Option<String>,
    /// Whether the error is the renderer's, and so ends with the next picture.
    is_of_renderer: bool,
    pub notice: String,
    /// When the notice was first shown.
    notice_since: Option<f64>,
}

impl Messages {
    pub fn fail(&mut self, error: &Error) {
        (self.error, self.is_of_renderer) = (Some(wording::error(error)), false);
    }

    pub fn fail_to_render(&mut self, error: &Error) {
        (self.error, self.is_of_renderer) = (Some(wording::note(error.message())), true);
    }

    pub fn take_picture(&mut self) {
        self.error.take_if(|_| self.is_of_renderer);
    }

    /// The user does something else. An error of the renderer's holds until there is a picture.
    pub fn move_on(&mut self) {
        self.error.take_if(|_| !self.is_of_renderer);
    }

    pub fn tell(&mut self, notice: &str) {
        (self.notice, self.notice_since) = (wording::note(notice), None);
    }

    /// Draws them at the top of `area`.
    pub fn show(&mut self, context: &Context, area: Rect, commands: &mut Commands) {
        let time = context.input(|input| input.time);
        let seconds_left = *self.notice_since.get_or_insert(time) + NOTICE_SECONDS - time;
        let is_news = super::is_narrow(context) && !self.notice.is_empty() && seconds_left > 0.0;
        let (text, fill) = match &self.error {
            Some(error) => (RichText::new(error).monospace(), ERROR_FILL),
            None if is_news => {
                context.request_repaint_after(Duration::from_secs_f64(seconds_left));
                (RichText::new(&self.notice), Color32::from_gray(40))
            }
            None => return,
        };
        let place =
            egui::Area::new(egui::Id::unique("message")).fixed_pos(area.min + vec2(8.0, 8.0));
        place.interactable(self.error.is_some()).fade_in(false).show(context, |ui| {
            egui::Frame::new().fill(fill).corner_radius(4).inner_margin(6).show(ui, |ui| {
                ui.set_max_width((area.width() - 28.0).max(60.0));
                ui.add(egui::Label::new(text.color(Color32::WHITE)).wrap());
                if self.error.is_some() && ui.button("Dismiss").clicked() {
                    commands.push(Command::Dismiss);
                }
            });
        });
    }
}
