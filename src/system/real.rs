//! Numbers and affine maps of any precision.

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use glam::{DAffine3, DMat3, DVec3};

/// A binary floating-point number. An operation keeps the larger precision of its operands.
pub(crate) type Real = FBig<HalfEven, 2>;

/// The precision of a scene's numbers unless a view needs more. It leaves 100 bits for the shape
/// of a system at the largest allowed distance from the origin.
pub(crate) const BASE_BITS: usize = 448;

/// A finite `x`, exactly.
pub(crate) fn real(x: f64, bits: usize) -> Real {
    Real::try_from(x).unwrap_or(Real::ZERO).with_precision(bits).value()
}

/// The nearest f64.
pub(crate) fn float(x: &Real) -> f64 {
    x.to_f64().value()
}

pub(crate) fn is_zero(x: &Real) -> bool {
    x.repr().significand().is_zero()
}

/// The least e with |x| < 2^e; `None` for zero.
pub(crate) fn exponent(x: &Real) -> Option<isize> {
    (!is_zero(x)).then(|| x.repr().exponent() + x.repr().significand().bit_len() as isize)
}

/// x / 2^`power`, to the precision of f64.
pub(crate) fn scaled(x: &Real, power: isize) -> f64 {
    let digits = x.repr().significand();
    let dropped = digits.bit_len().saturating_sub(62);
    let leading = i64::try_from(digits >> dropped).unwrap_or(0) as f64;
    if leading == 0.0 {
        return 0.0;
    }
    leading * 2f64.powi((x.repr().exponent() + dropped as isize - power).clamp(-2000, 2000) as i32)
}

/// log₂|x|, which stays finite far beyond the range of f64; −∞ for zero.
pub(crate) fn log2(x: &Real) -> f64 {
    exponent(x).map_or(f64::NEG_INFINITY, |power| scaled(x, power).abs().log2() + power as f64)
}

/// `digits` × 10^`exponent`: a number that text holds exactly.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Decimal {
    pub digits: IBig,
    pub exponent: isize,
}

impl Decimal {
    /// `x` to a unit of 2^`log_unit` or finer.
    pub fn near(x: &Real, log_unit: f64) -> Self {
        let places = (-log_unit * 2f64.log10()).ceil().max(1.0) as usize;
        let bits = (exponent(x).unwrap_or(0).max(0) as usize + 4 * places + 64).max(x.precision());
        let digits = (x * decimal(1.into(), places as isize, bits)).round().to_int().value();
        Self { digits, exponent: -(places as isize) }
    }

    /// 2^`log` to nine figures.
    #[cfg(feature = "window")]
    pub fn of_log(log: f64) -> Self {
        let exponent = (log * 2f64.log10()).floor() - 8.0;
        let digits = 10f64.powf(log * 2f64.log10() - exponent).round() as i64;
        Self { digits: digits.into(), exponent: exponent as isize }
    }

    /// With all its zeros written out. The exponent must be negative.
    pub fn plain(&self) -> String {
        let (whole, places) = (self.digits.to_string(), self.exponent.unsigned_abs());
        let (sign, digits) =
            whole.strip_prefix('-').map_or(("", whole.as_str()), |digits| ("-", digits));
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').into()
    }

    /// In scientific notation. It must be positive.
    #[cfg(feature = "window")]
    pub fn scientific(&self) -> String {
        let digits = self.digits.to_string();
        let mantissa = format!("{}.{}", &digits[..1], &digits[1..]);
        let power = self.exponent + digits.len() as isize - 1;
        format!("{}e{power}", mantissa.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// `x` in decimals, to a unit of 2^`log_unit` or finer.
pub(crate) fn text(x: &Real, log_unit: f64) -> String {
    Decimal::near(x, log_unit).plain()
}

/// 2^`log` in scientific notation with `figures` digits, however large or small it is.
pub(crate) fn power_text(log: f64, figures: usize) -> String {
    let log10 = log * 2f64.log10();
    let power = (log10 + 0.3 * 0.1f64.powi(figures as i32)).floor();
    let digits = format!("{:.*}", figures.max(2) - 1, 10f64.powf(log10 - power));
    format!("{}e{power}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// `digits` × 10^`exponent`.
pub(crate) fn decimal(digits: IBig, exponent: isize, bits: usize) -> Real {
    let digits = Real::from(digits).with_precision(bits).value();
    let power = real(10.0, bits).powi(exponent.unsigned_abs().into());
    if exponent < 0 { digits / power } else { digits * power }
}

/// A number as a person would write it.
pub(crate) fn short(x: f64) -> String {
    if x == 0.0 || (1e-4..1e7).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
}

/// A point of any precision.
pub(crate) type Point = [Real; 3];

pub(crate) fn point(p: DVec3, bits: usize) -> Point {
    p.to_array().map(|x| real(x, bits))
}

pub(crate) fn rounded(p: &Point) -> DVec3 {
    DVec3::from_array(p.each_ref().map(float))
}

pub(crate) fn sum(a: &Point, b: &Point) -> Point {
    std::array::from_fn(|i| &a[i] + &b[i])
}

pub(crate) fn difference(a: &Point, b: &Point) -> Point {
    std::array::from_fn(|i| &a[i] - &b[i])
}

/// The nearest point whose coordinates are multiples of 2^`power`.
pub(crate) fn on_grid(p: &Point, power: isize) -> Point {
    p.each_ref()
        .map(|x| if is_zero(x) { x.clone() } else { (x.clone() >> power).round() })
        .map(|x| if is_zero(&x) { x } else { x << power })
}

/// An affine map of any precision, by columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExactMap {
    pub columns: [Point; 3],
    pub offset: Point,
}

impl ExactMap {
    pub fn new(map: &DAffine3, bits: usize) -> Self {
        let columns = [0, 1, 2].map(|i| point(map.matrix3.col(i), bits));
        Self { columns, offset: point(map.translation, bits) }
    }

    pub fn with_precision(self, bits: usize) -> Self {
        let round = |p: Point| p.map(|x| x.with_precision(bits).value());
        Self { columns: self.columns.map(round), offset: round(self.offset) }
    }

    pub fn rounded(&self) -> DAffine3 {
        let [x, y, z] = self.columns.each_ref().map(rounded);
        DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), rounded(&self.offset))
    }

    /// The linear part applied to `v`. Zeros are skipped: a plane map is mostly zeros.
    pub fn stretch(&self, v: &Point) -> Point {
        std::array::from_fn(|row| {
            let terms = self.columns.iter().map(|column| &column[row]).zip(v);
            let products = terms.filter(|(a, b)| !is_zero(a) && !is_zero(b)).map(|(a, b)| a * b);
            products.reduce(|a, b| a + b).unwrap_or(Real::ZERO)
        })
    }

    pub fn apply(&self, p: &Point) -> Point {
        sum(&self.stretch(p), &self.offset)
    }

    /// The map that applies `inner`, then `self`.
    pub fn after(&self, inner: &Self) -> Self {
        let columns = inner.columns.each_ref().map(|column| self.stretch(column));
        Self { columns, offset: self.apply(&inner.offset) }
    }

    /// The same map in coordinates whose origin is `origin`.
    pub fn about(&self, origin: &Point) -> Self {
        Self { columns: self.columns.clone(), offset: difference(&self.apply(origin), origin) }
    }
}

/// An origin near the attractor of `maps`, about which f64 keeps the attractor's shape.
///
/// It is the world's own origin unless the fixed point of the mean map lies far from it, measured
/// by how far the maps move that point.
pub(crate) fn near_origin(maps: &[ExactMap]) -> Point {
    const FAR: f64 = 64.0;
    let count = maps.len() as f64;
    let mean = maps.iter().map(|map| map.rounded().matrix3).sum::<DMat3>() / count;
    let solve = (DMat3::IDENTITY - mean).inverse();
    let offsets = |origin: &Point| -> Vec<DVec3> {
        maps.iter().map(|map| rounded(&map.about(origin).offset)).collect()
    };
    let reach = |offsets: &[DVec3]| offsets.iter().map(|b| b.length()).fold(0.0, f64::max);
    let mut origin = point(DVec3::ZERO, BASE_BITS);
    let mut here = offsets(&origin);
    // Each step gains up to 16 digits.
    for _ in 0..8 {
        let step = solve * (here.iter().sum::<DVec3>() / count);
        let moved = sum(&origin, &point(step, BASE_BITS));
        let there = offsets(&moved);
        if !step.is_finite() || reach(&there) * FAR >= reach(&here) {
            break;
        }
        (origin, here) = (moved, there);
    }
    origin
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_reach_past_f64() {
        let tiny = decimal(3.into(), -1000, 200);
        assert!((log2(&tiny) - (3f64.log2() - 1000.0 * 10f64.log2())).abs() < 1e-9);
        assert_eq!(log2(&real(-8.0, 64)), 3.0);
    }
}
