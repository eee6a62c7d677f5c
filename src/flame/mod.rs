//! A flame's picture or its measure: samples add to bins, which are then developed into the film.
//!
//! A `pilot` run chooses the `strategy`: `walkers` that play the chaos game, or in a close view
//! Markov `chains` that stay in it. Both start from a `pool` of settled walkers. `sampler` lays out
//! the rounds of the histogram, `measure` finds their error, and `develop` fills the film.

mod aim;
mod bins;
mod chains;
mod codegen;
mod colors;
mod density_estimation;
mod develop;
mod frame;
mod job;
mod legacy;
mod measure;
mod pilot;
mod pool;
#[cfg(test)]
mod portability;
mod region;
mod sampler;
mod strategy;
pub(crate) mod tonemap;
mod walkers;
mod xaos;

use std::sync::Arc;

use glam::{DVec2, DVec3};

use crate::cover::{Coloring, ZoomLimit};
use crate::film::{Content, Film, Layers, Progress, Target};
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
pub(crate) use region::RegionCache;
use region::SharedTile;
use sampler::FlameSampler;
use strategy::Demand;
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

/// Starts on the film of `target`.
pub(crate) fn start(
    target: &Target,
    settings: &Settings,
    coloring: Coloring,
    regions: &RegionCache,
) -> Layers {
    let (gpu, coarse) = (&target.gpu, target.supersample);
    let pixels = (Tile::whole(target.projection.size).pixels() / u64::from(coarse.pow(2))) as f64;
    let most_bins = 2 * Film::limits(gpu).0;
    let (finer, image, content) = match &settings.look {
        Look::Measure => (1, None, Content::Density),
        Look::Image { image, antialias, magnified, .. } => {
            let allowed = (MAX_BINS.min(most_bins as f64 / 1.5) / pixels).sqrt() as u32;
            (allowed.clamp(1, *antialias), Some((image, *magnified)), Content::Flame)
        }
    };
    let estimation =
        image.map(|(image, magnified)| DensityEstimation::new(image, magnified, finer));
    let frame = Frame {
        projection: target.projection.finer(finer),
        supersample: coarse * finer,
        margin: estimation.as_ref().map_or(0, |estimation| estimation.margin),
        jitter: image.map_or(DVec2::ZERO, |(image, _)| image.jitter),
        colors: Colors::new(gpu, &settings.flame, &settings.look, coloring != Coloring::Off),
    };
    let developer =
        Developer { frame: frame.clone(), tile: target.tile.coarser(coarse), estimation };
    let film = Film::new(target, content);

    let region = target.region.map(|region| region.grown(frame.margin));
    let key = region
        .filter(|region| region.finer(frame.supersample).pixels() <= most_bins)
        .map(|area| (settings.clone(), frame.projection.clone(), (target.effort, coloring), area));
    let known = key.as_ref().and_then(|key| regions.get(key));
    if let Some(region) = known.filter(|region| region.samples.bins.gpu.is(gpu)) {
        return Layers::one(SharedTile { region, developer, film, progress: Progress::default() });
    }
    regions.clear();

    let demand = Demand {
        effort: target.effort,
        plain_steps: settings.sampling.quality * pixels,
        pixels,
        chaos: settings.sampling.chaos,
    };
    let (walkers, shared) =
        (Walkers::new(gpu, &settings.flame, frame), key.map(|key| (regions.clone(), key)));
    let sampler = FlameSampler::new(walkers, developer, demand, shared, target.live);
    Layers::one(Histogram::with_sampler(target, film, coloring.needs_fitting(), Box::new(sampler)))
}
