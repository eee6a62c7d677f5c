//! A text that lists an L-system as The Algorithmic Beauty of Plants does.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::draft::Draft;
use crate::document::Scene;
use crate::document::lsystem::READ_AS_ABOP;
use crate::document::lsystem::listing::{Listing, is_marked, is_production};
use crate::error::{Result, Source};

/// A longer text is no listing.
const MAX_BYTES: usize = 1 << 20;

/// `None` unless the text plainly is a listing: it has a production, and either a mark of one or no fault.
pub(super) fn scene(source: &Arc<Source>, name: &str) -> Option<Result<Scene>> {
    let lines = || source.text.lines();
    if source.text.len() > MAX_BYTES || !lines().any(is_production) {
        return None;
    }
    // The line to blame is the first with which the same fault appears.
    let read = |count: usize| scene_of(source, name, count);
    match read(usize::MAX) {
        Err(error) if lines().any(is_marked) => {
            if Listing::parse(&source.text).is_err() {
                return Some(Err(error));
            }
            let counts: Vec<usize> = (1..=lines().count()).collect();
            let is_sound = |count: &usize| {
                !read(*count).is_err_and(|other| other.message() == error.message())
            };
            let line = lines().nth(counts.partition_point(is_sound));
            Some(Err(line.map_or(error.clone(), |line| error.at(&source.place_of(line)))))
        }
        scene => scene.ok().map(Ok),
    }
}

/// The scene of the first `count` lines.
fn scene_of(source: &Arc<Source>, name: &str, count: usize) -> Result<Scene> {
    let (text, start) =
        (source.text.split_inclusive('\n').take(count).collect::<String>(), source.place(0..0));
    let line = |number: usize| {
        source.text.lines().nth(number).map_or(start.clone(), |line| source.place_of(line))
    };
    let listing = Listing::parse(&text).map_err(|fault| line(fault.line).error(fault.cause))?;
    let mut draft = Draft::new(name);
    for table in ["params", "lsystem"] {
        let prefix = format!("{table}.");
        let settings = listing
            .settings
            .iter()
            .filter_map(|(path, value)| Some((path.strip_prefix(&prefix)?, value)));
        for (number, (key, value)) in settings.enumerate() {
            if number == 0 {
                draft.table(&format!("[{table}]"));
            }
            draft.key(&toml_edit::Key::new(key).to_string(), value);
        }
    }
    draft.notes = [vec![READ_AS_ABOP.into()], listing.notes].concat();
    draft.finish(&start)
}
