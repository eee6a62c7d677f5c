//! The heights of a plasma.

use std::time::Duration;

use super::grid::Grid;
use super::range::FieldFilms;
use crate::error::Result;
use crate::film::{Content, Film, Integrator, Progress, Step, Target, check_finished};
use crate::gpu::Bind;
use crate::gpu::jobs::Jobs;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::spec::formula::Formula;

shared! {
    struct Plasma {
        matrix: [f32; 4],
        corner: [f32; 2],
        middle: [f32; 2],
        size: [u32; 2],
        pixel: f32,
        roughness: f32,
        seed: u32,
        padding: u32,
        more_padding: [u32; 2],
    }
}

shader! {
    struct PlasmaShader("formula/plasma") {}
}

pub(crate) struct PlasmaRender {
    target: Target,
    plasma: Plasma,
    /// A job is 64 pixels in a row.
    jobs: Jobs,
    films: FieldFilms,
    progress: Progress,
}

impl PlasmaRender {
    pub fn new(target: Target, formula: &Formula) -> Self {
        let grid = Grid::in_world(&target);
        let plasma = Plasma {
            matrix: grid.rows(),
            corner: grid.corner.as_vec2().to_array(),
            middle: grid.middle,
            size: grid.size,
            pixel: grid.pixel as f32,
            roughness: formula.constants[0] as f32,
            seed: (crate::system::mix(formula.seed, 0) >> 40) as u32,
            padding: 0,
            more_padding: [0; 2],
        };
        let (jobs, films) = (
            Jobs::new(&target.gpu, target.tile.pixels().div_ceil(64), 1),
            FieldFilms::new(&target, Content::Potential),
        );
        Self { target, plasma, jobs, films, progress: Progress::default() }
    }
}

impl Integrator for PlasmaRender {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let gpu = &self.target.gpu;
        self.jobs.update(gpu)?;
        self.progress.fraction = self.jobs.done() as f64 / self.jobs.total() as f64;
        if self.jobs.done() < self.jobs.total() {
            if let Some(ticket) = self.jobs.blocked_on() {
                return Ok(Step::Blocked(ticket));
            }
            let [film, overlay] = self.films.textures().map(Bind::Texture);
            self.jobs.run(
                gpu,
                &PlasmaShader {}.build(),
                &[Bind::uniform(&self.plasma), film, overlay],
                slice,
                None,
            );
            return Ok(Step::Ready);
        }
        check_finished("plasma", self.jobs.known.finished.into(), self.target.tile.pixels())?;
        let waiting = self.films.fit_range(&self.target)?;
        self.progress.done = waiting.is_none();
        Ok(waiting.map_or(Step::Ready, Step::Blocked))
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.films.films[0]
    }

    fn films(&self) -> &[Film] {
        &self.films.films
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&PlasmaShader {}.build(), &[Plasma::LAYOUT]);
    }
}
