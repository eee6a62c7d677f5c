//! Expressions in parsed form, so that they can be evaluated to any precision.

use std::ops::Range;

use dashu_int::IBig;

use super::function::{self, Function, Operator};
use super::params::Values;
use crate::error::{Error, Place, Result, unknown};
use crate::system::real::{Real, decimal, is_zero, log2};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// Digits, and a power of ten.
    Number(IBig, isize),
    /// Multiplies the number before it by i.
    Imaginary,
    Name(String),
    Negate,
    Operator(Operator),
    Call(&'static Function),
}

impl Step {
    /// How many values it takes from the stack.
    pub fn operands(&self) -> usize {
        match self {
            Self::Number(..) | Self::Name(_) => 0,
            Self::Imaginary | Self::Negate => 1,
            Self::Operator(_) => 2,
            Self::Call(function) => function.arguments,
        }
    }
}

/// An expression in postfix order, so that neither evaluating nor dropping it recurses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expr {
    /// Each with the bytes of the expression's text that it came from.
    pub steps: Vec<(Step, Range<usize>)>,
    pub place: Place,
    /// Where the text starts within `place`, if it stands there letter for letter.
    pub start: Option<usize>,
}

impl Expr {
    pub fn one(place: &Place) -> Self {
        Self { steps: vec![(Step::Number(IBig::ONE, 0), 0..0)], place: place.clone(), start: None }
    }

    /// The place of the bytes `span` of the expression's text.
    pub fn place_of(&self, span: &Range<usize>) -> Place {
        match self.start {
            Some(start) => self.place.part(start + span.start..start + span.end),
            None => self.place.clone(),
        }
    }

    pub fn error(&self, span: Range<usize>, message: impl std::fmt::Display) -> Error {
        self.place_of(&span).error(message)
    }

    /// Takes the steps in turn. `apply` gives the result of one from its operands.
    pub fn fold<T, E>(
        &self,
        mut apply: impl FnMut(&Step, Vec<T>, &Range<usize>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut stack = Vec::new();
        for (step, span) in &self.steps {
            let operands = stack.split_off(stack.len() - step.operands());
            stack.push(apply(step, operands, span)?);
        }
        Ok(stack.pop().expect("the parser makes no empty expression"))
    }

    /// The most decimal places of any number in it.
    pub fn places(&self) -> usize {
        let places =
            |(step, _): &(Step, _)| if let Step::Number(_, power) = step { -power } else { 0 };
        self.steps.iter().map(places).fold(0, isize::max) as usize
    }

    /// The names that it uses.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|(step, _)| match step {
            Step::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// The value, to the precision of the parameters in `scope`.
    pub fn evaluate(&self, scope: &Values) -> Result<Real> {
        let bits = scope.bits;
        // A fault travels as a value, so that it counts only if `if` takes its branch.
        self.fold(|step, mut operands: Vec<Result<Real>>, span| {
            if let (Step::Call(function), [Ok(condition), ..]) = (step, &operands[..])
                && function.name == "if"
            {
                return Ok(operands.swap_remove(if is_zero(condition) { 2 } else { 1 }));
            }
            let operands = match operands.into_iter().collect::<Result<Vec<_>>>() {
                Ok(operands) => operands,
                Err(fault) => return Ok(Err(fault)),
            };
            let value = match step {
                Step::Name(name) => {
                    match scope.get(name).or_else(|| function::constant(name, bits)) {
                        Some(value) => Ok(value),
                        None => {
                            let known = scope.names().into_iter().chain(["pi"]);
                            return Err(self.error(span.clone(), unknown("parameter", name, known)));
                        }
                    }
                }
                _ => step.apply(&operands, bits),
            };
            Ok(value.map_err(|cause| self.error(span.clone(), cause)))
        })?
    }
}

impl Step {
    /// The result of any step but a name, for real `operands`.
    pub fn apply(&self, operands: &[Real], bits: usize) -> Result<Real, &'static str> {
        let value = match self {
            Self::Number(digits, exponent) => decimal(digits.clone(), *exponent, bits),
            Self::Imaginary | Self::Name(_) => return Err(function::NOT_REAL),
            Self::Negate => -operands[0].clone(),
            Self::Operator(operator) => operator.apply(operands)?,
            Self::Call(function) => (function.apply)(operands)?,
        };
        let magnitude = log2(&value);
        if magnitude.is_finite() && magnitude.abs() > function::MAX_LOG2 {
            return Err(function::OUT_OF_RANGE);
        }
        Ok(value.with_precision(bits).value())
    }
}
