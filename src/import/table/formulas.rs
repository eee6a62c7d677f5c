//! Maps as formulas: `w1(x, y) = (0.8x + 0.1, y/2)`, or one for `x′` and one for `y′`.

use std::sync::Arc;

use super::header::names_weights;
use super::{Table, lines, row};
use crate::document::MAX_MAPS;
use crate::document::tree::{Node, Value};
use crate::error::{Place, Result, Source};
use crate::import::draft::{Number, string};
use crate::spec::expr::Expr;
use crate::spec::params::Values;
use crate::system::real::{self, Real};

const AXES: [char; 3] = ['x', 'y', 'z'];
const LONGEST_LINE: usize = 2000;

/// `text` as an expression of frond's: with its products written out, and `point` for x, y and z.
fn expression(text: &str, point: [&str; 3]) -> String {
    let mut text = text.replace(['−', '–'], "-").replace(['·', '×', '⋅'], "*").replace('π', "pi");
    for extra in ["np.", "numpy.", "math.", "Math.", "_n", "ₙ", "_"] {
        text = text.replace(extra, "");
    }
    let (mut rest, mut written, mut after_value) = (text.trim(), String::new(), false);
    while let Some(first) = rest.chars().next() {
        let digits =
            |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let name = ["sqrt", "sin", "cos", "pi", "xn", "yn", "zn"]
            .into_iter()
            .find(|name| rest.starts_with(name));
        let mut length = name.map_or(digits(rest).max(first.len_utf8()), str::len);
        if let Some(exponent) = rest[length..].strip_prefix(['e', 'E']).filter(|_| digits(rest) > 0)
        {
            let sign = usize::from(exponent.starts_with(['+', '-']));
            length += 1 + sign + digits(&exponent[sign..]);
        }
        let (word, is_value) = match AXES.iter().position(|&axis| axis == first) {
            Some(axis) => (point[axis].into(), true),
            None if first == '√' && digits(&rest[length..]) > 0 => {
                length += digits(&rest[length..]);
                (format!("sqrt({})", &rest[first.len_utf8()..length]), true)
            }
            None if first == '√' => ("sqrt".into(), false),
            None => {
                (rest[..length].to_string(), name == Some("pi") || digits(rest) > 0 || first == ')')
            }
        };
        if after_value && word.starts_with(|c: char| c.is_alphanumeric() || "(.".contains(c)) {
            written.push('*');
        }
        written.push_str(&word);
        (rest, after_value) = (rest[length..].trim_start(), is_value);
    }
    written
}

fn evaluate(text: &str, place: &Place) -> Result<Real> {
    Expr::read(&Node { value: Value::Text(text.into()), place: place.clone() })?
        .evaluate(&Values::empty(192))
}

/// The expression `text` as a number: a short decimal if it is one, and otherwise itself.
fn exact(text: &str, place: &Place) -> Result<Number> {
    let value = evaluate(text, place)?;
    let near = Number::rounded(if real::log2(&value) < -160.0 { 0.0 } else { real::float(&value) });
    let same = real::log2(&(evaluate(&near.toml, place)? - &value)) < -160.0;
    Ok(if same { near } else { Number { toml: string(text), value: real::float(&value) } })
}

/// A cell such as `√3/4`.
pub(super) fn constant(text: &str) -> Option<Number> {
    let place = Source::new("", "").place(0..0);
    exact(&expression(text.get(..text.len().min(LONGEST_LINE))?, ["?"; 3]), &place)
        .ok()
        .filter(|_| text.len() <= LONGEST_LINE)
}

/// A coordinate's factor of each axis, and its offset.
fn coefficients(formula: &str, space: usize, place: &Place) -> Result<Vec<Number>> {
    let at = |point: [&str; 3]| {
        expression(
            formula,
            std::array::from_fn(|axis| if axis < space { point[axis] } else { "z" }),
        )
    };
    let offset = at(["0"; 3]);
    let factor = |axis: usize| {
        format!(
            "({}) - ({offset})",
            at(std::array::from_fn(|own| if own == axis { "1" } else { "0" }))
        )
    };
    let numbers: Vec<Number> = (0..space)
        .map(factor)
        .chain([offset.clone()])
        .map(|text| exact(&text, place))
        .collect::<Result<_>>()?;
    let expected = numbers[space].value
        + numbers[..space].iter().zip([2.0, 3.0, 7.0]).map(|(own, x)| own.value * x).sum::<f64>();
    let found = real::float(&evaluate(&at(["2", "3", "7"]), place)?);
    match (found - expected).abs() <= 1e-9 * (1.0 + found.abs()) {
        true => Ok(numbers),
        false => Err(place.error("this map is not affine")),
    }
}

/// `text` parted at the commas, semicolons and double spaces outside brackets.
fn clauses(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i64;
    let parts = text.split(move |c| {
        depth += i64::from(matches!(c, '(' | '[')) - i64::from(matches!(c, ')' | ']'));
        depth <= 0 && matches!(c, ',' | ';' | '\t')
    });
    parts.map(|part| part.trim().trim_end_matches('.')).filter(|part| !part.is_empty())
}

#[derive(Default)]
struct Reader {
    /// Each map's formulas, and where it starts.
    maps: Vec<(Vec<String>, Place)>,
    weights: Vec<Number>,
}

impl Reader {
    fn clause(&mut self, text: &str, place: &Place) {
        let Some((left, right)) = text.split_once(['=', '→', '↦']) else {
            let chance = text
                .split_once("probability")
                .and_then(|(_, rest)| row::number(rest.trim_matches([' ', ':', ')'])));
            self.weights.extend(chance);
            return;
        };
        let (name, right) = (
            left.rsplit([':', ' ']).find(|word| !word.is_empty()).unwrap_or_default(),
            right.trim(),
        );
        let mut depth = 0;
        let close = right.find(|c| {
            depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
            depth <= 0
        });
        let tuple = close
            .filter(|_| right.starts_with(['(', '[']))
            .map(|end| (clauses(&right[1..end]).map(String::from).collect::<Vec<_>>(), end));
        let axis = name
            .trim_start_matches("new")
            .trim_start_matches("next")
            .trim_start_matches('_')
            .chars()
            .next();
        match (tuple, AXES.iter().position(|&own| Some(own) == axis)) {
            _ if names_weights(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'))
                && !right.contains(['x', 'y']) =>
            {
                self.weights.extend(
                    clauses(right.trim_matches(['(', ')', '[', ']'])).filter_map(row::number),
                );
            }
            (Some((parts, end)), _)
                if matches!(parts.len(), 2 | 3)
                    && (left.contains('x') || right.contains(['x', 'y'])) =>
            {
                self.maps.push((parts, place.clone()));
                self.clause(right[end + 1..].trim().trim_matches(['(', ')']), place);
            }
            (_, Some(0)) => self.maps.push((vec![right.into()], place.clone())),
            (_, Some(axis)) => self
                .maps
                .last_mut()
                .filter(|map| map.0.len() == axis)
                .into_iter()
                .for_each(|map| map.0.push(right.into())),
            _ => {}
        }
    }
}

/// `None` if `source` has no map as a formula with numbers in it.
pub(super) fn table(source: &Arc<Source>) -> Option<Result<Table>> {
    let mut reader = Reader::default();
    for line in lines::plain(source, 0..source.text.len())
        .take(4 * MAX_MAPS)
        .filter(|line| line.text.len() <= LONGEST_LINE)
    {
        let text = lines::without_markup(&line.text.replace("\\\\", ";"))
            .replace('&', "")
            .replace("->", "→")
            .replace("=>", "→");
        clauses(text.split('#').next().unwrap_or_default())
            .for_each(|clause| reader.clause(clause, &line.place));
    }
    let Reader { mut maps, weights } = reader;
    // The general form, in letters, often stands above the maps.
    maps.retain(|(parts, _)| {
        parts.iter().any(|part| part.contains(|c: char| c.is_ascii_digit()))
            || !parts.concat().contains(['a', 'b', 'c'])
    });
    let (first, place) =
        maps.iter().find(|(parts, _)| parts.len() > 1 && parts.concat().contains(AXES))?;
    let space = first.len();
    let read = |(at, (parts, place)): (usize, &(Vec<String>, Place))| {
        if parts.len() != space || !(weights.is_empty() || weights.len() == maps.len()) {
            let (own, count) = (parts.len(), weights.len());
            return Err(place.error(match own == space {
                true => format!("there are {} maps, but {count} weights", maps.len()),
                false => format!("this map has {own} coordinates, and another has {space}"),
            }));
        }
        let rows = parts
            .iter()
            .map(|part| coefficients(part, space, place).map_err(|error| error.at(place)));
        let rows: Vec<Vec<Number>> = rows.collect::<Result<_>>()?;
        let (matrix, offset) =
            (rows.iter().flat_map(|row| &row[..space]), rows.iter().map(|row| &row[space]));
        Ok(matrix.chain(offset).chain(weights.get(at)).cloned().collect())
    };
    let all = maps.iter().enumerate().map(read).collect::<Result<_>>();
    Some(all.map(|maps| Table { maps, title: None, notes: Vec::new(), place: place.clone() }))
}
