//! One rectangle of a picture, and the pieces of the attractor as it sees them.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use glam::{DAffine3, DVec2, DVec3};

use super::{Attractor, ColorIndex, Coloring};
use crate::spec::{Projection, Tile};
use crate::system::linear::{norm, singular_values};
use crate::system::{Edge, Graph, ROOT, State, System, mix};

/// The image of one state's attractor under a composition of maps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// From the unit ball, which holds the state's attractor, to view coordinates.
    pub map: DAffine3,
    pub state: usize,
    /// Relative to the other pieces of the same frame.
    pub mass: f64,
    /// Its radius on screen, in pixels.
    pub size: f64,
    /// Of its address.
    pub hash: u64,
    pub color_index: ColorIndex,
}

pub(crate) type PinnedHashes = LazyLock<HashSet<u64>, Box<dyn FnOnce() -> HashSet<u64> + Send>>;

pub(super) fn address_hash(parent: u64, edge: &Edge) -> u64 {
    mix(parent, (edge.index << 16 | edge.inner) as u64)
}

#[derive(Clone)]
pub(crate) struct Viewport {
    pub system: Arc<System>,
    /// The system's graph in the coordinates of its balls, or a tree that stands in for it.
    pub graph: Arc<Graph>,
    /// The hashes of the pieces that hold the point looked at, which thinning must keep. They are
    /// found when it first asks.
    pub pinned: Arc<PinnedHashes>,
    pub focal: Option<f64>,
    /// The tile's corners, in pixels from the middle of the picture.
    pub min: DVec2,
    pub max: DVec2,
    pub coloring: Coloring,
    /// The size below which a piece's address starts to count for its colour index.
    pub view_size: f64,
}

impl Viewport {
    pub fn new(
        attractor: &Arc<Attractor>,
        projection: &Projection,
        tile: Tile,
        coloring: Coloring,
    ) -> Self {
        let (system, shape) = (attractor.system.clone(), attractor.system.shape());
        let radius = shape.balls[ROOT].radius * shape.fill[ROOT];
        let whole = radius
            * (crate::system::real::log2(&projection.scale) - projection.depth.max(0.0)).exp2();
        let view_size = if projection.focal.is_some() { f64::INFINITY } else { whole };
        let (attractor, whole) = (attractor.clone(), projection.clone());
        let pinned: PinnedHashes = LazyLock::new(Box::new(move || {
            let wanted = whole.focal.is_none() && attractor.system.is_bounded();
            let nearest_piece =
                wanted.then(|| attractor.nearest_piece(&whole, &whole.focus).ok()).flatten();
            nearest_piece
                .map(|nearest_piece| nearest_piece.hashes.iter().copied().collect())
                .unwrap_or_default()
        }));
        Self {
            pinned: Arc::new(pinned),
            ..Self::of_pieces(system, projection, tile, coloring, view_size)
        }
    }

    /// For a `system` that has no attractor to search for the point that is looked at.
    pub fn of_pieces(
        system: Arc<System>,
        projection: &Projection,
        tile: Tile,
        coloring: Coloring,
        view_size: f64,
    ) -> Self {
        let (min, pinned): (_, PinnedHashes) =
            (projection.corner_of(tile), LazyLock::new(Box::new(HashSet::new)));
        let (max, graph) =
            (min + DVec2::from_array(tile.size.map(f64::from)), system.shape().local.clone());
        Self {
            graph,
            pinned: Arc::new(pinned),
            system,
            focal: projection.focal,
            min,
            max,
            coloring,
            view_size,
        }
    }

    /// The same with `margin` more pixels on each side.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin, ..self.clone() }
    }

    /// The same without a point that thinning must keep, which spares the search for it.
    pub fn unpinned(self) -> Self {
        Self { pinned: Arc::new(LazyLock::new(Box::new(HashSet::new))), ..self }
    }

    /// The same with one more state, whose measure is even on the segment from (−1, 0) to (1, 0).
    pub fn with_segment(self) -> Self {
        let mut graph = (*self.graph).clone();
        let half = |x| {
            DAffine3::from_translation(DVec3::X * x)
                * DAffine3::from_scale(DVec3::new(0.5, 0.5, 0.0))
        };
        let edges = [0, 1]
            .map(|index| Edge::new(&[half(-0.5), half(0.5)], index, graph.states.len(), 0.5, 0.5));
        let mut segment = State { name: None, edges: edges.into() };
        segment.normalise();
        graph.states.push(segment);
        Self { graph: Arc::new(graph), ..self }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Half the tile's diagonal.
    pub fn radius(&self) -> f64 {
        (self.max - self.min).length() / 2.0
    }

    /// A piece whose address has not begun to count.
    pub fn piece(&self, map: DAffine3, state: usize, mass: f64, hash: u64) -> Piece {
        let radius = norm(&map.matrix3)
            * if self.coloring == Coloring::Given {
                1.0
            } else {
                self.system.shape().fill.get(state).copied().unwrap_or(1.0)
            };
        let size = match self.focal {
            Some(focal) => {
                focal * radius / (map.translation.z - radius).max(radius * 1e-3).max(1e-300)
            }
            None => radius,
        };
        Piece { map, state, mass, size, hash, color_index: ColorIndex::default() }
    }

    pub fn child(&self, parent: &Piece, edge: &Edge) -> Piece {
        let hash = address_hash(parent.hash, edge);
        let mut child =
            self.piece(parent.map * edge.map, edge.inner, parent.mass * edge.chance, hash);
        child.color_index = self.coloring.step(
            parent.color_index,
            edge,
            [parent.size, child.size].map(|s| s / self.view_size),
        );
        child
    }

    pub fn edges(&self, piece: &Piece) -> &[Edge] {
        &self.graph().states[piece.state].edges
    }

    /// The parts of `piece` that may touch the tile.
    pub fn children(&self, piece: Piece) -> impl DoubleEndedIterator<Item = Piece> {
        self.edges(&piece)
            .iter()
            .map(move |edge| self.child(&piece, edge))
            .filter(|child| self.sees(child))
    }

    /// Whether the ellipsoid that holds `piece` may touch the tile.
    pub fn sees(&self, piece: &Piece) -> bool {
        let (rows, center) = (piece.map.matrix3.transpose(), piece.map.translation);
        // The slack keeps a piece that lies exactly on the tile's edge.
        let reaches = |normal: DVec3, least: f64| {
            normal.dot(center) + (rows * normal).length() * (1.0 + 1e-9) >= least
        };
        let (min, max) = (self.min - 1e-6, self.max + 1e-6);
        if let Some(focal) = self.focal {
            let sides = [
                (focal, 0.0, -min.x),
                (-focal, 0.0, max.x),
                (0.0, focal, -min.y),
                (0.0, -focal, max.y),
            ];
            return reaches(DVec3::Z, 0.0)
                && sides.into_iter().all(|side| reaches(side.into(), 0.0));
        }
        let (middle, half) = ((min + max) / 2.0, (max - min) / 2.0);
        let apart = center.truncate() - middle;
        let overlaps = |axis: DVec2| {
            apart.dot(axis).abs()
                <= half.dot(axis.abs()) + (rows * axis.extend(0.0)).length() * (1.0 + 1e-9)
        };
        // A thin piece misses by its own short axis, however long it is.
        overlaps(DVec2::X)
            && overlaps(DVec2::Y)
            && overlaps(long_axis(piece).perp())
            && overlaps(apart)
    }

    /// Where `point`, in view coordinates, lies in the tile's pixels. `None` behind the camera.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let shrink =
            self.focal.map_or(Some(1.0), |focal| (point.z > 0.0).then(|| focal / point.z))?;
        Some(point.truncate() * shrink - self.min)
    }

    /// Roughly the mass of `piece` in a disk of `radius` pixels that it crosses, if it is spread evenly.
    pub fn mass_within(&self, piece: &Piece, radius: f64) -> f64 {
        let (long, short) = singular_values(
            piece.map.matrix3.x_axis.truncate(),
            piece.map.matrix3.y_axis.truncate(),
        );
        let width = if self.focal.is_some() || long == 0.0 {
            piece.size
        } else {
            piece.size * short / long
        };
        piece.mass / (piece.size / radius).max(1.0) / (width / radius).max(1.0)
    }
}

/// The direction in which a plane piece is longest, as a vector of any length.
pub(super) fn long_axis(piece: &Piece) -> DVec2 {
    let (u, v) = (piece.map.matrix3.x_axis.truncate(), piece.map.matrix3.y_axis.truncate());
    // One step of power iteration is exact for the thin pieces that matter here.
    let longer = if u.length_squared() > v.length_squared() { u } else { v }.normalize_or(DVec2::X);
    (u * u.dot(longer) + v * v.dot(longer)).normalize_or(longer)
}
