//! Skips from the start of an orbit, of any length.
//!
//! Every pixel starts there, and comes back there when it is rebased. The tree would take it on in several skips, each
//! after a search. Here the size of δ is the index of the one longest skip.

use super::expansion::{Expansion, Start};
use super::reference::OrbitPoint;
use super::scaled::Scaled;
use super::skips::{Skip, TOLERANCE};
use super::tables::SHORTEST_SKIP;

/// No δ is taken to be smaller than the view's radius by more than so many halvings.
const SMALLEST: f64 = 24.0;
/// Fewer steps are sooner taken one by one.
const SHORTEST: usize = 6;

/// For each class of δ from `top` down, the longest skip and its steps. The class is ⌊log₂ |δ|²⌋.
#[derive(Default)]
pub(super) struct Prefixes {
    top: i64,
    by_class: Vec<(Skip, usize)>,
}

impl Prefixes {
    /// From longer and longer `skips`, with their steps.
    fn new(skips: impl Iterator<Item = (Skip, usize)>, log_radius: f64) -> Self {
        let mut prefixes = Self::default();
        let useful = skips
            .take_while(|(skip, _)| skip.log_radius() > log_radius - SMALLEST)
            .filter(|(_, steps)| *steps >= SHORTEST);
        for entry in useful {
            let class = (2.0 * entry.0.log_radius()).floor() as i64 - 1;
            let longest = prefixes.by_class.pop().unwrap_or_else(|| {
                prefixes.top = class;
                entry
            });
            prefixes.by_class.resize(
                (prefixes.top - class).max(prefixes.by_class.len() as i64) as usize,
                longest,
            );
            prefixes.by_class.push(entry);
        }
        prefixes
    }

    /// For an orbit whose blocks have the skips `leaves`.
    pub fn of_blocks(leaves: &[Option<Skip>], log_radius: f64) -> Self {
        let (first, mut rest) = (leaves.first().copied().flatten(), leaves.iter().skip(1));
        let skips =
            std::iter::successors(first, |skip| skip.then(rest.next()?.as_ref()?, log_radius));
        Self::new(skips.zip((1..).map(|blocks| blocks * SHORTEST_SKIP)), log_radius)
    }

    /// For a pixel that has only just started, on an orbit with these `steps` and `leaves`. Its δ is then a multiple of
    /// its own difference δc. So one series holds all that δc adds, and reaches much further.
    pub fn of_first_steps(
        expansion: &Expansion,
        steps: &[OrbitPoint],
        leaves: &[Option<Skip>],
        log_radius: f64,
    ) -> Self {
        let Some(factor) = first_factor(expansion, log_radius) else {
            return Self::of_blocks(leaves, log_radius);
        };
        let joined = |so_far: Option<Skip>, next: Option<Skip>| {
            so_far.map_or(next, |skip| skip.then(&next?, log_radius))?.of_pixel_alone(factor)
        };
        let next = |so_far: Option<Skip>, done: usize| {
            // A block that would much lower the radius is taken step by step, so that each class gets all that it can.
            let block = leaves
                .get(done / SHORTEST_SKIP)
                .filter(|_| done.is_multiple_of(SHORTEST_SKIP))
                .and_then(|&leaf| joined(so_far, leaf));
            match block.filter(|skip| skip.log_radius() > log_radius + factor.log2() + 1.0) {
                Some(skip) => Some((skip, done + SHORTEST_SKIP)),
                None => Some((
                    joined(so_far, Skip::of_step(expansion, *steps.get(done)?, false, log_radius))?,
                    done + 1,
                )),
            }
        };
        Self::new(
            std::iter::successors(next(None, 0), |&(skip, done)| next(Some(skip), done)),
            log_radius + factor.log2() + SMALLEST / 2.0,
        )
    }

    /// Adds its skips to `table`, each with its steps in place of its radius. Returns the index of the point that they
    /// start from, where the first one is, its class, and their count.
    pub fn append_to(self, table: &mut Vec<[u32; 4]>, stride: usize, start: u32) -> [u32; 4] {
        let header =
            [start, table.len() as u32, self.top as i32 as u32, self.by_class.len() as u32];
        for (skip, steps) in self.by_class {
            let mut words = skip.words();
            words[0][0] = steps as u32;
            table.extend(&words[..stride]);
        }
        header
    }
}

/// δ over δc at point 1 of the pixel's orbit, if that is near enough the same for all pixels and there is a parameter.
fn first_factor(expansion: &Expansion, log_radius: f64) -> Option<Scaled> {
    let factor = match (expansion.start, &expansion.start_terms[..]) {
        _ if expansion.is_conjugate || expansion.pixel_terms.is_empty() => return None,
        (Start::Critical { steps: 1, .. }, &[factor]) => factor,
        (Start::Critical { steps: 1, .. }, &[factor, ..])
            if log_radius < TOLERANCE.log2() - 8.0 =>
        {
            factor
        }
        (Start::Critical { point, steps: 0 }, _) if log_radius < TOLERANCE.log2() - 8.0 => {
            expansion.pixel_term(point, Scaled::ZERO, 0)[0]
        }
        _ => return None,
    };
    (factor.exponent.abs() < 8).then_some(factor)
}
