//! A small picture of the whole, which gives all tiles one exposure and their shares of the samples.

use super::{Cache, Plan, TileRenderer};
use crate::error::Result;
use crate::film::{Content, Range};
use crate::gpu::Gpu;

/// Its longer side, at most.
const PREVIEW_SIDE: u32 = 768;

pub(super) struct Preview {
    pub size: [u32; 2],
    /// The mass in each pixel, or 1.
    pub masses: Vec<f32>,
    pub unit: f64,
    pub range: Range,
}

impl Preview {
    /// Ray tracing and flames have no exposure to find.
    pub fn none() -> Self {
        Self { size: [1, 1], masses: vec![1.0], unit: 1.0, range: Range::UNIT }
    }

    pub async fn render(gpu: &Gpu, plan: &Plan, cache: &Cache) -> Result<Self> {
        let longer = plan.film.projection.size.into_iter().fold(1, u32::max);
        let small = async |shrink: u32| {
            let mut plan = plan.clone();
            let (projection, effort) = (&mut plan.film.projection, &mut plan.film.effort);
            *projection = projection.coarser(shrink);
            effort.samples = effort
                .samples
                .map(|samples| (samples / u64::from(shrink.pow(2))).clamp(1, 1 << 25));
            effort.tolerance = None;
            let target = plan.film.whole_target(gpu);
            let mut renderer = TileRenderer::start(plan, target, cache)?;
            renderer.finish().await?;
            Result::<_>::Ok(renderer)
        };
        let shrink = longer.div_ceil(PREVIEW_SIDE);
        let renderer = small(shrink).await?;
        let (film, mut range) = (renderer.film(), renderer.film().range);
        let mut masses = renderer.stored().await?;
        if film.content != Content::Density {
            masses.fill(1.0);
            if film.content == Content::Distance {
                range.value = range.value.map(|pixels| pixels * f64::from(shrink));
            }
        } else if shrink > 1 && !renderer.progress().empty {
            // A pixel's mass follows a power of its size, which a second picture reveals.
            let half = small(2 * shrink).await?.film().range;
            for (value, coarse) in range.value.iter_mut().zip(half.value) {
                *value *= (*value / coarse).clamp(0.125, 1.0).powf(f64::from(shrink).log2());
            }
        }
        Ok(Self { size: film.size(), masses, unit: film.unit, range })
    }
}
