//! A flame's background where that is more than one colour: a gradient, and maps that colour it.

use glam::{UVec2, Vec2};

use super::codegen::Program;
use super::colors::Palettes;
use crate::film::Film;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Shader};
use crate::spec::Style;
use crate::spec::color::encoded;
use crate::spec::flame::{Flame, FlameTone};

shared! {
    pub(super) struct Background {
        upper_left: [f32; 4],
        upper_right: [f32; 4],
        lower_left: [f32; 4],
        lower_right: [f32; 4],
        middle: [f32; 4],
        corner: [f32; 2],
        half_size: [f32; 2],
        scale: [f32; 2],
        padding: [u32; 2],
    }
}

shader! {
    pub(super) struct BackgroundShader("flame/background") {
        steps: Shader,
    }
}

/// The background of each pixel of `film`, in a picture of `size`. `None` if the style's serves.
pub(super) fn draw(
    gpu: &Gpu,
    film: &Film,
    size: [u32; 2],
    style: &Style,
    tone: &FlameTone,
) -> Option<wgpu::Texture> {
    let given = tone.background.as_deref()?;
    let none = Flame::of(Vec::new(), Vec::new(), None);
    let maps = given.maps.as_deref().unwrap_or(&none);
    let program = Program::of_background(maps, &Palettes::new(maps, &style.palette, 1.0));
    let colors = given.gradient.unwrap_or([style.background.truncate().map(encoded); 5]);
    let [upper_left, upper_right, lower_left, lower_right, middle] =
        colors.map(|color| color.extend(1.0).into());
    let half_size = UVec2::from(size).as_vec2() / 2.0;
    let axes = Vec2::new(1.0, if maps.flip { 1.0 } else { -1.0 });
    let background = Background {
        upper_left,
        upper_right,
        lower_left,
        lower_right,
        middle,
        corner: film.corner,
        half_size: half_size.into(),
        scale: (axes * given.radius as f32 / half_size.length()).into(),
        padding: [0; 2],
    };
    let (table, texture) =
        (gpu.table(&program.table), gpu.texture(film.size(), wgpu::TextureFormat::Rgba16Float));
    let shader = BackgroundShader { steps: program.shader }.build();
    gpu.fill(&shader, &[Bind::uniform(&background), Bind::Texture(&table)], &texture, program.cost);
    Some(texture)
}
