//! Big complex numbers in fixed point. An orbit stays near the unit circle until it escapes, so it
//! needs no exponents, and these are several times as fast as floating point.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use glam::DVec2;

use super::scaled::Scaled;
use crate::system::complex::Complex;
use crate::system::real::Real;

/// Its parts in units of 2 to the power of minus `bits`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fixed {
    re: IBig,
    im: IBig,
    bits: usize,
}

impl Fixed {
    pub fn new(z: &Complex, bits: usize) -> Self {
        let [re, im] = [&z.0, &z.1].map(|part| {
            let (digits, shift) =
                (part.repr().significand(), part.repr().exponent() + bits as isize);
            if shift < 0 { digits >> shift.unsigned_abs() } else { digits << shift as usize }
        });
        Self { re, im, bits }
    }

    pub fn complex(&self) -> Complex {
        let part = |digits: &IBig| Real::from_parts(digits.clone(), -(self.bits as isize));
        Complex(part(&self.re), part(&self.im)).rounded(self.bits)
    }

    pub fn scaled(&self) -> Scaled {
        let dropped = self.re.bit_len().max(self.im.bit_len()).saturating_sub(62);
        let [re, im] =
            [&self.re, &self.im].map(|digits| i64::try_from(digits >> dropped).unwrap_or(0) as f64);
        Scaled::new(DVec2::new(re, im), dropped as i64 - self.bits as i64)
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn plus(self, other: &Self) -> Self {
        Self { re: self.re + &other.re, im: self.im + &other.im, ..self }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { re: &self.re - &other.re, im: &self.im - &other.im, bits: self.bits }
    }

    pub fn conjugate_if(self, conjugates: bool) -> Self {
        Self { im: if conjugates { -self.im } else { self.im }, ..self }
    }

    /// With three multiplications.
    pub fn times(&self, other: &Self) -> Self {
        let shared = (&self.re + &self.im) * &other.re;
        let re = &shared - &self.im * (&other.re + &other.im);
        let im = shared + &self.re * (&other.im - &other.re);
        Self { re: re >> self.bits, im: im >> self.bits, bits: self.bits }
    }

    fn squared(&self) -> Self {
        let (re, im) = ((&self.re + &self.im) * (&self.re - &self.im), &self.re * &self.im);
        Self { re: re >> self.bits, im: im >> (self.bits - 1), bits: self.bits }
    }
}

pub(super) struct FixedPolynomial {
    /// From the constant up. There is at least one.
    coefficients: Vec<Fixed>,
    /// Whether it starts with zᵈ and has no zᵈ⁻¹, so that Horner's rule can start with a square.
    starts_with_square: bool,
}

impl FixedPolynomial {
    pub fn new(coefficients: &[Complex], bits: usize) -> Self {
        let coefficients: Vec<Fixed> =
            coefficients.iter().map(|coefficient| Fixed::new(coefficient, bits)).collect();
        let one = Fixed { re: IBig::ONE << bits, im: IBig::ZERO, bits };
        let starts_with_square = matches!(&coefficients[..], [.., _, next, leading] if *leading == one && next.is_zero());
        Self { coefficients, starts_with_square }
    }

    pub fn at(&self, z: &Fixed) -> Fixed {
        let count = self.coefficients.len();
        let (first, rest) = match self.starts_with_square {
            true => (z.squared().plus(&self.coefficients[count - 3]), count - 3),
            false => (self.coefficients[count - 1].clone(), count - 1),
        };
        self.coefficients[..rest]
            .iter()
            .rev()
            .fold(first, |sum, coefficient| sum.times(z).plus(coefficient))
    }
}
