//! From a spec to a plan: which stage fills the film, and how the film is shaded.
//!
//! This is the one place that picks a stage for a scene.

use std::sync::Arc;

use glam::DVec2;

use super::Cache;
use crate::cover::{self, Attractor, Bounds, Coloring, SlicePlane, ZoomLimit};
use crate::error::{Error, Result};
use crate::film::Purpose;
use crate::spec::field::{Geometry, Marks, Sampling};
use crate::spec::flame::{Flame, FlameField, FlameSampling, FlameTone};
use crate::spec::formula::{Exterior, ExteriorValue, Formula, FormulaField, Kind};
use crate::spec::light::Light;
use crate::spec::lsystem::{LSystem, LSystemField};
use crate::spec::style::{ColorBy, ColorRule, Window};
use crate::spec::view::{Aim, Landscape, PlaneView, Relief};
use crate::spec::{AffineField, Effort, Ifs, Projection, Spec, Style, Subject, View};
use crate::system::bodies::{Body, BodyShape, DISK_ERROR};
use crate::system::{Contraction, Metric, ROOT, System, real};
use crate::{field, flame, formula, landscape};

const ROUNDED: &str = "this close, the 32-bit numbers of a flame blur it by a pixel or more, which the stated error leaves out";
const ROUGH_BODIES: &str = "this close, the outline of a large body may be off by a tenth of a pixel or more, which the stated error leaves out";

#[derive(Clone)]
pub(crate) struct Plan {
    pub film: FilmPlan,
    pub shading: Shading,
    pub style: Style,
    /// What the user should know about the choices that were made.
    pub notes: Vec<String>,
}

/// All that a film depends on. Equal plans give equal films.
#[derive(Clone, PartialEq)]
pub(crate) struct FilmPlan {
    pub stage: Stage,
    /// In the picture's pixels.
    pub projection: Projection,
    /// Film pixels along a picture's pixel.
    pub supersample: u32,
    pub coloring: Coloring,
    pub effort: Effort,
    pub purpose: Purpose,
    /// For a field of a system in space. The projection is then in this plane's coordinates.
    pub slice: Option<SlicePlane>,
    /// Whether the system's bounds are drawn over it.
    pub outlines: bool,
}

/// What fills the film, with that stage's own settings.
#[derive(Clone, PartialEq)]
pub(crate) enum Stage {
    Field(Arc<Ifs>, AffineField),
    Flame(flame::Settings),
    /// The picture of a flame that is drawn as a solid.
    FlameSolid(flame::Settings),
    /// With its default samples a pixel, and the rest of a Julia set if that is drawn too.
    FormulaMeasure(Formula, f64, Option<Exterior>),
    Exterior(Formula, Exterior),
    /// The particles of an aggregate.
    Aggregate(Formula),
    LSystem(Arc<LSystem>, LSystemField),
    /// Rays over the terrain that the film of `map` gives.
    Landscape {
        map: Box<FilmPlan>,
        relief: Relief,
        light: Light,
    },
}

#[derive(Clone, PartialEq)]
pub(crate) enum Shading {
    Colormap,
    Flame(FlameTone),
    Traced,
}

impl Plan {
    pub fn new(spec: &Spec, purpose: Purpose, cache: &Cache) -> Result<Self> {
        let planner = Planner { spec, purpose, cache };
        match (&spec.subject, &spec.view) {
            (_, View::Landscape(landscape)) => planner.landscape(landscape),
            (Subject::Affine(ifs, field), _) => planner.affine(ifs, field.clone()),
            (Subject::Flame(flame, FlameField::Measure(sampling)), _) => {
                planner.flame_measure(flame, *sampling)
            }
            (Subject::Flame(flame, FlameField::Image { sampling, image, tone, affine }), view) => {
                let mut plan = match affine {
                    Some(ifs) => {
                        let method = if sampling.chaos { Sampling::Chaos } else { Sampling::Cut };
                        planner.affine(ifs, AffineField::Measure(method))?
                    }
                    None => planner.flame_measure(flame, *sampling)?,
                };
                let limit = ZoomLimit::nonlinear(spec.size[1], 2);
                let (palette, antialias) = (spec.style.palette.clone(), spec.style.antialias);
                let span = f64::from(spec.size[1]) / real::float(&plan.film.projection.scale);
                let magnified = match (image.exposed_span, view) {
                    (Some(exposed), _) => exposed / span,
                    (None, View::Plane(view)) if !matches!(view.aim, Aim::Point(_)) => {
                        real::float(&view.zoom)
                    }
                    _ => 1.0,
                };
                let look = flame::Look::Image { image: *image, palette, antialias, magnified };
                match affine {
                    _ if purpose != Purpose::Picture => {}
                    Some(_) if !sampling.chaos && !limit.allows(plan.film.projection.depth) => {
                        plan.color_by_index()
                    }
                    _ => plan.draw_flame(
                        flame::Settings { flame: flame.clone(), sampling: *sampling, look },
                        tone.clone(),
                    ),
                }
                Ok(plan)
            }
            (Subject::Formula(formula, field), _) => planner.formula(formula, field),
            (Subject::LSystem(lsystem, field), _) => planner.lsystem(lsystem, field.clone()),
        }
    }

    /// The plan for the field under `landscape`, seen from above at `side` points across.
    pub fn of_map(
        spec: &Spec,
        landscape: &Landscape,
        side: u32,
        cache: &Cache,
    ) -> Result<FilmPlan> {
        let style =
            Style { color: landscape.color, antialias: 1, bounds: false, ..spec.style.clone() };
        let view = View::Plane(landscape.map.clone());
        let flat = Spec { view, size: [side; 2], style, ..spec.clone() };
        Ok(Self::new(&flat, Purpose::Picture, cache)?.film)
    }

    /// Beyond the zoom that a flame's 32-bit numbers allow, only the cover can draw it. That has
    /// addresses in place of the flame's colours.
    fn color_by_index(&mut self) {
        self.style.color = ColorRule { by: ColorBy::Index, ..self.style.color };
        self.style.gamma = 1.0;
        self.notes.push(
            "this close, an affine flame is drawn from its cover and coloured by address".into(),
        );
    }

    /// No walker reaches a close view of a Julia set.
    fn color_by_time(&mut self) {
        self.style.color.by = ColorBy::Value;
        (self.style.window, self.style.relief) = (Window { range: None, exposure: 0.0 }, 1.0);
        self.notes.push("this close, a Julia set is drawn by its escape time".into());
    }

    /// A flame's bins antialias it, and hold its colours.
    fn draw_flame(&mut self, settings: flame::Settings, tone: FlameTone) {
        let stage = if settings.flame.solid.is_some() { Stage::FlameSolid } else { Stage::Flame };
        (self.film.stage, self.shading) = (stage(settings), Shading::Flame(tone));
        (self.film.supersample, self.film.coloring) = (1, Coloring::Off);
    }
}

impl FilmPlan {
    /// Whether `other` differs only in shading, so it can reuse this film.
    pub fn serves(&self, other: &Self) -> bool {
        *other == *self || *other == Self { coloring: Coloring::Off, ..self.clone() }
    }
}

/// The point that the view of `spec` wants of a flame that is not affine, if it wants one.
pub(super) fn flame_aim(spec: &Spec) -> Result<Option<flame::Aim>> {
    let (
        Subject::Flame(flame, FlameField::Measure(_) | FlameField::Image { affine: None, .. }),
        View::Plane(view),
    ) = (&spec.subject, &spec.view)
    else {
        return Ok(None);
    };
    let (center, reach) = match &view.aim {
        Aim::Nearest(point) => (real::rounded(&point.at(real::BASE_BITS)?).truncate(), 0.0),
        Aim::Auto if real::float(&view.zoom) > 1.0 => {
            (DVec2::ZERO, view.span.as_ref().map_or(flame::EXTENT.size().y, real::float) / 3.0)
        }
        _ => return Ok(None),
    };
    Ok(Some(flame::Aim { flame: flame.clone(), center, reach }))
}

/// Whether a plane system's bodies are placed too roughly for `projection`.
fn bodies_are_rough(system: &System, projection: &Projection) -> bool {
    let error = |body: &Body| match body.shape {
        BodyShape::Capsule([disk, _]) if disk.radius > 0.0 => DISK_ERROR * disk.radius,
        _ => f64::EPSILON * (system.shape().balls[ROOT].radius + system.definition.origin.length()),
    };
    let log_scale = real::log2(&projection.scale);
    system.space() == 2
        && system.bodies().iter().any(|body| error(body).log2() + log_scale > 0.1f64.log2())
}

struct Planner<'a> {
    spec: &'a Spec,
    purpose: Purpose,
    cache: &'a Cache,
}

impl Planner<'_> {
    fn project(
        &self,
        bounds: &Bounds,
        attractor: Option<&Attractor>,
        limit: ZoomLimit,
    ) -> Result<Projection> {
        let size = self.spec.size;
        match &self.spec.view {
            View::Plane(view) => cover::plane(view, size, bounds, attractor, limit),
            View::Camera(camera) => cover::camera(camera, size, bounds, attractor, limit),
            View::Landscape(landscape) => {
                cover::camera(&landscape.camera, size, bounds, None, limit)
            }
        }
    }

    /// A plan that is shaded through the colour map. Addresses count among `maps` maps.
    fn plan(&self, stage: Stage, projection: Projection, maps: usize) -> Plan {
        let (style, purpose) = (self.spec.style.clone(), self.purpose);
        let (supersample, coloring) = match purpose {
            Purpose::Picture => {
                (style.antialias, Coloring::new(style.color, maps, projection.focal.is_some()))
            }
            Purpose::Values => (1, Coloring::Off),
            Purpose::Addresses(count) => (1, Coloring::Address { maps, count }),
        };
        let film = FilmPlan {
            stage,
            projection,
            supersample,
            coloring,
            effort: self.spec.effort,
            purpose,
            slice: None,
            outlines: false,
        };
        Plan { film, shading: Shading::Colormap, style, notes: Vec::new() }
    }

    /// The ray tracer antialiases by itself, and depths need no light.
    fn traced(mut plan: Plan) -> Plan {
        if plan.film.purpose != Purpose::Picture
            && let Some(light) = plan.film.stage.light_mut()
        {
            light.path = None;
        }
        Plan { film: FilmPlan { supersample: 1, ..plan.film }, shading: Shading::Traced, ..plan }
    }

    fn affine(&self, ifs: &Arc<Ifs>, mut field: AffineField) -> Result<Plan> {
        let (attractor, system) = (self.cache.attractor(ifs)?, &ifs.system);
        let (limit, outlines) = (
            field::zoom_limit(&field, system),
            self.spec.style.bounds && self.purpose == Purpose::Picture,
        );
        let slice = match &self.spec.view {
            View::Plane(PlaneView { slice: Some(slice), .. }) => {
                Some(SlicePlane::new(slice, &attractor.bounds))
            }
            _ => None,
        };
        if slice.is_some() && !system.shape().proven {
            return Err(Error::input(
                "a slice needs a system that contracts strictly or eventually; --field measure draws this one",
            ));
        }
        let projection = match &slice {
            Some(slice) => self.project(&slice.shadow(&attractor.bounds), None, limit)?,
            None if self.spec.style.bounds => self.project(
                &field::outlines::around(system, &attractor.bounds),
                Some(&attractor),
                limit,
            )?,
            None => self.project(&attractor.bounds, Some(&attractor), limit)?,
        };
        let mut effort = self.spec.effort;
        if let Some(pixels) =
            effort.precision.map(|precision| precision * real::float(&projection.scale))
        {
            match &mut field {
                AffineField::Geometry(geometry) => {
                    geometry.hausdorff = Some(pixels.clamp(0.2, 1e5))
                }
                AffineField::Distance(_) => effort.tolerance = Some(pixels.min(1000.0)),
                AffineField::Disks(disks) => {
                    disks.smallest = disks.share * pixels
                        / f64::from(self.spec.size[0].min(self.spec.size[1]))
                        / 8.0
                }
                _ => {}
            }
        }
        let solid = matches!(field, AffineField::Solid(_));
        let mut plan =
            self.plan(Stage::Field(ifs.clone(), field), projection, system.definition.maps.len());
        plan.film = FilmPlan { slice, outlines, effort, ..plan.film };
        plan.notes
            .extend(bodies_are_rough(system, &plan.film.projection).then(|| ROUGH_BODIES.into()));
        let strict = system.contraction() == Contraction::Strict && system.bodies().is_empty();
        plan.notes.extend(outlines.then(|| {
            if strict { field::outlines::LEGEND } else { field::outlines::NOT_STRICT }.into()
        }));
        Ok(if solid { Self::traced(plan) } else { plan })
    }

    fn lsystem(&self, lsystem: &Arc<LSystem>, mut field: LSystemField) -> Result<Plan> {
        let (subject, picture) = (self.cache.drawing(lsystem)?, self.purpose == Purpose::Picture);
        let projection = self.project(&subject.bounds, None, subject.drawn.zoom_limit())?;
        // The measure has no widths, and would blend the numbers of two colours that meet into that of a third.
        if picture
            && field == LSystemField::Measure
            && (self.spec.style.color.by == ColorBy::File || lsystem.has_areas())
        {
            field = LSystemField::Geometry(Geometry {
                hausdorff: None,
                marks: Marks::Pixels,
                metric: Metric::Euclidean,
                pointsize: 1.0,
            });
        }
        let mut plan = self.plan(Stage::LSystem(lsystem.clone(), field), projection, 0);
        plan.film.coloring =
            if picture { Coloring::of_lsystem(self.spec.style.color) } else { Coloring::Off };
        if !lsystem.has_order() {
            plan.notes.push(format!(
                "order {}; choose another with --set order=N",
                subject.drawn.order()
            ));
        }
        plan.notes.extend(subject.drawn.plant().into_iter().flat_map(|plant| plant.notes.clone()));
        Ok(if plan.film.stage.is_traced() { Self::traced(plan) } else { plan })
    }

    fn flame_measure(&self, flame: &Arc<Flame>, sampling: FlameSampling) -> Result<Plan> {
        let mut projection = self.project(&*self.cache.flame_bounds()?, None, flame::ZOOM_LIMIT)?;
        if let (Some(aim), View::Plane(view)) = (flame_aim(self.spec)?, &self.spec.view)
            && !self.cache.only_checks()
            && let Some(point) = aim.point()?
        {
            // A dive keeps its target at one place in the picture, and brings it to the middle on the way.
            let left =
                if matches!(view.aim, Aim::Auto) { real::float(&view.zoom).powi(-2) } else { 0.0 };
            [projection.focus, projection.center] =
                [point, point.lerp(aim.center, left)].map(|point| {
                    real::difference(
                        &real::point(point.extend(0.0), real::BASE_BITS),
                        &projection.origin,
                    )
                });
        }
        let settings =
            flame::Settings { flame: flame.clone(), sampling, look: flame::Look::Measure };
        let rounded = flame::rounding(&projection) > 0.25;
        let mut plan = self.plan(Stage::Flame(settings), projection, flame.maps.len());
        plan.notes.extend(rounded.then(|| ROUNDED.into()));
        Ok(plan)
    }

    fn formula(&self, formula: &Formula, field: &FormulaField) -> Result<Plan> {
        let (is_picture, in_floats) = (
            self.purpose == Purpose::Picture,
            ZoomLimit::nonlinear(self.spec.size[1], formula.space()),
        );
        let limit = match (formula.polynomial(), field) {
            _ if formula.kind == Kind::Weierstrass => {
                ZoomLimit { depth: 1e12f64.log2(), what: "this Weierstrass graph" }
            }
            (None, _) if formula.escape.is_some() => {
                ZoomLimit { what: "a formula that is no polynomial, at this size,", ..in_floats }
            }
            (None, _) => in_floats,
            (_, FormulaField::Measure { whole_set, .. }) if whole_set.is_none() || !is_picture => {
                ZoomLimit {
                    what: "unlike its `escape` and `distance`, the measure of a Julia set",
                    ..in_floats
                }
            }
            (_, FormulaField::Exterior(Exterior { value: ExteriorValue::Potential, .. })) => {
                ZoomLimit {
                    what: "unlike its `escape` and `distance`, the potential of a formula",
                    ..in_floats
                }
            }
            _ => ZoomLimit { depth: ZoomLimit::DEEPEST, what: "a polynomial" },
        };
        let projection = self.project(&self.cache.formula(formula)?.0, None, limit)?;
        let (depth, formula) = (projection.depth, formula.clone());
        let stage = match *field {
            _ if formula.kind == Kind::Dla => Stage::Aggregate(formula),
            FormulaField::Measure { whole_set: Some(set), .. } if !in_floats.allows(depth) => {
                Stage::Exterior(
                    formula,
                    Exterior {
                        value: ExteriorValue::Escape { radius: Exterior::RADIUS, discrete: false },
                        ..set
                    },
                )
            }
            FormulaField::Measure { quality, whole_set } => {
                Stage::FormulaMeasure(formula, quality, whole_set.filter(|_| is_picture))
            }
            FormulaField::Exterior(exterior) => Stage::Exterior(formula, exterior),
        };
        let mut plan = self.plan(stage, projection, 0);
        if let Stage::Exterior(_, Exterior { value: ExteriorValue::Escape { .. }, .. }) =
            plan.film.stage
        {
            if matches!(field, FormulaField::Measure { .. }) {
                plan.color_by_time();
            }
            plan.style.deepness = if plan.style.window.range.is_none() {
                formula::deepness(depth) as f32
            } else {
                0.0
            };
        }
        Ok(plan)
    }

    fn landscape(&self, landscape: &Landscape) -> Result<Plan> {
        let map = Box::new(Plan::of_map(self.spec, landscape, landscape.cells + 1, self.cache)?);
        let (relief, light) = (landscape.relief, landscape.light.clone());
        let projection =
            self.project(&landscape::bounds(relief.height), None, landscape::ZOOM_LIMIT)?;
        let mut plan =
            Self::traced(self.plan(Stage::Landscape { map, relief, light }, projection, 0));
        // The colours, the samples and the tolerance are the map's.
        plan.film.coloring = Coloring::Off;
        plan.film.effort = Effort { samples: None, tolerance: None, ..plan.film.effort };
        Ok(plan)
    }
}
