//! The walkers that draw the measure of a map or a flow.

use super::generated::Constants;
use super::orbits::Survey;
use super::settled::{self, Settled};
use crate::gpu::Shader;
use crate::gpu::shader::{Generated, shader, shader_enum};
use crate::histogram::walks::{Walk, WalkerProgram, words};
use crate::spec::Projection;
use crate::spec::formula::Kind;
use crate::spec::orbit_formula::OrbitFormula;
use crate::system::real;

/// The vectors of the table that come before the formula's constants.
const HEAD: usize = 2;

/// Where walkers start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Starts {
    /// Near a point of the attractor that the host has found.
    Settled,
    /// The inverse maps of a Julia set attract every point.
    Anywhere,
    /// At each rate of the logistic map that is in view.
    Rates,
}
shader_enum!(Starts { Settled = SETTLED, Anywhere = ANYWHERE, Rates = RATES });

shader! {
    struct StepShader("formula/step") {
        functions: Generated,
        starts: Starts,
        pushed: bool,
        /// The index in the table of the first settled point.
        first_point: usize,
    }
}

/// The shader, and the formula's constants as it reads them.
pub(crate) fn shader(formula: &OrbitFormula, starts: Starts) -> (Shader, Vec<[u32; 4]>) {
    let mut constants = Constants::default();
    let (body, outputs) =
        constants.wgsl(&formula.step, &["point.x", "point.y", "point.z", "color", "time_step"]);
    let (loader, outputs, table) = (constants.loader(HEAD), outputs.join(", "), constants.table());
    let functions = format!(
        "{loader}fn next_point(point: vec3f, color: f32, time_step: f32) -> vec4f {{\n{body}    return vec4f({outputs});\n}}\n"
    );
    let pushed = starts == Starts::Settled && !formula.is_flow;
    (
        StepShader {
            functions: Generated(functions),
            starts,
            pushed,
            first_point: HEAD + table.len(),
        }
        .build(),
        table,
    )
}

/// Gives the walkers that follow `formula`, which is of this `kind`, for about so many steps each.
pub(crate) fn walkers(
    formula: &OrbitFormula,
    kind: Kind,
    settled: &Settled,
    projection: &Projection,
) -> impl Fn(u32) -> WalkerProgram + use<> {
    let Survey { time_step, colors: [low, high], mut scatter, mut warmup } = settled.survey;
    let (mut rates, mut longest) = ([0.0; 2], u32::MAX);
    let (starts, points) = match kind {
        Kind::Julia => (Starts::Anywhere, Vec::new()),
        Kind::Logistic => {
            // Beyond -2 and 4 the orbits run away.
            let seen = projection.world_extent();
            rates = [seen.min.x, seen.max.x].map(|rate| rate.clamp(-2.0, 4.0));
            (scatter, warmup, longest) =
                ((0.02 / real::float(&projection.scale)).clamp(2e-7, 1e-4), 1000, 128);
            (Starts::Rates, settled::logistic(rates, projection.size[0]))
        }
        _ => (Starts::Settled, settled.points.clone()),
    };
    let (shader, constants) = shader(formula, starts);
    let mut table = vec![
        words([points.len() as f64, scatter, scatter / 5.0, time_step]),
        words([rates[0], rates[1], low, 1.0 / (high - low)]),
    ];
    table.extend(
        constants.into_iter().chain(points.iter().map(|point| words(point.extend(0.0).to_array()))),
    );
    let cost = 26 + formula.step.code.cost();
    move |steps| WalkerProgram {
        shader: shader.clone(),
        table: table.clone(),
        walk: Walk { steps: steps.min(longest), warmup, cost },
    }
}
