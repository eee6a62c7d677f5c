//! Stratified clouds of points, made on the host and kept from frame to frame.
//!
//! A cloud belongs to the system, not to the view. Each follows from its key alone, so a frame
//! that finds it here is the same as one that makes it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::device_clouds::CloudTables;
use crate::cover::Viewport;
use crate::gpu::lock;
use crate::system::{Graph, Random, Sampler, mix};

/// The points that a thread keeps.
pub(super) const CHUNK: usize = 16;
/// The most rows of 16 numbers that are kept: 32 MiB.
pub(super) const MAX_ROWS: usize = 1 << 19;

/// For each chunk, a row each of x, y, z (in space only) and weight.
pub(crate) struct Cloud {
    pub rows: Vec<[f32; CHUNK]>,
    /// The weight of its heaviest chunk.
    pub heaviest: f64,
}

/// Which cloud: no two passes of a render share one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    pub pass: u64,
    pub state: usize,
    pub chunks: usize,
    /// So many independent clouds follow one another in it.
    pub variants: usize,
}

pub(crate) struct Clouds {
    pub(super) graph: Arc<Graph>,
    pub(super) space: usize,
    seed: u64,
    /// One population for each half, so that the halves are independent.
    samplers: [Sampler; 2],
    kept: Mutex<HashMap<Key, Arc<Cloud>>>,
    pub(super) on_device: CloudTables,
}

impl Clouds {
    /// For the graph of `viewport`. A state that its system lacks has a point at its origin.
    pub fn new(viewport: &Viewport, seed: u64) -> Self {
        let (graph, mut anchors) =
            (viewport.graph.clone(), viewport.system.shape().local_anchors.clone());
        anchors.resize(graph.states.len(), glam::DVec3::ZERO);
        let samplers = [0, 1].map(|half| Sampler::new(&graph, &anchors, mix(seed, half)));
        let (space, kept, on_device) =
            (viewport.system.space(), Mutex::default(), CloudTables::default());
        Self { graph, space, seed, samplers, kept, on_device }
    }

    /// A sampler for `pass`, whose lowest bit is its half. Those of different `stream`s differ.
    pub fn sampler(&self, pass: u64, stream: u64) -> Sampler {
        let mut sampler = self.samplers[pass as usize % 2].clone();
        sampler.random = Random::new(mix(mix(self.seed, pass), stream));
        sampler
    }

    pub fn get(&self, key: Key) -> Arc<Cloud> {
        if let Some(cloud) = lock(&self.kept).get(&key) {
            return cloud.clone();
        }
        let space = self.space;
        let mut rows = vec![[0.0; CHUNK]; key.variants * key.chunks * (space + 1)];
        let mut at = 0;
        let mut sampler = self.sampler(key.pass, mix(key.state as u64, key.chunks as u64));
        for _ in 0..key.variants {
            sampler.stratified(&self.graph, key.state, key.chunks * CHUNK, |point, weight| {
                let chunk = &mut rows[at / CHUNK * (space + 1)..];
                (0..space).for_each(|axis| {
                    chunk[axis][at % CHUNK] = point[axis].clamp(-1e15, 1e15) as f32
                });
                chunk[space][at % CHUNK] = weight as f32;
                at += 1;
            });
        }
        let heaviest = rows
            .chunks(space + 1)
            .map(|chunk| chunk[space].iter().sum::<f32>())
            .fold(0.0, f32::max)
            .into();
        let cloud = Arc::new(Cloud { rows, heaviest });
        let mut kept = lock(&self.kept);
        if kept.values().map(|cloud| cloud.rows.len()).sum::<usize>() > MAX_ROWS {
            kept.clear();
        }
        kept.insert(key, cloud.clone());
        cloud
    }
}
