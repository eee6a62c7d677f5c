//! Where a system's attractors lie, and the coordinates that rendering works in.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::bounds::{self, Extent};
use super::graph::{Graph, ROOT};
use super::hull::Hull;
use super::oriented_box::OrientedBox;
use super::polytope::Polytope;
use super::{Ball, Edge, Sampler, System, sample};

/// Without a proof, a ball this many times wider than a large sample stands in for a bound.
const UNPROVEN_MARGIN: f64 = 1.5;

pub(crate) struct Shape {
    /// A point of each state's attractor.
    pub anchors: Vec<DVec3>,
    /// A ball for each state; each holds its attractor if `proven`.
    pub balls: Vec<Ball>,
    pub proven: bool,
    /// For each state, the share of its ball's radius that the bulk of the attractor fills.
    pub fill: Vec<f64>,
    /// The graph in the coordinates of `balls`.
    pub local: Arc<Graph>,
    /// `anchors` in the coordinates of `balls`.
    pub local_anchors: Vec<DVec3>,
    /// The box that a picture of the whole should show.
    pub extent: Extent,
    /// Points all over what is drawn, within `frame`.
    pub outline: Vec<DVec3>,
    hulls: OnceLock<Vec<Hull>>,
    oriented_boxes: OnceLock<Vec<OrientedBox>>,
    polytopes: OnceLock<Vec<Polytope>>,
}

impl Shape {
    pub(super) fn new(system: &System) -> Self {
        let (graph, bounded) = (&system.graph, system.is_bounded());
        let states = graph.states.len();
        let anchors = sample::anchors(graph);
        let mut sampler = Sampler::new(graph, &anchors, 0);
        let mut points_of = |state: usize| {
            let share = if state == ROOT { 1 } else { states };
            let (mut points, draws) = match bounded {
                true => (bounds::outline(graph, &anchors, state, 2048 / share + 64), 2048),
                false => (Vec::new(), 1 << 16),
            };
            points.extend((0..draws / share + 64).map(|_| sampler.draw(graph, state)));
            points.retain(|point| point.is_finite());
            points.push(anchors[state]);
            points
        };
        let mut points: Vec<Vec<DVec3>> = (0..states).map(&mut points_of).collect();
        let mut seen: Vec<Ball> =
            points.iter().map(|points| ball_around(points, bounded)).collect();
        // A state whose attractor is one point still needs coordinates.
        let widest = seen.iter().map(|ball| ball.radius).fold(0.0, f64::max);
        let rounding = seen.iter().map(|ball| ball.center.length() * 1e-13).fold(1e-100, f64::max);
        let single = widest <= rounding;
        let least = if single { 1.0 } else { widest * 1e-3 };
        seen.iter_mut().for_each(|ball| ball.radius = ball.radius.max(least));

        let proof = bounded.then(|| bounds::certify(graph, &anchors, &seen)).flatten();
        let proven = proof.is_some();
        let widened = |ball: &Ball| Ball { radius: ball.radius * UNPROVEN_MARGIN, ..*ball };
        let balls = proof.unwrap_or_else(|| seen.iter().map(widened).collect());
        if !bounded {
            for (ball, points) in seen.iter_mut().zip(&points) {
                ball.radius = (extent_by_quantiles(points).size().length() / 2.0).min(ball.radius);
            }
        }
        let mut outline = points.swap_remove(ROOT);
        let extent = if single {
            Extent { min: anchors[ROOT], max: anchors[ROOT] }
        } else if proven {
            let tolerance = DVec3::splat(1e-4 * seen[ROOT].radius);
            let (reached, limit) = reach(system, (&anchors, &balls), tolerance, 4000);
            let tight = (limit.size() - reached.size()).max_element() < 0.02 * seen[ROOT].radius;
            let corners = Extent::of(&outline);
            if tight {
                limit
            } else {
                Extent::of(&[reached.min, reached.max, corners.min, corners.max])
            }
        } else {
            extent_by_quantiles(&outline)
        };
        outline.iter_mut().for_each(|point| *point = point.clamp(extent.min, extent.max));
        Self {
            fill: seen.iter().zip(&balls).map(|(seen, ball)| seen.radius / ball.radius).collect(),
            local: Arc::new(graph.in_unit_balls(&balls)),
            hulls: OnceLock::new(),
            oriented_boxes: OnceLock::new(),
            polytopes: OnceLock::new(),
            local_anchors: anchors
                .iter()
                .zip(&balls)
                .map(|(p, b)| (p - b.center) / b.radius)
                .collect(),
            anchors,
            balls,
            proven,
            extent,
            outline,
        }
    }

    /// For each state of a plane system with `proven` balls, its hull in the coordinates of its ball.
    pub fn hulls(&self) -> &[Hull] {
        let hull = |state| Hull::new(&self.local, &self.local_anchors, state, self.fill[state]);
        self.hulls.get_or_init(|| (0..self.balls.len()).map(hull).collect())
    }

    /// That of a graph whose states lie in the unit disk, within these `hulls`.
    pub(super) fn of_hulls(graph: &Graph, hulls: Vec<Hull>) -> Self {
        let anchors: Vec<DVec3> = hulls.iter().map(|hull| hull.corners[0].extend(0.0)).collect();
        Self {
            balls: vec![Ball { center: DVec3::ZERO, radius: 1.0 }; hulls.len()],
            proven: true,
            fill: vec![1.0; hulls.len()],
            local: Arc::new(graph.clone()),
            local_anchors: anchors.clone(),
            extent: Extent { min: DVec3::new(-1.0, -1.0, 0.0), max: DVec3::new(1.0, 1.0, 0.0) },
            outline: anchors.clone(),
            anchors,
            hulls: hulls.into(),
            oriented_boxes: OnceLock::new(),
            polytopes: OnceLock::new(),
        }
    }

    /// As [`hulls`](Self::hulls), in the plane or in space.
    pub fn polytopes(&self, space: usize) -> &[Polytope] {
        self.polytopes.get_or_init(|| match space {
            2 => self.hulls().iter().map(Polytope::from).collect(),
            _ => Polytope::all(&self.local, &self.local_anchors),
        })
    }

    /// For each state of a system in space, a box in the coordinates of its ball.
    pub fn oriented_boxes(&self) -> &[OrientedBox] {
        let oriented_box =
            |state| OrientedBox::new(&self.local, &self.local_anchors, state, self.fill[state]);
        self.oriented_boxes.get_or_init(|| (0..self.balls.len()).map(oriented_box).collect())
    }

    /// A box that holds the attractor, each side a hundredth of a percent too long if the budget allows.
    pub(super) fn tight_box(&self, system: &System) -> Option<Extent> {
        let size = self.extent.size();
        let tolerance = (size * 5e-5).max(DVec3::splat(size.max_element() * 1e-9 + 1e-100));
        self.proven.then(|| reach(system, (&self.anchors, &self.balls), tolerance, 1 << 20).1)
    }
}

fn ball_around(points: &[DVec3], bounded: bool) -> Ball {
    if bounded {
        return bounds::enclosing(points);
    }
    // Centred on the bulk, where f32 is finest, however far a few points stray.
    let center = extent_by_quantiles(points).center();
    Ball { center, radius: points.iter().map(|p| p.distance(center)).fold(0.0, f64::max) }
}

/// The box that the attractor is known to reach, and the one that it is known to stay in.
fn reach(
    system: &System,
    (anchors, balls): (&[DVec3], &[Ball]),
    tolerance: DVec3,
    budget: usize,
) -> (Extent, Extent) {
    let (known, space) = ((&system.graph, anchors, balls), system.space());
    let body = |edge: &Edge| Some(system.body_shape(system.body_of(edge)?));
    let mut boxes = [Extent { min: DVec3::ZERO, max: DVec3::ZERO }; 2];
    for (axis, direction) in DVec3::AXES.into_iter().enumerate().take(space) {
        let (low, high) = (-direction, direction);
        let [low, high] = [low, high]
            .map(|d| bounds::support_with_bodies(known, body, ROOT, d, tolerance[axis], budget));
        (boxes[0].min[axis], boxes[1].min[axis]) = (low.0[axis], -low.1);
        (boxes[0].max[axis], boxes[1].max[axis]) = (high.0[axis], high.1);
    }
    boxes.into()
}

/// The widest box that a tail of strays does not blow up.
fn extent_by_quantiles(points: &[DVec3]) -> Extent {
    let bulk = Extent::between_quantiles(points, 0.02);
    let wider = [0.0, 0.0005, 0.002, 0.008].map(|tail| Extent::between_quantiles(points, tail));
    let fits = |extent: &Extent| extent.size().max_element() <= 1.7 * bulk.size().max_element();
    let fallback = if bulk.size() == DVec3::ZERO { wider[0] } else { bulk };
    wider.into_iter().find(fits).unwrap_or(fallback)
}
