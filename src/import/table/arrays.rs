//! Array literals, as numpy, MATLAB, C and Mathematica write them.

use std::ops::Range;
use std::sync::Arc;

use super::header::names_weights;
use super::lines::Line;
use super::row::number;
use crate::error::Source;

const DEEPEST: usize = 8;

enum Item<'a> {
    Number(&'a str),
    List(Vec<Item<'a>>, Range<usize>),
}

/// One or more assignments that belong together.
pub(super) struct Array<'a> {
    /// The whole lines that they take.
    pub span: Range<usize>,
    name: &'a str,
    rows: Vec<(Vec<&'a str>, Range<usize>)>,
}

impl<'a> Item<'a> {
    fn numbers(&self) -> Vec<&'a str> {
        match self {
            Self::Number(text) => vec![text],
            Self::List(items, _) => items.iter().flat_map(Self::numbers).collect(),
        }
    }

    /// Its numbers in a table's order, if it starts with a matrix whose last column is the offset.
    fn augmented(&self) -> Option<Vec<&'a str>> {
        let Self::List(items, _) = self else { return None };
        let (rows, rest): (Vec<_>, Vec<_>) =
            items.iter().partition(|item| matches!(item, Self::List(..)));
        let rest = rest.into_iter().flat_map(Self::numbers);
        if let [matrix] = rows[..] {
            return Some(matrix.augmented()?.into_iter().chain(rest).collect());
        }
        let mut rows: Vec<Vec<&str>> = rows.into_iter().map(Self::numbers).collect();
        let space = rows.first()?.len().checked_sub(1).filter(|space| matches!(space, 2 | 3))?;
        let homogeneous = |row: &mut Vec<&str>| {
            let unit = (0..=space).map(|at| Some(f64::from(at == space)));
            row.iter().map(|cell| number(cell).map(|number| number.value)).eq(unit)
        };
        if rows.len() == space + 1 {
            rows.pop_if(homogeneous);
        }
        let whole = rows.len() == space && rows.iter().all(|row| row.len() == space + 1);
        let (matrix, offset) =
            (rows.iter().flat_map(|row| &row[..space]), rows.iter().map(|row| &row[space]));
        whole.then(|| matrix.chain(offset).copied().chain(rest).collect())
    }

    fn rows(&self) -> Vec<(Vec<&'a str>, Range<usize>)> {
        let Self::List(items, span) = self else { return Vec::new() };
        let row = |item: &Self| match item {
            Self::List(_, span) => {
                Some((item.augmented().unwrap_or_else(|| item.numbers()), span.clone()))
            }
            Self::Number(_) => None,
        };
        let rows: Option<Vec<_>> = items.iter().map(row).collect();
        let even = |rows: &Vec<(Vec<&str>, _)>| {
            rows.iter().all(|row| row.0.len() == rows[0].0.len())
                || rows.iter().any(|row| row.0.len() >= 6)
                    && rows.len() > 2
                    && rows.iter().all(|row| row.0.len() > 3)
        };
        match (&items[..], self.augmented()) {
            (_, Some(map)) => vec![(map, span.clone())],
            ([only @ Self::List(..)], _) => only.rows(),
            _ => rows.filter(even).unwrap_or_else(|| vec![(self.numbers(), span.clone())]),
        }
    }
}

/// The list that opens at `start`, unless it holds anything but numbers, lists, calls and labels.
fn list(text: &str, start: usize, depth: usize) -> Option<Item<'_>> {
    let (mut at, mut items) = (start + 1, Vec::new());
    // MATLAB's rows end at a semicolon or a line's end: the count of items, and the place, at each.
    let (mut breaks, mut after_comma) = (vec![(0, start)], false);
    loop {
        let rest = &text[at..];
        let first = rest.chars().next()?;
        let line = || rest.find('\n').unwrap_or(rest.len());
        at += match first {
            ']' | '}' | ')' => break,
            '[' | '{' | '(' => {
                let inner = list(text, at, depth.checked_sub(1)?)?;
                let length = if let Item::List(_, span) = &inner { span.len() } else { 1 };
                items.push(inner);
                length
            }
            '#' | '%' => line(),
            '/' if rest.starts_with("//") => line(),
            '.' if rest.starts_with("...") => (line() + 1).min(rest.len()),
            '"' | '\'' => rest[1..line()].find(first)? + 2,
            ';' | '\n' => {
                breaks.extend((first == ';' || !after_comma).then_some((items.len(), at)));
                1
            }
            _ if first == ',' || first.is_whitespace() => first.len_utf8(),
            _ => {
                let word = cell(rest);
                match number(word.trim_end_matches('f')) {
                    Some(_) => items.push(Item::Number(word.trim_end_matches('f'))),
                    None if rest[word.len()..].starts_with('(') || word.contains('=') => {}
                    None => return None,
                }
                word.len()
            }
        };
        after_comma =
            first == ',' || after_comma && (first.is_whitespace() || "#/%".contains(first));
    }
    breaks.push((items.len(), at));
    breaks.dedup_by_key(|(count, _)| *count);
    if breaks.len() > 2 && items.iter().all(|item| matches!(item, Item::Number(_))) {
        let mut numbers = items.into_iter();
        let row = |ends: &[(usize, usize)]| {
            Item::List(
                numbers.by_ref().take(ends[1].0 - ends[0].0).collect(),
                ends[0].1 + 1..ends[1].1,
            )
        };
        items = breaks.windows(2).map(row).collect();
    }
    Some(Item::List(items, start..at + 1))
}

/// The word at the start of `text`, with the brackets of any root in it.
fn cell(text: &str) -> &str {
    let mut in_root = false;
    let ends = |&(at, c): &(usize, char)| match c {
        '(' if text[..at].ends_with("sqrt") => {
            in_root = true;
            false
        }
        ')' => !std::mem::take(&mut in_root),
        _ => c.is_whitespace() || ",;[]{}(".contains(c),
    };
    &text[..text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)]
}

/// The array that is all of the statement at `start`.
fn statement(text: &str, start: usize) -> Option<Array<'_>> {
    let line = text[start..].split('\n').next()?;
    let (target, value) = line
        .split_once('=')
        .filter(|(target, _)| !target.contains(['#', '%', ';', '(']))
        .unwrap_or(("", line));
    let call = value
        .trim_start()
        .trim_start_matches(|c: char| c.is_ascii_alphabetic() || "._".contains(c));
    let open = start + line.len() - call.len();
    let called = call.len() < value.trim_start().len();
    if !call.starts_with(['[', '{', '('])
        || called && !call.starts_with("([") && call.trim_end() != "("
    {
        return None;
    }
    let item = list(text, open, DEEPEST)?;
    let Item::List(_, span) = &item else { return None };
    let after = text[span.end..].split_inclusive('\n').next().unwrap_or_default();
    let alone =
        after.split(['#', '%', '/']).next()?.trim_matches([' ', '\t', '\n', ';', ',']).is_empty();
    let name = target.split('[').next()?.split_whitespace().last().unwrap_or_default();
    let rows = item.rows();
    // A bare row in brackets is a line like any other, whose commas may be decimal points.
    let plain =
        name.is_empty() && rows.len() == 1 && item.augmented().is_none() && rows[0].0.len() < 15;
    (alone && !plain && rows.iter().any(|row| row.0.len() > 1)).then(|| Array {
        span: start..span.end + after.len(),
        name,
        rows,
    })
}

/// The arrays of `source`, in order. Those of matrices, offsets and weights are joined into rows.
pub(super) fn find(source: &Source) -> Vec<Array<'_>> {
    let (text, mut at, mut arrays): (_, _, Vec<Array>) = (&source.text, 0, Vec::new());
    // A list that never ends is read to the file's end, so only a few are tried.
    let mut tries = 64;
    while at < text.len() && tries > 0 {
        let line = text[at..].split_inclusive('\n').next().unwrap_or_default();
        let Some(array) = statement(text, at) else {
            tries -= usize::from(
                line.matches(['[', '{', '(']).count() > line.matches([']', '}', ')']).count(),
            );
            at += line.len();
            continue;
        };
        at = array.span.end;
        let joined = arrays.last_mut().is_some_and(|last| last.take_in(&array, text));
        arrays.extend((!joined).then_some(array));
    }
    arrays
}

impl<'a> Array<'a> {
    /// Adds `next` to the rows' ends if it holds their offsets or their weights.
    fn take_in(&mut self, next: &Self, text: &str) -> bool {
        let parts: Vec<Vec<&str>> = match &next.rows[..] {
            [(weights, _)] if names_weights(next.name) => {
                weights.iter().map(|&weight| vec![weight]).collect()
            }
            rows => rows.iter().map(|row| row.0.clone()).collect(),
        };
        let fits = self.rows.len() > 1
            && parts.len() == self.rows.len()
            && matches!((self.rows[0].0.len(), parts[0].len()), (4, 2) | (9, 3) | (6 | 12, 1))
            && !text[self.span.end..next.span.start].contains(|c: char| c.is_ascii_digit());
        if fits {
            self.rows.iter_mut().zip(parts).for_each(|(row, part)| row.0.extend(part));
            self.span.end = next.span.end;
        }
        fits
    }

    /// Its rows with tabs between their cells, under its name; a single row has its name in front.
    pub fn lines(&self, source: &Arc<Source>) -> Vec<Line> {
        let (single, named) = (self.rows.len() == 1, !self.name.is_empty());
        let label = if single && named { format!("{}\t", self.name) } else { String::new() };
        let start = source.place(self.span.start..self.span.start);
        let title = (named && !single).then(|| Line { place: start, text: self.name.into() });
        let row = |(cells, span): &(Vec<&str>, Range<usize>)| Line {
            place: source.place(span.clone()),
            text: label.clone() + &cells.join("\t"),
        };
        title.into_iter().chain(self.rows.iter().map(row)).collect()
    }
}
