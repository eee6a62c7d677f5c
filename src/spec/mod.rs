//! What to draw, as plain typed data.
//!
//! A [`Spec`] is what a document resolves to. Every default is filled in, and each variant of
//! [`Subject`] and [`View`] holds only the settings that apply to it. It knows no key's name and
//! keeps no cache. Numbers that a deep zoom needs to many digits stay [expressions](expr).

pub(crate) mod color;
pub(crate) mod custom_variation;
pub(crate) mod dialect;
pub(crate) mod escape_formula;
pub(crate) mod expr;
pub(crate) mod field;
pub(crate) mod filter_kernel;
pub(crate) mod flame;
pub(crate) mod flame_solid;
pub(crate) mod formula;
pub(crate) mod function;
pub(crate) mod grammar;
pub(crate) mod ifs;
pub(crate) mod light;
pub(crate) mod lsystem;
pub(crate) mod orbit_formula;
pub(crate) mod output;
pub(crate) mod params;
pub(crate) mod program;
mod projection;
pub(crate) mod style;
pub(crate) mod variation;
pub(crate) mod view;
#[cfg(feature = "window")]
pub(crate) mod viewpoint;
pub(crate) mod weighting_field;
mod wgsl;

use std::sync::Arc;

pub(crate) use field::AffineField;
pub use field::{Field, Method};
use flame::{Flame, FlameField};
use formula::{Formula, FormulaField};
pub(crate) use ifs::Ifs;
pub(crate) use projection::{Projection, Tile};
pub(crate) use style::Style;
pub(crate) use view::View;

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub subject: Subject,
    pub view: View,
    /// The picture's width and height in pixels.
    pub size: [u32; 2],
    /// The largest side of a tile in pixels.
    pub tile: Option<u32>,
    pub effort: Effort,
    pub style: Style,
}

impl Spec {
    fn quality_mut(&mut self) -> Option<Quality<'_>> {
        Some(match (&mut self.subject, &mut self.view) {
            (_, View::Landscape(landscape)) => Quality::Passes(&mut landscape.light.passes),
            (Subject::Affine(_, AffineField::Solid(solid)), _) => {
                Quality::Passes(&mut solid.light.passes)
            }
            (Subject::LSystem(_, lsystem::LSystemField::Solid(light)), _) => {
                Quality::Passes(&mut light.passes)
            }
            (
                Subject::Flame(
                    _,
                    FlameField::Measure(sampling) | FlameField::Image { sampling, .. },
                ),
                _,
            ) => Quality::Samples(&mut sampling.quality),
            (Subject::Formula(_, FormulaField::Measure { quality, .. }), _) => {
                Quality::Samples(quality)
            }
            _ => return None,
        })
    }

    /// The samples for each pixel that a flame, a formula or the ray tracer takes by default; else 0.
    pub fn quality(&self) -> f64 {
        match self.clone().quality_mut() {
            Some(Quality::Passes(passes)) => *passes as f64,
            Some(Quality::Samples(samples)) => *samples,
            None => 0.0,
        }
    }

    #[cfg(feature = "window")]
    pub fn set_quality(&mut self, quality: f64) {
        match self.quality_mut() {
            Some(Quality::Passes(passes)) => *passes = quality as u64,
            Some(Quality::Samples(samples)) => *samples = quality,
            None => {}
        }
    }
}

enum Quality<'a> {
    Passes(&'a mut u64),
    Samples(&'a mut f64),
}

/// A system, and the field of it that is drawn.
#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Affine(Arc<Ifs>, AffineField),
    Flame(Arc<Flame>, FlameField),
    Formula(Formula, FormulaField),
    LSystem(Arc<lsystem::LSystem>, lsystem::LSystemField),
}

impl Subject {
    /// The affine system, if it is one.
    pub fn ifs(&self) -> Option<&Arc<Ifs>> {
        match self {
            Self::Affine(ifs, _) => Some(ifs),
            Self::Flame(_, FlameField::Image { affine, .. }) => affine.as_ref(),
            _ => None,
        }
    }
}

/// How much work a field gets. With neither a count nor a tolerance, the field takes its default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    /// In all. It replaces the tolerance.
    pub samples: Option<u64>,
    /// In the field's own unit.
    pub tolerance: Option<f64>,
    /// In world units. It stands in for the tolerance, or for the size of what is drawn.
    pub precision: Option<f64>,
    pub seed: u64,
}

/// Declares an enum whose values have names in scene files.
macro_rules! named {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$doc:meta])* $value:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($(#[$doc])* $value,)* }

        impl $name {
            pub(crate) const ALL: &[(&str, Self)] = &[$(($text, Self::$value),)*];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$value => $text,)* })
            }
        }
    };
}
pub(crate) use named;
