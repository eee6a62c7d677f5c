//! Showing the work that a film file holds.

use std::ops::ControlFlow;

use image::RgbaImage;

use super::still::Still;
use super::worker::Worker;
use super::{Caption, Order, Report, Request};
use crate::error::Result;
use crate::film::Progress;
use crate::gpu::Gpu;
use crate::render::live::FromFilm;
use crate::render::{Cache, Observer, bands};
use crate::window::pose::Pose;

/// The picture of a film of many tiles, with squares of its pixels averaged until it is about as high as the canvas.
async fn shrunken(
    gpu: &Gpu,
    cache: &Cache,
    request: &Request,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<(RgbaImage, Progress)> {
    let [width, height] = request.scene.size();
    let factor = (height / request.size[1]).max(width.div_ceil(4096)).max(1);
    let [across, down] = [width, height].map(|side| side.div_ceil(factor));
    // The sums of the channels, and the count of the pixels.
    let (mut sums, mut row) = (vec![[0u32; 5]; (across * down) as usize], 0);
    let add = |band: &[[u8; 4]]| {
        for pixels in band.chunks(width as usize) {
            for (sum, square) in sums[(row / factor * across) as usize..]
                .iter_mut()
                .zip(pixels.chunks(factor as usize))
            {
                for &[r, g, b, a] in square {
                    sum.iter_mut()
                        .zip([r, g, b, a, 1])
                        .for_each(|(sum, channel)| *sum += u32::from(channel));
                }
            }
            row += 1;
        }
        Ok(())
    };
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let progress =
        bands::pictures(request.scene.request(gpu, cache), format, Observer::watching(watch), add)
            .await?;
    let mean = |x: u32, y: u32| {
        let [channels @ .., count] = sums[(y * across + x) as usize];
        image::Rgba(channels.map(|sum| ((sum + count / 2) / count.max(1)) as u8))
    };
    Ok((RgbaImage::from_fn(across, down, mean), progress))
}

impl<F: Fn(Report)> Worker<F> {
    /// Shows the film of the request's scene. If that does not serve, returns the notes that say why.
    pub(super) async fn serve_film(&mut self, request: &Request) -> Result<Option<Vec<String>>> {
        let (gpu, cache, scene) = (self.gpu.clone(), self.cache.clone(), &request.scene);
        let (orders, mut waiting) = (&self.orders, Vec::new());
        let mut watch = |_: &Progress| {
            let stops = loop {
                match orders.try_recv() {
                    Ok(order) => waiting.push(order),
                    Err(cause) => break cause == std::sync::mpsc::TryRecvError::Disconnected,
                }
            };
            let is_wanted =
                !stops && !waiting.iter().any(|order| matches!(order, Order::Render(_)));
            if is_wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let found = FromFilm::of(scene.request(&gpu, &cache), Observer::watching(&mut watch)).await;
        let in_tiles = match found {
            Ok(FromFilm::InTiles) => Some(shrunken(&gpu, &cache, request, &mut watch).await),
            _ => None,
        };
        waiting.into_iter().for_each(|order| self.take_order(order));
        match found? {
            FromFilm::Unusable(notes) => return Ok(Some(notes)),
            FromFilm::Finished(renderer) => {
                let still = Still::new(*renderer, request, scene.spec().clone(), None);
                self.send_still(&still).await?;
                self.still = Some(still);
            }
            FromFilm::InTiles => {}
        }
        if let Some((picture, progress)) = in_tiles.transpose()? {
            let caption = Caption {
                is_finished: true,
                ..self.caption_of(Pose::of(scene.spec(), &cache)?, progress, request)
            };
            self.send_texture(self.upload(&picture)?, None, caption).await?;
        }
        Ok(None)
    }
}
