//! One picture as a grid of points, which can be seen from another view. In space the points lie at the picture's depths.

use egui::epaint::Vertex;
use egui::{Color32, Mesh, Pos2, TextureId};
use glam::{DVec2, DVec3, UVec2, uvec2};

use crate::window::pose::{Pose, Screen};
use crate::window::rendering::{Caption, Depths};

/// The points across a picture that has no depths.
const FLAT: UVec2 = uvec2(17, 13);
/// The share of its parallax by which a picture in space is taken to be misplaced.
const MISPLACED: f64 = 0.02;
/// Two distances that differ by less than this factor are taken to be of one surface.
const SAME_SURFACE: f64 = 1.2;

/// What a picture has where a point of another one is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sighting {
    Outside,
    /// That very point, in the cell with this number.
    InCell(u32),
    /// Another surface, before or behind the point.
    Other,
}

pub(super) struct Layer {
    pub id: u64,
    pub pose: Pose,
    /// In pixels.
    pub size: DVec2,
    pub colors_follow_zoom: bool,
    grid: UVec2,
    /// Row by row: each point's place in the picture from 0 to 1, and the point in the view's coordinates.
    points: Vec<(DVec2, DVec3)>,
    /// Whether each point is on a surface. Empty without depths.
    hits: Vec<bool>,
    /// The cells, the farthest first. A cell has the number of its top left point.
    order: Vec<u32>,
    /// The point straight ahead at the median depth.
    middle: DVec3,
}

impl Layer {
    pub fn new(id: u64, caption: &Caption, depths: Option<Depths>) -> Self {
        let (size, pose) = (UVec2::from(caption.size).as_dvec2(), caption.pose.clone());
        let (grid, depths) =
            depths.map_or((FLAT, Vec::new()), |depths| (depths.size.into(), depths.values));
        let mut sorted: Vec<f32> =
            depths.iter().copied().filter(|depth| depth.is_finite()).collect();
        sorted.sort_by(f32::total_cmp);
        let point = |at: u32| {
            let cell = uvec2(at % grid.x, at / grid.x);
            // The outermost points lie on the picture's edge.
            let inner = (cell.as_dvec2() + 0.5) / grid.as_dvec2();
            let place =
                DVec2::select(cell.cmpeq(UVec2::ZERO) | cell.cmpeq(grid - 1), inner.round(), inner);
            let step = pose.step_to((place - 0.5) * size / size.y);
            // A ray that misses ends as far away as the farthest hit.
            let depth = sorted.last().map(|farthest| depths[at as usize].min(*farthest));
            (place, depth.map_or(step, |depth| step.normalize() * f64::from(depth).max(1e-8)))
        };
        let mut layer = Self {
            points: (0..grid.element_product()).map(point).collect(),
            hits: depths.iter().map(|depth| depth.is_finite()).collect(),
            order: Vec::new(),
            middle: pose.step_to(DVec2::ZERO)
                * sorted.get(sorted.len() / 2).map_or(1.0, |&depth| depth.into()),
            colors_follow_zoom: caption.colors_follow_zoom,
            id,
            pose,
            size,
            grid,
        };
        let cells = (0..grid.x * (grid.y - 1)).filter(|at| at % grid.x + 1 < grid.x);
        let mut cells: Vec<(f64, u32)> =
            cells.map(|cell| (layer.distances(cell)[1], cell)).collect();
        cells.sort_by(|a, b| b.0.total_cmp(&a.0));
        layer.order = cells.into_iter().map(|(_, cell)| cell).collect();
        layer
    }

    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.order.iter().copied()
    }

    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    pub fn corners(&self, cell: u32) -> [usize; 4] {
        [cell, cell + 1, cell + self.grid.x, cell + self.grid.x + 1].map(|at| at as usize)
    }

    /// Of the nearest corner of `cell` from the eye, and of the farthest.
    fn distances(&self, cell: u32) -> [f64; 2] {
        let squares = self.corners(cell).map(|at| self.points[at].1.length_squared());
        [squares.into_iter().fold(f64::INFINITY, f64::min), squares.into_iter().fold(0.0, f64::max)]
            .map(f64::sqrt)
    }

    /// Whether `cell` joins a near surface to a far one, so that it is stretched over whatever appears between them.
    pub fn spans_a_gap(&self, cell: u32) -> bool {
        let [near, far] = self.distances(cell);
        !self.hits.is_empty() && far > SAME_SURFACE.powi(2) * near
    }

    /// What this picture has at each point of `other`.
    pub fn sightings_of(&self, other: &Self) -> Vec<Sighting> {
        let map = self.pose.map_from(&other.pose);
        let sighting = |(at, &(_, point)): (usize, &(DVec2, DVec3))| {
            let point = map.transform_point3(point);
            let place = self.pose.project(point).map(|screen| screen * self.size.y / self.size);
            let Some(place) = place.filter(|place| place.abs().max_element() <= 0.5 + 1e-6) else {
                return Sighting::Outside;
            };
            let cell = ((place + 0.5) * self.grid.as_dvec2() - 0.5).as_uvec2().min(self.grid - 2);
            let cell = cell.y * self.grid.x + cell.x;
            let is_same = match other.hits.get(at).filter(|_| !self.hits.is_empty()) {
                None => true,
                Some(false) => self.corners(cell).iter().any(|&corner| !self.hits[corner]),
                Some(true) => {
                    let [near, far] = self.distances(cell);
                    (near / SAME_SURFACE..=far * SAME_SURFACE).contains(&point.length())
                }
            };
            if is_same { Sighting::InCell(cell) } else { Sighting::Other }
        };
        other.points.iter().enumerate().map(sighting).collect()
    }

    /// The least depth from `pose` of its points within a small circle around `screen`.
    pub fn surface(&self, pose: &Pose, screen: DVec2) -> Option<f64> {
        let map = pose.map_from(&self.pose);
        let hits = self.points.iter().zip(&self.hits).filter(|(_, is_hit)| **is_hit);
        let is_near =
            |point: &DVec3| pose.project(*point).is_some_and(|place| place.distance(screen) < 0.03);
        hits.map(|((_, point), _)| map.transform_point3(*point))
            .filter(is_near)
            .map(|point| point.z)
            .reduce(f64::min)
    }

    /// The side of one of its pixels as seen from `pose`, in heights of the screen, and at least `finest`.
    pub fn blur(&self, pose: &Pose, finest: f64) -> f64 {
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

    /// The picture as it is, from its own view.
    pub fn flat_mesh(&self, screen: Screen) -> Mesh {
        let mut mesh = Mesh::with_texture(TextureId::User(self.id));
        let half = DVec2::new(self.size.x / self.size.y, 1.0) / 2.0;
        let whole = egui::Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
        mesh.add_rect_with_uv(
            egui::Rect::from_min_max(screen.place(-half), screen.place(half)),
            whole,
            Color32::WHITE,
        );
        mesh
    }

    /// Those of its cells that are on the screen from `pose` and that are `wanted`.
    pub fn mesh(&self, pose: &Pose, screen: Screen, wanted: impl Fn(u32) -> bool) -> Mesh {
        let (map, half) = (pose.map_from(&self.pose), screen.vector(screen.0.size()) / 2.0);
        let mut mesh = Mesh::with_texture(TextureId::User(self.id));
        // For each point ahead of the eye, a bit for each side of the screen that it is beyond.
        let mut beyond = Vec::with_capacity(self.points.len());
        for &(uv, point) in &self.points {
            let place = pose.project(map.transform_point3(point));
            beyond.push(
                place.map(|place| place.cmpgt(half).bitmask() << 2 | place.cmplt(-half).bitmask()),
            );
            let (pos, uv) =
                (screen.place(place.unwrap_or_default()), Pos2::new(uv.x as f32, uv.y as f32));
            mesh.vertices.push(Vertex { pos, uv, color: Color32::WHITE });
        }
        for cell in self.cells() {
            let corners @ [a, b, c, d] = self.corners(cell);
            if corners.iter().try_fold(!0, |bits, &at| Some(bits & beyond[at]?)) == Some(0)
                && wanted(cell)
            {
                mesh.indices.extend([a, b, c, b, c, d].map(|at| at as u32));
            }
        }
        mesh
    }
}
