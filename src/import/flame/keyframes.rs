//! Keyframes for one flame that moves, from the scenes that it gives at a row of times.

use std::collections::BTreeMap;
use std::fmt::Write;

use toml_edit::{DocumentMut, Item};

use crate::import::draft::{Number, string};

type Settings = BTreeMap<String, String>;

/// Adds each value below `item` to `settings`, under its path as `--set` takes that.
fn flatten(path: String, item: &Item, settings: &mut Settings) {
    let below = |name: &dyn std::fmt::Display| {
        if path.is_empty() { name.to_string() } else { format!("{path}.{name}") }
    };
    if let Some(table) = item.as_table_like() {
        table.iter().for_each(|(key, own)| flatten(below(&key), own, settings));
    } else if let Some(tables) = item.as_array_of_tables() {
        tables
            .iter()
            .zip(1..)
            .for_each(|(own, number)| flatten(below(&number), &Item::Table(own.clone()), settings));
    } else {
        settings.insert(path, item.to_string().trim().into());
    }
}

/// The `[[key]]` tables that take the scene `still` through `scenes`, each of which comes after its time in
/// seconds. A setting that some lack stays as it is at those times.
pub(super) fn tables(still: &str, scenes: &[(f64, String)]) -> String {
    let settings = |toml: &str| {
        let mut settings = Settings::new();
        flatten(
            String::new(),
            toml.parse::<DocumentMut>().unwrap_or_default().as_item(),
            &mut settings,
        );
        settings
    };
    let (still, all): (_, Vec<Settings>) =
        (settings(still), scenes.iter().map(|(_, toml)| settings(toml)).collect());
    let mut moving: Vec<&String> = all
        .iter()
        .flat_map(|own| own.iter())
        .filter(|(path, value)| still.get(*path) != Some(value))
        .map(|own| own.0)
        .collect();
    moving.sort();
    moving.dedup();
    let mut text = String::new();
    for ((time, _), own) in scenes.iter().zip(&all).filter(|_| !moving.is_empty()) {
        let _ = writeln!(text, "\n[[key]]\ntime = {}", Number::rounded(*time).toml);
        for (path, value) in moving.iter().filter_map(|path| own.get_key_value(*path)) {
            let _ = writeln!(text, "{} = {value}", string(path));
        }
    }
    text
}
