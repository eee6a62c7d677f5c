//! Bins that several tiles of a poster share.
//!
//! Walkers land all over the picture, so a tile needs all of them. The first tile of a region counts
//! them for the whole region, and the others copy their part. A tile's bins are the same either way.

use std::sync::Arc;

use super::Settings;
use crate::cache::Lru;
use crate::gpu::Gpu;
use crate::spec::{Effort, Projection, Tile};

/// The latest region's bins, by all that they depend on.
pub(crate) type RegionCache = Arc<Lru<RegionKey, Arc<Bins>, 1>>;
pub(crate) type RegionKey = (Settings, Projection, Effort, Tile);

/// The sums of a rectangle of bins, their two lists of overflows, and the steps taken.
#[derive(Clone)]
pub(crate) struct Bins {
    pub(super) gpu: Gpu,
    pub(super) area: Tile,
    pub(super) buffers: [wgpu::Buffer; 4],
}

impl Bins {
    pub(super) fn new(gpu: &Gpu, area: Tile) -> Self {
        let bytes = 8 * area.pixels();
        Self {
            gpu: gpu.clone(),
            area,
            buffers: [bytes, bytes, bytes, 4].map(|bytes| gpu.zeros(bytes)),
        }
    }

    /// The bins of `area`, which lies within this one's.
    pub(super) fn part(&self, area: Tile) -> Self {
        if area == self.area {
            return self.clone();
        }
        let (part, mut commands) = (Self::new(&self.gpu, area), self.gpu.commands());
        let [left, top] = [0, 1].map(|axis| (area.corner[axis] - self.area.corner[axis]) as u64);
        let [width, stride] = [area, self.area].map(|tile| 8 * u64::from(tile.size[0]));
        for (from, to) in self.buffers.iter().zip(&part.buffers).take(3) {
            for row in 0..u64::from(area.size[1]) {
                let start = (top + row) * stride + 8 * left;
                commands.encoder.copy_buffer_to_buffer(from, start, to, row * width, width);
            }
        }
        commands.encoder.copy_buffer_to_buffer(&self.buffers[3], 0, &part.buffers[3], 0, 4);
        commands.submit();
        part
    }
}
