//! JPEG. The encoder asks for rows, so it runs on a thread of its own and is fed as they come.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, sync_channel};

use jpeg_encoder::{
    Encoder, ImageBuffer, JpegColorType, PixelDensity, SamplingFactor, rgb_to_ycbcr,
};

use super::Print;
use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::Progress;
use crate::render::Request;
use crate::render::{Observer, bands};
use crate::task::block_on;

/// The last of the segments for applications, which no standard claims.
const FINGERPRINT_SEGMENT: u8 = 15;

struct Rows {
    size: [u16; 2],
    coming: Receiver<Vec<[u8; 4]>>,
    /// How many have come, and the last, which the encoder asks for again to fill its blocks.
    last: RefCell<(u16, Vec<[u8; 4]>)>,
}

impl ImageBuffer for Rows {
    fn get_jpeg_color_type(&self) -> JpegColorType {
        JpegColorType::Ycbcr
    }

    fn width(&self) -> u16 {
        self.size[0]
    }

    fn height(&self) -> u16 {
        self.size[1]
    }

    fn fill_buffers(&self, y: u16, buffers: &mut [Vec<u8>; 4]) {
        let mut last = self.last.borrow_mut();
        if y >= last.0 {
            *last =
                (y + 1, self.coming.recv().unwrap_or_else(|_| vec![[0; 4]; self.size[0].into()]));
        }
        for &[r, g, b, _] in &last.1 {
            let channels = <[u8; 3]>::from(rgb_to_ycbcr(r, g, b));
            buffers.iter_mut().zip(channels).for_each(|(buffer, channel)| buffer.push(channel));
        }
    }
}

/// JPEG has no alpha, so the picture must be opaque. `quality` is from 1 to 100.
pub(crate) fn write(
    request: Request,
    quality: u8,
    print: &Print,
    output: &mut Output,
    observer: Observer,
) -> Result<Progress> {
    let (error_mapper, size) = (output.error_mapper(), request.spec.size.map(|side| side as u16));
    let (rows, coming) = sync_channel(16);
    std::thread::scope(|scope| {
        let encoding = scope.spawn(|| {
            let mut encoder = Encoder::new(output, quality);
            encoder.set_sampling_factor(SamplingFactor::F_1_1);
            print
                .dpi
                .iter()
                .for_each(|dpi| encoder.set_density(PixelDensity::dpi(dpi.round() as u16)));
            encoder.add_app_segment(FINGERPRINT_SEGMENT, print.fingerprint.clone().into())?;
            encoder.encode_image(Rows { size, coming, last: RefCell::default() })
        });
        let progress = block_on(bands::pictures(
            request,
            wgpu::TextureFormat::Rgba8Unorm,
            observer,
            move |band: &[[u8; 4]]| {
                band.chunks(size[0].into())
                    .try_for_each(|row| rows.send(row.to_vec()))
                    .map_err(|_| Error::input("the encoder has stopped"))
            },
        ));
        encoding.join().expect("the encoder does not panic").map_err(error_mapper).and(progress)
    })
}
