//! Arithmetic that takes real and complex values alike. Real operands give a real result.

use super::{Compiler, Value};
use crate::spec::program::{Binary, Id, Unary};

/// A written whole exponent up to this becomes multiplications.
const MOST_FACTORS: f64 = 1024.0;

impl Compiler<'_> {
    pub(super) fn number(&mut self, value: f64) -> Value {
        Value::Real(self.graph.literal(value))
    }

    pub(super) fn parts(&mut self, value: Value) -> [Id; 2] {
        match value {
            Value::Real(re) => [re, self.graph.literal(0.0)],
            Value::Complex(re, im) => [re, im],
        }
    }

    /// `op` on the real parts, and on the imaginary parts if there are any.
    pub(super) fn by_parts(
        &mut self,
        a: Value,
        b: Value,
        op: impl Fn(&mut Self, Id, Id) -> Id,
    ) -> Value {
        if let (Value::Real(a), Value::Real(b)) = (a, b) {
            return Value::Real(op(self, a, b));
        }
        let (a, b) = (self.parts(a), self.parts(b));
        Value::Complex(op(self, a[0], b[0]), op(self, a[1], b[1]))
    }

    pub(super) fn add(&mut self, a: Value, b: Value) -> Value {
        self.by_parts(a, b, |compiler, a, b| compiler.graph.add(a, b))
    }

    pub(super) fn subtract(&mut self, a: Value, b: Value) -> Value {
        self.by_parts(a, b, |compiler, a, b| compiler.graph.subtract(a, b))
    }

    pub(super) fn negate(&mut self, a: Value) -> Value {
        self.by_parts(a, a, |compiler, a, _| compiler.graph.negate(a))
    }

    pub(super) fn times(&mut self, a: Value, factor: f64) -> Value {
        self.by_parts(a, a, |compiler, a, _| compiler.graph.times(a, factor))
    }

    pub(super) fn times_i(&mut self, a: Value) -> Value {
        let [re, im] = self.parts(a);
        Value::Complex(self.graph.negate(im), re)
    }

    pub(super) fn multiply(&mut self, a: Value, b: Value) -> Value {
        if let (Value::Real(a), Value::Real(b)) = (a, b) {
            return Value::Real(self.graph.multiply(a, b));
        }
        let ([a, b], [c, d]) = (self.parts(a), self.parts(b));
        let [ac, bd, ad, bc] =
            [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| self.graph.multiply(x, y));
        Value::Complex(self.graph.subtract(ac, bd), self.graph.add(ad, bc))
    }

    pub(super) fn divide(&mut self, a: Value, b: Value) -> Value {
        let (dividend, divisor) = match b {
            Value::Real(divisor) => (a, divisor),
            Value::Complex(re, im) => {
                let conjugate = Value::Complex(re, self.graph.negate(im));
                (self.multiply(a, conjugate), self.graph.sum_of_squares(&[re, im]))
            }
        };
        self.by_parts(dividend, dividend, |compiler, part, _| compiler.graph.divide(part, divisor))
    }

    pub(super) fn power(&mut self, base: Value, exponent: Value) -> Value {
        let written = if let Value::Real(id) = exponent { self.graph.as_literal(id) } else { None };
        match (written, base, exponent) {
            (Some(whole), ..) if whole.fract() == 0.0 && whole.abs() <= MOST_FACTORS => {
                let (one, count) = (self.number(1.0), whole.abs() as u32);
                let power = (0..u32::BITS - count.leading_zeros()).rev().fold(one, |power, bit| {
                    let square = self.multiply(power, power);
                    if count >> bit & 1 == 1 { self.multiply(square, base) } else { square }
                });
                if whole < 0.0 { self.divide(one, power) } else { power }
            }
            (Some(0.5), ..) => self.sqrt(base),
            (_, Value::Real(base), Value::Real(exponent)) => {
                Value::Real(self.graph.binary(Binary::Power, base, exponent))
            }
            _ => {
                let [re, im] = self.parts(base);
                let logarithm = self.ln(Value::Complex(re, im));
                let product = self.multiply(logarithm, exponent);
                self.exp(product)
            }
        }
    }

    /// `id`, but large enough to divide by and to take the logarithm of.
    fn positive(&mut self, id: Id) -> Id {
        let least = self.graph.literal(1e-37);
        self.graph.binary(Binary::Max, id, least)
    }

    /// The principal root, by the formula that has no cancellation.
    pub(super) fn sqrt(&mut self, a: Value) -> Value {
        let (re, im) = match a {
            Value::Real(a) => return Value::Real(self.graph.unary(Unary::Sqrt, a)),
            Value::Complex(re, im) => (re, im),
        };
        let graph = &mut self.graph;
        let (zero, length, across) =
            (graph.literal(0.0), graph.length(&[re, im]), graph.unary(Unary::Abs, re));
        let sum = graph.add(length, across);
        let mean = graph.times(sum, 0.5);
        let larger = graph.unary(Unary::Sqrt, mean);
        let (divisor, half_im) = (self.positive(larger), self.graph.times(im, 0.5));
        let graph = &mut self.graph;
        let smaller = graph.divide(half_im, divisor);
        let [is_left, is_below] = [re, im].map(|part| graph.binary(Binary::Less, part, zero));
        let (reversed, left_re) = (graph.negate(larger), graph.unary(Unary::Abs, smaller));
        let left_im = graph.select(is_below, reversed, larger);
        Value::Complex(
            graph.select(is_left, left_re, larger),
            graph.select(is_left, left_im, smaller),
        )
    }

    pub(super) fn ln(&mut self, a: Value) -> Value {
        match a {
            Value::Real(a) => Value::Real(self.graph.unary(Unary::Ln, a)),
            Value::Complex(re, im) => {
                let norm = self.graph.sum_of_squares(&[re, im]);
                let norm = self.positive(norm);
                let twice = self.graph.unary(Unary::Ln, norm);
                Value::Complex(
                    self.graph.times(twice, 0.5),
                    self.graph.binary(Binary::Atan2, im, re),
                )
            }
        }
    }

    pub(super) fn exp(&mut self, a: Value) -> Value {
        match a {
            Value::Real(a) => Value::Real(self.graph.unary(Unary::Exp, a)),
            Value::Complex(re, im) => {
                let size = Value::Real(self.graph.unary(Unary::Exp, re));
                let turn = Value::Complex(
                    self.graph.unary(Unary::Cos, im),
                    self.graph.unary(Unary::Sin, im),
                );
                self.multiply(size, turn)
            }
        }
    }
}
