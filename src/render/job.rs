//! One still of any size: its plan, its units, and the earlier work that it goes on from.

use web_time::Instant;

use super::layout::{Layout, Unit};
use super::plan::Shading;
use super::preview::{Preview, TileShare};
use super::reuse::{self, Demand, Refusal};
use super::stored::{FilmFile, Head, Record, Work};
use super::{Observer, Plan, Request, legacy};
use crate::error::{Error, Result};
use crate::film::{Progress, Purpose};
use crate::gpu::Gpu;
use crate::spec::Spec;

/// A film that a render goes on from.
#[derive(Clone)]
pub(crate) struct Earlier {
    pub film: FilmFile,
    /// That of the film's own scene.
    pub spec: Spec,
    /// The notes on that scene's keys. The run that made the film has given those that were due.
    pub key_notes: Vec<String>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// The scene came from it.
    Input,
    /// The scene came from it, and the output replaces it.
    Replaced,
    /// The output replaces it, and the scene came from elsewhere.
    Output,
}

/// What a unit goes on from.
pub(super) struct Start {
    pub record: Record,
    /// Whether it has all that is asked for.
    pub is_final: bool,
    /// Where it is from, for errors.
    pub origin: String,
}

pub(super) struct Job<'a> {
    pub request: Request<'a>,
    pub plan: Plan,
    pub head: Head,
    /// The film whose records serve, and whether they need no more samples.
    film: Option<(&'a FilmFile, bool)>,
    pub deadline: Option<Instant>,
    /// Whether the device has run out of memory.
    pub is_short_of_memory: bool,
    /// On this run; those on the samples are in the head.
    pub notes: Vec<String>,
    first_device: Gpu,
}

impl<'a> Job<'a> {
    /// It `stores` its units in a film file, or does not.
    pub async fn new(
        request: Request<'a>,
        (purpose, stores): (Purpose, bool),
        observer: &mut Observer<'_>,
    ) -> Result<Self> {
        let Request { gpu, spec, cache, .. } = request;
        let deadline = request.time.and_then(|time| Instant::now().checked_add(time));
        cache.prepare(gpu, spec, &mut async || observer.tell(0.0).is_ok()).await?;
        let plan = Plan::new(spec, purpose, cache)?;
        let too_large = || beyond_memory(gpu, &plan, spec.size, Error::out_of_memory());
        let head = Head {
            purpose,
            layout: Layout::new(gpu, &plan, spec.tile).ok_or_else(too_large)?,
            preview: None,
            part: request.part,
            is_timed: deadline.is_some(),
            adapter: gpu.name(),
            notes: Vec::new(),
        };
        let mut job = Self {
            request,
            plan,
            head,
            film: None,
            deadline,
            is_short_of_memory: false,
            notes: Vec::new(),
            first_device: gpu.current(),
        };
        if let Some(earlier) = request.earlier {
            job.take_film(earlier, stores).await?;
        }
        // Values from the film of a picture are not the work that a checkpoint of this scene would stand for.
        observer.checkpoint.take_if(|_| job.head.purpose != purpose);
        job.take_checkpoint(observer).await?;
        if observer.turns.is_some() && gpu.sizes().frames > 1 && !job.head.layout.is_split() {
            job.plan.film.prepare(gpu, cache)?;
        }
        Ok(job)
    }

    async fn reuse(
        &self,
        earlier: (&Spec, &Head),
        is_final: bool,
    ) -> Result<Result<Plan, Refusal>> {
        if earlier.0.size != self.request.spec.size {
            return Ok(Err("it has another size"));
        }
        self.request.cache.prepare(self.request.gpu, earlier.0, &mut async || true).await?;
        reuse::plan_for(&self.request, &self.plan, earlier, is_final)
    }

    /// Whether the work of the request's film serves.
    #[cfg(feature = "window")]
    pub fn uses_film(&self) -> bool {
        self.film.is_some()
    }

    fn take_head(&mut self, Head { purpose, layout, preview, notes, .. }: &Head) {
        let (preview, notes) = (preview.clone(), notes.clone());
        self.head =
            Head { purpose: *purpose, layout: *layout, preview, notes, ..self.head.clone() };
    }

    async fn take_film(
        &mut self,
        Earlier { film, spec, role, .. }: &'a Earlier,
        stores: bool,
    ) -> Result<()> {
        let [before, now] = [spec, self.request.spec].map(Demand::of);
        let is_final = before == now && self.deadline.is_none();
        // The same command must give the same film, whatever was there before.
        let asks_for_more = self.deadline.is_some() || before.is_below(&now);
        let plan = if self.head.part.is_some() {
            Err("a part takes all its samples anew")
        } else if *role == Role::Output && !asks_for_more {
            return Ok(());
        } else if stores && film.head.purpose != self.head.purpose {
            Err("it has another `output.raw`")
        } else {
            self.reuse((spec, &film.head), is_final && !stores).await?
        };
        match (plan, role) {
            (Ok(plan), _) => {
                (self.plan, self.film) = (plan, Some((film, is_final)));
                self.take_head(&film.head);
                self.notes
                    .extend((*role == Role::Output).then(|| format!("went on from {}", film.name)));
            }
            (Err(cause), Role::Replaced) => {
                let cause = format!("its work would be lost, since {cause}; write to another file");
                return Err(Error::input(cause).within(&film.name));
            }
            (Err(cause), Role::Input) => {
                self.notes.push(format!("the work in {} was done anew, since {cause}", film.name));
            }
            (Err(_), Role::Output) => {}
        }
        Ok(())
    }

    async fn take_checkpoint(&mut self, observer: &mut Observer<'_>) -> Result<()> {
        let Some((checkpoint, found)) = observer.checkpoint.as_mut().and_then(|it| {
            let found = it.found.take()?;
            Some((it, found))
        }) else {
            return Ok(());
        };
        let spec = found.spec.as_ref().unwrap_or(self.request.spec);
        let [before, now] = [spec, self.request.spec].map(Demand::of);
        let head = match found.head {
            _ if !found.is_same_scene && found.spec.is_none() => Err("it is of another scene"),
            _ if found.version <= legacy::LAST_VERSION && !found.is_same_scene => {
                Err("an older frond made it for another scene")
            }
            _ if found.version <= legacy::LAST_VERSION => {
                legacy::head(self, checkpoint.folder(), found.version)
            }
            head => head.ok_or("it is damaged"),
        };
        let refusal = match &head {
            Err(cause) => Some(*cause),
            Ok(head) if head.part != self.head.part || head.part.is_some() && before != now => {
                Some("it is of another part")
            }
            Ok(head) if head.is_timed != self.head.is_timed => {
                Some("only one of the two runs has a time limit")
            }
            Ok(_) if now.is_below(&before) => Some("it asks for more samples than this run"),
            Ok(head) if head.purpose != self.head.purpose => Some("it has another `output.raw`"),
            Ok(head) if self.film.is_some() && head.layout != self.head.layout => {
                Some("it has other tiles")
            }
            Ok(_) if !found.is_same_scene && !self.plan.film.stage.takes_samples() => {
                Some("it is of another scene")
            }
            Ok(head) => self.reuse((spec, head), false).await?.err(),
        };
        match (refusal, head) {
            (None, Ok(head)) => {
                let film_preview = self.head.preview.take();
                self.take_head(&head);
                self.head.preview = film_preview.or(head.preview);
                checkpoint.resume();
            }
            (cause, _) => {
                let (folder, cause) = (checkpoint.folder().display(), cause.unwrap_or_default());
                self.notes.push(format!("the checkpoint {folder} was replaced, since {cause}"));
            }
        }
        Ok(())
    }

    /// Makes the preview, if the picture needs one and has none. The checkpoint then has all of the head.
    pub async fn complete_head(&mut self, observer: &mut Observer<'_>) -> Result<()> {
        let (Request { gpu, cache, .. }, layout) = (self.request, &self.head.layout);
        if layout.is_split() && self.head.preview.is_none() {
            let plan = &self.plan;
            self.head.preview = Some(match plan.shading {
                Shading::Colormap => {
                    gpu.recovering(async |gpu| Preview::render(gpu, plan, layout, cache).await)
                        .await?
                }
                _ => Preview::even(layout),
            });
        }
        observer.checkpoint.iter_mut().for_each(|checkpoint| checkpoint.set_head(&self.head));
        Ok(())
    }

    /// The shares of `unit` in the whole picture.
    pub fn share_of(&self, unit: &Unit) -> TileShare {
        let shares = self.head.preview.as_ref().and_then(|it| it.shares.get(unit.number as usize));
        shares.copied().unwrap_or(TileShare { effort: 1.0, mass: 1.0 })
    }

    /// The furthest that `unit` has come before.
    pub fn start_of(&self, unit: &Unit, observer: &Observer) -> Option<Start> {
        let of_film = self.film.and_then(|(film, is_final)| {
            let record = film.records.get(&unit.number)?.clone();
            let has_samples = matches!(record.work, Work::Samples(_));
            let is_final = record.progress.done && (is_final || !has_samples);
            (is_final || has_samples).then(|| Start { record, is_final, origin: film.name.clone() })
        });
        let of_checkpoint = observer.checkpoint.as_ref().and_then(|checkpoint| {
            let record = checkpoint.read(unit.number)?;
            // Its samples may have been finished for a lower demand.
            let is_final = !matches!(record.work, Work::Samples(_));
            Some(Start { record, is_final, origin: checkpoint.folder().display().to_string() })
        });
        [of_checkpoint, of_film]
            .into_iter()
            .flatten()
            .max_by_key(|it| (it.is_final, it.record.progress.samples))
    }

    /// After `error` for lack of the device's memory: makes the tiles smaller, or fails if they are as small as they get.
    pub fn shrink(&mut self, error: Error, observer: &mut Observer) -> Result<()> {
        let old = self.head.layout;
        let halved = old.halved(&self.plan).ok_or_else(|| self.beyond_memory(error.clone()))?;
        if old.is_paged {
            self.head.layout = Layout { margin: old.margin, ..halved };
        } else if self.film.is_some() {
            return Err(self.beyond_memory(error));
        } else {
            self.head.layout = halved;
        }
        observer.checkpoint.iter_mut().for_each(|checkpoint| checkpoint.forget());
        (self.head.preview, self.is_short_of_memory) = (None, true);
        Ok(())
    }

    pub fn beyond_memory(&self, error: Error) -> Error {
        beyond_memory(self.request.gpu, &self.plan, self.head.layout.tile, error)
    }

    /// `progress` with the notes on this run and on its samples.
    pub fn with_notes(&self, mut progress: Progress) -> Progress {
        self.head.notes.iter().chain(&self.notes).for_each(|note| progress.note(note));
        if self.first_device.is_lost() {
            progress.note("the device was lost, and opened anew");
        }
        if self.is_short_of_memory {
            let side = self.head.layout.tile[0];
            progress.note(format!("the device's memory allowed only tiles of {side} pixels"));
        }
        progress
    }
}

fn beyond_memory(gpu: &Gpu, plan: &Plan, [width, height]: [u32; 2], error: Error) -> Error {
    let (megabytes, fine) = (gpu.device().limits().max_buffer_size >> 20, plan.film.supersample);
    error.and(format!(
        ": a tile of {width}x{height} pixels at `antialias` {fine} did not fit {}, whose largest buffer is {megabytes} MB; close other programs, or set a smaller `tile`",
        gpu.name()
    ))
}
