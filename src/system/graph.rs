//! The control graph that every system compiles to.
//!
//! Each state has an attractor and a probability measure. An edge of a state carries the attractor
//! of its `inner` state into it, and holds the share `chance` of its mass. State 0 is what is
//! drawn. Every algorithm descends from there, so a reducible graph traps nothing.

use glam::DAffine3;

use super::{Ball, markov};

/// The state that is drawn.
pub(crate) const ROOT: usize = 0;

/// Which map may follow which.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Control {
    Plain,
    /// Row i holds the relative chances of the map applied after map i.
    Markov(Vec<Vec<f64>>),
    /// Such a chain, whose points count by the visibility of the map that made them.
    WithOpacity {
        next: Vec<Vec<f64>>,
        visibility: Vec<f64>,
    },
    Automaton(Automaton),
}

/// Named states; map i carries each state of `from[i]` into each state of `to[i]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Automaton {
    pub names: Vec<String>,
    pub from: Vec<Vec<usize>>,
    pub to: Vec<Vec<usize>>,
    pub show: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    /// The map's number in the scene, from 0.
    pub index: usize,
    pub map: DAffine3,
    pub inner: usize,
    pub chance: f64,
    /// The chances of this edge and of those before it.
    pub cumulative: f64,
    /// Where colouring by state puts this edge, from 0 to 1.
    pub shade: f64,
}

impl Edge {
    pub fn new(maps: &[DAffine3], index: usize, inner: usize, chance: f64, shade: f64) -> Self {
        Self { index, map: maps[index], inner, chance, cumulative: 0.0, shade }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// The automaton's name for it, if it has one.
    pub name: Option<String>,
    pub edges: Vec<Edge>,
}

impl State {
    /// Scales the chances to a sum of 1.
    pub fn normalise(&mut self) {
        let total: f64 = self.edges.iter().map(|edge| edge.chance).sum();
        let mut sum = 0.0;
        for edge in &mut self.edges {
            edge.chance /= total;
            sum += edge.chance;
            edge.cumulative = sum;
        }
        if let Some(last) = self.edges.last_mut() {
            last.cumulative = 1.0;
        }
    }

    /// The edge whose share of the interval from 0 to 1 holds `u`.
    pub fn pick(&self, u: f64) -> &Edge {
        let at = self.edges.partition_point(|edge| edge.cumulative <= u);
        &self.edges[at.min(self.edges.len() - 1)]
    }
}

/// States that all have edges, and that can all be reached from [`ROOT`].
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub states: Vec<State>,
}

/// Item `index` of `count` as a number from 0 to 1.
pub(crate) fn spread(index: usize, count: usize) -> f64 {
    if count > 1 { index as f64 / (count - 1) as f64 } else { 0.5 }
}

impl Graph {
    /// The graph of `maps` under `control`, or `None` if nothing would be drawn.
    /// A map of weight zero is switched off.
    pub fn new(maps: &[DAffine3], weights: &[f64], control: &Control) -> Option<Self> {
        let states = match control {
            Control::Plain => {
                let edges = (0..maps.len()).map(|i| Edge::new(maps, i, ROOT, weights[i], 0.5));
                vec![State { name: None, edges: edges.collect() }]
            }
            Control::Markov(next) => markov::states(maps, weights, next, &vec![1.0; maps.len()]),
            Control::WithOpacity { next, visibility } => {
                markov::states(maps, weights, next, visibility)
            }
            Control::Automaton(automaton) => automaton_states(maps, weights, automaton),
        };
        let mut states = live(states);
        if let Control::Automaton(automaton) = control
            && automaton.show.len() > 1
        {
            // The shown states share the mass equally.
            let shown = automaton.show.iter().flat_map(|&state| &states[state + 1].edges);
            states[ROOT].edges = shown.cloned().collect();
            states[ROOT].normalise();
        }
        let root = match control {
            Control::Automaton(automaton) if automaton.show.len() == 1 => automaton.show[0] + 1,
            _ => ROOT,
        };
        (!states[root].edges.is_empty()).then(|| Self { states: reachable(&states, root) })
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.states.iter().flat_map(|state| &state.edges)
    }

    /// The same graph in coordinates where each state's ball is the unit ball.
    pub fn in_unit_balls(&self, balls: &[Ball]) -> Self {
        let mut graph = self.clone();
        for (state, outer) in graph.states.iter_mut().zip(balls) {
            for edge in &mut state.edges {
                let inner = &balls[edge.inner];
                let offset = edge.map.transform_point3(inner.center) - outer.center;
                edge.map.matrix3 *= inner.radius / outer.radius;
                edge.map.translation = offset / outer.radius;
            }
        }
        graph
    }
}

/// The automaton's states, after an empty one that is kept for the union of those shown.
fn automaton_states(maps: &[DAffine3], weights: &[f64], automaton: &Automaton) -> Vec<State> {
    let Automaton { names, from, to, show } = automaton;
    let names = std::iter::once(None).chain(names.iter().cloned().map(Some));
    let mut states: Vec<State> = names.map(|name| State { name, edges: Vec::new() }).collect();
    let count = states.len() - 1;
    for index in 0..maps.len() {
        for &outer in &to[index] {
            for &inner in &from[index] {
                // One shown state would be one colour, so it is coloured by where its parts came from.
                let shade = spread(if show.len() > 1 { outer } else { inner }, count);
                let edge = Edge::new(maps, index, inner + 1, weights[index], shade);
                states[outer + 1].edges.push(edge);
            }
        }
    }
    states
}

/// Drops the edges that carry no mass or an empty attractor.
fn live(mut states: Vec<State>) -> Vec<State> {
    loop {
        let empty: Vec<bool> = states.iter().map(|state| state.edges.is_empty()).collect();
        let before: usize = states.iter().map(|state| state.edges.len()).sum();
        for state in &mut states {
            state.edges.retain(|edge| edge.chance > 0.0 && !empty[edge.inner]);
        }
        if states.iter().map(|state| state.edges.len()).sum::<usize>() == before {
            states.iter_mut().for_each(State::normalise);
            return states;
        }
    }
}

/// The states that a descent from `root` meets, numbered in that order.
fn reachable(states: &[State], root: usize) -> Vec<State> {
    let mut numbers = vec![None; states.len()];
    numbers[root] = Some(ROOT);
    let mut found = vec![states[root].clone()];
    let mut at = 0;
    while at < found.len() {
        for e in 0..found[at].edges.len() {
            let inner = found[at].edges[e].inner;
            found[at].edges[e].inner = *numbers[inner].get_or_insert_with(|| {
                found.push(states[inner].clone());
                found.len() - 1
            });
        }
        at += 1;
    }
    found
}
