//! Complex numbers with the precision of f64 and an exponent of their own.

use std::ops::{Add, Mul, Sub};

use glam::DVec2;

use crate::system::complex::Complex;
use crate::system::real;

/// `mantissa` × 2^`exponent`. The mantissa's larger part is from 1 to 2, unless the number is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaled {
    pub mantissa: DVec2,
    pub exponent: i64,
}

/// 2^`exponent`, or 0 below the range of f64.
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1023) + 1023) as u64) << 52)
}

impl Scaled {
    /// Its exponent is below all others, also in the 25 bits that a table has for one.
    pub const ZERO: Self = Self { mantissa: DVec2::ZERO, exponent: -(1 << 24) };
    pub const ONE: Self = Self { mantissa: DVec2::X, exponent: 0 };

    pub fn new(mantissa: DVec2, exponent: i64) -> Self {
        let shift = (mantissa.abs().max_element().to_bits() >> 52) as i64 - 1023;
        if shift == -1023 || exponent + shift <= Self::ZERO.exponent {
            return Self::ZERO;
        }
        Self { mantissa: mantissa * power_of_two(-shift), exponent: exponent + shift }
    }

    pub fn of(z: &Complex) -> Self {
        let exponent = real::exponent(&z.0).max(real::exponent(&z.1)).unwrap_or(0);
        Self::new(z.over(exponent), exponent as i64)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == DVec2::ZERO
    }

    /// This over 2^`exponent`, in f64.
    pub fn over(self, exponent: i64) -> DVec2 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }

    /// log₂ of its length; −∞ for zero.
    pub fn log2(self) -> f64 {
        self.mantissa.length_squared().log2() / 2.0 + self.exponent as f64
    }

    pub fn conjugate_if(self, conjugates: bool) -> Self {
        Self {
            mantissa: self.mantissa * DVec2::new(1.0, if conjugates { -1.0 } else { 1.0 }),
            ..self
        }
    }

    /// It must not be zero.
    pub fn reciprocal(self) -> Self {
        Self::new(self.conjugate_if(true).mantissa / self.mantissa.length_squared(), -self.exponent)
    }
}

impl Mul for Scaled {
    type Output = Self;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "exponents add")]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa.rotate(other.mantissa), self.exponent + other.exponent)
    }
}

impl Add for Scaled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.over(exponent) + other.over(exponent), exponent)
    }
}

impl Sub for Scaled {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self { mantissa: -other.mantissa, ..other }
    }
}
