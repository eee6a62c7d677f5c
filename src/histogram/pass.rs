//! One sampling of the measure into one half's counters, on the device.

use std::time::Duration;

use glam::{DAffine3, DVec3};

use super::walks::{Walk, Walks};
use crate::film::Target;
use crate::gpu::layout::shared;
use crate::gpu::{Bind, Gpu, Shader};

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
}

impl Counters {
    pub fn new(target: &Target, colored: bool) -> Self {
        let bytes = 8 * target.tile.pixels();
        let halves = [target.gpu.zeros(bytes), target.gpu.zeros(bytes)];
        Self { halves, color_indices: target.gpu.zeros(if colored { bytes } else { 0 }), colored }
    }
}

/// A map from the coordinates of a sampler's points to view coordinates.
pub(crate) struct PlacedPiece {
    pub map: DAffine3,
    pub color_index: f32,
    /// The mass that the shader's weight of 1 stands for.
    pub mass: f64,
}

/// A pass as a sampler lays it out on the host.
pub(crate) struct PassPlan {
    pub shader: Shader,
    pub groups: Vec<Group>,
    pub pieces: Vec<PlacedPiece>,
    pub cloud: Vec<[f32; 4]>,
    /// The shader's own table and uniform, if it has any.
    pub own: Option<(Vec<u8>, Vec<u8>)>,
    pub threads: u64,
    /// The most that a thread can cost, in software nanoseconds.
    pub cost: u64,
    /// For threads that are walkers, and so run a few steps at a time.
    pub walk: Option<Walk>,
    pub steps: u64,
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
            own: None,
            threads: 0,
            cost: 0,
            walk: None,
            steps: 0,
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
    pub steps_done: wgpu::Buffer,
    depth: [f32; 2],
    threads_done: u64,
    walks: Option<Walks>,
}

/// The device's count of the steps of a pass, and what it should come to.
pub(super) struct StepCount {
    pub shader: &'static str,
    pub buffer: wgpu::Buffer,
    pub asked: u64,
}

impl Pass {
    /// `gain` is the counter units per unit of mass.
    pub fn new(
        target: &Target,
        mut plan: PassPlan,
        half: usize,
        gain: f64,
        depth: [f32; 2],
        threads: u64,
    ) -> Self {
        let gpu = &target.gpu;
        let mut pieces = Vec::with_capacity(4 * plan.pieces.len());
        for piece in std::mem::take(&mut plan.pieces) {
            pack(target, &piece, (piece.mass * gain) as f32, &mut pieces);
        }
        let own = plan.own.as_ref().map_or(&[][..], |own| &own.0);
        let tables =
            [gpu.table(&plan.groups), gpu.table(&pieces), gpu.table(&plan.cloud), gpu.table(own)];

        let walks = plan.walk.map(|walk| Walks::new(gpu, walk, plan.threads, threads));
        Self { plan, half, tables, steps_done: gpu.zeros(4), depth, threads_done: 0, walks }
    }

    pub fn walks(&self) -> Option<&Walks> {
        self.walks.as_ref()
    }

    /// The threads that are done, and the steps that the walkers after those have taken.
    pub fn position(&self) -> (u64, u32) {
        self.walks.as_ref().map_or((self.threads_done, 0), |walks| (walks.first, walks.taken))
    }

    /// Goes on from a [`position`](Self::position); returns whether that is within the pass.
    pub fn resume(&mut self, done: u64, taken: u32) -> bool {
        self.threads_done = done;
        done < self.plan.threads
            && self.walks.as_mut().is_none_or(|walks| walks.resume(done, taken))
    }

    pub fn finished(&self) -> bool {
        self.position().0 == self.plan.threads
    }

    pub fn into_count(self) -> StepCount {
        StepCount { shader: self.plan.shader.name, buffer: self.steps_done, asked: self.plan.steps }
    }

    /// Submits one slice; returns its samples.
    pub fn advance(&mut self, target: &Target, counters: &Counters, time: Duration) -> u64 {
        let (gpu, plan, before, first) =
            (&target.gpu, &self.plan, self.samples_done(), self.threads_done);
        let walk = self.walks.as_mut().map(|walks| walks.next(gpu, time, plan.seed));
        let count = walk.map_or_else(
            || {
                gpu.sizes()
                    .portion(time, plan.cost, plan.threads - first)
                    .clamp(1, Gpu::MAX_THREADS)
            },
            |walk| walk.count.into(),
        );
        self.threads_done += count;
        let slice = Slice {
            size: target.tile.size,
            first: first as u32,
            count: count as u32,
            depth: self.depth,
            groups: plan.groups.len() as u32,
            seed: plan.seed,
        };
        let [groups, pieces, cloud, own] = self.tables.each_ref().map(Bind::Texture);
        let mut binds = vec![Bind::uniform(&slice), groups, pieces, cloud];
        binds.extend(
            [&counters.halves[self.half], &counters.color_indices, &self.steps_done]
                .map(Bind::Buffer),
        );
        match (&walk, &self.walks, &plan.own) {
            (Some(walk), Some(walks), _) => {
                binds.extend([own, Bind::uniform(walk), Bind::Buffer(&walks.states)])
            }
            (.., Some((_, uniform))) => binds.extend([own, Bind::Uniform(uniform)]),
            _ => {}
        }
        let mut commands = gpu.commands();
        commands.dispatch(&plan.shader, &binds, count);
        commands.submit();
        self.samples_done() - before
    }

    fn samples_done(&self) -> u64 {
        if let Some(walks) = &self.walks {
            return walks.samples();
        }
        let samples = u128::from(self.plan.steps * self.plan.samples_per_step);
        (samples * u128::from(self.threads_done) / u128::from(self.plan.threads)) as u64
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
