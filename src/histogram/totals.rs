//! What is measured of a histogram after a round: its error, its noise and its exposure.

use crate::error::Result;
use crate::film::{Range, check_finished};
use crate::gpu::layout::shared;

shared! {
    /// One thread's sums, as `histogram/sums.wgsl` describes them.
    pub(crate) struct Sums {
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
        variance: f32,
        plain_variance: f32,
    }
}

/// The threads' sums over the whole film.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub mass: f64,
    error: f64,
    noise: f64,
    lit: f64,
    /// The mean and the deviation of log₂(density), and of the colour index.
    level: (f64, f64),
    color_index: (f64, f64),
    /// For a flame: the steps of the plain chaos game that would give as clean a picture.
    pub plain_steps: f64,
    /// For a flame: the share of its steps that the samples were drawn from.
    pub sampled_share: f64,
    /// For a flame: the independent samples that one of its samples is worth. It is not saved.
    pub worth: f64,
}

impl Totals {
    /// The sum of `sums`, which must cover so many `pixels`.
    pub fn of(sums: &[Sums], pixels: u64) -> Result<Self> {
        let total = |of: fn(&Sums) -> f32| sums.iter().map(|sums| f64::from(of(sums))).sum::<f64>();
        check_finished("resolve", total(|s| s.pixels) as u64, pixels)?;
        let spread = |sum: f64, squares: f64| {
            let weight = total(|s| s.weight);
            (sum / weight, (squares / weight - (sum / weight).powi(2)).max(0.0).sqrt())
        };
        Ok(Self {
            mass: total(|s| s.mass),
            error: total(|s| s.error),
            noise: total(|s| s.noise),
            lit: total(|s| s.lit),
            level: spread(total(|s| s.level), total(|s| s.level_squared)),
            color_index: spread(total(|s| s.color_index), total(|s| s.color_index_squared)),
            worth: (total(|s| s.plain_variance) / total(|s| s.variance)).min(1.0),
            ..Self::default()
        })
    }

    /// Those of a picture that needs no exposure.
    pub(super) fn of_error(mass: f64, error: f64, worth: f64) -> Self {
        Self { mass, error, worth: worth.min(1.0), ..Self::default() }
    }

    pub(super) fn numbers(&self) -> [f64; 10] {
        [
            self.mass,
            self.error,
            self.noise,
            self.lit,
            self.level.0,
            self.level.1,
            self.color_index.0,
            self.color_index.1,
            self.plain_steps,
            self.sampled_share,
        ]
    }

    /// The inverse of [`numbers`](Self::numbers).
    pub fn from_numbers(numbers: [f64; 10]) -> Self {
        let [mass, error, noise, lit, a, b, c, d, plain_steps, sampled_share] = numbers;
        let (level, color_index) = ((a, b), (c, d));
        Self { mass, error, noise, lit, level, color_index, plain_steps, sampled_share, worth: 0.0 }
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
