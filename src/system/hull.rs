//! A small polygon that hugs a plane attractor. Balls fit thin pieces and straight sides badly.

use glam::{DVec2, DVec3};

use super::Ball;
use super::bounds::support;
use super::graph::Graph;
use super::polygon::{clip, convex_hull, directions, simplify};

pub(crate) const CORNERS: usize = 8;

/// Points of an attractor, no part of which is farther than `slack` from their convex hull.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hull {
    /// Anticlockwise; the last may repeat.
    pub corners: [DVec2; CORNERS],
    pub slack: f64,
}

impl Hull {
    /// For an attractor in the unit disk that holds the disk's centre.
    pub const DISK: Self = Self { corners: [DVec2::ZERO; CORNERS], slack: 1.0 };

    /// The hull of `state`'s attractor, in a graph whose attractors lie in the unit disk and fill
    /// about `fill` of its radius.
    pub(super) fn new(graph: &Graph, anchors: &[DVec3], state: usize, fill: f64) -> Self {
        let balls = vec![Ball { center: DVec3::ZERO, radius: 1.0 }; graph.states.len()];
        let budget = (20_000 / graph.states.len()).max(4 * graph.states[state].edges.len());
        let reach = |u: DVec2, tolerance: f64| {
            let (point, limit) =
                support((graph, anchors, &balls), state, u.extend(0.0), tolerance * fill, budget);
            (u, point.truncate(), limit)
        };
        let mut sides: Vec<_> = directions(2, 24).map(|u| reach(u.truncate(), 1e-4)).collect();
        let mut corners = convex_hull(sides.iter().map(|side| side.1).collect());
        simplify(&mut corners, CORNERS);
        let mut hull = Self {
            corners: std::array::from_fn(|at| corners[at.min(corners.len() - 1)]),
            slack: 0.0,
        };
        sides.extend(
            hull.sides()
                .filter_map(|(a, b)| (a - b).perp().try_normalize())
                .map(|u| reach(u, 1e-6)),
        );
        let square = [(-2.0, -2.0), (2.0, -2.0), (2.0, 2.0), (-2.0, 2.0)].map(DVec2::from).to_vec();
        let outer =
            sides.iter().fold(square, |polygon, &(u, _, limit)| clip(&polygon, u, limit + 1e-12));
        hull.slack = outer.iter().map(|&corner| hull.distance(corner)).fold(0.0, f64::max);
        hull
    }

    pub fn sides(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        (0..CORNERS).map(|at| (self.corners[at], self.corners[(at + 1) % CORNERS]))
    }

    /// From `point` to the polygon of the corners; 0 inside it.
    pub fn distance(&self, point: DVec2) -> f64 {
        self.signed_distance(point).max(0.0)
    }

    /// From `point` to the polygon's edge; negative inside it.
    pub fn signed_distance(&self, point: DVec2) -> f64 {
        super::polygon::distance(&self.corners, point)
    }

    /// The corner that lies farthest along `direction`, and a value that the attractor's dot
    /// products with `direction` never pass.
    pub fn extreme(&self, direction: DVec2) -> (DVec2, f64) {
        let farther = |a: DVec2, b: DVec2| if b.dot(direction) > a.dot(direction) { b } else { a };
        let corner = self.corners.into_iter().fold(self.corners[0], farther);
        (corner, corner.dot(direction) + self.slack * direction.length())
    }
}

/// To the point `apart` from the centre of a piece, from the nearest point of the piece's long axis.
pub(crate) fn facing(piece: &glam::DMat2, apart: DVec2) -> DVec2 {
    let (u, v) = (piece.x_axis, piece.y_axis);
    let along = if u.length_squared() > v.length_squared() { u } else { v }.normalize_or_zero();
    let (long, short) = super::linear::singular_values(u, v);
    apart - along * apart.dot(along).clamp(short - long, long - short)
}
