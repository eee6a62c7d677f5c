//! A flame's picture: walkers add colours to bins, the bins' densities are
//! taken in logarithms, and sparse places are blurred.
//!
//! Every tile runs the same walkers and has a margin as wide as the blur, so tiles leave no seams.

mod codegen;
mod density_estimation;
pub(crate) mod tonemap;

use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;

use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Snapshot, Target, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Pacer, Shader};
use crate::histogram::orbit::walk_length;
use crate::spec::color::{Palette, encoded};
use crate::spec::flame::{Flame, FlameImage};
use crate::spec::{Style, Tile};
use crate::system::{Extent, mix};
pub(crate) use codegen::walker;
use density_estimation::DensityEstimation;

/// What is framed of a flame that has no view and no bounds. With the margin it is −2 to 2.
pub(crate) const EXTENT: Extent =
    Extent { min: DVec3::new(-1.8, -1.8, 0.0), max: DVec3::new(1.8, 1.8, 0.0) };

/// A picture has more than one bin to a pixel only while it stays within so many.
const MAX_BINS: f64 = 9e6;

shared! {
    struct FlameUniforms {
        matrix: [f32; 4],
        offset: [f32; 2],
        middle: [f32; 2],
        bins: [u32; 2],
        first: u32,
        count: u32,
        steps: i32,
        warmup: i32,
        seed: u32,
        padding: u32,
    }
}

shader! {
    struct IterateShader("flame/iterate") {
        walker: Shader,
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
}

pub(crate) struct FlameRender {
    target: Target,
    shader: Shader,
    uniforms: FlameUniforms,
    /// The system, and the palette.
    tables: [wgpu::Texture; 2],
    /// The bins, their two lists of overflows, and the steps taken.
    buffers: [wgpu::Buffer; 4],
    estimation: DensityEstimation,
    /// The walkers that have run, and those after which the film is next developed, and in all.
    done: u64,
    due: u64,
    goal: u64,
    pacer: Pacer,
    film: Film,
    progress: Progress,
}

impl FlameRender {
    pub fn new(target: Target, settings: &Settings) -> Self {
        let (image, effort, gpu) = (&settings.image, target.effort, &target.gpu);
        let pixels = Tile::whole(target.projection.size).pixels() as f64;
        let supersample = ((MAX_BINS / pixels).sqrt() as u32).clamp(1, settings.antialias);
        // A tolerance starts from a few samples, whose error says how many more it needs.
        let quality = if effort.tolerance.is_some() { 16.0 } else { image.quality };
        let samples = effort.samples.unwrap_or((quality * pixels).ceil() as u64);
        let program = walker(&settings.flame, walk_length(samples));
        let estimation = DensityEstimation::new(&target, image, supersample);
        let bins = target.tile.grown(estimation.margin).finer(supersample);
        let (middle, map) = target.projection.world_map();
        let corner = target.corner() - f64::from(estimation.margin);
        let uniforms = FlameUniforms {
            matrix: [map.x_axis.x, map.y_axis.x, map.x_axis.y, map.y_axis.y]
                .map(|x| (x * f64::from(supersample)) as f32),
            offset: ((map.translation.truncate() - corner) * f64::from(supersample))
                .as_vec2()
                .to_array(),
            middle: middle.truncate().to_array(),
            bins: bins.size,
            first: 0,
            count: 0,
            steps: program.steps as i32,
            warmup: program.warmup as i32,
            seed: mix(effort.seed, 0) as u32,
            padding: 0,
        };
        // A colour from 0 to 1 spans 256 entries, of which the last has no neighbour to blend with.
        let color = |at: usize| {
            let entry =
                if image.linear_palette { (at as f32 + 0.5) / 4.0 } else { (at / 4) as f32 };
            (settings.palette.at(entry / 255.0).map(encoded) * 255.0).extend(255.0).to_array()
        };
        let goal = samples.div_ceil(program.steps.into());
        Self {
            shader: IterateShader { walker: program.shader }.build(),
            tables: [
                gpu.table(&program.table),
                gpu.table(&(0..1024).map(color).collect::<Vec<_>>()),
            ],
            buffers: [8 * bins.pixels(), 8 * bins.pixels(), 8 * bins.pixels(), 4]
                .map(|bytes| gpu.zeros(bytes)),
            done: 0,
            due: if target.live {
                (4.0 * pixels) as u64 / u64::from(program.steps) + 1
            } else {
                goal
            },
            goal,
            pacer: Pacer::new(128),
            film: Film::new(&target, Content::Flame),
            progress: Progress::default(),
            uniforms,
            estimation,
            target,
        }
    }

    fn resolve(&mut self) -> Result<()> {
        let taken = self.target.gpu.read::<u32>(&self.buffers[3], 1)?[0];
        check_finished("flame", taken.into(), self.progress.samples % (1 << 32))?;
        let densities =
            self.estimation.densities(&self.target, &self.buffers, self.progress.samples)?;
        let error = densities.error(&self.target.gpu)?;
        (self.progress.error, self.progress.empty) = (Some(error.unwrap_or(0.0)), error.is_none());
        self.progress.rounds += 1;
        let effort = self.target.effort;
        if let (None, Some(tolerance), Some(error), true) =
            (effort.samples, effort.tolerance, error, self.done == self.goal)
            && error > tolerance
        {
            self.goal =
                (self.goal as f64 * (1.1 * (error / tolerance).powi(2)).min(16.0)).ceil() as u64;
        }
        if self.done == self.goal {
            // The blur needs their room.
            self.buffers = [4; 4].map(|bytes| self.target.gpu.zeros(bytes));
        }
        self.estimation.blur(&self.target, &densities, &self.film);
        self.due = if self.target.live { 3 * self.done } else { self.goal };
        Ok(())
    }
}

impl Integrator for FlameRender {
    fn advance(&mut self, budget: Duration) -> Result<()> {
        let (gpu, until) = (&self.target.gpu, self.due.min(self.goal));
        self.done +=
            self.pacer.run(budget, (until - self.done).min(Gpu::MAX_THREADS), |count| {
                let seed = self.uniforms.seed.wrapping_add((self.done >> 32) as u32);
                let uniforms = FlameUniforms {
                    first: self.done as u32,
                    count: count as u32,
                    seed,
                    ..self.uniforms
                };
                let mut binds = vec![Bind::uniform(&uniforms)];
                binds.extend(
                    self.tables
                        .iter()
                        .map(Bind::Texture)
                        .chain(self.buffers.iter().map(Bind::Buffer)),
                );
                gpu.dispatch(&self.shader, &binds, count)?;
                gpu.wait()
            })?;
        self.progress.samples = self.done * self.uniforms.steps as u64;
        if self.done == until {
            self.resolve()?;
        }
        self.progress.fraction = self.done as f64 / self.goal as f64;
        self.progress.done = self.done == self.goal;
        Ok(())
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }

    fn snapshot(&self) -> Option<Snapshot> {
        Snapshot::of(
            &self.target.gpu,
            vec![self.done as f64, self.goal as f64],
            &self.buffers.each_ref(),
        )
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        match snapshot.numbers[..] {
            [done, goal] if (done as u64) < goal as u64 => {
                (self.done, self.goal, self.due) = (done as u64, goal as u64, goal as u64)
            }
            _ => return Err(Snapshot::mismatch()),
        }
        snapshot.fill(&self.target.gpu, &self.buffers.each_ref())
    }
}
