//! Hierarchies whose leaves are instances, as `solid/bvh.wgsl` walks them.
//!
//! The table starts with the eight ranges of the top hierarchy, and then has 17 vectors for each state
//! of an attractor: see `solid/facets.wgsl`. Instances and nodes follow.
//!
//! | Vectors | Hold |
//! |---|---|
//! | An instance's four | The rows of its map. Then its kind with its state, its surface, and two numbers: a capsule's height and radius, or a piece's parent and contraction ratio |
//! | A node's two | Its centre, with the distance from there to the attractor in 255ths of its radius, or in a [`ShapeTable`] the root of its opacity. Its half sides, with whether it is a leaf, the exponent of its least distance from the eye, and the instance that is nearest to its centre |
//!
//! A thin branch fills little of its box. So a leaf of a [`ShapeTable`] also has a cylinder about one of the box's
//! diagonals that holds its shape. The half sides have that diagonal's signs, and the radius takes the opacity's place.

use glam::{BVec3, DAffine3, DVec3};

use super::bvh::{self, Corners};
use super::model::{Model, Resumable, Surface};
use super::resume::DEEP_STACK;
use super::shapes::Shape;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::gpu::shader::shader;

/// The vectors of a state at the start of a table.
pub(super) const STATE_VECTORS: usize = 17;
/// A node has 24 bits for a place in the table.
const MAX_VECTORS: usize = 1 << 24;
/// A top hierarchy with more leaves is written for only one octant.
const MOST_SORTED: usize = 1 << 16;
/// A shape takes four vectors, and at most two nodes.
pub(crate) const MAX_SHAPES: usize = (MAX_VECTORS - 16) / 8;

shader! {
    #[derive(Clone, Copy, Default)]
    pub(crate) struct BvhShader("solid/bvh") {
        /// Whether there are instances of each kind.
        pieces: bool,
        spheres: bool,
        pyramids: bool,
        capsules: bool,
        boxes: bool,
        triangles: bool,
        /// Whether the table is in the subject's own coordinates, and not about the eye.
        placed: bool,
        /// The entries of a ray's stack.
        depth: u32,
        /// Whether a ray keeps its state, to go on in another dispatch.
        resumable: bool,
    }
}

/// A leaf: where its instance is in the table, and a point of it.
#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    instance: u32,
    point: DVec3,
    /// The area of its shadow, in the mean over all directions; 0 for a piece of an attractor.
    shadow: f32,
    cylinder: Cylinder,
}

/// A cylinder about a diagonal of a box.
#[derive(Clone, Copy)]
struct Cylinder {
    /// The signs of that diagonal.
    is_negative: BVec3,
    /// Over the box's radius.
    radius: f32,
}

impl Cylinder {
    const AROUND_BOX: Self = Self { is_negative: BVec3::FALSE, radius: 1.0 };

    /// The one around the hull of two `balls`, each a centre and a radius, within the box of `node`.
    fn around(balls: [(DVec3, f64); 2], node: &Node) -> Self {
        let is_negative = balls[1].0.cmplt(balls[0].0);
        let axis = DVec3::select(is_negative, -node.half, node.half).normalize_or_zero();
        let [first, second] =
            balls.map(|(center, radius)| (center - node.center).cross(axis).length() + radius);
        // The margin is for the rounding to 32 bits.
        let radius = first.max(second) + 4e-7 * node.center.length();
        Self { is_negative, radius: (radius / node.half.length()) as f32 }
    }
}

pub(crate) type Node = bvh::Node<Leaf>;

/// A table in the making.
#[derive(Clone)]
pub(crate) struct Instances {
    table: Vec<[u32; 4]>,
    kinds: BvhShader,
}

impl Instances {
    /// With room for so many states.
    pub fn new(states: usize) -> Self {
        Self { table: vec![[0; 4]; 8 + STATE_VECTORS * states], kinds: BvhShader::default() }
    }

    fn add(&mut self, map: &DAffine3, facts: [u32; 4]) -> u32 {
        let at = self.table.len().next_multiple_of(4);
        self.table.resize(at, [0; 4]);
        let row =
            |axis| bvh::vector(map.matrix3.row(axis), (map.translation[axis] as f32).to_bits());
        self.table.extend([row(0), row(1), row(2), facts]);
        at as u32
    }

    /// Adds the image of the attractor of `state` under `map`. For the normals, it has the instance of the
    /// piece that it is a part of, or 0, and its size beside the hierarchy's whole. Returns its own instance.
    pub fn piece(
        &mut self,
        map: &DAffine3,
        state: usize,
        surface: Surface,
        (parent, ratio): (u32, f64),
    ) -> u32 {
        self.kinds.pieces = true;
        self.add(map, [state as u32, surface.pack(), parent, (ratio as f32).to_bits()])
    }

    /// Adds the image of `shape` under `map`, and returns its leaf.
    pub fn shape(&mut self, map: &DAffine3, shape: Shape, surface: Surface) -> Node {
        let kinds = &mut self.kinds;
        let (is_used, kind, numbers) = match shape {
            Shape::Sphere => (&mut kinds.spheres, 1, [0.0; 2]),
            Shape::Pyramid => (&mut kinds.pyramids, 1, [0.0; 2]),
            Shape::Capsule { height, radius } => (&mut kinds.capsules, 1, [height, radius]),
            Shape::Box => (&mut kinds.boxes, 2, [0.0; 2]),
            Shape::Triangle => (&mut kinds.triangles, 3, [0.0; 2]),
        };
        *is_used = true;
        let [first, second] = numbers.map(|number| (number as f32).to_bits());
        let instance = self.add(map, [kind << 28, surface.pack(), first, second]);
        let mut node = leaf(instance, shape.corners(map), map.transform_point3(shape.middle()));
        let cylinder = match shape {
            Shape::Capsule { height, radius } if self.kinds.placed => {
                let (tip, unit) = (map.transform_point3(DVec3::Z * height), map.z_axis.length());
                Cylinder::around([(map.translation, unit), (tip, unit * radius)], &node)
            }
            _ => Cylinder::AROUND_BOX,
        };
        let shadow = shape.mean_shadow(map) as f32;
        node.content = node.content.map(|leaf| Leaf { shadow, cylinder, ..leaf });
        node
    }

    /// Writes `nodes` in the order of the `only` octant, or else of each.
    fn write(&mut self, nodes: &mut [Node], only: Option<usize>, at: usize) {
        let BvhShader { pieces, placed, .. } = self.kinds;
        if pieces {
            nodes.iter_mut().for_each(choose_leaves);
        } else {
            nodes.iter_mut().for_each(add_shadows);
        }
        let vectors = |node: &Node| {
            let Leaf { instance, point, shadow, cylinder } =
                node.content.expect("every node has been given a leaf");
            let is_leaf = node.parts.is_empty();
            let share = match placed {
                true if is_leaf => f64::from(cylinder.radius),
                true => (f64::from(shadow) / box_shadow(node)).sqrt(),
                false => point.distance(node.center) / node.half.length().max(1e-300),
            };
            let least = (node.least as f32).to_bits() & 0x7f80_0000;
            let half = DVec3::select(cylinder.is_negative, -node.half, node.half);
            [
                bvh::vector(node.center, ((255.0 * share).ceil().min(255.0) as u32) << 24),
                bvh::vector(half, u32::from(is_leaf) << 31 | least | (instance / 4)),
            ]
        };
        let ranges = bvh::write(nodes, only, &vectors, &mut self.table);
        self.table[at..at + 8].copy_from_slice(&ranges);
    }

    /// Adds the hierarchy of `state`, with the facets and half sides of its box.
    pub fn state(&mut self, state: usize, nodes: &mut [Node], facets_and_box: &[[u32; 4]]) {
        let at = 8 + STATE_VECTORS * state;
        self.write(nodes, None, at);
        self.table[at + 8..at + STATE_VECTORS].copy_from_slice(facets_and_box);
    }

    /// The model whose top hierarchy is `top`, of so many `leaves`, for rays with a stack of `depth`.
    pub fn model(
        mut self,
        gpu: &Gpu,
        (mut top, leaves): (Vec<Node>, usize),
        depth: u32,
    ) -> Result<Model> {
        self.write(&mut top, (leaves > MOST_SORTED).then_some(0), 0);
        self.upload(gpu, depth)
    }

    fn upload(&self, gpu: &Gpu, depth: u32) -> Result<Model> {
        if self.table.len() > MAX_VECTORS {
            return Err(Error::input(
                "this solid has too many parts: their boxes would take over 256 MiB",
            ));
        }
        let resumable = BvhShader { depth: DEEP_STACK, resumable: true, ..self.kinds }.build();
        let shader = BvhShader { depth, ..self.kinds }.build();
        Ok(Model::new(shader, Resumable::Shader(resumable), gpu.table(&self.table)))
    }

    /// A model of smooth shapes alone.
    pub fn of_shapes(
        gpu: &Gpu,
        shapes: impl Iterator<Item = (DAffine3, Shape, Surface)>,
    ) -> Result<Model> {
        let mut instances = Self::new(0);
        let leaves: Vec<Node> =
            shapes.map(|(map, shape, surface)| instances.shape(&map, shape, surface)).collect();
        let count = leaves.len();
        instances.model(gpu, (bvh::build(leaves), count), 1)
    }
}

/// The finished table of smooth shapes in a subject's own coordinates, which serves any eye.
pub(crate) struct ShapeTable {
    instances: Instances,
    /// The octant of directions that its order suits best.
    pub octant: usize,
}

impl ShapeTable {
    pub const ALL_OCTANTS: usize = 8;

    pub fn octant_of(direction: DVec3) -> usize {
        direction.is_negative_bitmask() as usize
    }

    /// If the `shapes` are too many for a copy in each octant's order, the one copy is for rays along `forward`.
    pub fn new(shapes: impl Iterator<Item = (DAffine3, Shape, Surface)>, forward: DVec3) -> Self {
        let mut instances = Instances::new(0);
        instances.kinds.placed = true;
        let leaves: Vec<Node> =
            shapes.map(|(map, shape, surface)| instances.shape(&map, shape, surface)).collect();
        let only = (leaves.len() > MOST_SORTED).then(|| Self::octant_of(forward));
        instances.write(&mut bvh::build(leaves), only, 0);
        Self { instances, octant: only.unwrap_or(Self::ALL_OCTANTS) }
    }

    pub fn model(&self, gpu: &Gpu) -> Result<Model> {
        self.instances.upload(gpu, 1)
    }
}

/// The leaf of `instance`, which lies within `corners` and holds `point`.
pub(crate) fn leaf(instance: u32, [low, high]: Corners, point: DVec3) -> Node {
    // The margin is for the rounding to 32 bits.
    let margin = 2e-7 * low.abs().max(high.abs());
    let leaf = Leaf { instance, point, shadow: 0.0, cylinder: Cylinder::AROUND_BOX };
    Node::leaf([low - margin, high + margin], leaf)
}

/// The mean area of a convex body's shadow is a quarter of its surface (Cauchy).
fn box_shadow(node: &Node) -> f64 {
    (2.0 * node.half.dot(DVec3::new(node.half.y, node.half.z, node.half.x))).max(1e-300)
}

/// Gives each group the shadow of its parts, as if those lay at random within its box.
fn add_shadows(node: &mut Node) {
    if !node.parts.is_empty() {
        node.parts.iter_mut().for_each(add_shadows);
        let whole = box_shadow(node);
        let clear = |part: &Node| {
            1.0 - part.content.map_or(0.0, |leaf| (f64::from(leaf.shadow) / whole).min(1.0))
        };
        let shadow = (whole * (1.0 - node.parts.iter().map(clear).product::<f64>())) as f32;
        node.content =
            Some(Leaf { instance: 0, point: node.center, shadow, cylinder: Cylinder::AROUND_BOX });
    }
}

/// Gives each group the leaf whose point is nearest to its centre.
fn choose_leaves(node: &mut Node) {
    fn search(node: &Node, target: DVec3, best: &mut (f64, Option<Leaf>)) {
        let outside = ((target - node.center).abs() - node.half).max(DVec3::ZERO);
        if let Some(leaf) = node.content.filter(|leaf| leaf.point.distance_squared(target) < best.0)
        {
            *best = (leaf.point.distance_squared(target), Some(leaf));
        }
        // Nearly the nearest will do.
        if 2.0 * outside.length_squared() < best.0 && node.half.length_squared() > 0.25 * best.0 {
            node.parts.iter().for_each(|part| search(part, target, best));
        }
    }
    if node.parts.is_empty() {
        return;
    }
    node.parts.iter_mut().for_each(choose_leaves);
    let mut best = (f64::INFINITY, None);
    node.parts.iter().for_each(|part| search(part, node.center, &mut best));
    node.content = best.1.or(node.parts[0].content);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_variant_is_portable() {
        let none = BvhShader { depth: 1, ..BvhShader::default() };
        for kinds in [
            BvhShader { spheres: true, ..none },
            BvhShader { pyramids: true, ..none },
            BvhShader { capsules: true, triangles: true, placed: true, ..none },
            BvhShader { pieces: true, depth: 4, ..none },
            BvhShader { pieces: true, capsules: true, boxes: true, depth: 40, ..none },
        ] {
            let resumable = BvhShader { depth: DEEP_STACK, resumable: true, ..kinds };
            crate::solid::check(&kinds.build(), Some(&resumable.build()));
        }
    }
}
