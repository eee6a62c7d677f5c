//! All that depends on the device: the surface, egui's painter and the render thread. After a
//! loss it is thrown away and made anew.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use egui_wgpu::ScreenDescriptor;
use wgpu::CurrentSurfaceTexture as Current;
use winit::window::Window;

use super::present::Presenter;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, adapter};
use crate::task::{MaybeSend, Task};
use crate::window::presentation::Presentation;
use crate::window::rendering::thumbnails::{self, Job};
use crate::window::rendering::{self, Order, Report};

pub(super) struct Graphics {
    pub gpu: Gpu,
    pub input: egui_winit::State,
    pub orders: Option<Sender<Order>>,
    pub thumbnails: Option<Sender<Vec<Job>>>,
    tasks: Vec<Task>,
    /// A copy of the last frame, if one was asked for.
    pub captured: Option<wgpu::Texture>,
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
    painter: egui_wgpu::Renderer,
    presenter: Presenter,
}

impl Graphics {
    pub async fn new(
        window: Arc<Window>,
        device: Option<String>,
        timed: bool,
        cache: crate::render::Cache,
        send_event: impl Fn(Report) + Clone + MaybeSend + 'static,
    ) -> Result<Self> {
        let instance = adapter::instance();
        let surface = instance.create_surface(window.clone());
        // The lack of an adapter is the likelier cause, and has the more helpful message.
        let adapter = adapter::choose(&instance, device.as_deref(), surface.as_ref().ok()).await?;
        let surface = surface
            .map_err(|cause| Error::device(format!("cannot draw in the window: {cause}")))?;
        let gpu = Gpu::on(&adapter).await?;
        let mut config = surface
            .get_default_config(&adapter, 1, 1)
            .ok_or_else(|| Error::device("this adapter cannot draw in the window"))?;
        // egui blends in sRGB numbers.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        config.format = surface
            .get_capabilities(&adapter)
            .formats
            .into_iter()
            .find(|format| plain.contains(format))
            .unwrap_or(config.format);
        config.present_mode =
            if timed { wgpu::PresentMode::AutoNoVsync } else { wgpu::PresentMode::AutoVsync };
        if timed {
            config.usage |=
                surface.get_capabilities(&adapter).usages & wgpu::TextureUsages::COPY_SRC;
        }
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = gpu.with_error_scopes(|| {
            Ok(egui_wgpu::Renderer::new(gpu.device(), config.format, options))
        })?;
        let presenter = gpu.with_error_scopes(|| Ok(Presenter::new(&gpu, config.format)))?;
        let context = egui::Context::default();
        #[cfg(target_family = "wasm")]
        context.set_os(super::page::operating_system());
        crate::window::chrome::set_style(&context);
        #[cfg(not(target_family = "wasm"))]
        context.add_font_provider(Arc::new(super::fonts::fallback));
        let input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(8192),
        );
        let (orders, worker) = rendering::start(gpu.clone(), cache, send_event.clone());
        let (thumbnails, other) = thumbnails::start(gpu.clone(), move |id, drawn| {
            send_event(Report::Thumbnail(id, drawn))
        });
        Ok(Self {
            gpu,
            input,
            orders: Some(orders),
            thumbnails: Some(thumbnails),
            tasks: vec![worker, other],
            captured: None,
            window,
            instance,
            surface,
            config,
            configured: false,
            painter,
            presenter,
        })
    }

    /// Makes `texture` that of the newest picture, and frees those of pictures that are gone.
    pub fn show(&mut self, texture: &wgpu::Texture, presentation: &Presentation) -> Result<()> {
        self.presenter.pictures.retain(|id, _| presentation.keeps(*id));
        self.gpu.with_error_scopes(|| {
            self.presenter.show(&self.gpu, presentation.pictures, texture);
            Ok(())
        })
    }

    /// Paints one frame of egui's over `background`. A hidden window gets none.
    pub fn paint(
        &mut self,
        mut output: egui::FullOutput,
        background: egui::Color32,
        capture: bool,
    ) -> Result<()> {
        let (gpu, context) = (self.gpu.clone(), self.input.egui_ctx().clone());
        let (set, free) = (
            std::mem::take(&mut output.textures_delta.set),
            std::mem::take(&mut output.textures_delta.free),
        );
        self.input.handle_platform_output(&self.window, output.platform_output);
        gpu.with_error_scopes(|| {
            for (id, delta) in
                set.iter().flat_map(|(id, deltas)| deltas.iter().map(move |delta| (*id, delta)))
            {
                self.painter.update_texture(gpu.device(), gpu.queue(), id, delta);
            }
            if let Some(target) = self.target()? {
                let mut shapes = context.tessellate(output.shapes, output.pixels_per_point);
                let size = egui::vec2(self.config.width as f32, self.config.height as f32);
                let whole =
                    egui::Rect::from_min_size(egui::Pos2::ZERO, size / output.pixels_per_point);
                self.presenter.take_over(&gpu, &mut shapes, whole);
                let screen = ScreenDescriptor {
                    size_in_pixels: [self.config.width, self.config.height],
                    pixels_per_point: output.pixels_per_point,
                };
                let [r, g, b, a] = background.to_normalized_gamma_f32().map(f64::from);
                let mut commands = gpu.commands();
                let encoder = &mut commands.encoder;
                self.painter.update_buffers(gpu.device(), gpu.queue(), encoder, &shapes, &screen);
                let view = &target.texture.create_view(&Default::default());
                let ops = wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                    store: wgpu::StoreOp::Store,
                };
                let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
                    view,
                    depth_slice: None,
                    resolve_target: None,
                    ops,
                })];
                let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                    color_attachments,
                    ..Default::default()
                });
                self.painter.render(&mut pass.forget_lifetime(), &shapes, &screen);
                if capture && self.config.usage.contains(wgpu::TextureUsages::COPY_SRC) {
                    let copy = self
                        .captured
                        .insert(gpu.texture(screen.size_in_pixels, self.config.format));
                    commands.encoder.copy_texture_to_texture(
                        target.texture.as_image_copy(),
                        copy.as_image_copy(),
                        copy.size(),
                    );
                }
                commands.submit();
                self.window.pre_present_notify();
                gpu.queue().present(target);
            }
            free.iter().for_each(|id| self.painter.free_texture(id));
            Ok(())
        })
    }

    fn target(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let largest = self.gpu.device().limits().max_texture_dimension_2d;
        let [width, height] =
            <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if width == 0 || height == 0 {
            return Ok(None);
        }
        if !self.configured || (width, height) != (self.config.width, self.config.height) {
            (self.config.width, self.config.height, self.configured) = (width, height, true);
            // Configuring needs an idle queue, which the render thread would not leave it.
            self.gpu.with_queue_locked(|| self.surface.configure(self.gpu.device(), &self.config));
        }
        match self.surface.get_current_texture() {
            Current::Success(target) => return Ok(Some(target)),
            Current::Suboptimal(target) => {
                self.configured = false;
                return Ok(Some(target));
            }
            Current::Occluded => return Ok(None),
            Current::Timeout => {}
            Current::Outdated => self.configured = false,
            Current::Lost => {
                self.surface =
                    self.instance.create_surface(self.window.clone()).map_err(Error::device)?;
                self.configured = false;
            }
            Current::Validation => return Err(Error::device("the window's surface failed")),
        }
        self.window.request_redraw();
        Ok(None)
    }
}

impl Drop for Graphics {
    fn drop(&mut self) {
        (self.orders, self.thumbnails) = (None, None);
        // A driver must not be unloaded under a running thread.
        self.tasks.drain(..).for_each(Task::join);
    }
}
