//! A sky as a scene writes it: colours, or a picture.
//!
//! A picture comes from an OpenEXR file, and is copied into the scene's text so that the scene stands
//! alone. There it is `rgbe:` and base64 of a zlib stream, which holds four planes of 512 × 256
//! bytes: red, green, blue, and their shared exponent, as in Radiance's format.

use std::io::{Read, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use glam::Vec3;

use super::tree::Node;
use crate::error::{Error, Result};
use crate::spec::color::Palette;
use crate::spec::light::Sky;

const PREFIX: &str = "rgbe:";
const WIDTH: usize = 512;
const TEXELS: usize = WIDTH * WIDTH / 2;
const GRADIENT_ROWS: usize = 128;
/// A channel is its byte times 2 to the exponent's byte less this.
const EXPONENT_BIAS: i32 = 136;

/// Whether `text` names a picture's file.
pub(crate) fn is_file(text: &str) -> bool {
    Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exr"))
}

/// `colors` run from straight down to straight up, evenly in angle.
pub(super) fn gradient(colors: &Palette) -> Sky {
    let row = |at: usize| colors.at(1.0 - (at as f32 + 0.5) / GRADIENT_ROWS as f32);
    Sky { width: 1, texels: (0..GRADIENT_ROWS).map(row).collect() }
}

pub(super) fn read(node: &Node) -> Result<Sky> {
    let text = node.text().unwrap_or_default();
    match text.strip_prefix(PREFIX) {
        Some(code) => decode(code).ok_or_else(|| node.place.error("the sky's picture is damaged")),
        None if is_file(text) => Err(node.place.error(
            "a sky's file is read only from `[light]` in a scene's file, or from a key that is set",
        )),
        None => Ok(gradient(&Palette::read(node)?)),
    }
}

fn decode(code: &str) -> Option<Sky> {
    let (packed, mut bytes) = (BASE64.decode(code).ok()?, Vec::new());
    let mut stream = flate2::read::ZlibDecoder::new(&packed[..]).take(4 * TEXELS as u64 + 1);
    stream.read_to_end(&mut bytes).ok().filter(|&count| count == 4 * TEXELS)?;
    let texel = |at: usize| {
        let [red, green, blue, exponent] = [0, 1, 2, 3].map(|plane| bytes[plane * TEXELS + at]);
        let unit = 2f32.powi((i32::from(exponent) - EXPONENT_BIAS).clamp(-100, 30));
        Vec3::from_array([red, green, blue].map(f32::from)) * unit
    };
    Some(Sky { width: WIDTH, texels: (0..TEXELS).map(texel).collect() })
}

fn encode(texels: &[Vec3]) -> std::io::Result<String> {
    let mut bytes = vec![0; 4 * TEXELS];
    for (at, texel) in texels.iter().enumerate() {
        let exponent = (texel.max_element() / 255.0).log2().ceil().clamp(-100.0, 30.0);
        let [red, green, blue] = (*texel / exponent.exp2()).round().to_array();
        for (plane, value) in [red, green, blue, exponent + EXPONENT_BIAS as f32].iter().enumerate()
        {
            bytes[plane * TEXELS + at] = *value as u8;
        }
    }
    let mut stream = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    stream.write_all(&bytes)?;
    Ok(format!("{PREFIX}{}", BASE64.encode(stream.finish()?)))
}

/// The text that stands for the picture in the file at `path`.
pub(crate) fn from_file(path: &Path) -> Result<String> {
    let unreadable =
        |cause: String| Error::input(format!("cannot read the sky {}: {cause}", path.display()));
    encode(&resampled(path).map_err(unreadable)?).map_err(|cause| unreadable(cause.to_string()))
}

/// The site leaves out the reader, for its size.
#[cfg(target_family = "wasm")]
fn resampled(_: &Path) -> Result<Vec<Vec3>, String> {
    Err("a browser cannot; `frond convert` copies it into the scene".into())
}

/// Each texel is the mean of the file's pixels over its area, so a small sun keeps its power.
#[cfg(not(target_family = "wasm"))]
fn resampled(path: &Path) -> Result<Vec<Vec3>, String> {
    use exr::prelude::{MetaData, ReadChannels, ReadLayers, Vec2, read};
    const WIDEST: usize = 32_768;

    let open = || crate::file::open(path).map_err(|cause| cause.to_string());
    let meta = MetaData::read_from_buffered(open()?, false).map_err(|cause| cause.to_string())?;
    for Vec2(width, height) in meta.headers.iter().map(|header| header.layer_size) {
        if width > WIDEST || width.abs_diff(2 * height) > 2 {
            return Err(format!(
                "it is {width}x{height}; a sky is equirectangular, so twice as wide as high, and at most {WIDEST} wide"
            ));
        }
    }
    let names = meta.headers.iter().flat_map(|header| &header.channels.list);
    let names: Vec<String> = names.map(|channel| channel.name.to_string()).collect();
    if !["R", "G", "B"].iter().all(|wanted| names.iter().any(|name| name == wanted)) {
        return Err(format!("a sky needs channels R, G and B, and it has {}", names.join(", ")));
    }
    // The texels that a pixel overlaps along one axis, each with the length of the overlap.
    let overlaps = |pixel: usize, pixels: usize, texels: usize| {
        let [low, high] = [pixel, pixel + 1].map(|edge| (edge * texels) as f32 / pixels as f32);
        let overlap = move |at: usize| (at, high.min(at as f32 + 1.0) - low.max(at as f32));
        (low as usize..(high.ceil() as usize).min(texels)).map(overlap)
    };
    let add = move |(size, texels): &mut (Vec2<usize>, Vec<Vec3>),
                    at: Vec2<usize>,
                    (red, green, blue, _): (f32, f32, f32, f32)| {
        // Half floats overflow to infinity in the sun.
        let clean = |value: f32| if value.is_nan() { 0.0 } else { value.clamp(0.0, 1e6) };
        let color = Vec3::new(red, green, blue).map(clean);
        for (row, height) in overlaps(at.1, size.1, WIDTH / 2) {
            for (column, width) in overlaps(at.0, size.0, WIDTH) {
                texels[row * WIDTH + column] += color * width * height;
            }
        }
    };
    let image = read()
        .no_deep_data()
        .largest_resolution_level()
        .rgba_channels(|size, _| (size, vec![Vec3::ZERO; TEXELS]), add)
        .first_valid_layer()
        .all_attributes()
        .from_buffered(open()?)
        .map_err(|cause| cause.to_string())?;
    Ok(image.layer_data.channel_data.pixels.1)
}
