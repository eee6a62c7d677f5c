//! What the rays hit.

use glam::{DAffine3, DVec3};

use crate::error::Result;
use crate::gpu::Shader;

/// What a part of a model is coloured by and made of. What is left open is that of the part around it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Surface {
    pub color_index: Option<f32>,
    pub material: Option<u8>,
}

impl Surface {
    pub fn colored(color_index: f32) -> Self {
        Self { color_index: Some(color_index), material: None }
    }

    /// 16 bits of the colour index and 8 of the material, each from 1, or 0 where it is left open.
    pub(super) fn pack(self) -> u32 {
        let color = self
            .color_index
            .map_or(0, |index| 1 + (index.clamp(0.0, 1.0) * 65_534.0).round() as u32);
        color | self.material.map_or(0, |number| u32::from(number) + 1) << 16
    }
}

/// How the rays that run out of steps are traced.
pub(crate) enum Resumable {
    /// By this shader, over the same table.
    Shader(Shader),
    /// By those of another model of the same thing, which is made only then.
    Model(Box<dyn FnOnce() -> Result<Model> + Send>),
}

pub(crate) struct Model {
    /// It defines `trace` over `table`.
    pub shader: Shader,
    pub resumable: Resumable,
    pub table: wgpu::Texture,
    /// For an [aligned](super::aligned) attractor: how far a point of a box can be from it, over the
    /// box's half diagonal. For any other: a ray's radius, over the tolerance.
    pub fit: f64,
    /// For a height field, log₂ of its cells across.
    pub own: u32,
    /// Whether hits are within the tolerance, and not exact.
    pub approximate: bool,
    pub notes: Vec<String>,
}

impl Model {
    pub fn new(shader: Shader, resumable: Resumable, table: wgpu::Texture) -> Self {
        Self { shader, resumable, table, fit: 1.0, own: 0, approximate: false, notes: Vec::new() }
    }
}

/// The map from the unit ball to this one.
pub(crate) fn ball(center: DVec3, radius: f64) -> DAffine3 {
    DAffine3::from_translation(center) * DAffine3::from_scale(DVec3::splat(radius))
}
