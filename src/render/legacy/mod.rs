//! Checkpoints of versions 1 to 3, read into today's heads, records and snapshots.
//!
//! Beside `scene`, each `tile-N` holds a finished tile as its output takes it, and `partial` the tile in
//! hand; `tile-side` is there if the tiles are smaller than by default. A record is a line of its
//! version and its numbers, and then its blocks of bytes as one zlib stream, each block after its
//! length in eight little-endian bytes. The tiles of a flame or a formula each took all samples.

mod samples;

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::TileRenderer;
use super::job::Job;
use super::layout::{Layout, Unit};
use super::plan::{Stage, flame_aim};
use super::reuse::Refusal;
use super::stored::{Head, Record, Work};
use crate::error::{ErrorKind, Result, printable};
use crate::field::measure::THINNED;
use crate::film::{Progress, Purpose, Snapshot};
use crate::spec::flame::FlameField;
use crate::spec::{AffineField, Subject, Tile, View};
use crate::storage::Words;
use crate::system::real;

pub(super) const LAST_VERSION: u32 = 3;

const OUTDATED: &str = "the checkpoint's unfinished tile was begun with a thinning or weights that have since been corrected, so it was begun anew";
const SHORT_WALKS: &str = "the checkpoint's samples came from short walks, which are wrong for a flame that settles slowly; if it looks wrong, render it again";

struct OldRecord {
    version: u32,
    numbers: Vec<f64>,
    blocks: Vec<Vec<u8>>,
}

impl OldRecord {
    /// Its first line alone. One of version 1 names no version.
    fn open(path: &Path) -> Option<(Self, impl BufRead + use<>)> {
        let (mut file, mut line) = (BufReader::new(std::fs::File::open(path).ok()?), String::new());
        file.read_line(&mut line).ok()?;
        let mut words = line.split_whitespace().peekable();
        let version = words
            .next_if(|word| word.starts_with('v'))
            .map_or(Some(1), |word| word[1..].parse().ok())?;
        let numbers = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        Some((Self { version, numbers, blocks: Vec::new() }, file))
    }

    /// `None` unless it is there and whole.
    fn read(path: &Path) -> Option<Self> {
        let (mut record, file) = Self::open(path)?;
        let mut stream = BufReader::new(flate2::bufread::ZlibDecoder::new(file).take(1 << 30));
        while !stream.fill_buf().ok()?.is_empty() {
            let (mut length, mut bytes) = ([0; 8], Vec::new());
            stream.read_exact(&mut length).ok()?;
            let length = u64::from_le_bytes(length);
            let read = stream.by_ref().take(length).read_to_end(&mut bytes).ok()?;
            record.blocks.push((read as u64 == length).then_some(bytes)?);
        }
        Some(record)
    }

    /// The first line of `partial`, and the number of its tile, which that line ends in.
    fn partial(folder: &Path) -> Option<(Self, u32)> {
        let (mut record, _) = Self::open(&folder.join("partial"))?;
        record.numbers.pop().map(|tile| (record, tile as u32))
    }
}

/// Whether a file of this `name` in a checkpoint is of an old version.
pub(super) fn owns(name: &str) -> bool {
    name == "partial" || name.starts_with("tile-")
}

/// Whether `folder` has the finished tile of `unit`.
fn has_finished(folder: &Path, unit: u32) -> bool {
    folder.join(format!("tile-{unit}")).exists()
}

/// Whether `folder` has unfinished work on `unit`.
fn has_begun(folder: &Path, unit: u32) -> bool {
    OldRecord::partial(folder).is_some_and(|(_, tile)| tile == unit)
}

/// The head that `job` had in a release with checkpoints of this `version`.
pub(super) fn head(job: &Job, folder: &Path, version: u32) -> Result<Head, Refusal> {
    if version < 3 && was_redrawn(job) {
        return Err(
            "this close view of a flame has been corrected since it was made, and was begun anew",
        );
    }
    let (request, plan) = (&job.request, &job.plan);
    let mut layout =
        Layout::unpaged(request.gpu, plan, request.spec.tile).ok_or("it has other tiles")?;
    let side = std::fs::read_to_string(folder.join("tile-side"))
        .ok()
        .and_then(|it| it.trim().parse().ok());
    if let Some(side) =
        side.filter(|&side| side > 0 && (!layout.is_split() || side < layout.tile[0]))
    {
        layout = Layout::of_side(plan, side);
    }
    if plan.film.purpose != Purpose::Picture {
        layout.margin = 0;
    }
    let has_short_walks =
        OldRecord::partial(folder).is_some_and(|(it, _)| samples::has_short_walks(plan, &it));
    let notes = Vec::from_iter(has_short_walks.then(|| SHORT_WALKS.into()));
    Ok(Head { layout, preview: None, part: None, is_timed: false, notes, ..job.head.clone() })
}

/// Whether the releases before version 3 drew another picture. They drew a close affine flame from
/// its cover, and dived to the middle of any other.
fn was_redrawn(job: &Job) -> bool {
    let (spec, film) = (job.request.spec, &job.plan.film);
    let (Subject::Flame(_, field), View::Plane(view), Stage::Flame(settings)) =
        (&spec.subject, &spec.view, &film.stage)
    else {
        return false;
    };
    match field {
        FlameField::Image { affine: Some(_), .. } => {
            !settings.sampling.chaos
                && (real::float(&view.zoom) > 8.0 || film.projection.depth >= 6.0)
        }
        _ => matches!(flame_aim(spec), Ok(Some(_))),
    }
}

/// The record of `unit`, whose film covers `area`, if it was finished.
pub(super) fn finished_tile(folder: &Path, unit: u32, area: Tile) -> Option<Record> {
    let OldRecord { numbers, blocks, .. } = OldRecord::read(&folder.join(format!("tile-{unit}")))?;
    let (&[samples, error, empty, ..], [pixels, notes]) = (&numbers[..], &blocks[..]) else {
        return None;
    };
    let progress = Progress {
        done: true,
        samples: samples as u64,
        error: (error >= 0.0).then_some(error),
        empty: empty >= 1.0,
        unsampled: empty == 2.0,
        notes: String::from_utf8_lossy(notes).lines().map(printable).collect(),
        ..Progress::default()
    };
    let work = Work::Pixels(Words::compress(pixels), pixels.len() as u64 / 4);
    (pixels.len() as u64 >= 4 * area.pixels()).then_some(Record { progress, work })
}

/// Whether the old work in `folder` makes it needless to page the samples of all `tiles`: it has all
/// but one finished, and has begun that. Finishing two tiles by themselves would take longer.
pub(super) fn spares_paging(folder: &Path, tiles: &[Unit]) -> bool {
    let mut left = tiles.iter().filter(|unit| !has_finished(folder, unit.number));
    left.next().is_none_or(|unit| has_begun(folder, unit.number)) && left.next().is_none()
}

/// A renderer from `fresh` that goes on from the old work on `unit`, if `folder` has any.
pub(super) fn resume(
    job: &Job,
    folder: &Path,
    unit: &Unit,
    fresh: impl Fn() -> Result<TileRenderer>,
) -> Result<TileRenderer> {
    let mut renderer = fresh()?;
    let partial = has_begun(folder, unit.number).then(|| OldRecord::read(&folder.join("partial")));
    let Some(mut record) = partial.flatten() else {
        return Ok(renderer);
    };
    record.numbers.pop();
    let snapshot =
        samples::snapshot(job, unit, renderer.shape(), &record).ok_or_else(Snapshot::mismatch);
    let restored = snapshot.and_then(|snapshot| renderer.restore(&snapshot));
    // Version 1 thinned covers with a bias, and weighted a system in space by area.
    let is_outdated = matches!(
        &job.plan.film.stage,
        Stage::Field(ifs, AffineField::Measure(_))
            if ifs.system.weighted_by_volume || renderer.progress().notes.iter().any(|note| note == THINNED)
    );
    match restored {
        Err(error) if error.kind() != ErrorKind::Input => Err(error),
        restored if record.version == 1 && (is_outdated || restored.is_err()) => {
            drop(renderer);
            fresh().map(|renderer| renderer.with_note(OUTDATED))
        }
        Err(error) => Err(error.and("; remove it to start afresh").within(folder.display())),
        Ok(()) => Ok(renderer),
    }
}
