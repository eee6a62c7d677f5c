//! Frames a candidate, and measures how much there is to see in it.

use glam::DVec2;

use super::rounded;
use crate::document::{Scene, keys};
use crate::error::Result;
use crate::gpu::Gpu;

/// The pixels along the pictures that are judged, and the samples for each.
const SIDE: usize = 96;
const QUALITY: usize = 30;
/// The share of a flame's samples that may lie beyond each side of its frame, before the margin.
const TAIL: f64 = 0.04;

#[derive(Clone, Copy)]
pub(super) struct Look {
    /// The share of the pixels over which the measure would be even if it had the same entropy.
    spread: f64,
    /// The mean step of the logarithmic density from a pixel to its neighbours, beyond the noise.
    detail: f64,
    /// A flame's level where its density is typical, at a brightness of 1.
    pub level: f64,
}

impl Look {
    /// What a flame from nothing must reach.
    pub const NEW: Self = Self { spread: 0.12, detail: 0.2, level: 0.17 };

    /// What the mutants of a scene with this look must reach.
    pub fn as_parent(self) -> Self {
        Self {
            spread: (0.5 * self.spread).clamp(0.005, Self::NEW.spread),
            detail: (0.6 * self.detail).min(Self::NEW.detail),
            ..self
        }
    }

    pub fn reaches(&self, least: &Self) -> bool {
        self.spread >= least.spread && self.detail >= least.detail
    }

    fn of(shares: &[f64], span: f64) -> Self {
        let entropy: f64 =
            shares.iter().filter(|&&share| share > 0.0).map(|share| -share * share.ln()).sum();
        let count = |at: usize| shares[at] * (SIDE * SIDE * QUALITY) as f64 + 2.0;
        let step = |a: usize, b: usize| {
            ((count(a) / count(b)).ln().abs() - 1.2 * (1.0 / count(a) + 1.0 / count(b)).sqrt())
                .clamp(0.0, 1.0)
        };
        let steps: f64 = (SIDE..SIDE * SIDE)
            .filter(|at| at % SIDE > 0)
            .map(|at| step(at, at - 1) + step(at, at - SIDE))
            .sum();
        let spread = entropy.exp() / shares.len() as f64;
        Self {
            spread,
            detail: steps / shares.len() as f64,
            level: (1.0 / (spread * span * span)).ln_1p(),
        }
    }
}

/// The share of the visible measure in each pixel, if there is any.
async fn shares(gpu: &Gpu, scene: &Scene) -> Result<Option<Vec<f64>>> {
    let mut small = scene.clone();
    small.set_all([
        (keys::SIZE.path, &*format!("{SIDE}x{SIDE}")),
        (keys::SAMPLES.path, &(SIDE * SIDE * QUALITY).to_string()),
        (keys::FIELD.path, "measure"),
        (keys::METHOD.path, "chaos"),
        (keys::LANDSCAPE.path, ""),
    ])?;
    let values = crate::api::values_of(gpu, &small, Default::default()).await?.0;
    let total: f64 = values.iter().copied().map(f64::from).sum();
    Ok((total > 0.0).then(|| values.iter().map(|&value| f64::from(value) / total).collect()))
}

/// The middle of the box that holds all but the tails, from the picture's middle in its heights; and its longer side.
fn bulk(shares: &[f64]) -> (DVec2, f64) {
    let [x, y] = [[1, SIDE], [SIDE, 1]].map(|[along, across]| {
        let mut sum = 0.0;
        let sums: Vec<f64> = (0..SIDE)
            .map(|line| {
                sum += (0..SIDE).map(|at| shares[line * along + at * across]).sum::<f64>();
                sum
            })
            .collect();
        let place = |share| sums.partition_point(|&sum| sum < share) as f64;
        DVec2::new(place(TAIL), place(1.0 - TAIL) + 1.0) / SIDE as f64 - 0.5
    });
    (DVec2::new(x.element_sum(), -y.element_sum()) / 2.0, (x.y - x.x).max(y.y - y.x))
}

/// `scene` with a view of its whole, and its look; `None` if it is blank, one point or runs away.
pub(super) async fn framed(gpu: &Gpu, scene: &Scene) -> Result<Option<(Scene, Look)>> {
    let mut scene = scene.clone();
    let view = [
        keys::CENTER.path,
        keys::SPAN.path,
        keys::ZOOM.path,
        keys::ROTATE.path,
        keys::ADDRESS.path,
        keys::SNAP.path,
        keys::EYE.path,
        keys::TARGET.path,
    ];
    scene.set_all(view.map(|key| (key, "")))?;
    let (mut center, mut span) = (DVec2::ZERO, 60.0);
    if scene.flame().is_none() {
        scene.require_ifs()?;
    } else {
        for round in 0..4 {
            scene.set_all([
                (keys::CENTER.path, format!("{},{}", rounded(center.x), rounded(center.y))),
                (keys::SPAN.path, rounded(span).to_string()),
            ])?;
            if round < 3 {
                let Some((middle, side)) = shares(gpu, &scene).await?.as_deref().map(bulk) else {
                    return Ok(None);
                };
                (center, span) = (center + span * middle, span * side * [2.5, 1.6, 1.3][round]);
            }
            if !(0.02..200.0).contains(&span) {
                return Ok(None);
            }
        }
    }
    Ok(shares(gpu, &scene).await?.map(|shares| (scene, Look::of(&shares, span))))
}
