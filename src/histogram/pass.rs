//! One sampling of the measure into one half's counters, on the device.

use std::ops::Range;
use std::time::Duration;

use glam::{DAffine3, DVec3};

use super::walks::{Walk, Walks};
use super::{DeviceSums, Encoding, PassId, Position, SampleList};
use crate::error::Result;
use crate::film::{Snapshot, Target};
use crate::gpu::layout::shared;
use crate::gpu::{Bind, Commands, Gpu, Shader};
use crate::spec::Tile;
use crate::storage::{Shape, Words};

shared! {
    pub(crate) struct Slice {
        size: [u32; 2],
        first: u32,
        count: u32,
        depth: [f32; 2],
        groups: u32,
        seed: u32,
    }
}

shared! {
    pub(crate) struct Group {
        first_thread: u32,
        first_piece: u32,
        end_piece: u32,
        first_chunk: u32,
        chunks: u32,
        state: u32,
        steps: u32,
        variants: u32,
    }
}

/// Counters of 64 bits for each film pixel.
pub(super) struct Counters {
    pub halves: [wgpu::Buffer; 2],
    /// The mass of both halves, times its colour index.
    pub color_indices: wgpu::Buffer,
    pub colored: bool,
    /// In film pixels.
    pub tile: Tile,
    /// If there is one, it takes the samples, and the counters are empty.
    pub list: Option<SampleList>,
}

/// The three counters of a film pixel: each half's mass, and the mass times the colour index.
pub(crate) const COUNTERS: Encoding = Encoding {
    unpack: |[first, second, color]| [first.wrapping_add(second), second, color, 0, 0],
    pack: |[weight, second, color, ..]| [weight.saturating_sub(second), second, color],
};

impl Counters {
    pub fn new(gpu: &Gpu, tile: Tile, colored: bool, list: Option<SampleList>) -> Self {
        let bytes = if list.is_some() { 0 } else { 8 * tile.pixels() };
        let halves = [gpu.zeros(bytes), gpu.zeros(bytes)];
        Self {
            halves,
            color_indices: gpu.zeros(if colored { bytes } else { 0 }),
            colored,
            tile,
            list,
        }
    }

    pub fn sums<'a>(&'a self, gpu: &'a Gpu, shape: Shape) -> DeviceSums<'a> {
        let buffers = self.halves.iter().chain(self.colored.then_some(&self.color_indices));
        DeviceSums {
            gpu,
            shape,
            buffers: buffers.collect(),
            half_weights: None,
            encoding: COUNTERS,
        }
    }
}

/// A map from the coordinates of a sampler's points to view coordinates.
pub(crate) struct PlacedPiece {
    pub map: DAffine3,
    pub color_index: f32,
    /// The mass that the shader's weight of 1 stands for.
    pub mass: f64,
}

/// Gives the table of a cloud that is made on the device.
pub(crate) type CloudMaker = Box<dyn FnOnce(&Gpu) -> wgpu::Texture + Send>;

/// A pass as a sampler lays it out on the host.
pub(crate) struct PassPlan {
    pub shader: Shader,
    pub groups: Vec<Group>,
    pub pieces: Vec<PlacedPiece>,
    pub cloud: Vec<[f32; 4]>,
    /// If there is one, it takes the place of `cloud`.
    pub cloud_maker: Option<CloudMaker>,
    /// The shader's own table and uniform, if it has any.
    pub own: Option<(Vec<u8>, Vec<u8>)>,
    pub threads: u64,
    /// The most that a thread can cost, in software nanoseconds.
    pub cost: u64,
    /// For threads that are walkers, and so run a few steps at a time.
    pub walk: Option<Walk>,
    /// The steps that the threads before a given one take, unless they are walkers.
    pub steps_before: fn(&PassPlan, u64) -> u64,
    pub samples_per_step: u64,
    pub mass: f64,
    /// The most mass that one addition can carry.
    pub heaviest: f64,
    pub seed: u32,
}

impl PassPlan {
    /// A plan with no work in it yet.
    pub fn new(shader: Shader, samples_per_step: u64, mass: f64, seed: u64) -> Self {
        let (groups, pieces, cloud, seed) = (Vec::new(), Vec::new(), Vec::new(), seed as u32);
        Self {
            shader,
            groups,
            pieces,
            cloud,
            cloud_maker: None,
            own: None,
            threads: 0,
            cost: 0,
            walk: None,
            steps_before: |_, _| 0,
            samples_per_step,
            mass,
            heaviest: 0.0,
            seed,
        }
    }
}

pub(super) struct Pass {
    plan: PassPlan,
    half: usize,
    /// Groups, pieces, the cloud, and the shader's own.
    tables: [wgpu::Texture; 4],
    depth: [f32; 2],
    /// Those of its portion.
    threads: Range<u64>,
    threads_done: u64,
    /// The steps before those of this run.
    steps_skipped: u64,
    walks: Option<Walks>,
}

impl Pass {
    /// `gain` is the counter units per unit of mass. The device is filled by `device_threads`.
    pub fn new(
        target: &Target,
        mut plan: PassPlan,
        id: &PassId,
        gain: f64,
        depth: [f32; 2],
        device_threads: u64,
    ) -> Self {
        let gpu = &target.gpu;
        let mut pieces = Vec::with_capacity(4 * plan.pieces.len());
        for piece in std::mem::take(&mut plan.pieces) {
            pack(target, &piece, (piece.mass * gain) as f32, &mut pieces);
        }
        let own = plan.own.as_ref().map_or(&[][..], |own| &own.0);
        let cloud =
            plan.cloud_maker.take().map_or_else(|| gpu.table(&plan.cloud), |make| make(gpu));
        let tables = [gpu.table(&plan.groups), gpu.table(&pieces), cloud, gpu.table(own)];

        let threads = id.portion.threads(plan.threads);
        let walks = plan
            .walk
            .map(|walk| Walks::new(gpu, walk, (plan.threads, threads.clone()), device_threads));
        let (half, threads_done) = (id.half, threads.start);
        let pass =
            Self { plan, half, tables, depth, threads, threads_done, steps_skipped: 0, walks };
        Self { steps_skipped: pass.steps_so_far(), ..pass }
    }

    pub fn walkers(&self) -> Option<&wgpu::Buffer> {
        self.walks.as_ref().map(|walks| &walks.states)
    }

    pub fn position(&self) -> Position {
        self.walks
            .as_ref()
            .map_or(Position { thread: self.threads_done, steps: 0 }, Walks::position)
    }

    /// Goes on from a [`position`](Self::position), with the states that its `walkers` had there.
    pub fn resume(&mut self, gpu: &Gpu, position: Position, walkers: Option<&Words>) -> Result<()> {
        if !(self.threads.start..=self.threads.end).contains(&position.thread) {
            return Err(Snapshot::mismatch());
        }
        self.threads_done = position.thread;
        self.walks.iter_mut().try_for_each(|walks| walks.resume(gpu, position, walkers))?;
        self.steps_skipped = self.steps_so_far();
        Ok(())
    }

    pub fn is_finished(&self) -> bool {
        self.position().thread == self.threads.end
    }

    fn steps_before(&self, thread: u64) -> u64 {
        match self.plan.walk {
            Some(walk) => thread * u64::from(walk.steps),
            None => (self.plan.steps_before)(&self.plan, thread),
        }
    }

    /// Those before its position, in all portions.
    fn steps_so_far(&self) -> u64 {
        self.steps_before(self.position().thread) + self.walks.as_ref().map_or(0, Walks::drawn)
    }

    /// Those that the device should have counted.
    pub fn steps_taken(&self) -> u64 {
        self.steps_so_far() - self.steps_skipped
    }

    /// All those of its portion.
    pub fn samples(&self) -> u64 {
        let [start, end] = [self.threads.start, self.threads.end].map(|it| self.steps_before(it));
        (end - start) * self.plan.samples_per_step
    }

    pub fn samples_done(&self) -> u64 {
        (self.steps_so_far() - self.steps_before(self.threads.start)) * self.plan.samples_per_step
    }

    /// Submits one slice, which adds its steps to the counter `steps`.
    pub fn advance(
        &mut self,
        gpu: &Gpu,
        counters: &Counters,
        steps: &wgpu::Buffer,
        time: Duration,
    ) {
        let (plan, first, list) = (&self.plan, self.threads_done, counters.list.as_ref());
        let walk = self.walks.as_mut().map(|walks| walks.next(gpu, time, plan.seed, list));
        let count = walk.map_or_else(
            || {
                gpu.sizes()
                    .portion(time, plan.cost, self.threads.end - first)
                    .clamp(1, Gpu::MAX_THREADS)
            },
            |walk| walk.count.into(),
        );
        self.threads_done += count;
        let slice = Slice {
            size: counters.tile.size,
            first: first as u32,
            count: count as u32,
            depth: self.depth,
            groups: plan.groups.len() as u32,
            seed: plan.seed,
        };
        let [groups, pieces, cloud, own] = self.tables.each_ref().map(Bind::Texture);
        let mut binds = vec![Bind::uniform(&slice), groups, pieces, cloud];
        binds.extend(
            [&counters.halves[self.half], &counters.color_indices, steps].map(Bind::Buffer),
        );
        match (&walk, &self.walks, &plan.own) {
            (Some(walk), Some(walks), _) => {
                let entries = list.map_or(&walks.no_list, |list| &list.buffer);
                binds.extend([own, Bind::uniform(walk)]);
                binds.extend([&walks.states, entries].map(Bind::Buffer));
            }
            (.., Some((_, uniform))) => binds.extend([own, Bind::Uniform(uniform)]),
            _ => {}
        }
        let dispatch = |commands: &mut Commands| commands.dispatch(&plan.shader, &binds, count);
        let mut commands = gpu.commands();
        if let Some((list, walk)) = list.zip(walk) {
            list.fill(commands, (count, walk.stop.abs_diff(walk.start)), self.half, dispatch);
        } else {
            dispatch(&mut commands);
            commands.submit();
        }
    }
}

/// Appends `piece` as `load_piece` in `histogram/counters.wgsl` reads it.
fn pack(target: &Target, piece: &PlacedPiece, weight: f32, out: &mut Vec<[f32; 4]>) {
    let (rows, offset) = (piece.map.matrix3.transpose(), piece.map.translation);
    let (color_index, min) = (piece.color_index, target.corner());
    match target.projection.focal {
        None => {
            let corner = (offset.truncate() - min).as_vec2();
            out.push(
                [rows.x_axis.x, rows.x_axis.y, rows.y_axis.x, rows.y_axis.y].map(|x| x as f32),
            );
            out.push([corner.x, corner.y, weight, color_index]);
        }
        Some(focal) => {
            let sides = [DVec3::new(focal, 0.0, -min.x), DVec3::new(0.0, focal, -min.y), DVec3::Z];
            out.extend(
                sides.map(|side| (rows * side).extend(side.dot(offset)).as_vec4().to_array()),
            );
            out.push([0.0, 0.0, weight, color_index]);
        }
    }
}
