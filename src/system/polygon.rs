//! Convex hulls in the plane, and evenly spread directions.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::Ranked;

/// The corners of the convex hull of `points`, anticlockwise where y is up.
pub(crate) fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let mut hull: Vec<DVec2> = Vec::new();
    // The lower chain, then the upper.
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[start..]
                && (b - a).perp_dot(point - a) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

pub(crate) fn to_segment(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    let along = (point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE);
    point.distance(a + (b - a) * along.clamp(0.0, 1.0))
}

/// From `point` to the edge of the convex polygon of `corners`, which run anticlockwise; negative inside it.
pub(crate) fn distance(corners: &[DVec2], point: DVec2) -> f64 {
    let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
    let mut turns =
        sides().filter(|(a, b)| a != b).map(|(a, b)| (b - a).perp_dot(point - a)).peekable();
    let inside = turns.peek().is_some() && turns.all(|turn| turn > 0.0);
    let apart = sides().map(|(a, b)| to_segment(point, *a, *b)).fold(f64::MAX, f64::min);
    if inside { -apart } else { apart }
}

/// Drops the flattest of a convex polygon's `corners` until `most` are left. Returns how far the
/// farthest of those lies outside.
pub(crate) fn simplify(corners: &mut Vec<DVec2>, most: usize) -> f64 {
    let mut dropped = Vec::new();
    while corners.len() > most {
        let bulge = |at: usize| {
            let [before, here, after] =
                [corners.len() - 1, 0, 1].map(|step| corners[(at + step) % corners.len()]);
            Ranked(to_segment(here, before, after), at)
        };
        let flattest = (0..corners.len()).map(bulge).min().map_or(0, |flattest| flattest.1);
        dropped.push(corners.remove(flattest));
    }
    dropped.iter().map(|&corner| distance(corners, corner)).fold(0.0, f64::max)
}

/// `count` unit vectors spread over the circle, or twice as many over the sphere.
pub(crate) fn directions(space: usize, count: usize) -> impl Iterator<Item = DVec3> {
    let count = count * (space - 1);
    (0..count).map(move |i| {
        let (i, count) = (i as f64, count as f64);
        if space == 2 {
            return DVec2::from_angle(TAU * i / count).extend(0.0);
        }
        let z = 1.0 - (2.0 * i + 1.0) / count;
        (DVec2::from_angle(PI * (3.0 - 5f64.sqrt()) * i) * (1.0 - z * z).sqrt()).extend(z)
    })
}

/// The part of a convex `polygon` where the dot product with `normal` is at most `limit`.
pub(crate) fn clip(polygon: &[DVec2], normal: DVec2, limit: f64) -> Vec<DVec2> {
    let mut kept = Vec::new();
    for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [over_a, over_b] = [a, b].map(|corner| corner.dot(normal) - limit);
        kept.extend((over_a <= 0.0).then_some(a));
        kept.extend((over_a * over_b < 0.0).then(|| a.lerp(b, over_a / (over_a - over_b))));
    }
    kept
}

/// The part of a polygon that is in a box.
pub(crate) fn polygon_within(corners: &[DVec2], [low, high]: [DVec2; 2]) -> Vec<DVec2> {
    let sides =
        [(DVec2::NEG_X, -low.x), (DVec2::NEG_Y, -low.y), (DVec2::X, high.x), (DVec2::Y, high.y)];
    sides
        .into_iter()
        .fold(corners.to_vec(), |corners, (normal, limit)| clip(&corners, normal, limit))
}

/// The part of a segment that is in a box, as shares of its length (Liang and Barsky).
pub(crate) fn segment_within([from, to]: [DVec2; 2], [low, high]: [DVec2; 2]) -> Option<[f64; 2]> {
    let (mut enter, mut leave, along) = (0f64, 1f64, to - from);
    for axis in 0..2 {
        if along[axis] != 0.0 {
            let [a, b] = [low, high].map(|corner| (corner[axis] - from[axis]) / along[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if !(low[axis]..=high[axis]).contains(&from[axis]) {
            return None;
        }
    }
    (enter < leave).then_some([enter, leave])
}
