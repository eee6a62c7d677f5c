//! The pilot: a small run before the first round, which chooses the [`Strategy`].
//!
//! Its pool shows how slowly the flame mixes, and its walkers how much of it is in the frame. If that
//! is little, a small population of chains tries to reach the frame. None of its samples are kept.

use std::collections::VecDeque;
use std::time::Duration;

use super::bins::{Bins, samples_in};
use super::chains::{Level, MOST_LEVELS, Paths, Population};
use super::codegen::LIFETIME;
use super::job::{Job, Results, Runner};
use super::pool::{Pool, USUAL_TRUNKS};
use super::strategy::{Demand, Method, Strategy};
use super::walkers::{Plotting, Walkers};
use crate::error::Result;
use crate::film::{Poll, Step};
use crate::spec::Tile;
use crate::system::mix;

/// Chains are tried where the frame has less than this share of the flame.
const RARE: f64 = 1.0 / 400.0;
/// With fewer steps than this in all, their pilot would use up too many.
const LEAST_FOR_CHAINS: f64 = 2e6;
/// The chains that try, and those that try again if they all end up at something outside the frame.
const CHAINS: [u64; 2] = [512, 8192];
/// About one move in so many gives an independent sample.
const MOVES_A_SAMPLE: f64 = 30.0;
/// The least steps of their paths.
const SHORTEST_PATH: u32 = 12;
/// The least and the most steps of its walkers, and the bins that they are counted in.
const WALKER_STEPS: (f64, f64) = (32_768.0, 131_072.0);
const BINS: [u32; 2] = [16, 16];
/// From this share of the steps in trunks, walkers had better live whole lives themselves.
const SLOW: f64 = 0.125;

pub(super) struct Pilot {
    demand: Demand,
    pub pool: Pool,
    bins: Bins,
    trunk_share: f64,
    /// The steps of its walkers.
    walker_steps: f64,
    jobs: VecDeque<Job>,
    /// The buffers to read after those jobs, and then their words on the way back.
    wanted: Vec<(wgpu::Buffer, u64)>,
    results: Option<Results>,
    stage: Stage,
    spent: f64,
}

/// What the pilot waits for.
enum Stage {
    /// The pool, and the samples in the frame.
    Walkers,
    /// How long a path must be, from this coupled pool.
    Coupling(Pool),
    /// Whether so many chains reach the frame.
    Chains(Paths, u64),
}

/// The pool that all rounds start from, unless they need a larger one, and the job that fills it.
pub(super) fn first_pool(walkers: &Walkers, demand: &Demand, trunks: u32) -> (Pool, Job) {
    Pool::new(walkers, trunks, mix(!demand.effort.seed, 0))
}

impl Pilot {
    pub fn new(walkers: &Walkers, demand: Demand) -> Self {
        let (pool, fill) = first_pool(walkers, &demand, demand.first_trunks());
        let mut pilot = Self {
            demand,
            wanted: vec![(pool.buffer.clone(), pool.bytes())],
            pool,
            bins: Bins::new(&walkers.gpu, Tile::whole(BINS), 1),
            trunk_share: 0.0,
            walker_steps: 0.0,
            jobs: [fill].into(),
            results: None,
            stage: Stage::Walkers,
            spent: 0.0,
        };
        let least = if demand.effort.samples.is_some() { 0.0 } else { WALKER_STEPS.0 };
        let steps = (demand.rough_steps() / 32.0).clamp(least, WALKER_STEPS.1);
        let job = walkers.short_walks(pilot.plotting(walkers, 1), steps as u64, demand.chaos);
        pilot.walker_steps = job.total_steps() as f64;
        pilot.jobs.push_back(job);
        let buffers = pilot.bins.buffers[..2].iter().cloned();
        pilot.wanted.extend(buffers.map(|buffer| (buffer, 8 * pilot.bins.area.pixels())));
        pilot
    }

    fn plotting(&self, walkers: &Walkers, number: u64) -> Plotting<'_> {
        Plotting {
            canvas: walkers.frame.coarse_canvas(BINS),
            bins: &self.bins,
            pool: &self.pool,
            half: 0,
            seed: mix(!self.demand.effort.seed, number),
        }
    }

    /// Takes a step towards the final `strategy`, which it improves as its results come.
    pub fn advance(
        &mut self,
        (walkers, runner): (&Walkers, &mut Runner),
        strategy: &mut Strategy,
        slice: Duration,
    ) -> Result<Poll<()>> {
        if let Some(results) = self.results.take_if(|results| results.readback.is_ready()) {
            let words = results.take(&walkers.gpu)?;
            match &self.stage {
                Stage::Walkers => self.after_walkers(walkers, &words, strategy),
                Stage::Coupling(pool) => self.after_coupling(walkers, &pool.clone(), &words),
                &Stage::Chains(paths, count) => {
                    self.after_chains(walkers, (paths, count), &words, strategy)
                }
            }
            strategy.spent = self.spent;
            if self.jobs.is_empty() {
                return Ok(Poll::Done(()));
            }
        } else if let Some(results) = &self.results {
            return Ok(Poll::Pending(Step::Blocked(results.readback.ticket.clone())));
        } else if let Some(job) = self.jobs.pop_front_if(|job| runner.advance(job, slice)) {
            self.spent += job.total_steps() as f64;
            if self.jobs.is_empty() {
                let parts: Vec<_> = self.wanted.iter().map(|(buffer, n)| (buffer, *n)).collect();
                self.results = Some(runner.read(walkers.gpu.commands(), &parts));
            }
        }
        Ok(Poll::Pending(Step::Ready))
    }

    fn after_walkers(&mut self, walkers: &Walkers, words: &[u32], strategy: &mut Strategy) {
        let (states, bins) = words.split_at(self.pool.bytes() as usize / 4);
        let share = self.pool.trunk_share(&self.pool.states(states), &walkers.chain);
        self.trunk_share = share;
        // A few trunks might all miss a part that only some starts lead to, and none reach the
        // ages of a flame with a longer lifetime. They would show only a few times of a motion blur.
        let is_enough = self.demand.first_trunks() == USUAL_TRUNKS
            && walkers.steps.lifetime == LIFETIME
            && walkers.flame.moments.is_empty();
        if share < SLOW && is_enough {
            (strategy.method, strategy.trunk_share) = (Method::ShortWalks, share);
        }
        let (sums, overflows) = bins.split_at(bins.len() / 2);
        strategy.mass = samples_in(sums, overflows) / self.walker_steps;
        if !self.demand.chaos
            && strategy.mass < RARE
            && self.demand.most_steps() >= LEAST_FOR_CHAINS
        {
            let seed = mix(!self.demand.effort.seed, 2);
            let (pool, job) = Pool::coupled(walkers, seed);
            (self.jobs, self.wanted) = ([job].into(), vec![(pool.buffer.clone(), pool.bytes())]);
            self.stage = Stage::Coupling(pool);
        }
    }

    fn after_coupling(&mut self, walkers: &Walkers, coupled: &Pool, words: &[u32]) {
        let span = walkers.frame.span();
        let time = coupled.coupling_time(&coupled.states(words), span as f32 / 4.0);
        // A level about halves the view.
        let levels = ((4.0 / span).log2() as u32).clamp(1, MOST_LEVELS);
        // A path need not forget its start, since that is a true sample. Shorter ones allow more chains.
        let paths = Paths::new(
            (SHORTEST_PATH + time / 3).min(walkers.steps.longest_run / 2).max(1),
            levels,
        );
        self.try_chains(walkers, paths, CHAINS[0]);
    }

    fn try_chains(&mut self, walkers: &Walkers, paths: Paths, count: u64) {
        let mut population = Population::new(walkers, self.plotting(walkers, count), paths, count);
        let jobs = population.approach(MOST_LEVELS);
        self.wanted = vec![(population.level, size_of::<Level>() as u64)];
        (self.jobs, self.stage) = (jobs.into(), Stage::Chains(paths, count));
    }

    fn after_chains(
        &mut self,
        walkers: &Walkers,
        (tried, count): (Paths, u64),
        words: &[u32],
        strategy: &mut Strategy,
    ) {
        let level: &Level = bytemuck::from_bytes(bytemuck::cast_slice(words));
        let (paths, mass) = (Paths { levels: level.number, ..tried }, f64::from(level.mass));
        // The levels after the frame was reached took no steps.
        let longest = Paths { levels: MOST_LEVELS, ..tried }.approach_steps();
        self.spent -= (count * (longest - paths.approach_steps())) as f64;
        let budget = self.demand.most_steps();
        let steps_a_sample = MOVES_A_SAMPLE * f64::from(paths.length);
        if mass == 0.0 && count < CHAINS[1] && ((CHAINS[1] * longest) as f64) < budget / 4.0 {
            self.try_chains(walkers, tried, CHAINS[1]);
        } else if mass > 0.0 && mass * steps_a_sample < 1.0 && self.spent < budget {
            (strategy.method, strategy.mass) = (Method::Chains(paths), mass);
            strategy.trunk_share = self.trunk_share.min(SLOW);
        } else if mass > 0.0 {
            strategy.mass = mass;
        }
    }
}
