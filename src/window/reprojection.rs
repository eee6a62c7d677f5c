//! The latest pictures, each moved to where the view is now. Every part of the canvas shows the
//! sharpest one that covers it (Wijnja). A picture of a solid is moved by its depths.

use egui::epaint::Vertex;
use egui::{Color32, Mesh, Pos2, TextureId};
use glam::{DAffine3, DVec2, DVec3, UVec2, uvec2};

use super::canvas::Screen;
use super::pose::Pose;
use crate::document::Scene;
use crate::spec::style::ColorBy;

/// The most pictures that are kept.
const KEPT: usize = 6;
/// The points across a picture that has no depths.
const FLAT: UVec2 = uvec2(17, 13);
/// The share of its parallax by which a picture in space is taken to be misplaced.
const MISPLACED: f64 = 0.02;

/// Whether the scene is coloured by addresses, which gives a point another colour at each zoom.
pub(super) fn colors_follow_zoom(scene: &Scene) -> bool {
    let by_address =
        matches!(scene.spec().style.color.by, ColorBy::Index | ColorBy::State | ColorBy::Depth);
    by_address && scene.space() == 2 && !scene.is_traced()
}

/// The distances from the eye over a small picture, in units of the pose's size. A miss is infinite.
pub(super) struct Depths {
    pub size: [u32; 2],
    pub values: Vec<f32>,
}

/// A picture, as a grid of points in the coordinates of the view that it was drawn from.
pub(super) struct Layer {
    pub id: u64,
    pose: Pose,
    size: DVec2,
    /// Each point's place in the picture, and the point.
    points: Vec<(DVec2, DVec3)>,
    /// The corners of each cell, the farthest first.
    cells: Vec<[u32; 4]>,
    /// The point straight ahead at the median depth.
    middle: DVec3,
    colors_follow_zoom: bool,
}

impl Layer {
    pub fn new(id: u64, scene: &Scene, pose: Pose, size: [u32; 2], depths: Option<Depths>) -> Self {
        let (size, grid) =
            (UVec2::from(size).as_dvec2(), depths.as_ref().map_or(FLAT, |own| own.size.into()));
        let mut hits: Vec<f32> = depths
            .iter()
            .flat_map(|own| &own.values)
            .copied()
            .filter(|own| own.is_finite())
            .collect();
        hits.sort_by(f32::total_cmp);
        let point = |at: u32| {
            let cell = uvec2(at % grid.x, at / grid.x);
            // The outermost points lie on the picture's edge.
            let inner = (cell.as_dvec2() + 0.5) / grid.as_dvec2();
            let place =
                DVec2::select(cell.cmpeq(UVec2::ZERO) | cell.cmpeq(grid - 1), inner.round(), inner);
            let step = pose.step_to((place - 0.5) * size / size.y);
            let depth = depths
                .as_ref()
                .zip(hits.last())
                .map(|(own, far)| own.values[at as usize].min(*far));
            (place, depth.map_or(step, |depth| step.normalize() * f64::from(depth)))
        };
        let points: Vec<_> = (0..grid.element_product()).map(point).collect();
        let corners = (0..grid.x * (grid.y - 1)).filter(|at| at % grid.x + 1 < grid.x);
        let mut cells: Vec<_> =
            corners.map(|at| [at, at + 1, at + grid.x, at + grid.x + 1]).collect();
        let depth =
            |cell: &[u32; 4]| cell.iter().map(|&at| points[at as usize].1.z).fold(0.0, f64::max);
        cells.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        let middle =
            pose.step_to(DVec2::ZERO) * hits.get(hits.len() / 2).map_or(1.0, |&depth| depth.into());
        Self {
            id,
            pose,
            size,
            points,
            cells,
            middle,
            colors_follow_zoom: colors_follow_zoom(scene),
        }
    }

    /// The side of one of its pixels as seen from `pose`, in heights of the screen, and at least `finest`.
    fn blur(&self, pose: &Pose, finest: f64) -> f64 {
        let map = pose.map_from(&self.pose);
        let scale = map.matrix3.x_axis.length();
        if !pose.is_camera() {
            // Colours and strokes follow the zoom, so a picture from another one is worth less.
            let per_doubling = if self.colors_follow_zoom { 8.0 } else { 0.2 };
            return (scale / self.size.y).max(finest) * (1.0 + per_doubling * scale.log2().abs());
        }
        let distance = map.transform_point3(self.middle).z.max(1e-9);
        (scale * self.middle.z / distance / self.size.y).max(finest)
            + MISPLACED * map.translation.length() / distance
    }

    /// Whether the picture holds `point`, which is in its own coordinates.
    fn holds(&self, point: DVec3) -> bool {
        self.pose
            .project(point)
            .is_some_and(|place| (place.abs() * 2.0).cmple(self.size / self.size.y + 1e-6).all())
    }

    /// Its mesh on the screen, without what the `better` layers cover.
    fn mesh(&self, pose: &Pose, screen: Screen, better: &[&Self]) -> Mesh {
        let map = pose.map_from(&self.pose);
        let others: Vec<(DAffine3, _)> =
            better.iter().map(|other| (other.pose.map_from(&self.pose), other)).collect();
        let (mut mesh, half) =
            (Mesh::with_texture(TextureId::User(self.id)), screen.vector(screen.0.size()) / 2.0);
        // A bit for each side of the screen that a point is beyond, and for each layer that holds it.
        let mut hidden = Vec::with_capacity(self.points.len());
        for &(uv, point) in &self.points {
            let place = pose.project(map.transform_point3(point));
            let covered = others.iter().fold(0, |bits, (map, other)| {
                bits << 1 | u32::from(other.holds(map.transform_point3(point)))
            });
            hidden.push(place.map(|place| {
                covered << 4 | place.cmpgt(half).bitmask() << 2 | place.cmplt(-half).bitmask()
            }));
            let (pos, uv) =
                (screen.place(place.unwrap_or_default()), Pos2::new(uv.x as f32, uv.y as f32));
            mesh.vertices.push(Vertex { pos, uv, color: Color32::WHITE });
        }
        for &[a, b, c, d] in &self.cells {
            if [a, b, c, d].iter().try_fold(!0, |bits, &at| Some(bits & hidden[at as usize]?))
                == Some(0)
            {
                mesh.indices.extend([a, b, c, b, c, d]);
            }
        }
        mesh
    }
}

#[derive(Default)]
pub(super) struct History {
    /// The newest last.
    pub layers: Vec<Layer>,
    /// Pictures of one epoch differ only in their views.
    epoch: u64,
}

impl History {
    /// Adds a picture, which is all that is kept if it stands `alone`.
    pub fn push(&mut self, layer: Layer, epoch: u64, alone: bool) {
        let stale = alone || std::mem::replace(&mut self.epoch, epoch) != epoch;
        self.epoch = epoch;
        self.layers.retain(|old| !stale && old.pose != layer.pose && old.pose.is_near(&layer.pose));
        if self.layers.len() >= KEPT {
            let blur = |at: &usize| self.layers[*at].blur(&layer.pose, 0.0);
            let worst = (0..KEPT - 2).max_by(|a, b| blur(a).total_cmp(&blur(b)));
            self.layers.remove(worst.unwrap_or(0));
        }
        self.layers.push(layer);
    }

    /// What to draw for the view from `pose` on a screen `height` pixels high, in order. Without a
    /// pose, or where no picture is near it, that is the newest as it is.
    pub fn meshes(&self, pose: Option<&Pose>, screen: Screen, height: u32) -> Vec<Mesh> {
        let Some(newest) = self.layers.last() else { return Vec::new() };
        let Some(pose) = pose.filter(|pose| newest.pose.is_near(pose)) else {
            return vec![newest.mesh(&newest.pose, screen, &[])];
        };
        let mut ranked: Vec<&Layer> = self.layers.iter().rev().collect();
        ranked.sort_by(|a, b| {
            a.blur(pose, 1.0 / f64::from(height)).total_cmp(&b.blur(pose, 1.0 / f64::from(height)))
        });
        let meshes = (0..ranked.len()).rev().map(|at| ranked[at].mesh(pose, screen, &ranked[..at]));
        meshes
            .chain(cross_fade(&ranked, pose, screen))
            .filter(|mesh| !mesh.indices.is_empty())
            .collect()
    }
}

/// Where colours follow the zoom they would jump with each picture. So between two pictures, one
/// from before this zoom and one from after it, the second best is laid over the best in proportion.
fn cross_fade(ranked: &[&Layer], pose: &Pose, screen: Screen) -> Option<Mesh> {
    let best = ranked.first().filter(|best| best.colors_follow_zoom)?;
    let apart = |layer: &Layer| layer.pose.log_size - pose.log_size;
    let beyond = ranked
        .iter()
        .filter(|other| apart(other) * apart(best) < 0.0 && other.size.y > 0.6 * best.size.y);
    let other = beyond.min_by(|a, b| apart(a).abs().total_cmp(&apart(b).abs()))?;
    let gap = apart(best) - apart(other);
    let share = apart(best) / gap;
    (gap.abs() < 1.0 && share > 0.05).then(|| {
        let mut mesh = other.mesh(pose, screen, &[]);
        let color = Color32::from_white_alpha((255.0 * share) as u8);
        mesh.vertices.iter_mut().for_each(|vertex| vertex.color = color);
        mesh
    })
}
