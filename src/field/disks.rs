//! The space around the attractor, packed with disks (Hepting §3.4).
//!
//! The distance field says how large a disk may be at each pixel. The largest that fits goes
//! first, so that the disks touch neither the attractor nor one another. The packing is made once
//! for the whole picture, at a resolution of its own, and so is the same in every tile.

use std::collections::BinaryHeap;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;

use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use super::{Task, distance};
use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{
    Content, Disk, Film, FilmReader, Integrator, Layers, Packing, Poll, Progress, Range, Step,
    Target,
};
use crate::spec::field::{Disks, Radii};
use crate::spec::{Projection, Tile};
use crate::system::Ranked;

/// The longer side of the grid of centres.
const GRID: u32 = 1280;
/// The tolerance of the distances, in the grid's pixels.
const TOLERANCE: f64 = 0.2;

/// All that a packing depends on: the view, the settings, the colours and the seed.
pub(super) type Key = (Projection, Disks, Coloring, u64);

fn key(task: &Task, settings: &Disks) -> Key {
    (task.target.projection.clone(), *settings, task.viewport.coloring, task.target.effort.seed)
}

/// Works out the packing of a task's whole picture, unless another tile or frame has.
pub(crate) struct Packer {
    task: Task,
    settings: Disks,
    /// The view of the grid of centres, and the distance field on it while that is being computed.
    grid: Projection,
    distances: Option<FilmReader>,
}

impl Packer {
    pub fn new(task: Task, settings: &Disks) -> Self {
        let grid = task.target.projection.coarser(Self::magnify(&task));
        Self { task, settings: *settings, grid, distances: None }
    }

    /// Film pixels along a cell of the grid.
    fn magnify(task: &Task) -> u32 {
        task.target.projection.size[0].max(task.target.projection.size[1]).div_ceil(GRID)
    }

    fn fraction(&self) -> f64 {
        self.distances.as_ref().map_or(0.0, |reader| reader.layers.0[0].progress().fraction)
    }

    pub fn advance(&mut self, slice: Duration) -> Result<Poll<Arc<Packing>>> {
        let (task, settings) = (&self.task, &self.settings);
        let Some(reader) = &mut self.distances else {
            if let Some(known) = task.cache.packings.get(&key(task, settings)) {
                return Ok(Poll::Done(known));
            }
            let (projection, tile) = (self.grid.clone(), Tile::whole(self.grid.size));
            let target = Target {
                projection,
                tile,
                supersample: 1,
                range: None,
                live: false,
                ..task.target.clone()
            };
            let grid = Task::new(
                target,
                task.attractor.clone(),
                task.viewport.coloring,
                task.cache.clone(),
            );
            let search = distance::search(
                grid,
                settings.metric,
                TOLERANCE,
                f64::INFINITY,
                Content::Distance,
            )?;
            self.distances = Some(FilmReader::new(&task.target.gpu, Layers::one(search)));
            return Ok(Poll::Pending(Step::Ready));
        };
        Ok(reader.advance(slice)?.map(|films| {
            let packing = Packing {
                disks: pack(&self.grid, settings, bytemuck::cast_slice(&films[0])),
                metric: settings.metric,
                magnify: Self::magnify(task).into(),
                notes: reader.layers.0[0].progress().notes.clone(),
            };
            task.cache.packings.insert(key(task, settings), Arc::new(packing))
        }))
    }
}

fn pack(grid: &Projection, rules: &Disks, field: &[[f32; 2]]) -> Vec<Disk> {
    let [width, height] = grid.size.map(|side| side as usize);
    let shorter = width.min(height) as f64;
    let (largest, smallest) = (rules.largest * shorter, (rules.smallest * shorter).max(0.9));
    let allowed = |distance: f32| {
        let room = (f64::from(distance) - TOLERANCE).max(0.0) * rules.share;
        match rules.radii {
            Radii::Linear => room.min(largest),
            Radii::Exponential => largest * (1.0 - (-room / largest).exp()),
        }
    };
    let mut room: Vec<f32> = field.iter().map(|pixel| allowed(pixel[0]) as f32).collect();
    let to_world = grid.rotation.transpose();
    let length =
        |x: f64, y: f64| rules.metric.length((to_world * glam::DVec3::new(x, y, 0.0)).truncate());
    // The queue holds the best pixel of each small block. Room only shrinks, so entries are upper bounds.
    const BLOCK: usize = 8;
    let best_in = |room: &[f32], (left, top): (usize, usize)| {
        let pixels = (top..height.min(top + BLOCK))
            .flat_map(|y| (left..width.min(left + BLOCK)).map(move |x| y * width + x));
        // Where the radius is capped, nearer to the attractor is better, so that the large disks close up.
        let rank = |at: usize| f64::from(room[at]) - 1e-9 * f64::from(field[at][0]).min(1e4);
        pixels.map(|at| Ranked(rank(at), (at, (left, top)))).max()
    };
    let blocks = (0..height)
        .step_by(BLOCK)
        .flat_map(|top| (0..width).step_by(BLOCK).map(move |left| (left, top)));
    let mut queue: BinaryHeap<_> = blocks.filter_map(|block| best_in(&room, block)).collect();
    let mut disks = Vec::new();
    while let Some(Ranked(promised, (at, block))) = queue.pop().filter(|best| best.0 >= smallest) {
        let (radius, x, y) = (f64::from(room[at]), at % width, at / width);
        if radius >= promised {
            let center = DVec2::new(
                x as f64 + 0.5 - width as f64 / 2.0,
                y as f64 + 0.5 - height as f64 / 2.0,
            );
            disks.push(Disk { center, radius, color_index: field[at][1] - 1.0 });
            // No other pixel has more room than this one had, so none beyond twice the radius is affected.
            let reach = (2.0 * radius / rules.metric.stretch().0) as usize + 1;
            for row in y.saturating_sub(reach)..height.min(y + reach + 1) {
                for column in x.saturating_sub(reach)..width.min(x + reach + 1) {
                    let left = &mut room[row * width + column];
                    if *left > 0.0 {
                        *left = left.min(
                            (length(column as f64 - x as f64, row as f64 - y as f64)
                                - radius
                                - 0.01) as f32,
                        );
                    }
                }
            }
        }
        queue.extend(best_in(&room, block));
    }
    disks
}

/// The distance field while it is being found, and then the disks being drawn.
pub(crate) struct DiskRender {
    task: Task,
    packer: Option<Packer>,
    drawing: Rasterizer,
    progress: Progress,
}

pub(crate) fn start(task: Task, settings: &Disks) -> DiskRender {
    let drawing =
        Rasterizer::new(&task, RasterMode::Domes(settings.metric), Vec::new(), Progress::default());
    let packer = Some(Packer::new(task.clone(), settings));
    DiskRender { task, packer, drawing, progress: Progress::default() }
}

impl DiskRender {
    fn draw(&mut self, packing: &Packing) {
        let triangle = |disk: &Disk| {
            RoundedTriangle::new(
                [disk.center * packing.magnify - self.task.viewport.min; 3],
                disk.radius * packing.magnify,
                disk.color_index,
            )
        };
        let triangles: Vec<RoundedTriangle> = packing.disks.iter().map(triangle).collect();
        let radii = || {
            packing
                .disks
                .iter()
                .map(|disk| disk.radius * packing.magnify / f64::from(self.task.target.supersample))
        };
        let value = [radii().fold(1e30, f64::min), radii().fold(0.0, f64::max) + 1e-3];
        self.drawing = Rasterizer::new(
            &self.task,
            RasterMode::Domes(packing.metric),
            triangles,
            Progress::default(),
        );
        self.drawing.film.range = Range { value, ..Range::UNIT };
        self.progress.notes.clone_from(&packing.notes);
    }
}

impl Integrator for DiskRender {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let Some(packer) = &mut self.packer else {
            let step = self.drawing.advance(slice)?;
            self.progress.fraction = 0.8 + 0.2 * self.drawing.progress().fraction;
            self.progress.done = self.drawing.progress().done;
            return Ok(step);
        };
        self.progress.fraction = 0.8 * packer.fraction();
        match packer.advance(slice)? {
            Poll::Pending(step) => return Ok(step),
            Poll::Done(packing) => self.draw(&packing),
        }
        self.packer = None;
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        self.drawing.film()
    }
}
