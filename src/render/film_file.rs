//! Rendering into a film file: all units, or those of one part.

use web_time::Instant;

use super::job::{Job, Start};
use super::stored::{Record, Writer};
use super::total::Total;
use super::unit::Run;
use super::{Observer, Request};
use crate::error::Result;
use crate::file::Output;
use crate::film::{Progress, Purpose, Share};

/// Writes the film of `request` for this `purpose`, with its `scene` as TOML.
pub(crate) async fn write(
    request: Request<'_>,
    (purpose, scene): (Purpose, &str),
    output: &mut Output,
    mut observer: Observer<'_>,
) -> Result<Progress> {
    let mut job = Job::new(request, (purpose, true), &mut observer).await?;
    loop {
        match job.write(scene, output, &mut observer).await {
            // All parts must have the same tiles.
            Err(error) if error.is_out_of_memory() && job.head.part.is_some() => {
                return Err(job.beyond_memory(error));
            }
            Err(error) if error.is_out_of_memory() => job.shrink(error, &mut observer)?,
            result => return result,
        }
        output.restart()?;
    }
}

impl Job<'_> {
    /// The record of a finished unit. One that is final already is not run.
    pub async fn record_of(&self, run: Run<'_>, observer: &mut Observer<'_>) -> Result<Record> {
        if let Some(Start { mut record, is_final: true, .. }) = self.start_of(&run.unit, observer) {
            record.progress.kept_samples = record.progress.samples;
            return Ok(record);
        }
        self.request
            .gpu
            .recovering(async |gpu| self.run(gpu, &run, observer).await?.record().await)
            .await
    }

    async fn write(
        &mut self,
        scene: &str,
        output: &mut Output,
        observer: &mut Observer<'_>,
    ) -> Result<Progress> {
        self.complete_head(observer).await?;
        let (part, takes_samples) =
            (self.head.part.unwrap_or(Share::WHOLE), self.plan.film.stage.takes_samples());
        let units = self.head.layout.units_of(part, takes_samples);
        let (mut total, mut writer) = (Total::new(self, &units), Writer::new(output)?);
        writer.text(scene);
        writer.head(&self.head);
        for &unit in &units {
            let record = self
                .record_of(Run { unit, paged: None, keeps: true, total: &total }, observer)
                .await?;
            writer.record(unit.number, &record)?;
            let is_new = !self.start_of(&unit, observer).is_some_and(|start| start.is_final);
            if let Some(checkpoint) =
                observer.checkpoint.as_mut().filter(|_| units.len() > 1 && is_new)
                && record.progress.done
            {
                checkpoint.keep(unit.number, &record, Instant::now());
            }
            total.add(&record.progress, &unit);
        }
        writer.finish()?;
        let tiles = self.head.layout.tile_count();
        if !takes_samples && tiles < part.count.into() {
            self.notes.push(format!(
                "this field is shared by tiles, and its {tiles} leave some of the {} parts without work; a smaller --tile makes more",
                part.count
            ));
        }
        total.finish(self)
    }
}
