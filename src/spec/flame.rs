//! Fractal flames (Draves and Reckase), in the words of flam3.

use std::sync::Arc;

use glam::DAffine3;

use super::Ifs;
use super::variation::{VARIATIONS, Variation};

/// One weighted variation, with a value for each of its parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub variation: &'static Variation,
    pub weight: f64,
    pub parameters: Vec<f64>,
}

impl Term {
    pub fn linear() -> Self {
        Self { variation: &VARIATIONS[0], weight: 1.0, parameters: Vec::new() }
    }
}

/// A flame's map: `pre`, then the sum of the terms, then `post`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Transform {
    pub pre: DAffine3,
    pub terms: Vec<Term>,
    pub post: DAffine3,
    /// A walker's colour moves the share `speed` of the way to `color`.
    pub color: f64,
    pub speed: f64,
    pub opacity: f64,
}

impl Transform {
    pub fn is_affine(&self) -> bool {
        self.terms.iter().all(|term| term.variation.name == "linear")
    }

    /// The weight of a point that this map made. Half the opacity leaves a tenth.
    pub fn visibility(&self) -> f64 {
        self.opacity.powf(std::f64::consts::LOG2_10)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flame {
    /// Those that were written, and then those of the symmetry.
    pub maps: Vec<Transform>,
    pub weights: Vec<f64>,
    /// Row i holds the relative chances of the map applied after map i.
    pub next: Option<Vec<Vec<f64>>>,
    /// Applied to each point that is drawn, with its opacity as the chance.
    pub last: Option<Transform>,
    /// Whether y is mirrored after that, as in flame files, whose y points down.
    pub flip: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum FlameField {
    /// The measure alone, shaded like that of any other system, from so many samples a pixel.
    Measure { quality: f64 },
    /// The flame's own colours and tones.
    Image {
        image: FlameImage,
        tone: FlameTone,
        /// The same attractor as an affine system, if the maps are affine and contract.
        affine: Option<AffineFlame>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct AffineFlame {
    pub ifs: Arc<Ifs>,
    /// Whether the chaos game was asked for by name. It is then used at every zoom.
    pub chaos: bool,
}

/// How a flame's samples are taken and filtered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlameImage {
    /// Samples for each pixel.
    pub quality: f64,
    /// The radius of the antialiasing filter, in pixels.
    pub filter: f64,
    pub estimator: Estimator,
    /// Whether neighbours in the palette are blended.
    pub linear_palette: bool,
}

/// Density estimation: a pixel of n samples is blurred over `radius` / n^`curve` pixels, and over
/// at least `minimum`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimator {
    pub radius: f64,
    pub minimum: f64,
    pub curve: f64,
}

/// How a flame's densities become colours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlameTone {
    pub brightness: f64,
    pub gamma_threshold: f64,
    pub vibrancy: f64,
    pub highlight_power: f64,
}
