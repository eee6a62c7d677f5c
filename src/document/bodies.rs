//! The `[[body]]` tables: a system's condensation set.

use glam::{DAffine3, DMat3, DVec3};

use super::maps::Maps;
use super::reader::Reader;
use super::subject::Request;
use super::tree::Node;
use super::{keys, light};
use crate::error::Result;
use crate::spec::light::MAX_MATERIALS;
use crate::spec::params::Values;
use crate::spec::{Field, Method, named};
use crate::system::Ball;
use crate::system::bodies::{Body, BodyShape};

const MAX_BODIES: usize = 256;

named! {
    enum Name {
        Sphere = "sphere",
        Capsule = "capsule",
        Box = "box",
        Disk = "disk",
        Segment = "segment",
    }
}

pub(super) fn read(node: Option<&Node>, space: usize, values: &Values) -> Result<Vec<Body>> {
    let tables = light::tables(node, "body", MAX_BODIES)?;
    let bodies: Vec<Body> =
        tables.iter().map(|table| body(table, space, values)).collect::<Result<_>>()?;
    match bodies.iter().position(|body| body.weight.is_none()) {
        Some(at) if bodies.iter().any(|body| body.weight.is_some()) => Err(tables[at]
            .place
            .error("this body has no `weight`; give one to every body or to none")),
        _ => Ok(bodies),
    }
}

/// `count` positive numbers, or one that stands for all.
fn lengths(node: &Node, count: usize, values: &Values) -> Result<Vec<f64>> {
    let length = |node| values.within(node, "a length", 1e-100..=1e100);
    match node.as_list() {
        Some(_) if count > 1 => node.tuple(count, "numbers")?.iter().map(length).collect(),
        _ => Ok(vec![length(node)?; count]),
    }
}

fn body(table: &Node, space: usize, values: &Values) -> Result<Body> {
    table.members("a table")?;
    let needed = |key: &str| {
        table.get(key).ok_or_else(|| table.place.error(format!("this body needs a `{key}`")))
    };
    let name = needed("shape")?.choice("shape", Name::ALL)?;
    let own_keys: &[&str] = match (name, space) {
        (Name::Sphere, 3) | (Name::Disk, 2) => &["center", "radius"],
        (Name::Capsule, 3) => &["from", "to", "radius"],
        (Name::Segment, 2) => &["from", "to"],
        (Name::Box, _) => &["center", "size", "rotate"],
        (_, 3) => {
            return Err(needed("shape")?
                .place
                .error("a body in space is a `sphere`, a `capsule` or a `box`"));
        }
        _ => {
            return Err(needed("shape")?
                .place
                .error("a body in the plane is a `disk`, a `segment` or a `box`"));
        }
    };
    let others: &[&str] = if space == 3 { &["color", "material"] } else { &["weight"] };
    table.check_keys(&[&["shape"], own_keys, others].concat())?;

    let center = table.get("center").map_or(Ok(DVec3::ZERO), |node| values.point(node, space))?;
    let shape = match name {
        Name::Sphere | Name::Disk => BodyShape::Capsule(
            [Ball { center, radius: lengths(needed("radius")?, 1, values)?[0] }; 2],
        ),
        Name::Capsule | Name::Segment => {
            let ends = [values.point(needed("from")?, space)?, values.point(needed("to")?, space)?];
            let radii =
                if space == 3 { lengths(needed("radius")?, 2, values)? } else { vec![0.0; 2] };
            if name == Name::Segment && ends[0] == ends[1] {
                return Err(needed("to")?.place.error("a segment needs two different ends"));
            }
            BodyShape::Capsule([0, 1].map(|end| Ball { center: ends[end], radius: radii[end] }))
        }
        Name::Box => {
            let mut size = lengths(needed("size")?, space, values)?;
            size.resize(3, 0.0);
            let degrees = match table.get("rotate") {
                Some(node) if space == 3 && node.as_list().is_some() => values.point(node, 3)?,
                Some(node) => DVec3::Z * values.number(node)?,
                None => DVec3::ZERO,
            };
            let [x, y, z] = degrees.to_array().map(f64::to_radians);
            let turn =
                DMat3::from_rotation_z(z) * DMat3::from_rotation_y(y) * DMat3::from_rotation_x(x);
            let half = DMat3::from_diagonal(DVec3::from_slice(&size) / 2.0);
            BodyShape::Box(DAffine3::from_mat3_translation(turn * half, center))
        }
    };
    let number = |key: &str, range| {
        table.get(key).map(|node| values.within(node, &format!("`{key}`"), range)).transpose()
    };
    let material = |node| values.whole(node, "`material`", 0..=MAX_MATERIALS as u64 - 1);
    Ok(Body {
        shape,
        weight: number("weight", 1e-100..=1e100)?,
        color_index: number("color", 0.0..=1.0)?.map(|index| index as f32),
        material: table.get("material").map(material).transpose()?.map(|number| number as u8),
    })
}

/// Fails if the scene has bodies, and asks for what cannot be drawn with them.
pub(super) fn check_request(reader: &Reader, maps: &Maps, request: &Request) -> Result<()> {
    let Some(bodies) = reader.node(&keys::BODIES) else { return Ok(()) };
    let Maps::Affine(ifs) = maps else {
        return Err(bodies.place.error("only a system of affine maps can have bodies"));
    };
    let cause = match (ifs.system.space(), request.field, request.method) {
        _ if ifs.system.bodies().is_empty() => return Ok(()),
        (3, Field::Solid, _)
            if reader.node(&keys::SPHERES).or(reader.node(&keys::PRECISION)).is_some() =>
        {
            "a system with bodies is not drawn as spheres"
        }
        (3, Field::Solid, _) => return Ok(()),
        (3, ..) => "in space, a system with bodies has only the field `solid`",
        (_, Field::Escape, _) => "a system with bodies has no escape time",
        (_, _, Method::Levels | Method::Points) => {
            "a system with bodies has the methods `cut`, `chaos` and `geometry`"
        }
        _ => return Ok(()),
    };
    Err(reader
        .node(&keys::FIELD)
        .or(reader.node(&keys::METHOD))
        .unwrap_or(bodies)
        .place
        .error(cause))
}
