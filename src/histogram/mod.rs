//! The progressive histogram behind every measure and every flame: each pixel's share of the mass in view.
//!
//! Work goes in rounds of growing size. A round samples the measure twice, independently. The sum
//! of these halves is the picture, and their difference gives its error. The histogram has the
//! schedule, the error and the snapshot; a [`Sampler`] takes the samples and keeps their sums.
//!
//! When the work is shared, every share takes the small first rounds, which tell it the size of the
//! last. Only that round is divided. The merged shares then go on as one run would.

mod deadline;
mod list;
pub(crate) mod orbit;
mod paging;
pub(crate) mod pass;
mod planned;
mod resolve;
mod round;
mod sampler;
mod saved;
mod schedule;
pub(crate) mod totals;
mod transfer;
pub(crate) mod walks;

use std::time::Duration;

use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Poll, Progress, Snapshot, Step, Target, Terms};
use crate::storage::Shape;
use crate::system::Ball;
use deadline::Deadline;
pub(crate) use list::SampleList;
use paging::Paged;
use planned::PlannedPasses;
pub(crate) use planned::{SampleSource, choices as planned_choices};
pub(crate) use round::Cursor;
use round::Round;
pub(crate) use sampler::{PassId, PassRecord, Position, Sampler, Weighting};
pub(crate) use saved::Saved;
pub(crate) use schedule::{Goal, Schedule, Size};
pub(crate) use totals::{Sums, Totals};
pub(crate) use transfer::{BinWords, DeviceSums, Encoding};

const UNMET: &str = "the tolerance was not reached, since this view needs more work than its size allows; \
    --tolerance or --samples spends more on it";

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
        Self {
            goal: Goal::asked(&target.effort).unwrap_or(default),
            stratified: false,
            colored: coloring != Coloring::Off,
            fit_colors: coloring.needs_fitting(),
            depth_ramp: if coloring == Coloring::Distance && far > near { ramp } else { [0.0; 2] },
        }
    }
}

enum Phase {
    /// The next round is due, if there is one.
    BetweenRounds,
    Sampling(Box<Round>),
    /// The film is being brought up to date.
    Developing,
}

pub(crate) struct Histogram {
    sampler: Box<dyn Sampler>,
    terms: Terms,
    deadline: Option<Deadline>,
    /// For a picture whose sums are on the host.
    paged: Option<Paged>,
    /// Known once the sampler is prepared.
    schedule: Option<Schedule>,
    phase: Phase,
    /// Of each round that was started, and of each of their passes.
    sizes: Vec<Size>,
    passes: Vec<PassRecord>,
    /// The totals after each round that had samples.
    history: Vec<Totals>,
    /// Whether the film's exposure follows the samples, and whether its range of colours does.
    fits_exposure: bool,
    fits_colors: bool,
    film: Film,
    progress: Progress,
}

impl Histogram {
    /// The measure from the passes that `source` plans.
    pub fn new(target: Target, options: Options, source: Box<dyn SampleSource>) -> Self {
        let (film, fit_colors) = (Film::new(&target, Content::Density), options.fit_colors);
        let sampler = PlannedPasses::new(target.clone(), options, source);
        Self::with_sampler(&target, film, fit_colors, Box::new(sampler))
    }

    pub fn with_sampler(
        target: &Target,
        film: Film,
        fits_colors: bool,
        mut sampler: Box<dyn Sampler>,
    ) -> Self {
        let shape = sampler.shape();
        let paged = target.terms.paging.as_ref().map(|paging| Paged::new(target, shape, paging));
        if paged.is_none() {
            sampler.plot_into(shape.area, None);
        }
        let is_open_ended = Goal::asked(&target.effort).is_none();
        Self {
            sampler,
            terms: target.terms.clone(),
            deadline: target.terms.deadline.map(|end| Deadline::new(end, is_open_ended)),
            paged,
            schedule: None,
            phase: Phase::BetweenRounds,
            sizes: Vec::new(),
            passes: Vec::new(),
            history: Vec::new(),
            fits_exposure: target.range.is_none() && film.content == Content::Density,
            fits_colors,
            film,
            progress: Progress::default(),
        }
    }

    /// `schedule` with its first round due.
    fn begin(&self, mut schedule: Schedule) -> Schedule {
        if self.deadline.as_ref().is_some_and(|deadline| deadline.is_open_ended) {
            schedule.make_endless();
        }
        schedule.start();
        schedule
    }

    /// Ends the round whose passes start at number `first_pass`. It has no totals if it missed the view.
    fn conclude(&mut self, schedule: &mut Schedule, measured: Option<Totals>, first_pass: usize) {
        let errors = self.passes[first_pass..].iter().map(|pass| pass.unmeasured_error);
        let totals = measured.unwrap_or_default().with_error(errors.fold(0.0, f64::max));
        schedule.finish_round(&totals);
        if let Some(measured) = measured {
            self.sampler.take_in(&measured);
            self.film.unit = self.sampler.unit();
            if self.fits_exposure && totals.mass > 0.0 {
                self.film.range = totals.range(self.film.unit, self.fits_colors, self.film.size());
            }
            self.progress.rounds += 1;
            self.history.push(measured);
        }
        if measured.is_some() || self.history.is_empty() {
            self.progress.error = Some(totals.error());
            self.progress.empty = totals.mass == 0.0;
            self.progress.unsampled = self.progress.empty;
        }
    }

    fn samples_of(&self, schedule: &Schedule, passes: &[PassRecord]) -> u64 {
        schedule.before() + passes.iter().map(|pass| pass.samples).sum::<u64>()
    }

    fn step(&mut self, schedule: &mut Schedule, slice: Duration) -> Result<Step> {
        match std::mem::replace(&mut self.phase, Phase::Developing) {
            Phase::BetweenRounds => self.start_round(schedule)?,
            Phase::Sampling(mut round) => {
                if let Poll::Pending(step) = self.advance_round(&mut round, schedule, slice)? {
                    self.phase = Phase::Sampling(round);
                    return Ok(step);
                }
                self.deadline.iter_mut().for_each(|deadline| deadline.fit(schedule));
            }
            Phase::Developing => {}
        }
        if !matches!(self.phase, Phase::Developing) {
            return Ok(Step::Ready);
        }
        let is_last = schedule.next().is_none();
        if !self.terms.are_for_samples_alone()
            && let Poll::Pending(step) = self.sampler.develop(&self.film, is_last)
        {
            return Ok(step);
        }
        if is_last {
            self.finish(schedule);
        } else {
            self.phase = Phase::BetweenRounds;
        }
        Ok(Step::Ready)
    }

    fn finish(&mut self, schedule: &Schedule) {
        (self.phase, self.progress.done) = (Phase::BetweenRounds, true);
        if self.terms.share.is_some() {
            // No round was large enough to divide, so the first share has all samples.
            return self.leave_first_rounds_to_first_share();
        }
        let is_unmet = self.progress.error.is_some_and(|error| schedule.misses_tolerance(error));
        if is_unmet && !self.terms.is_final && self.deadline.is_none() {
            self.progress.note(UNMET);
        }
        self.sampler.add_notes(&mut self.progress);
    }

    fn fraction(&self, schedule: &Schedule) -> f64 {
        let shares = self.terms.share.map_or(1.0, |share| share.count.into());
        let of_samples = self.progress.samples as f64 / schedule.expected_total(shares);
        of_samples.max(self.deadline.as_ref().map_or(0.0, Deadline::fraction)).min(0.99)
    }
}

impl Integrator for Histogram {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let mut schedule = match self.schedule {
            Some(schedule) => schedule,
            None => match self.sampler.prepare(slice)? {
                Poll::Pending(step) => return Ok(step),
                Poll::Done(schedule) => {
                    let mut schedule = self.begin(schedule);
                    self.deadline.iter_mut().for_each(|deadline| deadline.fit(&mut schedule));
                    schedule
                }
            },
        };
        let step = self.step(&mut schedule, slice);
        self.progress.fraction = if self.progress.done { 1.0 } else { self.fraction(&schedule) };
        self.schedule = Some(schedule);
        step
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }

    fn shape(&self) -> Option<Shape> {
        Some(self.sampler.shape())
    }

    fn snapshot_bytes(&self) -> u64 {
        8 * self.sampler.shape().bins().pixels()
    }

    fn snapshot(&mut self) -> Result<Option<Snapshot>> {
        self.save()
    }

    #[cfg(feature = "window")]
    fn extend(&mut self, samples: u64) -> bool {
        let can = self.progress.done && self.terms.keeps && !self.progress.empty;
        let Some(schedule) = self.schedule.as_mut().filter(|_| can) else { return false };
        schedule.extend_to(samples as f64);
        self.progress.done = false;
        // The round gives again those that still hold.
        self.progress.notes.clear();
        true
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.load(snapshot)
    }
}
