//! The keys of `[flame]` for a flame that is drawn as a lit surface.

use glam::Vec3;

use super::flame::tables;
use super::reader::Reader;
use super::tree::Node;
use super::{color, keys};
use crate::error::Result;
use crate::spec::flame_solid::{
    DistantLight, Falloff, FlameSolid, MAX_LIGHTS, MAX_MATERIALS, Material, Occlusion,
};
use crate::spec::params::Values;

const LIGHTS: [DistantLight; 2] = [
    DistantLight {
        altitude: 0.55,
        azimuth: -0.65,
        fixed: false,
        color: Vec3::new(1.0, 0.96, 0.9),
        intensity: 1.0,
        shadow: 0.75,
    },
    DistantLight {
        altitude: -0.7,
        azimuth: 0.9,
        fixed: false,
        color: Vec3::new(0.8, 0.88, 1.0),
        intensity: 0.45,
        shadow: 0.0,
    },
];
const MATERIAL: Material = Material {
    ambient: 0.5,
    diffuse: 0.7,
    tint: 1.0,
    specular: 0.4,
    shininess: 30.0,
    specular_color: Vec3::ONE,
    falloff: Falloff::Cosine,
};

fn color_or_white(table: &Node, key: &str) -> Result<Vec3> {
    table.get(key).map_or(Ok(Vec3::ONE), |node| color::read(node).map(color::displayed))
}

fn light(table: &Node, values: &Values) -> Result<DistantLight> {
    table.check_keys(&["altitude", "azimuth", "fixed", "color", "intensity", "shadow"])?;
    let angle = |key| table.number_or(key, 0.0, -1e9..=1e9, values).map(f64::to_radians);
    Ok(DistantLight {
        altitude: angle("altitude")?,
        azimuth: angle("azimuth")?,
        fixed: table.get("fixed").map_or(Ok(false), Node::flag)?,
        color: color_or_white(table, "color")?,
        intensity: table.number_or("intensity", 1.0, -1e3..=1e3, values)?,
        shadow: table.number_or("shadow", 0.0, 0.0..=1.0, values)?,
    })
}

fn material(table: &Node, values: &Values) -> Result<Material> {
    table.check_keys(&[
        "ambient",
        "diffuse",
        "tint",
        "specular",
        "shininess",
        "specular_color",
        "falloff",
    ])?;
    let number = |key, default| table.number_or(key, default, 0.0..=1e4, values);
    Ok(Material {
        ambient: number("ambient", MATERIAL.ambient)?,
        diffuse: number("diffuse", MATERIAL.diffuse)?,
        tint: table.number_or("tint", MATERIAL.tint, 0.0..=1.0, values)?,
        specular: number("specular", MATERIAL.specular)?,
        shininess: number("shininess", MATERIAL.shininess)?,
        specular_color: color_or_white(table, "specular_color")?,
        falloff: table.choice_or("falloff", MATERIAL.falloff, Falloff::ALL)?,
    })
}

/// `None` unless the flame is solid.
pub(super) fn read(reader: &Reader) -> Result<Option<FlameSolid>> {
    if !reader.get(&keys::FLAME_SOLID)? {
        return Ok(None);
    }
    let lights = match reader.optional(&keys::LIGHTS)? {
        None => LIGHTS.into(),
        given => tables(given, MAX_LIGHTS)?
            .iter()
            .map(|own| light(own, reader.values))
            .collect::<Result<_>>()?,
    };
    let mut materials: Vec<Material> = tables(reader.optional(&keys::MATERIALS)?, MAX_MATERIALS)?
        .iter()
        .map(|own| material(own, reader.values))
        .collect::<Result<_>>()?;
    materials.extend(materials.is_empty().then_some(MATERIAL));
    Ok(Some(FlameSolid {
        lights,
        materials,
        occlusion: Occlusion {
            strength: reader.get(&keys::FLAME_OCCLUSION)?,
            radius: reader.get(&keys::OCCLUSION_RADIUS)?,
            blur: reader.get(&keys::OCCLUSION_BLUR)?,
            falloff: reader.get(&keys::OCCLUSION_FALLOFF)?,
            on_diffuse: reader.get(&keys::OCCLUSION_DIFFUSE)?,
        },
        shadow_cells: reader.optional(&keys::SHADOW_CELLS)?.map(|cells| cells as u32),
        shadow_bias: reader.optional(&keys::SHADOW_BIAS)?,
        shadow_softness: reader.get(&keys::SHADOW_SOFTNESS)?,
        highlights_from: reader.optional(&keys::HIGHLIGHTS_FROM)?,
    }))
}
