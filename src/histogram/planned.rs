//! The sampler whose passes are planned on the host, and fill one set of counters for each half.
//!
//! Each round is stratified as a whole and weighted by its precision, so the error falls as fast as
//! that of one large cut, and there is still a picture after every round.

use std::time::Duration;

use super::pass::{Counters, Pass, PassPlan};
use super::resolve::Resolving;
use super::{
    DeviceSums, Goal, Options, PassId, PassRecord, Position, SampleList, Sampler, Schedule, Size,
    Totals, Weighting,
};
use crate::error::Result;
use crate::film::{Film, Poll, Progress, Snapshot, Step, Target};
use crate::spec::Tile;
use crate::storage::{SampleFormat, Shape, Words};

/// Lays out the samples of each pass.
pub(crate) trait SampleSource: Send {
    /// Pass number `pass`, of about `samples` samples. A pair is an even pass and then an odd one. It
    /// should have at least `threads` threads.
    fn plan(
        &mut self,
        pass: u64,
        samples: u64,
        threads: u64,
        progress: &mut Progress,
    ) -> Result<PassPlan>;

    /// Its plans depend on those before, so a round's further pairs are planned by a copy. Any of
    /// them can then be planned without the others.
    fn copy(&self) -> Box<dyn SampleSource>;

    /// From now on its plans list their samples, or do not. Only walkers are asked to.
    fn set_listing(&mut self, _: bool) {}

    /// Whether its plans have an error that more samples may never outweigh.
    fn errs_by_itself(&self) -> bool {
        false
    }

    /// Whether its plans thin a cover, so that the error falls with the count of rounds more than
    /// with their size.
    fn thins(&self) -> bool {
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

/// The choices of a sampler that lays out its passes for so many `threads`. Its plans are `old` as in
/// [`SampleSource::keep_old_plans`].
pub(crate) fn choices(threads: u64, old_plans: bool) -> Vec<f64> {
    vec![threads as f64, old_plans.into()]
}

/// The two passes of a pair, until they are started.
struct Pair {
    number: u64,
    plans: [Option<PassPlan>; 2],
    /// What both have in common.
    record: PassRecord,
}

pub(super) struct PlannedPasses {
    target: Target,
    options: Options,
    source: Box<dyn SampleSource>,
    counters: Counters,
    pair: Option<Pair>,
    pass: Option<Pass>,
    /// Counter units per unit of mass, summed over all passes.
    gain: f64,
    /// The mass of the latest pass.
    mass: f64,
    /// The threads that passes are laid out for. A snapshot brings its own.
    threads: u64,
    /// Old plans have no default limit.
    old_plans: bool,
    /// The device's count of the steps of all passes, and what it should come to.
    steps_done: wgpu::Buffer,
    steps_asked: u64,
    resolving: Option<Resolving>,
    /// Whether the counters have samples that the film lacks.
    is_film_stale: bool,
}

impl PlannedPasses {
    pub fn new(target: Target, options: Options, source: Box<dyn SampleSource>) -> Self {
        Self {
            counters: Counters::new(&target.gpu, Tile::whole([0; 2]), options.colored, None),
            pair: None,
            pass: None,
            gain: 0.0,
            mass: 0.0,
            threads: target.gpu.sizes().threads,
            old_plans: false,
            steps_done: target.gpu.zeros(4),
            steps_asked: 0,
            resolving: None,
            is_film_stale: false,
            target,
            options,
            source,
        }
    }

    /// The first round is just large enough to keep the threads busy.
    fn schedule(&self) -> Schedule {
        let pixels = self.shape().area.pixels();
        let least = (32.0 * self.threads as f64).max(4096.0);
        let schedule =
            Schedule::new(self.options.goal, pixels as f64, least, self.options.stratified);
        let limited = Goal::asked(&self.target.effort).is_none() && !self.old_plans;
        if limited { schedule.within_default_limit() } else { schedule }
    }

    fn scale(&self) -> f64 {
        1.0 / (self.gain * self.unit())
    }

    fn resolve(&mut self, film: Option<&Film>) -> Resolving {
        let film = film.map(|film| (Film { unit: self.unit(), ..film.clone() }, self.scale()));
        self.is_film_stale &= film.is_none();
        let steps = (&self.steps_done, self.steps_asked);
        Resolving::start(&self.target.gpu, &self.counters, film, steps)
    }
}

impl Pair {
    fn plan(
        source: &mut dyn SampleSource,
        pass: &PassId,
        threads: u64,
        progress: &mut Progress,
    ) -> Result<Self> {
        let mut plan = |half| source.plan(2 * pass.pair + half, pass.samples, threads, progress);
        let plans = [plan(0)?, plan(1)?];
        let largest = |of: fn(&PassPlan) -> f64| of(&plans[0]).max(of(&plans[1]));
        let mass = largest(|plan| plan.mass);
        // No single addition may pass 31 bits.
        let gain = (pass.units / mass).min(2e9 / largest(|plan| plan.heaviest));
        let record = PassRecord {
            gain: if mass > 0.0 { gain } else { 0.0 },
            mass,
            unmeasured_error: source.unmeasured_error(),
            ..PassRecord::default()
        };
        Ok(Self { number: pass.pair, plans: plans.map(Some), record })
    }
}

impl Sampler for PlannedPasses {
    fn prepare(&mut self, _: Duration) -> Result<Poll<Schedule>> {
        Ok(Poll::Done(self.schedule()))
    }

    fn choices(&self) -> Vec<f64> {
        choices(self.threads, self.old_plans)
    }

    fn restore(&mut self, choices: &[f64]) -> Result<Schedule> {
        let &[threads @ 1.0..=1e6, old_plans] = choices else { return Err(Snapshot::mismatch()) };
        (self.threads, self.old_plans, self.is_film_stale) =
            (threads as u64, old_plans > 0.0, true);
        if self.old_plans {
            self.source.keep_old_plans();
        }
        Ok(self.schedule())
    }

    fn layout(&self, sizes: &[Size]) -> Vec<f64> {
        let sizes = sizes.iter().flat_map(|size| [size.samples, size.pairs.into()]);
        self.choices().into_iter().chain(sizes).collect()
    }

    fn shape(&self) -> Shape {
        let Target { tile, supersample, .. } = self.target;
        Shape { area: tile.coarser(supersample), supersample, colors: self.options.colored.into() }
    }

    fn sample_format(&self) -> SampleFormat {
        SampleFormat::Indexed
    }

    fn plot_into(&mut self, area: Tile, list: Option<SampleList>) {
        // A pair that was planned before has the shader for the other way.
        if list.is_some() != self.counters.list.is_some() {
            self.source.set_listing(list.is_some());
            self.pair = None;
        }
        let tile = area.finer(self.target.supersample);
        self.counters = Counters::new(&self.target.gpu, tile, self.options.colored, list);
    }

    fn sums(&self) -> DeviceSums<'_> {
        let area = self.counters.tile.coarser(self.target.supersample);
        self.counters.sums(&self.target.gpu, Shape { area, ..self.shape() })
    }

    fn start_round(
        &mut self,
        first: &PassId,
        schedule: &mut Schedule,
        progress: &mut Progress,
    ) -> Result<bool> {
        let pair = self.pair.insert(Pair::plan(&mut *self.source, first, self.threads, progress)?);
        if self.source.errs_by_itself() {
            schedule.limit_samples(self.source.thins(), self.target.effort.tolerance.is_some());
        }
        Ok(pair.record.mass > 0.0 || !self.source.proves_emptiness())
    }

    fn start_pass(&mut self, pass: &PassId, progress: &mut Progress) -> Result<PassRecord> {
        let has_it = |pair: &Pair| pair.number == pass.pair && pair.plans[pass.half].is_some();
        let pair = match self.pair.take().filter(has_it) {
            Some(pair) => pair,
            None => Pair::plan(&mut *self.source.copy(), pass, self.threads, progress)?,
        };
        let pair = self.pair.insert(pair);
        let plan = pair.plans[pass.half].take().filter(|plan| plan.mass > 0.0);
        let target = Target { tile: self.counters.tile, ..self.target.clone() };
        self.pass = plan.map(|plan| {
            Pass::new(&target, plan, pass, pair.record.gain, self.options.depth_ramp, self.threads)
        });
        Ok(PassRecord { samples: self.pass.as_ref().map_or(0, Pass::samples), ..pair.record })
    }

    fn resume(&mut self, position: Position, walkers: Option<&Words>) -> Result<()> {
        let pass = self.pass.as_mut().ok_or_else(Snapshot::mismatch)?;
        pass.resume(&self.target.gpu, position, walkers)
    }

    fn advance(
        &mut self,
        slice: Duration,
        _: &Film,
        _: &mut Progress,
    ) -> Result<Poll<Option<f64>>> {
        if let Some(pass) = self.pass.as_mut().filter(|pass| !pass.is_finished()) {
            pass.advance(&self.target.gpu, &self.counters, &self.steps_done, slice);
        }
        let finished = self.pass.take_if(|pass| pass.is_finished());
        self.steps_asked += finished.map_or(0, |pass| pass.steps_taken());
        Ok(if self.pass.is_some() { Poll::Pending(Step::Ready) } else { Poll::Done(None) })
    }

    fn position(&self) -> (Position, u64) {
        self.pass.as_ref().map(|pass| (pass.position(), pass.samples_done())).unwrap_or_default()
    }

    fn walkers(&self) -> Option<&wgpu::Buffer> {
        self.pass.as_ref()?.walkers()
    }

    fn account(&mut self, passes: &[PassRecord]) -> Weighting {
        self.gain = passes.iter().map(|pass| pass.gain).sum();
        self.mass = passes.iter().rfind(|pass| pass.gain > 0.0).map_or(0.0, |pass| pass.mass);
        Weighting { scale: self.scale(), half_factors: [1.0, -1.0], sample: 1.0 }
    }

    fn measure(&mut self, film: Option<&Film>) -> Result<Poll<Option<Totals>>> {
        let resolving = self.resolving.take().unwrap_or_else(|| self.resolve(film));
        if resolving.readback.is_ready() {
            return resolving.totals(&self.target.gpu).map(Poll::Done);
        }
        Ok(Poll::Pending(Step::Blocked(self.resolving.insert(resolving).readback.ticket.clone())))
    }

    fn unit(&self) -> f64 {
        if self.gain > 0.0 { self.mass / self.target.tile.pixels() as f64 } else { 1.0 }
    }

    fn develop(&mut self, film: &Film, is_last: bool) -> Poll<()> {
        if self.is_film_stale && self.gain > 0.0 && (is_last || self.target.live) {
            self.resolve(Some(film));
        }
        Poll::Done(())
    }
}
