//! The invariant measure of an affine system, sampled through the cover.

mod chaos;
mod clouds;
mod cut;
mod device_clouds;
mod pieces;

use std::sync::Arc;

use web_time::Instant;

use super::Task;
use crate::cover::{Coloring, Cover, Piece, ThinnedRoots, Thinning, Viewport};
use crate::error::Result;
use crate::film::{Progress, Purpose, Target};
use crate::histogram::pass::{PassPlan, PlacedPiece};
use crate::histogram::{Goal, Histogram, Options, SampleSource};
use crate::spec::Tile;
use crate::spec::field::Sampling;
use crate::system::mix;
pub(super) use clouds::Clouds;
pub(crate) use pieces::of_pieces;

const DEFAULT_TOLERANCE: f64 = 0.02;

pub(crate) const THINNED: &str =
    "the cover was thinned: some pieces stand in for others, without bias in mass";
const UNPROVEN: &str =
    "the system has no proven bound, so rare far-flung parts may be missing from a close view";

const GUESSED: &str = "thinning lost all pieces in view, so only the one at its centre is drawn, and the error may be as large as it gets";
/// The least and the most pieces that a thinned cover is allowed.
const PIECES: [usize; 2] = [512, 1 << 15];
/// From this log₂ of the zoom on, a cover that passes so many pieces is thinned on a descent of its own.
const DEEP: f64 = 12.0;
const LARGEST_EXACT: usize = 8192;
/// The strips of such a descent: for each pixel along the picture's diagonal, at least and at most.
const STRIPS: (f64, usize, usize) = (12.0, 4096, 1 << 17);
/// Pictures with at most so many samples a pixel in a pass, or a tolerance above this, get varied clouds.
const FEW_SAMPLES: (u64, f64) = (32, 0.04);

#[derive(Clone)]
struct CoverSamples {
    task: Task,
    sampling: Sampling,
    /// `None` if the pieces in view are too many. Each half then has a descent of its own.
    roots: Option<Cover>,
    descents: [Option<ThinnedRoots>; 2],
    /// log₂ of the share of the whole mass that the roots' mass of 1 stands for.
    log_mass_unit: Option<f64>,
    /// The latest cover. Unless it was thinned, the next pass refines it. If it was, each pass
    /// draws its own, so that the error estimate takes in the thinning too.
    cover: Option<Cover>,
    clouds: Arc<Clouds>,
    unproven: bool,
    thinned: bool,
    /// Whether any pass has had pieces in view, and whether those were only a guess.
    found: bool,
    guessed: bool,
    /// Old plans count pieces that coincide one by one.
    old_plans: bool,
}

/// The roots of the view, unless it is deep and they lead to too many pieces. All tiles agree on that.
fn exact_roots(task: &Task) -> Result<Option<(Cover, f64)>> {
    let (projection, roots) = (&task.target.projection, task.roots().complete_with_unit()?);
    if projection.depth < DEEP || projection.focal.is_some() || !task.attractor.system.is_bounded()
    {
        return Ok(roots);
    }
    let whole =
        Viewport::new(&task.attractor, projection, Tile::whole(projection.size), Coloring::Off)
            .unpinned();
    Ok(roots.filter(|(roots, _)| {
        roots.clone().approach_exactly(&whole, 2.0 * whole.radius(), LARGEST_EXACT)
    }))
}

pub(crate) fn start(task: Task, sampling: Sampling) -> Result<Histogram> {
    let (roots, log_mass_unit) = exact_roots(&task)?.unzip();
    let (mut viewport, seed) = (task.viewport.clone().unpinned(), task.target.effort.seed);
    // A descent leaves too many pieces for the chaos game.
    let (sampling, clouds) = if roots.is_some() {
        (sampling, task.cache.clouds.get_or(seed, |_| Arc::new(Clouds::new(&viewport, seed))))
    } else {
        viewport = viewport.with_segment();
        (Sampling::Cut, Arc::new(Clouds::new(&viewport, seed)))
    };
    let target = &task.target;

    let options = Options {
        stratified: sampling == Sampling::Cut,
        ..Options::new(
            target,
            &task.attractor.bounds.ball,
            task.viewport.coloring,
            default_goal(target),
        )
    };
    let system = &task.attractor.system;
    let source = CoverSamples {
        roots,
        descents: [None, None],
        log_mass_unit,
        cover: None,
        clouds,
        unproven: !system.shape().proven && target.projection.depth > 2.0,
        thinned: false,
        found: false,
        guessed: false,
        old_plans: false,
        task: Task { viewport, ..task.clone() },
        sampling,
    };
    Ok(Histogram::new(task.target, options, Box::new(source)))
}

fn default_goal(target: &Target) -> Goal {
    match target.purpose {
        Purpose::Picture => Goal::Clean(DEFAULT_TOLERANCE),
        _ => Goal::Tolerance(DEFAULT_TOLERANCE),
    }
}

/// `piece` as a pass takes it, with the `mass` that the shader's weight of 1 stands for.
fn placed(viewport: &Viewport, piece: &Piece, mass: f64) -> PlacedPiece {
    PlacedPiece { map: piece.map, color_index: viewport.coloring.value(piece.color_index), mass }
}

impl CoverSamples {
    /// The descent for `pass`. It is made once for each half, unless a tolerance asks for more.
    fn descent(&mut self, pass: u64, samples: u64, effort: usize) -> Result<Cover> {
        let (task, kept) = (&self.task, &mut self.descents[pass as usize % 2]);
        let Target { projection, supersample, effort: asked, .. } = &task.target;
        let radius = f64::from(projection.size[0]).hypot(projection.size[1].into()) / 2.0;
        let pixel = f64::from(*supersample) / radius;
        let usual = ((2.0 * STRIPS.0 / pixel) as usize).max(STRIPS.1);
        let wanted = if asked.tolerance.or(asked.samples.map(|_| 0.0)).is_some() {
            samples as usize / 1024
        } else {
            0
        };
        // One that ran dry has tried again by itself.
        let renew = kept
            .as_ref()
            .is_none_or(|kept| !kept.cover.pieces.is_empty() && (effort > 1 || wanted > usual));
        if renew {
            let (strips, seed) = (usual.max(wanted).min(STRIPS.2), mix(asked.seed, pass));
            let effort = effort * (wanted / usual).clamp(1, 8);
            *kept = Some(task.roots().thinned(Thinning {
                strips,
                effort,
                pixel: Some(pixel),
                seed,
            })?);
        }
        Ok(kept.clone().map(|kept| kept.cover).expect("it was just made"))
    }

    /// Pieces no larger than the view, for a pass of `samples` samples. If thinning leaves none, it
    /// is tried with more, and at last along the way to the point that is looked at.
    fn approached(&mut self, pass: u64, samples: u64) -> Result<Cover> {
        let salt = mix(self.task.target.effort.seed, pass);
        let least =
            if self.task.target.projection.depth < DEEP { PIECES[0] } else { LARGEST_EXACT };
        let approach = |mut cover: Cover, viewport: &Viewport, effort: usize| {
            let budget = (2 * (samples as f64).sqrt() as usize).max(least) * effort;
            cover.approach(viewport, 2.0 * viewport.radius(), budget.min(PIECES[1]), salt);
            cover
        };
        for effort in [1, 8] {
            let mut cover = match self.roots.clone() {
                Some(roots) => approach(roots, &self.task.viewport, effort),
                None => self.descent(pass, samples, effort)?,
            };
            cover.pieces.retain(|piece| self.task.viewport.sees(piece));
            if !cover.pieces.is_empty() || !cover.thinned || self.found && !self.guessed {
                self.found |= !cover.pieces.is_empty();
                return Ok(cover);
            }
        }
        let task = &self.task;
        let (target, roots) =
            (&task.target, self.roots.clone().map_or_else(|| task.roots().nearest(), Ok)?);
        let pinned =
            Viewport::new(&task.attractor, &target.projection, target.tile, task.viewport.coloring);
        let cover = approach(roots, &pinned, 1);
        self.guessed |= !cover.pieces.is_empty();
        Ok(cover)
    }

    /// As `log_mass_unit`, or the mean of the descents' units. A guessed cover has none.
    fn mass_unit(&self) -> Option<f64> {
        let of_descents = || {
            let [first, second] =
                self.descents.each_ref().map(|it| Some(it.as_ref()?.log_mass_unit));
            let (high, low) = (first?.max(second?), first?.min(second?));
            Some(high + ((1.0 + (low - high).exp2()) / 2.0).log2())
        };
        self.log_mass_unit.or_else(of_descents).filter(|log| !self.guessed && log.is_finite())
    }

    /// `cover`, split as suits a pass of `samples` samples.
    fn refined(&self, mut cover: Cover, samples: u64) -> Cover {
        let viewport = &self.task.viewport;
        let rank = |piece: &Piece| cut::rank(piece, viewport);
        match self.sampling {
            // A few large pieces: they keep the walkers in view and in the cache, and stratify next to nothing.
            Sampling::Chaos => {
                let (count, least) =
                    ((samples as usize >> 12).min(256), (viewport.radius() / 4.0).min(64.0));
                cover.refine(
                    viewport,
                    count,
                    false,
                    |p| if p.size > least { rank(p) } else { 0.0 },
                );
            }
            Sampling::Cut => {
                cover.refine(viewport, cut::piece_count(samples), !self.old_plans, rank)
            }
        }
        cover
    }
}

impl SampleSource for CoverSamples {
    fn plan(
        &mut self,
        pass: u64,
        samples: u64,
        threads: u64,
        progress: &mut Progress,
    ) -> Result<PassPlan> {
        let start = Instant::now();
        let cover = match self.cover.take().filter(|cover| !cover.thinned) {
            // The two halves of a round share an exact cover.
            Some(cover) if pass % 2 == 1 => cover,
            Some(cover) => self.refined(cover, samples),
            None => {
                let cover = self.approached(pass, samples)?;
                self.refined(cover, samples)
            }
        };
        progress.cover_seconds += start.elapsed().as_secs_f64();
        self.thinned |= cover.thinned;
        progress.log_mass_unit = self.mass_unit();
        for (applies, note) in
            [(self.unproven, UNPROVEN), (self.thinned, THINNED), (self.guessed, GUESSED)]
        {
            if applies {
                progress.note(note);
            }
        }
        let Target { effort, tile, supersample, .. } = &self.task.target;
        let few = samples <= FEW_SAMPLES.0 * tile.pixels() / u64::from(supersample.pow(2));
        let varied = few
            && (effort.samples.is_some()
                || effort.tolerance.is_some_and(|most| most > FEW_SAMPLES.1));
        let (viewport, cover) = (&self.task.viewport, self.cover.insert(cover));
        Ok(match self.sampling {
            Sampling::Chaos => {
                chaos::plan(viewport, cover, (samples, threads), &mut self.clouds.sampler(pass, 0))
            }
            Sampling::Cut => {
                cut::plan(viewport, cover, (samples, threads), (&self.clouds, varied), pass)
            }
        })
    }

    fn copy(&self) -> Box<dyn SampleSource> {
        Box::new(self.clone())
    }

    fn keep_old_plans(&mut self) {
        self.old_plans = true;
    }

    fn thins(&self) -> bool {
        self.thinned
    }

    fn unmeasured_error(&self) -> f64 {
        let of_lines =
            self.descents.iter().flatten().map(|descent| descent.error).fold(0.0, f64::max);
        if self.guessed { 2.0 } else { of_lines }
    }

    fn errs_by_itself(&self) -> bool {
        self.unproven || self.thinned
    }

    fn proves_emptiness(&self) -> bool {
        self.task.attractor.system.shape().proven
            && self.cover.as_ref().is_some_and(|cover| !cover.thinned)
    }
}
