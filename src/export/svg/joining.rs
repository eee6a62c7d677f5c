//! From segments in any order to long lines that draw each place once.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

/// Points this close in pixels are one. A file's coordinates have two decimals.
const TOLERANCE: f64 = 0.012;
/// A segment is searched for points on it in parts of so many pixels, since a long one has a large box.
const SEARCHED_LENGTH: f64 = 16.0;

/// What a line is drawn with: its width, and its place in the palette.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ink {
    pub width: f64,
    pub color_index: f32,
}

/// The numbers of two points, and the ink between them.
pub(super) type Edge = ([usize; 2], Ink);

/// Points, and the ink from each to the next.
pub(super) struct Trail {
    pub points: Vec<DVec2>,
    pub inks: Vec<Ink>,
}

/// A plane graph that no line is in twice.
#[derive(Default)]
pub(super) struct Network {
    points: Vec<DVec2>,
    /// The point in each square of the tolerance's size.
    cells: HashMap<I64Vec2, usize>,
    edges: Vec<Edge>,
}

impl Network {
    fn number_of(&mut self, point: DVec2) -> usize {
        let cell = (point / TOLERANCE).floor().as_i64vec2();
        let around =
            [0, -1, 1].into_iter().flat_map(|y| [0, -1, 1].map(|x| cell + I64Vec2::new(x, y)));
        let mut near = around.filter_map(|other| Some((other, *self.cells.get(&other)?)));
        let known = near.find(|&(other, number)| {
            other == cell || self.points[number].distance(point) <= TOLERANCE
        });
        known.map(|(_, number)| number).unwrap_or_else(|| {
            self.points.push(point);
            self.cells.insert(cell, self.points.len() - 1);
            self.points.len() - 1
        })
    }

    pub fn add(&mut self, line: &[DVec2], ink: Ink) {
        let numbers: Vec<usize> = line.iter().map(|&point| self.number_of(point)).collect();
        self.edges.extend(
            numbers
                .windows(2)
                .filter(|pair| pair[0] != pair[1])
                .map(|pair| ([pair[0], pair[1]], ink)),
        );
    }

    /// Its edges, each once. They are cut where a point lies on them, so lines that overlap in part count once too.
    pub fn distinct_edges(&self) -> Vec<Edge> {
        let located = self
            .points
            .iter()
            .zip(0..)
            .map(|(point, number)| GeomWithData::new(point.to_array(), number));
        let tree: RTree<GeomWithData<[f64; 2], usize>> = RTree::bulk_load(located.collect());
        let mut parts = Vec::new();
        for (ends, ink) in without_repeats(self.edges.clone()) {
            let [from, to] = ends.map(|end| self.points[end]);
            let ((direction, length), mut stops) =
                ((to - from).normalize_and_length(), vec![(0.0, ends[0])]);
            let count = (length / SEARCHED_LENGTH).ceil();
            for part in 0..count as usize {
                let [a, b] = [part, part + 1].map(|end| from.lerp(to, end as f64 / count));
                let around = AABB::from_corners(
                    (a.min(b) - TOLERANCE).to_array(),
                    (a.max(b) + TOLERANCE).to_array(),
                );
                for point in
                    tree.locate_in_envelope(around).filter(|point| !ends.contains(&point.data))
                {
                    let offset = self.points[point.data] - from;
                    if offset.perp_dot(direction).abs() < TOLERANCE / 2.0
                        && (0.0..length).contains(&offset.dot(direction))
                    {
                        stops.push((offset.dot(direction), point.data));
                    }
                }
            }
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            stops.push((length, ends[1]));
            stops.dedup_by_key(|(_, number)| *number);
            parts.extend(stops.windows(2).map(|pair| ([pair[0].1, pair[1].1], ink)));
        }
        without_repeats(parts)
    }

    /// As few trails as cover `edges`. Points with an odd count of edges are paired by edges that
    /// are not drawn; then each part has an Euler circuit (Hierholzer), which is cut at those.
    pub fn trails(&self, edges: &[Edge]) -> Vec<Trail> {
        let mut ends: Vec<[usize; 2]> = edges.iter().map(|(ends, _)| *ends).collect();
        let mut unused = vec![Vec::new(); self.points.len()];
        ends.iter()
            .enumerate()
            .for_each(|(edge, ends)| ends.iter().for_each(|&end| unused[end].push(edge)));
        let odd: Vec<usize> =
            (0..unused.len()).filter(|&point| unused[point].len() % 2 == 1).collect();
        for &pair in odd.as_chunks::<2>().0 {
            pair.iter().for_each(|&end| unused[end].push(ends.len()));
            ends.push(pair);
        }
        let across = |edge: usize, point: usize| ends[edge][0] + ends[edge][1] - point;
        // A trail goes on in the same ink if it can, and as straight as it can.
        let cost = |arrival: Option<usize>, point: usize, edge: usize| match (
            arrival.and_then(|it| Some((it, edges.get(it)?))),
            edges.get(edge),
        ) {
            (_, None) => f64::MAX,
            (None, _) => 0.0,
            (Some((arrival, (_, old))), Some((_, new))) => {
                let [back, on] = [arrival, edge].map(|edge| {
                    (self.points[across(edge, point)] - self.points[point]).normalize()
                });
                back.dot(on) + if old == new { 0.0 } else { 2.0 }
            }
        };
        let mut trails = Vec::new();
        for start in 0..unused.len() {
            // Each point, with the edge that led to it.
            let (mut path, mut circuit) = (vec![(start, None)], Vec::new());
            while let Some(&(point, arrival)) = path.last() {
                let choices = unused[point].iter().rev().take(16).copied();
                let Some(edge) = choices
                    .min_by(|&a, &b| cost(arrival, point, a).total_cmp(&cost(arrival, point, b)))
                else {
                    circuit.extend(arrival.map(|edge| (point, edge)));
                    path.pop();
                    continue;
                };
                ends[edge].iter().for_each(|&end| unused[end].retain(|&other| other != edge));
                path.push((across(edge, point), Some(edge)));
            }
            // In the circuit each edge leads from its point to the next.
            let is_undrawn = |(_, edge): &(usize, usize)| *edge >= edges.len();
            let first = circuit.iter().position(is_undrawn).unwrap_or(0);
            circuit.rotate_left(first);
            for steps in circuit.split(is_undrawn) {
                let Some(&(point, edge)) = steps.last() else { continue };
                let points = steps.iter().map(|(point, _)| *point).chain([across(edge, point)]);
                let inks = steps.iter().map(|(_, edge)| edges[*edge].1).collect();
                trails
                    .push(Trail { points: points.map(|point| self.points[point]).collect(), inks });
            }
        }
        trails
    }
}

/// Of the `edges` between two points, the widest is kept, and of those the last.
fn without_repeats(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.reverse();
    edges.iter_mut().for_each(|(ends, _)| ends.sort_unstable());
    edges.sort_by(|(a, first), (b, second)| a.cmp(b).then(second.width.total_cmp(&first.width)));
    edges.dedup_by_key(|(ends, _)| *ends);
    edges
}

/// `points` without those that lie on a straight line between the others.
pub(super) fn corners(points: &[DVec2]) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = points.iter().take(2).copied().collect();
    // The direction in which the last straight part began.
    let mut direction = DVec2::ZERO;
    for (at, &point) in points.iter().enumerate().skip(2) {
        let (start, last) = (kept[kept.len() - 2], points[at - 1]);
        if direction == DVec2::ZERO {
            direction = (last - start).normalize();
        }
        if (point - start).perp_dot(direction).abs() < TOLERANCE / 4.0
            && (point - last).dot(direction) > 0.0
        {
            kept.pop();
        } else {
            direction = DVec2::ZERO;
        }
        kept.push(point);
    }
    kept
}
