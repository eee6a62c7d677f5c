//! From the counters to the film, its error and its exposure.

use super::pass::{Counters, StepCount};
use super::{Sums, Totals};
use crate::error::Result;
use crate::film::{Film, Target, check_finished};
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

/// A round's totals on their way back, with the steps that its passes took.
pub(super) struct Resolving {
    pub readback: Readback,
    passes: Vec<StepCount>,
    pixels: u64,
}

impl Resolving {
    /// Fills `film` with the counters times `scale`, after `passes`.
    pub fn start(
        target: &Target,
        counters: &Counters,
        film: &Film,
        scale: f64,
        passes: Vec<StepCount>,
    ) -> Self {
        let (gpu, size) = (&target.gpu, film.size());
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
        let counts = passes.iter().map(|pass| (&pass.buffer, 0..4));
        let readback = commands.read(&counts.chain([(&sums, 0..bytes)]).collect::<Vec<_>>());
        Self { readback, passes, pixels: u64::from(size[0]) * u64::from(size[1]) }
    }

    pub fn totals(self, gpu: &Gpu) -> Result<Totals> {
        let words: Vec<u32> = self.readback.take(gpu)?;
        let (counts, sums) = words.split_at(self.passes.len());
        for (pass, &count) in self.passes.iter().zip(counts) {
            check_finished(pass.shader, count.into(), pass.asked % (1 << 32))?;
        }
        Totals::of(bytemuck::cast_slice(sums), self.pixels)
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
