//! NumPy's `.npy`: the raw field as float32 of shape (height, width).

use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::Progress;
use crate::render::Request;
use crate::render::{Observer, bands};
use crate::spec::View;

/// The start of a file of little-endian numbers of type `code`.
pub(crate) fn header(code: &str, shape: &[u32]) -> Vec<u8> {
    let shape: Vec<String> = shape.iter().map(u32::to_string).collect();
    let text = format!(
        "{{'descr': '<{code}', 'fortran_order': False, 'shape': ({}), }}",
        shape.join(", ")
    );
    let width = (text.len() + 11).next_multiple_of(64) - 11;
    let text = format!("{text:width$}\n");
    [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat()
}

pub(crate) async fn write(
    request: Request<'_>,
    output: &mut Output,
    observer: Observer<'_>,
) -> Result<Progress> {
    let (error_mapper, [width, height]) = (output.error_mapper(), request.spec.size);
    let header = header("f4", &[height, width]);
    output.reserve(4 * u64::from(width) * u64::from(height))?;

    output.write_all(&header).map_err(&error_mapper)?;
    let (progress, factor) = bands::values(request, observer, |band| {
        let write_part = |part: &[f32]| {
            output.write_all(
                part.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().as_flattened(),
            )
        };
        band.chunks(1 << 16).try_for_each(write_part).map_err(&error_mapper)
    })
    .await?;
    if factor != 1.0 {
        output
            .file()
            .and_then(|file| rescale(file, header.len() as u64, factor))
            .map_err(error_mapper)?;
    }

    Ok(progress)
}

/// The file `NAME.addresses.npy`, of uint16 and shape (height, width, indices): maps' numbers from
/// 1, and 0 where there is none. The system has `maps` maps. The file is still to be committed.
pub(crate) async fn addresses(
    request: Request<'_>,
    maps: usize,
    count: u32,
    beside: &Output,
) -> Result<Output> {
    let (base, [width, height]) = (maps as u64 + 1, request.spec.size);
    // An address travels through the shaders as one float.
    let most = (1u64 << 20).ilog(base);
    if !matches!(request.spec.view, View::Plane(_)) || count > most {
        return Err(Error::input(format!(
            "`output.addresses` is for the fields of the plane, and with these maps it is at most {most}"
        )));
    }
    let mut output = Output::create(&beside.path().with_extension("addresses.npy"))?;
    let error_mapper = output.error_mapper();
    output.write_all(&header("u2", &[height, width, count])).map_err(&error_mapper)?;
    bands::addresses(request, count, |band| {
        let codes =
            band.iter().map(|&share| (f64::from(share) * base.pow(count) as f64).round() as u64);
        let digits = codes
            .flat_map(|code| (0..count).rev().map(move |at| (code / base.pow(at) % base) as u16));
        output
            .write_all(&digits.flat_map(u16::to_le_bytes).collect::<Vec<_>>())
            .map_err(&error_mapper)
    })
    .await?;
    Ok(output)
}

/// Multiplies the values from `start` on, in place.
fn rescale(file: &mut (impl Read + Write + Seek), mut start: u64, factor: f64) -> io::Result<()> {
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        file.seek(SeekFrom::Start(start))?;
        if Read::take(&mut *file, 1 << 20).read_to_end(&mut bytes)? == 0 {
            return Ok(());
        }
        for value in bytes.as_chunks_mut().0 {
            *value = ((f64::from(f32::from_le_bytes(*value)) * factor) as f32).to_le_bytes();
        }
        file.seek(SeekFrom::Start(start))?;
        file.write_all(&bytes)?;
        start += bytes.len() as u64;
    }
}
