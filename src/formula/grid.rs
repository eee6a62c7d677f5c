//! Where the pixels of a formula's field lie.

use glam::{DMat2, DVec2};

use crate::film::Target;
use crate::system::real;

/// The pixel `at` is at `middle` + `matrix` × (`at` + ½ + `corner`) × 2^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    matrix: DMat2,
    pub corner: DVec2,
    pub middle: [f32; 2],
    pub size: [u32; 2],
    pub exponent: i32,
    /// A film pixel over 2^`exponent`.
    pub pixel: f64,
}

impl Grid {
    /// For a shader that works in world coordinates.
    pub fn in_world(target: &Target) -> Self {
        let (middle, map) = target.projection.world_map();
        let grid = Self::new(target, -map.translation.truncate(), 0);
        Self { middle: middle.truncate().to_array(), ..grid }
    }

    /// For offsets from a point, from which the picture's `middle` is so many film pixels away.
    pub fn around(target: &Target, middle: DVec2) -> Self {
        Self::new(target, middle, target.projection.log_radius().round() as i32)
    }

    fn new(target: &Target, middle: DVec2, exponent: i32) -> Self {
        let pixel = 1.0 / real::scaled(&target.projection.scale, -exponent as isize);
        let matrix = DMat2::from_mat3(target.projection.rotation.transpose()) * pixel;
        Self {
            matrix,
            corner: target.corner() + middle,
            middle: [0.0; 2],
            size: target.tile.size,
            exponent,
            pixel,
        }
    }

    /// `side` × `side` points that are spread over the whole picture, of which this is the grid of `target`.
    pub fn spread(&self, target: &Target, side: u32) -> Self {
        let picture = DVec2::from_array(target.projection.size.map(f64::from));
        let (corner, spacing) =
            (self.corner - target.corner() - picture / 2.0, picture / f64::from(side));
        Self {
            matrix: self.matrix * DMat2::from_diagonal(spacing),
            corner: corner / spacing,
            size: [side; 2],
            ..*self
        }
    }

    /// The matrix, row by row.
    pub fn rows(&self) -> [f32; 4] {
        self.matrix.transpose().as_mat2().to_cols_array()
    }
}
