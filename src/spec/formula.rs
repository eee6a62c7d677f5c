//! Systems that are given by a formula, and not by affine maps.

use std::sync::Arc;

use super::escape_formula::{EscapeFormula, Stop};
use super::orbit_formula::OrbitFormula;
use super::{Field, named};
use crate::system::Extent;

named! {
    pub(crate) enum Kind {
        Julia = "julia",
        Mandelbrot = "mandelbrot",
        BarnsleyM3 = "barnsley-m3",
        Mandellambda = "mandellambda",
        Henon = "henon",
        Lorenz = "lorenz",
        Logistic = "logistic",
        Weierstrass = "weierstrass",
        Dla = "dla",
        Plasma = "plasma",
        Map = "map",
        Flow = "flow",
        Escape = "escape",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FormulaField {
    /// The measure of its orbits, from so many samples a pixel.
    Measure {
        quality: f64,
        /// For a Julia set, most of which has too little mass to see: how a picture finds the rest.
        whole_set: Option<Exterior>,
    },
    Exterior(Exterior),
}

/// A field outside the set of points whose orbits stay bounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exterior {
    pub value: ExteriorValue,
    /// The steps after which a point counts as never escaping; by default as many as the view needs.
    pub iterations: Option<u32>,
}

impl Exterior {
    /// That of the default escape circle.
    pub const RADIUS: f64 = 100.0;
    /// The fewest `iterations` that are chosen for a view.
    pub const LEAST_ITERATIONS: u32 = 2000;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ExteriorValue {
    /// The time is 0 on the circle of `radius`.
    Escape {
        radius: f64,
        discrete: bool,
    },
    Potential,
    Distance,
    /// The set alone, to lay under its measure.
    Set,
    /// Of a plasma, which has no set and no orbits.
    Height,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    pub kind: Kind,
    /// Julia's c; Weierstrass's λ and ε; an aggregate's count of particles and their chance to stick; or a plasma's roughness.
    pub constants: [f64; 2],
    /// Of an aggregate or a plasma; otherwise 0.
    pub seed: u64,
    /// A Julia set has both: the inverse map for its measure, and the map itself for the fields around it.
    pub orbit: Option<Arc<OrbitFormula>>,
    pub escape: Option<Arc<EscapeFormula>>,
    /// What a picture of the whole shows, unless that is left to be found.
    pub frame: Option<Extent>,
    /// Where a zoom without a centre goes, unless that is left to be found.
    pub dive: Option<glam::DVec2>,
    /// The fields that it has, the default first.
    pub fields: &'static [Field],
}

impl Formula {
    /// 2 in the plane, 3 in space.
    pub fn space(&self) -> usize {
        self.orbit.as_ref().map_or(2, |orbit| orbit.space)
    }

    /// Whether its orbits end by converging, and not by escaping.
    pub fn converges(&self) -> bool {
        self.escape.as_ref().is_some_and(|escape| escape.stop == Stop::Converge)
    }

    /// Its step, if that is a polynomial, which zooms without end.
    pub fn polynomial(&self) -> Option<&Arc<EscapeFormula>> {
        self.escape.as_ref().filter(|escape| escape.is_polynomial)
    }
}
