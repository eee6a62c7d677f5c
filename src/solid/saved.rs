//! The ray tracer's work as a [`Snapshot`], and going on from one.

use super::{BATCH, MOST_PASSES, Tracer};
use crate::error::Result;
use crate::film::Snapshot;
use crate::gpu::jobs::JobQueue;
use crate::storage::Words;
use crate::task::block_on;

pub(crate) struct Saved {
    /// The passes of the finished rounds, and their films if there are any.
    pub passes_done: u64,
    pub films: Vec<Words>,
    pub round: Option<SavedRound>,
}

/// The round in hand.
pub(crate) struct SavedRound {
    /// 0 stands for all that the scene asks for.
    pub passes: u32,
    pub batch: u32,
    pub queue: JobQueue,
    /// Two films' sums, the list of the pixels that were set aside, and the sums of any third film.
    pub buffers: Vec<Words>,
}

impl Saved {
    pub fn into_snapshot(self) -> Snapshot {
        let (layout, mut blocks, mut results) =
            (vec![self.passes_done as f64], self.films, Vec::new());
        if let Some(SavedRound { passes, batch, queue, buffers }) = self.round {
            let words = [passes, batch].into_iter().chain(bytemuck::cast::<_, [u32; 8]>(queue));
            results.push(words.map(f64::from).collect());
            blocks.extend(buffers);
        }
        Snapshot { layout, results, blocks, ..Snapshot::default() }
    }

    fn read(snapshot: &Snapshot, film_count: usize) -> Option<Self> {
        let &[passes_done @ 0.0..=1e12] = &snapshot.layout[..] else { return None };
        let (films, buffers) =
            snapshot.blocks.split_at_checked(if passes_done >= 1.0 { film_count } else { 0 })?;
        let round = match snapshot.results.first() {
            Some(numbers) => {
                let [passes, batch, queue @ ..] =
                    numbers.as_array::<10>()?.map(|number| number as u32);
                let is_sound = passes <= MOST_PASSES
                    && [1, BATCH].contains(&batch)
                    && buffers.len() == film_count + 1;
                let queue = bytemuck::cast(queue);
                Some(is_sound.then(|| SavedRound {
                    passes,
                    batch,
                    queue,
                    buffers: buffers.into(),
                })?)
            }
            None if films.is_empty() => return None,
            None => None,
        };
        Some(Self { passes_done: passes_done as u64, films: films.into(), round })
    }
}

impl Tracer {
    pub(super) fn save(&self) -> Result<Option<Snapshot>> {
        let gpu = &self.target.gpu;
        // The films of the round are not kept, so a whole turn of its jobs must be left to fill them again.
        let can_go_on =
            self.jobs.most_done() + self.blocks <= self.jobs.total() && self.uniforms.passes > 1;
        let finished = if self.is_finished { Some(&self.films) } else { self.earlier.as_ref() };
        if !self.is_finished && !can_go_on {
            return Ok(None);
        }
        let films = finished.into_iter().flatten().map(|film| Ok(block_on(film.save(gpu))?.pixels));
        let mut saved = Saved {
            passes_done: self.passes_done,
            films: films.collect::<Result<_>>()?,
            round: None,
        };
        if !self.is_finished {
            let buffers = self.buffers[..=self.films.len()]
                .iter()
                .map(|buffer| Ok(Words::compress(&gpu.read_buffer(buffer)?)));
            saved.round = Some(SavedRound {
                passes: self.uniforms.passes,
                batch: self.uniforms.batch,
                queue: bytemuck::pod_read_unaligned(
                    &gpu.read_buffer(&self.jobs.buffer)?[..size_of::<JobQueue>()],
                ),
                buffers: buffers.collect::<Result<_>>()?,
            });
        }
        Ok(Some(saved.into_snapshot()))
    }

    pub(super) fn load_snapshot(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (saved, gpu) = (
            Saved::read(snapshot, self.films.len()).ok_or_else(Snapshot::mismatch)?,
            self.target.gpu.clone(),
        );
        self.films
            .iter()
            .zip(&saved.films)
            .try_for_each(|(film, pixels)| film.fill(&gpu, pixels))?;
        self.passes_done = saved.passes_done;
        match saved.round {
            Some(SavedRound { passes, batch, queue, buffers }) => {
                if u64::from(queue.deferred) > self.pixels {
                    return Err(Snapshot::mismatch());
                }
                self.uniforms.batch = batch;
                self.start_round(if passes == 0 { self.wanted as u32 } else { passes });
                for (buffer, words) in self.buffers.iter().zip(buffers) {
                    gpu.write(
                        buffer,
                        0,
                        bytemuck::cast_slice(&words.expand(buffer.size() as usize / 4)?),
                    )?;
                }
                self.jobs.restore(&gpu, queue);
            }
            None => self.next_round(None),
        }
        self.report();
        self.progress.kept_samples = self.progress.samples;
        Ok(())
    }
}
