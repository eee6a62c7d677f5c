//! What escape time needs to know: how small its circle may be, and how fast points must leave.

use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::contraction::NOT_CONTRACTING;
use super::graph::{Edge, Graph};
use super::linear::{in_space, norm, plane, singular_values, stretch_ratio};
use super::{Metric, Ranked, Word, bisect};

/// What counts as a point's escape time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EscapeKind {
    /// The most inverse maps that it takes to leave the circle (HPS definition 2).
    Discrete,
    /// The same, with the last step counted in part (definition 3).
    Continuous,
    /// The mean over all ways out, by the maps' weights (definition 5).
    Weighted,
}

impl EscapeKind {
    pub(crate) const ALL: &[(&str, Self)] = &[
        ("discrete", Self::Discrete),
        ("continuous", Self::Continuous),
        ("weighted", Self::Weighted),
    ];
}

/// The inverse of `map`, unless it is singular. A singular map has preimages only on a line, so
/// escape time treats it as the limit of ever thinner maps: it sends every point to infinity.
pub(crate) fn inverse(map: &DAffine3, space: usize) -> Option<DAffine3> {
    if space == 3 {
        return (stretch_ratio(&map.matrix3) > 1e-12 && norm(&map.matrix3) > 1e-90)
            .then(|| map.inverse());
    }
    let map = plane(map);
    let (long, short) = singular_values(map.matrix2.x_axis, map.matrix2.y_axis);
    (short > 1e-12 * long && long > 1e-100).then(|| in_space(&map.inverse()))
}

/// The greatest length of `matrix` u + `offset` over the unit circle of `metric`.
fn farthest(metric: Metric, matrix: DMat3, offset: DVec3) -> f64 {
    let length = |u: DVec3| metric.length_in_space(matrix * u + offset);
    let among =
        |corners: &[DVec3]| corners.iter().map(|&u| length(u).max(length(-u))).fold(0.0, f64::max);
    match metric {
        Metric::Manhattan => among(&DVec3::AXES),
        Metric::Chebyshev => among(
            &[(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
                .map(|(y, z)| DVec3::new(1.0, y, z)),
        ),
        Metric::Euclidean if offset == DVec3::ZERO => norm(&matrix),
        Metric::Euclidean => {
            // Climbing never loses ground on a convex function, and an ellipsoid has at most two summits.
            let climb = |u: DVec3, _| (matrix.transpose() * (matrix * u + offset)).normalize_or(u);
            let starts = (0..6).map(|at| {
                DVec2::from_angle(TAU * f64::from(at) / 6.0 + 0.1).extend(f64::from(at % 2) - 0.5)
            });
            starts.map(|start| length((0..40).fold(start.normalize(), climb))).fold(0.0, f64::max)
        }
    }
}

/// The least radius about `center` at which the maps take the disk into itself: HPS condition (4).
/// A map that does not contract in `metric` never does so, and is replaced by its compositions
/// with the maps before it. `None` if those do not contract either.
pub(crate) fn least_radius(graph: &Graph, center: DVec3, metric: Metric) -> Option<f64> {
    let mut least: f64 = 0.0;
    let mut budget = 200_000 + 4 * graph.edges().count();
    let mut open: Vec<Word> = (0..graph.states.len()).map(Word::empty).collect();
    while let Some(word) = open.pop() {
        for child in word.children(graph) {
            budget = budget.checked_sub(1)?;
            let map = child.map;
            let (ratio, moved) =
                (farthest(metric, map.matrix3, DVec3::ZERO), map.transform_point3(center) - center);
            if ratio >= NOT_CONTRACTING {
                open.push(child);
                continue;
            }
            let enough = metric.length_in_space(moved) / (1.0 - ratio);
            let too_small = |radius: f64| farthest(metric, map.matrix3 * radius, moved) > radius;
            if enough > least && too_small(least) {
                least = bisect(least, enough, 48, too_small);
            }
        }
    }
    Some(least)
}

/// For each state, `rate` or the greatest ratio of a map below that state, whichever is less.
pub(crate) fn state_rates(graph: &Graph, rate: f64) -> Vec<f64> {
    let own =
        |edges: &[Edge]| edges.iter().map(|edge| norm(&edge.map.matrix3)).fold(1e-6, f64::max);
    let mut rates: Vec<f64> =
        graph.states.iter().map(|state| own(&state.edges).min(rate)).collect();
    loop {
        let before = rates.clone();
        for (at, state) in graph.states.iter().enumerate() {
            rates[at] = state.edges.iter().map(|edge| rates[edge.inner]).fold(rates[at], f64::max);
        }
        if rates == before {
            return rates;
        }
    }
}

/// A `factor` and a `rate` below 1 such that no composition of n maps has a ratio above factor × rateⁿ.
pub(crate) fn contraction_rate(graph: &Graph) -> (f64, f64) {
    let ranked = |word: Word, length: u32| {
        Ranked(word.ratio().powf(1.0 / f64::from(length)), (word, length))
    };
    let firsts = (0..graph.states.len()).flat_map(|state| Word::empty(state).children(graph));
    let mut cut: BinaryHeap<_> = firsts.map(|word| ranked(word, 1)).collect();
    let worst = |cut: &BinaryHeap<Ranked<_>>| cut.peek().map_or(0.0, |worst| worst.0);
    let mut prefixes = Vec::new();
    if worst(&cut) >= NOT_CONTRACTING {
        while (cut.len() < 4096 && prefixes.len() < 64 || worst(&cut) >= NOT_CONTRACTING)
            && prefixes.len() < 1 << 18
        {
            let Some(Ranked(_, (word, length))) = cut.pop() else { break };
            prefixes.push((word.ratio(), length));
            cut.extend(word.children(graph).map(|child| ranked(child, length + 1)));
        }
    }
    let rate = worst(&cut).clamp(1e-6, NOT_CONTRACTING);
    (
        prefixes
            .iter()
            .map(|&(ratio, length)| ratio / rate.powf(length.into()))
            .fold(1.0, f64::max),
        rate,
    )
}
