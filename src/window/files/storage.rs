//! What the window remembers between runs: recent files, and unsaved work in case of a crash.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use web_time::Instant;

use crate::document::Scene;
use crate::error::Result;
use crate::file::Output;
use crate::window::open_scene::OpenScene;

const RECENT: usize = 12;
/// Unsaved work is written at most this often.
const PAUSE: Duration = Duration::from_secs(1);

/// Without a folder, nothing is remembered.
#[derive(Default)]
pub(in crate::window) struct Storage {
    folder: Option<PathBuf>,
    pub recent: Vec<PathBuf>,
    /// This window's copy of its unsaved work, and the lock that tells other windows that it is alive.
    copy: Option<(PathBuf, File)>,
    /// The version of the scene that the copy is of, and when it was written.
    written: Option<(u64, Instant)>,
    /// The unsaved work of a window that is gone, and its lock, which this one holds meanwhile.
    pub found: Option<(Scene, PathBuf, File)>,
}

fn locked(copy: &Path) -> Option<File> {
    let file = File::options().create(true).append(true).open(copy.with_extension("lock")).ok()?;
    file.try_lock().is_ok().then_some(file)
}

fn remove(copy: &Path, lock: File) {
    let _ = std::fs::remove_file(copy);
    drop(lock);
    let _ = std::fs::remove_file(copy.with_extension("lock"));
}

impl Storage {
    /// In the user's folder for the state of programs.
    pub fn open() -> Self {
        #[cfg(not(target_family = "wasm"))]
        let state = dirs::state_dir().or_else(dirs::data_local_dir);
        #[cfg(target_family = "wasm")]
        let state: Option<PathBuf> = None;
        let Some(folder) = state.map(|state| state.join("frond")) else {
            return Self::default();
        };
        let recent = std::fs::read_to_string(folder.join("recent.txt")).unwrap_or_default();
        let copies = std::fs::read_dir(folder.join("unsaved"))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let found = copies
            .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
            .find_map(|path| {
                let lock = locked(&path)?;
                Some((Scene::open(&path).ok()?, path, lock))
            });
        Self {
            recent: recent.lines().take(RECENT).map(PathBuf::from).collect(),
            folder: Some(folder),
            found,
            ..Self::default()
        }
    }

    pub fn remember(&mut self, file: &Path) {
        let Ok(file) = std::path::absolute(file) else { return };
        self.recent.retain(|other| *other != file);
        self.recent.insert(0, file);
        self.recent.truncate(RECENT);
        if let Some(folder) =
            self.folder.as_ref().filter(|folder| std::fs::create_dir_all(folder).is_ok())
        {
            let mut lines = self.recent.iter().filter_map(|file| file.to_str());
            // The list is a convenience, so its loss is not worth a message.
            let _ = Output::whole(&folder.join("recent.txt"), |output| {
                lines.try_for_each(|line| writeln!(output, "{line}"))
            });
        }
    }

    /// Brings the copy up to date: at once if `now`, and else unless it has just been written.
    pub fn keep(&mut self, document: &OpenScene, now: bool) -> Result<()> {
        if !document.unsaved() {
            self.discard();
            return Ok(());
        }
        let fresh = self.written.is_some_and(|(version, time)| {
            version == document.version() || !now && time.elapsed() < PAUSE
        });
        let Some(folder) =
            self.folder.as_ref().filter(|_| !fresh).map(|folder| folder.join("unsaved"))
        else {
            return Ok(());
        };
        self.written = Some((document.version(), Instant::now()));
        if self.copy.is_none() {
            std::fs::create_dir_all(&folder)
                .map_err(|cause| crate::error::Error::output(&folder, cause))?;
            let seconds = web_time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
            let path = folder.join(format!("{seconds}-{}.toml", std::process::id()));
            self.copy = locked(&path).map(|lock| (path, lock));
        }
        self.copy.iter().try_for_each(|copy| document.scene().save(&copy.0).map(drop))
    }

    pub fn discard(&mut self) {
        self.written = None;
        self.copy.take().into_iter().for_each(|(path, lock)| remove(&path, lock));
    }

    /// Makes the work that was found this window's own, or with `restore` off removes it.
    pub fn take_found(&mut self, restore: bool) -> Option<Scene> {
        let (scene, path, lock) = self.found.take()?;
        if restore {
            self.discard();
            self.copy = Some((path, lock));
        } else {
            remove(&path, lock);
        }
        restore.then_some(scene)
    }
}
