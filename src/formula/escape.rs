//! The fields around a Julia set, and around the sets in the plane of its parameter.

use std::time::Duration;

use crate::error::Result;
use crate::film::{
    Content, Film, Integrator, Progress, Purpose, Range, Step, Target, check_finished,
};
use crate::gpu::jobs::Jobs;
use crate::gpu::layout::shared;
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Bind, Readback, Shader};
use crate::spec::formula::{Exterior, ExteriorValue, Formula, Kind};
use crate::system::real;

shared! {
    struct Plane {
        matrix: [f32; 4],
        corner: [f32; 2],
        middle: [f32; 2],
        constant: [f32; 2],
        size: [u32; 2],

        iterations: u32,
        log_radius: f32,
        pixel: f32,
        discrete: u32,

    }
}

/// An [`ExteriorValue`] without its settings.
#[derive(Clone, Copy)]
enum Output {
    Escape,
    Potential,
    Distance,
    /// Only the overlay, with the colours of the measure, and with the inside marked.
    Set,
}
shader_enum!(Output { Escape = ESCAPE, Potential = POTENTIAL, Distance = DISTANCE, Set = SET });

shader! {
    struct ExteriorShader("formula/escape") {
        kind: Kind,
        field: Output,
    }
}

shader! {
    struct PlasmaShader("formula/plasma") {}
}

pub(crate) struct ExteriorRender {
    target: Target,
    shader: Shader,
    plane: Plane,
    /// A job is 64 pixels in a row.
    jobs: Jobs,
    /// The films on their way back, to fit the palette to.
    readbacks: Vec<Readback>,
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
            ExteriorValue::Potential | ExteriorValue::Height => {
                (Content::Potential, Output::Potential, 2.0, false)
            }
            ExteriorValue::Distance => (Content::Distance, Output::Distance, 2.0, false),
        };
        let (middle, map) = target.projection.world_map();
        let pixel = 1.0 / real::float(&target.projection.scale);
        let back = target.projection.rotation.transpose() * pixel;
        let plane = Plane {
            matrix: [back.x_axis.x, back.y_axis.x, back.x_axis.y, back.y_axis.y].map(|x| x as f32),
            corner: (target.corner() - map.translation.truncate()).as_vec2().to_array(),
            middle: middle.truncate().to_array(),
            constant: [
                formula.constants[0] as f32,
                if formula.kind == Kind::Plasma {
                    (crate::system::mix(formula.seed, 0) >> 40) as f32
                } else {
                    formula.constants[1] as f32
                },
            ],
            size: target.tile.size,

            iterations: exterior.iterations,
            log_radius: radius.ln() as f32,
            pixel: pixel as f32,
            discrete: discrete.into(),
        };

        let mut films = [content, Content::Overlay].map(|content| Film::new(&target, content));
        if content == Content::Distance {
            films[0].unit = 1.0 / f64::from(target.supersample);
        }
        Self {
            shader: match formula.kind {
                Kind::Plasma => PlasmaShader {}.build(),
                kind => ExteriorShader { kind, field }.build(),
            },
            jobs: Jobs::new(&target.gpu, target.tile.pixels().div_ceil(64), 1),
            readbacks: Vec::new(),
            progress: Progress::default(),
            plane,
            films,
            target,
        }
    }

    /// The Julia set alone, to lay under its measure.
    pub fn of_set(target: Target, formula: &Formula, iterations: u32) -> Self {
        let (target, value) =
            (Target { range: Some(Range::UNIT), ..target }, ExteriorValue::Distance);
        let shader = ExteriorShader { kind: formula.kind, field: Output::Set }.build();
        Self { shader, ..Self::new(target, formula, &Exterior { value, iterations }) }
    }

    /// Chooses the range from an even sample of the field's `values` and the distances `near` the set.
    fn fit_range(&mut self, values: Vec<[f32; 2]>, near: Vec<[f32; 2]>) {
        // Time grows without bound towards the set, so its range is taken from a little way off.
        let least = if self.films[0].content == Content::Time {
            4.0 * self.films[0].extent as f32 / 300.0
        } else {
            0.0
        };
        let sample = values.into_iter().zip(near);
        let sample: Vec<f32> =
            sample.filter(|(_, near)| near[0] >= least).map(|(value, _)| value[0]).collect();
        self.films[0].fit_range(&sample);
    }
}

impl Integrator for ExteriorRender {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let gpu = &self.target.gpu.clone();
        self.jobs.update(gpu)?;
        self.progress.fraction = self.jobs.done() as f64 / self.jobs.total() as f64;
        if self.jobs.done() < self.jobs.total() {
            if let Some(ticket) = self.jobs.blocked_on() {
                return Ok(Step::Blocked(ticket));
            }
            let [film, overlay] = self.films.each_ref().map(|film| Bind::Texture(&film.texture));
            self.jobs.run(
                gpu,
                &self.shader,
                &[Bind::uniform(&self.plane), film, overlay],
                slice,
                None,
            );
            return Ok(Step::Ready);
        }
        check_finished("formula", self.jobs.known.finished.into(), self.target.tile.pixels())?;
        if self.target.range.is_none() && self.target.purpose == Purpose::Picture {
            if self.readbacks.is_empty() {
                self.readbacks =
                    self.films.iter().map(|film| gpu.read_texture_later(&film.texture)).collect();
            }
            if let Some(last) = self.readbacks.iter().rfind(|readback| !readback.is_ready()) {
                return Ok(Step::Blocked(last.ticket.clone()));
            }
            let step = (self.target.tile.pixels() as usize / 50_000) | 1;
            let near = self.readbacks.remove(1).take_every(gpu, step)?;
            let values = self.readbacks.remove(0).take_every(gpu, step)?;
            self.fit_range(values, near);
        }
        self.progress.done = true;
        Ok(Step::Ready)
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
        crate::gpu::layout::check(&PlasmaShader {}.build(), &[]);
        for (_, kind) in &Kind::ALL[..4] {
            for field in [Output::Escape, Output::Potential, Output::Distance, Output::Set] {
                crate::gpu::layout::check(
                    &ExteriorShader { kind: *kind, field }.build(),
                    &[Plane::LAYOUT],
                );
            }
        }
    }
}
