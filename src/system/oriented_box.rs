//! A close box around an attractor in space, turned to fit, and the main facets of its hull.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::bounds::{Extent, outline, support};
use super::graph::Graph;
use super::linear::rough_norm;
use super::polygon::directions;
use super::{Ball, Random};

pub(crate) const FACETS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct OrientedBox {
    /// From the cube between −1 and 1 to the coordinates of the state's ball.
    pub map: DAffine3,
    /// In the cube's coordinates: an outward normal, and its dot product with the facet's points.
    pub facets: [(DVec3, f64); FACETS],
    /// No point of the box is farther from the attractor than this share of its half diagonal.
    pub max_gap: f64,
    /// A point of the attractor near the box's centre, in the cube's coordinates.
    pub middle_point: DVec3,
}

impl OrientedBox {
    /// For `state` of a graph whose attractors lie in the unit ball and fill `fill` of its radius.
    pub(super) fn new(graph: &Graph, anchors: &[DVec3], state: usize, fill: f64) -> Self {
        let states = graph.states.len();
        let balls = vec![Ball { center: DVec3::ZERO, radius: 1.0 }; states];
        let budget = (20_000 / states).max(4 * graph.states[state].edges.len());
        let reach = |u: DVec3, tolerance: f64| {
            support((graph, anchors, &balls), state, u, tolerance * fill, budget)
        };
        let mut corners: Vec<DVec3> = Vec::new();
        for (point, _) in directions(3, 20).map(|u| reach(u, 3e-3)) {
            corners.extend(
                corners.iter().all(|known| known.distance(point) > 0.03 * fill).then_some(point),
            );
        }
        let turn = best_turn(&corners, 3000 / states);
        let [high, low] = [1.0, -1.0].map(|sign| {
            DVec3::from_array([0, 1, 2].map(|axis| sign * reach(turn.col(axis) * sign, 1e-9).1))
        });
        // A flat attractor still needs a box that can be inverted.
        let half = ((high - low) / 2.0).max(DVec3::splat(1e-4 * fill));
        let map = DAffine3::from_mat3_translation(
            turn * DMat3::from_diagonal(half),
            turn * (high + low) / 2.0,
        );

        const STEPS: u32 = 8;
        let points = outline(graph, anchors, state, 1024 / states + 16);
        let probe = |at: u32| {
            glam::uvec3(at % STEPS, at / STEPS % STEPS, at / STEPS / STEPS).as_dvec3() * 2.0
                / f64::from(STEPS - 1)
                - 1.0
        };
        let apart = |at: u32| {
            let place = map.transform_point3(probe(at));
            points
                .iter()
                .map(|point| point.distance_squared(place))
                .fold(f64::INFINITY, f64::min)
                .sqrt()
        };
        let max_gap = (0..STEPS.pow(3)).map(apart).fold(0.0, f64::max) / rough_norm(&map.matrix3)
            + 1.0 / f64::from(STEPS - 1);
        let inverse = map.inverse();
        let corners: Vec<DVec3> =
            corners.iter().map(|&point| inverse.transform_point3(point)).collect();
        let from_center = |point: &DVec3| point.distance_squared(map.translation);
        let middle = points.iter().min_by(|a, b| from_center(a).total_cmp(&from_center(b)));
        let middle_point = inverse.transform_point3(*middle.unwrap_or(&anchors[state]));
        Self { map, facets: facets(&corners), max_gap: max_gap.min(2.0), middle_point }
    }
}

/// Axes in which the box around `points` has a small surface. The world's own win unless clearly beaten.
fn best_turn(points: &[DVec3], tries: usize) -> DMat3 {
    let surface = |turn: DQuat| {
        let size =
            Extent::of(&points.iter().map(|&point| turn.inverse() * point).collect::<Vec<_>>())
                .size();
        size.x * size.y + size.y * size.z + size.z * size.x
    };
    let mut random = Random::new(0);
    let mut best = (surface(DQuat::IDENTITY), DQuat::IDENTITY);
    for attempt in 0..tries {
        // Anywhere at first, and then ever nearer to the best so far.
        let step = 3.0 * 0.001f64.powf((2.0 * attempt as f64 / tries as f64 - 1.0).max(0.0));
        let turn = best.1 * DQuat::from_scaled_axis(random.vector(3) * step);
        best = if surface(turn) < best.0 { (surface(turn), turn) } else { best };
    }
    DMat3::from_quat(if best.0 < 0.9 * surface(DQuat::IDENTITY) {
        best.1.normalize()
    } else {
        DQuat::IDENTITY
    })
}

/// The largest facets of the hull of `points` that face clearly different ways.
fn facets(points: &[DVec3]) -> [(DVec3, f64); FACETS] {
    let reach =
        |normal: DVec3| points.iter().map(|point| point.dot(normal)).fold(f64::MIN, f64::max);
    let mut found: Vec<(f64, DVec3)> =
        DVec3::AXES.iter().flat_map(|&axis| [(0.0, axis), (0.0, -axis)]).collect();
    for (i, &a) in points.iter().enumerate() {
        for (j, &b) in points[..i].iter().enumerate() {
            for area in
                points[..j].iter().map(|&c| (b - a).cross(c - a)).flat_map(|area| [area, -area])
            {
                let normal =
                    area.try_normalize().filter(|&normal| reach(normal) < a.dot(normal) + 0.03);
                found.extend(normal.map(|normal| (area.length(), normal)));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    // The box's own sides stand in only where the hull is too flat to have facets.
    let least = if found[0].0 > 0.1 { found[0].0 / 20.0 } else { -1.0 };
    let mut chosen: Vec<DVec3> = Vec::new();
    for (_, normal) in found.into_iter().filter(|facet| facet.0 > least) {
        chosen.extend(chosen.iter().all(|known| known.dot(normal) < 0.75).then_some(normal));
    }
    std::array::from_fn(|at| {
        chosen.get(at).map_or((DVec3::X, 1e3), |&normal| (normal, reach(normal)))
    })
}
