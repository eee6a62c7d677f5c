//! The potential ∫ 1 / ‖x − y‖ dμ(y) of a system in space, on a slice (HPS equation 21).
//!
//! The host sums the pieces that are far from a tile at 4 × 4 Chebyshev points, and hands the bicubic
//! through those down to the tile's quarters. Every step's error is paid from the tolerance.

use std::collections::VecDeque;

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

use super::Task;
use super::search::{
    Area, Crowding, LONGEST_LIST, Prices, Search, Searching, Table, floats, subtrees,
};
use crate::cover::Cover;
use crate::film::{Content, Progress};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::system::linear::norm;
use crate::system::moments::moments;
use crate::system::{Ball, Charge, Graph, Metric, ROOT, real};

const NODES: DVec4 = DVec4::new(
    -0.923_879_532_511_287,
    -0.382_683_432_365_09,
    0.382_683_432_365_09,
    0.923_879_532_511_287,
);
/// The Lebesgue constant of those points: the most by which interpolation magnifies an error.
const LEBESGUE: f64 = 1.85;

/// A piece, in coordinates where its state's mean is the origin and its attractor in the unit ball.
#[derive(Clone, Copy)]
struct Part {
    map: DAffine3,
    state: usize,
    mass: f64,
    radius: f64,
}

pub(crate) struct Sum {
    near: Vec<Part>,
    /// The potential of the other pieces at the points of the rectangle with this middle and these half sides.
    values: DMat4,
    middle: DVec2,
    half: DVec2,
    error_budget: f64,
}

pub(crate) struct Newtonian {
    graph: Graph,
    /// Of each state's edges.
    ratios: Vec<Vec<f64>>,
    covariances: Vec<DMat3>,
    table: Table,
}

shader! {
    struct NewtonianShader("field/newtonian") {
        metric: Metric,
        controlled: bool,
        relaxed: bool,
    }
}

pub(crate) fn start(task: Task, measure: Charge) -> Searching<Newtonian> {
    let (system, shape) = (&task.viewport.system, task.viewport.system.shape());
    let graph = match measure {
        Charge::Uniform => system.uniform_graph().in_unit_balls(&shape.balls),
        Charge::Invariant => (*shape.local).clone(),
    };
    let all = moments(&graph);
    let about = |(hull, mean): (&crate::system::polytope::Polytope, DVec3)| {
        let reach = hull.corners.iter().map(|corner| corner.distance(mean)).fold(1e-6, f64::max)
            + hull.slack;
        Ball { center: mean, radius: reach.min(1.0 + mean.length()) }
    };
    let balls: Vec<Ball> =
        shape.polytopes(3).iter().zip(all.iter().map(|own| own.mean)).map(about).collect();
    let covariances: Vec<DMat3> =
        all.iter().zip(&balls).map(|(own, ball)| own.covariance / ball.radius.powi(2)).collect();
    let graph = graph.in_unit_balls(&balls);
    let mut table = subtrees((&graph, 3), shape.polytopes(3), None, |node, table| {
        table.push(&node.map, node.state, &[floats([node.mass, norm(&node.map.matrix3), 0.0, 0.0])])
    });
    for (state, own) in covariances.iter().enumerate() {
        table.replace_hull(
            state,
            &[0, 1, 2].map(|axis| floats(own.col(axis).extend(0.0).to_array())),
        );
    }

    let whole = Cover::whole(&task.viewport, &task.target.projection).pieces[0].map;
    let map = whole
        * DAffine3::from_translation(balls[ROOT].center)
        * DAffine3::from_scale(DVec3::splat(balls[ROOT].radius));
    let (root, scale) = (
        Part { map, state: ROOT, mass: 1.0, radius: norm(&map.matrix3) },
        real::float(&task.target.projection.scale),
    );
    // The values are about 1 / the radius, of which f32 keeps five digits in a long sum.
    let tolerance = task
        .target
        .effort
        .tolerance
        .unwrap_or(super::potential::DEFAULT_TOLERANCE)
        .max(1e-4 * scale / root.radius);
    let sum = Sum {
        near: vec![root],
        values: DMat4::ZERO,
        middle: DVec2::ZERO,
        half: DVec2::ONE,
        error_budget: 0.9 * tolerance / scale,
    };
    let ratios = graph
        .states
        .iter()
        .map(|state| state.edges.iter().map(|edge| norm(&edge.map.matrix3)).collect())
        .collect();
    let progress = Progress { error: Some(tolerance), ..Progress::default() };
    Searching::new(
        task.target,
        Newtonian { graph, ratios, covariances, table },
        sum,
        Content::Potential,
        progress,
    )
    .with_unit(scale)
}

/// The weights of the values at [`NODES`] in the cubic through them, at `t`.
fn lagrange(t: f64) -> DVec4 {
    let product =
        |of: DVec4, minus: DVec4| (of - minus.yzwx()) * (of - minus.zwxy()) * (of - minus.wxyz());
    product(DVec4::splat(t), NODES) / product(NODES, NODES)
}

impl Sum {
    /// The same polynomial, by its values at the points of `area`.
    fn within(&self, area: &Area) -> Self {
        let (middle, half) = (area.middle(), ((area.max - area.min) / 2.0).max(DVec2::splat(0.5)));
        let weights = |axis: usize| {
            let places = (middle[axis] + NODES * half[axis] - self.middle[axis]) / self.half[axis];
            DMat4::from_cols_array_2d(&places.to_array().map(|t| lagrange(t).to_array()))
        };
        Self {
            near: Vec::new(),
            values: weights(0).transpose() * self.values * weights(1),
            middle,
            half,
            error_budget: self.error_budget,
        }
    }

    fn add(&mut self, part: &Part, covariance: DMat3, variance: f64) {
        let (x, mean) =
            (self.middle.x + NODES * self.half.x - part.map.translation.x, part.map.translation);
        for row in 0..4 {
            let rest = DVec3::new(0.0, self.middle.y + NODES[row] * self.half.y - mean.y, -mean.z);
            let (pulled, inverse) = (covariance * rest, (x * x + rest.length_squared()).recip());
            let along = x * x * covariance.x_axis.x + 2.0 * x * pulled.x + rest.dot(pulled);
            *self.values.col_mut(row) += part.mass
                * inverse.map(f64::sqrt)
                * (1.0 + inverse * (1.5 * along * inverse - 0.5 * variance));
        }
    }
}

impl Search for Newtonian {
    type List = Sum;
    const PRICES: Prices =
        Prices { step: 10, film: [1_000_000_000, 16_000], dear_from: Crowding::Overlapping };

    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn shader(&self, relaxed: bool) -> Shader {
        NewtonianShader {
            metric: Metric::Euclidean,
            controlled: self.covariances.len() > 1,
            relaxed,
        }
        .build()
    }

    fn settings(&self) -> [[f32; 4]; 2] {
        [[0.0; 4]; 2]
    }

    fn narrow(&self, outer: &Sum, area: &Area) -> Sum {
        let mut sum = outer.within(area);
        let allowed =
            outer.error_budget * 0.25 / outer.near.iter().map(|part| part.mass).sum::<f64>();
        let (mut open, mut work) = (VecDeque::from(outer.near.clone()), 200 * area.room());
        while let Some(part) = open.pop_front() {
            area.count(1);
            let covariance =
                part.map.matrix3 * self.covariances[part.state] * part.map.matrix3.transpose();
            let (variance, mean) = (covariance.diagonal().element_sum(), part.map.translation);
            let apart = ((mean.truncate() - sum.middle).abs() - sum.half)
                .max(DVec2::ZERO)
                .extend(mean.z)
                .length();
            let least = (apart - part.radius).max(1e-9);
            // The fourth derivative of 1 / r is at most 24 / r⁵.
            let of_cubic =
                (1.0 + LEBESGUE) * sum.half.max_element().powi(4) / (8.0 * least.powi(5));
            let of_series = LEBESGUE * LEBESGUE * variance * part.radius / (apart.powi(3) * least);
            let room =
                work > 0 && open.len() + sum.near.len() < (12 * area.room()).min(LONGEST_LIST);
            if of_cubic + of_series <= allowed {
                sum.add(&part, covariance, variance);
                sum.error_budget -= (of_cubic + of_series) * part.mass;
            } else if room
                && part.radius > 0.25
                && (part.radius > area.radius() || of_cubic < allowed / 2.0)
                || part.radius > 1024f64.max(4.0 * area.radius()) && open.len() < 1 << 16
            {
                work = work.saturating_sub(1);
                let edges =
                    self.graph.states[part.state].edges.iter().zip(&self.ratios[part.state]);
                open.extend(edges.map(|(edge, ratio)| Part {
                    map: part.map * edge.map,
                    state: edge.inner,
                    mass: part.mass * edge.chance,
                    radius: part.radius * ratio,
                }));
            } else {
                sum.near.push(part);
            }
        }
        sum
    }

    fn subtrees<'a>(&self, _: impl Iterator<Item = &'a Sum>) -> Table {
        self.table.clone()
    }

    fn pack(&self, sum: &Sum, area: &Area, table: &mut Table) -> Vec<[f32; 4]> {
        let shift = DAffine3::from_translation(-area.min.extend(0.0));
        for part in &sum.near {
            table.push(
                &(shift * part.map),
                part.state,
                &[floats([part.mass, part.radius, 0.0, 0.0])],
            );
        }
        let (mass, half) = (
            sum.near.iter().map(|part| part.mass).fold(1e-30, |a, b| a + b),
            sum.error_budget / 2.0,
        );
        [[half / mass, half, 0.0, 0.0]]
            .into_iter()
            .chain(sum.values.to_cols_array_2d())
            .map(floats)
            .collect()
    }

    fn length(sum: &Sum) -> usize {
        sum.near.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_is_portable() {
        for on in [false, true] {
            crate::field::search::check(
                &NewtonianShader { metric: Metric::Euclidean, controlled: on, relaxed: on }.build(),
            );
        }
    }
}
