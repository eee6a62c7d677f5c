//! Pictures and fields of any size: rendered in tiles, and handed on in bands of rows from the top.

use std::convert::identity;

use bytemuck::Pod;
use web_time::Instant;

use super::job::{Job, Start};
use super::layout::Unit;
use super::plan::Stage;
use super::stored::{Record, Work};
use super::total::Total;
use super::turns::Turns;
use super::unit::Run;
use super::{Observer, Request, TileRenderer, legacy};
use crate::error::{ErrorKind, Result};
use crate::film::{NEVER, Progress, Purpose};
use crate::spec::formula::Kind;
use crate::storage::Words;

/// Hands the shaded picture to `sink`, as the channels of `format`.
pub(crate) async fn pictures<T: Pod>(
    request: Request<'_>,
    format: wgpu::TextureFormat,
    observer: Observer<'_>,
    sink: impl FnMut(&[T]) -> Result<()>,
) -> Result<Progress> {
    pictures_as(request, (format, identity::<T>), observer, sink).await
}

/// As [`pictures`], with each pixel converted before it joins its band, which can then be smaller.
pub(crate) async fn pictures_as<T: Pod, U: Pod>(
    request: Request<'_>,
    (format, convert): (wgpu::TextureFormat, impl Fn(T) -> U),
    mut observer: Observer<'_>,
    sink: impl FnMut(&[U]) -> Result<()>,
) -> Result<Progress> {
    let mut job = Job::new(request, (Purpose::Picture, false), &mut observer).await?;
    job.in_bands(observer, async |renderer, _| renderer.pixels(format).await, &convert, sink).await
}

/// Hands the raw field to `sink`. Returns the factor that its values still need.
pub(crate) async fn values(
    request: Request<'_>,
    mut observer: Observer<'_>,
    mut sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<(Progress, f64)> {
    let mut job = Job::new(request, (Purpose::Values, false), &mut observer).await?;
    let (shares, mut unit, mut total) = (job.plan.film.stage.gives_shares(), 1.0, 0.0);
    let take = async |renderer: &TileRenderer, job: &Job| {
        let (film, mut values) = (renderer.film(), renderer.stored().await?);
        if shares && !renderer.progress().empty {
            // Masses can be too small for f32, so they stay relative until their total is known.
            unit = job.head.preview.as_ref().map_or(film.unit, |preview| preview.unit);
            values
                .iter_mut()
                .for_each(|value| *value = (f64::from(*value) * (film.unit / unit)) as f32);
        } else if !shares {
            for value in &mut values {
                *value = if *value >= NEVER {
                    f32::INFINITY
                } else {
                    (f64::from(*value) * film.unit) as f32
                };
            }
        }
        Ok(values)
    };
    let add = |band: &[f32]| {
        total += band.iter().map(|&value| f64::from(value)).sum::<f64>();
        sink(band)
    };
    let mut progress = job.in_bands(observer, take, &identity, add).await?;
    let log_mass_unit = match &job.plan.film.stage {
        Stage::FormulaMeasure(formula, ..) if formula.kind == Kind::Weierstrass => None,
        stage if stage.samples_everywhere() => Some(0.0),
        _ => progress.log_mass_unit,
    };
    // A value is the mean of a pixel's film pixels.
    let unit = job.head.preview.as_ref().map_or(unit, |preview| preview.unit);
    let mass = total * unit * f64::from(job.plan.film.supersample.pow(2));
    progress.log10_mass =
        log_mass_unit.map(|log| (log * std::f64::consts::LOG10_2 + mass.log10()).min(0.0));
    Ok((progress, if shares && total > 0.0 { 1.0 / total } else { 1.0 }))
}

/// Hands `sink` the first `count` indices of each pixel's address, as a fraction whose digits are its maps' numbers.
pub(crate) async fn addresses(
    request: Request<'_>,
    count: u32,
    sink: impl FnMut(&[f32]) -> Result<()>,
) -> Result<Progress> {
    let take = async |renderer: &TileRenderer, _: &Job| {
        let gpu = renderer.gpu();
        let film: Vec<[f32; 2]> = gpu.checked(gpu.read_texture(&renderer.film().texture)).await?;
        Ok(film.iter().map(|[_, color_index]| (color_index - 1.0).max(0.0)).collect())
    };
    let (request, mut observer) =
        (Request::new(request.gpu, request.spec, request.cache), Observer::default());
    let mut job = Job::new(request, (Purpose::Addresses(count), false), &mut observer).await?;
    job.in_bands(observer, take, &identity, sink).await
}

impl Job<'_> {
    /// Renders all tiles, and makes them smaller until the first row of them fits the device. What
    /// `take` takes of each goes through `convert` into its band.
    async fn in_bands<T: Pod, U: Pod>(
        &mut self,
        mut observer: Observer<'_>,
        mut take: impl AsyncFnMut(&TileRenderer, &Job) -> Result<Vec<T>>,
        convert: &impl Fn(T) -> U,
        mut sink: impl FnMut(&[U]) -> Result<()>,
    ) -> Result<Progress> {
        let (mut handed_on, mut paged) = (false, None);
        loop {
            let hand_on = |band: &[U]| {
                handed_on = true;
                sink(band)
            };
            let result = match self.complete_head(&mut observer).await {
                Ok(()) => {
                    self.run_tiles(&mut observer, &mut paged, &mut take, convert, hand_on).await
                }
                Err(error) => Err(error),
            };
            match result {
                Err(error) if error.is_out_of_memory() && !handed_on => {
                    self.shrink(error, &mut observer)?
                }
                Err(error) if error.is_out_of_memory() => return Err(self.beyond_memory(error)),
                Err(error) if error.kind() != ErrorKind::Input => {
                    let checkpoint = observer.checkpoint.filter(|it| !it.has_finished(Unit::PAGED));
                    if let Some((checkpoint, Start { record, .. })) = checkpoint.zip(paged)
                        && record.progress.samples > record.progress.kept_samples
                    {
                        checkpoint.keep(Unit::PAGED, &record, Instant::now());
                    }
                    return Err(error);
                }
                result => return result,
            }
        }
    }

    /// The samples of a paged picture.
    async fn paged_samples(&self, total: &Total, observer: &mut Observer<'_>) -> Result<Start> {
        let unit = self.head.layout.units()[0];
        let record =
            self.record_of(Run { unit, paged: None, keeps: true, total }, observer).await?;
        if let Some(checkpoint) = observer.checkpoint.as_mut()
            && record.progress.samples > record.progress.kept_samples
            && checkpoint.is_worth_keeping(8 * unit.tile.pixels())
        {
            checkpoint.keep(unit.number, &record, Instant::now());
        }
        let origin =
            self.request.earlier.map_or(String::new(), |earlier| earlier.film.name.clone());
        Ok(Start { record, is_final: true, origin })
    }

    async fn run_tiles<T: Pod, U: Pod>(
        &self,
        observer: &mut Observer<'_>,
        paged: &mut Option<Start>,
        take: &mut impl AsyncFnMut(&TileRenderer, &Job) -> Result<Vec<T>>,
        convert: &impl Fn(T) -> U,
        mut sink: impl FnMut(&[U]) -> Result<()>,
    ) -> Result<Progress> {
        let (layout, tiles) = (&self.head.layout, self.head.layout.tiles());
        let old_work = observer.checkpoint.as_ref().and_then(|it| it.resumed_folder());
        let pages =
            layout.is_paged && !old_work.is_some_and(|it| legacy::spares_paging(it, &tiles));
        let pages = layout.units().into_iter().filter(|_| pages);
        let units: Vec<Unit> = pages.chain(tiles.iter().copied()).collect();
        let (mut total, mut band) = (Total::new(self, &units), Vec::new());
        for unit in units {
            if unit.number == Unit::PAGED {
                if paged.is_none() {
                    *paged = Some(self.paged_samples(&total, observer).await?);
                }
                paged.iter().for_each(|start| total.add(&start.record.progress, &unit));
                continue;
            }
            let paged = paged.as_ref();
            let keeps = paged.is_none() && tiles.len() > 1 && observer.checkpoint.is_some();
            let (progress, pixels) =
                self.tile(Run { unit, paged, keeps, total: &total }, observer, take).await?;
            total.add(&progress, &unit);
            self.paste(&unit, &Vec::from_iter(pixels.into_iter().map(convert)), &mut band);
            if unit.tile.corner[0] as u32 + unit.tile.size[0] == layout.size[0] {
                sink(&band)?;
            }
        }
        total.finish(self)
    }

    /// What `take` takes of a finished tile.
    async fn tile<T: Pod>(
        &self,
        run: Run<'_>,
        observer: &mut Observer<'_>,
        take: &mut impl AsyncFnMut(&TileRenderer, &Job) -> Result<Vec<T>>,
    ) -> Result<(Progress, Vec<T>)> {
        let area = run.unit.tile.grown(self.head.layout.margin);
        let kept =
            observer.checkpoint.as_ref().and_then(|it| it.read_pixels(run.unit.number, area));
        if let Some(Record { progress, work: Work::Pixels(words, count) }) = kept
            && (4 * count).is_multiple_of(area.pixels() * size_of::<T>() as u64)
            && let Ok(words) = words.expand(count as usize)
        {
            let pixels = bytemuck::cast_slice::<_, u8>(&words).chunks(size_of::<T>());
            let progress = Progress { kept_samples: progress.samples, ..progress };
            return Ok((progress, pixels.map(bytemuck::pod_read_unaligned).collect()));
        }
        let _turn = observer.turns.map(Turns::take);
        let work = async |gpu: &_| {
            let mut done = self.run(gpu, &run, observer).await?;
            let (pixels, began) = (take(&done.renderer, self).await?, Instant::now());
            let is_new = done.renderer.is_computed() && done.progress.done;
            if let Some(checkpoint) = observer.checkpoint.as_mut().filter(|_| run.keeps && is_new) {
                // Samples can be added to. Of any other field the pixels are the least to keep.
                let bytes: &[u8] = bytemuck::cast_slice(&pixels);
                let record = match self.plan.film.stage.takes_samples() {
                    true => done.record().await?,
                    false => {
                        let work = Work::Pixels(Words::compress(bytes), bytes.len() as u64 / 4);
                        Record { progress: done.progress.clone(), work }
                    }
                };
                checkpoint.keep(run.unit.number, &record, began);
            }
            Ok((done.progress, pixels))
        };
        self.request.gpu.recovering(work).await
    }

    /// Puts the `pixels` of `unit`, without their margin, in the `band` of its row of tiles.
    fn paste<T: Pod>(&self, Unit { tile, .. }: &Unit, pixels: &[T], band: &mut Vec<T>) {
        let (width, margin) = (self.head.layout.size[0] as usize, self.head.layout.margin as usize);
        let stride = pixels.len() / (tile.size[1] as usize + 2 * margin);
        let channels = stride / (tile.size[0] as usize + 2 * margin);
        let row = channels * tile.size[0] as usize;
        band.resize(width * channels * tile.size[1] as usize, T::zeroed());
        for (line, part) in
            band.chunks_mut(width * channels).zip(pixels.chunks(stride).skip(margin))
        {
            line[tile.corner[0] as usize * channels..][..row]
                .copy_from_slice(&part[margin * channels..][..row]);
        }
    }
}
