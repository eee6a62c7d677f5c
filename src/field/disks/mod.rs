//! The space around the attractor, packed with disks (Hepting §3.4).
//!
//! The distance field says how large a disk may be at each pixel. The largest that fits goes
//! first, so that the disks touch neither the attractor nor one another. The packing is made once
//! for the whole picture, at a resolution of its own, and so is the same in every tile.

mod traversal;

use std::collections::BinaryHeap;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;

use super::raster::{RasterMode, Rasterizer, RoundedTriangle};
use super::{Task, distance};
use crate::cache::Lru;
use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{
    Content, Disk, Film, FilmReader, Integrator, Layers, Packing, Poll, Progress, Range, Step,
    Target,
};
use crate::spec::field::{Disks, Radii, Traversal};
use crate::spec::{Projection, Tile};
use crate::system::Ranked;

/// The longer side of the grid of centres.
const GRID: u32 = 1280;
/// The tolerance of the distances, in the grid's pixels.
const TOLERANCE: f64 = 0.2;

/// By all that a packing depends on: the view, the settings, the colours and the seed.
pub(crate) type Packings = Arc<Lru<(Projection, Disks, Coloring, u64), Arc<Packing>>>;
/// Starts on the distance field of a film, to a tolerance.
type Distances = Box<dyn Fn(Target, f64) -> Result<Box<dyn Integrator>> + Send>;

/// Works out the packing of a whole picture, unless another tile or frame has.
pub(crate) struct Packer {
    target: Target,
    coloring: Coloring,
    settings: Disks,
    known: Packings,
    start: Distances,
    /// The distance field on the grid of centres, while that is being computed.
    distances: Option<FilmReader>,
}

impl Packer {
    pub fn new(
        target: Target,
        coloring: Coloring,
        settings: &Disks,
        known: Packings,
        start: Distances,
    ) -> Self {
        Self { target, coloring, settings: *settings, known, start, distances: None }
    }

    /// Around an affine system's attractor.
    pub fn of(task: Task, settings: &Disks) -> Self {
        let (Task { target, attractor, cache, viewport }, metric) = (task, settings.metric);
        let (known, coloring) = (cache.packings.clone(), viewport.coloring);
        let start = move |target, tolerance| {
            let grid = Task::new(target, attractor.clone(), coloring, cache.clone());
            let search =
                distance::search(grid, metric, tolerance, f64::INFINITY, Content::Distance)?;
            Ok(Box::new(search) as Box<dyn Integrator>)
        };
        Self::new(target, coloring, settings, known, Box::new(start))
    }

    fn fraction(&self) -> f64 {
        self.distances.as_ref().map_or(0.0, |reader| reader.layers.0[0].progress().fraction)
    }

    pub fn advance(&mut self, slice: Duration) -> Result<Poll<Arc<Packing>>> {
        let (target, settings) = (&self.target, &self.settings);
        // Film pixels along a cell of the grid.
        let magnify = target.projection.size[0].max(target.projection.size[1]).div_ceil(GRID);
        let (key, grid) = (
            (target.projection.clone(), *settings, self.coloring, target.effort.seed),
            target.projection.coarser(magnify),
        );
        let Some(reader) = &mut self.distances else {
            if let Some(known) = self.known.get(&key) {
                return Ok(Poll::Done(known));
            }
            let centers = Target {
                repeatable: true,
                tile: Tile::whole(grid.size),
                projection: grid,
                supersample: 1,
                range: None,
                live: false,
                ..target.clone()
            };
            self.distances =
                Some(FilmReader::new(&target.gpu, Layers(vec![(self.start)(centers, TOLERANCE)?])));
            return Ok(Poll::Pending(Step::Ready));
        };
        Ok(reader.advance(slice)?.map(|films| {
            let place =
                if settings.traversal == Traversal::Packed { pack } else { traversal::disks };
            let packing = Packing {
                disks: place(&grid, settings, bytemuck::cast_slice(&films[0])),
                metric: settings.metric,
                magnify: magnify.into(),
                notes: reader.layers.0[0].progress().notes.clone(),
            };
            self.known.insert(key, Arc::new(packing))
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
    target: Target,
    coloring: Coloring,
    packer: Option<Packer>,
    drawing: Rasterizer,
    progress: Progress,
}

impl DiskRender {
    pub fn new(packer: Packer) -> Self {
        let (target, coloring) = (packer.target.clone(), packer.coloring);
        let drawing = Rasterizer::new(
            &target,
            coloring,
            RasterMode::Domes(packer.settings.metric),
            Vec::new(),
            Progress::default(),
        );
        Self { target, coloring, packer: Some(packer), drawing, progress: Progress::default() }
    }

    fn draw(&mut self, packing: &Packing) {
        let triangle = |disk: &Disk| {
            RoundedTriangle::new(
                [disk.center * packing.magnify - self.target.corner(); 3],
                disk.radius * packing.magnify,
                disk.color_index,
            )
        };
        let triangles: Vec<RoundedTriangle> = packing.disks.iter().map(triangle).collect();
        let radii = || {
            packing
                .disks
                .iter()
                .map(|disk| disk.radius * packing.magnify / f64::from(self.target.supersample))
        };
        let value = [radii().fold(1e30, f64::min), radii().fold(0.0, f64::max) + 1e-3];
        self.drawing = Rasterizer::new(
            &self.target,
            self.coloring,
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
