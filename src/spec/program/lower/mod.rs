//! From expressions to operations on real numbers.

mod arithmetic;
mod functions;

use std::collections::HashMap;

use super::{Binary, Graph, Id, Scope};
use crate::error::{Place, Result, unknown};
use crate::spec::expr::{Expr, Step};
use crate::spec::function::{self, Operator};
use crate::spec::params::Values;
use crate::system::real::{decimal, float};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Real(Id),
    Complex(Id, Id),
}

/// Why an operation does not apply to its operands.
type Outcome = std::result::Result<Value, &'static str>;

const NEEDS_REAL: &str = "this needs a real number; take `re`, `im` or `abs` of the complex one";

pub(crate) struct Compiler<'a> {
    pub graph: Graph,
    /// Whether nothing so far has taken a complex input apart, as `conj` and `abs` do. One
    /// derivative then gives those in all directions.
    pub is_holomorphic: bool,
    scope: &'a Scope,
    values: &'a Values,
    /// The constants that have been used, and the inputs and intermediate values that hide them.
    constants: HashMap<String, Value>,
    variables: Vec<(String, Value)>,
}

impl<'a> Compiler<'a> {
    /// `values` are those of the scope's parameters. `place` is blamed for what has no place of its own.
    pub fn new(scope: &'a Scope, values: &'a Values, place: &Place) -> Result<Self> {
        let (mut graph, mut constants) = (Graph::new(place), HashMap::new());
        for (name, expr) in &scope.constants {
            graph.place = expr.place.clone();
            constants
                .insert(name.clone(), Value::Real(graph.constant(float(&expr.evaluate(values)?))));
        }
        Ok(Self { graph, is_holomorphic: true, scope, values, constants, variables: Vec::new() })
    }

    /// Gives `inputs` their names, in place of any before, and works out the intermediate values from them.
    pub fn bind(&mut self, inputs: &[(&str, Value)]) -> Result<()> {
        self.variables = inputs.iter().map(|&(name, value)| (name.into(), value)).collect();
        for (name, expr) in &self.scope.lets {
            let value = self.value(expr)?;
            self.define(name, value);
        }
        Ok(())
    }

    pub fn define(&mut self, name: &str, value: Value) {
        self.variables.push((name.into(), value));
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        let value = expr.fold(|step, operands: Vec<Value>, span| {
            self.graph.place = expr.place_of(span);
            self.graph.check_size()?;
            let outcome = match step {
                Step::Name(name) => return self.named(name),
                Step::Number(digits, power) => {
                    Ok(self.number(float(&decimal(digits.clone(), *power, 128))))
                }
                Step::Imaginary => Ok(self.times_i(operands[0])),
                Step::Negate => Ok(self.negate(operands[0])),
                Step::Operator(operator) => self.operate(*operator, operands[0], operands[1]),
                Step::Call(function) => self.call(function.name, &operands),
            };
            outcome.map_err(|cause| self.graph.place.error(cause))
        });
        self.graph.place = expr.place.clone();
        value
    }

    pub fn real(&mut self, expr: &Expr) -> Result<Id> {
        real(self.value(expr)?).map_err(|cause| expr.place.error(cause))
    }

    pub fn complex(&mut self, expr: &Expr) -> Result<[Id; 2]> {
        let value = self.value(expr)?;
        Ok(self.parts(value))
    }

    fn named(&mut self, name: &str) -> Result<Value> {
        let variable =
            self.variables.iter().rfind(|(known, _)| known == name).map(|(_, value)| value);
        if let Some(&value) = variable.or(self.constants.get(name)) {
            return Ok(value);
        }
        let value = match (self.values.get(name), function::constant(name, 64)) {
            (Some(parameter), _) => Value::Real(self.graph.constant(float(&parameter))),
            (None, Some(constant)) => self.number(float(&constant)),
            _ if name == "i" => Value::Complex(self.graph.literal(0.0), self.graph.literal(1.0)),
            _ if self.scope.lets.iter().any(|(later, _)| later == name) => {
                return Err(self
                    .graph
                    .place
                    .error(format!("`{name}` is used before it is defined")));
            }
            _ => {
                let own = self
                    .variables
                    .iter()
                    .map(|(name, _)| name)
                    .chain(self.scope.constants.iter().map(|(name, _)| name));
                let known = own
                    .map(String::as_str)
                    .chain(self.values.names())
                    .chain(function::CONSTANTS)
                    .chain(["i"]);
                return Err(self.graph.place.error(unknown("name", name, known)));
            }
        };
        self.constants.insert(name.into(), value);
        Ok(value)
    }

    fn operate(&mut self, operator: Operator, a: Value, b: Value) -> Outcome {
        let less = |compiler: &mut Self, a, b| {
            Ok(Value::Real(compiler.graph.binary(Binary::Less, real(a)?, real(b)?)))
        };
        let opposite = |compiler: &mut Self, operator| {
            let holds = compiler.operate(operator, a, b)?;
            compiler.not(holds)
        };
        match operator {
            Operator::Add => Ok(self.add(a, b)),
            Operator::Subtract => Ok(self.subtract(a, b)),
            Operator::Multiply => Ok(self.multiply(a, b)),
            Operator::Divide => Ok(self.divide(a, b)),
            Operator::Power => Ok(self.power(a, b)),
            Operator::Less => less(self, a, b),
            Operator::Greater => less(self, b, a),
            Operator::LessOrEqual => opposite(self, Operator::Greater),
            Operator::GreaterOrEqual => opposite(self, Operator::Less),
            Operator::NotEqual => opposite(self, Operator::Equal),
            Operator::Equal => {
                let (a, b) = (self.parts(a), self.parts(b));
                let [re, im] =
                    [0, 1].map(|part| self.graph.binary(Binary::Equal, a[part], b[part]));
                Ok(Value::Real(self.graph.multiply(re, im)))
            }
            Operator::And | Operator::Or => {
                let [a, b] = [self.not(a)?, self.not(b)?];
                let fails =
                    if operator == Operator::And { self.add(a, b) } else { self.multiply(a, b) };
                self.not(fails)
            }
        }
    }

    fn not(&mut self, a: Value) -> Outcome {
        let zero = self.graph.literal(0.0);
        Ok(Value::Real(self.graph.binary(Binary::Equal, real(a)?, zero)))
    }
}

fn real(value: Value) -> std::result::Result<Id, &'static str> {
    match value {
        Value::Real(id) => Ok(id),
        Value::Complex(..) => Err(NEEDS_REAL),
    }
}
