//! The unfinished tile of an old checkpoint, as today's snapshot.

use super::OldRecord;
use crate::film::Snapshot;
use crate::flame::bins::{ENCODING, SAMPLE};
use crate::flame::{Look, Settings};
use crate::gpu::jobs::JobQueue;
use crate::gpu::sizes::Sizes;
use crate::histogram::pass::COUNTERS;
use crate::histogram::walks::walk_length;
use crate::histogram::{BinWords, Cursor, Encoding, Position, Saved, Totals, planned_choices};
use crate::render::Plan;
use crate::render::job::Job;
use crate::render::layout::Unit;
use crate::render::plan::Stage;
use crate::solid::{self, BATCH};
use crate::spec::Tile;
use crate::storage::{PagedSums, Shape, Words};

/// What a sample of a flame's measure added to a counter before version 3.
const COUNTER_UNITS: f64 = 2048.0;

/// `shape` is that of the tile's histogram; the ray tracer has none.
pub(super) fn snapshot(
    job: &Job,
    unit: &Unit,
    shape: Option<Shape>,
    record: &OldRecord,
) -> Option<Snapshot> {
    let Some(shape) = shape else { return rays(unit.tile.grown(job.head.layout.margin), record) };
    let (saved, sums) = match &job.plan.film.stage {
        Stage::Flame(_) if record.version == 3 => flame(job, shape, record)?,
        Stage::Flame(settings) => plain_flame(&job.plan, settings, shape, record)?,
        _ => {
            let [first, second, colors, _steps, walkers @ ..] = &record.blocks[..] else {
                // Between two passes there was no count of steps.
                return planned(shape, record, record.blocks.first_chunk::<3>()?.each_ref(), None);
            };
            return planned(shape, record, [first, second, colors], walkers.first());
        }
    };
    Some(saved.into_snapshot(Vec::new(), sums))
}

impl OldRecord {
    /// The threads that the work was sized for, the steps that the walkers in hand have taken, and
    /// the other numbers. Version 1 sized all work as for a software adapter, and kept no walker midway.
    fn sized_numbers(&self) -> Option<(u64, u32, &[f64])> {
        match (self.version, &self.numbers[..]) {
            (1, rest) => Some((Sizes::SOFTWARE.threads, 0, rest)),
            (_, [threads @ 1.0..=1e6, taken, rest @ ..]) => {
                Some((*threads as u64, *taken as u32, rest))
            }
            _ => None,
        }
    }

    /// A histogram's rounds. The sampler's choices are those of a planned one.
    fn rounds(&self) -> Option<Saved> {
        let (threads, steps, numbers) = self.sized_numbers()?;
        let (counts, history) = numbers.split_first_chunk()?;
        let [rounds, passes_left, thread, samples] = counts.map(|count| count as u64);
        // The totals come in eights, and from version 3 in tens. There one more number marks older plans.
        let has_old_plans = self.version < 3 || history.len() % 10 == 1;
        let totals = |given: &[f64]| {
            Totals::from_numbers(std::array::from_fn(|at| *given.get(at).unwrap_or(&0.0)))
        };
        let cursor = Cursor {
            is_sampled: passes_left == 0,
            pass: 2u64.saturating_sub(passes_left),
            position: Position { thread, steps },
            ..Cursor::default()
        };
        Some(Saved {
            choices: planned_choices(threads, has_old_plans),
            sizes: vec![None; rounds.min(1 << 16) as usize],
            history: history
                .chunks_exact(if self.version < 3 { 8 } else { 10 })
                .map(totals)
                .collect(),
            cursor: Some(cursor),
            samples,
            ..Saved::default()
        })
    }
}

fn words(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
}

/// Whether `bytes` are a device's buffer for the bins of `shape`.
fn fits(shape: Shape, bytes: &[u8]) -> bool {
    bytes.len() as u64 == (8 * shape.bins().pixels()).next_multiple_of(16).max(256)
}

fn pages(shape: Shape, bins: &BinWords, encoding: Encoding) -> Option<PagedSums> {
    let sums = PagedSums::new(shape, Vec::new());
    bins.add_to(&sums, encoding).ok().map(|()| sums)
}

fn planned(
    shape: Shape,
    record: &OldRecord,
    counters: [&Vec<u8>; 3],
    walkers: Option<&Vec<u8>>,
) -> Option<Snapshot> {
    let bins = BinWords {
        area: shape.area,
        words: counters.map(|bytes| words(bytes)),
        half_weights: None,
    };
    let saved = Saved { walkers: walkers.map(|bytes| Words::compress(bytes)), ..record.rounds()? };
    Some(saved.into_snapshot(
        Vec::new(),
        pages(shape, &bins, COUNTERS).filter(|_| fits(shape, counters[0]))?,
    ))
}

/// Version 3 has the strategy, the bins, and each half's samples in the picture's pixels as two floats.
fn flame(job: &Job, shape: Shape, record: &OldRecord) -> Option<(Saved, PagedSums)> {
    let [strategy, sums, first, second, halves] = &record.blocks[..] else { return None };
    let mut saved = record.rounds().filter(|_| fits(shape, sums))?;
    saved.choices.truncate(1);
    saved.choices.extend(words(strategy).into_iter().map(f64::from_bits).chain([0.0]));

    // The half that is not at work has all its samples counted.
    let resting = saved.cursor.map_or(1, |cursor| usize::from(cursor.pass != 1));
    let (area, measured) = (shape.area, shape.area.within(Tile::whole(job.head.layout.size)));
    let mut weights = vec![0; area.pixels() as usize];
    let [left, top] = [0, 1].map(|axis| (measured.corner[axis] - area.corner[axis]) as usize);
    let rows =
        halves.as_chunks::<8>().0.chunks(measured.size[0] as usize).take(measured.size[1] as usize);
    for (row, y) in rows.zip(top..) {
        for (weight, &both) in weights[y * area.size[0] as usize + left..].iter_mut().zip(row) {
            // Rounding must not leave a half with more than the pixel has.
            let samples = f64::from(bytemuck::cast::<_, [f32; 2]>(both)[resting]);
            *weight = (samples * SAMPLE * (1.0 - 1e-6)).round() as u64;
        }
    }
    let words = [sums, first, second].map(|bytes| words(bytes));
    Some((
        saved,
        pages(shape, &BinWords { area, words, half_weights: Some((weights, resting)) }, ENCODING)?,
    ))
}

/// Before version 3: the steps in the bins of a flame, and whether its walks were cut short to fill a GPU.
fn plain_steps(plan: &Plan, settings: &Settings, record: &OldRecord) -> Option<(f64, bool)> {
    let (threads, taken, numbers) = record.sized_numbers()?;
    if settings.look == Look::Measure {
        return Some((record.rounds()?.samples as f64, threads > 1));
    }
    let (&[first, walkers], effort) = (numbers.as_array()?, plan.film.effort);
    // A tolerance started from 16 samples a pixel.
    let quality = if effort.tolerance.is_some() { 16.0 } else { settings.sampling.quality };
    let planned = quality * Tile::whole(plan.film.projection.size).pixels() as f64;
    let length = walk_length(effort.samples.unwrap_or(planned.ceil() as u64), threads);
    let warmup = if length == 10_000 { 15 } else { 60 };
    // The last generation took in what would have been too few by themselves.
    let (generation, left) = (threads.max(1024) as f64, walkers - first);
    let in_hand = if left < 2.0 * generation { left } else { generation };
    let steps = first * f64::from(length) + in_hand * f64::from(taken.saturating_sub(warmup));
    Some((steps, threads > 1 && warmup > 15))
}

pub(super) fn has_short_walks(plan: &Plan, record: &OldRecord) -> bool {
    matches!(&plan.film.stage, Stage::Flame(settings)
        if record.version < 3 && plain_steps(plan, settings, record).is_some_and(|(_, are_short)| are_short))
}

/// Before version 3 the plain chaos game filled a flame's bins. Its measure had a counter of 64 bits for
/// each half and one for the colour index. All those samples go to the first half, before the first round.
fn plain_flame(
    plan: &Plan,
    settings: &Settings,
    shape: Shape,
    record: &OldRecord,
) -> Option<(Saved, PagedSums)> {
    let blocks = record.blocks.first_chunk::<3>().filter(|blocks| fits(shape, &blocks[0]))?;
    let bins = BinWords {
        area: shape.area,
        words: blocks.each_ref().map(|it| words(it)),
        half_weights: None,
    };
    let counters = Encoding {
        unpack: |[first, second, color]| {
            let weight = |count: u64| (count as f64 / COUNTER_UNITS * SAMPLE).round() as u64;
            [weight(first.saturating_add(second)), 0, weight(color), 0, 0]
        },
        ..ENCODING
    };
    let sums =
        pages(shape, &bins, if settings.look == Look::Measure { counters } else { ENCODING })?;
    let (steps, _) = plain_steps(plan, settings, record)?;
    let choices = crate::flame::choices_after(steps, record.sized_numbers()?.0);
    Some((Saved { choices, ..Saved::default() }, sums))
}

/// The ray tracer's sums, its list of deferred pixels and its queue. Version 1 has no list, and has
/// the count of finished jobs among its numbers and the count of samples in place of the queue.
fn rays(area: Tile, record: &OldRecord) -> Option<Snapshot> {
    let (last, buffers) = record.blocks.split_last()?;
    let mut buffers: Vec<Words> = buffers.iter().map(|bytes| Words::compress(bytes)).collect();
    let mut queue: JobQueue = bytemuck::pod_read_unaligned(last.get(..size_of::<JobQueue>())?);
    if let (1, &[done, _]) = (record.version, &record.numbers[..]) {
        let blocks: u64 = area.size.iter().map(|side| u64::from(side.div_ceil(8))).product();
        let [round, next] = [done as u64 / blocks, done as u64 % blocks].map(|count| count as u32);
        queue = JobQueue { round, next, finished: queue.round, ..JobQueue::default() };
        buffers.push(Words(Vec::new()));
    }
    let batch = if record.version > 1 && record.numbers == [f64::from(BATCH)] { BATCH } else { 1 };
    Some(
        solid::Saved {
            passes_done: 0,
            films: Vec::new(),
            round: Some(solid::SavedRound { passes: 0, batch, queue, buffers }),
        }
        .into_snapshot(),
    )
}
