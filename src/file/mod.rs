//! Files. In a browser those that are read were dropped on the page, and those that are written
//! are downloads.

#[cfg(target_family = "wasm")]
mod download;
mod lock;
#[cfg(not(target_family = "wasm"))]
mod output;
#[cfg(target_family = "wasm")]
mod page;

use std::{io, path::Path};

use crate::error::{Error, Result};

#[cfg(target_family = "wasm")]
pub(crate) use download::{Output, free_space};
pub(crate) use lock::{Lock, sweep};
#[cfg(not(target_family = "wasm"))]
pub(crate) use output::{Output, free_space};
#[cfg(target_family = "wasm")]
pub(crate) use page::{exists, open, open_shared, provide};

#[cfg(not(target_family = "wasm"))]
pub(crate) fn open(path: &Path) -> io::Result<impl io::BufRead + io::Seek + use<>> {
    std::fs::File::open(path).map(io::BufReader::new)
}

/// As [`open`], for a file that other threads read later.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn open_shared(path: &Path) -> io::Result<std::fs::File> {
    std::fs::File::open(path)
}

/// Whether there is an ordinary file.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn exists(path: &Path) -> bool {
    path.is_file()
}

/// Writes a file whole or not at all.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Output::whole(path, |file| io::Write::write_all(file, bytes))
}

/// What a file on disk and a download have in common.
impl Output {
    /// Writes a small file in one go.
    pub fn whole(path: &Path, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        let mut output = Self::create(path)?;
        write(&mut output).map_err(output.error_mapper())?;
        output.commit()
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::output(self.path(), cause)
    }

    /// A function that makes errors about this file, for use while the file itself is borrowed.
    pub fn error_mapper<E: std::fmt::Display>(&self) -> impl Fn(E) -> Error + use<E> {
        let path = self.path().to_path_buf();
        move |cause| Error::output(&path, cause)
    }
}
