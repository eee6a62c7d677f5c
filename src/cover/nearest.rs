//! The point of the attractor that is nearest to a given one, at any depth.

use std::collections::{BinaryHeap, HashSet};

use super::deep::{DeepPiece, Exact};
use crate::spec::view::Address;
use crate::system::real::{self, Point};
use crate::system::{Edge, Ranked};

/// The pieces that may be searched beyond those on a straight way down.
const SPARE_WORK: usize = 3000;
/// The most steps of that way that count for each halving of the size.
const SLOWEST: f64 = 2000.0;
/// A search that gives up so many halvings short of its goal has lost its way.
const LOST: f64 = 16.0;
/// A map that shrinks by less than this power of two counts as a symmetry.
const IDLE: f64 = 1.5e-4;

/// The way down to a piece that holds a nearest point.
pub(crate) struct NearestPiece {
    /// From the whole attractor on.
    pub edges: Vec<Edge>,
    /// The hashes of the addresses on the way.
    pub hashes: Vec<u64>,
    /// log₂ of a distance within which the piece has a point.
    pub log_distance: f64,
    /// Whether the search ran to its end, so that no point is nearer.
    pub proven: bool,
}

impl Exact {
    /// A piece whose distance from `point` is the least, to a thousandth or to 2^`log_tolerance`.
    ///
    /// The search is best first, and among the pieces that may hold `point` deepest first, so it
    /// backs out of those that only seem to.
    pub fn nearest(&self, point: &Point, log_tolerance: f64) -> NearestPiece {
        let root = self.root(point);
        let (mut best, whole) = ((reach(&root), 0), root.log_size());
        let mut turned = HashSet::new();
        // For each piece met: its parent's number, its edge's place there, and its hash.
        let mut trail = vec![(0, 0, root.hash)];
        let mut open = BinaryHeap::from([Ranked(0.0, (f64::NEG_INFINITY, root, 0))]);
        let mut deepest = 0;
        let (mut work, mut proven) = (0, true);
        while let Some(Ranked(_, (log_gap, piece, number))) = open.pop() {
            let log_size = piece.log_size();
            let most = SLOWEST * (1.0 + (whole - log_size).max(0.0));
            deepest = deepest.max((piece.length as usize).min(most as usize));
            work += 1;
            if best.0 <= log_tolerance || work > SPARE_WORK + 24 * deepest || work > 1 << 21 {
                proven = best.0 <= log_tolerance;
                break;
            }
            if log_gap > best.0 - 0.0015 || log_size < log_tolerance - 2.0 {
                continue;
            }
            for (place, edge) in self.edges(&piece).iter().enumerate() {
                let child = self.child(&piece, edge);
                let log_gap = self.log_gap(&child);
                // A symmetry leads round to the same pieces for ever.
                let idle = || child.log_size() > log_size - IDLE;
                if log_gap > best.0 || idle() && !turned.insert(likeness(&child)) {
                    continue;
                }
                trail.push((number, place, child.hash));
                if reach(&child) < best.0 {
                    best = (reach(&child), trail.len() - 1);
                }
                let rank = if log_gap < log_tolerance { 1e7 - reach(&child) } else { -log_gap };
                open.push(Ranked(rank, (log_gap, child, trail.len() - 1)));
            }
        }
        let way =
            std::iter::successors(Some(best.1), |&at| Some(trail[at].0)).take_while(|&at| at > 0);
        let mut way: Vec<_> = way.map(|at| trail[at]).collect();
        way.reverse();
        let mut state = crate::system::ROOT;
        let edges = way.iter().map(|&(_, place, _)| {
            let edge = self.system.graph.states[state].edges[place].clone();
            state = edge.inner;
            edge
        });
        NearestPiece {
            edges: edges.collect(),
            hashes: way.iter().map(|step| step.2).collect(),
            log_distance: best.0,
            proven,
        }
    }

    /// As [`nearest`](Self::nearest). If that gives up far from `point`, it may be lost among overlapping
    /// pieces, so a descent, which follows thousands at once, looks there too. `address` may lead there.
    pub fn nearest_by_all_means(
        &self,
        point: &Point,
        address: Option<&Address>,
        log_tolerance: f64,
    ) -> NearestPiece {
        let (found, log_near) = (self.nearest(point, log_tolerance), log_tolerance + 8.0);
        let is_lost =
            !found.proven && found.log_distance > log_near + LOST && self.system.space() == 2;
        let Some(edges) = is_lost.then(|| self.way_towards(point, address, log_near)).flatten()
        else {
            return found;
        };
        let (mut piece, mut hashes) = (self.root(point), Vec::new());
        for edge in &edges {
            piece = self.child(&piece, edge);
            hashes.push(piece.hash);
        }
        let log_distance = reach(&piece);
        if log_distance < found.log_distance {
            NearestPiece { edges, hashes, log_distance, proven: false }
        } else {
            found
        }
    }

    /// The first piece on the way down `edges` that is no larger than 2^`log_size`, seen from `origin`.
    pub fn follow(&self, origin: &Point, edges: &[Edge], log_size: f64) -> DeepPiece {
        let mut piece = self.root(origin);
        for edge in edges {
            if piece.log_size() <= log_size {
                break;
            }
            piece = self.child(&piece, edge);
        }
        piece
    }

    /// The point whose address is `lead` and then `cycle` for ever. `None` if the cycle does not contract.
    pub fn point_at(&self, lead: &[usize], cycle: &[usize]) -> Option<Point> {
        let (first, rest) = cycle.split_first()?;
        let mut power =
            rest.iter().fold(self.maps[*first].clone(), |all, &index| all.after(&self.maps[index]));
        for _ in 0..64 {
            let size = power.columns.iter().flatten().filter_map(real::exponent).max();
            match size {
                Some(size) if size > 4096 => return None,
                Some(size) if size > -(self.bits as isize) => power = power.after(&power),
                _ => {
                    return Some(
                        lead.iter()
                            .rev()
                            .fold(power.offset, |point, &index| self.maps[index].apply(&point)),
                    );
                }
            }
        }
        None
    }
}

/// log₂ of a distance from the origin within which all of `piece` lies.
fn reach(piece: &DeepPiece) -> f64 {
    let radius = crate::system::linear::norm(&piece.rough.matrix3);
    (piece.rough.translation.length() + radius).log2() + piece.exponent as f64
}

/// What pieces share that differ by well under a thousandth of their size.
fn likeness(piece: &DeepPiece) -> (usize, i64, [i64; 12]) {
    let unit = 1e-3 * crate::system::linear::norm(&piece.rough.matrix3);
    let numbers = piece.rough.to_cols_array().map(|x| (x / unit).round() as i64);
    (piece.state, (1e3 * piece.log_size()).round() as i64, numbers)
}
