//! Handing a renderer's picture to the window, with its depths and its caption.

use image::RgbaImage;

use super::still::Still;
use super::worker::Worker;
use super::{Caption, Depths, Picture, Report, Request, colors_follow_zoom};
use crate::error::Result;
use crate::film::{NEVER, Progress, Purpose};
use crate::render::TileRenderer;
use crate::render::plan::Shading;
use crate::shade::Attachment;
use crate::spec::{Spec, Subject};
use crate::window::pose::Pose;

/// The rows of a picture's depths.
const DEPTH_ROWS: u32 = 48;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

impl<F: Fn(Report)> Worker<F> {
    /// That of a picture for `request` that is not finished.
    pub(super) fn caption(&self, renderer: &TileRenderer, request: &Request) -> Caption {
        let pose = Pose::of_projection(&renderer.plan().film.projection);
        Caption {
            takes_samples: renderer.takes_samples(),
            ..self.caption_of(pose, renderer.progress().clone(), request)
        }
    }

    pub(super) fn caption_of(
        &self,
        pose: Pose,
        mut progress: Progress,
        request: &Request,
    ) -> Caption {
        let spec = request.scene.spec();
        if let Subject::LSystem(lsystem, _) = &spec.subject {
            progress.level = self.cache.drawing(lsystem).ok().map(|subject| subject.drawn.order());
        }
        Caption {
            epoch: request.epoch,
            pose,
            size: request.size,
            background: spec.style.background,
            colors_follow_zoom: colors_follow_zoom(spec),
            progress,
            is_finished: false,
            takes_samples: false,
            cost: None,
            log_clearance: None,
        }
    }

    pub(super) async fn send_still(&self, still: &Still) -> Result<()> {
        let (is_finished, cost) = (still.is_finished(), still.cost());
        let caption =
            Caption { is_finished, cost, ..self.caption(&still.renderer, &still.request) };
        let ([width, height], wanted) = (still.spec.size, still.request.size[1]);
        // The window's filter blends only neighbours, which would leave a large film's picture grainy.
        if height > 2 * wanted {
            let picture = still.renderer.image().await?;
            let smaller =
                image::imageops::thumbnail(&picture, (width * wanted / height).max(1), wanted);
            return self.send_texture(self.upload(&smaller)?, None, caption).await;
        }
        self.send(&still.renderer, &still.spec, caption).await
    }

    pub(super) async fn send(
        &self,
        renderer: &TileRenderer,
        spec: &Spec,
        caption: Caption,
    ) -> Result<()> {
        let texture =
            self.gpu.with_error_scopes(|| Ok(self.gpu.texture(renderer.film().size(), FORMAT)))?;
        renderer.shade(Attachment { texture: &texture, premultiply: true })?;
        let depths = match renderer.plan().shading {
            Shading::Traced => Some(self.depths(spec).await?),
            _ => None,
        };
        self.send_texture(texture, depths, caption).await
    }

    pub(super) fn upload(&self, picture: &RgbaImage) -> Result<wgpu::Texture> {
        let premultiplied = |&image::Rgba([r, g, b, a]): &image::Rgba<u8>| {
            egui::Color32::from_rgba_unmultiplied(r, g, b, a).to_array()
        };
        self.gpu.with_error_scopes(|| {
            let texture = self.gpu.texture(picture.dimensions().into(), FORMAT);
            self.gpu.write_texture(
                &texture,
                &picture.pixels().flat_map(premultiplied).collect::<Vec<_>>(),
            );
            Ok(texture)
        })
    }

    pub(super) async fn send_texture(
        &self,
        texture: wgpu::Texture,
        depths: Option<Depths>,
        caption: Caption,
    ) -> Result<()> {
        self.gpu.until_idle().await?;
        let caption = Caption { size: [texture.width(), texture.height()], ..caption };
        (self.report)(Report::Picture(Box::new(Picture { texture, depths, caption })));
        Ok(())
    }

    /// The depths of a solid or a landscape, from a coarse grid of rays.
    async fn depths(&self, spec: &Spec) -> Result<Depths> {
        let size =
            [(DEPTH_ROWS * spec.size[0] / spec.size[1]).clamp(2, 4 * DEPTH_ROWS), DEPTH_ROWS];
        let mut rays = self.start(&Spec { size, ..spec.clone() }, Purpose::Values)?;
        while !self.advance(&mut rays).await? {}
        let values = rays
            .stored()
            .await?
            .into_iter()
            .map(|depth| if depth < NEVER { depth } else { f32::INFINITY });
        Ok(Depths { size, values: values.collect() })
    }
}
