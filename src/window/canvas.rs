//! The picture, moved at once to where the view is now, and what is drawn over it.

use egui::{Color32, Mesh, Painter, Pos2, Rect, Sense, Shape, Stroke, TextureId, Vec2};
use glam::DVec2;

use super::app::App;
use super::pose::Pose;

use super::worker::Command;
use crate::spec::color::encoded;
use crate::system::real;

/// A colour of linear light, as egui has it.
pub(super) fn color32(color: glam::Vec3) -> Color32 {
    let [r, g, b] = color.to_array().map(|x| (encoded(x) * 255.0).round() as u8);
    Color32::from_rgb(r, g, b)
}

/// Between egui's points and a pose's screen points.
#[derive(Clone, Copy)]
pub(super) struct Screen(pub Rect);

impl Screen {
    pub fn vector(self, v: Vec2) -> DVec2 {
        DVec2::new(v.x.into(), v.y.into()) / f64::from(self.0.height())
    }

    pub fn point(self, place: Pos2) -> DVec2 {
        self.vector(place - self.0.center())
    }

    pub fn place(self, point: DVec2) -> Pos2 {
        let offset = (point.clamp_length_max(1e4) * f64::from(self.0.height())).as_vec2();
        self.0.center() + Vec2::new(offset.x, offset.y)
    }

    /// Where a point of the plane is.
    pub fn world(self, pose: &Pose, point: DVec2) -> Pos2 {
        self.place(pose.place(&real::point(point.extend(0.0), 64)).unwrap_or_default())
    }
}

/// Draws `texture` with its corner (u, v) at `place(u, v)`.
fn draw(painter: &Painter, texture: TextureId, place: impl Fn(DVec2) -> Pos2) {
    let mut mesh = Mesh::with_texture(texture);
    for uv in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
        mesh.vertices.push(egui::epaint::Vertex {
            pos: place(uv),
            uv: Pos2::new(uv.x as f32, uv.y as f32),
            color: Color32::WHITE,
        });
    }
    mesh.indices.extend([0, 1, 2, 1, 2, 3]);
    painter.add(mesh);
}

impl App {
    /// What lies behind the picture, and shows where it has not yet caught up with the view.
    pub fn background(&self) -> Color32 {
        let background = self.document.scene().spec().style.background;
        color32(background.truncate() * background.w)
    }

    pub fn canvas(&mut self, ui: &mut egui::Ui) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        let (screen, pixels) =
            (Screen(response.rect), response.rect.size() * ui.pixels_per_point());
        self.canvas = response.rect;
        self.size = [pixels.x, pixels.y].map(|side| side.round().max(0.0) as u32);
        if self.size.contains(&0) {
            return;
        }
        let free = !self.drag_maps(&response, screen);
        self.navigate(&response, screen, free);
        let moved = self.poses.iter().flatten().find(|moved| {
            self.pose.as_ref().is_some_and(|pose| pose.is_camera() == moved.is_camera())
        });
        self.pose = moved.cloned().or(self.pose.take());

        let Some(pose) = self.pose.clone() else { return self.error_box(&painter) };
        if let Some((underlay, texture)) = self.underlay.as_mut().filter(|_| !pose.is_camera()) {
            let size =
                [underlay.picture.width(), underlay.picture.height()].map(|side| side as usize);
            let load = || {
                ui.ctx().load_texture(
                    "underlay",
                    egui::ColorImage::from_rgba_unmultiplied(size, &underlay.picture),
                    Default::default(),
                )
            };
            let corner = |uv: DVec2| {
                screen.world(
                    &pose,
                    underlay.center + underlay.size * (uv - 0.5) * DVec2::new(1.0, -1.0),
                )
            };
            draw(&painter, texture.get_or_insert_with(load).id(), corner);
            painter.rect_filled(response.rect, 0.0, Color32::from_black_alpha(110));
        }
        let follows = self.timeline.preview.is_none();
        painter.extend(
            self.history
                .meshes(follows.then_some(&pose), screen, self.size[1])
                .into_iter()
                .map(Shape::mesh),
        );
        if follows {
            self.draw_maps(&painter, screen, &pose);
        }
        match response.hover_pos().filter(|_| !response.dragged() && self.editor.is_none()) {
            Some(pointer) => self.draw_inspection(&painter, screen, &pose, pointer),
            None => self.inspection = None,
        }
        self.error_box(&painter);
    }

    fn draw_inspection(&mut self, painter: &Painter, screen: Screen, pose: &Pose, pointer: Pos2) {
        let asked =
            Some((pointer, self.bounds, self.shown.as_ref().is_some_and(|shown| shown.finished)));
        if painter
            .ctx()
            .data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(egui::Id::NULL), asked))
            != asked
        {
            self.effects.commands.push(Command::Inspect(screen.point(pointer), self.bounds));
        }
        let Some(found) = &self.inspection else { return };
        let place = |point| screen.place(pose.place(point).unwrap_or_default());
        for (center, rim, kept) in &found.bounds {
            let color = if *kept {
                Color32::from_rgb(90, 255, 140)
            } else {
                Color32::from_rgba_unmultiplied(255, 90, 90, 150)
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
        label(
            painter,
            painter.clip_rect().left_bottom() + Vec2::new(12.0, -12.0),
            egui::Align2::LEFT_BOTTOM,
            &found.lines.join("\n"),
            Color32::from_black_alpha(200),
        );
    }

    pub fn error_box(&self, painter: &Painter) {
        if let Some(error) = &self.error {
            label(
                painter,
                painter.clip_rect().left_top() + Vec2::splat(14.0),
                egui::Align2::LEFT_TOP,
                error,
                Color32::from_rgb(120, 20, 28),
            );
        }
    }
}

fn label(painter: &Painter, at: Pos2, anchor: egui::Align2, text: &str, fill: Color32) {
    let galley = painter.layout(
        text.into(),
        egui::FontId::monospace(13.0),
        Color32::WHITE,
        (painter.clip_rect().width() - 40.0).max(40.0),
    );
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand(6.0), 4.0, fill);
    painter.galley(rect.min, galley, Color32::WHITE);
}
