//! Escape time, by the whole tree of preimages and by the grid method (HPS §4; Hepting §4.3).

use glam::{DAffine3, DVec2, DVec3};

use super::{Grid, need_plane};
use crate::error::{Error, Result};
use crate::system::circle::inverse;

use crate::system::{EscapeKind, Metric, ROOT, System};

/// A point that stays for this many steps is taken to be on the attractor.
const NEVER: usize = 2000;
/// The most preimages of one point.
const MAX_PREIMAGES: usize = 50_000_000;

/// An escape-time function: a system with a circle, a metric and a kind.
pub struct Escape<'a> {
    system: &'a System,
    inverses: Vec<Option<DAffine3>>,
    center: DVec3,
    radius: f64,
    metric: Metric,
    kind: EscapeKind,
    depth: Option<usize>,
}

impl<'a> Escape<'a> {
    /// The circle should satisfy HPS condition (4). A singular map sends every point to infinity.
    ///
    /// # Errors
    /// If the system is not in the plane, or has no bounds.
    pub fn new(
        system: &'a System,
        center: [f64; 2],
        radius: f64,
        metric: Metric,
        kind: EscapeKind,
    ) -> Result<Self> {
        need_plane(system)?;
        Ok(Self::cut_off(system, (DVec2::from(center).extend(0.0), radius), metric, kind, None))
    }

    /// For any system. The tree of preimages ends at `depth` (Hepting §4.3.1).
    pub(crate) fn cut_off(
        system: &'a System,
        (center, radius): (DVec3, f64),
        metric: Metric,
        kind: EscapeKind,
        depth: Option<usize>,
    ) -> Self {
        let inverses =
            system.definition.maps.iter().map(|map| inverse(map, system.space())).collect();
        let center = center - system.definition.origin;
        Self { system, inverses, center, radius, metric, kind, depth }
    }

    /// The time at one point, straight from definitions 2, 3 and 5.
    ///
    /// # Errors
    /// If the tree of preimages outgrows its limit.
    pub fn at(&self, point: [f64; 2]) -> Result<f64> {
        self.in_space(DVec2::from(point).extend(0.0))
    }

    pub(crate) fn in_space(&self, point: DVec3) -> Result<f64> {
        self.tree(point, |_| None)
    }

    /// The time at `point`, where `known` may give that of a preimage in the drawn state.
    fn tree(&self, point: DVec3, known: impl Fn(DVec3) -> Option<f64>) -> Result<f64> {
        let origin = self.system.definition.origin;
        let length = |point: DVec3| self.metric.length_in_space(point - self.center).max(1e-300);
        let mut time: f64 = 0.0;
        let mut open = Vec::from_iter((length(point - origin) < self.radius).then_some((
            point - origin,
            ROOT,
            0,
            1.0,
        )));
        for _ in 0..MAX_PREIMAGES {
            let Some((point, state, steps, weight)) = open.pop() else { return Ok(time) };
            if self.depth == Some(steps) {
                if self.kind != EscapeKind::Weighted {
                    return Ok(steps as f64);
                }
                continue;
            }
            if steps == NEVER {
                return Ok(f64::INFINITY);
            }
            for edge in &self.system.graph.states[state].edges {
                let (preimage, weight) = (
                    self.inverses[edge.index].map(|map| map.transform_point3(point)),
                    weight * edge.chance,
                );
                let rest = match preimage {
                    Some(inside) if length(inside) < self.radius => {
                        let Some(rest) = known(inside + origin).filter(|_| edge.inner == ROOT)
                        else {
                            // The weighted time is finite even on the attractor, where the tree is not.
                            let matters = self.kind != EscapeKind::Weighted || weight > 1e-14;
                            if self.kind == EscapeKind::Weighted && self.depth == Some(steps + 1) {
                                time += weight * (steps + 1) as f64;
                            }
                            open.extend(matters.then_some((inside, edge.inner, steps + 1, weight)));
                            continue;
                        };
                        1.0 + rest
                    }
                    _ if self.kind == EscapeKind::Discrete => 1.0,
                    Some(outside) => {
                        (self.radius / length(point)).ln() / (length(outside) / length(point)).ln()
                    }
                    None => 0.0,
                };
                let stay = steps as f64 + rest;
                time = if self.kind == EscapeKind::Weighted {
                    time + weight * stay
                } else {
                    time.max(stay)
                };
            }
        }
        Err(Error::input("the tree of preimages is too large; a smaller circle has fewer"))
    }

    /// The time at each pixel's centre, by the basic method.
    ///
    /// # Errors
    /// As for [`at`](Self::at).
    pub fn basic(&self, grid: &Grid) -> Result<Vec<f64>> {
        grid.points().map(|point| self.at(point)).collect()
    }

    /// The time at each pixel by the grid method: from the outside in, with a preimage taking the
    /// value of the pixel that it falls in. That is faster, and no longer exact.
    ///
    /// # Errors
    /// As for [`at`](Self::at).
    pub fn by_grid(&self, grid: &Grid) -> Result<Vec<f64>> {
        let middle = self.center + self.system.definition.origin;
        let mut order: Vec<(usize, DVec3)> =
            grid.points().map(|point| DVec2::from(point).extend(0.0)).enumerate().collect();
        order.sort_by(|a, b| b.1.distance_squared(middle).total_cmp(&a.1.distance_squared(middle)));
        let mut times = vec![None; order.len()];
        for (at, point) in order {
            times[at] = Some(self.tree(point, |preimage| times[grid.index(preimage.into())?])?);
        }
        Ok(times.into_iter().flatten().collect())
    }
}
