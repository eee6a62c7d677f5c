//! The operators, functions and constants of expressions, each with its domain checked.

use crate::system::real::{Real, float, is_zero, log2, real};

/// The largest magnitude of any value, as a power of two: a little over 10^200000.
pub(crate) const MAX_LOG2: f64 = 670_000.0;
pub(crate) const OUT_OF_RANGE: &str = "the value is out of range; exponents go up to ±100000";
pub(crate) const BY_ZERO: &str = "division by zero";
pub(crate) const NOT_REAL: &str =
    "this must be a real number; only a formula or a variation has complex ones";
const ONLY_IN_FORMULAS: &str = "this function is only for a formula or a variation";

type Outcome = Result<Real, &'static str>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    pub fn apply(self, x: &[Real]) -> Outcome {
        match self {
            Self::Add => Ok(&x[0] + &x[1]),
            Self::Subtract => Ok(&x[0] - &x[1]),
            Self::Multiply => Ok(&x[0] * &x[1]),
            Self::Divide if is_zero(&x[1]) => Err(BY_ZERO),
            Self::Divide => Ok(&x[0] / &x[1]),
            Self::Power => power(&x[0], &x[1]),
            Self::Less => truth(x[0] < x[1]),
            Self::LessOrEqual => truth(x[0] <= x[1]),
            Self::Greater => truth(x[0] > x[1]),
            Self::GreaterOrEqual => truth(x[0] >= x[1]),
            Self::Equal => truth(x[0] == x[1]),
            Self::NotEqual => truth(x[0] != x[1]),
            Self::And => truth(!is_zero(&x[0]) && !is_zero(&x[1])),
            Self::Or => truth(!is_zero(&x[0]) || !is_zero(&x[1])),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: &'static str,
    pub arguments: usize,
    pub apply: fn(&[Real]) -> Outcome,
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

const fn function(name: &'static str, arguments: usize, apply: fn(&[Real]) -> Outcome) -> Function {
    Function { name, arguments, apply }
}

pub(crate) static ALL: &[Function] = &[
    function("sqrt", 1, |x| root(&x[0], 2)),
    function("cbrt", 1, |x| root(&x[0], 3)),
    function("root", 2, |x| {
        let degree =
            whole(&x[1], 1..=64).ok_or("a root's degree is a whole number from 1 to 64")?;
        root(&x[0], degree)
    }),
    function("sin", 1, |x| Ok(angle(&x[0])?.sin())),
    function("cos", 1, |x| Ok(angle(&x[0])?.cos())),
    function("tan", 1, |x| Ok(angle(&x[0])?.tan())),
    function("asin", 1, |x| Ok(sine(&x[0])?.asin())),
    function("acos", 1, |x| Ok(sine(&x[0])?.acos())),
    function("atan", 1, |x| Ok(settled(&x[0]).atan())),
    function("atan2", 2, |x| match is_zero(&x[0]) && is_zero(&x[1]) {
        true => Err("the point (0, 0) has no angle"),
        false => Ok(settled(&x[0]).atan2(&settled(&x[1]))),
    }),
    function("exp", 1, |x| exponential(&x[0])),
    function("ln", 1, |x| logarithm(&x[0])),
    function("log", 1, |x| logarithm(&x[0])),
    function("log2", 1, |x| Ok(logarithm(&x[0])? / like(2.0, &x[0]).ln())),
    function("log10", 1, |x| Ok(logarithm(&x[0])? / like(10.0, &x[0]).ln())),
    function("pow", 2, |x| power(&x[0], &x[1])),
    function("sinh", 1, |x| {
        Ok((exponential(&x[0])? - exponential(&-x[0].clone())?) / like(2.0, &x[0]))
    }),
    function("cosh", 1, |x| {
        Ok((exponential(&x[0])? + exponential(&-x[0].clone())?) / like(2.0, &x[0]))
    }),
    function("tanh", 1, |x| {
        let bound = like(x[0].precision() as f64, &x[0]);
        let grown = exponential(&(x[0].clone().clamp(-bound.clone(), bound) * like(2.0, &x[0])))?;
        Ok((&grown - Real::ONE) / (grown + Real::ONE))
    }),
    function("abs", 1, |x| Ok(if x[0] < Real::ZERO { -x[0].clone() } else { x[0].clone() })),
    function("hypot", 2, |x| root(&(&x[0] * &x[0] + &x[1] * &x[1]), 2)),
    function("sign", 1, |x| Ok(truth(x[0] > Real::ZERO)? - truth(x[0] < Real::ZERO)?)),
    function("floor", 1, |x| Ok(x[0].floor())),
    function("ceil", 1, |x| Ok(x[0].ceil())),
    function("round", 1, |x| Ok((&x[0] + like(0.5, &x[0])).floor())),
    function("fract", 1, |x| Ok(&x[0] - x[0].floor())),
    function("mod", 2, |x| Ok(&x[0] - &x[1] * Operator::Divide.apply(x)?.floor())),
    function("min", 2, |x| Ok((&x[0]).min(&x[1]).clone())),
    function("max", 2, |x| Ok((&x[0]).max(&x[1]).clone())),
    function("clamp", 3, |x| Ok((&x[0]).max(&x[1]).min(&x[2]).clone())),
    function("mix", 3, |x| Ok(&x[0] + (&x[1] - &x[0]) * &x[2])),
    function("bernstein", 3, bernstein),
    function("if", 3, |x| Ok(x[if is_zero(&x[0]) { 2 } else { 1 }].clone())),
    function("not", 1, |x| truth(is_zero(&x[0]))),
    function("complex", 2, |_| Err(NOT_REAL)),
    function("re", 1, |x| Ok(x[0].clone())),
    function("im", 1, |_| Ok(Real::ZERO)),
    function("conj", 1, |x| Ok(x[0].clone())),
    function("arg", 1, |x| {
        Ok(if x[0] < Real::ZERO { Real::pi(x[0].precision()) } else { Real::ZERO })
    }),
    function("random", 0, |_| Err(ONLY_IN_FORMULAS)),
    function("gaussian", 0, |_| Err(ONLY_IN_FORMULAS)),
    function("diff", 2, |_| Err(ONLY_IN_FORMULAS)),
];

pub(crate) fn named(name: &str) -> Option<&'static Function> {
    ALL.iter().find(|function| function.name == name)
}

/// The real constants. A parameter of the same name hides any but `pi`.
pub(crate) const CONSTANTS: [&str; 3] = ["pi", "tau", "e"];

pub(crate) fn constant(name: &str, bits: usize) -> Option<Real> {
    match name {
        "pi" | "π" => Some(Real::pi(bits)),
        "tau" => Some(Real::pi(bits) << 1),
        "e" => Some(real(1.0, bits).exp()),
        _ => None,
    }
}

/// `number` with the precision of `other`.
fn like(number: f64, other: &Real) -> Real {
    real(number, other.precision())
}

fn truth(holds: bool) -> Outcome {
    Ok(if holds { Real::ONE } else { Real::ZERO })
}

fn logarithm(x: &Real) -> Outcome {
    (*x > Real::ZERO).then(|| x.ln()).ok_or("only a positive number has a logarithm")
}

fn whole(x: &Real, range: std::ops::RangeInclusive<usize>) -> Option<usize> {
    let number = float(x) as usize;
    (range.contains(&number) && real(number as f64, 64) == *x).then_some(number)
}

/// `x` kept within twice its precision of 1. Correct rounding of a function at 1e-99999 would
/// take minutes, for digits that no sum could keep.
fn settled(x: &Real) -> Real {
    let (magnitude, reach) = (log2(x), 2.0 * x.precision() as f64);
    match magnitude {
        _ if magnitude < -reach => real(0.0, x.precision()),
        _ if magnitude > reach => x.clone() >> (magnitude - reach) as isize,
        _ => x.clone(),
    }
}

fn angle(x: &Real) -> Result<Real, &'static str> {
    (log2(x) < 64.0).then(|| settled(x)).ok_or("the angle is too large")
}

fn sine(x: &Real) -> Result<Real, &'static str> {
    let inside = Real::NEG_ONE <= *x && *x <= Real::ONE;
    inside.then(|| settled(x)).ok_or("a sine or cosine lies between -1 and 1")
}

fn exponential(x: &Real) -> Outcome {
    (float(x).abs() < MAX_LOG2).then(|| settled(x).exp()).ok_or(OUT_OF_RANGE)
}

fn root(x: &Real, degree: usize) -> Outcome {
    match (*x < Real::ZERO, degree) {
        _ if is_zero(x) => Ok(x.clone()),
        (true, _) if degree.is_multiple_of(2) => Err("a negative number has no even root"),
        (true, _) => Ok(-(-x.clone()).nth_root(degree)),
        (false, 2) => Ok(x.sqrt()),
        (false, _) => Ok(x.nth_root(degree)),
    }
}

fn power(base: &Real, exponent: &Real) -> Outcome {
    if is_zero(exponent) {
        Ok(Real::ONE)
    } else if is_zero(base) {
        if *exponent < Real::ZERO { Err(BY_ZERO) } else { Ok(base.clone()) }
    } else if log2(exponent) > 40.0 || (log2(base) * float(exponent)).abs() > MAX_LOG2 {
        Err(OUT_OF_RANGE)
    } else if exponent.floor() == *exponent {
        Ok(base.powi(exponent.to_int().value()))
    } else if *base < Real::ZERO {
        Err("a negative number has no fractional power")
    } else {
        exponential(&(base.ln() * exponent))
    }
}

/// `bernstein(i, n, t)` = C(n, i) tⁱ (1 − t)ⁿ⁻ⁱ (Kocić, equation 4).
fn bernstein(x: &[Real]) -> Outcome {
    const WRONG: &str = "bernstein(i, n, t) takes whole numbers with 0 ≤ i ≤ n ≤ 64";
    let degree = whole(&x[1], 0..=64).ok_or(WRONG)?;
    let index = whole(&x[0], 0..=degree).ok_or(WRONG)?;
    let number = |n: usize| real(n as f64, x[2].precision());
    let rest = number(1) - &x[2];
    let rising =
        (0..index).fold(number(1), |all, k| all * &x[2] * number(degree - k) / number(k + 1));
    Ok((index..degree).fold(rising, |all, _| all * &rest))
}
