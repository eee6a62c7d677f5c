//! Errors, and the places in users' files that they point at.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

const OUT_OF_MEMORY: &str = "the device is out of memory";

/// The result of anything in frond that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The scene, a file that it names, or an argument is wrong.
    Input,
    /// There is no adapter, or it failed or left work unfinished.
    Device,
    /// A result could not be written.
    Output,
    /// The caller asked to stop.
    Stopped,
    /// The result would not fit the host's memory.
    Memory,
}

/// A failure. Its `Display` names the cause and, for bad input, shows the place.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
}

impl Error {
    fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: printable(&message.to_string()), place: None }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn device(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::device(OUT_OF_MEMORY)
    }

    pub(crate) fn is_out_of_memory(&self) -> bool {
        self.kind == ErrorKind::Device && self.message.starts_with(OUT_OF_MEMORY)
    }

    pub(crate) fn output(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Output, format!("cannot write {}: {cause}", path.display()))
    }

    pub(crate) fn memory(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Memory, message)
    }

    pub(crate) fn stopped() -> Self {
        Self::new(ErrorKind::Stopped, "stopped before the end")
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause alone, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the input that is at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line_and_column().0)
    }

    /// The error on one line: `file:line:column: cause`.
    pub fn brief(&self) -> String {
        match &self.place {
            Some(place) => format!("{place}: {}", self.message),
            None => self.message.clone(),
        }
    }

    /// Whether its place is in a text that the user has, and not in one that frond made up for a change.
    #[cfg(feature = "window")]
    pub(crate) fn is_in_file(&self) -> bool {
        self.place
            .as_ref()
            .is_some_and(|place| !["override", "scene", "formula"].contains(&&*place.source.name))
    }

    /// The bytes that are at fault, if they are in the text of this `name`.
    #[cfg(feature = "window")]
    pub(crate) fn span_in(&self, name: &str) -> Option<Range<usize>> {
        self.place
            .as_ref()
            .filter(|place| place.source.name == name)
            .map(|place| place.span.clone())
    }

    /// The same error, with `context` in front of its cause.
    pub(crate) fn within(mut self, context: impl fmt::Display) -> Self {
        self.message = format!("{}: {}", printable(&context.to_string()), self.message);
        self
    }

    /// The same error, with `more` after its cause.
    pub(crate) fn and(mut self, more: impl fmt::Display) -> Self {
        self.message.push_str(&printable(&more.to_string()));
        self
    }

    /// The same error, pointing at another place.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.place = Some(place.clone());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.brief())?;
        match &self.place {
            Some(place) => place.excerpt().map_or(Ok(()), |text| write!(f, "\n{text}")),
            None => Ok(()),
        }
    }
}

// `fn main() -> frond::Result<()>` prints the debug form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A named text: a file, or one override from the command line.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// Where each line starts, so that a library with many bad entries is located in linear time.
    lines: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, text: impl Into<String>) -> Arc<Self> {
        let text = text.into();
        let lines = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Arc::new(Self { name: printable(name), lines: lines.collect(), text })
    }

    /// This source with new text in some of its places, which do not overlap.
    pub fn with_replacements(&self, mut changes: Vec<(&Place, String)>) -> Arc<Self> {
        let mut whole = self.text.clone();
        changes.sort_by_key(|(place, _)| std::cmp::Reverse(place.span.start));
        changes.iter().for_each(|(place, text)| whole.replace_range(place.span.clone(), text));
        Self::new(&self.name, whole)
    }

    /// The place of `part`, which is a slice of the text.
    pub fn place_of(self: &Arc<Self>, part: &str) -> Place {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.place(start..start + part.len())
    }

    pub fn place(self: &Arc<Self>, span: Range<usize>) -> Place {
        let snap = |at| self.text.floor_char_boundary(at);
        Place { source: self.clone(), span: snap(span.start)..snap(span.end.max(span.start)) }
    }
}

/// A range of bytes in a [`Source`].
///
/// All places are equal: where a setting was written is no part of its value, so it must not tell
/// two cache keys apart.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    source: Arc<Source>,
    span: Range<usize>,
}

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Place {
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::input(message).at(self)
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.span.clone()]
    }

    pub fn is_in(&self, source: &Arc<Source>) -> bool {
        Arc::ptr_eq(&self.source, source)
    }

    /// Whether `next` starts just where this ends.
    pub fn touches(&self, next: &Self) -> bool {
        Arc::ptr_eq(&self.source, &next.source) && self.span.end == next.span.start
    }

    /// A part of this place, counted in bytes from its start.
    pub fn part(&self, span: Range<usize>) -> Self {
        let at = |offset: usize| (self.span.start + offset).min(self.span.end);
        self.source.place(at(span.start)..at(span.end))
    }

    fn line_and_column(&self) -> (usize, usize) {
        let line = self.source.lines.partition_point(|&start| start <= self.span.start);
        let before = &self.source.text[self.source.lines[line - 1]..self.span.start];
        (line, before.chars().count() + 1)
    }

    /// The line with the place underlined, cut to a terminal's width.
    fn excerpt(&self) -> Option<String> {
        const CONTEXT: usize = 48;
        let (number, _) = self.line_and_column();
        let (text, start) = (&self.source.text, self.source.lines[number - 1]);
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let from = text.ceil_char_boundary(self.span.start.saturating_sub(CONTEXT).max(start));
        let to = text.floor_char_boundary((self.span.start + CONTEXT).min(end));
        let stop = self.span.end.min(to);
        let [before, marked, after] =
            [from..self.span.start, self.span.start..stop, stop..to].map(|r| printable(&text[r]));
        let line = format!("{before}{marked}{after}");
        if line.trim().is_empty() {
            return None;
        }
        let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
        let snippet = Snippet::source(&line).line_start(number).annotation(mark);
        let report = [annotate_snippets::Group::with_level(Level::ERROR).element(snippet)];
        Some(Renderer::plain().render(&report))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}

/// `text` with nothing in it that a terminal would obey.
pub(crate) fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let safe = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if c.is_control() || reorders(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// `text` in backquotes for a message, shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((at, _)) => format!("`{}…`", &text[..at]),
        None => format!("`{text}`"),
    }
}

/// "unknown `what` `name`", with the nearest of `known`, or all of them if none is near.
pub(crate) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    const LISTED: usize = 24;
    let known: Vec<&str> = known.into_iter().collect();
    let short = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let asked = short(name);
    let distances = known.iter().map(|&k| (strsim::damerau_levenshtein(&asked, &short(k)), k));
    let start = format!("unknown {what} {}", quoted(name));
    match distances.min() {
        Some((distance, near)) if distance <= (asked.len() + 1) / 3 => {
            format!("{start}; did you mean {}?", quoted(near))
        }
        Some(_) if known.len() <= LISTED => format!("{start}; expected {}", known.join(", ")),
        _ => start,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_shows_its_line_and_column() {
        let error = Source::new("a.toml", "one\nné two\n").place(8..11).error("bad");
        assert_eq!(error.brief(), "a.toml:2:4: bad");
        assert!(error.to_string().contains("2 | né two\n  |    ^^^"), "{error}");
    }

    #[test]
    fn a_long_line_with_control_codes_gives_a_short_clean_message() {
        let text = format!("{}\u{1b}[2J{}", "é".repeat(5000), "y".repeat(5000));
        let shown = Source::new("a", text).place(10_000..15_000).error("bad\u{7}").to_string();
        assert!(shown.len() < 400 && !shown.contains(['\u{1b}', '\u{7}']), "{shown}");
    }

    #[test]
    fn a_near_name_is_suggested() {
        assert!(unknown("key", "ofset", ["offset", "scale"]).ends_with("did you mean `offset`?"));
        assert!(unknown("key", "zzz", ["offset", "scale"]).ends_with("expected offset, scale"));
    }
}
