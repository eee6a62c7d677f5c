//! A variation that a scene defines for itself.

use super::expr::Expr;
use super::params::Values;
use super::program::{Code, Compiler, Scope, Value};
use crate::error::{Place, Result};

/// As it is written. The scope's constants are its parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    pub scope: Scope,
    /// The new x, y and z. Without one for x or y, that stays as it is.
    pub point: [Option<Expr>; 3],
    pub color: Option<Expr>,
    /// A condition on the result, and how often it is drawn anew to meet that before the point is hidden.
    pub accept: Option<(Expr, u32)>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CustomVariation {
    /// From x, y, z and the colour to the new ones, and whether those are accepted.
    pub code: Code,
    /// The most draws, if any can be refused.
    pub tries: Option<u32>,
    /// Whether x, y or the colour depends on z.
    pub mixes_z: bool,
}

impl Definition {
    pub const INPUTS: [&str; 4] = ["x", "y", "z", "color"];

    /// The variation, and the constants of its code.
    pub fn compile(&self, values: &Values) -> Result<(CustomVariation, Vec<f64>)> {
        let mut compiler = Compiler::new(&self.scope, values, &self.place)?;
        let inputs = [0, 1, 2, 3].map(|index| compiler.graph.input(index));
        compiler
            .bind(&[0, 1, 2, 3].map(|index| (Self::INPUTS[index], Value::Real(inputs[index]))))?;
        let mut outputs = inputs;
        for (output, expr) in outputs.iter_mut().zip(self.point.iter().chain([&self.color])) {
            if let Some(expr) = expr {
                *output = compiler.real(expr)?;
            }
        }
        let mut outputs = outputs.to_vec();
        outputs.extend(self.accept.as_ref().map(|(expr, _)| compiler.real(expr)).transpose()?);
        let program = compiler.graph.program(&outputs)?;
        outputs.remove(2);
        let mixes_z = compiler.graph.depends_on(&outputs, inputs[2]);
        let tries = self.accept.as_ref().map(|(_, tries)| *tries);
        Ok((CustomVariation { code: program.code, tries, mixes_z }, program.constants))
    }
}
