//! The programs that write flame files. Each gives the same attributes a meaning of its own.

use std::collections::BTreeMap;

use super::flame::FLAM3_GAIN;
use super::named;
use crate::error::{Error, unknown};

/// JWildfire's level is 2 c b log₁₀(1 + u / c) for the brightness b. This is b's worth in flam3.
pub(crate) const JWILDFIRE_GAIN: f64 = 2.0 / std::f64::consts::LN_10 / FLAM3_GAIN;
/// JWildfire's `pre_blur` sums six random numbers and the others' four, so its weight is worth √1.5.
pub(crate) const JWILDFIRE_BLUR: f64 = 1.224_744_871_391_589;

named! {
    /// A program by whose rules a flame file is read or written.
    #[non_exhaustive]
    pub enum Dialect {
        /// flam3 and Electric Sheep.
        Flam3 = "flam3",
        /// Apophysis, by the rules of 7X.
        Apophysis = "apophysis",
        /// Fractorium.
        Fractorium = "fractorium",
        /// JWildfire.
        JWildfire = "jwildfire",
    }
}

impl std::str::FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|(label, _)| label.eq_ignore_ascii_case(name));
        found.map(|&(_, dialect)| dialect).ok_or_else(|| {
            Error::input(unknown("dialect", name, Self::ALL.iter().map(|(label, _)| *label)))
        })
    }
}

impl Dialect {
    /// Whether it has only `symmetry` for the colour's speed, always applies a final map, and never
    /// estimates density.
    pub(crate) fn follows_apophysis(self) -> bool {
        matches!(self, Self::Apophysis | Self::JWildfire)
    }
}

/// The flame file that a scene was read from.
#[derive(Clone, Debug)]
pub(crate) struct FlameOrigin {
    pub dialect: Dialect,
    /// The attributes of its variations and of their parameters, by frond's names `name` and `name_parameter`.
    pub spellings: BTreeMap<String, String>,
}
