//! What the histogram asks of whatever takes its samples.

use std::ops::Range;
use std::time::Duration;

use super::{DeviceSums, SampleList, Schedule, Size, Totals};
use crate::error::Result;
use crate::film::{Film, Poll, Progress, Share};
use crate::gpu::WORKGROUP;
use crate::spec::Tile;
use crate::storage::{SampleFormat, Shape, Words};

/// Takes the samples of each pass, and keeps their sums on the device.
///
/// A pass follows from its number, its size and the seed. Sums are integers, so passes can be
/// taken in any order, on any machine, and in portions.
pub(crate) trait Sampler: Send {
    /// Takes a step of what comes before the first round. It ends in the schedule.
    fn prepare(&mut self, slice: Duration) -> Result<Poll<Schedule>>;

    /// The choices that it has made, for a snapshot.
    fn choices(&self) -> Vec<f64>;

    /// In place of [`prepare`](Self::prepare): takes the `choices` of a snapshot.
    fn restore(&mut self, choices: &[f64]) -> Result<Schedule>;

    /// What all shares of rounds of these `sizes` must agree on, for their sums to add up.
    fn layout(&self, sizes: &[Size]) -> Vec<f64>;

    /// The bins that the film needs.
    fn shape(&self) -> Shape;

    fn sample_format(&self) -> SampleFormat;

    /// Later passes add to new bins for the pixels of `area`. With a `list` they add to that instead.
    fn plot_into(&mut self, area: Tile, list: Option<SampleList>);

    /// The bins of the latest [`plot_into`](Self::plot_into).
    fn sums(&self) -> DeviceSums<'_>;

    /// Lays out the round whose `first` pass this is. Returns false if that proves the view empty.
    fn start_round(&mut self, _first: &PassId, _: &mut Schedule, _: &mut Progress) -> Result<bool> {
        Ok(true)
    }

    /// Starts on a pass of the latest round.
    fn start_pass(&mut self, pass: &PassId, progress: &mut Progress) -> Result<PassRecord>;

    /// Goes on from `position` in the pass that was just started, with the `walkers` of that time.
    fn resume(&mut self, position: Position, walkers: Option<&Words>) -> Result<()>;

    /// Takes a step of the pass. It ends in the pass's [`mass`](PassRecord::mass), if that was measured on the way.
    fn advance(
        &mut self,
        slice: Duration,
        film: &Film,
        progress: &mut Progress,
    ) -> Result<Poll<Option<f64>>>;

    /// How far the pass has come, and the samples that it has taken.
    fn position(&self) -> (Position, u64);

    /// The states of the walkers in hand, if a [`resume`](Self::resume) needs them.
    fn walkers(&self) -> Option<&wgpu::Buffer> {
        None
    }

    /// From now on the sums are those of these `passes`, which are all since the first.
    fn account(&mut self, passes: &[PassRecord]) -> Weighting;

    /// Takes a step of checking that the device has done all its work. With a `film` it measures the sums too.
    fn measure(&mut self, film: Option<&Film>) -> Result<Poll<Option<Totals>>>;

    /// Adds what it knows to the `totals` that were measured after a round of these `passes`.
    fn complete(&self, totals: Totals, _passes: &[PassRecord]) -> Totals {
        totals
    }

    /// Takes in the completed `totals` of the latest round.
    fn take_in(&mut self, _totals: &Totals) {}

    /// The mass that a film value of 1 stands for.
    fn unit(&self) -> f64;

    /// Takes a step of bringing `film` up to date, if [`measure`](Self::measure) has not.
    fn develop(&mut self, film: &Film, is_last: bool) -> Poll<()>;

    /// Notes on the finished work.
    fn add_notes(&self, _: &mut Progress) {}
}

/// One sampling of the whole measure, for one half.
#[derive(Clone, Copy)]
pub(crate) struct PassId {
    /// Counts the pairs of passes of all rounds. A pair has one pass for each half.
    pub pair: u64,
    pub half: usize,
    /// About how many it has in all.
    pub samples: u64,
    /// The counter units that it should add up to.
    pub units: f64,
    pub portion: Portion,
}

/// The part of a pass that one share takes: from `start / of` up to `end / of`.
#[derive(Clone, Copy)]
pub(crate) struct Portion {
    start: u64,
    end: u64,
    of: u64,
}

impl Portion {
    pub const WHOLE: Self = Self { start: 0, end: 1, of: 1 };

    /// The shares cut the line of all `passes` into equal lengths. These are the passes that `share` touches.
    pub(super) fn passes_of(share: Share, passes: u64) -> Range<u64> {
        let (index, count) = (u64::from(share.index), u64::from(share.count));
        index * passes / count..((index + 1) * passes).div_ceil(count)
    }

    /// What `share` takes of pass number `pass` among so many `passes`.
    pub(super) fn of(share: Share, pass: u64, passes: u64) -> Self {
        let of = u64::from(share.count);
        let within = |index: u32| (u64::from(index) * passes).saturating_sub(pass * of).min(of);
        Self { start: within(share.index), end: within(share.index + 1), of }
    }

    /// Whether it has the start of the pass. Such a portion records what all of them have in common.
    pub fn is_first(self) -> bool {
        self.start == 0
    }

    /// Its threads among the `count` of the pass. It cuts no workgroup.
    pub fn threads(self, count: u64) -> Range<u64> {
        let edge = |at: u64| (count * at / self.of).next_multiple_of(WORKGROUP).min(count);
        edge(self.start)..edge(self.end)
    }
}

/// How far a pass has come.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Position {
    /// The threads before this one are done, or are those of another share.
    pub thread: u64,
    /// The steps that the next threads have taken.
    pub steps: u32,
}

/// What a pass has put into the sums.
#[derive(Clone, Copy, Default)]
pub(crate) struct PassRecord {
    /// Its work. Those of portions add up, as the `draws` do.
    pub samples: u64,
    /// For a flame: the points that it has drawn, in view or not.
    pub draws: u64,
    /// For a planned pass: the counter units per unit of mass.
    pub gain: f64,
    /// The mass that its samples stand for, where that is known.
    pub mass: f64,
    /// The error that both halves share, so that their difference does not show it.
    pub unmeasured_error: f64,
}

impl PassRecord {
    pub(super) const WORDS: usize = 5;

    pub(super) fn is_empty(&self) -> bool {
        self.draws == 0 && self.gain == 0.0
    }

    /// Only what adds up, for a portion that is not the first.
    pub(super) fn counts_only(self) -> Self {
        Self { samples: self.samples, draws: self.draws, ..Self::default() }
    }

    pub(super) fn words(&self) -> [u64; Self::WORDS] {
        let [gain, mass, error] = [self.gain, self.mass, self.unmeasured_error].map(f64::to_bits);
        [self.samples, self.draws, gain, mass, error]
    }

    /// `None` if no pass gives these.
    pub(super) fn from_words([samples, draws, rest @ ..]: [u64; Self::WORDS]) -> Option<Self> {
        let numbers @ [gain, mass, unmeasured_error] = rest.map(f64::from_bits);
        let is_sound = samples.max(draws) < 1 << 40
            && numbers.iter().all(|number| (0.0..=f64::MAX).contains(number));
        is_sound.then_some(Self { samples, draws, gain, mass, unmeasured_error })
    }
}

/// How to read the weights in the bins.
#[derive(Clone, Copy)]
pub(crate) struct Weighting {
    /// From a weight to a film value.
    pub scale: f64,
    /// From each half's weight to its term of the difference whose size is the error.
    pub half_factors: [f64; 2],
    /// The weight of a whole sample.
    pub sample: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_take_each_thread_once_and_about_as_many_each() {
        for (passes, count, threads) in [(2, 1, 5), (2, 7, 100_000), (10, 3, 6401), (4, 100, 70)] {
            let mut next = vec![0; passes as usize];
            for index in 0..count {
                let (share, mut taken) = (Share { index, count }, 0);
                for pass in Portion::passes_of(share, passes) {
                    let range = Portion::of(share, pass, passes).threads(threads);
                    assert_eq!(range.start, std::mem::replace(&mut next[pass as usize], range.end));
                    taken += range.end - range.start;
                }
                assert!(taken.abs_diff(passes * threads / u64::from(count)) <= WORKGROUP);
            }
            assert!(next.iter().all(|&end| end == threads));
        }
    }
}
