//! Markov chains of paths that end in the frame, for a view that walkers would seldom hit.
//!
//! A path is a state of the pool and the random words of the steps from there. Where it ends depends
//! mostly on its newest words, so a move that keeps those and draws the older ones anew stays in
//! view. Subset simulation (Au and Beck) finds the first paths: it keeps the third of a population
//! that ends nearest to the view, copies and moves those, and so on. The product of the shares that
//! were kept is the frame's share of the flame.

use super::job::{Binding, Job};
use super::walkers::{Plotting, Walkers};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Shader, WORKGROUP};
use crate::spec::flame::{Flame, Term};
use crate::system::mix;

/// The words of a chain, and the most segments of its path, as in `flame/population.wgsl`.
const FIELDS: u64 = 41;
const MOST_SEGMENTS: u32 = 32;
/// The first of the words that hold a chain's place, its colour, its visibility and its distance.
const PLACE: u64 = 36;
/// The fewest and the most chains in a population.
const POPULATION: (u64, u64) = (256, 1 << 16);
/// The moves of each chain at each level.
const LEVEL_MOVES: u32 = 8;
/// The share of a pass's steps that its chains take on their way into the frame.
const APPROACH_SHARE: f64 = 0.45;
/// The chance that a move shifts the blurs of a path, if the flame has any.
const SHIFT_CHANCE: f32 = 0.4;
/// The most levels. They reach a share of about 1e-15.
pub(super) const MOST_LEVELS: u32 = 32;

shared! {
    pub(super) struct Level {
        radius: f32,
        mass: f32,
        number: u32,
        survivors: u32,
    }
}

shared! {
    pub(super) struct Moves {
        segments: u32,
        stride: u32,
        shift_chance: f32,
        least_shift: f32,
        plots: f32,
        level: u32,
        levels: f32,
        first_shift: u32,
        rounding: f32,
    }
}

shader! {
    pub(super) struct ChainsShader("flame/chains") {
        steps: Shader,
        jitter: bool,
        listed: bool,
    }
}

shader! {
    pub(super) struct NextLevelShader("flame/next_level") {}
}

shader! {
    pub(super) struct ResampleShader("flame/resample") {}
}

/// How chains reach one frame.
#[derive(Clone, Copy)]
pub(super) struct Paths {
    /// The steps of a path.
    pub length: u32,
    /// The levels that it is expected to take.
    pub levels: u32,
}

impl Paths {
    /// Paths of at least `length` steps.
    pub fn new(length: u32, levels: u32) -> Self {
        Self { length: length.next_multiple_of(length.div_ceil(MOST_SEGMENTS)), levels }
    }

    /// The steps that one chain takes on its way into the frame.
    pub fn approach_steps(&self) -> u64 {
        u64::from(self.length * (1 + (self.levels + 1) * LEVEL_MOVES))
    }

    /// The chains for a pass of so many `steps`, and their moves within the frame.
    pub fn split(&self, steps: u64) -> (u64, u32) {
        let count = (steps as f64 * APPROACH_SHARE) as u64 / self.approach_steps();
        let count = count.next_multiple_of(WORKGROUP).clamp(POPULATION.0, POPULATION.1);
        let left = (steps / count).saturating_sub(self.approach_steps());
        (count, (left / u64::from(self.length)).max(4) as u32)
    }
}

/// Whether a step of `flame` draws numbers that move its point by any amount.
fn blurs(flame: &Flame) -> bool {
    flame.terms().any(Term::blurs)
        || flame.camera.is_some_and(|camera| camera.depth_of_field != 0.0)
}

/// Chains on the device, and the jobs that move them.
pub(super) struct Population<'a> {
    walkers: &'a Walkers,
    plotting: Plotting<'a>,
    count: u64,
    moves: Moves,
    shape: wgpu::Texture,
    /// The chains, and room for their copies.
    buffers: [wgpu::Buffer; 2],
    survivors: wgpu::Buffer,
    /// Holds a [`Level`].
    pub level: wgpu::Buffer,
}

impl<'a> Population<'a> {
    pub fn new(walkers: &'a Walkers, plotting: Plotting<'a>, paths: Paths, count: u64) -> Self {
        use wgpu::BufferUsages as Usages;
        let (gpu, stride) = (&walkers.gpu, paths.length.div_ceil(MOST_SEGMENTS));
        let moves = Moves {
            segments: paths.length / stride,
            stride,
            shift_chance: if blurs(&walkers.flame) { SHIFT_CHANCE } else { 0.0 },
            least_shift: (walkers.frame.span().log2() - 4.0).clamp(-24.0, -4.0) as f32,
            plots: 0.0,
            level: 0,
            levels: paths.levels as f32,
            first_shift: 0,
            rounding: super::rounding(&walkers.frame.projection) as f32,
        };
        Self {
            walkers,
            plotting,
            count,
            moves,
            shape: gpu.table(&[[moves.segments, stride, 0, 0]]),
            buffers: [(); 2].map(|()| gpu.zeros(4 * FIELDS * count)),
            survivors: gpu.zeros(4 * count),
            level: gpu.filled(&[], Usages::STORAGE | Usages::UNIFORM | Usages::COPY_SRC),
        }
    }

    fn job(&self, moves: Moves, turns: u32) -> Job {
        let (Walkers { frame, steps, .. }, plotting) = (self.walkers, &self.plotting);
        let mut bindings = frame.bindings(plotting.canvas, plotting.bins);
        let buffers = [&plotting.pool.buffer, &self.buffers[0], &self.level];
        bindings.extend(buffers.map(|buffer| Binding::Buffer(buffer.clone())));
        bindings.extend([Binding::of(&moves), Binding::Texture(self.shape.clone())]);
        let (jitter, list) = (frame.jitters(), &plotting.bins.list);
        Job {
            shader: ChainsShader { steps: steps.shader.clone(), jitter, listed: list.is_some() }
                .build(),
            steps: steps.clone(),
            bindings,
            setup: Vec::new(),
            threads: 0..self.count,
            turns,
            turn_steps: moves.segments * moves.stride,
            seed: mix(plotting.seed, (2 * moves.level + moves.plots as u32).into()),
            half: plotting.half,
            list: list.clone().filter(|_| moves.plots > 0.0),
        }
    }

    /// The job that draws each chain's first path. Two with another `shift` differ only in their blurs.
    pub fn draw(&self, shift: u32) -> Job {
        self.job(Moves { first_shift: shift, ..self.moves }, 1)
    }

    /// The jobs that draw the chains and bring them into the frame, in at most so many `levels`.
    pub fn approach(&mut self, levels: u32) -> Vec<Job> {
        [self.draw(0)].into_iter().chain(self.narrow(levels, true)).collect()
    }

    /// The jobs of so many more `levels`. If the chains are to `arrive`, the last is the frame
    /// itself, however few are in it by then.
    pub fn narrow(&mut self, levels: u32, arrive: bool) -> Vec<Job> {
        let mut jobs = Vec::new();
        for number in 1..=levels {
            let [chains, level, survivors, copies] =
                [&self.buffers[0], &self.level, &self.survivors, &self.buffers[1]]
                    .map(|buffer| Binding::Buffer(buffer.clone()));
            let is_last = Binding::of(&u32::from(arrive && number == levels));
            let narrow = vec![chains.clone(), level.clone(), survivors.clone(), is_last];
            let setup = vec![
                (NextLevelShader {}.build(), narrow, WORKGROUP),
                (ResampleShader {}.build(), vec![chains, level, survivors, copies], self.count),
            ];
            self.buffers.swap(0, 1);
            self.moves.level += 1;
            jobs.push(Job { setup, ..self.job(self.moves, LEVEL_MOVES) });
        }
        jobs
    }

    /// The job that moves each chain so many times within the frame, and plots it each time.
    pub fn plot(&self, turns: u32) -> Job {
        self.job(Moves { plots: 1.0, ..self.moves }, turns)
    }

    /// The buffer of the chains, and the bytes in it of all their x, and then all their y, colours
    /// and visibilities.
    pub fn points(&self) -> (wgpu::Buffer, std::ops::Range<u64>) {
        (self.buffers[0].clone(), 4 * PLACE * self.count..4 * (PLACE + 4) * self.count)
    }
}
