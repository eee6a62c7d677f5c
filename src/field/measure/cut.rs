//! The adaptive cut carrying the measure (HPS §2.1, §2.3), as pieces times a cloud of points.
//!
//! The cover is the top of the cut and a stratified cloud is the rest, so a sample costs one map.
//! The paper cuts by size alone. Here samples go where the error is: a piece of mass m that covers
//! S pixels and has n samples errs by about m (n / S)^−¾, which is least in sum when n ∝ m^(4/7) S^(3/7).

use std::sync::Arc;

use super::clouds::{CHUNK, Clouds, Key};
use super::{device_clouds, placed};
use crate::cover::{Coloring, Cover, Piece, Viewport};
use crate::gpu::shader::shader;
use crate::histogram::pass::{Group, PassPlan};
use crate::system::{bisect, mix, unit};

/// The most pieces that a thread sends its points through, and what each can cost in software nanoseconds.
const BATCH: u64 = 32;
const PIECE_COST: u64 = 150;
/// The most chunks in a cloud, and about the most in all the clouds of a pass.
const LARGEST_CLOUD: usize = 1 << 13;
const ALL_CLOUDS: usize = 1 << 15;

shader! {
    struct CutShader("field/measure/cut") {
        space: usize,
        colored: bool,
    }
}

/// The host pays for each piece and for each point of a cloud, and the device for their product.
pub(super) fn piece_count(samples: u64) -> usize {
    ((samples as f64).sqrt() as usize).min(samples as usize / 256).min(1 << 15)
}

/// How much `piece` needs splitting; its share of the samples is this to the power 4/7.
pub(super) fn rank(piece: &Piece, viewport: &Viewport) -> f64 {
    let size = piece.size.clamp(0.25, viewport.radius().max(0.25));
    piece.mass * size * size.sqrt().sqrt()
}

/// Pieces that share a cloud share its noise too, which shows as stripes where they line up. If the
/// clouds are `varied`, the pieces take turns among several.
pub(super) fn plan(
    viewport: &Viewport,
    cover: &Cover,
    (samples, threads): (u64, u64),
    (clouds, varied): (&Arc<Clouds>, bool),
    pass: u64,
) -> PassPlan {
    let (space, mass) = (viewport.system.space(), cover.mass());
    // A fifth goes by mass alone, which is the best share where overlaps undo the stratification.
    let needs: Vec<f64> = cover.pieces.iter().map(|p| rank(p, viewport).powf(4.0 / 7.0)).collect();
    let need: f64 = needs.iter().sum();
    let shares =
        cover.pieces.iter().zip(&needs).map(|(p, own)| 0.2 * p.mass / mass + 0.8 * own / need);
    let shares: Vec<f64> = shares.collect();
    // Clouds come in powers of two, so that frames can share them. A piece between two sizes draws
    // lots, so that the total is right and a small change of view changes few pieces.
    let largest = (ALL_CLOUDS / viewport.graph.states.len()).clamp(256, LARGEST_CLOUD).ilog2();
    let sizes = |chunks: f64| {
        shares.iter().zip(&cover.pieces).map(move |(share, piece)| {
            let wanted = (share * chunks).clamp(1.0, f64::from(1 << largest));
            let below = 1usize << (wanted as usize).ilog2();
            if unit(mix(piece.hash, 1)) < wanted / below as f64 - 1.0 { 2 * below } else { below }
        })
    };
    // Where the clouds are as large as they get, the pieces are sampled again with new ones.
    let asked = samples as f64 / CHUNK as f64;
    let repeats = (asked / (shares.len() << largest).max(1) as f64 * 1.5).ceil().clamp(1.0, 8.0);
    let chunks = bisect(0.0, 4.0 * asked, 12, |chunks| {
        (sizes(chunks).sum::<usize>() as f64) < asked / repeats
    });
    let mut sized: Vec<(usize, &Piece)> = sizes(chunks).zip(&cover.pieces).collect();
    sized.sort_by_key(|(chunks, piece)| (piece.state, *chunks));

    let mut plan = PassPlan::new(
        CutShader { space, colored: viewport.coloring != Coloring::Off }.build(),
        CHUNK as u64,
        mass,
        clouds.sampler(pass, 0).random.word(),
    );
    let batch =
        (samples.max(CHUNK as u64 * BATCH) / CHUNK as u64 / threads).clamp(1, BATCH) as usize;
    (plan.cost, plan.steps_before) = (PIECE_COST * batch as u64, steps_before);
    let all_chunks: usize = sized.iter().map(|(chunks, _)| chunks).sum();
    let groups: Vec<(&[(usize, &Piece)], Key)> = (0..repeats as u64)
        .flat_map(|repeat| {
            sized.chunk_by(|a, b| (a.0, a.1.state) == (b.0, b.1.state)).map(move |group| {
                let (chunks, state) = (group[0].0, group[0].1.state);
                let affordable = if varied { ALL_CLOUDS * group.len() / all_chunks } else { 1 };
                let variants = 1usize << affordable.clamp(1, group.len()).ilog2();
                (group, Key { pass: pass + (repeat << 48), state, chunks, variants })
            })
        })
        .collect();
    let keys: Vec<Key> = groups.iter().map(|&(_, key)| key).collect();
    let points = CHUNK * keys.iter().map(|key| key.chunks * key.variants).sum::<usize>();
    let on_device =
        threads >= device_clouds::LEAST_THREADS && points >= device_clouds::LEAST_POINTS;
    let table = on_device.then(|| clouds.on_device.with(pass, &keys));
    for (group, key @ Key { state, chunks, variants, .. }) in groups {
        let (first_chunk, heaviest) = if let Some(table) = &table {
            (table.starts[&key], (device_clouds::HEAVIEST / chunks as f64).min(1.001))
        } else {
            let (cloud, start) = (clouds.get(key), plan.cloud.len() / (4 * (space + 1)));
            plan.cloud.extend_from_slice(bytemuck::cast_slice(&cloud.rows));
            (start, cloud.heaviest)
        };
        plan.groups.push(Group {
            first_thread: plan.threads as u32,
            first_piece: plan.pieces.len() as u32,
            end_piece: (plan.pieces.len() + group.len()) as u32,
            first_chunk: first_chunk as u32,
            chunks: chunks as u32,
            state: state as u32,
            steps: batch as u32,
            variants: variants as u32,
        });
        for (_, piece) in group {
            plan.pieces.push(placed(viewport, piece, piece.mass / repeats));
            plan.heaviest = plan.heaviest.max(piece.mass * heaviest);
        }
        plan.threads += (chunks * group.len().div_ceil(batch)) as u64;
    }
    if let Some(table) = table {
        let clouds = clouds.clone();
        plan.cloud_maker = Some(Box::new(move |gpu| table.texture(gpu, &clouds)));
    }
    plan
}

/// A step is one chunk through one piece. A group's threads go through its batches of pieces, with one thread for each chunk.
fn steps_before(plan: &PassPlan, thread: u64) -> u64 {
    let of_group = |group: &Group| {
        let [chunks, batch, pieces] =
            [group.chunks, group.steps, group.end_piece - group.first_piece].map(u64::from);
        let members = thread.saturating_sub(group.first_thread.into());
        let finished = pieces.min(members / chunks * batch);
        finished * chunks + members % chunks * batch.min(pieces - finished)
    };
    plan.groups.iter().map(of_group).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::histogram::pass::Slice;

    #[test]
    fn every_variant_is_portable() {
        for (space, colored) in [(2, false), (2, true), (3, false), (3, true)] {
            crate::gpu::layout::check(
                &CutShader { space, colored }.build(),
                &[Slice::LAYOUT, Group::LAYOUT],
            );
        }
    }
}
