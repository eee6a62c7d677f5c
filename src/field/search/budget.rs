//! How much work a search may spend on its default tolerance.
//!
//! A search goes in rounds: the first takes every block, and each later one those that missed the
//! tolerance. A pixel that takes too many steps lets its tolerance grow, so every round leaves values
//! with a known error. Work is counted in steps, never by the clock, and there is another round only
//! while what is left allows more steps than the last one had.

use crate::system::Graph;
use crate::system::linear::norm;

/// The most steps of a pixel at its tolerance: far below the 65,535 passes after which some drivers
/// silently end a loop. Relaxing takes as many again.
const MAX_STEPS: u64 = 12_000;
const LEAST_STEPS: u64 = 600;
/// The most pieces that the host looks at to settle one pixel.
const HOST_STEPS: u64 = 4_000_000;
/// What the host's look at one piece costs, in software nanoseconds.
pub(super) const HOST_COST: u64 = 150;
/// Where the similarity dimension passes the space's by this much, pieces overlap in heaps or shrink
/// slowly. Neighbouring pixels then take different ways through deep trees and wait for one another,
/// so work takes about so many times its price.
const CROWDED: (f64, u64) = (1.5, 7);

/// A field's prices, in software nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    /// Of one step of one pixel, as in its shader.
    pub step: u64,
    /// What a film may cost in all: the first, and the second for each pixel.
    pub film: [u64; 2],
}

/// How the blocks of one round are searched.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    /// After so many steps a pixel's tolerance grows if the round is `relaxed`, and otherwise it fails.
    pub steps: u32,
    pub relaxed: bool,
    /// The most pieces that the host looks at to settle one pixel.
    pub host_steps: usize,
}

impl Round {
    const STRICT: Self =
        Self { steps: MAX_STEPS as u32, relaxed: false, host_steps: HOST_STEPS as usize };

    /// A round that gives up sooner, for blocks whose loops the driver has cut short.
    pub fn shorter(self) -> Option<Self> {
        (self.relaxed && self.steps >= 16).then_some(Self {
            steps: self.steps / 4,
            host_steps: 0,
            ..self
        })
    }
}

pub(super) struct Budget {
    step: u64,
    least_steps: u64,
    /// `None` where a tolerance was asked for, which is met whatever it costs.
    left: Option<u64>,
}

impl Budget {
    pub fn new(prices: Prices, pixels: u64, limited: bool) -> Self {
        Self {
            step: prices.step,
            least_steps: LEAST_STEPS,
            left: limited.then_some(prices.film[0] + prices.film[1] * pixels),
        }
    }

    /// With fewer steps, if those of `graph` are dear.
    pub fn suited_to(self, graph: &Graph) -> Self {
        let in_space = graph.edges().any(|edge| edge.map.translation.z != 0.0);
        let power = 2.0 + f64::from(in_space) + CROWDED.0;
        let sum: f64 = graph.edges().map(|edge| norm(&edge.map.matrix3).powf(power)).sum();
        let factor = if sum > graph.states.len() as f64 { CROWDED.1 } else { 1 };
        Self {
            least_steps: self.least_steps / factor,
            left: self.left.map(|left| left / factor),
            ..self
        }
    }

    pub fn spend(&mut self, cost: u64) {
        self.left = self.left.map(|left| left.saturating_sub(cost));
    }

    pub fn first_round(&self, pixels: u64) -> Round {
        let round = self.left.map_or(Round::STRICT, |left| {
            let steps = (left / (pixels * self.step)).clamp(self.least_steps, MAX_STEPS);
            Round { steps: steps as u32, relaxed: true, host_steps: 0 }
        });
        Round { host_steps: 0, ..round }
    }

    /// The round after `last` for `blocks` blocks, if it is worth having.
    pub fn next_round(&self, last: Round, blocks: u64) -> Option<Round> {
        let Some(left) = self.left else { return Some(Round::STRICT) };
        let steps = (left / (2 * 64 * blocks * self.step)).min(MAX_STEPS);
        let host_steps = (left / 2 / blocks / HOST_COST).min(HOST_STEPS) as usize;
        (steps >= u64::from(last.steps).max(1)).then_some(Round {
            steps: steps as u32,
            relaxed: true,
            host_steps,
        })
    }
}
