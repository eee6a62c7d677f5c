//! The smooth shapes that rays hit exactly, as `solid/shapes.wgsl` has them.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::bvh::Corners;
use crate::system::bodies::BodyShape;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// The unit ball, and the octahedron in it. Their maps must be similarities, and a model has no other shape with them.
    Sphere,
    Pyramid,
    /// The hull of the unit ball and one of `radius`, at most 1, at `height` on the z axis.
    Capsule {
        height: f64,
        radius: f64,
    },
    /// The cube from −1 to 1.
    Box,
    /// The origin and the unit points on x and y.
    Triangle,
}

impl Shape {
    /// The shape of `body`, and its map.
    pub fn of_body(body: &BodyShape) -> (Self, DAffine3) {
        let [wide, narrow] = match *body {
            BodyShape::Box(map) => return (Self::Box, map),
            BodyShape::Capsule([a, b]) => {
                if a.radius >= b.radius {
                    [a, b]
                } else {
                    [b, a]
                }
            }
        };
        let along = (narrow.center - wide.center) / wide.radius;
        let (axis, radius) = (along.normalize_or(DVec3::Z), narrow.radius / wide.radius);
        let (x, y) = axis.any_orthonormal_pair();
        let [x, y, z] = [x, y, axis].map(|column| column * wide.radius);
        let height = if along.length() > 1.0 - radius { along.length() } else { 0.0 };
        (Self::Capsule { height, radius }, DAffine3::from_cols(x, y, z, wide.center))
    }

    /// Its point that is farthest in `direction`.
    pub fn extreme(&self, direction: DVec3) -> DVec3 {
        let on_ball = direction.normalize_or(DVec3::Z);
        let farther = |a: DVec3, b: DVec3| if a.dot(direction) > b.dot(direction) { a } else { b };
        match *self {
            Self::Sphere | Self::Pyramid => on_ball,
            Self::Capsule { height, radius } => {
                farther(on_ball, DVec3::Z * height + on_ball * radius)
            }
            Self::Box => direction.signum(),
            Self::Triangle => farther(DVec3::ZERO, farther(DVec3::X, DVec3::Y)),
        }
    }

    /// The box around its image under `map`.
    pub fn corners(&self, map: &DAffine3) -> Corners {
        [-1.0, 1.0].map(|sign| {
            let reach = |axis: usize| {
                map.transform_point3(self.extreme(map.matrix3.row(axis) * sign))[axis]
            };
            DVec3::from_array([0, 1, 2].map(reach))
        })
    }

    /// About the mean area of the shadow of its image under `map`, which is a quarter of a convex surface.
    pub fn mean_shadow(&self, map: &DAffine3) -> f64 {
        let base = map.matrix3.x_axis.cross(map.matrix3.y_axis).length();
        base * match *self {
            Self::Capsule { height, radius } => {
                PI / 4.0 * ((1.0 + radius) * height + 2.0 + 2.0 * radius * radius)
            }
            Self::Triangle => 0.25,
            Self::Box => 6.0,
            Self::Sphere | Self::Pyramid => PI,
        }
    }

    /// A point in its middle.
    pub fn middle(&self) -> DVec3 {
        match *self {
            Self::Capsule { height, .. } => DVec3::Z * height / 2.0,
            Self::Triangle => DVec3::new(1.0, 1.0, 0.0) / 3.0,
            _ => DVec3::ZERO,
        }
    }
}
