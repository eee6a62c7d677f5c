//! Tables of coefficients, as people save or paste them from a book, a paper, a program or a
//! spreadsheet.
//!
//! A row is `a b c d e f [p]` for x′ = ax + by + e, y′ = cx + dy + f, or twelve numbers and a weight
//! in space. Each way of parting the cells is tried, and two that disagree are an error.

mod arrays;
mod blocks;
mod columns;
mod formulas;
mod header;
mod lines;
mod row;

use std::sync::Arc;

use super::Entry;
use super::draft::{Draft, Number};
use crate::document::Scene;
use crate::error::{Error, Place, Result, Source};
use row::{Row, Separator};

/// A system's maps, each by rows, then its offset, and then any weight.
struct Table {
    maps: Vec<Vec<Number>>,
    title: Option<String>,
    notes: Vec<String>,
    place: Place,
}

/// An error, after how far the reading got. The farthest has the most telling complaint.
type Fault = (usize, Error);

/// Whether `text` has a row of numbers, an array of them, or a map as a formula.
pub(super) fn recognises(source: &Arc<Source>) -> bool {
    let has_row = |line: lines::Line| {
        let numbers = Row::read(&line, Separator::Commas).numbers.len();
        numbers >= 6 && !line.text.contains('=')
    };
    is_source_code(source) || lines::read(source).into_iter().take(2000).any(has_row)
}

/// Whether it is written for LaTeX or for a program, so that its braces open no `.ifs` entry.
pub(super) fn is_source_code(source: &Arc<Source>) -> bool {
    lines::is_latex(&source.text)
        || !arrays::find(source).is_empty()
        || formulas::table(source).is_some()
}

pub(super) fn entries(source: &Arc<Source>, name: &str) -> Result<Vec<Entry>> {
    let tables = match (rows(source), formulas::table(source)) {
        (Err(_), Some(table)) => vec![table?],
        (tables, _) => tables?,
    };
    if let [table] = &tables[..] {
        return Ok(vec![super::single(source, table.scene(name)?)]);
    }
    let entry = |(table, number): (Table, usize)| {
        let name = table.title.clone().unwrap_or_else(|| format!("table {number}"));
        Entry::new(name.clone(), move || table.scene(&name))
    };
    Ok(tables.into_iter().zip(1..).map(entry).collect())
}

fn rows(source: &Arc<Source>) -> Result<Vec<Table>> {
    let lines = lines::read(source);
    let mut readings = [Separator::Marks, Separator::Commas, Separator::Spaces].map(|separator| {
        let rows = lines.iter().map(|line| Row::read(line, separator)).collect();
        blocks::find(rows, source)?
            .into_iter()
            .map(columns::interpret)
            .collect::<Result<Vec<_>, _>>()
    });
    let values = |tables: &[Table]| -> Vec<f64> {
        tables.iter().flat_map(|table| &table.maps).flatten().map(|number| number.value).collect()
    };
    if let [Err(_), Ok(commas), Ok(spaces)] = &readings
        && values(commas) != values(spaces)
    {
        return Err(commas[0].place.error(
            "its commas may part the numbers or be decimal points; use points, or part the numbers with `;`",
        ));
    }
    readings.sort_by_key(|reading| {
        std::cmp::Reverse(reading.as_ref().map_or_else(|fault| fault.0, |_| usize::MAX))
    });
    let [best, ..] = readings;
    best.map_err(|fault| fault.1)
}

impl Table {
    fn scene(&self, name: &str) -> Result<Scene> {
        let mut draft = Draft::new(self.title.as_deref().unwrap_or(name));
        draft.notes.clone_from(&self.notes);
        for map in &self.maps {
            draft.map(if map.len() < 12 { 2 } else { 3 }, map);
            if map.len() % 2 == 1 {
                draft.key("weight", &map[map.len() - 1].toml);
            }
        }
        draft.finish(&self.place)
    }
}

/// Whether `weights` are chances, or percentages, of one whole.
fn sum_to_one(weights: impl IntoIterator<Item = f64>) -> bool {
    let sum: f64 = weights.into_iter().map(|w| if w < 0.0 { f64::NAN } else { w }).sum();
    (sum - 1.0).abs() < 0.021 || (sum - 100.0).abs() < 1.01
}
