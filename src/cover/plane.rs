//! A view of the plane, with whatever it left open chosen to frame the subject.

use glam::{DMat3, DVec3};

use super::{Attractor, Bounds, ZoomLimit};
use crate::error::Result;
use crate::spec::Projection;
use crate::spec::params::ExactPoint;
use crate::spec::view::{Address, Aim, PlaneView};
use crate::system::Extent;
use crate::system::real::{self, BASE_BITS, real};

/// The share of the picture's shorter way that a subject fills.
const FILL: f64 = 0.9;
/// log₂ of the farthest zoom out.
const MAX_OUT: f64 = 99.7;

/// Addresses, snapping and dives need the subject's `attractor`.
pub(crate) fn plane(
    view: &PlaneView,
    size: [u32; 2],
    bounds: &Bounds,
    attractor: Option<&Attractor>,
    limit: ZoomLimit,
) -> Result<Projection> {
    let rotation = DMat3::from_diagonal(DVec3::new(1.0, -1.0, 0.0))
        * DMat3::from_rotation_z(-view.rotate.to_radians());
    // The span that frames the image of the attractor under `matrix`, and the middle of that image.
    let fit = |matrix: DMat3| {
        let matrix = rotation * matrix;
        let seen = match matrix.x_axis.y == 0.0 && matrix.y_axis.x == 0.0 {
            true => Extent::of(&[matrix * bounds.extent.min, matrix * bounds.extent.max]),
            false => {
                Extent::of(&bounds.outline.iter().map(|&point| matrix * point).collect::<Vec<_>>())
            }
        };
        let span =
            seen.size().y.max(seen.size().x * f64::from(size[1]) / f64::from(size[0])) / FILL;
        (real(if span > 0.0 { span } else { 1.0 }, BASE_BITS), rotation.transpose() * seen.center())
    };
    let (whole, middle) = fit(DMat3::IDENTITY);
    let whole = whole << bounds.power;
    let (mut fitted, mut home) = (
        whole.clone(),
        real::point(middle, BASE_BITS).map(|x| x * (real(1.0, 64) << bounds.power)),
    );
    if let (Aim::Address(address), Some(attractor)) = (&view.aim, attractor)
        && address.cycle.is_empty()
    {
        let piece = attractor.piece_at(address)?;
        let (span, middle) = fit(piece.0);
        fitted = span << piece.1;
        home = real::sum(
            &piece.2,
            &real::point(middle, BASE_BITS).map(|x| x * (real(1.0, 64) << piece.1)),
        );
    }
    let span = view.span.clone().unwrap_or_else(|| fitted.clone()) / &view.zoom;
    let depth = real::log2(&whole) - real::log2(&span);
    check_depth(view, depth, limit)?;

    let bits = attractor
        .map_or(depth as usize + 256, |attractor| attractor.bits_for(depth))
        .max(BASE_BITS);
    let local =
        |point: &ExactPoint, bits| point.at(bits).map(|p| real::difference(&p, &bounds.origin));
    let both = |point: real::Point| (point.clone(), point);
    let (center, focus) = match (&view.aim, attractor) {
        (Aim::Nearest(point), Some(attractor)) => {
            let digits = point.places();
            both(attractor.snapped(&local(point, 4 * digits + BASE_BITS)?, digits, bits)?)
        }
        (Aim::Point(point) | Aim::Nearest(point), _) => both(local(point, bits)?),
        (Aim::Address(address), Some(attractor)) if !address.cycle.is_empty() => {
            both(attractor.point_at(address, bits)?)
        }
        // A dive keeps its target at one place in the picture, and brings it to the middle on the way.
        (aim, _) if span < fitted && (attractor.is_some() || bounds.dive.is_some()) => {
            let target = match (aim, attractor, &bounds.dive) {
                (Aim::Address(address), Some(attractor), _) => attractor.point_at(address, bits)?,
                (_, Some(attractor), _) => {
                    attractor.point_at(&Address::whole(&view.place), bits)?
                }
                (.., dive) => {
                    dive.as_ref().map_or_else(|| Ok(home.clone()), |dive| (dive.point)(depth))?
                }
            };
            let mut left = (&span / &fitted).powi(2.into());
            if bounds.dive.as_ref().is_some_and(|dive| dive.waits) {
                let apart = (rotation * real::rounded(&real::difference(&target, &home))).abs();
                let last_span =
                    2.0 * apart.y.max(apart.x * f64::from(size[1]) / f64::from(size[0])) / FILL;
                left = real((real::float(&span) / last_span).powi(2).min(1.0), BASE_BITS);
            }
            (real::sum(&target, &real::difference(&home, &target).map(|x| x * &left)), target)
        }
        _ => both(home),
    };
    let (origin, scale) = (bounds.origin.clone(), real(f64::from(size[1]), BASE_BITS) / span);
    let address = match &view.aim {
        Aim::Address(address) if !address.cycle.is_empty() => Some(address.clone().into()),
        _ => None,
    };
    Ok(Projection {
        size,
        origin,
        center,
        focus,
        address,
        scale,
        rotation,
        up: DVec3::Y,
        focal: None,
        depth,
    })
}

fn check_depth(view: &PlaneView, depth: f64, limit: ZoomLimit) -> Result<()> {
    if !limit.allows(depth) {
        return Err(view.place.error(format!(
            "this is a zoom of {}, but {} zooms up to {}",
            real::power_text(depth, 2),
            limit.what,
            real::power_text(limit.depth, 2)
        )));
    }
    if depth < -MAX_OUT {
        return Err(view.place.error("a view is at most 1e30 times as wide as the attractor"));
    }
    Ok(())
}
