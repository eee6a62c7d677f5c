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
pub(crate) fn write(path: &Path, bytes: &[u8]) -> crate::error::Result<()> {
    Output::whole(path, |file| io::Write::write_all(file, bytes))
}
