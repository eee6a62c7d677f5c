//! The file around stored work; `docs/films.md` specifies it.
//!
//! After a line with the version come the blobs, then an index that says what they are, and then
//! the index's place and checksum. So a file is written in one go, and read in any order.

use std::io::Write;
use std::sync::Arc;

use super::SIGNATURE;
use crate::error::{Error, Result};
use crate::file::Output;
use crate::storage::{Blob, Source, checksum};

const VERSION: u32 = 1;
/// The index's first byte, its length and its checksum.
const TRAILER: u64 = 16;
/// The most bytes in the index, and in a blob.
const LARGEST_INDEX: u32 = 64 << 20;
const LARGEST_BLOB: u32 = 256 << 20;
/// The blobs of a file up to this size are all checked when it is opened. Others are as they are read.
const CHECKED_AT_ONCE: u64 = 256 << 20;

pub(crate) struct Writer<'a> {
    output: &'a mut Output,
    written: u64,
    index: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(output: &'a mut Output) -> Result<Self> {
        let mut writer = Self { output, written: 0, index: Vec::new() };
        writer.write(&[SIGNATURE, format!("{VERSION}\n").as_bytes()].concat())?;
        Ok(writer)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.written += bytes.len() as u64;
        self.output.write_all(bytes).map_err(|cause| self.output.error(cause))
    }

    pub fn count(&mut self, count: impl TryInto<u64>) {
        self.index.extend(count.try_into().unwrap_or(u64::MAX).to_le_bytes());
    }

    pub fn number(&mut self, number: f64) {
        self.count(number.to_bits());
    }

    pub fn numbers(&mut self, numbers: &[f64]) {
        self.count(numbers.len());
        numbers.iter().for_each(|&number| self.number(number));
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.index.extend(text.bytes());
    }

    /// Writes `bytes` to the file, and their place to the index.
    pub fn blob(&mut self, bytes: &[u8]) -> Result<()> {
        self.count(self.written);
        self.count((bytes.len() as u64) | u64::from(checksum(bytes)) << 32);
        self.write(bytes)
    }

    /// The file is then still to be committed.
    pub fn finish(mut self) -> Result<()> {
        let index = std::mem::take(&mut self.index);
        if index.len() > LARGEST_INDEX as usize {
            return Err(self.output.error("a film cannot list so many tiles; set a larger `tile`"));
        }
        self.blob(&index)?;
        let trailer = std::mem::take(&mut self.index);
        self.write(&trailer)
    }
}

/// Reads an index from its start.
pub(crate) struct Reader {
    pub source: Arc<Source>,
    index: Vec<u8>,
    at: usize,
    /// Where the next blob must start, and where the last must end.
    next_blob: u64,
    end_of_blobs: u64,
    blobs: Vec<Blob>,
}

impl Reader {
    pub fn open(source: &Arc<Source>) -> Result<Self> {
        let length = source.length()?;
        let start = source.read(0, length.min(32) as usize)?;
        let line = start.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let Some(version) = line.strip_prefix(SIGNATURE) else {
            return Err(Error::input("this is no film; `frond render -o NAME.film` writes one")
                .within(&source.name));
        };
        match str::from_utf8(version)
            .ok()
            .and_then(|text| text.strip_suffix('\n')?.parse::<u32>().ok())
        {
            Some(VERSION) => {}
            Some(version) if version > VERSION => {
                let cause = format!("this film has version {version}, and needs a newer frond");
                return Err(Error::input(cause).within(&source.name));
            }
            _ => return Err(source.damaged("its first line has no version")),
        }
        let cut = || {
            source
                .damaged(format!("its {length} bytes do not end in its index; it may be cut short"))
        };
        let end = length.checked_sub(TRAILER).ok_or_else(cut)?;
        let mut reader = Self {
            source: source.clone(),
            index: source.read(end, TRAILER as usize)?,
            at: 0,
            next_blob: line.len() as u64,
            end_of_blobs: 0,
            blobs: Vec::new(),
        };
        let index = reader.place()?;
        if index.start.checked_add(index.length.into()) != Some(end) || index.length > LARGEST_INDEX
        {
            return Err(cut());
        }
        Ok(Self { index: index.read()?, at: 0, end_of_blobs: index.start, ..reader })
    }

    /// An error about the entry that was read last, which was to be `what`.
    pub fn wrong(&self, what: &str) -> Error {
        self.source
            .damaged(format!("{what} before byte {} is wrong", self.end_of_blobs + self.at as u64))
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.index.len()
    }

    fn bytes(&mut self, count: usize) -> Result<&[u8]> {
        if count > self.index.len() - self.at {
            return Err(self.wrong("a length"));
        }
        self.at += count;
        Ok(&self.index[self.at - count..self.at])
    }

    pub fn word(&mut self) -> Result<u64> {
        self.bytes(8).map(|bytes| u64::from_le_bytes(bytemuck::pod_read_unaligned(bytes)))
    }

    /// A count within `range`; `what` names it in errors.
    pub fn count(&mut self, range: std::ops::RangeInclusive<u32>, what: &str) -> Result<u32> {
        let count = self.word()?.try_into().ok();
        count.filter(|count| range.contains(count)).ok_or_else(|| self.wrong(what))
    }

    pub fn number(&mut self) -> Result<f64> {
        self.word().map(f64::from_bits)
    }

    /// A count, and then so many items. Each takes room in the index, which bounds them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let most = (self.index.len() - self.at) / 8;
        (0..self.count(0..=most as u32, "a length")?).map(|_| item(self)).collect()
    }

    pub fn text(&mut self) -> Result<String> {
        let length = self.count(0..=LARGEST_INDEX, "a length")?;
        String::from_utf8(self.bytes(length as usize)?.into()).map_err(|_| self.wrong("a text"))
    }

    fn place(&mut self) -> Result<Blob> {
        let (start, rest) = (self.word()?, self.word()?);
        Ok(Blob {
            source: self.source.clone(),
            start,
            length: rest as u32,
            checksum: (rest >> 32) as u32,
        })
    }

    /// Blobs follow one another, so a small file cannot stand for much work.
    pub fn blob(&mut self) -> Result<Blob> {
        let blob = self.place()?;
        let end = self.next_blob + u64::from(blob.length);
        if blob.start != self.next_blob || end > self.end_of_blobs || blob.length > LARGEST_BLOB {
            return Err(self.wrong("a place in the file"));
        }
        self.next_blob = end;
        self.blobs.push(blob.clone());
        Ok(blob)
    }

    /// Checks the blobs so far, if that is quick.
    pub fn check_samples(&self) -> Result<()> {
        let mut blobs = self.blobs.iter().filter(|_| self.end_of_blobs <= CHECKED_AT_ONCE);
        blobs.try_for_each(|blob| blob.read().map(drop))
    }
}
