//! The ray tracer's films to colour.

use crate::film::Film;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};
use crate::shade::{Attachment, Colormap, palette};
use crate::spec::Style;

shared! {
    struct Backdrop {
        corner: [f32; 2],
        scale: f32,
        exposure: f32,
    }
}

shader! {
    struct ShadeShader("solid/shade") {}
}

/// `light` and `auxiliary` are the two films that the tracer fills.
pub(crate) fn draw(gpu: &Gpu, [light, auxiliary]: [&Film; 2], style: &Style, target: Attachment) {
    let (colormap, palette) = (Colormap::new(light, style, target), palette(style));
    let backdrop = Backdrop {
        corner: light.corner,
        scale: 1.0 / light.extent as f32,
        exposure: f64::from(style.window.exposure).exp2() as f32,
    };
    let binds = [
        Bind::uniform(&colormap),
        Bind::Uniform(&palette),
        Bind::Texture(&light.texture),
        Bind::Texture(&auxiliary.texture),
        Bind::uniform(&backdrop),
    ];
    gpu.fill(&ShadeShader {}.build(), &binds, target.texture, 120);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&ShadeShader {}.build(), &[Colormap::LAYOUT, Backdrop::LAYOUT]);
    }
}
