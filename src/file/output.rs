//! A file that appears whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::lock::{HIDDEN, is_at};
use crate::error::{Error, Result};

/// Bytes go to a hidden file beside the target, which takes its place on [`commit`](Self::commit).
pub(crate) struct Output {
    /// As the user gave it, and where a link there leads.
    path: PathBuf,
    target: PathBuf,
    writer: BufWriter<NamedTempFile>,
}

impl Output {
    /// Fails at once if the folder cannot be written to, so that no work is wasted.
    pub fn create(path: &Path) -> Result<Self> {
        let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let old = std::fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(Error::output(path, "it is a folder or a device, not a file"));
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(Error::output(path, "it is read-only"));
        }
        let folder =
            target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let file = tempfile::Builder::new()
            .prefix(HIDDEN[0])
            .suffix(HIDDEN[1])
            .make_in(folder, create_locked);
        let file = file.map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound => {
                Error::output(path, format!("there is no folder {}", folder.display()))
            }
            _ => Error::output(path, cause),
        })?;
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        Ok(Self { path: path.into(), target, writer: BufWriter::with_capacity(1 << 18, file) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Fails if the disk is known to have no room for `bytes`.
    pub fn reserve(&self, bytes: u64) -> Result<()> {
        match free_space(self.temporary_path()) {
            free if free < bytes => Err(self.error(format!(
                "it needs {} MB, and the disk has {} MB free",
                bytes.div_ceil(1_000_000),
                free / 1_000_000
            ))),
            _ => Ok(()),
        }
    }

    /// Where another program can write the file.
    pub fn temporary_path(&self) -> &Path {
        self.writer.get_ref().path()
    }

    /// The file with all that was written, to read it again.
    pub fn file(&mut self) -> io::Result<&mut File> {
        self.writer.flush()?;
        Ok(self.writer.get_mut().as_file_mut())
    }

    /// Drops all that was written.
    pub fn restart(&mut self) -> Result<()> {
        self.rewind().and_then(|()| self.file()?.set_len(0)).map_err(self.error_mapper())
    }

    pub fn commit(self) -> Result<()> {
        let error_mapper = self.error_mapper();
        let file = self.writer.into_inner().map_err(|cause| error_mapper(cause.into_error()))?;
        // A full disk may show only now.
        file.as_file().sync_data().or_else(unless_unsupported).map_err(&error_mapper)?;
        file.persist(&self.target).map(drop).map_err(|cause| error_mapper(cause.error))
    }
}

/// Some file systems, such as network shares, cannot sync at all. The file is whole all the same.
fn unless_unsupported(cause: io::Error) -> io::Result<()> {
    // The standard library knows EOPNOTSUPP and ENOSYS as unsupported. macOS has ENOTSUP apart, and
    // Windows answers ERROR_INVALID_FUNCTION or ERROR_NOT_SUPPORTED.
    let codes: &[i32] = if cfg!(windows) {
        &[1, 50]
    } else if cfg!(target_vendor = "apple") {
        &[45]
    } else {
        &[]
    };
    let by_kind = matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput);
    if by_kind || cause.raw_os_error().is_some_and(|code| codes.contains(&code)) {
        Ok(())
    } else {
        Err(cause)
    }
}

/// The bytes that the disk of `path` has free; the most there are, if it does not say.
pub(crate) fn free_space(path: &Path) -> u64 {
    fs4::available_space(path).unwrap_or(u64::MAX)
}

/// A new file, locked against a sweep. It is made like any other, where a temporary one would be private.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(true).create_new(true).open(path)?;
    let swept = cfg!(unix)
        && (matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock))
            || !is_at(&file, path));
    // This error makes `tempfile` try another name.
    if swept { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.writer.seek(to)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn only_a_sync_that_is_not_supported_is_forgiven() {
        let forgiven = |code| unless_unsupported(io::Error::from_raw_os_error(code)).is_ok();
        // ENOTSUP, ENOSYS and EINVAL; then EIO and ENOSPC.
        assert_eq!([95, 38, 22, 5, 28].map(forgiven), [true, true, true, false, false]);
    }
}
