//! Pictures of any size: rendered in tiles, and handed on in bands of rows from the top.
//!
//! Each tile has its own cover. A small picture of the whole comes first, and gives all tiles one
//! exposure and their shares of the samples.

use std::ops::ControlFlow;
use std::time::Duration;

use bytemuck::Pod;

use super::checkpoint::Checkpoint;
use super::plan::{Shading, Stage, differs_from_version_2};
use super::preview::Preview;
use super::turns::Turns;
use super::{Cache, Plan, Request, TileRenderer};
use crate::error::{Error, ErrorKind, Result};
use crate::film::{Film, NEVER, Progress, Purpose, Snapshot, Target};
use crate::gpu::Gpu;
use crate::spec::{Spec, Tile};

type OnProgress<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Who follows a render.
#[derive(Default)]
pub(crate) struct Observer<'a> {
    /// Told of the progress a few times a second; it may stop the work.
    pub on_progress: Option<OnProgress<'a>>,
    pub checkpoint: Option<&'a mut Checkpoint>,
    /// Shared by the threads that render on one device.
    pub turns: Option<&'a Turns>,
}

impl<'a> Observer<'a> {
    pub fn watching(on_progress: OnProgress<'a>) -> Self {
        Self { on_progress: Some(on_progress), ..Self::default() }
    }

    /// Tells how far some work without tiles has come. It fails if that is to stop.
    pub fn tell(&mut self, fraction: f64) -> Result<()> {
        let progress = Progress { fraction, ..Progress::default() };
        let stop =
            self.on_progress.as_mut().is_some_and(|on_progress| on_progress(&progress).is_break());
        if stop { Err(Error::stopped()) } else { Ok(()) }
    }
}

/// The side of a tile in film pixels, unless the scene gives one.
const DEFAULT_SIDE: u32 = 2048;
/// That of a flame, whose memory is better spent on bins that many tiles share; and the most pixels
/// of those tiles together.
const FLAME_SIDE: u32 = 1024;
const REGION_PIXELS: u32 = 10_000_000;
/// The pixels by which a picture's tiles overlap.
const MARGIN: u32 = 3;
/// The most pixels in a band of rows.
const BAND_PIXELS: u32 = 1 << 24;
/// The smallest side in film pixels to which tiles shrink when the device's memory runs out.
const LEAST_SIDE: u32 = 128;
const OUTDATED: &str = "the checkpoint's unfinished tile was begun with a thinning or weights that have since been corrected, so it was begun anew";
const REDRAWN: &str = "this close view of a flame has been corrected since the checkpoint was made, so it was begun anew";

/// Hands the shaded picture to `sink`, as the channels of `format`.
pub(crate) async fn pictures<T: Pod>(
    request: Request<'_>,
    format: wgpu::TextureFormat,
    mut observer: Observer<'_>,
    sink: impl FnMut(&[T]) -> Result<()>,
) -> Result<Progress> {
    request
        .cache
        .prepare(request.gpu, request.spec, &mut async || observer.tell(0.0).is_ok())
        .await?;
    Tiling::new(request, Purpose::Picture)?
        .run(observer, async |renderer, _| renderer.pixels(format).await, sink)
        .await
}

/// Hands the raw field to `sink`. Returns the factor that its values still need.
pub(crate) async fn values(
    request: Request<'_>,
    mut observer: Observer<'_>,
    mut sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<(Progress, f64)> {
    request
        .cache
        .prepare(request.gpu, request.spec, &mut async || observer.tell(0.0).is_ok())
        .await?;
    let (mut unit, mut total) = (None, 0.0);
    let tiling = Tiling::new(request, Purpose::Values)?;
    let shares = tiling.plan.film.stage.gives_shares();
    let take = async |renderer: &TileRenderer, preview: Option<&Preview>| {
        let (film, mut values) = (renderer.film(), renderer.stored().await?);
        if shares && !renderer.progress().empty {
            // Masses can be too small for f32, so they stay relative until their total is known.
            let factor =
                film.unit / *unit.get_or_insert(preview.map_or(film.unit, |small| small.unit));
            values.iter_mut().for_each(|value| *value = (f64::from(*value) * factor) as f32);
        } else if !shares {
            values.iter_mut().for_each(|value| {
                *value = if *value >= NEVER {
                    f32::INFINITY
                } else {
                    (f64::from(*value) * film.unit) as f32
                }
            });
        }
        Ok(values)
    };
    let progress = tiling
        .run(observer, take, |band| {
            total += band.iter().map(|&value| f64::from(value)).sum::<f64>();
            sink(band)
        })
        .await?;
    Ok((progress, if shares && total > 0.0 { 1.0 / total } else { 1.0 }))
}

/// Hands `sink` the first `count` indices of each pixel's address, as a fraction whose digits are its maps' numbers.
pub(crate) fn addresses(
    request: Request,
    count: u32,
    sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<Progress> {
    let take = async |renderer: &TileRenderer, _: Option<&Preview>| {
        let gpu = renderer.gpu();
        let film: Vec<[f32; 2]> = gpu.checked(gpu.read_texture(&renderer.film().texture)).await?;
        Ok(film.iter().map(|[_, color_index]| (color_index - 1.0).max(0.0)).collect())
    };
    crate::task::block_on(Tiling::new(request, Purpose::Addresses(count))?.run(
        Observer::default(),
        take,
        sink,
    ))
}

struct Tiling<'a> {
    gpu: &'a Gpu,
    spec: &'a Spec,
    cache: &'a Cache,
    plan: Plan,
    /// The picture's size, and a tile's.
    size: [u32; 2],
    tile: [u32; 2],
    /// The side of a tile, where memory allowed less than the scene alone would give.
    reduced_side: Option<u32>,
    /// Whether memory has sufficed so far, so that tiles may share a region's work.
    may_share: bool,
    preview: Option<Preview>,
}

impl<'a> Tiling<'a> {
    fn new(Request { gpu, spec, cache }: Request<'a>, purpose: Purpose) -> Result<Self> {
        let (size, plan) = (spec.size, Plan::new(spec, purpose, cache)?);
        let supersample = plan.film.supersample;
        let side = spec.tile.unwrap_or(u32::MAX).min(DEFAULT_SIDE / supersample);
        let asked = spec.tile.is_some_and(|side| side < size[0].max(size[1]));
        let mut tiling = Self {
            gpu,
            spec,
            cache,
            plan,
            size,
            tile: size,
            reduced_side: None,
            may_share: true,
            preview: None,
        };
        if asked || !Film::fits(gpu, size, supersample) {
            tiling.split(side);
        }
        while !Film::fits(gpu, tiling.tile.map(|side| side + 2 * tiling.margin()), supersample) {
            tiling.halve(Error::out_of_memory())?;
        }
        Ok(tiling)
    }

    fn split(&mut self, side: u32) {
        self.tile = [side, side.min(BAND_PIXELS / self.size[0])];
    }

    fn reduce(&mut self, side: u32) {
        self.split(side);
        self.reduced_side = Some(side);
    }

    /// Halves the tiles' side, or fails with `error` if they are as small as they get.
    fn halve(&mut self, error: Error) -> Result<()> {
        let supersample = self.plan.film.supersample;
        let side = (self.tile[0].max(self.tile[1]) / 2).min(DEFAULT_SIDE / supersample);
        if side * supersample < LEAST_SIDE {
            return Err(self.with_limits(error));
        }
        self.reduce(side);
        self.may_share = false;
        Ok(())
    }

    fn with_limits(&self, error: Error) -> Error {
        let ([width, height], fine) = (self.tile, self.plan.film.supersample);
        let megabytes = self.gpu.device().limits().max_buffer_size >> 20;
        error.and(format!(
            ": a tile of {width}x{height} pixels at `antialias` {fine} did not fit {}, whose largest buffer is {megabytes} MB; close other programs, or set a smaller `tile`",
            self.gpu.name()
        ))
    }

    fn is_split(&self) -> bool {
        self.tile != self.size
    }

    /// Shading looks at neighbours, so each tile has a margin that is cut off again.
    fn margin(&self) -> u32 {
        let block = self.plan.style.halftone.map_or(0, |_| crate::shade::halftone::BLOCK);
        if self.is_split() && self.plan.film.purpose == Purpose::Picture {
            MARGIN + block
        } else {
            0
        }
    }

    /// The share of `tile` in the sum of `of(mass)` over the picture.
    fn shares(&self, tiles: &[Tile], of: fn(f64) -> f64) -> Vec<f64> {
        let Some(Preview { size, masses, .. }) = &self.preview else { return vec![1.0] };
        let sum = |tile: &Tile| {
            let cells = |axis: usize| {
                let cell = |pixel: u32| {
                    u64::from(pixel) * u64::from(size[axis]) / u64::from(self.size[axis])
                };
                let start = tile.corner[axis] as u32;
                cell(start) as usize..=cell(start + tile.size[axis] - 1) as usize
            };
            let values = cells(1).flat_map(|y| &masses[y * size[0] as usize..][cells(0)]);
            let count = cells(0).count() * cells(1).count();
            (values.map(|&mass| of(mass.into())).sum::<f64>() / count as f64 + 1e-9)
                * tile.pixels() as f64
        };
        let sums: Vec<f64> = tiles.iter().map(sum).collect();
        let total: f64 = sums.iter().sum();
        sums.iter().map(|sum| sum / total).collect()
    }

    fn tiles(&self) -> Vec<Tile> {
        let steps = |axis: usize| {
            let (size, side) = (self.size[axis], self.tile[axis]);
            (0..size)
                .step_by(side as usize)
                .map(move |start| (start as i32, side.min(size - start)))
        };
        let tile = |(x, width), (y, height)| Tile { corner: [x, y], size: [width, height] };
        steps(1).flat_map(|down| steps(0).map(move |across| tile(across, down))).collect()
    }

    /// The whole rows of tiles, or the part of one row, that `tile` belongs to.
    fn region(&self, tile: Tile) -> Option<Tile> {
        let ([width, height], across) = (self.tile, self.size[0].div_ceil(self.tile[0]));
        let count = (REGION_PIXELS / (width * height * self.plan.film.supersample.pow(2))).max(1);
        let steps = [width * count.min(across), height * (count / across).max(1)];
        let corner = [0, 1].map(|axis| {
            (tile.corner[axis] + self.margin() as i32) as u32 / steps[axis] * steps[axis]
        });
        let size = [0, 1].map(|axis| steps[axis].min(self.size[axis] - corner[axis]));
        let region = Tile { corner: corner.map(|x| x as i32), size }.grown(self.margin());
        (self.is_flame() && self.is_split() && self.may_share).then_some(region)
    }

    fn is_flame(&self) -> bool {
        matches!(self.plan.film.stage, Stage::Flame(_))
    }

    /// Renders tile number `at`, from where the checkpoint left it. `sum` gives the whole picture's progress.
    async fn render(
        &self,
        gpu: &Gpu,
        (at, area): (usize, Tile),
        effort: f64,
        observer: &mut Observer<'_>,
        sum: impl Fn(&Progress) -> Progress,
    ) -> Result<TileRenderer> {
        let mut target =
            Target { live: false, region: self.region(area), ..self.plan.film.target(gpu, area) };
        if let Some(preview) = &self.preview {
            let share = if self.plan.film.stage.samples_everywhere() { 1.0 } else { effort };
            let samples = &mut target.effort.samples;
            *samples = samples.map(|samples| (samples as f64 * share).ceil() as u64);
            target.range = Some(preview.range);
        }
        let mut renderer = TileRenderer::start(self.plan.clone(), target.clone(), self.cache)?;
        if let Some(mut kept) = observer.checkpoint.as_ref().and_then(|kept| kept.read("partial"))
            && kept.numbers.pop() == Some(at as f64)
        {
            match renderer.restore(&kept) {
                Err(error) if kept.version == 1 && error.kind() == ErrorKind::Input => {
                    let mut plan = self.plan.clone();
                    plan.notes.push(OUTDATED.into());
                    renderer = TileRenderer::start(plan, target, self.cache)?;
                }
                restored => restored?,
            }
        }
        loop {
            let own = renderer.advance(Duration::from_millis(200), true).await?;
            let (stop, done) = (
                observer
                    .on_progress
                    .as_mut()
                    .is_some_and(|on_progress| on_progress(&sum(own)).is_break()),
                own.done,
            );
            if let Some(checkpoint) = observer.checkpoint.as_mut().filter(|_| !done)
                && let Some(mut snapshot) = renderer.snapshot()
                && (stop || checkpoint.due(&snapshot))
            {
                snapshot.numbers.push(at as f64);
                checkpoint.keep("partial", &snapshot)?;
            }
            if stop {
                return Err(Error::stopped());
            } else if done {
                return Ok(renderer);
            }
        }
    }

    /// Renders all tiles, and makes them smaller until the first row of them fits the device.
    async fn run<T: Pod>(
        mut self,
        mut observer: Observer<'_>,
        mut take: impl AsyncFnMut(&TileRenderer, Option<&Preview>) -> Result<Vec<T>>,
        mut sink: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<Progress> {
        if differs_from_version_2(self.spec, &self.plan)
            && observer.checkpoint.as_mut().is_some_and(|kept| kept.forget_before(3))
        {
            self.plan.notes.push(REDRAWN.into());
        }
        if let Some(side) = observer.checkpoint.as_ref().and_then(|kept| kept.reduced_side())
            && self.reduced_side.is_none_or(|own| side < own)
        {
            self.reduce(side);
        }
        // A checkpoint that names no side has the default one.
        let afresh = observer.checkpoint.as_ref().is_none_or(|kept| !kept.resumed);
        if afresh && self.is_flame() && self.is_split() && self.tile[0] > FLAME_SIDE {
            self.reduce(FLAME_SIDE);
        }
        if observer.turns.is_some() && self.gpu.sizes().frames > 1 && !self.is_split() {
            self.plan.film.prepare(self.gpu, self.cache)?;
        }
        let (before, mut handed_on) = (self.gpu.current(), false);
        loop {
            observer.checkpoint.iter_mut().for_each(|kept| kept.use_side(self.reduced_side));
            let result = self
                .run_tiles(&mut observer, &mut take, |band| {
                    handed_on = true;
                    sink(band)
                })
                .await;
            match result {
                Err(error) if error.is_out_of_memory() && !handed_on => self.halve(error)?,
                Err(error) if error.is_out_of_memory() => return Err(self.with_limits(error)),
                Err(error) => return Err(error),
                Ok(mut progress) => {
                    if before.is_lost() {
                        progress.note("the device was lost, and opened anew");
                    }
                    if let Some(side) = self.reduced_side.filter(|_| !self.may_share) {
                        progress.note(format!(
                            "the device's memory allowed only tiles of {side} pixels"
                        ));
                    }
                    return Ok(progress);
                }
            }
        }
    }

    async fn run_tiles<T: Pod>(
        &mut self,
        observer: &mut Observer<'_>,
        take: &mut impl AsyncFnMut(&TileRenderer, Option<&Preview>) -> Result<Vec<T>>,
        mut sink: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<Progress> {
        if self.is_split() && self.preview.is_none() {
            self.preview = Some(match self.plan.shading {
                Shading::Colormap => {
                    self.gpu
                        .recovering(async |gpu| Preview::render(gpu, &self.plan, self.cache).await)
                        .await?
                }
                _ => Preview::none(),
            });
        }
        let (tiles, width, margin) = (self.tiles(), self.size[0] as usize, self.margin());
        let (efforts, masses) = (self.shares(&tiles, f64::sqrt), self.shares(&tiles, |mass| mass));
        let mut total = Progress { empty: true, ..Progress::default() };
        // One tile without an error leaves the picture without one.
        let (mut band, mut unknown) = (Vec::new(), false);
        for (at, &tile) in tiles.iter().enumerate() {
            let (name, area) = (format!("tile-{at}"), tile.grown(margin));
            let mass = self.plan.film.stage.gives_shares();
            let sum = |own: &Progress| {
                let sum =
                    add(&total, own, efforts[at], (mass && own.samples > 0).then_some(masses[at]));
                if self.plan.film.stage.samples_everywhere() {
                    of_same_samples(sum, &total, own)
                } else {
                    sum
                }
            };
            let kept =
                observer.checkpoint.as_ref().and_then(|kept| kept.read(&name)?.tile(area.pixels()));
            let (own, pixels) = match kept {
                Some(kept) => kept,
                None => {
                    let turn = observer.turns.map(Turns::take);
                    let (own, pixels) = self
                        .gpu
                        .recovering(async |gpu| {
                            let renderer =
                                self.render(gpu, (at, area), efforts[at], observer, sum).await?;
                            Ok((
                                renderer.progress().clone(),
                                take(&renderer, self.preview.as_ref()).await?,
                            ))
                        })
                        .await?;
                    drop(turn);
                    if let Some(checkpoint) =
                        observer.checkpoint.as_mut().filter(|_| tiles.len() > 1)
                    {
                        checkpoint.keep(&name, &Snapshot::of_tile(&own, &pixels))?;
                    }
                    (own, pixels)
                }
            };
            total = sum(&own);
            unknown |= own.error.is_none() && !own.empty;
            let (margin, stride) =
                (margin as usize, pixels.len() / (tile.size[1] + 2 * margin) as usize);
            let channels = stride / (tile.size[0] as usize + 2 * margin);
            let row = channels * tile.size[0] as usize;
            band.resize(width * channels * tile.size[1] as usize, T::zeroed());
            for (line, part) in
                band.chunks_mut(width * channels).zip(pixels.chunks(stride).skip(margin))
            {
                line[tile.corner[0] as usize * channels..][..row]
                    .copy_from_slice(&part[margin * channels..][..row]);
            }
            if tile.corner[0] as usize + tile.size[0] as usize == width {
                sink(&band)?;
            }
        }
        // A Julia set is drawn even where none of its samples fall.
        total.empty &= !matches!(self.plan.film.stage, Stage::FormulaMeasure(.., Some(_)));
        if total.empty {
            total.note(self.plan.film.emptiness(!total.unsampled, self.cache)?);
            unknown |= total.unsampled;
        }
        total.error = total.error.filter(|_| !unknown);
        total.bound = total.error.is_some() && self.plan.film.stage.bounds_its_error();
        Ok(Progress { done: true, fraction: 1.0, ..total })
    }
}

/// The progress of the tiles so far and one more. Errors of shares add by `mass`; of bounds the worst counts.
fn add(total: &Progress, own: &Progress, effort: f64, mass: Option<f64>) -> Progress {
    let mut sum = total.clone();
    sum.fraction += own.fraction * effort;
    sum.samples += own.samples;
    sum.cover_seconds += own.cover_seconds;
    sum.empty &= own.empty;
    sum.unsampled |= own.unsampled;
    if let Some(error) = own.error {
        let before = total.error.unwrap_or(0.0);
        sum.error = Some(mass.map_or(before.max(error), |mass| before + error * mass));
    }
    own.notes.iter().for_each(|note| sum.note(note));
    sum
}

/// Corrects the `sum` of `total` and `own` for tiles that each take all of the picture's samples.
fn of_same_samples(mut sum: Progress, total: &Progress, own: &Progress) -> Progress {
    (sum.samples, sum.mass) = (total.samples.max(own.samples), total.mass + own.mass);
    if let Some(error) = own.error.filter(|_| sum.mass > 0.0) {
        let before = total.error.unwrap_or(0.0);
        sum.error = Some(before + (error - before) * (own.mass / sum.mass));
    }
    sum
}
