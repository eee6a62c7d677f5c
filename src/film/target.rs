//! One film to fill.

use glam::DVec2;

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
    /// A part of the picture around `tile` whose other tiles come next, so work may be shared with them.
    pub region: Option<Tile>,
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
