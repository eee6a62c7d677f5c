//! The film: a field's values on the device, before any style is applied. Fields write it, and
//! shading reads it.

mod driver;
mod finished;
mod integrator;
mod packing;
mod progress;
mod snapshot;
mod target;
mod tone;

use crate::error::Result;
use crate::gpu::Gpu;
use crate::spec::Tile;
pub(crate) use driver::{Driver, FilmReader, Layers, Poll};
pub(crate) use finished::{Finished, SavedFilm};
pub(crate) use integrator::{Integrator, Step, check_finished};
pub(crate) use packing::{Disk, Packing};
pub use progress::Progress;
pub(crate) use snapshot::Snapshot;
pub(crate) use target::{Paging, Purpose, Share, Target, Terms};
pub(crate) use tone::ToneCurve;

/// What a film's first channel holds. The second is 1 + the colour index, or 0 where there is nothing yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// The mass in the pixel.
    Density,
    /// 1 where something is drawn, else 0.
    Coverage,
    Distance,
    /// Escape time, with 3e38 for infinity.
    Time,
    Potential,
    /// The radius of the disk over the pixel, else 0. A third channel has the height of its dome.
    Disks,
    /// The distance again, but only near the attractor, to lay it over another field.
    Overlay,
    /// How much of the pixel a field line covers.
    Lines,
    /// As `Coverage`, for outlines over the picture. The colour index is a colour's number.
    Outlines,
    /// The ray tracer's two films with the quick light, as `solid/light/quick.wgsl` describes them.
    Solid,
    Auxiliary,
    /// Each of its three with the path tracer, as `solid/light/path.wgsl` does. Their unit is 1 / their passes.
    PathTraced,
    /// A flame's colour times its logarithmic density, and that density.
    Flame,
    /// The colour of a flame that is drawn as a solid, times how much of the pixel it covers; and that.
    LitFlame,
}

/// The values and colour indices that the palette is stretched over, in the field's own units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    /// For densities, the knee and the white of the tone curve.
    pub value: [f64; 2],
    pub color_index: [f64; 2],
    /// 0 for a measure that fills areas, and about 1 for one of hairlines.
    pub sparseness: f64,
}

impl Range {
    pub const UNIT: Self = Self { value: [0.0, 1.0], color_index: [0.0, 1.0], sparseness: 0.0 };

    /// The tone curve as `film/tone.wgsl` takes it, for film values worth `unit` each.
    pub fn curve(&self, unit: f64) -> [f32; 2] {
        let [knee, white] = self.value;
        [(unit / knee).clamp(1e-20, 1e20) as f32, (1.0 / (1.0 + white / knee).log2()) as f32]
    }

    /// The same, or a neutral curve while no range has been fitted.
    pub fn curve_so_far(&self, unit: f64) -> [f32; 2] {
        if *self == Self::UNIT { [1.0; 2] } else { self.curve(unit) }
    }
}

/// Stored values from here up are infinite.
pub(crate) const NEVER: f32 = 1e38;

#[derive(Clone)]
pub(crate) struct Film {
    pub texture: wgpu::Texture,
    pub content: Content,
    /// Film pixels along a picture's pixel.
    pub supersample: u32,
    /// What a stored value of 1 is worth in the field's own unit.
    pub unit: f64,
    pub range: Range,
    /// The shorter side of the whole picture, in film pixels.
    pub extent: u32,
    /// Its first pixel, from the middle of the picture.
    pub corner: [f32; 2],
}

impl Film {
    /// The most pixels in one film, and the most along a side: a 4K frame fits WebGPU's default limits.
    const MAX_PIXELS: u64 = 1 << 23;
    const MAX_SIDE: u32 = 8192;

    /// The most pixels that one film can have on `gpu`, and the most along a side. A pixel takes
    /// up to 16 bytes of a buffer.
    pub fn limits(gpu: &Gpu) -> (u64, u32) {
        let limits = gpu.device().limits();
        let bytes = limits.max_buffer_size.min(limits.max_storage_buffer_binding_size);
        (Self::MAX_PIXELS.min(bytes / 16), Self::MAX_SIDE.min(limits.max_texture_dimension_2d))
    }

    /// Whether one film holds a picture of `size`, at `supersample` film pixels along a pixel.
    pub fn fits(gpu: &Gpu, size: [u32; 2], supersample: u32) -> bool {
        let (film, (pixels, longest)) = (Tile::whole(size).finer(supersample), Self::limits(gpu));
        film.pixels() <= pixels && film.size.iter().all(|&side| side <= longest)
    }

    pub fn new(target: &Target, content: Content) -> Self {
        let format = match content {
            Content::Disks
            | Content::Solid
            | Content::Auxiliary
            | Content::PathTraced
            | Content::Flame
            | Content::LitFlame => wgpu::TextureFormat::Rgba32Float,
            Content::Lines => wgpu::TextureFormat::R8Unorm,
            _ => wgpu::TextureFormat::Rg32Float,
        };
        // Sums in pages are developed later, into the films of tiles.
        let size =
            target.terms.paging.as_ref().map_or(target.tile.size, |_| [target.supersample; 2]);
        let (texture, range) =
            (target.gpu.texture(size, format), target.range.unwrap_or(Range::UNIT));
        let unit =
            if content == Content::Disks { 1.0 / f64::from(target.supersample) } else { 1.0 };
        Self {
            texture,
            content,
            supersample: target.supersample,
            unit,
            range,
            corner: target.corner().as_vec2().to_array(),
            extent: target.projection.size[0].min(target.projection.size[1]),
        }
    }

    /// Chooses the range from `values`, an even sample of the stored ones.
    pub fn fit_range(&mut self, values: &[f32]) {
        let mut values: Vec<f64> = values
            .iter()
            .filter(|&&value| value < NEVER)
            .map(|&v| f64::from(v) * self.unit)
            .collect();
        values.sort_unstable_by(f64::total_cmp);
        // The mean of a tail moves smoothly from frame to frame, where its edge would jump.
        let tail = values.len().div_ceil(if self.content == Content::Time { 25 } else { 100 });
        let mean = |part: &[f64]| part.iter().sum::<f64>() / tail as f64;
        if tail > 0 && self.content != Content::Coverage {
            let (low, high) = (mean(&values[..tail]), mean(&values[values.len() - tail..]));
            let least = if self.content == Content::Distance { 1.0 } else { 1e-4 };
            self.range.value = [low, high.max(low + least + 1e-6 * low.abs())];
        }
    }

    /// The picture's size.
    pub fn size(&self) -> [u32; 2] {
        [self.texture.width(), self.texture.height()].map(|side| side / self.supersample)
    }

    /// The mean stored value in each of the picture's pixels.
    pub async fn read(&self, gpu: &Gpu) -> Result<Vec<f32>> {
        let channels = usize::from(self.texture.format().components());
        let stored: Vec<f32> = gpu.read_texture(&self.texture).await?;
        let ([width, height], supersample) =
            (self.size().map(|side| side as usize), self.supersample as usize);
        if supersample == 1 {
            return Ok(stored.chunks_exact(channels).map(|pixel| pixel[0]).collect());
        }
        let mut means = vec![0.0; width * height];
        for (y, row) in stored.chunks(width * supersample * channels).enumerate() {
            let pixels =
                means[y / supersample * width..].iter_mut().zip(row.chunks(supersample * channels));
            pixels.for_each(|(mean, parts)| {
                *mean +=
                    parts.iter().step_by(channels).sum::<f32>() / (supersample * supersample) as f32
            });
        }
        Ok(means)
    }
}
