//! Drives a field that searches the tree of pieces at every pixel.
//!
//! The host narrows the pieces tile by tile, coarse to fine, and `field/search.wgsl` does the rest. A
//! tile in which some pixel runs out of steps or of stack is cut in four, narrowed further and
//! sent again, down to single pixels, which the host may settle itself, since it can keep a queue
//! of the best pieces. One that still fails is an error.

mod table;

use std::time::Duration;

use glam::DVec2;

use super::Task;
use crate::error::{Error, Result};
use crate::film::{Content, Film, Integrator, Progress};
use crate::gpu::layout::shared;
use crate::gpu::{Bind, Pacer, Shader};
use crate::spec::Tile;
pub(crate) use table::{SubtreeNode, Table, floats, subtrees};

/// The side of the tile that a job covers.
const SIDE: u32 = 16;
/// How often a tile is sent again. The first four times halve it, and the rest only narrow further.
const MAX_EFFORT: u32 = 7;
/// A longer list would use up a pixel's steps by itself.
pub(super) const LONGEST_LIST: usize = 3000;
/// The most pieces that the host looks at to settle one pixel.
pub(super) const HOST_STEPS: usize = 4_000_000;
/// The most jobs in a dispatch, and the most vectors in its table.
const MAX_JOBS: u64 = 16_000;
const MAX_VECTORS: usize = 1 << 21;

shared! {
    pub(crate) struct Batch {
        jobs: u32,
        count: u32,
        axis: [f32; 2],
        settings: [f32; 4],
        more: [f32; 4],
    }
}

shared! {
    pub(crate) struct Job {
        corner: [u32; 2],
        size: [u32; 2],
        first: u32,
        stop: u32,
        own: u32,
        padding: u32,
    }
}

shared! {
    pub(crate) struct Report {
        finished: u32,
        value: f32,
    }
}

/// The centres of a rectangle of pixels, in view coordinates.
pub(crate) struct Area {
    pub min: DVec2,
    pub max: DVec2,
    /// How often a search here has failed.
    pub effort: u32,
}

impl Area {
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

struct Pending<L> {
    /// In the film's own pixels.
    tile: Tile,
    list: L,
    effort: u32,
}

pub(crate) struct Searching<S: Search> {
    task: Task,
    search: S,
    /// Tiles whose lists are not yet narrowed to them.
    pending: Vec<Pending<S::List>>,
    pixels_done: u64,
    /// One value from each tile.
    values: Vec<f32>,
    pacer: Pacer,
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
            pacer: Pacer::new(8),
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

    fn area(&self, tile: Tile, effort: u32) -> Area {
        let min = self.task.viewport.min + DVec2::from_array(tile.corner.map(f64::from)) + 0.5;
        Area { min, max: min + DVec2::from_array(tile.size.map(f64::from)) - 1.0, effort }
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

    /// Narrows until `count` tiles are ready for the device.
    fn next_jobs(&mut self, count: u64) -> Vec<Pending<S::List>> {
        let (mut jobs, mut nodes) = (Vec::new(), 0);
        while (jobs.len() as u64) < count
            && 5 * nodes < MAX_VECTORS
            && let Some(mut next) = self.pending.pop()
        {
            next.list = self.search.narrow(&next.list, &self.area(next.tile, next.effort));
            if next.tile.size.iter().all(|&side| side <= SIDE) {
                nodes += S::length(&next.list);
                jobs.push(next);
            } else {
                self.quarter(next, SIDE);
            }
        }
        jobs
    }

    fn run(&mut self, jobs: Vec<Pending<S::List>>) -> Result<()> {
        let mut table = self.search.subtrees(jobs.iter().map(|job| &job.list));
        let mut heads: Vec<[u32; 4]> = Vec::new();
        for Pending { tile, list, effort } in &jobs {
            let first = table.end();
            let own = self.search.pack(list, &self.area(*tile, *effort), &mut table);
            let job = Job {
                corner: tile.corner.map(|x| x as u32),
                size: tile.size,
                first,
                stop: table.end(),
                own: 0,
                padding: 0,
            };
            heads.extend(
                bytemuck::cast::<_, [[u32; 4]; 2]>(job)
                    .into_iter()
                    .chain(own.map(bytemuck::cast::<_, [u32; 4]>)),
            );
        }
        let ([settings, more], gpu) = (self.search.settings(), self.task.target.gpu.clone());
        let axis = self.task.target.projection.rotation.x_axis.truncate().as_vec2().to_array();
        let batch = Batch { jobs: table.end(), count: jobs.len() as u32, axis, settings, more };
        table.vectors.append(&mut heads);
        let (table, reports) = (gpu.table(&table.vectors), gpu.zeros(8 * jobs.len() as u64));
        let binds = [
            Bind::uniform(&batch),
            Bind::Texture(&table),
            Bind::Texture(&self.film.texture),
            Bind::Buffer(&reports),
        ];
        gpu.dispatch(&self.search.shader(), &binds, u64::from(SIDE * SIDE) * jobs.len() as u64)?;

        for (report, job) in gpu.read::<Report>(&reports, jobs.len())?.into_iter().zip(jobs) {
            if u64::from(report.finished) == job.tile.pixels() {
                self.pixels_done += job.tile.pixels();
                self.values.extend(
                    (job.tile.corner.iter().all(|x| x % SIDE as i32 == 0)).then_some(report.value),
                );
            } else if job.effort < MAX_EFFORT {
                self.quarter(Pending { effort: job.effort + 1, ..job }, 1);
            } else {
                let [x, y] = [0, 1].map(|axis| {
                    (self.task.target.tile.corner[axis] + job.tile.corner[axis])
                        / self.task.target.supersample as i32
                });
                return Err(Error::device(format!(
                    "the search for `{}` ran out of steps at pixel ({x}, {y}); a larger tolerance needs fewer",
                    self.search.shader().name
                )));
            }
        }
        Ok(())
    }
}

impl<S: Search> Integrator for Searching<S> {
    fn advance(&mut self, budget: Duration) -> Result<()> {
        let mut pacer = self.pacer.clone();
        pacer.run(budget, MAX_JOBS, |count| {
            let jobs = self.next_jobs(count);
            self.run(jobs)
        })?;
        self.pacer = pacer;
        self.progress.done = self.pending.is_empty();
        self.progress.fraction = self.pixels_done as f64 / self.task.target.tile.pixels() as f64;
        if self.task.target.range.is_none() {
            self.film.fit_range(&self.values);
        }
        Ok(())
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
    crate::gpu::layout::check(shader, &[Batch::LAYOUT, Job::LAYOUT, Report::LAYOUT]);
}
