//! The camera and the light, as `solid/ray.wgsl` takes them.

use glam::{DVec3, FloatExt};

use super::sight::Sight;
use crate::cover::Bounds;
use crate::film::{Purpose, Target};
use crate::gpu::layout::shared;
use crate::spec::Projection;
use crate::spec::light::Light;
use crate::system::real;

shared! {
    pub(super) struct TraceUniforms {
        right: [f32; 4],
        down: [f32; 4],
        forward: [f32; 4],
        sun: [f32; 4],
        ground: [f32; 4],
        terrain: [f32; 4],
        corner: [f32; 2],
        size: [u32; 2],
        depths: [f32; 2],
        tolerance: f32,
        fit: f32,
        occlusion: f32,
        fog: f32,
        first: u32,
        count: u32,
        passes: u32,
        seed: u32,
        model: u32,
        batch: u32,
        shift: [f32; 2],
        share: [u32; 2],
        aperture: f32,
        focus: f32,
        lamp: f32,
        typical_distance: f32,
        shadow_reach: f32,
        passes_before: u32,
        padding: [u32; 2],
    }
}

/// Where the model lies, as far as the ground, the fog and the colours depend on that.
pub(crate) struct Setting<'a> {
    pub bounds: &'a Bounds,
    /// How far the ground is below the bounds.
    pub base: f64,
    pub sight: Sight,
    /// Whether colours go by the distance from the eye.
    pub by_depth: bool,
}

impl TraceUniforms {
    /// What depends on the model is left 0.
    pub fn new(target: &Target, setting: &Setting, light: &Light) -> Self {
        let &Setting { bounds, base, sight, by_depth } = setting;
        let Sight { unit, inside, .. } = sight;
        let projection = &target.projection;
        let (eye, up, focal) =
            (real::rounded(&projection.center), projection.up, projection.focal.unwrap_or(1.0));
        let scale = real::log2(&projection.scale).min(100.0).exp2();
        let lowest = bounds.outline.iter().map(|point| point.dot(up)).fold(f64::INFINITY, f64::min);
        let depth = projection.depth - unit.log2();
        let (close, above) = ((depth / 3.0).clamp(0.0, 1.0), (eye.dot(up) - lowest + base) * scale);
        let grounded = light.ground.unwrap_or(depth < 10.0)
            && above > 0.0
            && target.purpose == Purpose::Picture;
        let distances = || bounds.outline.iter().map(|point| point.distance(eye) * scale);
        let near = distances().fold(f64::INFINITY, f64::min) * (1.0 - close);
        let far = distances().fold(0.0, f64::max).min(6.0 * unit);
        let depths =
            if by_depth && far > near { [-1.0, far].map(|x| x / (far - near)) } else { [0.0; 2] };
        let passes = match (target.purpose, target.effort.samples) {
            (Purpose::Values | Purpose::Addresses(_), _) => 1,
            (_, Some(samples)) => {
                (samples as f64 / target.tile.pixels() as f64).round().clamp(1.0, 65_536.0) as u64
            }
            _ => light.passes,
        };
        let vector = |v: DVec3, w: f64| v.extend(w).as_vec4().to_array();
        Self {
            right: vector(projection.rotation.row(0) / focal, 0.0),
            down: vector(projection.rotation.row(1) / focal, 0.0),
            forward: vector(projection.rotation.row(2), 1.0 / focal),
            sun: vector(Projection::direction(up, light.sun), light.softness.to_radians().tan()),
            ground: vector(up, if grounded { above } else { -1.0 }),
            terrain: vector(eye, 1.0 / scale),
            corner: target.corner().as_vec2().to_array(),
            size: target.tile.size,
            depths: depths.map(|x| x as f32),
            tolerance: super::tolerance(target) as f32,
            occlusion: light.occlusion as f32,
            fog: light.fog.unwrap_or((0.09 * close / unit).lerp(0.012 / sight.typical, inside))
                as f32,
            aperture: light.path.as_ref().map_or(0.0, |path| path.aperture as f32),
            focus: light.path.as_ref().map_or(1.0, |path| path.focus as f32),
            lamp: light.headlamp.unwrap_or(inside) as f32,
            typical_distance: sight.typical as f32,
            shadow_reach: 2.0,
            passes: passes as u32,
            seed: target.effort.seed as u32,
            ..bytemuck::Zeroable::zeroed()
        }
    }
}
