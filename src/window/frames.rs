//! Each plane map as a frame on the picture, with handles that move, turn, scale and shear it.

use egui::{Color32, Painter, Response, Shape, Stroke};
use glam::{DAffine2, DMat2, DVec2};

use super::app::App;
use super::canvas::{Screen, color32};
use super::pose::Pose;
use crate::document::{Scene, keys};
use crate::system::linear::plane;
use crate::system::{real, spread};

/// On the square from −1 to 1: the middle, a corner, and the middles of two sides.
const HANDLES: [DVec2; 4] = [DVec2::ZERO, DVec2::ONE, DVec2::X, DVec2::Y];
/// How near the pointer must be to a handle, in points.
const GRIP: f32 = 12.0;

pub(super) struct Editor {
    /// From that square to the box whose images the frames are. It stays put while the attractor changes.
    pub base: DAffine2,
    /// Among the maps, and then a flame's final ones.
    pub selected: usize,
    /// Whether the frames are those of a flame's post maps.
    pub post: bool,
    /// The handle in hand, and its map before the drag.
    held: Option<(usize, DAffine2)>,
    /// The collage distance, and the version of the document that it is for.
    pub collage: Option<(u64, f64)>,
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

/// The paths of the scene's maps, and then of its final ones.
pub(super) fn map_paths(scene: &Scene) -> Vec<String> {
    let (finals, listed) = (
        scene.flame().map_or(0, |flame| flame.finals.len()),
        scene.keys_in(keys::FINAL.path).contains(&"1".into()),
    );
    let last =
        (1..=finals).map(|number| if listed { format!("final.{number}") } else { "final".into() });
    (1..=scene.map_count()).map(|number| format!("map.{number}")).chain(last).collect()
}

/// The colour of a map's frame.
pub(super) fn map_color(scene: &Scene, index: usize) -> glam::Vec3 {
    let own = scene.flame().and_then(|flame| flame.maps.get(index)).map(|map| map.color);
    let color =
        scene.spec().style.palette.at(own.unwrap_or(spread(index, scene.map_count())) as f32) * 0.8
            + 0.2;
    if index < scene.map_count() { color } else { glam::Vec3::ONE }
}

impl App {
    /// The affine or the post part of each map, as the picture shows it; `None` for one that leaves the plane.
    pub fn plane_maps(&self) -> Vec<Option<DAffine2>> {
        let (scene, post) =
            (self.document.scene(), self.editor.as_ref().is_some_and(|editor| editor.post));
        if scene.space() != 2 || scene.is_landscape() {
            return Vec::new();
        }
        let mut parts = scene.affine_parts();
        if let Some(flame) = scene.flame() {
            parts.extend(flame.finals.iter().map(|last| last.pre));
            if post {
                parts = flame.maps[..scene.map_count()]
                    .iter()
                    .chain(&flame.finals)
                    .map(|map| map.post)
                    .collect();
            }
        }
        let flat = |map: &glam::DAffine3| {
            map.z_axis.truncate() == DVec2::ZERO && map.matrix3.row(2).truncate() == DVec2::ZERO
        };
        parts.iter().map(|map| flat(map).then(|| self.mirrored(&plane(map)))).collect()
    }

    /// Between a map as it is written and as a flame that is flipped shows it.
    fn mirrored(&self, map: &DAffine2) -> DAffine2 {
        let flip = self.document.scene().flame().is_some_and(|flame| flame.flip);
        let mirror = DAffine2::from_scale(DVec2::new(1.0, if flip { -1.0 } else { 1.0 }));
        mirror * *map * mirror
    }

    /// Changes the selected one of [`plane_maps`](Self::plane_maps).
    pub fn set_plane_map(&mut self, old: &DAffine2, new: &DAffine2) {
        let (Some(editor), scene) = (&self.editor, self.document.scene()) else { return };
        let Some(mut path) = map_paths(scene).into_iter().nth(editor.selected) else { return };
        if editor.post && scene.is_flame() {
            path += ".post";
        }
        let changed = self.document.set_map(&path, &self.mirrored(old), &self.mirrored(new));
        self.attempt(changed);
    }

    pub fn edit_maps(&mut self, on: bool) {
        let attractor = self
            .document
            .scene()
            .system()
            .filter(|system| system.contraction() != crate::system::Contraction::None);
        let (center, size) = match (&self.underlay, attractor) {
            _ if self.document.scene().is_flame() => {
                let span = self.pose.as_ref().map_or(4.0, |pose| pose.log_size.exp2());
                (DVec2::ZERO, DVec2::splat((span / 4.0).clamp(0.05, 1.0)))
            }
            (Some((underlay, _)), _) => (underlay.center, underlay.size),
            (None, Some(system)) => (
                (system.shape().extent.center() + system.definition.origin).truncate(),
                system.shape().extent.size().truncate(),
            ),
            _ => (DVec2::ZERO, DVec2::splat(2.0)),
        };
        let half = size.max(DVec2::splat(if size.max_element() > 0.0 {
            size.max_element() / 5.0
        } else {
            1.0
        })) / 2.0;
        let base = DAffine2::from_scale_angle_translation(half, 0.0, center);
        self.editor =
            on.then_some(Editor { base, selected: 0, post: false, held: None, collage: None });
        if on {
            // The view must not follow the attractor while a handle is under the pointer.
            self.pose_mut();
        }
    }

    /// Lets a drag move a handle; returns whether it has one.
    pub fn drag_maps(&mut self, response: &Response, screen: Screen) -> bool {
        let maps = if self.editor.is_some() { self.plane_maps() } else { Vec::new() };
        let (Some(editor), Some(pose)) = (&mut self.editor, &self.pose) else { return false };
        let origin = response
            .ctx
            .input(|input| input.pointer.press_origin())
            .or(response.interact_pointer_pos());
        if let Some(pointer) = origin.filter(|_| response.drag_started() || response.clicked()) {
            let handles = maps
                .iter()
                .enumerate()
                .filter_map(|(index, map)| Some((index, map.as_ref()?)))
                .flat_map(|(index, map)| {
                    (0..HANDLES.len()).map(move |handle| (index, handle, map))
                });
            let apart = |&(index, handle, map): &(usize, usize, &DAffine2)| {
                let place =
                    screen.world(pose, (*map * editor.base).transform_point2(HANDLES[handle]));
                place.distance(pointer) + if index == editor.selected { 0.0 } else { 2.0 }
            };
            let nearest = handles
                .min_by(|a, b| apart(a).total_cmp(&apart(b)))
                .filter(|found| apart(found) < GRIP);
            editor.selected = nearest.map_or(editor.selected, |found| found.0);
            editor.held = nearest.map(|(_, handle, map)| (handle, *map));
        }
        editor.held = editor.held.filter(|_| response.dragged() || response.drag_stopped());
        let (Some((handle, before)), Some(pointer), Some(now)) = (
            editor.held,
            response.interact_pointer_pos(),
            maps.get(editor.selected).copied().flatten(),
        ) else {
            return false;
        };
        if response.drag_delta() != egui::Vec2::ZERO || response.drag_started() {
            let to = real::rounded(&pose.point_at(screen.point(pointer))).truncate();
            let new = dragged(&before, &editor.base, handle, to);
            self.set_plane_map(&now, &new);
        }
        true
    }

    pub fn draw_maps(&self, painter: &Painter, screen: Screen, pose: &Pose) {
        let (Some(editor), maps) =
            (&self.editor, if self.editor.is_some() { self.plane_maps() } else { Vec::new() })
        else {
            return;
        };
        let outline = |frame: &DAffine2| {
            [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (1.0, 1.0)]
                .map(|corner| screen.world(pose, frame.transform_point2(corner.into())))
        };
        if !maps.is_empty() {
            painter.extend(Shape::dashed_line(
                &outline(&editor.base).map(|p| painter.clip_rect().expand(2000.0).clamp(p)),
                Stroke::new(1.0, Color32::GRAY),
                6.0,
                5.0,
            ));
        }
        for (index, map) in
            maps.iter().enumerate().filter_map(|(index, map)| Some((index, map.as_ref()?)))
        {
            let (frame, color) =
                (*map * editor.base, color32(map_color(self.document.scene(), index)));
            painter.add(Shape::line(
                outline(&frame).to_vec(),
                Stroke::new(if index == editor.selected { 2.5 } else { 1.0 }, color),
            ));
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
            painter.text(
                middle,
                egui::Align2::CENTER_CENTER,
                if index < self.document.scene().map_count() {
                    (index + 1).to_string()
                } else {
                    "F".into()
                },
                egui::FontId::proportional(12.0),
                Color32::BLACK,
            );
        }
    }
}
