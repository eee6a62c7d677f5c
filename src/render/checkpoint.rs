//! What a long render keeps so that it can resume: a folder beside its output.
//!
//! `scene` holds the format's version and the scene. Each `tile-N` holds a finished tile, and
//! `partial` the tile in hand; `tile-side` is there if the tiles are smaller than by default.
//! A record is a line of its version and its numbers, and then its blocks of bytes as one zlib
//! stream, each block after its length in eight little-endian bytes. Every file is written whole or
//! not at all, so a kill at any moment leaves a checkpoint that holds. One run at a time has the folder.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use bytemuck::Pod;
use web_time::Instant;

use crate::error::{Error, Result, printable};
use crate::file::{Lock, Output, free_space};
use crate::film::{Block, Progress, Snapshot};

const HEADER: &str = "frond checkpoint ";
/// Starts the first word of a record, before its version. One of version 1 has no such word.
const RECORD: &str = "v";
/// The least time between two snapshots of the tile in hand.
const INTERVAL: Duration = Duration::from_secs(2);
/// About how fast a snapshot is compressed and written.
const BYTES_A_SECOND: f64 = 4e8;

pub(crate) struct Checkpoint {
    folder: PathBuf,
    /// The TOML of this render's scene.
    scene: String,
    /// Whether the folder has this scene's records, and whether it had them before this run.
    begun: bool,
    /// Whether `scene` in the folder names this release's version.
    current: bool,
    pub resumed: bool,
    found_version: u32,
    /// The side of the records' tiles, if it is less than the scene gives.
    reduced_side: Option<u32>,
    /// When the last record was kept, and how long that took.
    kept: (Instant, Duration),
    lock: Option<Lock>,
    /// The bytes that the output may need, which the records must leave free.
    room: u64,
    /// Why no more records are kept.
    pub failure: Option<String>,
}

impl Checkpoint {
    /// The checkpoint for writing the scene whose TOML is `scene` to `output`. One of another scene is replaced when this one is first kept.
    /// The output may take `room` bytes.
    pub fn beside(output: &Path, scene: &str, room: u64) -> Result<Self> {
        let lock = Lock::of(output);
        let mut folder = output.as_os_str().to_owned();
        folder.push(".checkpoint");
        let folder = PathBuf::from(folder);
        let found = lock
            .as_ref()
            .and_then(|_| std::fs::read_to_string(folder.join("scene")).ok())
            .unwrap_or_default();
        let version =
            found.lines().next().and_then(|line| line.strip_prefix(HEADER)?.parse::<u32>().ok());
        if let Some(version) = version.filter(|&version| version > Snapshot::VERSION) {
            let cause = format!(
                "this checkpoint has version {version}, and needs a newer frond; remove it to start afresh"
            );
            return Err(Error::input(cause).within(folder.display()));
        }
        let resumed =
            version.is_some() && found.split_once('\n').is_some_and(|(_, text)| text == scene);
        let side = std::fs::read_to_string(folder.join("tile-side")).ok().filter(|_| resumed);
        Ok(Self {
            reduced_side: side.and_then(|side| side.trim().parse().ok()).filter(|&side| side > 0),
            folder,
            scene: scene.into(),
            current: resumed && version == Some(Snapshot::VERSION),
            begun: resumed,
            resumed,
            found_version: version.unwrap_or(0),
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

    /// Whether it is time to keep `snapshot`. Keeping should take at most a twentieth of the time.
    pub fn due(&self, snapshot: &Snapshot) -> bool {
        let bytes: u64 = snapshot.blocks.iter().map(Block::size).sum();
        let cost = self.kept.1.max(Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND));
        self.kept.0.elapsed() >= INTERVAL.max(20 * cost)
    }

    /// The record `name`, if it is there and whole.
    pub fn read(&self, name: &str) -> Option<Snapshot> {
        let mut file = BufReader::new(
            std::fs::File::open(self.folder.join(name)).ok().filter(|_| self.begun)?,
        );
        let (mut line, mut blocks) = (String::new(), Vec::new());
        file.read_line(&mut line).ok()?;
        let mut stream = BufReader::new(flate2::bufread::ZlibDecoder::new(file).take(1 << 30));
        while !stream.fill_buf().ok()?.is_empty() {
            let (mut length, mut bytes) = ([0; 8], Vec::new());
            stream.read_exact(&mut length).ok()?;
            let length = u64::from_le_bytes(length);
            let read = stream.by_ref().take(length).read_to_end(&mut bytes).ok()?;
            blocks.push((read as u64 == length).then_some(Block::Host(bytes))?);
        }
        let mut words = line.split_whitespace().peekable();
        let marked = words.next_if(|word| word.starts_with(RECORD));
        Some(Snapshot {
            version: marked.map_or(Some(1), |word| word[RECORD.len()..].parse().ok())?,
            numbers: words.map(|word| word.parse().ok()).collect::<Option<_>>()?,
            blocks,
        })
    }

    /// Writes the record `name`. If the disk does not take it, the render goes on without any more.
    ///
    /// # Errors
    /// If the device fails.
    pub fn keep(&mut self, name: &str, record: &Snapshot) -> Result<()> {
        if self.failure.is_some() {
            return Ok(());
        }
        let mut device_fault = None;
        let written = self.write(name, record, &mut device_fault);
        device_fault.map_or(Ok(()), Err)?;
        self.failure = written.err().map(|error| error.message().into());
        if free_space(&self.folder) < self.room {
            self.failure.get_or_insert_with(|| "the disk's room is needed for the output".into());
            self.clear();
            self.begun = false;
        }
        Ok(())
    }

    fn write(
        &mut self,
        name: &str,
        record: &Snapshot,
        device_fault: &mut Option<Error>,
    ) -> Result<()> {
        let start = Instant::now();
        if !std::mem::replace(&mut self.begun, true) {
            self.clear();
            std::fs::create_dir_all(&self.folder)
                .map_err(|cause| Error::output(&self.folder, cause))?;
        }
        if !std::mem::replace(&mut self.current, true) {
            if let Some(side) = self.reduced_side {
                Output::whole(&self.folder.join("tile-side"), |file| writeln!(file, "{side}"))?;
            }
            let write =
                |file: &mut Output| write!(file, "{HEADER}{}\n{}", Snapshot::VERSION, self.scene);
            Output::whole(&self.folder.join("scene"), write)?;
        }
        Output::whole(&self.folder.join(name), |file| {
            writeln!(
                file,
                "{RECORD}{} {}",
                record.version,
                record.numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")
            )?;
            let mut stream = flate2::write::ZlibEncoder::new(file, flate2::Compression::fast());
            for block in &record.blocks {
                stream.write_all(&block.size().to_le_bytes())?;
                match block {
                    Block::Host(bytes) => stream.write_all(bytes)?,
                    Block::Device(gpu, buffer) => {
                        let mut written = Ok(());
                        let take = |part: &[u8]| {
                            if written.is_ok() {
                                written = stream.write_all(part);
                            }
                        };
                        gpu.with_error_scopes(|| gpu.read_parts(buffer, take)).map_err(
                            |fault| std::io::Error::other(device_fault.insert(fault).clone()),
                        )?;
                        written?;
                    }
                }
            }
            stream.finish().map(drop)
        })?;
        self.kept = (Instant::now(), start.elapsed());
        Ok(())
    }

    pub fn reduced_side(&self) -> Option<u32> {
        self.reduced_side
    }

    /// Forgets the records if they are of other tiles.
    pub fn use_side(&mut self, reduced_side: Option<u32>) {
        if std::mem::replace(&mut self.reduced_side, reduced_side) != reduced_side {
            (self.begun, self.current, self.resumed) = (false, false, false);
        }
    }

    /// Forgets the records if they are older than `version`; returns whether it did.
    pub fn forget_before(&mut self, version: u32) -> bool {
        let outdated = self.resumed && self.found_version < version;
        if outdated {
            (self.begun, self.current, self.resumed, self.reduced_side) =
                (false, false, false, None);
        }
        outdated
    }

    /// Whether there is anything to resume from.
    pub fn exists(&self) -> bool {
        self.begun && self.folder.join("scene").exists()
    }

    /// Removes the checkpoint's own files, and the folder if that empties it.
    pub fn clear(&self) {
        if self.lock.is_none() {
            return;
        }
        let own = |name: &str| {
            ["scene", "partial"].contains(&name)
                || name.starts_with("tile-")
                || name.ends_with(".part")
        };
        let files = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        files
            .filter(|file| own(&file.file_name().to_string_lossy()))
            .for_each(|file| drop(std::fs::remove_file(file.path())));
        let _ = std::fs::remove_dir(&self.folder);
    }
}

impl Snapshot {
    /// The record of a finished tile.
    pub(super) fn of_tile<T: Pod>(progress: &Progress, pixels: &[T]) -> Self {
        Self {
            version: Self::VERSION,
            numbers: vec![
                progress.samples as f64,
                progress.error.unwrap_or(-1.0),
                (u8::from(progress.empty) + u8::from(progress.unsampled)).into(),
                progress.mass,
            ],
            blocks: [bytemuck::cast_slice(pixels).to_vec(), progress.notes.join("\n").into()]
                .map(Block::Host)
                .into(),
        }
    }

    /// The finished tile of `count` pixels, if this is one.
    pub(super) fn tile<T: Pod>(&self, count: u64) -> Option<(Progress, Vec<T>)> {
        let (&[samples, error, empty, ref mass @ ..], [Block::Host(pixels), Block::Host(notes)]) =
            (&self.numbers[..], &self.blocks[..])
        else {
            return None;
        };
        let progress = Progress {
            done: true,
            fraction: 1.0,
            samples: samples as u64,
            error: (error >= 0.0).then_some(error),
            empty: empty >= 1.0,
            unsampled: empty == 2.0,
            // Version 3 added it.
            mass: mass.first().copied().unwrap_or(0.0),
            notes: String::from_utf8_lossy(notes).lines().map(printable).collect(),
            ..Progress::default()
        };
        let whole =
            !pixels.is_empty() && pixels.len().is_multiple_of(count as usize * size_of::<T>());
        whole.then(|| {
            (progress, pixels.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
        })
    }
}
