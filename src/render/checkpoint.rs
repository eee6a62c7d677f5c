//! What a long render keeps so that it can resume: a folder beside its output.
//!
//! `scene` holds the format's version and the scene. `head` and each `unit-N` are encoded as a film
//! file is; so is each `pixels-N`, a finished tile that serves only the very same scene. Every file is
//! written whole or not at all, so a kill at any moment leaves a checkpoint that holds. One run at a
//! time has the folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use web_time::Instant;

use super::legacy;
use super::stored::{Head, Reader, Record, Work, Writer};
use crate::error::{Error, Result};
use crate::file::{Lock, Output, free_space};
use crate::spec::{Spec, Tile};
use crate::storage::Source;

const HEADER: &str = "frond checkpoint ";
const VERSION: u32 = 4;
/// The least time between two records of the unit in hand.
const INTERVAL: Duration = Duration::from_secs(2);
/// About how fast a record is compressed and written.
const BYTES_A_SECOND: f64 = 2e8;
/// Keeping takes at most the inverse of this share of the time.
const WORK_A_KEEPING: u32 = 20;

/// What an earlier run has left in the folder.
pub(super) struct Found {
    pub version: u32,
    pub is_same_scene: bool,
    /// That of another scene.
    pub spec: Option<Spec>,
    pub head: Option<Head>,
}

pub(crate) struct Checkpoint {
    folder: PathBuf,
    /// The TOML of this render's scene, and its head.
    scene: String,
    head: Option<Head>,
    /// Until the render has judged it.
    pub(super) found: Option<Found>,
    /// Whether the folder's records serve this render, and whether its finished pixels do too.
    has_records: bool,
    has_pixels: bool,
    /// Whether the folder has this render's scene and head.
    is_current: bool,
    pub resumed: bool,
    /// The unit that was kept last, if it was finished.
    finished: Option<u32>,
    began: Instant,
    /// When the last record was kept, and how long that took.
    kept: (Instant, Duration),
    lock: Option<Lock>,
    /// The bytes that the output may need, which the records must leave free.
    room: u64,
    /// Why no more records are kept.
    pub failure: Option<String>,
}

fn open(path: PathBuf) -> Option<Reader> {
    let file = std::fs::File::open(&path).ok()?;
    Reader::open(&Source::open(&path.display().to_string(), file)).ok()
}

impl Checkpoint {
    /// The checkpoint for writing the scene whose TOML is `scene` to `output`, which may take `room`
    /// bytes. `spec_of` reads the TOML of another scene that is found there.
    pub fn beside(
        output: &Path,
        scene: &str,
        room: u64,
        spec_of: impl FnOnce(&str) -> Option<Spec>,
    ) -> Result<Self> {
        let (lock, folder) = (Lock::of(output), output.with_added_extension("checkpoint"));
        let text = lock.as_ref().and_then(|_| std::fs::read_to_string(folder.join("scene")).ok());
        let found = text.as_ref().and_then(|text| {
            let (version, found) = text.strip_prefix(HEADER)?.split_once('\n')?;
            Some(Found {
                version: version.parse().ok()?,
                is_same_scene: found == scene,
                spec: if found == scene { None } else { spec_of(found) },
                head: open(folder.join("head")).and_then(|mut reader| reader.head().ok()),
            })
        });
        if let Some(Found { version, .. }) = found.as_ref().filter(|found| found.version > VERSION)
        {
            let cause = format!(
                "this checkpoint has version {version}, and needs a newer frond; remove it to start afresh"
            );
            return Err(Error::input(cause).within(folder.display()));
        }
        Ok(Self {
            folder,
            scene: scene.into(),
            head: None,
            has_records: false,
            has_pixels: found.as_ref().is_some_and(|found| found.is_same_scene),
            found,
            is_current: false,
            resumed: false,
            finished: None,
            began: Instant::now(),
            kept: (Instant::now(), Duration::ZERO),
            failure: lock.is_none().then(|| {
                format!(
                    "another run is writing {}, and the later of the two replaces the other's file",
                    output.display()
                )
            }),
            lock,
            room,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The folder, if an earlier run of the very same scene has left records there.
    pub(super) fn resumed_folder(&self) -> Option<&Path> {
        (self.resumed && self.has_pixels).then_some(&self.folder)
    }

    /// Goes on from the records that were found.
    pub(super) fn resume(&mut self) {
        (self.has_records, self.resumed) = (true, true);
    }

    /// The records are of other tiles. They are removed when the next is kept.
    pub(super) fn forget(&mut self) {
        (self.has_records, self.resumed, self.finished) = (false, false, None);
    }

    pub(super) fn set_head(&mut self, head: &Head) {
        (self.head, self.is_current) = (Some(head.clone()), false);
    }

    fn cost(&self, bytes: u64) -> Duration {
        self.kept.1.max(Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND))
    }

    /// Whether it is time to keep a record of about so many `bytes`.
    pub(super) fn is_due(&self, bytes: u64) -> bool {
        self.failure.is_none()
            && self.kept.0.elapsed() >= INTERVAL.max(WORK_A_KEEPING * self.cost(bytes))
    }

    /// Whether all work so far is worth a record of about so many `bytes`.
    pub(super) fn is_worth_keeping(&self, bytes: u64) -> bool {
        self.began.elapsed() >= INTERVAL.max(2 * WORK_A_KEEPING * self.cost(bytes))
    }

    pub(super) fn has_finished(&self, unit: u32) -> bool {
        self.finished == Some(unit)
    }

    fn read_file(&self, name: String) -> Option<Record> {
        let mut reader = open(self.folder.join(name)).filter(|_| self.has_records)?;
        let (_, record) = reader.record().ok()?;
        reader.check_samples().ok().map(|()| record)
    }

    /// The record of `unit`, if it is there and whole.
    pub(super) fn read(&self, unit: u32) -> Option<Record> {
        self.read_file(format!("unit-{unit}"))
    }

    /// The finished pixels of `unit`, whose film covers `area`.
    pub(super) fn read_pixels(&self, unit: u32, area: Tile) -> Option<Record> {
        let own = self.has_pixels.then(|| self.read_file(format!("pixels-{unit}"))).flatten();
        own.or_else(|| legacy::finished_tile(self.resumed_folder()?, unit, area))
    }

    /// Writes the record of `unit`, which has taken the time since it `began` to make. If the disk does
    /// not take it, the render goes on without any more.
    pub(super) fn keep(&mut self, unit: u32, record: &Record, began: Instant) {
        if self.failure.is_some() {
            return;
        }
        self.failure = self.write(unit, record).err().map(|error| error.message().into());
        (self.kept, self.finished) =
            ((Instant::now(), began.elapsed()), record.progress.done.then_some(unit));
        if free_space(&self.folder) < self.room {
            self.failure.get_or_insert_with(|| "the disk's room is needed for the output".into());
            self.clear();
            self.forget();
        }
    }

    fn write(&mut self, unit: u32, record: &Record) -> Result<()> {
        let encode = |path: PathBuf, fill: &dyn Fn(&mut Writer) -> Result<()>| {
            let mut output = Output::create(&path)?;
            let mut writer = Writer::new(&mut output)?;
            fill(&mut writer).and_then(|()| writer.finish()).and_then(|()| output.commit())
        };
        if !self.is_current {
            if !self.has_records {
                self.clear();
            } else if !self.has_pixels {
                self.remove(|name| name.starts_with("pixels-") || legacy::owns(name));
            }
            std::fs::create_dir_all(&self.folder)
                .map_err(|cause| Error::output(&self.folder, cause))?;
            encode(self.folder.join("head"), &|writer| {
                self.head.iter().for_each(|head| writer.head(head));
                Ok(())
            })?;
            Output::whole(&self.folder.join("scene"), |file| {
                write!(file, "{HEADER}{VERSION}\n{}", self.scene)
            })?;
            (self.is_current, self.has_records, self.has_pixels) = (true, true, true);
        }
        let kind = if matches!(record.work, Work::Pixels(..)) { "pixels" } else { "unit" };
        encode(self.folder.join(format!("{kind}-{unit}")), &|writer| writer.record(unit, record))
    }

    /// Whether there is anything to resume from.
    pub fn exists(&self) -> bool {
        self.has_records && self.folder.join("scene").exists()
    }

    fn remove(&self, is_chosen: impl Fn(&str) -> bool) {
        let files = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        files
            .filter(|file| is_chosen(&file.file_name().to_string_lossy()))
            .for_each(|file| drop(std::fs::remove_file(file.path())));
    }

    /// Removes the checkpoint's own files, and the folder if that empties it.
    pub fn clear(&self) {
        if self.lock.is_none() {
            return;
        }
        // Without the scene the rest counts for nothing, so a kill midway is harmless.
        self.remove(|name| name == "scene");
        self.remove(|name| {
            let is_record = ["unit-", "pixels-"].iter().any(|kind| name.starts_with(kind));
            is_record || name == "head" || name.ends_with(".part") || legacy::owns(name)
        });
        let _ = std::fs::remove_dir(&self.folder);
    }
}
