//! A picture that stays on the device while someone looks at it: it can take more samples, start
//! from a film file, and end in one.

use super::job::Job;
use super::layout::Layout;
use super::stored::{Head, Writer};
use super::total::Total;
use super::unit::{Done, Run};
use super::{Cache, Observer, Plan, Request, TileRenderer};
use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::{Purpose, Terms};
use crate::gpu::Gpu;

/// What the film of a request is good for.
pub(crate) enum FromFilm {
    Finished(Box<TileRenderer>),
    /// It serves, but only in [bands](super::bands).
    InTiles,
    /// With the note that says why.
    Unusable(Vec<String>),
}

impl FromFilm {
    pub async fn of(request: Request<'_>, mut observer: Observer<'_>) -> Result<Self> {
        let job = Job::new(request, (Purpose::Picture, false), &mut observer).await?;
        if !job.uses_film() {
            return Ok(Self::Unusable(job.notes));
        } else if job.head.layout.is_split() {
            return Ok(Self::InTiles);
        }
        let units = job.head.layout.tiles();
        let run =
            Run { unit: units[0], paged: None, keeps: true, total: &Total::new(&job, &units) };
        Ok(Self::Finished(job.run(request.gpu, &run, &mut observer).await?.renderer.into()))
    }
}

impl TileRenderer {
    /// As [`whole`](Self::whole), but the samples stay when it is done.
    pub fn live(gpu: &Gpu, plan: Plan, cache: &Cache) -> Result<Self> {
        Self::whole_with(gpu, plan, cache, Terms { keeps: true, ..Terms::default() })
    }

    /// Makes it keep only one slice on the device's queue.
    pub fn take_turns(&mut self) {
        self.driver.takes_turns = true;
    }

    pub fn takes_samples(&self) -> bool {
        self.plan.film.stage.takes_samples()
    }

    /// Makes a finished picture go on to about so many `samples` in all. Returns whether it can.
    pub fn extend(&mut self, samples: u64) -> bool {
        let goes_on = self.layers.0[0].extend(samples);
        self.report();
        goes_on
    }

    /// Writes the finished work as the film of `scene`, which is TOML. The renderer goes back to the caller.
    pub async fn write_film(self, scene: &str, mut output: Output) -> (Self, Result<()>) {
        let size = self.plan.film.projection.size;
        let head = Head {
            purpose: Purpose::Picture,
            layout: Layout { size, tile: size, margin: 0, is_paged: false },
            preview: None,
            part: None,
            is_timed: true,
            adapter: self.gpu.name(),
            notes: Vec::new(),
        };
        let mut done = Done { progress: self.progress.clone(), renderer: self };
        let written = async {
            if !done.progress.done {
                return Err(Error::input("the picture is not finished yet"));
            }
            let record = done.record().await?;
            let mut writer = Writer::new(&mut output)?;
            writer.text(scene);
            writer.head(&head);
            writer.record(0, &record)?;
            writer.finish()
        };
        let written = written.await.and_then(|()| output.commit());
        (done.renderer, written)
    }
}
