//! The cover: the pieces of the attractor that matter to a view, in that view's coordinates.
//!
//! The host descends the tree of composed maps and drops what cannot affect the view (HPS §2.1).
//! Shaders get only small maps that lead straight to pixels, so a view of the whole, a poster's
//! tile and a deep zoom are the same job.

mod aim;
mod around;
mod attractor;
mod bounds;
mod camera;
mod coloring;
pub(crate) mod deep;
mod descent;
mod frame;
mod lines;
mod nearest;
mod particle;
mod plane;
mod preimages;
mod roots;
mod sample;
mod slice;
mod thin;
mod viewport;

pub(crate) use around::{LevelInView, NearPiece, Surroundings};
pub(crate) use attractor::Attractor;
pub(crate) use bounds::{Bounds, DiveTarget, ZoomLimit};
pub(crate) use camera::camera;
pub(crate) use coloring::{ColorIndex, Coloring};
pub(crate) use descent::Thinning;
pub(crate) use plane::plane;
pub(crate) use roots::{Roots, SHALLOW, ThinnedRoots};
pub(crate) use slice::SlicePlane;
pub(crate) use thin::{COINCIDENT, likeness};
pub(crate) use viewport::{Piece, Viewport};

/// The most pieces that are made just to settle colour indices.
const COLORING_BUDGET: usize = 8192;
/// How often a split goes on after coinciding pieces were merged.
const MAX_MERGES: usize = 64;
/// A piece of this radius in pixels is a point.
const POINT_SIZE: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub pieces: Vec<Piece>,
    /// Whether pieces were left out, their mass going to others.
    pub thinned: bool,
}

impl Cover {
    /// Descends until no piece is larger than `size` pixels, thinning to `budget` pieces on the way.
    pub fn approach(&mut self, viewport: &Viewport, size: f64, budget: usize, salt: u64) {
        self.descend(viewport, size, (budget, salt), false);
    }

    /// As [`approach`](Self::approach), but it stops once it has had to thin; returns whether it had not.
    pub fn approach_exactly(&mut self, viewport: &Viewport, size: f64, budget: usize) -> bool {
        self.descend(viewport, size, (budget, 0), true);
        !self.thinned
    }

    fn descend(
        &mut self,
        viewport: &Viewport,
        size: f64,
        (budget, salt): (usize, u64),
        exact: bool,
    ) {
        self.pieces.retain(|piece| viewport.sees(piece));
        // Pieces may never shrink around a camera's eye, or under a map of norm 1. They fade instead.
        let endless = viewport.focal.is_some() || !viewport.system.is_bounded();
        let mut work = 256 * budget + (1 << 20);
        let largest = |pieces: &[Piece]| pieces.iter().map(|piece| piece.size).fold(0.0, f64::max);
        let mut level = f64::INFINITY;
        while largest(&self.pieces) > size && level > size && !(exact && self.thinned) {
            // Pieces are compared only with others of about their size.
            level = (largest(&self.pieces).min(level) / 4.0).max(size);
            let (mut open, mut done): (Vec<_>, Vec<_>) =
                self.pieces.drain(..).partition(|p| p.size > level);
            while !open.is_empty() && work > 0 {
                let mut next = Vec::new();
                for piece in open {
                    work = work.saturating_sub(viewport.edges(&piece).len());
                    viewport
                        .children(piece)
                        .for_each(|p| if p.size > level { next.push(p) } else { done.push(p) });
                    for list in
                        [&mut next, &mut done].into_iter().filter(|list| list.len() > 3 * budget)
                    {
                        self.thinned |= limit(viewport, list, budget, salt);
                    }
                }
                if endless {
                    thin::merge(&mut next, quantum(viewport));
                    let total: f64 = next.iter().chain(done.iter().take(256)).map(|p| p.mass).sum();
                    done.extend(next.extract_if(.., |piece| piece.mass < 1e-9 * total));
                }
                open = next;
            }
            done.append(&mut open);
            self.thinned |= limit(viewport, &mut done, budget, salt);
            self.pieces = done;
        }
    }

    /// Splits the pieces of highest `rank` until there are about `count`, or all are points. If they
    /// are to be `distinct`, those that coincide count as one.
    pub fn refine(
        &mut self,
        viewport: &Viewport,
        count: usize,
        distinct: bool,
        rank: impl Fn(&Piece) -> f64,
    ) {
        self.split(viewport, COLORING_BUDGET, |p| {
            if viewport.coloring.settled(p.color_index) { 0.0 } else { p.mass.sqrt() }
        });
        let rank = |piece: &Piece| if piece.size > POINT_SIZE { rank(piece) } else { 0.0 };
        if distinct {
            return self.split_distinct(viewport, count, rank);
        }
        self.split(viewport, count, rank);
        thin::merge(&mut self.pieces, quantum(viewport));
    }

    /// Splits in waves of falling rank, which keeps the order of addresses. Rank 0 is final.
    pub fn split(&mut self, viewport: &Viewport, count: usize, rank: impl Fn(&Piece) -> f64) {
        let mut work = 64 * count + (1 << 16);
        while self.pieces.len() < count && work > 0 {
            let threshold = self.pieces.iter().map(&rank).fold(0.0, f64::max) / 1.9;
            if threshold == 0.0 {
                return;
            }
            let mut open = std::mem::take(&mut self.pieces);
            open.reverse();
            while let Some(piece) = open.pop() {
                if rank(&piece) > threshold
                    && work > 0
                    && self.pieces.len() + open.len() < 3 * count
                {
                    work = work.saturating_sub(viewport.edges(&piece).len());
                    open.extend(viewport.children(piece).rev());
                } else {
                    self.pieces.push(piece);
                }
            }
        }
    }

    /// As [`split`](Self::split), until there are about `count` pieces that differ. Pieces that
    /// coincide share their cloud of points too, so many of them are worth no more than one.
    pub fn split_distinct(
        &mut self,
        viewport: &Viewport,
        count: usize,
        rank: impl Fn(&Piece) -> f64,
    ) {
        for _ in 0..MAX_MERGES {
            self.split(viewport, count, &rank);
            let before = self.pieces.len();
            thin::merge(&mut self.pieces, quantum(viewport));
            if self.pieces.len() == before || 2 * self.pieces.len() > count {
                return;
            }
        }
    }

    pub fn mass(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.mass).sum()
    }
}

/// Pieces that agree to this many view units cannot be told apart on screen.
fn quantum(viewport: &Viewport) -> f64 {
    if viewport.focal.is_some() { 1e-13 } else { 1.0 / 4096.0 }
}

/// Brings `pieces` down to `budget`; returns whether merging alone did not do it.
fn limit(viewport: &Viewport, pieces: &mut Vec<Piece>, budget: usize, salt: u64) -> bool {
    thin::merge(pieces, quantum(viewport));
    let thinned = pieces.len() > budget;
    thin::thin(viewport, pieces, budget, salt);
    thinned
}
