//! How large each round is, how much it counts, and when to stop.

use super::Totals;
use crate::spec::Effort;

/// The most samples in one pass, which keeps its threads countable in 32 bits.
const LARGEST: f64 = (1u64 << 31) as f64;
/// Passes are as small as their sampler likes while a round has at most the first count of pairs.
/// No round has more than the second.
const PAIRS: (f64, f64) = (4096.0, 262_144.0);
/// From so many samples of one half, plain and stratified, work is heavy enough to be shared among machines.
const HEAVY: (f64, f64) = ((1u64 << 26) as f64, (1u64 << 28) as f64);
/// Heavy work is one last round, after rounds that are at least the inverse of this times as large.
/// Every machine repeats those.
const REACH: f64 = 128.0;
/// Above this error, most pixels have too few samples to tell how many more they need.
const SPARSE: f64 = 0.7;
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

/// A round: pairs of passes, one for each half, that are measured together.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    /// In each pass.
    pub samples: f64,
    pub pairs: u32,
    /// Whether the round is expected to be the last.
    pub is_last: bool,
}

impl Size {
    /// `None` if no schedule gives these numbers.
    pub(super) fn checked(samples: f64, pairs: f64, is_last: bool) -> Option<Self> {
        let is_sound = (0.5..=LARGEST).contains(&samples) && (1.0..=PAIRS.1).contains(&pairs);
        is_sound.then_some(Self { samples, pairs: pairs as u32, is_last })
    }

    /// The samples of one half.
    pub(super) fn half(&self) -> f64 {
        self.samples * f64::from(self.pairs)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    goal: Goal,
    pixels: f64,
    /// A pass's precision, 1 / variance, grows as this power of its size.
    power: f64,
    /// The least samples in a pass of the first round, and those that it has.
    least: f64,
    first: f64,
    current: Option<Size>,
    /// The samples and the counter units of the passes of one half so far, and their error.
    samples: f64,
    units: f64,
    error: f64,
    expected: f64,
    /// The most samples of one half.
    limit: f64,
    /// The most samples of one pass, and the most that its sampler likes.
    largest: f64,
    preferred: f64,
    /// The samples that came before the first round.
    before: f64,
    /// Whether each round is one pair of passes, as in the checkpoints of old releases.
    pub(super) has_single_pairs: bool,
}

impl Schedule {
    /// For a film of so many `pixels`. Unless the samples are counted out, each pass of the first
    /// round has at least `least`.
    pub fn new(goal: Goal, pixels: f64, least: f64, stratified: bool) -> Self {
        Self {
            goal,
            pixels,
            power: if stratified { 1.4 } else { 1.0 },
            least,
            first: 1.0,
            current: None,
            samples: 0.0,
            units: 0.0,
            error: 0.0,
            expected: 0.0,
            limit: f64::INFINITY,
            largest: LARGEST,
            preferred: LARGEST,
            before: 0.0,
            has_single_pairs: false,
        }
    }

    /// The same after `samples` that came before the first round.
    pub fn after(self, samples: f64) -> Self {
        Self { before: samples, ..self }
    }

    /// The same with passes of at most so many `samples`, where that makes no more than a few thousand.
    pub fn with_passes_of(self, samples: f64) -> Self {
        Self { preferred: samples, ..self }
    }

    /// From now on there is always another round.
    pub(super) fn make_endless(&mut self) {
        self.goal = Goal::Samples(u64::MAX);
    }

    /// After the last round: makes one more due, which brings all samples to `total`.
    #[cfg(feature = "window")]
    pub(super) fn extend_to(&mut self, total: f64) {
        let left = ((total - self.before) / 2.0 - self.samples).max(4096.0).ceil();
        self.expected = self.samples + left;
        self.goal = Goal::Samples((2.0 * self.expected.floor()) as u64);
        self.make_due(self.round_of(left, true));
    }

    /// Makes the first round due.
    pub(super) fn start(&mut self) {
        let first = match self.goal {
            Goal::Samples(total) => (total as f64 / 2.0).ceil(),
            Goal::Quality { .. } if self.has_single_pairs => self.least.min(LARGEST),
            Goal::Quality { most, .. } => self.least.min((HEAVY.0 / 4.0).max(most / 2.0 / REACH)),
            _ => (self.pixels / 2.0).max(self.least),
        };
        self.expected = match self.goal {
            Goal::Samples(_) => first,
            Goal::Quality { most, .. } => (4.0 * self.least).min(most / 2.0),
            _ => 64.0 * self.pixels,
        };
        self.make_due(self.round_of(first, matches!(self.goal, Goal::Samples(_))));
    }

    /// The round that has so many samples of one `half`, or as many of them as a round can have.
    fn round_of(&self, half: f64, is_last: bool) -> Size {
        let largest = match self.has_single_pairs {
            true => LARGEST,
            false => self.largest.min(self.preferred).max(half / PAIRS.0).min(LARGEST),
        };
        let pairs = (half / largest).ceil().max(1.0);
        let most = if self.has_single_pairs { 1.0 } else { PAIRS.1 };
        Size { samples: half / pairs, pairs: pairs.min(most) as u32, is_last }
    }

    /// Makes `size` the round that is due.
    pub(super) fn make_due(&mut self, size: Size) {
        self.current = Some(size);
        if self.samples == 0.0 {
            self.first = size.samples;
        }
    }

    /// Leaves the round that is due at most so many samples of one `half`.
    pub(super) fn cut_to(&mut self, half: f64) {
        if self.current.is_some_and(|size| size.half() > half) {
            self.make_due(self.round_of(half, false));
        }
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

    pub(super) fn misses_tolerance(&self, error: f64) -> bool {
        matches!(self.goal, Goal::Tolerance(most) | Goal::Clean(most) if error > most)
    }

    /// The round that is due, if any is.
    pub(super) fn next(&self) -> Option<Size> {
        self.current
    }

    /// The counter units that each pass of the round should add up to: in proportion to its precision.
    pub(super) fn units(&self) -> f64 {
        let samples = self.current.map_or(0.0, |size| size.samples);
        samples * 2048.0 * (samples / self.first).powf(self.power - 1.0).min(128.0)
    }

    pub(super) fn before(&self) -> u64 {
        self.before as u64
    }

    /// The samples that all rounds are expected to take on one of so many `shares`.
    pub(super) fn expected_total(&self, shares: f64) -> f64 {
        self.before + 2.0 * (self.samples + (self.expected - self.samples) / shares)
    }

    pub(super) fn stop(&mut self) {
        self.current = None;
    }

    fn is_heavy(&self, half: f64) -> bool {
        let is_fast = self.power > 1.0 && self.largest == LARGEST;
        !self.has_single_pairs && half > if is_fast { HEAVY.1 } else { HEAVY.0 }
    }

    /// The next round of heavy work that still `wants` so many samples of one half. Until the
    /// estimate `is_firm`, that is only another small one.
    fn heavy_round(&self, wanted: f64, is_firm: bool) -> Size {
        let small =
            (2.0 * wanted / REACH - self.samples).clamp(self.samples, GROWTH * self.samples);
        let is_last = is_firm && REACH * self.samples >= wanted || wanted <= small;
        self.round_of(if is_last { wanted } else { small }, is_last)
    }

    pub(super) fn finish_round(&mut self, totals: &Totals) {
        let Some(last) = self.current else { return };
        let (samples_before, error_before) = (self.samples, self.error);
        self.samples += last.half();
        self.units += self.units() * f64::from(last.pairs);
        self.error = totals.error();
        self.current = match self.goal {
            Goal::Samples(total) => {
                let left = (total as f64 / 2.0).ceil() - self.samples;
                (left > 0.5).then(|| self.round_of(left, true))
            }
            Goal::Quality { plain_steps, most } => self.for_quality(totals, plain_steps, most),
            Goal::Tolerance(tolerance) | Goal::Clean(tolerance) => {
                // The power that the last two rounds have shown, for a long extrapolation.
                let growth = self.samples / samples_before;
                let shown = 2.0 * (error_before / self.error).ln() / growth.ln();
                let is_shown = self.power > 1.0 && growth >= 2.0 && shown > 0.0;
                let power = if is_shown { shown.clamp(1.0, 1.6) } else { self.power };
                self.for_tolerance(totals, tolerance, (last.samples, samples_before == 0.0), power)
            }
        };
    }

    fn for_quality(&mut self, totals: &Totals, plain_steps: f64, most: f64) -> Option<Size> {
        let short = if totals.mass > 0.0 { plain_steps / totals.plain_steps } else { 1e9 };
        // A little too much now spares a further round.
        let wanted = (self.samples * (1.1 * short - 1.0)).min(most / 2.0 - self.samples);
        let goes_on = short > 1.0 && wanted > self.samples / 16.0;
        self.expected = self.samples + if goes_on { wanted } else { 0.0 };
        let size = wanted.min(QUALITY_GROWTH * self.samples).min(LARGEST);
        goes_on.then(|| match self.is_heavy(wanted) {
            true => self.heavy_round(wanted, totals.mass > 0.0),
            false => self.round_of(size, size == wanted),
        })
    }

    /// After a round whose passes had `last` samples each.
    fn for_tolerance(
        &mut self,
        totals: &Totals,
        tolerance: f64,
        (last, was_first): (f64, bool),
        shown_power: f64,
    ) -> Option<Size> {
        let pass_share = self.units() / self.units;
        // The samples of one half that are missing, if precision grows as this `power` of a pass's size.
        let wanted_at = |power: f64, largest: f64| {
            let size_for = |precision: f64| {
                let size = last * ((1.04 * precision - 1.0) / pass_share).powf(1.0 / power);
                // Further passes add their precision.
                if size > largest { largest * (size / largest).powf(power) } else { size }
            };
            if totals.mass == 0.0 {
                // The cover may only graze the view, so look harder before calling it empty.
                return (self.samples < 1e7).then_some(GROWTH * last);
            }
            let for_error = (totals.error() / (MARGIN * tolerance)).powi(2);
            // The first round's noise was measured without an exposure.
            let for_looks = if was_first { 1e9 } else { (totals.noise() / CLEAN_NOISE).powi(2) };
            let left_for_looks = MOST_FOR_LOOKS * self.pixels / 2.0 - self.samples;
            let looks = matches!(self.goal, Goal::Clean(_))
                && for_looks > 1.0
                && left_for_looks > last / 2.0;
            let sizes = [
                (for_error > 1.0).then(|| size_for(for_error)),
                looks.then(|| size_for(for_looks).min(left_for_looks)),
            ];
            sizes.into_iter().flatten().reduce(f64::max)
        };
        let left = self.limit - self.samples;
        let limited =
            |wanted: Option<f64>| wanted.filter(|_| left > last / 2.0).map(|it| it.min(left));
        let heavy = limited(wanted_at(shown_power, self.largest))
            .filter(|&wanted| totals.mass > 0.0 && self.is_heavy(wanted));
        let wanted = heavy.or(limited(wanted_at(self.power, f64::INFINITY)));
        self.expected = self.samples + wanted.unwrap_or(0.0);
        let wanted = wanted?;
        if heavy.is_some() {
            return Some(self.heavy_round(wanted, !was_first && totals.error() < SPARSE));
        }
        // If one round cannot get there, leave the larger part to the last, where it counts most.
        let size = if wanted > GROWTH * last { wanted / GROWTH * 1.5 } else { wanted };
        let samples = size.clamp(last / 2.0, GROWTH * last).clamp(4096.0, self.largest);
        Some(Size { samples, pairs: 1, is_last: samples >= wanted && totals.mass > 0.0 })
    }
}
