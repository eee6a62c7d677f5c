//! Tight bounds: a ball for each state, and the box.
//!
//! Rice's ball must hold its own image under each map, which can make it thousands of times too
//! large when a ratio is near 1. Asking the same of a deeper cut gives a ball that still holds
//! the attractor, and that comes as close to it as one likes.

use std::collections::{BinaryHeap, HashMap};

use glam::DVec3;

use super::bodies::BodyShape;
use super::graph::{Edge, Graph};
use super::{Ball, Ranked, Word};

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub min: DVec3,
    pub max: DVec3,
}

impl Extent {
    pub fn of(points: &[DVec3]) -> Self {
        let fold = |start, f: fn(DVec3, DVec3) -> DVec3| points.iter().copied().fold(start, f);
        Self { min: fold(DVec3::INFINITY, DVec3::min), max: fold(DVec3::NEG_INFINITY, DVec3::max) }
    }

    /// The box that leaves out the share `tail` of `points` on each side.
    pub fn between_quantiles(points: &[DVec3], tail: f64) -> Self {
        let skip = (points.len() as f64 * tail) as usize;
        let at = |rank: usize| {
            DVec3::from_array([0, 1, 2].map(|axis| {
                let mut values: Vec<f64> = points.iter().map(|p| p[axis]).collect();
                *values.select_nth_unstable_by(rank, f64::total_cmp).1
            }))
        };
        Self { min: at(skip), max: at(points.len() - 1 - skip) }
    }

    pub fn center(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }
}

/// Nearly the smallest ball around `points` (Bădoiu and Clarkson's iteration).
pub(super) fn enclosing(points: &[DVec3]) -> Ball {
    let farthest = |from: DVec3| {
        let ranked = points.iter().map(|p| Ranked(p.distance_squared(from), *p));
        ranked.max().map_or(from, |far| far.1)
    };
    let around = |center: DVec3| Ball { center, radius: farthest(center).distance(center) };
    let mut best = around(Extent::of(points).center());
    let mut center = best.center;
    for step in 0..48 {
        let far = farthest(center);
        if far.distance(center) < best.radius {
            best = Ball { center, radius: far.distance(center) };
        }
        center += (far - center) / (step as f64 + 8.0);
    }
    best
}

/// Points all over `state`'s attractor, whatever their mass: one in each leaf of a cut by size.
pub(super) fn outline(graph: &Graph, anchors: &[DVec3], state: usize, count: usize) -> Vec<DVec3> {
    let mut cut = BinaryHeap::from([Ranked(1.0, Word::empty(state))]);
    let mut points = vec![anchors[state]];
    while points.len() < count
        && let Some(Ranked(_, word)) = cut.pop()
    {
        for child in word.children(graph) {
            points.push(child.map.transform_point3(anchors[child.state]));
            cut.push(Ranked(child.ratio(), child));
        }
    }
    points
}

/// Balls that provably hold the attractors, grown from `guesses` that nearly do.
/// `None` if the budget ran out before any were found.
pub(super) fn certify(graph: &Graph, anchors: &[DVec3], guesses: &[Ball]) -> Option<Vec<Ball>> {
    let mut guesses = guesses.to_vec();
    let mut best: Option<Vec<Ball>> = None;
    for _ in 0..4 {
        let (growth, reached) = least_growth(graph, anchors, &guesses);
        let grown =
            guesses.iter().map(|b| Ball { radius: b.radius * growth * (1.0 + 1e-12), ..*b });
        let grown: Vec<Ball> = grown.collect();
        let total = |balls: &[Ball]| balls.iter().map(|ball| ball.radius).sum::<f64>();
        if growth.is_finite() && best.as_ref().is_none_or(|best| total(&grown) < total(best)) {
            best = Some(grown);
        }
        if guesses.iter().zip(&reached).all(|(ball, &reach)| reach <= ball.radius * 1.02) {
            break;
        }
        guesses.iter_mut().zip(reached).for_each(|(ball, reach)| ball.radius = reach);
    }
    best
}

/// The least factor found by which all `balls` can grow so that each holds the images of the
/// balls under some cut; and how far from each centre a point of the attractor was seen.
fn least_growth(graph: &Graph, anchors: &[DVec3], balls: &[Ball]) -> (f64, Vec<f64>) {
    const SLACK: f64 = 1.005;
    let mut reached: Vec<f64> = balls.iter().map(|ball| ball.radius).collect();
    let starts = (0..balls.len()).map(|s| Ranked(f64::INFINITY, (s, Word::empty(s))));
    let mut cut: BinaryHeap<_> = starts.collect();
    let (mut least, mut enough) = (f64::INFINITY, SLACK);
    let mut budget = 60_000 + 8 * graph.edges().count();
    while let Some(Ranked(growth, (state, word))) = cut.pop() {
        // Past 1e30 the ranks only order the words that do not contract yet.
        least = least.min(if growth < 1e30 { growth.max(enough) } else { f64::INFINITY });
        let edges = graph.states[word.state].edges.len();
        if growth <= enough || budget < edges {
            return (least, reached);
        }
        budget -= edges;
        let outer = &balls[state];
        for child in word.children(graph) {
            let inner = &balls[child.state];
            let seen = child.map.transform_point3(anchors[child.state]).distance(outer.center);
            reached[state] = reached[state].max(seen);
            enough = enough.max(SLACK * seen / outer.radius);
            let apart = child.map.transform_point3(inner.center).distance(outer.center);
            let room = outer.radius - child.ratio() * inner.radius;
            let growth = if room > 0.0 { apart / room } else { 1e30 * (1.0 - room / outer.radius) };
            if growth > enough {
                cut.push(Ranked(growth, (state, child)));
            }
        }
    }
    (least.min(enough), reached)
}

/// How far the attractor of `state` reaches in `direction`: a point of it, and a value that no
/// point passes. They are at most `tolerance` apart unless `budget` pieces did not suffice.
pub(crate) fn support(
    known: (&Graph, &[DVec3], &[Ball]),
    state: usize,
    direction: DVec3,
    tolerance: f64,
    budget: usize,
) -> (DVec3, f64) {
    support_with_bodies(known, |_| None, state, direction, tolerance, budget)
}

/// As [`support`], with the shape of each edge's `body` in place of what the graph has for it.
pub(super) fn support_with_bodies(
    (graph, anchors, balls): (&Graph, &[DVec3], &[Ball]),
    body: impl Fn(&Edge) -> Option<BodyShape>,
    state: usize,
    direction: DVec3,
    tolerance: f64,
    mut budget: usize,
) -> (DVec3, f64) {
    // A piece matters only through the direction pulled back into it and its own advance. Of the
    // pieces that share a direction only the foremost can win, which keeps a flat side cheap.
    let mut foremost: HashMap<(usize, [u64; 3]), f64> = HashMap::new();
    let mut best = anchors[state];
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, Word::empty(state))]);
    let mut settled = direction.dot(best);
    while let Some(Ranked(bound, word)) = open.pop() {
        let edges = graph.states[word.state].edges.len();
        if bound <= direction.dot(best) + tolerance || budget < edges && bound.is_finite() {
            settled = settled.max(bound);
            break;
        }
        budget = budget.saturating_sub(edges);
        for edge in &graph.states[word.state].edges {
            if let Some(shape) = body(edge) {
                let point = word
                    .map
                    .transform_point3(shape.extreme(word.map.matrix3.transpose() * direction));
                best = if direction.dot(point) > direction.dot(best) { point } else { best };
                continue;
            }
            let child = word.then(edge);
            let (ball, point) =
                (&balls[child.state], child.map.transform_point3(anchors[child.state]));
            best = if direction.dot(point) > direction.dot(best) { point } else { best };
            let (pulled, advance) =
                (child.map.matrix3.transpose() * direction, direction.dot(child.map.translation));
            let bound =
                bound.min(advance + pulled.dot(ball.center) + pulled.length() * ball.radius);
            if bound <= direction.dot(best) + tolerance {
                settled = settled.max(bound);
                continue;
            }
            let key = (child.state, pulled.to_array().map(|x| (x + 0.0).to_bits() >> 8));
            let known = foremost.entry(key).or_insert(f64::NEG_INFINITY);
            if advance > *known {
                *known = advance;
                open.push(Ranked(bound, child));
            }
        }
    }
    (best, settled.max(direction.dot(best)))
}
