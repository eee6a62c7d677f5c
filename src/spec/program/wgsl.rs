//! Writes code as WGSL, with the helpers of `histogram/math.wgsl`.

use std::fmt::Write;

use super::{Binary, Code, Op, Unary};

impl Code {
    /// Statements that run it, and the name that each output then has. `inputs` and `constant` give
    /// expressions for its inputs and its constants.
    ///
    /// Every operation has an operand that varies, so a driver finds no constant expression to refuse.
    pub fn wgsl(
        &self,
        inputs: &[&str],
        constant: impl Fn(usize) -> String,
    ) -> (String, Vec<String>) {
        let mut text = String::new();
        for (id, &op) in self.ops.iter().enumerate() {
            let value = match op {
                Op::Input(index) => inputs[index].into(),
                Op::Literal(bits) => format!("{:?}", f64::from_bits(bits)),
                Op::Constant(index) => constant(index),
                Op::Random(_) => "random_unit()".into(),
                Op::Unary(op, a) => match op {
                    Unary::Negate => format!("-v{a}"),
                    Unary::Abs => format!("abs(v{a})"),
                    Unary::Floor => format!("floor(v{a})"),
                    Unary::Sqrt => format!("sqrt(v{a})"),
                    Unary::Exp => format!("exp(v{a})"),
                    Unary::Ln => format!("log(v{a})"),
                    Unary::Sin => format!("sine(v{a})"),
                    Unary::Cos => format!("cosine(v{a})"),
                    // Some drivers overflow on the way to 1.
                    Unary::Tanh => format!("tanh(clamp(v{a}, -15.0, 15.0))"),
                },
                Op::Binary(op, a, b) => match op {
                    Binary::Add => format!("v{a} + v{b}"),
                    Binary::Subtract => format!("v{a} - v{b}"),
                    Binary::Multiply => format!("v{a} * v{b}"),
                    Binary::Divide => format!("v{a} / v{b}"),
                    Binary::Power => format!("signed_pow(v{a}, v{b})"),
                    Binary::Min => format!("min(v{a}, v{b})"),
                    Binary::Max => format!("max(v{a}, v{b})"),
                    Binary::Atan2 => format!("argument(vec2f(v{b}, v{a}))"),
                    Binary::Less => format!("f32(v{a} < v{b})"),
                    Binary::Equal => format!("f32(v{a} == v{b})"),
                },
                Op::Select(condition, then, otherwise) => {
                    format!("select(v{otherwise}, v{then}, v{condition} != 0.0)")
                }
            };
            let _ = writeln!(text, "    let v{id}: f32 = {value};");
        }
        (text, self.outputs.iter().map(|id| format!("v{id}")).collect())
    }
}
