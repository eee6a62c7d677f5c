//! Shows what is under the pointer.

use egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2};

use super::Presentation;
use crate::window::command::{Command, Commands};
use crate::window::pose::{Pose, Screen};
use crate::window::rendering::Order;

impl Presentation {
    pub fn inspect(
        &mut self,
        painter: &Painter,
        screen: Screen,
        pose: &Pose,
        pointer: Pos2,
        commands: &mut Commands,
    ) {
        let asked = Some((
            pointer,
            self.shows_bounds,
            if self.is_finished(Some(pose)) { self.pictures } else { 0 },
        ));
        if std::mem::replace(&mut self.inspected, asked) != asked {
            commands.push(Command::Order(Order::Inspect {
                point: screen.point(pointer),
                bounds: self.shows_bounds,
            }));
        }
        let Some(found) = &self.inspection else { return };
        let place = |point| screen.place(pose.place(point).unwrap_or_default());
        for (center, rim, is_kept) in &found.bounds {
            let color = match is_kept {
                true => Color32::from_rgb(90, 255, 140),
                false => Color32::from_rgba_unmultiplied(255, 90, 90, 150),
            };
            painter.circle_stroke(
                place(center),
                place(center).distance(place(rim)),
                Stroke::new(1.0, color),
            );
        }
        if let Some(nearest) = found.nearest.as_ref().map(place) {
            painter.add(Shape::line_segment([pointer, nearest], Stroke::new(1.5, Color32::WHITE)));
            painter.circle(nearest, 3.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
        }
        let (font, width) = (egui::FontId::monospace(13.0), (screen.0.width() - 40.0).max(40.0));
        let text = painter.layout(found.lines.join("\n"), font, Color32::WHITE, width);
        let corner = screen.0.left_bottom() + Vec2::new(12.0, -12.0);
        let rect = egui::Align2::LEFT_BOTTOM.anchor_size(corner, text.size());
        painter.rect_filled(rect.expand(6.0), 4.0, Color32::from_black_alpha(200));
        painter.galley(rect.min, text, Color32::WHITE);
    }
}
