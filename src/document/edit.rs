//! Overrides: changing one key of a scene, and writing the change into its text.

use toml_edit::{Array, DocumentMut, Item, Table, Value};

use super::key::{self, Key};
use super::tree::Node;
use crate::error::{Place, Result, unknown};

/// One key set, or removed if there is no value.
#[derive(Clone, Debug)]
pub(super) struct Override {
    pub path: Vec<String>,
    pub value: Option<Value>,
}

/// The full path of `key`. A bare key is a parameter, or a key of the first table that has it.
pub(super) fn path(root: &Node, key: &str, place: &Place) -> Result<Vec<String>> {
    let params = root.get("params").and_then(|table| table.members("").ok()).unwrap_or_default();
    let params = || params.iter().map(|member| member.key.as_str());
    let key = key.trim().replace('[', ".").replace(']', "");
    let mut path: Vec<String> = key.split('.').take(16).map(String::from).collect();
    match &path[..] {
        [_] if params().any(|name| name == key) => path.insert(0, "params".into()),
        [_] => {
            let settings = key::all_paths().filter(|(table, _)| *table != "map");
            match settings.clone().find(|(_, name)| *name == key) {
                Some(("", _)) => {}
                Some((table, _)) => path.insert(0, table.into()),
                None => {
                    let names = params().chain(settings.map(|(_, name)| name));
                    return Err(place.error(unknown("key or parameter", &key, names)));
                }
            }
        }
        // A new parameter could be used by nothing, so it is a misspelt one.
        [table, name] if table == "params" && !params().any(|known| known == name) => {
            return Err(place.error(unknown("parameter", name, params())));
        }
        _ => {}
    }
    // A key of several names is changed under the one that the scene has.
    if let Some(known) = Key::at(&path.join(".")).filter(|known| !known.aliases.is_empty()) {
        let written = known.written_in(root).next().map(|(path, _)| path);
        if let Some(own) = written.or((known.table() != path[0]).then_some(known.path)) {
            path = own.split('.').map(String::from).collect();
        }
    }
    Ok(path)
}

/// As [`path`], for a key that is not set at once, and so must be checked here.
pub(super) fn known_path(root: &Node, key: &str, place: &Place) -> Result<Vec<String>> {
    let path = path(root, key, place)?;
    let (tables, top) = (key::tables(), key::names_in(""));
    let (first, names) = (path[0].as_str(), key::names_in(&path[0]));
    match (tables.contains(&first), path.get(1)) {
        (true, Some(name)) if !names.contains(&name.as_str()) => {
            Err(place.error(unknown("key", name, names)))
        }
        (false, _) if !top.contains(&first) => {
            Err(place.error(unknown("table", first, tables.into_iter().chain(top))))
        }
        _ => Ok(path),
    }
}

/// What a person means by `text`: TOML, or else text without its quotes and lists without brackets.
pub(super) fn value(text: &str) -> Value {
    value_within(text, 3)
}

fn value_within(text: &str, depth: usize) -> Value {
    let text = text.trim();
    match text.parse::<Value>() {
        // `#` would start a comment, and other readers of TOML would round a long number.
        Ok(Value::Float(_)) if !survives_f64(text) => return text.into(),
        // A size such as 0x10 is no hexadecimal number.
        Ok(Value::Integer(_)) if text.starts_with("0x") => {}
        Ok(Value::Datetime(_)) | Err(_) => {}
        Ok(value) => return value,
    }
    let mut items = split(text);
    let bracketed = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    match bracketed {
        _ if depth == 0 => return text.into(),
        _ if items.len() > 1 => {}
        Some(inside) => items = split(inside),
        None => return text.into(),
    }
    Value::Array(items.into_iter().map(|item| value_within(item, depth - 1)).collect::<Array>())
}

fn survives_f64(text: &str) -> bool {
    let digits = text.split(['e', 'E']).next().unwrap_or(text).trim_start_matches(['-', '0', '.']);
    digits.len() <= 18 && (digits.is_empty() || text.parse().is_ok_and(f64::is_normal))
}

/// `text` split at the commas outside brackets.
pub(super) fn split(text: &str) -> Vec<&str> {
    let mut depth = 0i64;
    let outer_comma = |c| {
        depth += i64::from(matches!(c, '(' | '[')) - i64::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    };
    text.split(outer_comma).collect()
}

impl Override {
    /// Makes the change in `document`, keeping the comments around it.
    pub fn write(&self, document: &mut DocumentMut) -> Option<()> {
        let (last, tables) = self.path.split_last()?;
        let mut item = document.as_item_mut();
        for key in tables {
            if let Some(table) = item.as_table_mut()
                && !table.contains_key(key)
            {
                self.value.as_ref()?;
                table.insert(key, Item::Table(Table::new()));
            }
            item = child(item, key)?;
        }
        let Some(mut value) = self.value.clone() else {
            return item.as_table_like_mut()?.remove(last).map(drop);
        };
        let item = child(item, last)?;
        if let Some(old) = item.as_value() {
            *value.decor_mut() = old.decor().clone();
        }
        *item = Item::Value(value);
        Some(())
    }
}

fn child<'a>(item: &'a mut Item, key: &str) -> Option<&'a mut Item> {
    match item.is_array() || item.is_array_of_tables() {
        true => item.get_mut(key.parse::<usize>().ok()?.checked_sub(1)?),
        false => item.get_mut(key),
    }
}
