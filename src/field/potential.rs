//! The potential ∫ log(1 / ‖x − y‖) dμ(y), within a tolerance beyond a pixel from the attractor (HPS §5).
//!
//! A piece stands for itself by its mass, mean and covariance. The host sums the pieces that are
//! far from a tile into one complex polynomial, as the fast multipole method does, and hands that
//! down to the tile's quarters. Every step's error is bounded and paid from the tolerance.

use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2};

use super::Task;
use super::search::{
    Area, Crowding, LONGEST_LIST, Prices, Search, Searching, SubtreeNode, Table, floats, subtrees,
};
use crate::cover::{COINCIDENT, Cover, likeness};
use crate::film::{Content, Progress};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::system::hull::{Hull, facing};
use crate::system::linear::{in_space, plane, singular_values};
use crate::system::moments::moments;
use crate::system::{Ball, Charge, Graph, Metric, Ranked, real};

pub(super) const DEFAULT_TOLERANCE: f64 = 0.001;
/// The terms of the polynomial.
const TERMS: usize = 6;
/// Pieces down to this radius in pixels may be left to the device, which places them in f32.
const LARGEST: f64 = 256.0;

/// A measure in coordinates where each state's mean is the origin and its attractor is in the unit disk.
pub(crate) struct Charges {
    graph: Graph,
    covariances: Vec<DMat2>,
    /// Those of a system; a sample has none.
    hulls: Vec<Hull>,
    pub root: Part,
    pub sampled: bool,
}

/// A piece of the measure, in view coordinates.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub map: DAffine2,
    state: usize,
    pub mass: f64,
    pub radius: f64,
}

impl Charges {
    pub fn new(task: &Task, measure: Charge) -> Self {
        let system = &task.viewport.system;
        let sampled = !system.shape().proven;
        let (graph, root) = if sampled {
            let (viewport, cover) = task.sampled();
            (viewport.graph, cover.pieces[0])
        } else {
            let graph = task.cache.charged_graphs.get_or(measure, |_| match measure {
                Charge::Uniform => {
                    Arc::new(system.uniform_graph().in_unit_balls(&system.shape().balls))
                }
                Charge::Invariant => task.viewport.graph.clone(),
            });
            (graph, Cover::whole(&task.viewport, &task.target.projection).pieces[0])
        };
        let all: Vec<(DVec2, DMat2)> = moments(&graph)
            .iter()
            .map(|m| (m.mean.truncate(), DMat2::from_mat3(m.covariance)))
            .collect();
        let reach = |state: usize, mean: DVec2| match sampled {
            true => 1.0 + mean.length(),
            false => {
                let hull = &system.shape().hulls()[state];
                (hull.corners.iter().map(|c| c.distance(mean)).fold(0.0, f64::max) + hull.slack)
                    .max(1e-6)
            }
        };
        let balls = all
            .iter()
            .enumerate()
            .map(|(state, m)| Ball { center: m.0.extend(0.0), radius: reach(state, m.0) });
        let balls: Vec<Ball> = balls.collect();
        let ball = &balls[root.state];
        let map = plane(&root.map)
            * DAffine2::from_scale_angle_translation(
                DVec2::splat(ball.radius),
                0.0,
                ball.center.truncate(),
            );
        let hull = |(hull, ball): (&Hull, &Ball)| Hull {
            corners: hull.corners.map(|corner| (corner - ball.center.truncate()) / ball.radius),
            slack: hull.slack / ball.radius,
        };
        let hulls = if sampled { &[] } else { system.shape().hulls() };
        Self {
            hulls: hulls.iter().zip(&balls).map(hull).collect(),
            covariances: all
                .iter()
                .zip(&balls)
                .map(|(m, ball)| m.1 / ball.radius.powi(2))
                .collect(),
            graph: graph.in_unit_balls(&balls),
            root: Part::new(map, root.state, 1.0),
            sampled,
        }
    }

    pub fn parts(&self, part: Part) -> impl Iterator<Item = Part> {
        let edges = self.graph.states[part.state].edges.iter();
        edges.map(move |edge| {
            Part::new(part.map * plane(&edge.map), edge.inner, part.mass * edge.chance)
        })
    }

    fn covariance(&self, map: &DAffine2, state: usize) -> DMat2 {
        map.matrix2 * self.covariances[state] * map.matrix2.transpose()
    }

    /// The mean of (y − mean)² over `part`, as a complex number, and the mean of its modulus.
    pub fn spread(&self, part: &Part) -> (DVec2, f64) {
        let c = self.covariance(&part.map, part.state);
        (DVec2::new(c.x_axis.x - c.y_axis.y, 2.0 * c.x_axis.y), c.x_axis.x + c.y_axis.y)
    }

    fn push(&self, table: &mut Table, map: &DAffine2, state: usize, mass: f64) -> usize {
        let c = self.covariance(map, state);
        table.push(&in_space(map), state, &[floats([c.x_axis.x, c.x_axis.y, c.y_axis.y, mass])])
    }
}

impl Part {
    fn new(map: DAffine2, state: usize, mass: f64) -> Self {
        Self { map, state, mass, radius: singular_values(map.matrix2.x_axis, map.matrix2.y_axis).0 }
    }
}

#[derive(Clone)]
pub(crate) struct Sum {
    /// The pieces that are not yet in the polynomial.
    near: Vec<Part>,
    /// The potential of the others is the real part of the polynomial in (p − `about`).
    terms: [DVec2; TERMS],
    about: DVec2,
    /// The error that may still be made.
    error_budget: f64,
}

pub(crate) struct Potential {
    charges: Charges,
    table: Option<Table>,
}

pub(crate) fn start(task: Task, measure: Charge) -> Searching<Potential> {
    let charges = Charges::new(&task, measure);
    let tolerance = task.target.effort.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let progress = match charges.sampled {
        true => Progress { notes: vec![super::distance::SAMPLED.into()], ..Progress::default() },
        false => Progress { error: Some(tolerance), ..Progress::default() },
    };
    // The sums are in pixels, and the potential is in world units.
    let mut terms = [DVec2::ZERO; TERMS];
    terms[0].x = real::log2(&task.target.projection.scale) * std::f64::consts::LN_2;
    // A part of the tolerance is kept for the rounding of f32.
    let sum = Sum {
        near: vec![charges.root],
        terms,
        about: DVec2::ZERO,
        error_budget: (0.95 * tolerance - 8e-6).max(tolerance / 10.0),
    };
    let push = |subtree: &SubtreeNode, table: &mut Table| {
        charges.push(table, &plane(&subtree.map), subtree.state, subtree.mass)
    };
    let hulls: Vec<_> = charges.hulls.iter().map(Into::into).collect();
    let table = (!charges.sampled).then(|| subtrees((&charges.graph, 2), &hulls, None, push));
    Searching::new(task.target, Potential { charges, table }, sum, Content::Potential, progress)
}

shader! {
    struct PotentialShader("field/potential") {
        /// That of the hulls' directions, which is always the Euclidean.
        metric: Metric,
        controlled: bool,
        relaxed: bool,
    }
}

impl Sum {
    /// Overlapping maps often reach the same piece by many addresses.
    fn merge_coincident(&mut self) {
        let mut places = HashMap::with_capacity(self.near.len());
        for part in std::mem::take(&mut self.near) {
            let at = *places
                .entry(likeness(part.state, &part.map.to_cols_array(), COINCIDENT))
                .or_insert(self.near.len());
            match self.near.get_mut(at) {
                Some(twin) => twin.mass += part.mass,
                None => self.near.push(part),
            }
        }
    }

    /// Writes the polynomial about another point, by Horner's rule.
    fn shift(&mut self, about: DVec2) {
        for start in 0..TERMS - 1 {
            for term in (start..TERMS - 1).rev() {
                self.terms[term] += self.terms[term + 1].rotate(about - self.about);
            }
        }
        self.about = about;
    }

    /// Adds −log(z − c) + q / (2 (z − c)²), for a piece with mean c and spread q.
    fn add(&mut self, part: &Part, spread: DVec2) {
        let apart = part.map.translation - self.about;
        let inverse = DVec2::new(apart.x, -apart.y) / apart.length_squared();
        let quadrupole = spread.rotate(inverse).rotate(inverse) / 2.0;
        self.terms[0] += part.mass * (quadrupole - DVec2::X * apart.length().ln());
        let mut power = DVec2::X * part.mass;
        for (term, degree) in self.terms[1..].iter_mut().zip(1..) {
            power = power.rotate(inverse);
            *term += power / f64::from(degree) + power.rotate(quadrupole) * f64::from(degree + 1);
        }
    }
}

/// A bound on the error, per unit of mass, of putting `part` into the polynomial of `area`.
fn far_error(part: &Part, variance: f64, area: &Area) -> f64 {
    let apart = part.map.translation.distance(area.middle());
    let (least, t) = (apart - area.radius(), area.radius() / apart);
    if least <= 1.01 * part.radius {
        return f64::INFINITY;
    }
    let (terms, tail) = (TERMS as f64, t.powi(TERMS as i32) / (1.0 - t));
    let series = variance * part.radius / (3.0 * least * least * (least - part.radius));
    series + tail * (1.0 / terms + variance / (2.0 * apart * apart) * (terms + 1.0) / (1.0 - t))
}

impl Potential {
    /// The potential of `part` at `point`, and a bound on its error, as `visit` in the shader has them.
    fn estimate(&self, part: &Part, point: DVec2) -> (f64, f64) {
        let ((spread, variance), offset) =
            (self.charges.spread(part), part.map.translation - point);
        let (apart, squared) = (offset.length(), offset.length_squared());
        let (m, hull) =
            (part.map.matrix2, self.charges.hulls.get(part.state).unwrap_or(&Hull::DISK));
        let u = facing(&m, -offset).normalize_or(DVec2::X);
        let least = (-u.dot(offset) - hull.extreme(m.transpose() * u).1).max(1.0).powi(2);
        let mean = (squared + variance).max(1.00001 * least);
        let deviation = 2.0
            * offset.dot(self.charges.covariance(&part.map, part.state) * offset).abs().sqrt()
            + (variance * (part.radius.powi(2) - variance)).max(0.0).sqrt();
        let most = (mean + deviation.powi(2) / (mean - least))
            .min((apart + part.radius).powi(2))
            .max(mean);
        let crude_error =
            ((mean / least).ln() - (mean - least) / (most - least) * (most / least).ln()).max(0.0)
                / 4.0;
        let series_error = variance * part.radius / (3.0 * squared * (apart - part.radius));
        let (value, error) = if apart > 1.01 * part.radius && series_error < crude_error {
            let quadrupole = offset.rotate(offset).dot(spread) / (squared * squared);
            ((quadrupole - squared.ln()) / 2.0, series_error)
        } else {
            (crude_error - mean.ln() / 2.0, crude_error)
        };
        (part.mass * value, part.mass * error)
    }

    /// The potential of `parts` at `point` to within `error_budget`, always opening the part that errs most.
    fn solve_pixel(&self, parts: &[Part], area: &Area, error_budget: f64) -> Option<f64> {
        let point = area.min;
        let rank = |part: Part| {
            let (value, error) = self.estimate(&part, point);
            Ranked(error, (value, part))
        };
        let mut open: BinaryHeap<_> = parts.iter().copied().map(rank).collect();
        let mut error: f64 = open.iter().map(|part| part.0).sum();
        let mut steps = 0;
        while error > error_budget
            && let Some(Ranked(own, (_, part))) = open.pop()
        {
            error -= own;
            for child in self.charges.parts(part).map(rank) {
                (error, steps) = (error + child.0, steps + 1);
                open.push(child);
                area.count(1);
            }
            if steps > area.host_steps {
                return None;
            }
            // Within a pixel of the attractor there is no bound to keep.
            if open.len() > LONGEST_LIST && self.touches(part, point) {
                break;
            }
        }
        Some(open.iter().map(|Ranked(_, (value, _))| value).sum())
    }

    /// Whether always taking the nearest part of `part` leads to within a pixel of `point`.
    fn touches(&self, mut part: Part, point: DVec2) -> bool {
        let apart = |part: &Part| part.map.translation.distance(point);
        for _ in 0..256 {
            if apart(&part) + part.radius < 1.0 || apart(&part) - part.radius >= 1.0 {
                break;
            }
            let parts = self.charges.parts(part).map(|part| Ranked(apart(&part), part));
            let Some(Ranked(_, nearest)) = parts.min() else { break };
            part = nearest;
        }
        apart(&part) + part.radius < 1.0
    }
}

impl Search for Potential {
    type List = Sum;

    const PRICES: Prices =
        Prices { step: 10, film: [1_000_000_000, 16_000], dear_from: Crowding::Overlapping };

    fn graph(&self) -> &Graph {
        &self.charges.graph
    }

    fn shader(&self, relaxed: bool) -> Shader {
        PotentialShader {
            metric: Metric::Euclidean,
            controlled: self.charges.hulls.len() > 1,
            relaxed,
        }
        .build()
    }

    fn settings(&self) -> [[f32; 4]; 2] {
        // The squared distance below which a corner of a hull shows a pixel to be on the attractor.
        [[if self.charges.sampled { 0.0 } else { 0.99 }, 0.0, 0.0, 0.0], [0.0; 4]]
    }

    fn narrow(&self, outer: &Sum, area: &Area) -> Sum {
        let mut sum = Sum { near: Vec::new(), ..*outer };
        sum.shift(area.middle());
        if area.is_left_to_host()
            && let Some(rest) = self.solve_pixel(&outer.near, area, outer.error_budget)
        {
            sum.terms[0].x += rest;
            return sum;
        }
        let allowed =
            outer.error_budget * 0.2 / outer.near.iter().map(|part| part.mass).sum::<f64>();
        let mut open = std::collections::VecDeque::from(outer.near.clone());
        let mut work = 200 * area.room();
        while let Some(part) = open.pop_front() {
            area.count(1);
            let (spread, variance) = self.charges.spread(&part);
            let error = far_error(&part, variance, area);
            let room =
                work > 0 && open.len() + sum.near.len() < (12 * area.room()).min(LONGEST_LIST);
            if error <= allowed {
                sum.add(&part, spread);
                sum.error_budget -= error * part.mass;
            } else if room && part.radius > area.radius().max(0.25)
                || part.radius > LARGEST.max(4.0 * area.radius()) && open.len() < 1 << 16
            {
                work = work.saturating_sub(1);
                open.extend(self.charges.parts(part));
            } else {
                sum.near.push(part);
            }
        }
        sum.merge_coincident();
        sum
    }

    fn subtrees<'a>(&self, lists: impl Iterator<Item = &'a Sum>) -> Table {
        self.table.clone().unwrap_or_else(|| {
            let states = lists.flat_map(|sum| &sum.near).map(|part| part.state).collect();
            subtrees((&self.charges.graph, 2), &[], Some(states), |subtree, table| {
                self.charges.push(table, &plane(&subtree.map), subtree.state, subtree.mass)
            })
        })
    }

    fn pack(&self, sum: &Sum, area: &Area, table: &mut Table) -> Vec<[f32; 4]> {
        // The nearest first: a pixel that they show to be on the attractor has no bound to keep.
        let mut near: Vec<&Part> = sum.near.iter().collect();
        near.sort_by_key(|part| (part.map.translation.distance(area.middle()) * 16.0) as u64);
        for part in near {
            self.charges.push(
                table,
                &(DAffine2::from_translation(-area.min) * part.map),
                part.state,
                part.mass,
            );
        }
        let mass: f64 = sum.near.iter().map(|part| part.mass).sum();
        let pair = |at: usize| {
            let [a, b] = [at, at + 1].map(|degree| sum.terms[degree] * 16f64.powi(degree as i32));
            floats([a.x, a.y, b.x, b.y])
        };
        vec![
            floats([sum.error_budget / 2.0 / mass.max(1e-30), sum.error_budget / 2.0, 0.0, 0.0]),
            pair(0),
            pair(2),
            pair(4),
        ]
    }

    fn length(sum: &Sum) -> usize {
        sum.near.len()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        for controlled in [false, true] {
            crate::field::search::check(
                &super::PotentialShader {
                    metric: super::Metric::Euclidean,
                    controlled,
                    relaxed: controlled,
                }
                .build(),
            );
        }
    }
}
