//! Weights for maps that were given none.

use std::collections::BinaryHeap;

use glam::{DAffine3, DMat3};

use super::graph::{Edge, Graph, State};
use super::linear::{determinant, norm};
use super::{Ranked, Word, bisect};

/// Where a system's weights come from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Weights {
    Given(Vec<f64>),
    Determinant,
    /// By the adaptive cut where one exists, else by determinant.
    Balanced,
}

/// Which of an attractor's measures is integrated over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Charge {
    /// The one that the maps' weights give.
    Invariant,
    /// The one that balanced weights give, which is even over the attractor.
    Uniform,
}

impl Charge {
    pub(crate) const ALL: &[(&str, Self)] =
        &[("invariant", Self::Invariant), ("uniform", Self::Uniform)];
}

/// Weights in proportion to volume. A singular map gets a hundredth of the total (HPS §2.4).
pub(super) fn by_determinant(maps: &[DAffine3], space: usize) -> Vec<f64> {
    let volumes: Vec<f64> = maps.iter().map(|m| determinant(&m.matrix3, space).abs()).collect();
    let total: f64 = volumes.iter().sum();
    let small = if total > 0.0 { total / maps.len().max(100) as f64 } else { 1.0 };
    volumes.iter().map(|&volume| if volume > 1e-9 * total { volume } else { small }).collect()
}

/// Spreads the mass evenly over the attractor. Returns whether that went by volume.
///
/// Maps whose volumes sum to 1 may tile their attractor, and then those are the even weights. The
/// adaptive cut misses them if its leaves differ in shape. Near such a sum the two are blended, so
/// that rounded coefficients count and an animation does not jump.
pub(super) fn balance(graph: &mut Graph, space: usize) -> bool {
    const NEAR: [f64; 2] = [0.015, 0.03];
    by_cut(graph);
    // For similarities the cut is exact already.
    let similar = |edge: &Edge| {
        determinant(&edge.map.matrix3, space).abs()
            > 0.9999 * norm(&edge.map.matrix3).powi(space as i32)
    };
    if graph.states.len() == 1 && graph.edges().all(similar) {
        return false;
    }
    let flat = space == 3 && graph.edges().all(|edge| edge.map.matrix3.determinant() == 0.0);
    let volume = |edge: &Edge| {
        let m = edge.map.matrix3;
        let areas = DMat3::from_cols(
            m.y_axis.cross(m.z_axis),
            m.z_axis.cross(m.x_axis),
            m.x_axis.cross(m.y_axis),
        );
        if flat { norm(&areas) } else { determinant(&m, space).abs() }
    };
    // The states' own volumes are the Perron vector of the edges', and the sum is its eigenvalue.
    let (mut sizes, mut sum) = (vec![1.0; graph.states.len()], 0.0);
    for _ in 0..(100_000 / graph.edges().count()).clamp(20, 200) {
        let grown = |(state, own): (&State, &f64)| {
            own + state.edges.iter().map(|edge| volume(edge) * sizes[edge.inner]).sum::<f64>()
        };
        let next: Vec<f64> = graph.states.iter().zip(&sizes).map(grown).collect();
        let largest = next.iter().copied().fold(0.0, f64::max);
        (sizes, sum) = (next.iter().map(|size| size / largest).collect(), largest - 1.0);
    }
    let share = ((NEAR[1] - (sum - 1.0).abs()) / (NEAR[1] - NEAR[0])).clamp(0.0, 1.0);
    let mut changed = false;
    for state in &mut graph.states {
        let own = |edge: &Edge| volume(edge) * sizes[edge.inner];
        let total: f64 = state.edges.iter().map(own).sum();
        let differs =
            state.edges.iter().any(|edge| (own(edge) / total / edge.chance - 1.0).abs() > 1e-4);
        // A part without volume, such as a stem, is no tile.
        if share > 0.0 && differs && state.edges.iter().all(|edge| own(edge) > 1e-9 * total) {
            state
                .edges
                .iter_mut()
                .for_each(|edge| edge.chance += share * (own(edge) / total - edge.chance));
            state.normalise();
            changed = true;
        }
    }
    changed
}

/// Gives each edge its share of the leaves of an adaptive cut (HPS §2.4).
///
/// A plain count of leaves jumps whenever one crosses the threshold, which would flicker in a
/// film. So a leaf of ratio r counts rᴰ, with the D that makes the total 1. The leaves are of
/// nearly one size, so this is the count, smoothed; for similarities it is exactly uniform.
fn by_cut(graph: &mut Graph) {
    let leaves = 8192 / graph.states.len();
    for state in 0..graph.states.len() {
        let ranked = |word: Word, edge| Ranked(word.ratio(), (word, edge));
        let first = Word::empty(state).children(graph).enumerate();
        let mut cut: BinaryHeap<_> = first.map(|(edge, word)| ranked(word, edge)).collect();
        for _ in 0..leaves {
            let Some(Ranked(ratio, (word, edge))) = cut.pop() else { break };
            if cut.len() >= leaves || ratio == 0.0 {
                cut.push(ranked(word, edge));
                break;
            }
            cut.extend(word.children(graph).map(|child| ranked(child, edge)));
        }
        let logs: Vec<(usize, f64)> =
            cut.iter().map(|Ranked(ratio, (_, edge))| (*edge, ratio.min(0.999_999).ln())).collect();
        let total = |d: f64| logs.iter().map(|(_, log)| (d * log).exp()).sum::<f64>();
        let dimension = bisect(0.0, 32.0, 32, |d| total(d) > 1.0);
        let edges = &mut graph.states[state].edges;
        let mut shares = vec![0.0; edges.len()];
        logs.iter().for_each(|&(edge, log)| shares[edge] += (dimension * log).exp());
        // A map to a point has one leaf among endlessly many, and should still be seen.
        let least = 1e-3 / edges.len() as f64;
        edges.iter_mut().zip(shares).for_each(|(edge, share)| edge.chance = share.max(least));
        graph.states[state].normalise();
    }
}
