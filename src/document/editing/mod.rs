//! Typed edits of a scene, and what an editor needs to know of one.
//!
//! A client says what it wants as an [`Edit`]. This module finds the keys for that, and keeps in
//! step whatever refers to them.

mod collage;
mod formulas;
mod keyframes;
mod maps;
mod renumber;
mod rules;
mod samples;
#[cfg(test)]
mod tests;
mod view;

use glam::Vec3;

use super::key::Key;
use super::{Scene, keys};
use crate::error::Result;
use crate::spec::color::{self, Palette};
use crate::system::real::short;
pub(crate) use collage::Collage;
pub(crate) use formulas::FormulaFault;
pub(crate) use keyframes::KeyframeEdit;
pub(crate) use maps::{MapEdit, Restructure};
pub(crate) use rules::RuleFault;
pub(crate) use view::WrittenView;

/// Keys and their values, as [`Scene::set`] takes them. An empty value removes its key.
type Changes = Vec<(String, String)>;

/// A value for a key.
#[derive(Clone, Debug)]
pub(crate) enum Setting {
    /// The key is removed, so that frond chooses.
    Automatic,
    Flag(bool),
    Number(f64),
    Numbers(Vec<f64>),
    Name(&'static str),
    Names(Vec<&'static str>),
    /// In linear light.
    Color(Vec3),
}

#[derive(Clone)]
pub(crate) enum Edit {
    Set(&'static Key, Setting),
    Parameter(String, f64),
    Palette(Palette),
    /// Of the map with this index, from 0. A flame's final maps follow the others.
    Map(usize, MapEdit),
    Maps(Restructure),
    /// An L-system as [`Scene::rules_text`] gives it.
    Rules(String),
    /// A formula or a flame's own variations, as [`Scene::formulas_text`] gives them.
    Formulas(String),
    Keyframes(KeyframeEdit),
    Collage(Option<Collage>),
    /// Hides the points of all maps but this one.
    Solo(usize),
    /// Frames a second. The animation keeps its length.
    FrameRate(f64),
    /// So many times the samples. A measure, whose own count follows from its tolerance, is taken
    /// to need `samples_a_pixel`.
    Work {
        factor: f64,
        samples_a_pixel: f64,
    },
}

impl Setting {
    fn text(&self) -> String {
        match self {
            Self::Automatic => String::new(),
            Self::Flag(flag) => flag.to_string(),
            Self::Number(number) => short(*number),
            Self::Numbers(numbers) => list(numbers.iter().copied().map(short)),
            Self::Name(name) => (*name).into(),
            Self::Names(names) => names.join(","),
            Self::Color(color) => color::text(color.extend(1.0)),
        }
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

fn change(key: &Key, value: impl ToString) -> (String, String) {
    (key.path.into(), value.to_string())
}

impl Edit {
    /// Whether `--set` can express it.
    pub fn is_by_keys(&self) -> bool {
        !matches!(
            self,
            Self::Maps(_)
                | Self::Formulas(_)
                | Self::Rules(_)
                | Self::Keyframes(_)
                | Self::Collage(_)
        )
    }
}

impl Scene {
    /// The scene after `edit`.
    pub(crate) fn edited(&self, edit: &Edit) -> Result<Self> {
        let changes = match edit {
            Edit::Set(key, value) => {
                let rival = (key.path == keys::ANGLE.path).then_some(&keys::NOTCHES);
                let removed = rival.and_then(|rival| self.removal(rival));
                removed.into_iter().chain([change(key, value.text())]).collect()
            }
            Edit::Parameter(name, value) => {
                vec![(format!("{}.{name}", keys::PARAMS.path), short(*value))]
            }
            Edit::Palette(palette) => {
                let stops =
                    palette.0.iter().map(|stop| format!("\"{}\"", color::text(stop.extend(1.0))));
                self.removal(&keys::REVERSE)
                    .into_iter()
                    .chain([change(&keys::PALETTE, list(stops))])
                    .collect()
            }
            Edit::Map(index, edit) => self.map_changes(*index, edit)?,
            Edit::Maps(restructure) => return self.restructured(*restructure),
            Edit::Rules(text) => self.rule_changes(text)?,
            Edit::Formulas(text) => self.formula_changes(text)?,
            Edit::Keyframes(edit) => return self.with_keyframes(edit),
            Edit::Collage(collage) => collage::changes(collage.as_ref()),
            Edit::Solo(solo) => {
                let others = (0..self.map_count()).filter(|index| index != solo);
                others.map(|index| (format!("map.{}.opacity", index + 1), "0".into())).collect()
            }
            Edit::FrameRate(fps) => {
                let timeline = &self.resolved.timeline;
                let frames = timeline
                    .frames
                    .map(|count| (count as f64 * fps / timeline.fps).round().max(1.0));
                frames
                    .map(|count| change(&keys::FRAMES, count))
                    .into_iter()
                    .chain([change(&keys::FPS, fps)])
                    .collect()
            }
            Edit::Work { factor, samples_a_pixel } => {
                vec![self.work_change(*factor, *samples_a_pixel)]
            }
        };
        self.with_changes(changes)
    }

    fn with_changes(&self, changes: Changes) -> Result<Self> {
        let mut scene = self.clone();
        scene.set_all(changes)?;
        Ok(scene)
    }

    /// The change that removes `key`, if the scene has it.
    fn removal(&self, key: &Key) -> Option<(String, String)> {
        self.get(key.path).map(|_| change(key, ""))
    }

    fn work_change(&self, factor: f64, samples_a_pixel: f64) -> (String, String) {
        let (spec, times) = (self.spec(), |count: f64| (count * factor).round().max(1.0) as u64);
        match (spec.effort.samples, spec.effort.tolerance) {
            (Some(samples), _) if !self.is_landscape() => {
                change(&keys::SAMPLES, times(samples as f64))
            }
            _ if self.is_traced() => change(&keys::PASSES, times(spec.quality()).min(65_536)),
            (_, Some(tolerance)) => change(&keys::TOLERANCE, (tolerance / factor.sqrt()).max(1e-5)),
            _ if self.setting(&keys::QUALITY).is_some() => {
                change(&keys::QUALITY, spec.quality() * factor)
            }
            _ => {
                let pixels = crate::spec::Tile::whole(spec.size).pixels();
                change(&keys::SAMPLES, times(samples_a_pixel * pixels as f64))
            }
        }
    }

    /// The value of `key` as `set` takes it, which is empty if frond chooses it as it draws. `None`
    /// if the key does not apply to this scene.
    pub(crate) fn setting(&self, key: &Key) -> Option<String> {
        let (_, chosen) = self.resolved.usage.applied.iter().find(|entry| entry.0 == key.path)?;
        let written = || self.get(key.path).or_else(|| key.default_node()?.written());
        let of_notches = || {
            let notches =
                self.get(keys::NOTCHES.path).map_or(Some(4.0), |count| self.evaluate(&count));
            notches.filter(|_| key.path == keys::ANGLE.path).map(|count| short(360.0 / count))
        };
        Some(chosen.clone().or_else(written).or_else(of_notches).unwrap_or_default())
    }

    /// The number that `key` comes to, if it applies and is written or has a default.
    pub(crate) fn number(&self, key: &Key) -> Option<f64> {
        self.evaluate(&self.setting(key)?)
    }

    /// The same for a list of numbers.
    pub(crate) fn numbers(&self, key: &Key) -> Option<Vec<f64>> {
        let text = self.setting(key)?;
        let items = super::edit::split(text.strip_prefix('[')?.strip_suffix(']')?);
        items.into_iter().map(|item| self.evaluate(item)).collect()
    }

    fn number_at(&self, path: &str) -> Option<f64> {
        self.evaluate(&self.get(path)?)
    }

    pub(crate) fn is_flame(&self) -> bool {
        self.flame().is_some()
    }

    /// Whether each key that was set since it was read has the value that `original` has.
    #[cfg(any(test, target_family = "wasm"))]
    pub(crate) fn changes_nothing_of(&self, original: &Self) -> bool {
        let is_same = |(key, value): (&str, &str)| original.get(key).unwrap_or_default() == value;
        self.changes().iter().filter_map(|change| change.split_once('=')).all(is_same)
    }

    /// Whether the two are written alike, so that going from one to the other is no edit.
    pub(crate) fn is_written_as(&self, other: &Self) -> bool {
        self.tree == other.tree
    }
}
