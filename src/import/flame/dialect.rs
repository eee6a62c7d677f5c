//! Which program wrote a flame. Each gives the same attributes a meaning of its own.

use super::xml::Element;
use crate::error::{Error, unknown};
use crate::spec::named;

named! {
    /// A program by whose rules a flame file is read.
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
        let found = Self::ALL.iter().find(|own| own.0.eq_ignore_ascii_case(name));
        found.map(|own| own.1).ok_or_else(|| {
            Error::input(unknown("dialect", name, Self::ALL.iter().map(|own| own.0)))
        })
    }
}

impl Dialect {
    pub(super) fn of(head: &Element) -> Self {
        let version = head.get("version").unwrap_or_default().to_lowercase();
        match version.as_str() {
            _ if version.starts_with("jwildfire")
                || head.name == "jwf-flame"
                || head.has("cam_zoom") =>
            {
                Self::JWildfire
            }
            // FLAM3H writes its files for Fractorium.
            _ if version.starts_with("ember")
                || version.starts_with("flam3h")
                || head.has("flam3h_rip") =>
            {
                Self::Fractorium
            }
            _ if version.starts_with("apophysis") => Self::Apophysis,
            "" if head.has("enable_de") => Self::Apophysis,
            _ => Self::Flam3,
        }
    }

    /// Whether the program that wrote `head` lets a walker go on for ever. JWildfire 5.5 started
    /// one afresh after 10,000 steps, as flam3 does, and JWildfire 7 does not.
    pub(super) fn never_restarts(self, head: &Element) -> bool {
        let version = head
            .get("version")
            .unwrap_or_default()
            .trim_start_matches(|c: char| !c.is_ascii_digit());
        let major = version.split('.').next().and_then(|major| major.parse::<u32>().ok());
        self == Self::JWildfire && major.is_none_or(|major| major >= 6)
    }

    /// Whether it has only `symmetry` for the colour's speed, always applies a final map, and never
    /// estimates density.
    pub(super) fn follows_apophysis(self) -> bool {
        matches!(self, Self::Apophysis | Self::JWildfire)
    }
}
