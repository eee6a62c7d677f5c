//! A whole L-system as The Algorithmic Beauty of Plants prints it: settings, constants, the axiom and productions.

use super::production::{at_arrow, plain};
use crate::document::keys;

/// The settings that a listing makes.
#[derive(Default)]
pub(crate) struct Listing {
    /// Each path, with its value in TOML.
    pub settings: Vec<(String, String)>,
    pub notes: Vec<String>,
}

/// Why a text is no listing.
#[derive(Clone)]
pub(crate) struct RuleFault {
    /// From 0.
    pub line: usize,
    pub cause: String,
}

const AXIOM_LABELS: [&str; 4] = ["ω", "w", "omega", "axiom"];

/// Whether `line` is a production. In one of Fractint's rules, `->` is a turn and a change of colour.
pub(crate) fn is_production(line: &str) -> bool {
    let line = plain(line);
    let is_fractints =
        line.chars().filter(|c| !c.is_whitespace()).nth(1) == Some('=') && !line.contains("=>");
    at_arrow(&line).is_some() && !is_fractints
}

/// Whether `line` has a mark that only a listing has.
pub(crate) fn is_marked(line: &str) -> bool {
    let line = line.trim_start().to_lowercase();
    ["ω", "δ", "#ignore", "axiom:", "axiom :"].iter().any(|mark| line.starts_with(mark))
        || line.contains("δ=")
        || line.contains("δ =")
}

/// `text` without its `/* comments */`, but with their line breaks.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, (comment, after))) =
        rest.split_once("/*").and_then(|(before, inside)| Some((before, inside.split_once("*/")?)))
    {
        kept.extend([before].into_iter().chain(comment.matches('\n')));
        rest = after;
    }
    kept + rest
}

/// The settings of a line such as `n=5, δ=25.7°`, if it is one.
fn settings_in(line: &str) -> Option<Vec<(&'static str, &str)>> {
    let parts = line.split([',', ';']).filter(|part| !part.trim().is_empty());
    parts
        .map(|part| {
            let (name, value) =
                part.split_once(['=', ':']).or_else(|| part.trim().rsplit_once(' '))?;
            let value = value.trim().trim_end_matches(['°', '◦', 'º', '˚', ' ']);
            let path = match name.trim().to_lowercase().as_str() {
                "n" | "order" | "iterations" | "derivation length" => keys::ORDER.path,
                "δ" | "delta" | "angle" => keys::ANGLE.path,
                _ => return None,
            };
            value
                .starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-')
                .then_some((path, value))
        })
        .collect()
}

fn string(text: &str) -> String {
    toml_edit::Value::from(text.trim()).to_string()
}

/// A number as it is, and an expression in quotes.
fn number(text: &str) -> String {
    let is_plain = text
        .trim()
        .parse::<toml_edit::Value>()
        .is_ok_and(|value| value.is_integer() || value.is_float());
    if is_plain { text.trim().into() } else { string(text) }
}

impl Listing {
    pub fn parse(text: &str) -> Result<Self, RuleFault> {
        let (mut listing, mut axiom, mut productions) =
            (Self::default(), None::<String>, Vec::<String>::new());
        let text = without_comments(&plain(text));
        let mut lines = text
            .split('\n')
            .map(str::trim)
            .enumerate()
            .filter(|(_, line)| !line.is_empty())
            .peekable();
        while let Some((number_of_line, line)) = lines.next() {
            let fault = |cause: &str| RuleFault { line: number_of_line, cause: cause.into() };
            let (label, rest) =
                line.split_once(':').or_else(|| line.split_once(' ')).unwrap_or((line, ""));
            let label = label.trim().to_lowercase();
            if let Some(definition) = line.strip_prefix("#define") {
                let (name, value) = definition
                    .trim()
                    .split_once(char::is_whitespace)
                    .ok_or_else(|| fault("a `#define` has a name and a value"))?;
                listing.set(&format!("{}.{name}", keys::PARAMS.path), number(value));
            } else if ["#ignore", "ignore"].contains(&label.as_str()) {
                listing.set(keys::IGNORED.path, string(rest));
            } else if line.starts_with("#include") {
                listing.notes.push(format!(
                    "line {}: frond has no predefined surfaces, so `#include` is left out",
                    number_of_line + 1
                ));
            } else if line.starts_with("# ")
                || line.starts_with("```")
                || ["lsystem", "endlsystem"].contains(&label.as_str())
            {
                continue;
            } else if let Some((_, arrow_first)) =
                lines.next_if(|(_, next)| next.starts_with('→') && !is_production(line))
            {
                productions.push(format!("{line} {arrow_first}"));
            } else if is_production(line)
                || axiom.is_some() && line.contains('=') && settings_in(line).is_none()
            {
                productions.push(line.into());
            } else if let Some(settings) = settings_in(line) {
                settings.into_iter().for_each(|(path, value)| listing.set(path, number(value)));
            } else if AXIOM_LABELS.contains(&label.as_str()) && (label != "w" || line.contains(':'))
            {
                if axiom.replace(rest.into()).is_some() {
                    return Err(fault("this is a second axiom"));
                }
            } else if let Some(last) = productions.last_mut() {
                // A long production goes on in the next line.
                *last = format!("{last} {line}");
            } else if axiom.replace(line.into()).is_some() {
                return Err(fault(
                    "expected a production such as `A -> F[+A]`, since the axiom has been given",
                ));
            }
        }
        let missing =
            || RuleFault { line: 0, cause: "an L-system needs an axiom, such as `ω : F`".into() };
        listing.set(keys::NOTATION.path, string("abop"));
        listing.set(keys::AXIOM.path, string(&axiom.ok_or_else(missing)?));
        let lines: String =
            productions.iter().map(|production| format!("    {},\n", string(production))).collect();
        listing.set(keys::PRODUCTIONS.path, format!("[\n{lines}]"));
        Ok(listing)
    }

    fn set(&mut self, path: &str, value: String) {
        self.settings.retain(|(other, _)| other != path);
        self.settings.push((path.into(), value));
    }
}
