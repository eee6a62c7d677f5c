//! The timeline's bar and its buttons.

use std::sync::Arc;

use egui::{
    Align2, Button, Color32, FontId, Painter, Rect, Response, Sense, Shape, Stroke, Ui, pos2, vec2,
};

use super::{STEP, Timeline};
use crate::document::editing::{Edit, KeyframeEdit};
use crate::document::{Ease, Scene};
use crate::window::command::{Command, Commands};

/// The playhead and keyframes snap to so many places in a second.
const SNAP: f64 = 25.0;

/// Between seconds and places along the bar.
#[derive(Clone, Copy)]
struct Scale {
    rect: Rect,
    seconds: f64,
}

impl Scale {
    fn x(self, time: f64) -> f32 {
        self.rect.left() + self.rect.width() * (time / self.seconds) as f32
    }

    fn time(self, x: f32) -> f64 {
        (f64::from((x - self.rect.left()) / self.rect.width()).clamp(0.0, 1.0)
            * self.seconds
            * SNAP)
            .round()
            / SNAP
    }
}

fn edit(edit: KeyframeEdit) -> Command {
    Command::Edit(Edit::Keyframes(edit))
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, scene: &Arc<Scene>, commands: &mut Commands) {
        self.before.get_or_insert_with(|| scene.clone());
        let times = scene.keyframe_times();
        ui.add_space(4.0);
        let (response, painter) =
            ui.allocate_painter(vec2(ui.available_width(), 34.0), Sense::click_and_drag());
        let seconds = self.held.map_or(
            (1.1 * times.last().map_or(0.0, |last| last + STEP)).max(10.0),
            |(_, seconds)| seconds,
        );
        let scale = Scale { rect: response.rect.shrink2(vec2(8.0, 0.0)), seconds };
        commands.extend(self.drag(&response, scale, &times));
        painter.rect_filled(response.rect, 3.0, Color32::from_gray(14));
        self.draw(&painter, scale, &times);
        ui.horizontal_wrapped(|ui| self.buttons(ui, scene, &times, commands));
    }

    fn buttons(&self, ui: &mut Ui, scene: &Scene, times: &[f64], commands: &mut Commands) {
        let moves = super::extent(scene).is_some();
        let buttons = [
            ("Play", moves, self.is_playing(), "P", Command::Play),
            (
                "Set key",
                true,
                false,
                "K: the view, the parameters and what you have changed, at the playhead",
                Command::SetKey,
            ),
            (
                "Record",
                true,
                self.is_recording(),
                "Shift K: keys along the way that you fly or dive",
                Command::ToggleRecording,
            ),
            (
                "Spin",
                true,
                false,
                "A loop in which the flame's maps turn once",
                edit(KeyframeEdit::Spin),
            ),
        ];
        for (label, is_enabled, is_on, help, command) in
            buttons.into_iter().take(3 + usize::from(scene.is_flame()))
        {
            commands.extend(
                ui.add_enabled(is_enabled, Button::new(label).selected(is_on))
                    .on_hover_text(help)
                    .clicked()
                    .then_some(command),
            );
        }
        let mut is_looped = scene.is_looped();
        if ui
            .checkbox(&mut is_looped, "loop")
            .on_hover_text("Ends with the first key again")
            .changed()
        {
            commands.push(edit(KeyframeEdit::Loop(is_looped)));
        }
        if ui.add_enabled(moves, Button::new("Export")).clicked() {
            commands.push(Command::OpenExport { is_animation: true });
        }
        ui.monospace(format!("{:.2} s", self.time));
        let Some(index) = times.iter().position(|time| (time - self.time).abs() < 0.005) else {
            return;
        };
        commands
            .extend(ui.button("Remove key").clicked().then(|| edit(KeyframeEdit::Remove(index))));
        let now = scene.ease_of(index);
        egui::ComboBox::from_id_salt("ease").width(70.0).selected_text(now.to_string()).show_ui(
            ui,
            |ui| {
                for &(name, ease) in Ease::ALL {
                    commands.extend(
                        ui.selectable_label(ease == now, name)
                            .clicked()
                            .then(|| edit(KeyframeEdit::Ease(index, ease))),
                    );
                }
            },
        );
    }

    /// A drag on a keyframe moves it. Anywhere else the pointer moves the playhead.
    fn drag(&mut self, response: &Response, scale: Scale, times: &[f64]) -> Option<Command> {
        self.held.take_if(|(index, _)| {
            *index >= times.len() || !response.dragged() && !response.drag_stopped()
        });
        let pointer = response.interact_pointer_pos()?;
        let origin = response.ctx.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
        let distance = |index: &usize| (scale.x(times[*index]) - origin.x).abs();
        let nearest = (0..times.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let nearest =
            nearest.filter(|index| distance(index) < 7.0 && origin.y > scale.rect.top() + 12.0);
        if response.drag_started() {
            self.held = nearest.map(|index| (index, scale.seconds));
        }
        let time = scale.time(pointer.x);
        match (self.held, nearest) {
            (Some((index, _)), _) => {
                (time != times[index]).then(|| edit(KeyframeEdit::Move { index, time }))
            }
            (None, Some(index)) if !response.dragged() && !response.drag_stopped() => {
                Some(Command::Scrub(times[index]))
            }
            _ => Some(Command::Scrub(time)),
        }
    }

    fn draw(&self, painter: &Painter, scale: Scale, times: &[f64]) {
        let (rect, decade) = (scale.rect, 10f64.powf((scale.seconds / 8.0).log10().floor()));
        let step = decade * if scale.x(decade) - rect.left() < 26.0 { 5.0 } else { 1.0 };
        for time in (0..=(scale.seconds / step) as u32).map(|tick| f64::from(tick) * step) {
            painter.vline(scale.x(time), rect.y_range(), Stroke::new(1.0, Color32::from_gray(50)));
            painter.text(
                pos2(scale.x(time) + 3.0, rect.top()),
                Align2::LEFT_TOP,
                time,
                FontId::proportional(10.0),
                Color32::GRAY,
            );
        }
        for middle in times.iter().map(|&time| pos2(scale.x(time), rect.bottom() - 11.0)) {
            let corners = [(0.0, -7.0), (6.0, 0.0), (0.0, 7.0), (-6.0, 0.0)]
                .map(|(x, y)| middle + vec2(x, y));
            painter.add(Shape::convex_polygon(
                corners.to_vec(),
                Color32::GOLD,
                Stroke::new(1.0, Color32::BLACK),
            ));
        }
        let recorded = self
            .recording
            .as_ref()
            .and_then(|recording| recording.views.last())
            .map(|(time, _)| *time);
        let color = if recorded.is_some() { Color32::RED } else { Color32::WHITE };
        painter.vline(
            scale.x(self.time + recorded.unwrap_or(0.0)),
            rect.y_range(),
            Stroke::new(2.0, color),
        );
    }
}
