//! Random iteration as the papers draw it: one orbit from a given start, each point a dot (Hepting §2.4.2).

use glam::DVec3;

use super::Task;
use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use crate::cover::{ColorIndex, Cover};
use crate::film::Progress;
use crate::spec::field::Points;
use crate::system::{Edge, ROOT, Random, Sampler};

/// The last maps of a point that count for its colour.
const REMEMBERED: usize = 8;

pub(crate) fn start(task: &Task, settings: &Points) -> Rasterizer {
    let (viewport, seed) = (&task.viewport, task.target.effort.seed);
    let (shape, graph) = (viewport.system.shape(), viewport.graph());
    let (ball, whole) =
        (shape.balls[ROOT], Cover::whole(viewport, &task.target.projection).pieces[0].map);
    let first = settings
        .start
        .map_or(shape.extent.center(), |start| start - viewport.system.definition.origin);
    let (mut point, mut random): (DVec3, _) =
        ((first - ball.center) / ball.radius, Random::new(seed));
    // Under control one orbit could get trapped, so each point has an orbit of its own.
    let mut sampler =
        (graph.states.len() > 1).then(|| Sampler::new(graph, &shape.local_anchors, seed));
    let (mut dots, mut latest) = (Vec::new(), std::collections::VecDeque::<&Edge>::new());
    for step in 0..settings.ignore + settings.count {
        let edge = graph.states[ROOT].pick(random.unit());
        point = edge.map.transform_point3(
            sampler.as_mut().map_or(point, |sampler| sampler.draw(graph, edge.inner)),
        );
        latest.truncate(if sampler.is_some() { 0 } else { REMEMBERED });
        latest.push_front(edge);
        let color_index = latest
            .iter()
            .fold(ColorIndex::default(), |own, edge| viewport.coloring.step(own, edge, [1.0, 0.5]));
        let place = viewport
            .project(whole.transform_point3(point))
            .filter(|place| step >= settings.ignore && place.is_finite());
        let radius = 0.7072 * f64::from(task.target.supersample);
        dots.extend(place.map(|place| {
            RoundedTriangle::new([place; 3], radius, viewport.coloring.value(color_index))
        }));
    }
    Rasterizer::new(&task.target, viewport.coloring, RasterMode::Flat, dots, Progress::default())
}
