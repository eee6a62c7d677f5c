//! The ray tracer, for attractors in space and for landscapes.
//!
//! Each pass adds one sample to every pixel: a ray from the eye, one to the sun and one to the sky.
//! The film keeps light apart from colour, so that a new palette needs no new rays.

pub(crate) mod bvh;
pub(crate) mod model;
pub(crate) mod shade;

use std::time::Duration;

use crate::cover::Bounds;
use crate::error::{Error, Result};
use crate::film::{Content, Film, Integrator, Progress, Purpose, Snapshot, Target, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Pacer, Shader};
use crate::spec::Projection;
use crate::spec::view::Light;
use crate::system::real;
use model::Model;

const DEFAULT_TOLERANCE: f64 = 0.5;

shared! {
    struct TraceUniforms {
        right: [f32; 4],
        down: [f32; 4],
        forward: [f32; 4],
        sun: [f32; 4],
        ground: [f32; 4],
        terrain: [f32; 4],
        corner: [f32; 2],
        size: [u32; 2],
        depths: [f32; 2],
        tolerance: f32,
        max_gap: f32,
        occlusion: f32,
        fog: f32,
        first: u32,
        count: u32,
        pass_number: u32,
        passes: u32,
        seed: u32,
        levels: u32,
    }
}

/// In pixels at the hit.
pub(crate) fn tolerance(target: &Target) -> f64 {
    target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE).max(0.01)
}

shader! {
    pub(crate) struct TraceShader("solid/trace") {
        model: Shader,
        /// 1 for the depth alone, 2 with shadows, and 3 with ambient occlusion too.
        rays: u32,
    }
}

pub(crate) struct Tracer {
    target: Target,
    shader: Shader,
    uniforms: TraceUniforms,
    table: wgpu::Texture,
    /// The sums of the passes so far, and the counts of finished and of failed samples.
    sums: [wgpu::Buffer; 2],
    counts: wgpu::Buffer,
    threads_done: u64,
    pacer: Pacer,
    films: [Film; 2],
    progress: Progress,
}

impl Tracer {
    /// `model` lies within `bounds`. With `by_depth`, its colours go by the distance from the eye.
    pub fn new(
        target: Target,
        model: Model,
        bounds: &Bounds,
        light: &Light,
        by_depth: bool,
    ) -> Self {
        let (projection, gpu) = (&target.projection, &target.gpu);
        let (eye, scale, focal) = (
            real::rounded(&projection.center),
            real::log2(&projection.scale).min(100.0).exp2(),
            projection.focal.unwrap_or(1.0),
        );
        let lowest = bounds
            .outline
            .iter()
            .map(|point| point.dot(projection.up))
            .fold(f64::INFINITY, f64::min);
        let close = (projection.depth / 3.0).clamp(0.0, 1.0);
        let above = (eye.dot(projection.up) - lowest + model.base) * scale;
        let grounded = light.ground.unwrap_or(projection.depth < 10.0)
            && above > 0.0
            && target.purpose == Purpose::Picture;
        let distances = || bounds.outline.iter().map(|point| point.distance(eye) * scale);
        let (near, far) = (
            distances().fold(f64::INFINITY, f64::min) * (1.0 - close),
            distances().fold(0.0, f64::max).min(6.0),
        );
        let depths =
            if by_depth && far > near { [-1.0, far].map(|x| x / (far - near)) } else { [0.0; 2] };
        let passes = match (target.purpose, target.effort.samples) {
            (Purpose::Values | Purpose::Addresses(_), _) => 1,
            (_, Some(samples)) => {
                (samples as f64 / target.tile.pixels() as f64).round().clamp(1.0, 65_536.0) as u64
            }
            _ => light.passes,
        };
        let vector = |v: glam::DVec3, w: f64| v.extend(w).as_vec4().to_array();
        let uniforms = TraceUniforms {
            right: vector(projection.rotation.row(0) / focal, 0.0),
            down: vector(projection.rotation.row(1) / focal, 0.0),
            forward: vector(projection.rotation.row(2), 1.0 / focal),
            sun: vector(
                Projection::direction(projection.up, light.sun),
                light.softness.to_radians().tan(),
            ),
            ground: vector(projection.up, if grounded { above } else { -1.0 }),
            terrain: vector(eye, 1.0 / scale),
            corner: target.corner().as_vec2().to_array(),
            size: target.tile.size,
            depths: depths.map(|x| x as f32),
            tolerance: tolerance(&target) as f32,
            max_gap: model.max_gap as f32,
            occlusion: light.occlusion as f32,
            fog: light.fog.unwrap_or(0.09 * close) as f32,
            first: 0,
            count: 0,
            pass_number: 0,
            passes: passes as u32,
            seed: target.effort.seed as u32,
            levels: model.levels,
        };
        let rays = match target.purpose {
            Purpose::Picture => 2 + u32::from(light.occlusion > 0.0),
            _ => 1,
        };
        let mut films =
            [Content::Solid, Content::Auxiliary].map(|content| Film::new(&target, content));
        films[0].unit = (-real::log2(&projection.scale)).exp2();
        let sums =
            [0, 1].map(|_| gpu.zeros(if passes > 1 { 16 * target.tile.pixels() } else { 0 }));
        let error = model.approximate.then(|| tolerance(&target));
        Self {
            shader: TraceShader { model: model.shader, rays }.build(),
            table: model.table,
            counts: gpu.zeros(16),
            threads_done: 0,
            pacer: Pacer::new(8),
            progress: Progress { error, notes: model.notes, ..Progress::default() },
            uniforms,
            sums,
            films,
            target,
        }
    }
}

impl Integrator for Tracer {
    fn advance(&mut self, budget: Duration) -> Result<()> {
        let (gpu, [width, height]) = (&self.target.gpu, self.target.tile.size);
        // A workgroup is a block of 8 × 8 pixels.
        let blocks = u64::from(width.div_ceil(8)) * u64::from(height.div_ceil(8));
        let (pass, first) = (self.threads_done / blocks, self.threads_done % blocks);
        self.threads_done += self.pacer.run(budget, (blocks - first).min(65_535), |count| {
            let uniforms = TraceUniforms {
                first: first as u32,
                count: count as u32,
                pass_number: pass as u32,
                ..self.uniforms
            };
            let mut binds = vec![Bind::uniform(&uniforms), Bind::Texture(&self.table)];
            binds.extend(self.films.iter().map(|film| Bind::Texture(&film.texture)));
            binds.extend([&self.sums[0], &self.sums[1], &self.counts].map(Bind::Buffer));
            gpu.dispatch(&self.shader, &binds, 64 * count)?;
            gpu.wait()
        })?;
        if self.threads_done.is_multiple_of(blocks) {
            self.progress.samples += self.target.tile.pixels();
            self.progress.rounds += 1;
            let counts: Vec<u32> = gpu.read(&self.counts, 2)?;
            if counts[1] > 0 {
                return Err(Error::device(format!(
                    "{} rays ran out of steps; a larger tolerance needs fewer",
                    counts[1]
                )));
            }
            check_finished("solid", counts[0].into(), self.progress.samples % (1 << 32))?;
        }
        self.progress.fraction =
            self.threads_done as f64 / (blocks * u64::from(self.uniforms.passes)) as f64;
        self.progress.done = self.progress.fraction == 1.0;
        Ok(())
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.films[0]
    }

    fn films(&self) -> &[Film] {
        &self.films
    }

    fn snapshot(&self) -> Option<Snapshot> {
        // The films are not kept, so a whole pass must be left to fill them again.
        if self.progress.rounds + 1 >= self.uniforms.passes.into() {
            return None;
        }
        let numbers = vec![self.threads_done as f64, self.progress.rounds as f64];
        Snapshot::of(&self.target.gpu, numbers, &[&self.sums[0], &self.sums[1], &self.counts])
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let &[threads, rounds] = &snapshot.numbers[..] else { return Err(Snapshot::mismatch()) };
        (self.threads_done, self.progress.rounds) = (threads as u64, rounds as u64);
        self.progress.samples = self.progress.rounds.saturating_mul(self.target.tile.pixels());
        snapshot.fill(&self.target.gpu, &[&self.sums[0], &self.sums[1], &self.counts])
    }
}

#[cfg(test)]
mod tests {
    use super::model::{BvhShader, Leaves};
    use super::*;

    #[test]
    fn every_kind_of_variant_is_portable() {
        for leaves in [Leaves::Pieces, Leaves::Spheres, Leaves::Pyramids] {
            for (depth, thin, rays) in [(1, false, 1), (4, true, 2), (40, false, 3)] {
                let model = BvhShader { leaves, depth, thin }.build();
                crate::gpu::layout::check(
                    &TraceShader { model, rays }.build(),
                    &[TraceUniforms::LAYOUT],
                );
            }
        }
    }
}
