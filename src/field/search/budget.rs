//! How much work a search may spend on its default tolerance.
//!
//! A search goes in rounds: the first takes every block, and each later one those that missed the
//! tolerance. A pixel that takes too many steps lets its tolerance grow, so every round leaves values
//! with a known error. Work is counted in steps, never by the clock, and there is another round only
//! while what is left allows more steps than the last one had.
//!
//! Where pieces crowd, that first round alone could take far too long. So a short round comes before it,
//! and a few of the blocks that are left then show whether the usual rounds can be afforded.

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
/// Pieces crowd where the similarity dimension passes the space's by this much, and shrink slowly
/// under a map whose ratio passes the second.
const CROWDED: (f64, f64) = (1.5, 0.95);
/// Where pieces crowd, neighbouring pixels take different ways through deep trees and wait for one another, so a
/// step takes so many times its price.
const CROWDED_PRICE: u64 = 3;
/// What the steps of the short round are divided by.
const SHORT_ROUND: u32 = 16;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Crowding {
    None,
    /// The pieces overlap in heaps.
    Overlapping,
    /// And some shrink very slowly.
    Slow,
}

impl Crowding {
    pub fn of(graph: &Graph) -> Self {
        let in_space = graph.edges().any(|edge| edge.map.translation.z != 0.0);
        let (power, ratios) = (2.0 + f64::from(in_space) + CROWDED.0, || {
            graph.edges().map(|edge| norm(&edge.map.matrix3))
        });
        if ratios().map(|ratio| ratio.powf(power)).sum::<f64>() <= graph.states.len() as f64 {
            Self::None
        } else if ratios().any(|ratio| ratio > CROWDED.1) {
            Self::Slow
        } else {
            Self::Overlapping
        }
    }
}

/// A field's prices, in software nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    /// Of one step of one pixel, as in its shader.
    pub step: u64,
    /// What a film may cost in all: the first, and the second for each pixel.
    pub film: [u64; 2],
    /// The crowding from which its steps cost far more than that.
    pub dear_from: Crowding,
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
    crowded: bool,
    /// `None` where a tolerance was asked for, which is met whatever it costs.
    left: Option<u64>,
}

impl Budget {
    pub fn new(prices: Prices, pixels: u64, limited: bool) -> Self {
        Self {
            step: prices.step,
            crowded: false,
            left: limited.then_some(prices.film[0] + prices.film[1] * pixels),
        }
    }

    pub fn with_crowding(self, crowded: bool) -> Self {
        Self { crowded: crowded && self.left.is_some(), ..self }
    }

    /// The round before the `first`, if pieces crowd.
    pub fn short_round(&self, first: Round) -> Option<Round> {
        self.crowded.then_some(Round { steps: first.steps / SHORT_ROUND, ..first })
    }

    pub fn left(&self) -> u64 {
        self.left.unwrap_or(u64::MAX)
    }

    /// Counts the steps of a block whose dearest pixel has `cost` so much.
    pub fn spend_on_block(&mut self, cost: u32) {
        self.spend(64 * u64::from(cost) * self.surcharge());
    }

    fn surcharge(&self) -> u64 {
        if self.crowded { CROWDED_PRICE } else { 1 }
    }

    pub fn spend(&mut self, cost: u64) {
        self.left = self.left.map(|left| left.saturating_sub(cost));
    }

    pub fn first_round(&self, pixels: u64) -> Round {
        let round = self.left.map_or(Round::STRICT, |left| {
            let steps = (left / (pixels * self.step)).clamp(LEAST_STEPS, MAX_STEPS);
            Round { steps: steps as u32, relaxed: true, host_steps: 0 }
        });
        Round { host_steps: 0, ..round }
    }

    /// The round after `last` for `blocks` blocks, if it is worth having.
    pub fn next_round(&self, last: Round, blocks: u64) -> Option<Round> {
        let Some(left) = self.left else { return Some(Round::STRICT) };
        let steps = (left / (2 * 64 * blocks * self.step)).min(MAX_STEPS);
        let host_steps = (left / 2 / blocks / HOST_COST).min(HOST_STEPS) as usize;
        (steps * self.surcharge() >= u64::from(last.steps).max(LEAST_STEPS)).then_some(Round {
            steps: steps as u32,
            relaxed: true,
            host_steps,
        })
    }
}
