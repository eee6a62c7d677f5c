//! TIFF in 8 or 16 bits, without compression as print shops like it, streamed a row at a time.

use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKind};
use tiff::tags::{CompressionMethod, PhotometricInterpretation, ResolutionUnit, Tag};

use super::{Print, png};
use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::Progress;
use crate::render::{Observer, Request};
use crate::spec::Tile;

const DEFAULT_DPI: f64 = 300.0;
/// From so many bytes of pixels on, the file is a BigTIFF, whose offsets have 64 bits.
const BIG: u64 = 4_200_000_000;
/// The value of the tag ExtraSamples for alpha that is not premultiplied.
const STRAIGHT_ALPHA: u16 = 2;

pub(crate) async fn write(
    request: Request<'_>,
    bits: u32,
    print: &Print,
    output: &mut Output,
    observer: Observer<'_>,
) -> Result<Progress> {
    let bytes = Tile::whole(request.spec.size).pixels()
        * png::channels(request.spec) as u64
        * u64::from(bits / 8);
    output.reserve(bytes)?;
    let (failed, picture) = (output.error_mapper(), Picture { request, bits, print, observer });
    let written = match bytes >= BIG {
        true => picture.write(TiffEncoder::new_big(output).map_err(&failed)?, &failed).await,
        false => picture.write(TiffEncoder::new(output).map_err(&failed)?, &failed).await,
    };
    written.map_err(failed)?
}

struct Picture<'a, 'b> {
    request: Request<'a>,
    bits: u32,
    print: &'a Print,
    observer: Observer<'b>,
}

impl Picture<'_, '_> {
    /// Each row is a strip. The inner result is the render's.
    async fn write<K: TiffKind>(
        self,
        mut file: TiffEncoder<&mut Output, K>,
        failed: &dyn Fn(tiff::TiffError) -> Error,
    ) -> TiffResult<Result<Progress>> {
        let (mut image, mut starts, mut lengths) =
            (file.image_directory()?, Vec::new(), Vec::new());
        self.describe(&mut image)?;
        let mut add_strip = |row: &[u8]| {
            // The file has this machine's order of bytes.
            let start = match self.bits {
                16 => image.write_data(
                    &Vec::from_iter(row.as_chunks().0.iter().copied().map(u16::from_be_bytes))[..],
                ),
                _ => image.write_data(row),
            };
            starts.push(K::convert_offset(start?)?);
            lengths.push(K::convert_offset(row.len() as u64)?);
            Ok(())
        };
        let rendered = png::rows(self.request, self.bits, self.observer, &mut |row| {
            add_strip(row).map_err(failed)
        })
        .await;
        if rendered.is_ok() {
            image.write_tag(Tag::StripOffsets, K::convert_slice(&starts))?;
            image.write_tag(Tag::StripByteCounts, K::convert_slice(&lengths))?;
            image.finish()?;
        }
        Ok(rendered)
    }

    fn describe<K: TiffKind>(
        &self,
        image: &mut DirectoryEncoder<&mut Output, K>,
    ) -> TiffResult<()> {
        let ([width, height], channels) =
            (self.request.spec.size, png::channels(self.request.spec));
        let dpi =
            Rational { n: (self.print.dpi.unwrap_or(DEFAULT_DPI) * 100.0).round() as u32, d: 100 };
        image.write_tag(Tag::ImageWidth, width)?;
        image.write_tag(Tag::ImageLength, height)?;
        image.write_tag(Tag::BitsPerSample, &vec![self.bits as u16; channels][..])?;
        image.write_tag(Tag::Compression, CompressionMethod::None.to_u16())?;
        image.write_tag(Tag::PhotometricInterpretation, PhotometricInterpretation::RGB.to_u16())?;
        image.write_tag(Tag::ImageDescription, self.print.fingerprint.as_str())?;
        image.write_tag(Tag::SamplesPerPixel, channels as u16)?;
        image.write_tag(Tag::RowsPerStrip, 1u32)?;
        image.write_tag(Tag::XResolution, dpi.clone())?;
        image.write_tag(Tag::YResolution, dpi)?;
        image.write_tag(Tag::ResolutionUnit, ResolutionUnit::Inch.to_u16())?;
        if channels == 4 { image.write_tag(Tag::ExtraSamples, STRAIGHT_ALPHA) } else { Ok(()) }
    }
}
