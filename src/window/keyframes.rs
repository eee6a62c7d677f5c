//! Edits of a scene's `[[key]]` tables.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use crate::document::key::{Key, Motion};
use crate::document::{Scene, keys};
use crate::error::Result;

/// Settings, as [`Scene::set`] takes them.
pub(super) type Settings = Vec<(String, String)>;

/// The keyframes of a scene, each with its time.
pub(super) struct Keyframes {
    document: DocumentMut,
    keys: Vec<(f64, Table)>,
}

pub(super) fn times(scene: &Scene) -> Vec<f64> {
    let time = |number: String| scene.evaluate(&scene.get(&format!("key.{number}.time"))?);
    scene.keys_in(keys::KEYFRAMES.path).into_iter().filter_map(time).collect()
}

/// What `scene` has for `path`, or what it takes where nothing is written.
fn value_in(scene: &Scene, path: &str) -> Option<String> {
    let of_map = || {
        let (number, name) = path.strip_prefix("map.")?.split_once('.')?;
        let (at, space) = (number.parse::<usize>().ok()? - 1, scene.space());
        let (map, list) = (*scene.affine_parts().get(at)?, |row: glam::DVec3| {
            format!("{:?}", &row.to_array()[..space])
        });
        match name {
            "matrix" => Some(format!(
                "[{}]",
                (0..space).map(|row| list(map.matrix3.row(row))).collect::<Vec<_>>().join(", ")
            )),
            "offset" => Some(list(map.translation)),
            "weight" => Some(scene.map_weights()[at].to_string()),
            // A variation that was added had no weight before.
            _ => (name.strip_prefix("variations.")?.split('.').count() == 1).then(|| "0".into()),
        }
    };
    let default = || {
        let key = Key::at(path)?;
        let written = if let crate::document::key::Default::Value(text) = key.default {
            Some(text.into())
        } else {
            None
        };
        scene.setting(key).filter(|text| !text.is_empty()).or(written)
    };
    scene.get(path).or_else(of_map).or_else(default)
}

/// Removes `path` from a keyframe under whatever name it has there, and writes `text` for it.
fn put(table: &mut Table, path: &str, text: &str) {
    let mut parts: Vec<&str> = path.split('.').collect();
    let last = parts.pop().unwrap_or_default();
    table.remove(path);
    if parts.len() == 1 {
        table.remove(last);
    }
    let mut dotted = Table::new();
    dotted.set_dotted(true);
    let inner =
        parts.into_iter().try_fold(table as &mut dyn toml_edit::TableLike, |table, part| {
            table.entry(part).or_insert(Item::Table(dotted.clone())).as_table_like_mut()
        });
    inner.map(|table| table.insert(last, value(Scene::toml_value(text))));
}

impl Keyframes {
    pub fn of(scene: &Scene) -> Self {
        let mut document = scene.document();
        let tables =
            document.remove(keys::KEYFRAMES.path).and_then(|item| item.into_array_of_tables().ok());
        Self { document, keys: times(scene).into_iter().zip(tables.unwrap_or_default()).collect() }
    }

    /// The keyframe at `time`, which is added if there is none.
    fn at(&mut self, time: f64) -> &mut Table {
        let at = self.keys.partition_point(|key| key.0 < time - 0.004);
        if self.keys.get(at).is_none_or(|key| key.0 > time + 0.004) {
            let time = (time * 100.0).round() / 100.0;
            self.keys.insert(at, (time, [("time", time)].into_iter().collect()));
        }
        &mut self.keys[at].1
    }

    pub fn set(&mut self, time: f64, settings: &Settings) {
        let table = self.at(time);
        settings
            .iter()
            .filter(|own| !own.1.is_empty())
            .for_each(|(path, text)| put(table, path, text));
    }

    /// Sets a keyframe to `scene`: its parameters, what is animated already, and what has changed
    /// since `before`. The other keyframes get the old values of the last.
    pub fn capture(&mut self, time: f64, scene: &Scene, before: &Scene) {
        let is_view = |path: &str| path.starts_with("view.") || path.starts_with("camera.");
        let name = |path: String| Key::at(&path).map_or(path, |key| key.path.into());
        let animated: Vec<String> = scene.animated_paths().map(String::from).collect();
        for path in scene.paths_in("").into_iter().map(name) {
            let parts: Vec<String> = path.split('.').map(String::from).collect();
            let fixed = parts.len() == 1
                || Key::along(&parts).is_some_and(|key| key.motion == Motion::Fixed);
            let (old, is_new) = (value_in(before, &path), !animated.contains(&path));
            if !fixed && (is_view(&path) || path.starts_with("params.") || old != scene.get(&path))
            {
                for (key, old) in self
                    .keys
                    .iter_mut()
                    .filter(|_| is_new)
                    .filter_map(|key| Some((key, old.as_ref()?)))
                {
                    put(&mut key.1, &path, old);
                }
                self.set(time, &vec![(path.clone(), scene.get(&path).unwrap_or_default())]);
            }
        }
        self.set(
            time,
            &animated
                .into_iter()
                .filter_map(|path| Some((path.clone(), value_in(scene, &path)?)))
                .collect(),
        );
    }

    /// Moves a keyframe as far towards `time` as its neighbours allow.
    pub fn move_to(&mut self, index: usize, time: f64) {
        let low = index.checked_sub(1).map_or(0.0, |before| self.keys[before].0 + 0.02);
        let high = self.keys.get(index + 1).map_or(1e6, |next| next.0 - 0.02);
        if let Some(key) = self.keys.get_mut(index).filter(|_| low <= high) {
            key.1["time"] = value((time.clamp(low, high) * 100.0).round() / 100.0);
        }
    }

    pub fn remove(&mut self, index: usize) {
        self.keys.remove(index);
    }

    /// Adds a copy of the first keyframe `pause` seconds after the last, unless they are alike.
    pub fn close_loop(&mut self, pause: f64) {
        let settings = |table: &Table| {
            let mut own = table.clone();
            own.retain(|key, _| key != "time" && key != "ease");
            own.get_values()
                .into_iter()
                .filter(|(path, _)| path.last().is_none_or(|key| key.get() != keys::SPIN.name()))
                .map(|own| own.1.to_string())
                .collect::<std::collections::BTreeSet<_>>()
        };
        if let [(_, first), .., (end, last)] = &self.keys[..]
            && settings(first) != settings(last)
        {
            let (mut copy, time) = (first.clone(), end + pause);
            copy["time"] = value(time);
            copy.decor_mut().clear();
            self.keys.push((time, copy));
        }
    }

    pub fn scene(mut self) -> Result<Scene> {
        let mut tables = ArrayOfTables::new();
        for (_, mut table) in self.keys {
            // They come last, in their new order.
            table.set_position(Some(isize::MAX));
            tables.push(table);
        }
        if !tables.is_empty() {
            self.document[keys::KEYFRAMES.path] = Item::ArrayOfTables(tables);
        }
        Scene::from_toml(&self.document.to_string())
    }
}
