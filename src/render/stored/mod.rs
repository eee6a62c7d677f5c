//! Work that outlasts a run. A film file, a part and a checkpoint are all a [`Head`] and a [`Record`]
//! for each unit of work, in one encoding.

mod container;
mod fields;
mod merge;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::layout::Layout;
use super::preview::Preview;
use crate::error::{Error, Result};
use crate::film::{Progress, Purpose, SavedFilm, Share, Snapshot};
use crate::storage::{Source, Words};
pub(super) use container::{Reader, Writer};

/// What a film file starts with, before its version.
pub(crate) const SIGNATURE: &[u8] = b"frond film ";

/// What all units of a render have in common.
#[derive(Clone)]
pub(crate) struct Head {
    pub purpose: Purpose,
    pub layout: Layout,
    /// For a picture of several tiles, once it is made.
    pub preview: Option<Preview>,
    pub part: Option<Share>,
    /// Whether a time limit chose the counts of samples.
    pub is_timed: bool,
    pub adapter: String,
    /// Those that hold for as long as its samples are used.
    pub notes: Vec<String>,
}

/// The work on one unit so far.
#[derive(Clone)]
pub(crate) struct Record {
    /// It is `done` if the unit has all that was asked of it. A share never is.
    pub progress: Progress,
    pub work: Work,
}

#[derive(Clone)]
pub(crate) enum Work {
    Samples(Snapshot),
    /// The films of a field that takes no samples, and of what is laid over it.
    Films(Vec<SavedFilm>),
    /// What the output takes of the finished tile: so many words. Only a checkpoint has these.
    Pixels(Words, u64),
}

/// A film as a file holds it. Its samples stay in the file until they are needed.
#[derive(Clone)]
pub(crate) struct FilmFile {
    pub name: String,
    /// As TOML.
    pub scene: String,
    pub head: Head,
    /// By the units' numbers.
    pub records: BTreeMap<u32, Record>,
}

impl FilmFile {
    /// Reads the index, and checks all samples too unless the file is very large.
    pub fn open(source: &Arc<Source>) -> Result<Self> {
        let mut reader = Reader::open(source)?;
        let (scene, head, mut records) = (reader.text()?, reader.head()?, BTreeMap::new());
        let units = head.layout.units();
        while !reader.is_at_end() {
            let (number, record) = reader.record()?;
            if matches!(record.work, Work::Pixels(..)) || records.insert(number, record).is_some() {
                return Err(source.damaged(format!("unit {number} is not one that a film has")));
            }
        }
        if head.part.is_none()
            && let Some(unit) = units.iter().find(|unit| !records.contains_key(&unit.number))
        {
            return Err(source.damaged(format!("it lacks unit {}", unit.number)));
        }
        reader.check_samples()?;
        Ok(Self { name: source.name.clone(), scene, head, records })
    }

    /// Fails if it is one part of several.
    pub fn whole(self) -> Result<Self> {
        match self.head.part {
            Some(Share { index, count }) if count > 1 => {
                let cause = format!(
                    "this is part {}/{count} of a render; `frond merge` joins all {count}",
                    index + 1
                );
                Err(Error::input(cause).within(&self.name))
            }
            _ => Ok(self),
        }
    }
}
