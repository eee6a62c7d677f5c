//! Saving a histogram's state for a checkpoint, and resuming from it.
//!
//! Plans follow from the seed and from the totals of the rounds before. So those totals and the
//! counters are all that is kept, and the plans are made anew.

use super::Histogram;
use super::resolve::Totals;
use crate::error::Result;
use crate::film::Snapshot;

impl Histogram {
    fn buffers(&self) -> Vec<&wgpu::Buffer> {
        let counters = self.counters.halves.iter().chain([&self.counters.color_indices]);
        counters.chain(self.passes.last().map(|pass| &pass.steps_done)).collect()
    }

    pub(super) fn save(&self) -> Option<Snapshot> {
        let threads = self.passes.last().map_or(0, |pass| pass.threads_done);
        let counts = [self.rounds, self.passes.len() as u64, threads, self.progress.samples];
        let history = self.history.iter().flat_map(Totals::numbers);
        let numbers = counts.iter().map(|&count| count as f64).chain(history).collect();
        Snapshot::of(&self.target.gpu, numbers, &self.buffers())
    }

    pub(super) fn resume(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (counts, history) =
            snapshot.numbers.split_first_chunk().ok_or_else(Snapshot::mismatch)?;
        let [rounds, passes, threads, samples] = counts.map(|count| count as u64);
        let mut history = history.as_chunks().0.iter().map(Totals::from_numbers);
        while self.rounds < rounds {
            let size = self.schedule.next().ok_or_else(Snapshot::mismatch)?;
            self.start_round(size);
            if !self.passes.is_empty() && (self.rounds < rounds || passes == 0) {
                self.passes.clear();
                self.conclude(history.next().ok_or_else(Snapshot::mismatch)?);
            }
        }
        self.passes.truncate(passes as usize);
        if let Some(pass) = self.passes.last_mut() {
            pass.skip(threads);
        }
        self.progress.samples = samples;
        snapshot.fill(&self.target.gpu, &self.buffers())
    }
}
