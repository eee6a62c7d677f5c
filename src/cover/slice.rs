//! A plane through space, on which a view of the plane is taken.

use glam::{DMat3, DVec3};

use super::Bounds;
use crate::spec::Projection;
use crate::spec::view::Slice;
use crate::system::real::{self, BASE_BITS, Point};
use crate::system::{Ball, Extent};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SlicePlane {
    /// Its point (0, 0), and the subject's origin, in world coordinates.
    origin: DVec3,
    subject: Point,
    /// Its right, its up and its normal, as rows.
    axes: DMat3,
}

impl SlicePlane {
    /// Without an origin, the plane passes through the middle of `bounds`.
    pub fn new(slice: &Slice, bounds: &Bounds) -> Self {
        let (normal, middle) =
            (slice.axes.row(2), real::rounded(&bounds.origin) + bounds.extent.center());
        let origin = slice.origin.unwrap_or(normal * normal.dot(middle)) + normal * slice.offset;
        Self { origin, subject: bounds.origin.clone(), axes: slice.axes }
    }

    /// The world's coordinates of the plane's point (x, y).
    pub fn point(&self, own: DVec3) -> DVec3 {
        self.origin + self.axes.transpose() * own
    }

    /// The shadow of `bounds` on the plane, in the plane's coordinates.
    pub fn shadow(&self, bounds: &Bounds) -> Bounds {
        let flat = |v: DVec3| (self.axes * v).with_z(0.0);
        let outline: Vec<DVec3> = bounds.outline.iter().map(|&point| flat(point)).collect();
        let origin = real::point(flat(real::rounded(&bounds.origin) - self.origin), BASE_BITS);
        Bounds::of_outline(
            origin,
            Extent::of(&outline),
            outline,
            Ball { center: flat(bounds.ball.center), ..bounds.ball },
        )
    }

    /// `projection`, which is in the plane's coordinates, as one of space. The picture lies at z = 0.
    pub fn lift(&self, projection: &Projection) -> Projection {
        let lifted = |own: &Point| {
            let world = self.point(real::rounded(&real::sum(own, &projection.origin)));
            real::difference(&real::point(world, BASE_BITS), &self.subject)
        };
        Projection {
            origin: self.subject.clone(),
            center: lifted(&projection.center),
            focus: lifted(&projection.focus),
            rotation: DMat3 { z_axis: DVec3::Z, ..projection.rotation } * self.axes,
            ..projection.clone()
        }
    }
}
