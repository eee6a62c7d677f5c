//! A flame's film to colour: brightness, gamma and vibrancy, as in flam3.

use crate::film::{Content, Film};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::shade::{Attachment, Colormap};
use crate::spec::Style;
use crate::spec::flame::{FLAM3_GAIN, FlameTone};

shared! {
    struct Tonemap {
        brightness: f32,
        gamma_threshold: f32,
        vibrancy: f32,
        highlight_power: f32, gains: [f32; 4], saturation: f32, curved: u32, padding: [u32; 2],
    }
}

shader! {
    struct TonemapShader("flame/tonemap") {
        /// Whether the film has its final colours, as a solid's does.
        lit: bool,
        /// Whether each pixel has a background of its own.
        backdrop: bool,
    }
}

/// `size` is that of the whole picture.
pub(crate) fn draw(
    gpu: &Gpu,
    (film, size): (&Film, [u32; 2]),
    style: &Style,
    tone: &FlameTone,
    target: Attachment,
) {
    let (lit, backdrop) =
        (film.content == Content::LitFlame, super::background::draw(gpu, film, size, style, tone));
    let brightness = if lit { 1.0 } else { tone.brightness * FLAM3_GAIN };
    let tonemap = Tonemap {
        brightness: (brightness * f64::from(style.window.exposure).exp2()) as f32,
        gamma_threshold: tone.gamma_threshold as f32,
        vibrancy: tone.vibrancy as f32,
        highlight_power: tone.highlight_power as f32,
        gains: tone.color_gain.extend(tone.alpha_gain).as_vec4().to_array(),
        saturation: tone.saturation as f32 - 1.0,
        curved: tone.curves.is_some().into(),
        padding: [0; 2],
    };
    let curves = tone
        .curves
        .as_deref()
        .map_or([[0.0; 4]; 33], |curves| curves.map(|[r, g, b]| [r, g, b, 0.0]));
    let colormap = Colormap::new(film, style, target);
    let binds = [
        Bind::uniform(&colormap),
        Bind::uniform(&tonemap),
        Bind::Texture(&film.texture),
        Bind::Uniform(bytemuck::cast_slice(&curves)),
        Bind::Texture(backdrop.as_ref().unwrap_or(&film.texture)),
    ];
    gpu.fill(
        &TonemapShader { lit, backdrop: backdrop.is_some() }.build(),
        &binds,
        target.texture,
        30,
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(
            &TonemapShader { lit: true, backdrop: true }.build(),
            &[Colormap::LAYOUT, Tonemap::LAYOUT],
        );
    }
}
