//! Bins that several tiles of a poster share.
//!
//! Walkers land all over the picture, so a tile needs all of them. The first tile of a region takes
//! the samples for the whole region, and the others only develop their part.

use std::sync::Arc;
use std::time::Duration;

use super::Settings;
use super::develop::{Developer, Samples};
use crate::cache::Lru;
use crate::cover::Coloring;
use crate::error::Result;
use crate::film::{Film, Integrator, Progress, Step};
use crate::spec::{Effort, Projection, Tile};

/// The latest region, by all that it depends on.
pub(crate) type RegionCache = Arc<Lru<RegionKey, Arc<Region>, 1>>;
pub(crate) type RegionKey = (Settings, Projection, (Effort, Coloring), Tile);

pub(crate) struct Region {
    pub(super) samples: Samples,
    /// As it was when the samples were finished.
    pub(super) progress: Progress,
}

/// A tile of a region that is finished.
pub(super) struct SharedTile {
    pub region: Arc<Region>,
    pub developer: Developer,
    pub film: Film,
    pub progress: Progress,
}

impl Integrator for SharedTile {
    fn advance(&mut self, _: Duration) -> Result<Step> {
        let samples = self.region.samples.clone();
        self.film.unit = self.developer.unit(&samples.tally);
        self.developer.develop(samples, &self.film);
        self.progress = self.region.progress.clone();
        self.progress.mass *= self.developer.tile.pixels() as f64;
        Ok(Step::Ready)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.film
    }
}
