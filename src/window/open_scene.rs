//! The scene that is open: its file, its edits and their history.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use super::pose::Views;
use crate::document::Scene;
use crate::document::editing::{Edit, WrittenView};
use crate::error::{Error, Result};
use crate::import::{LEFT_OUT, Library};
use crate::spec::viewpoint::Viewpoint;

const MAX_UNDO: usize = 200;

#[derive(Clone)]
struct Version {
    scene: Arc<Scene>,
    /// No other version of any scene has it.
    number: u64,
    /// Whether `--set` can still express the way here from the file.
    by_keys: bool,
    /// The view that the scene was opened or saved with. Setting a keyframe writes another into it.
    home: WrittenView,
}

/// What Undo or Redo goes to.
struct Step {
    version: Version,
    /// If the step made the view jump.
    views: Option<Views>,
}

/// One entry of a file.
#[derive(Clone)]
pub(super) struct OpenEntry {
    pub library: Arc<Library>,
    pub index: usize,
}

pub(super) struct OpenScene {
    now: Version,
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The number of the version that its file has.
    saved: Option<u64>,
    /// Whether the gesture under way has made an edit, which its further ones join.
    in_gesture: bool,
    /// A built-in name or a file, as `frond render` takes it.
    pub source: PathBuf,
    pub entry: Option<OpenEntry>,
    /// When the file was last changed, and its length.
    modified: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

impl Version {
    fn new(scene: Scene, by_keys: bool) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        Self { home: scene.written_view(), scene: scene.into(), number, by_keys }
    }
}

impl OpenScene {
    pub fn new(scene: Scene, source: PathBuf, entry: Option<OpenEntry>) -> Self {
        let (now, modified) =
            (Version::new(scene, true), entry.as_ref().and_then(|_| stamp(&source)));
        let (undo, redo, saved) = (Vec::new(), Vec::new(), Some(now.number));
        Self { now, undo, redo, saved, in_gesture: false, source, entry, modified }
    }

    pub fn builtin(name: &str) -> Result<Self> {
        Ok(Self::new(Scene::builtin(name)?, name.into(), None))
    }

    /// A scene that no file holds yet.
    pub fn untitled(scene: Scene) -> Self {
        let mut document = Self::new(scene, "untitled".into(), None);
        (document.saved, document.now.by_keys) = (None, false);
        document
    }

    /// The scene of a link, whose keys have made `changed` of this one. Its view is where the user
    /// has gone, and any other key is an edit.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn with_keys_of_link(mut self, changed: Scene) -> Self {
        let at_home = changed.with_written_view(&self.now.home);
        let is_edited = !at_home.is_ok_and(|scene| scene.changes_nothing_of(&self.now.scene));
        self.saved = self.saved.filter(|_| !is_edited);
        self.now.scene = changed.into();
        self
    }

    pub fn of_entry(source: &Path, entry: OpenEntry) -> Result<Self> {
        Ok(Self::new(
            entry.library.entries()[entry.index].drawable_scene()?,
            source.into(),
            Some(entry),
        ))
    }

    /// The first entry of a file that can be drawn. If there is none, the error is that of its first.
    pub fn open(path: &Path) -> Result<Self> {
        let library = Arc::new(Library::open(path)?);
        let open = |index| Self::of_entry(path, OpenEntry { library: library.clone(), index });
        open(0).or_else(|error| {
            (1..library.entries().len()).find_map(|index| open(index).ok()).ok_or(error)
        })
    }

    /// The same entry, as its file has it now.
    pub fn reopened(&self) -> Result<Self> {
        let library = Arc::new(Library::open(&self.source)?);
        let index =
            self.entry.as_ref().map_or(0, |entry| entry.index).min(library.entries().len() - 1);
        Self::of_entry(&self.source, OpenEntry { library, index })
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.now.scene
    }

    pub fn home(&self) -> &WrittenView {
        &self.now.home
    }

    /// Changes with every edit, and with every other scene.
    pub fn version(&self) -> u64 {
        self.now.number
    }

    pub fn unsaved(&self) -> bool {
        Some(self.now.number) != self.saved
    }

    /// Whether the file has changed since it was last read, written or asked about.
    pub fn changed_on_disk(&mut self) -> bool {
        let now = self.entry.as_ref().and_then(|_| stamp(&self.source));
        now.is_some() && std::mem::replace(&mut self.modified, now) != now
    }

    fn push(&mut self, step: Step) {
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO));
        self.undo.push(step);
        self.redo.clear();
    }

    /// Makes `edit` of `from`, which is the scene or a moment of it. Until
    /// [`end_gesture`](Self::end_gesture), all edits are one step of undo.
    pub fn edit(&mut self, from: &Scene, edit: &Edit) -> Result<()> {
        let scene = from.edited(edit)?;
        if scene.is_written_as(from) {
            return Ok(());
        }
        let by_keys = self.now.by_keys && edit.is_by_keys();
        let new = Version { home: self.now.home.clone(), ..Version::new(scene, by_keys) };
        let version = std::mem::replace(&mut self.now, new);
        if !std::mem::replace(&mut self.in_gesture, true) {
            self.push(Step { version, views: None });
        }
        Ok(())
    }

    /// Makes it another scene, with a view of its own. Undo brings back the old one and these `views`.
    pub fn replace(&mut self, scene: Scene, views: Views) {
        let version = std::mem::replace(&mut self.now, Version::new(scene, false));
        self.push(Step { version, views: Some(views) });
    }

    /// Makes a jump away from these `views` a step of undo.
    pub fn record_jump(&mut self, views: Views) {
        self.push(Step { version: self.now.clone(), views: Some(views) });
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Takes a step back, or with `forward` one that was undone. It changes `views` if that step did.
    pub fn step(&mut self, forward: bool, views: &mut Views) {
        let (from, to) = if forward {
            (&mut self.redo, &mut self.undo)
        } else {
            (&mut self.undo, &mut self.redo)
        };
        self.in_gesture = false;
        to.extend(from.pop().map(|step| Step {
            version: std::mem::replace(&mut self.now, step.version),
            views: step.views.map(|earlier| std::mem::replace(views, earlier)),
        }));
    }

    /// A file of this extension to offer: beside the open one, and named as it is or else as the scene is.
    pub fn suggestion(&self, extension: &str) -> PathBuf {
        let name =
            self.now.scene.name().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "-");
        let keeps_name = self.now.by_keys || self.own_file().is_some() || name.is_empty();
        if keeps_name { self.source.clone() } else { self.source.with_file_name(name) }
            .with_extension(extension)
    }

    /// Where Save writes without asking: the open file, if it is a scene file.
    pub fn own_file(&self) -> Option<PathBuf> {
        (is_toml(&self.source) && self.entry.is_some()).then(|| self.source.clone())
    }

    /// Whether `path` is the open file.
    pub fn is_source(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|path| self.source.canonicalize().is_ok_and(|source| source == path))
    }

    /// Saves the scene as seen from `viewpoint`. A scene file becomes the open file.
    pub fn save(&mut self, path: &Path, viewpoint: &Viewpoint) -> Result<Vec<String>> {
        if self.is_source(path) && self.own_file().is_none() {
            let cause = "this is the open file, whose other entries and remarks would be lost; choose another name";
            return Err(Error::input(cause).within(path.display()));
        }
        let notes = self.now.scene.seen_from(viewpoint)?.save(path)?;
        if is_toml(path) {
            let library = Arc::new(Library::open(path)?);
            let mut scene = library.entries()[0].scene()?;
            scene.use_film_of(&self.now.scene);
            (self.source, self.modified) = (path.into(), stamp(path));
            (self.entry, self.now) =
                (Some(OpenEntry { library, index: 0 }), Version::new(scene, true));
            self.saved = Some(self.now.number);
            self.undo
                .iter_mut()
                .chain(&mut self.redo)
                .for_each(|step| step.version.by_keys = false);
        }
        Ok(notes)
    }

    /// The name of the built-in scene that `--set` alone makes this one of.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn builtin_name(&self) -> Option<&str> {
        let is_builtin = |name: &&str| Scene::builtin_names().any(|builtin| builtin == *name);
        self.source
            .to_str()
            .filter(|name| self.now.by_keys && self.entry.is_none() && is_builtin(name))
    }

    /// The command that renders `shown`, which keys have made of this scene.
    pub fn command(&self, shown: &Scene) -> Result<String> {
        if !self.now.by_keys {
            return Err(Error::input("save the scene first: a command cannot express these edits"));
        }
        let mut words = vec![self.source.to_string_lossy().into_owned()];
        if let Some(entry) = self.entry.as_ref().filter(|entry| entry.library.entries().len() > 1) {
            words.extend(["--entry".into(), format!("#{}", entry.index + 1)]);
        }
        words.extend(
            shown.notes().iter().any(|note| note.starts_with(LEFT_OUT)).then(|| "--partial".into()),
        );
        words.extend(shown.changes().into_iter().flat_map(|change| ["--set".into(), change]));
        let is_plain =
            |word: &str| word.chars().all(|c| c.is_alphanumeric() || "-_=.,/+".contains(c));
        let quoted = |word: &String| {
            if is_plain(word) { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
        };
        Ok(format!("frond render {}", words.iter().map(quoted).collect::<Vec<_>>().join(" ")))
    }
}
