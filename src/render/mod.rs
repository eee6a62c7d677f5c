//! The one progressive renderer, which files, animations, benchmarks and the window all drive.
//!
//! A still of any size is a `job` of `unit`s, as its `layout` has them. Each unit goes on from its `stored`
//! record if it has one, and ends in `bands` of pixels or in a `film_file`.

pub(crate) mod bands;
mod cache;
pub(crate) mod checkpoint;
pub(crate) mod film_file;
mod job;
mod layout;
mod legacy;
#[cfg(feature = "window")]
pub(crate) mod live;
mod observer;
pub(crate) mod plan;
mod preview;
mod reuse;
mod stage;
pub(crate) mod stored;
mod total;
pub(crate) mod turns;
mod unit;

use std::time::Duration;

use web_time::Instant;

use crate::error::{Error, Result};
use crate::film::{
    Driver, Film, Layers, Progress, SavedFilm, Share, Snapshot, Step, Target, Terms,
};
use crate::gpu::Gpu;
use crate::shade::{self, Attachment};
use crate::spec::Spec;
use crate::storage::Shape;
use crate::{flame, solid};
pub(crate) use cache::Cache;
pub(crate) use job::{Earlier, Role};
pub(crate) use layout::MOST_PARTS;
pub(crate) use observer::Observer;
pub(crate) use plan::Plan;
use plan::Shading;

/// What to draw, and what to draw it with.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub gpu: &'a Gpu,
    pub spec: &'a Spec,
    pub cache: &'a Cache,
    /// A film whose work is used, as far as it serves.
    pub earlier: Option<&'a Earlier>,
    /// How long to take samples for.
    pub time: Option<Duration>,
    /// For a film file: the one part of the work to do.
    pub part: Option<Share>,
}

impl<'a> Request<'a> {
    pub fn new(gpu: &'a Gpu, spec: &'a Spec, cache: &'a Cache) -> Self {
        Self { gpu, spec, cache, earlier: None, time: None, part: None }
    }
}

/// Renders one film, which is a whole picture or a tile of one, a slice at a time.
pub(crate) struct TileRenderer {
    gpu: Gpu,
    plan: Plan,
    layers: Layers,
    driver: Driver,
    progress: Progress,
    /// The seconds that it took to start, which go into the top of the cover.
    start_seconds: f64,
    /// Whether it has had to take a step.
    has_worked: bool,
}

impl TileRenderer {
    pub fn start(plan: Plan, target: Target, cache: &Cache) -> Result<Self> {
        let (start, gpu) = (Instant::now(), target.gpu.clone());
        let layers = gpu.with_error_scopes(|| plan.film.start(target, cache))?;
        Ok(Self {
            start_seconds: start.elapsed().as_secs_f64(),
            ..Self::of_layers(&gpu, plan, layers)
        })
    }

    fn of_layers(gpu: &Gpu, plan: Plan, layers: Layers) -> Self {
        let (gpu, driver, progress) = (gpu.clone(), Driver::default(), Progress::default());
        Self { gpu, plan, layers, driver, progress, start_seconds: 0.0, has_worked: false }
    }

    fn with_note(mut self, note: &str) -> Self {
        self.plan.notes.push(note.into());
        self
    }

    /// Starts on the whole picture, which must fit one film.
    pub fn whole(gpu: &Gpu, plan: Plan, cache: &Cache) -> Result<Self> {
        Self::whole_with(gpu, plan, cache, Terms::default())
    }

    fn whole_with(gpu: &Gpu, plan: Plan, cache: &Cache, terms: Terms) -> Result<Self> {
        let size @ [width, height] = plan.film.projection.size;
        if !Film::fits(gpu, size, plan.film.supersample) {
            let (pixels, side) = Film::limits(gpu);
            return Err(Error::input(format!(
                "{width}x{height} is too large for one renderer, which holds {pixels} pixels and {side} a side, times `antialias`"
            )));
        }
        let target = Target { terms, ..plan.film.whole_target(gpu) };
        Self::start(plan, target, cache)
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    #[cfg(feature = "window")]
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Takes the shading of `plan` if the film serves it; returns whether it does.
    pub fn restyle(&mut self, plan: &Plan) -> bool {
        let serves = self.plan.film.serves(&plan.film);
        if serves {
            self.plan = Plan { film: self.plan.film.clone(), ..plan.clone() };
            // A renderer that has not advanced has no progress to report yet.
            if self.progress != Progress::default() {
                self.report();
            }
        }
        serves
    }

    /// Whether it has any work that it was not given.
    fn is_computed(&self) -> bool {
        let Progress { samples, kept_samples, .. } = self.progress;
        if self.plan.film.stage.takes_samples() { samples > kept_samples } else { self.has_worked }
    }

    fn shape(&self) -> Option<Shape> {
        self.layers.0[0].shape()
    }

    fn snapshot_bytes(&self) -> u64 {
        self.layers.0[0].snapshot_bytes()
    }

    /// The samples so far, if it takes any and they can be kept now.
    fn snapshot(&mut self) -> Result<Option<Snapshot>> {
        self.gpu.with_error_scopes(|| self.layers.0[0].snapshot())
    }

    /// Continues, in a renderer that has not advanced, from a snapshot of the same plan.
    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let restored = self.gpu.with_error_scopes(|| self.layers.0[0].restore(snapshot));
        self.report();
        restored
    }

    async fn save_films(&self) -> Result<Vec<SavedFilm>> {
        let mut saved = Vec::new();
        for film in self.layers.0.iter().flat_map(|layer| layer.films()) {
            saved.push(self.gpu.checked(film.save(&self.gpu)).await?);
        }
        Ok(saved)
    }

    /// Takes steps for about `budget`, and at least one. Where the device must go first, it waits
    /// if it `may_wait`, and otherwise returns.
    pub async fn advance(&mut self, budget: Duration, may_wait: bool) -> Result<&Progress> {
        self.has_worked |= !self.layers.are_done();
        let (start, Self { gpu, layers, driver, .. }) = (Instant::now(), &mut *self);
        let slice = Driver::slice(gpu, budget);
        gpu.checked(async {
            while !layers.are_done() {
                if may_wait {
                    crate::task::yield_if_due().await;
                }
                match driver.step(gpu, || layers.advance(slice))? {
                    Step::Blocked(ticket) if may_wait => gpu.until_done(&ticket).await?,
                    Step::Blocked(_) => break,
                    Step::Ready if start.elapsed() >= budget.mul_f32(0.8) => break,
                    Step::Ready => {}
                }
            }
            Ok(())
        })
        .await?;
        self.report();
        Ok(self.progress())
    }

    fn report(&mut self) {
        self.progress = self.layers.0[0].progress().clone();
        self.progress.done = self.layers.are_done();
        self.progress.bound =
            self.progress.error.is_some() && self.plan.film.stage.bounds_its_error();
        self.progress.cover_seconds += self.start_seconds;
        self.plan.notes.iter().for_each(|note| self.progress.note(note));
    }

    pub async fn finish(&mut self) -> Result<&Progress> {
        while !self.advance(Duration::from_secs(1), true).await?.done {}
        Ok(self.progress())
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn film(&self) -> &Film {
        self.layers.0[0].film()
    }

    /// Shades the picture so far.
    pub fn shade(&self, target: Attachment) -> Result<()> {
        let (size @ [width, height], gpu) = (self.film().size(), &self.gpu);
        let found = [target.texture.width(), target.texture.height()];
        if found != size {
            return Err(Error::input(format!(
                "the texture is {}x{}, but the picture is {width}x{height}",
                found[0], found[1]
            )));
        }
        let films: Vec<&Film> = self.layers.0.iter().flat_map(|layer| layer.films()).collect();
        let style = &self.plan.style;
        gpu.with_error_scopes(|| {
            let plain = style.halftone.map(|_| gpu.texture(size, wgpu::TextureFormat::Rgba32Float));
            let first =
                plain.as_ref().map_or(target, |texture| Attachment { texture, premultiply: false });
            match &self.plan.shading {
                Shading::Colormap => shade::draw(gpu, &films, style, first),
                Shading::Flame(tone) => flame::tonemap::draw(
                    gpu,
                    (films[0], self.plan.film.projection.size),
                    style,
                    tone,
                    first,
                ),
                Shading::Traced => solid::light::shade::draw(gpu, &films, style, first),
            }
            if let Some((plain, halftone)) = plain.as_ref().zip(style.halftone) {
                shade::halftone::draw(
                    gpu,
                    (films[0], plain),
                    self.plan.film.projection.size,
                    (style, halftone),
                    target,
                );
            }
            Ok(())
        })
    }

    /// The picture so far, as the channels of `format`.
    pub async fn pixels<T: bytemuck::Pod>(&self, format: wgpu::TextureFormat) -> Result<Vec<T>> {
        self.gpu
            .checked(async {
                let texture = &self.gpu.texture(self.film().size(), format);
                self.shade(Attachment { texture, premultiply: false })?;
                self.gpu.read_texture(texture).await
            })
            .await
    }

    /// The picture so far.
    pub async fn image(&self) -> Result<image::RgbaImage> {
        let [width, height] = self.film().size();
        let pixels = self.pixels(wgpu::TextureFormat::Rgba8Unorm).await?;
        Ok(image::RgbaImage::from_raw(width, height, pixels)
            .expect("the texture has the picture's size"))
    }

    /// The film's values, in its own unit.
    pub async fn stored(&self) -> Result<Vec<f32>> {
        self.gpu.checked(self.film().read(&self.gpu)).await
    }
}
