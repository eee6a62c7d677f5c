//! A flame's colour curves: one for all channels, and then one for each.

use glam::DVec2;

use super::Dialect;
use super::xml::Element;
use crate::error::Result;

const NAMES: [&str; 4] = ["overall_curve", "red_curve", "green_curve", "blue_curve"];

/// Apophysis takes the height of a rational Bézier curve at the parameter t. `points` are (x, y, weight).
fn bezier(points: &[f64], t: f64) -> f64 {
    let basis =
        [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
    let sum: DVec2 = points
        .chunks(3)
        .zip(basis)
        .map(|(point, basis)| basis * point[2] * DVec2::new(point[1], 1.0))
        .sum();
    if sum.y == 0.0 { t } else { sum.x / sum.y }
}

/// The natural cubic spline through `points`, whose x rises strictly.
fn spline(points: &[DVec2], x: f64) -> f64 {
    let count = points.len();
    if count < 2 {
        return x;
    }
    let step = |at: usize| points[at + 1] - points[at];
    // The second derivatives, by elimination in their tridiagonal system.
    let (mut upper, mut bends) = (vec![0.0; count], vec![0.0; count]);
    for at in 1..count - 1 {
        let (before, after) = (step(at - 1), step(at));
        let pivot = 2.0 * (before.x + after.x) - before.x * upper[at - 1];
        upper[at] = after.x / pivot;
        bends[at] =
            (6.0 * (after.y / after.x - before.y / before.x) - before.x * bends[at - 1]) / pivot;
    }
    for at in (1..count - 1).rev() {
        bends[at] -= upper[at] * bends[at + 1];
    }
    let at = points.partition_point(|point| point.x <= x).clamp(1, count - 1) - 1;
    let t = ((x - points[at].x) / step(at).x).clamp(0.0, 1.0);
    let bow = t * (1.0 - t) * ((2.0 - t) * bends[at] + (1.0 + t) * bends[at + 1]);
    points[at].y + t * step(at).y - step(at).x.powi(2) / 6.0 * bow
}

/// What each channel becomes at 33 even steps; `None` if that is itself.
pub(super) fn read(head: &Element, dialect: Dialect) -> Result<Option<[[f64; 33]; 3]>> {
    let values = |key| {
        Ok(head
            .numbers(key)?
            .unwrap_or_default()
            .into_iter()
            .map(|number| number.value)
            .collect::<Vec<f64>>())
    };
    let all: Vec<f64> = values("curves")?;
    if !all.is_empty() && all.len() != 48 {
        return Err(head
            .place_of("curves")
            .error(format!("`curves` has {} numbers, and needs 48", all.len())));
    }
    let mut splines = Vec::new();
    for (at, name) in NAMES.into_iter().enumerate() {
        let (own, old): (Vec<f64>, _) =
            (values(name)?, all.get(12 * at..12 * at + 12).unwrap_or_default());
        let points = if own.is_empty() { old.chunks_exact(3) } else { own.chunks_exact(2) };
        let mut points: Vec<DVec2> = points.take(256).map(DVec2::from_slice).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points.dedup_by(|a, b| a.x - b.x < 1e-6);
        splines.push(points);
    }
    let unset =
        all.chunks(3).enumerate().all(|(at, point)| point[..2] == [f64::from(at % 4 >= 2); 2]);
    let curve = |which: usize, x: f64| match dialect {
        Dialect::Apophysis if !unset && !head.has(NAMES[0]) => {
            bezier(&all[12 * which..12 * which + 12], x)
        }
        Dialect::JWildfire => x,
        _ => spline(&splines[which], x),
    };
    let step = |channel, at: usize| {
        curve(channel, curve(0, at as f64 / 32.0).clamp(0.0, 1.0)).clamp(0.0, 1.0)
    };
    let curves: [[f64; 33]; 3] =
        [1, 2, 3].map(|channel| std::array::from_fn(|at| step(channel, at)));
    let bent = curves
        .iter()
        .any(|curve| curve.iter().zip(0..).any(|(y, at)| (y - f64::from(at) / 32.0).abs() > 1e-3));
    Ok(bent.then_some(curves))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spline_through_a_peak_is_the_natural_one() {
        let points = [DVec2::ZERO, DVec2::new(0.5, 1.0), DVec2::X];
        // On the first half it is 3x - 4x³.
        assert!(
            [0.1, 0.25, 0.5]
                .into_iter()
                .all(|x| (spline(&points, x) - x * (3.0 - 4.0 * x * x)).abs() < 1e-12)
        );
    }
}
