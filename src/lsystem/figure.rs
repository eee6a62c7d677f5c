//! What a word draws: a few smaller figures, each placed by a turn, a scaling and a move.
//!
//! Sizes may lie far beyond the range of f64, so they are logarithms. Places are big numbers. Within
//! a figure's own disk, f64 does.

use glam::DVec2;

use crate::spec::lsystem::Pen;
use crate::system::complex::Complex;
use crate::system::hull::Hull;
use crate::system::polygon::{convex_hull, simplify};
use crate::system::real::real;

/// The figure of one step, which is its own two halves.
pub(super) const SEGMENT: usize = 0;
/// More parts than this are gathered into figures of their own.
const WIDEST: usize = 6;
/// The corners that a figure's outline keeps. With few, the slack would grow from order to order.
const CORNERS: usize = 24;

/// A figure as a word draws it: from where, with which step and colour, and within how many brackets.
pub(super) struct Placed {
    pub figure: usize,
    pub start: Complex,
    pub step: Complex,
    pub pen: Pen,
    pub depth: usize,
}

pub(super) struct Part {
    pub figure: usize,
    /// Its centre from the whole's, and its step, in the whole's steps.
    pub offset: Complex,
    pub step: Complex,
    /// From its disk to the whole's, both taken as the unit disk: z × the first + the second.
    pub map: [DVec2; 2],
    /// Its share of the whole's length.
    pub share: f64,
    pub pen: Pen,
    pub depth: usize,
}

/// Lengths are in the steps that the turtle has where it starts.
pub(super) struct Figure {
    pub center: Complex,
    /// log₂ of its disk's radius, of the length of all its segments, and of their count.
    pub log_radius: f64,
    pub log_length: f64,
    pub log_count: f64,
    /// In its disk: points of it, from whose convex hull no part is farther than `slack`.
    pub outline: Vec<DVec2>,
    pub slack: f64,
    /// The brackets around its segments, on average by length and at most.
    pub mean_depth: f64,
    pub max_depth: usize,
    /// Whether any of it has another colour than the turtle comes with.
    pub recolored: bool,
    /// In the order in which they are drawn.
    pub parts: Vec<Part>,
}

impl Figure {
    pub fn hull(&self) -> Hull {
        let mut corners = self.outline.clone();
        let slack = self.slack + simplify(&mut corners, crate::system::hull::CORNERS);
        Hull { corners: std::array::from_fn(|at| corners[at.min(corners.len() - 1)]), slack }
    }
}

/// Each comes after its parts.
pub(super) struct Figures(pub Vec<Figure>);

/// log₂ of the sum of the numbers that `logs` are the logarithms of.
fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let most = logs.clone().fold(f64::MIN, f64::max);
    most + logs.map(|log| (log - most).exp2()).sum::<f64>().log2()
}

impl Figures {
    pub fn new(bits: usize) -> Self {
        let on_axis = |x: f64| Complex::new(DVec2::X * x, bits);
        let half = |side: f64| Part {
            figure: SEGMENT,
            offset: on_axis(side / 4.0),
            step: on_axis(0.5),
            map: [DVec2::X / 2.0, DVec2::X * side / 2.0],
            share: 0.5,
            pen: Pen::KEEP,
            depth: 0,
        };
        Self(vec![Figure {
            center: on_axis(0.5),
            log_radius: -1.0,
            log_length: 0.0,
            log_count: 0.0,
            outline: vec![DVec2::NEG_X, DVec2::X],
            slack: 0.0,
            mean_depth: 0.0,
            max_depth: 0,
            recolored: false,
            parts: vec![half(-1.0), half(1.0)],
        }])
    }

    pub fn round_parts(&mut self, bits: usize) {
        for part in self.0.iter_mut().flat_map(|figure| &mut figure.parts) {
            (part.offset, part.step) = (part.offset.rounded(bits), part.step.rounded(bits));
        }
    }

    /// The number of the figure that all of `parts` make; `None` if they have no length.
    pub fn join(&mut self, mut parts: Vec<Placed>) -> Option<usize> {
        parts.retain(|part| part.step.log_length().is_finite());
        let bits = parts.first()?.step.0.precision();
        while parts.len() > WIDEST {
            let (size, mut rest) =
                (parts.len().div_ceil(parts.len().div_ceil(WIDEST)), parts.into_iter());
            let groups = std::iter::from_fn(|| {
                Some(rest.by_ref().take(size).collect::<Vec<_>>()).filter(|group| !group.is_empty())
            });
            let placed = |group| Placed {
                figure: self.add(group),
                start: Complex::new(DVec2::ZERO, bits),
                step: Complex::new(DVec2::X, bits),
                pen: Pen::KEEP,
                depth: 0,
            };
            parts = groups.map(placed).collect();
        }
        Some(self.add(parts))
    }

    fn add(&mut self, placed: Vec<Placed>) -> usize {
        let of = |part: &Placed| &self.0[part.figure];
        let centers: Vec<Complex> =
            placed.iter().map(|part| part.start.plus(&part.step.times(&of(part).center))).collect();
        let offsets: Vec<Complex> =
            centers.iter().map(|center| center.minus(&centers[0])).collect();
        let log_radius = |part: &Placed| of(part).log_radius + part.step.log_length();
        let log_length = |part: &Placed| of(part).log_length + part.step.log_length();
        let reaches = placed.iter().map(log_radius).chain(offsets.iter().map(Complex::log_length));
        let power = reaches.fold(f64::MIN, f64::max).ceil();
        let maps = placed.iter().zip(&offsets).map(|(part, offset)| {
            [part.step.resized(log_radius(part) - power), offset.over(power as isize)]
        });
        let maps: Vec<[DVec2; 2]> = maps.collect();

        let images = placed.iter().zip(&maps).flat_map(|(part, [turn, offset])| {
            of(part).outline.iter().map(move |corner| turn.rotate(*corner) + offset)
        });
        let mut outline = convex_hull(images.collect());
        let inherited =
            placed.iter().zip(&maps).map(|(part, map)| of(part).slack * map[0].length());
        let slack = inherited.fold(0.0, f64::max) + simplify(&mut outline, CORNERS);
        let [low, high] = [DVec2::min, DVec2::max]
            .map(|end| outline.iter().copied().reduce(end).unwrap_or_default());
        let middle = (low + high) / 2.0;
        let radius =
            outline.iter().map(|corner| corner.distance(middle)).fold(1e-9, f64::max) + slack;
        let center =
            centers[0].plus(&Complex::new(middle, 64).scaled(&(real(1.0, 64) << power as isize)));

        let whole_length = log_sum(placed.iter().map(log_length));
        let share = |part: &Placed| (log_length(part) - whole_length).max(-900.0).exp2();
        let figure = Figure {
            log_radius: power + radius.log2(),
            log_length: whole_length,
            log_count: log_sum(placed.iter().map(|part| of(part).log_count)),
            outline: outline.iter().map(|corner| (corner - middle) / radius).collect(),
            slack: slack / radius,
            mean_depth: placed
                .iter()
                .map(|part| share(part) * (part.depth as f64 + of(part).mean_depth))
                .sum(),
            max_depth: placed.iter().map(|part| part.depth + of(part).max_depth).max().unwrap_or(0),
            recolored: placed.iter().any(|part| part.pen != Pen::KEEP || of(part).recolored),
            parts: (placed.iter().zip(maps).zip(&centers))
                .map(|((part, [turn, offset]), own)| Part {
                    figure: part.figure,
                    offset: own.minus(&center),
                    step: part.step.clone(),
                    map: [turn / radius, (offset - middle) / radius],
                    share: share(part),
                    pen: part.pen,
                    depth: part.depth,
                })
                .collect(),
            center,
        };
        self.0.push(figure);
        self.0.len() - 1
    }
}
