//! The cover for a camera: pieces all around the eye, each small beside its distance.
//!
//! There are a few for each halving of the eye's distance from the attractor, and only those
//! that are split need big numbers. So the eye may come as close as it likes.

use std::collections::{BinaryHeap, VecDeque};

use glam::{DAffine3, DVec2, DVec3};

use super::{Attractor, ColorIndex, Viewport};
use crate::error::{Error, Result};
use crate::spec::Projection;
use crate::spec::light::MapMaterials;
use crate::system::linear::norm;
use crate::system::{Edge, ROOT, Ranked, real};

/// log₂ of the smallest piece and of the greatest distance, in units of the distance to the target.
pub(crate) const FINEST: f64 = -30.0;
const FARTHEST: f64 = 120.0;
const MAX_PIECES: usize = 1 << 17;
/// The most pieces that are made just to settle colour indices, and materials.
const COLORING_BUDGET: usize = 2048;
const MATERIAL_BUDGET: usize = 1 << 16;
/// In a close view, a piece is split for its colour down to this share of the view's height at its
/// distance, and out to so many times the typical distance.
const FINEST_COLOR: f64 = 0.06;
const FARTHEST_COLOR: f64 = 40.0;
/// The first index that counts is that of pieces whose radius is this share of the view's height, so that several are seen.
const COARSEST_COLOR: f64 = 0.25;

/// A piece around the eye.
#[derive(Clone, Copy)]
pub(crate) struct NearPiece {
    /// From the unit ball, which holds its state's attractor, to view coordinates.
    pub map: DAffine3,
    pub state: usize,
    /// The number of the body that it is.
    pub body: Option<usize>,
    pub color_index: ColorIndex,
    pub material: Option<u8>,
    /// The maps that could have given it a material.
    material_levels: u32,
}

/// The tree of pieces around the eye. Each comes after its parent.
pub(crate) struct Surroundings {
    pieces: Vec<NearPiece>,
    /// For each piece but the first: its parent, and the number of its edge there.
    origins: Vec<(usize, usize)>,
    leaves: Vec<usize>,
}

/// What the colours and materials of pieces follow.
#[derive(Clone, Copy)]
pub(crate) struct LevelInView<'a> {
    /// For an eye that is close, the typical distance of what it sees. Addresses then count from the
    /// level whose pieces are somewhat smaller than the view, and else from their start.
    pub distance: Option<f64>,
    pub materials: Option<&'a MapMaterials>,
}

impl Surroundings {
    pub fn leaves(&self) -> impl Iterator<Item = &NearPiece> {
        self.leaves.iter().map(|&at| &self.pieces[at])
    }

    /// The radius of the whole attractor's ball.
    pub fn radius(&self) -> f64 {
        norm(&self.pieces[0].map.matrix3)
    }

    /// The distance from the eye to that ball's centre.
    pub fn distance(&self) -> f64 {
        self.pieces[0].map.translation.length()
    }
}

impl Viewport {
    fn near_piece(&self, map: DAffine3, edge: Option<&Edge>) -> NearPiece {
        NearPiece {
            map,
            state: edge.map_or(ROOT, |edge| edge.inner),
            body: edge.and_then(|edge| self.system.body_of(edge)),
            color_index: ColorIndex::default(),
            material: None,
            material_levels: 0,
        }
    }

    /// Every piece, seen or not: light comes from behind the camera too.
    pub fn around_eye(
        &self,
        attractor: &Attractor,
        projection: &Projection,
    ) -> Result<Surroundings> {
        let exact = attractor.exact_to_depth(projection.depth - FINEST)?;
        let (log_scale, rotation) =
            (real::log2(&projection.scale), DAffine3::from_mat3(projection.rotation));
        let in_view = |rough: DAffine3, log_unit: f64| {
            rotation * DAffine3::from_scale(DVec3::splat(log_unit.min(FARTHEST).exp2())) * rough
        };
        let too_near = |map: &DAffine3| map.translation.length() < 1.3 * norm(&map.matrix3);
        let root = exact.root(&projection.center);
        let whole = self.near_piece(in_view(root.rough, root.exponent as f64 + log_scale), None);
        let mut tree =
            Surroundings { pieces: vec![whole], origins: Vec::new(), leaves: Vec::new() };
        let mut open = VecDeque::from([(root, 0)]);
        while let Some((deep, parent)) = open.pop_front() {
            let log_unit = deep.exponent as f64 + log_scale;
            let edges = exact.edges(&deep).iter().zip(&self.graph.states[deep.state].edges);
            for (number, (edge, local)) in edges.enumerate() {
                let (rough, at) = (deep.rough * local.map, tree.pieces.len());
                // A tiny part of a large piece is placed too roughly in f64.
                let blurred = rough.translation.length() < 1e-6 * norm(&deep.rough.matrix3);
                if (too_near(&rough) || blurred)
                    && norm(&rough.matrix3).log2() + log_unit > FINEST
                    && self.system.body_of(edge).is_none()
                {
                    open.push_back((exact.child(&deep, edge), at));
                } else if log_unit < FARTHEST {
                    tree.leaves.push(at);
                } else {
                    continue;
                }
                tree.pieces.push(self.near_piece(in_view(rough, log_unit), Some(edge)));
                tree.origins.push((parent, number));
            }
            if tree.leaves.len() + open.len() > MAX_PIECES {
                return Err(Error::input(format!(
                    "more than {MAX_PIECES} pieces overlap at the eye; move it away from the attractor"
                )));
            }
        }
        Ok(tree)
    }

    /// The leaves of `tree` with their colours and materials, split as far as it takes to settle those.
    pub fn colored(
        &self,
        mut tree: Surroundings,
        projection: &Projection,
        level: LevelInView,
    ) -> Vec<NearPiece> {
        let half_size = DVec2::from_array(projection.size.map(f64::from)) / 2.0;
        let height = (2.0 * half_size.y / projection.focal.unwrap_or(1.0)).max(0.5);
        let whole = tree.radius();
        // A piece's radius over that of the coarsest colours at its distance. The last factor leads gradually from counting whole addresses.
        let size_in_view = |piece: &NearPiece| {
            level.distance.map_or(0.0, |typical| {
                let distance = piece.map.translation.length().max(typical / 3.0);
                norm(&piece.map.matrix3)
                    / (COARSEST_COLOR * height * distance * (1.0 + 8.0 * (typical / whole).powi(2)))
            })
        };
        let inherit = |parent: &NearPiece, edge: &Edge, mut child: NearPiece| {
            let sizes = [parent, &child].map(size_in_view);
            child.color_index = self.coloring.step(parent.color_index, edge, sizes);
            (child.material, child.material_levels) = (parent.material, parent.material_levels);
            if let Some(rule) = level.materials
                && child.material.is_none()
                && child.material_levels < rule.levels
                && (sizes[1] <= 1.0 || child.material_levels > 0)
            {
                child.material = rule.numbers.get(edge.index).copied().flatten();
                child.material_levels += 1;
            }
            child
        };
        for (at, &(parent, number)) in (1..).zip(&tree.origins) {
            let parent = tree.pieces[parent];
            let edge = &self.graph.states[parent.state].edges[number];
            tree.pieces[at] = inherit(&parent, edge, tree.pieces[at]);
        }

        // All tiles must agree, and a reflection may show what is just outside the picture.
        let wide = Self { min: -1.2 * half_size, max: 1.2 * half_size, ..self.clone() };
        let matters = |piece: &NearPiece| {
            level.distance.is_none_or(|typical| {
                piece.map.translation.length() < FARTHEST_COLOR * typical
                    && wide.sees(&self.piece(piece.map, piece.state, 0.0, 0))
            })
        };
        let budget_for = |piece: &NearPiece| {
            let lacks_material = level.materials.is_some_and(|rule| {
                piece.material.is_none() && piece.material_levels < rule.levels
            });
            let is_large =
                level.distance.is_none() || size_in_view(piece) > FINEST_COLOR / COARSEST_COLOR;
            match piece.body {
                None if lacks_material && (piece.material_levels > 0 || matters(piece)) => {
                    MATERIAL_BUDGET
                }
                None if !self.coloring.settled(piece.color_index) && is_large && matters(piece) => {
                    COLORING_BUDGET
                }
                _ => 0,
            }
        };
        // From afar the pieces are split level by level, and in a close view those that look largest first.
        let mut made = 0.0;
        let mut ranked = |piece: NearPiece| {
            made += 1.0;
            Ranked(if level.distance.is_some() { size_in_view(&piece) } else { -made }, piece)
        };
        let mut open: BinaryHeap<_> = tree.leaves().map(|piece| ranked(*piece)).collect();
        let (mut pieces, given) =
            (Vec::new(), if level.distance.is_some() { open.len() } else { 0 });
        while let Some(Ranked(_, piece)) = open.pop() {
            let edges = &self.graph.states[piece.state].edges;
            if pieces.len() + open.len() + edges.len() >= given + budget_for(&piece) {
                pieces.push(piece);
                continue;
            }
            let child =
                |edge| inherit(&piece, edge, self.near_piece(piece.map * edge.map, Some(edge)));
            open.extend(edges.iter().map(child).map(&mut ranked));
        }
        pieces
    }
}
