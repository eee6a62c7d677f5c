//! TIFF in 8 or 16 bits, without compression as print shops like it, streamed a row at a time.

use tiff::encoder::colortype::{ColorType, RGB8, RGB16, RGBA8, RGBA16};
use tiff::encoder::{Rational, TiffEncoder, TiffKind, TiffValue};
use tiff::tags::{ResolutionUnit, Tag};

use super::Print;
use crate::error::Result;
use crate::file::Output;
use crate::film::Progress;
use crate::render::{Observer, Request, bands};
use crate::spec::Tile;
use crate::spec::color::encoded;
use crate::task::block_on;

const DEFAULT_DPI: f64 = 300.0;
/// From so many bytes of pixels on, the file is a BigTIFF, whose offsets have 64 bits.
const BIG: u64 = 4_200_000_000;
/// The value of the tag ExtraSamples for alpha that is not premultiplied.
const STRAIGHT_ALPHA: u16 = 2;

pub(crate) fn write(
    request: Request,
    bits: u32,
    print: &Print,
    output: &mut Output,
    observer: Observer,
) -> Result<Progress> {
    let channels = if request.spec.style.background.w == 1.0 { 3 } else { 4 };
    let bytes = Tile::whole(request.spec.size).pixels() * channels * u64::from(bits / 8);
    output.reserve(bytes)?;
    let (failed, picture) = (
        output.error_mapper(),
        Picture { request, print, observer, failed: &output.error_mapper() },
    );
    match bytes >= BIG {
        true => picture.write(TiffEncoder::new_big(output).map_err(failed)?, bits, channels),
        false => picture.write(TiffEncoder::new(output).map_err(failed)?, bits, channels),
    }
}

struct Picture<'a, 'b> {
    request: Request<'a>,
    print: &'a Print,
    observer: Observer<'b>,
    failed: &'a dyn Fn(tiff::TiffError) -> crate::Error,
}

impl Picture<'_, '_> {
    fn write<K: TiffKind>(
        self,
        file: TiffEncoder<&mut Output, K>,
        bits: u32,
        channels: u64,
    ) -> Result<Progress> {
        use wgpu::TextureFormat::{Rgba8Unorm, Rgba32Float};
        let deep = |[r, g, b, a]: [f32; 4]| {
            [encoded(r), encoded(g), encoded(b), a].map(|x| (x * 65535.0).round() as u16)
        };
        match (bits, channels) {
            (16, 3) => self.write_as::<RGB16, _, _>(file, Rgba32Float, deep),
            (16, _) => self.write_as::<RGBA16, _, _>(file, Rgba32Float, deep),
            (_, 3) => self.write_as::<RGB8, _, _>(file, Rgba8Unorm, |pixel: [u8; 4]| pixel),
            _ => self.write_as::<RGBA8, _, _>(file, Rgba8Unorm, |pixel: [u8; 4]| pixel),
        }
    }

    /// `convert` takes a pixel of `format`.
    fn write_as<C: ColorType, K: TiffKind, T: bytemuck::Pod>(
        self,
        mut file: TiffEncoder<&mut Output, K>,
        format: wgpu::TextureFormat,
        convert: impl Fn(T) -> [C::Inner; 4],
    ) -> Result<Progress>
    where
        [C::Inner]: TiffValue,
    {
        let ([width, height], channels, failed) =
            (self.request.spec.size, C::BITS_PER_SAMPLE.len(), self.failed);
        let mut image = file.new_image::<C>(width, height).map_err(failed)?;
        let dpi = self.print.dpi.unwrap_or(DEFAULT_DPI);
        image
            .resolution(ResolutionUnit::Inch, Rational { n: (dpi * 100.0).round() as u32, d: 100 });
        image.rows_per_strip(1).map_err(failed)?;
        image
            .encoder()
            .write_tag(Tag::ImageDescription, self.print.fingerprint.as_str())
            .map_err(failed)?;
        if channels == 4 {
            image.encoder().write_tag(Tag::ExtraSamples, STRAIGHT_ALPHA).map_err(failed)?;
        }
        let progress =
            block_on(bands::pictures(self.request, format, self.observer, |band: &[T]| {
                band.chunks(width as usize).try_for_each(|row| {
                    let samples =
                        row.iter().flat_map(|&pixel| convert(pixel).into_iter().take(channels));
                    image.write_strip(&samples.collect::<Vec<_>>()).map_err(failed)
                })
            }))?;
        image.finish().map_err(failed).map(|()| progress)
    }
}
