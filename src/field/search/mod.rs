//! Drives a field that searches the tree of pieces at every pixel.
//!
//! The host narrows the pieces tile by tile, coarse to fine, and `field/search.wgsl` does the
//! rest. A block in which some pixel runs out of steps or of stack is narrowed further and sent
//! again, and then its quarters, down to single pixels, which the host may settle itself, since it can keep a queue
//! of the best pieces. One that still fails is an error.

mod batch;
mod table;

use std::time::Duration;

use glam::DVec2;

use super::Task;
use crate::error::{Error, Result};
use crate::film::{Content, Film, Integrator, Progress, Step, Target};
use crate::gpu::Shader;
use crate::spec::Tile;
use batch::{BLOCK, Batch, Pending};
pub(crate) use table::{SubtreeNode, Table, floats, subtrees};

/// The pixels between the values that the palette is fitted to.
const SAMPLE_SPACING: i32 = 16;
/// How often a block is sent again. The first four times it gets smaller, and the rest only narrow further.
const MAX_EFFORT: u32 = 7;
/// A longer list would use up a pixel's steps by itself.
pub(super) const LONGEST_LIST: usize = 3000;
/// The most pieces that the host looks at to settle one pixel.
pub(super) const HOST_STEPS: usize = 4_000_000;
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
}

impl Area {
    /// `tile` is in the film's own pixels.
    fn new(target: &Target, tile: Tile, effort: u32) -> Self {
        let min = target.corner() + DVec2::from_array(tile.corner.map(f64::from)) + 0.5;
        let is_final = tile.size.iter().all(|&side| side <= target.gpu.sizes().search_side);
        Self { min, max: min + DVec2::from_array(tile.size.map(f64::from)) - 1.0, effort, is_final }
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
        self.effort > 0 && self.min == self.max
    }

    /// The most pieces that a list should be split into.
    pub fn room(&self) -> usize {
        48 << (3 * self.effort / 2 + self.effort.saturating_sub(4))
    }
}

/// The host's half of a field.
pub(crate) trait Search: Send + 'static {
    /// What matters to one area.
    type List: Clone + Send;

    fn shader(&self) -> Shader;
    /// The `settings` and `more` of the shader's uniform.
    fn settings(&self) -> [[f32; 4]; 2];
    /// The list for `area` from the list of an area around it.
    fn narrow(&self, list: &Self::List, area: &Area) -> Self::List;
    /// A table that starts with the subtrees that `lists` need.
    fn subtrees<'a>(&self, lists: impl Iterator<Item = &'a Self::List>) -> Table;
    /// Appends the nodes of `list`, relative to the area's first pixel. Returns the job's own vectors.
    fn pack(&self, list: &Self::List, area: &Area, table: &mut Table) -> [[f32; 4]; 4];
    /// About how many nodes `list` has.
    fn length(list: &Self::List) -> usize;
}

pub(crate) struct Searching<S: Search> {
    task: Task,
    search: S,
    /// Tiles whose lists are not yet narrowed to them.
    pending: Vec<Pending<S::List>>,
    batches: Vec<Batch<S::List>>,
    pixels_done: u64,
    /// An even sample of the values.
    values: Vec<f32>,
    film: Film,
    progress: Progress,
}

impl<S: Search> Searching<S> {
    pub fn new(task: Task, search: S, list: S::List, content: Content, progress: Progress) -> Self {
        let pending = vec![Pending { tile: Tile::whole(task.target.tile.size), list, effort: 0 }];
        let film = Film::new(&task.target, content);
        Self {
            task,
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
            let area = Area::new(&self.task.target, next.tile, next.effort);
            next.list = self.search.narrow(&next.list, &area);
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
                self.quarter(next, self.task.target.gpu.sizes().search_side);
            }
        }
        tiles
    }

    /// Counts the finished blocks of `batch`, and queues the others again.
    fn conclude(&mut self, batch: &Batch<S::List>) -> Result<()> {
        for (report, &(tile, owner)) in batch.reports().iter().zip(&batch.blocks) {
            let Pending { list, effort, .. } = &batch.tiles[owner];
            let again = || Pending { tile, list: list.clone(), effort: effort + 1 };
            if u64::from(report.finished) == tile.pixels() {
                self.pixels_done += tile.pixels();
                self.values.extend(
                    tile.corner.iter().all(|x| x % SAMPLE_SPACING == 0).then_some(report.value),
                );
            } else if *effort == 0 {
                self.pending.push(again());
            } else if *effort < MAX_EFFORT {
                self.quarter(again(), 1);
            } else {
                let target = &self.task.target;
                let [x, y] = [0, 1].map(|axis| {
                    (target.tile.corner[axis] + tile.corner[axis]) / target.supersample as i32
                });
                return Err(Error::device(format!(
                    "the search for `{}` ran out of steps at pixel ({x}, {y}); a larger tolerance needs fewer",
                    self.search.shader().name
                )));
            }
        }
        let target = &self.task.target;
        self.progress.done = self.pixels_done == target.tile.pixels();
        self.progress.fraction = self.pixels_done as f64 / target.tile.pixels() as f64;
        if target.range.is_none() && (target.live || self.progress.done) {
            self.film.fit_range(&self.values);
        }
        Ok(())
    }
}

impl<S: Search> Integrator for Searching<S> {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let gpu = &self.task.target.gpu.clone();
        self.batches.iter_mut().try_for_each(|batch| batch.jobs.update(gpu))?;
        if let Some(at) = self.batches.iter().position(Batch::is_done) {
            let batch = self.batches.remove(at);
            return self.conclude(&batch).map(|()| Step::Ready);
        }
        let mut open = self.batches.iter().position(|batch| batch.jobs.blocked_on().is_none());
        if open.is_none() && self.batches.len() < MAX_BATCHES && !self.pending.is_empty() {
            // A batch is enough to fill the device, and the next is narrowed while it runs.
            let sizes = gpu.sizes();
            let blocks = (sizes.allowance(slice) / BLOCK_COST).min(2048.max(sizes.threads / 16));
            let tiles = self.next_tiles(blocks.max(1));
            self.batches.push(Batch::new(&self.task.target, &self.search, tiles));
            open = Some(self.batches.len() - 1);
        }
        let Some(at) = open else {
            let oldest = self.batches.iter().filter_map(|batch| batch.jobs.blocked_on()).next();
            return Ok(oldest.map_or(Step::Ready, Step::Blocked));
        };
        // The list stays in the order in which the reports will come.
        let mut batch = self.batches.remove(at);
        batch.run(&self.task.target, &self.search.shader(), &self.film.texture, slice);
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

/// Checks a variant of a searching shader.
#[cfg(test)]
pub(super) fn check(shader: &Shader) {
    crate::gpu::layout::check(
        shader,
        &[batch::SearchUniforms::LAYOUT, batch::Job::LAYOUT, batch::Report::LAYOUT],
    );
}
