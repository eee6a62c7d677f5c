//! The table that `field/search.wgsl` reads: each state's subtree and hull, and then the tiles' lists.

use std::collections::{BinaryHeap, HashMap};

use glam::{DAffine3, DVec3};

use crate::system::hull::Hull;
use crate::system::linear::{determinant, norm, plane};
use crate::system::polytope::Polytope;
use crate::system::{Graph, Ranked};

/// About the nodes in all the subtrees of a system.
const SUBTREE_NODES: usize = 3000;
const LEAF: u32 = 1 << 31;
/// The vectors of a state's header.
const HEADER: usize = 7;
/// Past the first count of states, each gets the second count of nodes, and all at most the third.
const MANY_STATES: (usize, usize, usize) = (32, 64, 100_000);

pub(crate) fn floats(values: [f64; 4]) -> [f32; 4] {
    values.map(|value| value.clamp(-3e38, 3e38) as f32)
}

/// `map` as `load_map` in the shaders takes it: four numbers, two, and in space two more vectors.
pub(crate) fn map_vectors(
    map: &DAffine3,
    space: usize,
) -> ([f32; 4], [f64; 2], impl Iterator<Item = [f32; 4]> + use<>) {
    let [x, y, z] =
        [0, 1, 2].map(|row| floats(map.matrix3.row(row).extend(map.translation[row]).to_array()));
    let first = if space == 2 { floats(plane(map).matrix2.to_cols_array()) } else { x };
    (first, [map.translation.x, map.translation.y], [y, z].into_iter().take(2 * (space - 2)))
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    pub space: usize,
    pub vectors: Vec<[u32; 4]>,
    /// The table's own number for each state, if it has only some of them.
    numbers: Option<HashMap<usize, u32>>,
}

impl Table {
    pub fn end(&self) -> u32 {
        self.vectors.len() as u32
    }

    /// Appends a leaf, followed by the field's `own` vectors. Returns where it starts.
    pub fn push(&mut self, map: &DAffine3, state: usize, own: &[[f32; 4]]) -> usize {
        let at = self.vectors.len();
        let number = self
            .numbers
            .as_ref()
            .map_or(state as u32, |numbers| numbers.get(&state).copied().unwrap_or(0));
        let (first, [x, y], more) = map_vectors(map, self.space);
        let [x, y, ..] = floats([x, y, 0.0, 0.0]).map(f32::to_bits);
        self.vectors.extend([first.map(f32::to_bits), [x, y, 0, number | LEAF]]);
        self.vectors.extend(own.iter().copied().chain(more).map(|vector| vector.map(f32::to_bits)));
        self.vectors[at + 1][2] = self.end();
        at
    }

    /// Gives each state of a system the field's own number.
    pub fn label_states(&mut self, numbers: impl Iterator<Item = f64>) {
        numbers.enumerate().for_each(|(state, number)| {
            self.vectors[HEADER * state][3] = (number as f32).to_bits()
        });
    }

    /// Gives `state` the field's own vectors in place of its hull.
    pub fn replace_hull(&mut self, state: usize, vectors: &[[f32; 4]]) {
        self.vectors[HEADER * state + 1..][..vectors.len()]
            .copy_from_slice(bytemuck::cast_slice(vectors));
    }

    /// Makes everything since the node at `at` its parts.
    pub fn close(&mut self, at: usize) {
        self.vectors[at + 1][2] = self.end();
        self.vectors[at + 1][3] &= !LEAF;
    }
}

/// A node of a subtree: a composition below the subtree's state.
#[derive(Clone, Copy)]
pub(crate) struct SubtreeNode {
    pub map: DAffine3,
    /// The composition without its last map.
    pub parent: DAffine3,
    pub state: usize,
    pub mass: f64,
    pub steps: u32,
    /// That of its last edge.
    pub shade: f64,
}

/// The subtrees of `graph`, with `push` writing each node. A system has a `hull` for each state. The
/// tree of a sample has none, and only the subtrees of the states in `only` are written, in full. A
/// system without bounds has neither.
pub(crate) fn subtrees(
    (graph, space): (&Graph, usize),
    hulls: &[Polytope],
    only: Option<Vec<usize>>,
    push: impl Fn(&SubtreeNode, &mut Table) -> usize,
) -> Table {
    let (mut table, count) = (Table { space, ..Table::default() }, graph.states.len());
    let budget = match only {
        Some(_) => usize::MAX,
        None if count > MANY_STATES.0 => MANY_STATES.1.min(MANY_STATES.2 / count),
        None => SUBTREE_NODES / count,
    };
    let states = match only {
        Some(mut states) => {
            states.sort_unstable();
            states.dedup();
            table.numbers = Some(states.iter().copied().zip(0..).collect());
            states
        }
        None => (0..graph.states.len()).collect(),
    };
    table.vectors.resize(HEADER * states.len().max(1), [0; 4]);
    for (number, state) in states.into_iter().enumerate() {
        let (first, nodes) = (
            table.end(),
            grow((graph, space), state, budget, table.numbers.is_none() && hulls.is_empty()),
        );
        // Depth first, closing each node after its parts.
        let mut open: Vec<(usize, Option<usize>)> =
            nodes[0].1.clone().rev().map(|part| (part, None)).collect();
        while let Some((node, written)) = open.pop() {
            let (subtree, parts) = &nodes[node];
            match written {
                Some(at) => table.close(at),
                None => {
                    let at = push(subtree, &mut table);
                    open.extend((!parts.is_empty()).then_some((node, Some(at))));
                    open.extend(parts.clone().rev().map(|part| (part, None)));
                }
            }
        }
        let hull = hulls.get(state).copied().unwrap_or_else(|| Polytope::from(&Hull::DISK));
        table.vectors[HEADER * number] = [first, table.end(), (hull.slack as f32).to_bits(), 0];
        for part in 0..6 {
            let corners: &[DVec3] = &hull.corners[4 * (part % 2)..];
            table.vectors[HEADER * number + 1 + part] =
                std::array::from_fn(|at| (corners[at][part / 2] as f32).to_bits());
        }
    }
    table
}

/// The largest pieces below `state`, each with the range of its parts. The first is the state itself.
/// Where pieces need not shrink, they are taken `by_level`.
fn grow(
    (graph, space): (&Graph, usize),
    state: usize,
    budget: usize,
    by_level: bool,
) -> Vec<(SubtreeNode, std::ops::Range<usize>)> {
    let root = SubtreeNode {
        map: DAffine3::IDENTITY,
        parent: DAffine3::IDENTITY,
        state,
        mass: 1.0,
        steps: 0,
        shade: 0.0,
    };
    let mut nodes = vec![(root, 0..0)];
    let mut open = BinaryHeap::from([Ranked(1.0, 0)]);
    while let Some(Ranked(_, at)) = open.pop().filter(|_| nodes.len() <= budget.max(1)) {
        let (parent, start) = (nodes[at].0, nodes.len());
        for edge in &graph.states[parent.state].edges {
            let map = parent.map * edge.map;
            let long = norm(&map.matrix3);
            let short =
                determinant(&map.matrix3, space).abs() / long.max(1e-100).powi(space as i32 - 1);
            // Past this the inverse of a composition would lose too much in f32.
            if budget == usize::MAX
                || (1e-3..1e3).contains(&long) && (short > 1e-3 || short < 1e-12 * long)
            {
                open.push(Ranked(
                    if by_level { -f64::from(parent.steps) } else { long },
                    nodes.len(),
                ));
            }
            let (mass, steps) = (parent.mass * edge.chance, parent.steps + 1);
            nodes.push((
                SubtreeNode {
                    map,
                    parent: parent.map,
                    state: edge.inner,
                    mass,
                    steps,
                    shade: edge.shade,
                },
                0..0,
            ));
        }
        nodes[at].1 = start..nodes.len();
    }
    nodes
}
