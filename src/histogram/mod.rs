//! The progressive histogram behind every measure and every flame: each pixel's share of the mass in view.
//!
//! Work goes in rounds of growing size. A round samples the measure twice, independently. The sum
//! of these halves is the picture, and their difference gives its error. The histogram has the
//! schedule, the error and the checkpoint; a [`Sampler`] takes the samples and keeps their sums.

pub(crate) mod orbit;
pub(crate) mod pass;
mod planned;
mod resolve;
mod resume;
mod schedule;
mod totals;
pub(crate) mod walks;

use std::time::Duration;

use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Block, Content, Film, Integrator, Poll, Progress, Snapshot, Step, Target};
use crate::system::Ball;
use planned::PlannedPasses;
pub(crate) use planned::SampleSource;
pub(crate) use resume::{Position, Saved};
pub(crate) use schedule::{Goal, Schedule};
pub(crate) use totals::{Sums, Totals};

const UNMET: &str = "the tolerance was not reached, since this view needs more work than its size allows; \
    --tolerance or --samples spends more on it";

/// Takes the samples of each round, and keeps their sums.
pub(crate) trait Sampler: Send {
    /// Takes a step of what comes before the first round. It ends in the schedule.
    fn prepare(&mut self, slice: Duration) -> Result<Poll<Schedule>>;

    /// Lays out round `number`, which `schedule` has due.
    fn start_round(
        &mut self,
        number: u64,
        schedule: &mut Schedule,
        progress: &mut Progress,
    ) -> Result<Round>;

    /// Takes a step of the round. It ends in the totals of all rounds so far.
    fn advance(
        &mut self,
        slice: Duration,
        film: &Film,
        progress: &mut Progress,
    ) -> Result<Poll<Totals>>;

    /// The mass that a film value of 1 stands for.
    fn unit(&self) -> f64;

    /// The error that both halves share, so that their difference does not show it.
    fn unmeasured_error(&self) -> f64 {
        0.0
    }

    /// Takes a step of bringing `film` up to date after a round, if [`advance`](Self::advance) has not.
    fn develop(&mut self, _: &Film, _: &mut Progress, _is_last: bool) -> Poll<()> {
        Poll::Done(())
    }

    /// How far the round has come, and the blocks of a checkpoint.
    fn save(&self) -> (Position, Vec<Block>);

    /// In place of [`prepare`](Self::prepare): reads a checkpoint, whose rounds are then laid out anew.
    fn restore(&mut self, snapshot: &Snapshot) -> Result<(Schedule, Saved)>;

    /// Drops the work of the round, which had these totals when it was done.
    fn skip_round(&mut self, totals: &Totals);

    /// Goes on from `position` in the round, with the sums of `snapshot`.
    fn resume(&mut self, position: Position, snapshot: &Snapshot) -> Result<()>;
}

/// What a round has come to once it is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Round {
    /// It has samples to take.
    Due,
    /// None of its samples would fall in view.
    Missed,
    /// Nor would those of any other.
    ProvedEmpty,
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
        Self {
            goal: Goal::asked(&target.effort).unwrap_or(default),
            stratified: false,
            colored: coloring != Coloring::Off,
            fit_colors: coloring.needs_fitting(),
            depth_ramp: if coloring == Coloring::Distance && far > near { ramp } else { [0.0; 2] },
        }
    }
}

pub(crate) struct Histogram {
    sampler: Box<dyn Sampler>,
    /// Known once the sampler is prepared.
    schedule: Option<Schedule>,
    /// The rounds that were started, and whether the last is still at work.
    rounds: u64,
    in_round: bool,
    /// Whether the film is being brought up to date after that round.
    developing: bool,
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
        sampler: Box<dyn Sampler>,
    ) -> Self {
        Self {
            sampler,
            schedule: None,
            rounds: 0,
            in_round: false,
            developing: false,
            history: Vec::new(),
            fits_exposure: target.range.is_none() && film.content == Content::Density,
            fits_colors,
            film,
            progress: Progress::default(),
        }
    }

    fn start_round(&mut self, schedule: &mut Schedule) -> Result<()> {
        let round = self.sampler.start_round(self.rounds, schedule, &mut self.progress)?;
        (self.rounds, self.in_round) = (self.rounds + 1, round == Round::Due);
        match round {
            Round::Due => {}
            Round::Missed => schedule.finish_round(&Totals::default()),
            Round::ProvedEmpty => schedule.stop(),
        }
        if !self.in_round && self.history.is_empty() {
            (self.progress.empty, self.progress.error) = (true, Some(0.0));
        }
        self.progress.unsampled = self.progress.empty && round != Round::ProvedEmpty;
        Ok(())
    }

    fn conclude(&mut self, schedule: &mut Schedule, measured: Totals) {
        let totals = measured.with_error(self.sampler.unmeasured_error());
        self.film.unit = self.sampler.unit();
        if self.fits_exposure && totals.mass > 0.0 {
            self.film.range = totals.range(self.film.unit, self.fits_colors, self.film.size());
        }
        self.progress.empty = totals.mass == 0.0;
        self.progress.unsampled = self.progress.empty;
        self.progress.error = Some(totals.error());
        self.progress.rounds += 1;
        schedule.finish_round(&totals);
        if schedule.gave_up(totals.error()) {
            self.progress.note(UNMET);
        }
        self.history.push(measured);
        self.in_round = false;
    }

    fn step(&mut self, schedule: &mut Schedule, slice: Duration) -> Result<Step> {
        if self.in_round {
            match self.sampler.advance(slice, &self.film, &mut self.progress)? {
                Poll::Pending(Step::Ready) => {}
                Poll::Pending(blocked) => return Ok(blocked),
                Poll::Done(totals) => {
                    self.conclude(schedule, totals);
                    self.developing = true;
                }
            }
        } else if !self.developing && schedule.next().is_some() {
            self.start_round(schedule)?;
        }
        if self.developing {
            match self.sampler.develop(&self.film, &mut self.progress, schedule.next().is_none()) {
                Poll::Pending(step) => return Ok(step),
                Poll::Done(()) => self.developing = false,
            }
        }
        self.progress.done = schedule.next().is_none();
        let fraction = (self.progress.samples as f64 / schedule.expected_total()).min(0.99);
        self.progress.fraction = if self.progress.done { 1.0 } else { fraction };
        Ok(Step::Ready)
    }
}

impl Integrator for Histogram {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let mut schedule = match self.schedule {
            Some(schedule) => schedule,
            None => match self.sampler.prepare(slice)? {
                Poll::Pending(step) => return Ok(step),
                Poll::Done(schedule) => schedule,
            },
        };
        let step = self.step(&mut schedule, slice);
        self.schedule = Some(schedule);
        step
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.schedule.filter(|_| !self.developing).map(|_| self.save())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.resume(snapshot)
    }
}
