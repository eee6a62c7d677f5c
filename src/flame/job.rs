//! Threads that each take many steps of a flame, run in generations and a few steps at a time.
//!
//! What a thread does follows from its number and the job's seed alone, so neither the device nor
//! the slicing changes a result.

use std::ops::Range;
use std::time::Duration;

use super::codegen::Program;
use super::pool::WalkerState;
use crate::error::Result;
use crate::film::check_finished;
use crate::gpu::layout::shared;
use crate::gpu::{Bind, Commands, Gpu, Readback, Shader};
use crate::histogram::{Position, SampleList};

/// The least threads in a generation.
const GENERATION: u64 = 2048;
/// The most steps of a thread in one dispatch, and the most passes of all its loops. Mesa's software adapter ends longer ones.
const LONGEST_RUN: u32 = 512;
const MOST_PASSES: u32 = 30_000;

shared! {
    pub(super) struct Dispatch {
        first: u32,
        count: u32,
        start: u32,
        stop: u32,
        plot_from: u32,
        seed: u32,
        half: u32,
    }
}

#[derive(Clone)]
pub(super) enum Binding {
    Bytes(Vec<u8>),
    Buffer(wgpu::Buffer),
    Texture(wgpu::Texture),
    /// The runner's buffer for the walkers that the threads of a generation keep, so many each.
    States(u64),
}

impl Binding {
    pub fn of<T: bytemuck::Pod>(value: &T) -> Self {
        Self::Bytes(bytemuck::bytes_of(value).into())
    }
}

/// A [`Program`] with its numbers on the device.
#[derive(Clone)]
pub(super) struct Steps {
    pub shader: Shader,
    table: wgpu::Texture,
    cost: u64,
    pub lifetime: u32,
    /// The most that a thread may take in one dispatch.
    pub longest_run: u32,
    /// Whether a step has long loops of its own.
    pub has_loops: bool,
    /// Those of a `StoredWalker`.
    pub walker_bytes: u64,
}

impl Steps {
    pub fn new(gpu: &Gpu, program: Program) -> Self {
        let Program { shader, table, cost, passes, lifetime, memory } = program;
        Self {
            shader,
            table: gpu.table(&table),
            cost,
            lifetime,
            longest_run: (MOST_PASSES / (passes + 8)).clamp(1, LONGEST_RUN),
            has_loops: passes > 8,
            walker_bytes: (size_of::<WalkerState>() + 16 * memory) as u64,
        }
    }
}

pub(super) struct Job {
    pub shader: Shader,
    pub steps: Steps,
    /// Those after the ones of `flame/dispatch.wgsl`.
    pub bindings: Vec<Binding>,
    /// Short dispatches that come first, each with its threads.
    pub setup: Vec<(Shader, Vec<Binding>, u64)>,
    /// The numbers of its threads.
    pub threads: Range<u64>,
    /// The turns of each thread, and the steps in a turn. A walker's turn is one step, and a chain's is one move.
    pub turns: u32,
    pub turn_steps: u32,
    pub seed: u64,
    pub half: usize,
    /// The list that it plots into, if it has no bins.
    pub list: Option<SampleList>,
}

impl Job {
    /// The turns of all threads.
    pub fn total_turns(&self) -> u64 {
        (self.threads.end - self.threads.start) * u64::from(self.turns)
    }

    pub fn total_steps(&self) -> u64 {
        self.total_turns() * u64::from(self.turn_steps)
    }
}

/// Runs one job after another, and counts their work.
pub(super) struct Runner {
    pub gpu: Gpu,
    /// The threads that fill the device.
    pub threads: u64,
    /// Of the job in hand: the count of threads that are done, and the turns that the next generation has taken.
    done: u64,
    taken: u32,
    /// The turns of that generation that a checkpoint has plotted already.
    plotted: u32,
    states: wgpu::Buffer,
    /// The turns of all jobs, as the device counts them and as they were asked for.
    counter: wgpu::Buffer,
    asked: u64,
}

impl Runner {
    pub fn new(gpu: &Gpu, threads: u64) -> Self {
        Self {
            gpu: gpu.clone(),
            threads,
            done: 0,
            taken: 0,
            plotted: 0,
            states: gpu.zeros(0),
            counter: gpu.zeros(4),
            asked: 0,
        }
    }

    fn generation(&self, job: &Job) -> u64 {
        self.threads.max(GENERATION).min(job.threads.end - job.threads.start - self.done)
    }

    /// That in `job`, which is in hand. Its steps are the turns that are plotted.
    pub fn position(&self, job: &Job) -> Position {
        Position { thread: job.threads.start + self.done, steps: self.taken.max(self.plotted) }
    }

    /// Makes `job`, which is next, go on from a [`position`](Self::position) within it.
    pub fn resume(&mut self, job: &Job, position: Position) {
        (self.done, self.plotted) = (position.thread - job.threads.start, position.steps);
    }

    /// The turns of `job`, which is in hand, that are done.
    pub fn turns_done(&self, job: &Job) -> u64 {
        self.done * u64::from(job.turns)
            + self.generation(job) * u64::from(self.position(job).steps)
    }

    fn binds<'a>(&'a self, bindings: &'a [Binding]) -> impl Iterator<Item = Bind<'a>> {
        bindings.iter().map(|binding| match binding {
            Binding::Bytes(bytes) => Bind::Uniform(bytes),
            Binding::Buffer(buffer) => Bind::Buffer(buffer),
            Binding::Texture(texture) => Bind::Texture(texture),
            Binding::States(_) => Bind::Buffer(&self.states),
        })
    }

    /// Submits a slice of `job`; returns whether that was its last.
    pub fn advance(&mut self, job: &mut Job, slice: Duration) -> bool {
        let (count, left) = (self.generation(job), u64::from(job.turns - self.taken));
        let cost = count * job.steps.cost * u64::from(job.turn_steps);
        let portion = self.gpu.sizes().portion(slice, cost, left) as u32;
        let listable = job.list.as_ref().map_or(u32::MAX, |list| list.most_steps(count));
        let dispatch = Dispatch {
            first: (job.threads.start + self.done) as u32,
            count: count as u32,
            start: self.taken,
            stop: self.taken
                + portion.min((job.steps.longest_run / job.turn_steps).clamp(1, listable)),
            plot_from: self.plotted,
            seed: job.seed as u32,
            half: job.half as u32,
        };
        for binding in &job.bindings {
            if let Binding::States(each) = binding
                && self.states.size() < count * each * job.steps.walker_bytes
            {
                self.states = self.gpu.zeros(count * each * job.steps.walker_bytes);
            }
        }
        let mut commands = self.gpu.commands();
        for (shader, bindings, threads) in std::mem::take(&mut job.setup) {
            commands.dispatch(&shader, &Vec::from_iter(self.binds(&bindings)), threads);
        }
        let mut binds = vec![
            Bind::uniform(&dispatch),
            Bind::Texture(&job.steps.table),
            Bind::Buffer(&self.counter),
        ];
        binds.extend(self.binds(&job.bindings));
        let run = |commands: &mut Commands| commands.dispatch(&job.shader, &binds, count);
        if let Some(list) = &job.list {
            list.fill(commands, (count, dispatch.stop - dispatch.start), job.half, run);
        } else {
            run(&mut commands);
            commands.submit();
        }

        self.asked += count * u64::from(dispatch.stop - dispatch.start);
        self.taken = dispatch.stop;
        if self.taken == job.turns {
            (self.done, self.taken, self.plotted) = (self.done + count, 0, 0);
        }
        let finished = job.threads.start + self.done == job.threads.end;
        if finished {
            self.done = 0;
        }
        finished
    }

    /// Submits `commands`, and then reads so many bytes from the start of each buffer.
    pub fn read(&self, commands: Commands, parts: &[(&wgpu::Buffer, u64)]) -> Results {
        let all = [(&self.counter, 4)].into_iter().chain(parts.iter().copied());
        let readback =
            commands.read(&all.map(|(buffer, bytes)| (buffer, 0..bytes)).collect::<Vec<_>>());
        Results { readback, asked: self.asked }
    }
}

/// What jobs have made, on its way back.
pub(super) struct Results {
    pub readback: Readback,
    asked: u64,
}

impl Results {
    /// The words that were read. It fails if the device has left work undone.
    pub fn take(self, gpu: &Gpu) -> Result<Vec<u32>> {
        let mut words: Vec<u32> = self.readback.take(gpu)?;
        check_finished("flame", words.remove(0).into(), self.asked % (1 << 32))?;
        Ok(words)
    }
}
