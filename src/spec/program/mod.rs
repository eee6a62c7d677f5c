//! The compiler of users' mathematics: from expressions to straight-line code over real numbers.
//!
//! ```text
//! expressions → graph → program → WGSL, or the host's interpreter
//! ```
//!
//! - `lower` gives each expression its type, and writes complex arithmetic in real operations.
//! - The `graph` holds each operation once, and works out at once whatever depends on no input. So a
//!   parameter's value ends up in a program's constants, and never in its code.
//! - `derivative` adds derivatives to the graph, by the chain rule.
//! - `polynomial` reads the same expressions in big numbers, for zooms that floats cannot follow.
//!
//! Code has no names, so nothing that a user wrote reaches a shader as text.

mod derivative;
mod graph;
pub(crate) mod interpreter;
mod lower;
pub(crate) mod polynomial;
mod wgsl;

use super::expr::Expr;
use super::params::Params;
pub(crate) use graph::{Graph, Id};
pub(crate) use lower::{Compiler, Value};

/// The most operations and constants in a program. WGSL allows a function 255 arguments.
const MAX_OPERATIONS: usize = 8000;
const MAX_CONSTANTS: usize = 240;

/// What the expressions of one formula or variation may name, besides their inputs. Each part
/// hides those above it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Scope {
    pub params: Params,
    /// Real numbers that are written in terms of `params`.
    pub constants: Vec<(String, Expr)>,
    /// Intermediate values. Each may use the inputs, and those before it.
    pub lets: Vec<(String, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negate,
    Abs,
    Floor,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// Of y and then x.
    Atan2,
    /// These give 1 or 0.
    Less,
    Equal,
}

/// An operation on the results of earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Input(usize),
    /// A number that no parameter changes, by its bits.
    Literal(u64),
    /// By its index among the constants.
    Constant(usize),
    /// Even from 0 to 1. The number tells the draws apart.
    Random(usize),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// The second if the first is not 0, and else the third.
    Select(Id, Id, Id),
}

/// Operations in the order in which they run, and those that give the results.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Code {
    ops: Vec<Op>,
    outputs: Vec<Id>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    pub code: Code,
    pub constants: Vec<f64>,
}

impl Op {
    fn operands(self) -> impl Iterator<Item = Id> {
        let all = match self {
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [a, b, c].map(Some),
            _ => [None; 3],
        };
        all.into_iter().flatten()
    }

    fn with_operands(self, new: impl Fn(Id) -> Id) -> Self {
        match self {
            Self::Unary(op, a) => Self::Unary(op, new(a)),
            Self::Binary(op, a, b) => Self::Binary(op, new(a), new(b)),
            Self::Select(a, b, c) => Self::Select(new(a), new(b), new(c)),
            leaf => leaf,
        }
    }

    /// Its time on the host, in additions.
    fn cost(self) -> u64 {
        match self {
            Self::Input(_) | Self::Literal(_) | Self::Constant(_) => 0,
            Self::Unary(Unary::Sqrt | Unary::Floor, _)
            | Self::Binary(Binary::Divide, ..)
            | Self::Random(_) => 5,
            Self::Unary(Unary::Negate | Unary::Abs, _) | Self::Select(..) => 1,
            Self::Unary(..) | Self::Binary(Binary::Power | Binary::Atan2, ..) => 40,
            Self::Binary(..) => 1,
        }
    }
}

impl Code {
    /// The time of one run on the host, in additions.
    pub fn host_cost(&self) -> u64 {
        self.ops.iter().map(|op| op.cost()).sum::<u64>().max(1)
    }

    /// The same on a device, in software nanoseconds.
    pub fn cost(&self) -> u64 {
        self.host_cost().div_ceil(16)
    }

    /// Whether it gives the same results at every run.
    pub fn is_constant(&self) -> bool {
        !self.ops.iter().any(|op| matches!(op, Op::Random(_) | Op::Input(_)))
    }

    pub fn is_random(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Random(_)))
    }
}
