//! Keeps in step whatever names maps by their numbers: chances and xaos, keyframes and addresses.

use toml_edit::{Array, DocumentMut, Item, TableLike, Value};

use super::keyframes::put;
use crate::document::keys;

/// What has become of the list of maps. Indices count from 0.
#[derive(Clone, Copy)]
pub(super) enum Renumbering {
    /// A new last map, which follows any other with this chance.
    Added {
        chance: f64,
    },
    /// The map at `index` has a copy after the `count` maps that there were.
    Copied {
        index: usize,
        count: usize,
    },
    Removed(usize),
    RemovedFinal(usize),
}

/// Each value below `table`, with the parts of its path.
fn leaves(table: &dyn TableLike) -> Vec<(Vec<String>, Value)> {
    let mut found = Vec::new();
    for (key, item) in table.iter() {
        let parts: Vec<String> =
            key.replace('[', ".").replace(']', "").split('.').map(String::from).collect();
        match (item.as_table_like(), item.as_value()) {
            (Some(inner), _) => {
                found.extend(
                    leaves(inner)
                        .into_iter()
                        .map(|(rest, value)| ([&parts[..], &rest].concat(), value)),
                );
            }
            (_, value) => found.extend(value.map(|value| (parts, value.clone()))),
        }
    }
    found
}

impl Renumbering {
    /// The list of maps in `text`, which had `count`, is changed already.
    pub fn apply(self, text: &mut DocumentMut, count: usize) {
        let maps = text.get_mut(keys::MAPS.path).and_then(Item::as_array_of_tables_mut);
        for map in maps.into_iter().flat_map(|maps| maps.iter_mut()) {
            map.get_mut(keys::NEXT.name())
                .and_then(Item::as_array_mut)
                .into_iter()
                .for_each(|row| self.mend_row(row));
        }
        if let Some(view) = text.get_mut(keys::ADDRESS.table()).and_then(Item::as_table_like_mut)
            && let Some(address) = view.get(keys::ADDRESS.name()).and_then(Item::as_value).cloned()
        {
            match self.address(&address, count) {
                Some(address) => view.insert(keys::ADDRESS.name(), Item::Value(address)),
                None => view.remove(keys::ADDRESS.name()),
            };
        }
        let keyframes = text.get_mut(keys::KEYFRAMES.path).and_then(Item::as_array_of_tables_mut);
        for keyframe in keyframes.into_iter().flat_map(|keyframes| keyframes.iter_mut()) {
            let old = leaves(keyframe);
            let new: Vec<_> =
                old.iter().flat_map(|(path, value)| self.keyed(path, value, count)).collect();
            let texts = |all: &[(Vec<String>, Value)]| {
                Vec::from_iter(all.iter().map(|(path, value)| format!("{path:?}{value}")))
            };
            // A keyframe that names no such map keeps its layout and its comments.
            if texts(&old) != texts(&new) {
                keyframe.clear();
                new.into_iter().for_each(|(path, value)| {
                    put(keyframe, &path.join("."), value.decorated(" ", ""))
                });
            }
        }
    }

    /// The numbers, from 1, that the map `number` has now.
    fn numbers(self, number: usize) -> Vec<usize> {
        match self {
            Self::Copied { index, count } if number == index + 1 => vec![number, count + 1],
            Self::Removed(index) if number == index + 1 => Vec::new(),
            Self::Removed(index) if number > index => vec![number - 1],
            _ => vec![number],
        }
    }

    fn mend_row(self, row: &mut Array) {
        match self {
            Self::Added { chance: 1.0 } => row.push(1),
            Self::Added { chance } => row.push(chance),
            Self::Copied { index, .. } => row.extend(row.get(index).cloned()),
            Self::Removed(index) if index < row.len() => drop(row.remove(index)),
            _ => return,
        }
        row.fmt();
    }

    /// `None` if it names a map that is gone. Its numbers get spaces, which ten maps need.
    fn address(self, address: &Value, count: usize) -> Option<Value> {
        let text = address
            .as_str()
            .map_or_else(|| address.clone().decorated("", "").to_string(), String::from);
        let text = text.replace(['[', ']'], "").replace('(', " ( ").replace(')', " ) ");
        let words =
            text.split([' ', ',', '.']).flat_map(|word| word.split_inclusive(move |_| count < 10));
        let word = |word: &str| match word.parse() {
            Ok(number) => self.numbers(number).first().map(usize::to_string),
            Err(_) => Some(word.into()),
        };
        let words: Vec<String> =
            words.filter(|word| !word.is_empty()).map(word).collect::<Option<_>>()?;
        Some(words.join(" ").replace("( ", "(").replace(" )", ")").into())
    }

    /// What becomes of one value of a keyframe.
    fn keyed(self, path: &[String], value: &Value, count: usize) -> Vec<(Vec<String>, Value)> {
        let (parts, mut value): (Vec<&str>, _) =
            (path.iter().map(String::as_str).collect(), value.clone());
        let renumbered = |by: Self, paths: Vec<Vec<String>>, at: usize| -> Vec<Vec<String>> {
            let Ok(number) = path[at].parse() else { return paths };
            let with = |path: &Vec<String>, number: usize| {
                [&path[..at], &[number.to_string()], &path[at + 1..]].concat()
            };
            paths
                .iter()
                .flat_map(|path| {
                    by.numbers(number).into_iter().map(move |number| with(path, number))
                })
                .collect()
        };
        let same = vec![path.to_vec()];
        let paths = match (&parts[..], self) {
            (["map", _, "next"], _) => {
                value.as_array_mut().into_iter().for_each(|row| self.mend_row(row));
                renumbered(self, same, 1)
            }
            (["map", _, "next", _], _) => renumbered(self, renumbered(self, same, 1), 3),
            (["map", _, ..], _) => renumbered(self, same, 1),
            (["final", number, ..], Self::RemovedFinal(index))
                if number.parse::<usize>().is_ok() =>
            {
                renumbered(Self::Removed(index), same, 1)
            }
            (["final", ..], Self::RemovedFinal(_)) => Vec::new(),
            (["address"] | ["view", "address"], _) => {
                return Vec::from_iter(
                    self.address(&value, count).map(|address| (path.to_vec(), address)),
                );
            }
            _ => same,
        };
        paths.into_iter().map(|path| (path, value.clone())).collect()
    }
}
