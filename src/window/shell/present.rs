//! Draws the picture's mesh in place of egui, whose shader for all purposes takes a software
//! adapter several times as long over so many pixels.

use egui::epaint::{ClippedPrimitive, Mesh, PaintCallbackInfo, Primitive};
use egui::{Rect, TextureId};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};

use crate::gpu::Gpu;
use crate::gpu::shader::shader;

shader! {
    struct PresentShader("window/present") {}
}

pub(super) struct Presenter {
    pipeline: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    /// By the numbers that meshes name as their textures.
    pub pictures: std::collections::HashMap<u64, wgpu::BindGroup>,
}

impl Presenter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let corners = wgpu::VertexBufferLayout {
            array_stride: 20,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32],
        };
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let target = wgpu::ColorTargetState { blend, ..format.into() };
        let sampler = gpu.device().create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let pipeline = gpu.render_pipeline(&PresentShader {}.build(), Some(corners), target);
        Self { pipeline, sampler, pictures: Default::default() }
    }

    pub fn show(&mut self, gpu: &Gpu, id: u64, picture: &wgpu::Texture) {
        let view = picture.create_view(&Default::default());
        self.pictures.insert(
            id,
            gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.pipeline.get_bind_group_layout(0),
                entries: &[
                    wgpu::BindGroupEntry {
                        binding: 0,
                        resource: wgpu::BindingResource::TextureView(&view),
                    },
                    wgpu::BindGroupEntry {
                        binding: 1,
                        resource: wgpu::BindingResource::Sampler(&self.sampler),
                    },
                ],
            }),
        );
    }

    /// Takes over those of `shapes` that show the picture, in a window of the rectangle `whole`.
    pub fn take_over(&self, gpu: &Gpu, shapes: &mut [ClippedPrimitive], whole: Rect) {
        for shape in shapes {
            if let Primitive::Mesh(mesh) = &shape.primitive
                && let TextureId::User(id) = mesh.texture_id
                && let Some(picture) = self.pictures.get(&id)
            {
                let corners = corners(mesh, whole);
                let draw = Draw {
                    pipeline: self.pipeline.clone(),
                    picture: picture.clone(),
                    corners: gpu.filled(bytemuck::cast_slice(&corners), wgpu::BufferUsages::VERTEX),
                    count: corners.len() as u32,
                };
                shape.primitive = Primitive::Callback(Callback::new_paint_callback(whole, draw));
            }
        }
    }
}

/// The corners of the mesh's triangles, as `window/present.wgsl` takes them.
fn corners(mesh: &Mesh, whole: Rect) -> Vec<[f32; 5]> {
    let corner = |&at: &u32| {
        let vertex = mesh.vertices[at as usize];
        let clip = 2.0 * (vertex.pos - whole.center()) / whole.size();
        [clip.x, -clip.y, vertex.uv.x, vertex.uv.y, f32::from(vertex.color.a()) / 255.0]
    };
    mesh.indices.iter().map(corner).collect()
}

struct Draw {
    pipeline: wgpu::RenderPipeline,
    picture: wgpu::BindGroup,
    corners: wgpu::Buffer,
    count: u32,
}

impl CallbackTrait for Draw {
    fn paint(
        &self,
        _: PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        _: &CallbackResources,
    ) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.picture, &[]);
        pass.set_vertex_buffer(0, self.corners.slice(..));
        pass.draw(0..self.count, 0..1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&super::PresentShader {}.build(), &[]);
    }
}
