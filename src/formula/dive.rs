//! Where a zoom without a centre goes: to a point of the attractor, or of the set's boundary.

use std::sync::LazyLock;

use glam::{DVec2, DVec3};

use super::settled::{Settled, preimages};
use crate::spec::formula::{Formula, Kind};

/// Where the logistic map's last two bands merge. The folds of its measure all cross there.
const BANDS_MERGE: DVec2 = DVec2::new(3.678_573_510_428_322, 0.728_155_493_653_962);
/// The points along a square in which escape times are compared, and the halvings of that square.
const SIDE: usize = 24;
const HALVINGS: usize = 18;
/// Well below the default `iterations`, so that the boundary there is drawn sharply.
const STEPS: usize = 500;

/// Gives the point, which lies near the middle of the whole picture. It is found when first asked for.
pub(super) fn target(
    formula: Formula,
    settled: &Settled,
) -> impl Fn() -> DVec2 + Send + Sync + use<> {
    let (middle, size) = (settled.extent.center(), settled.extent.size().max_element());
    let nearest = move |points: &[DVec3]| {
        let by_distance =
            |a: &&DVec3, b: &&DVec3| a.distance(middle).total_cmp(&b.distance(middle));
        points.iter().min_by(by_distance).unwrap_or(&middle).truncate()
    };
    let settled_point = nearest(&settled.points);
    let point = LazyLock::new(move || match formula.kind {
        Kind::Logistic => BANDS_MERGE,
        Kind::Julia => nearest(&preimages(DVec2::from_slice(&formula.constants))),
        Kind::Mandelbrot | Kind::Mandellambda | Kind::BarnsleyM3 => {
            boundary_point(formula.kind, middle.truncate(), size)
        }
        _ => settled_point,
    });
    move || *point
}

/// The steps until the orbit of the parameter `c` escapes, up to [`STEPS`].
fn escape_time(kind: Kind, c: DVec2) -> usize {
    let step = |z: &DVec2| {
        Some(match kind {
            Kind::Mandellambda => c.rotate(z.rotate(DVec2::X - *z)),
            Kind::BarnsleyM3 => z.rotate(*z) - DVec2::X + c * z.x.min(0.0),
            _ => z.rotate(*z) + c,
        })
    };
    let start = if kind == Kind::Mandellambda { c / 4.0 } else { c };
    std::iter::successors(Some(start), step)
        .take(STEPS)
        .take_while(|z| z.length_squared() < 1e4)
        .count()
}

/// The escape times in the square of `side` about `center`, row by row.
fn times(kind: Kind, center: DVec2, side: f64) -> Vec<usize> {
    let along = |at: usize| ((at as f64 + 0.5) / SIDE as f64 - 0.5) * side;
    let point = |at: usize| center + DVec2::new(along(at % SIDE), along(at / SIDE));
    (0..SIDE * SIDE).map(|at| escape_time(kind, point(at))).collect()
}

fn share_outside(times: &[usize]) -> f64 {
    times.iter().filter(|&&time| time < STEPS).count() as f64 / times.len() as f64
}

/// How much there is to see in a square: the points that escape at a time above both their
/// neighbours' in a row, or below both. Smooth bands have none, nor has the inside.
fn detail(times: &[usize]) -> f64 {
    let turns =
        |times: &&[usize]| times[1] > times[0].max(times[2]) || times[1] < times[0].min(times[2]);
    let of_row =
        |row: &[usize]| row.windows(3).filter(turns).count() as f64 * share_outside(row).powi(2);
    // Where the boundary is still too smooth for that, the square that it halves is the best.
    let outside = share_outside(times);
    times.chunks(SIDE).map(of_row).sum::<f64>() + outside * (1.0 - outside)
}

/// It stays at `center` while the boundary is in sight of that, and then follows the most detailed part.
fn boundary_point(kind: Kind, mut center: DVec2, size: f64) -> DVec2 {
    let mut has_moved = false;
    for halving in 1..=HALVINGS {
        let side = size / (1 << halving) as f64;
        has_moved = has_moved || !(0.02..1.0).contains(&share_outside(&times(kind, center, side)));
        if has_moved {
            let parts = (0..9).map(|at| {
                center + side / 2.0 * DVec2::new(f64::from(at % 3 - 1), f64::from(at / 3 - 1))
            });
            let rated = parts.map(|part| (detail(&times(kind, part, side)), part));
            center = rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(center, |best| best.1);
        }
    }
    center
}
