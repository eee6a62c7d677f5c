//! A flame drawn as a lit surface, which the nearest of its samples make up.

use glam::{DVec3, Vec3};

use super::named;

pub(crate) const MAX_LIGHTS: usize = 8;
pub(crate) const MAX_MATERIALS: usize = 8;

/// A light from far away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DistantLight {
    /// In radians from the z axis: towards the top of the plane, and towards x.
    pub altitude: f64,
    pub azimuth: f64,
    /// Whether those are in the flame's axes, and not the camera's.
    pub fixed: bool,
    /// Like all of a flame's colours, in the display's numbers.
    pub color: Vec3,
    pub intensity: f64,
    /// The share of it that a shadow takes. At 0 it needs no shadow map.
    pub shadow: f64,
}

named! {
    /// How the light on a surface falls with the cosine c of its angle: as c, c², (1 + c) / 2, or the square of that.
    pub(crate) enum Falloff {
        Cosine = "cosine",
        Squared = "squared",
        Half = "half",
        HalfSquared = "half-squared",
    }
}

/// The terms of Phong's model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Material {
    pub ambient: f64,
    pub diffuse: f64,
    /// How far the diffuse light takes the flame's colour. At 0 it keeps its own.
    pub tint: f64,
    pub specular: f64,
    pub shininess: f64,
    pub specular_color: Vec3,
    pub falloff: Falloff,
}

/// Ambient occlusion, from the horizon around each pixel. Its radii are shares of the picture's diagonal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Occlusion {
    pub strength: f64,
    pub radius: f64,
    pub blur: f64,
    /// At the share d of the radius, what hides the sky counts exp(−d² `falloff`).
    pub falloff: f64,
    /// The share of its effect that it has on diffuse light.
    pub on_diffuse: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FlameSolid {
    pub lights: Vec<DistantLight>,
    /// There is at least one.
    pub materials: Vec<Material>,
    pub occlusion: Occlusion,
    /// The cells along a shadow map, unless the count of samples decides.
    pub shadow_cells: Option<u32>,
    /// How much nearer to the light something must be to cast a shadow, in units of the world.
    pub shadow_bias: Option<f64>,
    /// The radius of a shadow's edge, as a share of the picture's diagonal.
    pub shadow_softness: f64,
    /// The direction that highlights are seen from, if it is not the camera's.
    pub highlights_from: Option<DVec3>,
}
