//! The pool: states that walkers pass through in their lives, for other walkers to start from.
//!
//! A GPU needs tens of thousands of walkers, so each can take only a few steps. Starting from the
//! pool they need no warm-up, and together they show every age as long walks would. A few trunks,
//! walkers that live a whole life, fill it. A flame that mixes slowly needs more of those.

use super::codegen::LIFETIME;
use super::job::{Binding, Job};
use super::walkers::Walkers;
use super::xaos::MapChain;
use crate::gpu::Shader;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::system::{mix, unit};

/// The most states in the pool of one half, and the most trunks.
const SIZE: u32 = 1 << 16;
/// The least steps between the states that are kept of a trunk.
const LEAST_STRIDE: u32 = 5;
/// The trunks of a flame that mixes fast, where the work allows so many.
pub(super) const USUAL_TRUNKS: u32 = 64;
/// The least steps that trunks take for each step that is plotted, in case a slow part went unseen.
const LEAST_SHARE: f64 = 1.0 / 64.0;
/// The pairs of walkers that show how fast a flame forgets its past, their steps, and the steps between looks.
const COUPLED: (u32, u32, u32) = (64, 512, 4);

shared! {
    pub(super) struct PoolLayout {
        walkers: u32,
        stride: u32,
        size: u32,
        paired: u32,
    }
}

shared! {
    pub(super) struct WalkerState {
        point: [f32; 3],
        color: f32,
        map: u32,
        warmup: i32,
        age: u32,
        flags: u32,
    }
}

shader! {
    pub(super) struct PoolShader("flame/pool") {
        steps: Shader,
    }
}

/// The pools of both halves, one after the other.
#[derive(Clone)]
pub(super) struct Pool {
    pub buffer: wgpu::Buffer,
    layout: PoolLayout,
    walker_bytes: u64,
}

/// The most trunks, as a power of two, that take no more than `steps`. There is at least one.
pub(super) fn trunks_within(steps: f64) -> u32 {
    1 << ((steps / f64::from(LIFETIME)) as u32).clamp(1, SIZE).ilog2()
}

impl Pool {
    /// A pool of so many `trunks` for each half, and the job that fills it.
    pub fn new(walkers: &Walkers, trunks: u32, seed: u64) -> (Self, Job) {
        let stride = (LIFETIME * trunks / SIZE).max(LEAST_STRIDE);
        let layout =
            PoolLayout { walkers: trunks, stride, size: LIFETIME / stride * trunks, paired: 0 };
        Self::with_layout(walkers, layout, seed)
    }

    /// One of walkers that are just born, with enough of them for a pass of so many `steps`.
    pub fn newborn(walkers: &Walkers, steps: u64, seed: u64) -> (Self, Job) {
        let size = (8 * trunks_within(steps as f64)).min(SIZE);
        Self::with_layout(walkers, PoolLayout { walkers: size, stride: 1, size, paired: 0 }, seed)
    }

    /// A short one whose walkers come in pairs, that start apart and take the same random words.
    pub fn coupled(walkers: &Walkers, seed: u64) -> (Self, Job) {
        let (pairs, turns, stride) = COUPLED;
        let layout = PoolLayout { walkers: pairs, stride, size: turns / stride * pairs, paired: 1 };
        Self::with_layout(walkers, layout, seed)
    }

    fn with_layout(
        Walkers { gpu, steps, chain, .. }: &Walkers,
        layout: PoolLayout,
        seed: u64,
    ) -> (Self, Job) {
        let walker_bytes = steps.walker_bytes;
        let pool = Self {
            buffer: gpu.zeros(2 * u64::from(layout.size) * walker_bytes),
            layout,
            walker_bytes,
        };
        let first_maps = [1, 2].map(|half| chain.stratified(layout.walkers, unit(mix(seed, half))));
        let job = Job {
            shader: PoolShader { steps: steps.shader.clone() }.build(),
            steps: steps.clone(),
            bindings: vec![
                Binding::of(&layout),
                Binding::Buffer(gpu.upload(&first_maps.concat())),
                Binding::States(1),
                Binding::Buffer(pool.buffer.clone()),
            ],
            setup: Vec::new(),
            threads: 0..2 * u64::from(layout.walkers),
            turns: layout.size / layout.walkers * layout.stride,
            turn_steps: 1,
            seed,
            half: 0,
            list: None,
        };
        (pool, job)
    }

    pub fn bytes(&self) -> u64 {
        2 * u64::from(self.layout.size) * self.walker_bytes
    }

    /// The states in the `words` of its buffer, without what else each walker remembers.
    pub fn states(&self, words: &[u32]) -> Vec<WalkerState> {
        let state = |own: &[u32]| bytemuck::cast_slice(&own[..size_of::<WalkerState>() / 4])[0];
        words.chunks_exact(self.walker_bytes as usize / 4).map(state).collect()
    }

    /// The steps that the trunks of one half have taken, and those between their states.
    pub fn trunk_steps(&self) -> (f64, f64) {
        (f64::from(self.layout.size) * f64::from(self.layout.stride), self.layout.stride.into())
    }

    /// The states of walker `number` among `states`, which are this pool's, by age.
    fn life<'a>(
        &self,
        states: &'a [WalkerState],
        number: u32,
    ) -> impl Iterator<Item = &'a WalkerState> {
        let PoolLayout { walkers, size, .. } = self.layout;
        let own = &states[(number / walkers * size) as usize..][..size as usize];
        own.iter().skip((number % walkers) as usize).step_by(walkers as usize)
    }

    /// The steps that trunks should take for each step that is plotted, from this pool's `states`.
    ///
    /// The variance between the trunks' means, as a share of the whole variance, is about the time
    /// that a walker remembers its state over its lifetime (Gelman and Rubin).
    pub fn trunk_share(&self, states: &[WalkerState], chain: &MapChain) -> f64 {
        let features = |state: &WalkerState| {
            let [x, y, z] = state.point.map(f64::from);
            let [x, y, z, radius] = [x, y, z, (x * x + y * y).sqrt()].map(|x| x / (1.0 + x.abs()));
            [x, y, z, radius, f64::from(state.color).clamp(0.0, 1.0)]
        };
        let (count, skip) = (2 * self.layout.walkers, (LIFETIME / self.layout.stride / 128).max(1));
        let (mut sums, mut between, mut squares) = ([0.0; 5], [0.0; 5], [0.0; 5]);
        for trunk in 0..count {
            let life: Vec<_> =
                self.life(states, trunk).skip(1).step_by(skip as usize).map(features).collect();
            for at in 0..5 {
                let mean = |power| {
                    life.iter().map(|state| state[at].powi(power)).sum::<f64>() / life.len() as f64
                };
                sums[at] += mean(1);
                between[at] += mean(1).powi(2);
                squares[at] += mean(2);
            }
        }
        let memory = (0..5).map(|at| {
            let variance = |sum: f64| sum - sums[at].powi(2) / f64::from(count);
            variance(between[at]) / (variance(squares[at]) + 1e-9)
        });
        // Walkers that seldom choose another map than their trunk did would only plot its points again.
        let needs = [
            (2.0 * memory.fold(0.0, f64::max)).powi(2),
            chain.run_length() / 256.0,
            f64::from(u8::from(chain.is_slow)),
        ];
        needs.into_iter().fold(LEAST_SHARE, f64::max).min(1.0)
    }

    /// The steps after which most of a [`coupled`](Self::coupled) pool's pairs have come within
    /// `distance` of each other, among those that ever do.
    pub fn coupling_time(&self, states: &[WalkerState], distance: f32) -> u32 {
        let met = |pair: u32| {
            let mut both = self.life(states, 2 * pair).zip(self.life(states, 2 * pair + 1));
            both.position(|(a, b)| glam::Vec3::from(a.point).distance(b.point.into()) < distance)
        };
        let mut ages: Vec<usize> = (0..self.layout.walkers).filter_map(met).collect();
        ages.sort_unstable();
        ages.get(ages.len() * 4 / 5).map_or(0, |&age| age as u32) * self.layout.stride
    }
}
