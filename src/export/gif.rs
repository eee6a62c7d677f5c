//! A looping GIF from finished frames. All frames share one palette, so no colour flickers.

use std::path::Path;

use image::RgbaImage;

use crate::error::{Error, Result};
use crate::file::Output;

/// The frames and the pixels that the palette is learnt from.
const LOOKS: usize = 12;
const SAMPLES: usize = 1 << 18;
/// The last colour is for transparent pixels.
const CLEAR: u8 = 255;
/// Delays are in hundredths of a second, and viewers slow down any below two.
const FASTEST: f64 = 50.0;

pub(crate) fn open(file: &Path) -> Result<RgbaImage> {
    let mut reader = image::ImageReader::open(file).map_err(|cause| Error::output(file, cause))?;
    reader.no_limits();
    reader.decode().map(image::DynamicImage::into_rgba8).map_err(|cause| Error::output(file, cause))
}

/// Writes `count` frames, which `frame` gives by their numbers. Returns a note if some had to be dropped.
pub(crate) async fn write(
    (count, frame): (usize, &dyn Fn(usize) -> Result<RgbaImage>),
    fps: f64,
    path: &Path,
    stops: &dyn Fn() -> bool,
) -> Result<Option<String>> {
    if fps <= FASTEST {
        return write_all((count, frame), fps, path, stops).await.map(|()| None);
    }
    let kept = ((count as f64 * FASTEST / fps).round() as usize).max(1);
    write_all((kept, &|at| frame(at * count / kept)), FASTEST, path, stops).await?;
    Ok(Some(format!(
        "a GIF plays at most {FASTEST} frames a second, so it has {kept} of the {count} frames"
    )))
}

async fn write_all(
    (count, picture_of): (usize, &dyn Fn(usize) -> Result<RgbaImage>),
    fps: f64,
    path: &Path,
    stops: &dyn Fn() -> bool,
) -> Result<()> {
    let mut samples: Vec<u8> = Vec::new();
    let mut size = (0, 0);
    for frame in (0..count).step_by(count.div_ceil(LOOKS)) {
        let picture = picture_of(frame)?;
        let step = (picture.len() / 4 * LOOKS / SAMPLES) | 1;
        samples.extend(picture.pixels().step_by(step).flat_map(|p| [p[0], p[1], p[2], 255]));
        size = picture.dimensions();
    }
    let palette = color_quant::NeuQuant::new(1, usize::from(CLEAR), &samples);
    let mut output = Output::create(path)?;
    let error_mapper = output.error_mapper();
    let (width, height) = (size.0 as u16, size.1 as u16);
    let mut encoder = gif::Encoder::new(&mut output, width, height, &palette.color_map_rgb())
        .map_err(&error_mapper)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(&error_mapper)?;
    let mut nearest = vec![CLEAR; 1 << 18];
    for frame in 0..count {
        crate::task::yield_if_due().await;
        if stops() {
            return Err(Error::stopped());
        }
        let mut index = |pixel: &image::Rgba<u8>| {
            let cell = &mut nearest[pixel.0[..3]
                .iter()
                .fold(0, |cell, &channel| cell << 6 | usize::from(channel >> 2))];
            if *cell == CLEAR {
                *cell = palette.index_of(&[pixel[0] | 2, pixel[1] | 2, pixel[2] | 2, 255]) as u8;
            }
            if pixel[3] < 128 { CLEAR } else { *cell }
        };
        let buffer: Vec<u8> = picture_of(frame)?.pixels().map(&mut index).collect();
        let until = |frame: usize| (frame as f64 * 100.0 / fps).round();
        let delay = (until(frame + 1) - until(frame)).max(2.0) as u16;
        let (transparent, dispose) =
            (buffer.contains(&CLEAR).then_some(CLEAR), gif::DisposalMethod::Background);
        let frame = gif::Frame {
            width,
            height,
            delay,
            transparent,
            dispose,
            buffer: buffer.into(),
            ..Default::default()
        };
        encoder.write_frame(&frame).map_err(&error_mapper)?;
    }
    encoder.into_inner().map_err(error_mapper)?;
    output.commit()
}
