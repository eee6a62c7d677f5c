//! One line of a table as numbers and words.

use super::formulas::constant;
use super::lines::Line;
use crate::document::MAX_MAPS;
use crate::error::Place;
use crate::import::draft::Number;

/// The most cells in a row, which may hold a whole table.
const WIDEST: usize = 14 * MAX_MAPS;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// By `;`, a tab or `|`, where a comma is a decimal point.
    Marks,
    Commas,
    /// By spaces alone, where a comma is a decimal point.
    Spaces,
}

#[derive(Clone)]
pub(super) struct Row {
    pub place: Place,
    pub text: String,
    pub numbers: Vec<Number>,
    pub words: Vec<String>,
    /// A cell that is no number, but stands between two.
    pub stray: Option<String>,
}

pub(super) fn number(cell: &str) -> Option<Number> {
    let cell = cell.trim_end_matches('°').replace(',', ".");
    let quotient = |top: &str, bottom: &str| {
        let (top, bottom) = (Number::parse(top.trim())?, Number::parse(bottom.trim())?);
        let toml = format!("\"{}/{}\"", top.toml.trim_matches('"'), bottom.toml.trim_matches('"'));
        Some(Number { toml, value: top.value / bottom.value })
            .filter(|number| number.value.is_finite())
    };
    match (cell.strip_suffix('%'), cell.split_once(['/', '⁄'])) {
        _ if ["sqrt", "√", "pi/", "π"].iter().any(|word| cell.contains(word)) => constant(&cell),
        (Some(percent), _) => quotient(percent, "100"),
        (_, Some((top, bottom))) => quotient(top, bottom),
        _ => Number::parse(&cell),
    }
}

/// `text` up to any comment, which starts a line or follows a number. `#` alone may also head the
/// labels' column.
fn without_comment(text: &str) -> &str {
    let digit = |c: char| c.is_ascii_digit();
    ["#", "//"].iter().fold(text, |text, mark| match text.find(mark) {
        Some(0) if text.contains(digit) && text[1..].starts_with([' ', '/']) => "",
        Some(at) if text[..at].contains(digit) => &text[..at],
        _ => text,
    })
}

fn without_brackets(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "\"'[]{}".contains(c));
    // A number alone in parentheses is a label, or a spreadsheet's way to write a negative one.
    match cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')) {
        Some(inside) if number(inside).is_some() => cell,
        _ if number(cell).is_some() => cell,
        _ => cell.trim_matches(|c: char| "\"'[](){}".contains(c)),
    }
}

impl Row {
    pub fn read(line: &Line, separator: Separator) -> Self {
        let mut in_quotes = false;
        let cells = without_comment(&line.text).split(|c: char| {
            in_quotes ^= c == '"';
            !in_quotes
                && match separator {
                    Separator::Marks => matches!(c, ';' | '\t' | '|'),
                    Separator::Commas => matches!(c, ',' | ';' | '|') || c.is_whitespace(),
                    Separator::Spaces => c.is_whitespace(),
                }
        });
        let (place, text) = (line.place.clone(), line.text.clone());
        let mut row = Self { place, text, numbers: Vec::new(), words: Vec::new(), stray: None };
        let mut after_number = None;
        for cell in cells.map(without_brackets).filter(|cell| !cell.is_empty()).take(WIDEST) {
            match number(cell) {
                Some(number) => {
                    row.stray = row.stray.or(after_number.take());
                    row.numbers.push(number);
                }
                None => {
                    after_number = after_number.or((!row.numbers.is_empty()).then(|| cell.into()));
                    row.words.push(cell.to_lowercase());
                }
            }
        }
        row
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.words.is_empty()
    }

    pub fn is_prose(&self) -> bool {
        let (numbers, words) = (self.numbers.len(), self.words.len());
        numbers < 3 && words > 0 || words > 2 * numbers
    }

    pub fn is_comment(&self) -> bool {
        self.text.trim_start().starts_with(['#', '%', ';', '/'])
    }

    /// Whether a fraction stands in parentheses, which a spreadsheet may mean as negative.
    pub fn has_bracketed_fraction(&self) -> bool {
        let inside = |word: &String| number(word.strip_prefix('(')?.strip_suffix(')')?);
        self.words.iter().filter_map(inside).any(|number| number.value.fract() != 0.0)
    }
}
