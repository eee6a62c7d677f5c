//! The hierarchies of an attractor whose maps only shrink and move, as `solid/aligned.wgsl` walks them.
//!
//! Such maps keep every direction, so all pieces' boxes are parallel. In the coordinates where they
//! are cubes, a ray is mapped only once, and a piece is a centre and a size.

use glam::{DAffine3, DMat3, DVec3};

use super::bvh;
use super::instances::STATE_VECTORS;
use super::model::{Model, Resumable, Surface};
use super::words;
use crate::gpu::Gpu;
use crate::gpu::shader::shader;
use crate::system::Graph;
use crate::system::linear::rough_norm;
use crate::system::oriented_box::OrientedBox;

/// What a node is, in the top bits of its last word: a piece with its parts, or one that leads into the hierarchy again.
const PIECE: u32 = 1 << 30;
const LEAF: u32 = 2 << 30;
/// About the pieces in the hierarchy.
const WORDS: usize = 1400;
/// More parts than this are gathered into groups.
const WIDEST: usize = 4;

shader! {
    struct AlignedShader("solid/aligned") {
        /// The entries of a ray's stack.
        depth: u32,
        /// Whether every ray meets the nodes in their order, so that its first hit is the nearest.
        front_to_back: bool,
    }
}

/// A piece has its last word.
type Node = bvh::Node<u32>;

/// Whether `graph` has one state, and each map is a positive multiple of the identity.
pub(crate) fn applies(graph: &Graph) -> bool {
    let uniform = |m: DMat3| {
        m.x_axis.x > 0.0 && m.abs_diff_eq(DMat3::IDENTITY * m.x_axis.x, 1e-9 * m.x_axis.x)
    };
    graph.states.len() == 1 && graph.edges().all(|edge| uniform(edge.map.matrix3))
}

/// The attractor's own hierarchy.
pub(crate) struct Aligned {
    table: Vec<[u32; 4]>,
    oriented_box: OrientedBox,
    /// The contraction ratio of its largest leaf.
    ratio: f64,
    front_to_back: bool,
}

/// The piece that is the image of the cube from −1 to 1 under `map`.
fn piece(map: &DAffine3, word: u32) -> Node {
    let half = map.matrix3.diagonal();
    Node { center: map.translation, half, ..Node::leaf([DVec3::ZERO; 2], word) }
}

/// A node as the table has it. A group's last word is its least distance from the eye, without the last bit.
fn vectors_of(node: &Node) -> [[u32; 4]; 2] {
    let link = node.content.unwrap_or((node.least as f32).abs().to_bits() >> 1);
    [bvh::vector(node.center, 0), bvh::vector(node.half, link)]
}

impl Aligned {
    /// For a `graph` in the coordinates of its ball.
    pub fn new(graph: &Graph, oriented_box: &OrientedBox) -> Self {
        let (mut graph, to_box) = (graph.clone(), oriented_box.map.inverse());
        graph.states[0]
            .edges
            .iter_mut()
            .for_each(|edge| edge.map = to_box * edge.map * oriented_box.map);
        let (words, ratio) = words::compose(&graph, 0, WORDS, |_| false);
        // Parts come after their parents, so the tree is built from the back.
        let mut parts: Vec<Vec<Node>> = words.iter().map(|_| Vec::new()).collect();
        for (at, word) in words.iter().enumerate().rev() {
            let Some((parent, _)) = word.origin else { break };
            let node = piece(&word.map, if word.is_leaf { LEAF } else { PIECE });
            let node = Node { parts: build(std::mem::take(&mut parts[at])), ..node };
            parts[parent].push(node);
        }
        let nodes = build(parts.swap_remove(0));
        // The table starts as that of any attractor does, and then has the map from the world's axes to the box's.
        let mut table = vec![[0; 4]; 16];
        table.extend(super::attractor::facets_and_box(oriented_box));
        table.resize(8 + STATE_VECTORS + 3, [0; 4]);
        let ranges = bvh::write(&nodes, None, &vectors_of, &mut table);
        table[8..16].copy_from_slice(&ranges);
        Self {
            table,
            oriented_box: oriented_box.clone(),
            ratio,
            front_to_back: is_front_to_back(&nodes),
        }
    }

    /// The model of `pieces`, whose maps lead from the attractor's ball to the world's axes at the
    /// eye. Rays follow a piece until it has shrunk `shrink` times.
    pub fn model(
        &self,
        gpu: &Gpu,
        pieces: &[super::attractor::Placed],
        shrink: f64,
        resumable: Resumable,
    ) -> Model {
        let axes = self.oriented_box.map.matrix3;
        let to_box = axes.inverse() * rough_norm(&axes);
        let leaves = pieces.iter().map(|placed| {
            let map = DAffine3::from_mat3(to_box) * placed.map * self.oriented_box.map;
            Node {
                least: placed.least_distance(),
                ..piece(&map, LEAF | Surface::pack(placed.surface))
            }
        });
        let (top, mut table) = (bvh::in_shells(leaves.collect(), build), self.table.clone());
        let ranges = bvh::write(&top, None, &vectors_of, &mut table);
        table[..8].copy_from_slice(&ranges);
        table[8 + STATE_VECTORS..][..3]
            .copy_from_slice(&[0, 1, 2].map(|axis| bvh::vector(to_box.col(axis), 0)));
        let shader = AlignedShader {
            depth: words::stack_depth(self.ratio, shrink),
            front_to_back: self.front_to_back && is_front_to_back(&top),
        };
        Model {
            fit: self.oriented_box.max_gap,
            ..Model::new(shader.build(), resumable, gpu.table(&table))
        }
    }
}

/// At most a few nodes that hold all of `nodes`, which are parted at the widest gap near their middle.
/// That keeps pieces on a grid in their order from front to back.
fn build(mut nodes: Vec<Node>) -> Vec<Node> {
    if nodes.len() <= WIDEST {
        return nodes;
    }
    let centers: Vec<DVec3> = nodes.iter().map(|node| node.center).collect();
    let axis = crate::system::Extent::of(&centers).size().max_position();
    nodes.sort_by(|a, b| a.center[axis].total_cmp(&b.center[axis]));
    let gap = |at: &usize| nodes[*at].center[axis] - nodes[at - 1].center[axis];
    let cut = (nodes.len() / 3..=2 * nodes.len() / 3)
        .max_by(|a, b| gap(a).total_cmp(&gap(b)))
        .unwrap_or(1);
    let high = nodes.split_off(cut);
    let part = |mut half: Vec<Node>| {
        if half.len() == 1 { half.remove(0) } else { Node::group(build(half)) }
    };
    vec![part(nodes), part(high)]
}

/// Whether, in each octant's order, every node lies wholly before each later sibling along some
/// axis. No later one can then hide it.
fn is_front_to_back(nodes: &[Node]) -> bool {
    let precedes = |a: &Node, b: &Node, heading: DVec3| {
        ((b.center - a.center) * heading).cmpge((a.half + b.half) * (1.0 - 1e-5)).any()
    };
    let in_order = |heading| {
        let order = bvh::sorted(nodes, heading);
        order
            .iter()
            .enumerate()
            .all(|(at, a)| order[at + 1..].iter().all(|b| precedes(a, b, heading)))
    };
    nodes.is_empty()
        || (0..8).map(bvh::heading).all(in_order)
            && nodes.iter().all(|node| !node.ordered && is_front_to_back(&node.parts))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::solid::check(&super::AlignedShader { depth: 4, front_to_back: true }.build(), None);
    }
}
