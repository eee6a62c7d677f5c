//! The ray tracer's films to colour.

use crate::film::{Content, Film};
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::shade::{Attachment, Colormap, palette};
use crate::spec::Style;

/// The distances between the pixels that each pass of the path tracer's filter blends.
const FILTER_STEPS: [u32; 5] = [0, 1, 2, 4, 8];
/// How far the filter looks in all, in pixels.
pub(crate) const FILTER_REACH: u32 = 16;

shared! {
    struct Display {
        sunlight: [f32; 3],
        scale: f32,
        skylight: [f32; 3],
        exposure: f32,
        corner: [f32; 2],
        padding: [f32; 2],
    }
}

shader! {
    struct QuickShadeShader("solid/light/quick_shade") {}
}

shader! {
    struct PathShadeShader("solid/light/path_shade") {
        filtered: bool,
    }
}

shader! {
    struct FilterShader("solid/light/filter") {
        step: u32,
    }
}

/// The path tracer's radiance over its albedo, without noise.
fn filtered(gpu: &Gpu, films: &[&Film]) -> wgpu::Texture {
    let per_pass = films[0].unit as f32;
    let textures = [(); 2].map(|()| gpu.texture(films[0].size(), wgpu::TextureFormat::Rgba32Float));
    let mut light = &films[0].texture;
    for (step, output) in FILTER_STEPS.into_iter().zip(textures.iter().cycle()) {
        let guides = &films[if step == 0 { 2 } else { 1 }].texture;
        let binds = [Bind::uniform(&per_pass), Bind::Texture(light), Bind::Texture(guides)];
        gpu.fill(&FilterShader { step }.build(), &binds, output, 100);
        light = output;
    }
    light.clone()
}

/// `films` are those that the tracer fills.
pub(crate) fn draw(gpu: &Gpu, films: &[&Film], style: &Style, target: Attachment) {
    let (colormap, palette) = (Colormap::new(films[0], style, target), palette(style));
    let display = Display {
        sunlight: style.light.sunlight.to_array(),
        scale: 1.0 / films[0].extent as f32,
        skylight: style.light.skylight.to_array(),
        exposure: f64::from(style.window.exposure).exp2() as f32,
        corner: films[0].corner,
        padding: [0.0; 2],
    };
    let (shader, textures) = match (films[0].content, style.light.denoise) {
        (Content::PathTraced, denoise) => {
            let light = if denoise { filtered(gpu, films) } else { films[0].texture.clone() };
            let textures = vec![films[0].texture.clone(), films[2].texture.clone(), light];
            (PathShadeShader { filtered: denoise }.build(), textures)
        }
        _ => (QuickShadeShader {}.build(), films.iter().map(|film| film.texture.clone()).collect()),
    };
    let mut binds =
        vec![Bind::uniform(&colormap), Bind::Uniform(&palette), Bind::uniform(&display)];
    binds.extend(textures.iter().map(Bind::Texture));
    gpu.fill(&shader, &binds, target.texture, 120);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::layout::check;

    #[test]
    fn the_shaders_are_portable() {
        for shader in [QuickShadeShader {}.build(), PathShadeShader { filtered: true }.build()] {
            check(&shader, &[Colormap::LAYOUT, Display::LAYOUT]);
        }
        [0, 2].into_iter().for_each(|step| check(&FilterShader { step }.build(), &[]));
    }
}
