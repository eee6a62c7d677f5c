//! The invariant measure of an affine system, sampled through the cover.

mod chaos;
mod clouds;
mod cut;

use std::sync::Arc;
use std::time::Instant;

use super::Task;
use crate::cover::{Cover, Piece, Viewport};
use crate::error::Result;
use crate::film::{Progress, Purpose};
use crate::histogram::pass::{PassPlan, PlacedPiece};
use crate::histogram::{Goal, Histogram, Options, SampleSource};
use crate::spec::field::Sampling;
use crate::system::mix;
pub(super) use clouds::Clouds;

const DEFAULT_TOLERANCE: f64 = 0.02;

pub(super) const THINNED: &str =
    "the cover was thinned: some pieces stand in for others, without bias in mass";
const UNPROVEN: &str =
    "the system has no proven bound, so rare far-flung parts may be missing from a close view";

struct CoverSamples {
    viewport: Viewport,
    sampling: Sampling,
    seed: u64,
    roots: Cover,
    /// The latest cover. Unless it was thinned, the next pass refines it. If it was, each pass
    /// draws its own, so that the error estimate takes in the thinning too.
    cover: Option<Cover>,
    clouds: Arc<Clouds>,
    unproven: bool,
    thinned: bool,
}

pub(crate) fn start(task: Task, sampling: Sampling) -> Result<Histogram> {
    let (target, seed) = (&task.target, task.target.effort.seed);
    let default = match target.purpose {
        Purpose::Picture => Goal::Clean(DEFAULT_TOLERANCE),
        _ => Goal::Tolerance(DEFAULT_TOLERANCE),
    };
    let options = Options {
        stratified: sampling == Sampling::Cut,
        ..Options::new(target, &task.attractor.bounds, task.viewport.coloring, default)
    };
    let system = &task.attractor.system;
    let source = CoverSamples {
        roots: task.roots()?,
        cover: None,
        clouds: task.cache.clouds.get_or(seed, |_| Arc::new(Clouds::new(system, seed))),
        unproven: !system.shape().proven && target.projection.depth > 2.0,
        thinned: false,
        viewport: task.viewport,
        sampling,
        seed,
    };
    Ok(Histogram::new(task.target, options, Box::new(source)))
}

/// `piece` as a pass takes it, with the `mass` that the shader's weight of 1 stands for.
fn placed(viewport: &Viewport, piece: &Piece, mass: f64) -> PlacedPiece {
    PlacedPiece { map: piece.map, color_index: viewport.coloring.value(piece.color_index), mass }
}

impl CoverSamples {
    /// A cover that suits a pass of `samples` samples, from the `exact` one so far.
    fn refined(&self, exact: Option<Cover>, samples: u64, salt: u64) -> Cover {
        let viewport = &self.viewport;
        let mut cover = exact.unwrap_or_else(|| {
            let mut cover = Cover { thinned: false, ..self.roots.clone() };
            let budget = ((samples as f64).sqrt() as usize * 2).clamp(512, 1 << 15);
            cover.approach(viewport, 2.0 * viewport.radius(), budget, salt);
            cover
        });
        let rank = |piece: &Piece| cut::rank(piece, viewport);
        match self.sampling {
            // A few large pieces: they keep the walkers in view and in the cache, and stratify next to nothing.
            Sampling::Chaos => {
                let (count, least) =
                    ((samples as usize >> 12).min(256), (viewport.radius() / 4.0).min(64.0));
                cover.refine(viewport, count, |p| if p.size > least { rank(p) } else { 0.0 });
            }
            Sampling::Cut => cover.refine(viewport, cut::piece_count(samples), rank),
        }
        cover
    }
}

impl SampleSource for CoverSamples {
    fn plan(&mut self, pass: u64, samples: u64, threads: u64, progress: &mut Progress) -> PassPlan {
        let start = Instant::now();
        let cover = match self.cover.take().filter(|cover| !cover.thinned) {
            // The two halves of a round share an exact cover.
            Some(cover) if pass % 2 == 1 => cover,
            exact => self.refined(exact, samples, mix(self.seed, pass)),
        };
        progress.cover_seconds += start.elapsed().as_secs_f64();
        self.thinned |= cover.thinned || self.roots.thinned;
        for (applies, note) in [(self.unproven, UNPROVEN), (self.thinned, THINNED)] {
            if applies {
                progress.note(note);
            }
        }
        let (viewport, cover) = (&self.viewport, self.cover.insert(cover));
        match self.sampling {
            Sampling::Chaos => {
                chaos::plan(viewport, cover, (samples, threads), &mut self.clouds.sampler(pass, 0))
            }
            Sampling::Cut => cut::plan(viewport, cover, (samples, threads), &self.clouds, pass),
        }
    }

    fn errs_by_itself(&self) -> bool {
        self.unproven || self.thinned
    }

    fn proves_emptiness(&self) -> bool {
        self.cover.as_ref().is_some_and(|cover| !cover.thinned)
    }
}
