//! From the counters to the film, its error and its exposure.

use super::pass::Counters;
use super::{Sums, Totals};
use crate::error::Result;
use crate::film::{Film, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Readback};

shared! {
    struct Resolve {
        width: u32,
        top: u32,
        curve: [f32; 2],
        scale: f32,
        rows: u32,
    }
}

shader! {
    struct ResolveShader("histogram/resolve") {
        colored: bool,
        supersample: u32,
        /// The threads that share a row.
        lanes: u32,
    }
}

/// The device's count of its steps on its way back, with any totals.
pub(super) struct Resolving {
    pub readback: Readback,
    steps_asked: u64,
    /// Those that the totals cover.
    pixels: Option<u64>,
}

impl Resolving {
    /// Reads the counter of `steps`, which should have come to the number beside it. If there is a
    /// `film`, it is filled with the counters times the scale beside it, and measured.
    pub fn start(
        gpu: &Gpu,
        counters: &Counters,
        film: Option<(Film, f64)>,
        (steps, steps_asked): (&wgpu::Buffer, u64),
    ) -> Self {
        let Some((film, scale)) = film else {
            let readback = gpu.commands().read(&[(steps, 0..4)]);
            return Self { readback, steps_asked, pixels: None };
        };
        let size = film.size();
        let lanes = gpu.sizes().lanes(size[1]);
        let (threads, shader) = (
            size[1] * lanes,
            ResolveShader { colored: counters.colored, supersample: film.supersample, lanes }
                .build(),
        );
        let results = gpu.zeros(u64::from(threads) * size_of::<Sums>() as u64);
        let curve = film.range.curve_so_far(film.unit);
        let buffers = [&counters.halves[0], &counters.halves[1], &counters.color_indices];
        let mut commands = gpu.in_bands(
            buffers,
            [size[0] * film.supersample.pow(2), size[1]],
            |commands, band, tables| {
                let (top, rows) = (band.start, band.end - band.start);
                let resolve = Resolve { width: size[0], top, curve, scale: scale as f32, rows };
                let mut binds = vec![Bind::uniform(&resolve)];
                binds.extend(tables.into_iter().chain([&film.texture]).map(Bind::Texture));
                binds.push(Bind::Buffer(&results));
                commands.dispatch(&shader, &binds, (rows * lanes).into());
            },
        );
        let (sums, bytes) = commands.sum::<Sums>(&results, threads);
        let readback = commands.read(&[(steps, 0..4), (&sums, 0..bytes)]);
        Self { readback, steps_asked, pixels: Some(u64::from(size[0]) * u64::from(size[1])) }
    }

    pub fn totals(self, gpu: &Gpu) -> Result<Option<Totals>> {
        let words: Vec<u32> = self.readback.take(gpu)?;
        check_finished("measure", words[0].into(), self.steps_asked % (1 << 32))?;
        self.pixels.map(|pixels| Totals::of(bytemuck::cast_slice(&words[1..]), pixels)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for (colored, supersample) in [false, true]
            .into_iter()
            .flat_map(|colored| (1..=4).map(move |supersample| (colored, supersample)))
        {
            crate::gpu::layout::check(
                &ResolveShader { colored, supersample, lanes: 16 }.build(),
                &[Resolve::LAYOUT, Sums::LAYOUT],
            );
        }
    }
}
