//! Density estimation and the antialiasing filter, as one blur whose width differs for each pixel.
//!
//! A cascade of 3 × 3 kernels with growing gaps reaches any width in a few passes, where a
//! kernel of its own for each pixel would take hundreds of taps.

use wgpu::TextureFormat::{R32Float, Rgba32Float};

use crate::error::Result;
use crate::film::{Film, Target, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Readback};
use crate::spec::flame::{Estimator, FlameImage};
use crate::system::real;

/// The gaps of the stages, the narrowest first. Each adds half its square to the variance.
const STEPS: [u32; 12] = [1, 1, 2, 2, 3, 4, 6, 8, 11, 16, 23, 32];

shared! {
    struct LogDensity {
        width: u32,
        top: u32,
        density: f32,
        most: f32,
        least: f32,
        curve: f32,
        filter_variance: f32,
        rows: u32, contrast: f32, glow: f32,
    }
}

shared! {
    struct BlurStage {
        variances: [f32; 3],
        step: i32,
        corner: [i32; 2],
        padding: [u32; 2],
    }
}

shader! {
    struct LogDensityShader("flame/log_density") {
        /// The bins along a pixel, and the threads that share a row.
        supersample: u32,
        lanes: u32,
    }
}

shader! {
    struct BlurShader("flame/density_estimation") {
        /// Whether this is the widest stage, which has nothing before it.
        first: bool,
    }
}

pub(super) struct DensityEstimation {
    supersample: u32,
    log_density: LogDensity,
    /// The variance of the first n stages together, from n = 0.
    variances: Vec<f32>,
    /// The pixels that the blur reaches across.
    pub margin: u32,
}

/// What a filter of `radius` pixels adds to the variance of the mean of a pixel's bins. It is a bell
/// of half that deviation, taken at the bins' centres, so one that is narrower than a bin adds nothing.
fn filter_variance(radius: f64, supersample: u32) -> f64 {
    let (bin, shift) = (1.0 / f64::from(supersample), f64::from(supersample + 1) / 2.0 % 1.0);
    let reach = (2.0 * radius / bin) as i32 + 1;
    let squares = || (-reach..=reach).map(|at| ((f64::from(at) + shift) * bin).powi(2));
    let weight = |square: f64| (-2.0 * square / radius.max(0.1).powi(2)).exp();
    let variance = squares().map(|square| square * weight(square)).sum::<f64>()
        / squares().map(weight).sum::<f64>();
    Some(variance - (1.0 - bin * bin) / 12.0).filter(|&more| more > 1e-4).unwrap_or(0.0)
}

impl DensityEstimation {
    pub fn new(target: &Target, image: &FlameImage, supersample: u32) -> Self {
        let (Estimator { radius: most, minimum: least, curve }, bin) =
            (image.estimator, 1.0 / f64::from(supersample));
        let [most, least] =
            [most, least.min(most)].map(|radius| if most > 0.0 { radius + bin } else { 0.0 });
        let filter_variance = filter_variance(image.filter, supersample);
        let widest = (0.105 * most * most + filter_variance) as f32;
        let mut variances = vec![0.0];
        for step in STEPS {
            let sum = variances[variances.len() - 1];
            variances.extend((sum < widest).then(|| sum + (step * step) as f32 / 2.0));
        }
        let margin = STEPS[..variances.len() - 1].iter().sum();
        let log_density = LogDensity {
            width: target.tile.grown(margin).size[0],
            top: 0,
            density: 0.0,
            most: most as f32,
            least: least as f32,
            curve: curve as f32,
            filter_variance: filter_variance as f32,
            rows: 0,
            contrast: image.contrast as f32,
            glow: (image.glow * crate::spec::Tile::whole(target.projection.size).pixels() as f64)
                as f32,
        };
        Self { supersample, log_density, variances, margin }
    }

    /// Each pixel's light and the variance of its blur, from the bins and their overflows. The
    /// fourth of `bins` has the device's count of the `samples`.
    pub fn densities(&self, target: &Target, bins: &[wgpu::Buffer; 4], samples: u64) -> Densities {
        let (gpu, size) = (&target.gpu, target.tile.grown(self.margin).size);
        let bins_in_area =
            (real::float(&target.projection.scale) * f64::from(self.supersample)).powi(2);
        let log_density = LogDensity {
            density: (bins_in_area / samples as f64) as f32,
            glow: self.log_density.glow / samples as f32,
            ..self.log_density
        };
        let (light, variances) = (gpu.texture(size, Rgba32Float), gpu.texture(size, R32Float));
        let lanes = gpu.sizes().lanes(size[1]);
        let shader = LogDensityShader { supersample: self.supersample, lanes }.build();
        let (rows, totals) = (
            [size[0] * self.supersample.pow(2), size[1]],
            gpu.zeros(8 * u64::from(size[1] * lanes)),
        );
        let mut commands =
            gpu.in_bands([&bins[0], &bins[1], &bins[2]], rows, |commands, band, tables| {
                let log_density =
                    LogDensity { top: band.start, rows: band.end - band.start, ..log_density };
                let mut binds = vec![Bind::uniform(&log_density)];
                binds.extend(tables.into_iter().chain([&light, &variances]).map(Bind::Texture));
                binds.push(Bind::Buffer(&totals));
                commands.dispatch(&shader, &binds, (lanes * log_density.rows).into());
            });
        let (sums, bytes) = commands.sum::<[f32; 2]>(&totals, size[1] * lanes);
        let totals = commands.read(&[(&bins[3], 0..8), (&sums, 0..bytes)]);
        Densities { textures: [light, variances], totals, samples }
    }

    pub fn blur(&self, target: &Target, [light, variances]: &[wgpu::Texture; 2], film: &Film) {
        let (gpu, size) = (&target.gpu, [light.width(), light.height()]);
        let top = self.variances.len() - 1;
        let spare: Vec<_> = (0..top.min(2)).map(|_| gpu.texture(size, Rgba32Float)).collect();
        for level in (0..=top).rev() {
            let variance =
                |at: usize, beyond: f32| self.variances.get(at).copied().unwrap_or(beyond);
            let stage = BlurStage {
                variances: [
                    variance(level.wrapping_sub(1), -1e9),
                    self.variances[level],
                    variance(level + 1, 1e9),
                ],
                step: STEPS.get(level).map_or(0, |&step| step as i32),
                corner: [if level == 0 { self.margin as i32 } else { 0 }; 2],
                padding: [0; 2],
            };
            let before = if level == top { light } else { &spare[level % 2] };
            let target = if level == 0 { &film.texture } else { &spare[(level - 1) % 2] };
            let binds = [
                Bind::uniform(&stage),
                Bind::Texture(light),
                Bind::Texture(variances),
                Bind::Texture(before),
            ];
            gpu.fill(&BlurShader { first: level == top }.build(), &binds, target, 25);
        }
    }
}

pub(super) struct Densities {
    /// The light, and the variances.
    pub textures: [wgpu::Texture; 2],
    pub totals: Readback,
    samples: u64,
}

impl Densities {
    /// The estimated error of the pixels' shares, unless all are empty.
    pub fn error(self, gpu: &Gpu) -> Result<Option<f64>> {
        let totals: Vec<[f32; 2]> = self.totals.take(gpu)?;
        check_finished("flame", totals[0][0].to_bits().into(), self.samples % (1 << 32))?;
        let [count, error] =
            [0, 1].map(|at| totals[1..].iter().map(|part| f64::from(part[at])).sum::<f64>());
        Ok((count > 0.0).then(|| error / count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::layout::check;

    #[test]
    fn every_variant_is_portable() {
        (1..=4).for_each(|supersample| {
            check(&LogDensityShader { supersample, lanes: 16 }.build(), &[LogDensity::LAYOUT])
        });
        for first in [false, true] {
            check(&BlurShader { first }.build(), &[BlurStage::LAYOUT]);
        }
    }
}
