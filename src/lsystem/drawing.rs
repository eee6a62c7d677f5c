//! An L-system at one order, and where it lies.

use std::collections::BinaryHeap;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::figure::{Figure, Figures, SEGMENT};
use super::turtle::Turtle;
use crate::cache::Lru;
use crate::cover::{Bounds, DiveTarget};
use crate::error::Result;
use crate::spec::lsystem::SymbolRules;
use crate::system::complex::Complex;
use crate::system::real::{BASE_BITS, real};
use crate::system::{Ball, Extent, Random, Ranked};

/// A drawing looks finished at the last order at which, 1,000 pixels wide, its segments are so long
/// on average, and all together at most so long.
const SHORTEST_SEGMENT: f64 = 2.5;
const LONGEST_PATH: f64 = 150_000.0;
const HIGHEST_DEFAULT: u32 = 40;

/// The figures of a drawing to some precision, and the number of the whole.
pub(super) struct Tree {
    pub figures: Figures,
    pub root: usize,
    /// The digits of the figures' parts.
    pub bits: usize,
}

pub(crate) struct Drawing {
    lsystem: SymbolRules,
    pub order: u32,
    /// By their precision in bits.
    trees: Lru<usize, Arc<Tree>, 2>,
}

/// The last order before the drawing gets crowded, or else the first that draws anything.
fn default_order(lsystem: &SymbolRules) -> Result<u32> {
    let (mut turtle, mut best) = (Turtle::new(lsystem, BASE_BITS)?, None);
    for order in 0..=HIGHEST_DEFAULT {
        let figure = match (turtle.draw(order), best) {
            (Err(_), Some(best)) => return Ok(best),
            (figure, _) => figure?,
        };
        let Some(Figure { log_radius, log_length, log_count, .. }) =
            figure.map(|at| &turtle.figures.0[at])
        else {
            continue;
        };
        let pixels = log_length - log_radius + 500f64.log2();
        if pixels - log_count < SHORTEST_SEGMENT.log2() || pixels > LONGEST_PATH.log2() {
            return Ok(best.filter(|&best| best > 0).unwrap_or(order));
        }
        best = Some(order);
    }
    Ok(best.unwrap_or(HIGHEST_DEFAULT))
}

impl Drawing {
    pub fn new(lsystem: &SymbolRules) -> Result<Self> {
        let order = lsystem.order.map_or_else(|| default_order(lsystem), Ok)?;
        Ok(Self { lsystem: lsystem.clone(), order, trees: Lru::default() })
    }

    /// With enough digits for details `depth` halvings below the whole. Rounding adds up over all of
    /// the turtle's moves, even those that cancel.
    pub(super) fn tree(&self, depth: f64) -> Result<Arc<Tree>> {
        let longest = self.lsystem.rules.values().map(Vec::len).fold(2, usize::max);
        let moves = f64::from(self.order) * (longest as f64).log2();
        let bits = ((moves + depth.max(0.0)) as usize + 160).next_multiple_of(BASE_BITS);
        self.trees.try_get_or(bits, |_| {
            let mut turtle = Turtle::new(&self.lsystem, bits)?;
            let empty = || {
                self.lsystem
                    .place
                    .error(format!("this L-system draws nothing at order {}", self.order))
            };
            let root = turtle.draw(self.order)?.ok_or_else(empty)?;
            // A descent adds up no such errors, and is far sooner done with fewer digits.
            turtle.figures.round_parts(bits - moves as usize);
            Ok(Arc::new(Tree { figures: turtle.figures, root, bits: bits - moves as usize }))
        })
    }

    /// A box around it, at most 0.01% too large; `None` if f64 cannot hold that.
    pub fn extent(&self) -> Result<Option<Extent>> {
        let tree = self.tree(0.0)?;
        let (center, radius) = (tree.whole().center.over(0), tree.whole().log_radius.exp2());
        let reach = |direction: DVec2| tree.reach(direction) * radius;
        let [min, max] = [-1.0, 1.0].map(|sign| {
            (center + sign * DVec2::new(reach(DVec2::X * sign), reach(DVec2::Y * sign))).extend(0.0)
        });
        Ok((min.is_finite() && max.is_finite() && radius > 0.0).then_some(Extent { min, max }))
    }

    pub fn bounds(self: &Arc<Self>) -> Result<Bounds> {
        let tree = self.tree(0.0)?;
        let whole = &tree.figures.0[tree.root];
        let power = if whole.log_radius.abs() < 200.0 { 0 } else { whole.log_radius as isize };
        let radius = (whole.log_radius - power as f64).exp2();
        let outline: Vec<DVec3> =
            whole.outline.iter().map(|corner| (corner * radius).extend(0.0)).collect();
        let own = self.clone();
        Ok(Bounds {
            power,
            dive: Some(DiveTarget::new(move |depth| {
                let deep = own.tree(depth)?;
                let shift = deep.whole().center.minus(&tree.whole().center);
                Ok(deep.dive_target().plus(&shift).point())
            })),
            ..Bounds::of_outline(
                self.tree(0.0)?.whole().center.clone().point(),
                Extent::of(&outline),
                outline,
                Ball { center: DVec3::ZERO, radius },
            )
        })
    }
}

impl Tree {
    pub fn whole(&self) -> &Figure {
        &self.figures.0[self.root]
    }

    /// A bound on how far the whole reaches along `direction`, in its disk. The figure that may reach farthest is split first.
    fn reach(&self, direction: DVec2) -> f64 {
        let rank = |figure: usize, [turn, offset]: [DVec2; 2]| {
            let Figure { outline, slack, .. } = &self.figures.0[figure];
            let corners =
                outline.iter().map(|corner| (turn.rotate(*corner) + offset).dot(direction));
            let (reached, slack) = (corners.fold(f64::MIN, f64::max), slack * turn.length());
            Ranked(reached + slack, (figure, turn, offset, reached))
        };
        let (mut open, mut reached) =
            (BinaryHeap::from([rank(self.root, [DVec2::X, DVec2::ZERO])]), f64::MIN);
        while let Some(Ranked(bound, (figure, turn, offset, corner))) = open.pop() {
            reached = reached.max(corner);
            if bound - reached < 1e-5 || open.len() > 1 << 18 {
                return bound;
            }
            let parts = self.figures.0[figure].parts.iter();
            open.extend(parts.map(|part| {
                rank(part.figure, [turn.rotate(part.map[0]), turn.rotate(part.map[1]) + offset])
            }));
        }
        reached
    }

    /// The end of a segment that is drawn by lot, by length; from the centre of the whole.
    fn dive_target(&self) -> Complex {
        let (mut figure, mut random) = (self.root, Random::new(3));
        let (mut center, mut step) = (Complex::new(DVec2::ZERO, 64), Complex::new(DVec2::X, 64));
        while figure != SEGMENT {
            let (parts, mut lot) = (&self.figures.0[figure].parts, random.unit());
            let spent = |part: &&super::figure::Part| {
                lot -= part.share;
                lot < 0.0
            };
            let part = parts.iter().find(spent).unwrap_or(&parts[0]);
            (figure, center, step) =
                (part.figure, center.plus(&step.times(&part.offset)), step.times(&part.step));
        }
        center.plus(&step.scaled(&real(0.5, 64)))
    }
}
