//! Where a dive goes: to a point of the attractor, or of the set's boundary.

use std::sync::{Arc, LazyLock};

use glam::{DVec2, DVec3};

use super::deep::search::BoundaryPoint;
use super::settled::Settled;
use super::times::{self, SIDE};
use crate::cache::Lru;
use crate::spec::escape_formula::EscapeFormula;
use crate::spec::formula::Formula;
use crate::system::complex::Complex;
use crate::system::real::{self, BASE_BITS, Point};

/// The halvings of the square in which escape times are compared.
const HALVINGS: usize = 18;
/// Well below the least default `iterations`, so that the boundary there is drawn sharply.
const STEPS: usize = 500;

/// A point to dive to.
pub(crate) struct Destination {
    rough: Point,
    /// For a polynomial, whose boundary has points that can be worked out to any precision.
    exact: Option<BoundaryPoint>,
    /// That point to each precision that was lately asked for.
    refined: Lru<usize, Point>,
}

impl Destination {
    fn new(rough: Point, exact: Option<BoundaryPoint>) -> Self {
        Self { rough, exact, refined: Lru::default() }
    }

    /// A point of the boundary within about 2^`log_radius` of `center`, if there is one.
    #[cfg(feature = "window")]
    pub fn near(formula: &Arc<EscapeFormula>, center: Point, log_radius: f64) -> Option<Self> {
        if formula.is_polynomial {
            let exact = BoundaryPoint::near(formula, &Complex::of_point(center), log_radius)?;
            return Some(Self::new(exact.point(), Some(exact)));
        }
        let found =
            boundary_point(formula, real::rounded(&center).truncate(), 2.0 * log_radius.exp2());
        Some(Self::new(real::point(found.extend(0.0), BASE_BITS), None))
    }

    /// The point, to enough digits for a view at this `depth`.
    pub fn point(&self, depth: f64) -> Point {
        let bits = (depth.max(0.0) as usize + 128).next_power_of_two();
        let refined = |exact: &BoundaryPoint| {
            self.refined.get_or(bits, |_| exact.refined(-(bits as f64)).point())
        };
        self.exact.as_ref().map_or_else(|| self.rough.clone(), refined)
    }
}

/// That of a zoom without a centre, which lies near the middle of the whole picture. It is found when first asked for.
pub(super) fn target(
    formula: &Formula,
    settled: &Settled,
) -> impl Fn(f64) -> Point + Send + Sync + use<> {
    let (middle, size) = (settled.extent.center(), settled.extent.size().max_element());
    let by_distance = |a: &&DVec3, b: &&DVec3| a.distance(middle).total_cmp(&b.distance(middle));
    let (nearest, formula) =
        (settled.points.iter().min_by(by_distance).unwrap_or(&middle).truncate(), formula.clone());
    let destination = LazyLock::new(move || {
        let rough = match (formula.dive, &formula.escape) {
            (Some(point), _) => point,
            (_, Some(escape)) if formula.orbit.is_none() => {
                boundary_point(escape, middle.truncate(), size)
            }
            _ => nearest,
        };
        let exact = formula.polynomial().and_then(|polynomial: &Arc<EscapeFormula>| {
            let near = |halvings: i32| {
                BoundaryPoint::near(
                    polynomial,
                    &Complex::new(rough, BASE_BITS),
                    size.log2() - f64::from(halvings),
                )
            };
            [24, 20, 14, 8, 2].into_iter().find_map(near)
        });
        Destination::new(real::point(rough.extend(0.0), BASE_BITS), exact)
    });
    move |depth| destination.point(depth)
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
fn boundary_point(formula: &EscapeFormula, mut center: DVec2, size: f64) -> DVec2 {
    let mut has_moved = false;
    for halving in 1..=HALVINGS {
        let side = size / (1 << halving) as f64;
        has_moved = has_moved
            || !(0.02..1.0)
                .contains(&share_outside(&times::in_square(formula, center, side, SIDE, STEPS)));
        if has_moved {
            let parts = (0..9).map(|at| {
                center + side / 2.0 * DVec2::new(f64::from(at % 3 - 1), f64::from(at / 3 - 1))
            });
            // The nine squares overlap by halves, so they are all parts of one that is twice as wide.
            let all = times::in_square(formula, center, 2.0 * side, 2 * SIDE, STEPS);
            let of_part = |at: usize| {
                Vec::from_iter(
                    all.chunks(2 * SIDE)
                        .skip(at / 3 * SIDE / 2)
                        .take(SIDE)
                        .flat_map(|row| &row[at % 3 * SIDE / 2..][..SIDE])
                        .copied(),
                )
            };
            let rated = parts.enumerate().map(|(at, part)| (detail(&of_part(at)), part));
            center = rated.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(center, |best| best.1);
        }
    }
    center
}
