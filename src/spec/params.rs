//! Parameters, and the points that are written with them.

use std::collections::{HashMap, HashSet};

use super::expr::Expr;
use crate::error::Result;
use crate::system::real::{BASE_BITS, Point, Real, log2, real};

/// The largest magnitude of a coefficient or a coordinate. Its cube must stay within f64.
const MAX_MAGNITUDE: f64 = 1e100;

/// Named expressions, in an order in which each follows those that it uses.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Params(pub Vec<(String, Expr)>);

impl Params {
    /// Only those that `exprs` depend on, so that a change of any other leaves their owner equal.
    pub fn needed_by<'a>(&'a self, exprs: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut wanted: HashSet<&str> = exprs.into_iter().flat_map(Expr::names).collect();
        let mut kept = Vec::new();
        for param in self.0.iter().rev() {
            if wanted.contains(param.0.as_str()) {
                wanted.extend(param.1.names());
                kept.push(param.clone());
            }
        }
        kept.reverse();
        Self(kept)
    }

    /// Their values to `bits` binary digits, and to at least [`BASE_BITS`].
    pub fn values(&self, bits: usize) -> Result<Values> {
        let mut values = Values::empty(bits.max(BASE_BITS));
        for (name, expr) in &self.0 {
            let value = expr.evaluate(&values)?;
            values.by_name.insert(name.clone(), value);
        }
        Ok(values)
    }
}

/// The parameters at one precision.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub bits: usize,
    by_name: HashMap<String, Real>,
}

impl Values {
    pub fn empty(bits: usize) -> Self {
        Self { bits, by_name: HashMap::new() }
    }

    pub fn get(&self, name: &str) -> Option<Real> {
        self.by_name.get(name).cloned()
    }

    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.by_name.keys().map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    /// The value of a coefficient or a coordinate.
    pub fn bounded(&self, expr: &Expr) -> Result<Real> {
        let value = expr.evaluate(self)?;
        if log2(&value) > MAX_MAGNITUDE.log2() + 1e-9 {
            return Err(expr
                .place
                .error(format!("the value is past the limit of ±{MAX_MAGNITUDE:e}")));
        }
        Ok(value)
    }
}

/// A point in world coordinates that can be evaluated to any precision.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExactPoint {
    coordinates: Vec<Expr>,
    params: Params,
}

impl ExactPoint {
    pub fn new(coordinates: Vec<Expr>, params: &Params) -> Self {
        Self { params: params.needed_by(&coordinates), coordinates }
    }

    /// The point to at least `bits` binary digits.
    pub fn at(&self, bits: usize) -> Result<Point> {
        let values = self.params.values(bits)?;
        let mut point = [0.0; 3].map(|zero| real(zero, values.bits));
        for (slot, expr) in point.iter_mut().zip(&self.coordinates) {
            *slot = expr.evaluate(&values)?;
        }
        Ok(point)
    }

    /// The most decimal places of any number in it.
    pub fn places(&self) -> usize {
        self.coordinates.iter().map(Expr::places).max().unwrap_or(0)
    }
}
