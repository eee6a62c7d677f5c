//! The scene inside a PNG that frond wrote.

use std::io::{BufRead, Seek};

use crate::spec::output::PNG_KEYWORD;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// Whether the file at `path` is a PNG of `scene`, whole to its last byte.
pub(crate) fn is_whole_picture_of(path: &std::path::Path, scene: &str) -> bool {
    let open = || std::fs::File::open(path).map(std::io::BufReader::new);
    let decodes = |file| -> Result<(), png::DecodingError> {
        let mut reader = png::Decoder::new(file).read_info()?;
        while reader.next_row()?.is_some() {}
        reader.finish()
    };
    open().is_ok_and(|file| scene_text(file).is_ok_and(|stored| stored == scene))
        && open().is_ok_and(|file| decodes(file).is_ok())
}

/// It stops at the first pixels if it has found the scene by then, so a poster opens at once.
pub(crate) fn scene_text(file: impl BufRead + Seek) -> Result<String, String> {
    text_among(file, &[PNG_KEYWORD])
}

/// The scene, or else the flame that flam3 or Fractorium has put there.
pub(super) fn scene_or_flame(file: impl BufRead + Seek) -> Result<String, String> {
    text_among(file, &[PNG_KEYWORD, "flam3_genome", "ember_genome"])
}

fn text_among(file: impl BufRead + Seek, keywords: &[&str]) -> Result<String, String> {
    let damaged = |cause| format!("the PNG is damaged: {cause}");
    let mut reader = png::Decoder::new(file).read_info().map_err(damaged)?;
    let find = |info: &png::Info| keywords.iter().find_map(|keyword| text_chunk(info, keyword));
    if find(reader.info()).is_none() {
        reader.finish().map_err(damaged)?;
    }
    let text = find(reader.info())
        .ok_or("this PNG holds no scene; only those of frond, flam3 and Fractorium do")?;
    text.map_err(|cause| format!("the scene in the PNG is damaged: {cause}"))
}

/// Editors rewrite text as any of PNG's three kinds of chunk.
fn text_chunk(info: &png::Info, keyword: &str) -> Option<Result<String, png::DecodingError>> {
    let (limit, named) = (super::MAX_BYTES as usize, |own: &str| own.eq_ignore_ascii_case(keyword));
    if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| named(&chunk.keyword)).cloned() {
        return Some(chunk.decompress_text_with_limit(limit).and_then(|()| chunk.get_text()));
    }
    let latin1 =
        match info.compressed_latin1_text.iter().find(|chunk| named(&chunk.keyword)).cloned() {
            Some(mut chunk) => {
                chunk.decompress_text_with_limit(limit).and_then(|()| chunk.get_text())
            }
            None => Ok(info
                .uncompressed_latin1_text
                .iter()
                .find(|chunk| named(&chunk.keyword))?
                .text
                .clone()),
        };
    // Some of them copy the bytes of UTF-8 as they are.
    Some(
        latin1
            .map(|text| String::from_utf8(text.chars().map(|c| c as u8).collect()).unwrap_or(text)),
    )
}
