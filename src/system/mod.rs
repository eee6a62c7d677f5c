//! The mathematics of affine iterated function systems: no GPU and no I/O.
//!
//! A [`System`] is a control graph together with what can be said about it. Its coordinates are
//! relative to an origin near the attractor, so that f64 keeps the shape of a distant one.

pub(crate) mod bodies;
mod bounds;
mod boxes;
pub(crate) mod circle;
pub(crate) mod complex;
mod contraction;
mod dimension;
mod graph;
pub(crate) mod hull;
pub(crate) mod linear;
pub(crate) mod markov;
mod metric;
pub(crate) mod moments;
pub(crate) mod oriented_box;

pub(crate) mod polygon;
pub(crate) mod polytope;
mod random;
pub(crate) mod real;
mod rice;
mod sample;
mod shape;

mod weights;

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};

pub(crate) use bounds::Extent;
pub use boxes::{BoxCounts, DimensionEstimate};
pub use circle::EscapeKind;
pub use contraction::Contraction;
pub use dimension::Dimension;

pub(crate) use graph::{Automaton, Control, Edge, Graph, ROOT, State, spread};
pub use metric::Metric;
pub(crate) use random::{Random, alias, mix, unit};
pub(crate) use sample::Sampler;
pub(crate) use shape::Shape;
pub use weights::Charge;
pub(crate) use weights::Weights;

/// A ball that holds an attractor, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    pub(crate) center: DVec3,
    pub(crate) radius: f64,
}

impl Ball {
    /// The centre; z is 0 in the plane.
    pub fn center(&self) -> [f64; 3] {
        self.center.to_array()
    }

    /// The radius.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

/// A composition of maps, and the state whose attractor it is applied to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub map: DAffine3,
    pub state: usize,
}

impl Word {
    pub fn empty(state: usize) -> Self {
        Self { map: DAffine3::IDENTITY, state }
    }

    pub fn then(&self, edge: &Edge) -> Self {
        Self { map: self.map * edge.map, state: edge.inner }
    }

    pub fn children(self, graph: &Graph) -> impl Iterator<Item = Self> {
        graph.states[self.state].edges.iter().map(move |edge| self.then(edge))
    }

    pub fn ratio(&self) -> f64 {
        linear::norm(&self.map.matrix3)
    }
}

/// An item ordered by a number alone, for heaps.
#[derive(Clone)]
pub(crate) struct Ranked<T>(pub f64, pub T);

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}

/// The point between `low` and `high` at which `too_low` stops holding.
pub(crate) fn bisect(
    mut low: f64,
    mut high: f64,
    steps: usize,
    too_low: impl Fn(f64) -> bool,
) -> f64 {
    for _ in 0..steps {
        let middle = (low + high) / 2.0;
        if too_low(middle) { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

/// What defines a system.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    pub space: usize,
    pub origin: DVec3,
    /// About `origin`.
    pub maps: Vec<DAffine3>,
    pub weights: Weights,
    pub control: Control,
}

/// An iterated function system and what is known about its attractor.
///
/// Get one from [`Scene::system`](crate::Scene::system). Maps that never run, such as those of
/// weight zero, are no part of the attractor.
pub struct System {
    pub(crate) definition: Definition,
    pub(crate) graph: Graph,
    contraction: Contraction,
    /// For each state, contractions that carry its attractor; empty unless strict or eventual.
    words: Vec<Vec<Word>>,
    /// Whether balancing found a tiling, whose weights are not those of the adaptive cut.
    pub(crate) weighted_by_volume: bool,
    condensation: Option<bodies::Condensation>,
    shape: OnceLock<Shape>,
}

impl System {
    /// `None` if the control leaves nothing to draw.
    pub(crate) fn new(definition: Definition) -> Option<Self> {
        let Definition { space, maps, weights, control, .. } = &definition;
        let chain = matches!(control, Control::Markov(_) | Control::WithOpacity { .. });
        let start = match weights {
            Weights::Given(given) => given.clone(),
            Weights::Balanced if chain => vec![1.0; maps.len()],
            _ => weights::by_determinant(maps, *space),
        };
        let mut graph = Graph::new(maps, &start, control)?;
        let words = contraction::contracting_words(&graph);
        let contracts =
            |edge: &Edge| linear::norm(&edge.map.matrix3) < contraction::NOT_CONTRACTING;
        let contraction = match words {
            Some(_) if graph.edges().all(contracts) => Contraction::Strict,
            Some(_) => Contraction::Eventual,
            None if contraction::contracts_on_average(&graph) => Contraction::Average,
            None => Contraction::None,
        };
        let weighted_by_volume = words.is_some()
            && *weights == Weights::Balanced
            && !chain
            && weights::balance(&mut graph, *space);
        let words = words.unwrap_or_default();
        Some(Self {
            definition,
            graph,
            contraction,
            words,
            weighted_by_volume,
            condensation: None,
            shape: OnceLock::new(),
        })
    }

    /// The bounded system `bare` with a condensation set.
    pub(crate) fn with_bodies(bare: Arc<Self>, bodies: Vec<bodies::Body>) -> Self {
        let (graph, maps) = bodies::condensed(&bare, &bodies);
        Self {
            definition: bare.definition.clone(),
            words: contraction::contracting_words(&graph).unwrap_or_default(),
            graph,
            contraction: bare.contraction,
            weighted_by_volume: bare.weighted_by_volume,
            condensation: Some(bodies::Condensation { bodies, maps, bare }),
            shape: OnceLock::new(),
        }
    }

    /// A bounded set in the plane that is given by its pieces: each state of `graph` lies in the unit
    /// disk and within its hull. It has no maps of its own.
    pub(crate) fn of_pieces(graph: Graph, hulls: Vec<hull::Hull>) -> Self {
        Self {
            definition: Definition {
                space: 2,
                origin: DVec3::ZERO,
                maps: Vec::new(),
                weights: Weights::Balanced,
                control: Control::Plain,
            },
            contraction: Contraction::Eventual,
            words: vec![Vec::new()],
            weighted_by_volume: false,
            condensation: None,
            shape: Shape::of_hulls(&graph, hulls).into(),
            graph,
        }
    }

    /// 2 in the plane, 3 in space.
    pub fn space(&self) -> usize {
        self.definition.space
    }

    /// How the system contracts.
    pub fn contraction(&self) -> Contraction {
        self.contraction
    }

    /// Whether the attractor is known to be bounded.
    pub(crate) fn is_bounded(&self) -> bool {
        !self.words.is_empty()
    }

    /// Each map's contraction ratio: the spectral norm of its matrix.
    pub fn ratios(&self) -> Vec<f64> {
        self.definition.maps.iter().map(|map| linear::norm(&map.matrix3)).collect()
    }

    /// The exact ratio of a composition. `address` holds map numbers from 0, the last applied
    /// first. `None` if there is no such map.
    pub fn ratio_of(&self, address: &[usize]) -> Option<f64> {
        let mut maps = address.iter().map(|&index| self.definition.maps.get(index));
        let product = maps.try_fold(DAffine3::IDENTITY, |all, map| Some(all * *map?))?;
        Some(linear::norm(&product.matrix3))
    }

    /// Each map's weight; they sum to 1. For a Markov chain these are the stationary shares.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.definition.maps.len()];
        let states = match (&self.definition.control, &self.definition.weights) {
            (Control::Automaton(_), Weights::Given(given)) => return markov::normalised(given),
            (Control::Automaton(_), _) => &self.bare().graph.states[..],
            _ => &self.bare().graph.states[..=ROOT],
        };
        let edges = states.iter().flat_map(|s| &s.edges);
        edges.for_each(|edge| weights[edge.index] += edge.chance);
        markov::normalised(&weights)
    }

    /// The maps that run, if they are all contractions and there are no bodies.
    fn contractions(&self) -> Option<Vec<DAffine3>> {
        if self.condensation.is_some() {
            return None;
        }
        let mut runs = vec![None; self.definition.maps.len()];
        self.graph.edges().for_each(|edge| runs[edge.index] = Some(edge.map));
        (self.contraction == Contraction::Strict).then(|| runs.into_iter().flatten().collect())
    }

    fn in_world(&self, ball: Ball) -> Ball {
        Ball { center: ball.center + self.definition.origin, ..ball }
    }

    /// Rice's ball: the smallest that holds its own image under every map. Strict systems without bodies only.
    pub fn rice_ball(&self) -> Option<Ball> {
        Some(self.in_world(rice::ball(&self.contractions()?)))
    }

    /// Rice's ball extended to control and to eventual contraction: a ball for each state, with
    /// the automaton's name for it if it has one. The first holds all that is drawn. Empty if the
    /// system contracts only on average.
    pub fn state_balls(&self) -> Vec<(Option<&str>, Ball)> {
        let balls = if self.is_bounded() { rice::state_balls(&self.words) } else { Vec::new() };
        let names = self.graph.states.iter().map(|state| state.name.as_deref());
        names.zip(balls.into_iter().map(|ball| self.in_world(ball))).collect()
    }

    /// Hart and DeFanti's ball, to compare with Rice's. Strict systems only.
    pub fn hart_defanti_ball(&self) -> Option<Ball> {
        Some(self.in_world(rice::hart_defanti(&self.contractions()?)))
    }

    /// Canright's envelope, a ball for each map, to compare with Rice's. Strict systems only.
    pub fn canright_envelope(&self) -> Option<Vec<Ball>> {
        let balls = rice::canright(&self.contractions()?);
        Some(balls.into_iter().map(|ball| self.in_world(ball)).collect())
    }

    /// The least and greatest corner of a box that holds the attractor and is at most 0.1% too
    /// large. `None` if the system contracts only on average.
    pub fn bounding_box(&self) -> Option<([f64; 3], [f64; 3])> {
        if !self.is_bounded() {
            return None;
        }
        let Extent { min, max } = self.shape().tight_box(self)?;
        let origin = self.definition.origin;
        // The sum with a distant origin is rounded, and must round outwards.
        let margin = origin.abs() * f64::EPSILON;
        Some(((min + origin - margin).to_array(), (max + origin + margin).to_array()))
    }

    /// The similarity dimension, from the maps' ratios. Strict systems only. It is the Hausdorff
    /// dimension for similarities that do not overlap, and an upper bound otherwise.
    pub fn similarity_dimension(&self) -> Option<f64> {
        (self.contraction == Contraction::Strict).then(|| dimension::similarity(&self.bare().graph))
    }

    /// An estimate of the box-counting dimension, good to about 0.1. `None` without an attractor.
    pub fn box_dimension(&self) -> Option<f64> {
        if self.contraction == Contraction::None {
            return None;
        }
        let (shape, graph) = (self.shape(), self.uniform_graph());
        let mut points = Vec::new();
        let mut sampler = Sampler::new(&graph, &shape.anchors, 0);
        sampler.stratified(&graph, ROOT, 1 << 18, |point, _| points.push(point));
        Some(dimension::box_counting(&points, &shape.extent))
    }

    /// The best estimate of the attractor's box dimension. `None` without an attractor.
    pub fn dimension(&self) -> Option<Dimension> {
        let mut best = dimension::best(self.bare(), self.bare().box_dimension()?);
        // Copies of a body add up to no more than this where the pieces do not overlap.
        best.value = best.value.max(self.dimension_of_bodies());
        Some(best)
    }

    /// The generalised dimension D_q of its measure, where theory gives it: for similarities whose
    /// images do not overlap, and no control. [`box_counts`](crate::box_counts) estimates any other.
    pub fn generalised_dimension(&self, q: f64) -> Option<f64> {
        let is_exact = self.condensation.is_none() && self.dimension().is_some_and(|it| it.exact);
        is_exact.then(|| dimension::generalised(&self.graph.states[ROOT].edges, q))
    }

    /// The graph with its mass spread evenly over the attractor, where it has bounds.
    pub(crate) fn uniform_graph(&self) -> Graph {
        let mut graph = self.graph.clone();
        if self.is_bounded() && self.condensation.is_none() {
            weights::balance(&mut graph, self.space());
        }
        graph
    }

    /// Where the attractor lies. Meaningless if there is none.
    pub(crate) fn shape(&self) -> &Shape {
        self.shape.get_or_init(|| Shape::new(self))
    }
}
