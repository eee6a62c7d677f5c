//! The scene that is open: its file, its edits and their history.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use glam::DAffine2;
use toml_edit::{Array, Item, Table};

use crate::document::Scene;
use crate::error::{Error, Result};
use crate::import::Library;
use crate::system::real::short;

const MAX_UNDO: usize = 200;

/// A change to the list of maps.
#[derive(Clone, Copy)]
pub(super) enum Restructure {
    /// A map that halves everything towards this point.
    Add(glam::DVec3),
    Duplicate(usize),
    Remove(usize),
    AddFinal,
    RemoveFinal(usize),
}

#[derive(Clone)]
struct Version {
    scene: Scene,
    /// Tells versions apart, so that undoing back to the saved one leaves nothing unsaved.
    number: u64,
    /// Whether `--set` can still express the way here from the file.
    by_keys: bool,
}

pub(super) struct OpenScene {
    now: Version,
    undo: Vec<Version>,
    redo: Vec<Version>,
    versions: u64,
    saved: u64,
    /// Whether the gesture under way has made an edit, which its further ones join.
    gesture: bool,
    /// A built-in name or a file, as `frond render` takes it.
    pub source: PathBuf,
    /// The file's entries, the open one's place among them, and when the file was last changed.
    pub library: Option<(Arc<Library>, usize)>,
    modified: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let facts = std::fs::metadata(path).ok()?;
    Some((facts.modified().ok()?, facts.len()))
}

impl OpenScene {
    pub fn new(scene: Scene, source: PathBuf, library: Option<(Arc<Library>, usize)>) -> Self {
        let (now, modified) = (
            Version { scene, number: 0, by_keys: true },
            library.as_ref().and_then(|_| stamp(&source)),
        );
        Self {
            now,
            undo: Vec::new(),
            redo: Vec::new(),
            versions: 0,
            saved: 0,
            gesture: false,
            source,
            library,
            modified,
        }
    }

    pub fn builtin(name: &str) -> Result<Self> {
        Ok(Self::new(Scene::builtin(name)?, name.into(), None))
    }

    /// A scene that no file holds yet.
    pub fn untitled(scene: Scene) -> Self {
        let mut own = Self::new(scene, "untitled".into(), None);
        (own.saved, own.now.by_keys) = (u64::MAX, false);
        own
    }

    pub fn open(path: &Path, entry: usize) -> Result<Self> {
        let library = Arc::new(Library::open(path)?);
        let entry = entry.min(library.entries().len() - 1);
        Ok(Self::new(library.entries()[entry].scene()?, path.into(), Some((library, entry))))
    }

    pub fn scene(&self) -> &Scene {
        &self.now.scene
    }

    /// Changes with every edit, undo and redo.
    pub fn version(&self) -> u64 {
        self.now.number
    }

    pub fn unsaved(&self) -> bool {
        self.now.number != self.saved
    }

    /// Whether the file has changed since it was last read, written or asked about.
    pub fn changed_on_disk(&mut self) -> bool {
        let now = self.library.as_ref().and_then(|_| stamp(&self.source));
        now.is_some() && std::mem::replace(&mut self.modified, now) != now
    }

    fn replace(&mut self, scene: Scene, by_keys: bool) {
        self.versions += 1;
        let new = Version { scene, number: self.versions, by_keys: by_keys && self.now.by_keys };
        let old = std::mem::replace(&mut self.now, new);
        if !std::mem::replace(&mut self.gesture, true) {
            self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO));
            self.undo.push(old);
        }
        self.redo.clear();
    }

    /// An edit that flags cannot express.
    pub fn replace_scene(&mut self, scene: Scene) {
        self.replace(scene, false);
    }

    /// Sets keys. Until [`end_gesture`](Self::end_gesture), all edits are one step of undo.
    pub fn set(&mut self, changes: &[(&str, &str)]) -> Result<()> {
        let mut scene = self.now.scene.clone();
        scene.set_all(changes.iter().copied())?;
        self.replace(scene, true);
        Ok(())
    }

    pub fn end_gesture(&mut self) {
        self.gesture = false;
    }

    pub fn undo(&mut self) {
        self.gesture = false;
        self.redo.extend(self.undo.pop().map(|old| std::mem::replace(&mut self.now, old)));
    }

    pub fn redo(&mut self) {
        self.undo.extend(self.redo.pop().map(|new| std::mem::replace(&mut self.now, new)));
    }

    /// Changes the affine map at `path` from `old` to `new`. What does not change keeps its expression.
    pub fn set_map(&mut self, path: &str, old: &DAffine2, new: &DAffine2) -> Result<()> {
        let number = |x: f64| short(format!("{x:.6e}").parse().unwrap_or(x));
        let key = |name: &str| format!("{path}.{name}");
        let mut changes = Vec::new();
        if self.now.scene.keys_in(path).is_empty() {
            changes.push((path.into(), "{ scale = 1 }".into()));
        }
        if !new.translation.abs_diff_eq(old.translation, 1e-13) {
            changes.push((key("offset"), new.translation.to_array().map(number).join(",")));
        }
        if new.matrix2 != old.matrix2 {
            let [a, c, b, d] =
                new.matrix2.to_cols_array().map(|x| number(if x.abs() < 1e-12 { 0.0 } else { x }));
            changes.extend([
                (key("scale"), String::new()),
                (key("rotate"), String::new()),
                (key("matrix"), format!("[[{a}, {b}], [{c}, {d}]]")),
            ]);
        }
        match changes.is_empty() {
            true => Ok(()),
            false => self.set(
                &changes
                    .iter()
                    .map(|(key, value)| (key.as_str(), value.as_str()))
                    .collect::<Vec<_>>(),
            ),
        }
    }

    pub fn restructure(&mut self, change: Restructure) -> Result<()> {
        let (scene, mut text) = (&self.now.scene, self.now.scene.document());
        let maps = text.get_mut("map").and_then(Item::as_array_of_tables_mut);
        let maps = maps.ok_or_else(|| Error::input("this scene has no maps"))?;
        let count = maps.len();
        let fresh = |table: &Table| {
            table
                .iter()
                .filter_map(|(key, item)| Some((key, item.clone().into_value().ok()?)))
                .collect::<Table>()
        };
        match change {
            Restructure::Remove(index) => drop(maps.remove(index)),
            Restructure::Duplicate(index) => maps.extend(maps.get(index).map(fresh)),
            Restructure::Add(center) => {
                let mut map = maps.get(count - 1).map(fresh).unwrap_or_default();
                map.retain(|key, _| key == "weight" || key == "next");
                map["scale"] = toml_edit::value(0.5);
                let offset = (0..scene.space()).map(|axis| (center[axis] * 500.0).round() / 1000.0);
                map["offset"] = toml_edit::value(offset.collect::<Array>());
                maps.push(map);
            }
            Restructure::AddFinal | Restructure::RemoveFinal(_) => {}
        }
        for row in maps.iter_mut().filter_map(|map| map.get_mut("next")?.as_array_mut()) {
            match change {
                Restructure::Remove(index) => drop(row.remove(index)),
                Restructure::Duplicate(index) => row.extend(row.get(index).cloned()),
                Restructure::Add(_) if scene.is_flame() => row.push(1),
                Restructure::Add(_) => row.push((1000.0 / count as f64).round() / 1000.0),
                _ => {}
            }
        }
        match (change, text.get_mut("final").and_then(Item::as_array_of_tables_mut)) {
            (Restructure::AddFinal, _) => {
                text["final"] = Item::Table([("scale", 1)].into_iter().collect())
            }
            (Restructure::RemoveFinal(index), Some(finals)) if finals.len() > 1 => {
                drop(finals.remove(index))
            }
            (Restructure::RemoveFinal(_), _) => drop(text.remove("final")),
            _ => {}
        }
        self.replace_scene(Scene::from_toml(&text.to_string())?);
        Ok(())
    }

    /// A file of this extension to offer: beside the open one, and named as it is or else as the scene is.
    pub fn suggestion(&self, extension: &str) -> PathBuf {
        let name =
            self.now.scene.name().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "-");
        let own = self.now.by_keys || self.own_file().is_some() || name.is_empty();
        if own { self.source.clone() } else { self.source.with_file_name(name) }
            .with_extension(extension)
    }

    /// Where Save writes without asking: the open file, if it is a scene file.
    pub fn own_file(&self) -> Option<PathBuf> {
        let toml =
            self.source.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        (toml && self.library.is_some()).then(|| self.source.clone())
    }

    /// Saves the scene with `view` set in it. A scene file becomes the open file.
    pub fn save(&mut self, path: &Path, view: &[(&'static str, String)]) -> Result<Vec<String>> {
        let mut scene = self.now.scene.clone();
        scene.set_all(view.iter().cloned())?;
        let same = path
            .canonicalize()
            .is_ok_and(|path| self.source.canonicalize().is_ok_and(|own| own == path));
        if same && self.own_file().is_none() {
            let cause = "this is the open file, whose other entries and remarks would be lost; choose another name";
            return Err(crate::error::Error::input(cause).within(path.display()));
        }
        let notes = scene.save(path)?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            let saved = Self::open(path, 0)?;
            (self.source, self.library, self.modified) =
                (saved.source, saved.library, saved.modified);
            (self.now.scene, self.now.by_keys, self.saved) =
                (saved.now.scene, true, self.now.number);
            self.undo.iter_mut().chain(&mut self.redo).for_each(|version| version.by_keys = false);
        }
        Ok(notes)
    }

    /// The name of the built-in scene that `--set` alone makes this one of.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn builtin_name(&self) -> Option<&str> {
        self.source.to_str().filter(|name| {
            self.now.by_keys
                && self.library.is_none()
                && Scene::builtin_names().any(|own| own == *name)
        })
    }

    /// The command that renders the scene with `view` set in it.
    pub fn command(&self, view: &[(&'static str, String)]) -> Result<String> {
        if !self.now.by_keys {
            return Err(Error::input("save the scene first: flags cannot express these edits"));
        }
        let mut scene = self.now.scene.clone();
        scene.set_all(view.iter().cloned())?;
        let mut words = vec![self.source.to_string_lossy().into_owned()];
        if let Some((_, entry)) =
            self.library.as_ref().filter(|(library, _)| library.entries().len() > 1)
        {
            words.extend(["--entry".into(), format!("#{}", entry + 1)]);
        }
        words.extend(scene.changes().into_iter().flat_map(|change| ["--set".into(), change]));
        let plain = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "-_=.,/+".contains(c));
        let quoted = words.iter().map(|word| {
            if plain(word) { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
        });
        Ok(format!("frond render {}", quoted.collect::<Vec<_>>().join(" ")))
    }
}
