//! Forward-mode automatic differentiation.

use std::collections::HashMap;

use super::{Binary, Graph, Id, Op, Unary};

impl Graph {
    /// The derivatives of `outputs` in one direction. `tangents` has each input that changes in
    /// that direction, with its own derivative.
    pub fn derivatives<const N: usize>(
        &mut self,
        outputs: [Id; N],
        tangents: &[(Id, Id)],
    ) -> [Id; N] {
        let (zero, mut known) =
            (self.literal(0.0), HashMap::<Id, Id>::from_iter(tangents.iter().copied()));
        for id in self.needed_by(&outputs) {
            let changes = |operand| known.get(&operand).is_some_and(|&tangent| tangent != zero);
            if self.varies(id) && !known.contains_key(&id) && self.op(id).operands().any(changes) {
                let tangent =
                    self.chain_rule(id, |operand| known.get(&operand).copied().unwrap_or(zero));
                known.insert(id, tangent);
            }
        }
        outputs.map(|id| known.get(&id).copied().unwrap_or(zero))
    }

    /// The derivative of `result`, from the `tangent` of each of its operands.
    fn chain_rule(&mut self, result: Id, tangent: impl Fn(Id) -> Id) -> Id {
        match self.op(result) {
            Op::Unary(op, a) => self.unary_rule(op, result, a, tangent(a)),
            Op::Binary(op, a, b) => self.binary_rule(op, result, [a, b], [a, b].map(tangent)),
            Op::Select(condition, then, otherwise) => {
                self.select(condition, tangent(then), tangent(otherwise))
            }
            _ => self.literal(0.0),
        }
    }

    fn unary_rule(&mut self, op: Unary, result: Id, a: Id, da: Id) -> Id {
        let (zero, one) = (self.literal(0.0), self.literal(1.0));
        let slope = match op {
            Unary::Negate => return self.negate(da),
            Unary::Ln => return self.divide(da, a),
            Unary::Abs => {
                let (is_negative, reversed) = (self.binary(Binary::Less, a, zero), self.negate(da));
                return self.select(is_negative, reversed, da);
            }
            Unary::Floor => zero,
            Unary::Sqrt => {
                let half = self.literal(0.5);
                self.divide(half, result)
            }
            Unary::Exp => result,
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.negate(sine)
            }
            Unary::Tanh => {
                let square = self.multiply(result, result);
                self.subtract(one, square)
            }
        };
        self.multiply(slope, da)
    }

    fn binary_rule(&mut self, op: Binary, result: Id, [a, b]: [Id; 2], [da, db]: [Id; 2]) -> Id {
        match op {
            Binary::Add | Binary::Subtract => self.binary(op, da, db),
            Binary::Multiply => {
                let (first, second) = (self.multiply(da, b), self.multiply(a, db));
                self.add(first, second)
            }
            Binary::Divide => {
                let lost = self.multiply(result, db);
                let change = self.subtract(da, lost);
                self.divide(change, b)
            }
            Binary::Power => {
                let one = self.literal(1.0);
                let lower = self.subtract(b, one);
                let power = self.binary(Binary::Power, a, lower);
                let (by_base, logarithm) = (self.multiply(b, power), self.unary(Unary::Ln, a));
                let by_exponent = self.multiply(result, logarithm);
                let (first, second) = (self.multiply(by_base, da), self.multiply(by_exponent, db));
                self.add(first, second)
            }
            Binary::Min | Binary::Max => {
                let is_less = self.binary(Binary::Less, a, b);
                if op == Binary::Min {
                    self.select(is_less, da, db)
                } else {
                    self.select(is_less, db, da)
                }
            }
            Binary::Atan2 => {
                let (first, second) = (self.multiply(b, da), self.multiply(a, db));
                let (turn, norm) = (self.subtract(first, second), self.sum_of_squares(&[a, b]));
                self.divide(turn, norm)
            }
            Binary::Less | Binary::Equal => self.literal(0.0),
        }
    }
}
