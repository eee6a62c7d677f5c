//! One round: its passes in turn, and then the measuring of the sums.

use std::ops::Range;
use std::time::Duration;

use super::paging::PageSums;
use super::sampler::Portion;
use super::{Histogram, PassId, PassRecord, Phase, Position, Schedule, Totals};
use crate::error::Result;
use crate::film::{Poll, Share, Step};
use crate::storage::Words;

/// How far a round has come.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor {
    /// Whether all passes are done.
    pub is_sampled: bool,
    /// The region of a paged picture that is in hand. Each region takes all passes again.
    pub region: usize,
    /// Among the round's passes. Even ones are for the first half.
    pub pass: u64,
    pub position: Position,
    /// Those of the passes before this one, in all regions.
    pub samples: u64,
}

pub(super) struct Round {
    /// The first pass, and the count of passes.
    pub first: PassId,
    pub passes: u64,
    /// `None` if this share takes all of the round.
    pub share: Option<Share>,
    pub cursor: Cursor,
    /// Those of a snapshot, until the pass at the cursor is started.
    pub walkers: Option<Words>,
    /// Whether that pass is started, and whether the sampler plots into the cursor's region.
    pub in_pass: bool,
    in_region: bool,
    /// The samples of the rounds before.
    samples_before: u64,
    /// Once the device's work is checked: the sums over the pages of a paged picture so far.
    page_sums: Option<PageSums>,
}

impl Round {
    /// The round's passes among those of all rounds.
    pub fn records(&self) -> Range<usize> {
        let first = 2 * self.first.pair as usize;
        first..first + self.passes as usize
    }

    /// The passes that this share has a portion of.
    pub fn own_passes(&self) -> Range<u64> {
        Portion::passes_of(self.share.unwrap_or(Share::WHOLE), self.passes)
    }

    pub fn pass(&self, number: u64) -> PassId {
        let portion = self.share.map_or(Portion::WHOLE, |it| Portion::of(it, number, self.passes));
        PassId {
            pair: self.first.pair + number / 2,
            half: number as usize % 2,
            portion,
            ..self.first
        }
    }
}

impl Histogram {
    /// The round that `schedule` has due, if any, with room for its records.
    pub(super) fn due_round(&mut self, schedule: &Schedule) -> Option<Round> {
        let size = schedule.next()?;
        let first = PassId {
            pair: self.passes.len() as u64 / 2,
            half: 0,
            samples: size.samples.ceil() as u64,
            units: schedule.units(),
            portion: Portion::WHOLE,
        };
        let mut round = Round {
            first,
            passes: 2 * u64::from(size.pairs),
            share: self.terms.share.filter(|_| size.is_last),
            cursor: Cursor::default(),
            walkers: None,
            in_pass: false,
            in_region: false,
            samples_before: self.samples_of(schedule, &self.passes),
            page_sums: None,
        };
        round.cursor.pass = round.own_passes().start;
        self.sizes.push(size);
        self.passes.resize(round.records().end, PassRecord::default());
        Some(round)
    }

    pub(super) fn start_round(&mut self, schedule: &mut Schedule) -> Result<()> {
        let Some(round) = self.due_round(schedule) else { return Ok(()) };
        if self.sampler.start_round(&round.first, schedule, &mut self.progress)? {
            if round.share.is_some() {
                self.leave_first_rounds_to_first_share();
            }
            self.deadline.iter_mut().for_each(|deadline| deadline.start_round(schedule));
            self.phase = Phase::Sampling(Box::new(round));
        } else {
            self.sizes.pop();
            self.passes.truncate(round.records().start);
            schedule.stop();
            if self.history.is_empty() {
                (self.progress.empty, self.progress.error) = (true, Some(0.0));
            }
            self.progress.unsampled = false;
        }
        Ok(())
    }

    /// Every share has taken the rounds so far, and the merged sums must have them once.
    pub(super) fn leave_first_rounds_to_first_share(&mut self) {
        if self.terms.share.is_some_and(|share| share.index > 0) {
            match &self.paged {
                Some(paged) => paged.sums.clear(),
                None => self.sampler.sums().clear(),
            }
        }
    }

    /// Takes a step of `round`. It ends once the round is concluded, and never for a share's round.
    pub(super) fn advance_round(
        &mut self,
        round: &mut Round,
        schedule: &mut Schedule,
        slice: Duration,
    ) -> Result<Poll<()>> {
        if !round.cursor.is_sampled {
            let step = self.sample(round, slice)?;
            let regions = self.paged.as_ref().map_or(1, |paged| paged.region_count());
            let in_pass = if round.in_pass { self.sampler.position().1 } else { 0 };
            // Work that is done again after a snapshot counts once.
            let taken = round.samples_before + (round.cursor.samples + in_pass) / regions as u64;
            self.progress.samples = self.progress.samples.max(taken);
            return Ok(Poll::Pending(step));
        }
        self.progress.samples = self.samples_of(schedule, &self.passes);
        let totals = match self.measure(round)? {
            Poll::Pending(step) => return Ok(Poll::Pending(step)),
            Poll::Done(totals) => totals,
        };
        if round.share.is_some() {
            self.progress.done = true;
            return Ok(Poll::Pending(Step::Ready));
        }
        let totals = totals.map(|it| self.sampler.complete(it, &self.passes[round.records()]));
        self.conclude(schedule, totals, round.records().start);
        Ok(Poll::Done(()))
    }

    fn sample(&mut self, round: &mut Round, slice: Duration) -> Result<Step> {
        let (own_passes, first_record) = (round.own_passes(), round.records().start);
        let is_region_done = round.cursor.pass >= own_passes.end;
        if let Some(paged) = &mut self.paged {
            if !std::mem::replace(&mut round.in_region, true) {
                paged.enter(round.cursor.region, &mut *self.sampler);
            }
            if let Poll::Pending(step) = paged.collect(&*self.sampler, is_region_done)? {
                return Ok(step);
            }
        }
        if is_region_done {
            (round.cursor.region, round.cursor.pass) = (round.cursor.region + 1, own_passes.start);
            round.cursor.is_sampled =
                self.paged.as_ref().is_none_or(|paged| round.cursor.region >= paged.region_count());
            round.in_region = false;
            self.paged.iter_mut().for_each(|paged| paged.leave(&mut *self.sampler));
            return Ok(Step::Ready);
        }
        let (pass, cursor) = (round.pass(round.cursor.pass), &mut round.cursor);
        let record = &mut self.passes[first_record + cursor.pass as usize];
        if !std::mem::replace(&mut round.in_pass, true) {
            let planned = self.sampler.start_pass(&pass, &mut self.progress)?;
            *record = if pass.portion.is_first() { planned } else { planned.counts_only() };
            if cursor.position != Position::default() {
                self.sampler.resume(cursor.position, round.walkers.take().as_ref())?;
            }
        }
        match self.sampler.advance(slice, &self.film, &mut self.progress)? {
            Poll::Pending(step) => return Ok(step),
            Poll::Done(mass) => record.mass = mass.unwrap_or(record.mass),
        }
        (cursor.pass, cursor.samples) = (cursor.pass + 1, cursor.samples + record.samples);
        (cursor.position, round.in_pass) = (Position::default(), false);
        Ok(Step::Ready)
    }

    /// Ends in the totals of all rounds, unless this one is shared or has missed the view.
    fn measure(&mut self, round: &mut Round) -> Result<Poll<Option<Totals>>> {
        if round.share.is_some() || self.passes[round.records()].iter().all(PassRecord::is_empty) {
            return self.sampler.measure(None);
        }
        let weighting = self.sampler.account(&self.passes);
        let Some(paged) = &self.paged else { return self.sampler.measure(Some(&self.film)) };
        if round.page_sums.is_none()
            && let Poll::Pending(step) = self.sampler.measure(None)?
        {
            return Ok(Poll::Pending(step));
        }
        Ok(paged.measure(round.page_sums.get_or_insert_default(), &weighting)?.map(Some))
    }
}
