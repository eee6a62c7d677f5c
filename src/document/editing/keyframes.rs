//! Edits of a scene's `[[key]]` tables.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use super::view::is_view_path;
use super::{Changes, change};
use crate::document::key::{Key, Motion};
use crate::document::{Ease, Scene, edit, keys};
use crate::error::Result;
use crate::spec::viewpoint::Viewpoint;

/// The seconds from the last keyframe to the one that closes a loop, and of a spin.
const LOOP_PAUSE: f64 = 2.0;
const SPIN_SECONDS: f64 = 6.0;

/// Times are in seconds, and indices from 0.
#[derive(Clone)]
pub(crate) enum KeyframeEdit {
    /// A keyframe of the scene `shown` from `viewpoint`: its view, its parameters, what is animated
    /// already, and what has changed since `before`. Where that begins a track, the other
    /// keyframes get the value from `before`.
    Capture {
        time: f64,
        viewpoint: Box<Viewpoint>,
        shown: Box<Scene>,
        before: Box<Scene>,
    },
    /// A keyframe of the view at each of these times.
    Views(Vec<(f64, Viewpoint)>),
    /// As far towards `time` as its neighbours allow.
    Move {
        index: usize,
        time: f64,
    },
    Remove(usize),
    Ease(usize, Ease),
    Loop(bool),
    /// A loop in which a flame's maps turn once.
    Spin,
}

/// The keyframes of a scene, each with its time.
struct Keyframes {
    document: DocumentMut,
    keys: Vec<(f64, Table)>,
}

impl Scene {
    pub(crate) fn keyframe_times(&self) -> Vec<f64> {
        let time = |number: String| self.number_at(&format!("key.{number}.time"));
        self.keys_in(keys::KEYFRAMES.path).into_iter().filter_map(time).collect()
    }

    pub(crate) fn ease_of(&self, index: usize) -> Ease {
        let name = self.get(&format!("key.{}.ease", index + 1)).unwrap_or_default();
        let named = Ease::ALL.iter().find(|(label, _)| label.eq_ignore_ascii_case(&name));
        named.map_or(Ease::Linear, |(_, ease)| *ease)
    }

    pub(crate) fn is_looped(&self) -> bool {
        self.resolved.timeline.looped
    }

    pub(crate) fn frame_rate(&self) -> f64 {
        self.resolved.timeline.fps
    }

    /// The scene with the values that `moment` of its animation has, so that an edit starts from
    /// what is on show. The view stays, and so does any value that the animation starts from.
    pub(crate) fn with_values_of(&self, moment: &Self) -> Result<Self> {
        let timeline = &self.resolved.timeline;
        let from_start =
            timeline.tracks.iter().filter(|track| track.keyframes[0].time <= timeline.start.0);
        let paths = from_start.map(|track| &track.path).filter(|path| !is_view_path(path));
        self.with_changes(
            paths.filter_map(|path| Some((path.clone(), moment.get(path)?))).collect(),
        )
    }

    pub(super) fn with_keyframes(&self, edit: &KeyframeEdit) -> Result<Self> {
        let scene = match edit {
            KeyframeEdit::Capture { viewpoint, .. } => self.seen_from(viewpoint)?,
            KeyframeEdit::Views(views) => {
                views.last().map_or(Ok(self.clone()), |last| self.seen_from(&last.1))?
            }
            KeyframeEdit::Loop(is_on) => self.with_changes(vec![change(&keys::LOOP, is_on)])?,
            KeyframeEdit::Spin => self.with_changes(vec![change(&keys::LOOP, true)])?,
            _ => self.clone(),
        };
        let mut keyframes = Keyframes::of(&scene);
        match *edit {
            KeyframeEdit::Capture { time, ref viewpoint, ref shown, ref before } => {
                keyframes.capture(time, &shown.seen_from(viewpoint)?, before);
            }
            KeyframeEdit::Views(ref views) => {
                let zooms = scene.animated_paths().any(|path| path == keys::ZOOM.path);
                for (time, viewpoint) in views {
                    keyframes.set(*time, &scene.view_changes(viewpoint));
                    keyframes.set(*time, &Vec::from_iter(zooms.then(|| change(&keys::ZOOM, 1))));
                }
            }
            KeyframeEdit::Move { index, time } => keyframes.move_to(index, time),
            KeyframeEdit::Remove(index) if index < keyframes.keys.len() => {
                drop(keyframes.keys.remove(index))
            }
            KeyframeEdit::Ease(index, ease) if index < keyframes.keys.len() => {
                keyframes.keys[index].1["ease"] = value(ease.to_string());
            }
            KeyframeEdit::Loop(true) => keyframes.close_loop(),
            KeyframeEdit::Spin => keyframes.spin(),
            _ => {}
        }
        keyframes.scene()
    }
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
    // A symbol without a rule stands for itself.
    let of_rule = || path.strip_prefix("lsystem.rules.").map(String::from);
    scene.get(path).or_else(of_map).or_else(of_rule).or_else(default)
}

/// Removes `path` from a keyframe under whatever name it has there, and writes `new` for it.
pub(super) fn put(table: &mut Table, path: &str, new: toml_edit::Value) {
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
    inner.map(|table| table.insert(last, value(new)));
}

impl Keyframes {
    fn of(scene: &Scene) -> Self {
        let mut document = scene.document();
        let tables =
            document.remove(keys::KEYFRAMES.path).and_then(|item| item.into_array_of_tables().ok());
        Self {
            document,
            keys: scene.keyframe_times().into_iter().zip(tables.unwrap_or_default()).collect(),
        }
    }

    /// The keyframe at `time`, which is added if there is none.
    fn at(&mut self, time: f64) -> &mut Table {
        let time = (time * 100.0).round() / 100.0;
        let at = self.keys.partition_point(|key| key.0 < time - 0.004);
        if self.keys.get(at).is_none_or(|key| key.0 > time + 0.004) {
            self.keys.insert(at, (time, [("time", time)].into_iter().collect()));
        }
        &mut self.keys[at].1
    }

    fn set(&mut self, time: f64, settings: &Changes) {
        let table = self.at(time);
        settings
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .for_each(|(path, text)| put(table, path, edit::value(text)));
    }

    fn capture(&mut self, time: f64, scene: &Scene, before: &Scene) {
        let name = |path: String| Key::at(&path).map_or(path, |key| key.path.into());
        let animated: Vec<String> = scene.animated_paths().map(String::from).collect();
        // With another count of maps, those of `before` may be others.
        let is_renumbered = before.map_count() != scene.map_count();
        let paths = scene.paths_in("").into_iter().chain(before.paths_in(keys::RULES.path));
        for path in paths.map(name) {
            let parts: Vec<String> = path.split('.').map(String::from).collect();
            let is_fixed = parts.len() == 1
                || Key::along(&parts).is_some_and(|key| key.motion == Motion::Fixed)
                || path == keys::NOTCHES.path
                || is_renumbered && parts[0] == keys::MAPS.path;
            let [old, new] = [before, scene].map(|scene| value_in(scene, &path));
            if is_fixed || old == new && !is_view_path(&path) && parts[0] != keys::PARAMS.path {
                continue;
            }
            if let Some(old) = old.filter(|_| !animated.contains(&path)) {
                self.keys.iter_mut().for_each(|(_, table)| put(table, &path, edit::value(&old)));
            }
            self.set(time, &vec![(path, new.unwrap_or_default())]);
        }
        self.set(
            time,
            &animated
                .into_iter()
                .filter_map(|path| Some((path.clone(), value_in(scene, &path)?)))
                .collect(),
        );
    }

    fn move_to(&mut self, index: usize, time: f64) {
        let low = index.checked_sub(1).map_or(0.0, |before| self.keys[before].0 + 0.02);
        let high = self.keys.get(index + 1).map_or(1e6, |next| next.0 - 0.02);
        if let Some(key) = self.keys.get_mut(index).filter(|_| low <= high) {
            key.1["time"] = value((time.clamp(low, high) * 100.0).round() / 100.0);
        }
    }

    fn spin(&mut self) {
        self.close_loop();
        let times: Vec<f64> = self.keys.iter().map(|(time, _)| *time).collect();
        let (first, last) = match times[..] {
            [first, .., last] => (first, last),
            _ => (0.0, times.first().map_or(SPIN_SECONDS, |only| only.max(SPIN_SECONDS))),
        };
        for time in times.into_iter().chain([first, last]) {
            let degrees = format!("{:.2}", 360.0 * (time - first) / (last - first));
            self.set(time, &vec![change(&keys::SPIN, degrees)]);
        }
    }

    /// Adds a copy of the first keyframe after the last, unless they are alike.
    fn close_loop(&mut self) {
        let settings = |table: &Table| {
            let mut table = table.clone();
            table.retain(|key, _| key != "time" && key != "ease");
            table
                .get_values()
                .into_iter()
                .filter(|(path, _)| path.last().is_none_or(|key| key.get() != keys::SPIN.name()))
                .map(|(_, value)| value.to_string())
                .collect::<std::collections::BTreeSet<_>>()
        };
        if let [(_, first), .., (end, last)] = &self.keys[..]
            && settings(first) != settings(last)
        {
            let (mut copy, time) = (first.clone(), end + LOOP_PAUSE);
            copy["time"] = value(time);
            copy.decor_mut().clear();
            self.keys.push((time, copy));
        }
    }

    fn scene(mut self) -> Result<Scene> {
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
