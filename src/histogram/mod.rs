//! The progressive histogram behind every measure: each pixel's share of the mass in view.
//!
//! Work goes in rounds of growing size. A round samples the measure twice, independently, into two
//! sets of counters. Their sum is the picture, and their difference gives its error. Each round
//! is stratified as a whole and weighted by its precision, so the error falls as fast as that of
//! one large cut, and there is still a picture after every round.

pub(crate) mod orbit;
pub(crate) mod pass;
mod resolve;
mod resume;
mod schedule;
pub(crate) mod walks;

use std::time::Duration;

use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Snapshot, Step, Target};
use crate::system::Ball;
use pass::{Counters, Pass, PassPlan};
use resolve::{Resolving, Totals};
pub(crate) use schedule::Goal;
use schedule::Schedule;

const UNMET: &str = "the tolerance was not reached, since this view's cover errs by itself; \
    --tolerance or --samples spends more on it";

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

    /// The error that both halves share, so that their difference does not show it.
    fn unmeasured_error(&self) -> f64 {
        0.0
    }

    /// Whether a latest plan without mass shows that the view is empty.
    fn proves_emptiness(&self) -> bool {
        false
    }
}

pub(crate) struct Options {
    pub goal: Goal,
    /// Whether a pass is stratified, so that its error falls faster than that of independent samples.
    pub stratified: bool,
    pub colored: bool,
    /// Whether the colour indices that occur are stretched over the palette.
    pub fit_colors: bool,
    /// A sample at depth w has w × the first + the second added to its colour index.
    pub depth_ramp: [f32; 2],
}

impl Options {
    /// For independent samples of a subject within `ball`. The goal is `default` unless the target has one.
    pub fn new(target: &Target, ball: &Ball, coloring: Coloring, default: Goal) -> Self {
        let whole = target.projection.ball_map(ball);
        let (middle, radius) = (whole.translation.z, whole.matrix3.x_axis.length());
        // Near is 1. From inside the subject, the range ends at three times the target's distance.
        let (near, far) = ((middle - radius).max(0.0), middle + radius);
        let far = if near == 0.0 { far.min(3.0) } else { far };
        let ramp = [-1.0 / (far - near), far / (far - near)].map(|x| x as f32);
        let tolerance = target.effort.tolerance.map(Goal::Tolerance);
        Self {
            goal: target.effort.samples.map(Goal::Samples).or(tolerance).unwrap_or(default),
            stratified: false,
            colored: coloring != Coloring::Off,
            fit_colors: coloring.needs_fitting(),
            depth_ramp: if coloring == Coloring::Distance && far > near { ramp } else { [0.0; 2] },
        }
    }
}

pub(crate) struct Histogram {
    target: Target,
    options: Options,
    source: Box<dyn SampleSource>,
    rounds: u64,
    /// The totals after each round so far.
    history: Vec<Totals>,
    counters: Counters,
    schedule: Schedule,
    /// The passes of this round that are still to run, the next one last.
    passes: Vec<Pass>,
    /// Counter units per unit of mass, summed over all passes.
    gain: f64,
    /// The mass of the latest round.
    mass: f64,
    /// The threads that passes are laid out for. A checkpoint brings its own.
    threads: u64,
    /// The passes of this round that have run, and then its totals on their way back.
    submitted: Vec<pass::StepCount>,
    resolving: Option<Resolving>,
    film: Film,
    progress: Progress,
}

impl Histogram {
    pub fn new(target: Target, options: Options, source: Box<dyn SampleSource>) -> Self {
        let threads = target.gpu.sizes().threads;
        Self {
            rounds: 0,
            history: Vec::new(),
            counters: Counters::new(&target, options.colored),
            schedule: Schedule::new(&target, &options, threads),
            passes: Vec::new(),
            gain: 0.0,
            mass: 0.0,
            threads,
            submitted: Vec::new(),
            resolving: None,
            film: Film::new(&target, Content::Density),
            progress: Progress::default(),
            target,
            options,
            source,
        }
    }

    fn plan_round(&mut self, samples: u64) -> Result<()> {
        let mut plan = |half| {
            self.source.plan(2 * self.rounds + half, samples, self.threads, &mut self.progress)
        };
        let plans = [plan(0)?, plan(1)?];
        if self.source.errs_by_itself() {
            self.schedule
                .limit_samples(self.source.thins(), self.target.effort.tolerance.is_some());
        }
        self.rounds += 1;
        let largest = |of: fn(&PassPlan) -> f64| of(&plans[0]).max(of(&plans[1]));
        if largest(|plan| plan.mass) > 0.0 {
            self.mass = largest(|plan| plan.mass);
            // No single addition may pass 31 bits.
            let gain = (self.schedule.units() / self.mass).min(2e9 / largest(|plan| plan.heaviest));
            self.gain += 2.0 * gain;
            let passes = plans.into_iter().enumerate().rev().filter(|(_, plan)| plan.mass > 0.0);
            self.passes = passes
                .map(|(half, plan)| {
                    Pass::new(&self.target, plan, half, gain, self.options.depth_ramp, self.threads)
                })
                .collect();
        }
        Ok(())
    }

    fn start_round(&mut self, samples: u64) -> Result<()> {
        self.plan_round(samples)?;
        if self.passes.is_empty() && !self.source.proves_emptiness() {
            self.schedule.finish_round(&Totals::default());
        } else if self.passes.is_empty() {
            self.schedule.stop();
        }
        if self.gain == 0.0 {
            (self.progress.empty, self.progress.error) = (true, Some(0.0));
        }
        let proved = self.passes.is_empty() && self.source.proves_emptiness();
        self.progress.unsampled = self.progress.empty && !proved;
        Ok(())
    }

    fn unit(&self) -> f64 {
        self.mass / self.target.tile.pixels() as f64
    }

    /// Has the counters turned into the film, and measured.
    fn resolve(&mut self) {
        self.film.unit = self.unit();
        let (scale, passes) =
            (1.0 / (self.gain * self.film.unit), std::mem::take(&mut self.submitted));
        self.resolving =
            Some(Resolving::start(&self.target, &self.counters, &self.film, scale, passes));
    }

    fn conclude(&mut self, measured: Totals) {
        let totals = measured.with_error(self.source.unmeasured_error());
        self.film.unit = self.unit();
        if self.target.range.is_none() && totals.mass > 0.0 {
            self.film.range =
                totals.range(self.film.unit, self.options.fit_colors, self.film.size());
        }
        self.progress.empty = totals.mass == 0.0;
        self.progress.unsampled = self.progress.empty;
        self.progress.error = Some(totals.error());
        self.progress.rounds += 1;
        self.schedule.finish_round(&totals);
        if self.schedule.gave_up(totals.error()) {
            self.progress.note(UNMET);
        }
        self.history.push(measured);
    }
}

impl Integrator for Histogram {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        if let Some(resolving) = self.resolving.take_if(|resolving| resolving.readback.is_ready()) {
            self.conclude(resolving.totals(&self.target.gpu)?);
        } else if let Some(resolving) = &self.resolving {
            return Ok(Step::Blocked(resolving.readback.ticket.clone()));
        } else if let Some(pass) = self.passes.last_mut() {
            self.progress.samples += pass.advance(&self.target, &self.counters, slice);
            self.submitted.extend(self.passes.pop_if(|pass| pass.finished()).map(Pass::into_count));
            if self.passes.is_empty() {
                self.resolve();
            }
        } else if let Some(samples) = self.schedule.next() {
            self.start_round(samples)?;
        }
        self.progress.done = self.schedule.next().is_none();
        let fraction = (self.progress.samples as f64 / self.schedule.expected_total()).min(0.99);
        self.progress.fraction = if self.progress.done { 1.0 } else { fraction };
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Some(self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.resume(snapshot)
    }
}
