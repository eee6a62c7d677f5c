//! How a flame is sampled in one frame, and how much. The pilot chooses; a snapshot keeps the choice.

use super::chains::{MOST_LEVELS, Paths};
use super::codegen::LIFETIME;
use super::pool::{USUAL_TRUNKS, trunks_within};
use crate::error::Result;
use crate::film::Snapshot;
use crate::histogram::{Goal, Schedule};
use crate::spec::Effort;

/// A view is close if the frame has less than this share of the flame.
const CLOSE: f64 = 0.05;
/// In a close view, at least this share of the samples that `quality` gives is to fall in the frame,
/// and in a small picture all of them, up to this count.
const IN_VIEW: (f64, f64) = (1.0 / 32.0, 2e6);
/// A close view may take so many times the steps that `quality` gives, or in a small picture so
/// many times up to this count.
const CLOSE_WORK: (f64, f64, f64) = (8.0, 1000.0, 4e8);

/// A pair of passes has a pool of its own, with at most about so many trunks. Every share of the
/// pair fills that pool, so it must stay a small part of a share's work.
const PAIR_TRUNKS: f64 = 1024.0;
/// The most steps in a pass of chains. A share takes whole passes of those.
const CHAINS_PASS: f64 = 2e8;

/// What the scene asks for.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub effort: Effort,
    /// `quality` times the picture's pixels.
    pub plain_steps: f64,
    pub pixels: f64,
    /// Whether the plain chaos game was asked for by name.
    pub chaos: bool,
}

impl Demand {
    /// About the steps that it comes to, for sizing the pilot.
    pub fn rough_steps(&self) -> f64 {
        match Goal::asked(&self.effort) {
            Some(Goal::Samples(steps)) => steps as f64,
            Some(_) => (64.0 * self.pixels).max(1e7),
            None => self.plain_steps,
        }
    }

    /// The most steps that a close view may take.
    pub fn most_steps(&self) -> f64 {
        let (steps, (times, small_times, small)) = (self.plain_steps, CLOSE_WORK);
        match Goal::asked(&self.effort) {
            Some(Goal::Samples(steps)) => steps as f64,
            Some(_) => small.max(times * steps),
            None => (times * steps).max((small_times * steps).min(small)),
        }
    }

    /// The trunks of each half in the first pool.
    pub fn first_trunks(&self) -> u32 {
        trunks_within(self.rough_steps() / 32.0).min(USUAL_TRUNKS)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    /// Many walkers that each take a few steps from the pool.
    ShortWalks,
    /// Few walkers that each live a whole life, for a flame that remembers its start for long or for little work.
    WholeLives,
    Chains(Paths),
}

#[derive(Clone, Copy)]
pub(super) struct Strategy {
    pub method: Method,
    /// The steps that trunks should take for each other step.
    pub trunk_share: f64,
    /// The frame's share of the flame.
    pub mass: f64,
    /// The steps before the first round, and those of them that are in the bins.
    pub spent: f64,
    pub inherited: f64,
    /// The trunks of each half in the first pool.
    pub first_trunks: u32,
}

impl Strategy {
    /// What suits any flame that is all in view.
    pub const SAFE: Self = Self {
        method: Method::WholeLives,
        trunk_share: 0.0,
        mass: 1.0,
        spent: 0.0,
        inherited: 0.0,
        first_trunks: 1,
    };

    pub fn is_close(&self) -> bool {
        self.mass < CLOSE
    }

    /// The steps of the plain game whose picture `quality` asks for, and the most work to spend on that.
    pub fn quality(&self, demand: &Demand) -> (f64, f64) {
        let steps = demand.plain_steps;
        if demand.chaos || self.mass == 0.0 {
            return (steps, steps);
        }
        let in_view = (IN_VIEW.0 * steps).max(steps.min(IN_VIEW.1));
        (steps.max(in_view / self.mass * (1.0 - self.mass / CLOSE)), demand.most_steps())
    }

    pub fn schedule(&self, demand: &Demand) -> Schedule {
        let (plain_steps, most) = self.quality(demand);
        // The pilot must not leave a very small count with nothing.
        let least_left = if self.inherited > 0.0 { 1.0 / 64.0 } else { 0.5 };
        let left =
            |steps: f64| Goal::Samples((steps - self.spent).max(steps * least_left).ceil() as u64);
        let goal = match (Goal::asked(&demand.effort), self.method) {
            (Some(Goal::Samples(steps)), _) => left(steps as f64),
            (Some(goal), _) => goal,
            (None, Method::Chains(_)) => Goal::Quality { plain_steps, most },
            _ if self.inherited > 0.0 => left(plain_steps),
            // Pools plot nothing, so their steps come on top.
            _ => Goal::Samples((plain_steps.min(most) * (1.001 + self.trunk_share)).ceil() as u64),
        };
        // A first round that is too small would measure its own noise badly.
        let least = match (goal, self.method) {
            (Goal::Quality { most, .. }, _) => most / 32.0,
            (_, Method::Chains(paths)) => 4096.0 * paths.approach_steps() as f64,
            _ => 1e5,
        };
        // A power of two, so that adapters whose pilots differ a little still agree on the passes.
        let share = self.trunk_share.log2().ceil().exp2();
        let largest = match self.method {
            Method::ShortWalks => PAIR_TRUNKS * f64::from(LIFETIME) * (1.0 + 1.0 / share),
            Method::WholeLives => f64::INFINITY,
            Method::Chains(_) => CHAINS_PASS,
        };
        Schedule::new(goal, demand.pixels, least, false).with_passes_of(largest).after(self.spent)
    }

    pub fn numbers(&self) -> Vec<f64> {
        let counts = match self.method {
            Method::ShortWalks => [0, 0, 0],
            Method::WholeLives => [1, 0, 0],
            Method::Chains(paths) => [2, paths.length, paths.levels],
        };
        let numbers = [self.trunk_share, self.mass, self.spent, self.inherited];
        counts.into_iter().map(f64::from).chain(numbers).chain([self.first_trunks.into()]).collect()
    }

    /// From its [`numbers`](Self::numbers). A count of 0 trunks stands for those that `demand` gives.
    pub fn read(numbers: &[f64], demand: &Demand) -> Result<Self> {
        let &[
            method,
            length,
            levels,
            trunk_share @ 0.0..=1.0,
            mass @ 0.0..=2.0,
            spent @ 0.0..=1e18,
            inherited @ 0.0..=1e18,
            trunks @ 0.0..=1024.0,
        ] = numbers
        else {
            return Err(Snapshot::mismatch());
        };
        let method = match [method, length, levels].map(|number| number as u32) {
            [0, ..] => Method::ShortWalks,
            [1, ..] => Method::WholeLives,
            [2, length @ 1..=4096, levels @ 1..=MOST_LEVELS] => {
                Method::Chains(Paths::new(length, levels))
            }
            _ => return Err(Snapshot::mismatch()),
        };
        let first_trunks =
            (trunks as u32).checked_ilog2().map_or(demand.first_trunks(), |it| 1 << it);
        Ok(Self { method, trunk_share, mass, spent, inherited, first_trunks })
    }
}
