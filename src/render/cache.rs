//! What the renderer keeps from tile to tile and from frame to frame.

use std::sync::Arc;

use super::plan::FilmPlan;
use crate::cache::Lru;
use crate::cover::{Attractor, Bounds};
use crate::error::Result;
use crate::field::FieldCache;
use crate::field::escape::Circle;
use crate::flame::RegionCache;
use crate::landscape::Heightfield;
use crate::spec::field::Escape;
use crate::spec::formula::Formula;
use crate::spec::view::Relief;
use crate::spec::{Ifs, Projection};

/// Each entry is keyed by all that its stage is given, so none can be stale. Clones share entries.
#[derive(Clone, Default)]
pub(crate) struct Cache(Arc<Entries>);

type Heightfields = Lru<(FilmPlan, Relief), Arc<Heightfield>, 2>;

#[derive(Default)]
struct Entries {
    /// Only the latest system's, since they can take tens of megabytes.
    system: Lru<Arc<Ifs>, (Arc<Attractor>, Arc<FieldCache>), 1>,
    /// Those of a formula, or of any flame that is not affine.
    nonlinear_bounds: Lru<Option<Formula>, Arc<Bounds>>,
    heightfields: Heightfields,
    flame_regions: RegionCache,
}

impl Cache {
    pub(super) fn system(&self, ifs: &Arc<Ifs>) -> Result<(Arc<Attractor>, Arc<FieldCache>)> {
        self.0
            .system
            .try_get_or(ifs.clone(), |ifs| Ok((Arc::new(Attractor::new(ifs)?), Arc::default())))
    }

    /// Fails if `ifs` has no attractor.
    pub fn attractor(&self, ifs: &Arc<Ifs>) -> Result<Arc<Attractor>> {
        Ok(self.system(ifs)?.0)
    }

    pub fn escape_circle(
        &self,
        ifs: &Arc<Ifs>,
        settings: &Escape,
        projection: &Projection,
    ) -> Result<Circle> {
        let (attractor, fields) = self.system(ifs)?;
        Circle::new(&attractor, settings, projection, &fields)
    }

    pub(super) fn flame_bounds(&self) -> Result<Arc<Bounds>> {
        self.0
            .nonlinear_bounds
            .try_get_or(None, |_| Bounds::of_box(&crate::flame::EXTENT, 2).map(Arc::new))
    }

    pub(super) fn formula_bounds(&self, formula: &Formula) -> Result<Arc<Bounds>> {
        self.0.nonlinear_bounds.try_get_or(Some(*formula), |_| {
            Bounds::of_box(&formula.extent(), formula.kind.space()).map(Arc::new)
        })
    }

    pub(super) fn flame_regions(&self) -> &RegionCache {
        &self.0.flame_regions
    }

    pub(super) fn heightfields(&self) -> &Heightfields {
        &self.0.heightfields
    }
}
