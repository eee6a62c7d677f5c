//! Draws a shaded picture in a part of someone else's texture, by someone else's encoder.

use wgpu::{Texture, TextureFormat, TextureUsages};

use crate::error::{Error, Result};
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu};

shader! {
    struct ViewportShader("shade/viewport") {}
}

/// A fault in the caller's encoder would show only when that is finished, so it is caught here.
pub(crate) fn check(target: &Texture, [left, top, width, height]: [u32; 4]) -> Result<()> {
    let fits = |start: u32, length: u32, side| length > 0 && start.saturating_add(length) <= side;
    let (across, down) = (target.width(), target.height());
    if !fits(left, width, across) || !fits(top, height, down) {
        return Err(Error::input(format!(
            "a viewport of {width}x{height} at {left},{top} is no part of a texture of {across}x{down}"
        )));
    } else if !target.usage().contains(TextureUsages::RENDER_ATTACHMENT)
        || target.sample_count() > 1
    {
        return Err(Error::input(
            "the texture must be a render attachment with one sample a pixel",
        ));
    }
    Ok(())
}

/// The format of a picture whose numbers `target` can take as they are.
pub(crate) fn format_for(target: &Texture) -> TextureFormat {
    if super::is_linear(target.format()) {
        TextureFormat::Rgba32Float
    } else {
        TextureFormat::Rgba8Unorm
    }
}

pub(crate) fn record(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    picture: &Texture,
    target: &Texture,
    viewport: [u32; 4],
) {
    gpu.record_quad(
        encoder,
        (&ViewportShader {}.build(), &[Bind::Texture(picture)]),
        target,
        viewport,
    );
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&super::ViewportShader {}.build(), &[]);
    }
}
