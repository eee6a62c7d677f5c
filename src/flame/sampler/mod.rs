//! A flame's rounds: the jobs of each pass, and what their samples come to.
//!
//! Both halves plot into the same bins, in turn, from pools and random words of their own.

mod resume;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use crate::error::Result;
use crate::film::{Block, Film, Poll, Progress, Snapshot, Step};
use crate::flame::bins::Bins;
use crate::flame::chains::{Level, Population};
use crate::flame::develop::{Developer, Samples};
use crate::flame::job::{Job, Results, Runner};
use crate::flame::measure::{Halves, Tally};
use crate::flame::pilot::Pilot;
use crate::flame::pool::{Pool, trunks_within};
use crate::flame::region::{Region, RegionCache, RegionKey};
use crate::flame::strategy::{Demand, Method, Strategy};
use crate::flame::walkers::{Plotting, Walkers};
use crate::gpu::Ticket;
use crate::histogram::{Position, Round, Sampler, Saved, Schedule, Totals};
use crate::spec::Tile;
use crate::system::mix;

/// The error from which a picture is called noisy.
const NOISY: f64 = 0.2;
/// The error from which the two halves of chains have been seen to agree better than they should.
const DOUBTFUL: f64 = 0.1;
/// The samples for each pixel at which someone who watches first sees a picture.
const FIRST_LOOK: f64 = 2.0;
/// The bytes of sums from which it is worth a wait to free the bins before the blur.
const LARGE_SUMS: u64 = 24 << 20;

const SHORT_WALKS: &str = "the checkpoint's samples came from short walks, which are wrong for a flame that settles slowly; if it looks wrong, render it again";
const CHAINS: &str = "this close view comes from Markov chains, which can all miss the same faint pieces, so the error may be up to three times the stated one";

/// One piece of a round.
enum Task {
    /// A job that others start from.
    Prepare(Job),
    Plot(Job),
    /// The end of this half's pass.
    Measure(usize),
}

impl Task {
    fn steps(&self) -> u64 {
        match self {
            Self::Prepare(job) | Self::Plot(job) => job.total_steps(),
            Self::Measure(_) => 0,
        }
    }
}

pub(super) struct FlameSampler {
    walkers: Walkers,
    developer: Developer,
    demand: Demand,
    runner: Runner,
    /// `None` once the strategy is chosen.
    pilot: Option<Pilot>,
    strategy: Strategy,
    first_pool: Pool,
    bins: Bins,
    halves: Halves,
    /// Where the bins go for other tiles once they are finished.
    shared: Option<(RegionCache, RegionKey)>,

    /// What is left of the round, and then its totals on their way back.
    tasks: VecDeque<Task>,
    results: Option<Results>,
    /// For each of its passes of chains: the last [`Level`], and the points that it draws.
    levels: Vec<(wgpu::Buffer, f64)>,
    /// After a checkpoint: the job that fills the first pool again, and where plotting goes on.
    refill: Option<Job>,
    resumed_at: Option<(u64, u32)>,
    /// Whether the bins have samples from an old checkpoint whose walks were cut short.
    has_short_walks: bool,

    /// The steps of the finished tasks, and the points that each half has drawn in them.
    steps: u64,
    draws: [f64; 2],
    /// Those of the [`Tally`], as of the last round.
    share: f64,
    worth: f64,
    /// The mean mass of a measured pixel.
    pixel_mass: f64,
    /// If someone watches, the draws at which the film is next developed.
    next_look: Option<f64>,
    /// The finished densities, and the submission after which the bins have made room for their blur.
    unblurred: Option<([wgpu::Texture; 2], Option<Ticket>)>,
}

impl FlameSampler {
    /// Samples the pixels of `region`, if there is one to share, and else only those of the film.
    pub fn new(
        walkers: Walkers,
        developer: Developer,
        demand: Demand,
        shared: Option<(RegionCache, RegionKey)>,
        live: bool,
    ) -> Self {
        let (gpu, frame) = (&walkers.gpu, &walkers.frame);
        let area = shared.as_ref().map_or(developer.area(), |(_, key)| key.3);
        let (bins, pilot) = (Bins::new(gpu, area, frame.supersample), Pilot::new(&walkers, demand));
        Self {
            runner: Runner::new(gpu, gpu.sizes().threads),
            first_pool: pilot.pool.clone(),
            pilot: Some(pilot),
            strategy: Strategy::SAFE,
            halves: Halves::new(&bins, frame),
            bins,
            shared,
            tasks: VecDeque::new(),
            results: None,
            levels: Vec::new(),
            refill: None,
            resumed_at: None,
            has_short_walks: false,
            steps: 0,
            draws: [0.0; 2],
            share: 1.0,
            worth: 1.0,
            pixel_mass: 0.0,
            unblurred: None,
            next_look: (live && developer.estimation.is_some())
                .then_some(FIRST_LOOK * demand.pixels),
            walkers,
            developer,
            demand,
        }
    }

    /// Starts on the rounds of the strategy.
    fn begin(&mut self) -> Schedule {
        (self.pilot, self.steps) = (None, self.strategy.spent as u64);
        self.draws = [self.strategy.inherited, 0.0];
        if let Method::Chains(_) = self.strategy.method {
            (self.share, self.worth) = (self.strategy.mass, 0.2);
        }
        self.strategy.schedule(&self.demand)
    }

    /// The tally with `more` draws of a job that is not finished.
    fn tally(&self, more: f64) -> Tally {
        let by_chains = matches!(self.strategy.method, Method::Chains(_));
        let mass = if by_chains { self.share } else { self.strategy.mass };
        Tally {
            draws: [self.draws[0] + more, self.draws[1]],
            share: self.share,
            mass,
            worth: self.worth,
        }
    }

    fn samples(&self, more: f64) -> Samples {
        Samples { bins: self.bins.clone(), tally: self.tally(more) }
    }

    fn add_pass(&mut self, pool: &Pool, half: usize, seed: u64, steps: u64) {
        let (canvas, bins) = (self.walkers.frame.canvas(self.bins.area), &self.bins.buffers);
        let plotting = Plotting { canvas, bins, pool, half, seed };
        let job = match self.strategy.method {
            Method::ShortWalks => self.walkers.short_walks(plotting, steps, self.demand.chaos),
            Method::WholeLives => self.walkers.whole_lives(plotting, steps),
            Method::Chains(paths) => {
                let (count, turns) = paths.split(steps);
                let mut population = Population::new(&self.walkers, plotting, paths, count);
                let approach = population.approach(paths.levels + 1);
                self.tasks.extend(approach.into_iter().map(Task::Prepare));
                let job = population.plot(turns);
                self.levels.push((population.level, job.total_turns() as f64));
                job
            }
        };
        self.tasks.extend([Task::Plot(job), Task::Measure(half)]);
    }

    /// Counts the first task as done.
    fn finish_task(&mut self) {
        let Some(task) = self.tasks.pop_front() else { return };
        self.steps += task.steps();
        if let Task::Plot(job) = task {
            self.draws[job.half] += job.total_turns() as f64;
        }
    }

    fn measure(&mut self, half: usize, film: &Film) {
        let curve =
            self.developer.estimation.is_none().then(|| film.range.curve_so_far(self.unit()));
        let levels: Vec<_> =
            self.levels.iter().map(|(level, _)| (level, size_of::<Level>() as u64)).collect();
        let (bins, tally) = ((&self.bins, &self.walkers.frame), self.tally(0.0));
        self.results = self.halves.measure(bins, (half, tally), curve, &self.runner, &levels);
    }

    fn totals(&mut self, results: Results) -> Result<Totals> {
        let words = self.levels.len() * size_of::<Level>() / 4;
        let (levels, mut totals, worth) = self.halves.totals(&self.walkers.gpu, results, words)?;
        // Each population of chains has an estimate of the frame's share, which counts by its draws.
        let (levels, all): (&[Level], f64) =
            (bytemuck::cast_slice(&levels), self.draws.iter().sum());
        let change = |(level, (_, draws)): (&Level, &(_, f64))| {
            (f64::from(level.mass) - self.share) * draws / all
        };
        let share = self.share + levels.iter().zip(&self.levels).map(change).sum::<f64>();
        totals.sampled_share = if totals.mass > 0.0 { share } else { self.share };
        totals.plain_steps = worth * all / totals.sampled_share;
        self.take_in(&totals);
        Ok(totals)
    }

    fn take_in(&mut self, totals: &Totals) {
        self.levels.clear();
        self.share = totals.sampled_share;
        // Walkers are blurred as flam3's are, however their points are correlated.
        if let Method::Chains(_) = self.strategy.method {
            self.worth = (totals.plain_steps / self.tally(0.0).steps()).max(1e-3);
        }
        self.pixel_mass = totals.mass * self.unit() / self.halves.window.pixels() as f64;
    }

    /// Gives up the bins, which other tiles may go on to use.
    fn finish(&mut self, progress: &mut Progress) -> Samples {
        let samples = self.samples(0.0);
        self.add_notes(progress);
        self.bins = Bins::new(&self.walkers.gpu, Tile::whole([0; 2]), 1);
        self.halves = Halves::new(&self.bins, &self.walkers.frame);
        if let Some((regions, key)) = self.shared.take() {
            let progress =
                Progress { done: true, fraction: 1.0, mass: self.pixel_mass, ..progress.clone() };
            regions.insert(key, Arc::new(Region { samples: samples.clone(), progress }));
        }
        progress.mass = self.pixel_mass * self.developer.tile.pixels() as f64;
        samples
    }

    fn add_notes(&self, progress: &mut Progress) {
        if self.has_short_walks {
            progress.note(SHORT_WALKS);
        }
        if matches!(self.strategy.method, Method::Chains(_)) && progress.error > Some(DOUBTFUL) {
            progress.note(CHAINS);
        }
        if progress.error.is_some_and(|error| error > NOISY)
            && self.demand.effort.tolerance.is_none()
        {
            // The work on a close view of a small picture has a limit that the quality does not raise.
            let by_count = self.demand.effort.samples.is_some() || self.strategy.is_close();
            let key = if by_count { "--samples" } else { "`flame.quality`" };
            progress.note(format!("the picture is noisy; raise {key} for a cleaner one"));
        }
    }
}

impl Sampler for FlameSampler {
    fn prepare(&mut self, slice: Duration) -> Result<Poll<Schedule>> {
        let Some(pilot) = &mut self.pilot else { return Ok(Poll::Done(self.begin())) };
        let step = pilot.advance((&self.walkers, &mut self.runner), &mut self.strategy, slice)?;
        Ok(step.map(|()| self.begin()))
    }

    fn start_round(
        &mut self,
        number: u64,
        schedule: &mut Schedule,
        _: &mut Progress,
    ) -> Result<Round> {
        let (mut steps, mut pool) = (schedule.next().unwrap_or(0), self.first_pool.clone());
        let (share, seed) = (self.strategy.trunk_share, mix(self.demand.effort.seed, number));
        let trunks = trunks_within(1.01 * steps as f64 * share / (1.0 + share));
        let own = match self.strategy.method {
            Method::WholeLives => Some(Pool::newborn(&self.walkers, steps, mix(seed, 2))),
            _ if trunks > self.demand.first_trunks() => {
                Some(Pool::new(&self.walkers, trunks, mix(seed, 2)))
            }
            _ => None,
        };
        if let Some((own, fill)) = own {
            pool = own;
            steps = steps.saturating_sub(fill.total_steps() / 2).max(1);
            self.tasks.push_back(Task::Prepare(fill));
        }
        (0..2).for_each(|half| self.add_pass(&pool, half, mix(seed, half as u64), steps));
        Ok(Round::Due)
    }

    fn advance(
        &mut self,
        slice: Duration,
        film: &Film,
        progress: &mut Progress,
    ) -> Result<Poll<Totals>> {
        if let Some(results) = self.results.take_if(|results| results.readback.is_ready()) {
            return self.totals(results).map(Poll::Done);
        } else if let Some(results) = &self.results {
            return Ok(Poll::Pending(Step::Blocked(results.readback.ticket.clone())));
        } else if self.refill.is_some() {
            self.refill.take_if(|job| self.runner.advance(job, slice));
            return Ok(Poll::Pending(Step::Ready));
        }
        // The steps and the draws of a job that is not finished.
        let (mut steps, mut draws) = (0, 0.0);
        let plots = matches!(self.tasks.front(), Some(Task::Plot(_)));
        match self.tasks.front_mut() {
            Some(Task::Prepare(job) | Task::Plot(job)) => {
                if let Some(position) = self.resumed_at.take_if(|_| plots) {
                    self.runner.resume(position);
                }
                if self.runner.advance(job, slice) {
                    self.finish_task();
                } else {
                    let turns = self.runner.turns_done(job);
                    steps = turns * u64::from(job.turn_steps);
                    draws = if plots { turns as f64 } else { 0.0 };
                }
            }
            Some(&mut Task::Measure(half)) => {
                self.measure(half, film);
                self.finish_task();
            }
            None => self.measure(1, film),
        }
        // Work that is done again after a checkpoint counts once.
        progress.samples = progress.samples.max(self.steps + steps);
        let drawn = self.draws[0] + self.draws[1] + draws;
        if draws > 0.0 && self.next_look.is_some_and(|due| drawn >= due) {
            self.developer.develop(self.samples(draws), film);
            (self.next_look, progress.rounds) = (Some(3.0 * drawn), progress.rounds + 1);
        }
        Ok(Poll::Pending(Step::Ready))
    }

    fn unit(&self) -> f64 {
        self.developer.unit(&self.tally(0.0))
    }

    fn develop(&mut self, film: &Film, progress: &mut Progress, is_last: bool) -> Poll<()> {
        let gpu = self.walkers.gpu.clone();
        if !is_last {
            if self.next_look.is_some() || self.developer.estimation.is_none() {
                self.next_look = self.next_look.map(|_| 3.0 * (self.draws[0] + self.draws[1]));
                self.developer.develop(self.samples(0.0), film);
            }
        } else if self.unblurred.is_none() {
            let is_large = self.bins.buffers[0].size() > LARGE_SUMS;
            let samples = self.finish(progress);
            let densities = self.developer.read(samples, film);
            self.unblurred =
                densities.map(|densities| (densities, gpu.newest().filter(|_| is_large)));
        }
        if let Some((_, Some(ticket))) = &self.unblurred
            && !ticket.is_done()
        {
            return Poll::Pending(Step::Blocked(ticket.clone()));
        }
        if let Some((densities, _)) = self.unblurred.take() {
            self.developer.blur(&gpu, &densities, film);
        }
        Poll::Done(())
    }

    fn save(&self) -> (Position, Vec<Block>) {
        self.position_and_blocks()
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(Schedule, Saved)> {
        self.load(snapshot)
    }

    fn skip_round(&mut self, totals: &Totals) {
        while !self.tasks.is_empty() {
            self.finish_task();
        }
        self.take_in(totals);
    }

    fn resume(&mut self, position: Position, _: &Snapshot) -> Result<()> {
        self.skip_to(position)
    }
}
