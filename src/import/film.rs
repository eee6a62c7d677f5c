//! A film file as a scene, which brings the film's work with it.

use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;

use crate::document::Scene;
use crate::error::{Error, Result, Source as Text};
use crate::render::stored::FilmFile;
pub(super) use crate::render::stored::SIGNATURE;
use crate::render::{Earlier, Role};
use crate::storage::Source;

/// Up to so many parts are kept open. Beyond that, each is opened for each read.
const OPEN_PARTS: usize = 64;

/// The scene of a whole film.
pub(super) fn scene(name: &str, file: impl Read + Seek + Send + 'static) -> Result<Scene> {
    scene_of(FilmFile::open(&Source::open(name, file))?.whole()?)
}

fn scene_of(film: FilmFile) -> Result<Scene> {
    let mut scene = Scene::read(Text::new(&film.name, &film.scene), None)?;
    if scene.size() != film.head.layout.size {
        return Err(Error::input(
            "the film is damaged: its scene has another size than its samples",
        )
        .within(&film.name));
    }
    let (spec, key_notes) = (scene.spec().clone(), scene.key_notes().into());
    scene.film = Some(Arc::new(Earlier { film, spec, key_notes, role: Role::Input }));
    Ok(scene)
}

fn open(path: &Path, stays_open: bool) -> Result<FilmFile> {
    let name = path.display().to_string();
    let file = crate::file::open_shared(path)
        .map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    FilmFile::open(&if stays_open {
        Source::open(&name, file)
    } else {
        Source::by_path(&name, path.into())
    })
}

/// The scene of the whole film at `path`, if that is one.
pub(crate) fn scene_at(path: &Path) -> Option<Scene> {
    scene_of(open(path, true).ok()?.whole().ok()?).ok()
}

/// Whether `path` is a film of `scene`, as TOML, or that `part` of one.
pub(crate) fn is_film_of(path: &Path, scene: &str, part: Option<crate::film::Share>) -> bool {
    open(path, true).is_ok_and(|film| film.scene == scene && film.head.part == part)
}

impl Scene {
    /// Joins the film files that the [`Part`](crate::Part)s of one render have written, in any order.
    /// Rendering the scene then gives the pixels of one run. It reads the files as it goes, so they must
    /// stay until then.
    ///
    /// # Errors
    /// If a part is missing, doubled, damaged or of another render; the error names it.
    pub fn merge(parts: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let paths: Vec<_> = parts.into_iter().collect();
        let parts = paths.iter().map(|path| open(path.as_ref(), paths.len() <= OPEN_PARTS));
        scene_of(FilmFile::merge(parts.collect::<Result<_>>()?)?)
    }

    /// Renders go on from the film that `other` came from, as far as that serves this scene.
    pub fn use_film_of(&mut self, other: &Self) {
        self.film.clone_from(&other.film);
    }

    /// Whether it came from a film, whose work a render goes on from.
    pub fn has_film(&self) -> bool {
        self.film.is_some()
    }
}
