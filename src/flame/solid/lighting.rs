//! From a solid's nearest samples to its film: normals, ambient occlusion, shadows and Phong's model.
//!
//! All of it is in the camera's axes.

use bytemuck::Zeroable;
use glam::{DMat2, DMat3, DVec2, DVec3, UVec2};
use wgpu::TextureFormat::{R32Float, Rgba32Float};

use super::survey::Survey;
use crate::film::Film;
use crate::flame::job::Binding;
use crate::flame::walkers::Walkers;
use crate::gpu::Bind;
use crate::gpu::layout::shared;
use crate::gpu::shader::shader;
use crate::spec::Tile;
use crate::spec::flame_solid::{self, DistantLight, FlameSolid, MAX_LIGHTS, MAX_MATERIALS};

/// The most cells in all shadow maps together, which fit a buffer of WebGPU's default size.
const MOST_CELLS: f64 = (1 << 25) as f64;
/// Unless the scene says how many there are: the samples for each cell of a map, and the most cells along one.
const SAMPLES_A_CELL: f64 = 48.0;
const USUAL_CELLS: f64 = 2048.0;
/// The share by which a map is wider than the surveyed points.
const MAP_MARGIN: f64 = 0.1;
/// The farthest that ambient occlusion looks, in pixels.
const MOST_REACH: f64 = 200.0;

shared! {
    pub(super) struct Surface {
        to_plane: [f32; 4],
        plane_offset: [f32; 2],
        bins: [u32; 2],
        highlights_from: [f32; 3],
        perspective: f32,
        depth_middle: f32,
        depth_scale: f32,
        shadow_cells: f32,
        color_scale: f32,
        occlusion: f32,
        occlusion_radius: f32,
        occlusion_blur: f32,
        occlusion_falloff: f32,
        occlusion_diffuse: f32,
        margin: i32,
        corner: [i32; 2],
    }
}

shared! {
    pub(super) struct Light {
        direction: [f32; 3],
        intensity: f32,
        color: [f32; 3],
        shadow: f32,
        map_x: [f32; 4],
        map_y: [f32; 4],
        bias: f32,
        slope_bias: f32,
        softness: [f32; 2],
    }
}

shared! {
    pub(super) struct Material {
        specular_color: [f32; 3],
        shininess: f32,
        ambient: f32,
        diffuse: f32,
        specular: f32,
        tint: f32,
        falloff: [f32; 4],
    }
}

shader! {
    struct DepthShader("flame/solid/depth") {}
}

shader! {
    struct OcclusionShader("flame/solid/occlusion") {
        supersample: u32,
    }
}

shader! {
    struct LightShader("flame/solid/light") {
        supersample: u32,
        /// The counts of lights, of those first ones that have shadow maps, and of materials.
        lights: u32,
        shadows: u32,
        materials: u32,
        direct_colors: bool,
        /// Whether a shadow's edge takes several cells of its map.
        soft: bool,
    }
}

pub(super) struct Lighting {
    /// Without what depends on the bins' area.
    surface: Surface,
    lights: [Light; MAX_LIGHTS],
    materials: [Material; MAX_MATERIALS],
    counts: [u32; 2],
    pub shadows: u32,
    shadow_maps: wgpu::Buffer,
}

fn diagonal(size: [u32; 2]) -> f64 {
    UVec2::from(size).as_dvec2().length()
}

/// The radii of the occlusion and of its blur, in the pixels of a picture of `size`.
fn occlusion_radii(solid: &FlameSolid, size: [u32; 2]) -> [f64; 2] {
    let own = solid.occlusion;
    [own.radius, own.blur]
        .map(|share| (share * diagonal(size)).min(MOST_REACH) * f64::from(own.strength > 0.0))
}

/// The pixels around a film that its light depends on.
pub(super) fn margin(solid: &FlameSolid, size: [u32; 2]) -> u32 {
    occlusion_radii(solid, size).iter().sum::<f64>().ceil() as u32 + 2
}

fn material(own: &flame_solid::Material) -> Material {
    use flame_solid::Falloff::*;
    Material {
        specular_color: own.specular_color.into(),
        shininess: own.shininess as f32,
        ambient: own.ambient as f32,
        diffuse: own.diffuse as f32,
        specular: own.specular as f32,
        tint: own.tint as f32,
        falloff: match own.falloff {
            Cosine => [0.0, 1.0, 0.0, 0.0],
            Squared => [0.0, 0.0, 1.0, 0.0],
            Half => [0.5, 0.5, 0.0, 0.0],
            HalfSquared => [0.25, 0.5, 0.25, 0.0],
        },
    }
}

fn padded<T: Zeroable, const N: usize>(mut items: impl Iterator<Item = T>) -> [T; N] {
    std::array::from_fn(|_| items.next().unwrap_or_else(T::zeroed))
}

impl Lighting {
    /// For a picture of so many `steps`.
    pub fn new(walkers: &Walkers, solid: &FlameSolid, survey: &Survey, steps: u64) -> Self {
        let (flame, frame) = (&walkers.flame, &walkers.frame);
        let camera = flame.camera.expect("a solid has a camera");
        let (turn, up) = (camera.map().matrix3, if flame.flip { -1.0 } else { 1.0 });
        let (size, span) = (frame.picture().size, frame.span());
        let shadows = solid.lights.iter().filter(|light| light.shadow > 0.0).count();
        let filled =
            (steps as f64 * survey.share_in_view / SAMPLES_A_CELL).sqrt().clamp(16.0, USUAL_CELLS);
        let cells = solid.shadow_cells.filter(|_| steps > 0).map_or(filled, f64::from);
        let cells = cells.min((MOST_CELLS / shadows.max(1) as f64).sqrt()).floor();
        let edge =
            solid.shadow_softness * diagonal(size) * f64::from(frame.supersample) / frame.scale();
        let light = |own: &DistantLight| {
            let axes = if own.fixed { turn } else { DMat3::IDENTITY }
                * DMat3::from_rotation_y(own.azimuth)
                * DMat3::from_rotation_x(-up * own.altitude);
            let [map_x, map_y] = [axes.x_axis, axes.y_axis].map(|axis| {
                let [low, _, high] = survey.range(axis);
                let scale = cells / ((high - low) * (1.0 + MAP_MARGIN)).max(span / 100.0);
                (axis * scale).extend(cells / 2.0 - scale * (low + high) / 2.0)
            });
            let scales = DVec2::new(map_x.truncate().length(), map_y.truncate().length());
            // A slanted surface would shade itself within a cell and across a shadow's edge.
            let cell = 1.0 / scales.min_element();
            Light {
                direction: axes.z_axis.as_vec3().into(),
                intensity: own.intensity as f32,
                color: own.color.into(),
                shadow: own.shadow as f32,
                map_x: map_x.as_vec4().into(),
                map_y: map_y.as_vec4().into(),
                bias: solid.shadow_bias.unwrap_or(2.0 * cell) as f32,
                slope_bias: solid.shadow_bias.map_or(1.5 * cell + edge, |_| edge) as f32,
                softness: (scales * edge).as_vec2().into(),
            }
        };
        let (casting, others): (Vec<_>, Vec<_>) =
            solid.lights.iter().partition(|own| own.shadow > 0.0);
        let ([low, middle, high], [radius, blur]) =
            (survey.range(DVec3::Z), occlusion_radii(solid, size));
        let eye = solid.highlights_from.map_or(DVec3::Z, |own| turn * own.normalize_or_zero());
        let surface = Surface {
            highlights_from: eye.as_vec3().into(),
            perspective: camera.perspective as f32,
            depth_middle: middle as f32,
            depth_scale: (high - low).clamp(span, 16.0 * span) as f32,
            shadow_cells: cells as f32,
            color_scale: frame.colors.brightest,
            occlusion: solid.occlusion.strength as f32,
            occlusion_radius: (radius * f64::from(frame.supersample)) as f32,
            occlusion_blur: blur as f32,
            occlusion_falloff: solid.occlusion.falloff as f32,
            occlusion_diffuse: solid.occlusion.on_diffuse as f32,
            margin: frame.margin as i32,
            ..Surface::zeroed()
        };
        Self {
            surface,
            lights: padded(casting.into_iter().chain(others).map(light)),
            materials: padded(solid.materials.iter().map(material)),
            counts: [solid.lights.len() as u32, solid.materials.len() as u32],
            shadows: shadows as u32,
            shadow_maps: walkers.gpu.zeros(4 * (cells * cells) as u64 * shadows as u64),
        }
    }

    /// The last bindings of `flame/solid/walkers.wgsl`.
    pub fn plot_bindings(&self) -> [Binding; 3] {
        [
            Binding::of(&self.surface),
            Binding::of(&self.lights),
            Binding::Buffer(self.shadow_maps.clone()),
        ]
    }

    /// Fills `film` from the bins of an area, which is its pixels and the frame's margin.
    pub fn draw(&self, walkers: &Walkers, (nearest, area): (&wgpu::Buffer, Tile), film: &Film) {
        let Walkers { gpu, frame, flame, .. } = walkers;
        let (supersample, (to_plane, offset)) = (frame.supersample, frame.plane_of_bins(area));
        let flip = DMat2::from_diagonal(DVec2::new(1.0, if flame.flip { -1.0 } else { 1.0 }));
        let surface = Surface {
            to_plane: (flip * to_plane).transpose().as_mat2().to_cols_array(),
            plane_offset: (flip * offset).as_vec2().into(),
            bins: area.finer(supersample).size,
            corner: area.corner,
            ..self.surface
        };
        let (given, depths) = (Bind::uniform(&surface), gpu.texture(surface.bins, Rgba32Float));
        gpu.fill(&DepthShader {}.build(), &[given, Bind::Buffer(nearest)], &depths, 20);
        let occlusion = gpu.texture(area.size, R32Float);
        if surface.occlusion > 0.0 {
            gpu.fill(
                &OcclusionShader { supersample }.build(),
                &[given, Bind::Texture(&depths)],
                &occlusion,
                400,
            );
        }
        let shader = LightShader {
            supersample,
            lights: self.counts[0],
            shadows: self.shadows,
            materials: self.counts[1],
            direct_colors: frame.colors.palettes.has_direct_colors,
            soft: self.lights.iter().any(|light| light.softness != [0.0; 2]),
        };
        let binds = [
            given,
            Bind::Texture(&depths),
            Bind::Texture(&occlusion),
            Bind::Texture(&frame.colors.texture),
            Bind::uniform(&self.lights),
            Bind::uniform(&self.materials),
            Bind::Buffer(&self.shadow_maps),
        ];
        let cost = 150 + u64::from(supersample.pow(2) * (150 + 100 * self.shadows));
        gpu.fill(&shader.build(), &binds, &film.texture, cost);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::layout::check;

    #[test]
    fn the_shaders_are_portable() {
        check(&DepthShader {}.build(), &[Surface::LAYOUT]);
        check(&OcclusionShader { supersample: 2 }.build(), &[]);
        for (lights, soft) in [(0, false), (8, true)] {
            let shader = LightShader {
                supersample: 2,
                lights,
                shadows: lights,
                materials: 2,
                direct_colors: soft,
                soft,
            };
            check(&shader.build(), &[Light::LAYOUT, Material::LAYOUT]);
        }
    }
}
