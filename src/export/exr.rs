//! OpenEXR: linear light with premultiplied alpha, in 32-bit floats, streamed a row at a time.

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType, Text};
use exr::meta::header::Header;
use exr::prelude::{Compression, Vec2};

use super::Print;
use crate::error::Result;
use crate::file::Output;
use crate::film::Progress;
use crate::render::Request;
use crate::render::{Observer, bands};
use crate::task::block_on;

pub(crate) fn write(
    request: Request,
    print: &Print,
    output: &mut Output,
    observer: Observer,
) -> Result<Progress> {
    let mut spec = request.spec.clone();
    spec.style.unclipped = true;
    let request = Request { spec: &spec, ..request };
    let (error_mapper, [width, height]) =
        (output.error_mapper(), request.spec.size.map(|side| side as usize));
    // The format keeps its channels in alphabetical order.
    let channels =
        ["A", "B", "G", "R"].map(|name| ChannelDescription::named(name, SampleType::F32));
    let mut header = Header::new("picture".into(), (width, height), channels.into_iter().collect());
    header.own_attributes.layer_name = None;
    header.own_attributes.comments = Text::new_or_none(&print.fingerprint);
    let header =
        header.with_encoding(Compression::ZIP1, BlockDescription::ScanLines, LineOrder::Increasing);
    let mut rendered = Ok(Progress::default());
    let written =
        exr::block::write(output, [header].into_iter().collect(), true, |meta, writer| {
            let mut y = 0;
            rendered = block_on(bands::pictures(
                request,
                wgpu::TextureFormat::Rgba32Float,
                observer,
                |band: &[[f32; 4]]| {
                    for row in band.chunks(width) {
                        let channel = |at: usize| {
                            row.iter().flat_map(move |pixel| {
                                (pixel[at] * if at < 3 { pixel[3] } else { 1.0 }).to_ne_bytes()
                            })
                        };
                        let index = BlockIndex {
                            layer: 0,
                            pixel_position: Vec2(0, y),
                            pixel_size: Vec2(width, 1),
                            level: Vec2(0, 0),
                        };
                        let block = UncompressedBlock {
                            index,
                            data: (0..4).rev().flat_map(channel).collect(),
                        };
                        block
                            .compress_to_chunk(&meta.headers)
                            .and_then(|chunk| writer.write_chunk(y, chunk))
                            .map_err(&error_mapper)?;
                        y += 1;
                    }
                    Ok(())
                },
            ));
            rendered.as_ref().map(drop).map_err(|_| exr::error::Error::Aborted)
        });
    rendered.and_then(|progress| written.map(|()| progress).map_err(error_mapper))
}
