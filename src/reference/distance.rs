//! The distance to the attractor, by the papers' four methods (HPS §3; Hepting §3.3).

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};

use super::attractor::point_of;
use super::{Grid, Ratios, adaptive_cut, need_bounds, need_plane};
use crate::error::{Error, Result};
use crate::system::{Metric, ROOT, Ranked, System, Word};

/// How [`distances`] searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DistanceMethod {
    /// Every point of an adaptive cut is tried.
    Basic,
    /// The cut's points are in groups, and a group is skipped when its disk is too far away.
    FixedSubset,
    /// The tree of pieces is searched for each pixel.
    Adaptive,
    /// As `Adaptive`, starting from the nearest point of the pixel before.
    Coherent,
}

/// A point of the attractor that is nearest to another, within a tolerance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// How far it is, in world units.
    pub distance: f64,
    /// Where it is.
    pub point: [f64; 2],
    /// Its third coordinate, in space.
    pub z: f64,
    /// The numbers from 0 of the maps that lead to it, the last applied first.
    pub address: Vec<usize>,
}

/// A disk that the search looked at: its centre, its radius, and whether it was searched further.
pub(crate) type Bound = (DVec2, f64, bool);

/// The most pieces that one search opens.
const MAX_PIECES: usize = 2_000_000;

/// The nearest point to `at`, within `tolerance` world units.
///
/// # Errors
/// If the system is not in the plane or has no bounds, or the search outgrows its limit.
pub fn nearest(system: &System, at: [f64; 2], metric: Metric, tolerance: f64) -> Result<Nearest> {
    need_plane(system)?;
    search(system, DVec2::from(at).extend(0.0), metric, tolerance, None, &mut |_| ())
}

fn longer(a: DVec3, b: DVec3) -> DVec3 {
    if a.length_squared() > b.length_squared() { a } else { b }
}

/// Best first: a piece is opened while its disk could hold a point nearer by `tolerance`.
pub(crate) fn search(
    system: &System,
    at: DVec3,
    metric: Metric,
    tolerance: f64,
    hint: Option<Nearest>,
    seen: &mut dyn FnMut(Bound),
) -> Result<Nearest> {
    search_within(MAX_PIECES, system, (at, metric), tolerance, hint, seen)
}

/// As [`search`], which fails after so many `pieces`.
pub(crate) fn search_within(
    pieces: usize,
    system: &System,
    (at, metric): (DVec3, Metric),
    tolerance: f64,
    hint: Option<Nearest>,
    seen: &mut dyn FnMut(Bound),
) -> Result<Nearest> {
    need_bounds(system)?;
    let found = |point: DVec3, address| Nearest {
        distance: metric.length_in_space(point - at),
        point: point.truncate().into(),
        z: point.z,
        address,
    };
    let start = || found(point_of(system, &Word::empty(ROOT)), Vec::new());
    let mut best =
        hint.map_or_else(start, |hint| found(DVec2::from(hint.point).extend(hint.z), hint.address));
    // For each piece opened, its parent's place here and its last map.
    let mut trail = vec![(0, 0)];
    let mut open = BinaryHeap::from([Ranked(0.0, (0.0, Word::empty(ROOT), 0))]);
    while let Some(Ranked(_, (least, word, number))) = open.pop() {
        if least >= best.distance - tolerance {
            continue;
        }
        if trail.len() > pieces {
            return Err(Error::input("the search for the nearest point needs a larger tolerance"));
        }
        for edge in &system.graph.states[word.state].edges {
            let (child, ball) = (word.then(edge), &system.shape().balls[edge.inner]);
            let center = child.map.transform_point3(ball.center) + system.definition.origin;
            let beyond = |direction: DVec3| {
                let gauge = metric.gauge(direction);
                gauge.dot(at - center)
                    - (child.map.matrix3.transpose() * gauge).length() * ball.radius
            };
            // Straight at the centre, and for a thin piece straight at its long axis.
            let matrix = child.map.matrix3;
            let long = matrix
                * (matrix.transpose()
                    * [matrix.x_axis, matrix.y_axis].into_iter().fold(matrix.z_axis, longer));
            let least = beyond(at - center)
                .max(beyond((at - center).reject_from_normalized(long.normalize_or_zero())));
            let point = point_of(system, &child);
            trail.push((number, edge.index));
            if metric.length_in_space(point - at) < best.distance {
                let way = std::iter::successors(Some(trail.len() - 1), |&step| Some(trail[step].0));
                best = found(
                    point,
                    way.take_while(|&step| step > 0).map(|step| trail[step].1).collect(),
                );
                best.address.reverse();
            }
            let (least, radius) = (least.max(0.0), child.ratio() * ball.radius);
            seen((center.truncate(), radius, least < best.distance - tolerance));
            if least >= best.distance - tolerance {
                continue;
            }
            // Among the disks that hold the point, the smallest goes first.
            open.push(Ranked(
                if least > 0.0 { -least } else { 1.0 / radius },
                (least, child, trail.len() - 1),
            ));
        }
    }
    Ok(best)
}

/// The distance from each pixel's centre, in pixels, within `tolerance` pixels.
///
/// # Errors
/// As for [`nearest`].
pub fn distances(
    system: &System,
    grid: &Grid,
    metric: Metric,
    tolerance: f64,
    method: DistanceMethod,
) -> Result<Vec<f64>> {
    need_plane(system)?;
    let tolerance = tolerance * grid.pixel();
    if matches!(method, DistanceMethod::Adaptive | DistanceMethod::Coherent) {
        let mut last = None;
        let one = |at: [f64; 2]| {
            let hint = last.take().filter(|_| method == DistanceMethod::Coherent);
            Ok(last
                .insert(search(
                    system,
                    DVec2::from(at).extend(0.0),
                    metric,
                    tolerance,
                    hint,
                    &mut |_| (),
                )?)
                .distance
                / grid.pixel())
        };
        return grid.points().map(one).collect();
    }
    let widest = system.shape().balls.iter().map(|ball| 2.0 * ball.radius).fold(0.0, f64::max)
        * metric.stretch().1;
    let mut points = Vec::new();
    adaptive_cut(system, tolerance / widest, Ratios::Exact, |[x, y, _], _| {
        points.push(DVec2::new(x, y))
    })?;
    let size = if method == DistanceMethod::Basic { points.len() } else { points.len().isqrt() };
    let reach = |group: &[DVec2]| {
        group.iter().map(|&point| metric.length(point - group[0])).fold(0.0, f64::max)
    };
    let groups: Vec<(&[DVec2], f64)> =
        points.chunks(size).map(|group| (group, reach(group))).collect();
    let one = |at: [f64; 2]| {
        let to = |point: &DVec2| metric.length(*point - DVec2::from(at));
        let first = groups.iter().map(|(group, _)| to(&group[0])).fold(f64::INFINITY, f64::min);
        let nearer =
            |best: f64, (group, reach): &(&[DVec2], f64)| match to(&group[0]) - reach < best {
                true => group.iter().map(to).fold(best, f64::min),
                false => best,
            };
        groups.iter().fold(first, nearer) / grid.pixel()
    };
    Ok(grid.points().map(one).collect())
}
