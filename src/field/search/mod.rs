//! Drives a field that searches the tree of pieces at every pixel.
//!
//! The host narrows the pieces tile by tile, coarse to fine, and `field/search.wgsl` does the
//! rest. A block in which some pixel runs out of steps or of stack is narrowed further and sent
//! again, and then its quarters, down to single pixels, which the host may settle itself, since it can keep a queue
//! of the best pieces. By default that ends with a [budget], and the error that was reached is stated.

mod batch;
mod budget;
mod table;

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;

use crate::error::{Error, Result};
use crate::film::{Content, Film, Integrator, Progress, Step, Target};
use crate::gpu::Shader;
use crate::gpu::shader::shader;
use crate::spec::Tile;
use crate::system::{Graph, mix};
use batch::{BLOCK, Batch, Pending, Report};
use budget::{Budget, HOST_COST, Round};
pub(crate) use budget::{Crowding, Prices};
pub(crate) use table::{SubtreeNode, Table, floats, map_vectors, subtrees};

/// The pixels between the values that the palette is fitted to.
const SAMPLE_SPACING: i32 = 16;
/// How often a block is sent again. The first four times it gets smaller, and the rest only narrow further.
const MAX_EFFORT: u32 = 7;
/// A trial takes one in so many blocks.
const TRIAL_SPACING: usize = 24;
/// A longer list would use up a pixel's steps by itself.
pub(super) const LONGEST_LIST: usize = 3000;
const LIMITED: &str = "the default tolerance would take too long here, so the stated error is larger; --tolerance goes on until it is met";
/// The most vectors in a batch's table, and the most batches on the device.
const MAX_VECTORS: usize = 1 << 21;
const MAX_BATCHES: usize = 3;
/// What a block typically costs, in software nanoseconds. It sizes batches, but bounds nothing.
const BLOCK_COST: u64 = 30_000;

/// The centres of a rectangle of pixels, in view coordinates.
pub(crate) struct Area {
    pub min: DVec2,
    pub max: DVec2,
    /// How often a search here has failed.
    pub effort: u32,
    /// Whether its list goes to the device as it is, and is not narrowed further first.
    pub is_final: bool,
    /// The most pieces that the host may look at to settle a pixel, and those that it has looked at.
    pub host_steps: usize,
    looked_at: Cell<u64>,
}

impl Area {
    /// `tile` is in the film's own pixels.
    fn new(target: &Target, tile: Tile, effort: u32, round: Round) -> Self {
        let min = target.corner() + DVec2::from_array(tile.corner.map(f64::from)) + 0.5;
        let is_final = tile.size.iter().all(|&side| side <= target.search_side());
        let max = min + DVec2::from_array(tile.size.map(f64::from)) - 1.0;
        Self { min, max, effort, is_final, host_steps: round.host_steps, looked_at: Cell::new(0) }
    }

    /// Counts the host's look at so many pieces against the budget.
    pub fn count(&self, pieces: usize) {
        self.looked_at.set(self.looked_at.get() + pieces as u64);
    }

    pub fn middle(&self) -> DVec2 {
        (self.min + self.max) / 2.0
    }

    pub fn radius(&self) -> f64 {
        self.min.distance(self.max) / 2.0
    }

    pub fn corners(&self) -> [DVec2; 4] {
        [self.min, DVec2::new(self.max.x, self.min.y), self.max, DVec2::new(self.min.x, self.max.y)]
    }

    /// Whether it is one pixel at which the device has failed.
    pub fn is_left_to_host(&self) -> bool {
        self.host_steps > 0 && self.min == self.max
    }

    /// The most pieces that a list should be split into.
    pub fn room(&self) -> usize {
        48 << (3 * self.effort / 2 + self.effort.saturating_sub(4))
    }
}

shader! {
    struct HullShader("field/hull") {}
}

shader! {
    struct PolytopeShader("field/polytope") {}
}

/// The points, maps and hulls of a search in so many dimensions.
pub(super) fn geometry(space: usize) -> Shader {
    if space == 2 { HullShader {}.build() } else { PolytopeShader {}.build() }
}

/// The host's half of a field.
pub(crate) trait Search: Send + 'static {
    /// What matters to one area.
    type List: Send + Sync;
    const PRICES: Prices;

    /// The tree of pieces that it searches.
    fn graph(&self) -> &Graph;
    /// If `relaxed`, a pixel's tolerance grows with its steps.
    fn shader(&self, relaxed: bool) -> Shader;
    /// The `settings` and `more` of the shader's uniform.
    fn settings(&self) -> [[f32; 4]; 2];
    /// The list for `area` from the list of an area around it.
    fn narrow(&self, list: &Self::List, area: &Area) -> Self::List;
    /// A table that starts with the subtrees that `lists` need.
    fn subtrees<'a>(&self, lists: impl Iterator<Item = &'a Self::List>) -> Table;
    /// Appends the nodes of `list`, relative to the area's first pixel. Returns the job's own vectors.
    fn pack(&self, list: &Self::List, area: &Area, table: &mut Table) -> Vec<[f32; 4]>;
    /// About how many nodes `list` has.
    fn length(list: &Self::List) -> usize;
}

/// A block that has missed the tolerance, with its report.
type Failed<L> = (Pending<L>, Report);

/// What comes before the usual rounds where pieces crowd.
enum Prelude<L> {
    /// The short round, after which this one is the first.
    Short(Round),
    /// So many of the blocks that failed are tried with the first round's steps, from the budget
    /// `left`. The `others` wait to see what that costs.
    Trial { blocks: u64, left: u64, others: Vec<Failed<L>> },
}

pub(crate) struct Searching<S: Search> {
    target: Target,
    search: S,
    /// Tiles whose lists are not yet narrowed to them.
    pending: Vec<Pending<S::List>>,
    batches: Vec<Batch<S::List>>,
    /// In this round.
    failed: Vec<Failed<S::List>>,
    prelude: Option<Prelude<S::List>>,
    budget: Budget,
    round: Round,
    /// The most by which a value's error passes the tolerance, in the film's unit.
    excess: f32,
    pixels_done: u64,
    /// An even sample of the values.
    values: Vec<f32>,
    film: Film,
    progress: Progress,
}

impl<S: Search> Searching<S> {
    pub fn new(
        target: Target,
        search: S,
        list: S::List,
        content: Content,
        progress: Progress,
    ) -> Self {
        let (tile, list) = (Tile::whole(target.tile.size), Arc::new(list));
        let pending = vec![Pending { tile, list, effort: 0 }];
        let film = Film::new(&target, content);
        let budget = Budget::new(S::PRICES, tile.pixels(), target.effort.tolerance.is_none());
        let budget = budget.with_crowding(
            !target.repeatable && Crowding::of(search.graph()) >= S::PRICES.dear_from,
        );
        let first = budget.first_round(tile.pixels());
        let short = budget.short_round(first);
        Self {
            failed: Vec::new(),
            prelude: short.map(|_| Prelude::Short(first)),
            round: short.unwrap_or(first),
            budget,
            excess: 0.0,
            target,
            search,
            pending,
            pixels_done: 0,
            values: Vec::new(),
            batches: Vec::new(),
            film,
            progress,
        }
    }

    /// The film's values are worth `unit` each.
    pub fn with_unit(mut self, unit: f64) -> Self {
        self.film.unit = unit;
        self
    }

    /// The error to report, if there is a bound at all.
    pub fn with_error(mut self, error: f64) -> Self {
        self.progress.error = self.progress.error.and(Some(error));
        self
    }

    /// Queues the quarters of `tile`, cut at multiples of `step`.
    fn quarter(&mut self, Pending { tile, list, effort }: Pending<S::List>, step: u32) {
        let halves = |axis: usize| {
            let first = (tile.size[axis].div_ceil(step).div_ceil(2) * step).min(tile.size[axis]);
            [
                (tile.corner[axis] + first as i32, tile.size[axis] - first),
                (tile.corner[axis], first),
            ]
        };
        for ((y, height), (x, width)) in
            halves(1).into_iter().flat_map(|down| halves(0).map(|across| (down, across)))
        {
            if width > 0 && height > 0 {
                self.pending.push(Pending {
                    tile: Tile { corner: [x, y], size: [width, height] },
                    list: list.clone(),
                    effort,
                });
            }
        }
    }

    /// Narrows until tiles of `blocks` blocks in all are ready for the device.
    fn next_tiles(&mut self, blocks: u64) -> Vec<Pending<S::List>> {
        let (mut tiles, mut nodes, mut found) = (Vec::new(), 0, 0);
        while found < blocks
            && 5 * nodes < MAX_VECTORS
            && let Some(mut next) = self.pending.pop()
        {
            let area = Area::new(&self.target, next.tile, next.effort, self.round);
            next.list = Arc::new(self.search.narrow(&next.list, &area));
            self.budget.spend(HOST_COST * area.looked_at.get());
            if area.is_final {
                nodes += S::length(&next.list);
                found += next
                    .tile
                    .size
                    .iter()
                    .map(|side| u64::from(side.div_ceil(BLOCK)))
                    .product::<u64>();
                tiles.push(next);
            } else {
                self.quarter(next, self.target.search_side());
            }
        }
        tiles
    }

    /// Counts the blocks of `batch` that met the tolerance, and keeps the others for the next round.
    fn conclude(&mut self, batch: &Batch<S::List>) {
        for (&report, &(tile, owner)) in batch.reports().iter().zip(&batch.blocks) {
            let Pending { list, effort, .. } = &batch.tiles[owner];
            self.budget.spend_on_block(report.cost);
            if u64::from(report.finished) == tile.pixels() && report.excess == 0.0 {
                self.accept(tile, &report);
            } else {
                self.failed
                    .push((Pending { tile, list: list.clone(), effort: effort + 1 }, report));
            }
        }
        self.report();
    }

    fn accept(&mut self, block: Tile, report: &Report) {
        self.pixels_done += block.pixels();
        self.excess = self.excess.max(report.excess);
        self.values
            .extend(block.corner.iter().all(|x| x % SAMPLE_SPACING == 0).then_some(report.value));
    }

    fn report(&mut self) {
        let target = &self.target;
        self.progress.done = self.pixels_done == target.tile.pixels();
        self.progress.fraction = self.pixels_done as f64 / target.tile.pixels() as f64;
        if target.range.is_none() && (target.live || self.progress.done) {
            self.film.fit_range(&self.values);
        }
        if self.progress.done && self.excess > 0.0 {
            let reached =
                |tolerance| rounded_up(tolerance + f64::from(self.excess) * self.film.unit);
            self.progress.error = self.progress.error.map(reached);
            self.progress.note(LIMITED);
        }
    }

    fn end_prelude(&mut self, prelude: Prelude<S::List>) {
        let again = |(block, _): Failed<S::List>| Pending { effort: 0, ..block };
        match prelude {
            Prelude::Short(first) => {
                // The order in which reports come depends on the slices.
                self.failed.sort_by_key(|(block, _)| {
                    mix(block.tile.corner[0] as u64, block.tile.corner[1] as u64)
                });
                let others = self.failed.split_off(self.failed.len().div_ceil(TRIAL_SPACING));
                let (blocks, left) = (self.failed.len() as u64, self.budget.left());
                self.pending.extend(self.failed.drain(..).map(again));
                (self.round, self.prelude) = (first, Some(Prelude::Trial { blocks, left, others }));
            }
            Prelude::Trial { blocks, left, others } => {
                let each = (left - self.budget.left()) / blocks.max(1);
                if each.saturating_mul(others.len() as u64) < self.budget.left() {
                    self.pending.extend(others.into_iter().map(again));
                } else {
                    self.budget.spend(u64::MAX);
                    self.failed.extend(others);
                }
            }
        }
    }

    /// Starts the next round on the blocks that failed, from their second failure on in quarters; or
    /// if there is no next round, takes them as they are.
    fn end_round(&mut self) -> Result<()> {
        let failed = std::mem::take(&mut self.failed);
        let effort = failed[0].0.effort;
        let next = self
            .budget
            .next_round(self.round, failed.len() as u64)
            .filter(|_| effort <= MAX_EFFORT);
        let shorter = self.round.shorter().filter(|_| next.is_none());
        self.round = next.or(shorter).unwrap_or(self.round);
        if next.is_none() {
            self.budget.spend(u64::MAX);
        }
        for (block, report) in failed {
            match (next, effort) {
                (Some(_), 1) => self.pending.push(block),
                (Some(_), _) => self.quarter(block, 1),
                _ if u64::from(report.finished) == block.tile.pixels() => {
                    self.accept(block.tile, &report)
                }
                _ if shorter.is_some() => self.pending.push(Pending { effort: 1, ..block }),
                _ => return Err(self.out_of_steps(block.tile)),
            }
        }
        self.report();
        Ok(())
    }

    fn out_of_steps(&self, block: Tile) -> Error {
        let target = &self.target;
        let [x, y] = [0, 1].map(|axis| {
            (target.tile.corner[axis] + block.corner[axis]) / target.supersample as i32
        });
        Error::device(format!(
            "the search for `{}` ran out of steps at pixel ({x}, {y}); a larger tolerance needs fewer",
            self.search.shader(false).name
        ))
    }
}

impl<S: Search> Integrator for Searching<S> {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let gpu = &self.target.gpu.clone();
        self.batches.iter_mut().try_for_each(|batch| batch.jobs.update(gpu))?;
        if let Some(at) = self.batches.iter().position(Batch::is_done) {
            let batch = self.batches.remove(at);
            self.conclude(&batch);
            return Ok(Step::Ready);
        }
        let round_is_over = self.batches.is_empty() && self.pending.is_empty();
        if let Some(prelude) = self.prelude.take_if(|_| round_is_over) {
            self.end_prelude(prelude);
            return Ok(Step::Ready);
        } else if round_is_over && !self.failed.is_empty() {
            return self.end_round().map(|()| Step::Ready);
        }
        let mut open = self.batches.iter().position(|batch| batch.jobs.blocked_on().is_none());
        if open.is_none() && self.batches.len() < MAX_BATCHES && !self.pending.is_empty() {
            // A batch is enough to fill the device, and the next is narrowed while it runs.
            let sizes = gpu.sizes();
            let blocks = (sizes.allowance(slice) / BLOCK_COST).min(2048.max(sizes.threads / 16));
            let tiles = self.next_tiles(blocks.max(1));
            self.batches.push(Batch::new(&self.target, &self.search, tiles, self.round));
            open = Some(self.batches.len() - 1);
        }
        let Some(at) = open else {
            let oldest = self.batches.iter().filter_map(|batch| batch.jobs.blocked_on()).next();
            return Ok(oldest.map_or(Step::Ready, Step::Blocked));
        };
        // The list stays in the order in which the reports will come.
        let mut batch = self.batches.remove(at);
        batch.run(&self.target, &self.search.shader(self.round.relaxed), &self.film.texture, slice);
        self.batches.push(batch);
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}

/// `error` with two significant digits, and no smaller.
fn rounded_up(error: f64) -> f64 {
    let step = 10f64.powf(error.log10().floor() - 1.0);
    format!("{:.1e}", (error / step).ceil() * step).parse().unwrap_or(error)
}

/// Checks a variant of a searching shader.
#[cfg(test)]
pub(super) fn check(shader: &Shader) {
    crate::gpu::layout::check(
        shader,
        &[batch::SearchUniforms::LAYOUT, batch::Job::LAYOUT, batch::Report::LAYOUT],
    );
}
