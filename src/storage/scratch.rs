//! Blocks of bytes that stay in memory up to a budget. Beyond it the oldest go to a temporary file.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

use crate::error::{Error, Result};

/// The file is dealt out in slots of so many bytes, so that freed room is always of use again.
const SLOT: usize = 16 << 10;

/// Names a block. Later blocks have higher numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BlockId(u64);

struct Spilled {
    length: usize,
    slots: Vec<u64>,
}

impl Spilled {
    /// For each run of neighbouring slots: its place in the file, and its bytes among the block's.
    fn runs(&self) -> impl Iterator<Item = (SeekFrom, Range<usize>)> {
        let mut end = 0;
        self.slots.chunk_by(|slot, next| slot + 1 == *next).map(move |run| {
            let start = end;
            end = self.length.min(start + run.len() * SLOT);
            (SeekFrom::Start(run[0] * SLOT as u64), start..end)
        })
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    /// Where the file goes; by default the system's folder for temporary files. It has no name there.
    pub folder: Option<PathBuf>,
    /// The most bytes in memory.
    pub budget: usize,
    resident: BTreeMap<BlockId, Vec<u8>>,
    resident_bytes: usize,
    spilled: HashMap<BlockId, Spilled>,
    file: Option<File>,
    free_slots: BTreeSet<u64>,
    slot_count: u64,
    next_id: u64,
}

impl Scratch {
    pub fn put(&mut self, mut bytes: Vec<u8>) -> Result<BlockId> {
        let id = BlockId(self.next_id);
        bytes.shrink_to_fit();
        self.next_id += 1;
        self.resident_bytes += bytes.len();
        self.resident.insert(id, bytes);
        // A page in a browser has no files.
        while self.resident_bytes > self.budget
            && !crate::task::IN_BROWSER
            && let Some((oldest, bytes)) = self.resident.pop_first()
        {
            self.resident_bytes -= bytes.len();
            self.spill(oldest, &bytes).map_err(|cause| self.error(cause))?;
        }
        Ok(id)
    }

    fn spill(&mut self, id: BlockId, bytes: &[u8]) -> io::Result<()> {
        let slot = |_| {
            self.free_slots.pop_first().unwrap_or_else(|| {
                self.slot_count += 1;
                self.slot_count - 1
            })
        };
        let slots = (0..bytes.len().div_ceil(SLOT)).map(slot).collect();
        let spilled = Spilled { length: bytes.len(), slots };
        let file = self.file.take().map_or_else(|| tempfile::tempfile_in(self.place()), Ok)?;
        let file = self.file.insert(file);
        for (start, range) in spilled.runs() {
            file.seek(start).and_then(|_| file.write_all(&bytes[range]))?;
        }
        self.spilled.insert(id, spilled);
        Ok(())
    }

    pub fn get(&self, id: BlockId) -> Result<Cow<'_, [u8]>> {
        if let Some(bytes) = self.resident.get(&id) {
            return Ok(Cow::Borrowed(bytes));
        }
        let lost = || self.error(io::ErrorKind::NotFound.into());
        let (spilled, mut file) = self.spilled.get(&id).zip(self.file.as_ref()).ok_or_else(lost)?;
        let mut bytes = vec![0; spilled.length];
        for (start, range) in spilled.runs() {
            let read = file.seek(start).and_then(|_| file.read_exact(&mut bytes[range]));
            read.map_err(|cause| self.error(cause))?;
        }
        Ok(Cow::Owned(bytes))
    }

    pub fn remove(&mut self, id: BlockId) {
        self.resident_bytes -= self.resident.remove(&id).map_or(0, |bytes| bytes.len());
        self.free_slots.extend(self.spilled.remove(&id).into_iter().flat_map(|block| block.slots));
    }

    fn place(&self) -> PathBuf {
        self.folder.clone().unwrap_or_else(std::env::temp_dir)
    }

    fn error(&self, cause: io::Error) -> Error {
        let megabytes = self.slot_count * SLOT as u64 / 1_000_000;
        Error::output(&self.place(), format!("a scratch file of {megabytes} MB there: {cause}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_come_back_from_the_file_and_their_room_is_used_again() {
        let mut scratch = Scratch { budget: 2 * SLOT, ..Scratch::default() };
        let block =
            |number: usize| Vec::from_iter((0..number * 7001).map(|at| (at / number) as u8));
        let mut kept = std::collections::VecDeque::new();
        for number in (1..12).cycle().take(200) {
            kept.push_back((number, scratch.put(block(number)).unwrap()));
            if kept.len() > 8 {
                let (number, id) = kept.remove(number % 8).unwrap();
                assert!(*scratch.get(id).unwrap() == block(number));
                scratch.remove(id);
            }
        }
        assert!((1..=9 * 5).contains(&scratch.slot_count) && scratch.resident_bytes <= 2 * SLOT);
    }
}
