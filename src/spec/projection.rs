//! A view with nothing left open: the map from the world to a picture's pixels.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::view::Address;
use crate::system::real::{self, BASE_BITS, Point, Real, float, real};
use crate::system::{Ball, Extent};

/// *View coordinates* have x to the right, y down and z forward, about the middle of the picture.
/// In the plane their unit is the pixel. In space it is the distance from the eye to its target.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Projection {
    /// The picture's size in pixels.
    pub size: [u32; 2],
    /// A point near the subject, in world coordinates. `center` and `focus` are relative to it.
    pub origin: Point,
    /// The view's centre, or the eye.
    pub center: Point,
    /// The point that is looked at: the centre, or the target of a dive or of the camera.
    pub focus: Point,
    /// Its address, if a view of the plane was given one with a cycle.
    pub address: Option<Arc<Address>>,
    /// View units per world unit.
    pub scale: Real,
    /// From the world's axes to the view's.
    pub rotation: DMat3,
    /// The world's up direction.
    pub up: DVec3,
    /// The focal length in pixels, if this is a camera.
    pub focal: Option<f64>,
    /// log₂ of how much closer this is than a view of the whole.
    pub depth: f64,
}

impl Projection {
    /// The direction that is `degrees.x` around `up` from the front and `degrees.y` above the horizon.
    pub fn direction(up: DVec3, degrees: DVec2) -> DVec3 {
        let front =
            if up.z.abs() > 0.7 { DVec3::NEG_Y } else { DVec3::Z }.reject_from(up).normalize();
        let [around, above] = degrees.to_array().map(|angle| DVec2::from_angle(angle.to_radians()));
        (front * around.x + up.cross(front) * around.y) * above.x + up * above.y
    }

    /// log₂ of the picture's half diagonal in world units.
    pub fn log_radius(&self) -> f64 {
        f64::from(self.size[0]).hypot(f64::from(self.size[1])).log2()
            - 1.0
            - real::log2(&self.scale)
    }

    /// The same for half its shorter side.
    pub fn log_inner_radius(&self) -> f64 {
        f64::from(self.size[0].min(self.size[1])).log2() - 1.0 - real::log2(&self.scale)
    }

    /// The top left corner of `tile`, in pixels from the middle of the picture.
    pub fn corner_of(&self, tile: Tile) -> DVec2 {
        DVec2::from_array(tile.corner.map(f64::from))
            - DVec2::from_array(self.size.map(f64::from)) / 2.0
    }

    /// The same view with `factor` times as many pixels each way.
    pub fn finer(&self, factor: u32) -> Self {
        self.resized(self.size.map(|side| side * factor), f64::from(factor))
    }

    /// At least the same view, with pixels `factor` times as wide.
    pub fn coarser(&self, factor: u32) -> Self {
        self.resized(self.size.map(|side| side.div_ceil(factor)), 1.0 / f64::from(factor))
    }

    fn resized(&self, size: [u32; 2], magnify: f64) -> Self {
        let mut projection = Self { size, ..self.clone() };
        match &mut projection.focal {
            Some(focal) => *focal *= magnify,
            None => projection.scale *= real(magnify, 64),
        }
        projection
    }

    /// For shaders that work in world coordinates: a point near the middle, exact in 32 bits, and
    /// the map from the offsets from it to view coordinates.
    pub fn world_map(&self) -> (glam::Vec3, DAffine3) {
        let center = real::rounded(&real::sum(&self.center, &self.origin));
        let (middle, matrix) = (center.as_vec3(), self.rotation * float(&self.scale));
        (middle, DAffine3::from_mat3_translation(matrix, matrix * (middle.as_dvec3() - center)))
    }

    /// A box around the part of the plane that is in view.
    pub fn world_extent(&self) -> Extent {
        let (middle, back) =
            (self.world_map().0.as_dvec3(), self.rotation.transpose() / float(&self.scale));
        let [x, y] = self.size.map(|side| f64::from(side) / 2.0);
        Extent::of(
            &[(x, y), (-x, y), (x, -y), (-x, -y)]
                .map(|(x, y)| middle + back * DVec3::new(x, y, 0.0)),
        )
    }

    /// From the unit ball, which stands for `ball`, to view coordinates.
    pub fn ball_map(&self, ball: &Ball) -> DAffine3 {
        let offset = real::difference(&real::point(ball.center, BASE_BITS), &self.center);
        let offset = real::rounded(&offset.map(|x| x * &self.scale));
        DAffine3::from_mat3_translation(
            self.rotation * (ball.radius * float(&self.scale)),
            self.rotation * offset,
        )
    }
}

/// A rectangle of a picture's pixels. It may reach past the picture's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile {
    pub corner: [i32; 2],
    pub size: [u32; 2],
}

impl Tile {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { corner: [0, 0], size }
    }

    pub fn finer(self, factor: u32) -> Self {
        Self { corner: self.corner.map(|x| x * factor as i32), size: self.size.map(|x| x * factor) }
    }

    /// The inverse of [`finer`](Self::finer).
    pub fn coarser(self, factor: u32) -> Self {
        Self { corner: self.corner.map(|x| x / factor as i32), size: self.size.map(|x| x / factor) }
    }

    /// Its part that lies in `other`.
    pub fn within(self, other: Self) -> Self {
        let end = |tile: Self, axis: usize| tile.corner[axis] + tile.size[axis] as i32;
        let corner = [0, 1].map(|axis| self.corner[axis].max(other.corner[axis]));
        let size =
            [0, 1].map(|axis| (end(self, axis).min(end(other, axis)) - corner[axis]).max(0) as u32);
        Self { corner, size }
    }

    pub fn contains(self, other: Self) -> bool {
        other.within(self) == other
    }

    /// The tiles of `size` that cover it, row by row. The last ones are cut to its edges.
    pub fn split(self, size: [u32; 2]) -> Vec<Self> {
        let starts = |axis: usize| {
            (0..self.size[axis])
                .step_by(size[axis] as usize)
                .map(move |at| self.corner[axis] + at as i32)
        };
        starts(1)
            .flat_map(|y| starts(0).map(move |x| Self { corner: [x, y], size }.within(self)))
            .collect()
    }

    pub fn grown(self, margin: u32) -> Self {
        Self {
            corner: self.corner.map(|x| x - margin as i32),
            size: self.size.map(|x| x + 2 * margin),
        }
    }

    pub fn pixels(self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }
}
