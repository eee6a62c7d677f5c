//! The figures that matter to one view, as a graph and a cover that the fields of any system can take.
//!
//! The descent uses big numbers until the figures are at most a few thousand views wide. The graph
//! then has only the figures that they are made of, down to those that are too small to see.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::drawing::{Drawing, Tree};
use super::figure::{Part, SEGMENT};
use crate::cover::{ColorIndex, Coloring, Cover, Piece, Viewport, likeness};
use crate::error::Result;
use crate::film::Target;
use crate::spec::lsystem::Pen;
use crate::system::complex::Complex;
use crate::system::hull::Hull;
use crate::system::real::{self, real};
use crate::system::{Edge, Graph, State, System, mix};

/// log₂ of how much larger than the view a figure is when f64 takes it over.
const HANDOVER: f64 = 11.0;
/// log₂ of the radius in pixels below which a figure is a point.
const POINT: f64 = -14.0;
/// The most figures that the descent keeps; and so many once it has had to leave some out, while the
/// view is still so many halvings away.
const MAX_PIECES: usize = 2048;
const FAR_PIECES: (usize, f64) = (256, 6.0);

/// One copy of a figure. Its centre is from the view's.
struct Copy {
    figure: usize,
    center: Complex,
    step: Complex,
    log_radius: f64,
    log_mass: f64,
    pen: Pen,
    depth: usize,
    hash: u64,
}

pub(super) struct View {
    pub viewport: Viewport,
    pub roots: Cover,
    /// For each state: whether it is a segment, and whether its parts differ in colour.
    pub segments: Vec<bool>,
    pub varied: Vec<bool>,
}

impl Tree {
    /// The copies that may come within 2^`log_view` of `center`, or with `nearest` those that may hold
    /// the nearest point of anything there; and whether some had to be left out.
    fn descend(&self, center: &Complex, log_view: f64, nearest: bool) -> (Vec<Copy>, bool) {
        let (whole, figures) = (self.whole(), &self.figures.0);
        let step = Complex::new(DVec2::X, 64);
        let mut copies = vec![Copy {
            figure: self.root,
            center: whole.center.minus(center).rounded(self.bits),
            step,
            log_radius: whole.log_radius,
            log_mass: 0.0,
            pen: Pen::KEEP,
            depth: 0,
            hash: 0,
        }];
        let mut thinned = false;
        loop {
            // Lengths are in a unit that suits the largest copy.
            let largest = copies.iter().map(|copy| copy.log_radius).fold(log_view, f64::max);
            let unit =
                copies.iter().map(|copy| copy.center.log_length()).fold(largest, f64::max).ceil();
            let map = |copy: &Copy| {
                [copy.step.resized(copy.log_radius - unit), copy.center.over(unit as isize)]
            };
            let span = |copy: &Copy| {
                let ([turn, offset], own) = (map(copy), &figures[copy.figure]);
                let corners: Vec<DVec2> =
                    own.outline.iter().map(|corner| turn.rotate(*corner) + offset).collect();
                let reached = corners.iter().map(|corner| corner.length()).fold(f64::MAX, f64::min);
                [
                    crate::system::polygon::distance(&corners, DVec2::ZERO)
                        - own.slack * turn.length(),
                    reached,
                ]
            };
            let spans: Vec<[f64; 2]> = copies.iter().map(span).collect();
            let (view, reached) = (
                (log_view - unit).exp2(),
                spans.iter().map(|span| span[1]).fold(f64::MAX, f64::min),
            );
            // Other metrics may find their nearest point up to √2 times farther away.
            let reach = if nearest { 1.42 * (reached + view) + view } else { view } + 1e-11;
            let mut ranked: Vec<(f64, Copy)> = spans
                .iter()
                .map(|span| span[0])
                .zip(copies)
                .filter(|(least, _)| *least <= reach)
                .collect();
            let is_far = thinned && largest > log_view + HANDOVER + FAR_PIECES.1;
            let most = if is_far { FAR_PIECES.0 } else { MAX_PIECES };
            if ranked.len() > most {
                ranked.sort_by_key(|(least, copy)| (*least > 0.0, copy.hash));
                ranked.truncate(most / 2);
                thinned = true;
            }
            let apart = if nearest {
                ranked.iter().map(|own| own.0).fold(f64::MAX, f64::min).max(0.0).log2() + unit
            } else {
                f64::MIN
            };
            let goal = (log_view + HANDOVER).max(apart);
            if ranked.iter().all(|(_, copy)| copy.log_radius <= goal) {
                return (ranked.into_iter().map(|own| own.1).collect(), thinned);
            }
            let (mut next, mut places) = (Vec::<Copy>::new(), HashMap::new());
            for (_, copy) in ranked {
                let split = copy.log_radius > goal.max(largest - 1.0);
                for child in if split { self.parts(&copy).collect() } else { vec![copy] } {
                    // A path that is drawn twice counts once, with the length of both.
                    let key = likeness(
                        child.figure,
                        map(&child).map(|z| z.to_array()).as_flattened(),
                        1e-12,
                    );
                    let at = *places.entry(key).or_insert(next.len());
                    match next.get_mut(at).filter(|twin| {
                        twin.center.minus(&child.center).log_length().max(
                            twin.step.minus(&child.step).log_length()
                                + figures[child.figure].log_radius,
                        ) < log_view - 30.0
                    }) {
                        Some(twin) => {
                            *twin = Copy {
                                log_mass: twin.log_mass.max(child.log_mass)
                                    + (1.0 + (-(twin.log_mass - child.log_mass).abs()).exp2())
                                        .log2(),
                                ..child
                            }
                        }
                        None => next.push(child),
                    }
                }
            }
            copies = next;
        }
    }

    fn parts<'a>(&'a self, copy: &'a Copy) -> impl Iterator<Item = Copy> + 'a {
        self.figures.0[copy.figure].parts.iter().zip(0..).map(move |(part, number)| {
            let step = copy.step.times(&part.step);
            Copy {
                figure: part.figure,
                center: copy.center.plus(&copy.step.times(&part.offset)),
                log_radius: self.figures.0[part.figure].log_radius + step.log_length(),
                step,
                log_mass: copy.log_mass + part.share.log2(),
                pen: copy.pen.then(part.pen),
                depth: copy.depth + part.depth,
                hash: mix(copy.hash, number),
            }
        })
    }

    /// From the unit disk to z × `turn` + `offset`. A segment's map is flat, which tells its direction.
    fn map(figure: usize, [turn, offset]: [DVec2; 2]) -> DAffine3 {
        let across = if figure == SEGMENT { DVec2::ZERO } else { turn.perp() };
        DAffine3::from_cols(turn.extend(0.0), across.extend(0.0), DVec3::ZERO, offset.extend(0.0))
    }

    /// What `part` of `outer` does to the colour index, as [`Coloring`] takes it from an edge.
    fn shade(&self, outer: usize, part: &Part, coloring: Coloring) -> f64 {
        let figures = &self.figures.0;
        match (coloring, part.pen) {
            (Coloring::Pen, Pen::Add(more)) => more.into(),
            (Coloring::Pen, Pen::Set(index)) => f64::from(index) - 256.0,
            _ => {
                (part.depth as f64 + figures[part.figure].mean_depth - figures[outer].mean_depth)
                    / self.whole().max_depth.max(1) as f64
            }
        }
    }
}

impl Drawing {
    pub(super) fn view(&self, target: &Target, coloring: Coloring, nearest: bool) -> Result<View> {
        let projection = &target.projection;
        let (tree, log_scale) =
            (self.tree(projection.depth + 32.0)?, real::log2(&projection.scale));
        let [x, y, _] = real::sum(&projection.center, &projection.origin);
        // Tiles reach a little past the picture.
        let log_view = projection.log_radius().max(7.0 - log_scale) + 0.5;
        let (mut copies, thinned) = tree.descend(&Complex(x, y), log_view, nearest);
        copies.retain(|copy| copy.center.log_length() + log_scale < 100.0);

        // The largest that each figure is on screen. A figure comes after its parts.
        let mut sizes = BTreeMap::from([(SEGMENT, f64::MAX)]);
        let note = |sizes: &mut BTreeMap<usize, f64>, figure, size: f64| {
            sizes.entry(figure).and_modify(|known| *known = known.max(size)).or_insert(size);
        };
        copies.iter().for_each(|copy| note(&mut sizes, copy.figure, copy.log_radius + log_scale));
        let mut used = Vec::new();
        while let Some((figure, size)) = sizes.pop_last() {
            used.push((figure, size > POINT));
            for part in
                tree.figures.0[figure].parts.iter().filter(|_| size > POINT && figure != SEGMENT)
            {
                note(&mut sizes, part.figure, size + part.map[0].length().log2());
            }
        }
        let state_of = |figure: usize| used.partition_point(|own| own.0 > figure);
        let hulls: Vec<Hull> = used.iter().map(|own| tree.figures.0[own.0].hull()).collect();
        let state = |&(figure, seen): &(usize, bool)| {
            let edge = |index, inner, map, chance, shade| Edge {
                index,
                map,
                inner: state_of(inner),
                chance,
                cumulative: 0.0,
                shade,
            };
            let own = &tree.figures.0[figure];
            let parts = own.parts.iter().enumerate().map(|(index, part)| {
                edge(
                    index,
                    part.figure,
                    Tree::map(part.figure, part.map),
                    part.share,
                    tree.shade(figure, part, coloring),
                )
            });
            let point = || {
                vec![edge(0, figure, Tree::map(figure, [DVec2::ZERO, own.outline[0]]), 1.0, 0.0)]
            };
            let mut state =
                State { name: None, edges: if seen { parts.collect() } else { point() } };
            state.normalise();
            state
        };
        let system = System::of_pieces(Graph { states: used.iter().map(state).collect() }, hulls);
        let view_size = (tree.whole().log_radius + log_scale - projection.depth.max(0.0)).exp2();
        let viewport =
            Viewport::of_pieces(Arc::new(system), projection, target.tile, coloring, view_size);

        let heaviest = copies.iter().map(|copy| copy.log_mass).fold(f64::MIN, f64::max);
        let piece = |copy: &Copy| {
            let map = [
                copy.step.resized(copy.log_radius + log_scale),
                copy.center.scaled(&(&projection.scale * real(1.0, 64))).over(0),
            ];
            let map = DAffine3::from_mat3(projection.rotation) * Tree::map(copy.figure, map);
            let sum = match (coloring, Pen::Set(Pen::FIRST).then(copy.pen)) {
                (Coloring::Pen, Pen::Set(index)) => index.into(),
                (Coloring::Branching, _) => {
                    (copy.depth as f64 + tree.figures.0[copy.figure].mean_depth)
                        / tree.whole().max_depth.max(1) as f64
                }
                _ => 0.0,
            };
            let mass = (copy.log_mass - heaviest).max(-200.0).exp2();
            Piece {
                color_index: ColorIndex { sum: sum as f32, ..ColorIndex::default() },
                ..viewport.piece(map, state_of(copy.figure), mass, copy.hash)
            }
        };
        let varied = |own: &(usize, bool)| match coloring {
            Coloring::Pen => tree.figures.0[own.0].recolored,
            Coloring::Branching => tree.figures.0[own.0].max_depth > 0,
            _ => false,
        };
        Ok(View {
            roots: Cover { pieces: copies.iter().map(piece).collect(), thinned },
            segments: used.iter().map(|own| own.0 == SEGMENT).collect(),
            varied: used.iter().map(varied).collect(),
            viewport,
        })
    }
}
