//! The public, progressive renderer.

use std::time::Duration;

use image::RgbaImage;

use crate::document::Scene;
use crate::error::Result;
use crate::film::Progress;
use crate::gpu::Gpu;
use crate::render::{Cache, TileRenderer};
use crate::shade::{Attachment, viewport};
use crate::task::block_on;

/// Renders a scene a slice at a time, and can be shaded at any moment.
///
/// ```
/// use std::time::Duration;
///
/// let mut scene = frond::Scene::builtin("dragon")?;
/// scene.set("size", "320x200")?;
/// let mut renderer = frond::Renderer::new(&frond::Gpu::new()?, &scene)?;
/// while !renderer.advance(Duration::from_millis(10))?.done {
///     let _so_far = renderer.image()?;
/// }
/// scene.set("palette", "ocean")?;
/// renderer.set_scene(&scene)?;
/// assert!(renderer.progress().done, "a new style needs no new work");
/// # Ok::<(), frond::Error>(())
/// ```
///
/// It holds the whole picture on the device: up to 8 million pixels, counting those of
/// antialiasing. [`render`](crate::render) and [`save`](crate::save) have no such limit.
pub struct Renderer {
    scene: Scene,
    cache: Cache,
    inner: TileRenderer,
}

impl Renderer {
    /// Starts on a picture of `scene`.
    ///
    /// # Errors
    /// If the system has no attractor, the view is impossible, or the picture is too large.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        block_on(Cache::aim(gpu, scene.spec()))?;
        Self::with_cache(gpu, scene, &Cache::default())
    }

    fn with_cache(gpu: &Gpu, scene: &Scene, cache: &Cache) -> Result<Self> {
        let inner = TileRenderer::whole(gpu, scene.plan(cache)?, cache)?;
        Ok(Self { scene: scene.clone(), cache: cache.clone(), inner })
    }

    /// Changes the scene. If only its shading differs, the work so far is kept.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The renderer is then unchanged.
    pub fn set_scene(&mut self, scene: &Scene) -> Result<()> {
        block_on(Cache::aim(self.inner.gpu(), scene.spec()))?;
        if !self.restyle(scene)? {
            *self = Self::with_cache(self.inner.gpu(), scene, &self.cache)?;
        }
        Ok(())
    }

    /// Takes `scene` if only its shading differs; returns whether it did.
    fn restyle(&mut self, scene: &Scene) -> Result<bool> {
        let serves = self.inner.restyle(&scene.plan(&self.cache)?);
        if serves {
            self.scene = scene.clone();
        }
        Ok(serves)
    }

    /// The scene that is being rendered.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Works for about `budget`, and at least one slice. How the work is cut never changes the result.
    ///
    /// # Errors
    /// If the device fails or leaves work unfinished.
    pub fn advance(&mut self, budget: Duration) -> Result<&Progress> {
        block_on(self.inner.advance(budget, true))
    }

    /// As [`advance`](Self::advance), but it never waits for the device: it takes in the results
    /// that have come, puts up to three short slices on the queue, and returns. Call it once a frame.
    /// In a browser, where nothing may block, this is the one way to advance.
    ///
    /// # Errors
    /// As for [`advance`](Self::advance).
    pub fn poll(&mut self, budget: Duration) -> Result<&Progress> {
        block_on(self.inner.advance(budget, false))
    }

    /// Works until the scene's tolerance or sample count is reached.
    ///
    /// # Errors
    /// As for [`advance`](Self::advance).
    pub fn finish(&mut self) -> Result<&Progress> {
        block_on(self.inner.finish())
    }

    /// How far the work has come.
    pub fn progress(&self) -> &Progress {
        self.inner.progress()
    }

    /// Shades the picture so far into `target`, a render attachment of the scene's size on the same
    /// device. Alpha is straight. Float and sRGB formats get linear light, and others sRGB numbers.
    ///
    /// # Errors
    /// If `target` does not suit, or the device fails.
    pub fn shade(&self, target: &wgpu::Texture) -> Result<()> {
        self.inner.shade(Attachment { texture: target, premultiply: false })
    }

    /// As [`shade`](Self::shade), but the pass that draws on `target` is added to the caller's `encoder`,
    /// and replaces only the `viewport`: its left, top, width and height in pixels. The picture is
    /// stretched to that.
    ///
    /// # Errors
    /// If the viewport is empty or leaves `target`, if `target` does not suit, or if the device fails.
    pub fn shade_into(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
        viewport: [u32; 4],
    ) -> Result<()> {
        viewport::check(target, viewport)?;
        let gpu = self.inner.gpu();
        let format = viewport::format_for(target);
        let picture = &gpu.with_error_scopes(|| Ok(gpu.texture(self.scene.size(), format)))?;
        self.shade(picture)?;
        gpu.with_error_scopes(|| {
            viewport::record(gpu, encoder, picture, target, viewport);
            Ok(())
        })
    }

    /// The picture so far.
    ///
    /// # Errors
    /// If the device fails.
    pub fn image(&self) -> Result<RgbaImage> {
        block_on(self.inner.image())
    }
}
