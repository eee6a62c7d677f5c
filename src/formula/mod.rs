//! Systems that are given by a formula: the measure of their orbits, and the fields outside their sets.

pub(crate) mod deep;
mod dive;
pub(crate) mod dla;
pub(crate) mod escape;
mod generated;
mod grid;
mod orbits;
pub(crate) mod plasma;
mod range;
mod settled;
mod times;
pub(crate) mod walkers;
pub(crate) mod weierstrass;

use crate::cover::{Bounds, DiveTarget};
use crate::error::Result;
use crate::spec::formula::{Formula, Kind};
use crate::system::real;
#[cfg(feature = "window")]
pub(crate) use dive::Destination;
pub(crate) use range::deepness;
pub(crate) use settled::Settled;

/// Where `formula`, whose orbits have `settled`, lies.
pub(crate) fn bounds(formula: &Formula, settled: &Settled) -> Result<Bounds> {
    let bounds = Bounds::of_box(&settled.extent, formula.space())?;
    let (origin, constants) = (bounds.origin.clone(), formula.constants);
    let dive = match formula.kind {
        Kind::Weierstrass => Some(DiveTarget::new(move |_| {
            Ok(real::difference(&weierstrass::dive_target(constants), &origin))
        })),
        _ if formula.kind == Kind::Plasma || formula.space() == 3 => None,
        _ => {
            let find = dive::target(formula, settled);
            Some(DiveTarget {
                waits: true,
                ..DiveTarget::new(move |depth| Ok(real::difference(&find(depth), &origin)))
            })
        }
    };
    Ok(Bounds { dive, ..bounds })
}

/// Checks that the shaders of `formula` translate for every kind of device.
#[cfg(test)]
pub(crate) fn check_shaders(formula: &Formula) {
    use crate::histogram::{orbit::OrbitShader, walks::WalkSlice};
    use walkers::Starts;

    formula.escape.iter().for_each(|escape| escape::check_shaders(escape));
    let steps = formula.orbit.iter().flat_map(|orbit| {
        [Starts::Settled, Starts::Anywhere, Starts::Rates]
            .map(|starts| walkers::shader(orbit, starts).0)
    });
    for walker in steps.chain(
        (formula.kind == Kind::Weierstrass).then(|| weierstrass::WeierstrassShader {}.build()),
    ) {
        crate::gpu::layout::check(
            &OrbitShader { space: 3, colored: true, listed: true, walker }.build(),
            &[WalkSlice::LAYOUT],
        );
    }
}
