//! A histogram as a [`Snapshot`], and going on from one.
//!
//! A snapshot has the sums, and what each round and pass came to. Covers, pools and chains are not
//! kept: they follow from the seed, and are made again if more samples are needed.

use super::round::Round;
use super::{Cursor, Histogram, PassRecord, Phase, Position, Schedule, Size, Totals};
use crate::error::Result;
use crate::film::Snapshot;
use crate::storage::{PagedSums, Words};

/// The most rounds that a snapshot may claim.
const MOST_ROUNDS: usize = 1 << 14;

#[derive(Default)]
pub(crate) struct Saved {
    /// The sampler's.
    pub choices: Vec<f64>,
    /// Of each round that was started. A checkpoint of an old release has none, and no `passes`:
    /// each of its rounds is one pair of passes, of the size that the schedule gives.
    pub sizes: Vec<Option<Size>>,
    pub passes: Vec<PassRecord>,
    /// The totals after each finished round that had samples.
    pub history: Vec<Totals>,
    /// In the last round, unless that is finished.
    pub cursor: Option<Cursor>,
    /// That of a paged picture's regions.
    pub region_size: Option<[u32; 2]>,
    /// The samples so far.
    pub samples: u64,
    pub walkers: Option<Words>,
}

impl Saved {
    pub fn into_snapshot(self, layout: Vec<f64>, sums: PagedSums) -> Snapshot {
        let [width, height] = self.region_size.unwrap_or_default().map(u64::from);
        let cursor = self.cursor.map(|Cursor { is_sampled, region, pass, position, samples }| {
            [
                is_sampled.into(),
                region as u64,
                pass,
                position.thread,
                position.steps.into(),
                samples,
            ]
        });
        let place = [self.samples, width, height].into_iter().chain(cursor.into_iter().flatten());
        let size = |size: &Option<Size>| {
            size.map_or([0.0; 3], |it| [it.samples, it.pairs.into(), it.is_last.into()])
        };
        Snapshot {
            layout,
            results: vec![
                self.choices,
                place.map(|count| count as f64).collect(),
                self.sizes.iter().flat_map(size).collect(),
                self.history.iter().flat_map(Totals::numbers).collect(),
            ],
            counts: self.passes.iter().flat_map(PassRecord::words).collect(),
            blocks: self.walkers.into_iter().collect(),
            sums: Some(sums),
        }
    }

    fn read(snapshot: &Snapshot) -> Option<Self> {
        let [choices, place, sizes, history] = &snapshot.results[..] else { return None };
        let counts: Vec<u64> = place.iter().map(|&count| (count as u64).min(1 << 60)).collect();
        let (&[samples, width, height], cursor) = counts.split_first_chunk()?;
        let cursor = match *cursor {
            [] => None,
            [is_sampled, region, pass, thread, steps, samples] => Some(Cursor {
                is_sampled: is_sampled > 0,
                region: region.try_into().ok()?,
                pass,
                position: Position { thread, steps: steps.try_into().ok()? },
                samples,
            }),
            _ => return None,
        };
        let size = |&[samples, pairs, is_last]: &[f64; 3]| match pairs {
            0.0 => Some(None),
            _ => Size::checked(samples, pairs, is_last > 0.0).map(Some),
        };
        let sizes: Vec<_> = sizes.as_chunks().0.iter().map(size).collect::<Option<_>>()?;
        let passes = snapshot.counts.as_chunks().0.iter().copied().map(PassRecord::from_words);
        let pairs: u64 = sizes.iter().flatten().map(|size| u64::from(size.pairs)).sum();
        (sizes.len() <= MOST_ROUNDS && 2 * pairs == passes.len() as u64).then_some(Self {
            choices: choices.clone(),
            sizes,
            passes: passes.collect::<Option<_>>()?,
            history: history.as_chunks().0.iter().copied().map(Totals::from_numbers).collect(),
            cursor,
            region_size: (width > 0).then_some([width as u32, height as u32]),
            samples,
            walkers: snapshot.blocks.first().cloned(),
        })
    }
}

impl Histogram {
    pub(super) fn save(&mut self) -> Result<Option<Snapshot>> {
        let round = match &self.phase {
            _ if self.schedule.is_none() => return Ok(None),
            Phase::Sampling(round) => Some(round),
            // The sampler frees its bins for the last developing, unless they are to be kept.
            Phase::Developing if !self.terms.keeps => return Ok(None),
            _ => None,
        };
        let sums = match &mut self.paged {
            Some(paged) => paged.collect_now(&*self.sampler).map(|()| paged.sums.clone())?,
            None => {
                let sums = PagedSums::new(self.sampler.shape(), Vec::new());
                self.sampler.sums().add_to(&sums).map(|()| sums)?
            }
        };
        let mut saved = Saved {
            choices: self.sampler.choices(),
            sizes: self.sizes.iter().copied().map(Some).collect(),
            passes: self.passes.clone(),
            history: self.history.clone(),
            cursor: round.map(|round| round.cursor),
            region_size: self.paged.as_ref().and_then(|paged| paged.region_size),
            samples: self.progress.samples,
            walkers: round.and_then(|round| round.walkers.clone()),
        };
        if let Some(cursor) = saved.cursor.as_mut().filter(|_| round.is_some_and(|it| it.in_pass)) {
            let gpu = self.sampler.sums().gpu;
            let states =
                self.sampler.walkers().map(|states| gpu.read_buffer(states)).transpose()?;
            saved.walkers = states.map(|bytes| Words::compress(&bytes));
            cursor.position = self.sampler.position().0;
        }
        if self.progress.done && self.terms.share.is_some_and(|share| share.index > 0) {
            let shared = round.map_or(self.passes.len(), |round| round.records().start);
            saved.passes[..shared].fill(PassRecord::default());
        }
        Ok(Some(saved.into_snapshot(self.sampler.layout(&self.sizes), sums)))
    }

    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (saved, sums) =
            Saved::read(snapshot).zip(snapshot.sums.as_ref()).ok_or_else(Snapshot::mismatch)?;
        let mut schedule = self.sampler.restore(&saved.choices)?;
        schedule.has_single_pairs = saved.sizes.iter().any(Option::is_none);
        let mut schedule = self.begin(schedule);
        let unfinished = self.replay(&saved, &mut schedule)?;
        schedule.has_single_pairs = false;

        match &mut self.paged {
            Some(paged) if sums.shape == paged.sums.shape => {
                // The snapshot's own sums stay as they are.
                paged.sums = PagedSums::new(sums.shape, sums.stored());
                paged.sums.spill_to(paged.paging.folder.as_deref());
            }
            Some(_) => return Err(Snapshot::mismatch()),
            None => self.sampler.sums().fill_from(sums)?,
        }
        self.progress.samples = self.samples_of(&schedule, &self.passes);
        self.phase = match unfinished.zip(saved.cursor) {
            Some((round, cursor)) => Phase::Sampling(self.resumed(round, cursor, saved)?.into()),
            None => {
                if self.terms.is_final {
                    schedule.stop();
                }
                self.deadline.iter_mut().for_each(|deadline| deadline.fit(&mut schedule));
                self.sampler.account(&self.passes);
                self.film.unit = self.sampler.unit();
                Phase::Developing
            }
        };
        (self.schedule, self.progress.kept_samples) = (Some(schedule), self.progress.samples);
        Ok(())
    }

    /// Takes the schedule and the sampler through the rounds of `saved`, without samples. Returns
    /// the last round if it is not finished.
    fn replay(&mut self, saved: &Saved, schedule: &mut Schedule) -> Result<Option<Round>> {
        let mut history = saved.history.iter().copied();
        for (number, size) in saved.sizes.iter().enumerate() {
            size.iter().for_each(|&size| schedule.make_due(size));
            let round = self.due_round(schedule).ok_or_else(Snapshot::mismatch)?;
            let records = round.records();
            if !self.terms.is_final || size.is_none() {
                self.sampler.start_round(&round.first, schedule, &mut self.progress)?;
            }
            for (at, pass) in records.clone().zip(0..) {
                self.passes[at] = match size {
                    Some(_) => *saved.passes.get(at).ok_or_else(Snapshot::mismatch)?,
                    None => self.sampler.start_pass(&round.pass(pass), &mut self.progress)?,
                };
            }
            if number + 1 == saved.sizes.len() && saved.cursor.is_some() && history.len() == 0 {
                return if self.terms.is_final {
                    Err(Snapshot::mismatch())
                } else {
                    Ok(Some(round))
                };
            }
            let totals = match self.passes[records.clone()].iter().all(PassRecord::is_empty) {
                true => None,
                false => Some(history.next().ok_or_else(Snapshot::mismatch)?),
            };
            self.sampler.account(&self.passes);
            self.conclude(schedule, totals, records.start);
        }
        Ok(None)
    }

    fn resumed(&mut self, mut round: Round, cursor: Cursor, saved: Saved) -> Result<Round> {
        if !cursor.is_sampled {
            let regions = match &mut self.paged {
                Some(paged) if paged.allows(saved.region_size) => {
                    paged.region_size = saved.region_size;
                    paged.region_count()
                }
                Some(_) => 0,
                None => 1,
            };
            let own = round.own_passes();
            if cursor.region >= regions || !(own.start..=own.end).contains(&cursor.pass) {
                return Err(Snapshot::mismatch());
            }
            self.progress.samples = saved.samples;
        }
        (round.cursor, round.walkers) = (cursor, saved.walkers);
        Ok(round)
    }
}
