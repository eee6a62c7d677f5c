//! Density estimation and the antialiasing filter, as one blur whose width differs for each pixel.
//!
//! A cascade of 3 × 3 kernels with growing gaps reaches any width in a few passes, where a
//! kernel of its own for each pixel would take hundreds of taps.

use wgpu::TextureFormat::{R32Float, Rgba32Float};

use super::bins::Reader;
use super::develop::Samples;
use super::frame::Frame;
use super::kernel::Kernel;
use crate::film::Film;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::spec::flame::{Estimator, FlameImage};

/// The zoom up to which the brightness stays as it is.
const UNDIMMED: f64 = 8.0;
/// The gaps of the stages, the narrowest first. Each adds half its square to the variance.
const STEPS: [u32; 12] = [1, 1, 2, 2, 3, 4, 6, 8, 11, 16, 23, 32];

shared! {
    struct LogDensity {
        most: f32,
        least: f32,
        curve: f32,
        filter_variance: f32,
        density: f32,
        nominal: f32,
        contrast: f32,
        glow: f32,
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
    /// With the numbers that follow from the samples left at 0.
    log_density: LogDensity,
    glow: f64,
    magnified: f64,
    /// The variance of the first n stages together, from n = 0.
    variances: Vec<f32>,
    kernel: Option<Kernel>,
    /// The pixels that the blur and the kernel reach across.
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
    pub fn new(image: &FlameImage, magnified: f64, supersample: u32) -> Self {
        let (Estimator { radius: most, minimum: least, curve }, bin) =
            (image.estimator, 1.0 / f64::from(supersample));
        let [most, least] =
            [most, least.min(most)].map(|radius| if most > 0.0 { radius + bin } else { 0.0 });
        let kernel = Kernel::new(image.kernel, image.filter, supersample);
        let filter_variance =
            if kernel.is_some() { 0.0 } else { filter_variance(image.filter, supersample) };
        let widest = (0.105 * most * most + filter_variance) as f32;
        let mut variances = vec![0.0];
        for step in STEPS {
            let sum = variances[variances.len() - 1];
            variances.extend((sum < widest).then(|| sum + (step * step) as f32 / 2.0));
        }
        let margin = STEPS[..variances.len() - 1].iter().sum::<u32>()
            + kernel.as_ref().map_or(0, |own| own.reach);
        let log_density = LogDensity {
            most: most as f32,
            least: least as f32,
            curve: curve as f32,
            filter_variance: filter_variance as f32,
            density: 0.0,
            nominal: 0.0,
            contrast: image.contrast as f32,
            glow: 0.0,
        };
        Self { log_density, glow: image.glow, magnified, variances, kernel, margin }
    }

    /// What densities are divided by, in a `frame` that has this `mass`. It keeps the mean density
    /// between that of a whole flame in the view that the brightness suits, and a quarter of that.
    fn dimming(&self, frame: &Frame, mass: f64) -> f64 {
        let in_picture = frame.picture().pixels() as f64 / frame.tile().pixels() as f64;
        let (denser, most) = (
            mass * in_picture * self.magnified.powi(2),
            (self.magnified / UNDIMMED).powi(2).max(1.0),
        );
        if mass > 0.0 { (denser / denser.clamp(0.25, 1.0)).clamp(1.0 / most, most) } else { 1.0 }
    }

    /// Each pixel's light, and the variance of its blur.
    pub fn densities(&self, frame: &Frame, samples: Samples) -> [wgpu::Texture; 2] {
        let Samples { bins, tally } = samples;
        let (gpu, size) = (&bins.gpu, bins.area.size);
        let log_density = LogDensity {
            density: (frame.scale().powi(2) / tally.steps() / self.dimming(frame, tally.mass))
                as f32,
            nominal: tally.worth as f32,
            glow: (self.glow * frame.picture().pixels() as f64 / (tally.worth * tally.steps()))
                as f32,
            ..self.log_density
        };
        let (light, variances) = (gpu.texture(size, Rgba32Float), gpu.texture(size, R32Float));
        let lanes = gpu.sizes().lanes(size[1]);
        let reader = Reader {
            shader: LogDensityShader { supersample: frame.supersample, lanes }.build(),
            lanes,
            all_colors: true,
            binds: &[Bind::uniform(&log_density), Bind::Texture(&light), Bind::Texture(&variances)],
        };
        bins.read(bins.area, &reader).submit();
        [light, variances]
    }

    pub fn blur(&self, gpu: &Gpu, [light, variances]: &[wgpu::Texture; 2], film: &Film) {
        let size = [light.width(), light.height()];
        let top = self.variances.len() - 1;
        if let Some(kernel) = self.kernel.as_ref().filter(|_| top == 0) {
            return kernel.apply(gpu, light, film);
        }
        let reach = self.kernel.as_ref().map_or(0, |kernel| kernel.reach);
        let unfiltered = self
            .kernel
            .as_ref()
            .map(|_| gpu.texture(film.size().map(|side| side + 2 * reach), Rgba32Float));
        let last = unfiltered.as_ref().unwrap_or(&film.texture);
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
                corner: [if level == 0 { (self.margin - reach) as i32 } else { 0 }; 2],
                padding: [0; 2],
            };
            let before = if level == top { light } else { &spare[level % 2] };
            let target = if level == 0 { last } else { &spare[(level - 1) % 2] };
            let binds = [
                Bind::uniform(&stage),
                Bind::Texture(light),
                Bind::Texture(variances),
                Bind::Texture(before),
            ];
            gpu.fill(&BlurShader { first: level == top }.build(), &binds, target, 25);
        }
        self.kernel.iter().for_each(|kernel| kernel.apply(gpu, last, film));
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
