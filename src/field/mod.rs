//! The fields of an affine system. Each fills a film from the cover, a bounded slice at a time.

pub(crate) mod disks;
pub(crate) mod distance;
pub(crate) mod escape;
pub(crate) mod geometry;
pub(crate) mod levels;
pub(crate) mod lines;
pub(crate) mod measure;
mod nearest_sample;
pub(crate) mod newtonian;
pub(crate) mod outlines;
pub(crate) mod points;
pub(crate) mod potential;
pub(crate) mod raster;
mod search;
pub(crate) mod solid;

use std::sync::Arc;

use glam::DVec2;

use crate::cache::Lru;
use crate::cover::{Attractor, Coloring, Cover, Roots, Viewport, ZoomLimit};
use crate::film::Target;
use crate::gpu::shader::shader_enum;
use crate::spec::field::Potential;
use crate::spec::{AffineField, Projection};
use crate::system::{Charge, Graph, Metric, System};

shader_enum!(Metric { Euclidean = EUCLIDEAN, Manhattan = MANHATTAN, Chebyshev = CHEBYSHEV });

/// What the fields of one system share between tiles and between frames.
#[derive(Default)]
pub(crate) struct FieldCache {
    /// By their seed.
    clouds: Lru<u64, Arc<measure::Clouds>>,
    /// The least escape circle about a centre, if there is one.
    least_radii: Lru<(glam::DVec3, Metric), Option<f64>>,
    contraction_rate: Lru<(), (f64, f64)>,
    /// The graph that carries a measure, in the coordinates of the system's balls.
    charged_graphs: Lru<Charge, Arc<Graph>>,
    /// By the view, the settings and the seed.
    field_lines: Lru<(Projection, Potential, u64), Arc<Vec<Polyline>>>,
    packings: disks::Packings,
    hierarchies: Lru<(), Arc<crate::solid::attractor::Hierarchies>>,
    aligned: Lru<(), Arc<crate::solid::aligned::Aligned>>,
}

type Polyline = Vec<DVec2>;

/// What every field is given besides its own settings: a film to fill, and the attractor as that
/// film sees it.
#[derive(Clone)]
pub(crate) struct Task {
    pub target: Target,
    pub attractor: Arc<Attractor>,
    pub viewport: Viewport,
    pub cache: Arc<FieldCache>,
}

impl Task {
    pub fn new(
        target: Target,
        attractor: Arc<Attractor>,
        coloring: Coloring,
        cache: Arc<FieldCache>,
    ) -> Self {
        let viewport = Viewport::new(&attractor, &target.projection, target.tile, coloring);
        Self { target, attractor, viewport, cache }
    }

    /// The pieces that every descent for this view starts from.
    pub fn roots(&self) -> Roots<'_> {
        let projection = &self.target.projection;
        Roots {
            attractor: &self.attractor,
            projection,
            viewport: &self.viewport,
            log_radius: projection.log_radius(),
        }
    }

    /// A fixed sample of the attractor, for a system without proven bounds.
    fn sampled(&self) -> (Viewport, Cover) {
        self.viewport.sampled(&self.attractor, &self.target.projection, self.target.effort.seed)
    }
}

/// How close `field` of `system` can be drawn.
pub(crate) fn zoom_limit(field: &AffineField, system: &System) -> ZoomLimit {
    let (depth, what) = match field {
        AffineField::Solid(_) => (ZoomLimit::DEEPEST_FOR_CAMERA, "`solid`"),
        _ if system.space() == 3 && field.is_around() => (1e6f64.log2(), "a slice"),
        _ if system.space() == 3 => (30.0, "`measure`"),
        AffineField::Levels(_) => (1e3f64.log2(), "the method `levels`"),
        AffineField::Points(_) => (1e9f64.log2(), "the method `points`"),
        AffineField::Potential(_) => (1e6f64.log2(), "the potential"),
        _ if !system.is_bounded() || !system.shape().proven => {
            (1e9f64.log2(), "a system without proven bounds")
        }
        _ => (ZoomLimit::DEEPEST, "frond"),
    };
    ZoomLimit { depth, what }
}
