//! A small picture of the whole, which gives all tiles one exposure and their shares of the samples.

use super::layout::{Layout, Unit};
use super::{Cache, Plan, TileRenderer};
use crate::error::Result;
use crate::film::{Content, Range};
use crate::gpu::Gpu;

/// Its longer side, at most.
const PREVIEW_SIDE: u32 = 768;

#[derive(Clone)]
pub(crate) struct Preview {
    /// For each tile.
    pub shares: Vec<TileShare>,
    pub unit: f64,
    pub range: Range,
}

/// A tile's shares of the whole picture's.
#[derive(Clone, Copy)]
pub(crate) struct TileShare {
    pub effort: f64,
    pub mass: f64,
}

/// The shares of the tiles of `layout`, from the `masses` in a picture of `size`.
fn shares(layout: &Layout, masses: &[f32], size: [u32; 2]) -> Vec<TileShare> {
    let sum = |Unit { tile, .. }: &Unit, of: fn(f64) -> f64| {
        let cells = |axis: usize| {
            let cell = |pixel: u32| {
                u64::from(pixel) * u64::from(size[axis]) / u64::from(layout.size[axis])
            };
            let start = tile.corner[axis] as u32;
            cell(start) as usize..=cell(start + tile.size[axis] - 1) as usize
        };
        let values = cells(1).flat_map(|y| &masses[y * size[0] as usize..][cells(0)]);
        let count = cells(0).count() * cells(1).count();
        (values.map(|&mass| of(mass.into())).sum::<f64>() / count as f64 + 1e-9)
            * tile.pixels() as f64
    };
    let normalised = |of: fn(f64) -> f64| {
        let sums: Vec<f64> = layout.tiles().iter().map(|unit| sum(unit, of)).collect();
        let total: f64 = sums.iter().sum();
        sums.into_iter().map(move |sum| sum / total)
    };
    // The error is least in sum if the samples go by the root of the mass.
    normalised(f64::sqrt)
        .zip(normalised(|mass| mass))
        .map(|(effort, mass)| TileShare { effort, mass })
        .collect()
}

impl Preview {
    /// Ray tracing and flames have no exposure to find.
    pub fn even(layout: &Layout) -> Self {
        Self { shares: shares(layout, &[1.0], [1, 1]), unit: 1.0, range: Range::UNIT }
    }

    pub async fn render(gpu: &Gpu, plan: &Plan, layout: &Layout, cache: &Cache) -> Result<Self> {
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
        Ok(Self { shares: shares(layout, &masses, film.size()), unit: film.unit, range })
    }
}
