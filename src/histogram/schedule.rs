//! How large each round is, how much it counts, and when to stop.

use super::Totals;
use crate::spec::Effort;

/// The most samples in one pass, which keeps its threads countable in 32 bits.
const LARGEST: f64 = (1u64 << 31) as f64;
/// A round is at most this many times the last, since the error is only extrapolated.
const GROWTH: f64 = 10.0;
/// The same for a flame's quality, as a multiple of all rounds so far.
const QUALITY_GROWTH: f64 = 31.0;
/// The estimate must undercut the tolerance by this factor, since it has an error of its own.
const MARGIN: f64 = 0.9;
/// The root mean square error of tones that looks clean.
const CLEAN_NOISE: f64 = 0.012;
/// Samples for each pixel past which no more are spent on looks alone.
const MOST_FOR_LOOKS: f64 = 160.0;

/// The samples of one half, in all and for each pixel, past which a render stops that was given no
/// tolerance. Independent samples of an even measure meet the default one with 1,000 a pixel, and
/// stratified ones usually with under 50.
const DEFAULT_LIMIT: (f64, f64) = (5e7, 2048.0);
const STRATIFIED_LIMIT: (f64, f64) = (3.2e7, 448.0);
/// The samples of one half, in all and for each pixel, past which a limited render stops at the
/// tolerance `LIMITED_AT`. A tighter one gets as many more as independent samples would need.
const SAMPLE_LIMIT: (f64, f64) = (2.5e8, 256.0);
const LIMITED_AT: f64 = 0.02;
/// The most samples in a pass of a thinned cover, in all and for each pixel. More would only
/// sharpen the error of its pieces, whose count is limited. By default there is one such round.
const THINNED_PASS: (f64, f64) = (1.2e7, 24.0);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    Samples(u64),
    Tolerance(f64),
    /// The tolerance, and no visible noise in the dim parts.
    Clean(f64),
    /// A picture as clean as so many steps of the plain chaos game give, from at most `most` samples.
    Quality {
        plain_steps: f64,
        most: f64,
    },
}

impl Goal {
    /// The one that the user has set, if any.
    pub fn asked(effort: &Effort) -> Option<Self> {
        effort.samples.map(Self::Samples).or(effort.tolerance.map(Self::Tolerance))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    goal: Goal,
    pixels: f64,
    /// A round's precision, 1 / variance, grows as this power of its size.
    power: f64,
    /// The samples in each pass of the first round, and of the current one.
    first: f64,
    current: Option<f64>,
    /// The samples and the counter units of the passes of one half so far.
    samples: f64,
    units: f64,
    expected: f64,
    /// The most samples of one half.
    limit: f64,
    /// The most samples of one pass.
    largest: f64,
    /// The samples that came before the first round.
    before: f64,
}

impl Schedule {
    /// For a film of so many `pixels`. Unless the samples are counted out, each pass of the first
    /// round has at least `least`.
    pub fn new(goal: Goal, pixels: f64, least: f64, stratified: bool) -> Self {
        let (first, expected) = match goal {
            Goal::Samples(total) => {
                let half = (total as f64 / 2.0).ceil();
                (half / (half / LARGEST).ceil(), half)
            }
            Goal::Quality { most, .. } => (least.min(LARGEST), (4.0 * least).min(most / 2.0)),
            _ => ((pixels / 2.0).max(least), 64.0 * pixels),
        };
        let power = if stratified { 1.4 } else { 1.0 };
        Self {
            goal,
            pixels,
            power,
            first,
            current: Some(first),
            samples: 0.0,
            units: 0.0,
            expected,
            limit: f64::INFINITY,
            largest: LARGEST,
            before: 0.0,
        }
    }

    /// The same after `samples` that came before the first round.
    pub fn after(self, samples: f64) -> Self {
        Self { before: samples, ..self }
    }

    /// Bounds the work by the picture's size.
    pub(super) fn within_default_limit(self) -> Self {
        let (least, each) = if self.power > 1.0 { STRATIFIED_LIMIT } else { DEFAULT_LIMIT };
        Self { limit: least.max(each * self.pixels), ..self }
    }

    /// Limits the work, for a cover whose own error samples may never outweigh.
    /// A tolerance that was `asked` for gets more.
    pub(super) fn limit_samples(&mut self, thinned: bool, asked: bool) {
        if let Goal::Tolerance(tolerance) | Goal::Clean(tolerance) = self.goal {
            let tighter = (LIMITED_AT / tolerance).powi(2).max(1.0);
            let mut limit = SAMPLE_LIMIT.0.max(SAMPLE_LIMIT.1 * self.pixels) * tighter;
            if thinned {
                self.largest = THINNED_PASS.0.max(THINNED_PASS.1 * self.pixels);
                limit = if asked { 8.0 * limit } else { 1.25 * self.largest };
            }
            self.limit = if asked { limit } else { limit.min(self.limit) };
        }
    }

    /// Whether the work has ended with `error` above the tolerance.
    pub fn gave_up(&self, error: f64) -> bool {
        let missed = matches!(self.goal, Goal::Tolerance(most) | Goal::Clean(most) if error > most);
        missed && self.current.is_none()
    }

    /// The samples in each pass of the round that is due, if any is.
    pub fn next(&self) -> Option<u64> {
        self.current.map(|samples| samples.ceil() as u64)
    }

    /// The counter units that each pass of the round should add up to: in proportion to its precision.
    pub fn units(&self) -> f64 {
        let samples = self.current.unwrap_or(0.0);
        samples * 2048.0 * (samples / self.first).powf(self.power - 1.0).min(128.0)
    }

    /// The samples that all rounds are expected to take.
    pub fn expected_total(&self) -> f64 {
        self.before + 2.0 * self.expected
    }

    pub fn stop(&mut self) {
        self.current = None;
    }

    pub fn finish_round(&mut self, totals: &Totals) {
        let Some(last) = self.current else { return };
        let first_round = self.samples == 0.0;
        self.samples += last;
        self.units += self.units();
        // The size of one more round that would raise the precision by `factor` in all.
        let share = self.units() / self.units;
        let size_for = |factor: f64| last * ((1.04 * factor - 1.0) / share).powf(1.0 / self.power);
        let wanted = match self.goal {
            Goal::Samples(_) => {
                self.current = (self.samples < self.expected - 0.5).then_some(last);
                return;
            }
            Goal::Quality { plain_steps, most } => {
                let short = if totals.mass > 0.0 { plain_steps / totals.plain_steps } else { 1e9 };
                // A little too much now spares a further round.
                let wanted = (self.samples * (1.1 * short - 1.0)).min(most / 2.0 - self.samples);
                let goes_on = short > 1.0 && wanted > self.samples / 16.0;
                self.expected = self.samples + if goes_on { wanted } else { 0.0 };
                let size = wanted.min(QUALITY_GROWTH * self.samples).min(self.largest);
                self.current = goes_on.then_some(size);
                return;
            }
            // The cover may only graze the view, so look harder before calling it empty.
            _ if totals.mass == 0.0 => (self.samples < 1e7).then_some(GROWTH * last),
            Goal::Tolerance(tolerance) | Goal::Clean(tolerance) => {
                let for_error = (totals.error() / (MARGIN * tolerance)).powi(2);
                // The first round's noise was measured without an exposure.
                let for_looks =
                    if first_round { 1e9 } else { (totals.noise() / CLEAN_NOISE).powi(2) };
                let left_for_looks = MOST_FOR_LOOKS * self.pixels / 2.0 - self.samples;
                let looks = matches!(self.goal, Goal::Clean(_))
                    && for_looks > 1.0
                    && left_for_looks > last / 2.0;
                let sizes = [
                    (for_error > 1.0).then(|| size_for(for_error)),
                    looks.then(|| size_for(for_looks).min(left_for_looks)),
                ];
                sizes.into_iter().flatten().reduce(f64::max)
            }
        };
        let left = self.limit - self.samples;
        let wanted = wanted.filter(|_| left > last / 2.0).map(|wanted| wanted.min(left));
        self.expected = self.samples + wanted.unwrap_or(0.0);
        self.current = wanted.map(|wanted| {
            // If one round cannot get there, leave the larger part to the last, where it counts most.
            let size = if wanted > GROWTH * last { wanted / GROWTH * 1.5 } else { wanted };
            size.clamp(last / 2.0, GROWTH * last).clamp(4096.0, self.largest)
        });
    }
}
