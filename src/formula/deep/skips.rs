//! Skipping iterations: many steps along a reference orbit as one map of the difference δ from it.
//!
//! This is bilinear approximation (BLA), with higher powers of δ. A linear map holds only while δ is a
//! millionth of the orbit's own size, and the series of five terms up to a twentieth of it.

use glam::DVec2;

use super::expansion::Expansion;
use super::reference::OrbitPoint;
use super::scaled::{Scaled, power_of_two};

/// The powers of δ that the shader sums. The next two are kept to tell how far those hold.
const ORDER: usize = 5;
const TERMS: usize = ORDER + 2;
/// The largest error of one skip, as a share of δ.
pub(super) const TOLERANCE: f64 = 1.0 / (1 << 18) as f64;

/// In powers of u, from the first.
type Series = [DVec2; TERMS];

/// δ ↦ `slope` × δ × (1 + b₂u + b₃u² + …) + `by_pixel` × δc, where u is δ / 2^`unit`.
#[derive(Clone, Copy)]
pub(super) struct Skip {
    slope: Scaled,
    series: Series,
    unit: i64,
    /// The largest |u| for which it holds, from ½ to 1.
    radius: f64,
    /// The factors of δc and of its conjugate.
    by_pixel: [Scaled; 2],
    /// The error from taking the pixel's part as linear, as a share of δ.
    pixel_error: f64,
}

impl Skip {
    /// One step from `point`, for pixels within 2^`log_pixel_radius`. Two conjugate steps make an analytic
    /// map, so the first of each pair `is_mirrored`: it gives the conjugate of δ.
    pub fn of_step(
        expansion: &Expansion,
        point: OrbitPoint,
        is_mirrored: bool,
        log_pixel_radius: f64,
    ) -> Option<Self> {
        let (critical, offset) = (usize::from(point.critical), point.offset);
        let taylor: [Scaled; TERMS] =
            expansion.taylor(critical, offset).map(|term: Scaled| term.conjugate_if(is_mirrored));
        let slope = Some(taylor[0]).filter(|slope| !slope.is_zero())?;
        let (inverse, unit) = (slope.reciprocal(), offset.exponent);
        let series =
            std::array::from_fn(|power| (taylor[power] * inverse).over(-unit * power as i64));
        let ([linear, mixed], [square, _]) =
            (expansion.pixel_term(critical, offset, 0), expansion.pixel_term(critical, offset, 1));
        let share = |part: Scaled, whole: Scaled| {
            if part.is_zero() {
                0.0
            } else {
                (part.log2() - whole.log2() + log_pixel_radius).exp2()
            }
        };
        let by_pixel = if is_mirrored {
            [Scaled::ZERO, linear.conjugate_if(true)]
        } else {
            [linear, Scaled::ZERO]
        };
        // Any nearer to the critical point, a pixel may have to be rebased.
        let radius = offset.mantissa.length() / expansion.degree() as f64;
        Self {
            slope,
            series,
            unit,
            radius,
            by_pixel,
            pixel_error: share(mixed, slope) + share(square, linear),
        }
        .normalized()
    }

    /// This skip and then `next`. `None` if that holds for no δ.
    pub fn then(&self, next: &Self, log_pixel_radius: f64) -> Option<Self> {
        // What the pixel adds on the way, in the unit of `next`.
        let added: f64 = self
            .by_pixel
            .iter()
            .filter(|part| !part.is_zero())
            .map(|part| (part.log2() + log_pixel_radius - next.unit as f64).exp2())
            .sum();
        let pixel_error = self.pixel_error
            + next.pixel_error
            + 2.0 * added * next.series[1].length().max(1.0 / 64.0);
        let unit = self.unit.min(next.unit - self.slope.exponent);
        let (inner, ratio) = (
            rescaled(self.series, power_of_two(unit - self.unit)),
            self.slope.over(next.unit - unit),
        );
        // Horner's rule for x (1 + ρx (b₂ + ρx (b₃ + …))), where x is the inner series and ρ the ratio of the units.
        let argument = inner.map(|term| term.rotate(ratio));
        let mut factor = [DVec2::ZERO; TERMS];
        for (power, &coefficient) in next.series.iter().enumerate().rev() {
            let mut raised = [DVec2::ZERO; TERMS];
            raised[1..TERMS - power].copy_from_slice(
                &product(&argument, &factor, TERMS - 1 - power)[..TERMS - 1 - power],
            );
            raised[0] = coefficient;
            factor = raised;
        }
        Self {
            slope: next.slope * self.slope,
            series: product(&inner, &factor, TERMS),
            unit,
            radius: (self.radius * power_of_two(self.unit - unit))
                .min(next.radius / ratio.length()),
            by_pixel: [0, 1].map(|part| next.slope * self.by_pixel[part] + next.by_pixel[part]),
            pixel_error,
        }
        .normalized()
    }

    /// The same map for a δ that is `factor` times the pixel's own difference δc, so that it needs no δc.
    pub fn of_pixel_alone(self, factor: Scaled) -> Option<Self> {
        let slope = Some(self.slope + self.by_pixel[0] * factor.reciprocal())
            .filter(|slope| !slope.is_zero())?;
        let share = (self.slope * slope.reciprocal()).over(0);
        let series = std::array::from_fn(|power| {
            if power == 0 { DVec2::X } else { self.series[power].rotate(share) }
        });
        Self { slope, series, by_pixel: [Scaled::ZERO; 2], ..self }.normalized()
    }

    pub fn log_radius(&self) -> f64 {
        self.radius.log2() + self.unit as f64
    }

    /// With a radius within which the terms left out are small enough, and the unit that suits it.
    fn normalized(mut self) -> Option<Self> {
        for power in ORDER..TERMS {
            let error = self.series[power].length() * self.radius.powi(power as i32);
            if error > TOLERANCE {
                self.radius *= (TOLERANCE / error).powf(1.0 / power as f64);
            }
        }
        let shift = Scaled::new(DVec2::X * self.radius, 0).exponent + 1;
        let (series, radius) =
            (rescaled(self.series, power_of_two(shift)), self.radius * power_of_two(-shift));
        (self.pixel_error <= TOLERANCE && self.radius > 0.0).then_some(Self {
            series,
            radius,
            unit: self.unit + shift,
            ..self
        })
    }

    /// The square of the largest |δ| for which it holds, or 0 if f32 cannot hold that.
    pub fn radius_squared(&self) -> f32 {
        (self.radius * power_of_two(self.unit)).powi(2) as f32
    }

    /// As `formula/perturbed.wgsl` reads it. Only a conjugate step needs the last vector.
    pub fn words(&self) -> [[u32; 4]; 5] {
        let pair = |a: DVec2, b: DVec2| [a.x, a.y, b.x, b.y].map(|part| (part as f32).to_bits());
        let exponent = self.by_pixel[0].exponent.max(self.by_pixel[1].exponent);
        let [unit, slope_exponent, pixel_exponent] =
            [self.unit, self.slope.exponent, exponent].map(|exponent| exponent as i32 as u32);
        [
            [(self.radius.powi(2) as f32).to_bits(), unit, slope_exponent, pixel_exponent],
            pair(self.slope.mantissa, self.by_pixel[0].over(exponent)),
            pair(self.series[1], self.series[2]),
            pair(self.series[3], self.series[4]),
            pair(self.by_pixel[1].over(exponent), DVec2::ZERO),
        ]
    }
}

/// The series for a unit that is `factor` times as large.
fn rescaled(series: Series, factor: f64) -> Series {
    let mut power = 1.0;
    series.map(|term| {
        let scaled = term * power;
        power *= factor;
        scaled
    })
}

/// The first `count` terms of the product of two polynomials, each listed from the constant up.
fn product(a: &Series, b: &Series, count: usize) -> Series {
    std::array::from_fn(|power| {
        if power < count {
            (0..=power).map(|at| a[at].rotate(b[power - at])).sum()
        } else {
            DVec2::ZERO
        }
    })
}
