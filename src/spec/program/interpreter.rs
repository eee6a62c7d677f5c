//! Runs a program on the host in f64, for many points at once.

use super::{Binary, Op, Program, Unary};
use crate::system::Random;

/// The points of one run. With so many, choosing each operation costs little beside doing it.
pub(crate) const LANES: usize = 32;
pub(crate) type Lanes = [f64; LANES];

impl Unary {
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Self::Negate => -a,
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Ln => a.ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tanh => a.tanh(),
        }
    }
}

impl Binary {
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => (a + 0.0).atan2(b + 0.0),
            Self::Less => f64::from(a < b),
            Self::Equal => f64::from(a == b),
        }
    }
}

impl Program {
    /// Its outputs for one set of `inputs`. `results` is room for those of all operations.
    pub fn evaluate<'a>(
        &'a self,
        inputs: &[f64],
        random: &mut Random,
        results: &'a mut Vec<f64>,
    ) -> impl Iterator<Item = f64> + use<'a> {
        results.clear();
        for &op in &self.code.ops {
            results.push(match op {
                Op::Input(index) => inputs[index],
                Op::Literal(bits) => f64::from_bits(bits),
                Op::Constant(index) => self.constants[index],
                Op::Random(_) => random.unit(),
                Op::Unary(op, a) => op.apply(results[a]),
                Op::Binary(op, a, b) => op.apply(results[a], results[b]),
                Op::Select(condition, then, otherwise) => {
                    results[if results[condition] != 0.0 { then } else { otherwise }]
                }
            });
        }
        self.code.outputs.iter().map(|&id| results[id])
    }
}

pub(crate) struct Interpreter<'a> {
    program: &'a Program,
    /// The result of each operation.
    results: Vec<Lanes>,
    random: Random,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        let known = |op: &Op| match *op {
            Op::Literal(bits) => [f64::from_bits(bits); LANES],
            Op::Constant(index) => [program.constants[index]; LANES],
            _ => [0.0; LANES],
        };
        Self {
            program,
            results: program.code.ops.iter().map(known).collect(),
            random: Random::new(0),
        }
    }

    /// The first `N` outputs.
    pub fn run<const N: usize>(&mut self, inputs: &[Lanes]) -> [Lanes; N] {
        self.execute(inputs);
        std::array::from_fn(|output| self.results[self.program.code.outputs[output]])
    }

    /// Runs it on `state`, and puts its outputs in place of the first inputs.
    pub fn advance(&mut self, state: &mut [Lanes]) {
        self.execute(state);
        state
            .iter_mut()
            .zip(&self.program.code.outputs)
            .for_each(|(slot, &id)| *slot = self.results[id]);
    }

    fn execute(&mut self, inputs: &[Lanes]) {
        fn combine(result: &mut Lanes, a: &Lanes, b: &Lanes, op: impl Fn(f64, f64) -> f64) {
            (0..LANES).for_each(|lane| result[lane] = op(a[lane], b[lane]));
        }
        for (id, &op) in self.program.code.ops.iter().enumerate() {
            let (earlier, rest) = self.results.split_at_mut(id);
            let result = &mut rest[0];
            match op {
                Op::Literal(_) | Op::Constant(_) => {}
                Op::Input(index) => *result = inputs[index],
                Op::Random(_) => result.fill_with(|| self.random.unit()),
                Op::Unary(op, a) => *result = earlier[a].map(|a| op.apply(a)),
                // The commonest have loops of their own, which the compiler vectorises.
                Op::Binary(Binary::Add, a, b) => {
                    combine(result, &earlier[a], &earlier[b], |a, b| a + b)
                }
                Op::Binary(Binary::Subtract, a, b) => {
                    combine(result, &earlier[a], &earlier[b], |a, b| a - b)
                }
                Op::Binary(Binary::Multiply, a, b) => {
                    combine(result, &earlier[a], &earlier[b], |a, b| a * b)
                }
                Op::Binary(Binary::Divide, a, b) => {
                    combine(result, &earlier[a], &earlier[b], |a, b| a / b)
                }
                Op::Binary(op, a, b) => {
                    combine(result, &earlier[a], &earlier[b], |a, b| op.apply(a, b))
                }
                Op::Select(condition, then, otherwise) => {
                    *result = std::array::from_fn(|lane| {
                        earlier[if earlier[condition][lane] != 0.0 { then } else { otherwise }]
                            [lane]
                    })
                }
            }
        }
    }
}
