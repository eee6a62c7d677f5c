//! Points of the attractor to aim a view at: by address, by snapping, or a good one for a dive.

use glam::{DMat3, DVec3};

use super::deep::gap;
use super::{Attractor, ZoomLimit};
use crate::error::Result;
use crate::spec::view::Address;
use crate::system::linear::{attracting_point, determinant, norm, stretch_ratio};
use crate::system::real::{self, Point};
use crate::system::{Edge, ROOT, Random, System, Word};

/// The map numbers of a way into a cycle, and of the cycle.
#[derive(Clone)]
pub(super) struct PeriodicPoint(Vec<usize>, Vec<usize>);

impl Attractor {
    /// The point that `address` names. For a finite one it is a good spot within that piece.
    pub(super) fn point_at(&self, address: &Address, bits: usize) -> Result<Point> {
        let state = address.check(&self.system)?;
        let PeriodicPoint(lead, cycle) = match address.cycle.is_empty() {
            true => self.dive_target(state),
            false => PeriodicPoint(Vec::new(), address.cycle.clone()),
        };
        let point = self.exact(bits)?.point_at(&[&address.lead[..], &lead].concat(), &cycle);
        point.ok_or_else(|| {
            address.place.error("the repeated maps do not contract, so this address names no point")
        })
    }

    /// A point of it that is nearest to `rough`, to a billionth of its size or to as many `digits`
    /// as `rough` has. It is the same point at every precision.
    pub(super) fn snapped(&self, rough: &Point, digits: usize, bits: usize) -> Result<Point> {
        let depth = (digits as f64 * 10f64.log2()).max(30.0);
        let nearest_piece = self.exact_to_depth(depth)?.nearest(rough, self.log_radius() - depth);
        self.point_in(&nearest_piece.edges, bits)
    }

    /// A point to fly to, on the side that faces `eye`. `size` is the attractor's.
    pub(super) fn facing(&self, eye: &Point, size: f64, bits: usize) -> Result<Point> {
        let edges = self.exact_to_depth(8.0)?.nearest(eye, size.log2() - 8.0).edges;
        // Below a map that squeezes, such as a stem's, there is little to see and pieces pile up.
        // Nor is there any detail on a body.
        let has_detail = |edge: &&Edge| {
            stretch_ratio(&edge.map.matrix3) > 0.01 && self.system.body_of(edge).is_none()
        };
        let round = edges.iter().take_while(has_detail).count();
        self.point_in(&edges[..round], bits)
    }

    /// A point of the piece that `edges` lead to.
    pub fn point_in(&self, edges: &[Edge], bits: usize) -> Result<Point> {
        let PeriodicPoint(lead, cycle) =
            self.dive_target(edges.last().map_or(ROOT, |edge| edge.inner));
        let lead: Vec<usize> = edges.iter().map(|edge| edge.index).chain(lead).collect();
        let anchor = || real::point(self.system.shape().anchors[ROOT], bits);
        Ok(self.exact(bits)?.point_at(&lead, &cycle).unwrap_or_else(anchor))
    }

    /// The map of the piece that a finite `address` names: its matrix over 2^e, that e, and its offset.
    pub(super) fn piece_at(&self, address: &Address) -> Result<(DMat3, isize, Point)> {
        let ratios = self.system.ratios();
        let depth: f64 =
            address.lead.iter().map(|&index| -ratios[index].clamp(1e-9, 1.0).log2()).sum();
        let exact = self.exact_to_depth(depth.min(ZoomLimit::DEEPEST))?;
        let start = exact.root(&real::point(DVec3::ZERO, 64)).map;
        let map = address.lead.iter().fold(start, |all, &index| all.after(&exact.maps[index]));
        let power = map.columns.iter().flatten().filter_map(real::exponent).max().unwrap_or(0);
        let column = |c: &Point| DVec3::from_array(c.each_ref().map(|x| real::scaled(x, power)));
        let [x, y, z] = map.columns.each_ref().map(column);
        Ok((DMat3::from_cols(x, y, z), power, map.offset))
    }

    fn dive_target(&self, state: usize) -> PeriodicPoint {
        let bare = self.system.bare();
        let system = if state < bare.graph.states.len() { bare } else { &self.system };
        self.dive_targets.get_or(state, |_| dive_target(system, state))
    }
}

/// A periodic point of `state`'s attractor, so that what is seen around it holds at every depth.
fn dive_target(system: &System, state: usize) -> PeriodicPoint {
    const TRIES: usize = 48;
    let mut random = Random::new(0);
    let mut best = (f64::NEG_INFINITY, PeriodicPoint(Vec::new(), Vec::new()));
    for attempt in 0..TRIES {
        // A random descent meets one of its states again, and the way between is the cycle.
        let mut edges: Vec<&Edge> = Vec::new();
        let start = loop {
            let here = edges.last().map_or(state, |edge| edge.inner);
            let visits = std::iter::once(state).chain(edges.iter().map(|edge| edge.inner));
            let long_ago = edges.len().saturating_sub(2 + attempt % 7);
            if let Some(start) = visits.take(long_ago).position(|earlier| earlier == here) {
                break start;
            }
            let choices = &system.graph.states[here].edges;
            edges.push(&choices[random.below(choices.len())]);
        };
        let (lead, cycle) = edges.split_at(start);
        let score = dive_score(system, state, lead, cycle);
        if score > best.0 {
            let numbers = |edges: &[&Edge]| edges.iter().map(|edge| edge.index).collect();
            best = (score, PeriodicPoint(numbers(lead), numbers(cycle)));
        }
    }
    best.1
}

/// How good a dive along `lead` and `cycle` looks: pieces that stay round, in a view about half full.
fn dive_score(system: &System, state: usize, lead: &[&Edge], cycle: &[&Edge]) -> f64 {
    let compose =
        |edges: &[&Edge]| edges.iter().fold(Word::empty(state), |word, edge| word.then(edge)).map;
    let (lead, turn) = (compose(lead), compose(cycle));
    let Some(point) = attracting_point(&turn) else { return f64::NEG_INFINITY };
    // The cycle's stretches matter in the long run, where a turn evens them out.
    let whole = lead.matrix3
        * (0..8)
            .fold(DMat3::IDENTITY, |all, _| all * turn.matrix3 / norm(&turn.matrix3).max(1e-30));
    let space = system.space();
    let roundness = determinant(&(whole / norm(&whole).max(1e-300)), space).abs().max(1e-12).log2();
    if space == 3 || !system.is_bounded() {
        return roundness;
    }
    roundness / 8.0 - 4.0 * (fullness(system, state, lead.transform_point3(point)) - 0.55).abs()
}

/// The share of a small view about `point` that has some of `state`'s attractor in it.
fn fullness(system: &System, state: usize, point: DVec3) -> f64 {
    const CELLS: usize = 16;
    let (shape, mut filled) = (system.shape(), [false; CELLS * CELLS]);
    let (ball, magnify) = (&shape.balls[state], 300.0 / shape.fill[state]);
    let start = glam::DAffine3::from_scale(DVec3::new(magnify, magnify, 0.0));
    let start = start * glam::DAffine3::from_translation((ball.center - point) / ball.radius);
    let mut open = vec![Word { map: start, state }];
    let mut work = 6000;
    while let Some(word) = open.pop() {
        let cell = (word.map.translation.truncate() + 1.0) / 2.0 * CELLS as f64;
        if word.ratio() * shape.fill[word.state] > 1.0 / CELLS as f64 {
            let parts = shape.local.states[word.state].edges.len();
            // A cover that grows this fast would have to be thinned.
            let Some(left) = usize::checked_sub(work, parts) else { return 2.0 };
            work = left;
            open.extend(word.children(&shape.local).filter(|child| gap(&child.map) < 1.42));
        } else if cell.min_element() >= 0.0 && cell.max_element() < CELLS as f64 {
            filled[cell.y as usize * CELLS + cell.x as usize] = true;
        }
    }
    filled.iter().filter(|&&cell| cell).count() as f64 / filled.len() as f64
}
