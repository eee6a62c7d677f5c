//! A flame's picture: walkers add colours to bins, the bins' densities are
//! taken in logarithms, and sparse places are blurred.
//!
//! Every tile runs the same walkers and has a margin as wide as the blur, so tiles leave no seams.

mod codegen;
mod density_estimation;
mod region;
pub(crate) mod tonemap;

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec2, DVec3};

use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Snapshot, Step, Target};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Shader};
use crate::histogram::walks::{Walks, walk_length};
use crate::spec::color::{Palette, encoded};
use crate::spec::flame::{Flame, FlameImage, PaletteMode};
use crate::spec::{Style, Tile};
use crate::system::{Extent, mix};
pub(crate) use codegen::walker;
use density_estimation::{Densities, DensityEstimation};

pub(crate) use region::RegionCache;
use region::{Bins, RegionKey};

/// What is framed of a flame that has no view and no bounds. With the margin it is −2 to 2.
pub(crate) const EXTENT: Extent =
    Extent { min: DVec3::new(-1.8, -1.8, 0.0), max: DVec3::new(1.8, 1.8, 0.0) };

/// The colours that a layer's palette is sampled at.
const COLORS: usize = 1024;
/// A picture has more than one bin to a pixel only while it stays within so many.
const MAX_BINS: f64 = 9e6;

shared! {
    struct FlameUniforms {
        matrix: [f32; 4],
        offset: [f32; 2],
        middle: [f32; 2],
        bins: [u32; 2], colors: f32, jitter: f32, jitter_radius: f32, padding: u32,
        more_padding: [u32; 2],
    }
}

shader! {
    struct IterateShader("flame/iterate") {
        walker: Shader,
        jitter: bool,
    }
}

/// What a flame's film depends on. Its bins hold colours, so the palette is among that.
#[derive(Clone, PartialEq)]
pub(crate) struct Settings {
    flame: Arc<Flame>,
    image: FlameImage,
    palette: Palette,
    /// The most bins along a pixel.
    antialias: u32,
}

impl Settings {
    pub fn new(flame: &Arc<Flame>, image: FlameImage, style: &Style) -> Self {
        Self {
            flame: flame.clone(),
            image,
            palette: style.palette.clone(),
            antialias: style.antialias,
        }
    }

    /// What a sample adds to its bin, from 0 to 255, by its layer and its colour.
    fn colors(&self) -> Vec<[f32; 4]> {
        let (layers, alphas) = (&self.flame.layers, &self.flame.palette_alpha);
        let color = |at: usize| {
            let (layer, at) = (layers.get(at / COLORS), at % COLORS);
            let palette = layer.and_then(|layer| layer.palette.as_ref()).unwrap_or(&self.palette);
            // A colour from 0 to 1 spans 256 entries, of which the last has no neighbour to blend with.
            let entry = match self.image.palette_mode {
                PaletteMode::Linear => (at as f32 + 0.5) / 4.0,
                PaletteMode::Step => (at / 4) as f32,
                PaletteMode::Nearest => (254.0 * at as f32 / (COLORS - 1) as f32).round(),
            };
            let alpha = alphas.get(at * alphas.len() / COLORS).map_or(1.0, |&alpha| alpha as f32);
            let gain = layer.map_or(1.0, |layer| layer.gain as f32);
            ((palette.at(entry / 255.0).map(encoded) * gain).extend(1.0) * 255.0 * alpha).to_array()
        };
        (0..COLORS * layers.len().max(1)).map(color).collect()
    }
}

pub(crate) struct FlameRender {
    target: Target,
    shader: Shader,
    /// The bins along a pixel.
    supersample: u32,
    jitter: DVec2,
    /// The system, and the palette.
    tables: [wgpu::Texture; 2],
    /// The bins of the tile or of its region, and the part of them that is the tile's.
    bins: Bins,
    own: Tile,
    /// Where a region's bins go once they are counted.
    shared: Option<(RegionCache, RegionKey)>,
    estimation: DensityEstimation,
    flame: Arc<Flame>,
    /// The samples that the walks were laid out for, and the threads.
    sized_for: (u64, u64),
    walks: Walks,
    /// The samples after which the film is next brought up to date for someone who is watching.
    due: u64,
    resolving: Option<Densities>,
    film: Film,
    progress: Progress,
}

impl FlameUniforms {
    fn new(target: &Target, area: Tile, supersample: u32, flame: &Flame, jitter: DVec2) -> Self {
        let ((middle, map), fine) = (target.projection.world_map(), f64::from(supersample));
        let corner = DVec2::from_array(area.corner.map(f64::from))
            - DVec2::from_array(target.projection.size.map(f64::from)) * fine / 2.0;
        Self {
            matrix: [map.x_axis.x, map.y_axis.x, map.x_axis.y, map.y_axis.y]
                .map(|x| (x * fine) as f32),
            offset: (map.translation.truncate() * fine - corner).as_vec2().to_array(),
            middle: middle.truncate().to_array(),
            bins: area.size,
            colors: (COLORS * flame.layers.len().max(1)) as f32,
            jitter: jitter.x as f32,
            jitter_radius: jitter.y as f32,
            padding: 0,
            more_padding: [0; 2],
        }
    }
}

impl FlameRender {
    pub fn new(target: Target, settings: &Settings, regions: &RegionCache) -> Self {
        let (image, effort, gpu) = (&settings.image, target.effort, &target.gpu);
        let pixels = Tile::whole(target.projection.size).pixels() as f64;
        let most_bins = MAX_BINS.min(2.0 * Film::limits(gpu).0 as f64 / 1.5);
        let supersample = ((most_bins / pixels).sqrt() as u32).clamp(1, settings.antialias);
        // A tolerance starts from a few samples, whose error says how many more it needs.
        let quality = if effort.tolerance.is_some() { 16.0 } else { image.quality };
        let samples = effort.samples.unwrap_or((quality * pixels).ceil() as u64);
        let threads = gpu.sizes().threads;
        let program = walker(&settings.flame, walk_length(samples, threads));
        let estimation = DensityEstimation::new(&target, image, supersample);
        let bins_of = |tile: Tile| tile.grown(estimation.margin).finer(supersample);
        // With a tolerance each tile decides how many walkers it needs.
        let counted = effort.samples.is_some() || effort.tolerance.is_none();
        let region = target
            .region
            .map(bins_of)
            .filter(|region| counted && region.pixels() <= 2 * Film::limits(gpu).0);
        let key =
            region.map(|region| (settings.clone(), target.projection.clone(), effort, region));
        let known = key.as_ref().and_then(|key| regions.get(key)).filter(|bins| bins.gpu.is(gpu));
        if known.is_none() {
            regions.clear();
        }
        let own = bins_of(target.tile);

        let mut walks =
            Walks::new(gpu, program.walk, samples.div_ceil(program.walk.steps.into()), threads);
        if known.is_some() {
            walks.resume(walks.walkers, 0);
        }
        Self {
            shader: IterateShader {
                walker: program.shader,
                jitter: image.jitter.min_element() > 0.0,
            }
            .build(),
            jitter: image.jitter,
            tables: [gpu.table(&program.table), gpu.table(&settings.colors())],
            bins: known
                .map_or_else(|| Bins::new(gpu, region.unwrap_or(own)), |bins| (*bins).clone()),
            own,
            supersample,
            shared: key.map(|key| (regions.clone(), key)),
            flame: settings.flame.clone(),
            sized_for: (samples, threads),
            walks,
            due: if target.live { (4.0 * pixels) as u64 } else { u64::MAX },
            resolving: None,
            film: Film::new(&target, Content::Flame),
            progress: Progress::default(),
            estimation,
            target,
        }
    }

    /// Takes in the error of `densities`. If that is above the tolerance, more walkers are due.
    fn conclude(&mut self, densities: Densities) -> Result<()> {
        let (gpu, effort, textures) =
            (&self.target.gpu, self.target.effort, densities.textures.clone());
        let error = densities.error(gpu)?;
        (self.progress.error, self.progress.empty) = (Some(error.unwrap_or(0.0)), error.is_none());
        self.progress.unsampled = self.progress.empty;
        self.progress.rounds += 1;
        if let (None, Some(tolerance), Some(error), true) =
            (effort.samples, effort.tolerance, error, self.walks.finished())
            && error > tolerance
        {
            let growth = (1.1 * (error / tolerance).powi(2)).min(16.0);
            self.walks.walkers = (self.walks.walkers as f64 * growth).ceil() as u64;
        }
        self.progress.done = self.walks.finished();
        if self.progress.done {
            // The blur needs their room, unless other tiles need them.
            let bins = std::mem::replace(&mut self.bins, Bins::new(gpu, Tile::whole([0; 2])));
            if let Some((regions, key)) = self.shared.take() {
                regions.insert(key, Arc::new(bins));
            }
        }
        if self.progress.done || self.target.live {
            self.estimation.blur(&self.target, &textures, &self.film);
        }
        Ok(())
    }

    fn iterate(&mut self, slice: Duration) {
        let gpu = &self.target.gpu;
        let walk = self.walks.next(gpu, slice, mix(self.target.effort.seed, 0) as u32);
        let uniforms = FlameUniforms::new(
            &self.target,
            self.bins.area,
            self.supersample,
            &self.flame,
            self.jitter,
        );
        let mut binds = vec![Bind::uniform(&uniforms)];
        binds.extend(self.tables.iter().map(Bind::Texture));
        binds.extend(self.bins.buffers.iter().chain([&self.walks.states]).map(Bind::Buffer));
        binds.push(Bind::uniform(&walk));
        let mut commands = gpu.commands();
        commands.dispatch(&self.shader, &binds, walk.count.into());
        commands.submit();
    }
}

impl Integrator for FlameRender {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let samples = self.walks.samples();
        if let Some(densities) = self.resolving.take_if(|densities| densities.totals.is_ready()) {
            self.conclude(densities)?;
        } else if let Some(densities) = &self.resolving {
            return Ok(Step::Blocked(densities.totals.ticket.clone()));
        } else if self.walks.finished() || samples >= self.due {
            self.resolving = Some(self.estimation.densities(
                &self.target,
                &self.bins.part(self.own).buffers,
                samples,
            ));
            self.due = self.due.max(3 * samples);
        } else {
            self.iterate(slice);
        }
        self.progress.samples = self.walks.samples();
        self.progress.fraction =
            self.walks.fraction().min(if self.progress.done { 1.0 } else { 0.99 });
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }

    fn snapshot(&self) -> Option<Snapshot> {
        let Walks { taken, first, walkers, states, .. } = &self.walks;
        let numbers =
            [self.sized_for.1, (*taken).into(), *first, *walkers].map(|number| number as f64);
        let buffers: Vec<_> = self.bins.buffers.iter().chain([states]).collect();
        Some(Snapshot::of(&self.target.gpu, numbers.into(), &buffers))
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (threads, taken, &[first, walkers]) = snapshot.sized_numbers()? else {
            return Err(Snapshot::mismatch());
        };
        self.sized_for.1 = threads;
        let (gpu, program) =
            (&self.target.gpu, walker(&self.flame, walk_length(self.sized_for.0, threads)));
        self.walks = Walks::new(gpu, program.walk, walkers as u64, threads);
        if !self.walks.resume(first as u64, taken) {
            return Err(Snapshot::mismatch());
        }
        // The checkpoint may hold the bins of this tile alone.
        let fits = |area: Tile| {
            snapshot.blocks.first().is_some_and(|sums| {
                sums.size() == (8 * area.pixels()).next_multiple_of(16).max(256)
            })
        };
        if !fits(self.bins.area) {
            (self.bins, self.shared) = (Bins::new(gpu, self.own), None);
        }
        let states = (snapshot.version > 1).then_some(&self.walks.states);
        snapshot.fill(gpu, &self.bins.buffers.iter().chain(states).collect::<Vec<_>>())
    }
}
