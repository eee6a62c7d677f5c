//! A map or a flow, whose orbits are drawn.

use super::expr::Expr;
use super::params::Values;
use super::program::{Compiler, Graph, Id, Program, Scope, Value};
use crate::error::{Place, Result};

/// As it is written.
pub(crate) struct Definition {
    pub scope: Scope,
    pub is_flow: bool,
    /// For each of two or three axes: the next coordinate, or a flow's derivative.
    pub axes: Vec<Expr>,
    pub color: Option<Expr>,
    /// For each axis, where orbits start.
    pub start: Option<Vec<Expr>>,
    pub time_step: Option<Expr>,
    pub place: Place,
}

#[derive(Debug, PartialEq)]
pub(crate) struct OrbitFormula {
    /// From x, y, z, the colour and the time step to the next x, y, z and colour. A flow's is one step
    /// of the classic Runge-Kutta method.
    pub step: Program,
    /// The same without the outputs that no later point depends on.
    pub motion: Program,
    /// From a random point between −1 and 1 to x, y and z.
    pub start: Option<Program>,
    pub space: usize,
    pub is_flow: bool,
    /// `None` if it is left to be chosen.
    pub time_step: Option<f64>,
    /// Whether the colour is the speed, which is still to be scaled to the palette.
    pub colors_by_speed: bool,
}

impl Definition {
    pub const INPUTS: [&str; 4] = ["x", "y", "z", "color"];

    /// The expressions of the axes at `point`.
    fn evaluate(&self, compiler: &mut Compiler, point: [Id; 3], color: Id) -> Result<[Id; 3]> {
        let axes = Self::INPUTS.into_iter().zip(point).take(self.axes.len());
        compiler.bind(
            &axes
                .chain([("color", color)])
                .map(|(name, id)| (name, Value::Real(id)))
                .collect::<Vec<_>>(),
        )?;
        real_point(compiler, &self.axes)
    }

    pub fn compile(&self, values: &Values) -> Result<OrbitFormula> {
        let compiler = &mut Compiler::new(&self.scope, values, &self.place)?;
        let [x, y, z, color, dt] = [0, 1, 2, 3, 4].map(|index| compiler.graph.input(index));
        let point = [x, y, if self.axes.len() == 3 { z } else { compiler.graph.literal(0.0) }];
        let time_step =
            self.time_step.as_ref().map(|expr| time_step(compiler, expr)).transpose()?;
        Self::INPUTS
            .into_iter()
            .zip(point)
            .take(self.axes.len())
            .for_each(|(name, id)| compiler.define(name, Value::Real(id)));
        let start = self
            .start
            .as_ref()
            .map(|start| {
                real_point(compiler, start).and_then(|point| compiler.graph.program(&point))
            })
            .transpose()?;

        let first = self.evaluate(compiler, point, color)?;
        let change = if self.is_flow {
            first
        } else {
            [0, 1, 2].map(|axis| compiler.graph.subtract(first[axis], point[axis]))
        };
        ["dx", "dy", "dz"]
            .into_iter()
            .zip(change)
            .for_each(|(name, id)| compiler.define(name, Value::Real(id)));
        let next_color = match &self.color {
            Some(expr) => compiler.real(expr)?,
            None => compiler.graph.length(&change),
        };
        let mut next = first;
        if self.is_flow {
            let mut slopes = [first; 4];
            for (stage, divisor) in [2.0, 2.0, 1.0].into_iter().enumerate() {
                let ahead = advanced(&mut compiler.graph, point, slopes[stage], dt, divisor);
                slopes[stage + 1] = self.evaluate(compiler, ahead, color)?;
            }
            let graph = &mut compiler.graph;
            let sum = [0, 1, 2].map(|axis| {
                let middle = graph.add(slopes[1][axis], slopes[2][axis]);
                let middle = graph.times(middle, 2.0);
                let sum = graph.add(slopes[0][axis], middle);
                graph.add(sum, slopes[3][axis])
            });
            next = advanced(graph, point, sum, dt, 6.0);
        }
        let outputs = [next[0], next[1], next[2], next_color];
        let needed = if compiler.graph.depends_on(&next, color) { 4 } else { self.axes.len() };
        Ok(OrbitFormula {
            step: compiler.graph.program(&outputs)?,
            motion: compiler.graph.program(&outputs[..needed])?,
            start,
            space: self.axes.len(),
            is_flow: self.is_flow,
            time_step,
            colors_by_speed: self.color.is_none(),
        })
    }
}

/// `point` + `slope` × `time` / `divisor`.
fn advanced(graph: &mut Graph, point: [Id; 3], slope: [Id; 3], time: Id, divisor: f64) -> [Id; 3] {
    let divisor = graph.literal(divisor);
    let time = graph.divide(time, divisor);
    [0, 1, 2].map(|axis| {
        let step = graph.multiply(time, slope[axis]);
        graph.add(point[axis], step)
    })
}

fn time_step(compiler: &mut Compiler, expr: &Expr) -> Result<f64> {
    let id = compiler.real(expr)?;
    let value = compiler.graph.value(id).filter(|value| (1e-12..=1e12).contains(value));
    value.ok_or_else(|| expr.place.error("`time_step` must be a number from 1e-12 to 1e12"))
}

fn real_point(compiler: &mut Compiler, axes: &[Expr]) -> Result<[Id; 3]> {
    let mut point = [compiler.graph.literal(0.0); 3];
    for (slot, expr) in point.iter_mut().zip(axes) {
        *slot = compiler.real(expr)?;
    }
    Ok(point)
}
