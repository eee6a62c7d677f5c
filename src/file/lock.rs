//! Locks between runs, and the hidden files that killed runs leave.
//!
//! A run holds the system's lock on each hidden file that it makes. The system frees a lock when its
//! process ends in any way, so a hidden file without one is left over.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

/// What the name of each hidden file starts and ends with.
pub(super) const HIDDEN: [&str; 2] = [".frond-", ".part"];

/// The sole right to what runs keep beside one output.
pub(crate) struct Lock {
    path: PathBuf,
    /// `None` where the folder takes no lock. Runs then go on as if each were alone.
    file: Option<File>,
}

impl Lock {
    /// `None` if another run holds it.
    pub fn of(output: &Path) -> Option<Self> {
        // Some file systems ignore case, and a name may be too long to add to.
        let name = output.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut hash = flate2::Crc::new();
        hash.update(name.as_bytes());
        let path =
            output.with_file_name(format!("{}lock-{:08x}{}", HIDDEN[0], hash.sum(), HIDDEN[1]));
        loop {
            let Ok(file) = File::options().write(true).create(true).truncate(false).open(&path)
            else {
                return Some(Self { path, file: None });
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return None,
                // The last holder has removed the file meanwhile.
                Ok(()) if !is_at(&file, &path) => {}
                _ => return Some(Self { path, file: Some(file) }),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.file.is_some() {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

/// Whether `path` still names `file`.
pub(super) fn is_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    let identity = |metadata: std::fs::Metadata| std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = drop;
    file.metadata()
        .map(identity)
        .ok()
        .is_none_or(|open| std::fs::metadata(path).map(identity).ok() == Some(open))
}

/// Removes the hidden files that killed runs have left beside a file.
pub(crate) fn sweep(beside: &Path) {
    // On Windows a lock would keep ffmpeg from writing, so outputs have none.
    let folder = beside.parent().filter(|_| cfg!(unix)).map(|folder| Path::new(".").join(folder));
    for entry in
        folder.and_then(|folder| std::fs::read_dir(folder).ok()).into_iter().flatten().flatten()
    {
        let (name, path) = (entry.file_name(), entry.path());
        let is_hidden = name
            .to_str()
            .is_some_and(|name| name.starts_with(HIDDEN[0]) && name.ends_with(HIDDEN[1]));
        if is_hidden
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(&path)
            && file.try_lock().is_ok()
            && is_at(&file, &path)
        {
            let _ = std::fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_has_one_holder_and_outlasts_a_sweep() {
        let folder = tempfile::tempdir().unwrap();
        let (output, files) =
            (folder.path().join("a.png"), || folder.path().read_dir().unwrap().count());
        let held = Lock::of(&output).unwrap();
        sweep(&output);
        assert!(Lock::of(&output).is_none() && Lock::of(&output.with_extension("jpg")).is_some());
        drop(held);
        assert!(files() == 0 && Lock::of(&output).is_some());
    }
}
