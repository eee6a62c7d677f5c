//! Saving a histogram's state for a checkpoint, and resuming from it.
//!
//! Plans follow from the seed and from the totals of the rounds before. So those totals and the
//! counters are all that is kept, and the plans are made anew.

use super::Histogram;
use super::pass::Pass;
use super::resolve::Totals;
use super::schedule::Schedule;
use crate::error::Result;
use crate::film::Snapshot;

impl Histogram {
    /// Those of version 1 have no walkers among them.
    fn buffers(&self, version: u32) -> Vec<&wgpu::Buffer> {
        let (counters, pass) = (&self.counters, self.passes.last());
        let walkers = pass.and_then(Pass::walks).filter(|_| version > 1).map(|walks| &walks.states);
        let all = counters.halves.iter().chain([&counters.color_indices]);
        all.chain(pass.map(|pass| &pass.steps_done)).chain(walkers).collect()
    }

    pub(super) fn save(&self) -> Snapshot {
        let (done, taken) = self.passes.last().map_or((0, 0), Pass::position);
        let counts = [
            self.threads,
            taken.into(),
            self.rounds,
            self.passes.len() as u64,
            done,
            self.progress.samples,
        ];
        let history = self.history.iter().flat_map(Totals::numbers);
        let numbers = counts.iter().map(|&count| count as f64).chain(history).collect();
        Snapshot::of(&self.target.gpu, numbers, &self.buffers(Snapshot::VERSION))
    }

    pub(super) fn resume(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (threads, taken, numbers) = snapshot.sized_numbers()?;
        let (counts, history) = numbers.split_first_chunk().ok_or_else(Snapshot::mismatch)?;
        let [rounds, passes, done, samples] = counts.map(|count| count as u64);
        (self.threads, self.schedule) =
            (threads, Schedule::new(&self.target, &self.options, threads));
        let (mut history, mut unmeasured) =
            (history.as_chunks().0.iter().map(Totals::from_numbers), false);
        while self.rounds < rounds {
            let size = self.schedule.next().ok_or_else(Snapshot::mismatch)?;
            self.start_round(size)?;
            if !self.passes.is_empty() && (self.rounds < rounds || passes == 0) {
                self.passes.clear();
                match history.next() {
                    Some(totals) => self.conclude(totals),
                    // The last round's totals were still on their way back.
                    None if self.rounds == rounds => unmeasured = true,
                    None => return Err(Snapshot::mismatch()),
                }
            }
        }
        if snapshot.version == 1 && self.source.differs_from_version_1() {
            return Err(Snapshot::mismatch());
        }
        self.passes.truncate(passes as usize);
        if self.passes.last_mut().is_some_and(|pass| !pass.resume(done, taken)) {
            return Err(Snapshot::mismatch());
        }
        self.progress.samples = samples;
        snapshot.fill(&self.target.gpu, &self.buffers(snapshot.version))?;
        if unmeasured {
            self.resolve();
        }
        Ok(())
    }
}
