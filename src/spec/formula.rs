//! The papers' dynamical systems, which are given by a formula and not by maps.

use super::{Field, named};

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
    }
}

impl Kind {
    /// The fields that it has, the default first.
    pub fn fields(self) -> &'static [Field] {
        match self {
            Self::Julia => &[Field::Measure, Field::Escape, Field::Potential, Field::Distance],
            Self::Mandelbrot | Self::Mandellambda => {
                &[Field::Escape, Field::Potential, Field::Distance]
            }
            Self::BarnsleyM3 => &[Field::Escape],
            Self::Henon | Self::Lorenz | Self::Logistic | Self::Weierstrass | Self::Dla => {
                &[Field::Measure]
            }
            Self::Plasma => &[Field::Height],
        }
    }

    /// 2 in the plane, 3 in space.
    pub fn space(self) -> usize {
        if self == Self::Lorenz { 3 } else { 2 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FormulaField {
    /// The measure of its orbits, from so many samples a pixel.
    Measure {
        quality: f64,
        /// For a Julia set, most of which has too little mass to see: the iterations with which a
        /// picture finds the rest.
        whole_set: Option<u32>,
    },
    Exterior(Exterior),
}

/// A field outside the set of points whose orbits stay bounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exterior {
    pub value: ExteriorValue,
    /// The steps after which a point counts as never escaping.
    pub iterations: u32,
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
    /// Of a plasma, which has no set and no orbits.
    Height,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Formula {
    pub kind: Kind,
    /// Julia's c as re and im; Hénon's a and b; Lorenz's σ, ρ and β; Weierstrass's λ and ε; an
    /// aggregate's count of particles and their chance to stick; or a plasma's roughness.
    pub constants: [f64; 3],
    /// Of an aggregate or a plasma; otherwise 0.
    pub seed: u64,
}

impl Formula {
    /// The time of one step along the Lorenz flow, short enough for its fastest turn.
    pub fn time_step(&self) -> f64 {
        0.4 / self.constants.iter().map(|x| x.abs()).sum::<f64>().max(40.0)
    }
}
