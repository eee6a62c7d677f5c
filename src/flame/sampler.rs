//! A flame's passes: their jobs, and what their samples come to.
//!
//! Both halves plot into the same bins, in turn, from pools and random words of their own.

use std::collections::VecDeque;
use std::time::Duration;

use super::bins::{Bins, ENCODING, SAMPLE};
use super::chains::{Level, Population};
use super::develop::{Developer, Samples};
use super::job::{Job, Results, Runner};
use super::measure::{Halves, Tally};
use super::pilot::{Pilot, first_pool};
use super::pool::{Pool, trunks_within};
use super::strategy::{Demand, Method, Strategy};
use super::walkers::{Plotting, Walkers};
use crate::error::Result;
use crate::film::{Film, Poll, Progress, Snapshot, Step, Target};
use crate::gpu::Ticket;
use crate::histogram::{
    DeviceSums, PassId, PassRecord, Position, SampleList, Sampler, Schedule, Size, Totals,
    Weighting,
};
use crate::spec::Tile;
use crate::storage::{SampleFormat, Shape, Words};
use crate::system::mix;

/// The error from which a picture is called noisy.
const NOISY: f64 = 0.2;
/// The error from which the two halves of chains have been seen to agree better than they should.
const DOUBTFUL: f64 = 0.1;
/// The samples for each pixel at which someone who watches first sees a picture.
const FIRST_LOOK: f64 = 2.0;
/// The bytes of sums from which it is worth a wait to free the bins before the blur.
const LARGE_SUMS: u64 = 24 << 20;

const CHAINS: &str = "this close view comes from Markov chains, which can all miss the same faint pieces, so the error may be up to three times the stated one";

/// What is left of the pass in hand.
#[derive(Default)]
struct Pass {
    /// The jobs that fill its pool and bring its chains into the frame.
    preparations: VecDeque<Job>,
    plot: Option<Job>,
    /// Where plotting goes on after a snapshot, until it does.
    resumed_at: Option<Position>,
    /// For chains: their last [`Level`].
    level: Option<wgpu::Buffer>,
    /// The steps of its finished jobs.
    steps: u64,
}

pub(super) struct FlameSampler {
    walkers: Walkers,
    developer: Developer,
    demand: Demand,
    /// The sums of colour in a bin.
    colors: usize,
    runner: Runner,
    /// Until the strategy is chosen.
    pilot: Option<Pilot>,
    strategy: Strategy,
    /// The pools that are filled: the pilot's, and that of one pair with its number.
    first_pool: Option<Pool>,
    pair_pool: Option<(u64, Pool)>,
    bins: Bins,
    halves: Halves,
    /// Whether the bins are wanted once the film is finished.
    keeps_bins: bool,
    pass: Pass,
    /// A level or the totals, on their way back.
    results: Option<Results>,

    /// Those of the [`Tally`]. The share and the worth are as of the last round.
    draws: [f64; 2],
    share: f64,
    worth: f64,
    /// If someone watches, the draws at which the film is next developed.
    next_look: Option<f64>,
    /// The finished densities, and the submission after which the bins have made room for their blur.
    unblurred: Option<([wgpu::Texture; 2], Option<Ticket>)>,
}

impl FlameSampler {
    /// Its bins have so many sums of `colors`.
    pub fn new(
        target: &Target,
        walkers: Walkers,
        developer: Developer,
        demand: Demand,
        colors: usize,
    ) -> Self {
        let bins = Bins::new(&target.gpu, Tile::whole([0; 2]), 1);
        Self {
            runner: Runner::new(&target.gpu, target.gpu.sizes().threads),
            pilot: None,
            strategy: Strategy { first_trunks: demand.first_trunks(), ..Strategy::SAFE },
            first_pool: None,
            pair_pool: None,
            halves: Halves::new(&bins, &walkers.frame),
            bins,
            keeps_bins: target.terms.keeps,
            pass: Pass::default(),
            results: None,
            draws: [0.0; 2],
            share: 1.0,
            worth: 1.0,
            unblurred: None,
            next_look: (target.live && developer.estimation.is_some())
                .then_some(FIRST_LOOK * demand.pixels),
            walkers,
            developer,
            demand,
            colors,
        }
    }

    fn has_chains(&self) -> bool {
        matches!(self.strategy.method, Method::Chains(_))
    }

    /// Starts on the rounds of the strategy.
    fn begin(&mut self) -> Schedule {
        self.draws = [self.strategy.inherited, 0.0];
        if self.has_chains() {
            (self.share, self.worth) = (self.strategy.mass, 0.2);
        }
        self.strategy.schedule(&self.demand)
    }

    /// The tally with `more` draws of a job that is not finished.
    fn tally(&self, more: f64) -> Tally {
        Tally {
            draws: [self.draws[0] + more, self.draws[1]],
            share: self.share,
            mass: if self.has_chains() { self.share } else { self.strategy.mass },
            worth: self.worth,
        }
    }

    fn samples(&self, more: f64) -> Samples {
        Samples { bins: self.bins.clone(), tally: self.tally(more) }
    }

    /// The pool of `pass`, and the steps that it costs its pair. Any job that must fill it is added to the pass.
    fn pool_for(&mut self, pass: &PassId, seed: u64) -> (Pool, u64) {
        let share = self.strategy.trunk_share;
        let trunks = trunks_within(1.01 * pass.samples as f64 * share / (1.0 + share));
        let (pool, fill) = match self.strategy.method {
            Method::WholeLives => Pool::newborn(&self.walkers, pass.samples, mix(seed, 2)),
            _ if trunks > self.strategy.first_trunks => {
                Pool::new(&self.walkers, trunks, mix(seed, 2))
            }
            _ => {
                let pool = self.first_pool.get_or_insert_with(|| {
                    let (pool, fill) =
                        first_pool(&self.walkers, &self.demand, self.strategy.first_trunks);
                    self.pass.preparations.push_back(fill);
                    pool
                });
                return (pool.clone(), 0);
            }
        };
        let steps = fill.total_steps();
        self.pair_pool.take_if(|(pair, _)| *pair != pass.pair);
        let (_, pool) = self.pair_pool.get_or_insert_with(|| {
            self.pass.preparations.push_back(fill);
            (pass.pair, pool)
        });
        (pool.clone(), steps)
    }

    /// The tone curve that a measure's exposure is measured with.
    fn curve(&self, film: &Film) -> Option<[f32; 2]> {
        self.developer.estimation.is_none().then(|| film.range.curve_so_far(self.unit()))
    }

    /// The words of `results` once they have come.
    fn await_results(&mut self, results: Results) -> Result<Poll<Vec<u32>>> {
        if results.readback.is_ready() {
            return results.take(&self.walkers.gpu).map(Poll::Done);
        }
        Ok(Poll::Pending(Step::Blocked(self.results.insert(results).readback.ticket.clone())))
    }

    /// Takes a step of the job that plots.
    fn plot(&mut self, mut job: Job, slice: Duration, film: &Film, progress: &mut Progress) {
        if self.bins.list.is_none() && self.halves.working != job.half {
            let (bins, tally, curve) =
                ((&self.bins, &self.walkers.frame), self.tally(0.0), self.curve(film));
            self.halves.swap(bins, tally, curve, None);
        }
        self.pass.resumed_at.take().into_iter().for_each(|place| self.runner.resume(&job, place));
        if self.runner.advance(&mut job, slice) {
            self.pass.steps += job.total_steps();
            self.draws[job.half] += job.total_turns() as f64;
            return;
        }
        let draws = self.runner.turns_done(self.pass.plot.insert(job)) as f64;
        let drawn = self.draws[0] + self.draws[1] + draws;
        if self.next_look.is_some_and(|due| drawn >= due) {
            self.developer.develop(self.samples(draws), film);
            (self.next_look, progress.rounds) = (Some(3.0 * drawn), progress.rounds + 1);
        }
    }
}

impl Sampler for FlameSampler {
    fn prepare(&mut self, slice: Duration) -> Result<Poll<Schedule>> {
        let pilot = self.pilot.get_or_insert_with(|| Pilot::new(&self.walkers, self.demand));
        let step = pilot.advance((&self.walkers, &mut self.runner), &mut self.strategy, slice)?;
        Ok(step.map(|()| {
            self.first_pool = self.pilot.take().map(|pilot| pilot.pool);
            self.begin()
        }))
    }

    fn choices(&self) -> Vec<f64> {
        [vec![self.runner.threads as f64], self.strategy.numbers()].concat()
    }

    fn restore(&mut self, choices: &[f64]) -> Result<Schedule> {
        let [threads @ 1.0..=1e6, strategy @ ..] = choices else {
            return Err(Snapshot::mismatch());
        };
        self.strategy = Strategy::read(strategy, &self.demand)?;
        self.runner = Runner::new(&self.walkers.gpu, *threads as u64);
        Ok(self.begin())
    }

    fn layout(&self, sizes: &[Size]) -> Vec<f64> {
        let pairs = sizes.iter().map(|size| f64::from(size.pairs));
        pairs.chain([self.has_chains().into()]).collect()
    }

    fn shape(&self) -> Shape {
        let supersample = self.walkers.frame.supersample;
        Shape { area: self.developer.area(), supersample, colors: self.colors }
    }

    fn sample_format(&self) -> SampleFormat {
        SampleFormat::Colored { gain: self.walkers.frame.list_gain() as u64 }
    }

    fn plot_into(&mut self, area: Tile, list: Option<SampleList>) {
        let (gpu, frame) = (&self.walkers.gpu, &self.walkers.frame);
        self.bins = match list {
            Some(list) => Bins::listed(gpu, area, frame.supersample, list),
            None => Bins::new(gpu, area, frame.supersample),
        };
        self.halves = Halves::new(&self.bins, frame);
    }

    fn sums(&self) -> DeviceSums<'_> {
        DeviceSums {
            gpu: &self.walkers.gpu,
            shape: Shape { area: self.bins.area, ..self.shape() },
            buffers: self.bins.buffers.iter().collect(),
            half_weights: Some((&self.halves.resting, 1 - self.halves.working)),
            encoding: ENCODING,
        }
    }

    fn start_pass(&mut self, pass: &PassId, _: &mut Progress) -> Result<PassRecord> {
        // A pass that was started and not run has left its pool unfilled.
        if !std::mem::take(&mut self.pass).preparations.is_empty() {
            (self.first_pool, self.pair_pool) = (None, None);
        }
        if self.has_chains() && !pass.portion.is_first() {
            return Ok(PassRecord::default());
        }
        let (seed, half) = (mix(self.demand.effort.seed, pass.pair), pass.half);
        let (pool, pool_steps) = self.pool_for(pass, seed);
        let (steps, canvas) = (
            pass.samples.saturating_sub(pool_steps / 2).max(1),
            self.walkers.frame.canvas(self.bins.area),
        );
        let plotting =
            Plotting { canvas, bins: &self.bins, pool: &pool, half, seed: mix(seed, half as u64) };
        let mut samples = if half == 0 && pass.portion.is_first() { pool_steps } else { 0 };
        let mut job = match self.strategy.method {
            Method::ShortWalks => self.walkers.short_walks(plotting, steps, self.demand.chaos),
            Method::WholeLives => self.walkers.whole_lives(plotting, steps),
            Method::Chains(paths) => {
                let (count, turns) = paths.split(steps);
                let mut population = Population::new(&self.walkers, plotting, paths, count);
                let approach = population.approach(paths.levels + 1);
                samples += approach.iter().map(Job::total_steps).sum::<u64>();
                self.pass.preparations.extend(approach);
                self.pass.level = Some(population.level.clone());
                population.plot(turns)
            }
        };
        if !self.has_chains() {
            job.threads = pass.portion.threads(job.threads.end);
        }
        let (samples, draws) = (samples + job.total_steps(), job.total_turns());
        self.pass.plot = Some(job).filter(|job| !job.threads.is_empty());
        Ok(PassRecord { samples, draws, mass: self.share, ..PassRecord::default() })
    }

    fn resume(&mut self, position: Position, _: Option<&Words>) -> Result<()> {
        self.pass.plot.take_if(|job| position.thread >= job.threads.end);
        let is_outside =
            |job: &Job| position.thread < job.threads.start || position.steps >= job.turns;
        self.pass.resumed_at = Some(position);
        if self.pass.plot.as_ref().is_some_and(is_outside) {
            Err(Snapshot::mismatch())
        } else {
            Ok(())
        }
    }

    fn advance(
        &mut self,
        slice: Duration,
        film: &Film,
        progress: &mut Progress,
    ) -> Result<Poll<Option<f64>>> {
        if let Some(job) = self.pass.preparations.front_mut() {
            if self.runner.advance(job, slice) {
                self.pass.steps += job.total_steps();
                self.pass.preparations.pop_front();
            }
            return Ok(Poll::Pending(Step::Ready));
        }
        if let Some(job) = self.pass.plot.take() {
            self.plot(job, slice, film, progress);
        }
        let Some(level) = self.pass.level.as_ref().filter(|_| self.pass.plot.is_none()) else {
            return Ok(if self.pass.plot.is_some() {
                Poll::Pending(Step::Ready)
            } else {
                Poll::Done(None)
            });
        };
        let results = self.results.take().unwrap_or_else(|| {
            self.runner.read(self.walkers.gpu.commands(), &[(level, size_of::<Level>() as u64)])
        });
        let mass =
            |words: Vec<u32>| bytemuck::cast_slice::<_, Level>(&words)[0].mass.max(0.0).into();
        Ok(self.await_results(results)?.map(mass).map(Some))
    }

    fn position(&self) -> (Position, u64) {
        let Pass { preparations, plot, resumed_at, steps, .. } = &self.pass;
        let in_hand = preparations.front().or(plot.as_ref());
        let taken =
            in_hand.map_or(0, |job| self.runner.turns_done(job) * u64::from(job.turn_steps));
        let position = match plot {
            Some(job) if preparations.is_empty() => self.runner.position(job),
            Some(_) => Position::default(),
            // Beyond the threads of any job.
            None => Position { thread: 1 << 32, steps: 0 },
        };
        (resumed_at.unwrap_or(position), steps + taken)
    }

    fn account(&mut self, passes: &[PassRecord]) -> Weighting {
        let of_half =
            |half| passes.iter().skip(half).step_by(2).map(|pass| pass.draws).sum::<u64>();
        self.draws = [self.strategy.inherited + of_half(0) as f64, of_half(1) as f64];
        Weighting {
            scale: self.demand.pixels / (SAMPLE * (self.draws[0] + self.draws[1])),
            half_factors: self.tally(0.0).half_factors(),
            sample: SAMPLE,
        }
    }

    fn measure(&mut self, film: Option<&Film>) -> Result<Poll<Option<Totals>>> {
        let results = self.results.take().or_else(|| {
            let (bins, tally, curve) =
                ((&self.bins, &self.walkers.frame), self.tally(0.0), self.curve(film?));
            self.halves.swap(bins, tally, curve, Some(&self.runner))
        });
        let results = results.unwrap_or_else(|| self.runner.read(self.walkers.gpu.commands(), &[]));
        Ok(match self.await_results(results)? {
            Poll::Pending(step) => Poll::Pending(step),
            Poll::Done(words) => {
                let totals =
                    |_| Totals::of(bytemuck::cast_slice(&words), self.halves.measured.pixels());
                Poll::Done(film.map(totals).transpose()?)
            }
        })
    }

    fn complete(&self, mut totals: Totals, passes: &[PassRecord]) -> Totals {
        // Each population of chains has an estimate of the frame's share, which counts by its draws.
        let all = self.draws[0] + self.draws[1];
        let change = |pass: &PassRecord| (pass.mass - self.share) * pass.draws as f64 / all;
        let share = self.share + passes.iter().map(change).sum::<f64>();
        totals.sampled_share = if totals.mass > 0.0 { share } else { self.share };
        totals.plain_steps = totals.worth * all / totals.sampled_share;
        totals
    }

    fn take_in(&mut self, totals: &Totals) {
        self.share = totals.sampled_share;
        // Walkers are blurred as flam3's are, however their points are correlated.
        if self.has_chains() {
            self.worth = (totals.plain_steps / self.tally(0.0).steps()).max(1e-3);
        }
    }

    fn unit(&self) -> f64 {
        self.developer.unit(&self.tally(0.0))
    }

    fn develop(&mut self, film: &Film, is_last: bool) -> Poll<()> {
        let gpu = self.walkers.gpu.clone();
        if !is_last {
            if self.next_look.is_some() || self.developer.estimation.is_none() {
                self.next_look = self.next_look.map(|_| 3.0 * (self.draws[0] + self.draws[1]));
                self.developer.develop(self.samples(0.0), film);
            }
        } else if self.unblurred.is_none() {
            let (is_large, samples) = (self.bins.buffers[0].size() > LARGE_SUMS, self.samples(0.0));
            self.pass = Pass::default();
            if !self.keeps_bins {
                self.plot_into(Tile::whole([0; 2]), None);
            }
            let densities = self.developer.read(samples, film);
            self.unblurred =
                densities.map(|densities| (densities, gpu.newest().filter(|_| is_large)));
        }
        if let Some((_, Some(ticket))) = &self.unblurred
            && !ticket.is_done()
        {
            return Poll::Pending(Step::Blocked(ticket.clone()));
        }
        if let Some((densities, _)) = self.unblurred.take() {
            self.developer.blur(&gpu, &densities, film);
        }
        Poll::Done(())
    }

    fn add_notes(&self, progress: &mut Progress) {
        if self.has_chains() && progress.error > Some(DOUBTFUL) {
            progress.note(CHAINS);
        }
        if progress.error.is_some_and(|error| error > NOISY)
            && self.demand.effort.tolerance.is_none()
        {
            // The work on a close view of a small picture has a limit that the quality does not raise.
            let by_count = self.demand.effort.samples.is_some() || self.strategy.is_close();
            let key = if by_count { "--samples" } else { "`flame.quality`" };
            progress.note(format!("the picture is noisy; raise {key} for a cleaner one"));
        }
    }
}
