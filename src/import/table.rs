//! Tables of coefficients, as people save or paste them from a book, a web page or a spreadsheet.
//!
//! A row is `a b c d e f [p]` for x′ = ax + by + e, y′ = cx + dy + f, or twelve numbers and a
//! weight in space. Each way of parting the cells is tried, and two that disagree are an error.

use std::sync::Arc;

use super::draft::{Draft, Number};
use crate::document::MAX_MAPS;
use crate::document::Scene;
use crate::error::{Error, Place, Result, Source, quoted};

/// The most cells in a row.
const WIDEST: usize = 64;

/// The names that a header may give to a, b, c, d, e, f and p.
const NAMES: [&[&str]; 7] = [
    &["a", "a11", "m11", "xx"],
    &["b", "a12", "m12", "xy"],
    &["c", "a21", "m21", "yx"],
    &["d", "a22", "m22", "yy"],
    &["e", "b1", "tx", "dx"],
    &["f", "b2", "ty", "dy"],
    &["p", "prob", "probability", "probabilities", "weight", "weights", "chance", "w"],
];

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    /// By `;`, a tab or `|`, where a comma is a decimal point.
    Marks,
    Commas,
    /// By spaces alone, where a comma is a decimal point.
    Spaces,
}

struct Row {
    place: Place,
    numbers: Vec<Number>,
    words: Vec<String>,
    /// A cell that is no number, but stands between two.
    stray: Option<String>,
}

fn number(cell: &str) -> Option<Number> {
    let cell = cell.replace(',', ".");
    let quotient = |top: &str, bottom: &str| {
        let (top, bottom) = (Number::parse(top.trim())?, Number::parse(bottom.trim())?);
        let toml = format!("\"{}/{}\"", top.toml.trim_matches('"'), bottom.toml.trim_matches('"'));
        Some(Number { toml, value: top.value / bottom.value })
            .filter(|number| number.value.is_finite())
    };
    match (cell.strip_suffix('%'), cell.split_once(['/', '⁄'])) {
        (Some(percent), _) => quotient(percent, "100"),
        (_, Some((top, bottom))) => quotient(top, bottom),
        _ => Number::parse(&cell),
    }
}

fn is_bracketed_fraction(word: &str) -> bool {
    let inside = word.strip_prefix('(').and_then(|word| number(word.strip_suffix(')')?));
    inside.is_some_and(|number| number.value.fract() != 0.0)
}

/// Whether `line` gives the letters one of the other meanings that books have for them.
fn is_other_formula(line: &str) -> bool {
    let terms = line.to_lowercase().replace(|c| !matches!(c, 'a'..='f' | 'x' | 'y' | '+'), "");
    line.contains('=') && ["ax+by+c", "ax+cy", "dx+ey", "bx+dy"].iter().any(|t| terms.contains(t))
}

/// Whether a line of `text` is a bare row of numbers.
pub(super) fn recognises(text: &str) -> bool {
    let cells = |line: &str| {
        let cells = line.split(|c: char| c.is_whitespace() || ",;|()[]".contains(c));
        cells.take(4 * WIDEST).filter_map(number).count()
    };
    text.lines().take(2000).any(|line| !line.contains('=') && cells(line) >= 6)
}

fn row(place: Place, separator: Separator) -> Row {
    let text = place.text();
    // A comment starts a line or follows a space; `#` alone may also head the labels' column.
    let text = ["#", "//"].iter().fold(text, |text, mark| match text.find(mark) {
        Some(at)
            if text[..at].contains(|c: char| c.is_ascii_digit())
                || text[at..].contains(|c: char| c.is_ascii_digit())
                    && at == 0
                    && text[1..].starts_with([' ', '/']) =>
        {
            &text[..at]
        }
        _ => text,
    });
    let mut in_quotes = false;
    let cells = text.split(|c: char| {
        in_quotes ^= c == '"';
        !in_quotes
            && match separator {
                Separator::Marks => matches!(c, ';' | '\t' | '|'),
                Separator::Commas => matches!(c, ',' | ';' | '|') || c.is_whitespace(),
                Separator::Spaces => c.is_whitespace(),
            }
    });
    let cells = cells
        .map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || "\"'[]{}".contains(c)))
        // A number alone in parentheses is a label, or a spreadsheet's way to write a negative one.
        .map(|cell| match cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')) {
            Some(inside) if number(inside).is_some() => cell,
            _ => cell.trim_matches(|c: char| "\"'[](){}".contains(c)),
        })
        .filter(|cell| !cell.is_empty());
    let mut row = Row { place: place.clone(), numbers: Vec::new(), words: Vec::new(), stray: None };
    let mut after_number = None;
    for cell in cells.take(WIDEST) {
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

/// For each of a to p that `header` names, its place among the named columns.
fn columns(header: &Row) -> Option<Vec<usize>> {
    let meaning = |word: &String| {
        NAMES.iter().position(|names| {
            names.contains(&word.trim_end_matches(['_', 'i', 'ᵢ', ':']).trim_end_matches('_'))
                || names.contains(&word.as_str())
        })
    };
    let mut order: Vec<usize> = header.words.iter().filter_map(meaning).collect();
    // A leading `w` heads the maps' labels, unless nothing else names the weights.
    if order.iter().filter(|&&name| name == 6).count() > 1 && header.words[0] == "w" {
        order.remove(0);
    }
    let places: Vec<usize> =
        (0..7).map_while(|name| order.iter().position(|&other| other == name)).collect();
    (header.numbers.is_empty() && places.len() >= 6 && places.len() == order.len())
        .then_some(places)
}

struct Table {
    rows: Vec<Vec<Number>>,
    title: Option<String>,
    notes: Vec<String>,
    place: Place,
}

fn table(source: &Arc<Source>, separator: Separator) -> Result<Table, (usize, Error)> {
    let mut start = 0;
    let lines = source.text.split('\n').map(|line| {
        start += line.len() + 1;
        source.place(start - line.len() - 1..start - 1)
    });
    let (mut before, mut rows, mut notes): (Vec<Row>, Vec<Row>, _) = Default::default();
    for row in lines
        .map(|place| row(place, separator))
        .filter(|row| !row.numbers.is_empty() || !row.words.is_empty())
    {
        let fault = |cause: String| Err((rows.len() + row.numbers.len(), row.place.error(cause)));
        let prose = row.numbers.len() < 3 && !row.words.is_empty()
            || row.words.len() > 2 * row.numbers.len();
        match (rows.first(), &row.stray) {
            _ if rows.len() > MAX_MAPS || before.len() > 1000 => {
                return fault(format!(
                    "a table has at most {MAX_MAPS} rows, after at most 1000 other lines"
                ));
            }
            (None, _) if prose || row.numbers.len() < 4 => before.push(row),
            (Some(_), _) if prose => {}
            (_, Some(stray)) => return fault(format!("{} is not a number", quoted(stray))),
            _ if row.words.iter().any(|word| is_bracketed_fraction(word)) => {
                return fault(
                    "a number in parentheses may be negative or not; write it with its sign".into(),
                );
            }
            (Some(first), _) if first.numbers.len() < row.numbers.len() && rows.len() == 1 => {
                let (own, next) = (first.numbers.len(), row.numbers.len());
                let cause = format!("this row has {own} numbers, but the next has {next}");
                return Err((1 + next, first.place.error(cause)));
            }
            (None, _) if !matches!(row.numbers.len(), 6..=8 | 12..=14) => {
                return fault(format!(
                    "this row has {} numbers; a map takes 6 and a weight, or in space 12 and a weight",
                    row.numbers.len()
                ));
            }
            (Some(first), _) if first.numbers.len() != row.numbers.len() => {
                return fault(format!(
                    "this row has {} numbers, but the first has {}",
                    row.numbers.len(),
                    first.numbers.len()
                ));
            }
            _ => rows.push(row),
        }
    }
    let Some(first) = rows.first() else {
        let place = before
            .iter()
            .find(|row| !row.numbers.is_empty())
            .map_or(source.place(0..0), |row| row.place.clone());
        return Err((0, place.error("this is no format that frond reads: no TOML scene, .ifs entry, flame, TSL, or row of 6 or 7 numbers")));
    };
    let (place, progress) = (first.place.clone(), rows.len() + WIDEST);
    let fault = |place: &Place, cause: &str| (progress, place.error(cause));
    match before.iter().filter(|row| row.words.is_empty()).collect::<Vec<_>>()[..] {
        [count] if count.numbers.len() == 1 && count.numbers[0].value != rows.len() as f64 => {
            return Err(fault(
                &count.place,
                &format!("this looks like the count of maps, but {} rows follow", rows.len()),
            ));
        }
        [count] if count.numbers.len() == 1 => {}
        [] => {}
        _ => Vec::push(&mut notes, "the short rows of numbers above the table were skipped".into()),
    }
    let mut header = before.iter().rev().take(2).find_map(|row| Some((row, columns(row)?)));
    // A last column for the weights that was left empty.
    let open = |row: &Row| row.place.text().trim_end_matches(' ').ends_with([',', ';', '\t']);
    if let Some((row, places)) = &mut header
        && places.get(6) == Some(&6)
        && !open(row)
        && rows.iter().all(|row| row.numbers.len() == 6 && open(row))
    {
        places.pop();
    }
    let mut rows: Vec<Vec<Number>> = rows.into_iter().map(|row| row.numbers).collect();
    let counts_from =
        |start: usize| rows.iter().zip(start..).all(|(row, number)| row[0].value == number as f64);
    let (width, numbered) = (rows[0].len(), counts_from(0) || counts_from(1));
    let labelled = match (&header, width) {
        (Some((_, places)), _)
            if width == places.len()
                && !(header.as_ref().is_some_and(|(row, _)| row.words[0] == "w") && numbered) =>
        {
            false
        }
        (Some((row, _)), 7) if row.words[0] == "w" && numbered => true,
        (Some((_, places)), _) if width == places.len() + 1 && numbered => true,
        (Some((row, places)), _) if !(row.words[0] == "w" && width == 6) => {
            return Err(fault(
                &row.place,
                &format!(
                    "this header names {} columns, but the rows have {width} numbers",
                    places.len()
                ),
            ));
        }
        (_, 8 | 14) if !numbered => {
            return Err(fault(
                &place,
                "the rows have one number too many, and the first column does not count 1, 2, 3",
            ));
        }
        (_, 7 | 13) if numbered && rows.len() == 2 => {
            return Err(fault(
                &place,
                "the first column may number the maps or hold their `a`; a header such as `a b c d e f p` would tell",
            ));
        }
        _ => matches!(width, 8 | 14) || matches!(width, 7 | 13) && numbered && rows.len() > 2,
    };
    for row in &mut rows {
        row.drain(..usize::from(labelled));
        if let Some((_, places)) = &header {
            // Where `w` headed the labels, the other columns move up by one.
            let shift = places.len() - row.len();
            *row = places
                .iter()
                .take(row.len())
                .map(|place| row[place.saturating_sub(shift)].clone())
                .collect();
        }
    }
    if let Some(odd) = before.iter().find(|row| is_other_formula(row.place.text())) {
        return Err(fault(
            &odd.place,
            "this formula is not x′ = ax + by + e, y′ = cx + dy + f; replace it with a header that names the columns by those letters, such as `a b e c d f`",
        ));
    }
    let lettered = |row: &&Row| {
        row.numbers.is_empty()
            && !row.place.text().contains('=')
            && row.words.len() >= 6
            && row.words.iter().filter(|word| word.chars().count() <= 3).count() >= 6
    };
    if let (None, Some(odd), true) = (&header, before.last().filter(lettered), width < 12) {
        return Err(fault(
            &odd.place,
            "this header's columns are not known; name them a b c d e f p, for x′ = ax + by + e, y′ = cx + dy + f",
        ));
    }
    let weights: Vec<f64> =
        rows.iter().filter(|row| row.len() % 2 == 1).map(|row| row[row.len() - 1].value).collect();
    if weights.len() > 2
        && weights.is_sorted_by(|a, b| a < b)
        && [1.0, 100.0].contains(&weights[weights.len() - 1])
    {
        return Err(fault(
            &place,
            "the weights rise to the whole, so they may be running sums; give each map its own share",
        ));
    }
    let title = before
        .iter()
        .find(|row| !row.place.text().starts_with("sep="))
        .filter(|row| !row.words.is_empty() && columns(row).is_none())
        .map(|row| row.place.text().trim_matches([' ', '#', ';', ',', '"', '\t']).into());
    Ok(Table { rows, title, notes, place })
}

pub(super) fn scene(source: &Arc<Source>, name: &str) -> Result<Scene> {
    let readings = [Separator::Marks, Separator::Commas, Separator::Spaces]
        .map(|separator| table(source, separator));
    let values = |table: &Table| -> Vec<f64> {
        table.rows.iter().flatten().map(|number| number.value).collect()
    };
    let mut good = readings.iter().flatten();
    let Some(table) = good.next() else {
        // The parting that got farthest has the most telling complaint.
        let farthest = readings
            .into_iter()
            .filter_map(Result::err)
            .rev()
            .max_by_key(|(progress, _)| *progress);
        return Err(farthest.map_or_else(|| Error::input("no table"), |(_, error)| error));
    };
    if readings[0].is_err() && good.any(|other| values(other) != values(table)) {
        return Err(table.place.error("its commas may part the numbers or be decimal points; use points, or part the numbers with `;`"));
    }
    let mut draft = Draft::new(table.title.as_deref().unwrap_or(name));
    draft.notes.clone_from(&table.notes);
    for row in &table.rows {
        draft.map(if row.len() < 12 { 2 } else { 3 }, row);
        row.last()
            .filter(|_| row.len() % 2 == 1)
            .into_iter()
            .for_each(|weight| draft.key("weight", &weight.toml));
    }
    draft.finish(&table.place)
}
