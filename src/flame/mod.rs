//! A flame's picture or its measure: samples add to bins, which are then developed into the film.
//!
//! A `pilot` run chooses the `strategy`: `walkers` that play the chaos game, or in a close view
//! Markov `chains` that stay in it. Both start from a `pool` of settled walkers. `sampler` lays out
//! the rounds of the histogram, `measure` finds their error, and `develop` fills the film. A `solid`
//! keeps the nearest sample of each bin instead, and lights those.

mod aim;
mod background;
pub(crate) mod bins;
mod chains;
mod codegen;
mod colors;
mod density_estimation;
mod develop;
mod frame;
mod job;
mod kernel;
mod measure;
mod pilot;
mod pool;
#[cfg(test)]
pub(crate) mod portability;
mod sampler;
pub(crate) mod solid;
mod strategy;
pub(crate) mod tonemap;
mod walkers;
mod xaos;

use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::cover::{Coloring, ZoomLimit};
use crate::film::{Content, Film, Layers, Purpose, Target};
use crate::gpu::Gpu;
use crate::histogram::Histogram;
use crate::spec::color::Palette;
use crate::spec::flame::{Flame, FlameImage, FlameSampling};
use crate::spec::{Projection, Tile};
use crate::system::{Extent, real};
pub(crate) use aim::Aim;
use colors::Colors;
use density_estimation::DensityEstimation;
use develop::Developer;
use frame::Frame;
use sampler::FlameSampler;
use strategy::{Demand, Strategy};
use walkers::Walkers;

/// What is framed of a flame that has no view and no bounds. With the margin it is −2 to 2.
pub(crate) const EXTENT: Extent =
    Extent { min: DVec3::new(-1.8, -1.8, 0.0), max: DVec3::new(1.8, 1.8, 0.0) };

/// In a closer view of a flame near the origin, only a few hundred places could be told apart each way.
pub(crate) const ZOOM_LIMIT: ZoomLimit = ZoomLimit { depth: 17.61, what: "a flame" };

/// A picture has more than one bin to a pixel only while it stays within so many.
const MAX_BINS: f64 = 9e6;

/// What a flame's film depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct Settings {
    pub flame: Arc<Flame>,
    pub sampling: FlameSampling,
    pub look: Look,
}

/// What a flame's film shows.
#[derive(Clone, PartialEq)]
pub(crate) enum Look {
    /// Its measure, which is shaded like that of any other system.
    Measure,
    /// Its own picture. The bins hold colours, so the palette is a part of this.
    Image {
        image: FlameImage,
        palette: Palette,
        /// The most bins along a pixel.
        antialias: u32,
        /// How many times as close the view is as the one that the brightness suits.
        magnified: f64,
    },
}

/// The gap between neighbouring 32-bit numbers at the middle of `projection`, in its pixels.
pub(crate) fn rounding(projection: &Projection) -> f64 {
    let middle = projection.world_map().0.abs().max_element();
    f64::from(middle.next_up() - middle) * real::float(&projection.scale)
}

/// The choices of a sampler for so many `threads`, whose bins start with so many `steps` of the plain chaos game.
pub(crate) fn choices_after(steps: f64, threads: u64) -> Vec<f64> {
    let strategy = Strategy { spent: steps, inherited: steps, first_trunks: 0, ..Strategy::SAFE };
    [vec![threads as f64], strategy.numbers()].concat()
}

impl Settings {
    /// The bins along a pixel of a picture of so many `pixels`, on a device that holds `most_bins`.
    fn bins_along(&self, pixels: f64, most_bins: f64) -> u32 {
        let Look::Image { antialias, .. } = self.look else { return 1 };
        ((MAX_BINS.min(most_bins / 1.5) / pixels).sqrt() as u32).clamp(1, antialias)
    }

    fn shift(&self) -> f64 {
        if let Look::Image { image, .. } = &self.look { image.filter_shift } else { 0.0 }
    }

    fn estimation(&self, supersample: u32) -> Option<DensityEstimation> {
        let Look::Image { image, magnified, .. } = &self.look else { return None };
        Some(DensityEstimation::new(image, *magnified, supersample))
    }

    /// The bins along a pixel of a picture of `size`, and the pixels around it that have bins too.
    pub fn binning(&self, gpu: &Gpu, size: [u32; 2]) -> (u32, u32) {
        let finer =
            self.bins_along(Tile::whole(size).pixels() as f64, 2.0 * Film::limits(gpu).0 as f64);
        (finer, self.estimation(finer).map_or(0, |estimation| estimation.margin))
    }
}

/// Starts on the film of `target`. Only a picture is blurred: the values of an image's bins are its measure.
pub(crate) fn start(target: &Target, settings: &Settings, coloring: Coloring) -> Layers {
    let (gpu, coarse) = (&target.gpu, target.supersample);
    let pixels = (Tile::whole(target.projection.size).pixels() / u64::from(coarse.pow(2))) as f64;
    let (finer, margin) = settings.binning(gpu, target.projection.size.map(|side| side / coarse));
    let estimation = settings.estimation(finer).filter(|_| target.purpose == Purpose::Picture);
    let (jitter, colors) = match &settings.look {
        Look::Measure => (DVec2::ZERO, usize::from(coloring != Coloring::Off)),
        Look::Image { image, .. } => (image.jitter, 3),
    };
    let film = Film::new(target, estimation.as_ref().map_or(Content::Density, |_| Content::Flame));
    let frame = Frame {
        projection: target.projection.finer(finer),
        supersample: coarse * finer,
        margin,
        jitter,
        shift: settings.shift(),
        colors: Colors::new(gpu, &settings.flame, &settings.look, coloring != Coloring::Off),
    };
    let developer =
        Developer { frame: frame.clone(), tile: target.tile.coarser(coarse), estimation };
    let demand = Demand {
        effort: target.effort,
        plain_steps: settings.sampling.quality * pixels,
        pixels,
        chaos: settings.sampling.chaos,
    };
    let walkers = Walkers::new(gpu, &settings.flame, frame);
    let sampler = FlameSampler::new(target, walkers, developer, demand, colors);
    Layers::one(Histogram::with_sampler(target, film, coloring.needs_fitting(), Box::new(sampler)))
}
