//! PNG in 8 or 16 bits, streamed a band at a time, with the scene inside.

use std::io::Write;

use png::{BitDepth, ColorType};

use super::Print;
use crate::error::Result;
use crate::file::Output;
use crate::film::Progress;
use crate::render::Request;
use crate::render::{Observer, bands};
use crate::spec::Spec;
use crate::spec::color::encoded;
use crate::spec::output::PNG_KEYWORD;
use crate::task::block_on;

/// Writes the start of a PNG that holds its scene.
fn begin<W: Write>(
    to: W,
    [width, height]: [u32; 2],
    print: &Print,
    (color, depth): (ColorType, BitDepth),
) -> Result<png::Writer<W>, png::EncodingError> {
    let mut encoder = png::Encoder::new(to, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color != ColorType::Grayscale {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    encoder.set_compression(png::Compression::Fast);
    encoder.add_itxt_chunk(PNG_KEYWORD.into(), print.scene.clone())?;
    let per_metre = print.dpi.map(|dpi| (dpi / 0.0254).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|count| png::PixelDimensions {
        xppu: count,
        yppu: count,
        unit: png::Unit::Meter,
    }));
    encoder.write_header()
}

/// Writes a PNG that holds its scene. `fill` hands over its bytes row by row.
async fn stream<T>(
    size: [u32; 2],
    print: &Print,
    output: &mut Output,
    layout: (ColorType, BitDepth),
    fill: impl AsyncFnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<T>,
) -> Result<T> {
    let (error_mapper, io_error) = (output.error_mapper(), output.error_mapper());
    let mut writer = begin(output, size, print, layout).map_err(&error_mapper)?;
    let mut stream = writer.stream_writer_with_size(1 << 16).map_err(&error_mapper)?;
    let result = fill(&mut |row| stream.write_all(row).map_err(&io_error)).await?;
    stream.finish().and_then(|()| writer.finish()).map_err(error_mapper)?;
    Ok(result)
}

/// 3 for an opaque picture, and 4 with alpha.
pub(super) fn channels(spec: &Spec) -> usize {
    if spec.style.background.w == 1.0 { 3 } else { 4 }
}

/// The layout of a picture of `bits` bits a channel.
fn layout(spec: &Spec, bits: u32) -> (ColorType, BitDepth) {
    let depth = if bits == 16 { BitDepth::Sixteen } else { BitDepth::Eight };
    (if channels(spec) == 3 { ColorType::Rgb } else { ColorType::Rgba }, depth)
}

/// A row of linear light as the bytes of a picture.
pub(crate) fn encode(row: &[[f32; 4]], channels: usize, bits: u32) -> Vec<u8> {
    let numbers = row.iter().flat_map(|&[r, g, b, a]| {
        [encoded(r), encoded(g), encoded(b), a].into_iter().take(channels)
    });
    match bits {
        16 => numbers.flat_map(|x| ((x * 65535.0).round() as u16).to_be_bytes()).collect(),
        _ => numbers.map(|x| (x * 255.0).round() as u8).collect(),
    }
}

pub(crate) fn write_linear<'a>(
    spec: &Spec,
    print: &Print,
    bits: u32,
    output: &mut Output,
    mut rows: impl Iterator<Item = &'a [[f32; 4]]>,
) -> Result<()> {
    let (layout, channels) = (layout(spec, bits), channels(spec));
    block_on(stream(spec.size, print, output, layout, async |put| {
        rows.try_for_each(|row| put(&encode(row, channels, bits)))
    }))
}

/// A grey PNG of 16 bits, from a picture whose palette runs from black to white.
pub(crate) async fn write_heights(
    request: Request<'_>,
    print: &Print,
    output: &mut Output,
    observer: Observer<'_>,
) -> Result<Progress> {
    let layout = (ColorType::Grayscale, BitDepth::Sixteen);
    stream(request.spec.size, print, output, layout, async |put| {
        bands::pictures(
            request,
            wgpu::TextureFormat::Rgba32Float,
            observer,
            |band: &[[f32; 4]]| {
                // A palette blends the cube roots of light.
                let levels = band.iter().map(|color| (color[1].cbrt() * 65535.0).round() as u16);
                put(&levels.flat_map(u16::to_be_bytes).collect::<Vec<_>>())
            },
        )
        .await
    })
    .await
}

pub(crate) async fn write(
    request: Request<'_>,
    print: &Print,
    bits: u32,
    output: &mut Output,
    observer: Observer<'_>,
) -> Result<Progress> {
    let (size, layout) = (request.spec.size, layout(request.spec, bits));
    stream(size, print, output, layout, async |put| rows(request, bits, observer, put).await).await
}

/// Renders the picture, and hands `put` each row as a PNG has it: its [`channels`] of so many `bits`, high bytes first.
pub(super) async fn rows(
    request: Request<'_>,
    bits: u32,
    observer: Observer<'_>,
    put: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<Progress> {
    use wgpu::TextureFormat::{Rgba8Unorm, Rgba32Float};
    let (channels, width) = (channels(request.spec), request.spec.size[0] as usize);
    if bits == 16 {
        return bands::pictures_as(request, (Rgba32Float, deep), observer, |band| {
            band.chunks(width).try_for_each(|row| put_channels(row, 2 * channels, put))
        })
        .await;
    }
    bands::pictures(request, Rgba8Unorm, observer, |band: &[[u8; 4]]| {
        band.chunks(width).try_for_each(|row| put_channels(row, channels, put))
    })
    .await
}

/// A pixel of linear light in 16 bits a channel, high bytes first.
fn deep([r, g, b, a]: [f32; 4]) -> [u8; 8] {
    bytemuck::cast(
        [encoded(r), encoded(g), encoded(b), a].map(|x| ((x * 65535.0).round() as u16).to_be()),
    )
}

/// Hands `put` the first `bytes` of each pixel of `row`.
fn put_channels<const N: usize>(
    row: &[[u8; N]],
    bytes: usize,
    put: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    if bytes == N {
        return put(row.as_flattened());
    }
    let mut opaque = vec![0; row.len() * N * 3 / 4];
    opaque
        .chunks_exact_mut(N * 3 / 4)
        .zip(row)
        .for_each(|(to, from)| to.copy_from_slice(&from[..N * 3 / 4]));
    put(&opaque)
}
