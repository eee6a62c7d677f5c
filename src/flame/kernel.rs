//! A filter of any [`FilterKernel`] but the Gaussian, which density estimation has in its own blur.

use crate::film::Film;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::spec::filter_kernel::FilterKernel;

/// The radius of the Gaussian that the density takes where the colours are sharpened, as in JWildfire.
const DENSITY_RADIUS: f64 = 0.75;
/// The most pixels that a kernel reaches across.
const MAX_REACH: u32 = 16;

shader! {
    struct KernelShader("flame/kernel") {
        reach: u32,
    }
}

pub(super) struct Kernel {
    /// The pixels that it reaches across.
    pub reach: u32,
    /// The weights of red, green, blue and the density, row by row.
    weights: Vec<[f32; 4]>,
}

/// The weight of each pixel up to `reach` away, row by row. As in JWildfire, the kernel's width is rounded down to whole bins.
fn weights(kernel: FilterKernel, radius: f64, supersample: u32, reach: u32) -> Vec<f64> {
    let fine = f64::from(supersample);
    let width = (2.0 * fine * kernel.support() * radius).floor().max(1.0);
    // From the middle of the pixel in hand, the offsets of another's bins.
    let bins = |pixel: i32| {
        let offsets = (0..supersample)
            .map(move |bin| f64::from(pixel) * fine + f64::from(bin) - (fine - 1.0) / 2.0);
        offsets.filter(move |offset| offset.abs() <= (width / 2.0).ceil())
    };
    let weight = |x: i32, y: i32| {
        let distances = bins(x).flat_map(|x| bins(y).map(move |y| x.hypot(y)));
        distances.map(|distance| kernel.at(distance * 2.0 * kernel.support() / width)).sum::<f64>()
    };
    let side = || -(reach as i32)..=reach as i32;
    let all: Vec<f64> =
        side().flat_map(|y| side().map(move |x| (x, y))).map(|(x, y)| weight(x, y)).collect();
    match all.iter().sum::<f64>() {
        total @ 1e-6.. => all.iter().map(|weight| weight / total).collect(),
        // It is too narrow to reach a bin.
        _ => (0..all.len()).map(|at| f64::from(at == all.len() / 2)).collect(),
    }
}

impl Kernel {
    /// `None` if there is nothing to do.
    pub fn new(kernel: FilterKernel, radius: f64, supersample: u32) -> Option<Self> {
        if kernel == FilterKernel::Gaussian || radius == 0.0 {
            return None;
        }
        let reach = ((kernel.support() * radius).ceil() as u32).min(MAX_REACH);
        let colors = weights(kernel, radius, supersample, reach);
        let densities = match kernel.sharpens() {
            true => weights(FilterKernel::Gaussian, DENSITY_RADIUS, supersample, reach),
            false => colors.clone(),
        };
        let both =
            |(&color, density): (&f64, f64)| [color, color, color, density].map(|x| x as f32);
        Some(Self { reach, weights: colors.iter().zip(densities).map(both).collect() })
    }

    /// Fills `film` from `light`, which is larger by the reach on each side.
    pub fn apply(&self, gpu: &Gpu, light: &wgpu::Texture, film: &Film) {
        let (shader, weights) =
            (KernelShader { reach: self.reach }.build(), gpu.table(&self.weights));
        let cost = 4 * self.weights.len() as u64;
        gpu.fill(&shader, &[Bind::Texture(light), Bind::Texture(&weights)], &film.texture, cost);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&KernelShader { reach: 2 }.build(), &[]);
    }

    #[test]
    fn every_kernel_keeps_the_light_and_its_middle() {
        for &(name, kernel) in &FilterKernel::ALL[1..] {
            for (radius, supersample) in [(0.01, 2), (0.75, 1), (0.75, 2), (3.3, 3), (20.0, 1)] {
                let own = Kernel::new(kernel, radius, supersample).unwrap().weights;
                let total: glam::Vec4 = own.iter().copied().map(glam::Vec4::from).sum();
                assert!(total.abs_diff_eq(glam::Vec4::ONE, 1e-4), "{name} {radius}: {total}");
                assert!(own.iter().zip(own.iter().rev()).all(|(a, b)| (a[0] - b[0]).abs() < 1e-6));
            }
        }
    }
}
