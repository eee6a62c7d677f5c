//! The picture under the attractor, and how far it is from the union of its own images (Kocić, theorem 7).

use std::io::Cursor;
use std::path::Path;

use egui::{Color32, ColorImage, Painter, Pos2, TextureHandle};
use glam::{DAffine2, DVec2};
use image::{ImageFormat, ImageReader, Rgba, RgbaImage};

use crate::document::editing::Collage;
use crate::error::{Error, Result};

/// The cells across the grid that the picture's shape is taken on.
const CELLS: u32 = 128;
/// The most pixels along the picture that a scene keeps, and along one that a file was given by hand.
const KEPT_SIDE: u32 = 640;
const LARGEST_SIDE: u32 = 4096;

pub(in crate::window) struct Underlay {
    pub(super) collage: Collage,
    picture: RgbaImage,
    /// Its width and height in world units.
    size: DVec2,
    /// The middles of the cells that differ from its background.
    points: Vec<DVec2>,
    /// Of the picture, and of its shape in white.
    pub(super) textures: Option<[TextureHandle; 2]>,
}

/// The picture at `path` as a small PNG or JPEG, for a scene to keep.
pub(in crate::window) fn read_picture(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Error::input(format!("cannot read {}: {cause}", path.display()))
    };
    let reader =
        crate::file::open(path).map(ImageReader::new).and_then(ImageReader::with_guessed_format);
    let mut picture =
        reader.map_err(|cause| unreadable(&cause))?.decode().map_err(|cause| unreadable(&cause))?;
    if picture.width().max(picture.height()) > KEPT_SIDE {
        picture = picture.thumbnail(KEPT_SIDE, KEPT_SIDE);
    }
    let (pixels, mut png, mut jpeg) =
        (picture.to_rgba8(), Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    pixels.write_to(&mut png, ImageFormat::Png).map_err(|cause| unreadable(&cause))?;
    let is_opaque = pixels.pixels().all(|pixel| pixel[3] == 255);
    let has_jpeg = is_opaque && picture.to_rgb8().write_to(&mut jpeg, ImageFormat::Jpeg).is_ok();
    Ok(if has_jpeg && 2 * jpeg.get_ref().len() < png.get_ref().len() { jpeg } else { png }
        .into_inner())
}

/// The top left pixel is taken for the `background`.
fn is_in_shape(pixel: &Rgba<u8>, background: &Rgba<u8>) -> bool {
    match background[3] {
        0 => pixel[3] > 64,
        _ => pixel.0.iter().zip(background.0).any(|(a, b)| a.abs_diff(b) > 48),
    }
}

impl Underlay {
    pub(super) fn new(collage: Collage) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::input(format!("the picture of [collage] cannot be read: {cause}"))
        };
        let mut reader = ImageReader::new(Cursor::new(&collage.file))
            .with_guessed_format()
            .map_err(|cause| damaged(&cause))?;
        let mut limits = image::Limits::default();
        (limits.max_image_width, limits.max_image_height) =
            (Some(LARGEST_SIDE), Some(LARGEST_SIDE));
        reader.limits(limits);
        let picture = reader.decode().map_err(|cause| damaged(&cause))?.into_rgba8();
        let background =
            *picture.get_pixel_checked(0, 0).ok_or_else(|| damaged(&"it has no pixels"))?;
        let size = DVec2::new(f64::from(picture.width()) / f64::from(picture.height()), 1.0)
            * collage.height;
        let small =
            image::imageops::resize(&picture, CELLS, CELLS, image::imageops::FilterType::Triangle);
        let place = |x, y| {
            collage.center
                + size
                    * DVec2::new(1.0, -1.0)
                    * ((glam::uvec2(x, y).as_dvec2() + 0.5) / f64::from(CELLS) - 0.5)
        };
        let cells =
            small.enumerate_pixels().filter(|(_, _, pixel)| is_in_shape(pixel, &background));
        let points = cells.map(|(x, y, _)| place(x, y)).collect();
        Ok(Self { collage, picture, size, points, textures: None })
    }

    /// The middle and the size of the box around its shape.
    pub(super) fn shape_box(&self) -> (DVec2, DVec2) {
        let corners =
            [DVec2::min, DVec2::max].map(|extreme| self.points.iter().copied().reduce(extreme));
        match corners {
            [Some(min), Some(max)] => ((min + max) / 2.0, max - min + self.size / f64::from(CELLS)),
            _ => (self.collage.center, self.size),
        }
    }

    /// The Hausdorff distance between the shape and its collage under `maps`, to about a cell. `None` if it is blank.
    pub(super) fn distance(&self, maps: &[DAffine2]) -> Option<f64> {
        let images: Vec<DVec2> = maps
            .iter()
            .flat_map(|map| self.points.iter().map(|&point| map.transform_point2(point)))
            .collect();
        (!images.is_empty())
            .then(|| farthest(&self.points, &images).max(farthest(&images, &self.points)))
    }

    /// Draws it dimmed, and over it the `copies` of its shape, each by a map and in a colour.
    pub(super) fn draw(
        &mut self,
        painter: &Painter,
        place: impl Fn(DVec2) -> Pos2,
        copies: impl Iterator<Item = (DAffine2, Color32)>,
    ) {
        let [picture, shape] = self.textures.get_or_insert_with(|| {
            let (size, background) = (
                [self.picture.width() as usize, self.picture.height() as usize],
                self.picture.get_pixel(0, 0),
            );
            let white = |pixel| {
                if is_in_shape(pixel, background) { Color32::WHITE } else { Color32::TRANSPARENT }
            };
            let images = [
                ColorImage::from_rgba_unmultiplied(size, &self.picture),
                ColorImage::new(size, self.picture.pixels().map(white).collect()),
            ];
            images.map(|image| painter.ctx().load_texture("underlay", image, Default::default()))
        });
        let draw = |texture: &TextureHandle, map: DAffine2, color| {
            let mut mesh = egui::Mesh::with_texture(texture.id());
            for uv in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
                let corner = self.collage.center + self.size * (uv - 0.5) * DVec2::new(1.0, -1.0);
                let (pos, uv) =
                    (place(map.transform_point2(corner)), Pos2::new(uv.x as f32, uv.y as f32));
                mesh.vertices.push(egui::epaint::Vertex { pos, uv, color });
            }
            mesh.indices.extend([0, 1, 2, 1, 2, 3]);
            painter.add(mesh);
        };
        draw(picture, DAffine2::IDENTITY, Color32::from_gray(110));
        copies.for_each(|(map, color)| draw(shape, map, color.gamma_multiply(0.4)));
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
        let (inside, mut file) = (|x: u32| (32..96).contains(&x), Cursor::new(Vec::new()));
        let picture = RgbaImage::from_fn(128, 128, |x, y| {
            Rgba([0, 0, 0, if inside(x) && inside(y) { 255 } else { 0 }])
        });
        picture.write_to(&mut file, ImageFormat::Png).unwrap();
        let underlay = Underlay::new(Collage {
            file: file.into_inner(),
            center: DVec2::splat(0.5),
            height: 2.0,
        })
        .unwrap();
        let quarter = |(x, y)| {
            DAffine2::from_scale_angle_translation(DVec2::splat(0.5), 0.0, DVec2::new(x, y))
        };
        let maps = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5), (0.5, 0.5)].map(quarter);
        assert!(underlay.distance(&maps).unwrap() < 0.02);
        assert!((underlay.distance(&maps[..3]).unwrap() - 0.5).abs() < 0.02);
        assert_eq!(underlay.shape_box(), (DVec2::splat(0.5), DVec2::ONE));
    }
}
