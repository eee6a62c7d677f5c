//! A formula, or a flame's own variations, as lines of `name = expression`.

use std::ops::Range;
use std::sync::Arc;

use super::Changes;
use crate::document::resolve::Resolved;
use crate::document::tree::{Node, Value};
use crate::document::variations::{LET, PARAMETERS};
use crate::document::{Scene, edit, formula, keys};
use crate::error::{Error, Place, Result, Source};
use crate::spec::custom_variation::Definition;
use crate::spec::formula::Kind;

/// The keys of a formula that the text has lines for, besides its intermediate values.
const FORMULA_LINES: [&str; 8] = ["start", "julia", "time_step", "step", "x", "y", "z", "color"];
const AXES: [&str; 3] = ["x", "y", "z"];

/// Why such a text cannot be taken.
#[derive(Clone)]
pub(crate) struct FormulaFault {
    /// The bytes to mark.
    pub span: Range<usize>,
    pub cause: String,
}

/// One key that a text sets or removes.
struct Line {
    path: Vec<String>,
    value: Option<Node>,
    /// Of its name.
    place: Place,
}

impl Line {
    fn new(path: &[&str], value: Option<Node>, place: &Place) -> Self {
        Self {
            path: path.iter().map(|part| part.to_string()).collect(),
            value,
            place: place.clone(),
        }
    }
}

/// A number, an expression, or several between commas.
fn value(source: &Arc<Source>, text: &str) -> Node {
    let (text, items) = (text.trim(), edit::split(text));
    let value = match &items[..] {
        [_] if text
            .parse::<toml_edit::Value>()
            .is_ok_and(|value| value.is_integer() || value.is_float())
            && text.parse::<f64>().is_ok_and(f64::is_finite) =>
        {
            Value::Number(text.into())
        }
        [_] => Value::Text(text.into()),
        _ => Value::List(Arc::new(items.into_iter().map(|item| value(source, item)).collect())),
    };
    Node { value, place: source.place_of(text) }
}

fn toml(node: &Node) -> String {
    match &node.value {
        Value::Text(text) => toml_edit::Value::from(text.as_str()).to_string(),
        Value::List(items) => super::list(items.iter().map(toml)),
        Value::Table(members) => {
            let members = members.iter().map(|member| {
                format!("{} = {}", toml_edit::Key::new(&member.key), toml(&member.node))
            });
            format!("{{ {} }}", members.collect::<Vec<_>>().join(", "))
        }
        _ => node.written().unwrap_or_default(),
    }
}

fn line_of(name: &str, node: &Node) -> Option<String> {
    let items = node
        .as_list()
        .unwrap_or(std::slice::from_ref(node))
        .iter()
        .map(Node::written)
        .collect::<Option<Vec<_>>>()?;
    Some(format!("{name} = {}\n", items.join(", ").replace(['\r', '\n'], " ")))
}

fn lines_of(table: Option<&Node>) -> String {
    let members = table.and_then(|table| table.members("").ok()).unwrap_or_default();
    members.iter().filter_map(|member| line_of(&member.key, &member.node)).collect()
}

/// The lines of `source` that are neither blank nor comments.
fn statements(source: &Source) -> impl Iterator<Item = &str> {
    source
        .text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim())
        .filter(|line| !line.is_empty())
}

/// The name, its place and the value.
fn assignment<'a>(source: &Arc<Source>, line: &'a str) -> Result<(&'a str, Place, Node)> {
    let (name, text) = line
        .split_once('=')
        .ok_or_else(|| source.place_of(line).error("expected a name, `=` and a value"))?;
    Ok((name.trim(), source.place_of(name.trim()), value(source, text)))
}

fn formula_lines(source: &Arc<Source>) -> Result<Vec<Line>> {
    let (table, whole) = (keys::FORMULA.table(), source.place(0..source.text.len()));
    let (mut lines, mut kind) = (Vec::new(), Kind::Map);
    for line in statements(source) {
        let (name, place, node) = assignment(source, line)?;
        let bare = name.strip_suffix('\'').filter(|axis| AXES.contains(axis));
        kind = match (name, bare) {
            ("step", _) => Kind::Escape,
            (_, Some(_)) => Kind::Flow,
            _ => kind,
        };
        let name = bare.unwrap_or(name);
        lines.push(if FORMULA_LINES.contains(&name) {
            Line::new(&[table, name], Some(node), &place)
        } else {
            Line::new(&[table, LET, name], Some(node), &place)
        });
    }
    // In the complex plane the axes' names are free.
    for line in
        lines.iter_mut().filter(|line| kind == Kind::Escape && ["x", "y"].contains(&&*line.path[1]))
    {
        line.path.insert(1, LET.into());
    }
    let kind = Node { value: Value::Text(kind.to_string()), place: whole.clone() };
    Ok([Line::new(&[table, keys::FORMULA.name()], Some(kind), &whole)]
        .into_iter()
        .chain(lines)
        .collect())
}

/// A parameter is a name with a plain number, or one that is a parameter in the scene's `tree` already.
fn variation_lines(source: &Arc<Source>, tree: &Node) -> Result<Vec<Line>> {
    let (table, mut lines, mut variation) = (keys::CUSTOM_VARIATIONS.path, Vec::new(), None);
    for line in statements(source) {
        if let Some(name) =
            line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::trim)
        {
            let place = source.place_of(line);
            lines.push(Line::new(
                &[table, name],
                Some(Node { value: Value::Table(Arc::default()), place: place.clone() }),
                &place,
            ));
            variation = Some(name);
            continue;
        }
        let (name, place, node) = assignment(source, line)?;
        let variation = variation
            .ok_or_else(|| place.error("a variation starts with its name in square brackets"))?;
        let was_parameter =
            [table, variation, PARAMETERS, name].into_iter().try_fold(tree, Node::get).is_some();
        let path: &[&str] = match node.value {
            _ if Definition::INPUTS.contains(&name) => &[table, variation, name],
            Value::Number(_) => &[table, variation, PARAMETERS, name],
            _ => &[table, variation, if was_parameter { PARAMETERS } else { LET }, name],
        };
        lines.push(Line::new(path, Some(node), &place));
    }
    Ok(lines)
}

impl Scene {
    /// `None` unless the scene is a flame, or has a formula that is written in the language of expressions.
    pub(crate) fn formulas_text(&self) -> Option<String> {
        if self.is_flame() {
            let of_variation = |name: String| {
                let table = self.tree.get(keys::CUSTOM_VARIATIONS.path)?.get(&name)?;
                let outputs: String = Definition::INPUTS
                    .iter()
                    .filter_map(|name| line_of(name, table.get(name)?))
                    .collect();
                Some(format!(
                    "[{name}]\n{}{}{outputs}",
                    lines_of(table.get(PARAMETERS)),
                    lines_of(table.get(LET))
                ))
            };
            return Some(
                self.custom_variations()
                    .into_iter()
                    .filter_map(of_variation)
                    .collect::<Vec<_>>()
                    .join("\n"),
            );
        }
        let (formula, mut text) = (self.formula()?, String::new());
        let is_flow = formula.orbit.as_ref().is_some_and(|orbit| orbit.is_flow);
        let table = match (formula.kind, formula::file(formula.kind)) {
            (Kind::Map | Kind::Flow | Kind::Escape, _) => {
                self.tree.get(keys::FORMULA.table())?.clone()
            }
            (Kind::Logistic, _) | (_, None) => return None,
            (_, Some(file)) => {
                let constants = formula::constant_keys(&file)
                    .into_iter()
                    .filter_map(|key| Some((key.name(), self.setting(key)?)));
                text.extend(
                    constants
                        .filter(|(name, value)| name != value)
                        .map(|(name, value)| format!("{name} = {value}\n")),
                );
                [Kind::Escape, Kind::Map, Kind::Flow]
                    .iter()
                    .find_map(|kind| file.get(&kind.to_string()))?
                    .clone()
            }
        };
        text += &lines_of(table.get(LET));
        let named = |name: &str| {
            if is_flow && AXES.contains(&name) { format!("{name}'") } else { name.into() }
        };
        text.extend(
            FORMULA_LINES.iter().filter_map(|name| line_of(&named(name), table.get(name)?)),
        );
        Some(text.trim_end().into())
    }

    /// The names of the variations that it defines.
    pub(crate) fn custom_variations(&self) -> Vec<String> {
        self.keys_in(keys::CUSTOM_VARIATIONS.path)
    }

    /// The text of a variation to start from, under a name that is free.
    pub(crate) fn new_variation_text(&self) -> String {
        let names =
            (1..).map(|number| if number == 1 { "sway".into() } else { format!("sway{number}") });
        let name: Option<String> =
            names.into_iter().find(|name| !self.custom_variations().contains(name));
        format!(
            "[{}]\nk = 3\nx = x + 0.3*sin(k*y)\ny = y + 0.3*sin(k*x)\n",
            name.unwrap_or_default()
        )
    }

    /// The tree that has the definitions of `source`, with their places there, and the paths at which it differs.
    fn tree_with(&self, source: &Arc<Source>) -> Result<(Node, Vec<String>)> {
        let (mut tree, whole) = (self.tree.clone(), source.place(0..source.text.len()));
        let lines = if self.is_flame() {
            variation_lines(source, &self.tree)?
        } else {
            formula_lines(source)?
        };
        let (table, mut paths) =
            (keys::FORMULA.table(), vec![keys::CUSTOM_VARIATIONS.path.to_string()]);
        if let Some(formula) = self.formula() {
            let is_escape = lines.iter().any(|line| line.path[1] == keys::STEP.name());
            let stays = |name: &String| {
                is_escape && [keys::ITERATIONS.name(), keys::STOP.name()].contains(&name.as_str())
            };
            let names = self
                .keys_in(table)
                .into_iter()
                .filter(|name| !stays(name))
                .chain(lines.iter().map(|line| line.path[1].clone()));
            paths = names.map(|name| format!("{table}.{name}")).collect();
            // The new formula may lack the field that is drawn.
            paths.extend((is_escape != formula.orbit.is_none()).then(|| keys::FIELD.path.into()));
        }
        for path in &paths {
            tree.put(&path.split('.').map(String::from).collect::<Vec<_>>(), None, &whole)?;
        }
        for (at, Line { path, value, place }) in lines.iter().enumerate() {
            if lines[..at].iter().any(|earlier| earlier.path == *path) {
                return Err(place.error("this is defined twice"));
            }
            tree.put(path, value.clone(), place)?;
        }
        Ok((tree, paths))
    }

    pub(super) fn formula_changes(&self, text: &str) -> Result<Changes> {
        let (tree, paths) = self.tree_with(&Source::new("formula", text))?;
        Resolved::new(&tree, Some(&self.resolved), None)?;
        let written = |path: &String| {
            path.split('.').try_fold(&tree, |node, key| node.get(key)).map(toml).unwrap_or_default()
        };
        Ok(paths.iter().map(|path| (path.clone(), written(path))).collect())
    }

    /// What [`formulas_text`](Self::formulas_text) would be after the edit to `text`.
    pub(crate) fn try_formulas(&self, text: &str) -> Result<Option<String>, FormulaFault> {
        let fault = |error: Error| {
            // A fault at the end of a line has no text of its own, so the character before it is marked.
            let Range { start, end } = error.span_in("formula").unwrap_or(0..0);
            let start = if start == end {
                text.floor_char_boundary(start.saturating_sub(1))
            } else {
                start
            };
            FormulaFault { span: start..end, cause: error.message().into() }
        };
        self.formula_changes(text)
            .and_then(|changes| self.with_changes(changes))
            .map(|scene| scene.formulas_text())
            .map_err(fault)
    }
}
