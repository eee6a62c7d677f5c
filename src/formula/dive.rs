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

/// How much there is to see in the square of `side` about `center`: the share of its points that
/// escape at a time above both their neighbours' in a row, or below both. Smooth bands have none, nor has the inside.
fn detail(kind: Kind, center: DVec2, side: f64) -> f64 {
    let along = |at: usize| ((at as f64 + 0.5) / SIDE as f64 - 0.5) * side;
    let row = |y: usize| {
        let times: Vec<usize> =
            (0..SIDE).map(|x| escape_time(kind, center + DVec2::new(along(x), along(y)))).collect();
        let turns = |times: &&[usize]| {
            times[1] > times[0].max(times[2]) || times[1] < times[0].min(times[2])
        };
        let inside = times.iter().filter(|&&time| time == STEPS).count();
        times.windows(3).filter(turns).count() as f64 * (1.0 - inside as f64 / SIDE as f64).powi(2)
    };
    (0..SIDE).map(row).sum::<f64>() / (SIDE * SIDE) as f64
}

/// It stays at `center` while there is detail around that, and then follows the most detailed part.
fn boundary_point(kind: Kind, mut center: DVec2, size: f64) -> DVec2 {
    const ENOUGH: f64 = 0.01;
    let mut has_moved = false;
    for halving in 1..=HALVINGS {
        let side = size / (1 << halving) as f64;
        has_moved = has_moved || detail(kind, center, side) < ENOUGH;
        if has_moved {
            let parts = (0..9).map(|at| {
                center + side / 2.0 * DVec2::new(f64::from(at % 3 - 1), f64::from(at / 3 - 1))
            });
            let rated = parts.map(|part| (detail(kind, part, side), part));
            center = rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(center, |best| best.1);
        }
    }
    center
}
