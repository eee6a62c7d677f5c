//! The clouds of a pass, made on the device and kept there from frame to frame.
//!
//! A point costs about ten times the arithmetic that it does on the host, which shares the descent
//! among points. That pays on a GPU, which would otherwise wait for the host.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};

use super::clouds::{CHUNK, Clouds, Key, MAX_ROWS};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, TextureKey, lock};
use crate::system::mix;

/// A pass that is laid out for so many threads is for a GPU.
pub(super) const LEAST_THREADS: u64 = 1 << 16;
/// The host makes fewer points in less time than a submission takes.
pub(super) const LEAST_POINTS: usize = 1 << 11;
/// The most that a chunk weighs, as a multiple of the mean.
pub(super) const HEAVIEST: f64 = 4.001;
const THREADS_A_DISPATCH: usize = 1 << 18;

shared! {
    struct CloudUniforms {
        first: u32,
        count: u32,
        clouds_at: u32,
        clouds: u32,
        edges_at: u32,
        members_at: u32,
        members: u32,
        padding: u32,
    }
}

shader! {
    struct CloudShader("field/measure/clouds") {
        space: usize,
    }
}

/// The clouds of one pass, one after another.
pub(super) struct CloudTable {
    pass: u64,
    /// The first chunk of each, and the chunks of all.
    pub starts: BTreeMap<Key, usize>,
    chunks: usize,
    texture: TextureKey,
}

/// The latest table of each pass.
#[derive(Default)]
pub(super) struct CloudTables(Mutex<HashMap<u64, Arc<CloudTable>>>);

impl CloudTables {
    /// A table that has the clouds of `keys`. A new one also has those of the table before it,
    /// so the frames of a dive soon find all that they need.
    pub fn with(&self, pass: u64, keys: &[Key]) -> Arc<CloudTable> {
        let mut tables = lock(&self.0);
        let kept = tables.get(&pass);
        if let Some(kept) = kept.filter(|it| keys.iter().all(|key| it.starts.contains_key(key))) {
            return kept.clone();
        }
        let needed = CloudTable::new(pass, keys.iter());
        let earlier = kept.into_iter().flat_map(|kept| kept.starts.keys());
        let both = CloudTable::new(pass, earlier.chain(keys));
        let table = Arc::new(if both.chunks <= 4 * needed.chunks { both } else { needed });
        // A chunk has at most four rows.
        if 4 * tables.values().map(|table| table.chunks).sum::<usize>() > MAX_ROWS {
            tables.clear();
        }
        tables.insert(pass, table.clone());
        table
    }
}

impl CloudTable {
    fn new<'a>(pass: u64, keys: impl Iterator<Item = &'a Key>) -> Self {
        let (mut starts, mut chunks) = (keys.map(|&key| (key, 0)).collect::<BTreeMap<_, _>>(), 0);
        for (key, start) in &mut starts {
            *start = chunks;
            chunks += key.chunks * key.variants;
        }
        Self { pass, starts, chunks, texture: TextureKey::default() }
    }

    /// As `field/measure/cut.wgsl` reads it. It is made at the first call for a device.
    pub fn texture(&self, gpu: &Gpu, clouds: &Clouds) -> wgpu::Texture {
        gpu.kept_for(&self.texture, || self.make(gpu, clouds))
    }

    fn make(&self, gpu: &Gpu, clouds: &Clouds) -> wgpu::Texture {
        let (space, threads) = (clouds.space, self.chunks * CHUNK);
        let (uniforms, inputs) = self.inputs(clouds);
        let (inputs, table) = (gpu.table(&inputs), gpu.blank_table(threads / 4 * (space + 1)));
        let dispatches = threads.div_ceil(THREADS_A_DISPATCH);
        let each = threads.div_ceil(dispatches).next_multiple_of(64);
        for first in (0..threads).step_by(each) {
            let count = (threads - first).min(each) as u32;
            let uniforms = CloudUniforms { first: first as u32, count, ..uniforms };
            let binds = [Bind::uniform(&uniforms), Bind::Texture(&inputs), Bind::Texture(&table)];
            let mut commands = gpu.commands();
            commands.dispatch(&CloudShader { space }.build(), &binds, count.into());
            commands.submit();
        }
        table
    }

    /// The shader's `inputs`, and where their parts are.
    fn inputs(&self, clouds: &Clouds) -> (CloudUniforms, Vec<[u32; 4]>) {
        let (graph, mut sampler) = (&clouds.graph, clouds.sampler(self.pass, 1));
        let bits = |number: f64| (number as f32).to_bits();
        let (mut table, mut edges) = (Vec::new(), Vec::new());
        for state in &graph.states {
            let least = state.edges.iter().map(|edge| edge.chance).fold(1.0, f64::min);
            table.push([(edges.len() / 4) as u32, state.edges.len() as u32, bits(least), 0]);
            for edge in &state.edges {
                let row = |axis| edge.map.matrix3.row(axis).extend(edge.map.translation[axis]);
                edges.extend([0, 1, 2].map(|axis| row(axis).to_array().map(bits)));
                edges.push([bits(edge.cumulative), edge.inner as u32, bits(edge.chance), 0]);
            }
        }
        let (members, seed) = ((4096 / graph.states.len()).max(32), sampler.random.word());
        let edges_at = table.len() as u32;
        table.append(&mut edges);
        let members_at = table.len() as u32;
        for state in 0..graph.states.len() {
            let member = |_| sampler.draw(graph, state).extend(1.0).to_array().map(bits);
            table.extend((0..members).map(member));
        }
        let clouds_at = table.len() as u32;
        for (key, &start) in &self.starts {
            let own = mix(mix(seed, key.pass), mix(key.state as u64, key.chunks as u64));
            table.push([start as u32, key.chunks as u32, key.state as u32, own as u32]);
        }
        let uniforms = CloudUniforms {
            clouds_at,
            clouds: self.starts.len() as u32,
            edges_at,
            members_at,
            members: members as u32,
            ..bytemuck::Zeroable::zeroed()
        };
        (uniforms, table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_that_need_other_clouds_soon_share_one_table() {
        let key = |chunks| Key { pass: 3, state: 0, chunks, variants: 1 };
        let (tables, frames) = (CloudTables::default(), [[key(8), key(64)], [key(32), key(64)]]);
        let [first, second] = frames.map(|keys| tables.with(3, &keys));
        assert!(!Arc::ptr_eq(&first, &second));
        assert!(frames.iter().all(|keys| Arc::ptr_eq(&tables.with(3, keys), &second)));
        assert_eq!(Vec::from_iter(second.starts.values().copied()), [0, 8, 40]);
    }

    #[test]
    fn every_variant_is_portable() {
        for space in [2, 3] {
            crate::gpu::layout::check(&CloudShader { space }.build(), &[CloudUniforms::LAYOUT]);
        }
    }
}
