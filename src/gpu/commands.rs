//! Compiling shaders, and recording the passes of a submission.

use std::sync::Arc;

use super::sizes::LONGEST_SLICE;
use super::{Gpu, Shader, Ticket};

/// The threads in a workgroup of every compute shader.
pub(crate) const WORKGROUP: u64 = 64;

/// What a shader's bindings hold, in the order of their numbers.
#[derive(Clone, Copy)]
pub(crate) enum Bind<'a> {
    /// A shader whose loops end by it declares it as storage. Mesa's software adapter would
    /// compile it anew for each dispatch, and never free the code.
    Uniform(&'a [u8]),
    Buffer(&'a wgpu::Buffer),
    Texture(&'a wgpu::Texture),
}

impl<'a> Bind<'a> {
    pub fn uniform<T: bytemuck::Pod>(value: &'a T) -> Self {
        Self::Uniform(bytemuck::bytes_of(value))
    }
}

impl Gpu {
    /// The most threads in one dispatch.
    pub(crate) const MAX_THREADS: u64 = 65_535 * WORKGROUP;

    /// What makes adding to counters faster. The results are the same without it.
    pub(super) const ATOMIC64: wgpu::Features =
        wgpu::Features::SHADER_INT64.union(wgpu::Features::SHADER_INT64_ATOMIC_ALL_OPS);

    /// Starts to record one submission.
    pub(crate) fn commands(&self) -> Commands<'_> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let timestamps = self.reserve_timestamps();
        timestamps.iter().for_each(|(set, first)| self.stamp(&mut encoder, set, *first));
        Commands { gpu: self, encoder, timestamps }
    }

    fn module(&self, shader: &Shader) -> wgpu::ShaderModule {
        let atomic64 = self.device.features().contains(Self::ATOMIC64);
        let source = wgpu::ShaderSource::Wgsl(shader.source(atomic64).into());
        self.device
            .create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(shader.name), source })
    }

    fn bind(&self, layout: &wgpu::BindGroupLayout, binds: &[Bind]) -> wgpu::BindGroup {
        enum Owned {
            Buffer(wgpu::Buffer),
            View(wgpu::TextureView),
        }
        let own = |bind: &Bind| match *bind {
            Bind::Uniform(bytes) => Owned::Buffer(
                self.filled(bytes, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::STORAGE),
            ),
            Bind::Buffer(buffer) => Owned::Buffer(buffer.clone()),
            Bind::Texture(texture) => Owned::View(texture.create_view(&Default::default())),
        };
        let owned: Vec<Owned> = binds.iter().map(own).collect();
        let entries = owned.iter().zip(0..).map(|(owned, binding)| wgpu::BindGroupEntry {
            binding,
            resource: match owned {
                Owned::Buffer(buffer) => buffer.as_entire_binding(),
                Owned::View(view) => wgpu::BindingResource::TextureView(view),
            },
        });
        let entries: Vec<_> = entries.collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    pub(super) fn compute_pipeline(&self, shader: &Shader) -> wgpu::ComputePipeline {
        let compile = || {
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(shader.name),
                layout: None,
                module: &self.module(shader),
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            })
        };
        // A pipeline that is there must not wait for another thread's compiling, nor one shader for another.
        self.shared
            .compute_pipelines
            .get_or(shader.clone(), |_| Arc::default())
            .get_or_init(compile)
            .clone()
    }

    /// A pipeline that draws a list of triangles from `corners`, or strips that need none.
    pub(crate) fn render_pipeline(
        &self,
        shader: &Shader,
        corners: Option<wgpu::VertexBufferLayout>,
        target: wgpu::ColorTargetState,
    ) -> wgpu::RenderPipeline {
        let module = &self.module(shader);
        let topology = match corners {
            Some(_) => wgpu::PrimitiveTopology::TriangleList,
            None => wgpu::PrimitiveTopology::TriangleStrip,
        };
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(shader.name),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &Vec::from_iter(corners.map(Some)),
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }

    /// Records one quad over the `viewport` of `target`: its left, top, width and height.
    pub(crate) fn record_quad(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        (shader, binds): (&Shader, &[Bind]),
        target: &wgpu::Texture,
        viewport: [u32; 4],
    ) {
        let [left, top, width, height] = viewport.map(|pixels| pixels as f32);
        let mut pass = self.begin_quads(encoder, shader, binds, target);
        pass.set_viewport(left, top, width, height, 0.0, 1.0);
        pass.draw(0..4, 0..1);
    }

    /// Submits one quad over all of `target`, in bands of rows that are each a short submission.
    /// `cost` is that of a pixel, in software nanoseconds.
    pub(crate) fn fill(&self, shader: &Shader, binds: &[Bind], target: &wgpu::Texture, cost: u64) {
        let height = target.height();
        let rows =
            self.sizes.portion(LONGEST_SLICE, cost * u64::from(target.width()), height.into())
                as u32;
        for top in (0..height).step_by(rows as usize) {
            self.draw(shader, binds, target, top..height.min(top + rows), 1);
        }
    }

    /// Submits `quads` strips of four vertices, drawn over what these `rows` of `target` hold. A
    /// mask of one byte a pixel keeps the greatest value, and any other target the last.
    pub(crate) fn draw(
        &self,
        shader: &Shader,
        binds: &[Bind],
        target: &wgpu::Texture,
        rows: std::ops::Range<u32>,
        quads: u32,
    ) {
        let mut commands = self.commands();
        let mut pass = self.begin_quads(&mut commands.encoder, shader, binds, target);
        pass.set_scissor_rect(0, rows.start, target.width(), rows.end - rows.start);
        pass.draw(0..4, 0..quads);
        drop(pass);
        commands.submit();
    }

    fn begin_quads<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        shader: &Shader,
        binds: &[Bind],
        target: &wgpu::Texture,
    ) -> wgpu::RenderPass<'a> {
        let compile = || {
            let greatest = wgpu::BlendComponent {
                src_factor: wgpu::BlendFactor::One,
                dst_factor: wgpu::BlendFactor::One,
                operation: wgpu::BlendOperation::Max,
            };
            let blend = (target.format() == wgpu::TextureFormat::R8Unorm)
                .then_some(wgpu::BlendState { color: greatest, alpha: greatest });
            self.render_pipeline(
                shader,
                None,
                wgpu::ColorTargetState { blend, ..target.format().into() },
            )
        };
        let key = (shader.clone(), target.format());
        let pipeline = self.shared.render_pipelines.get_or(key, |_| compile());
        let group = self.bind(&pipeline.get_bind_group_layout(0), binds);
        let first_level =
            wgpu::TextureViewDescriptor { mip_level_count: Some(1), ..Default::default() };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&first_level),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass
    }
}

/// The passes of one submission.
pub(crate) struct Commands<'a> {
    pub(super) gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    /// While profiling, a query set and the first of this submission's queries.
    timestamps: Option<(wgpu::QuerySet, u32)>,
}

impl Commands<'_> {
    /// Adds at least `threads` threads of `shader`, at most [`Gpu::MAX_THREADS`], in a row.
    pub fn dispatch(&mut self, shader: &Shader, binds: &[Bind], threads: u64) {
        let pipeline = self.gpu.compute_pipeline(shader);
        let group = self.gpu.bind(&pipeline.get_bind_group_layout(0), binds);
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some(shader.name), timestamp_writes: None };
        let mut pass = self.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(threads.div_ceil(WORKGROUP) as u32, 1, 1);
    }

    pub fn submit(mut self) -> Ticket {
        if let Some((set, first)) = &self.timestamps {
            self.gpu.stamp(&mut self.encoder, set, first + 2);
        }
        self.gpu.submit_encoder(self.encoder)
    }
}
