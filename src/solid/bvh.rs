//! Bounding volume hierarchies as `solid/bvh.wgsl` walks them: threaded, and written once for each octant of ray
//! directions, so that a ray meets near boxes first without a stack.

use std::collections::BinaryHeap;

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::system::{Extent, Graph, Ranked};

/// What a node is, in the top bits of its link. Below them is its state.
pub(super) const GROUP: u32 = 0;
const PIECE: u32 = 1 << 30;
const LEAF: u32 = 2 << 30;
/// About the nodes in the hierarchies of all states together.
const MAX_NODES: usize = 1400;
/// More parts than this are gathered into groups.
const WIDEST: usize = 4;

pub(crate) struct Node {
    /// From the cube between −1 and 1.
    pub(super) map: DAffine3,
    link: u32,
    pub(super) color_index: f32,
    /// No part of it is nearer to the eye than this.
    pub least: f64,
    pub(super) parts: Vec<Node>,
    /// Whether its parts keep their order for every ray.
    pub(super) ordered: bool,
}

impl Node {
    pub fn leaf(map: DAffine3, state: usize, color_index: f32) -> Self {
        Self {
            map,
            link: LEAF | state as u32,
            color_index,
            least: 0.0,
            parts: Vec::new(),
            ordered: false,
        }
    }

    pub(super) fn kind(&self) -> u32 {
        self.link & (PIECE | LEAF)
    }

    fn extent(&self) -> [DVec3; 2] {
        let reach = self.map.matrix3.x_axis.abs()
            + self.map.matrix3.y_axis.abs()
            + self.map.matrix3.z_axis.abs();
        [self.map.translation - reach, self.map.translation + reach]
    }

    fn group(parts: Vec<Self>) -> Self {
        let extent = Extent::of(&parts.iter().flat_map(Self::extent).collect::<Vec<_>>());
        let half = (extent.size() / 2.0).max(DVec3::splat(1e-3 * extent.size().max_element()));
        let map = DAffine3::from_mat3_translation(DMat3::from_diagonal(half), extent.center());
        Self { link: GROUP, parts, ..Self::leaf(map, 0, 0.0) }
    }
}

/// At most a few nodes that hold all of `nodes`, which are parted at the widest gap near their middle.
pub(crate) fn build(mut nodes: Vec<Node>) -> Vec<Node> {
    if nodes.len() <= WIDEST {
        return nodes;
    }
    let axis = Extent::of(&nodes.iter().map(|node| node.map.translation).collect::<Vec<_>>())
        .size()
        .max_position();
    nodes.sort_by(|a, b| a.map.translation[axis].total_cmp(&b.map.translation[axis]));
    let gap = |at: &usize| nodes[*at].map.translation[axis] - nodes[at - 1].map.translation[axis];
    let cut = (nodes.len() / 3..=2 * nodes.len() / 3)
        .max_by(|a, b| gap(a).total_cmp(&gap(b)))
        .unwrap_or(1);
    let high = nodes.split_off(cut);
    let part = |mut half: Vec<Node>| {
        if half.len() == 1 { half.remove(0) } else { Node::group(build(half)) }
    };
    vec![part(nodes), part(high)]
}

/// `nodes` in shells around the eye, each with all the farther ones in one group after it. A ray
/// that ends nearby then skips the rest at once, however many scales there are.
pub(crate) fn in_shells(mut nodes: Vec<Node>) -> Vec<Node> {
    let shell = |node: &Node| (node.map.translation.length().max(1e-30).log2() / 2.5).floor();
    nodes.sort_by(|a, b| shell(a).total_cmp(&shell(b)));
    if nodes.last().is_none_or(|last| shell(last) <= shell(&nodes[0]) + 1.0) {
        return vec![Node::group(build(nodes))];
    }
    let mut farther: Option<Node> = None;
    while let Some(last) = nodes.last().map(shell) {
        let members = nodes.split_off(nodes.partition_point(|node| shell(node) < last));
        let least =
            members.iter().chain(&farther).map(|node| node.least).fold(f64::INFINITY, f64::min);
        let parts = std::iter::once(Node::group(build(members))).chain(farther).collect();
        farther = Some(Node { least, ordered: true, ..Node::group(parts) });
    }
    Vec::from_iter(farther)
}

/// The top of `state`'s tree, in a graph whose attractors fill the cube; and the ratio of its largest leaf.
pub(crate) fn of_state(
    graph: &Graph,
    state: usize,
    size: impl Fn(&DAffine3, usize) -> f64,
) -> (Vec<Node>, f64) {
    let budget = MAX_NODES / graph.states.len();
    let mut words = vec![(DAffine3::IDENTITY, state, 0, 0..0)];
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, 0)]);
    while let Some(&Ranked(_, at)) = open.peek() {
        let ((map, state, depth, _), start) = (words[at].clone(), words.len());
        let edges = &graph.states[state].edges;
        if at > 0 && (start + edges.len() > budget || depth > 200) {
            break;
        }
        open.pop();
        for edge in edges {
            open.push(Ranked(size(&(map * edge.map), edge.inner), words.len()));
            words.push((map * edge.map, edge.inner, depth + 1, 0..0));
        }
        words[at].3 = start..words.len();
    }
    // Parts come after their parents, so the tree is built from the back.
    let mut nodes: Vec<Option<Node>> =
        words.iter().map(|word| Some(Node::leaf(word.0, word.1, 0.0))).collect();
    for (at, (_, state, _, parts)) in
        words.iter().enumerate().rev().filter(|(_, word)| !word.3.is_empty())
    {
        let parts = build(parts.clone().filter_map(|part| nodes[part].take()).collect());
        nodes[at] =
            nodes[at].take().map(|node| Node { link: PIECE | *state as u32, parts, ..node });
    }
    (
        nodes.swap_remove(0).map(|root| root.parts).unwrap_or_default(),
        open.peek().map_or(0.0, |largest| largest.0),
    )
}

pub(super) fn vector(v: DVec4) -> [u32; 4] {
    v.as_vec4().to_array().map(f32::to_bits)
}

/// Appends one node. Returns the vector and the word in it that are to hold where its parts end.
type Encode = fn(&Node, &mut Vec<[u32; 4]>) -> (usize, usize);

/// A node as `solid/bvh.wgsl` reads it.
pub(crate) fn encode(node: &Node, table: &mut Vec<[u32; 4]>) -> (usize, usize) {
    table
        .extend([0, 1, 2].map(|i| vector(node.map.matrix3.row(i).extend(node.map.translation[i]))));
    table.push([0, node.link, (node.least as f32).to_bits(), node.color_index.to_bits()]);
    (table.len() - 1, 0)
}

/// Appends `nodes` for each of the first `copies` octants; returns where each copy starts and stops.
pub(crate) fn write(
    nodes: &[Node],
    copies: usize,
    encode: Encode,
    table: &mut Vec<[u32; 4]>,
) -> [[u32; 4]; 8] {
    let mut ranges = [[0; 4]; 8];
    for octant in 0..8 {
        let start = table.len() as u32;
        if octant < copies {
            let heading = heading(octant);
            write_in_order(nodes, Some(heading), heading, encode, table);
        }
        ranges[octant] =
            if octant < copies { [start, table.len() as u32, 0, 0] } else { ranges[0] };
    }
    ranges
}

/// The signs of the directions in `octant`.
pub(super) fn heading(octant: usize) -> DVec3 {
    DVec3::from_array([1, 2, 4].map(|bit| if octant & bit == 0 { 1.0 } else { -1.0 }))
}

/// `nodes` along the direction `by`, or as they are.
pub(super) fn sorted(nodes: &[Node], by: Option<DVec3>) -> Vec<&Node> {
    let mut order: Vec<&Node> = nodes.iter().collect();
    if let Some(by) = by {
        order.sort_by(|a, b| a.map.translation.dot(by).total_cmp(&b.map.translation.dot(by)));
    }
    order
}

fn write_in_order(
    nodes: &[Node],
    by: Option<DVec3>,
    heading: DVec3,
    encode: Encode,
    table: &mut Vec<[u32; 4]>,
) {
    for node in sorted(nodes, by) {
        let (at, word) = encode(node, table);
        write_in_order(&node.parts, (!node.ordered).then_some(heading), heading, encode, table);
        table[at][word] = table.len() as u32;
    }
}
