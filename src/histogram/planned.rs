//! The sampler whose passes are planned on the host, and fill one set of counters for each half.
//!
//! Each round is stratified as a whole and weighted by its precision, so the error falls as fast as
//! that of one large cut, and there is still a picture after every round.

use std::time::Duration;

use super::pass::{Counters, Pass, PassPlan, StepCount};
use super::resolve::Resolving;
use super::{Goal, Options, Position, Round, Sampler, Saved, Schedule, Totals};
use crate::error::Result;
use crate::film::{Block, Film, Poll, Progress, Snapshot, Step, Target};

/// Lays out the samples of each pass.
pub(crate) trait SampleSource: Send {
    /// Pass number `pass`, of about `samples` samples. Each round has an even pass and then an odd one. It
    /// should have at least `threads` threads.
    fn plan(
        &mut self,
        pass: u64,
        samples: u64,
        threads: u64,
        progress: &mut Progress,
    ) -> Result<PassPlan>;

    /// Whether its plans have an error that more samples may never outweigh.
    fn errs_by_itself(&self) -> bool {
        false
    }

    /// Whether its plans thin a cover, so that the error falls with the count of rounds more than
    /// with their size.
    fn thins(&self) -> bool {
        false
    }

    /// Whether its plans so far are not those that a checkpoint of version 1 was made with.
    fn differs_from_version_1(&self) -> bool {
        false
    }

    /// From now on it plans as the releases with checkpoints before version 3 did.
    fn keep_old_plans(&mut self) {}

    /// The error that both halves share, so that their difference does not show it.
    fn unmeasured_error(&self) -> f64 {
        0.0
    }

    /// Whether a latest plan without mass shows that the view is empty.
    fn proves_emptiness(&self) -> bool {
        false
    }
}

pub(super) struct PlannedPasses {
    target: Target,
    options: Options,
    source: Box<dyn SampleSource>,
    counters: Counters,
    /// The passes of this round that are still to run, the next one last.
    passes: Vec<Pass>,
    /// Counter units per unit of mass, summed over all passes.
    gain: f64,
    /// The mass of the latest round.
    mass: f64,
    /// The threads that passes are laid out for. A checkpoint brings its own.
    threads: u64,
    /// As in [`Position`]. Old rounds have no default limit.
    old_rounds: bool,
    /// The passes of this round that have run, and then its totals on their way back.
    submitted: Vec<StepCount>,
    resolving: Option<Resolving>,
}

impl PlannedPasses {
    pub fn new(target: Target, options: Options, source: Box<dyn SampleSource>) -> Self {
        Self {
            counters: Counters::new(&target, options.colored),
            passes: Vec::new(),
            gain: 0.0,
            mass: 0.0,
            threads: target.gpu.sizes().threads,
            old_rounds: false,
            submitted: Vec::new(),
            resolving: None,
            target,
            options,
            source,
        }
    }

    /// The first round is just large enough to keep the threads busy.
    fn schedule(&self) -> Schedule {
        let pixels = self.target.tile.pixels() / u64::from(self.target.supersample.pow(2));
        let least = (32.0 * self.threads as f64).max(4096.0);
        let schedule =
            Schedule::new(self.options.goal, pixels as f64, least, self.options.stratified);
        let limited = Goal::asked(&self.target.effort).is_none() && !self.old_rounds;
        if limited { schedule.within_default_limit() } else { schedule }
    }

    /// Those of version 1 have no walkers among them.
    fn buffers(&self, version: u32) -> Vec<&wgpu::Buffer> {
        let (counters, pass) = (&self.counters, self.passes.last());
        let walkers = pass.and_then(Pass::walks).filter(|_| version > 1).map(|walks| &walks.states);
        let all = counters.halves.iter().chain([&counters.color_indices]);
        all.chain(pass.map(|pass| &pass.steps_done)).chain(walkers).collect()
    }
}

impl Sampler for PlannedPasses {
    fn prepare(&mut self, _: Duration) -> Result<Poll<Schedule>> {
        Ok(Poll::Done(self.schedule()))
    }

    fn start_round(
        &mut self,
        number: u64,
        schedule: &mut Schedule,
        progress: &mut Progress,
    ) -> Result<Round> {
        let samples = schedule.next().unwrap_or(0);
        let mut plan = |half| self.source.plan(2 * number + half, samples, self.threads, progress);
        let plans = [plan(0)?, plan(1)?];
        if self.source.errs_by_itself() {
            schedule.limit_samples(self.source.thins(), self.target.effort.tolerance.is_some());
        }
        let largest = |of: fn(&PassPlan) -> f64| of(&plans[0]).max(of(&plans[1]));
        if largest(|plan| plan.mass) == 0.0 {
            let proved = self.source.proves_emptiness();
            return Ok(if proved { Round::ProvedEmpty } else { Round::Missed });
        }
        self.mass = largest(|plan| plan.mass);
        // No single addition may pass 31 bits.
        let gain = (schedule.units() / self.mass).min(2e9 / largest(|plan| plan.heaviest));
        self.gain += 2.0 * gain;
        let passes = plans.into_iter().enumerate().rev().filter(|(_, plan)| plan.mass > 0.0);
        self.passes = passes
            .map(|(half, plan)| {
                Pass::new(&self.target, plan, half, gain, self.options.depth_ramp, self.threads)
            })
            .collect();
        Ok(Round::Due)
    }

    fn advance(
        &mut self,
        slice: Duration,
        film: &Film,
        progress: &mut Progress,
    ) -> Result<Poll<Totals>> {
        if let Some(resolving) = self.resolving.take_if(|resolving| resolving.readback.is_ready()) {
            return resolving.totals(&self.target.gpu).map(Poll::Done);
        } else if let Some(resolving) = &self.resolving {
            return Ok(Poll::Pending(Step::Blocked(resolving.readback.ticket.clone())));
        } else if let Some(pass) = self.passes.last_mut() {
            progress.samples += pass.advance(&self.target, &self.counters, slice);
            self.submitted.extend(self.passes.pop_if(|pass| pass.finished()).map(Pass::into_count));
        }
        if self.passes.is_empty() {
            let (unit, passes) = (self.unit(), std::mem::take(&mut self.submitted));
            let film = Film { unit, ..film.clone() };
            let scale = 1.0 / (self.gain * unit);
            self.resolving =
                Some(Resolving::start(&self.target, &self.counters, &film, scale, passes));
        }
        Ok(Poll::Pending(Step::Ready))
    }

    fn unit(&self) -> f64 {
        self.mass / self.target.tile.pixels() as f64
    }

    fn unmeasured_error(&self) -> f64 {
        self.source.unmeasured_error()
    }

    fn save(&self) -> (Position, Vec<Block>) {
        let (done, taken) = self.passes.last().map_or((0, 0), Pass::position);
        let position = Position {
            threads: self.threads,
            passes: self.passes.len(),
            done,
            taken,
            old_rounds: self.old_rounds,
        };
        (position, Block::all(&self.target.gpu, &self.buffers(Snapshot::VERSION)))
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(Schedule, Saved)> {
        let saved = Saved::read(snapshot)?;
        (self.threads, self.old_rounds) = (saved.position.threads, saved.position.old_rounds);
        if self.old_rounds {
            self.source.keep_old_plans();
        }
        Ok((self.schedule(), saved))
    }

    fn skip_round(&mut self, _: &Totals) {
        self.passes.clear();
    }

    fn resume(&mut self, position: Position, snapshot: &Snapshot) -> Result<()> {
        self.passes.truncate(position.passes);
        let outside = |pass: &mut Pass| !pass.resume(position.done, position.taken);
        if snapshot.version == 1 && self.source.differs_from_version_1()
            || self.passes.last_mut().is_some_and(outside)
        {
            return Err(Snapshot::mismatch());
        }
        snapshot.fill(&self.target.gpu, &self.buffers(snapshot.version))
    }
}
