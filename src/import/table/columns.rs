//! What each column of a table means, by its header or else by its numbers.

use super::blocks::Block;
use super::formulas::constant;
use super::header::{Form, Header, looks_like_header};
use super::row::Row;
use super::{Fault, Table, sum_to_one};
use crate::error::{Place, Result};
use crate::import::draft::Number;

type Maps = Vec<Vec<Number>>;

const NAME_THEM: &str = "a header such as `a b c d e f p` would tell";

pub(super) fn interpret(Block { above, rows, mut notes, .. }: Block) -> Result<Table, Fault> {
    let (place, width) = (rows[0].place.clone(), rows[0].numbers.len());
    let header = above.iter().rev().take(2).find_map(|row| Some((row, Header::of(row)?)));
    if let Some(at) = rows.iter().position(|row| row.numbers.len() != width) {
        let own = rows[at].numbers.len();
        let error = match at == 1 && own > width {
            true => place.error(format!("this row has {width} numbers, but the next has {own}")),
            false => rows[at]
                .place
                .error(format!("this row has {own} numbers, but the first has {width}")),
        };
        return Err((at + own.min(64), error));
    }
    let plausible = header.is_some() || matches!(width, 6..=8 | 12..=14);
    let progress = if plausible { rows.len() + 64 } else { width.min(64) };
    let read = || {
        check_count(&above, rows.len(), &mut notes)?;
        check_formula(&above)?;
        let maps = match header {
            Some((row, header)) => by_header(row, header, &rows, &mut notes)?,
            None => {
                if let Some(odd) = above.last().filter(|row| looks_like_header(row, width)) {
                    return Err(odd.place.error("this header's columns are not known; name them a b c d e f p, for x′ = ax + by + e, y′ = cx + dy + f, or r s theta phi e f p"));
                }
                by_numbers(
                    rows.iter().map(|row| row.numbers.clone()).collect(),
                    &place,
                    &mut notes,
                )?
            }
        };
        let weights: Vec<f64> = maps
            .iter()
            .filter(|map| map.len() % 2 == 1)
            .map(|map| map[map.len() - 1].value)
            .collect();
        if weights.len() > 2
            && weights.is_sorted_by(|a, b| a < b)
            && [1.0, 100.0].contains(&weights[weights.len() - 1])
        {
            return Err(place.error("the weights rise to the whole, so they may be running sums; give each map its own share"));
        }
        Ok(maps)
    };
    let maps = { read }().map_err(|error| (progress, error))?;
    let title = above
        .iter()
        .find(|row| {
            !row.text.starts_with("sep=") && !row.text.starts_with("import ") && !row.is_empty()
        })
        .filter(|row| !row.words.is_empty() && Header::of(row).is_none())
        .map(|row| row.text.trim_matches([' ', '#', '%', ';', ':', ',', '"', '\t']).into());
    Ok(Table { maps, title, notes, place })
}

fn check_count(above: &[Row], rows: usize, notes: &mut Vec<String>) -> Result<()> {
    match above.iter().filter(|row| row.words.is_empty() && !row.is_empty()).collect::<Vec<_>>()[..]
    {
        [count] if count.numbers.len() == 1 && count.numbers[0].value != rows as f64 => {
            return Err(count
                .place
                .error(format!("this looks like the count of maps, but {rows} rows follow")));
        }
        [count] if count.numbers.len() == 1 => {}
        [] => {}
        _ => notes.push("the short rows of numbers above the table were skipped".into()),
    }
    Ok(())
}

/// Books give the letters other meanings too.
fn check_formula(above: &[Row]) -> Result<()> {
    let is_other = |row: &&Row| {
        let terms =
            row.text.to_lowercase().replace(|c| !matches!(c, 'a'..='f' | 'x' | 'y' | '+'), "");
        row.text.contains('=')
            && ["ax+by+c", "ax+cy", "dx+ey", "bx+dy"].iter().any(|own| terms.contains(own))
    };
    above.iter().find(is_other).map_or(Ok(()), |odd| {
        Err(odd.place.error("this formula is not x′ = ax + by + e, y′ = cx + dy + f; replace it with a header that names the columns by those letters, such as `a b e c d f`"))
    })
}

fn column(maps: &Maps, at: usize) -> impl Iterator<Item = f64> + Clone {
    maps.iter().map(move |map| map[at].value)
}

/// Whether the first column counts from 0 or from 1.
fn is_numbered(maps: &Maps) -> bool {
    (0..2)
        .any(|start| column(maps, 0).zip(start..).all(|(value, number)| value == f64::from(number)))
}

fn by_header(row: &Row, mut header: Header, rows: &[Row], notes: &mut Vec<String>) -> Result<Maps> {
    let maps: Maps = rows.iter().map(|row| row.numbers.clone()).collect();
    let (width, numbered, places) = (maps[0].len(), is_numbered(&maps), &mut header.places);
    // A last column for the weights that was left empty.
    let open = |row: &Row| row.text.trim_end_matches(' ').ends_with([',', ';', '\t']);
    if places.len() == width + 1
        && width % 2 == 0
        && places[width] == width
        && !open(row)
        && rows.iter().all(open)
    {
        places.pop();
    }
    if header.leading_w && (numbered || places.len() == width + 1) {
        places.pop();
        places.iter_mut().for_each(|place| *place -= 1);
    }
    let labels = usize::from(width == places.len() + 1 && numbered);
    if width != places.len() + labels {
        return Err(row.place.error(format!(
            "this header names {} columns, but the rows have {width} numbers",
            places.len()
        )));
    }
    let maps =
        maps.iter().map(|map| places.iter().map(|place| map[labels + place].clone()).collect());
    let similar = |map: Vec<Number>| {
        [0, 0, 1, 1].into_iter().chain(2..map.len()).map(|at| map[at].clone()).collect()
    };
    match header.form {
        Form::Matrix => Ok(maps.collect()),
        Form::Scalings => with_matrices(maps.collect(), row, rows, notes),
        Form::Similarity => with_matrices(maps.map(similar).collect(), row, rows, notes),
    }
}

/// `maps`, which start with r, s, θ and φ, with their matrices in place of those.
fn with_matrices(
    mut maps: Maps,
    header: &Row,
    rows: &[Row],
    notes: &mut Vec<String>,
) -> Result<Maps> {
    let says =
        |word: &str| rows.iter().chain([header]).any(|row| row.text.to_lowercase().contains(word));
    let radians = {
        let mut angles = column(&maps, 2).chain(column(&maps, 3));
        let like_radians = angles.clone().all(|angle| angle.abs() < 6.3)
            && angles.any(|angle| angle.fract() != 0.0);
        !says("deg") && !says("°") && (says("rad") || like_radians)
    };
    let unit = if radians { "" } else { " * pi / 180" };
    for map in &mut maps {
        let [r, s, theta, phi] = [0, 1, 2, 3].map(|at| map[at].toml.replace('"', ""));
        let entries = [
            ("", &r, "cos", &theta),
            ("-", &s, "sin", &phi),
            ("", &r, "sin", &theta),
            ("", &s, "cos", &phi),
        ];
        for (slot, (sign, scale, function, angle)) in map.iter_mut().zip(entries) {
            let entry = constant(&format!("{sign}({scale}) * {function}(({angle}){unit})"));
            *slot = entry.ok_or_else(|| {
                header.place.error("a scale or an angle under this header is out of range")
            })?;
        }
    }
    let unit = if radians { "radians" } else { "degrees" };
    notes.push(format!("the maps are read as x′ = r cos θ x − s sin φ y + e, y′ = r sin θ x + s cos φ y + f, in {unit}"));
    Ok(maps)
}

fn by_numbers(mut maps: Maps, place: &Place, notes: &mut Vec<String>) -> Result<Maps> {
    let (count, width) = (maps.len(), maps[0].len());
    let last_row_is_whole = count == 7 && sum_to_one(maps[6].iter().map(|number| number.value));
    let fits = matches!(width, 6..=8 | 12..=14);
    if count == 1 && width >= 12 {
        return from_one_row(&maps[0], place, notes);
    } else if last_row_is_whole && !fits {
        notes.push("each column is read as a map, since the last row sums to 1".into());
        return Ok((0..width).map(|at| maps.iter().map(|row| row[at].clone()).collect()).collect());
    } else if matches!(count, 6 | 7) && !fits
        || last_row_is_whole
            && maps[6].iter().all(|p| p.value > 0.0)
            && (width == 6 || !sum_to_one(column(&maps, width - 1)))
    {
        return Err(place.error("the maps may be the columns of this table; a name in front of each row, a to f and p, or a header above it, would tell"));
    }
    let numbered = is_numbered(&maps);
    match width {
        _ if !fits => {
            return Err(place.error(format!("this row has {width} numbers; a map takes 6 and a weight, or in space 12 and a weight")));
        }
        8 | 14 if !numbered => {
            return Err(place.error(
                "the rows have one number too many, and the first column does not count 1, 2, 3",
            ));
        }
        7 | 13 if numbered && count == 2 => {
            return Err(place.error(format!(
                "the first column may number the maps or hold their `a`; {NAME_THEM}"
            )));
        }
        7 | 8 | 13 | 14 if numbered && (count > 2 || width % 2 == 0) => {
            maps.iter_mut().for_each(|map| drop(map.remove(0)))
        }
        _ => {}
    }
    if maps[0].len() % 2 == 1 && count > 1 && has_weights_first(&maps, place)? {
        notes.push("the first column is read as the weights, since the last cannot be them".into());
        maps.iter_mut().for_each(|map| map.rotate_left(1));
    }
    Ok(maps)
}

fn has_weights_first(maps: &Maps, place: &Place) -> Result<bool> {
    let (mut first, mut last) = (column(maps, 0), column(maps, maps[0].len() - 1));
    let whole = |value: f64| value >= 1.0 && value.fract() == 0.0;
    if sum_to_one(last.clone()) && !(sum_to_one(first.clone()) && last.clone().any(|p| p == 0.0)) {
        return Ok(false);
    }
    let may_be_first =
        first.clone().all(|p| p > 0.0) && (sum_to_one(first.clone()) || first.all(whole));
    match last.clone().all(|p| p > 0.0) || sum_to_one(last.clone()) {
        _ if !may_be_first => Ok(false),
        false => Ok(true),
        true if last.clone().all(whole) || last.all(|p| p == maps[0][maps[0].len() - 1].value) => {
            Ok(false)
        }
        true => Err(place.error(format!(
            "the weights may be in the first column, which sums to 1, or in the last; {NAME_THEM}"
        ))),
    }
}

/// One map alone would draw a point, so a single long row is a whole system.
fn from_one_row(numbers: &[Number], place: &Place, notes: &mut Vec<String>) -> Result<Maps> {
    let parts = |width: &usize| numbers.len().is_multiple_of(*width) && numbers.len() > *width;
    let weighted = |width: &usize| {
        parts(width) && sum_to_one(numbers.chunks(*width).map(|map| map[width - 1].value))
    };
    let possible: Vec<usize> = match [7, 13].into_iter().find(weighted) {
        Some(width) => vec![width],
        None => [6, 7, 12, 13].into_iter().filter(parts).collect(),
    };
    match possible[..] {
        [] if numbers.len() == 13 => Ok(vec![numbers.to_vec()]),
        [width] => {
            notes.push(format!("the one row is read as maps of {width} numbers each"));
            Ok(numbers.chunks(width).map(<[Number]>::to_vec).collect())
        }
        _ => Err(place.error(format!(
            "these {} numbers do not tell where each map ends; put each on a line of its own",
            numbers.len()
        ))),
    }
}
