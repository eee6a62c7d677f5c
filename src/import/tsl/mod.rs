//! Hepting's Transformation Specification Language (his §6.1).

mod commands;
mod tokens;
mod transform;

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::Arc;

use super::draft::{Draft, Number, list, string};
use crate::document::MAX_MAPS;
use crate::document::Scene;
use crate::document::tree::{Node, Value};
use crate::error::{Place, Result, Source, quoted};
use crate::spec::expr::Expr;
use crate::spec::params::Values;
use transform::Transform;

/// Whether `text` has TSL's words where an `.ifs` file would have none.
pub(super) fn recognises(text: &str) -> bool {
    let starts = |line: &str| {
        let code = line.split([';', '{']).next().unwrap_or_default();
        line.trim_start().starts_with("#include")
            || code.split_whitespace().any(|word| word == "xform")
                && !line.trim_end().ends_with('{')
    };
    text.lines().any(starts)
}

/// A number as an expression of frond's, and its value.
#[derive(Clone)]
struct Term(String, f64);

/// An expression as TOML.
fn toml(text: &str) -> String {
    Number::parse(text).map_or_else(|| string(text), |number| number.toml)
}

struct Xform {
    place: Place,
    transform: Transform,
    /// `weight`, `next`, `from` and `to`, as TOML.
    keys: BTreeMap<&'static str, String>,
}

#[derive(Default)]
struct Reader {
    tokens: VecDeque<Place>,
    xforms: Vec<Xform>,
    params: Vec<String>,
    in_space: bool,
    /// The scene's other keys as TOML, by table and name.
    keys: BTreeMap<(&'static str, &'static str), String>,
    window: Option<[Term; 4]>,
    grid: Option<[f64; 2]>,
    initial: Option<(Place, f64)>,
    /// The commands that frond has no use for.
    idle: Vec<String>,
}

pub(super) fn scene(source: &Arc<Source>, path: Option<&Path>, name: &str) -> Result<Scene> {
    let mut tokens = tokens::Preprocessor::run(source, path)?;
    // Outside braces they only separate; inside, no function takes two arguments.
    tokens.retain(|token| !matches!(token.text(), "," | ";"));
    let mut reader = Reader { tokens: tokens.into(), ..Reader::default() };
    while let Some(command) = reader.tokens.pop_front() {
        if !reader.qualifier(&command)? {
            reader.command(&command)?;
        }
    }
    reader.finish(name, source.place(0..0))
}

impl Reader {
    /// Takes the next word if it is one of `words`.
    fn word(&mut self, words: &[&'static str]) -> Option<&'static str> {
        let found = words.iter().find(|word| {
            self.tokens.front().is_some_and(|token| token.text().eq_ignore_ascii_case(word))
        })?;
        self.tokens.pop_front();
        Some(found)
    }

    fn one_of(&mut self, command: &Place, words: &[&'static str]) -> Result<&'static str> {
        self.word(words).ok_or_else(|| {
            self.tokens.front().unwrap_or(command).error(format!(
                "expected one of {} after `{}`",
                words.join(", "),
                command.text()
            ))
        })
    }

    /// Takes the next number, which may have a sign apart from it or be an expression in braces.
    fn term(&mut self) -> Result<Option<Term>> {
        let signed = usize::from(
            self.tokens.front().is_some_and(|token| matches!(token.text(), "-" | "+" | "−")),
        );
        let Some(first) = self
            .tokens
            .get(signed)
            .filter(|token| token.text() == "{" || Number::parse(token.text()).is_some())
            .cloned()
        else {
            return Ok(None);
        };
        let sign = if self
            .tokens
            .drain(..=signed)
            .next()
            .is_some_and(|token| matches!(token.text(), "-" | "−"))
        {
            "-"
        } else {
            ""
        };
        if let Some(number) = Number::parse(&format!("{sign}{}", first.text())) {
            return Ok(Some(Term(number.toml.replace('"', ""), number.value)));
        }
        let end = self
            .tokens
            .iter()
            .position(|token| token.text() == "}")
            .ok_or_else(|| first.error("this brace is never closed"))?;
        let names =
            [("s", "sin"), ("c", "cos"), ("e", "exp"), ("l", "ln"), ("a", "atan"), ("p", "pi")];
        let word = |token: Place| {
            names
                .iter()
                .find(|name| name.0 == token.text())
                .map_or(token.text(), |name| name.1)
                .to_string()
        };
        let inside = self
            .tokens
            .drain(..=end)
            .take(end)
            .map(word)
            .collect::<Vec<_>>()
            .join(" ")
            .replace(" ( ", "(")
            .replace(" )", ")");
        let text = if sign.is_empty() { inside } else { format!("-({inside})") };
        let value = Expr::read(&Node { value: Value::Text(text.clone()), place: first })?
            .evaluate(&Values::empty(64))?;
        Ok(Some(Term(text, crate::system::real::float(&value))))
    }

    /// All the numbers that follow, of which there must be one of `counts`, or any count but none.
    fn terms(&mut self, command: &Place, counts: &[usize]) -> Result<Vec<Term>> {
        let terms = std::iter::from_fn(|| self.term().transpose()).collect::<Result<Vec<_>>>()?;
        if counts.contains(&terms.len()) || counts.is_empty() && !terms.is_empty() {
            return Ok(terms);
        }
        let counts: Vec<String> = counts.iter().map(usize::to_string).collect();
        Err(command.error(format!(
            "`{}` takes {} numbers, not {}",
            command.text(),
            if counts.is_empty() { "some".into() } else { counts.join(" or ") },
            terms.len()
        )))
    }

    fn states(&mut self, command: &Place) -> Result<String> {
        Ok(list(self.terms(command, &[])?.iter().map(|state| string(&state.1.to_string()))))
    }

    /// Reads what `command` says about a transformation; `false` if it is no such command.
    fn qualifier(&mut self, command: &Place) -> Result<bool> {
        let diagonal = |terms: &[Term], count| {
            Transform::with(
                (0..count).map(|axis| (axis, axis, terms[axis % terms.len()].0.clone())),
            )
        };
        let (mut step, mut key, mut in_space) = (None, None, false);
        match command.text() {
            "xform" if self.xforms.len() == MAX_MAPS => {
                return Err(command.error(format!("a scene has at most {MAX_MAPS} maps")));
            }
            "xform" => self.xforms.push(Xform {
                place: command.clone(),
                transform: Transform::with([]),
                keys: BTreeMap::new(),
            }),
            "scale" => {
                let terms = self.terms(command, &[1, 2, 3])?;
                (step, in_space) = (
                    Some(diagonal(&terms, if terms.len() == 2 { 2 } else { 3 })),
                    terms.len() == 3,
                );
            }
            "translate" => {
                let terms = self.terms(command, &[2, 3])?;
                (in_space, step) = (
                    terms.len() == 3,
                    Some(Transform::with(
                        terms.into_iter().zip(0..).map(|(term, row)| (row, 3, term.0)),
                    )),
                );
            }
            "rotate" => {
                let (degrees, axis) = (self.terms(command, &[1])?, self.word(&["x", "y", "z"]));
                let axis = ["x", "y"].iter().position(|&name| Some(name) == axis).unwrap_or(2);
                (step, in_space) = (Some(Transform::rotation(axis, &degrees[0].0)), axis < 2);
            }
            "matrix" => {
                // Its vectors are rows, so this is the transpose of frond's, with the offset below.
                let terms = self.terms(command, &[9, 16])?;
                let side = terms.len().isqrt();
                if (0..side).any(|row| terms[row * side + side - 1].1 != f64::from(row == side - 1))
                {
                    return Err(command.error(
                        "the last column of a matrix is 0, 0, 1; the offset is its last row",
                    ));
                }
                let place =
                    |at: usize| (at % side, if at / side == side - 1 { 3 } else { at / side });
                let entries = terms.into_iter().enumerate().filter(|(at, _)| at % side < side - 1);
                (step, in_space) = (
                    Some(Transform::with(
                        entries.map(|(at, term)| (place(at).0, place(at).1, term.0)),
                    )),
                    side == 4,
                );
            }
            "probability" if self.word(&["vector"]).is_some() => {
                key =
                    Some(("next", list(self.terms(command, &[])?.iter().map(|term| toml(&term.0)))))
            }
            "probability" => key = Some(("weight", toml(&self.terms(command, &[1])?[0].0))),
            "accept" => key = Some(("from", self.states(command)?)),
            "produce" => key = Some(("to", self.states(command)?)),
            _ => return Ok(false),
        }
        let xform = self.xforms.last_mut().ok_or_else(|| {
            command.error(format!("{} belongs after an `xform`", quoted(command.text())))
        })?;
        self.in_space |= in_space;
        xform.keys.extend(key);
        if let Some(step) = step {
            xform.transform = xform.transform.then(&step, &mut self.params);
        }
        Ok(true)
    }

    fn finish(mut self, name: &str, start: Place) -> Result<Scene> {
        self.frame_window();
        self.interpret();
        let mut draft = Draft::new(name);
        let (count, space) = (self.xforms.len(), if self.in_space { 3 } else { 2 });
        let any = |key: &str| self.xforms.iter().any(|xform| xform.keys.contains_key(key));
        let (chain, weighted) = (any("next"), any("weight"));
        let initial = self.initial.take();
        self.idle.extend(initial.as_ref().filter(|_| !chain).map(|_| "initial state".into()));
        if !any("from") && !any("to") && self.keys.remove(&("", "show")).is_some() {
            self.idle.push("final state".into());
        }
        let mut table = "";
        for ((section, key), value) in &self.keys {
            if std::mem::replace(&mut table, section) != *section {
                draft.table(&format!("[{section}]"));
            }
            draft.key(key, value);
        }
        if !self.params.is_empty() {
            draft.table("[params]");
            self.params
                .iter()
                .zip(1..)
                .for_each(|(text, number)| draft.key(&format!("part{number}"), string(text)));
        }
        for (xform, at) in self.xforms.iter_mut().zip(0..) {
            let rows = &xform.transform.0[..space];
            let entries =
                rows.iter().flat_map(|row| &row[..space]).chain(rows.iter().map(|row| &row[3]));
            draft.map(
                space,
                &entries.map(|entry| Number { toml: toml(entry), value: 0.0 }).collect::<Vec<_>>(),
            );
            if weighted && !xform.keys.contains_key("weight") {
                return Err(xform
                    .place
                    .error("this xform has no `probability`; give one to every xform or to none"));
            }
            // What is not given is equal. A chain's weights say where it starts.
            let starts =
                initial.as_ref().filter(|_| chain).is_none_or(|(_, state)| *state == f64::from(at));
            xform.keys.entry("weight").or_insert(u8::from(starts).to_string());
            if chain {
                xform.keys.entry("next").or_insert_with(|| list(vec!["1"; count.min(257)]));
            }
            xform.keys.iter().for_each(|(key, value)| draft.key(key, value));
        }
        if let Some((place, _)) =
            initial.filter(|(_, state)| chain && !(0..count).any(|at| at as f64 == *state))
        {
            return Err(place.error(format!(
                "a chain's initial state is the number of an xform, from 0 to {}",
                count - 1
            )));
        }
        self.idle.sort();
        self.idle.dedup();
        draft.notes.extend(
            (!self.idle.is_empty()).then(|| {
                format!("these commands have no effect in frond: {}", self.idle.join(", "))
            }),
        );
        let first = self.xforms.first().ok_or_else(|| start.error("the file has no `xform`"))?;
        draft.finish(&first.place)
    }
}
