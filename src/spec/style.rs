//! How a film becomes colours.

use glam::{Vec3, Vec4};

use super::color::Palette;
use super::light::LightStyle;
use super::named;

named! {
    /// What picks a point's colour from the palette.
    pub(crate) enum ColorBy {
        Value = "value",
        Index = "index",
        State = "state",
        Depth = "depth",
        Constant = "constant",
        Flame = "flame",
        File = "file",
        Path = "path",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColorRule {
    pub by: ColorBy,
    /// How many indices of an address its colour depends on; by default, enough for 64 colours.
    pub indices: Option<u32>,
}

/// Which of a field's values are stretched over the palette, or over a terrain's heights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    /// The values at the two ends, in the field's unit, in place of the automatic ones.
    pub range: Option<[f64; 2]>,
    /// In stops, on top of the automatic exposure.
    pub exposure: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub color: ColorRule,
    pub palette: Palette,
    /// The constant colour.
    pub ink: Vec3,
    /// With straight alpha.
    pub background: Vec4,
    pub window: Window,
    /// Above 1 it lifts the dim parts.
    pub gamma: f32,
    /// Film pixels along the side of a picture's pixel.
    pub antialias: u32,
    /// How many pixels the measure is broadened by; by default, as far as it is sparse.
    pub stroke: Option<f64>,
    pub bands: bool,
    pub contours: bool,
    /// The steepness of the lit relief; 0 for none.
    pub relief: f32,
    /// How many bands or contours span the range.
    pub steps: Option<f64>,
    /// The colour of the attractor over a field around it.
    pub overlay: Vec4,
    /// That of a formula's points that never escape. Without one, the overlay covers them.
    pub inside: Option<Vec4>,
    /// In place of the window.
    pub cycle: Option<Cycle>,
    /// How far a formula's escape time has the look of a deep view, from 0 to 1. The plan sets it.
    pub deepness: f32,
    /// Whether light may pass 1, for a format that holds it.
    pub unclipped: bool,
    /// Whether the bounds that Rice compares are drawn over the picture.
    pub bounds: bool,
    pub halftone: Option<Halftone>,
    pub light: LightStyle,
}

/// A palette that repeats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cycle {
    /// A time t makes (t − `origin`)^`power` / `period` + `phase` turns. The power 0 stands for the logarithm.
    pub origin: f64,
    pub power: f64,
    pub period: f64,
    pub phase: f64,
}

/// Two colours in clusters along a Hilbert curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Halftone {
    /// The pixels of a cluster.
    pub cluster: u32,
    /// With straight alpha.
    pub ink: Vec4,
    pub paper: Vec4,
}
