//! Running one unit of work, from where it was left.

use std::time::Duration;

use web_time::Instant;

use super::job::{Job, Start};
use super::layout::Unit;
use super::stored::{Record, Work};
use super::total::Total;
use super::{Observer, TileRenderer, legacy};
use crate::error::{Error, ErrorKind, Result};
use crate::film::{Finished, Layers, Paging, Progress, Target, Terms};
use crate::gpu::Gpu;

/// How often the observer is told of the progress.
const REPORT_INTERVAL: Duration = Duration::from_millis(200);
const OUT_OF_TIME: &str = "the time ran out before the field was finished, so parts of it are coarse or missing, and it has no bound";

/// A unit, and how it is to be run.
pub(super) struct Run<'a> {
    pub unit: Unit,
    /// A record to go on from in place of the unit's own. Its work then needs no checkpoint.
    pub paged: Option<&'a Start>,
    /// Whether a record of the finished work is wanted.
    pub keeps: bool,
    pub total: &'a Total,
}

/// A unit that has been run.
pub(super) struct Done {
    pub renderer: TileRenderer,
    /// It is not `done` if the time ran out first, or if this is only a share.
    pub progress: Progress,
}

impl Done {
    /// The run must have been one that `keeps`, if it `takes_samples`.
    pub async fn record(&mut self) -> Result<Record> {
        let renderer = &mut self.renderer;
        let work = match renderer.snapshot()? {
            Some(snapshot) => Work::Samples(snapshot),
            None => Work::Films(renderer.save_films().await?),
        };
        Ok(Record { progress: self.progress.clone(), work })
    }
}

impl Job<'_> {
    fn target(&self, gpu: &Gpu, run: &Run, is_final: bool, observer: &Observer) -> Target {
        let (unit, stage) = (&run.unit, &self.plan.film.stage);
        let mut target = self.plan.film.target(gpu, unit.tile.grown(self.head.layout.margin));
        let effort = if stage.samples_everywhere() { 1.0 } else { self.share_of(unit).effort };
        if let Some(preview) = &self.head.preview {
            let samples = &mut target.effort.samples;
            *samples = samples.map(|samples| (samples as f64 * effort).ceil() as u64);
            target.range = Some(preview.range);
        }
        // Each tile gets its share of the time that is left.
        let deadline = self.deadline.filter(|_| !is_final).map(|end| {
            let (now, share) = (Instant::now(), effort / run.total.effort_left().max(effort));
            now + end.saturating_duration_since(now).mul_f64(share.clamp(0.0, 1.0))
        });
        let paging = (unit.number == Unit::PAGED).then(|| Paging {
            folder: observer
                .checkpoint
                .as_ref()
                .and_then(|it| Some(it.folder().parent()?.join("."))),
            // Emptying the device's bins means waiting for it, which a page cannot.
            spares_device: self.is_short_of_memory || crate::task::IN_BROWSER,
        });
        let terms = Terms { share: unit.share, deadline, is_final, keeps: run.keeps, paging };
        Target { live: false, terms, ..target }
    }

    fn start(
        &self,
        gpu: &Gpu,
        run: &Run,
        start: Option<&Start>,
        observer: &Observer,
    ) -> Result<TileRenderer> {
        let target = self.target(gpu, run, start.is_some_and(|start| start.is_final), observer);
        let fresh = || TileRenderer::start(self.plan.clone(), target.clone(), self.request.cache);
        let Some(Start { record, origin, .. }) = start else {
            let folder = observer.checkpoint.as_ref().and_then(|it| it.resumed_folder());
            return folder
                .map_or_else(fresh, |folder| legacy::resume(self, folder, &run.unit, fresh));
        };
        let named = |error: Error| match error.kind() {
            ErrorKind::Input if !error.to_string().contains(origin) => error.within(origin),
            _ => error,
        };
        match &record.work {
            Work::Samples(snapshot) => {
                let mut renderer = fresh()?;
                renderer.restore(snapshot).map(|()| renderer)
            }
            Work::Films(films) if !self.plan.film.stage.takes_samples() => {
                let layer =
                    |film| Ok(Box::new(Finished::new(&target, film, &record.progress)?) as _);
                let layers =
                    gpu.with_error_scopes(|| films.iter().map(layer).collect::<Result<_>>());
                layers.map(|layers| TileRenderer::of_layers(gpu, self.plan.clone(), Layers(layers)))
            }
            _ => Err(crate::film::Snapshot::mismatch()),
        }
        .map_err(named)
    }

    /// Runs a unit on `gpu` until it is finished, or the time is up.
    pub async fn run(&self, gpu: &Gpu, run: &Run<'_>, observer: &mut Observer<'_>) -> Result<Done> {
        let own_start = run.paged.is_none().then(|| self.start_of(&run.unit, observer)).flatten();
        let start = run.paged.or(own_start.as_ref());
        let mut renderer = self.start(gpu, run, start, observer)?;
        let deadline = self.deadline.filter(|_| !self.plan.film.stage.takes_samples());
        loop {
            let left = deadline.map(|end| end.saturating_duration_since(Instant::now()));
            let budget = left.unwrap_or(Duration::MAX).clamp(REPORT_INTERVAL / 20, REPORT_INTERVAL);
            let mut progress = renderer.advance(budget, true).await?.clone();
            if let Some(Start { record, .. }) =
                start.filter(|_| progress.samples == progress.kept_samples)
            {
                inherit(&mut progress, &record.progress);
            }
            // Finished samples are still on the device only if the run keeps them.
            let has_samples = !progress.done || run.keeps && run.unit.share.is_none();
            let stops = observer.report(&self.with_notes(run.total.with(&progress, &run.unit)));
            if let Some(checkpoint) =
                observer.checkpoint.as_mut().filter(|_| has_samples && run.paged.is_none())
                && (stops || !progress.done && checkpoint.is_due(renderer.snapshot_bytes()))
            {
                let began = Instant::now();
                if let Some(snapshot) = renderer.snapshot()? {
                    let record =
                        Record { progress: progress.clone(), work: Work::Samples(snapshot) };
                    checkpoint.keep(run.unit.number, &record, began);
                }
            }
            if stops {
                return Err(Error::stopped());
            } else if !progress.done && left == Some(Duration::ZERO) {
                (progress.error, progress.empty) = (None, false);
                progress.note(OUT_OF_TIME);
            } else if !progress.done {
                continue;
            }
            progress.done &= run.unit.share.is_none();
            return Ok(Done { renderer, progress });
        }
    }
}

/// Work to which no sample was added keeps what was said of it `before`.
fn inherit(progress: &mut Progress, before: &Progress) {
    before.notes.iter().for_each(|note| progress.note(note));
    progress.log_mass_unit = progress.log_mass_unit.or(before.log_mass_unit);
    if before.done {
        (progress.empty, progress.unsampled) = (before.empty, before.unsampled);
    }
    progress.error = progress.error.or(before.error);
}
