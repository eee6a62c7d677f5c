//! Each plane map as a frame on the picture, with handles that move, turn, scale and shear it.

use egui::{Color32, Painter, Pos2, Response, Shape, Stroke};
use glam::{DAffine2, DAffine3, DMat2, DVec2};

use super::Editors;
use crate::document::Scene;
use crate::document::editing::{Edit, MapEdit};
use crate::system::linear::plane;
use crate::system::{Contraction, real, spread};
use crate::window::command::{Command, Commands, Tab};
use crate::window::pose::{Pose, Screen};
use crate::window::widgets::color32;

/// On the square from −1 to 1: the middle, a corner, and the middles of two sides.
const HANDLES: [DVec2; 4] = [DVec2::ZERO, DVec2::ONE, DVec2::X, DVec2::Y];
/// How near the pointer must be to a handle, in points, and a finger.
const GRIP: f32 = 12.0;
const FINGER_GRIP: f32 = 24.0;

#[derive(Default)]
pub(in crate::window) struct Frames {
    /// From that square to the box whose images the frames are. It stays put while the attractor changes.
    pub base: Option<DAffine2>,
    /// Among the maps, and then a flame's final ones.
    pub(super) selected: usize,
    /// Whether the frames are those of a flame's post maps.
    pub(super) is_post: bool,
    /// The handle that is being dragged, and its map before the drag.
    held: Option<(usize, DAffine2)>,
}

/// `map` with the handle of its frame moved to `to`.
fn dragged(map: &DAffine2, base: &DAffine2, handle: usize, to: DVec2) -> DAffine2 {
    let mut frame = *map * *base;
    let (arm, old) = (to - frame.translation, frame.transform_vector2(HANDLES[handle]));
    match handle {
        0 => return DAffine2 { translation: map.translation + arm, ..*map },
        1 => {
            let factor =
                DVec2::new(arm.dot(old), old.perp_dot(arm)) / old.length_squared().max(1e-300);
            frame.matrix2 = DMat2::from_cols(factor, factor.perp()) * frame.matrix2;
        }
        _ => *frame.matrix2.col_mut(handle - 2) = arm,
    }
    frame * base.inverse()
}

/// The colour of a map's frame.
pub(super) fn map_color(scene: &Scene, index: usize) -> glam::Vec3 {
    if index >= scene.map_count() {
        return glam::Vec3::ONE;
    }
    let written = scene.flame().and_then(|flame| flame.maps.get(index)).map(|map| map.color);
    scene.spec().style.palette.at(written.unwrap_or(spread(index, scene.map_count())) as f32) * 0.8
        + 0.2
}

/// Between a map as it is written and as a flame that is flipped shows it.
fn mirrored(scene: &Scene, map: &DAffine2) -> DAffine2 {
    let is_flipped = scene.flame().is_some_and(|flame| flame.flip);
    let mirror = DAffine2::from_scale(DVec2::new(1.0, if is_flipped { -1.0 } else { 1.0 }));
    mirror * *map * mirror
}

/// The image of the square under `frame`, as a closed line.
pub(super) fn outline(frame: &DAffine2, screen: Screen, pose: &Pose) -> [Pos2; 5] {
    let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (1.0, 1.0)];
    corners.map(|corner| screen.world(pose, frame.transform_point2(corner.into())))
}

impl Frames {
    /// Makes the box fit what is there now.
    pub fn refit(&mut self) {
        self.base = None;
    }

    pub(super) fn center(&self) -> DVec2 {
        self.base.map_or(DVec2::ZERO, |base| base.translation)
    }

    /// The affine or the post part of each map.
    pub(super) fn written_maps(&self, scene: &Scene) -> Vec<DAffine3> {
        match scene.flame() {
            Some(flame) if self.is_post => flame.maps[..scene.map_count()]
                .iter()
                .chain(&flame.finals)
                .map(|map| map.post)
                .collect(),
            Some(flame) => scene
                .affine_parts()
                .into_iter()
                .chain(flame.finals.iter().map(|map| map.pre))
                .collect(),
            None => scene.affine_parts(),
        }
    }

    pub(super) fn edit(&self, scene: &Scene, old: DAffine3, new: DAffine3) -> MapEdit {
        MapEdit::Affine { post: self.is_post && scene.is_flame(), old: old.into(), new: new.into() }
    }

    /// Those that stay in the plane, with their indices and as the picture shows them.
    pub fn plane_maps(&self, scene: &Scene) -> Vec<(usize, DAffine2)> {
        let is_flat = |map: &DAffine3| {
            map.z_axis.truncate() == DVec2::ZERO && map.matrix3.row(2).truncate() == DVec2::ZERO
        };
        let maps = self.written_maps(scene).into_iter().enumerate();
        maps.filter(|(_, map)| is_flat(map))
            .map(|(index, map)| (index, mirrored(scene, &plane(&map))))
            .collect()
    }
}

impl Editors {
    /// The box of the frames, if they are on show.
    fn base(&mut self, scene: &Scene, pose: &Pose) -> Option<DAffine2> {
        if self.tab != Tab::Maps
            || scene.space() != 2
            || pose.is_camera()
            || scene.all_map_count() == 0
        {
            return None;
        }
        Some(*self.frames.base.get_or_insert_with(|| {
            let system = scene.system().filter(|system| system.contraction() != Contraction::None);
            let (center, size) = match (&self.collage.underlay, system) {
                _ if scene.is_flame() => {
                    (DVec2::ZERO, DVec2::splat((pose.span() / 4.0).clamp(0.05, 1.0)))
                }
                (Some(underlay), _) => underlay.shape_box(),
                (None, Some(system)) => {
                    let extent = &system.shape().extent;
                    (
                        (extent.center() + system.definition.origin).truncate(),
                        extent.size().truncate(),
                    )
                }
                _ => (DVec2::ZERO, DVec2::splat(2.0)),
            };
            let least = if size.max_element() > 0.0 { size.max_element() / 5.0 } else { 1.0 };
            DAffine2::from_scale_angle_translation(size.max(DVec2::splat(least)) / 2.0, 0.0, center)
        }))
    }

    /// Lets a drag on the canvas move a handle; returns whether it has one.
    pub fn drag_frames(
        &mut self,
        response: &Response,
        scene: &Scene,
        pose: &Pose,
        commands: &mut Commands,
    ) -> bool {
        let Some(base) = self.base(scene, pose) else { return false };
        let (frames, screen) = (&mut self.frames, Screen(response.rect));
        let (origin, has_fingers) =
            response.ctx.input(|input| (input.pointer.press_origin(), input.has_touch_screen()));
        if let Some(pointer) = origin
            .or(response.interact_pointer_pos())
            .filter(|_| response.drag_started() || response.clicked())
        {
            let maps = frames.plane_maps(scene).into_iter();
            let handles = maps.flat_map(|(index, map)| {
                (0..HANDLES.len()).map(move |handle| (index, handle, map))
            });
            let distance = |&(index, handle, map): &(usize, usize, DAffine2)| {
                let place = screen.world(pose, (map * base).transform_point2(HANDLES[handle]));
                // Of handles that lie on one another, the selected map's comes first, and then a middle.
                place.distance(pointer)
                    + if index == frames.selected { 0.0 } else { 2.0 }
                    + if handle == 0 { 0.0 } else { 1.0 }
            };
            let nearest = handles.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let nearest = nearest
                .filter(|handle| distance(handle) < if has_fingers { FINGER_GRIP } else { GRIP });
            frames.selected = nearest.map_or(frames.selected, |(index, ..)| index);
            frames.held = nearest.map(|(_, handle, map)| (handle, map));
        }
        frames.held.take_if(|_| !response.dragged() && !response.drag_stopped());
        let (Some((handle, before)), Some(pointer)) =
            (frames.held, response.interact_pointer_pos())
        else {
            return false;
        };
        let old = frames.written_maps(scene).get(frames.selected).copied();
        if let Some(old) =
            old.filter(|_| response.drag_delta() != egui::Vec2::ZERO || response.drag_started())
        {
            let to = real::rounded(&pose.point_at(screen.point(pointer))).truncate();
            let (flat, mut new) = (mirrored(scene, &dragged(&before, &base, handle, to)), old);
            (new.x_axis, new.y_axis) = (flat.x_axis.extend(0.0), flat.y_axis.extend(0.0));
            new.translation = flat.translation.extend(old.translation.z);
            commands.push(Command::Edit(Edit::Map(frames.selected, frames.edit(scene, old, new))));
        }
        true
    }

    /// What lies under the attractor: the picture of a collage, and its copy in each frame.
    pub fn draw_underlay(&mut self, painter: &Painter, screen: Screen, scene: &Scene, pose: &Pose) {
        let maps = self
            .base(scene, pose)
            .filter(|_| !scene.is_flame())
            .map_or(Vec::new(), |_| self.frames.plane_maps(scene));
        if let Some(underlay) = self.collage.underlay.as_mut().filter(|_| !pose.is_camera()) {
            let copies =
                maps.into_iter().map(|(index, map)| (map, color32(map_color(scene, index))));
            underlay.draw(painter, |point| screen.world(pose, point), copies);
        }
    }

    /// Returns whether there are any.
    pub fn draw_frames(
        &mut self,
        painter: &Painter,
        screen: Screen,
        scene: &Scene,
        pose: &Pose,
    ) -> bool {
        let Some(base) = self.base(scene, pose) else { return false };
        let (maps, bounds) = (self.frames.plane_maps(scene), painter.clip_rect().expand(2000.0));
        let around = outline(&base, screen, pose).map(|corner| bounds.clamp(corner));
        painter.extend(Shape::dashed_line(&around, Stroke::new(1.0, Color32::GRAY), 6.0, 5.0));
        for (first, map) in self.collage.outlined_words(scene, &maps) {
            let color = color32(map_color(scene, first)).gamma_multiply(0.6);
            painter.add(Shape::line(
                outline(&(map * base), screen, pose).into(),
                Stroke::new(1.0, color),
            ));
        }
        for (index, map) in maps {
            let (frame, color) = (map * base, color32(map_color(scene, index)));
            let width = if index == self.frames.selected { 2.5 } else { 1.0 };
            painter
                .add(Shape::line(outline(&frame, screen, pose).into(), Stroke::new(width, color)));
            let [middle, corner, sides @ ..] =
                HANDLES.map(|handle| screen.world(pose, frame.transform_point2(handle)));
            painter.circle(corner, 5.5, color, Stroke::new(1.0, Color32::BLACK));
            for side in sides {
                painter.rect_filled(
                    egui::Rect::from_center_size(side, egui::Vec2::splat(8.0)),
                    0.0,
                    color,
                );
            }
            painter.circle(middle, 9.0, color, Stroke::new(1.0, Color32::BLACK));
            let label =
                if index < scene.map_count() { (index + 1).to_string() } else { "F".into() };
            painter.text(
                middle,
                egui::Align2::CENTER_CENTER,
                label,
                egui::FontId::proportional(12.0),
                Color32::BLACK,
            );
        }
        true
    }
}
