//! The hierarchies of any attractor in space, straight from its maps (HPS §2.5).
//!
//! Each state has a few thousand words composed in advance. Their tight boxes are grouped by where they
//! lie, whatever their addresses, so pieces that overlap share their nodes. A leaf leads into the
//! hierarchy of its state again, so memory does not depend on detail.

use glam::{DAffine3, DMat3, DVec3};

use super::bvh::{self, Corners};
use super::instances::{self, Instances, Node};
use super::model::{Model, Surface};
use super::shapes::Shape;
use super::words::{self, Word};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::system::linear::{norm, rough_norm, stretch_ratio};
use crate::system::oriented_box::OrientedBox;
use crate::system::{Graph, System};

/// About the words of all states together.
const WORDS: usize = 4096;
/// A box this small, beside its state's, is close enough for the attractor's outline.
const OUTLINE_RADIUS: f64 = 0.05;
/// The most pieces around the eye that are each worth a tight box.
const MOST_TIGHT: usize = 512;
/// A ray's radius over the tolerance: where all maps are similarities, and where pieces may be thin.
const ROUND_FIT: f64 = 0.3;
const THIN_FIT: f64 = 0.7;

/// A piece around the eye.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    /// From its state's ball to the world's axes at the eye, in distances to the target.
    pub map: DAffine3,
    pub state: usize,
    /// The number of the body that it is.
    pub body: Option<usize>,
    pub surface: Surface,
}

impl Placed {
    pub(super) fn least_distance(&self) -> f64 {
        0.99 * (self.map.translation.length() - norm(&self.map.matrix3)).max(0.0)
    }
}

/// A state's attractor in its own coordinates, whose axes are those of its box and whose unit is that box's half diagonal.
struct StateShape {
    /// From there to the coordinates of its ball.
    to_ball: DAffine3,
    half: DVec3,
    /// A point of it near its middle.
    point: DVec3,
    /// Boxes that hold it.
    outline: Vec<bvh::Node<()>>,
}

pub(crate) struct Hierarchies {
    instances: Instances,
    states: Vec<StateShape>,
    /// Each body's shape, its map into the coordinates of its state, and its own surface.
    bodies: Vec<(Shape, DAffine3, Surface)>,
    /// The contraction ratio of the largest leaf.
    ratio: f64,
    fit: f64,
}

/// As a table has them for each state.
pub(super) fn facets_and_box(oriented_box: &OrientedBox) -> Vec<[u32; 4]> {
    let facets =
        oriented_box.facets.map(|(normal, reach)| bvh::vector(normal, (reach as f32).to_bits()));
    facets.into_iter().chain([bvh::vector(half_sides(oriented_box).normalize(), 0)]).collect()
}

fn half_sides(oriented_box: &OrientedBox) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| oriented_box.map.matrix3.col(axis).length()))
}

/// Whether its attractor is too flat for a box to stand for it.
pub(crate) fn is_flat(oriented_box: &OrientedBox) -> bool {
    stretch_ratio(&oriented_box.map.matrix3) < 0.01
}

/// The most that `nodes` reach in `direction`, or `least` if that is more.
fn reach(nodes: &[bvh::Node<()>], direction: DVec3, mut least: f64) -> f64 {
    let bound = |node: &bvh::Node<()>| node.center.dot(direction) + node.half.dot(direction.abs());
    let foremost = nodes.iter().max_by(|a, b| bound(a).total_cmp(&bound(b)));
    let others =
        nodes.iter().filter(|node| foremost.is_some_and(|first| !std::ptr::eq(first, *node)));
    for node in foremost.into_iter().chain(others) {
        if bound(node) > least {
            let is_small =
                node.parts.is_empty() || node.half.length_squared() < OUTLINE_RADIUS.powi(2);
            least = if is_small { bound(node) } else { reach(&node.parts, direction, least) };
        }
    }
    least
}

impl StateShape {
    fn new(oriented_box: &OrientedBox) -> Self {
        let half = half_sides(oriented_box).normalize();
        let to_ball = oriented_box.map * DAffine3::from_scale(half.recip());
        let point = oriented_box.middle_point * half;
        Self { to_ball, half, point, outline: Vec::new() }
    }

    /// The box around the image of its box under `map`.
    fn loose_corners(&self, map: &DAffine3) -> Corners {
        let half = bvh::mapped_half(&map.matrix3, self.half);
        [map.translation - half, map.translation + half]
    }

    /// The box around its image under `map`.
    fn corners(&self, map: &DAffine3) -> Corners {
        [-1.0, 1.0].map(|sign| {
            let side =
                |axis| sign * reach(&self.outline, map.matrix3.row(axis) * sign, f64::NEG_INFINITY);
            map.translation + DVec3::from_array([0, 1, 2].map(side))
        })
    }
}

impl Hierarchies {
    pub fn new(system: &System) -> Self {
        let oriented_boxes = system.shape().oriented_boxes();
        let mut states: Vec<StateShape> = oriented_boxes.iter().map(StateShape::new).collect();
        let mut graph: Graph = (*system.shape().local).clone();
        for (state, outer) in graph.states.iter_mut().zip(&states) {
            for edge in &mut state.edges {
                edge.map = outer.to_ball.inverse() * edge.map * states[edge.inner].to_ball;
            }
        }
        let bodies = bodies(system, &states);
        // The last state of a system with bodies only stands in for them.
        let count = system.bare().graph.states.len();
        let trees: Vec<(Vec<Word>, f64)> = (0..count)
            .map(|state| {
                words::compose(&graph, state, WORDS / count, |edge| system.body_of(edge).is_some())
            })
            .collect();
        let body_of = |word: &Word| Some(&bodies[system.body_of(word.origin?.1)?]);
        for (state, (words, _)) in trees.iter().enumerate() {
            let leaves = words.iter().filter(|word| word.is_leaf).map(|word| {
                let corners = match body_of(word) {
                    Some((shape, map, _)) => shape.corners(&(word.map * *map)),
                    None => states[word.state].loose_corners(&word.map),
                };
                let half = states[state].half;
                bvh::Node::leaf(corners.map(|corner| corner.clamp(-half, half)), ())
            });
            states[state].outline = bvh::build(leaves.collect());
        }

        let mut instances = Instances::new(count);
        for (state, (words, _)) in trees.iter().enumerate() {
            let (mut places, mut leaves) = (Vec::new(), Vec::new());
            for word in words {
                let inner = &states[word.state];
                if let Some(&(shape, map, surface)) = body_of(word) {
                    leaves.push(instances.shape(&(word.map * map), shape, surface));
                    places.push(0);
                    continue;
                }
                let parent = word.origin.map_or(0, |(parent, _)| places[parent]);
                let ratio = rough_norm(&(word.map.matrix3 * DMat3::from_diagonal(inner.half)));
                let instance =
                    instances.piece(&word.map, word.state, Surface::default(), (parent, ratio));
                places.push(instance);
                if word.is_leaf {
                    let point = word.map.transform_point3(inner.point);
                    leaves.push(instances::leaf(instance, inner.corners(&word.map), point));
                }
            }
            instances.state(
                state,
                &mut bvh::build(leaves),
                &facets_and_box(&oriented_boxes[state]),
            );
        }
        let is_round =
            system.bare().graph.edges().all(|edge| stretch_ratio(&edge.map.matrix3) > 0.99)
                && !oriented_boxes.iter().any(is_flat);
        let ratio = trees.iter().map(|tree| tree.1).fold(0.0, f64::max);
        Self { instances, states, bodies, ratio, fit: if is_round { ROUND_FIT } else { THIN_FIT } }
    }

    /// The model of `pieces`. Rays follow a piece until it has shrunk `shrink` times.
    pub fn model(&self, gpu: &Gpu, pieces: &[Placed], shrink: f64) -> Result<Model> {
        let mut instances = self.instances.clone();
        let leaves = pieces.iter().map(|piece| {
            let state = &self.states[piece.state];
            let map = piece.map * state.to_ball;
            let node = match piece.body.map(|number| self.bodies[number]) {
                Some((shape, inner, own)) => {
                    let color_index = own.color_index.or(piece.surface.color_index);
                    let surface =
                        Surface { color_index, material: own.material.or(piece.surface.material) };
                    instances.shape(&(map * inner), shape, surface)
                }
                None => instances::leaf(
                    instances.piece(&map, piece.state, piece.surface, (0, 1.0)),
                    if pieces.len() > MOST_TIGHT {
                        state.loose_corners(&map)
                    } else {
                        state.corners(&map)
                    },
                    map.transform_point3(state.point),
                ),
            };
            Node { least: piece.least_distance(), ..node }
        });
        let top = bvh::in_shells(leaves.collect(), bvh::build);
        let model =
            instances.model(gpu, (top, pieces.len()), words::stack_depth(self.ratio, shrink))?;
        Ok(Model { fit: self.fit, ..model })
    }
}

/// As [`Hierarchies::bodies`].
fn bodies(system: &System, states: &[StateShape]) -> Vec<(Shape, DAffine3, Surface)> {
    let body = |edge| {
        let number = system.body_of(edge)?;
        let (body, ball) = (&system.bodies()[number], &system.shape().balls[edge.inner]);
        let (shape, map) = Shape::of_body(&system.body_shape(number));
        let from_state =
            edge.map * super::model::ball(ball.center, ball.radius) * states[edge.inner].to_ball;
        Some((
            shape,
            from_state.inverse() * map,
            Surface { color_index: body.color_index, material: body.material },
        ))
    };
    system.graph.states[0].edges.iter().filter_map(body).collect()
}
