//! The fields around a Julia set, and around the sets in the plane of its parameter.

use std::time::Duration;

use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Purpose, Target, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Bind, Gpu, Pacer, Shader};
use crate::spec::formula::{Exterior, ExteriorValue, Formula, Kind};
use crate::system::real;

shared! {
    struct Plane {
        matrix: [f32; 4],
        corner: [f32; 2],
        middle: [f32; 2],
        constant: [f32; 2],
        size: [u32; 2],
        first: u32,
        count: u32,
        iterations: u32,
        log_radius: f32,
        pixel: f32,
        discrete: u32,
        padding: [u32; 2],
    }
}

/// An [`ExteriorValue`] without its settings.
#[derive(Clone, Copy)]
enum Output {
    Escape,
    Potential,
    Distance,
}
shader_enum!(Output { Escape = ESCAPE, Potential = POTENTIAL, Distance = DISTANCE });

shader! {
    struct ExteriorShader("formula/escape") {
        kind: Kind,
        field: Output,
    }
}

pub(crate) struct ExteriorRender {
    target: Target,
    shader: Shader,
    plane: Plane,
    pixels_done: wgpu::Buffer,
    done: u64,
    pacer: Pacer,
    /// The field, and the set itself to lay over it.
    films: [Film; 2],
    progress: Progress,
}

impl ExteriorRender {
    pub fn new(target: Target, formula: &Formula, exterior: &Exterior) -> Self {
        // The circle counts only for escape time.
        let (content, field, radius, discrete) = match exterior.value {
            ExteriorValue::Escape { radius, discrete } => {
                (Content::Time, Output::Escape, radius, discrete)
            }
            ExteriorValue::Potential => (Content::Potential, Output::Potential, 2.0, false),
            ExteriorValue::Distance => (Content::Distance, Output::Distance, 2.0, false),
        };
        let (middle, map) = target.projection.world_map();
        let pixel = 1.0 / real::float(&target.projection.scale);
        let back = target.projection.rotation.transpose() * pixel;
        let plane = Plane {
            matrix: [back.x_axis.x, back.y_axis.x, back.x_axis.y, back.y_axis.y].map(|x| x as f32),
            corner: (target.corner() - map.translation.truncate()).as_vec2().to_array(),
            middle: middle.truncate().to_array(),
            constant: [formula.constants[0] as f32, formula.constants[1] as f32],
            size: target.tile.size,
            first: 0,
            count: 0,
            iterations: exterior.iterations,
            log_radius: radius.ln() as f32,
            pixel: pixel as f32,
            discrete: discrete.into(),
            padding: [0; 2],
        };

        let mut films = [content, Content::Overlay].map(|content| Film::new(&target, content));
        if content == Content::Distance {
            films[0].unit = 1.0 / f64::from(target.supersample);
        }
        Self {
            shader: ExteriorShader { kind: formula.kind, field }.build(),
            pixels_done: target.gpu.zeros(4),
            done: 0,
            pacer: Pacer::new(1024),
            progress: Progress::default(),
            plane,
            films,
            target,
        }
    }
}

impl Integrator for ExteriorRender {
    fn advance(&mut self, budget: Duration) -> Result<()> {
        let (gpu, pixels) = (&self.target.gpu, self.target.tile.pixels());
        self.done +=
            self.pacer.run(budget, (pixels - self.done).min(Gpu::MAX_THREADS), |count| {
                let plane = Plane { first: self.done as u32, count: count as u32, ..self.plane };
                let [film, overlay] =
                    self.films.each_ref().map(|film| Bind::Texture(&film.texture));
                gpu.dispatch(
                    &self.shader,
                    &[Bind::uniform(&plane), film, overlay, Bind::Buffer(&self.pixels_done)],
                    count,
                )?;
                gpu.wait()
            })?;
        (self.progress.fraction, self.progress.done) =
            (self.done as f64 / pixels as f64, self.done == pixels);
        if self.progress.done {
            check_finished("formula", gpu.read::<u32>(&self.pixels_done, 1)?[0].into(), pixels)?;
            if self.target.range.is_none() && self.target.purpose == Purpose::Picture {
                let [values, near] =
                    self.films.each_ref().map(|film| gpu.read_texture::<[f32; 2]>(&film.texture));
                // Time grows without bound towards the set, so its range is taken from a little way off.
                let least = if self.films[0].content == Content::Time {
                    4.0 * self.films[0].extent as f32 / 300.0
                } else {
                    0.0
                };
                let sample = values?.into_iter().zip(near?).step_by((pixels as usize / 50_000) | 1);
                let sample: Vec<f32> = sample
                    .filter(|(_, near)| near[0] >= least)
                    .map(|(value, _)| value[0])
                    .collect();
                self.films[0].fit_range(&sample);
            }
        }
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for (_, kind) in &Kind::ALL[..4] {
            for field in [Output::Escape, Output::Potential, Output::Distance] {
                crate::gpu::layout::check(
                    &ExteriorShader { kind: *kind, field }.build(),
                    &[Plane::LAYOUT],
                );
            }
        }
    }
}
