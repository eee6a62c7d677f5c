//! A small convex polytope that hugs an attractor: the [`Hull`] of a system in space.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};

use super::bounds::support;
use super::graph::Graph;
use super::hull::{CORNERS, Hull};
use super::polygon::directions;
use super::{Ball, Ranked, Word};

/// Points of an attractor, no part of which is farther than `slack` from their convex hull.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polytope {
    pub corners: [DVec3; CORNERS],
    pub slack: f64,
}

impl From<&Hull> for Polytope {
    fn from(hull: &Hull) -> Self {
        Self { corners: hull.corners.map(|corner| corner.extend(0.0)), slack: hull.slack }
    }
}

/// The triangles on the surface of a convex hull, each with its outward normal; and its edges.
struct Surface {
    facets: Vec<([DVec3; 3], DVec3)>,
    edges: Vec<[DVec3; 2]>,
    has_volume: bool,
}

impl Surface {
    fn of(points: &[DVec3]) -> Self {
        let mut surface = Self { facets: Vec::new(), edges: Vec::new(), has_volume: false };
        for (i, &a) in points.iter().enumerate() {
            for (j, &b) in points[..=i].iter().enumerate() {
                surface.edges.push([a, b]);
                for &c in &points[..j] {
                    let area = (b - a).cross(c - a);
                    for normal in [area, -area]
                        .into_iter()
                        .filter(|_| area.length() > 1e-12)
                        .map(DVec3::normalize)
                    {
                        let heights = || points.iter().map(|point| (point - a).dot(normal));
                        surface.has_volume |= heights().any(|height| height < -1e-9);
                        surface.facets.extend(
                            heights().all(|height| height < 1e-12).then_some(([a, b, c], normal)),
                        );
                    }
                }
            }
        }
        surface
    }

    /// Negative inside.
    fn distance(&self, point: DVec3) -> f64 {
        let height = |(corners, normal): &([DVec3; 3], DVec3)| (point - corners[0]).dot(*normal);
        let highest = self.facets.iter().map(height).fold(f64::MIN, f64::max);
        if self.has_volume && highest <= 0.0 {
            return highest;
        }
        let is_over = |([a, b, c], normal): &&([DVec3; 3], DVec3)| {
            let turns = [(a, b), (b, c), (c, a)]
                .map(|(from, to)| (to - from).cross(point - from).dot(*normal));
            turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0)
        };
        let to_edge = |&[a, b]: &[DVec3; 2]| {
            point.distance(a.lerp(
                b,
                ((point - a).dot(b - a) / a.distance_squared(b).max(1e-300)).clamp(0.0, 1.0),
            ))
        };
        self.facets
            .iter()
            .filter(is_over)
            .map(|facet| height(facet).abs())
            .chain(self.edges.iter().map(to_edge))
            .fold(f64::MAX, f64::min)
    }
}

impl Polytope {
    /// One for each state of a graph in space, whose attractors lie in the unit ball.
    pub(super) fn all(graph: &Graph, anchors: &[DVec3]) -> Vec<Self> {
        let states = graph.states.len();
        let balls = vec![Ball { center: DVec3::ZERO, radius: 1.0 }; states];
        let corners_of = |state: usize| {
            let budget = (6000 / states).max(4 * graph.states[state].edges.len());
            let found: Vec<DVec3> = directions(3, 24)
                .map(|u| support((graph, anchors, &balls), state, u, 1e-9, budget).0)
                .collect();
            let mut corners = Vec::from_iter(
                found.iter().map(|&point| Ranked(point.length(), point)).max().map(|far| far.1),
            );
            while corners.len() < CORNERS {
                let surface = Surface::of(&corners);
                corners.extend(
                    found
                        .iter()
                        .map(|&point| Ranked(surface.distance(point), point))
                        .max()
                        .map(|far| far.1),
                );
            }
            Self { corners: std::array::from_fn(|at| corners[at]), slack: 0.0 }
        };
        let all: Vec<Self> = (0..states).map(corners_of).collect();
        let surfaces: Vec<Surface> = all.iter().map(|own| Surface::of(&own.corners)).collect();
        // If each piece of a cut has the ratio r and sticks out by d, the attractor does by at most d / (1 − r).
        let rank = |state: usize, word: Word| {
            let images = all[word.state]
                .corners
                .iter()
                .map(|&corner| surfaces[state].distance(word.map.transform_point3(corner)));
            let (apart, ratio) = (images.fold(0.0, f64::max), word.ratio());
            Ranked(
                if ratio < 1.0 { apart / (1.0 - ratio) } else { 1e30 * ratio },
                (state, word, apart),
            )
        };
        let firsts = (0..states)
            .flat_map(|state| Word::empty(state).children(graph).map(move |word| (state, word)));
        let mut cut: BinaryHeap<_> = firsts.map(|(state, word)| rank(state, word)).collect();
        let (mut slack, mut work) = (2f64, 0);
        while let Some(Ranked(bound, (state, word, apart))) = cut.pop() {
            slack = slack.min(bound);
            work += graph.states[word.state].edges.len();
            if slack < 1.1 * apart + 1e-7 || work > 4000 {
                break;
            }
            cut.extend(word.children(graph).map(|child| rank(state, child)));
        }
        all.into_iter().map(|own| Self { slack, ..own }).collect()
    }

    /// As [`Hull::extreme`].
    pub fn extreme(&self, direction: DVec3) -> (DVec3, f64) {
        let farther = |a: DVec3, b: DVec3| if b.dot(direction) > a.dot(direction) { b } else { a };
        let corner = self.corners.into_iter().fold(self.corners[0], farther);
        (corner, corner.dot(direction) + self.slack * direction.length())
    }

    /// From `point` to the boundary of the corners' hull in so many dimensions; negative inside it.
    pub fn signed_distance(&self, point: DVec3, space: usize) -> f64 {
        match space {
            2 => super::polygon::distance(&self.corners.map(DVec3::truncate), point.truncate()),
            _ => Surface::of(&self.corners).distance(point),
        }
    }

    /// The outward normals of its sides or facets, and the directions of its edges.
    pub fn directions(&self, space: usize) -> Vec<DVec3> {
        let Surface { facets, edges, .. } = Surface::of(&self.corners);
        let along = edges.iter().filter_map(|[a, b]| (b - a).try_normalize());
        let across =
            along.clone().filter(|_| space == 2).map(|v| DVec2::perp(v.truncate()).extend(0.0));
        facets.iter().map(|facet| facet.1).chain(across).chain(along).collect()
    }
}
