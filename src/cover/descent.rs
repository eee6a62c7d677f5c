//! The descent from the whole attractor to the pieces that touch a tiny disk, thinned without bias
//! in mass where they are too many.
//!
//! Pieces wider than the disk and strips narrower than it are thinned apart. Most wide ones have no
//! descendant in the disk, and those that do gain on all the others at each level, so their present
//! mass says little. Strips keep crossing the disk and multiply, and in the end are [lines].
//!
//! Where many wide pieces overlap, thinning may drop the only one that reaches the disk. The descent
//! then runs dry, backs up to before that thinning, and passes the place again by a search of
//! [preimages](super::preimages), which drops none. Billions of pieces can overlap, and then that
//! search gives up too. If the view was given by an address, a second descent never drops its pieces.

use super::deep::{DeepPiece, Exact};
use super::lines::{self, Line};
use super::particle::{Particle, Splitter};
use super::preimages::PreimageSearch;
use crate::spec::view::Address;
use crate::system::real::Point;
use crate::system::{Edge, Random, mix};

/// The most wide pieces: at first, and once so many parts of them have been looked at.
const WIDE: [usize; 2] = [4096, 512];
const WIDE_WORK: usize = 1 << 20;
/// The most pieces of a descent that is not thinned.
const COMPLETE: usize = 1024;
/// Lines that fill fewer bands than this are followed to the end, with so many pieces far from it.
const FEW_BANDS: f64 = 6.0;
const FEW_LINES: usize = 192;
/// Past so many halvings, the budgets far from the end shrink so that the work stays about the same.
const FULL_BUDGET_DEPTH: f64 = 400.0;
/// The most places that a descent can back up to, and how often it does.
const MAX_MARKS: usize = 32;
const MAX_RETRIES: usize = 48;
/// The steps of all its searches of preimages, without an address to fall back on and with one.
const SEARCH_WORK: [usize; 2] = [1 << 30, 1 << 25];
/// The most particles that one search may end in.
const MAX_FOUND: usize = 1 << 18;

/// How a descent keeps within its work.
#[derive(Clone, Copy)]
pub(crate) struct Thinning {
    /// The most strips at one level, and the most lines.
    pub strips: usize,
    /// A factor on the budgets that are fixed otherwise.
    pub effort: usize,
    /// A pixel's side in radii of the disk, if narrower pieces may be taken as lines.
    pub pixel: Option<f64>,
    pub seed: u64,
}

/// The state of a descent before a run of levels at which it thinned.
struct Mark<'a> {
    level: f64,
    particles: Vec<Particle<'a>>,
    was_thinned: bool,
}

pub(super) struct Descent<'a> {
    splitter: Splitter<'a>,
    /// `None` for a descent that gives up where it would have to thin.
    thinning: Option<Thinning>,
    random: Random,
    /// log₂ of the sizes of the pieces that are being split, and of those that it ends with, in radii.
    level: f64,
    goal: f64,
    /// What is left of [`FULL_BUDGET_DEPTH`]'s budgets, and the parts of wide pieces so far.
    share: f64,
    wide_work: usize,
    marks: Vec<Mark<'a>>,
    search: Option<PreimageSearch>,
    search_work: usize,
    /// Whether the latest level has dropped particles.
    dropped: bool,
    /// One of the smallest particles so far, and its level.
    deepest: (f64, Particle<'a>),
    pub particles: Vec<Particle<'a>>,
    pub lines: Vec<Line>,
    pub thinned: bool,
}

impl Exact {
    /// The pieces of at most 2^`log_size` that may come within 2^`log_radius` of `origin`, unless they
    /// or their ancestors are too many.
    pub fn descend(
        &self,
        origin: &Point,
        log_radius: f64,
        log_size: f64,
    ) -> Option<Vec<DeepPiece>> {
        let descent = Descent::run(self, origin, None, [log_radius, log_size], None)?;
        Some(descent.particles.iter().map(|own| descent.splitter.deep_piece(own)).collect())
    }

    /// The way to a plane piece that comes as near to `origin` as a descent to 2^`log_radius` finds any.
    pub(super) fn way_towards(
        &self,
        origin: &Point,
        address: Option<&Address>,
        log_radius: f64,
    ) -> Option<Vec<Edge>> {
        let thinning = Thinning { strips: 256, effort: 1, pixel: None, seed: 0 };
        let descent = Descent::run(self, origin, address, [log_radius; 2], Some(thinning))?;
        Some(descent.splitter.edges_to(&descent.deepest.1))
    }
}

impl<'a> Descent<'a> {
    /// As [`Exact::descend`]. With `thinning` there is always a result. `address` may lead into the disk.
    pub fn run(
        exact: &'a Exact,
        origin: &Point,
        address: Option<&'a Address>,
        [log_radius, log_size]: [f64; 2],
        thinning: Option<Thinning>,
    ) -> Option<Self> {
        let attempt = |guide, search_work| {
            let splitter = Splitter::new(exact, log_radius, guide);
            Self::attempt(splitter, origin, log_size - log_radius, thinning, search_work)
        };
        let first = attempt(None, SEARCH_WORK[usize::from(address.is_some())])?;
        if first.is_dry() && first.thinned && address.is_some() {
            return attempt(address, 0);
        }
        Some(first)
    }

    fn attempt(
        splitter: Splitter<'a>,
        origin: &Point,
        goal: f64,
        thinning: Option<Thinning>,
        search_work: usize,
    ) -> Option<Self> {
        let root = splitter.root(origin);
        let mut descent = Self {
            random: Random::new(thinning.map_or(0, |thinning| mix(thinning.seed, 1))),
            level: f64::INFINITY,
            goal,
            share: (FULL_BUDGET_DEPTH / root.frame.long.log_unit).min(1.0),
            wide_work: 0,
            marks: Vec::new(),
            search: None,
            search_work,
            dropped: false,
            deepest: (f64::INFINITY, root.clone()),
            particles: vec![root],
            lines: Vec::new(),
            thinned: false,
            splitter,
            thinning,
        };
        let mut retries = 0;
        while descent.level > descent.goal {
            descent.halve_and_mark()?;
            while descent.is_dry()
                && retries < MAX_RETRIES
                && let Some(mark) = descent.marks.pop()
            {
                retries += 1;
                if descent.back_up(mark).is_none() {
                    descent.marks.clear();
                }
            }
        }
        descent.thin_lines(1);
        Some(descent)
    }

    fn is_dry(&self) -> bool {
        self.particles.is_empty() && self.lines.is_empty()
    }

    fn halve_and_mark(&mut self) -> Option<()> {
        let may_back_up = self.thinning.is_some() && self.splitter.exact.system.shape().proven;
        let is_due = may_back_up && self.lines.is_empty() && !self.dropped;
        let mark = is_due.then(|| Mark {
            level: self.level,
            particles: self.particles.clone(),
            was_thinned: self.thinned,
        });
        self.dropped = false;
        self.halve()?;
        self.marks.extend(mark.filter(|_| self.dropped));
        self.marks.drain(..self.marks.len().saturating_sub(MAX_MARKS));
        if let Some(particle) = self.particles.first().filter(|_| self.level < self.deepest.0) {
            self.deepest = (self.level, particle.clone());
        }
        Some(())
    }

    /// Goes on from those parts of the particles of `mark` that a search cannot rule out. `None` if they
    /// or the steps to them are too many.
    fn back_up(&mut self, mark: Mark<'a>) -> Option<()> {
        let (splitter, mut found) = (&self.splitter, Vec::new());
        let search = self
            .search
            .get_or_insert_with(|| PreimageSearch::new(splitter.exact, self.search_work));
        for particle in mark.particles {
            // The latest word, and the particles along it. The next word mostly starts alike.
            let (mut latest, mut along) = (Vec::new(), vec![particle]);
            search.parts(&splitter.deep_piece(&along[0]), splitter.log_radius, |word| {
                let shared = word.iter().zip(&latest).take_while(|(a, b)| a == b).count();
                along.truncate(shared + 1);
                word.clone_into(&mut latest);
                while found.len() <= MAX_FOUND
                    && let Some(last) = along.last()
                {
                    match word.get(along.len() - 1).map(|&place| splitter.part(last, place)) {
                        Some(Some(part)) => along.push(part),
                        Some(None) => return,
                        None => return found.push(last.clone()),
                    }
                }
            })?;
        }
        (found.len() <= MAX_FOUND).then_some(())?;
        (self.level, self.particles, self.thinned) = (mark.level, found, mark.was_thinned);
        self.dropped = false;
        Some(())
    }

    /// Splits the particles until all are half as large as the largest was.
    fn halve(&mut self) -> Option<()> {
        let largest =
            self.particles.iter().map(|own| own.frame.long.log_unit).fold(self.goal, f64::max);
        self.level = (largest.min(self.level) - 1.0).max(self.goal);
        let (level, crowd) = (
            self.level,
            4 * self
                .thinning
                .map_or(COMPLETE, |thinning| thinning.strips.max(WIDE[0] * thinning.effort)),
        );
        let mut done = std::mem::take(&mut self.particles);
        let mut open: Vec<_> = done.extract_if(.., |own| own.frame.long.log_unit > level).collect();
        while !open.is_empty() {
            let mut next = Vec::new();
            for parent in open {
                let keep = |child: Particle<'a>| {
                    if child.frame.long.log_unit > level {
                        next.push(child)
                    } else {
                        done.push(child)
                    }
                };
                let parts = self.splitter.split(&parent, keep);
                self.wide_work += if parent.frame.is_strip() { 0 } else { parts };
                // A system of thousands of maps must be thinned as it goes.
                [&mut next, &mut done]
                    .into_iter()
                    .filter(|list| list.len() > crowd)
                    .try_for_each(|list| self.thin(list))?;
            }
            self.thin(&mut next)?;
            open = next;
        }
        self.splitter.merge(&mut done);
        self.thin(&mut done)?;
        self.particles = done;
        Some(())
    }

    /// Brings `particles` within their budgets; `None` if that may not be.
    fn thin(&mut self, particles: &mut Vec<Particle<'a>>) -> Option<()> {
        let Some(thinning) = self.thinning else {
            return (particles.len() <= ((COMPLETE as f64 * self.share) as usize).max(64))
                .then_some(());
        };
        let far = |budget: usize| ((budget as f64 * self.share) as usize).max(48) * thinning.effort;
        let (wide, few_lines) =
            (far(WIDE[usize::from(self.wide_work > WIDE_WORK * thinning.effort)]), far(FEW_LINES));
        if particles.len() <= few_lines.min(wide) && self.lines.is_empty() {
            return Some(());
        }
        // Near the end, the pieces must fill the view.
        let near_end = (thinning.strips as f64 * ((self.goal - self.level) / 2.0).exp2()) as usize;
        let mut strips: Vec<_> = particles.extract_if(.., |own| own.frame.is_strip()).collect();
        let half_pixel = thinning.pixel.unwrap_or(1.0 / 256.0) / 2.0;
        let mut narrow: Vec<_> =
            strips.extract_if(.., |own| own.frame.short.half_width() < half_pixel).collect();

        let as_lines = |narrow: &[Particle]| {
            narrow.iter().map(|own| Line::new(own, self.splitter.hull(own))).collect::<Vec<_>>()
        };
        let mut narrow_budget = thinning.strips;
        if narrow.len() > few_lines.max(near_end) || !self.lines.is_empty() {
            let found = as_lines(&narrow);
            let bands = if self.lines.is_empty() {
                lines::spread(&found, 2.0 * half_pixel)
            } else {
                f64::INFINITY
            };
            if bands < FEW_BANDS || thinning.pixel.is_none() {
                narrow_budget = ((few_lines as f64 * bands.min(FEW_BANDS)) as usize).max(near_end);
            } else if self.level > self.goal + 2.0
                && (!self.lines.is_empty() || narrow.len() > thinning.strips)
            {
                narrow.clear();
                self.lines.extend(found);
                self.thinned = true;
                self.thin_lines(3);
            }
        }
        self.resample(particles, wide.max(near_end), 0.5);
        for (mut class, budget) in [(strips, thinning.strips), (narrow, narrow_budget)] {
            if class.len() > budget {
                sort_across(&mut class, |own| {
                    lines::place(
                        own.frame.short.direction * own.frame.short.offset,
                        own.frame.long.direction,
                    )
                });
            }
            self.resample(&mut class, budget, 1.0);
            particles.append(&mut class);
        }
        Some(())
    }

    /// Keeps about `budget` particles, by the mass that is expected of them in the disk to the `power`.
    fn resample(&mut self, particles: &mut Vec<Particle>, budget: usize, power: f64) {
        if particles.len() > budget {
            let importance = |own: &Particle| {
                power * (own.log_mass - own.frame.long.log_unit - own.frame.short.log_unit)
            };
            let guided =
                particles.iter().position(|own| own.is_guided).map(|at| particles.remove(at));
            systematic(particles, budget, self.random.unit(), importance, |own, gain| {
                (own.log_mass, own.log_count) = (own.log_mass + gain, own.log_count + gain)
            });
            particles.extend(guided);
            (self.thinned, self.dropped) = (true, true);
        }
    }

    /// Brings the lines down to their budget if they are more than `slack` times that.
    fn thin_lines(&mut self, slack: usize) {
        let budget = self.thinning.map_or(0, |thinning| thinning.strips);
        if self.lines.len() > slack * budget {
            sort_across(&mut self.lines, |line| lines::place(line.middle, line.direction));
            systematic(
                &mut self.lines,
                budget,
                self.random.unit(),
                |line| line.log_mass,
                |line, gain| {
                    (line.log_mass, line.log_count) = (line.log_mass + gain, line.log_count + gain)
                },
            );
        }
    }
}

/// Puts neighbours in the view next to one another.
fn sort_across<T>(items: &mut [T], place: impl Fn(&T) -> (i64, f64)) {
    items.sort_by_cached_key(|item| {
        let (direction, distance) = place(item);
        (direction << 40) + (distance.clamp(-4.0, 4.0) * 1e9) as i64
    });
}

/// Systematic sampling (Madow): keeps at most `budget` items with chances in proportion to
/// 2^`importance`, evenly along the list from the random `start`. Each is told log₂ of 1 / its chance.
fn systematic<T>(
    items: &mut Vec<T>,
    budget: usize,
    start: f64,
    importance: impl Fn(&T) -> f64,
    gain: impl Fn(&mut T, f64),
) {
    let most = items.iter().map(&importance).fold(f64::NEG_INFINITY, f64::max);
    let weights: Vec<f64> =
        items.iter().map(|item| (importance(item) - most).max(-200.0).exp2()).collect();
    // Items that are sure to stay leave room for more of the others.
    let mut scale = budget as f64 / weights.iter().sum::<f64>();
    for _ in 0..8 {
        let sure = weights.iter().filter(|&&weight| weight * scale >= 1.0).count();
        let rest: f64 = weights.iter().filter(|&&weight| weight * scale < 1.0).sum();
        scale = scale.max(budget.saturating_sub(sure) as f64 / rest.max(1e-200));
    }
    let (mut chances, mut sum) = (weights.iter().map(|weight| (weight * scale).min(1.0)), start);
    items.retain_mut(|item| {
        let chance = chances.next().unwrap_or(1.0);
        sum += chance;
        let stays = sum >= 1.0;
        if stays {
            sum -= 1.0;
            gain(item, -chance.log2());
        }
        stays
    });
}
