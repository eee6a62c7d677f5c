//! A flame's part of a checkpoint: its strategy, its bins and each half's samples.
//!
//! Pools, walkers and chains are not kept. They follow from the seed, and are run again up to where they were.

use std::collections::VecDeque;

use super::{FlameSampler, Task};
use crate::error::Result;
use crate::film::{Block, Snapshot};
use crate::flame::bins::Bins;
use crate::flame::job::Runner;
use crate::flame::legacy;
use crate::flame::measure::Halves;
use crate::flame::pilot::first_pool;
use crate::flame::strategy::Strategy;
use crate::histogram::{Position, Saved, Schedule};

/// Stands for the threads that are done in a pass that is plotted and not yet measured.
const PLOTTED: u64 = 1 << 32;

impl FlameSampler {
    /// Keeps only the film's own bins, as a checkpoint may have.
    fn stop_sharing(&mut self) {
        let frame = &self.walkers.frame;
        self.bins = Bins::new(&self.walkers.gpu, self.developer.area(), frame.supersample);
        (self.halves, self.shared) = (Halves::new(&self.bins, frame), None);
    }

    fn buffers(&self) -> Vec<&wgpu::Buffer> {
        self.bins.buffers.iter().chain([&self.halves.buffer]).collect()
    }

    pub(super) fn position_and_blocks(&self) -> (Position, Vec<Block>) {
        let passes = self.tasks.iter().filter(|task| matches!(task, Task::Measure(_))).count();
        let (done, taken) = match (self.resumed_at, self.tasks.front()) {
            (Some(position), _) => position,
            (_, Some(Task::Plot(_))) if self.refill.is_none() => self.runner.position(),
            (_, Some(Task::Measure(_))) => (PLOTTED, 0),
            _ => (0, 0),
        };
        let mut blocks = vec![self.strategy.block()];
        blocks.extend(Block::all(&self.walkers.gpu, &self.buffers()));
        (Position { threads: self.runner.threads, passes, done, taken, old_rounds: false }, blocks)
    }

    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(Schedule, Saved)> {
        let gpu = self.walkers.gpu.clone();
        let first_sums = snapshot.blocks.get(if snapshot.version < 3 { 0 } else { 1 });
        if first_sums.map(Block::size) != Some(self.bins.buffers[0].size()) {
            self.stop_sharing();
        }
        let saved = if snapshot.version < 3 {
            let is_measure = self.developer.estimation.is_none();
            let (steps, short) = legacy::load(snapshot, &self.bins, is_measure, &self.demand)?;
            self.has_short_walks = short;
            self.strategy = Strategy { spent: steps, inherited: steps, ..Strategy::SAFE };
            let position = Position {
                threads: self.runner.threads,
                passes: 0,
                done: 0,
                taken: 0,
                old_rounds: false,
            };
            Saved { position, rounds: 0, history: Vec::new(), samples: steps as u64 }
        } else {
            let (own, sums) = snapshot.blocks.split_first().ok_or_else(Snapshot::mismatch)?;
            self.strategy = Strategy::read(own)?;
            Snapshot::fill_from(sums, &gpu, &self.buffers())?;
            Saved::read(snapshot)?
        };
        self.runner = Runner::new(&gpu, saved.position.threads);
        let (pool, fill) = first_pool(&self.walkers, &self.demand);
        (self.first_pool, self.refill) = (pool, Some(fill));
        Ok((self.begin(), saved))
    }

    /// What was plotted or measured is left out. The jobs that others start from are run again.
    pub(super) fn skip_to(&mut self, Position { passes, done, taken, .. }: Position) -> Result<()> {
        let (mut left, current) = (VecDeque::new(), 2usize.saturating_sub(passes));
        while let Some(task) = self.tasks.front() {
            let is_done = match task {
                Task::Prepare(_) => false,
                Task::Plot(job) if job.half == current && done < PLOTTED => {
                    if done >= job.threads || taken >= job.turns {
                        return Err(Snapshot::mismatch());
                    }
                    self.resumed_at = Some((done, taken));
                    false
                }
                Task::Plot(job) => job.half <= current,
                Task::Measure(half) => *half < current,
            };
            if is_done {
                self.finish_task();
            } else {
                left.extend(self.tasks.pop_front());
            }
        }
        self.tasks = left;
        Ok(())
    }
}
