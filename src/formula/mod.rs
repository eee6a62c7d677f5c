//! The papers' dynamical systems: the measure of their orbits, and the fields outside their sets.

mod dive;
pub(crate) mod dla;
pub(crate) mod escape;
mod settled;
pub(crate) mod weierstrass;

use crate::cover::{Bounds, DiveTarget};
use crate::error::Result;
use crate::gpu::shader::{shader, shader_enum};
use crate::histogram::walks::{Walk, WalkerProgram, words};
use crate::spec::Projection;
use crate::spec::formula::{Formula, Kind};
use crate::system::real;
pub(crate) use settled::Settled;

shader_enum!(Kind {
    Julia = JULIA,
    Mandelbrot = MANDELBROT,
    BarnsleyM3 = BARNSLEY_M3,
    Mandellambda = MANDELLAMBDA,
    Henon = HENON,
    Lorenz = LORENZ,
    Logistic = LOGISTIC, Weierstrass = WEIERSTRASS, Dla = DLA, Plasma = PLASMA,
});

shader! {
    struct StepShader("formula/step") {
        kind: Kind,
    }
}

/// Where `formula`, whose orbits have `settled`, lies.
pub(crate) fn bounds(formula: Formula, settled: &Settled) -> Result<Bounds> {
    let bounds = Bounds::of_box(&settled.extent, formula.kind.space())?;
    let origin = bounds.origin.clone();
    let dive = match formula.kind {
        Kind::Weierstrass => Some(DiveTarget::new(move |_| {
            Ok(real::difference(&weierstrass::dive_target(formula.constants), &origin))
        })),
        Kind::Lorenz | Kind::Plasma => None,
        _ => {
            let find = dive::target(formula, settled);
            let point = move |_| {
                Ok(real::difference(&real::point(find().extend(0.0), real::BASE_BITS), &origin))
            };
            Some(DiveTarget { waits: true, ..DiveTarget::new(point) })
        }
    };
    Ok(Bounds { dive, ..bounds })
}

/// Gives the walkers that follow `formula` for about so many steps each.
pub(crate) fn walkers(
    formula: Formula,
    settled: &Settled,
    projection: &Projection,
) -> impl Fn(u32) -> WalkerProgram + use<> {
    let [a, b, c] = formula.constants;
    let (constants, longest, warmup, starts) = match formula.kind {
        Kind::Lorenz => ([a, b, c, formula.time_step()], u32::MAX, 2000, settled.points.clone()),
        Kind::Logistic => {
            // Only the rates that are in view are tried. Beyond -2 and 4 the orbits run away.
            let seen = projection.world_extent();
            let rates = [seen.min.x, seen.max.x].map(|rate| rate.clamp(-2.0, 4.0));
            (
                [rates[0], rates[1], 0.0, 0.0],
                128,
                1000,
                settled::logistic(rates, projection.size[0]),
            )
        }
        _ => ([a, b, c, 0.0], u32::MAX, 100, settled.points.clone()),
    };
    // Walkers from one start part within their warm-up if it is chaotic, and unseen if it is not.
    let scatter = match formula.kind {
        Kind::Logistic => (0.02 / real::float(&projection.scale)).clamp(2e-7, 1e-4),
        Kind::Lorenz => 1e-4 * b.abs(),
        _ => 1e-6,
    };
    let mut table = vec![words(constants), words([starts.len() as f64, scatter, 0.0, 0.0])];
    table.extend(starts.iter().map(|point| words(point.extend(0.0).to_array())));
    move |steps| WalkerProgram {
        shader: StepShader { kind: formula.kind }.build(),
        table: table.clone(),
        walk: Walk { steps: steps.min(longest), warmup, cost: 30 },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::histogram::orbit::OrbitShader;

    #[test]
    fn every_orbit_is_portable() {
        let steps = Kind::ALL.iter().map(|&(_, kind)| StepShader { kind }.build());
        for walker in steps.chain([weierstrass::WeierstrassShader {}.build()]) {
            crate::gpu::layout::check(
                &OrbitShader { space: 3, colored: true, listed: true, walker }.build(),
                &[crate::histogram::walks::WalkSlice::LAYOUT],
            );
        }
    }
}
