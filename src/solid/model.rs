//! What the rays hit.

use glam::{DAffine3, DVec3};

use super::bvh::{self, Node};
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Gpu, Shader};

/// What the leaves of a bounding volume hierarchy are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leaves {
    /// Pieces of an attractor, which lead into the hierarchy of their state.
    Pieces,
    Spheres,
    Pyramids,
}
shader_enum!(Leaves { Pieces = PIECES, Spheres = SPHERES, Pyramids = PYRAMIDS });

shader! {
    struct BvhShader("solid/bvh") {
        leaves: Leaves,
        /// The entries of a ray's stack.
        depth: u32,
        /// Whether pieces may be thin, so that rays need a width to find them.
        thin: bool,
        /// Whether a ray keeps its state, to go on in another dispatch.
        resumable: bool,
    }
}

/// The [shaders of a model](Model::shaders) that is a hierarchy.
pub(crate) fn bvh_shaders(leaves: Leaves, depth: u32, thin: bool) -> [Shader; 2] {
    [(depth, false), (super::resume::DEEP_STACK, true)]
        .map(|(depth, resumable)| BvhShader { leaves, depth, thin, resumable }.build())
}

pub(crate) struct Model {
    /// Each defines `trace` over `table`: the first for speed, the second for rays that must be resumed.
    pub shaders: [Shader; 2],
    pub table: wgpu::Texture,
    /// For an attractor: how far a point of a box can be from it, over the box's half diagonal.
    pub max_gap: f64,
    /// The model's own number: log₂ of a height field's cells across, or where the table's
    /// [aligned](super::aligned) part starts.
    pub own: u32,

    /// Whether hits are within the tolerance, and not exact.
    pub approximate: bool,
    pub notes: Vec<String>,
}

impl Model {
    pub fn new(shaders: [Shader; 2], table: wgpu::Texture) -> Self {
        Self { shaders, table, max_gap: 1.0, own: 0, approximate: false, notes: Vec::new() }
    }

    /// The hierarchy `top`, written for `copies` octants after what `table` holds. The table starts
    /// with the eight ranges of `top`.
    pub fn hierarchy(
        gpu: &Gpu,
        shaders: [Shader; 2],
        mut table: Vec<[u32; 4]>,
        top: &[Node],
        copies: usize,
    ) -> Self {
        table.resize(table.len().max(8), [0; 4]);
        let ranges = bvh::write(top, copies, bvh::encode, &mut table);
        table[..8].copy_from_slice(&ranges);
        Self::new(shaders, gpu.table(&table))
    }

    /// Spheres or pyramids, each the image of the unit one.
    pub fn primitives(gpu: &Gpu, leaves: Leaves, nodes: Vec<Node>) -> Self {
        let copies = if nodes.len() > 1 << 14 { 1 } else { 8 };
        Self::hierarchy(gpu, bvh_shaders(leaves, 1, false), Vec::new(), &bvh::build(nodes), copies)
    }
}

/// The map from the unit ball to this one.
pub(crate) fn ball(center: DVec3, radius: f64) -> DAffine3 {
    DAffine3::from_translation(center) * DAffine3::from_scale(DVec3::splat(radius))
}
