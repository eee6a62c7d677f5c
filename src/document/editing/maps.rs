//! Edits of one map, and of the list of maps. A map's index counts from 0, and goes on through a
//! flame's final maps.

use glam::{DAffine3, DVec3};
use toml_edit::{Array, Item, Table};

use super::renumber::Renumbering;
use super::samples::new_variation;
use super::{Changes, list};
use crate::document::key::Key;
use crate::document::transform::key_of;
use crate::document::variations::PARAMETERS;
use crate::document::{Scene, edit, keys};
use crate::error::{Error, Result};
use crate::spec::variation::{Placed, Stage};
use crate::system::real::short;

#[derive(Clone)]
pub(crate) enum MapEdit {
    /// Of the affine part, or of a flame's `post` map. What does not change keeps its expression.
    Affine {
        post: bool,
        old: Box<DAffine3>,
        new: Box<DAffine3>,
    },
    Weight(f64),
    /// One of the keys of `[[map]]`.
    Number(&'static Key, f64),
    /// Of the map `to` coming next.
    Chance {
        to: usize,
        chance: f64,
    },
    AddVariation(String, f64),
    VariationWeight(String, f64),
    VariationParameter {
        variation: String,
        parameter: String,
        value: f64,
    },
    RemoveVariation(String),
    /// A key and its value as the user has typed them.
    Typed {
        name: String,
        text: String,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Restructure {
    /// A map that halves everything towards this point.
    Add(DVec3),
    Duplicate(usize),
    Remove(usize),
    AddFinal,
}

/// A variation as one map has it.
pub(crate) struct VariationUse {
    pub name: String,
    pub weight: f64,
    pub parameters: Vec<(String, f64)>,
}

impl Scene {
    /// The count of its maps and of its final ones.
    pub(crate) fn all_map_count(&self) -> usize {
        self.map_count() + self.flame().map_or(0, |flame| flame.finals.len())
    }

    fn map_path(&self, index: usize) -> String {
        match index.checked_sub(self.map_count()) {
            None => format!("map.{}", index + 1),
            Some(at) if self.keys_in(keys::FINAL.path).contains(&"1".into()) => {
                format!("final.{}", at + 1)
            }
            Some(_) => keys::FINAL.path.into(),
        }
    }

    /// The map's name, or else that of its first variation.
    pub(crate) fn map_label(&self, index: usize) -> String {
        let path = self.map_path(index);
        let variation = || self.keys_in(&format!("{path}.variations")).into_iter().next();
        self.get(&format!("{path}.name")).or_else(variation).unwrap_or_default()
    }

    /// The map's plain keys, each with its value as it is written.
    pub(crate) fn written_keys_of(&self, index: usize) -> Vec<(String, String)> {
        let path = self.map_path(index);
        let with_text = |name: String| Some((self.get(&format!("{path}.{name}"))?, name));
        self.keys_in(&path)
            .into_iter()
            .filter_map(with_text)
            .map(|(text, name)| (name, text))
            .collect()
    }

    /// A map without any is linear.
    pub(crate) fn variations_of(&self, index: usize) -> Vec<VariationUse> {
        let table = format!("{}.variations", self.map_path(index));
        let names = Some(self.keys_in(&table)).filter(|names| !names.is_empty());
        let read = |name: String| {
            let path = format!("{table}.{name}");
            let bare = name.split('#').next().unwrap_or_default();
            let custom = [bare, Stage::of(bare).1]
                .into_iter()
                .map(|name| format!("{}.{name}", keys::CUSTOM_VARIATIONS.path))
                .find(|path| !self.keys_in(path).is_empty());
            let defaults: Vec<(String, f64)> =
                match custom.map(|path| format!("{path}.{PARAMETERS}")) {
                    Some(table) => self
                        .keys_in(&table)
                        .into_iter()
                        .filter_map(|key| {
                            Some((key.clone(), self.number_at(&format!("{table}.{key}"))?))
                        })
                        .collect(),
                    None => Placed::named(bare)
                        .iter()
                        .flat_map(|placed| &placed.variation.parameters)
                        .map(|&(key, default)| (key_of(key).into(), default))
                        .collect(),
                };
            let given = |(key, default): (String, f64)| {
                let value = self.number_at(&format!("{path}.{key}")).unwrap_or(default);
                (key, value)
            };
            let parameters = defaults.into_iter().map(given).collect();
            let weight =
                self.number_at(&path).or_else(|| self.number_at(&format!("{path}.weight")));
            VariationUse { name, weight: weight.unwrap_or(1.0), parameters }
        };
        names.unwrap_or(vec!["linear".into()]).into_iter().map(read).collect()
    }

    /// Whether an automaton, and no chances, says which map may follow which.
    pub(crate) fn has_automaton(&self) -> bool {
        let has_states = |index| {
            self.keys_in(&self.map_path(index)).iter().any(|key| key == "from" || key == "to")
        };
        (0..self.map_count()).any(has_states)
    }

    pub(crate) fn chance(&self, from: usize, to: usize) -> f64 {
        self.number_at(&format!("map.{}.next.{}", from + 1, to + 1)).unwrap_or(1.0)
    }

    pub(super) fn map_changes(&self, index: usize, edit: &MapEdit) -> Result<Changes> {
        if index >= self.all_map_count() {
            return Err(Error::input(format!("there is no map {}", index + 1)));
        }
        let (path, count) = (self.map_path(index), self.map_count());
        let table = format!("{path}.variations");
        let linear =
            self.keys_in(&table).is_empty().then(|| (table.clone(), "{ linear = 1 }".into()));
        Ok(match edit {
            MapEdit::Affine { post, old, new } => {
                self.affine_changes(&if *post { path + ".post" } else { path }, old, new)
            }
            MapEdit::Weight(weight) => {
                // All maps have a weight, or none.
                let (weights, key) =
                    (self.map_weights(), |map: usize| format!("map.{}.weight", map + 1));
                let missing =
                    (0..count).filter(|&other| other != index && self.get(&key(other)).is_none());
                let others = missing.map(|other| (key(other), format!("{:.4e}", weights[other])));
                others
                    .chain([(key(index), short(*weight))])
                    .chain(self.removal(&keys::WEIGHTS))
                    .collect()
            }
            MapEdit::Number(key, value) => vec![(format!("{path}.{}", key.name()), short(*value))],
            MapEdit::Chance { to, chance } => {
                let rows = (1..=count).map(|from| format!("map.{from}.next"));
                let ones = rows
                    .filter(|row| self.get(row).is_none())
                    .map(|row| (row, list(vec!["1".into(); count])));
                ones.chain([(format!("{path}.next.{}", to + 1), short(*chance))]).collect()
            }
            MapEdit::AddVariation(name, weight) => linear
                .into_iter()
                .chain([(
                    format!("{table}.{name}"),
                    if self.custom_variations().contains(name) {
                        short(*weight)
                    } else {
                        new_variation(name, *weight)
                    },
                )])
                .collect(),
            MapEdit::VariationWeight(name, weight) => {
                let path = format!("{table}.{name}");
                let path = if self.keys_in(&path).is_empty() { path } else { path + ".weight" };
                linear.into_iter().chain([(path, short(*weight))]).collect()
            }
            MapEdit::VariationParameter { variation, parameter, value } => {
                let path = format!("{table}.{variation}");
                let as_table = self.get(&path).map(|weight| {
                    (path.clone(), format!("{{ weight = {} }}", edit::value(&weight)))
                });
                as_table
                    .into_iter()
                    .chain([(format!("{path}.{parameter}"), short(*value))])
                    .collect()
            }
            MapEdit::RemoveVariation(name) => vec![(format!("{table}.{name}"), String::new())],
            MapEdit::Typed { name, text } => vec![(format!("{path}.{name}"), text.clone())],
        })
    }

    fn affine_changes(&self, path: &str, old: &DAffine3, new: &DAffine3) -> Changes {
        let number = |x: f64| {
            short(if x.abs() < 1e-12 { 0.0 } else { format!("{x:.6e}").parse().unwrap_or(x) })
        };
        let numbers = |row: DVec3| list(row.to_array().into_iter().take(self.space()).map(number));
        let (key, mut changes) = (|name: &str| format!("{path}.{name}"), Vec::new());
        if !new.translation.abs_diff_eq(old.translation, 1e-13) {
            changes.push((key("offset"), numbers(new.translation)));
        }
        if new.matrix3 != old.matrix3 {
            let matrix = list((0..self.space()).map(|row| numbers(new.matrix3.row(row))));
            changes.extend([
                (key("scale"), String::new()),
                (key("rotate"), String::new()),
                (key("matrix"), matrix),
            ]);
        }
        if !changes.is_empty() && self.keys_in(path).is_empty() {
            changes.insert(0, (path.into(), "{ scale = 1 }".into()));
        }
        changes
    }

    pub(super) fn restructured(&self, change: Restructure) -> Result<Self> {
        let (mut text, count) = (self.document(), self.map_count());
        let maps = text.get_mut(keys::MAPS.path).and_then(Item::as_array_of_tables_mut);
        let maps = maps.ok_or_else(|| Error::input("this scene has no maps"))?;
        let copy = |table: &Table| {
            table
                .iter()
                .filter_map(|(key, item)| Some((key, item.clone().into_value().ok()?)))
                .collect::<Table>()
        };
        let renumbering = match change {
            Restructure::Add(center) => {
                let mut map = maps.get(count - 1).map(copy).unwrap_or_default();
                map.retain(|key, _| ["weight", "next", "layer"].contains(&key));
                map["scale"] = toml_edit::value(0.5);
                let offset = (0..self.space()).map(|axis| (center[axis] * 500.0).round() / 1000.0);
                map["offset"] = toml_edit::value(offset.collect::<Array>());
                maps.push(map);
                let chance =
                    if self.is_flame() { 1.0 } else { (1000.0 / count as f64).round() / 1000.0 };
                Renumbering::Added { chance }
            }
            Restructure::Duplicate(index) => {
                maps.extend(maps.get(index).map(copy));
                Renumbering::Copied { index, count }
            }
            Restructure::Remove(index) if index < count => {
                maps.remove(index);
                Renumbering::Removed(index)
            }
            Restructure::Remove(index) => {
                match text.get_mut(keys::FINAL.path).and_then(Item::as_array_of_tables_mut) {
                    Some(finals) if finals.len() > 1 && index - count < finals.len() => {
                        drop(finals.remove(index - count))
                    }
                    _ => drop(text.remove(keys::FINAL.path)),
                }
                Renumbering::RemovedFinal(index - count)
            }
            Restructure::AddFinal => {
                text[keys::FINAL.path] = Item::Table([("scale", 1)].into_iter().collect());
                return Self::from_toml(&text.to_string());
            }
        };
        renumbering.apply(&mut text, count);
        Self::from_toml(&text.to_string())
    }
}
