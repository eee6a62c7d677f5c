//! Points on the attractors of a formula, for its walkers to start from.
//!
//! An orbit may wander for tens of thousands of steps before it settles. That is too long for every
//! walker, and near a bifurcation f32 never settles. So the host takes a few orbits that far in f64.

use glam::{DVec2, DVec3};

use super::dla::Growth;
use crate::spec::formula::{Formula, Kind};
use crate::system::{Extent, Random, mix};

/// The orbits, the steps that each takes to settle, and then the points that it gives.
const HENON: [usize; 3] = [256, 100_000, 16];
const LORENZ: [usize; 3] = [32, 150_000, 128];
/// The steps between those points. A prime, so that they go round any shorter cycle.
const GAP: usize = 251;

pub(crate) struct Settled {
    /// Empty if every orbit runs away, or if the formula's walkers need none. An aggregate's are its particles.
    pub points: Vec<DVec3>,
    /// A box around what there is to see.
    pub extent: Extent,
}

impl Settled {
    pub fn of_aggregate(growth: Growth) -> Self {
        let (points, radius) = (growth.finish(), DVec3::new(0.5, 0.5, 0.0));
        let Extent { min, max } = Extent::of(&points);
        Self { points, extent: Extent::of(&[min - radius, max + radius]) }
    }

    pub fn new(formula: &Formula) -> Self {
        let ([a, b, c], dt, mut random) = (formula.constants, formula.time_step(), Random::new(0));
        let plane = |low: [f64; 2], high: [f64; 2]| {
            (Vec::new(), [low, high].map(|p| DVec2::from(p).extend(0.0)).to_vec())
        };
        let (points, mut corners) = match formula.kind {
            Kind::Henon => {
                let step = |p: DVec3| DVec3::new(1.0 - a * p.x * p.x + p.y, b * p.x, 0.0);
                let mut near = |reach: f64| follow(HENON, || random.vector(2) * reach, step);
                Some(near(0.1)).filter(|found| !found.0.is_empty()).unwrap_or_else(|| near(2.0))
            }
            Kind::Lorenz => {
                let flow = |p: DVec3| {
                    DVec3::new(a * (p.y - p.x), p.x * (b - p.z) - p.y, p.x * p.y - c * p.z)
                };
                let runge_kutta = |p: DVec3| {
                    let first = flow(p);
                    let second = flow(p + dt / 2.0 * first);
                    let third = flow(p + dt / 2.0 * second);
                    p + dt / 6.0 * (first + 2.0 * (second + third) + flow(p + dt * third))
                };
                let start = || random.vector(3) * DVec3::new(10.0, 10.0, b / 2.0) + DVec3::Z * b;
                // A half turn about z takes each orbit to another that is just as likely.
                let both = |points: Vec<DVec3>| {
                    points.into_iter().flat_map(|p| [p, DVec3::new(-p.x, -p.y, p.z)]).collect()
                };
                let (points, corners) = follow(LORENZ, start, runge_kutta);
                (both(points), both(corners))
            }
            Kind::Julia => (Vec::new(), preimages(DVec2::new(a, b))),
            Kind::Weierstrass => {
                let Extent { min, max } = super::weierstrass::extent(formula.constants);
                (Vec::new(), vec![min, max])
            }
            Kind::Dla => return Self::of_aggregate(Growth::new(formula)),
            Kind::Plasma => plane([-1.8, -1.8], [1.8, 1.8]),
            Kind::Mandelbrot => plane([-2.0, -1.15], [0.5, 1.15]),
            Kind::BarnsleyM3 => plane([-1.9, -1.2], [1.7, 1.2]),
            Kind::Mandellambda => plane([-2.0, -1.3], [4.0, 1.3]),
            Kind::Logistic => plane([2.8, 0.04], [3.97, 0.96]),
        };
        // An orbit that runs away or comes to rest has no size of its own.
        corners.extend(corners.is_empty().then_some(DVec3::ZERO));
        let least = DVec3::new(0.3, 0.3, if formula.kind == Kind::Lorenz { 0.3 } else { 0.0 });
        let seen = Extent::of(&corners);
        Self {
            points,
            extent: Extent::of(&[seen.min, seen.max, seen.center() - least, seen.center() + least]),
        }
    }
}

/// Points of the orbits that stay bounded, and the corners of a box around each once it has settled.
fn follow(
    [orbits, transient, kept]: [usize; 3],
    start: impl FnMut() -> DVec3,
    step: impl Fn(DVec3) -> DVec3,
) -> (Vec<DVec3>, Vec<DVec3>) {
    let mut now: Vec<DVec3> = std::iter::repeat_with(start).take(orbits).collect();
    for _ in 0..transient / 100 {
        (0..100).for_each(|_| now.iter_mut().for_each(|point| *point = step(*point)));
        // Numbers near underflow are slow.
        now.iter_mut().for_each(|point| *point += 1e-30 * point.signum());
        now.retain(|point| point.length() < 1e6);
    }
    let (mut points, mut corners) = (Vec::new(), Vec::new());
    for first in now {
        let orbit: Vec<DVec3> = std::iter::successors(Some(first), |&point| Some(step(point)))
            .take(kept * GAP)
            .collect();
        if orbit.iter().all(|point| point.length() < 1e6) {
            let Extent { min, max } = Extent::of(&orbit);
            corners.extend([min, max]);
            points.extend(orbit.into_iter().step_by(GAP));
        }
    }
    (points, corners)
}

/// Points of the Julia set of `c`, by the inverse maps.
pub(super) fn preimages(c: DVec2) -> Vec<DVec3> {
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
