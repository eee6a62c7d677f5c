//! Film to colour, in a fragment pass. A change of style only runs this again.
//!
//! This is the colour map of the fields in the plane. Flames and ray tracing have passes of their
//! own, which share its uniforms.

pub(crate) mod halftone;
pub(crate) mod viewport;

use wgpu::TextureFormat;

use crate::film::{Content, Film, ToneCurve};
use crate::gpu::layout::shared;
use crate::gpu::shader::{shader, shader_enum};
use crate::gpu::{Bind, Gpu};
use crate::spec::Style;
use crate::spec::style::ColorBy;

/// The bands or contours across the range, unless the style gives their count.
const DEFAULT_STEPS: f64 = 16.0;

shared! {
    pub(crate) struct Colormap {
        background: [f32; 4],
        ink: [f32; 4],
        overlay: [f32; 4],
        inside: [f32; 4],
        curve: [f32; 2],
        index_scale: [f32; 2],
        contour_scale: [f32; 2],
        origin: f32,
        inverse_gamma: f32,
        opacity_power: f32,
        steepness: f32,
        stroke: f32,
        line: f32,
        color_by: u32,
        encode: u32,
        premultiply: u32,
        last_color: u32,
        unclipped: u32,
        deepness: f32,
        padding: [u32; 2],
        cycle: [f32; 4],
    }
}

shader_enum!(Content {
    Density = DENSITY,
    Coverage = COVERAGE,
    Distance = DISTANCE,
    Time = TIME,
    Potential = POTENTIAL,
    Disks = DISKS,
    Overlay = OVERLAY,
    Lines = LINES, Outlines = OUTLINES,
    Solid = SOLID,
    Auxiliary = AUXILIARY,
    PathTraced = PATH_TRACED,
    Flame = FLAME,
    LitFlame = LIT_FLAME,
});

shader! {
    struct FieldShader("shade/field") {
        content: Content,
        supersample: u32,
        /// The film pixels beyond its own that a broad stroke makes a pixel look at.
        reach: u32,
        /// For a formula's escape time: whether it has some of the look of a deep view, and whether its palette repeats.
        deep: bool,
        cyclic: bool,
        bands: bool,
        contours: bool,
        relief: bool,
        has_overlay: bool,
        has_lines: bool,
        has_outlines: bool,
    }
}

/// A texture of the picture's size to shade into. Float and sRGB formats get linear light, and
/// all others sRGB numbers.
#[derive(Clone, Copy)]
pub(crate) struct Attachment<'a> {
    pub texture: &'a wgpu::Texture,
    pub premultiply: bool,
}

fn is_linear(format: TextureFormat) -> bool {
    use TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};
    format.is_srgb() || matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
}

/// Bands and contours lie where level × the first + the second is a whole number.
pub(crate) fn contour_scale(film: &Film, style: &Style) -> [f32; 2] {
    let [low, high] = style.window.range.unwrap_or(film.range.value);
    match (style.steps, film.content) {
        // Escape time steps at whole numbers, or at halves or doubles of them.
        (None, Content::Time) => {
            let step = ((high - low) / DEFAULT_STEPS).log2().ceil().exp2();
            [(high - low) / step / f64::from(style.window.exposure).exp2(), (low / step).fract()]
        }
        (steps, _) => [steps.unwrap_or(DEFAULT_STEPS), 0.0],
    }
    .map(|x| x as f32)
}

impl Colormap {
    pub fn new(film: &Film, style: &Style, target: Attachment) -> Self {
        let (linear, tone) =
            (is_linear(target.texture.format()), ToneCurve::new(film, style.window));
        let (background, [first, last], supersample) =
            (style.background, film.range.color_index, f64::from(film.supersample));
        // Dim light on black looks brighter than its opacity; thin ink on white looks paler.
        let darkness = background.w * (1.0 - background.truncate().max_element());
        let size = f64::from(film.extent) / supersample / 1024.0;
        let stroke =
            style.stroke.unwrap_or(film.range.sparseness * size.clamp(0.55, 1.4) * 0.9).min(2.0);
        let density = film.content == Content::Density;
        Self {
            background: (background.truncate() * background.w).extend(background.w).to_array(),
            ink: style.ink.extend(1.0).to_array(),
            overlay: style.overlay.to_array(),
            inside: style.inside.unwrap_or_default().to_array(),
            curve: tone.curve,
            index_scale: [1.0 / (last - first), -first / (last - first)].map(|x| x as f32),
            contour_scale: contour_scale(film, style),
            origin: tone.origin,
            inverse_gamma: 1.0 / style.gamma,
            opacity_power: 0.9 + 1.1 * darkness,
            steepness: style.relief * film.extent as f32 * if density { 0.006 } else { 0.22 },
            stroke: if density { (stroke * supersample) as f32 } else { 0.0 },
            line: (size.max(0.7) * supersample * 0.55) as f32,
            color_by: match style.color.by {
                ColorBy::Value => 0,
                ColorBy::Constant => 2,
                _ => 1,
            },
            encode: u32::from(!linear),
            premultiply: target.premultiply.into(),
            last_color: palette_size(style) as u32 - 1,
            unclipped: style.unclipped.into(),
            deepness: style.deepness,
            padding: [0; 2],
            cycle: style.cycle.map_or([0.0; 4], |cycle| {
                [cycle.origin, cycle.power, 1.0 / cycle.period, cycle.phase.rem_euclid(1.0)]
                    .map(|x| x as f32)
            }),
        }
    }
}

/// The most colours that the shaders take.
const COLORS: usize = 4096;

fn palette_size(style: &Style) -> usize {
    style.palette.0.len().clamp(256, COLORS)
}

/// The palette as the shaders take it.
pub(crate) fn palette(style: &Style) -> Vec<u8> {
    let last = palette_size(style) - 1;
    let mut colors: Vec<[f32; 4]> = (0..=last)
        .map(|at| style.palette.at(at as f32 / last as f32).extend(1.0).to_array())
        .collect();
    colors.resize(COLORS, [0.0; 4]);
    bytemuck::cast_slice(&colors).to_vec()
}

/// Shades the first of `films`, with any overlay and field lines among the others.
pub(crate) fn draw(gpu: &Gpu, films: &[&Film], style: &Style, target: Attachment) {
    let film = films[0];
    let (colormap, palette) = (Colormap::new(film, style, target), palette(style));
    let [overlay, lines, outlines] = [Content::Overlay, Content::Lines, Content::Outlines]
        .map(|content| films.iter().find(|f| f.content == content));
    let shader = FieldShader {
        content: film.content,
        supersample: film.supersample,
        reach: colormap.stroke.ceil() as u32,
        deep: style.deepness > 0.0,
        cyclic: style.cycle.is_some(),
        bands: style.bands,
        contours: style.contours,
        relief: style.relief > 0.0,
        has_overlay: overlay.is_some(),
        has_lines: lines.is_some(),
        has_outlines: outlines.is_some(),
    };
    let [film, overlay, lines, outlines] = [None, overlay, lines, outlines]
        .map(|other| Bind::Texture(&other.unwrap_or(&film).texture));
    let binds = [Bind::uniform(&colormap), Bind::Uniform(&palette), film, overlay, lines, outlines];
    let stroked = if shader.reach > 0 { (shader.supersample + 2 * shader.reach).pow(2) } else { 0 };
    gpu.fill(
        &shader.build(),
        &binds,
        target.texture,
        (30 * shader.supersample.pow(2) + 3 * stroked).into(),
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_variant_is_portable() {
        use Content::{Coverage, Density, Disks, Distance, Potential, Time};
        for content in [Density, Coverage, Distance, Time, Potential, Disks] {
            for (supersample, on) in
                (1..=4).flat_map(|supersample| [(supersample, false), (supersample, true)])
            {
                let (bands, contours, relief, has_overlay, has_lines) = (on, on, on, on, on);
                let reach = supersample * u32::from(on);
                let shader = FieldShader {
                    content,
                    supersample,
                    reach,
                    deep: on && content == Time,
                    cyclic: supersample > 2 && content == Time,
                    bands,
                    contours,
                    relief,
                    has_overlay,
                    has_lines,
                    has_outlines: on,
                };
                crate::gpu::layout::check(&shader.build(), &[Colormap::LAYOUT]);
            }
        }
    }
}
