//! Follows the orbits of a grid of pixels to their ends, a slice at a time.
//!
//! In one dispatch a pixel takes a bounded count of steps. If it is not finished then, it goes with its state
//! into a list, which the first workgroups of the next dispatch take up. So there is no limit to the iterations,
//! and slow pixels are packed together. The other workgroups claim new pixels, until the slice's allowance is spent.

use std::collections::VecDeque;
use std::time::Duration;

use crate::error::Result;
use crate::film::{Step, check_finished};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Readback, Shader, WORKGROUP};
use crate::spec::formula::Exterior;

/// The steps that a pixel takes in one dispatch, at a cost of 1: while new pixels come, and at most.
const STEPS: [u64; 2] = [2048, 24_000];
/// The most workgroups in a dispatch on a software adapter, and on a GPU. The lists have room for their pixels.
const GROUPS: [u64; 2] = [1024, 4096];
/// The most words that any kernel keeps of a waiting pixel.
pub(super) const STATE_WORDS: u32 = 13;

shared! {
    /// See `formula/escape.wgsl`.
    pub(super) struct Setup {
        matrix: [f32; 4],
        corner: [f32; 2],
        middle: [f32; 2],
        size: [u32; 2],
        exponent: i32,
        pixel: f32,
        output: u32,
        log_radius: f32,
        bailout: f32,
        degree: f32,
        cost: u32,
        allowance: u32,
        turn: u32,
        padding: u32,
    }
}

shared! {
    pub(super) struct Limits {
        iterations: u32,
        steps: u32,
    }
}

shared! {
    #[derive(Default)]
    pub(super) struct Queue {
        /// For every other dispatch: the pixels that it left waiting, and what it spent.
        turns: [[u32; 2]; 2],
        claimed: u32,
        finished: u32,
        undecided: u32,
        padding: u32,
    }
}

shader! {
    pub(super) struct EscapeShader("formula/escape") {
        kernel: Shader,
        /// Whether the distance to the set is wanted.
        derivative: bool,
        /// Whether a pixel may need more than one dispatch.
        sliced: bool,
        state_words: u32,
    }
}

/// A way to follow orbits.
#[derive(Clone)]
pub(in crate::formula) struct Kernel {
    /// Defines what `formula/escape.wgsl` asks for.
    pub shader: Shader,
    /// Its bindings from 7 on.
    pub tables: Vec<wgpu::Texture>,
    /// Of one step, in software nanoseconds.
    pub cost: u32,
}

pub(super) struct Pass {
    shader: Shader,
    tables: Vec<wgpu::Texture>,
    setup: Setup,
    iterations: u32,
    /// The field and the overlay.
    pub textures: [wgpu::Texture; 2],
    queue: wgpu::Buffer,
    lists: [wgpu::Buffer; 2],
    /// The queue as last read, and the pixels that were waiting then.
    known: Queue,
    waiting: u64,
    /// For each dispatch since, its turn and the queue after it.
    coming: VecDeque<(usize, Readback)>,
}

fn blocks(size: [u32; 2]) -> u64 {
    size.iter().map(|&side| u64::from(side.div_ceil(8))).product()
}

fn most_groups(gpu: &Gpu, size: [u32; 2]) -> u64 {
    GROUPS[usize::from(gpu.sizes().threads > 1)].min(blocks(size))
}

impl Pass {
    pub fn new(
        gpu: &Gpu,
        kernel: &Kernel,
        derivative: bool,
        (setup, iterations): (Setup, u32),
        textures: [&wgpu::Texture; 2],
    ) -> Self {
        // The lists cost a software adapter time even while they are empty. A default count never goes without, since that would be a second shader.
        let sliced =
            u64::from(iterations) * u64::from(kernel.cost) >= u64::from(Exterior::LEAST_ITERATIONS);
        Self {
            shader: EscapeShader {
                kernel: kernel.shader.clone(),
                derivative,
                sliced,
                state_words: STATE_WORDS,
            }
            .build(),
            tables: kernel.tables.clone(),
            setup: Setup { cost: kernel.cost, ..setup },
            iterations,
            textures: textures.map(Clone::clone),
            queue: gpu.zeros(size_of::<Queue>() as u64),
            lists: [(); 2].map(|()| {
                gpu.zeros(most_groups(gpu, setup.size) * WORKGROUP * 4 * u64::from(STATE_WORDS))
            }),
            known: Queue::default(),
            waiting: 0,
            coming: VecDeque::new(),
        }
    }

    fn pixels(&self) -> u64 {
        self.setup.size.iter().map(|&side| u64::from(side)).product()
    }

    /// The share of the pixels that are known to be finished.
    pub fn fraction(&self) -> f64 {
        f64::from(self.known.finished) / self.pixels() as f64
    }

    /// The share that has had all its iterations without an outcome.
    pub fn undecided(&self) -> f64 {
        f64::from(self.known.undecided) / self.pixels() as f64
    }

    /// Takes in the reports that have come, and submits a slice. `None` once all pixels are finished.
    pub fn advance(&mut self, gpu: &Gpu, slice: Duration) -> Result<Option<Step>> {
        while let Some((turn, report)) = self.coming.pop_front_if(|(_, report)| report.is_ready()) {
            self.known = report.take::<Queue>(gpu)?[0];
            self.waiting = self.known.turns[turn][0].into();
        }
        let unclaimed = blocks(self.setup.size).saturating_sub(self.known.claimed.into());
        if unclaimed + self.waiting == 0 {
            return check_finished("formula", self.known.finished.into(), self.pixels())
                .map(|()| None);
        }
        let (allowance, cost) = (gpu.sizes().allowance(slice), u64::from(self.setup.cost));
        // Once few pixels are left, each can take more steps.
        let left = self.waiting + unclaimed * WORKGROUP;
        let steps = (allowance / left).clamp(STEPS[0], STEPS[1]).div_ceil(cost);
        let turn = self.setup.turn as usize;
        let setup = Setup { allowance: (allowance / 1000).max(1) as u32, ..self.setup };
        let limits = Limits { iterations: self.iterations, steps: steps as u32 };
        let mut binds = vec![
            Bind::uniform(&setup),
            Bind::Texture(&self.textures[0]),
            Bind::Texture(&self.textures[1]),
            Bind::Buffer(&self.queue),
            Bind::Buffer(&self.lists[1 - turn]),
            Bind::Buffer(&self.lists[turn]),
            Bind::uniform(&limits),
        ];
        binds.extend(self.tables.iter().map(Bind::Texture));
        let mut commands = gpu.commands();
        commands.encoder.clear_buffer(&self.queue, 8 * turn as u64, Some(8));
        commands.dispatch(&self.shader, &binds, left.min(most_groups(gpu, setup.size) * WORKGROUP));
        self.coming
            .push_back((turn, commands.read(&[(&self.queue, 0..size_of::<Queue>() as u64)])));
        self.setup.turn ^= 1;
        Ok(Some(Step::Ready))
    }
}
