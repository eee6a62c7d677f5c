//! The `[style]` table. Most of its defaults depend on the field.

use glam::Vec4;

use super::keys;
use super::maps::Maps;
use super::reader::Reader;
use super::subject::Request;
use crate::error::Result;
use crate::spec::color::{self, Palette, from_hex};
use crate::spec::lsystem::LSystem;
use crate::spec::style::{ColorBy, ColorRule, Cycle, Halftone, Window};
use crate::spec::{Field, Method, Style, named};

const DARK: u32 = 0x07080d;
const PALE: u32 = 0xf6f3ea;

named! {
    pub(crate) enum Shading {
        Ramp = "ramp",
        Bands = "bands",
        Contours = "contours",
        Relief = "relief",
    }
}

/// The colouring that tells most of an L-system.
fn lsystem_color(lsystem: &LSystem) -> ColorBy {
    match (lsystem.has_colors(), lsystem.has_branches() || lsystem.has_areas()) {
        (true, _) => ColorBy::File,
        (_, true) => ColorBy::Depth,
        _ => ColorBy::Path,
    }
}

fn color_by(reader: &Reader, maps: &Maps, request: &Request) -> Result<ColorBy> {
    let (field, inside) = (request.field, !request.field.is_around());
    if let Maps::LSystem(lsystem) = maps {
        let default =
            if inside && !request.landscape { lsystem_color(lsystem) } else { ColorBy::Value };
        return Ok(reader.optional(&keys::COLOR)?.unwrap_or(default));
    }
    let converges = matches!(maps, Maps::Formula(formula) if formula.converges());
    let flame_image = matches!(maps, Maps::Flame(..))
        && field == Field::Measure
        && !request.traced()
        && matches!(request.method, Method::Auto | Method::Chaos);
    Ok(match reader.optional(&keys::COLOR)? {
        None | Some(ColorBy::Flame) if flame_image => ColorBy::Flame,
        Some(ColorBy::Flame) if inside => ColorBy::Index,
        Some(ColorBy::Flame) => ColorBy::Value,
        None if inside && !request.landscape => ColorBy::Index,
        // Newton's method is coloured by the root that it finds.
        None if converges && !request.landscape => ColorBy::Index,
        // A solid has no value but its depth.
        Some(ColorBy::Value) if field == Field::Solid => ColorBy::Depth,
        // Around the attractor, the value itself says how deep a point lies.
        Some(ColorBy::Depth) if !inside => ColorBy::Value,
        by => by.unwrap_or(ColorBy::Value),
    })
}

fn color_rule(reader: &Reader, maps: &Maps, by: ColorBy) -> Result<ColorRule> {
    // A close view of an affine flame is coloured by index too.
    let indexed = matches!(by, ColorBy::Index | ColorBy::Flame) && maps.ifs().is_some();
    let indices = reader.optional_if(indexed, &keys::INDICES)?.map(|count| count as u32);
    Ok(ColorRule { by, indices })
}

/// A terrain is coloured as its field would be in the plane, except that a flame goes by value.
pub(super) fn terrain_color(reader: &Reader, maps: &Maps, request: &Request) -> Result<ColorRule> {
    let by = color_by(reader, maps, &Request { landscape: false, ..*request })?;
    color_rule(reader, maps, if by == ColorBy::Flame { ColorBy::Value } else { by })
}

fn palette(reader: &Reader, maps: &Maps, by: ColorBy, field: Field) -> Result<Palette> {
    let default = match (by, field) {
        (ColorBy::File | ColorBy::Depth, _) if matches!(maps, Maps::LSystem(lsystem) if lsystem.is_abop()) => {
            "plant"
        }
        (ColorBy::File, _) => "vga",
        (ColorBy::Value, Field::Distance | Field::Height) => "ocean",
        (ColorBy::Value, Field::Escape) => "orchid",
        (ColorBy::Value, Field::Disks) => "sunset",
        (ColorBy::Value, _) => "ember",
        _ => "aurora",
    };
    let mut palette = reader.optional(&keys::PALETTE)?.unwrap_or_else(|| {
        reader.chose(&keys::PALETTE, default);
        Palette::named(default).expect("the usual palettes exist")
    });
    if reader.get(&keys::REVERSE)? {
        palette.reverse();
    }
    Ok(palette)
}

fn shading(reader: &Reader, applies: bool, field: Field) -> Result<Vec<Shading>> {
    let shading = reader.optional_if(applies, &keys::SHADING)?.unwrap_or_else(|| match field {
        Field::Measure | Field::Solid | Field::Height => Vec::new(),
        Field::Escape | Field::Disks => vec![Shading::Relief],
        _ => vec![Shading::Contours],
    });
    reader.chose(
        &keys::SHADING,
        shading.iter().map(Shading::to_string).collect::<Vec<_>>().join(","),
    );
    Ok(shading)
}

pub(super) fn read(reader: &Reader, maps: &Maps, request: &Request) -> Result<Style> {
    let (field, traced, inside) = (request.field, request.traced(), !request.field.is_around());
    let by = color_by(reader, maps, request)?;
    reader.chose(&keys::COLOR, by);
    // Flames have a tone map of their own, unless a close view draws them as an affine system.
    let colormapped = by != ColorBy::Flame || maps.ifs().is_some();
    let flat = colormapped && !traced;

    let range = reader.optional_if(colormapped && (!inside || request.sampled()), &keys::RANGE)?;
    if inside && range.is_some_and(|[low, _]| low <= 0.0) {
        return Err(reader.place(&keys::RANGE).error("the range of the measure must be positive"));
    }
    let background = reader.optional(&keys::BACKGROUND)?;
    let background =
        background.unwrap_or(from_hex(if traced { 0xeceef2 } else { DARK }).extend(1.0));
    reader.chose(&keys::BACKGROUND, color::text(background));
    let light = background.w > 0.5 && background.truncate().element_sum() > 1.0;
    let cluster = reader.get(&keys::HALFTONE)? as u32;
    let given_ink = reader.optional_if(colormapped || cluster > 0, &keys::INK)?.map(Vec4::truncate);
    let ink = given_ink.unwrap_or(from_hex(match (traced, light) {
        (true, _) => 0xd9a441,
        (_, true) => 0x10131c,
        _ => PALE,
    }));
    reader.chose(&keys::INK, color::text(ink.extend(1.0)));
    let overlay = reader.get_if(!inside, &keys::OVERLAY)?;
    let default_overlay = from_hex(if field == Field::Disks || traced { PALE } else { DARK });
    // A flame's gamma goes with its own tone map, so its other fields do without.
    // Hairlines need lifting and a broader pen.
    let hairlines = matches!(maps, Maps::LSystem(lsystem) if !lsystem.has_areas())
        && request.sampled()
        && !traced;
    let gamma = match (by, maps) {
        (_, Maps::Flame(flame, _)) if flame.solid.is_some() => 1.0,
        (ColorBy::Flame, _) => reader.optional(&keys::GAMMA)?.unwrap_or(4.0),
        (_, Maps::Flame(..)) => 1.0,
        _ => reader.optional(&keys::GAMMA)?.unwrap_or(if hairlines { 2.5 } else { 1.0 }),
    };
    reader.chose(&keys::GAMMA, gamma);
    // Smooth fields antialias their own lines; only edges between colours need finer pixels.
    let outlined = maps.space() == 2 && maps.ifs().is_some() && !traced && by != ColorBy::Flame;
    let bounds = reader.get_if(outlined, &keys::BOUNDS)? && outlined;
    let smooth = !inside
        && !bounds
        && (!matches!(maps, Maps::Formula(_)) || field == Field::Height)
        && field != Field::Disks
        && matches!(by, ColorBy::Value | ColorBy::Constant);
    let antialias = reader.optional_if(!traced, &keys::ANTIALIAS)?;
    let shading = shading(reader, flat, field)?;
    let [bands, contours, relief] =
        [Shading::Bands, Shading::Contours, Shading::Relief].map(|part| shading.contains(&part));
    let is_timed = flat && field == Field::Escape && matches!(maps, Maps::Formula(_));
    let period = reader
        .optional_if(is_timed && by == ColorBy::Value, &keys::PERIOD)?
        .filter(|_| is_timed && by == ColorBy::Value);
    let [origin, power, phase] = [&keys::CYCLE_START, &keys::CYCLE_POWER, &keys::PHASE]
        .map(|key| reader.get_if(period.is_some(), key));
    let (origin, power, phase) = (origin?, power?, phase?);
    Ok(Style {
        inside: reader.optional_if(is_timed, &keys::INSIDE)?.filter(|_| is_timed),
        cycle: period.map(|period| Cycle { origin, power, period, phase }),
        deepness: 0.0,
        color: color_rule(reader, maps, by)?,
        palette: palette(reader, maps, by, field)?,
        ink,
        background,
        window: Window { range, exposure: reader.get(&keys::EXPOSURE)? as f32 },
        gamma: gamma as f32,
        antialias: antialias.unwrap_or(if smooth { 1 } else { 2 }) as u32,
        stroke: reader
            .optional_if(flat && request.sampled(), &keys::STROKE)?
            .or(hairlines.then_some(0.8)),
        bands,
        contours,
        relief: reader.get_if(flat && relief, &keys::RELIEF)? as f32 * f32::from(relief),
        steps: reader.optional_if(flat && (bands || contours), &keys::STEPS)?,
        overlay: overlay.unwrap_or(default_overlay.extend(1.0)),
        unclipped: false,
        bounds,
        light: if traced { super::light::style(reader)? } else { Default::default() },
        halftone: (cluster > 0).then(|| match given_ink.is_some() || background.w < 1.0 {
            true => Halftone { cluster, ink: ink.extend(1.0), paper: background },
            false => Halftone { cluster, ink: Vec4::ONE, paper: Vec4::W },
        }),
    })
}
