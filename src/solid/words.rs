//! The top of a state's tree of words, composed in advance so that a ray takes many levels in one hierarchy.

use std::collections::BinaryHeap;

use glam::DAffine3;

use crate::system::linear::norm;
use crate::system::{Edge, Graph, Ranked};

/// The most maps in a word.
const LONGEST: u32 = 200;

pub(crate) struct Word<'a> {
    pub map: DAffine3,
    pub state: usize,
    /// The word that is one map shorter, and that map's edge. The empty word has none.
    pub origin: Option<(usize, &'a Edge)>,
    pub is_leaf: bool,
    length: u32,
}

/// About `budget` words of `state`, with leaves of even size. The empty word comes first, and each other
/// after its parent. One that ends in an edge that `is_final` stays a leaf. Also returns the ratio of the largest other leaf.
pub(crate) fn compose(
    graph: &Graph,
    state: usize,
    budget: usize,
    is_final: impl Fn(&Edge) -> bool,
) -> (Vec<Word<'_>>, f64) {
    let mut words =
        vec![Word { map: DAffine3::IDENTITY, state, origin: None, is_leaf: true, length: 0 }];
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, 0)]);
    while let Some(&Ranked(_, at)) = open.peek() {
        let Word { map, state, length, .. } = words[at];
        let edges = &graph.states[state].edges;
        if at > 0 && (words.len() + edges.len() > budget || length > LONGEST) {
            break;
        }
        open.pop();
        words[at].is_leaf = false;
        for edge in edges {
            let map = map * edge.map;
            open.extend((!is_final(edge)).then(|| Ranked(norm(&map.matrix3), words.len())));
            words.push(Word {
                map,
                state: edge.inner,
                origin: Some((at, edge)),
                is_leaf: true,
                length: length + 1,
            });
        }
    }
    (words, open.peek().map_or(0.0, |largest| largest.0))
}

/// The entries that a ray's stack needs for hierarchies whose leaves have this `ratio`, to `shrink` a piece so many times.
pub(crate) fn stack_depth(ratio: f64, shrink: f64) -> u32 {
    const MOST: f64 = 40.0;
    (shrink.ln() / -ratio.clamp(1e-9, 0.999).ln()).ceil().min(MOST) as u32
}
