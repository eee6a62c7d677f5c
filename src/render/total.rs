//! The progress of a whole render, from that of its units.

use super::job::Job;
use super::layout::Unit;
use super::plan::Stage;
use super::preview::TileShare;
use crate::error::Result;
use crate::film::Progress;

/// The share of a paged picture's time that goes into its samples. The rest develops the tiles.
const SAMPLING: f64 = 0.85;

pub(super) struct Total {
    /// Of the units that are finished.
    progress: Progress,
    /// One unit without an error leaves the picture without one.
    lacks_error: bool,
    /// The shares of each tile, with efforts that sum to 1 over the units of this run; and the paged unit's effort.
    shares: Vec<TileShare>,
    paged_effort: f64,
    is_paged: bool,
    gives_shares: bool,
}

impl Total {
    /// For a run of `job` over these `units`.
    pub fn new(job: &Job, units: &[Unit]) -> Self {
        let (paged, tiles): (Vec<&Unit>, Vec<_>) =
            units.iter().partition(|it| it.number == Unit::PAGED);
        let paged_effort = if tiles.is_empty() { 1.0 } else { SAMPLING * paged.len() as f64 };
        let efforts: f64 = tiles.iter().map(|unit| job.share_of(unit).effort).sum();
        let of_run = |unit: Unit| {
            let share = job.share_of(&unit);
            TileShare { effort: share.effort / efforts.max(1e-300) * (1.0 - paged_effort), ..share }
        };
        Self {
            progress: Progress { empty: true, ..Progress::default() },
            lacks_error: false,
            shares: job.head.layout.tiles().into_iter().map(of_run).collect(),
            paged_effort,
            is_paged: job.head.layout.is_paged,
            gives_shares: job.plan.film.stage.gives_shares(),
        }
    }

    /// The share of the run that is left.
    pub fn effort_left(&self) -> f64 {
        1.0 - self.progress.fraction
    }

    /// The progress of the finished units and of one more `unit`.
    pub fn with(&self, more: &Progress, unit: &Unit) -> Progress {
        let mut sum = self.progress.clone();
        let share = self.shares.get(unit.number as usize);
        sum.fraction += more.fraction * share.map_or(self.paged_effort, |share| share.effort);
        sum.cover_seconds += more.cover_seconds;
        sum.empty &= more.empty;
        sum.unsampled |= more.unsampled;
        sum.log_mass_unit = sum.log_mass_unit.or(more.log_mass_unit);
        if !self.is_paged {
            sum.samples = sum.samples.saturating_add(more.samples);
            sum.kept_samples = sum.kept_samples.saturating_add(more.kept_samples);
        } else if more.samples > sum.samples {
            // All its units have the same samples.
            (sum.samples, sum.kept_samples) = (more.samples, more.kept_samples);
        }
        // Errors of shares add by their mass. Of bounds the worst counts.
        let by_mass = share.filter(|_| self.gives_shares && more.samples > 0 && !self.is_paged);
        if let Some(error) = more.error {
            let before = sum.error.unwrap_or(0.0);
            sum.bound = more.bound;
            sum.error =
                Some(by_mass.map_or(before.max(error), |share| before + error * share.mass));
        }
        more.notes.iter().for_each(|note| sum.note(note));
        sum
    }

    pub fn add(&mut self, finished: &Progress, unit: &Unit) {
        self.progress = self.with(&Progress { fraction: 1.0, ..finished.clone() }, unit);
        self.lacks_error |= finished.error.is_none() && !finished.empty;
    }

    pub fn finish(self, job: &Job) -> Result<Progress> {
        let (mut total, film) = (self.progress, &job.plan.film);
        let is_part = job.head.part.is_some_and(|part| part.count > 1);
        // A Julia set is drawn even where none of its samples fall.
        total.empty &= !is_part && !matches!(film.stage, Stage::FormulaMeasure(.., Some(_)));
        if total.empty {
            total.note(film.emptiness(!total.unsampled, job.request.cache)?);
        }
        let is_known = !(self.lacks_error || is_part || total.empty && total.unsampled);
        total.error = total.error.filter(|_| is_known);
        total.bound = total.error.is_some() && film.stage.bounds_its_error();
        Ok(job.with_notes(Progress { done: true, fraction: 1.0, ..total }))
    }
}
