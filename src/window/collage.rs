//! Modelling by collage: how far a picture is from the union of its own images (Kocić, theorem 7).

use std::path::Path;

use glam::{DAffine2, DVec2};
use image::RgbaImage;

use crate::error::{Error, Result};

/// The cells across the grid that the picture's shape is taken on.
const CELLS: u32 = 128;

/// A picture that lies in the plane, under the attractor.
pub(super) struct Underlay {
    pub picture: RgbaImage,
    /// Its middle, and its width and height, in world units.
    pub center: DVec2,
    pub size: DVec2,
    /// The cells that differ from its background.
    points: Vec<DVec2>,
}

impl Underlay {
    pub fn open(path: &Path, center: DVec2, height: f64) -> Result<Self> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::input(format!("cannot read {}: {cause}", path.display()))
        };
        let reader = crate::file::open(path)
            .map(image::ImageReader::new)
            .and_then(image::ImageReader::with_guessed_format)
            .map_err(|cause| unreadable(&cause))?;
        let picture = reader.decode().map_err(|cause| unreadable(&cause))?;
        let picture = if picture.width().max(picture.height()) > 2048 {
            picture.thumbnail(2048, 2048)
        } else {
            picture
        };
        Ok(Self::new(picture.into_rgba8(), center, height))
    }

    fn new(picture: RgbaImage, center: DVec2, height: f64) -> Self {
        let size =
            DVec2::new(f64::from(picture.width()) / f64::from(picture.height()), 1.0) * height;
        let small =
            image::imageops::resize(&picture, CELLS, CELLS, image::imageops::FilterType::Triangle);
        let background = *picture.get_pixel(0, 0);
        let differs = |pixel: &image::Rgba<u8>| match background[3] {
            0 => pixel[3] > 64,
            _ => pixel.0.iter().zip(background.0).any(|(a, b)| a.abs_diff(b) > 48),
        };
        let place = |x: u32, y: u32| {
            center
                + size
                    * DVec2::new(1.0, -1.0)
                    * ((glam::uvec2(x, y).as_dvec2() + 0.5) / f64::from(CELLS) - 0.5)
        };
        let points = small
            .enumerate_pixels()
            .filter(|(_, _, pixel)| differs(pixel))
            .map(|(x, y, _)| place(x, y))
            .collect();
        Self { picture, center, size, points }
    }

    /// The Hausdorff distance between the shape and its collage under `maps`, to about a cell.
    pub fn distance(&self, maps: &[DAffine2]) -> f64 {
        let images: Vec<DVec2> = maps
            .iter()
            .flat_map(|map| self.points.iter().map(|&point| map.transform_point2(point)))
            .collect();
        farthest(&self.points, &images).max(farthest(&images, &self.points))
    }
}

/// The greatest distance from a point of `from` to the nearest of `to`, by spreading the nearest
/// point over a grid in two sweeps.
fn farthest(from: &[DVec2], to: &[DVec2]) -> f64 {
    const SIDE: usize = 192;
    let all = || from.iter().chain(to).copied();
    let (min, max) =
        (all().fold(DVec2::INFINITY, DVec2::min), all().fold(DVec2::NEG_INFINITY, DVec2::max));
    let step = (max - min).max_element().max(1e-300) / (SIDE - 3) as f64;
    let cell = |point: DVec2| {
        (((point - min) / step).round().as_usizevec2() + 1).dot(glam::USizeVec2::new(1, SIDE))
    };
    let mut nearest = vec![DVec2::INFINITY; SIDE * SIDE];
    to.iter().for_each(|&point| nearest[cell(point)] = point);
    let inner = || (SIDE..SIDE * (SIDE - 1)).filter(|at| (1..SIDE - 1).contains(&(at % SIDE)));
    for at in inner().chain(inner().rev()).chain(inner()) {
        let here = min + (glam::usizevec2(at % SIDE, at / SIDE) - 1).as_dvec2() * step;
        let around = [at - SIDE, at, at + SIDE]
            .into_iter()
            .flat_map(|row| row - 1..=row + 1)
            .map(|other| nearest[other]);
        nearest[at] = around
            .min_by(|a, b| a.distance_squared(here).total_cmp(&b.distance_squared(here)))
            .unwrap_or(here);
    }
    from.iter().map(|&point| nearest[cell(point)].distance(point)).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_is_its_own_collage_until_a_quarter_is_missing() {
        let inside = |x: u32| (32..96).contains(&x);
        let picture = RgbaImage::from_fn(128, 128, |x, y| {
            image::Rgba([0, 0, 0, if inside(x) && inside(y) { 255 } else { 0 }])
        });
        let underlay = Underlay::new(picture, DVec2::splat(0.5), 2.0);
        let quarter = |(x, y)| {
            DAffine2::from_scale_angle_translation(DVec2::splat(0.5), 0.0, DVec2::new(x, y))
        };
        let maps = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.5, 0.5)].map(quarter);
        assert!(underlay.distance(&maps) < 0.02);
        assert!((underlay.distance(&maps[..3]) - 0.5).abs() < 0.02);
    }
}
