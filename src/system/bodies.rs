//! Condensation sets (Barnsley, Fractals Everywhere §3.9): shapes that every word of maps copies.
//!
//! A body becomes an edge from each state of the control graph into a state whose attractor is its
//! shape, so every algorithm on graphs takes it as it is. A segment, a square, a triangle and a
//! parabolic segment are each tiled by affine copies of those four. A disk is a polygon of triangles
//! with a parabolic segment on each side. In space the graph holds only each body's box, and the
//! ray tracer draws the body in its place.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::graph::{Edge, Graph, State};
use super::linear::norm;
use super::{Ball, ROOT, System, Weights};

/// The sides of a disk's polygon, and how far its outline then is from the circle, over the radius.
const SIDES: usize = 32;
pub(crate) const DISK_ERROR: f64 = 3e-6;
/// Without weights, the least and the most of the mass that goes to the maps.
const MAPS_SHARE: [f64; 2] = [0.3, 0.88];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Body {
    pub shape: BodyShape,
    /// Beside the maps' weights, which count as 1 in all unless they are given.
    pub weight: Option<f64>,
    /// In place of those of the piece that it is in.
    pub color_index: Option<f32>,
    pub material: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BodyShape {
    /// The hull of two balls. In the plane they are one disk, or the ends of a segment.
    Capsule([Ball; 2]),
    /// The image of the cube from −1 to 1.
    Box(DAffine3),
}

impl BodyShape {
    /// Its point that is farthest in `direction`.
    pub fn extreme(&self, direction: DVec3) -> DVec3 {
        match self {
            Self::Capsule(ends) => {
                let [a, b] =
                    ends.map(|end| end.center + direction.normalize_or_zero() * end.radius);
                if a.dot(direction) > b.dot(direction) { a } else { b }
            }
            Self::Box(map) => map.transform_point3((map.matrix3.transpose() * direction).signum()),
        }
    }

    /// Whether the ball of `radius` about `point`, which is in the body's box, lies wholly outside the body.
    pub fn misses(&self, point: DVec3, radius: f64) -> bool {
        let Self::Capsule([a, b]) = self else { return false };
        let (axis, length) = (b.center - a.center).normalize_and_length();
        let along = (point - a.center).dot(axis);
        let aside = (point - a.center - axis * along).length();
        // The nearest of the balls between its ends is where the normal of its side meets the axis.
        let sine = ((a.radius - b.radius) / length.max(1e-300)).clamp(-0.999_999, 0.999_999);
        let share = ((along - aside * sine / (1.0 - sine * sine).sqrt()) / length.max(1e-300))
            .clamp(0.0, 1.0);
        point.distance(a.center.lerp(b.center, share))
            > radius + a.radius + (b.radius - a.radius) * share
    }

    pub fn transformed(&self, similarity: &DAffine3) -> Self {
        match self {
            Self::Capsule(ends) => Self::Capsule(ends.map(|end| Ball {
                center: similarity.transform_point3(end.center),
                radius: end.radius * similarity.matrix3.x_axis.length(),
            })),
            Self::Box(map) => Self::Box(*similarity * *map),
        }
    }

    fn is_segment(&self) -> bool {
        matches!(self, Self::Capsule([end, _]) if end.radius == 0.0)
    }

    /// The map from the cube between −1 and 1 to its box in space.
    pub fn box_map(&self) -> DAffine3 {
        let [a, b] = match self {
            Self::Capsule(ends) => ends,
            Self::Box(map) => return *map,
        };
        let axis = (b.center - a.center).normalize_or(DVec3::Z);
        let ([low, high], radius) =
            ([-axis, axis].map(|to| self.extreme(to)), a.radius.max(b.radius));
        let (x, y) = axis.any_orthonormal_pair();
        DAffine3::from_cols(x * radius, y * radius, (high - low) / 2.0, (high + low) / 2.0)
    }
}

/// What a system with bodies has besides its graph.
pub(super) struct Condensation {
    /// In world coordinates.
    pub bodies: Vec<Body>,
    /// Those of the edges whose numbers follow the system's own maps. The first ones place the bodies.
    pub maps: Vec<DAffine3>,
    /// The same system without bodies.
    pub bare: Arc<System>,
}

/// A shape that is a state of the graph.
#[derive(Clone, Copy, PartialEq)]
enum Tile {
    /// From −1 to 1 along so many axes: a segment, a square or a cube.
    Cube(usize),
    /// The corners (0, 0), (1, 0) and (0, 1).
    Triangle,
    /// Between y = 0 and y = 1 − x².
    Parabola,
    Disk,
}

/// The map of the plane with these columns.
fn flat(x: DVec2, y: DVec2, offset: DVec2) -> DAffine3 {
    DAffine3::from_cols(x.extend(0.0), y.extend(0.0), DVec3::ZERO, offset.extend(0.0))
}

impl Tile {
    /// The tiles that it is made of, each with its map and its share of the area.
    fn parts(self) -> Vec<(Self, DAffine3, f64)> {
        let (x, y, point) = (DVec2::X, DVec2::Y, DVec2::new);
        match self {
            Self::Cube(axes) => {
                let used = DVec3::from_array([0, 1, 2].map(|axis| f64::from(axis < axes))) / 2.0;
                let part = |corner: usize| {
                    let signs = DVec3::from_array(
                        [1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }),
                    );
                    (
                        self,
                        DAffine3::from_mat3_translation(DMat3::from_diagonal(used), signs * used),
                        1.0,
                    )
                };
                (0..1 << axes).map(part).collect()
            }
            Self::Triangle => {
                [(0.5, DVec2::ZERO), (0.5, x / 2.0), (0.5, y / 2.0), (-0.5, (x + y) / 2.0)]
                    .map(|(scale, offset)| (self, flat(x * scale, y * scale, offset), 1.0))
                    .into()
            }
            // Archimedes' quadrature.
            Self::Parabola => vec![
                (Self::Triangle, flat(point(-1.0, -1.0), point(1.0, -1.0), y), 6.0),
                (self, flat(point(0.5, -0.5), y / 4.0, point(0.5, 0.5)), 1.0),
                (self, flat(point(0.5, 0.5), y / 4.0, point(-0.5, 0.5)), 1.0),
            ],
            Self::Disk => {
                let (sine, cosine) = (PI / SIDES as f64).sin_cos();
                let side = |at: usize| {
                    let outward = DVec2::from_angle(2.0 * PI * at as f64 / SIDES as f64);
                    let (middle, along) = (outward * cosine, outward.perp() * sine);
                    let cap = flat(along, outward * (1.0 - cosine), middle);
                    [
                        (Self::Triangle, flat(middle - along, middle + along, DVec2::ZERO), cosine),
                        (Self::Parabola, cap, 4.0 / 3.0 * (1.0 - cosine)),
                    ]
                };
                (0..SIDES).flat_map(side).collect()
            }
        }
    }
}

/// The tile of `shape`, and the map that places it.
fn placed(shape: &BodyShape, space: usize) -> (Tile, DAffine3) {
    match shape {
        BodyShape::Capsule([a, b]) if shape.is_segment() => {
            let [from, to] = [a, b].map(|end| end.center.truncate());
            (Tile::Cube(1), flat((to - from) / 2.0, DVec2::ZERO, (to + from) / 2.0))
        }
        BodyShape::Capsule([disk, _]) if space == 2 => (
            Tile::Disk,
            flat(DVec2::X * disk.radius, DVec2::Y * disk.radius, disk.center.truncate()),
        ),
        _ => (Tile::Cube(space), shape.box_map()),
    }
}

/// Each body's share of the mass. Without weights the shares go by size, and the maps get as much as
/// makes all copies equally dense, as far as [`MAPS_SHARE`] allows.
fn shares(bare: &System, bodies: &[Body], sizes: &[f64]) -> Vec<f64> {
    if let Some(weights) = bodies.iter().map(|body| body.weight).collect::<Option<Vec<f64>>>() {
        let of_maps = match &bare.definition.weights {
            Weights::Given(given) => given.iter().sum(),
            _ => 1.0,
        };
        let total = of_maps + weights.iter().sum::<f64>();
        return weights.iter().map(|weight| (weight / total).min(1.0 - 1e-9)).collect();
    }
    let dimension = if bodies.iter().all(|body| body.shape.is_segment()) { 1 } else { 2 };
    let copies =
        bare.graph.states[ROOT].edges.iter().map(|edge| norm(&edge.map.matrix3).powi(dimension));
    let left = 1.0 - copies.sum::<f64>().clamp(MAPS_SHARE[0], MAPS_SHARE[1]);
    let total: f64 = sizes.iter().map(|size| size.powi(dimension)).sum();
    sizes.iter().map(|size| left * size.powi(dimension) / total).collect()
}

/// The graph of `bare` with `bodies`, and the maps of its new edges.
pub(super) fn condensed(bare: &System, bodies: &[Body]) -> (Graph, Vec<DAffine3>) {
    let to_local = DAffine3::from_translation(-bare.definition.origin);
    let place = |body: &Body| placed(&body.shape.transformed(&to_local), bare.space());
    let placements: Vec<(Tile, DAffine3)> = bodies.iter().map(place).collect();
    let sizes: Vec<f64> = placements.iter().map(|(_, map)| norm(&map.matrix3)).collect();
    // The tiles' states are a little larger than the largest body, so that the maps that place them contract.
    let unit = 2.0 * sizes.iter().copied().fold(0.0, f64::max);
    let [grow, shrink] =
        [unit, 1.0 / unit].map(|factor| DAffine3::from_scale(DVec3::splat(factor)));

    let (mut graph, first_state) = (bare.graph.clone(), bare.graph.states.len());
    let (mut tiles, mut maps) = (Vec::new(), Vec::new());
    let mut edge_to = |tile: Tile, map: DAffine3, chance: f64, tiles: &mut Vec<Tile>| {
        tiles.extend((!tiles.contains(&tile)).then_some(tile));
        let inner = first_state + tiles.iter().take_while(|known| **known != tile).count();
        maps.push(map);
        let index = bare.definition.maps.len() + maps.len() - 1;
        Edge { index, map, inner, chance, cumulative: 0.0, shade: 0.5 }
    };
    let shares = shares(bare, bodies, &sizes);
    let edges = placements
        .iter()
        .zip(&shares)
        .map(|(&(tile, map), &share)| edge_to(tile, map * shrink, share, &mut tiles));
    let (edges, of_maps) =
        (edges.collect::<Vec<_>>(), (1.0 - shares.iter().sum::<f64>()).max(1e-9));
    for state in &mut graph.states {
        state.edges.iter_mut().for_each(|edge| edge.chance *= of_maps);
        state.edges.extend(edges.iter().cloned());
    }
    while let Some(&tile) = tiles.get(graph.states.len() - first_state) {
        let edge = |(part, map, area): (Tile, DAffine3, f64)| {
            edge_to(part, grow * map * shrink, area, &mut tiles)
        };
        graph
            .states
            .push(State { name: None, edges: tile.parts().into_iter().map(edge).collect() });
    }
    graph.states.iter_mut().for_each(State::normalise);
    (graph, maps)
}

impl System {
    /// In world coordinates.
    pub(crate) fn bodies(&self) -> &[Body] {
        self.condensation.as_ref().map_or(&[], |set| &set.bodies)
    }

    /// The maps of the edges whose numbers follow those of the system's own maps.
    pub(crate) fn body_maps(&self) -> &[DAffine3] {
        self.condensation.as_ref().map_or(&[], |set| &set.maps)
    }

    /// The number of the body that `edge` places.
    pub(crate) fn body_of(&self, edge: &Edge) -> Option<usize> {
        edge.index.checked_sub(self.definition.maps.len()).filter(|&at| at < self.bodies().len())
    }

    /// The shape of the body `number`, about the system's origin.
    pub(crate) fn body_shape(&self, number: usize) -> BodyShape {
        self.bodies()[number]
            .shape
            .transformed(&DAffine3::from_translation(-self.definition.origin))
    }

    /// The same without its bodies.
    pub(crate) fn bare(&self) -> &Self {
        self.condensation.as_ref().map_or(self, |set| &set.bare)
    }

    /// The greatest dimension of a body; 0 without one.
    pub(super) fn dimension_of_bodies(&self) -> f64 {
        let dimension = |body: &Body| if body.shape.is_segment() { 1 } else { self.space() };
        self.bodies().iter().map(dimension).max().unwrap_or(0) as f64
    }
}
