//! Complex numbers of any precision.

use glam::DVec2;

use crate::system::real::{self, Point, Real, real};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Complex(pub Real, pub Real);

impl Complex {
    pub const ZERO: Self = Self(Real::ZERO, Real::ZERO);

    pub fn of_point([x, y, _]: Point) -> Self {
        Self(x, y)
    }

    pub fn is_zero(&self) -> bool {
        real::is_zero(&self.0) && real::is_zero(&self.1)
    }

    /// `None` for zero.
    pub fn reciprocal(&self) -> Option<Self> {
        let norm = &self.0 * &self.0 + &self.1 * &self.1;
        (!self.is_zero()).then(|| Self(&self.0 / &norm, -(&self.1 / &norm)))
    }

    pub fn new(z: DVec2, bits: usize) -> Self {
        Self(real(z.x, bits), real(z.y, bits))
    }

    /// The unit that lies so many `degrees` anticlockwise from 1. Right angles are exact.
    pub fn turn(degrees: &Real) -> Self {
        let (sin, cos) = degrees.sin_cos_unit(360);
        Self(cos, sin)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0, &self.1 + &other.1)
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0, &self.1 - &other.1)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0 - &self.1 * &other.1, &self.0 * &other.1 + &self.1 * &other.0)
    }

    pub fn scaled(&self, factor: &Real) -> Self {
        Self(&self.0 * factor, &self.1 * factor)
    }

    pub fn rounded(&self, bits: usize) -> Self {
        let [x, y] = [&self.0, &self.1].map(|part| part.clone().with_precision(bits).value());
        Self(x, y)
    }

    pub fn conjugate(&self) -> Self {
        Self(self.0.clone(), -self.1.clone())
    }

    /// This over 2^`power`, in f64.
    pub fn over(&self, power: isize) -> DVec2 {
        DVec2::new(real::scaled(&self.0, power), real::scaled(&self.1, power))
    }

    /// log₂ of its length; −∞ for zero.
    pub fn log_length(&self) -> f64 {
        let power = real::exponent(&self.0).max(real::exponent(&self.1));
        power.map_or(f64::NEG_INFINITY, |power| self.over(power).length().log2() + power as f64)
    }

    /// Its direction, times 2^`log`.
    pub fn resized(&self, log: f64) -> DVec2 {
        let power = real::exponent(&self.0).max(real::exponent(&self.1));
        self.over(power.unwrap_or(0)).normalize_or_zero() * log.exp2()
    }

    pub fn point(self) -> Point {
        [self.0, self.1, Real::ZERO]
    }
}
