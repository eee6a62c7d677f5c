//! A looping GIF from finished frames. All frames share one palette, so no colour flickers.

use std::path::{Path, PathBuf};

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

fn open(file: &Path) -> Result<RgbaImage> {
    let mut reader = image::ImageReader::open(file).map_err(|cause| Error::output(file, cause))?;
    reader.no_limits();
    reader.decode().map(image::DynamicImage::into_rgba8).map_err(|cause| Error::output(file, cause))
}

/// Returns a note if frames had to be dropped.
pub(crate) fn write(
    files: &[PathBuf],
    fps: f64,
    path: &Path,
    stops: &dyn Fn() -> bool,
) -> Result<Option<String>> {
    if fps <= FASTEST {
        return write_all(files, fps, path, stops).map(|()| None);
    }
    let count = ((files.len() as f64 * FASTEST / fps).round() as usize).max(1);
    let kept: Vec<PathBuf> = (0..count).map(|at| files[at * files.len() / count].clone()).collect();
    write_all(&kept, FASTEST, path, stops)?;
    let all = files.len();
    Ok(Some(format!(
        "a GIF plays at most {FASTEST} frames a second, so it has {count} of the {all} frames"
    )))
}

fn write_all(files: &[PathBuf], fps: f64, path: &Path, stops: &dyn Fn() -> bool) -> Result<()> {
    let mut samples: Vec<u8> = Vec::new();
    let mut size = (0, 0);
    for file in files.iter().step_by(files.len().div_ceil(LOOKS)) {
        let picture = open(file)?;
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
    for (file, frame) in files.iter().zip(0..) {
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
        let buffer: Vec<u8> = open(file)?.pixels().map(&mut index).collect();
        let until = |frame: i32| (f64::from(frame) * 100.0 / fps).round();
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
