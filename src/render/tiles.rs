//! Pictures of any size: rendered in tiles, and handed on in bands of rows from the top.
//!
//! Each tile has its own cover. A small picture of the whole comes first, and gives all tiles one
//! exposure and their shares of the samples.

use std::ops::ControlFlow;
use std::time::Duration;

use bytemuck::Pod;

use super::checkpoint::Checkpoint;
use super::plan::Shading;
use super::{Cache, Plan, Request, TileRenderer};
use crate::error::{Error, Result};
use crate::film::{Content, Film, NEVER, Progress, Purpose, Range, Snapshot, Target};
use crate::gpu::Gpu;
use crate::spec::Tile;

type OnProgress<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Who follows a render.
#[derive(Default)]
pub(crate) struct Observer<'a> {
    /// Told of the progress a few times a second; it may stop the work.
    pub on_progress: Option<OnProgress<'a>>,
    pub checkpoint: Option<&'a mut Checkpoint>,
}

/// The side of a tile in film pixels, unless the scene gives one.
const DEFAULT_SIDE: u32 = 2048;
/// The pixels by which a picture's tiles overlap.
const MARGIN: u32 = 3;
/// The most pixels in a band of rows.
const BAND_PIXELS: u32 = 1 << 24;
/// The longer side of the picture that the exposure comes from.
const PREVIEW_SIDE: u32 = 768;

/// Hands the shaded picture to `sink`, as the channels of `format`.
pub(crate) fn pictures<T: Pod>(
    request: Request,
    format: wgpu::TextureFormat,
    observer: Observer,
    sink: impl FnMut(&[T]) -> Result<()>,
) -> Result<Progress> {
    Tiling::new(request, Purpose::Picture)?.run(observer, |renderer| renderer.pixels(format), sink)
}

/// Hands the raw field to `sink`. Returns the factor that its values still need.
pub(crate) fn values(
    request: Request,
    observer: Observer,
    mut sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<(Progress, f64)> {
    let (mut unit, mut total) = (None, 0.0);
    let tiling = Tiling::new(request, Purpose::Values)?;
    let shares = tiling.plan.film.stage.gives_shares();
    let take = |renderer: &TileRenderer| {
        let (film, mut values) = (renderer.film(), renderer.stored()?);
        if shares && !renderer.progress().empty {
            // Masses can be too small for f32, so they stay relative until their total is known.
            let factor = film.unit
                / *unit.get_or_insert(tiling.preview.as_ref().map_or(film.unit, |s| s.unit));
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
    let progress = tiling.run(observer, take, |band| {
        total += band.iter().map(|&value| f64::from(value)).sum::<f64>();
        sink(band)
    })?;
    Ok((progress, if shares && total > 0.0 { 1.0 / total } else { 1.0 }))
}

/// Hands `sink` the first `count` indices of each pixel's address, as a fraction whose digits are its maps' numbers.
pub(crate) fn addresses(
    request: Request,
    count: u32,
    sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<Progress> {
    let take = |renderer: &TileRenderer| {
        let film: Vec<[f32; 2]> =
            request.gpu.with_error_scopes(|| request.gpu.read_texture(&renderer.film().texture))?;
        Ok(film.iter().map(|[_, color_index]| (color_index - 1.0).max(0.0)).collect())
    };
    Tiling::new(request, Purpose::Addresses(count))?.run(Observer::default(), take, sink)
}

struct Tiling<'a> {
    gpu: &'a Gpu,
    cache: &'a Cache,
    plan: Plan,
    /// The picture's size, and a tile's.
    size: [u32; 2],
    tile: [u32; 2],
    preview: Option<Preview>,
}

/// What a small picture of the whole tells about the large one.
struct Preview {
    size: [u32; 2],
    /// The mass in each pixel, or 1.
    masses: Vec<f32>,
    unit: f64,
    range: Range,
}

impl Preview {
    /// Ray tracing and flames have no exposure to find.
    fn none() -> Self {
        Self { size: [1, 1], masses: vec![1.0], unit: 1.0, range: Range::UNIT }
    }
}

impl<'a> Tiling<'a> {
    fn new(Request { gpu, spec, cache }: Request<'a>, purpose: Purpose) -> Result<Self> {
        let (size, plan) = (spec.size, Plan::new(spec, purpose, cache)?);
        let (supersample, exposed) = (plan.film.supersample, plan.shading == Shading::Colormap);
        let side = spec.tile.unwrap_or(u32::MAX).min(DEFAULT_SIDE / supersample);
        let asked = spec.tile.is_some_and(|side| side < size[0].max(size[1]));
        let mut tiling = Self { gpu, cache, plan, size, tile: size, preview: None };
        if asked || !Film::fits(size, supersample) {
            tiling.tile = [side, side.min(BAND_PIXELS / size[0])];
            tiling.preview = Some(if exposed { tiling.preview()? } else { Preview::none() });
        }
        Ok(tiling)
    }

    fn preview(&self) -> Result<Preview> {
        let longer = self.size[0].max(self.size[1]);
        let small = |shrink: u32| {
            let mut plan = self.plan.clone();
            let (projection, effort) = (&mut plan.film.projection, &mut plan.film.effort);
            *projection = projection.coarser(shrink);
            effort.samples = effort
                .samples
                .map(|samples| (samples / u64::from(shrink.pow(2))).clamp(1, 1 << 25));
            effort.tolerance = None;
            let target = plan.film.whole_target(self.gpu);
            let mut renderer = TileRenderer::start(plan, target, self.cache)?;
            renderer.finish()?;
            Ok(renderer)
        };
        let shrink = longer.div_ceil(PREVIEW_SIDE);
        let renderer = small(shrink)?;
        let (film, mut range) = (renderer.film(), renderer.film().range);
        let mut masses = renderer.stored()?;
        if film.content != Content::Density {
            masses.fill(1.0);
            if film.content == Content::Distance {
                range.value = range.value.map(|pixels| pixels * f64::from(shrink));
            }
        } else if shrink > 1 && !renderer.progress().empty {
            // A pixel's mass follows a power of its size, which a second picture reveals.
            let half = small(2 * shrink)?.film().range;
            for (value, coarse) in range.value.iter_mut().zip(half.value) {
                *value *= (*value / coarse).clamp(0.125, 1.0).powf(f64::from(shrink).log2());
            }
        }
        Ok(Preview { size: film.size(), masses, unit: film.unit, range })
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

    /// Renders tile number `at`, from where the checkpoint left it. `sum` gives the whole picture's progress.
    fn render(
        &self,
        (at, area): (usize, Tile),
        effort: f64,
        observer: &mut Observer,
        sum: impl Fn(&Progress) -> Progress,
    ) -> Result<TileRenderer> {
        let mut target = Target { live: false, ..self.plan.film.target(self.gpu, area) };
        if let Some(preview) = &self.preview {
            let share = if self.plan.film.stage.samples_everywhere() { 1.0 } else { effort };
            let samples = &mut target.effort.samples;
            *samples = samples.map(|samples| (samples as f64 * share).ceil() as u64);
            target.range = Some(preview.range);
        }
        let mut renderer = TileRenderer::start(self.plan.clone(), target, self.cache)?;
        if let Some(mut kept) = observer.checkpoint.as_ref().and_then(|kept| kept.read("partial"))
            && kept.numbers.pop() == Some(at as f64)
        {
            renderer.restore(&kept)?;
        }
        loop {
            let own = renderer.advance(Duration::from_millis(200))?;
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

    fn run<T: Pod>(
        &self,
        mut observer: Observer,
        mut take: impl FnMut(&TileRenderer) -> Result<Vec<T>>,
        mut sink: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<Progress> {
        let (tiles, width) = (self.tiles(), self.size[0] as usize);
        let (efforts, masses) = (self.shares(&tiles, f64::sqrt), self.shares(&tiles, |mass| mass));
        let mut total = Progress { empty: true, ..Progress::default() };
        let mut band = Vec::new();
        // Shading looks at neighbours, so each tile has a margin that is cut off again.
        let margin = if self.preview.is_some() && self.plan.film.purpose == Purpose::Picture {
            MARGIN
        } else {
            0
        };
        for (at, &tile) in tiles.iter().enumerate() {
            let (name, area) = (format!("tile-{at}"), tile.grown(margin));
            let mass = self.plan.film.stage.gives_shares();
            let sum = |own: &Progress| {
                add(&total, own, efforts[at], (mass && own.samples > 0).then_some(masses[at]))
            };
            let kept =
                observer.checkpoint.as_ref().and_then(|kept| kept.read(&name)?.tile(area.pixels()));
            let (own, pixels) = match kept {
                Some(kept) => kept,
                None => {
                    let renderer = self.render((at, area), efforts[at], &mut observer, sum)?;
                    let (own, pixels) = (renderer.progress().clone(), take(&renderer)?);
                    if let Some(checkpoint) =
                        observer.checkpoint.as_mut().filter(|_| tiles.len() > 1)
                    {
                        checkpoint.keep(&name, &Snapshot::of_tile(&own, &pixels))?;
                    }
                    (own, pixels)
                }
            };
            total = sum(&own);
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
        if total.empty {
            total.note(self.plan.film.emptiness(self.cache)?);
        }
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
    if let Some(error) = own.error {
        let before = total.error.unwrap_or(0.0);
        sum.error = Some(mass.map_or(before.max(error), |mass| before + error * mass));
    }
    own.notes.iter().for_each(|note| sum.note(note));
    sum
}
