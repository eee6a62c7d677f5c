//! Finished films on the host, and back on the device.

use std::time::Duration;

use super::{Content, Film, Integrator, Progress, Range, Step, Target};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::storage::Words;

#[derive(Clone)]
pub(crate) struct SavedFilm {
    pub content: Content,
    pub unit: f64,
    pub range: Range,
    /// The texture's bytes row by row, with zeros up to a whole word.
    pub pixels: Words,
}

impl Film {
    pub async fn save(&self, gpu: &Gpu) -> Result<SavedFilm> {
        let mut bytes: Vec<u8> = gpu.read_texture(&self.texture).await?;
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        let Self { content, unit, range, .. } = *self;
        Ok(SavedFilm { content, unit, range, pixels: Words::compress(&bytes) })
    }

    /// Fills the texture from the pixels of a [`SavedFilm`] of its size.
    pub fn fill(&self, gpu: &Gpu, pixels: &Words) -> Result<()> {
        let texture = &self.texture;
        let texel = texture.format().block_copy_size(None).unwrap_or(4);
        let bytes = texel as usize * texture.width() as usize * texture.height() as usize;
        let words = pixels.expand(bytes.div_ceil(4))?;
        gpu.write_texture(texture, &bytemuck::cast_slice(&words)[..bytes]);
        Ok(())
    }
}

/// A layer whose film an earlier run, or the host, has finished.
pub(crate) struct Finished {
    film: Film,
    progress: Progress,
}

impl Finished {
    pub fn of(film: Film, progress: Progress) -> Self {
        Self { film, progress: Progress { done: true, fraction: 1.0, ..progress } }
    }

    pub fn new(target: &Target, saved: &SavedFilm, progress: &Progress) -> Result<Self> {
        let film =
            Film { unit: saved.unit, range: saved.range, ..Film::new(target, saved.content) };
        film.fill(&target.gpu, &saved.pixels)?;
        Ok(Self::of(film, Progress { kept_samples: progress.samples, ..progress.clone() }))
    }
}

impl Integrator for Finished {
    fn advance(&mut self, _: Duration) -> Result<Step> {
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}
