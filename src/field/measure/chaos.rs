//! The chaos game: walkers on the attractor, each seen through one piece of the cover.

use bytemuck::Zeroable;

use super::placed;
use crate::cover::{Coloring, Cover, Viewport};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::histogram::pass::{Group, PassPlan};
use crate::system::{Edge, Sampler, alias};

/// The most steps of one walker, and the most maps that are kept in uniforms.
const LONGEST_WALK: u64 = 512;
const FEW: usize = 8;

shared! {
    struct Step {
        x: [f32; 4],
        y: [f32; 4],
        z: [f32; 4],
        inner: u32,
        threshold: u32,
        other: u32,
        padding: u32,
    }
}

shared! {
    struct Walk {
        few: [Step; FEW],
        states: [[u32; 4]; 257],
        seeds: u32,
        stride: u32,
        padding: [u32; 2],
    }
}

shader! {
    struct ChaosShader("field/measure/chaos") {
        space: usize,
        colored: bool,
        states: usize,
        /// The count of maps, if they are all in uniforms; otherwise 0.
        few: usize,
    }
}

pub(super) fn plan(
    viewport: &Viewport,
    cover: &Cover,
    (samples, threads): (u64, u64),
    sampler: &mut Sampler,
) -> PassPlan {
    let (graph, mass) = (viewport.graph(), cover.mass());
    let (states, edges) = (graph.states.len(), &graph.states[0].edges);
    let few = if states == 1 && edges.len() <= FEW { edges.len() } else { 0 };
    let mut walk = Walk::zeroed();
    // Walks are short where there are few samples, so that every piece gets its share.
    let least_walkers = (16 * cover.pieces.len().max(64) as u64).max(threads);
    let steps = (samples / least_walkers).clamp(1, LONGEST_WALK) as u32;
    let walkers = samples as f64 / f64::from(steps);
    walk.seeds = ((walkers as usize).min(1 << 15) / states).max(256) as u32;
    let mut table = Vec::new();
    let mut seeds: Vec<[f32; 4]> = Vec::new();
    for (state, range) in walk.states.iter_mut().enumerate().take(states) {
        *range = [table.len() as u32, graph.states[state].edges.len() as u32, 0, 0];
        add_alias_table(&graph.states[state].edges, &mut table);
        seeds.extend(
            (0..walk.seeds).map(|_| sampler.draw(graph, state).extend(0.0).as_vec4().to_array()),
        );
    }
    for (slot, edge) in walk.few.iter_mut().zip(edges) {
        *slot = Step { threshold: word(edge.cumulative - edge.chance), ..step(edge) };
    }

    let shader = ChaosShader {
        space: viewport.system.space(),
        colored: viewport.coloring != Coloring::Off,
        states,
        few,
    }
    .build();
    let mut plan =
        PassPlan { cloud: seeds, ..PassPlan::new(shader, 1, mass, sampler.random.word()) };
    for (piece, at) in cover.pieces.iter().zip(0..) {
        let own = (walkers * piece.mass / mass).round().max(1.0);
        let each = piece.mass / (own * f64::from(steps));
        let (first_thread, state) = (plan.threads as u32, piece.state as u32);
        plan.groups.push(Group { first_thread, first_piece: at, state, steps, ..Group::zeroed() });
        plan.pieces.push(placed(viewport, piece, each));
        plan.heaviest = plan.heaviest.max(each);
        plan.threads += own as u64;
    }
    // A walker first draws a point for each state.
    plan.cost = u64::from(steps) * if few > 0 { 15 } else { 60 } + 10 * states as u64;
    plan.steps_before = steps_before;
    // Idle walkers fill up the square that the shader transposes.
    plan.groups.push(Group { first_thread: plan.threads as u32, ..Group::zeroed() });
    plan.threads = plan.threads.next_multiple_of(64 * 64);
    walk.stride = (plan.threads / (64 * 64)) as u32;
    plan.own = Some((bytemuck::cast_slice(&table).to_vec(), bytemuck::bytes_of(&walk).to_vec()));
    plan
}

/// The shader gives neighbouring workgroups distant walkers, and the last walkers are idle.
fn steps_before(plan: &PassPlan, thread: u64) -> u64 {
    let walkers = plan.groups.last().map_or(0, |idle| u64::from(idle.first_thread));
    let busy = |workgroup: u64| {
        let first_walker = (workgroup % 64 * (plan.threads / (64 * 64)) + workgroup / 64) * 64;
        walkers.saturating_sub(first_walker).min(64).min(thread - 64 * workgroup)
    };
    (0..thread.div_ceil(64)).map(busy).sum::<u64>() * u64::from(plan.groups[0].steps)
}

fn word(chance: f64) -> u32 {
    (chance * 4_294_967_296.0) as u32
}

fn step(edge: &Edge) -> Step {
    let row = |i| edge.map.matrix3.row(i).extend(edge.map.translation[i]).as_vec4().to_array();
    Step { x: row(0), y: row(1), z: row(2), inner: edge.inner as u32, ..Step::zeroed() }
}

fn add_alias_table(edges: &[Edge], table: &mut Vec<Step>) {
    let (start, chances) = (table.len() as u32, edges.iter().map(|edge| edge.chance));
    let slots = alias(&chances.collect::<Vec<_>>()).into_iter().zip(edges);
    table.extend(slots.map(|((threshold, other), edge)| Step {
        threshold,
        other: start + other,
        ..step(edge)
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_variant_is_portable() {
        for (space, colored) in [(2, false), (2, true), (3, false), (3, true)] {
            for (states, few) in [(1, 1), (1, FEW), (1, 0), (257, 0)] {
                crate::gpu::layout::check(
                    &ChaosShader { space, colored, states, few }.build(),
                    &[Step::LAYOUT, Walk::LAYOUT],
                );
            }
        }
    }
}
