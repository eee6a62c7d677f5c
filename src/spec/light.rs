//! The light of a ray-traced picture. Colours are in linear light.
//!
//! A light of strength 1 makes a white surface that faces it white.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};

use super::named;

/// The most lamps and materials in a scene.
pub(crate) const MAX_LAMPS: usize = 8;
pub(crate) const MAX_MATERIALS: usize = 64;
/// The colours that the path tracer takes from a palette.
pub(crate) const ALBEDOS: usize = 256;

named! {
    pub(crate) enum LightModel {
        Quick = "quick",
        Path = "path",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Light {
    /// Degrees around the up direction from the front, and above the horizon.
    pub sun: DVec2,
    /// The sun's angular radius, in degrees.
    pub softness: f64,
    /// How far ambient occlusion looks, as a share of the distance from the eye.
    pub occlusion: f64,
    pub ground: Option<bool>,
    /// The fog's optical depth over the distance from the eye to its target.
    pub fog: Option<f64>,
    /// The strength of a lamp at the camera.
    pub headlamp: Option<f64>,
    /// The samples in each pixel.
    pub passes: u64,
    /// Without it the light is the quick one.
    pub path: Option<Arc<PathLight>>,
}

/// What shading adds to a ray tracer's films, so that a change of it needs no new rays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LightStyle {
    /// The colours of the quick light, times their strengths.
    pub sunlight: Vec3,
    pub skylight: Vec3,
    /// Whether the path tracer's noise is filtered.
    pub denoise: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) struct PathLight {
    /// How often light may bounce before it reaches what the eye sees.
    pub bounces: u32,
    pub sunlight: Vec3,
    pub lamps: Vec<Lamp>,
    /// Times its strength.
    pub sky: Sky,
    /// Degrees around the up direction.
    pub sky_turn: f64,
    /// Whether the eye sees the sky, or the background in its place.
    pub shows_sky: bool,
    /// The colour at each of [`ALBEDOS`] colour indices, and that of an attractor on its landscape.
    pub albedos: Vec<Vec3>,
    pub overlay: Vec3,
    /// At least one.
    pub materials: Vec<Material>,
    pub ground: Material,
    /// Without it the materials are spread over the palette.
    pub by_maps: Option<MapMaterials>,
    /// The optical depth over the distance from the eye to its target.
    pub haze: f64,
    /// The lens's radius and the depth that is in focus, in that distance.
    pub aperture: f64,
    pub focus: f64,
}

/// A piece has the material of the first map in its address that names one, or else the first material.
#[derive(Debug, PartialEq)]
pub(crate) struct MapMaterials {
    /// For each map.
    pub numbers: Vec<Option<u8>>,
    /// How many maps of an address count, from the level in view.
    pub levels: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Material {
    /// In place of the palette's.
    pub color: Option<Vec3>,
    /// From 0 for a mirror to 1. GGX's α is its square.
    pub roughness: f32,
    pub metal: f32,
    /// The strength of a non-metal's reflection; 1 is that of glass or plastic.
    pub specular: f32,
    /// The light that it gives off, over its colour.
    pub glow: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lamp {
    pub place: LampPlace,
    /// Its colour times its strength; for one at a point, at the distance 1.
    pub light: Vec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LampPlace {
    /// As the sun's.
    Distant { angles: DVec2, softness: f64 },
    /// In world units.
    Point { position: DVec3, radius: f64 },
}

/// The radiance from all directions: an equirectangular picture, row by row from the zenith.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sky {
    /// A power of two; 1 for a gradient.
    pub width: usize,
    pub texels: Vec<Vec3>,
}

impl Sky {
    pub fn height(&self) -> usize {
        self.texels.len() / self.width
    }

    /// The share of all directions in the texel `at`.
    pub fn share_of(&self, at: usize) -> f64 {
        let level = |row: usize| (std::f64::consts::PI * row as f64 / self.height() as f64).cos();
        (level(at / self.width) - level(at / self.width + 1)) / (2 * self.width) as f64
    }

    /// The mean over its upper half.
    pub fn mean_above(&self) -> Vec3 {
        let upper = self.texels.iter().take(self.texels.len() / 2).enumerate();
        upper.map(|(at, texel)| texel.as_dvec3() * 2.0 * self.share_of(at)).sum::<DVec3>().as_vec3()
    }
}
