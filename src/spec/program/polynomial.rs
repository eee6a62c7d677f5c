//! An expression as a polynomial in z, its conjugate and c, with coefficients of any precision.

use std::collections::BTreeMap;

use glam::DVec2;

use super::Scope;
use crate::spec::expr::{Expr, Step};
use crate::spec::function::{self, Operator};
use crate::system::complex::Complex;
use crate::system::real::{Real, float, is_zero};

/// The highest power of each variable.
pub(crate) const MAX_DEGREE: usize = 16;
/// The most products of terms that reading one formula may take.
const MOST_PRODUCTS: usize = 20_000;

/// The exponents of one term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Powers {
    pub z: usize,
    pub conjugate: usize,
    pub c: usize,
}

/// Its terms, none of which is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(pub BTreeMap<Powers, Complex>);

impl Polynomial {
    pub fn term(powers: Powers, coefficient: Complex) -> Self {
        Self((!coefficient.is_zero()).then_some((powers, coefficient)).into_iter().collect())
    }

    pub fn constant(value: Complex) -> Self {
        Self::term(Powers::default(), value)
    }

    fn as_constant(&self) -> Option<Complex> {
        let is_constant = self.0.keys().all(|powers| *powers == Powers::default());
        is_constant.then(|| self.0.values().next().cloned().unwrap_or(Complex::ZERO))
    }

    fn as_real(&self) -> Option<Real> {
        self.as_constant().filter(|value| is_zero(&value.1)).map(|value| value.0)
    }

    fn add_term(&mut self, powers: Powers, coefficient: Complex) {
        let sum = self.0.remove(&powers).map_or(coefficient.clone(), |old| old.plus(&coefficient));
        self.0.extend((!sum.is_zero()).then_some((powers, sum)));
    }

    fn plus(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(powers, coefficient)| self.add_term(powers, coefficient));
        self
    }

    fn negated(self) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|(powers, Complex(re, im))| (powers, Complex(-re, -im)))
                .collect(),
        )
    }

    fn conjugate(&self) -> Option<Self> {
        let swapped = |(powers, coefficient): (&Powers, &Complex)| {
            (powers.c == 0).then(|| {
                (Powers { z: powers.conjugate, conjugate: powers.z, c: 0 }, coefficient.conjugate())
            })
        };
        self.0.iter().map(swapped).collect::<Option<_>>().map(Self)
    }
}

/// Reads the expressions of one scope.
pub(crate) struct Reader {
    bits: usize,
    /// Later ones hide earlier ones. `None` stands for what is no polynomial.
    names: Vec<(String, Option<Polynomial>)>,
    products: usize,
}

impl Reader {
    pub fn new(scope: &Scope, inputs: Vec<(&str, Polynomial)>, bits: usize) -> Option<Self> {
        let values = scope.params.values(bits).ok()?;
        let real = |value: Real| Some(Polynomial::constant(Complex(value, Real::ZERO)));
        let mut names =
            vec![("i".into(), Some(Polynomial::constant(Complex::new(DVec2::Y, bits))))];
        names.extend(
            values.names().into_iter().map(|name| (name.into(), values.get(name).and_then(real))),
        );
        names.extend(
            scope
                .constants
                .iter()
                .map(|(name, expr)| (name.clone(), expr.evaluate(&values).ok().and_then(real))),
        );
        names.extend(inputs.into_iter().map(|(name, value)| (name.into(), Some(value))));
        let mut reader = Self { bits, names, products: 0 };
        for (name, expr) in &scope.lets {
            let value = reader.read(expr);
            reader.names.push((name.clone(), value));
        }
        Some(reader)
    }

    /// `None` if it is no polynomial, or one of too high a degree.
    pub fn read(&mut self, expr: &Expr) -> Option<Polynomial> {
        expr.fold(|step, operands, _| self.apply(step, operands).ok_or(())).ok()
    }

    fn apply(&mut self, step: &Step, mut operands: Vec<Polynomial>) -> Option<Polynomial> {
        let bits = self.bits;
        let real = |value: Real| {
            Polynomial::constant(Complex(value.with_precision(bits).value(), Real::ZERO))
        };
        let name = if let Step::Call(function) = step { function.name } else { "" };
        let reals: Option<Vec<Real>> = operands
            .iter()
            .map(|operand| Some(operand.as_real()?.with_precision(bits).value()))
            .collect();
        match (step, name, reals) {
            (Step::Name(name), ..) => match self.names.iter().rfind(|(known, _)| known == name) {
                Some((_, value)) => value.clone(),
                None => function::constant(name, bits).map(real),
            },
            (Step::Imaginary, _, Some(reals)) => {
                Some(Polynomial::constant(Complex(Real::ZERO, reals[0].clone())))
            }
            (_, "complex", Some(reals)) => {
                Some(Polynomial::constant(Complex(reals[0].clone(), reals[1].clone())))
            }
            (.., Some(reals)) => step.apply(&reals, bits).ok().map(real),
            (Step::Negate, ..) => Some(operands.remove(0).negated()),
            (Step::Operator(Operator::Add), ..) => {
                Some(operands.remove(0).plus(operands.remove(0)))
            }
            (Step::Operator(Operator::Subtract), ..) => {
                Some(operands.remove(0).plus(operands.remove(0).negated()))
            }
            (Step::Operator(Operator::Multiply), ..) => self.product(&operands[0], &operands[1]),
            (Step::Operator(Operator::Divide), ..) => self.product(
                &operands[0],
                &Polynomial::constant(operands[1].as_constant()?.reciprocal()?),
            ),
            (Step::Operator(Operator::Power), ..) | (_, "pow", _) => {
                let exponent =
                    operands[1].as_real().filter(|exponent| exponent.floor() == *exponent)?;
                let count = Some(float(&exponent))
                    .filter(|count| (0.0..=MAX_DEGREE as f64).contains(count))?;
                (0..count as usize)
                    .try_fold(real(Real::ONE), |power, _| self.product(&power, &operands[0]))
            }
            (_, "conj", _) => operands[0].conjugate(),
            (_, "re", _) => Some(real(operands[0].as_constant()?.0)),
            (_, "im", _) => Some(real(operands[0].as_constant()?.1)),
            (_, "exp", _) => {
                let Complex(re, im) = operands[0].as_constant()?.rounded(bits);
                let of = |name, part: &Real| {
                    Step::Call(function::named(name)?).apply(std::slice::from_ref(part), bits).ok()
                };
                Some(Polynomial::constant(
                    Complex(of("cos", &im)?, of("sin", &im)?).scaled(&of("exp", &re)?),
                ))
            }
            (_, "if", _) => {
                Some(operands.swap_remove(if is_zero(&operands[0].as_real()?) { 2 } else { 1 }))
            }
            _ => None,
        }
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.products += a.0.len() * b.0.len();
        let mut product = Some(Polynomial::default()).filter(|_| self.products <= MOST_PRODUCTS)?;
        for ((left, first), (right, second)) in
            a.0.iter().flat_map(|term| b.0.iter().map(move |other| (term, other)))
        {
            let powers = Powers {
                z: left.z + right.z,
                conjugate: left.conjugate + right.conjugate,
                c: left.c + right.c,
            };
            let coefficient = first.times(second);
            if powers.z.max(powers.conjugate).max(powers.c) > MAX_DEGREE
                || coefficient.log_length().abs() > function::MAX_LOG2
            {
                return None;
            }
            product.add_term(powers, coefficient);
        }
        Some(product)
    }
}
