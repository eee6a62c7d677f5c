//! A step in the complex plane, whose orbits escape or converge.

use glam::DVec2;

use super::expr::Expr;
use super::named;
use super::params::{ExactPoint, Values};
use super::program::interpreter::{Interpreter, LANES};
use super::program::polynomial::{self, Polynomial, Powers};
use super::program::{Compiler, Graph, Id, Program, Scope, Value};
use crate::error::{Place, Result};
use crate::system::complex::Complex;
use crate::system::real::{self, BASE_BITS, Real};

named! {
    /// What ends an orbit.
    pub(crate) enum Stop {
        Escape = "escape",
        Converge = "converge",
    }
}

/// As it is written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    pub scope: Scope,
    /// Without one, orbits start at the pixel.
    pub start: Option<Expr>,
    pub step: Expr,
    /// The value of c in the Julia form. Otherwise c is the pixel.
    pub julia: Option<ExactPoint>,
    pub stop: Option<Stop>,
    pub place: Place,
}

/// The inputs of its programs are the parts of z, of the pixel, and of z's derivatives by the pixel's x and y; and last
/// the pixel's size, which is the unit of those derivatives.
#[derive(Debug, PartialEq)]
pub(crate) struct EscapeFormula {
    /// To z and its two derivatives.
    pub start: Program,
    /// To the next z and its two derivatives, and the square of the step's own slope.
    pub step: Program,
    /// To the next z alone.
    pub next: Program,
    /// Whether the derivative by y is i times that by x.
    pub is_holomorphic: bool,
    /// Whether the step depends on the pixel. That of a Julia set does not.
    pub has_parameter: bool,
    pub stop: Stop,
    /// The d for which |z| becomes about |z|ᵈ far out, if there is one above 1.
    pub degree: Option<f64>,
    /// Whether [`polynomials`](Self::polynomials) has any.
    pub is_polynomial: bool,
    definition: Definition,
}

/// A formula whose step is a polynomial in c and in either z or its conjugate. Here c is the pixel.
pub(crate) struct Polynomials {
    /// The coefficient of zʲcᵏ is `step[j][k]`. The rows are equally long.
    pub step: Vec<Vec<Complex>>,
    pub start: Vec<Complex>,
    pub is_conjugate: bool,
}

impl Definition {
    pub const INPUTS: [&str; 2] = ["z", "c"];

    pub fn compile(self, values: &Values) -> Result<EscapeFormula> {
        let mut compiler = Compiler::new(&self.scope, values, &self.place)?;
        let [z, pixel, by_x, by_y] =
            [0, 2, 4, 6].map(|first| [first, first + 1].map(|index| compiler.graph.input(index)));
        let c = match &self.julia {
            Some(point) => real::rounded(&point.at(BASE_BITS)?)
                .truncate()
                .to_array()
                .map(|part| compiler.graph.constant(part)),
            None => pixel,
        };
        compiler.bind(&[("z", Value::Complex(z[0], z[1])), ("c", Value::Complex(c[0], c[1]))])?;
        let first = self.start.as_ref().map_or(Ok(pixel), |start| compiler.complex(start))?;
        if z.iter().any(|&part| compiler.graph.depends_on(&first, part)) {
            return Err(compiler
                .graph
                .place
                .error("`start` cannot depend on `z`; the pixel is `c`"));
        }
        let next = compiler.complex(&self.step)?;
        let (is_holomorphic, graph) = (compiler.is_holomorphic, &mut compiler.graph);
        let (one, unit) = (graph.literal(1.0), graph.input(8));
        let mut with_derivatives = |value: [Id; 2]| {
            let along = |graph: &mut Graph, axis: usize, of_z: [Id; 2]| {
                graph.derivatives(value, &[(z[0], of_z[0]), (z[1], of_z[1]), (pixel[axis], unit)])
            };
            let along_x = along(graph, 0, by_x);
            let along_y =
                if is_holomorphic { [graph.literal(0.0); 2] } else { along(graph, 1, by_y) };
            [value, along_x, along_y].concat()
        };
        let (start, mut step) = (with_derivatives(first), with_derivatives(next));
        let slope = graph.derivatives(next, &[(z[0], one)]);
        step.push(graph.sum_of_squares(&slope));
        let has_parameter = pixel.iter().any(|&part| graph.depends_on(&next, part));
        let (next, start, step) =
            (graph.program(&next)?, graph.program(&start)?, graph.program(&step)?);
        if step.code.is_random() || start.code.is_random() {
            return Err(self
                .step
                .place
                .error("an escape formula takes no random numbers: each pixel has one orbit"));
        }
        let growth = Growth::of(&next);
        let stop =
            self.stop.unwrap_or(if growth.is_none_at_all { Stop::Converge } else { Stop::Escape });
        let degree = growth.degree.filter(|_| stop == Stop::Escape);
        let is_polynomial = degree.is_some() && self.polynomials(BASE_BITS).is_some();
        Ok(EscapeFormula {
            start,
            step,
            next,
            is_holomorphic,
            has_parameter,
            stop,
            degree,
            is_polynomial,
            definition: self,
        })
    }

    fn polynomials(&self, bits: usize) -> Option<Polynomials> {
        let variable =
            |powers| Polynomial::term(powers, Complex(real::real(1.0, bits), Real::ZERO));
        let [z, pixel] =
            [Powers { z: 1, ..Powers::default() }, Powers { c: 1, ..Powers::default() }]
                .map(variable);
        let c = match &self.julia {
            Some(point) => Polynomial::constant(Complex::of_point(point.at(bits).ok()?)),
            None => pixel.clone(),
        };
        let mut reader = polynomial::Reader::new(&self.scope, vec![("z", z), ("c", c)], bits)?;
        let start = self.start.as_ref().map_or(Some(pixel), |start| reader.read(start))?;
        let step = reader.read(&self.step)?;
        let table = |polynomial: &Polynomial| {
            let most = |of: fn(&Powers) -> usize| polynomial.0.keys().map(of).max().unwrap_or(0);
            let mut rows = vec![
                vec![Complex::ZERO; most(|powers| powers.c) + 1];
                most(|powers| powers.z + powers.conjugate) + 1
            ];
            for (powers, coefficient) in &polynomial.0 {
                rows[powers.z + powers.conjugate][powers.c] = coefficient.rounded(bits);
            }
            rows
        };
        let is_conjugate = step.0.keys().any(|powers| powers.conjugate > 0);
        let is_mixed = is_conjugate && step.0.keys().any(|powers| powers.z > 0);
        let (step, start) = (table(&step), table(&start).swap_remove(0));
        (!is_mixed && step.len() > 2).then_some(Polynomials { step, start, is_conjugate })
    }
}

impl EscapeFormula {
    /// Its coefficients to so many `bits`, if it is a polynomial of degree 2 or more.
    pub fn polynomials(&self, bits: usize) -> Option<Polynomials> {
        if self.is_polynomial { self.definition.polynomials(bits) } else { None }
    }
}

/// What a step does to large numbers.
struct Growth {
    degree: Option<f64>,
    /// Whether none gets larger, so that no orbit can escape.
    is_none_at_all: bool,
}

impl Growth {
    fn of(next: &Program) -> Self {
        let mut interpreter = Interpreter::new(next);
        let directions: [DVec2; LANES] =
            std::array::from_fn(|lane| DVec2::from_angle(0.1 + lane as f64 * 0.196));
        let mut log_sizes = |radius: f64| -> [f64; LANES] {
            let z = [0, 1].map(|axis| directions.map(|direction| radius * direction[axis]));
            let [x, y] = interpreter.run(&[z[0], z[1], [0.37; LANES], [0.61; LANES]]);
            std::array::from_fn(|lane| x[lane].hypot(y[lane]).log10())
        };
        // The larger the probes, the less the lower powers count. But a high power overflows.
        let degree = [(1e7, 1e8), (1e2, 1e3)].into_iter().find_map(|(near, far)| {
            let (near, far) = (log_sizes(near), log_sizes(far));
            let degree = far[0] - near[0];
            (0..LANES)
                .all(|lane| (far[lane] - near[lane] - degree).abs() < 0.01)
                .then(|| (degree * 1e3).round() / 1e3)
        });
        Self {
            degree: degree.filter(|degree| (1.05..=64.0).contains(degree)),
            is_none_at_all: log_sizes(1e4).iter().all(|&log| log < 4.001),
        }
    }
}
