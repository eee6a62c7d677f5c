//! Points on the attractors of a formula, for its walkers to start from.
//!
//! An orbit may wander for tens of thousands of steps before it settles. That is too long for every
//! walker, and near a bifurcation f32 never settles. So the host takes a few orbits that far in f64.

use glam::{DVec2, DVec3};

use super::dla::Growth;
use super::orbits::{self, Survey};
use crate::spec::formula::{Formula, Kind};
use crate::system::{Extent, Random, mix};

/// Half the side of a box for what has no size of its own.
const LEAST_RADIUS: f64 = 0.3;

pub(crate) struct Settled {
    /// Empty if every orbit runs away, or if the formula has no orbits. An aggregate's are its particles.
    pub points: Vec<DVec3>,
    /// A box around what there is to see.
    pub extent: Extent,
    pub(super) survey: Survey,
}

impl Settled {
    pub fn of_aggregate(growth: Growth) -> Self {
        let (points, radius) = (growth.finish(), DVec3::new(0.5, 0.5, 0.0));
        let Extent { min, max } = Extent::of(&points);
        Self {
            points,
            extent: Extent::of(&[min - radius, max + radius]),
            survey: Survey::default(),
        }
    }

    pub fn new(formula: &Formula) -> Self {
        let (mut points, mut survey) = (Vec::new(), Survey::default());
        let seen = match (formula.frame, formula.kind, &formula.orbit, &formula.escape) {
            (Some(frame), ..) => frame,
            (_, Kind::Dla, ..) => return Self::of_aggregate(Growth::new(formula)),
            (_, Kind::Weierstrass, ..) => super::weierstrass::extent(formula.constants),
            (_, Kind::Julia, ..) => {
                points = preimages(DVec2::from(formula.constants));
                Extent::of(&points)
            }
            (.., Some(orbit), _) => {
                let extent;
                (points, extent, survey) = orbits::settle(orbit);
                extent
            }
            (.., Some(escape)) => super::times::frame(escape),
            _ => Extent::of(&[DVec3::new(-1.8, -1.8, 0.0), DVec3::new(1.8, 1.8, 0.0)]),
        };
        // A user's system may have any scale, unless its orbits run away or come to rest.
        let (size, is_built_in) = (
            seen.size().max_element(),
            !matches!(formula.kind, Kind::Map | Kind::Flow | Kind::Escape),
        );
        let radius = if is_built_in || size <= 1e-5 * seen.center().length() + 1e-12 {
            LEAST_RADIUS
        } else {
            size / 50.0
        };
        let least = DVec3::new(radius, radius, if formula.space() == 3 { radius } else { 0.0 });
        Self {
            points,
            extent: Extent::of(&[seen.min, seen.max, seen.center() - least, seen.center() + least]),
            survey,
        }
    }
}

/// Points of the Julia set of `c`, by the inverse maps.
fn preimages(c: DVec2) -> Vec<DVec3> {
    let points = (0..20_000).scan(DVec2::X, |p, at| {
        let (square, side) = (*p - c, if mix(1, at) & 1 == 0 { 1.0 } else { -1.0 });
        *p = DVec2::from_angle(square.to_angle() / 2.0) * square.length().sqrt() * side;
        Some(p.extend(0.0))
    });
    points.skip(500).collect()
}

/// For the logistic map: a settled point at each of some even rates between `rates`, which are a
/// picture's `pixels` wide. At δ from a bifurcation an orbit takes about 8 / δ steps to settle.
pub(crate) fn logistic(rates: [f64; 2], pixels: u32) -> Vec<DVec3> {
    let (count, width) = ((2 * pixels as usize).clamp(256, 4096), rates[1] - rates[0]);
    let steps = (8.0 * f64::from(pixels) / width).clamp(2000.0, 4e8 / count as f64) as usize;
    let mut random = Random::new(0);
    let rates: Vec<f64> =
        (0..count).map(|at| rates[0] + width * (at as f64 + 0.5) / count as f64).collect();
    let mut values: Vec<f64> = rates.iter().map(|_| 0.001 + 0.998 * random.unit()).collect();
    for _ in 0..steps {
        values.iter_mut().zip(&rates).for_each(|(x, rate)| *x = rate * *x * (1.0 - *x) + 1e-30);
    }
    rates.into_iter().zip(values).map(|(rate, x)| DVec3::new(rate, x, 0.0)).collect()
}
