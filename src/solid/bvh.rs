//! Bounding volume hierarchies of boxes along the axes.
//!
//! They are written threaded, each node with the place to go on from when a ray misses it, and once for each
//! octant of ray directions. So a ray meets near boxes first, without a stack.

use glam::{DMat3, DVec3};

/// The places along an axis at which a group may be split.
const BINS: usize = 12;

/// A box that holds its `parts`, or a leaf.
pub(crate) struct Node<T> {
    pub center: DVec3,
    pub half: DVec3,
    /// What a leaf is. A group has none.
    pub content: Option<T>,
    pub parts: Vec<Self>,
    /// No part of it is nearer to the eye than this.
    pub least: f64,
    /// Whether its parts keep their order for every ray.
    pub ordered: bool,
}

/// The least and the greatest corner of a box.
pub(crate) type Corners = [DVec3; 2];
const EMPTY: Corners = [DVec3::INFINITY, DVec3::NEG_INFINITY];

fn union(a: Corners, b: Corners) -> Corners {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// In proportion to the chance that a random ray meets the box.
fn area([low, high]: Corners) -> f64 {
    // A flat or thin box is still met by rays of some width.
    let size = (high - low).max(DVec3::ZERO);
    let size = size + 0.02 * size.max_element();
    size.x * size.y + size.y * size.z + size.z * size.x
}

/// The half sides of the box around the image of one with these `half` sides.
pub(crate) fn mapped_half(matrix: &DMat3, half: DVec3) -> DVec3 {
    matrix.x_axis.abs() * half.x + matrix.y_axis.abs() * half.y + matrix.z_axis.abs() * half.z
}

impl<T> Node<T> {
    pub fn leaf([low, high]: Corners, content: T) -> Self {
        Self { content: Some(content), ..Self::around([low, high], Vec::new()) }
    }

    fn around([low, high]: Corners, parts: Vec<Self>) -> Self {
        let (center, half) = ((low + high) / 2.0, (high - low) / 2.0);
        Self { center, half, content: None, parts, least: 0.0, ordered: false }
    }

    pub fn group(parts: Vec<Self>) -> Self {
        Self::around(parts.iter().map(Self::corners).fold(EMPTY, union), parts)
    }

    pub fn corners(&self) -> Corners {
        [self.center - self.half, self.center + self.half]
    }
}

/// At most a few nodes that hold all of `nodes`, split by the surface area heuristic.
pub(crate) fn build<T>(nodes: Vec<Node<T>>) -> Vec<Node<T>> {
    if nodes.len() <= 2 {
        return nodes;
    }
    let whole = area(nodes.iter().map(Node::corners).fold(EMPTY, union));
    let mut parts = Vec::new();
    for mut side in split(nodes) {
        let node = if side.len() == 1 { side.remove(0) } else { Node::group(build(side)) };
        // A box that most rays meet costs more tests than it saves.
        let count = node.parts.len() as f64;
        if node.content.is_none()
            && area(node.corners()) > whole * (1.0 - 0.9 / count)
            && count <= 3.0
        {
            parts.extend(node.parts);
        } else {
            parts.push(node);
        }
    }
    parts
}

/// Two sets of `nodes`, neither empty.
fn split<T>(mut nodes: Vec<Node<T>>) -> [Vec<Node<T>>; 2] {
    let [low, high] = nodes.iter().map(|node| [node.center; 2]).fold(EMPTY, union);
    let scale = BINS as f64 / (high - low).max(DVec3::splat(1e-300));
    let bin_of = |node: &Node<T>, axis: usize| {
        (((node.center[axis] - low[axis]) * scale[axis]) as usize).min(BINS - 1)
    };
    let mut bins = [[(EMPTY, 0.0); BINS]; 3];
    for node in &nodes {
        for (axis, row) in bins.iter_mut().enumerate() {
            let (corners, count) = &mut row[bin_of(node, axis)];
            (*corners, *count) = (union(*corners, node.corners()), *count + 1.0);
        }
    }
    let mut best = (f64::INFINITY, 0, 0);
    for (axis, row) in bins.iter().enumerate() {
        let add = |sum: &mut (Corners, f64), bin: &(Corners, f64)| {
            *sum = (union(sum.0, bin.0), sum.1 + bin.1);
            if sum.1 > 0.0 { area(sum.0) * sum.1 } else { f64::INFINITY }
        };
        let [mut below, mut above] = [(EMPTY, 0.0); 2];
        let costs_below = row.each_ref().map(|bin| add(&mut below, bin));
        for first_above in (1..BINS).rev() {
            let cost = add(&mut above, &row[first_above]) + costs_below[first_above - 1];
            best = if cost < best.0 { (cost, axis, first_above) } else { best };
        }
    }
    let (cost, axis, first_above) = best;
    if cost.is_infinite() {
        // They all have one centre.
        return [nodes.split_off(nodes.len() / 2), nodes];
    }
    let (below, above) = nodes.into_iter().partition(|node| bin_of(node, axis) < first_above);
    [below, above]
}

/// `nodes` in shells around the eye, each with all the farther ones in one group after it. A ray
/// that ends nearby then skips the rest at once, however many scales there are.
pub(crate) fn in_shells<T>(
    mut nodes: Vec<Node<T>>,
    build: fn(Vec<Node<T>>) -> Vec<Node<T>>,
) -> Vec<Node<T>> {
    let shell = |node: &Node<T>| (node.center.length().max(1e-30).log2() / 2.5).floor() as i32;
    nodes.sort_by_cached_key(shell);
    if nodes.last().is_some_and(|last| shell(last) <= shell(&nodes[0]) + 1) {
        return vec![Node::group(build(nodes))];
    }
    let mut farther: Option<Node<T>> = None;
    while let Some(last) = nodes.last().map(shell) {
        let members = nodes.split_off(nodes.partition_point(|node| shell(node) < last));
        let least =
            members.iter().chain(&farther).map(|node| node.least).fold(f64::INFINITY, f64::min);
        let parts = std::iter::once(Node::group(build(members))).chain(farther).collect();
        farther = Some(Node { least, ordered: true, ..Node::group(parts) });
    }
    Vec::from_iter(farther)
}

/// The bits of a vector and one more word.
pub(super) fn vector(v: DVec3, word: u32) -> [u32; 4] {
    let [x, y, z] = v.as_vec3().to_array().map(f32::to_bits);
    [x, y, z, word]
}

/// Appends `nodes` for each octant, or `only` for one; returns where each copy starts and stops.
/// A node is its two `vectors`. The place to go on from is added to the last word of the first.
pub(crate) fn write<T>(
    nodes: &[Node<T>],
    only: Option<usize>,
    vectors: &impl Fn(&Node<T>) -> [[u32; 4]; 2],
    table: &mut Vec<[u32; 4]>,
) -> [[u32; 4]; 8] {
    let mut ranges = [[0; 4]; 8];
    for (copy, octant) in only.map_or(0..8, |octant| octant..octant + 1).enumerate() {
        let start = table.len() as u32;
        write_in_order(nodes, false, heading(octant), vectors, table);
        ranges[copy..].fill([start, table.len() as u32, 0, 0]);
    }
    ranges
}

/// The signs of the directions in `octant`.
pub(super) fn heading(octant: usize) -> DVec3 {
    DVec3::from_array([1, 2, 4].map(|bit| if octant & bit == 0 { 1.0 } else { -1.0 }))
}

/// `nodes` in the order that a ray along `heading` is likely to meet them.
pub(super) fn sorted<T>(nodes: &[Node<T>], heading: DVec3) -> Vec<&Node<T>> {
    let mut order: Vec<&Node<T>> = nodes.iter().collect();
    order.sort_by(|a, b| a.center.dot(heading).total_cmp(&b.center.dot(heading)));
    order
}

fn write_in_order<T>(
    nodes: &[Node<T>],
    ordered: bool,
    heading: DVec3,
    vectors: &impl Fn(&Node<T>) -> [[u32; 4]; 2],
    table: &mut Vec<[u32; 4]>,
) {
    for node in sorted(nodes, if ordered { DVec3::ZERO } else { heading }) {
        let at = table.len();
        table.extend(vectors(node));
        write_in_order(&node.parts, node.ordered, heading, vectors, table);
        table[at][3] += table.len() as u32;
    }
}
