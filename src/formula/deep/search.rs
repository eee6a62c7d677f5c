//! Finding places in the set of a polynomial, by Newton's method in big numbers.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::DVec2;

use super::expansion::{Expansion, Start};
use super::fixed::Fixed;
use super::scaled::Scaled;
use super::{GUARD_BITS, bits_for};
use crate::error::{Error, Result};
use crate::spec::escape_formula::{EscapeFormula, Polynomials};
use crate::system::complex::Complex;
use crate::system::real::{self, Real};

/// The steps that a search takes in all, at a thousand bits. It takes fewer with more bits.
const MOST_STEPS: f64 = 3e7;
/// The longest cycle that a boundary point's orbit may end in.
const LONGEST_CYCLE: usize = 24;
const NEWTON_STEPS: usize = 40;
/// A view that frames a minibrot is so many times its size. The whole set has the size 1.
const MINIBROT_SPAN: f64 = 5.0;

/// A point of an orbit, with its derivatives by the pixel and by the pixel's conjugate.
#[derive(Clone)]
struct Jet {
    z: Fixed,
    derivatives: [Fixed; 2],
}

impl Jet {
    fn first(expansion: &Expansion) -> Self {
        let [z, derivative] = expansion.first.clone();
        Self { derivatives: [derivative, z.minus(&z)], z }
    }

    fn next(self, expansion: &Expansion) -> Self {
        let (conjugates, [plain, mirrored]) = (expansion.is_conjugate, self.derivatives);
        let argument = self.z.conjugate_if(conjugates);
        let (slope, by_pixel) = (expansion.by_z.at(&argument), expansion.by_pixel.at(&argument));
        let derivatives = match conjugates {
            true => [
                slope.times(&mirrored.conjugate_if(true)).plus(&by_pixel),
                slope.times(&plain.conjugate_if(true)),
            ],
            false => [slope.times(&plain).plus(&by_pixel), mirrored],
        };
        Self { z: expansion.step.at(&argument), derivatives }
    }

    fn minus(&self, other: &Self) -> Self {
        Self {
            z: self.z.minus(&other.z),
            derivatives: [0, 1].map(|at| self.derivatives[at].minus(&other.derivatives[at])),
        }
    }

    fn log_slope(&self) -> f64 {
        self.derivatives[0].scaled().log2().max(self.derivatives[1].scaled().log2())
    }

    /// What to take from the pixel to bring `z` to 0.
    fn newton_step(&self) -> Option<Complex> {
        let [z, plain, mirrored] =
            [&self.z, &self.derivatives[0], &self.derivatives[1]].map(Fixed::complex);
        let determinant =
            plain.times(&plain.conjugate()).minus(&mirrored.times(&mirrored.conjugate()));
        Some(
            plain
                .conjugate()
                .times(&z)
                .minus(&mirrored.times(&z.conjugate()))
                .times(&determinant.reciprocal()?),
        )
    }
}

/// What a pixel's orbit is to do.
#[derive(Clone, Copy)]
enum Equation {
    /// After `steps` it is on the critical point with the index `point`. It starts `ahead` steps from there, 0 or 1.
    Nucleus { point: usize, ahead: usize, steps: usize },
    /// After `preperiod` steps it is on a cycle.
    Preperiodic { preperiod: usize, period: usize },
}

struct Solver<'a> {
    formula: &'a EscapeFormula,
    polynomials: Polynomials,
    bits: usize,
    steps_left: f64,
}

struct Solution {
    pixel: Complex,
    /// log₂ of the derivative of z by the pixel at the end, and of the product of the slopes on the cycle
    /// or between the critical points.
    log_derivative: f64,
    log_multiplier: f64,
}

impl<'a> Solver<'a> {
    fn new(formula: &'a EscapeFormula, bits: usize) -> Option<Self> {
        let steps_left = MOST_STEPS / (bits as f64 / 1000.0).max(1.0).powf(1.6);
        Some(Self { formula, polynomials: formula.polynomials(bits + 64)?, bits, steps_left })
    }

    fn expansion(&self, pixel: &Complex) -> Option<Expansion> {
        Expansion::new(&self.polynomials, &pixel.rounded(self.bits + 64), self.bits)
    }

    /// The next point; `None` once the orbit has escaped, or the search has had its steps.
    fn next(&mut self, jet: Jet, expansion: &Expansion) -> Option<Jet> {
        self.steps_left -= 1.0;
        (self.steps_left > 0.0 && expansion.in_offsets(&jet.z).exponent < 16)
            .then(|| jet.next(expansion))
    }

    /// What is to become 0 for `pixel`, and log₂ of the multiplier.
    fn residual(&mut self, equation: Equation, pixel: &Complex) -> Option<(Jet, f64)> {
        let expansion = self.expansion(pixel)?;
        let (before, after) = match equation {
            Equation::Nucleus { ahead, steps, .. } => (1 - ahead, steps + ahead - 1),
            Equation::Preperiodic { preperiod, period } => (preperiod, period),
        };
        let first =
            (0..before).try_fold(Jet::first(&expansion), |jet, _| self.next(jet, &expansion))?;
        let (mut last, mut multiplier) = (first.clone(), Scaled::ONE);
        for _ in 0..after {
            let (critical, offset) = expansion.locate(&last.z);
            let [slope] = expansion.taylor(critical, offset);
            (multiplier, last) = (multiplier * slope, self.next(last, &expansion)?);
        }
        let residual = match equation {
            Equation::Nucleus { point, .. } => {
                Jet { z: last.z.minus(&expansion.critical.get(point)?.point), ..last }
            }
            Equation::Preperiodic { .. } => last.minus(&first),
        };
        Some((residual, multiplier.log2()))
    }

    /// The solution near `start`, to within 2^`log_error`. `None` if the steps go further than 2^`log_reach` from there.
    fn solve(
        &mut self,
        equation: Equation,
        start: &Complex,
        log_reach: f64,
        log_error: f64,
    ) -> Option<Solution> {
        let mut pixel = start.rounded(self.bits + 64);
        for _ in 0..NEWTON_STEPS {
            let (residual, log_multiplier) = self.residual(equation, &pixel)?;
            let step = residual.newton_step()?;
            pixel = pixel.minus(&step);
            if pixel.minus(start).log_length() > log_reach {
                break;
            } else if step.log_length() < log_error {
                return Some(Solution {
                    pixel,
                    log_derivative: residual.log_slope(),
                    log_multiplier,
                });
            }
        }
        None
    }

    /// A point within about 2^`log_radius` of `start` whose orbit ends on a repelling cycle.
    fn preperiodic_point(
        &mut self,
        start: &Complex,
        log_radius: f64,
    ) -> Option<(Equation, Complex)> {
        let (expansion, mut tries) = (self.expansion(start)?, 0);
        let mut latest = VecDeque::from([(Jet::first(&expansion), DVec2::ZERO, f64::NEG_INFINITY)]);
        for steps in 1.. {
            let jet = self.next(latest[0].0.clone(), &expansion)?;
            let (rough, log_slope) = (jet.z.scaled().over(0), jet.log_slope());
            // The orbit must nearly have come back, and Newton's first step must stay in reach.
            let is_promising = |(earlier, earlier_rough, earlier_slope): &(Jet, DVec2, f64)| {
                let is_near = rough.distance(*earlier_rough).log2()
                    < (log_radius + log_slope + 1.0).clamp(-40.0, -2.0);
                let gap = || {
                    Some(jet.minus(earlier))
                        .filter(|gap| gap.z.scaled().log2() - gap.log_slope() < log_radius)
                };
                is_near && log_slope > earlier_slope + 0.1 && gap().is_some()
            };
            if let Some(period) = latest.iter().position(is_promising).map(|at| at + 1) {
                let equation = Equation::Preperiodic { preperiod: steps - period, period };
                match self.solve(equation, start, log_radius + 1.0, log_radius - 48.0) {
                    Some(found) if found.log_multiplier > 0.03 * period as f64 => {
                        return Some((equation, found.pixel));
                    }
                    _ if tries == 8 => break,
                    _ => tries += 1,
                }
            }
            // An orbit that is drawn into a cycle has nothing more to show.
            if log_slope < -64.0 + log_radius
                || steps > 64
                    && rough == latest[latest.len() - 1].1
                    && log_slope < latest[latest.len() - 1].2 + 0.01
                || steps as f64 > MOST_STEPS / 100.0
            {
                break;
            }
            latest.push_front((jet, rough, log_slope));
            latest.truncate(LONGEST_CYCLE);
        }
        None
    }
}

/// A point of the boundary whose orbit ends on a repelling cycle: in the plane of a parameter, a Misiurewicz
/// point. The set has detail around it at every scale, and a zoom adds few iterations.
#[derive(Clone)]
pub(crate) struct BoundaryPoint {
    formula: Arc<EscapeFormula>,
    equation: Equation,
    pixel: Complex,
    /// log₂ of how far off `pixel` may be.
    log_error: f64,
}

impl BoundaryPoint {
    /// One as near to `center` as it finds, within about 2^`log_radius`.
    pub fn near(formula: &Arc<EscapeFormula>, center: &Complex, log_radius: f64) -> Option<Self> {
        let mut solver = Solver::new(formula, bits_for(formula, log_radius - 64.0))?;
        // The centre, at two scales, and then a spiral around it.
        let around = (1..32).map(|at| {
            (DVec2::from_angle(2.4 * f64::from(at)) * (f64::from(at) / 32.0).sqrt(), -2.0)
        });
        [(DVec2::ZERO, -5.0), (DVec2::ZERO, -2.0)].into_iter().chain(around).find_map(
            |(offset, log_share)| {
                let radius =
                    real::real(log_radius.fract().exp2(), 64) << log_radius.trunc() as isize;
                let start =
                    center.rounded(solver.bits).plus(&Complex::new(offset, 64).scaled(&radius));
                let (equation, pixel) = solver.preperiodic_point(&start, log_radius + log_share)?;
                Some(Self {
                    formula: formula.clone(),
                    equation,
                    pixel,
                    log_error: log_radius - 48.0,
                })
            },
        )
    }

    /// The point to within 2^`log_error`. Its digits depend on nothing but that, rounded up to a power of two.
    pub fn refined(&self, log_error: f64) -> Self {
        let log_error = -(((-log_error).max(256.0) as usize).next_power_of_two() as f64);
        let refine = || {
            let mut solver = Solver::new(
                &self.formula,
                bits_for(&self.formula, self.log_error)
                    + (self.log_error - log_error) as usize
                    + GUARD_BITS,
            )?;
            solver.solve(self.equation, &self.pixel, self.log_error + 8.0, log_error)
        };
        let finer = (log_error < self.log_error).then(refine).flatten();
        finer.map_or_else(
            || self.clone(),
            |found| Self { pixel: found.pixel, log_error, ..self.clone() },
        )
    }

    pub fn point(&self) -> real::Point {
        self.pixel.clone().point()
    }
}

/// A small copy of the whole set, or a disc of it.
pub(crate) struct Minibrot {
    /// The pixel whose orbit comes back to the critical point, after `period` steps.
    pub nucleus: [Real; 3],
    pub period: usize,
    /// log₂ of the height of a view that frames it.
    pub log_span: f64,
}

impl Minibrot {
    /// Whether the pixel of `formula` is a parameter, and its orbit that of a critical point.
    pub fn exist_in(formula: &EscapeFormula) -> bool {
        formula.has_parameter
            && super::any_expansion(formula)
                .is_some_and(|expansion| expansion.start != Start::Elsewhere)
    }

    /// That of the lowest period within 2^`log_radius` of `center`, or else the nearest beyond.
    pub fn near(formula: &EscapeFormula, center: &Complex, log_radius: f64) -> Result<Self> {
        Self::search(formula, center, log_radius).ok_or_else(|| {
            Error::input(
                "no minibrot was found near the view's centre; move that closer to the boundary",
            )
        })
    }

    fn search(formula: &EscapeFormula, center: &Complex, log_radius: f64) -> Option<Self> {
        let mut solver = Solver::new(formula, bits_for(formula, log_radius - 64.0))?;
        let expansion = solver.expansion(center)?;
        let Start::Critical { point, steps: ahead } = expansion.start else { return None };
        // Each count of steps after which a nucleus seems nearer than after any fewer, with log₂ of that distance.
        let (mut nearer, mut jet) = (Vec::<(usize, f64)>::new(), Jet::first(&expansion));
        for steps in 0..(solver.steps_left / 16.0) as usize {
            let log_distance =
                jet.z.minus(&expansion.critical[point].point).scaled().log2() - jet.log_slope();
            if steps + ahead > 0
                && log_distance < nearer.last().map_or(f64::INFINITY, |last| last.1)
            {
                nearer.push((steps, log_distance));
            }
            let found = nearer
                .iter()
                .rev()
                .take_while(|(_, log_distance)| *log_distance < log_radius)
                .count();
            let is_enough =
                found >= 4 || found > 0 && steps > 4 * nearer[nearer.len() - found].0 + 64;
            match solver.next(jet, &expansion) {
                Some(next) if !is_enough => jet = next,
                _ => break,
            }
        }
        let (beyond, within) = nearer
            .split_at(nearer.partition_point(|(_, log_distance)| *log_distance >= log_radius));
        within.iter().chain(beyond.iter().rev()).take(8).find_map(|&(steps, log_distance)| {
            let (equation, log_reach) =
                (Equation::Nucleus { point, ahead, steps }, log_distance.max(log_radius) + 3.0);
            let mut found = solver.solve(equation, center, log_reach, log_radius - 32.0)?;
            let log_size = |found: &Solution| {
                expansion.log_copy_size(point, found.log_multiplier) - found.log_derivative
            };
            let log_error = log_size(&found) - 40.0;
            if log_error < log_radius - 64.0 {
                let mut finer = Solver::new(
                    solver.formula,
                    bits_for(formula, log_error.max(4.0 * log_radius - 1000.0)),
                )?;
                found = finer.solve(equation, &found.pixel, log_radius - 24.0, log_error)?;
            }
            // A multiple of the true period has the multiplier 0.
            let log_span = Some(log_size(&found) + MINIBROT_SPAN.log2())
                .filter(|&log| log < log_reach.max(0.0) + 4.0)?;
            Some(Self { nucleus: found.pixel.point(), period: steps + ahead, log_span })
        })
    }
}
