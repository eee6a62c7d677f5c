//! From a flame's bins to its film: the flame's own picture, or its measure.

use super::bins::{Bins, Reader};
use super::density_estimation::DensityEstimation;
use super::frame::Frame;
use super::measure::Tally;
use crate::film::Film;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::spec::Tile;

shader! {
    pub(super) struct DensityShader("flame/density") {
        supersample: u32,
        lanes: u32,
        merged: bool,
    }
}

/// Bins, and what it takes to read them.
#[derive(Clone)]
pub(super) struct Samples {
    pub bins: Bins,
    pub tally: Tally,
}

pub(super) struct Developer {
    pub frame: Frame,
    /// The film's pixels, among the picture's.
    pub tile: Tile,
    /// `None` for a measure.
    pub estimation: Option<DensityEstimation>,
}

impl Developer {
    /// The pixels whose bins the film needs.
    pub fn area(&self) -> Tile {
        self.tile.grown(self.frame.margin)
    }

    /// The mass that a value of 1 in the film of a measure stands for.
    pub fn unit(&self, tally: &Tally) -> f64 {
        tally.share / self.frame.picture().pixels() as f64
    }

    /// Fills `film`.
    pub fn develop(&self, samples: Samples, film: &Film) {
        let gpu = samples.bins.gpu.clone();
        if let Some(densities) = self.read(samples, film) {
            self.blur(&gpu, &densities, film);
        }
    }

    /// Fills `film` from what [`read`](Self::read) gave.
    pub fn blur(&self, gpu: &Gpu, densities: &[wgpu::Texture; 2], film: &Film) {
        self.estimation.iter().for_each(|estimation| estimation.blur(gpu, densities, film));
    }

    /// Fills the `film` of a measure. For a picture it gives what is still to be blurred into it.
    pub fn read(&self, samples: Samples, film: &Film) -> Option<[wgpu::Texture; 2]> {
        if let Some(estimation) = &self.estimation {
            return Some(estimation.densities(&self.frame, samples));
        }
        let gpu = &samples.bins.gpu;
        let scale = (1.0 / (samples.tally.steps() * self.unit(&samples.tally))) as f32;
        let lanes = gpu.sizes().lanes(self.tile.size[1]);
        let supersample = self.frame.supersample;
        let reader = Reader {
            shader: DensityShader { supersample, lanes, merged: supersample != film.supersample }
                .build(),
            lanes,
            all_colors: false,
            binds: &[Bind::uniform(&scale), Bind::Texture(&film.texture)],
        };
        samples.bins.read(self.tile, &reader).submit();
        None
    }
}
