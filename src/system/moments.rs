//! The mean and the covariance of each state's measure.

use glam::{DMat3, DVec3};

use super::graph::Graph;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub mean: DVec3,
    pub covariance: DMat3,
}

/// Iterates the Markov operator on the moments, which settle wherever the attractor is bounded.
/// A state with no edges is a point at its origin.
pub(crate) fn moments(graph: &Graph) -> Vec<Moments> {
    let outer = |v: DVec3| DMat3::from_cols(v * v.x, v * v.y, v * v.z);
    let mut all = vec![Moments { mean: DVec3::ZERO, covariance: DMat3::ZERO }; graph.states.len()];
    for _ in 0..(20_000_000 / graph.edges().count().max(1)).max(400) {
        let mut settled = true;
        for (at, state) in graph.states.iter().enumerate().rev() {
            let (mut mean, mut second) = (DVec3::ZERO, DMat3::ZERO);
            for edge in &state.edges {
                let (map, inner) = (edge.map, &all[edge.inner]);
                let center = map.transform_point3(inner.mean);
                mean += center * edge.chance;
                second += (map.matrix3 * inner.covariance * map.matrix3.transpose()
                    + outer(center))
                    * edge.chance;
            }
            let covariance = second - outer(mean);
            settled &= mean.abs_diff_eq(all[at].mean, 1e-14)
                && covariance.abs_diff_eq(all[at].covariance, 1e-14);
            all[at] = Moments { mean, covariance };
        }
        if settled {
            break;
        }
    }
    all
}
