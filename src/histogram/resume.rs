//! Saving a histogram's state for a checkpoint, and resuming from it.
//!
//! Rounds follow from the seed and from the totals of the rounds before. So those totals and the
//! sampler's sums are all that is kept, and the rounds are laid out anew.

use super::{Histogram, Totals};
use crate::error::Result;
use crate::film::Snapshot;

/// How far a round has come.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// The threads that the work was sized for.
    pub threads: u64,
    /// The passes that are not finished.
    pub passes: usize,
    /// Of the first of those: the threads that are done, and the steps that the next ones have taken.
    pub done: u64,
    pub taken: u32,
    /// Whether the work was begun by a release with checkpoints before version 3, whose rounds it keeps.
    pub old_rounds: bool,
}

/// The numbers of a histogram's checkpoint.
pub(crate) struct Saved {
    pub position: Position,
    /// The rounds that were started, and the totals of those that were finished.
    pub rounds: u64,
    pub history: Vec<Totals>,
    pub samples: u64,
}

impl Saved {
    pub fn read(snapshot: &Snapshot) -> Result<Self> {
        let (threads, taken, numbers) = snapshot.sized_numbers()?;
        let (counts, history) = numbers.split_first_chunk().ok_or_else(Snapshot::mismatch)?;
        let [rounds, passes, done, samples] = counts.map(|count| count as u64);
        // The totals come in tens, and one more number marks old rounds.
        let old_rounds = snapshot.version < 3 || history.len() % 10 == 1;
        let history = Totals::read_all(history, snapshot.version);
        let position = Position { threads, passes: passes as usize, done, taken, old_rounds };
        Ok(Self { position, rounds, history, samples })
    }
}

impl Histogram {
    pub(super) fn save(&self) -> Snapshot {
        let (Position { threads, passes, done, taken, old_rounds }, blocks) = self.sampler.save();
        let counts =
            [threads, taken.into(), self.rounds, passes as u64, done, self.progress.samples];
        let history = self.history.iter().flat_map(Totals::numbers);
        let numbers = counts
            .iter()
            .map(|&count| count as f64)
            .chain(history)
            .chain(old_rounds.then_some(1.0))
            .collect();
        Snapshot { version: Snapshot::VERSION, numbers, blocks }
    }

    pub(super) fn resume(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (mut schedule, saved) = self.sampler.restore(snapshot)?;
        let mut history = saved.history.into_iter();
        while self.rounds < saved.rounds {
            // Only the last round may be unfinished.
            if self.in_round || schedule.next().is_none() {
                return Err(Snapshot::mismatch());
            }
            self.start_round(&mut schedule)?;
            if self.in_round
                && let Some(totals) = history.next()
            {
                self.sampler.skip_round(&totals);
                self.conclude(&mut schedule, totals);
            }
        }
        (self.schedule, self.progress.samples) = (Some(schedule), saved.samples);
        self.sampler.resume(saved.position, snapshot)
    }
}
