//! A flame's film to colour: brightness, gamma and vibrancy, as in flam3.

use crate::film::Film;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::shade::{Attachment, Colormap};
use crate::spec::Style;
use crate::spec::flame::FlameTone;

/// The factor by which flam3's pictures are brighter than the formula of its paper.
const FLAM3_GAIN: f64 = 268.0 / 256.0;

shared! {
    struct Tonemap {
        brightness: f32,
        gamma_threshold: f32,
        vibrancy: f32,
        highlight_power: f32,
    }
}

shader! {
    struct TonemapShader("flame/tonemap") {}
}

pub(crate) fn draw(gpu: &Gpu, film: &Film, style: &Style, tone: &FlameTone, target: Attachment) {
    let tonemap = Tonemap {
        brightness: (tone.brightness * f64::from(style.window.exposure).exp2() * FLAM3_GAIN) as f32,
        gamma_threshold: tone.gamma_threshold as f32,
        vibrancy: tone.vibrancy as f32,
        highlight_power: tone.highlight_power as f32,
    };
    let colormap = Colormap::new(film, style, target);
    let binds = [Bind::uniform(&colormap), Bind::uniform(&tonemap), Bind::Texture(&film.texture)];
    gpu.fill(&TonemapShader {}.build(), &binds, target.texture, 30);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&TonemapShader {}.build(), &[Colormap::LAYOUT, Tonemap::LAYOUT]);
    }
}
