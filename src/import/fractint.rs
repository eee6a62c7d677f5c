//! Fractint's libraries: entries of the form `name { … }`, which hold maps, an L-system or the words of a `.par` file.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::Entry;
use super::draft::{Draft, Number};
use super::location::par;
use crate::document::MAX_MAPS;
use crate::document::Scene;
use crate::error::{Error, Place, Result, Source, quoted};

/// An entry as it stands in the file.
struct Block {
    source: Arc<Source>,
    name: String,
    space: usize,
    head: Place,
    /// The text between the braces, a line at a time, without comments.
    lines: Vec<Range<usize>>,
    closed: bool,
}

/// The entries of `source`, good and bad. None at all means that it is no such library. Those of a `.par` file may
/// name other libraries in its `folder`.
pub(super) fn entries(source: &Arc<Source>, folder: Option<&Path>) -> Vec<Entry> {
    let (blocks, folder) = (Arc::new(blocks(source)), folder.map(Path::to_path_buf));
    let is_par = blocks.iter().any(|block| par::recognises(&block.places()));
    let entry = |at: usize| {
        let (blocks, folder) = (blocks.clone(), folder.clone());
        Entry::new(blocks[at].name.clone(), move || {
            let (block, places) = (&blocks[at], blocks[at].places());
            match is_par && block.closed && par::recognises(&places) {
                true => par::scene(&block.name, &block.head, &places, &|name, file| {
                    look_up(&blocks, folder.as_deref(), name, file)
                }),
                false => block.scene(),
            }
        })
    };
    (0..blocks.len())
        .filter(|&at| !is_par || blocks[at].embedded_name().is_none())
        .map(entry)
        .collect()
}

/// The system of this `name`: among `blocks`, or else in the library `file` of `folder`. DOS ignores the case of both.
fn look_up(blocks: &[Block], folder: Option<&Path>, name: &str, file: &str) -> Result<Scene> {
    let is_named = |block: &&Block| {
        block.embedded_name().unwrap_or(&block.name).eq_ignore_ascii_case(name)
            && !par::recognises(&block.places())
    };
    if let Some(block) = blocks.iter().find(is_named) {
        return block.scene();
    }
    let file = file.rsplit(['/', '\\', ':']).next().unwrap_or(file);
    let paths = folder.into_iter().flat_map(|folder| {
        [file.into(), file.to_lowercase(), file.to_uppercase()]
            .map(|file: String| folder.join(file))
    });
    let missing = || {
        Error::input(format!(
            "the system {} is in {}, which is not beside this file",
            quoted(name),
            quoted(file)
        ))
    };
    let library = super::read_text(
        &paths.into_iter().find(|path| crate::file::exists(path)).ok_or_else(missing)?,
    )?;
    let absent = || Error::input(format!("{} has no entry {}", library.name, quoted(name)));
    self::blocks(&library).iter().find(is_named).ok_or_else(absent)?.scene()
}

fn blocks(source: &Arc<Source>) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    // The last line of text outside entries, which names an entry whose brace starts a line.
    let mut title = 0..0;
    let mut next = 0;
    for line in source.text.split('\n') {
        let (mut at, end) = (next, next + line.find(';').unwrap_or(line.len()));
        next += line.len() + 1;
        loop {
            let text = &source.text[at..end];
            let open = blocks.last_mut().filter(|block| !block.closed);
            let braces: &[char] = match &open {
                Some(block) if block.is_comment() => &['}'],
                Some(_) => &['{', '}'],
                None => &['{'],
            };
            let brace = text.find(braces).map(|found| at + found);
            let before = at..brace.unwrap_or(end);
            let blank = source.text[before.clone()].trim().is_empty();
            match (open, brace.map(|at| source.text.as_bytes()[at])) {
                (Some(block), None | Some(b'}')) => {
                    block.lines.push(before.clone());
                    block.closed = brace.is_some();
                    if !blank || block.closed {
                        title = if block.closed { 0..0 } else { before };
                    }
                }
                (None, None) if !blank => title = before,
                (_, None) => {}
                (_, Some(_)) => {
                    let head = if blank && !title.is_empty() { title.clone() } else { before };
                    blocks.push(Block::new(source, head));
                    title = 0..0;
                }
            }
            let Some(brace) = brace else { break };
            at = brace + 1;
        }
    }
    blocks.retain(|block| !block.is_comment() && !block.is_prose());
    blocks
}

impl Block {
    fn new(source: &Arc<Source>, head: Range<usize>) -> Self {
        let text = &source.text[head.clone()];
        let start = head.start + text.len() - text.trim_start().len();
        let text = text.trim();
        let bracket = text.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
        let (name, space) = match bracket.map(|(name, tag)| (name, tag.trim().to_lowercase())) {
            Some((name, tag)) if tag == "3d" => (name, 3),
            Some((name, tag)) if tag == "2d" => (name, 2),
            _ => (text, 2),
        };
        let head = source.place(start..start + text.len());
        Self {
            source: source.clone(),
            name: name.trim().into(),
            space,
            head,
            lines: Vec::new(),
            closed: false,
        }
    }

    fn places(&self) -> Vec<Place> {
        self.lines.iter().map(|line| self.source.place(line.clone())).collect()
    }

    /// A `.par` file may hold the systems and formulas that its entries name, each under a prefix.
    fn embedded_name(&self) -> Option<&str> {
        let (prefix, name) = self.name.split_once(':')?;
        ["frm", "ifs", "lsys"]
            .iter()
            .any(|known| known.eq_ignore_ascii_case(prefix))
            .then_some(name.trim())
    }

    fn is_comment(&self) -> bool {
        self.name.eq_ignore_ascii_case("comment")
    }

    /// Whether it has no name and only words, as the preface of a library may.
    fn is_prose(&self) -> bool {
        let lines = self.places();
        let has_numbers = |line| self.numbers(line).is_ok_and(|numbers| !numbers.is_empty());
        self.name.is_empty()
            && !super::lsystem::recognises(&lines)
            && !par::recognises(&lines)
            && !self.lines.iter().any(has_numbers)
    }

    fn numbers(&self, line: &Range<usize>) -> Result<Vec<Number>> {
        let text = &self.source.text[line.clone()];
        let words =
            text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        let number = |word: &str| {
            let place = || self.source.place_of(word);
            Number::parse(word)
                .ok_or_else(|| place().error(format!("{} is not a number", quoted(word))))
        };
        words.take(13 * MAX_MAPS + 13).map(number).collect()
    }

    fn scene(&self) -> Result<Scene> {
        if !self.closed {
            return Err(self.head.error("its closing `}` is missing"));
        }
        let places = self.places();
        if super::lsystem::recognises(&places) {
            return super::lsystem::scene(&self.name, &self.head, &places);
        }
        let mut lines = Vec::new();
        let mut count = 0;
        for (at, line) in self.lines.iter().enumerate() {
            // Words after the opening brace are a title, unless the whole entry is on that line.
            let titled = at == 0 && self.lines.len() > 1;
            let numbers =
                self.numbers(line).or_else(|e| if titled { Ok(Vec::new()) } else { Err(e) })?;
            count += numbers.len();
            if count > 13 * MAX_MAPS {
                return Err(self.head.error(format!("a scene has at most {MAX_MAPS} maps")));
            }
            lines.push(numbers);
        }
        let bare = self.space * (self.space + 1);
        let mut width = self.width(&lines);
        if width.is_none() && lines.len() > 1 && lines[0].len() < bare {
            width = self.width(&lines[1..]).inspect(|_| lines[0].clear());
        }
        let width = width.ok_or_else(|| match count {
            0 => self.head.error("it has no maps"),
            _ => {
                self.head.error(format!("it has {count} numbers, but each map takes {}", bare + 1))
            }
        })?;
        let numbers: Vec<Number> = lines.into_iter().flatten().collect();
        let mut draft = Draft::new(&self.name);
        let written: Vec<&Number> = numbers.chunks(width).filter_map(|map| map.get(bare)).collect();
        let weights = weights(&written, &mut draft.notes);
        for (at, map) in numbers.chunks(width).enumerate() {
            draft.map(self.space, map);
            if let Some(weight) = weights.get(at) {
                draft.key("weight", &weight.toml);
            }
        }
        draft.finish(&self.head)
    }

    /// How many numbers make a map. The numbers are one stream, so the lines only settle whether
    /// the probabilities were left out.
    fn width(&self, lines: &[Vec<Number>]) -> Option<usize> {
        let bare = self.space * (self.space + 1);
        let count: usize = lines.iter().map(Vec::len).sum();
        let chances = || lines.iter().flatten().skip(bare).step_by(bare + 1).map(|p| p.value);
        let sum_to_one = chances().all(|p| p >= 0.0) && (chances().sum::<f64>() - 1.0).abs() < 0.02;
        let bare_lines = lines.iter().all(|line| line.is_empty() || line.len() == bare);
        match (count.is_multiple_of(bare + 1), count.is_multiple_of(bare)) {
            _ if count == 0 => None,
            (true, true) if bare_lines && !sum_to_one => Some(bare),
            (true, _) => Some(bare + 1),
            // A full line among short ones shows that a number is missing, not every probability.
            (false, true) if lines.iter().all(|line| line.len() != bare + 1) => Some(bare),
            _ => None,
        }
    }
}

/// The chance with which Fractint runs each map: it takes the first whose running sum reaches a
/// random number between 0 and 1, or else the last. Empty if there are no usable weights.
fn weights(written: &[&Number], notes: &mut Vec<String>) -> Vec<Number> {
    if written.iter().all(|p| p.value == 0.0) {
        notes.extend(
            written
                .first()
                .map(|_| "every probability is zero, so the weights are balanced".into()),
        );
        return Vec::new();
    }
    let relative = written.iter().any(|p| p.value >= 1.0);
    let (mut sum, mut reached) = (0.0, 0.0);
    let mut weights = Vec::new();
    for (at, p) in written.iter().enumerate() {
        sum += p.value;
        let reach = if at + 1 == written.len() { 1.0 } else { f64::clamp(sum, reached, 1.0) };
        let chance =
            if relative { p.value.max(0.0) } else { ((reach - reached) * 1e12).round() / 1e12 };
        reached = reach;
        weights.push(if (chance - p.value).abs() < 1e-11 {
            (*p).clone()
        } else {
            Number::rounded(chance)
        });
    }
    let changed = |(used, p): (&Number, &&Number)| {
        (used.value - p.value).abs() > 0.002 || (used.value == 0.0) != (p.value == 0.0)
    };
    if weights.iter().zip(written).any(changed) {
        let cause = match written.iter().any(|p| p.value < 0.0) {
            true => "a probability is negative".into(),
            false => format!("the probabilities sum to {}", Number::rounded(sum).toml),
        };
        let mut used: Vec<String> =
            weights.iter().take(12).map(|w| format!("{:.3}", w.value)).collect();
        used.extend(weights.get(12).map(|_| "…".into()));
        notes.push(format!(
            "{cause}; the maps run as in Fractint, with the chances {}",
            used.join(", ")
        ));
    }
    weights
}
