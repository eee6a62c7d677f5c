//! An attractor in space as a model for the ray tracer, straight from its maps (HPS §2.5).
//!
//! A ray descends a hierarchy of boxes until a piece is smaller than the tolerance on screen, so
//! memory does not depend on detail. Each state has the top of its tree composed in advance, and
//! the leaves of that lead into the same hierarchies again.

use std::sync::Arc;

use glam::DAffine3;

use super::{Task, levels};
use crate::cover::{Coloring, Cover, Piece};
use crate::error::{Error, Place, Result};
use crate::film::{Poll, Step};
use crate::solid::bvh::{self, Node};
use crate::solid::model::{Leaves, Model, ball, bvh_shaders};
use crate::solid::{self, Setting, Tracer, aligned, sight};
use crate::spec::field::Solid;
use crate::system::System;
use crate::system::linear::{norm, rough_norm, stretch_ratio};
use crate::system::oriented_box::FACETS;

/// The most entries on a ray's stack.
const MAX_DEPTH: f64 = 40.0;
const MAX_SPHERES: usize = 1 << 18;

/// The hierarchy of each state, and the contraction ratio of their largest leaf.
pub(super) struct StateBvhs {
    table: Vec<[u32; 4]>,
    ratio: f64,
    /// That of the only state, if its maps only shrink and move.
    aligned: Option<Vec<Node>>,
}

pub(crate) fn start(task: Task, settings: &Solid) -> Result<Tracer> {
    if !task.viewport.system.shape().proven {
        return Err(Error::input(
            "`solid` needs a system that contracts strictly or eventually; --field measure draws this one",
        ));
    }
    let viewport = &task.viewport;
    let pieces = viewport.around_eye(&task.attractor, &task.target.projection)?;
    let unit = sight::unit(&task.target, |ray| sight::distance(viewport, &pieces, ray));
    let (model, batch) = match &settings.spheres {
        Some((level, place)) => (spheres(&task, *level, place)?, 1),
        None => match task.target.effort.precision {
            Some(radius) => (cut_as_spheres(&task, radius)?, 1),
            None => attractor(&task, &pieces),
        },
    };
    let by_depth = task.viewport.coloring == Coloring::Distance;
    let mut model = Some(model);
    let source = Box::new(move |_| Ok(model.take().map_or(Poll::Pending(Step::Ready), Poll::Done)));
    let setting = Setting { bounds: &task.attractor.bounds, base: 0.0, unit, by_depth };
    Ok(Tracer::new(task.target, (source, batch), &setting, &settings.light))
}

/// The model of the `pieces` around the eye, and the passes that a thread can take at once.
fn attractor(task: &Task, pieces: &[Piece]) -> (Model, u32) {
    let (system, viewport) = (&task.viewport.system, &task.viewport);
    let oriented_boxes = system.shape().oriented_boxes();
    let bvhs = task.cache.hierarchies.get_or((), |()| Arc::new(state_bvhs(system)));
    // The tree is in the world's axes, where the boxes of its groups fit best.
    let to_world = DAffine3::from_mat3(task.target.projection.rotation.transpose());
    let top_in = |axes: DAffine3| {
        let leaves = pieces.iter().map(|p| {
            let map = axes * p.map * oriented_boxes[p.state].map;
            let mut node = Node::leaf(map, p.state, viewport.coloring.value(p.color_index));
            node.least = 0.99 * (p.map.translation.length() - norm(&p.map.matrix3)).max(0.0);
            node
        });
        if pieces.is_empty() { Vec::new() } else { bvh::in_shells(leaves.collect()) }
    };
    let similar = system.graph.edges().all(|edge| stretch_ratio(&edge.map.matrix3) > 0.99);
    // The pixels to a radian, which are most in the corners of a wide view.
    let (focal, [width, height]) =
        (task.target.projection.focal.unwrap_or(1.0), task.target.projection.size.map(f64::from));
    let pixels = focal + (width * width + height * height) / (4.0 * focal);
    let shrink = 16.0 * pixels / solid::tolerance(&task.target);
    let depth = (shrink.ln() / -bvhs.ratio.clamp(1e-9, 0.999).ln()).ceil().min(MAX_DEPTH) as u32;
    let flat =
        oriented_boxes.iter().any(|oriented_box| stretch_ratio(&oriented_box.map.matrix3) < 0.01);
    let mut shaders = bvh_shaders(Leaves::Pieces, depth, !similar || flat);
    let (mut table, mut own, mut batch) = (bvhs.table.clone(), 0, 1);
    // The general hierarchy stays in the table, for the rays that must be resumed.
    if let Some(subtree) = bvhs.aligned.as_ref().filter(|_| !flat) {
        let axes = oriented_boxes[0].map.matrix3;
        let to_box = axes.inverse() * rough_norm(&axes);
        let top = top_in(DAffine3::from_mat3(to_box) * to_world);
        own = aligned::write(&top, subtree, to_box, &mut table);
        let front_to_back = aligned::is_front_to_back(subtree) && aligned::is_front_to_back(&top);
        (shaders[0], batch) = (aligned::shader(depth, front_to_back), solid::BATCH);
    }
    let model = Model {
        own,
        max_gap: if similar {
            oriented_boxes.iter().map(|oriented_box| oriented_box.max_gap).fold(0.0, f64::max)
        } else {
            2.0
        },
        approximate: true,
        ..Model::hierarchy(&task.target.gpu, shaders, table, &top_in(to_world), 8)
    };
    (model, batch)
}

/// The papers' model: a sphere around each piece of one level (HPS §2.5).
fn spheres(task: &Task, level: u32, place: &Place) -> Result<Model> {
    let viewport = &task.viewport;
    let mut pieces = Cover::whole(viewport, &task.target.projection).pieces;
    for reached in 0..level {
        if pieces.iter().map(|piece| viewport.edges(piece).len()).sum::<usize>() > MAX_SPHERES {
            return Err(place.error(format!(
                "there are at most {MAX_SPHERES} spheres, so this system's last level is {reached}"
            )));
        }
        pieces = pieces
            .iter()
            .flat_map(|piece| viewport.edges(piece).iter().map(|edge| viewport.child(piece, edge)))
            .collect();
    }
    Ok(as_spheres(task, &pieces, 0.0))
}

/// A sphere of `radius` world units around each leaf of the adaptive cut (Hepting §2.7.4).
fn cut_as_spheres(task: &Task, radius: f64) -> Result<Model> {
    let (viewport, radius) =
        (&task.viewport, radius * crate::system::real::float(&task.target.projection.scale));
    let (mut open, mut leaves) =
        (Cover::whole(viewport, &task.target.projection).pieces, Vec::new());
    while let Some(piece) = open.pop() {
        match norm(&piece.map.matrix3) > radius {
            true => {
                open.extend(viewport.edges(&piece).iter().map(|edge| viewport.child(&piece, edge)))
            }
            false => leaves.push(piece),
        }
        if leaves.len() + open.len() > MAX_SPHERES {
            return Err(Error::input(format!(
                "there are at most {MAX_SPHERES} spheres; choose a larger `precision`"
            )));
        }
    }
    Ok(as_spheres(task, &leaves, radius))
}

fn as_spheres(task: &Task, pieces: &[Piece], least_radius: f64) -> Model {
    let sphere = |piece: &Piece| {
        let center = task.target.projection.rotation.transpose() * piece.map.translation;
        Node::leaf(
            ball(center, norm(&piece.map.matrix3).max(least_radius)),
            0,
            levels::color_index(&task.viewport, piece),
        )
    };
    Model::primitives(&task.target.gpu, Leaves::Spheres, pieces.iter().map(sphere).collect())
}

/// The table has room for the top tree's ranges; then for each state its eight ranges and its
/// facets; then the nodes.
fn state_bvhs(system: &System) -> StateBvhs {
    let shape = system.shape();
    let (mut graph, oriented_boxes) = ((*shape.local).clone(), shape.oriented_boxes());
    for (state, oriented_box) in graph.states.iter_mut().zip(oriented_boxes) {
        let inverse = oriented_box.map.inverse();
        state
            .edges
            .iter_mut()
            .for_each(|edge| edge.map = inverse * edge.map * oriented_boxes[edge.inner].map);
    }
    let mut bvhs = StateBvhs {
        table: vec![[0; 4]; 8 + (8 + FACETS) * oriented_boxes.len()],
        ratio: 0.0,
        aligned: None,
    };
    for (state, oriented_box) in oriented_boxes.iter().enumerate() {
        let size = |map: &DAffine3, _| {
            rough_norm(&(oriented_box.map.matrix3 * map.matrix3))
                / rough_norm(&oriented_box.map.matrix3)
        };
        let (nodes, ratio) = bvh::of_state(&graph, state, size);
        let ranges = bvh::write(&nodes, 8, bvh::encode, &mut bvhs.table);
        let facets = oriented_box
            .facets
            .map(|(normal, reach)| normal.extend(reach).as_vec4().to_array().map(f32::to_bits));
        bvhs.table[8 + (8 + FACETS) * state..][..8 + FACETS]
            .copy_from_slice(&[ranges, facets].concat());
        bvhs.ratio = bvhs.ratio.max(ratio);
        bvhs.aligned = aligned::applies(&system.graph).then_some(nodes);
    }
    bvhs
}
