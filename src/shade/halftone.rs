//! A shaded picture in two colours, by clusters along a Hilbert curve (Kocić §4, after Velho and Gomes).
//!
//! The curve starts anew in each block of the picture, so blocks are independent and tiles agree.

use glam::{IVec2, Vec4};

use super::{Attachment, Colormap};
use crate::film::Film;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::sizes::LONGEST_SLICE;
use crate::gpu::{Bind, Gpu};
use crate::spec::color::LUMINANCE;
use crate::spec::{self, Style};

/// The side of a block, in pixels.
pub(crate) const BLOCK: u32 = 32;

shared! {
    struct Halftone {
        weights: [f32; 4],
        corner: [i32; 2],
        size: [i32; 2],
        first_block: [i32; 2],
        across: u32,
        cluster: u32,
        first: u32,
        count: u32,
        bias: f32,
        padding: u32,
    }
}

shader! {
    struct HalftoneShader("shade/halftone") {}
}

shader! {
    struct TwoColorShader("shade/two_colors") {}
}

/// Draws the halftone of `shaded`, which is `film` in linear light, from a picture of `size`.
pub(crate) fn draw(
    gpu: &Gpu,
    (film, shaded): (&Film, &wgpu::Texture),
    size: [u32; 2],
    (style, settings): (&Style, spec::style::Halftone),
    target: Attachment,
) {
    let size = IVec2::from_array(size.map(|side| side as i32));
    let corner = (glam::Vec2::from(film.corner) / film.supersample as f32 + size.as_vec2() / 2.0)
        .round()
        .as_ivec2();
    let first_block = corner.max(IVec2::ZERO) / BLOCK as i32;
    let end = (corner + IVec2::from_array(film.size().map(|side| side as i32))).min(size);
    let blocks = ((end - 1) / BLOCK as i32 + 1 - first_block).as_uvec2();
    let [ink, paper] = [settings.ink, settings.paper].map(|color| color.truncate().dot(LUMINANCE));
    let (weights, bias) = match ink - paper {
        _ if settings.paper.w < 1.0 => {
            (Vec4::W / (1.0 - settings.paper.w), settings.paper.w / (settings.paper.w - 1.0))
        }
        0.0 => (LUMINANCE.extend(0.0), 0.0),
        range => (LUMINANCE.extend(0.0) / range, -paper / range),
    };
    let (inked, total) =
        (gpu.texture(film.size(), wgpu::TextureFormat::R32Float), blocks.element_product());
    let most =
        gpu.sizes().portion(LONGEST_SLICE, 40 * u64::from(BLOCK * BLOCK), total.into()) as u32;
    for first in (0..total).step_by(most as usize) {
        let halftone = Halftone {
            weights: weights.into(),
            corner: corner.into(),
            size: size.into(),
            first_block: first_block.into(),
            across: blocks.x,
            cluster: settings.cluster,
            first,
            count: most.min(total - first),
            bias,
            padding: 0,
        };
        let mut commands = gpu.commands();
        commands.dispatch(
            &HalftoneShader {}.build(),
            &[Bind::uniform(&halftone), Bind::Texture(shaded), Bind::Texture(&inked)],
            halftone.count.into(),
        );
        commands.submit();
    }
    let colormap = Colormap::new(
        film,
        &Style { ink: settings.ink.truncate(), background: settings.paper, ..style.clone() },
        target,
    );
    gpu.fill(
        &TwoColorShader {}.build(),
        &[Bind::uniform(&colormap), Bind::Texture(&inked)],
        target.texture,
        10,
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn its_shaders_are_portable() {
        crate::gpu::layout::check(&HalftoneShader {}.build(), &[Halftone::LAYOUT]);
        crate::gpu::layout::check(&TwoColorShader {}.build(), &[]);
    }
}
