//! What the renderer keeps from tile to tile and from frame to frame.

use std::sync::Arc;

use super::plan::{FilmPlan, flame_aim};
use crate::cache::Lru;
use crate::cover::{Attractor, Bounds, SlicePlane};
use crate::error::{Error, Result};
use crate::field::FieldCache;
use crate::field::escape::Circle;
use crate::film::Purpose;
use crate::formula::Settled;
use crate::formula::deep::References;
use crate::formula::dla::Growth;
use crate::gpu::Gpu;
use crate::landscape::Heightfield;
use crate::lsystem;
use crate::spec::field::Escape;
use crate::spec::flame::FlameField;
use crate::spec::formula::{Formula, Kind};
use crate::spec::lsystem::LSystem;
use crate::spec::view::{PlaneView, Relief};
use crate::spec::{Ifs, Projection, Spec, Subject, View};

/// Each entry is keyed by all that its stage is given, so none can be stale. Clones share entries.
#[derive(Clone, Default)]
pub(crate) struct Cache(Arc<Entries>);

type Heightfields = Lru<(FilmPlan, Relief), Arc<Heightfield>, 2>;

#[derive(Default)]
struct Entries {
    /// Only the latest system's, since they can take tens of megabytes.
    system: Lru<Arc<Ifs>, (Arc<Attractor>, Arc<FieldCache>), 1>,
    /// Those of any flame that is not affine.
    flame_bounds: Lru<(), Arc<Bounds>>,
    formulas: Lru<Formula, (Arc<Bounds>, Arc<Settled>)>,
    drawings: Lru<Arc<LSystem>, lsystem::Subject, 1>,
    references: References,
    heightfields: Heightfields,
    /// Whether its plans are only checked, and never drawn.
    only_checks: bool,
}

fn with_bounds(formula: &Formula, settled: Settled) -> Result<(Arc<Bounds>, Arc<Settled>)> {
    Ok((Arc::new(crate::formula::bounds(formula, &settled)?), Arc::new(settled)))
}

impl Cache {
    /// One for plans that are only checked. They need no device, since no point of a flame is looked for.
    pub fn for_checks() -> Self {
        Self(Arc::new(Entries { only_checks: true, ..Entries::default() }))
    }

    pub(super) fn only_checks(&self) -> bool {
        self.0.only_checks
    }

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
            .flame_bounds
            .try_get_or((), |_| Bounds::of_box(&crate::flame::EXTENT, 2).map(Arc::new))
    }

    pub fn drawing(&self, lsystem: &Arc<LSystem>) -> Result<lsystem::Subject> {
        self.0.drawings.try_get_or(lsystem.clone(), |lsystem| lsystem::Subject::new(lsystem))
    }

    pub fn formula(&self, formula: &Formula) -> Result<(Arc<Bounds>, Arc<Settled>)> {
        self.0.formulas.try_get_or(formula.clone(), |_| with_bounds(formula, Settled::new(formula)))
    }

    /// The aggregate of `spec`, if it has one that is still to be grown.
    fn ungrown<'a>(&self, spec: &'a Spec) -> Option<&'a Formula> {
        let Subject::Formula(formula, _) = &spec.subject else { return None };
        (formula.kind == Kind::Dla && self.0.formulas.get(formula).is_none()).then_some(formula)
    }

    /// Whether [`prepare`](Self::prepare) has nothing to do.
    #[cfg(feature = "window")]
    pub fn is_prepared(&self, spec: &Spec) -> bool {
        self.ungrown(spec).is_none()
            && flame_aim(spec).ok().flatten().is_none_or(|aim| aim.is_found())
    }

    /// Finds on `gpu` the point of a flame that the view of `spec` wants.
    pub async fn aim(gpu: &Gpu, spec: &Spec) -> Result<()> {
        match flame_aim(spec)? {
            Some(aim) => aim.find(gpu).await.map(drop),
            None => Ok(()),
        }
    }

    /// Does in slices what planning `spec` would have to wait for. It stops if `goes_on` says no.
    pub async fn prepare(
        &self,
        gpu: &Gpu,
        spec: &Spec,
        goes_on: &mut impl AsyncFnMut() -> bool,
    ) -> Result<()> {
        gpu.recovering(async |gpu| Self::aim(gpu, spec).await).await?;
        let Some(formula) = self.ungrown(spec) else { return Ok(()) };
        let mut growth = Growth::new(formula);
        while !growth.advance() {
            crate::task::yield_if_due().await;
            if !goes_on().await {
                return Err(Error::stopped());
            }
        }
        let _ = self
            .0
            .formulas
            .try_get_or(formula.clone(), |_| with_bounds(formula, Settled::of_aggregate(growth)));
        Ok(())
    }

    /// Where the subject of `spec` lies, in the coordinates that its view is placed in.
    pub fn bounds(&self, spec: &Spec) -> Result<Arc<Bounds>> {
        match (&spec.subject, &spec.view) {
            (Subject::Affine(ifs, _), View::Plane(PlaneView { slice: Some(slice), .. })) => {
                let bounds = &self.attractor(ifs)?.bounds;
                Ok(Arc::new(SlicePlane::new(slice, bounds).shadow(bounds)))
            }
            (_, View::Landscape(landscape)) => {
                Ok(Arc::new(crate::landscape::bounds(landscape.relief.height)))
            }
            (
                Subject::Affine(ifs, _)
                | Subject::Flame(_, FlameField::Image { affine: Some(ifs), .. }),
                _,
            ) => Ok(Arc::new(self.attractor(ifs)?.bounds.clone())),
            (Subject::LSystem(lsystem, _), _) => Ok(self.drawing(lsystem)?.bounds),
            (Subject::Flame(..), _) => self.flame_bounds(),
            (Subject::Formula(formula, _), _) => Ok(self.formula(formula)?.0),
        }
    }

    /// log₂ of the distance to the attractor from the eye of `spec`, or from its view's centre.
    pub fn log_clearance(&self, spec: &Spec) -> Result<f64> {
        let is_landscape = matches!(spec.view, View::Landscape(_));
        let ifs = spec.subject.ifs().filter(|ifs| ifs.system.is_bounded() && !is_landscape);
        let cause = "the distance to the attractor needs a system with bounds, and no landscape";
        let attractor = self.attractor(ifs.ok_or_else(|| Error::input(cause))?)?;
        attractor.log_clearance(&super::Plan::new(spec, Purpose::Values, self)?.film.lifted())
    }

    pub(super) fn references(&self) -> &References {
        &self.0.references
    }

    pub(super) fn heightfields(&self) -> &Heightfields {
        &self.0.heightfields
    }
}
