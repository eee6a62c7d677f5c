//! The `[light]`, `[[material]]` and `[[lamp]]` tables of a ray-traced picture.

use std::sync::Arc;

use glam::Vec3;

use super::key::Key;
use super::reader::Reader;
use super::tree::Node;
use super::{color, keys, sky};
use crate::error::Result;
use crate::spec::Style;
use crate::spec::color::{Palette, from_hex};
use crate::spec::light::{
    ALBEDOS, Lamp, LampPlace, Light, LightModel, LightStyle, MAX_LAMPS, MAX_MATERIALS,
    MapMaterials, Material, PathLight, Sky,
};
use crate::spec::params::Values;
use crate::spec::style::ColorBy;

const PAINT: Material =
    Material { color: None, roughness: 0.4, metal: 0.0, specular: 1.0, glow: 0.0 };
/// The usual ground's albedo over the background's colour, at which the usual light makes the two alike.
const GROUND_SHARE: f32 = 0.66;
/// The usual sky of the quick light; and that of the path tracer, from below to above.
const QUICK_SKY: &[u32] = &[0xeff6ff];
const PATH_SKY: &[u32] = &[0x807a72, 0xa8a49e, 0xfaf8f6, 0xd3e2fb, 0xbcd3fa];

fn model(reader: &Reader) -> Result<LightModel> {
    let own: [&Key; 7] = [
        &keys::PATH_MATERIALS,
        &keys::LAMPS,
        &keys::BOUNCES,
        &keys::HAZE,
        &keys::GROUND_MATERIAL,
        &keys::SHOW_SKY,
        &keys::APERTURE,
    ];
    let asks_for_path = own.into_iter().any(|key| reader.node(key).is_some());
    let usual = if asks_for_path { LightModel::Path } else { LightModel::Quick };
    let model = reader.optional(&keys::LIGHT_MODEL)?.unwrap_or(usual);
    reader.chose(&keys::LIGHT_MODEL, model);
    Ok(model)
}

fn sunlight(reader: &Reader, usual_strength: f64) -> Result<Vec3> {
    let strength = reader.optional(&keys::SUN_STRENGTH)?.unwrap_or(usual_strength);
    reader.chose(&keys::SUN_STRENGTH, strength);
    Ok(reader.get(&keys::SUN_COLOR)?.truncate() * strength as f32)
}

fn skylight(reader: &Reader, usual: &[u32]) -> Result<Sky> {
    let given = reader.optional(&keys::SKY)?.map(|node| sky::read(&node)).transpose()?;
    let strength =
        reader.optional(&keys::SKY_STRENGTH)?.unwrap_or(if given.is_some() { 1.0 } else { 0.62 });
    reader.chose(&keys::SKY_STRENGTH, strength);
    let usual = || sky::gradient(&Palette(usual.iter().map(|&code| from_hex(code)).collect()));
    let mut sky = given.unwrap_or_else(usual);
    sky.texels.iter_mut().for_each(|texel| *texel *= strength as f32);
    Ok(sky)
}

pub(super) fn style(reader: &Reader) -> Result<LightStyle> {
    Ok(match model(reader)? {
        LightModel::Quick => LightStyle {
            sunlight: sunlight(reader, 0.95)?,
            skylight: skylight(reader, QUICK_SKY)?.mean_above(),
            denoise: false,
        },
        LightModel::Path => {
            LightStyle { denoise: reader.get(&keys::DENOISE)?, ..LightStyle::default() }
        }
    })
}

pub(super) fn read(reader: &Reader, style: &Style) -> Result<Light> {
    let is_quick = model(reader)? == LightModel::Quick;
    let passes = reader.optional(&keys::PASSES)?.unwrap_or(if is_quick { 8 } else { 16 });
    reader.chose(&keys::PASSES, passes);
    Ok(Light {
        sun: reader.get(&keys::SUN)?.truncate(),
        softness: reader.get(&keys::SOFTNESS)?,
        occlusion: reader.get_if(is_quick, &keys::OCCLUSION)?,
        ground: reader.optional(&keys::GROUND)?,
        fog: reader.optional_if(is_quick, &keys::FOG)?,
        headlamp: reader.optional(&keys::HEADLAMP)?,
        passes,
        path: if is_quick { None } else { Some(Arc::new(path_light(reader, style)?)) },
    })
}

/// The `[[name]]` tables in `node`, of which there may be `most`.
pub(super) fn tables<'a>(node: Option<&'a Node>, name: &str, most: usize) -> Result<&'a [Node]> {
    let what = format!("[[{name}]] tables, in double brackets");
    let tables = node.map_or(Ok(&[][..]), |node| node.list(&what))?;
    match tables.get(most) {
        Some(extra) => Err(extra.place.error(format!("a scene has at most {most} of [[{name}]]"))),
        None => Ok(tables),
    }
}

fn color_in(table: &Node) -> Result<Option<Vec3>> {
    table.get("color").map(|node| Ok(color::read(node)?.truncate())).transpose()
}

fn material(table: &Node, usual: Material, values: &Values) -> Result<Material> {
    table.check_keys(&["color", "roughness", "metal", "specular", "glow"])?;
    let number = |key, usual: f32, most| {
        table.number_or(key, usual.into(), 0.0..=most, values).map(|number| number as f32)
    };
    let metal = match table.get("metal").map(Node::flag) {
        Some(Ok(is_metal)) => is_metal.into(),
        _ => number("metal", usual.metal, 1.0)?,
    };
    Ok(Material {
        color: color_in(table)?.or(usual.color),
        roughness: number("roughness", usual.roughness, 1.0)?,
        metal,
        specular: number("specular", usual.specular, 1.0)?,
        glow: number("glow", usual.glow, 1e4)?,
    })
}

fn lamp(table: &Node, values: &Values) -> Result<Lamp> {
    let place = match (table.get("direction"), table.get("position")) {
        (Some(angles), None) => {
            table.check_keys(&["direction", "softness", "color", "strength"])?;
            let softness = table.number_or("softness", 4.0, 0.0..=45.0, values)?;
            LampPlace::Distant { angles: values.point(angles, 2)?.truncate(), softness }
        }
        (None, Some(position)) => {
            table.check_keys(&["position", "radius", "color", "strength"])?;
            let radius = table.number_or("radius", 0.0, 0.0..=1e100, values)?;
            LampPlace::Point { position: values.point(position, 3)?, radius }
        }
        _ => return Err(table.place.error("a lamp has either a `direction` or a `position`")),
    };
    let strength = table.number_or("strength", 1.0, 0.0..=1e12, values)? as f32;
    Ok(Lamp { place, light: color_in(table)?.unwrap_or(Vec3::ONE) * strength })
}

/// The material that each of `tables` names, among `count`.
fn material_numbers(tables: &[Node], count: usize, values: &Values) -> Result<Vec<Option<u8>>> {
    let name = format!("`material`, which counts the scene's {count} from 0,");
    let number = |node| Ok(values.whole(node, &name, 0..=count as u64 - 1)? as u8);
    tables.iter().map(|table| table.get(keys::MATERIAL.name()).map(number).transpose()).collect()
}

fn path_light(reader: &Reader, style: &Style) -> Result<PathLight> {
    let values = reader.values;
    reader.apply(&[&keys::PATH_MATERIALS, &keys::LAMPS]);
    let materials = tables(reader.node(&keys::PATH_MATERIALS), "material", MAX_MATERIALS)?;
    let mut materials: Vec<Material> =
        materials.iter().map(|table| material(table, PAINT, values)).collect::<Result<_>>()?;
    materials.extend(materials.is_empty().then_some(PAINT));
    let named_in = |key| {
        let tables = reader.node(key).and_then(Node::as_list).unwrap_or_default();
        material_numbers(tables, materials.len(), values)
    };
    let (numbers, of_bodies) = (named_in(&keys::MAPS)?, named_in(&keys::BODIES)?);
    let are_named = numbers.iter().chain(&of_bodies).any(Option::is_some);
    let levels = reader.get_if(are_named, &keys::MATERIAL_LEVELS)? as u32;

    let ground_color = Some(style.background.truncate() * GROUND_SHARE);
    let matte = Material { color: ground_color, specular: 0.0, ..PAINT };
    let ground = match reader.optional(&keys::GROUND_MATERIAL)? {
        Some(table) => material(&table, Material { color: ground_color, ..PAINT }, values)?,
        None => matte,
    };
    let albedo = |at: usize| match (style.color.by, at as f32 / (ALBEDOS - 1) as f32) {
        (ColorBy::Constant, _) => style.ink,
        (ColorBy::Value, level) => style.palette.at(level.powf(1.0 / style.gamma)),
        (_, index) => style.palette.at(index),
    };
    let has_own_sky = reader.node(&keys::SKY).is_some() && reader.node(&keys::BACKGROUND).is_none();
    let shows_sky = reader.optional(&keys::SHOW_SKY)?.unwrap_or(has_own_sky);
    reader.chose(&keys::SHOW_SKY, shows_sky);
    let lamps = tables(reader.node(&keys::LAMPS), "lamp", MAX_LAMPS)?;
    Ok(PathLight {
        bounces: reader.get(&keys::BOUNCES)? as u32,
        sunlight: sunlight(reader, 1.2)?,
        lamps: lamps.iter().map(|table| lamp(table, values)).collect::<Result<_>>()?,
        sky: skylight(reader, PATH_SKY)?,
        sky_turn: reader.get(&keys::SKY_TURN)?,
        shows_sky,
        albedos: (0..ALBEDOS).map(albedo).collect(),
        overlay: style.overlay.truncate(),
        materials,
        ground,
        by_maps: are_named.then_some(MapMaterials { numbers, levels }),
        haze: reader.get(&keys::HAZE)?,
        aperture: reader.get(&keys::APERTURE)?,
        focus: reader.get(&keys::FOCUS_DISTANCE)?,
    })
}
