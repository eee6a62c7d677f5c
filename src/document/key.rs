//! The description of one key, and the ways to look keys up.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::edit;
use super::keys::ALL;
use super::tree::{Member, Node};
use super::types::{AnyType, Kind, Type};
use crate::error::{Result, Source};
use crate::spec::params::Values;

pub(crate) struct Key<T: ?Sized = dyn AnyType> {
    /// `table.name`, or a name at the top of the file. `map.name` is a key of every `[[map]]`.
    pub path: &'static str,
    /// Other paths that mean the same.
    pub aliases: &'static [&'static str],
    pub default: Default,
    pub motion: Motion,
    /// The range that is worth a slider in the window, where it is less than the type's.
    #[cfg_attr(not(feature = "window"), allow(dead_code))]
    pub slider: Option<[f64; 2]>,
    /// One or two sentences of Markdown, for the manual and the window.
    #[cfg_attr(not(feature = "window"), allow(dead_code))]
    pub help: &'static str,
    pub type_: T,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Default {
    None,
    /// As `--set` would take it.
    Value(&'static str),
    /// In words, since it depends on the rest of the scene.
    Depends(&'static str),
}

/// How a value gets from one keyframe to the next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Motion {
    /// It cannot be animated.
    Fixed,
    /// It changes at the next keyframe.
    Step,
    /// Numbers, colours and lists of them blend evenly; whole numbers are then rounded.
    Linear,
    Logarithmic,
    /// A view's centre or a camera's target moves in step with the zoom.
    Center,
    Target,
    /// A camera's eye swings around its target.
    Eye,
}

/// A key that blends linearly and has no default.
pub(super) const fn key<T: Type>(path: &'static str, type_: T, help: &'static str) -> Key<T> {
    Key {
        path,
        aliases: &[],
        default: Default::None,
        motion: Motion::Linear,
        slider: None,
        help,
        type_,
    }
}

impl<T: Type> Key<T> {
    pub(super) const fn or(self, default: &'static str) -> Self {
        Self { default: Default::Value(default), ..self }
    }

    pub(super) const fn depends(self, words: &'static str) -> Self {
        Self { default: Default::Depends(words), ..self }
    }

    pub(super) const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(super) const fn moves(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }

    pub(super) const fn slider(self, low: f64, high: f64) -> Self {
        Self { slider: Some([low, high]), ..self }
    }

    pub(super) fn read(&self, node: &Node, values: &Values) -> Result<T::Value> {
        self.type_.read(node, values, self.name())
    }

    /// Its value in `table`, such as one `[[map]]`.
    pub(super) fn read_in(&self, table: &Node, values: &Values) -> Result<Option<T::Value>> {
        table.get(self.name()).map(|node| self.read(node, values)).transpose()
    }
}

/// A path's table, which is empty at the top of the file, and its last part.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.split_once('.').unwrap_or(("", path))
}

impl<T: ?Sized> Key<T> {
    pub fn table(&self) -> &'static str {
        split(self.path).0
    }

    pub fn name(&self) -> &'static str {
        split(self.path).1
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &'static str> + use<T> {
        std::iter::once(self.path).chain(self.aliases.iter().copied())
    }

    /// Each place where `root` has this key, with the path that it is written under.
    pub(super) fn written_in<'a>(
        &self,
        root: &'a Node,
    ) -> impl Iterator<Item = (&'static str, &'a Member)> + use<'a, T> {
        self.paths().filter_map(move |path| {
            let (table, name) = split(path);
            Some((path, if table.is_empty() { root } else { root.get(table)? }.member(name)?))
        })
    }

    pub(super) fn default_node(&self) -> Option<&'static Node> {
        static NODES: LazyLock<HashMap<&str, Node>> = LazyLock::new(|| {
            let node = |key: &&Key| {
                let Default::Value(text) = key.default else { return None };
                let place = Source::new(key.path, text).place(0..text.len());
                Some((key.path, Node::from_override(&edit::value(text), &place).ok()?))
            };
            ALL.iter().filter_map(node).collect()
        });
        NODES.get(self.path)
    }
}

impl Key {
    pub fn kind(&self) -> Kind {
        self.type_.kind()
    }

    /// As `motion`, but names and flags cannot blend.
    pub(super) fn effective_motion(&self) -> Motion {
        match (self.motion, self.kind()) {
            (Motion::Linear, Kind::Flag | Kind::Choice(_) | Kind::Choices(_)) => Motion::Step,
            (motion, _) => motion,
        }
    }

    /// The key that has exactly this path or alias.
    pub fn at(path: &str) -> Option<&'static Self> {
        ALL.iter().copied().find(|key| key.paths().any(|own| own == path))
    }

    /// The key that `path` leads to or into, such as `view.center.1` or `map.2.weight`.
    pub fn along(path: &[String]) -> Option<&'static Self> {
        let parts: Vec<&str> = path.iter().map(String::as_str).collect();
        match parts[..] {
            ["map", _, name, ..] | ["final", name, ..] => Self::at(&format!("map.{name}")),
            [table, name, ..] => Self::at(&format!("{table}.{name}")).or_else(|| Self::at(table)),
            [name] => Self::at(name),
            [] => None,
        }
    }
}

/// Every path and alias as its table and its name, in the order of the table of keys.
pub(super) fn all_paths() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    static PATHS: LazyLock<Vec<(&str, &str)>> =
        LazyLock::new(|| ALL.iter().flat_map(|key| key.paths()).map(split).collect());
    PATHS.iter().copied()
}

/// The names that `table` may have.
pub(super) fn names_in(table: &str) -> Vec<&'static str> {
    all_paths().filter(|path| path.0 == table).map(|path| path.1).collect()
}

/// The tables of settings, which are all but `[[map]]`.
pub(super) fn tables() -> Vec<&'static str> {
    let mut tables: Vec<&str> = ALL.iter().map(|key| key.table()).collect();
    tables.dedup();
    tables.retain(|table| !["", "map"].contains(table));
    tables
}
