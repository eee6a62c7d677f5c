//! The scene inside a PNG that frond wrote.

use std::io::{BufRead, Seek};

use crate::spec::output::PNG_KEYWORD;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// The scene inside the file at `path`, if that is a PNG that frond wrote.
pub(crate) fn stored_scene(path: &std::path::Path) -> Option<String> {
    scene_text(std::io::BufReader::new(std::fs::File::open(path).ok()?)).ok()
}

/// Reads no further than the first pixels, so a poster opens at once.
pub(crate) fn scene_text(file: impl BufRead + Seek) -> Result<String, String> {
    let reader = png::Decoder::new(file)
        .read_info()
        .map_err(|cause| format!("the PNG is damaged: {cause}"))?;
    let chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD);
    let mut chunk = chunk.ok_or("this PNG holds no scene; only those that frond wrote do")?.clone();
    let text =
        chunk.decompress_text_with_limit(super::MAX_BYTES as usize).and_then(|()| chunk.get_text());
    text.map_err(|cause| format!("the scene in the PNG is damaged: {cause}"))
}
