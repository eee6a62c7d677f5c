//! One film to fill.

use std::path::PathBuf;

use glam::DVec2;
use web_time::Instant;

use super::Range;
use crate::gpu::Gpu;
use crate::gpu::sizes::Sizes;
use crate::spec::{Effort, Projection, Tile};

/// What a film is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To be shaded: it is antialiased and coloured as the style asks.
    Picture,
    /// For its numbers alone.
    Values,
    /// For so many indices of the address that goes with each number.
    Addresses(u32),
}

#[derive(Clone)]
pub(crate) struct Target {
    pub gpu: Gpu,
    /// In film pixels, as `tile` is.
    pub projection: Projection,
    pub tile: Tile,
    /// Film pixels along a picture's pixel.
    pub supersample: u32,
    pub effort: Effort,
    pub purpose: Purpose,
    /// The range of the whole picture, when this is only a tile of it.
    pub range: Option<Range>,
    /// Whether anyone looks at the film before it is finished.
    pub live: bool,
    /// Whether a greedy choice follows from the values, so that they must not change at all with
    /// the class of the device.
    pub repeatable: bool,
    pub terms: Terms,
}

/// Which of a film's samples are taken, and what becomes of them. By default all are, and they are then dropped.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    /// With a share, the film is of no use until it is merged with the other shares.
    pub share: Option<Share>,
    /// Samples are taken until then, unless a count or a tolerance that was asked for is met sooner.
    pub deadline: Option<Instant>,
    /// Whether the samples of a snapshot are final, so that none are added.
    pub is_final: bool,
    /// Whether a snapshot is taken of the finished work.
    pub keeps: bool,
    pub paging: Option<Paging>,
}

impl Terms {
    /// Whether only the samples are wanted, and no picture yet.
    pub fn are_for_samples_alone(&self) -> bool {
        self.share.is_some() || self.paging.is_some()
    }
}

/// Keeps a histogram's sums in pages on the host, for a picture that is too large for one film.
#[derive(Clone)]
pub(crate) struct Paging {
    /// For the pages that do not fit the memory.
    pub folder: Option<PathBuf>,
    /// Whether the device is short of memory, so that it should hold no bins at all.
    pub spares_device: bool,
}

/// One of `count` equal shares of some work, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    pub index: u32,
    pub count: u32,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl Target {
    /// The side in pixels down to which the host narrows a search.
    pub fn search_side(&self) -> u32 {
        if self.repeatable { Sizes::SOFTWARE.search_side } else { self.gpu.sizes().search_side }
    }

    /// The film's top left corner, in its pixels from the middle of the picture.
    pub fn corner(&self) -> DVec2 {
        self.projection.corner_of(self.tile)
    }
}
