//! Text that was copied from a web page, a chat or a document, with the marks that those add.

use std::sync::Arc;

use super::{flame, has_subject, is_toml, tsl};
use crate::document::typography;
use crate::error::Source;

/// The inside of a Markdown fence, and the count of lines before it.
pub(super) struct Block<'a> {
    pub text: &'a str,
    pub line: usize,
}

fn is_valid_toml(text: &str) -> bool {
    toml_edit::Document::parse(text).is_ok()
}

/// The fenced blocks that hold a scene in TOML or TSL. Other formats may have any text around them.
pub(super) fn fenced_scenes(source: &Source) -> Vec<Block<'_>> {
    let (mut blocks, mut open, mut start) = (Vec::new(), None, 0);
    // A fence that is never closed ends with the text.
    for (number, line) in source.text.split_inclusive('\n').chain(["```"]).enumerate() {
        if ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence)) {
            match open.take() {
                Some((first, line)) if first <= start => {
                    blocks.push(Block { text: &source.text[first..start], line })
                }
                _ => open = Some((start + line.len(), number + 1)),
            }
        }
        start += line.len();
    }
    blocks.retain(|block| {
        has_subject(block.text) && is_toml(block.text) || tsl::recognises(block.text)
    });
    // A string in a scene may hold a fence.
    if !blocks.is_empty() && is_valid_toml(&source.text) { Vec::new() } else { blocks }
}

/// `source` with ASCII in place of its typographic forms. Names and strings keep theirs where the
/// text can be read as it is.
pub(super) fn plain(source: &Arc<Source>) -> Arc<Source> {
    if source.text.is_ascii() || is_valid_toml(&source.text) {
        return source.clone();
    }
    let spaced: String = source.text.chars().filter_map(typography::plain_space).collect();
    let text = if flame::recognises(&spaced) || is_valid_toml(&spaced) {
        spaced
    } else if has_subject(&spaced) {
        typography::plain(&spaced)
    } else {
        // In a table a dash may be an empty cell, and its reader knows which are minus signs.
        spaced.chars().map(typography::narrow).collect()
    };
    Source::new(&source.name, text)
}
