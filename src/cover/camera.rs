//! The camera, with whatever the scene left open chosen to frame the subject.

use glam::{DMat3, DVec2, DVec3};

use super::{Attractor, Bounds, ZoomLimit};
use crate::error::Result;
use crate::spec::Projection;
use crate::spec::params::ExactPoint;
use crate::spec::view::{Address, Aim, Camera};
use crate::system::Extent;
use crate::system::linear::norm;
use crate::system::real::{self, BASE_BITS, Point, Real, real};

/// The share of the picture that the subject fills; a solid leaves room for its shadow.
const FILL: f64 = 0.84;

impl Bounds {
    /// The default view that just holds the subject: how far the target moves from `middle` (not at
    /// all unless `free`), and the line of sight to it. `reach` is the tangent of the room each way.
    fn stand_back(&self, up: DVec3, middle: DVec3, free: bool, reach: DVec2) -> (DVec3, DVec3) {
        let forward = -Projection::direction(up, self.eye_angles);
        let rotation = axes(forward, up).unwrap_or(DMat3::IDENTITY);
        // Each side of the frustum is a plane, pushed in until it touches.
        let push = |axis: usize, sign: f64| {
            let points = self.outline.iter().map(|&point| rotation * (point - middle));
            points.map(|p| sign * p[axis] - reach[axis] * p.z).fold(f64::MIN, f64::max)
        };
        let (mut shift, mut distance) = (DVec3::ZERO, 0.0f64);
        for axis in 0..2 {
            let (low, high) = (push(axis, -1.0), push(axis, 1.0));
            shift[axis] = if free { (high - low) / 2.0 } else { 0.0 };
            distance = distance.max((high - shift[axis]).max(low + shift[axis]) / reach[axis]);
        }
        (rotation.transpose() * shift, forward * if distance > 1e-90 { distance } else { 1.0 })
    }
}

/// The rows right, down and forward.
fn axes(forward: DVec3, up: DVec3) -> Option<DMat3> {
    let right = forward.cross(up);
    let right = (right.length() > 1e-9).then(|| right.normalize())?;
    Some(DMat3::from_cols(right, forward.cross(right), forward).transpose())
}

fn length(v: &Point) -> Real {
    v.iter().map(|x| x * x).fold(real(0.0, BASE_BITS), |a, b| a + b).sqrt()
}

/// The target that `address` names, and the way from it to the eye. For the whole attractor they
/// are `middle` and `back`; a piece is framed as the whole is.
fn look_at(
    attractor: &Attractor,
    address: &Address,
    middle: DVec3,
    back: Point,
    bits: usize,
) -> Result<(Point, Point)> {
    if !address.cycle.is_empty() {
        return Ok((attractor.point_at(address, bits)?, back));
    }
    let (matrix, power, offset) = attractor.piece_at(address)?;
    let (unit, ratio) = (real(1.0, 64) << power, real(norm(&matrix).max(1e-9), 64));
    let middle = real::point(matrix * middle, bits).map(|x| x * &unit);
    Ok((real::sum(&offset, &middle), back.map(|x| x * &ratio * &unit)))
}

/// Addresses and dives need the subject's `attractor`.
pub(crate) fn camera(
    camera: &Camera,
    size: [u32; 2],
    bounds: &Bounds,
    attractor: Option<&Attractor>,
    limit: ZoomLimit,
) -> Result<Projection> {
    // The digits that the eye needs show only once it has been placed.
    let place = |bits| place(camera, size, bounds, attractor, bits);
    let most = attractor.map_or(4096, |own| own.bits_for(ZoomLimit::DEEPEST_FOR_CAMERA + 128.0));
    let first = place(BASE_BITS).ok().filter(|projection| projection.depth < 200.0);
    let projection = first.map_or_else(|| place(most), Ok)?;
    if projection.depth > limit.depth {
        return Err(camera.places[0].error(format!(
            "for {} the eye must be at least {} of the subject's size from its target",
            limit.what,
            real::power_text(-limit.depth, 2)
        )));
    }
    Ok(projection)
}

fn place(
    camera: &Camera,
    size: [u32; 2],
    bounds: &Bounds,
    attractor: Option<&Attractor>,
    bits: usize,
) -> Result<Projection> {
    let up = camera.up.unwrap_or(bounds.up).try_normalize();
    let up = up.ok_or_else(|| camera.places[1].error("`up` has no direction"))?;
    let focal = f64::from(size[1]) / 2.0 / (camera.fov.to_radians() / 2.0).tan();
    let local = |point: &ExactPoint| point.at(bits).map(|p| real::difference(&p, &bounds.origin));
    let extent = Extent::of(&bounds.outline);
    let (mut target, aimed, address) = match &camera.target {
        Aim::Point(point) | Aim::Nearest(point) => (local(point)?, true, None),
        Aim::Address(address) => (real::point(extent.center(), bits), false, Some(address)),
        Aim::Auto => (real::point(extent.center(), bits), false, None),
    };
    let mut eye = match &camera.eye {
        Some(eye) => local(eye)?,
        None => {
            let reach = DVec2::from_array(size.map(f64::from)) / 2.0 * FILL / focal;
            let (shift, sight) = bounds.stand_back(up, real::rounded(&target), !aimed, reach);
            target = real::sum(&target, &real::point(shift, bits));
            real::difference(&target, &real::point(sight, bits))
        }
    };
    if let Some((address, attractor)) = address.zip(attractor) {
        let back = real::difference(&eye, &target);
        let (named, back) = look_at(attractor, address, extent.center(), back, bits)?;
        target = named;
        if camera.eye.is_none() {
            eye = real::sum(&target, &back);
        }
    }
    // A zoom divides the span at the target, by bringing the eye nearer.
    let zoom = &camera.zoom;
    if *zoom != Real::ONE {
        let settled = aimed || address.is_some_and(|address| !address.cycle.is_empty());
        let dives = |own: &&Attractor| !settled && *zoom > Real::ONE && own.system.is_bounded();
        if let Some(attractor) = attractor.filter(dives) {
            let spot = match address {
                Some(address) => attractor.point_at(address, bits)?,
                None => attractor.facing(&eye, extent.size().length(), bits)?,
            };
            target = real::sum(&spot, &real::difference(&target, &spot).map(|x| x / zoom / zoom));
        }
        eye = real::sum(&target, &real::difference(&eye, &target).map(|x| x / zoom));
    }
    let sight = real::difference(&target, &eye);
    let distance = length(&sight);
    if real::is_zero(&distance) {
        return Err(camera.places[0].error("the camera has no direction: its eye is on its target"));
    }
    let forward = real::rounded(&sight.map(|x| x / &distance));
    let overhead = camera.up.is_none() && forward.cross(up).length() < 1e-9;
    let picture_up = if overhead { -Projection::direction(up, DVec2::ZERO) } else { up };
    let along =
        || camera.places[1].error("the camera has no direction: `up` lies along its line of sight");
    let roll = DMat3::from_rotation_z(camera.roll.to_radians());
    let rotation = roll * axes(forward, picture_up).ok_or_else(along)?;
    let depth = (extent.size().length() / 2.0).max(1e-100).log2() - real::log2(&distance);
    let (origin, scale, focal) = (bounds.origin.clone(), Real::ONE / distance, Some(focal));
    Ok(Projection {
        size,
        origin,
        center: eye,
        focus: target,
        address: None,
        scale,
        rotation,
        up,
        focal,
        depth,
    })
}
