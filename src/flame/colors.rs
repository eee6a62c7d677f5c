//! The colours that samples add to their bins.

use glam::{Vec3, Vec4};

use super::Look;
use crate::gpu::Gpu;
use crate::spec::color::{Palette, encoded};
use crate::spec::flame::{Flame, PaletteMode};

/// The colours that a layer's palette is sampled at.
const COLORS: usize = 1024;

/// The brightest direct colour. JWildfire dims its palettes to 200/256, and those not.
const DIRECT_WHITE: f32 = 1.28;

/// The palettes as a flame's steps read them, for variations and target colours.
#[derive(Clone)]
pub(super) struct Palettes {
    /// 256 for each layer. The fourth number takes a direct colour to the range of the bins.
    pub entries: Vec<Vec4>,
    /// Whether direct colours are drawn.
    pub has_direct_colors: bool,
}

impl Palettes {
    pub fn entries_of(palette: &Palette, factor: f32) -> impl Iterator<Item = Vec4> {
        (0..=255u8).map(move |at| palette.at(f32::from(at) / 255.0).map(encoded).extend(factor))
    }

    /// Those of `flame`, where `palette` is the style's and bins hold colours up to `brightest`.
    pub fn new(flame: &Flame, palette: &Palette, brightest: f32) -> Self {
        let of_layer = |at: usize| {
            let layer = flame.layers.get(at);
            let own = layer.and_then(|layer| layer.palette.as_ref()).unwrap_or(palette);
            Self::entries_of(own, layer.map_or(1.0, |layer| layer.gain as f32) / brightest)
        };
        let entries = (0..flame.layers.len().max(1)).flat_map(of_layer).collect();
        Self { entries, has_direct_colors: flame.has_direct_colors() }
    }

    /// For a measure, which has no colours.
    pub fn grey(flame: &Flame) -> Self {
        Self {
            has_direct_colors: false,
            ..Self::new(flame, &Palette(vec![Vec3::ZERO, Vec3::ONE]), 1.0)
        }
    }
}

#[derive(Clone)]
pub(super) struct Colors {
    /// A row for each layer, with the opacity as alpha.
    pub texture: wgpu::Texture,
    /// What a channel of 1 in it stands for. It is 1 unless a layer has a gain or there are direct colours.
    pub brightest: f32,
    pub palettes: Palettes,
}

impl Colors {
    /// A measure that is `colored` keeps its colour index in place of red.
    pub fn new(gpu: &Gpu, flame: &Flame, look: &Look, colored: bool) -> Self {
        let (layers, alphas) = (&flame.layers, &flame.palette_alpha);
        let colors: Vec<Vec4> = match look {
            Look::Measure => {
                let index = |at| if colored { (at as f32 + 0.5) / COLORS as f32 } else { 0.0 };
                (0..COLORS).map(|at| Vec4::new(index(at), 0.0, 0.0, 1.0)).collect()
            }
            Look::Image { image, palette, .. } => (0..COLORS * layers.len().max(1))
                .map(|at| {
                    let (layer, at) = (layers.get(at / COLORS), at % COLORS);
                    let palette = layer.and_then(|layer| layer.palette.as_ref()).unwrap_or(palette);
                    let alpha = alphas.get(at * alphas.len() / COLORS).copied().unwrap_or(1.0);
                    let gain = layer.map_or(1.0, |layer| layer.gain as f32);
                    let color = palette.at(entry(image.palette_mode, at) / 255.0).map(encoded);
                    (color * gain).extend(alpha as f32)
                })
                .collect(),
        };
        let mut brightest =
            colors.iter().map(|color| color.truncate().max_element()).fold(1.0, f32::max);
        let palettes = match look {
            Look::Measure => Palettes::grey(flame),
            Look::Image { palette, .. } => {
                if flame.has_direct_colors() {
                    brightest = DIRECT_WHITE
                        * layers.iter().map(|layer| layer.gain as f32).fold(1.0, f32::max);
                }
                Palettes::new(flame, palette, brightest)
            }
        };
        let scale = Vec3::splat(255.0 / brightest).extend(255.0);
        let bytes =
            colors.iter().flat_map(|color| (color * scale).round().to_array().map(|x| x as u8));
        let size = [COLORS, colors.len() / COLORS].map(|count| count as u32);
        let texture = gpu.texture(size, wgpu::TextureFormat::Rgba8Unorm);
        gpu.write_texture(&texture, &Vec::from_iter(bytes));
        Self { texture, brightest, palettes }
    }
}

/// The palette's entry for colour number `at`. The last of its 256 has no neighbour to blend with.
fn entry(mode: PaletteMode, at: usize) -> f32 {
    match mode {
        PaletteMode::Linear => (at as f32 + 0.5) / 4.0,
        PaletteMode::Step => (at / 4) as f32,
        PaletteMode::Nearest => (254.0 * at as f32 / (COLORS - 1) as f32).round(),
    }
}
