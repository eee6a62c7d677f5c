//! The frame on the canvas that shows what an export will hold. It stays in the middle, and the picture moves under it.

use egui::{Color32, Painter, Rect, Response, Stroke, StrokeKind, Vec2, pos2};

use super::ExportForm;

/// How near the pointer must be to a corner, in points.
const GRIP: f32 = 22.0;
const LEAST_HEIGHT: f32 = 32.0;
const VEIL: Color32 = Color32::from_rgba_premultiplied(50, 50, 50, 200);

fn corners(frame: Rect) -> [egui::Pos2; 4] {
    [frame.left_top(), frame.right_top(), frame.left_bottom(), frame.right_bottom()]
}

/// Dims what is in `outer` and not in `inner`.
fn veil(painter: &Painter, outer: Rect, inner: Rect) {
    let parts = [
        (outer.min, pos2(outer.right(), inner.top())),
        (pos2(outer.left(), inner.bottom()), outer.max),
        (pos2(outer.left(), inner.top()), inner.left_bottom()),
        (inner.right_top(), pos2(outer.right(), inner.bottom())),
    ];
    for part in
        parts.map(|(min, max)| Rect::from_min_max(min, max)).into_iter().filter(Rect::is_positive)
    {
        painter.rect_filled(part, 0.0, VEIL);
    }
}

impl ExportForm {
    fn aspect(&self) -> f32 {
        self.size[0] as f32 / self.size[1] as f32
    }

    /// The part of `area` that the canvas takes meanwhile. It is as high as the largest frame that fits, so
    /// that the export has all the height of the view.
    pub fn canvas_in(&self, painter: &Painter, area: Rect) -> Rect {
        let height = (area.width() / self.aspect()).max(LEAST_HEIGHT).round().min(area.height());
        let top = area.top() + ((area.height() - height) / 2.0).round();
        let canvas = Rect::from_x_y_ranges(area.x_range(), top..=top + height);
        veil(painter, area, canvas);
        canvas
    }

    /// The frame's height over the canvas's.
    pub fn crop(&self) -> f64 {
        if self.has_own_view { 1.0 } else { self.frame_scale }
    }

    pub fn frame(&self, canvas: Rect) -> Rect {
        Rect::from_center_size(
            canvas.center(),
            Vec2::new(self.aspect(), 1.0) * canvas.height() * self.crop() as f32,
        )
    }

    /// Lets a drag on the canvas move a corner; returns whether it has one.
    pub fn drag_frame(&mut self, response: &Response) -> bool {
        let frame = self.frame(response.rect);
        if let Some(origin) = response
            .ctx
            .input(|input| input.pointer.press_origin())
            .filter(|_| response.drag_started())
        {
            self.holds_corner = !self.has_own_view
                && corners(frame).iter().any(|corner| corner.distance(origin) < GRIP);
        }
        self.holds_corner &= response.dragged() || response.drag_stopped();
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| self.holds_corner) {
            let factor = ((pointer - frame.center()).abs() / frame.size() * 2.0).max_elem();
            self.frame_scale = (self.frame_scale * f64::from(factor)).clamp(0.1, 1.0);
        }
        self.holds_corner
    }

    pub fn draw_frame(&self, painter: &Painter, canvas: Rect) {
        let frame = self.frame(canvas);
        veil(painter, canvas, frame);
        painter.rect_stroke(frame, 0.0, Stroke::new(1.0, Color32::WHITE), StrokeKind::Inside);
        for corner in corners(frame).into_iter().filter(|_| !self.has_own_view) {
            painter.circle(corner, 10.0, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
        }
    }
}
