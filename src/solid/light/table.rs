//! The path tracer's lights, sky and materials, as `solid/light/tables.wgsl` lays them out.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec3};

use crate::solid::sight::Sight;
use crate::spec::Projection;
use crate::spec::color::LUMINANCE;
use crate::spec::light::{LampPlace, Light, MAX_LAMPS, Material, PathLight, Sky};
use crate::system::{alias, real};

/// The steps of the viewing angle's cosine at which a reflection's albedo is known.
const ALBEDO_STEPS: usize = 16;
/// GGX's least α, which is as good as a mirror.
const LEAST_ALPHA: f64 = 0.002;
/// How far the haze reaches, in distances to the target or to what is seen.
const HAZE_REACH: f64 = 3.0;
/// A lamp beyond so many distances to the target is as good as infinitely far.
const DISTANT: f64 = 1e6;

fn floats(v: DVec3, w: f64) -> [u32; 4] {
    v.extend(w).as_vec4().to_array().map(f32::to_bits)
}

fn luminance(color: DVec3) -> f64 {
    color.dot(LUMINANCE.as_dvec3())
}

/// A light in the tracer's coordinates.
struct Source {
    /// A direction, or a lamp's place.
    place: DVec3,
    /// 1 − the cosine of its angular radius, or a lamp's radius.
    size: f64,
    /// For a lamp, at the distance 1.
    irradiance: DVec3,
    /// For a lamp, the squared distance within which its light levels off.
    core: Option<f64>,
    /// In proportion to the samples that it gets.
    importance: f64,
}

impl Source {
    fn distant(direction: DVec3, degrees: f64, light: DVec3) -> Self {
        let size = (1.0 - degrees.to_radians().cos()).max(1e-9);
        Self {
            place: direction,
            size,
            irradiance: PI * light,
            core: None,
            importance: luminance(light),
        }
    }
}

fn sources(projection: &Projection, sight: &Sight, light: &Light, path: &PathLight) -> Vec<Source> {
    let towards = |angles| Projection::direction(projection.up, angles);
    let mut sources =
        vec![Source::distant(towards(light.sun), light.softness, path.sunlight.as_dvec3())];
    let (scale, forward) =
        (real::log2(&projection.scale).min(400.0).exp2(), projection.rotation.row(2));
    for lamp in &path.lamps {
        let color = lamp.light.as_dvec3();
        sources.push(match lamp.place {
            LampPlace::Distant { angles, softness } => {
                Source::distant(towards(angles), softness, color)
            }
            LampPlace::Point { position, radius } => {
                let offset =
                    position - real::rounded(&real::sum(&projection.origin, &projection.center));
                if offset.length() * scale > DISTANT {
                    let degrees = (radius / offset.length()).min(0.7).asin().to_degrees();
                    Source::distant(offset.normalize(), degrees, color / offset.length_squared())
                } else {
                    let (place, size) = (offset * scale, (radius * scale).min(DISTANT));
                    let color = (color * scale * scale).min(DVec3::splat(1e20));
                    let importance = luminance(color) / (place.distance_squared(forward) + 0.02);
                    Source {
                        place,
                        size,
                        irradiance: PI * color,
                        core: Some(size * size / 2.0),
                        importance,
                    }
                }
            }
        });
    }
    // Among the pieces, little of what comes from afar arrives.
    let distant = sources.iter_mut().filter(|source| source.core.is_none());
    distant.for_each(|source| source.importance *= 1.0 - 0.7 * sight.inside);
    // The headlamp is over the viewer's left shoulder, as far as there is room, and fades as the quick light's does.
    let (strength, squared) = (light.headlamp.unwrap_or(sight.inside), sight.typical.powi(2));
    let place = -(projection.rotation.row(0) * 0.55 + projection.rotation.row(1) * 0.8)
        * 0.9
        * sight.clearance;
    let irradiance = DVec3::new(1.0, 0.93, 0.82) * PI * 3.2 * squared * strength;
    sources.push(Source {
        place,
        size: 0.1 * sight.clearance,
        irradiance,
        core: Some(3.0 * squared),
        importance: strength,
    });
    sources.retain(|source| source.importance > 0.0);
    sources
}

/// The share of light that GGX reflects, from a direction of this `cosine`, is x times the reflectance
/// straight on, plus y. It is integrated over the visible normals.
fn reflection_albedo(alpha: f64, cosine: f64) -> DVec2 {
    const GRID: [usize; 2] = [48, 12];
    let view = DVec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
    let stretch = DVec3::new(alpha, alpha, 1.0);
    let stretched = (view * stretch).normalize();
    let root = |cosine: f64| (alpha * alpha + (1.0 - alpha * alpha) * cosine * cosine).sqrt();
    let sample = |at: usize| {
        // The few normals that lose light are at the rim of the cap, so the steps crowd there.
        let along = ((at / GRID[1]) as f64 + 0.5) / GRID[0] as f64;
        let height = -stretched.z + (1.0 + stretched.z) * along * along;
        let around = DVec2::from_angle(PI * ((at % GRID[1]) as f64 + 0.5) / GRID[1] as f64);
        let on_cap = (around * (1.0 - height * height).sqrt()).extend(height);
        let facet = ((on_cap + stretched) * stretch).normalize();
        let rise = (-view).reflect(facet).z.max(0.0);
        let unshadowed =
            rise * (cosine + root(cosine)) / (rise * root(cosine) + cosine * root(rise));
        let grazing = (1.0 - view.dot(facet)).powi(5);
        DVec2::new(1.0 - grazing, grazing) * unshadowed * 2.0 * along
    };
    (0..GRID[0] * GRID[1]).map(sample).sum::<DVec2>() / (GRID[0] * GRID[1]) as f64
}

fn write_material(material: &Material, table: &mut Vec<[u32; 4]>) {
    let alpha = f64::from(material.roughness).powi(2).max(LEAST_ALPHA);
    table.push(floats(
        material.color.unwrap_or(Vec3::ZERO).as_dvec3(),
        material.color.is_some().into(),
    ));
    table.push([alpha as f32, material.metal, material.glow, material.specular].map(f32::to_bits));
    let albedo = |step| reflection_albedo(alpha, (step as f64 / ALBEDO_STEPS as f64).max(0.01));
    let albedos: Vec<DVec2> = (0..=ALBEDO_STEPS).map(albedo).collect();
    table.extend(albedos.array_windows().map(|[low, high]| floats(low.extend(high.x), high.y)));
}

/// Appends the sky's texels, and its alias table if it is sampled with some `chance`. A texel has the
/// density of being drawn, times the sine of its angle from the zenith.
fn write_sky(sky: &Sky, chance: f64, table: &mut Vec<[u32; 4]>) {
    let (width, count) = (sky.width, sky.texels.len());
    // Looking a texel up blends it with its neighbours, so those count too.
    let weight = |at: usize| {
        let rows = [
            at.checked_sub(width).unwrap_or(at),
            at,
            if at + width < count { at + width } else { at },
        ];
        let near = rows
            .into_iter()
            .flat_map(|row| [width - 1, 0, 1].map(|step| row - row % width + (row + step) % width));
        (near.map(|other| luminance(sky.texels[other].as_dvec3())).sum::<f64>() + 1e-9)
            * sky.share_of(at)
    };
    let weights: Vec<f64> = (0..count).map(weight).collect();
    let to_density = chance * count as f64 / (2.0 * PI * PI * weights.iter().sum::<f64>());
    table.extend(
        sky.texels
            .iter()
            .zip(&weights)
            .map(|(texel, weight)| floats(texel.as_dvec3(), weight * to_density)),
    );
    let slots = alias(&weights).into_iter();
    table.extend(
        slots.map(|(threshold, other)| [(threshold as f32 / 2f32.powi(32)).to_bits(), other, 0, 0]),
    );
}

pub(super) fn write(
    projection: &Projection,
    sight: &Sight,
    light: &Light,
    path: &PathLight,
) -> Vec<[u32; 4]> {
    let (sources, sky) = (sources(projection, sight, light, path), &path.sky);
    let of_sky = if sky.width > 1 { luminance(sky.mean_above().as_dvec3()) + 1e-6 } else { 0.0 };
    // By the square root, so that a weak light of another colour still gets some samples.
    let total = sources.iter().map(|source| source.importance.sqrt()).sum::<f64>() + of_sky.sqrt();
    let sky_chance = of_sky.sqrt() / total.max(1e-300);

    let ahead = -Projection::direction(projection.up, DVec2::new(path.sky_turn, 0.0));
    let counts =
        [sources.len(), path.materials.len(), path.bounces as usize, path.shows_sky.into()];
    let haze = DVec3::new(path.haze, HAZE_REACH * sight.typical.max(1.0), 0.0);
    let mut table = vec![[0; 4], counts.map(|count| count as u32), floats(haze, 0.0)];
    table.extend([ahead.cross(projection.up), ahead, projection.up].map(|axis| floats(axis, 0.0)));
    table.extend(
        [path.overlay].iter().chain(&path.albedos).map(|color| floats(color.as_dvec3(), 0.0)),
    );

    let (end_of_lights, mut cumulative) = (table.len() + 3 * (MAX_LAMPS + 2), 0.0);
    for source in &sources {
        let chance = source.importance.sqrt() / total;
        cumulative += chance;
        let facts = DVec3::new(chance, source.core.is_some().into(), source.core.unwrap_or(0.0));
        table.extend([
            floats(source.place, source.size),
            floats(source.irradiance, cumulative),
            floats(facts, 0.0),
        ]);
    }
    if sources.is_empty() {
        table.extend([floats(projection.up, 1.0), [0; 4], floats(DVec3::X, 0.0)]);
    }
    table.resize(end_of_lights, [0; 4]);
    [&path.ground]
        .into_iter()
        .chain(&path.materials)
        .for_each(|material| write_material(material, &mut table));
    table[0] = [sky.width, sky.height(), table.len(), table.len() + sky.texels.len()]
        .map(|number| number as u32);
    write_sky(sky, sky_chance, &mut table);
    table
}
