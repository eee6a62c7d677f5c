//! Finding a point of a flame to look at: one that is worth a dive, or the nearest to a given one.
//!
//! Only the device can take a flame's steps. The points are kept for the whole process, so that
//! code without a device, such as the planning of a view, can ask for them afterwards.

use std::sync::{Arc, LazyLock};

use glam::{DMat3, DVec2, DVec3};

use super::Look;
use super::bins::Bins;
use super::chains::{Paths, Population};
use super::colors::Colors;
use super::frame::Frame;
use super::job::{Job, Runner};
use super::pool::Pool;
use super::walkers::{Plotting, Walkers};
use crate::cache::Lru;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::gpu::sizes::LONGEST_SLICE;
use crate::spec::flame::Flame;
use crate::spec::{Projection, Tile};
use crate::system::real::{self, BASE_BITS};

/// The paths that are tried, their steps, and the trunks that they start from.
const CANDIDATES: u64 = 1024;
const PATH: u32 = 64;
const TRUNKS: u32 = 8;
/// The levels of a search for the nearest point, and the further ones that show whether the point itself is on the flame.
const LEVELS: [u32; 2] = [5, 11];
/// A distance in the world that no zoom can see.
const TINY: f64 = 1e-7;

/// The point that is wanted.
#[derive(Clone, PartialEq)]
pub(crate) struct Aim {
    pub flame: Arc<Flame>,
    pub center: DVec2,
    /// Any point with fine detail will do if it is so near to the centre. Otherwise it is the nearest.
    pub reach: f64,
}

/// `None` for a flame that draws nothing.
static FOUND: LazyLock<Lru<Aim, Option<DVec2>, 16>> = LazyLock::new(Lru::default);

impl Aim {
    #[cfg(feature = "window")]
    pub fn is_found(&self) -> bool {
        FOUND.get(self).is_some()
    }

    /// The point. Unless it has been found already, this opens a device and waits for it.
    pub fn point(&self) -> Result<Option<DVec2>> {
        match FOUND.get(self) {
            None if crate::task::IN_BROWSER => Ok(None),
            None => crate::task::block_on(self.find(&Gpu::new()?)),
            Some(point) => Ok(point),
        }
    }

    pub async fn find(&self, gpu: &Gpu) -> Result<Option<DVec2>> {
        if let Some(point) = FOUND.get(self) {
            return Ok(point);
        }
        let offset = gpu.checked(self.search(gpu)).await?;
        Ok(FOUND.insert(self.clone(), offset.map(|offset| self.center + offset)))
    }

    /// A frame of two bins each way about the centre, with the world's axes.
    fn frame(&self, gpu: &Gpu) -> Frame {
        let center = real::point(self.center.extend(0.0), BASE_BITS);
        let projection = Projection {
            size: [2; 2],
            origin: real::point(DVec3::ZERO, BASE_BITS),
            focus: center.clone(),
            address: None,
            center,
            scale: real::real(1.0 / TINY, BASE_BITS),
            rotation: DMat3::IDENTITY,
            up: DVec3::Y,
            focal: None,
            depth: 0.0,
        };
        let colors = Colors::new(gpu, &self.flame, &Look::Measure, false);
        Frame { projection, supersample: 1, margin: 0, jitter: DVec2::ZERO, shift: 0.0, colors }
    }

    /// From the centre to the point.
    async fn search(&self, gpu: &Gpu) -> Result<Option<DVec2>> {
        let walkers = Walkers::new(gpu, &self.flame, self.frame(gpu));
        let (bins, (pool, fill)) =
            (Bins::new(gpu, Tile::whole([2; 2]), 1), Pool::new(&walkers, TRUNKS, 0));
        let canvas = walkers.frame.canvas(bins.area);
        let plotting = Plotting { canvas, bins: &bins, pool: &pool, half: 0, seed: 1 };
        let paths =
            Paths::new(PATH.min(walkers.steps.longest_run / 2).max(1), LEVELS[0] + LEVELS[1]);
        let mut population = Population::new(&walkers, plotting, paths, CANDIDATES);
        let mut runner = Runner::new(gpu, gpu.sizes().threads);

        let first = run(&mut runner, vec![fill, population.draw(0)], &population).await?;
        if self.reach > 0.0 {
            // A point that a blur has moved has only fog around it.
            let shifted = run(&mut runner, vec![population.draw(0x5555_5555)], &population).await?;
            let pairs = first.iter().zip(&shifted).filter_map(|(&a, &b)| a.zip(b));
            let blur = |(a, b): &(DVec2, DVec2)| a.distance(*b).max(10.0 * TINY);
            let near = pairs.filter(|(point, _)| point.length() < self.reach);
            if let Some((point, _)) = near.min_by(|a, b| blur(a).total_cmp(&blur(b))) {
                return Ok(Some(point));
            }
        }
        let mut nearest = [None; 2];
        for (nearest, levels) in nearest.iter_mut().zip(LEVELS) {
            let jobs = population.narrow(levels, false);
            let points = run(&mut runner, jobs, &population).await?.into_iter().flatten();
            *nearest = points.min_by(|a, b| a.length().total_cmp(&b.length()));
        }
        // The very nearest point of a flame's edge has hardly any of its mass around it.
        Ok(match nearest {
            [Some(usual), Some(rare)] if rare.length() < usual.length() / 8.0 => Some(rare),
            [usual, _] => usual,
        })
    }
}

/// Runs `jobs`, and gives each chain's point from the centre, if it is drawn.
async fn run(
    runner: &mut Runner,
    jobs: Vec<Job>,
    population: &Population<'_>,
) -> Result<Vec<Option<DVec2>>> {
    for mut job in jobs {
        while !runner.advance(&mut job, LONGEST_SLICE) {}
    }
    let (gpu, (buffer, bytes)) = (&runner.gpu, population.points());
    let readback = gpu.commands().read(&[(&buffer, bytes)]);
    while !readback.is_ready() {
        gpu.until_done(&readback.ticket).await?;
    }
    let numbers: Vec<f32> = readback.take(gpu)?;
    let field = |field: usize, at: usize| f64::from(numbers[field * CANDIDATES as usize + at]);
    let point =
        |at| (field(3, at) > 0.0).then(|| (DVec2::new(field(0, at), field(1, at)) - 1.0) * TINY);
    Ok((0..CANDIDATES as usize).map(point).collect())
}
