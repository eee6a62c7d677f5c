//! The `[view]`, `[camera]` and `[landscape]` tables.

use super::maps::Maps;
use super::reader::Reader;
use super::subject::Request;
use super::{keys, style};
use crate::error::Result;
use crate::spec::view::{Address, Aim, Camera, Landscape, PlaneView, Relief, Slice};
use crate::spec::{Field, Style, View};
use crate::system::real::Real;

pub(super) fn read(reader: &Reader, maps: &Maps, request: &Request, style: &Style) -> Result<View> {
    let address = address(reader, maps)?;
    if maps.space() == 3 && !request.field.is_around() {
        let mut camera = camera(reader)?;
        reader.explain(
            &[&keys::CENTER, &keys::SPAN, &keys::SNAP],
            "`center`, `span` and `snap` of [view] have no effect in space; set `eye` and `target`",
        );
        if let (Aim::Auto, Some(address)) = (&camera.target, address) {
            reader.optional(&keys::ADDRESS)?;
            camera.target = Aim::Address(address);
        } else {
            reader.explain(
                &[&keys::ADDRESS],
                "`address` has no effect while the camera has a `target`",
            );
        }
        let (zoom, roll) = (reader.get(&keys::ZOOM)?, reader.get(&keys::ROTATE)?);
        return Ok(View::Camera(Camera { zoom, roll, ..camera }));
    }
    let mut map = plane(reader, maps, address)?;
    if maps.space() == 3 {
        if let Some(address) = reader.node(&keys::ADDRESS) {
            return Err(address.place.error("a slice has no `address`; give it a `center`"));
        }
        map.slice = Some(slice(reader)?);
    }
    if !request.landscape {
        return Ok(View::Plane(map));
    }
    Ok(View::Landscape(Box::new(Landscape {
        map,
        color: style::terrain_color(reader, maps, request)?,
        cells: (reader.get(&keys::CELLS)? as u32).next_power_of_two(),
        relief: Relief {
            height: reader.get(&keys::HEIGHT)?,
            invert: reader.get_if(request.field != Field::Disks, &keys::INVERT)?,
            window: style.window,
            marked: style.overlay.w > 0.0,
        },
        camera: camera(reader)?,
        light: super::light::read(reader, style)?,
    })))
}

pub(super) fn slice(reader: &Reader) -> Result<Slice> {
    let right = reader.get(&keys::SLICE_RIGHT)?.normalize_or_zero();
    let normal = right.cross(reader.get(&keys::SLICE_UP)?.normalize_or_zero());
    if normal.length() < 1e-9 {
        let blamed =
            reader.node(&keys::SLICE_UP).or(reader.node(&keys::SLICE_RIGHT)).unwrap_or(reader.root);
        return Err(blamed.place.error("a slice needs `right` and `up` in two directions"));
    }
    let axes = glam::DMat3::from_cols(right, normal.normalize().cross(right), normal.normalize())
        .transpose();
    Ok(Slice {
        origin: reader.optional(&keys::SLICE_ORIGIN)?,
        axes,
        offset: reader.get(&keys::SLICE_OFFSET)?,
    })
}

fn address(reader: &Reader, maps: &Maps) -> Result<Option<Address>> {
    let (address, snap) = (reader.node(&keys::ADDRESS), reader.get_if(false, &keys::SNAP)?);
    match (maps.ifs(), address) {
        (None, None) if matches!(maps, Maps::Flame(..)) => Ok(None),
        (None, _) if snap || address.is_some() => {
            let node = address.or(reader.node(&keys::SNAP)).unwrap_or(reader.root);
            Err(node.place.error("`address` needs affine maps, and `snap` affine maps or a flame; this system has none"))
        }
        (_, Some(node)) if reader.node(&keys::CENTER).is_some() => {
            Err(node.place.error("a view has a `center` or an `address`, not both"))
        }
        (Some(ifs), Some(node)) => Address::read(node, &ifs.system).map(Some),
        _ => Ok(None),
    }
}

fn plane(reader: &Reader, maps: &Maps, address: Option<Address>) -> Result<PlaneView> {
    reader.optional(&keys::ADDRESS)?;
    // Only an L-system, whose step is 1, may be larger than any coordinate of a map.
    if !matches!(maps, Maps::LSystem(_)) {
        reader.node(&keys::CENTER).map(|center| reader.values.point(center, 2)).transpose()?;
        reader.node(&keys::SPAN).map(|span| reader.values.number(span)).transpose()?;
    }
    let bounded = maps.space() == 2
        && maps.ifs().map_or(matches!(maps, Maps::Flame(..)), |ifs| ifs.system.is_bounded());
    if maps.space() == 3 {
        reader.explain(&[&keys::SNAP], "`snap` has no effect on a slice");
    } else if !bounded {
        reader.explain(&[&keys::SNAP], "`snap` has no effect, since this system has no bounds");
    } else if reader.node(&keys::CENTER).is_none() {
        reader.explain(&[&keys::SNAP], "`snap` has no effect without a `center`");
    }
    let aim = match (reader.point(&keys::CENTER)?, address) {
        (Some(center), _) if bounded && reader.get(&keys::SNAP)? => Aim::Nearest(center),
        (Some(center), _) => Aim::Point(center),
        (None, address) => address.map_or(Aim::Auto, Aim::Address),
    };
    let blamed = reader.node(&keys::ZOOM).or(reader.node(&keys::SPAN));
    Ok(PlaneView {
        aim,
        span: reader.optional(&keys::SPAN)?,
        zoom: reader.get(&keys::ZOOM)?,
        rotate: reader.get(&keys::ROTATE)?,
        place: blamed.unwrap_or(reader.root).place.clone(),
        slice: None,
    })
}

/// The `[camera]` table alone, with no zoom and no roll.
fn camera(reader: &Reader) -> Result<Camera> {
    let eye = reader.place(&keys::EYE);
    Ok(Camera {
        eye: reader.point(&keys::EYE)?,
        target: reader.point(&keys::TARGET)?.map_or(Aim::Auto, Aim::Point),
        up: reader.optional(&keys::UP)?,
        fov: reader.get(&keys::FOV)?,
        zoom: Real::ONE,
        roll: 0.0,
        places: [eye.clone(), reader.node(&keys::UP).map_or(eye, |up| up.place.clone())],
    })
}
