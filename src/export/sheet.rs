//! A contact sheet: small pictures, each over its label.

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont, point};
use image::{Pixel, Rgb, RgbImage, RgbaImage};

use crate::error::{Error, Result};
use crate::file::Output;

/// A cell's width and height, with its margins and its label.
const CELL: [u32; 2] = [Sheet::SIDE + 8, Sheet::SIDE + 26];
const MAX_CELLS: usize = 20_000;
/// The height of a line of text, in pixels.
const TEXT_SIZE: f32 = 16.0;

pub(crate) struct Sheet {
    image: RgbImage,
    columns: u32,
    font: PxScaleFont<FontRef<'static>>,
}

impl Sheet {
    /// The longer side of a picture.
    pub const SIDE: u32 = 168;

    pub fn new(cells: usize) -> Result<Self> {
        if cells > MAX_CELLS {
            return Err(Error::input(format!("a contact sheet has at most {MAX_CELLS} cells")));
        }
        let count = cells.max(1) as u32;
        let columns =
            ((f64::from(count) * 1.3).sqrt().ceil() as u32).min(count).min(20.max(count / 300));
        let (width, height) = (columns * CELL[0], count.div_ceil(columns) * CELL[1]);
        let font =
            FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the font is valid");
        let image = RgbImage::from_pixel(width, height, Rgb([30, 32, 38]));
        Ok(Self { image, columns, font: font.into_scaled(TEXT_SIZE) })
    }

    /// Fills cell number `at`. Without a picture, its label is red.
    pub fn put(&mut self, at: usize, label: &str, picture: Option<&RgbaImage>) {
        let at = at as u32;
        let (left, top) = (at % self.columns * CELL[0] + 4, at / self.columns * CELL[1] + 4);
        for picture in picture.iter() {
            let [across, down] =
                [picture.width(), picture.height()].map(|side| (Self::SIDE - side) / 2);
            for (x, y, pixel) in picture.enumerate_pixels() {
                let over_black =
                    pixel.to_rgb().map(|own| (u16::from(own) * u16::from(pixel[3]) / 255) as u8);
                self.image.put_pixel(left + across + x, top + down + y, over_black);
            }
        }
        let ink = if picture.is_some() { Rgb([240, 242, 246]) } else { Rgb([255, 110, 110]) };
        self.letter(&self.shortened(label), [left, top + Self::SIDE + 15], ink);
    }

    fn advance(&self, letter: char) -> f32 {
        self.font.h_advance(self.font.glyph_id(letter))
    }

    /// As much of `label` as fits a cell, with an ellipsis for the rest.
    fn shortened(&self, label: &str) -> String {
        let mut room = Self::SIDE as f32;
        if label.chars().map(|letter| self.advance(letter)).sum::<f32>() <= room {
            return label.into();
        }
        room -= self.advance('…');
        let fits = |letter: &char| {
            room -= self.advance(*letter);
            room >= 0.0
        };
        label.chars().take_while(fits).chain(['…']).collect()
    }

    /// Draws `text` from the left end of its baseline.
    fn letter(&mut self, text: &str, [left, baseline]: [u32; 2], ink: Rgb<u8>) {
        let mut pen = left as f32;
        for letter in text.chars() {
            let mut glyph = self.font.scaled_glyph(letter);
            glyph.position = point(pen, baseline as f32);
            pen += self.advance(letter);
            let Some(outline) = self.font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                if let Some(pixel) =
                    self.image.get_pixel_mut_checked(corner.x as u32 + x, corner.y as u32 + y)
                {
                    // About the same as blending in linear light, which keeps thin strokes bright.
                    let share = coverage.clamp(0.0, 1.0).powf(0.6);
                    pixel.apply2(&ink, |old, new| {
                        (f32::from(old) * (1.0 - share) + f32::from(new) * share) as u8
                    });
                }
            });
        }
    }

    pub fn write(&self, output: &mut Output) -> Result<()> {
        self.image.write_to(output, image::ImageFormat::Png).map_err(|cause| output.error(cause))
    }
}
