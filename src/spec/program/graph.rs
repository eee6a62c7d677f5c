//! The operations of a program while it is built.

use std::collections::HashMap;

use super::{Binary, Code, MAX_CONSTANTS, MAX_OPERATIONS, Op, Program, Unary};
use crate::error::{Place, Result};
use crate::spec::function::BY_ZERO;

/// The index of an operation.
pub(crate) type Id = usize;

struct Node {
    op: Op,
    /// Its result, if that depends on no input.
    value: Option<f64>,
    /// Where it was first asked for.
    place: Place,
}

pub(crate) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Op, Id>,
    /// The place of the operations that are added next.
    pub place: Place,
}

impl Graph {
    pub fn new(place: &Place) -> Self {
        Self { nodes: Vec::new(), known: HashMap::new(), place: place.clone() }
    }

    fn push(&mut self, op: Op, value: Option<f64>) -> Id {
        *self.known.entry(op).or_insert_with(|| {
            self.nodes.push(Node { op, value, place: self.place.clone() });
            self.nodes.len() - 1
        })
    }

    pub(super) fn op(&self, id: Id) -> Op {
        self.nodes[id].op
    }

    /// Its result, if that depends on no input.
    pub fn value(&self, id: Id) -> Option<f64> {
        self.nodes[id].value
    }

    pub(super) fn varies(&self, id: Id) -> bool {
        self.nodes[id].value.is_none()
    }

    pub(super) fn as_literal(&self, id: Id) -> Option<f64> {
        self.nodes[id].value.filter(|_| matches!(self.op(id), Op::Literal(_)))
    }

    pub fn input(&mut self, index: usize) -> Id {
        self.push(Op::Input(index), None)
    }

    pub fn literal(&mut self, value: f64) -> Id {
        self.push(Op::Literal((value + 0.0).to_bits()), Some(value + 0.0))
    }

    /// A number that may change while the code stays the same.
    pub fn constant(&mut self, value: f64) -> Id {
        self.push(Op::Constant(self.nodes.len()), Some(value))
    }

    pub(super) fn random(&mut self) -> Id {
        self.push(Op::Random(self.nodes.len()), None)
    }

    /// Adds `op`, whose result is `value` if its operands are known.
    fn computed(&mut self, op: Op, value: Option<f64>) -> Id {
        match value {
            Some(value)
                if op.operands().all(|id| self.as_literal(id).is_some()) && value.is_finite() =>
            {
                self.literal(value)
            }
            _ => self.push(op, value),
        }
    }

    pub(super) fn unary(&mut self, op: Unary, a: Id) -> Id {
        match (op, self.op(a)) {
            (Unary::Negate, Op::Unary(Unary::Negate, inner)) => inner,
            _ => self.computed(Op::Unary(op, a), self.nodes[a].value.map(|a| op.apply(a))),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Divide, Multiply, Subtract};
        let (a, b) = if matches!(op, Add | Multiply) { (a.min(b), a.max(b)) } else { (a, b) };
        match (op, self.as_literal(a), self.as_literal(b)) {
            (Add | Subtract, _, Some(0.0))
            | (Multiply | Divide, _, Some(1.0))
            | (Multiply, Some(0.0), _) => a,
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) | (Multiply, _, Some(0.0)) => b,
            (Divide, Some(0.0), None) => a,
            (Subtract, Some(0.0), _) => self.negate(b),
            _ => {
                let value =
                    self.nodes[a].value.zip(self.nodes[b].value).map(|(a, b)| op.apply(a, b));
                self.computed(Op::Binary(op, a, b), value)
            }
        }
    }

    pub(super) fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let chosen = |condition: f64| if condition != 0.0 { then } else { otherwise };
        match self.as_literal(condition) {
            Some(condition) => chosen(condition),
            None if then == otherwise => then,
            None => {
                let condition_value = self.nodes[condition]
                    .value
                    .filter(|_| !self.varies(then) && !self.varies(otherwise));
                let value =
                    condition_value.and_then(|condition| self.nodes[chosen(condition)].value);
                self.push(Op::Select(condition, then, otherwise), value)
            }
        }
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Add, a, b)
    }

    pub fn subtract(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Subtract, a, b)
    }

    pub fn multiply(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Multiply, a, b)
    }

    pub fn divide(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Divide, a, b)
    }

    pub(super) fn negate(&mut self, a: Id) -> Id {
        self.unary(Unary::Negate, a)
    }

    pub fn times(&mut self, a: Id, factor: f64) -> Id {
        let factor = self.literal(factor);
        self.multiply(a, factor)
    }

    pub fn sum_of_squares(&mut self, parts: &[Id]) -> Id {
        let zero = self.literal(0.0);
        parts.iter().fold(zero, |sum, &part| {
            let square = self.multiply(part, part);
            self.add(sum, square)
        })
    }

    pub fn length(&mut self, parts: &[Id]) -> Id {
        let square = self.sum_of_squares(parts);
        self.unary(Unary::Sqrt, square)
    }

    /// Marks `outputs` and all that they need, by the operands that `follow` gives of each operation.
    fn reached<I: Iterator<Item = Id>>(
        &self,
        outputs: &[Id],
        follow: impl Fn(&Node) -> I,
    ) -> Vec<bool> {
        let mut marks = vec![false; self.nodes.len()];
        outputs.iter().for_each(|&id| marks[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if marks[id] {
                follow(node).for_each(|operand| marks[operand] = true);
            }
        }
        marks
    }

    /// The operations that run for `outputs`, with the constants that they take, in order.
    pub(super) fn needed_by(&self, outputs: &[Id]) -> Vec<Id> {
        let marks = self.reached(outputs, |node| {
            node.op.operands().take(if node.value.is_none() { 3 } else { 0 })
        });
        (0..marks.len()).filter(|&id| marks[id]).collect()
    }

    /// Whether any of `outputs` depends on `input`.
    pub fn depends_on(&self, outputs: &[Id], input: Id) -> bool {
        self.needed_by(outputs).contains(&input)
    }

    /// Derivatives can multiply a graph's size, so this is asked as it grows.
    pub(super) fn check_size(&self) -> Result<()> {
        if self.nodes.len() > 8 * MAX_OPERATIONS { Err(self.too_long()) } else { Ok(()) }
    }

    fn too_long(&self) -> crate::error::Error {
        self.place.error(format!("a formula or a variation has at most {MAX_OPERATIONS} operations on real numbers, with its derivatives"))
    }

    /// Fails for a constant that no float holds, unless a condition guards it.
    fn check_constants(&self, outputs: &[Id]) -> Result<()> {
        let unguarded = self.reached(outputs, |node| {
            node.op.operands().take(if matches!(node.op, Op::Select(..)) { 1 } else { 3 })
        });
        let is_needed = self.needed_by(outputs);
        for (id, node) in self.nodes.iter().enumerate().filter(|(id, _)| unguarded[*id]) {
            let cause = match (node.op, node.value) {
                (Op::Binary(Binary::Divide, _, divisor), _)
                    if self.nodes[divisor].value == Some(0.0) =>
                {
                    BY_ZERO
                }
                (_, Some(value)) if value.is_nan() => {
                    "this has no real value; for a complex one, give it an argument such as `complex(-1, 0)`"
                }
                (_, Some(value))
                    if value.is_infinite() || value.abs() > 3e38 && is_needed.contains(&id) =>
                {
                    "this is infinite, or beyond the ±3e38 of a shader's numbers"
                }
                _ => continue,
            };
            return Err(node.place.error(cause));
        }
        Ok(())
    }

    /// Takes the program that gives `outputs`.
    pub fn program(&self, outputs: &[Id]) -> Result<Program> {
        let program = self.host_program(outputs)?;
        if program.constants.len() > MAX_CONSTANTS {
            return Err(self.place.error(format!(
                "a formula or a variation has at most {MAX_CONSTANTS} different numbers"
            )));
        }
        Ok(program)
    }

    /// The same for the host alone, which takes any count of constants.
    pub fn host_program(&self, outputs: &[Id]) -> Result<Program> {
        self.check_constants(outputs)?;
        let (mut ops, mut constants, mut new_ids) =
            (Vec::new(), Vec::new(), vec![0; self.nodes.len()]);
        for id in self.needed_by(outputs) {
            // Small round numbers stay in the code, where a driver can make use of them.
            let is_round = self
                .as_literal(id)
                .is_some_and(|value| value.abs() <= 64.0 && (4.0 * value).fract() == 0.0);
            ops.push(match self.nodes[id].value {
                Some(value) if !is_round => {
                    constants.push(value);
                    Op::Constant(constants.len() - 1)
                }
                _ => match self.op(id) {
                    Op::Random(_) => Op::Random(ops.len()),
                    op => op.with_operands(|operand| new_ids[operand]),
                },
            });
            new_ids[id] = ops.len() - 1;
        }
        if ops.len() > MAX_OPERATIONS {
            return Err(self.too_long());
        }
        let outputs = outputs.iter().map(|&id| new_ids[id]).collect();
        Ok(Program { code: Code { ops, outputs }, constants })
    }
}
