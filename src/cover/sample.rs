//! A fixed sample of the attractor (HPS §3.1), for systems whose pieces have no bounds.
//!
//! The points are sorted into a tree of disks, and the tree is written as a graph. Searches then
//! run over it as they do over a system.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Attractor, Coloring, Cover, Viewport};
use crate::spec::Projection;
use crate::system::{Edge, Extent, Graph, ROOT, Sampler, State};

const POINTS: usize = 1 << 16;
const PIECES: usize = 1 << 12;

#[derive(Clone, Copy)]
struct Point {
    place: DVec3,
    mass: f64,
    color_index: f32,
}

impl Viewport {
    /// This viewport over a sample of the attractor, and the sample as one piece.
    pub fn sampled(
        &self,
        attractor: &Attractor,
        projection: &Projection,
        seed: u64,
    ) -> (Self, Cover) {
        let graph =
            attractor.samples.get_or((seed, self.coloring), |_| Arc::new(self.sample(seed)));
        let viewport = Self { graph, coloring: Coloring::Given, ..self.clone() };
        let mut cover = Cover::whole(&viewport, projection);
        cover.pieces =
            vec![viewport.child(&cover.pieces[0], &viewport.graph.states[ROOT].edges[0])];
        (viewport, cover)
    }

    fn sample(&self, seed: u64) -> Graph {
        let shape = self.system.shape();
        // The sample is the same for every view, so it is taken where the whole is 1,000 pixels wide.
        let magnify = 500.0 / shape.fill[ROOT].max(1e-12);
        let everywhere = Self {
            min: glam::DVec2::splat(-1e15),
            max: glam::DVec2::splat(1e15),
            view_size: 500.0,
            ..self.clone()
        };
        let root =
            everywhere.piece(DAffine3::from_scale(DVec3::new(magnify, magnify, 0.0)), ROOT, 1.0, 0);
        let mut cover = Cover { pieces: vec![root], thinned: false };
        let viewport = &everywhere;
        cover.refine(viewport, PIECES, false, |piece| piece.mass);
        let mut sampler = Sampler::new(&shape.local, &shape.local_anchors, seed);
        let mut points = Vec::new();
        for piece in &cover.pieces {
            let (count, color_index) = (
                (piece.mass * POINTS as f64).ceil() as usize,
                viewport.coloring.value(piece.color_index),
            );
            sampler.stratified(&shape.local, piece.state, count, |point, weight| {
                let place = piece.map.transform_point3(point) / magnify;
                points.extend(place.is_finite().then_some(Point {
                    place,
                    mass: piece.mass * weight,
                    color_index,
                }));
            });
        }
        let mut states = vec![State { name: None, edges: Vec::new() }];
        let whole = Point {
            place: DVec3::ZERO,
            mass: points.iter().map(|p| p.mass).sum(),
            color_index: 0.0,
        };
        states[ROOT].edges = vec![branch(&mut points, (&whole, 1.0), &mut states)];
        Graph { states }
    }
}

/// Adds a state for `points`, centred on one of them; returns the edge to it from `outer` and its radius.
fn branch(points: &mut [Point], outer: (&Point, f64), states: &mut Vec<State>) -> Edge {
    let extent = Extent::of(&points.iter().map(|point| point.place).collect::<Vec<_>>());
    let apart = |point: &Point| point.place.distance_squared(extent.center());
    let central = points.iter().min_by(|a, b| apart(a).total_cmp(&apart(b)));
    let middle = Point { mass: points.iter().map(|p| p.mass).sum(), ..*central.unwrap_or(outer.0) };
    let radius = points.iter().map(|point| point.place.distance(middle.place)).fold(0.0, f64::max);
    let inner = states.len();
    states.push(State { name: None, edges: Vec::new() });
    if radius > 0.0 {
        let axis = extent.size().max_position();
        let half = points.len() / 2;
        points.select_nth_unstable_by(half, |a, b| a.place[axis].total_cmp(&b.place[axis]));
        let (low, high) = points.split_at_mut(half);
        states[inner].edges =
            [low, high].map(|part| branch(part, (&middle, radius), states)).into();
    }
    let map = DAffine3::from_translation((middle.place - outer.0.place) / outer.1)
        * DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0) * (radius / outer.1));
    Edge {
        index: 0,
        map,
        inner,
        chance: middle.mass / outer.0.mass,
        cumulative: 0.0,
        shade: middle.color_index.into(),
    }
}
