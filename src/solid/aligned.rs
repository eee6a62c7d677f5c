//! The hierarchies of an attractor whose maps only shrink and move, as `solid/aligned.wgsl` walks them.
//!
//! Such maps keep every direction, so all pieces' boxes are parallel. In the coordinates where they
//! are cubes, a node is a centre and three half sides: half the words of a general node, and a
//! fraction of its arithmetic.

use glam::{DMat3, DVec3};

use super::bvh::{self, Node};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::system::Graph;

shader! {
    struct AlignedShader("solid/aligned") {
        /// The entries of a ray's stack.
        depth: u32,
        /// Whether every ray meets the nodes in their order, so that its first hit is the nearest.
        front_to_back: bool,
    }
}

pub(crate) fn shader(depth: u32, front_to_back: bool) -> Shader {
    AlignedShader { depth, front_to_back }.build()
}

/// Whether, in each octant's order, every node lies wholly before each later sibling along some
/// axis. No later one can then hide it.
pub(crate) fn is_front_to_back(nodes: &[Node]) -> bool {
    let precedes = |a: &Node, b: &Node, heading: DVec3| {
        let gap = (b.map.translation - a.map.translation) * heading;
        gap.cmpge((half_sides(a) + half_sides(b)) * (1.0 - 1e-5)).any()
    };
    let in_order = |heading| {
        let order = bvh::sorted(nodes, Some(heading));
        order
            .iter()
            .enumerate()
            .all(|(at, a)| order[at + 1..].iter().all(|b| precedes(a, b, heading)))
    };
    (0..8).map(bvh::heading).all(in_order)
        && nodes.iter().all(|node| !node.ordered && is_front_to_back(&node.parts))
}

fn half_sides(node: &Node) -> DVec3 {
    node.map.matrix3.diagonal()
}

/// Whether `graph` has one state, and each map is a positive multiple of the identity.
pub(crate) fn applies(graph: &Graph) -> bool {
    let uniform = |m: DMat3| {
        m.x_axis.x > 0.0 && m.abs_diff_eq(DMat3::IDENTITY * m.x_axis.x, 1e-9 * m.x_axis.x)
    };
    graph.states.len() == 1 && graph.edges().all(|edge| uniform(edge.map.matrix3))
}

/// Appends the ranges of `top` and of `subtree`, the map `to_box` from the world's axes to theirs,
/// and their nodes. Returns where that starts.
pub(crate) fn write(
    top: &[Node],
    subtree: &[Node],
    to_box: DMat3,
    table: &mut Vec<[u32; 4]>,
) -> u32 {
    let start = table.len();
    table.resize(start + 16, [0; 4]);
    table.extend([0, 1, 2].map(|axis| bvh::vector(to_box.col(axis).extend(0.0))));
    for (nodes, at) in [(top, start), (subtree, start + 8)] {
        let ranges = bvh::write(nodes, 8, encode, table);
        table[at..at + 8].copy_from_slice(&ranges);
    }
    start as u32
}

fn encode(node: &Node, table: &mut Vec<[u32; 4]>) -> (usize, usize) {
    let payload = if node.kind() == bvh::GROUP { node.least as f32 } else { node.color_index };
    let [x, y, z, _] = bvh::vector(half_sides(node).extend(0.0));
    table.push(bvh::vector(node.map.translation.extend(0.0)));
    table.push([x, y, z, node.kind() | payload.max(0.0).abs().to_bits() >> 1]);
    (table.len() - 2, 3)
}
