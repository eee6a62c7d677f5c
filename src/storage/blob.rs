//! Bytes that are read from their file only when they are needed, and checked then.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

pub(crate) trait Reader: Read + Seek + Send {}
impl<T: Read + Seek + Send> Reader for T {}

enum Access {
    Open(Mutex<Box<dyn Reader>>),
    /// The file is opened for each read, so that a merge of many needs no handle for each.
    ByPath(PathBuf),
}

/// A file that blobs are read from.
pub(crate) struct Source {
    pub name: String,
    access: Access,
}

impl Source {
    pub fn open(name: &str, reader: impl Reader + 'static) -> Arc<Self> {
        Arc::new(Self { name: name.into(), access: Access::Open(Mutex::new(Box::new(reader))) })
    }

    pub fn by_path(name: &str, path: PathBuf) -> Arc<Self> {
        Arc::new(Self { name: name.into(), access: Access::ByPath(path) })
    }

    fn with<T>(&self, read: impl FnOnce(&mut dyn Reader) -> io::Result<T>) -> Result<T> {
        match &self.access {
            Access::Open(reader) => {
                read(&mut **reader.lock().unwrap_or_else(PoisonError::into_inner))
            }
            Access::ByPath(path) => std::fs::File::open(path).and_then(|mut file| read(&mut file)),
        }
        .map_err(|cause| Error::input(format!("cannot read {}: {cause}", self.name)))
    }

    pub fn length(&self) -> Result<u64> {
        self.with(|file| file.seek(SeekFrom::End(0)))
    }

    pub fn read(&self, start: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.with(|file| {
            file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes))
        })?;
        Ok(bytes)
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("the film is damaged: {cause}")).within(&self.name)
    }
}

/// CRC-32, as PNG and zip have it.
pub(crate) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// A range of a [`Source`], with its checksum.
#[derive(Clone)]
pub(crate) struct Blob {
    pub source: Arc<Source>,
    pub start: u64,
    pub length: u32,
    pub checksum: u32,
}

impl Blob {
    pub fn in_memory(bytes: Vec<u8>) -> Self {
        let (length, checksum) = (bytes.len() as u32, checksum(&bytes));
        Self { source: Source::open("memory", io::Cursor::new(bytes)), start: 0, length, checksum }
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        let bytes = self.source.read(self.start, self.length as usize)?;
        (checksum(&bytes) == self.checksum).then_some(bytes).ok_or_else(|| self.damaged())
    }

    pub fn damaged(&self) -> Error {
        self.source.damaged(format!("the {} bytes from byte {} are wrong", self.length, self.start))
    }
}
