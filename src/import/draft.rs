//! What importers share: numbers as written, and the TOML of the scene that they end in.

use std::fmt::Write;

use crate::document::{Scene, VERSION};
use crate::error::{Place, Result, Source};

/// A number from a foreign file, with every digit kept.
#[derive(Clone, Debug)]
pub(super) struct Number {
    pub toml: String,
    pub value: f64,
}

impl Number {
    /// Reads a finite decimal such as `.5`, `-3.`, `+1e-2` or `−0.5`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.replace(['−', '–'], "-");
        let value: f64 = text.parse().ok().filter(|value: &f64| value.is_finite())?;
        let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
        let digits = mantissa.trim_start_matches(['+', '-']);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let sign =
            if mantissa.starts_with('-') && whole.len() + fraction.len() > 0 { "-" } else { "" };
        let zero = if whole.is_empty() { "0" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        let toml = format!("{sign}{zero}{whole}{point}{fraction}{exponent}");
        // TOML's integers end at 64 bits.
        Some(Self { toml: if whole.len() > 18 { format!("\"{toml}\"") } else { toml }, value })
    }

    /// A computed number, without the noise in its last digits.
    pub fn rounded(value: f64) -> Self {
        let value: f64 = format!("{value:.12e}").parse().unwrap_or(value);
        Self { toml: crate::system::real::short(value + 0.0), value }
    }
}

/// `text` as a TOML string.
pub(super) fn string(text: &str) -> String {
    toml_edit::Value::from(text).to_string()
}

/// `items` as a TOML list.
pub(super) fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<T> = items.into_iter().collect();
    format!("[{}]", items.iter().map(T::as_ref).collect::<Vec<_>>().join(", "))
}

/// A scene being written.
pub(super) struct Draft {
    toml: String,
    pub notes: Vec<String>,
    /// Whether keys are written even at their defaults.
    pub is_verbose: bool,
}

impl Draft {
    pub fn new(name: &str) -> Self {
        Self {
            toml: format!("version = {VERSION}\nname = {}\n", string(name)),
            notes: Vec::new(),
            is_verbose: false,
        }
    }

    pub fn text(&self) -> &str {
        &self.toml
    }

    /// Adds whole tables.
    pub fn append(&mut self, toml: &str) {
        self.toml.push_str(toml);
    }

    /// Starts a table, given with its brackets.
    pub fn table(&mut self, header: &str) {
        let _ = writeln!(self.toml, "\n{header}");
    }

    pub fn key(&mut self, key: &str, toml: impl std::fmt::Display) {
        let _ = writeln!(self.toml, "{key} = {toml}");
    }

    /// Writes a computed number.
    pub fn number(&mut self, key: &str, value: f64) {
        self.key(key, Number::rounded(value).toml);
    }

    /// Writes a computed number, unless it is the key's `default`.
    pub fn unless(&mut self, key: &str, value: f64, default: f64) {
        if value != default || self.is_verbose {
            self.number(key, value);
        }
    }

    pub fn numbers(&mut self, key: &str, values: impl IntoIterator<Item = f64>) {
        self.key(key, list(values.into_iter().map(|value| Number::rounded(value).toml)));
    }

    /// Starts a map from its matrix by rows, followed by its offset.
    pub fn map(&mut self, space: usize, numbers: &[Number]) {
        let row = |numbers: &[Number]| list(numbers.iter().map(|number| &number.toml));
        let (matrix, offset) = numbers.split_at(space * space);
        self.table("[[map]]");
        self.key("matrix", list(matrix.chunks(space).map(row)));
        self.key("offset", row(&offset[..space]));
    }

    /// The scene, whose errors point at `place` in the foreign file.
    pub fn finish(self, place: &Place) -> Result<Scene> {
        let mut scene = Scene::read(Source::new("", self.toml), Some(place))?;
        scene.notes = self.notes;
        Ok(scene)
    }
}
