//! Expressions in parsed form, so that they can be evaluated to any precision.

use std::ops::Range;

use dashu_int::IBig;

use super::function::{self, Function, Operator};
use super::params::Values;
use crate::error::{Error, Place, Result, unknown};
use crate::system::real::{Real, decimal, log2};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    /// Digits, and a power of ten.
    Number(IBig, isize),
    Name(String),
    Negate,
    Operator(Operator),
    Call(&'static Function),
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

    /// An error that points at the bytes `span` of the expression's text.
    pub fn error(&self, span: Range<usize>, message: impl std::fmt::Display) -> Error {
        match self.start {
            Some(start) => self.place.part(start + span.start..start + span.end).error(message),
            None => self.place.error(message),
        }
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
        let mut stack: Vec<Real> = Vec::new();
        for (step, span) in &self.steps {
            let mut take = |count: usize| stack.split_off(stack.len() - count);
            let value = match step {
                Step::Number(digits, exponent) => Ok(decimal(digits.clone(), *exponent, bits)),
                Step::Name(name) => {
                    let value = scope.get(name).or_else(|| function::constant(name, bits));
                    value.ok_or_else(|| {
                        unknown("parameter", name, scope.names().into_iter().chain(["pi"]))
                    })
                }
                Step::Negate => Ok(-take(1).remove(0)),
                Step::Operator(operator) => operator.apply(&take(2)).map_err(String::from),
                Step::Call(function) => {
                    (function.apply)(&take(function.arguments)).map_err(String::from)
                }
            };
            let value = value.map_err(|cause| self.error(span.clone(), cause))?;
            let magnitude = log2(&value);
            if magnitude.is_finite() && magnitude.abs() > function::MAX_LOG2 {
                return Err(self.error(span.clone(), function::OUT_OF_RANGE));
            }
            stack.push(value.with_precision(bits).value());
        }
        stack.pop().ok_or_else(|| self.place.error("the expression is empty"))
    }
}
