//! From the counters to the film, its error and its exposure.

use super::pass::{Counters, StepCount};
use crate::error::Result;
use crate::film::{Film, Range, Target, check_finished};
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

shared! {
    struct Sums {
        mass: f32,
        error: f32,
        noise: f32,
        lit: f32,
        weight: f32,
        level: f32,
        level_squared: f32,
        color_index: f32,
        color_index_squared: f32,
        pixels: f32,
    }
}

/// The threads' sums over the whole film.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub mass: f64,
    error: f64,
    noise: f64,
    lit: f64,
    /// The mean and the deviation of log₂(density), and of the colour index.
    level: (f64, f64),
    color_index: (f64, f64),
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
        let curve = if film.range == Range::UNIT { [1.0; 2] } else { film.range.curve(film.unit) };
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
        let sums: &[Sums] = bytemuck::cast_slice(sums);
        let total = |of: fn(&Sums) -> f32| sums.iter().map(|sums| f64::from(of(sums))).sum::<f64>();
        check_finished("resolve", total(|s| s.pixels) as u64, self.pixels)?;
        let spread = |sum: f64, squares: f64| {
            let weight = total(|s| s.weight);
            (sum / weight, (squares / weight - (sum / weight).powi(2)).max(0.0).sqrt())
        };
        Ok(Totals {
            mass: total(|s| s.mass),
            error: total(|s| s.error),
            noise: total(|s| s.noise),
            lit: total(|s| s.lit),
            level: spread(total(|s| s.level), total(|s| s.level_squared)),
            color_index: spread(total(|s| s.color_index), total(|s| s.color_index_squared)),
        })
    }
}

impl Totals {
    pub fn numbers(&self) -> [f64; 8] {
        [
            self.mass,
            self.error,
            self.noise,
            self.lit,
            self.level.0,
            self.level.1,
            self.color_index.0,
            self.color_index.1,
        ]
    }

    pub fn from_numbers(&[mass, error, noise, lit, a, b, c, d]: &[f64; 8]) -> Self {
        Self { mass, error, noise, lit, level: (a, b), color_index: (c, d) }
    }

    /// The same with one more source of error, which is independent of the samples.
    pub fn with_error(self, more: f64) -> Self {
        if more == 0.0 {
            self
        } else {
            Self { error: self.error().hypot(more).min(2.0) * self.mass, ..self }
        }
    }

    /// The estimated sum of the absolute errors of the pixels' shares.
    pub fn error(&self) -> f64 {
        if self.mass > 0.0 { self.error / self.mass } else { 0.0 }
    }

    /// The estimated root mean square error of the lit pixels' tones.
    pub fn noise(&self) -> f64 {
        if self.lit > 0.0 { (self.noise / self.lit).sqrt() } else { 0.0 }
    }

    /// The automatic exposure. Moments change smoothly from frame to frame, where a maximum or a
    /// quantile would jump, and the root as their weight lets neither a spike nor a haze rule.
    pub fn range(&self, unit: f64, fit_colors: bool, size: [u32; 2]) -> Range {
        let (mean, deviation) = self.level;
        let value = [mean - 1.6 * deviation - 1.6, mean + 1.9 * deviation + 0.9]
            .map(|level| level.exp2() * unit);
        let (mean, reach) = (self.color_index.0, 1.8 * self.color_index.1 + 0.002);
        // A set of hairlines or dust lights so little that it needs a broader pen.
        let lit = self.lit / f64::from(size[0].max(size[1])).powi(2)
            * (f64::from(size[0].max(size[1])) / 1024.0).sqrt();
        Range {
            value,
            sparseness: ((0.035 / lit).ln() / 12f64.ln()).clamp(0.0, 1.5),
            color_index: if fit_colors {
                [mean - reach, mean + reach]
            } else {
                Range::UNIT.color_index
            },
        }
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
