//! How long a preview has worked, apart from its waits for a browser that reports late.

use std::time::Duration;

/// The most waits for the device that a picture of any size needs, one after another.
const MAX_WAITS: u32 = 8;

/// A smaller preview waits as often as a larger one. Sized by the whole time, previews would
/// shrink to nothing and come no sooner.
#[derive(Default)]
pub(super) struct Stopwatch {
    /// The epoch of the latest previews, and the time of the quickest of them.
    quickest: Option<(u64, Duration)>,
}

impl Stopwatch {
    /// The seconds of `elapsed` that a smaller preview might have saved, where each wait takes `delay`.
    pub fn work(&mut self, epoch: u64, elapsed: Duration, delay: Duration) -> f64 {
        let known = self.quickest.filter(|&(earlier, _)| earlier == epoch);
        let quickest = known.map_or(elapsed, |(_, time)| time.min(elapsed));
        self.quickest = Some((epoch, quickest));
        (elapsed - quickest.min(MAX_WAITS * delay)).as_secs_f64()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_count_only_beyond_those_that_every_preview_has() {
        let work = |delay, times: [u64; 3]| {
            let mut stopwatch = Stopwatch::default();
            times.map(|time| {
                (1e3 * stopwatch.work(0, Duration::from_millis(time), Duration::from_millis(delay)))
                    .round()
            })
        };
        assert_eq!(work(0, [300, 300, 500]), [300.0, 300.0, 500.0]);
        assert_eq!(work(100, [300, 300, 500]), [0.0, 0.0, 200.0]);
        assert_eq!(work(100, [3000, 1000, 400]), [2200.0, 200.0, 0.0]);
    }
}
