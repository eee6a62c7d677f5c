//! The walkers of a nonlinear system, run in generations and a few steps at a time.
//!
//! Each walker's state stays in a buffer between dispatches, so a dispatch can be wide and short
//! however long the walks are. A walk follows from its walker's number alone.

use std::ops::Range;
use std::time::Duration;

use super::{Position, SampleList};
use crate::error::Result;
use crate::film::Snapshot;
use crate::gpu::layout::shared;
use crate::gpu::{Gpu, Shader};
use crate::storage::Words;

/// The steps of a walker in a long render.
const LONGEST_WALK: u32 = 10_000;
/// The least walkers in a generation, and the bytes of one's state.
const GENERATION: u64 = 1024;
const STATE_BYTES: u64 = 32;

shared! {
    pub(crate) struct WalkSlice {
        /// The walkers of this dispatch.
        first: u32,
        count: u32,
        /// Their steps. Those below 0 are the warm-up, which starts at −`warmup`.
        start: i32,
        stop: i32,
        warmup: i32,
        seed: u32,
        /// The count of all walkers.
        walkers: f32,
        padding: u32,
    }
}

/// How the walkers of one system move.
pub(crate) struct WalkerProgram {
    /// Defines the functions that `histogram/walker.wgsl` asks for.
    pub shader: Shader,
    /// The numbers that they read.
    pub table: Vec<[u32; 4]>,
    pub walk: Walk,
}

#[derive(Clone, Copy)]
pub(crate) struct Walk {
    /// The steps that a walker draws, and those that it takes before, to reach the attractor.
    pub steps: u32,
    pub warmup: u32,
    /// Of one step, in software nanoseconds.
    pub cost: u64,
}

/// The steps of each walker, so that `samples` samples keep at least `threads` of them busy.
pub(crate) fn walk_length(samples: u64, threads: u64) -> u32 {
    (samples / threads.max(GENERATION)).clamp(64, LONGEST_WALK.into()) as u32
}

/// One vector of a walker's table.
pub(crate) fn words(numbers: [f64; 4]) -> [u32; 4] {
    numbers.map(|x| (x as f32).to_bits())
}

pub(crate) struct Walks {
    walk: Walk,
    /// The count of all walkers, and the end of those that are run here.
    walkers: u64,
    end: u64,
    /// The first walker of the generation in hand, and the steps that it has taken with its warm-up.
    first: u64,
    taken: u32,
    generation: u64,
    pub states: wgpu::Buffer,
    /// Bound in place of a list of samples.
    pub no_list: wgpu::Buffer,
}

impl Walks {
    /// Runs a `range` of all `walkers`. A generation has at least `threads` of them, if there are so many.
    pub fn new(gpu: &Gpu, walk: Walk, (walkers, range): (u64, Range<u64>), threads: u64) -> Self {
        let generation = threads.max(GENERATION);
        Self {
            walk,
            walkers,
            end: range.end,
            first: range.start,
            taken: 0,
            generation,
            states: gpu.zeros(2 * generation * STATE_BYTES),
            no_list: gpu.zeros(0),
        }
    }

    /// The walkers of the generation in hand. The last takes in what would be too few by themselves.
    fn count(&self) -> u64 {
        Some(self.end - self.first)
            .filter(|&left| left < 2 * self.generation)
            .unwrap_or(self.generation)
    }

    /// The points that the generation in hand has drawn.
    pub fn drawn(&self) -> u64 {
        self.count() * u64::from(self.taken.saturating_sub(self.walk.warmup))
    }

    pub fn position(&self) -> Position {
        Position { thread: self.first, steps: self.taken }
    }

    /// Goes on from a `position` within its range, where the walkers had these `states`.
    pub fn resume(&mut self, gpu: &Gpu, position: Position, states: Option<&Words>) -> Result<()> {
        (self.first, self.taken) = (position.thread, position.steps);
        if self.taken == 0 {
            return Ok(());
        }
        let states = states.filter(|_| self.taken < self.walk.warmup + self.walk.steps);
        let words =
            states.ok_or_else(Snapshot::mismatch)?.expand(self.states.size() as usize / 4)?;
        gpu.write(&self.states, 0, bytemuck::cast_slice(&words))
    }

    /// The next dispatch, which is counted as done. It must fit the `list`, if there is one.
    pub fn next(
        &mut self,
        gpu: &Gpu,
        slice: Duration,
        seed: u32,
        list: Option<&SampleList>,
    ) -> WalkSlice {
        let (Walk { steps, warmup, cost }, count) = (self.walk, self.count());
        let portion = gpu
            .sizes()
            .portion(slice, cost * count, (warmup + steps - self.taken).into())
            .min(list.map_or(u32::MAX, |list| list.most_steps(count)).into());
        let start = self.taken as i32 - warmup as i32;
        let slice = WalkSlice {
            first: self.first as u32,
            count: count as u32,
            start,
            stop: start + portion as i32,
            warmup: warmup as i32,
            seed: seed.wrapping_add((self.first >> 32) as u32),
            walkers: self.walkers as f32,
            padding: 0,
        };
        self.taken += portion as u32;
        if self.taken == warmup + steps {
            (self.first, self.taken) = (self.first + count, 0);
        }
        slice
    }
}
