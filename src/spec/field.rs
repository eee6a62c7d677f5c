//! The fields of an affine system, each with its own settings.

use glam::DVec3;

use super::light::Light;
use super::named;
use super::params::ExactPoint;
use crate::error::Place;
use crate::system::{Charge, EscapeKind, Metric};

named! {
    /// What is computed at each pixel.
    #[non_exhaustive]
    pub enum Field {
        /// The pixel's share of the attractor's mass.
        Measure = "measure",
        /// The distance to the attractor, in pixels.
        Distance = "distance",
        /// How many inverse maps it takes to leave a circle.
        Escape = "escape",
        /// The logarithmic potential of the measure.
        Potential = "potential",
        /// The space around the attractor, packed with disks.
        Disks = "disks",
        /// The distance from the eye to the first hit of a ray, for a system in space.
        Solid = "solid",
        /// The height of a fractal surface.
        Height = "height",
    }
}

impl Field {
    /// The fields of an affine system in the plane, and of one in space.
    pub(crate) const PLANE: &[Self] =
        &[Self::Measure, Self::Distance, Self::Escape, Self::Potential, Self::Disks];
    pub(crate) const SPACE: &[Self] =
        &[Self::Solid, Self::Measure, Self::Distance, Self::Escape, Self::Potential, Self::Disks];
    pub(crate) const LSYSTEM: &[Self] = &[Self::Measure, Self::Distance, Self::Disks];

    /// Whether it is a field around the attractor, and not the attractor itself.
    pub(crate) fn is_around(self) -> bool {
        !matches!(self, Self::Measure | Self::Solid)
    }
}

named! {
    /// How the measure is computed.
    #[non_exhaustive]
    pub enum Method {
        /// The best of `Chaos` and `Cut` for the system.
        Auto = "auto",
        /// The chaos game.
        Chaos = "chaos",
        /// The adaptive cut, stratified by mass.
        Cut = "cut",
        /// The set itself, whatever its mass, within a Hausdorff distance.
        Geometry = "geometry",
        /// The n-th image of a starting shape.
        Levels = "levels",
        /// One orbit of the chaos game, each point a dot.
        Points = "points",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum AffineField {
    Measure(Sampling),
    Geometry(Geometry),
    Levels(Levels),
    Distance(Metric),
    Escape(Escape),
    Potential(Potential),
    Disks(Disks),
    Solid(Solid),
    Points(Points),
}

impl AffineField {
    /// As [`Field::is_around`].
    pub fn is_around(&self) -> bool {
        matches!(self, Self::Distance(_) | Self::Escape(_) | Self::Potential(_) | Self::Disks(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Points {
    pub count: u64,
    /// The points before those, which are not drawn.
    pub ignore: u64,
    pub start: Option<DVec3>,
}

/// How the measure's samples are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sampling {
    Cut,
    Chaos,
}

named! {
    pub(crate) enum Marks {
        Pixels = "pixels",
        Disks = "disks",
        Points = "points",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Geometry {
    /// The largest distance in pixels between the attractor and the marks.
    pub hausdorff: Option<f64>,
    pub marks: Marks,
    /// That of the disks, and the share of their radius that is drawn.
    pub metric: Metric,
    pub pointsize: f64,
}

/// The shape that `levels` starts from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Start {
    Box,
    Disk,
    Hull,
    Curve,
    Path,
    /// Two points are a segment, and more are a convex polygon.
    Points(Vec<DVec3>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Levels {
    pub level: Option<u32>,
    pub shape: Start,
    /// The first pieces, which are not drawn.
    pub ignore: u64,
    /// Of a curve, in pixels.
    pub width: Option<f64>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Escape {
    pub kind: EscapeKind,
    pub metric: Metric,
    /// The circle that points escape from. What is left out is fitted to the attractor and the view.
    pub radius: Option<f64>,
    pub center: Option<ExactPoint>,
    /// The time is cut off at so many steps (Hepting §4.3.1).
    pub depth: Option<u32>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Potential {
    pub measure: Charge,
    /// How many field lines are drawn.
    pub lines: usize,
}

named! {
    /// How a disk's radius follows from its centre's distance to the attractor.
    pub(crate) enum Radii {
        Linear = "linear",
        Exponential = "exponential",
    }
}

named! {
    /// The order in which disks are placed. All but the first are Hepting's, whose disks may overlap.
    pub(crate) enum Traversal {
        Packed = "packed",
        RecursiveSpiral = "recursive-spiral",
        RecursiveScanline = "recursive-scanline",
        IterativeSpiral = "iterative-spiral",
        IterativeScanline = "iterative-scanline",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Disks {
    pub metric: Metric,
    pub traversal: Traversal,
    pub radii: Radii,
    /// The most of the distance to the attractor that a radius takes.
    pub share: f64,
    /// Radii, as shares of the picture's shorter side.
    pub largest: f64,
    pub smallest: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solid {
    /// A level whose pieces are drawn as spheres (HPS §2.5), in place of the attractor itself.
    pub spheres: Option<(u32, Place)>,
    pub light: Light,
}
