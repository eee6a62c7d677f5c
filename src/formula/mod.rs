//! The papers' dynamical systems: the measure of their orbits, and the fields outside their sets.

pub(crate) mod escape;

use crate::gpu::shader::{shader, shader_enum};
use crate::histogram::walks::{Walk, WalkerProgram, words};
use crate::spec::Projection;
use crate::spec::formula::{Formula, Kind};

shader_enum!(Kind {
    Julia = JULIA,
    Mandelbrot = MANDELBROT,
    BarnsleyM3 = BARNSLEY_M3,
    Mandellambda = MANDELLAMBDA,
    Henon = HENON,
    Lorenz = LORENZ,
    Logistic = LOGISTIC,
});

shader! {
    struct StepShader("formula/step") {
        kind: Kind,
    }
}

/// Walkers that follow `formula` for about `steps` steps each.
pub(crate) fn walker(formula: &Formula, projection: &Projection, steps: u32) -> WalkerProgram {
    let [a, b, c] = formula.constants;
    let (constants, steps, warmup) = match formula.kind {
        Kind::Lorenz => ([a, b, c, formula.time_step()], steps, 2000),
        Kind::Logistic => {
            // Only the rates that are in view are tried.
            let seen = projection.world_extent();
            (
                [seen.min.x.clamp(0.0, 4.0), seen.max.x.clamp(0.0, 4.0), 0.0, 0.0],
                steps.min(128),
                1000,
            )
        }
        _ => ([a, b, c, 0.0], steps, 100),
    };
    let shader = StepShader { kind: formula.kind }.build();
    WalkerProgram { shader, table: vec![words(constants)], walk: Walk { steps, warmup, cost: 30 } }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::histogram::orbit::OrbitShader;

    #[test]
    fn every_orbit_is_portable() {
        for &(_, kind) in Kind::ALL {
            let walker = StepShader { kind }.build();
            crate::gpu::layout::check(
                &OrbitShader { space: 3, colored: true, walker }.build(),
                &[],
            );
        }
    }
}
