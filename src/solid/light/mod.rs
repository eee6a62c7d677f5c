//! The light models, which choose the rays of a sample and make light of their hits.
//!
//! Each is a shader in `solid/light`, and knows a model only through its hits.

pub(crate) mod shade;
mod table;

use super::uniforms::Setting;
use crate::film::{Content, Film, Purpose, Target};
use crate::gpu::shader::shader;
use crate::gpu::{Bind, Gpu, Readback, Shader};
use crate::spec::light::Light;

shader! {
    struct QuickShader("solid/light/quick") {
        /// 1 for the depth alone, 2 with shadows, and 3 with ambient occlusion too.
        rays: u32,
    }
}

shader! {
    struct PathShader("solid/light/path") {
        hazy: bool,
        /// Whether the sky is sampled as a light, as one with a sun in it must be.
        samples_sky: bool,
    }
}

shader! {
    struct NoiseShader("solid/light/noise") {}
}

pub(super) struct Lighting {
    pub shader: Shader,
    pub table: wgpu::Texture,
    /// What its films hold.
    pub contents: &'static [Content],
    /// Whether it has a use for beams from the ground.
    pub has_ground_beams: bool,
}

impl Lighting {
    pub fn new(target: &Target, setting: &Setting, light: &Light) -> Self {
        let is_picture = target.purpose == Purpose::Picture;
        match &light.path {
            Some(path) => Self {
                shader: PathShader { hazy: path.haze > 0.0, samples_sky: path.sky.width > 1 }
                    .build(),
                table: target.gpu.table(&table::write(
                    &target.projection,
                    &setting.sight,
                    light,
                    path,
                )),
                contents: &[Content::PathTraced; 3],
                has_ground_beams: false,
            },
            None => Self {
                shader: QuickShader {
                    rays: if is_picture { 2 + u32::from(light.occlusion > 0.0) } else { 1 },
                }
                .build(),
                table: target.gpu.table::<u32>(&[]),
                contents: &[Content::Solid, Content::Auxiliary],
                has_ground_beams: is_picture,
            },
        }
    }

    pub fn is_path(&self) -> bool {
        self.contents[0] == Content::PathTraced
    }
}

/// Asks for numbers whose sum is that over the path tracer's pixels of the standard deviation of a sample's luminance.
pub(super) fn read_noise(gpu: &Gpu, films: &[Film]) -> Readback {
    let threads = 64 * u64::from(films[0].texture.height());
    let (sums, mut commands) = (gpu.zeros(4 * threads), gpu.commands());
    let binds =
        [Bind::Texture(&films[0].texture), Bind::Texture(&films[2].texture), Bind::Buffer(&sums)];
    commands.dispatch(&NoiseShader {}.build(), &binds, threads);
    commands.read(&[(&sums, 0..4 * threads)])
}

/// The variants that differ most.
#[cfg(test)]
pub(super) fn variants() -> [Shader; 4] {
    let path = |has_all| PathShader { hazy: has_all, samples_sky: has_all }.build();
    [QuickShader { rays: 1 }.build(), QuickShader { rays: 3 }.build(), path(false), path(true)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(&super::NoiseShader {}.build(), &[]);
    }
}
