//! The measure of a set that is given by its pieces in view, such as an L-system's drawing.

use std::sync::Arc;

use super::{Clouds, LARGEST_EXACT, THINNED, cut, default_goal};
use crate::cover::{Cover, Piece, Viewport};
use crate::error::Result;
use crate::film::{Progress, Target};
use crate::histogram::pass::PassPlan;
use crate::histogram::{Histogram, Options, SampleSource};
use crate::system::{ROOT, mix};

#[derive(Clone)]
struct PieceSamples {
    viewport: Viewport,
    roots: Cover,
    /// The latest cover, which the next pass refines unless it was thinned.
    cover: Option<Cover>,
    clouds: Arc<Clouds>,
    seed: u64,
    thinned: bool,
    /// For each half, the roots split to the view's size, if those are not all that is in view.
    approached: [Option<Cover>; 2],
    /// Old plans thin anew for each pass, and keep pieces that coincide apart.
    old_plans: bool,
    /// Why the roots are not all that is in view.
    left_out: Option<&'static str>,
}

pub(crate) fn of_pieces(
    target: Target,
    viewport: Viewport,
    roots: Cover,
    left_out: Option<&'static str>,
) -> Histogram {
    let (ball, seed) = (&viewport.system.shape().balls[ROOT], target.effort.seed);
    let options = Options {
        stratified: true,
        ..Options::new(&target, ball, viewport.coloring, default_goal(&target))
    };
    let source = PieceSamples {
        clouds: Arc::new(Clouds::new(&viewport, seed)),
        viewport,
        roots,
        cover: None,
        seed,
        thinned: false,
        approached: [None, None],
        old_plans: false,
        left_out,
    };
    Histogram::new(target, options, Box::new(source))
}

impl SampleSource for PieceSamples {
    fn plan(
        &mut self,
        pass: u64,
        samples: u64,
        threads: u64,
        progress: &mut Progress,
    ) -> Result<PassPlan> {
        let (viewport, kept) = (&self.viewport, self.cover.take().filter(|cover| !cover.thinned));
        let is_refined = kept.is_some() && pass % 2 == 1;
        let approached = &mut self.approached[pass as usize % 2];
        let cover = self.cover.insert(kept.or_else(|| approached.clone()).unwrap_or_else(|| {
            let mut cover = self.roots.clone();
            cover.approach(
                viewport,
                2.0 * viewport.radius(),
                LARGEST_EXACT.max(cover.pieces.len()),
                mix(self.seed, pass),
            );
            // Where the roots lack pieces, a new thinning would not lower the error.
            *approached = (self.left_out.is_some() && !self.old_plans).then(|| cover.clone());
            cover
        }));
        if !is_refined {
            let count = cut::piece_count(samples);
            let rank =
                |piece: &Piece| if piece.size > 0.25 { cut::rank(piece, viewport) } else { 0.0 };
            match !self.old_plans {
                true => cover.split_distinct(viewport, count, rank),
                false => cover.split(viewport, count, rank),
            }
        }
        self.thinned |= cover.thinned;
        self.left_out
            .into_iter()
            .chain(self.thinned.then_some(THINNED))
            .for_each(|note| progress.note(note));
        Ok(cut::plan(viewport, cover, (samples, threads), (&self.clouds, false), pass))
    }

    fn copy(&self) -> Box<dyn SampleSource> {
        Box::new(self.clone())
    }

    fn keep_old_plans(&mut self) {
        self.old_plans = true;
    }

    fn errs_by_itself(&self) -> bool {
        self.thinned || self.left_out.is_some()
    }

    fn thins(&self) -> bool {
        self.errs_by_itself()
    }

    fn unmeasured_error(&self) -> f64 {
        if self.left_out.is_some() { 2.0 } else { 0.0 }
    }

    fn proves_emptiness(&self) -> bool {
        !self.errs_by_itself()
    }
}
