//! The count of iterations that a view needs, from the escape times of a pilot grid over it.

use crate::film::NEVER;
use crate::spec::formula::Exterior;

/// The points along the pilot grid.
pub(super) const SIDE: u32 = 64;
/// The count is this times a power of two, so that it seldom changes from one frame to the next.
const LEAST: u32 = Exterior::LEAST_ITERATIONS;
/// That of the first pilot, and the factor from each to the next.
pub(super) const FIRST: u32 = 8 * LEAST;
const GROWTH: u32 = 8;
pub(super) const MOST: u32 = 1_000_000_000;
/// The film's value for a pixel that has had all its iterations, as `formula/escape.wgsl` writes it.
const UNDECIDED: f32 = 2e38;

#[derive(Debug, PartialEq)]
pub(super) enum Verdict {
    Enough(u32),
    /// Another pilot is needed, with so many.
    Try(u32),
}

/// `times` are those of a pilot with so many `iterations`. No count may pass `most`.
pub(super) fn judge(times: &[f32], iterations: u32, most: u32) -> Verdict {
    let undecided = times.iter().filter(|&&time| time == UNDECIDED).count();
    let mut escaped: Vec<f32> = times.iter().copied().filter(|&time| time < NEVER).collect();
    escaped.sort_unstable_by(|a, b| b.total_cmp(a));
    // Each further iteration is paid for by all that never end. Where those are many, a few more may be cut short.
    let spared = (undecided / 32).max(2).min(escaped.len() / 2);
    let late = escaped.get(spared).map(|&time| time as u32);
    if undecided > 2 && iterations < most && late.is_none_or(|late| late > iterations / 4) {
        return Verdict::Try(iterations.saturating_mul(GROWTH).min(most));
    }
    let doublings = (2 * u64::from(late.unwrap_or(0))).div_ceil(LEAST.into()).next_power_of_two();
    Verdict::Enough((doublings * u64::from(LEAST)).min(most.into()) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_follows_the_late_escapes() {
        let pilot = |groups: &[(usize, f32)]| {
            Vec::from_iter(groups.iter().flat_map(|&(count, time)| vec![time; count]))
        };
        for (groups, verdict) in [
            (&[(4000, 20.0), (96, 3e38)][..], Verdict::Enough(2000)),
            (&[(4000, 20.0), (10, 7000.0), (1, UNDECIDED)], Verdict::Enough(16_000)),
            (&[(4000, 20.0), (10, 7000.0), (10, UNDECIDED)], Verdict::Try(128_000)),
            (&[(4096, UNDECIDED)], Verdict::Try(128_000)),
            // A chaotic interior, with a few long transients.
            (&[(3000, 20.0), (10, 7000.0), (1000, UNDECIDED)], Verdict::Enough(2000)),
        ] {
            assert_eq!(judge(&pilot(groups), FIRST, MOST), verdict, "{groups:?}");
        }
    }
}
