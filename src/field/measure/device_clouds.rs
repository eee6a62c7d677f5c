//! The clouds of a pass, made on the device.
//!
//! A point costs about ten times the arithmetic that it does on the host, which shares the descent
//! among points. That pays on a GPU, which would otherwise wait for the host.

use super::clouds::{CHUNK, Clouds};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::histogram::pass::CloudMaker;

/// A pass that is laid out for so many threads is for a GPU.
pub(super) const LEAST_THREADS: u64 = 1 << 16;
/// The host makes fewer points in less time than a submission takes, and keeps them for the next frame.
pub(super) const LEAST_POINTS: usize = 1 << 11;
/// The most that a chunk weighs, as a multiple of the mean.
pub(super) const HEAVIEST: f64 = 4.001;
const THREADS_A_DISPATCH: usize = 1 << 18;

shared! {
    struct CloudUniforms {
        first: u32,
        count: u32,
        seed: u32,
        groups: u32,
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

/// What makes the clouds of `pass`, whose so many `groups` have so many `chunks` in all.
pub(super) fn maker(clouds: &Clouds, pass: u64, groups: usize, chunks: usize) -> CloudMaker {
    let (graph, space, mut sampler) = (&clouds.graph, clouds.space, clouds.sampler(pass, 1));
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
    let members = (4096 / graph.states.len()).max(32);
    let uniforms = CloudUniforms {
        seed: sampler.random.word() as u32,
        groups: groups as u32,
        edges_at: table.len() as u32,
        members_at: (table.len() + edges.len()) as u32,
        members: members as u32,
        ..bytemuck::Zeroable::zeroed()
    };
    table.append(&mut edges);
    for state in 0..graph.states.len() {
        let member = |_| sampler.draw(graph, state).extend(1.0).to_array().map(bits);
        table.extend((0..members).map(member));
    }
    Box::new(move |gpu: &Gpu, groups: &wgpu::Texture| {
        let threads = chunks * CHUNK;
        let (graph, cloud) = (gpu.table(&table), gpu.blank_table(threads / 4 * (space + 1)));
        for first in (0..threads).step_by(THREADS_A_DISPATCH) {
            let count = (threads - first).min(THREADS_A_DISPATCH) as u32;
            let uniforms = CloudUniforms { first: first as u32, count, ..uniforms };
            let [groups, graph, cloud] = [groups, &graph, &cloud].map(Bind::Texture);
            let (binds, mut commands) =
                ([Bind::uniform(&uniforms), groups, graph, cloud], gpu.commands());
            commands.dispatch(&CloudShader { space }.build(), &binds, count.into());
            commands.submit();
        }
        cloud
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for space in [2, 3] {
            crate::gpu::layout::check(&CloudShader { space }.build(), &[CloudUniforms::LAYOUT]);
        }
    }
}
