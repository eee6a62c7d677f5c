//! The pass before a film's first rays, which finds for each block of pixels how far they see nothing.

use std::time::Duration;

use super::TraceUniforms;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Shader};

/// About what a block's beams cost, in software nanoseconds.
const COST: u64 = 3000;

shader! {
    pub(super) struct BeamShader("solid/beams") {
        model: Shader,
        /// Always true: it is what tells the model to trace beams.
        beam: bool,
        /// Whether the ground gets beams to the sun and the sky.
        ground_beams: bool,
    }
}

pub(super) struct Beams {
    shader: Shader,
    /// A texel for each block.
    pub texture: wgpu::Texture,
    blocks_done: u32,
}

impl Beams {
    /// For a film of `size`.
    pub fn new(gpu: &Gpu, size: [u32; 2], model: &Shader, ground_beams: bool) -> Self {
        Self {
            shader: BeamShader { model: model.clone(), beam: true, ground_beams }.build(),
            texture: gpu
                .texture(size.map(|side| side.div_ceil(8)), wgpu::TextureFormat::Rgba32Float),
            blocks_done: 0,
        }
    }

    /// Submits a slice through the model's `table`, unless all are done. Returns whether it did.
    pub fn advance(
        &mut self,
        gpu: &Gpu,
        uniforms: TraceUniforms,
        table: Bind,
        slice: Duration,
    ) -> bool {
        let left = self.texture.width() * self.texture.height() - self.blocks_done;
        if left == 0 {
            return false;
        }
        let count = gpu.sizes().portion(slice, COST, left.into());
        let uniforms = TraceUniforms { first: self.blocks_done, count: count as u32, ..uniforms };
        let mut commands = gpu.commands();
        commands.dispatch(
            &self.shader,
            &[Bind::uniform(&uniforms), table, Bind::Texture(&self.texture)],
            count,
        );
        commands.submit();
        self.blocks_done += count as u32;
        true
    }
}
