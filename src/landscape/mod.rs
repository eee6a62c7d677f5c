//! A field of the plane as terrain, for the ray tracer and for meshes.
//!
//! A landscape has coordinates of its own: the view's square runs from −1 to 1 each way, and z is up.

pub(crate) mod heightfield;

use glam::{DAffine3, DVec2, DVec3};

use crate::cover::{Bounds, ZoomLimit};
use crate::error::Result;
use crate::film::{Packing, Target};
use crate::solid::instances::Instances;
use crate::solid::model::{Model, Surface, ball};
use crate::solid::shapes::Shape;
use crate::spec::Projection;
use crate::system::real::{self, BASE_BITS};
use crate::system::{Ball, Extent, Metric};
pub(crate) use heightfield::Heightfield;

pub(crate) const ZOOM_LIMIT: ZoomLimit = ZoomLimit { depth: 30.0, what: "a landscape" };

/// What a camera frames of a landscape whose height is `height` times its width: a frustum, since
/// the corners are mostly low.
pub(crate) fn bounds(height: f64) -> Bounds {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(DVec2::from);
    let ring = |size: f64, z: f64| corners.map(|corner| (corner * size).extend(z));
    let outline = [ring(0.9, 0.0), ring(0.6, 2.0 * height)].concat();
    let extent = Extent::of(&outline);
    let ball = Ball { center: extent.center(), radius: extent.size().length() / 2.0 };
    let bounds = Bounds::of_outline(real::point(DVec3::ZERO, BASE_BITS), extent, outline, ball);
    Bounds { up: DVec3::Z, eye_angles: DVec2::new(18.0, 42.0), ..bounds }
}

/// How far a `ray` from the eye, in view coordinates, goes at least before it meets a terrain within
/// `bounds`, in distances to the target. `None` if it does not head down.
pub(crate) fn least_distance(projection: &Projection, bounds: &Bounds, ray: DVec3) -> Option<f64> {
    let above = real::float(&projection.center[2]) - bounds.extent.max.z;
    let descent = -(projection.rotation.transpose() * ray).z;
    (descent > 0.05).then(|| above.max(0.0) * real::float(&projection.scale) / descent)
}

/// The disks of `packing`, which was made for the view `map`, as spheres that rest on the ground or
/// as pyramids. Unless they are `colored` by their addresses, their colours go by size.
pub(crate) fn disks(
    target: &Target,
    packing: &Packing,
    map: &Projection,
    colored: bool,
) -> Result<Model> {
    let (metric, unit) = (packing.metric, 2.0 * packing.magnify / f64::from(map.size[0]));
    let (eye, scale) =
        (real::rounded(&target.projection.center), real::float(&target.projection.scale));
    let radii = || packing.disks.iter().map(|disk| disk.radius.ln());
    let (least, most) =
        (radii().fold(f64::INFINITY, f64::min), radii().fold(f64::NEG_INFINITY, f64::max));
    // The world's x axis on the terrain, whose y is up where the picture's is down.
    let axis = map.rotation.x_axis;
    let rotation = (-axis.y).atan2(axis.x)
        + if metric == Metric::Chebyshev { std::f64::consts::FRAC_PI_4 } else { 0.0 };
    let round = metric == Metric::Euclidean;
    let shape = if round { Shape::Sphere } else { Shape::Pyramid };
    let shapes = packing.disks.iter().map(|disk| {
        let radius = disk.radius * unit;
        let center = DVec3::new(
            disk.center.x * unit,
            -disk.center.y * unit,
            if round { radius } else { 0.0 },
        );
        let by_size = (most - disk.radius.ln()) / (most - least).max(1e-9);
        let map = ball((center - eye) * scale, radius * scale / metric.stretch().0)
            * DAffine3::from_rotation_z(rotation);
        let color_index = if colored { disk.color_index } else { 0.15 + 0.85 * by_size as f32 };
        (map, shape, Surface::colored(color_index))
    });
    Ok(Model { notes: packing.notes.clone(), ..Instances::of_shapes(&target.gpu, shapes)? })
}
