//! The bins in checkpoints of versions 1 and 2, which the plain chaos game filled.
//!
//! A flame's picture had bins like today's, followed by the count of its steps and its walkers. Its
//! measure had a counter of 64 bits for each half and one for the colour index.

use super::bins::{Bins, SAMPLE, words_of};
use super::strategy::Demand;
use crate::error::Result;
use crate::film::{Block, Snapshot};
use crate::histogram::Saved;
use crate::histogram::walks::walk_length;

/// What a sample added to a counter.
const COUNTER_UNITS: f64 = 2048.0;

/// Fills `bins` from `snapshot`; returns the steps that they then hold, and whether those were
/// taken in walks that were cut short to fill a GPU.
pub(super) fn load(
    snapshot: &Snapshot,
    bins: &Bins,
    is_measure: bool,
    demand: &Demand,
) -> Result<(f64, bool)> {
    let blocks: &[Block; 3] = snapshot.blocks.first_chunk().ok_or_else(Snapshot::mismatch)?;
    if is_measure {
        load_counters(blocks, bins)?;
        let saved = Saved::read(snapshot)?;
        return Ok((saved.samples as f64, saved.position.threads > 1));
    }
    let (threads, taken, &[first, walkers]) = snapshot.sized_numbers()? else {
        return Err(Snapshot::mismatch());
    };
    Snapshot::fill_from(blocks, &bins.gpu, &bins.buffers.each_ref())?;
    // A tolerance started from 16 samples a pixel.
    let planned =
        if demand.effort.tolerance.is_some() { 16.0 * demand.pixels } else { demand.plain_steps };
    let length = walk_length(demand.effort.samples.unwrap_or(planned.ceil() as u64), threads);
    let warmup = if length == 10_000 { 15 } else { 60 };
    // The last generation took in what would have been too few by themselves.
    let (generation, left) = (threads.max(1024) as f64, walkers - first);
    let in_hand = if left < 2.0 * generation { left } else { generation };
    let steps = first * f64::from(length) + in_hand * f64::from(taken.saturating_sub(warmup));
    (0.0..1e19)
        .contains(&steps)
        .then_some((steps, threads > 1 && warmup > 15))
        .ok_or_else(Snapshot::mismatch)
}

fn load_counters([first, second, colors]: &[Block; 3], bins: &Bins) -> Result<()> {
    let counters = |block: &Block| -> Result<Vec<f64>> {
        let words = block.bytes()?.as_chunks().0.iter();
        Ok(words.map(|&word| u64::from_le_bytes(word) as f64 / COUNTER_UNITS * SAMPLE).collect())
    };
    let colors = counters(colors)?.into_iter().chain(std::iter::repeat(0.0));
    let bin =
        |((a, b), red): ((f64, f64), f64)| words_of((a + b).round() as u64, red.round() as u64);
    let words: Vec<_> =
        counters(first)?.into_iter().zip(counters(second)?).zip(colors).map(bin).collect();
    let blocks = [0, 1].map(|list| {
        Block::Host(words.iter().flat_map(|bin| bin[list]).flat_map(u32::to_le_bytes).collect())
    });
    Snapshot::fill_from(&blocks, &bins.gpu, &[&bins.buffers[0], &bins.buffers[1]])
}
