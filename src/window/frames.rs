//! Each plane map as a frame on the picture, with handles that move, turn, scale and shear it.

use egui::{Color32, Painter, Response, Shape, Stroke};
use glam::{DAffine2, DMat2, DVec2};

use super::app::App;
use super::canvas::Screen;
use super::pose::Pose;
use crate::spec::color::encoded;
use crate::system::linear::plane;
use crate::system::{real, spread};

/// On the square from −1 to 1: the middle, a corner, and the middles of two sides.
const HANDLES: [DVec2; 4] = [DVec2::ZERO, DVec2::ONE, DVec2::X, DVec2::Y];
/// How near the pointer must be to a handle, in points.
const GRIP: f32 = 12.0;

pub(super) struct Editor {
    /// From that square to the box whose images the frames are. It stays put while the attractor changes.
    pub base: DAffine2,
    pub selected: usize,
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

impl App {
    /// The affine parts of the scene's maps, if they are in the plane.
    pub fn plane_maps(&self) -> Vec<DAffine2> {
        let scene = self.document.scene();
        let plain = scene.space() == 2 && !scene.is_landscape() && !scene.is_flame();
        let maps = scene.ifs().filter(|_| plain).and_then(|ifs| ifs.exact(0).ok());
        maps.iter().flatten().map(|map| plane(&map.rounded())).collect()
    }

    pub fn edit_maps(&mut self, on: bool) {
        let attractor = self
            .document
            .scene()
            .system()
            .filter(|system| system.contraction() != crate::system::Contraction::None);
        let (center, size) = match (&self.underlay, attractor) {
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
        self.editor = on.then_some(Editor { base, selected: 0, held: None, collage: None });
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
            let handles = maps.iter().enumerate().flat_map(|(index, map)| {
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
        let (Some((handle, before)), Some(pointer), Some(now)) =
            (editor.held, response.interact_pointer_pos(), maps.get(editor.selected))
        else {
            return false;
        };
        if response.drag_delta() != egui::Vec2::ZERO || response.drag_started() {
            let to = real::rounded(&pose.point_at(screen.point(pointer))).truncate();
            let changed = self.document.set_map(
                editor.selected,
                now,
                &dragged(&before, &editor.base, handle, to),
            );
            self.attempt(changed);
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
        for (index, map) in maps.iter().enumerate() {
            let paint =
                self.document.scene().spec().style.palette.at(spread(index, maps.len()) as f32);
            let [r, g, b] = (paint * 0.6 + 0.4).to_array().map(|x| (encoded(x) * 255.0) as u8);
            let (frame, color) = (*map * editor.base, Color32::from_rgb(r, g, b));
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
                index + 1,
                egui::FontId::proportional(12.0),
                Color32::BLACK,
            );
        }
    }
}
