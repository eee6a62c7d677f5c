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
pub(crate) mod deep;
mod lens;
mod nearest;
mod plane;
mod roots;
mod sample;
mod thin;
mod tint;

pub(crate) use attractor::Attractor;
pub(crate) use bounds::{Bounds, ZoomLimit};
pub(crate) use camera::camera;
pub(crate) use lens::{Lens, Piece};
pub(crate) use plane::plane;
pub(crate) use roots::SHALLOW;
pub(crate) use tint::{Tint, Tinting};

/// The most pieces that are made just to settle tints.
const TINT_BUDGET: usize = 8192;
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
    pub fn approach(&mut self, lens: &Lens, size: f64, budget: usize, salt: u64) {
        self.pieces.retain(|piece| lens.sees(piece));
        // Pieces may never shrink around a camera's eye, or under a map of norm 1. They fade instead.
        let endless = lens.focal.is_some() || !lens.system.is_bounded();
        let mut work = 256 * budget + (1 << 20);
        let largest = |pieces: &[Piece]| pieces.iter().map(|piece| piece.size).fold(0.0, f64::max);
        let mut level = f64::INFINITY;
        while largest(&self.pieces) > size && level > size {
            // Pieces are compared only with others of about their size.
            level = (largest(&self.pieces).min(level) / 4.0).max(size);
            let (mut open, mut done): (Vec<_>, Vec<_>) =
                self.pieces.drain(..).partition(|p| p.size > level);
            while !open.is_empty() && work > 0 {
                let mut next = Vec::new();
                for piece in open {
                    work = work.saturating_sub(lens.edges(&piece).len());
                    lens.children(piece)
                        .for_each(|p| if p.size > level { next.push(p) } else { done.push(p) });
                    for list in
                        [&mut next, &mut done].into_iter().filter(|list| list.len() > 3 * budget)
                    {
                        self.thinned |= limit(lens, list, budget, salt);
                    }
                }
                if endless {
                    thin::merge(&mut next, quantum(lens));
                    let total: f64 = next.iter().chain(done.iter().take(256)).map(|p| p.mass).sum();
                    done.extend(next.extract_if(.., |piece| piece.mass < 1e-9 * total));
                }
                open = next;
            }
            done.append(&mut open);
            self.thinned |= limit(lens, &mut done, budget, salt);
            self.pieces = done;
        }
    }

    /// Splits the pieces of highest `rank` until there are about `count`, or all are points.
    pub fn refine(&mut self, lens: &Lens, count: usize, rank: impl Fn(&Piece) -> f64) {
        self.split(lens, TINT_BUDGET, |p| {
            if lens.tinting.settled(p.tint) { 0.0 } else { p.mass.sqrt() }
        });
        self.split(lens, count, |p| if p.size > POINT_SIZE { rank(p) } else { 0.0 });
        thin::merge(&mut self.pieces, quantum(lens));
    }

    /// Splits in waves of falling rank, which keeps the order of addresses. Rank 0 is final.
    pub fn split(&mut self, lens: &Lens, count: usize, rank: impl Fn(&Piece) -> f64) {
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
                    work = work.saturating_sub(lens.edges(&piece).len());
                    open.extend(lens.children(piece).rev());
                } else {
                    self.pieces.push(piece);
                }
            }
        }
    }

    pub fn mass(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.mass).sum()
    }
}

/// Pieces that agree to this many view units cannot be told apart on screen.
fn quantum(lens: &Lens) -> f64 {
    if lens.focal.is_some() { 1e-13 } else { 1.0 / 4096.0 }
}

/// Brings `pieces` down to `budget`; returns whether merging alone did not do it.
fn limit(lens: &Lens, pieces: &mut Vec<Piece>, budget: usize, salt: u64) -> bool {
    thin::merge(pieces, quantum(lens));
    let thinned = pieces.len() > budget;
    thin::thin(lens, pieces, budget, salt);
    thinned
}
