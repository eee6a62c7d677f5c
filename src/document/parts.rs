//! The parts of a scene as they are written, for the code that edits one.

use glam::DAffine3;
use toml_edit::{DocumentMut, Item};

use super::tree::{Node, Value};
use super::{Scene, keys};

impl Scene {
    /// The scene's text to edit. Its lists of maps and of keyframes are tables, however they were written.
    pub(crate) fn document(&self) -> DocumentMut {
        let mut document: DocumentMut = self.to_toml().parse().expect("a scene's text is TOML");
        for key in [keys::MAPS.path, keys::KEYFRAMES.path] {
            if let Some(item) = document.get_mut(key) {
                *item = std::mem::take(item)
                    .into_array_of_tables()
                    .map_or_else(|item| item, Item::ArrayOfTables);
                document.key_mut(key).iter_mut().for_each(|key| key.leaf_decor_mut().clear());
            }
        }
        document
    }

    /// The value of an expression in the scene's parameters.
    pub(crate) fn evaluate(&self, text: &str) -> Option<f64> {
        let value = Value::Text(text.into());
        self.resolved.values.number(&Node { value, place: self.tree.place.clone() }).ok()
    }

    pub(crate) fn map_count(&self) -> usize {
        self.tree.get(keys::MAPS.path).and_then(Node::as_list).map_or(0, <[Node]>::len)
    }

    /// Each written map's matrix and offset, before any variation and without a flame's spin.
    pub(crate) fn affine_parts(&self) -> Vec<DAffine3> {
        let mut still = self.clone();
        if self.get(keys::SPIN.path).is_some() {
            let _ = still.set(keys::SPIN.path, "0");
        }
        match (still.flame(), still.ifs().and_then(|ifs| ifs.exact(0).ok())) {
            (Some(flame), _) => {
                flame.maps.iter().take(self.map_count()).map(|map| map.pre).collect()
            }
            (None, maps) => maps.iter().flatten().map(|map| map.rounded()).collect(),
        }
    }

    /// Each written map's weight: its own if it has one.
    pub(crate) fn map_weights(&self) -> Vec<f64> {
        let chosen = self
            .flame()
            .map(|flame| flame.weights.clone())
            .or_else(|| Some(self.system()?.weights()))
            .unwrap_or_default();
        let own = |at: usize| self.evaluate(&self.get(&format!("map.{}.weight", at + 1))?);
        (0..self.map_count()).map(|at| own(at).or(chosen.get(at).copied()).unwrap_or(1.0)).collect()
    }
}

#[cfg(feature = "window")]
impl Scene {
    /// The keys of the table at `path`, or the numbers of the list's items.
    pub(super) fn keys_in(&self, path: &str) -> Vec<String> {
        let node = path
            .split('.')
            .filter(|key| !key.is_empty())
            .try_fold(&self.tree, |node, key| node.child(key));
        match node.map(|node| &node.value) {
            Some(Value::Table(members)) => {
                members.iter().map(|member| member.key.clone()).collect()
            }
            Some(Value::List(items)) => {
                (1..=items.len()).map(|number| number.to_string()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The path of each plain value or list of them that is written below `path`.
    pub(super) fn paths_in(&self, path: &str) -> Vec<String> {
        let below = |key: String| {
            let own = if path.is_empty() { key } else { format!("{path}.{key}") };
            if self.get(&own).is_some() { vec![own] } else { self.paths_in(&own) }
        };
        self.keys_in(path).into_iter().flat_map(below).collect()
    }
}
