//! The functions of [`function::ALL`](crate::spec::function::ALL), for values that vary.

use std::f64::consts::{FRAC_PI_2, LOG2_E, LOG10_E, TAU};

use super::{Compiler, NEEDS_REAL, Outcome, Value, real};
use crate::spec::program::{Binary, Id, Op, Unary};

impl Compiler<'_> {
    pub(super) fn call(&mut self, name: &str, arguments: &[Value]) -> Outcome {
        if let ("re" | "im" | "conj" | "abs" | "arg", &[Value::Complex(re, im)]) = (name, arguments)
        {
            self.is_holomorphic &= !self.graph.varies(re) && !self.graph.varies(im);
        }
        Ok(match (name, arguments) {
            ("sqrt", &[a]) => self.sqrt(a),
            ("exp", &[a]) => self.exp(a),
            ("ln" | "log", &[a]) => self.ln(a),
            ("log2" | "log10", &[a]) => {
                let natural = self.ln(a);
                self.times(natural, if name == "log2" { LOG2_E } else { LOG10_E })
            }
            ("pow", &[base, exponent]) => self.power(base, exponent),
            ("cbrt", &[a]) => {
                let three = self.number(3.0);
                self.root(a, three)?
            }
            ("root", &[a, degree]) => self.root(a, degree)?,
            ("sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh", &[a]) => self.trigonometric(name, a),
            ("asin" | "acos" | "atan", &[a]) => self.inverse_trigonometric(name, a),
            ("complex", &[re, im]) => Value::Complex(real(re)?, real(im)?),
            ("re", &[a]) => Value::Real(self.parts(a)[0]),
            ("im", &[a]) => Value::Real(self.parts(a)[1]),
            ("conj", &[Value::Complex(re, im)]) => Value::Complex(re, self.graph.negate(im)),
            ("conj", &[a]) => a,
            ("abs", &[Value::Complex(re, im)]) => Value::Real(self.graph.length(&[re, im])),
            ("arg", &[a]) => {
                let [re, im] = self.parts(a);
                Value::Real(self.graph.binary(Binary::Atan2, im, re))
            }
            ("mix", &[from, to, share]) => {
                let way = self.subtract(to, from);
                let gone = self.multiply(way, share);
                self.add(from, gone)
            }
            ("if", &[condition, then, otherwise]) => {
                let condition = real(condition)?;
                self.by_parts(then, otherwise, |compiler, a, b| {
                    compiler.graph.select(condition, a, b)
                })
            }
            ("not", &[a]) => self.not(a)?,
            ("diff", &[value, variable]) => self.derivative(value, variable)?,
            ("bernstein", &[index, degree, t]) => self.bernstein(real(index)?, real(degree)?, t)?,
            _ => {
                let arguments: Vec<Id> =
                    arguments.iter().map(|&argument| real(argument)).collect::<Result<_, _>>()?;
                Value::Real(self.real_call(name, &arguments).ok_or(NEEDS_REAL)?)
            }
        })
    }

    fn real_call(&mut self, name: &str, arguments: &[Id]) -> Option<Id> {
        let graph = &mut self.graph;
        Some(match (name, arguments) {
            ("abs", &[a]) => graph.unary(Unary::Abs, a),
            ("floor", &[a]) => graph.unary(Unary::Floor, a),
            ("atan2", &[y, x]) => graph.binary(Binary::Atan2, y, x),
            ("min", &[a, b]) => graph.binary(Binary::Min, a, b),
            ("max", &[a, b]) => graph.binary(Binary::Max, a, b),
            ("hypot", _) => graph.length(arguments),
            ("clamp", &[a, low, high]) => {
                let raised = graph.binary(Binary::Max, a, low);
                graph.binary(Binary::Min, raised, high)
            }
            ("sign", &[a]) => {
                let zero = graph.literal(0.0);
                let [above, below] =
                    [(zero, a), (a, zero)].map(|(a, b)| graph.binary(Binary::Less, a, b));
                graph.subtract(above, below)
            }
            ("ceil", &[a]) => {
                let reversed = graph.negate(a);
                let floor = graph.unary(Unary::Floor, reversed);
                graph.negate(floor)
            }
            ("round", &[a]) => {
                let half = graph.literal(0.5);
                let raised = graph.add(a, half);
                graph.unary(Unary::Floor, raised)
            }
            ("fract", &[a]) => {
                let floor = graph.unary(Unary::Floor, a);
                graph.subtract(a, floor)
            }
            ("mod", &[a, step]) => {
                let steps = graph.divide(a, step);
                let whole = graph.unary(Unary::Floor, steps);
                let taken = graph.multiply(whole, step);
                graph.subtract(a, taken)
            }
            ("random", _) => graph.random(),
            // The Box-Muller transform.
            ("gaussian", _) => {
                let (one, first, second) = (graph.literal(1.0), graph.random(), graph.random());
                let (above_zero, angle) = (graph.subtract(one, first), graph.times(second, TAU));
                let logarithm = graph.unary(Unary::Ln, above_zero);
                let square = graph.times(logarithm, 2.0);
                let square = graph.unary(Unary::Abs, square);
                let (radius, cosine) =
                    (graph.unary(Unary::Sqrt, square), graph.unary(Unary::Cos, angle));
                graph.multiply(radius, cosine)
            }
            _ => return None,
        })
    }

    /// A negative real number has its real root of an odd degree.
    fn root(&mut self, a: Value, degree: Value) -> Outcome {
        let one = self.number(1.0);
        let exponent = self.divide(one, degree);
        let is_odd = self.graph.as_literal(real(degree)?).is_some_and(|degree| degree % 2.0 == 1.0);
        if !is_odd || matches!(a, Value::Complex(..)) {
            return Ok(self.power(a, exponent));
        }
        let (sign, size) = (self.call("sign", &[a])?, self.call("abs", &[a])?);
        let root = self.power(size, exponent);
        Ok(self.multiply(sign, root))
    }

    /// The hyperbolic sine and cosine.
    fn sinh_cosh(&mut self, a: Id) -> [Id; 2] {
        let graph = &mut self.graph;
        let (half, grown) = (graph.literal(0.5), graph.unary(Unary::Exp, a));
        let (rising, falling) = (graph.multiply(half, grown), graph.divide(half, grown));
        [graph.subtract(rising, falling), graph.add(rising, falling)]
    }

    fn trigonometric(&mut self, name: &str, a: Value) -> Value {
        match (name, a) {
            ("sin", Value::Real(a)) => Value::Real(self.graph.unary(Unary::Sin, a)),
            ("cos", Value::Real(a)) => Value::Real(self.graph.unary(Unary::Cos, a)),
            ("tanh", Value::Real(a)) => Value::Real(self.graph.unary(Unary::Tanh, a)),
            ("sinh", Value::Real(a)) => Value::Real(self.sinh_cosh(a)[0]),
            ("cosh", Value::Real(a)) => Value::Real(self.sinh_cosh(a)[1]),
            ("sin" | "cos", Value::Complex(re, im)) => {
                let ([sinh, cosh], graph) = (self.sinh_cosh(im), &mut self.graph);
                let (sin, cos) = (graph.unary(Unary::Sin, re), graph.unary(Unary::Cos, re));
                let [even, odd] = if name == "sin" { [sin, cos] } else { [cos, graph.negate(sin)] };
                Value::Complex(graph.multiply(even, cosh), graph.multiply(odd, sinh))
            }
            ("tan", _) => {
                // The quotient has settled at ±i long before its parts overflow.
                let a = match a {
                    Value::Complex(re, im) => {
                        let limits = [im, self.graph.literal(-20.0), self.graph.literal(20.0)];
                        Value::Complex(re, self.real_call("clamp", &limits).unwrap_or(im))
                    }
                    Value::Real(_) => a,
                };
                let [sin, cos] = ["sin", "cos"].map(|name| self.trigonometric(name, a));
                self.divide(sin, cos)
            }
            // cosh z = cos iz, sinh z = −i sin iz, and tanh z = −i tan iz.
            _ => {
                let turned = self.times_i(a);
                let circular = self.trigonometric(name.trim_end_matches('h'), turned);
                if name == "cosh" { circular } else { self.times_minus_i(circular) }
            }
        }
    }

    fn times_minus_i(&mut self, a: Value) -> Value {
        let turned = self.times_i(a);
        self.negate(turned)
    }

    fn inverse_trigonometric(&mut self, name: &str, a: Value) -> Value {
        let (one, turned) = (self.number(1.0), self.times_i(a));
        if name == "atan" {
            if let (Value::Real(a), Value::Real(one)) = (a, one) {
                return Value::Real(self.graph.binary(Binary::Atan2, a, one));
            }
            let (above, below) = (self.add(one, turned), self.subtract(one, turned));
            let (above, below) = (self.ln(above), self.ln(below));
            let difference = self.subtract(above, below);
            let twice = self.times_minus_i(difference);
            return self.times(twice, 0.5);
        }
        let square = self.multiply(a, a);
        let rest = self.subtract(one, square);
        let sine = match (a, self.sqrt(rest)) {
            (Value::Real(sine), Value::Real(cosine)) => {
                Value::Real(self.graph.binary(Binary::Atan2, sine, cosine))
            }
            (_, cosine) => {
                let unit = self.add(cosine, turned);
                let logarithm = self.ln(unit);
                self.times_minus_i(logarithm)
            }
        };
        let right_angle = self.number(FRAC_PI_2);
        if name == "asin" { sine } else { self.subtract(right_angle, sine) }
    }

    /// By a complex variable it is the derivative along the real axis.
    fn derivative(&mut self, value: Value, variable: Value) -> Outcome {
        let [variable, _] = self.parts(variable);
        if !self.graph.varies(variable) || matches!(self.graph.op(variable), Op::Random(_)) {
            return Err("the second argument of `diff` is a variable, such as `x` or `z`");
        }
        let (parts, one) = (self.parts(value), self.graph.literal(1.0));
        let [re, im] = self.graph.derivatives(parts, &[(variable, one)]);
        Ok(if matches!(value, Value::Real(_)) { Value::Real(re) } else { Value::Complex(re, im) })
    }

    fn bernstein(&mut self, index: Id, degree: Id, t: Value) -> Outcome {
        let whole = |id| {
            self.graph
                .as_literal(id)
                .filter(|number| number.fract() == 0.0 && (0.0..=64.0).contains(number))
        };
        let both = whole(index).zip(whole(degree)).filter(|(index, degree)| index <= degree);
        let (index, degree) = both.ok_or(
            "here bernstein(i, n, t) takes whole numbers, written out, with 0 ≤ i ≤ n ≤ 64",
        )?;
        let binomial =
            (0..index as u32).map(f64::from).fold(1.0, |all, k| all * (degree - k) / (k + 1.0));
        let [one, rises, falls] = [1.0, index, degree - index].map(|number| self.number(number));
        let rest = self.subtract(one, t);
        let (rising, falling) = (self.power(t, rises), self.power(rest, falls));
        let product = self.multiply(rising, falling);
        Ok(self.times(product, binomial))
    }
}
