//! Finds the tables among a file's lines: where each starts and ends, and which way it lies.

use std::sync::Arc;

use super::header::Header;
use super::row::Row;
use super::{Fault, sum_to_one};
use crate::document::MAX_MAPS;
use crate::error::{Source, quoted};

/// A run of rows of numbers, with the other lines above it.
#[derive(Default)]
pub(super) struct Block {
    pub above: Vec<Row>,
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
    /// Whether a blank line parts it from the rows before.
    set_off: bool,
}

pub(super) fn find(lines: Vec<Row>, source: &Arc<Source>) -> Result<Vec<Block>, Fault> {
    let (mut blocks, mut next, mut count): (Vec<Block>, _, _) = (Vec::new(), Block::default(), 0);
    for row in with_maps_as_rows(lines) {
        let fault =
            |cause: String| Err((count + row.numbers.len().min(64), row.place.error(cause)));
        let follows = !blocks.is_empty() && next.above.is_empty() && !next.set_off;
        // A count of maps may stand above a table.
        let short =
            row.numbers.len() < if blocks.is_empty() { 4 } else { 2 - usize::from(follows) };
        match &row.stray {
            _ if count > MAX_MAPS || next.above.len() > 1000 && blocks.is_empty() => {
                return fault(format!(
                    "a file has at most {MAX_MAPS} rows, after at most 1000 other lines"
                ));
            }
            _ if row.text.trim().is_empty() => next.set_off = true,
            _ if row.is_empty() && !row.is_comment() => {}
            _ if row.is_prose() || short => next.above.push(row),
            Some(stray) => return fault(format!("{} is not a number", quoted(stray))),
            _ if row.has_bracketed_fraction() => {
                return fault(
                    "a number in parentheses may be negative or not; write it with its sign".into(),
                );
            }
            _ => {
                blocks.extend((!follows).then(|| std::mem::take(&mut next)));
                blocks.last_mut().expect("a block has begun").rows.push(row);
                count += 1;
            }
        }
    }
    if blocks.is_empty() {
        let first = next.above.iter().find(|row| !row.numbers.is_empty());
        let cause = "this is no format that frond reads: no TOML scene, .ifs entry, flame, TSL, or row of 6 or 7 numbers";
        return Err((0, first.map_or(source.place(0..0), |row| row.place.clone()).error(cause)));
    }
    Ok(join(blocks))
}

/// Turns each run of lines that start with the coefficients' names into a header and rows.
fn with_maps_as_rows(lines: Vec<Row>) -> Vec<Row> {
    let label = |row: &Row| {
        let words = row.words.iter().filter(|word| *word != "=" && *word != ":").count();
        (words == 1 && row.stray.is_none() && !row.numbers.is_empty()).then_some(row.numbers.len())
    };
    let mut turned: Vec<Row> = Vec::new();
    for run in lines.chunk_by(|a, b| label(a).is_some() && label(a) == label(b)) {
        let count = label(&run[0]).unwrap_or(0);
        let numbers_maps = |row: &Row| {
            row.numbers.len() == count
                && row.numbers.iter().zip(1..).all(|(number, at)| number.value == f64::from(at))
        };
        let named = &run[usize::from(run.len() > 4 && numbers_maps(&run[0]))..];
        let words: Vec<String> =
            named.iter().filter_map(|row| row.words.first().cloned()).collect();
        if count == 0
            || Header::read(&words).is_none_or(|header| header.places.len() != words.len())
        {
            turned.extend_from_slice(run);
            continue;
        }
        turned.pop_if(|above| {
            numbers_maps(above)
                || count > 2
                    && (count..=count + 1).contains(&above.words.len())
                    && above.text.contains(['\t', ',', ';', '|'])
        });
        let (place, text) = (named[0].place.clone(), words.join(" "));
        let header = Row { place, text, numbers: Vec::new(), words, stray: None };
        let map = |at: usize| Row {
            numbers: named.iter().map(|row| row.numbers[at].clone()).collect(),
            words: Vec::new(),
            ..header.clone()
        };
        turned.push(header.clone());
        turned.extend((0..count).map(map));
    }
    turned
}

/// Whether the last numbers of `rows`, or the first, are the chances of one whole.
fn are_whole<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> bool {
    let weighted = rows.clone().all(|row| matches!(row.numbers.len(), 7 | 8 | 13 | 14));
    let sums =
        |end: fn(&Row) -> usize| sum_to_one(rows.clone().map(|row| row.numbers[end(row)].value));
    weighted && (sums(|row| row.numbers.len() - 1) || sums(|_| 0))
}

/// Joins the blocks that are parts of one table, whose rows have remarks or blank lines between them.
fn join(blocks: Vec<Block>) -> Vec<Block> {
    let one_whole = are_whole(blocks.iter().flat_map(|block| &block.rows));
    let all_plural = blocks.iter().all(|block| block.rows.len() > 1);
    let mut tables: Vec<Block> = Vec::new();
    for mut block in blocks {
        let Some(last) = tables.last_mut() else {
            tables.push(block);
            continue;
        };
        let headed = block.above.iter().any(|row| Header::of(row).is_some());
        let titled = block.above.iter().any(|row| block.set_off || !row.is_comment());
        let both_whole =
            last.rows.len() > 1 && are_whole(last.rows.iter()) && are_whole(block.rows.iter());
        let other_width = last.rows[0].numbers.len() != block.rows[0].numbers.len();
        if !one_whole && (both_whole || all_plural && (headed || titled || other_width)) {
            if !headed && !other_width {
                block
                    .above
                    .extend(last.above.iter().rfind(|row| Header::of(row).is_some()).cloned());
            }
            tables.push(block);
            continue;
        }
        if !one_whole && all_plural && last.notes.is_empty() {
            last.notes.push(
                "the groups of rows are read as one system; a title above each makes them entries"
                    .into(),
            );
        }
        last.rows.append(&mut block.rows);
    }
    tables
}
