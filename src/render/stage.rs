//! Starting the stage of a plan, and what tiling must know about it.

use std::sync::Arc;
use std::time::Duration;

use super::Cache;
use super::plan::{FilmPlan, Stage};
use crate::cover::Coloring;
use crate::error::Result;
use crate::field::{
    Task, disks, distance, escape, geometry, levels, lines, measure, newtonian, outlines, points,
    potential,
};
use crate::film::{FilmReader, Layers, Poll, Purpose, Target, Terms};
use crate::formula::escape::ExteriorRender;
use crate::formula::plasma::PlasmaRender;
use crate::gpu::Gpu;
use crate::histogram::orbit;
use crate::landscape::{self, Heightfield};
use crate::solid::sight::Sight;
use crate::solid::{ModelSource, Setting, Tracer};
use crate::spec::field::Solid;
use crate::spec::formula::{Exterior, Formula, Kind};
use crate::spec::light::Light;
use crate::spec::lsystem::{LSystem, LSystemField};
use crate::spec::view::Relief;
use crate::spec::{AffineField, Field, Ifs, Projection, Tile};
use crate::system::real::{self, Real};
use crate::{field, flame, formula, lsystem};

fn start_field(task: Task, field: &AffineField) -> Result<Layers> {
    let picture = task.target.purpose == Purpose::Picture;
    // A field that leaves the attractor itself open gets it as an overlay. The potential has no
    // address of its own, so the overlay also gives it that of the nearest point.
    let overlaid = |mut layers: Layers, colored: bool| -> Result<Layers> {
        if picture {
            layers.0.push(Box::new(distance::overlay(task.clone(), colored)?));
        }
        Ok(layers)
    };
    let own = task.clone();
    Ok(match field {
        AffineField::Measure(sampling) => Layers::one(measure::start(own, *sampling)?),
        AffineField::Geometry(settings) => Layers(vec![geometry::start(own, settings)?]),
        AffineField::Levels(settings) => Layers::one(levels::start(&own, settings)?),
        AffineField::Distance(metric) => Layers::one(distance::start(own, *metric)?),
        AffineField::Escape(settings) => {
            overlaid(Layers::one(escape::start(own, settings)?), false)?
        }
        AffineField::Disks(settings) => {
            overlaid(Layers::one(disks::DiskRender::new(disks::Packer::of(own, settings))), false)?
        }
        AffineField::Points(settings) => Layers::one(points::start(&own, settings)),
        AffineField::Potential(settings) if task.viewport.system.space() == 3 => {
            overlaid(Layers::one(newtonian::start(own, settings.measure)), true)?
        }
        AffineField::Potential(settings) => {
            let mut layers = overlaid(Layers::one(potential::start(own, settings.measure)), true)?;
            if picture && settings.lines > 0 {
                layers.0.push(Box::new(lines::start(&task, settings)));
            }
            layers
        }
        AffineField::Solid(settings) => Layers::one(field::solid::start(own, settings)?),
    })
}

fn start_exterior(
    target: Target,
    formula: &Formula,
    exterior: Exterior,
    cache: &Cache,
) -> Result<Layers> {
    let has_distance = formula.fields.contains(&Field::Distance);
    Ok(match &formula.escape {
        Some(escape) => Layers::one(ExteriorRender::new(
            target,
            escape,
            exterior,
            has_distance,
            cache.references(),
        )?),
        None => Layers::one(PlasmaRender::new(target, formula)),
    })
}

impl FilmPlan {
    /// The projection in the system's own coordinates.
    pub fn lifted(&self) -> Projection {
        self.slice
            .as_ref()
            .map_or_else(|| self.projection.clone(), |slice| slice.lift(&self.projection))
    }

    /// The film for `tile`, which is in the picture's pixels.
    pub fn target(&self, gpu: &Gpu, tile: Tile) -> Target {
        Target {
            gpu: gpu.clone(),
            projection: self.lifted().finer(self.supersample),
            tile: tile.finer(self.supersample),
            supersample: self.supersample,
            effort: self.effort,
            purpose: self.purpose,
            range: None,
            live: true,
            repeatable: false,
            terms: Terms::default(),
        }
    }

    pub fn whole_target(&self, gpu: &Gpu) -> Target {
        self.target(gpu, Tile::whole(self.projection.size))
    }

    pub fn task(&self, target: Target, ifs: &Arc<Ifs>, cache: &Cache) -> Result<Task> {
        let (attractor, fields) = cache.system(ifs)?;
        Ok(Task::new(target, attractor, self.coloring, fields))
    }

    pub fn lsystem(&self, lsystem: &Arc<LSystem>, cache: &Cache) -> Result<lsystem::Subject> {
        Ok(cache.drawing(lsystem)?.colored(self.coloring))
    }

    pub(super) fn start(&self, target: Target, cache: &Cache) -> Result<Layers> {
        // What is laid over the samples is drawn when they are.
        let has_overlays = !target.terms.are_for_samples_alone();
        Ok(match &self.stage {
            Stage::Field(ifs, field) => {
                let task = self.task(target, ifs, cache)?;
                let mut layers = start_field(task.clone(), field)?;
                if self.outlines && has_overlays {
                    layers.0.push(Box::new(outlines::start(&task)));
                }
                layers
            }
            Stage::LSystem(lsystem, field) => self.lsystem(lsystem, cache)?.start(target, field)?,
            Stage::Aggregate(formula) => Layers::one(formula::dla::start(
                &target,
                self.coloring,
                &cache.formula(formula)?.1.points,
            )),
            Stage::FormulaMeasure(formula, quality, _) if formula.kind == Kind::Weierstrass => {
                let (walkers, zero) = (
                    formula::weierstrass::walkers(formula.constants, &target.projection),
                    real::point(glam::DVec3::ZERO, 64),
                );
                let projection = Projection {
                    origin: zero.clone(),
                    center: zero,
                    scale: Real::ONE,
                    ..target.projection.clone()
                };
                Layers::one(orbit::start(
                    Target { projection, ..target },
                    &cache.formula(formula)?.0,
                    *quality,
                    (self.coloring, false),
                    walkers,
                ))
            }
            Stage::FlameSolid(settings) => Layers::one(flame::solid::start(&target, settings)),
            Stage::Flame(settings) => flame::start(&target, settings, self.coloring),
            Stage::FormulaMeasure(formula, quality, whole_set) => {
                let ((bounds, settled), mut layers) = (cache.formula(formula)?, Layers(Vec::new()));
                if let Some(steps) = &formula.orbit {
                    let walkers = formula::walkers::walkers(
                        steps,
                        formula.kind,
                        &settled,
                        &target.projection,
                    );
                    layers = Layers::one(orbit::start(
                        target.clone(),
                        &bounds,
                        *quality,
                        (self.coloring, true),
                        walkers,
                    ));
                }
                if let Some(set) = whole_set.filter(|_| has_overlays) {
                    layers.0.extend(start_exterior(target, formula, set, cache)?.0);
                }
                layers
            }
            Stage::Exterior(formula, exterior) => {
                start_exterior(target, formula, *exterior, cache)?
            }
            Stage::Landscape { map, relief, light } => {
                let source = map.terrain(&target, *relief, cache)?;
                let bounds = &landscape::bounds(relief.height);
                // Spheres and pyramids stand on the ground itself.
                let base = if map.has_disks() { 0.0 } else { landscape::heightfield::BASE };
                let sight = Sight::along(&target, |ray| {
                    landscape::least_distance(&target.projection, bounds, ray)
                });
                let setting = Setting { bounds, base, sight, by_depth: false };
                Layers::one(Tracer::new(target, source, &setting, light))
            }
        })
    }

    fn has_disks(&self) -> bool {
        matches!(
            self.stage,
            Stage::Field(_, AffineField::Disks(_)) | Stage::LSystem(_, LSystemField::Disks(_))
        )
    }

    /// The work on the disks of its whole picture, if those are its field.
    pub fn packer(&self, gpu: &Gpu, cache: &Cache) -> Result<Option<disks::Packer>> {
        let target = self.whole_target(gpu);
        Ok(match &self.stage {
            Stage::Field(ifs, AffineField::Disks(settings)) => {
                Some(disks::Packer::of(self.task(target, ifs, cache)?, settings))
            }
            Stage::LSystem(lsystem, LSystemField::Disks(settings)) => {
                Some(self.lsystem(lsystem, cache)?.packer(target, settings))
            }
            _ => None,
        })
    }

    /// The steps to what rays hit of this plan's field, for the film `target` of a landscape.
    fn terrain(&self, target: &Target, relief: Relief, cache: &Cache) -> Result<ModelSource> {
        let (target, gpu) = (target.clone(), target.gpu.clone());
        let Some(mut packer) = self.packer(&gpu, cache)? else {
            let mut source = self.heightfield(&gpu, relief, cache);
            return Ok(Box::new(
                move |slice| Ok(source(slice)?.map(|heights| heights.model(&gpu))),
            ));
        };

        let (map, colored) = (self.projection.clone(), self.coloring != Coloring::Off);
        Ok(Box::new(move |slice| {
            Ok(match packer.advance(slice)? {
                Poll::Pending(step) => Poll::Pending(step),
                Poll::Done(packing) => {
                    Poll::Done(landscape::disks(&target, &packing, &map, colored)?)
                }
            })
        }))
    }

    /// The steps to this plan's film, which must be square, as terrain.
    pub fn heightfield(
        &self,
        gpu: &Gpu,
        relief: Relief,
        cache: &Cache,
    ) -> impl FnMut(Duration) -> Result<Poll<Arc<Heightfield>>> + Send + use<> {
        let (key, gpu, cache, mut started) =
            ((self.clone(), relief), gpu.clone(), cache.clone(), None);
        move |slice| {
            let map = &key.0;
            let reader: &mut FilmReader = match (&mut started, cache.heightfields().get(&key)) {
                (_, Some(known)) => return Ok(Poll::Done(known)),
                (Some(reader), _) => reader,
                (slot, _) => {
                    let target = Target { live: false, ..map.whole_target(&gpu) };
                    slot.insert(FilmReader::new(&gpu, map.start(target, &cache)?))
                }
            };
            Ok(reader.advance(slice)?.map(|fields| {
                let heights = Heightfield::new(
                    &*reader.layers.0[0],
                    &fields,
                    &relief,
                    map.coloring != Coloring::Off,
                );
                cache.heightfields().insert(key.clone(), Arc::new(heights))
            }))
        }
    }

    /// Does ahead of time, without a device, the part of the cover that is slow for a deep view.
    pub(super) fn prepare(&self, gpu: &Gpu, cache: &Cache) -> Result<()> {
        match &self.stage {
            Stage::Field(ifs, AffineField::Measure(_)) => {
                self.task(self.whole_target(gpu), ifs, cache)?.roots().complete().map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Finds, without a device, what would keep the stage from starting.
    pub fn check(&self, cache: &Cache) -> Result<()> {
        match &self.stage {
            Stage::Field(ifs, AffineField::Escape(settings)) => {
                cache.escape_circle(ifs, settings, &self.lifted()).map(drop)
            }
            Stage::Landscape { map, .. } => map.check(cache),
            _ => Ok(()),
        }
    }

    /// What to tell someone whose view has nothing of the attractor in it.
    pub(super) fn emptiness(&self, proved: bool, cache: &Cache) -> Result<String> {
        let cause = match &self.stage {
            Stage::Field(ifs, _) if self.projection.focal.is_none() && ifs.system.is_bounded() => {
                cache.attractor(ifs)?.directions_from(&self.projection)?
            }
            Stage::FormulaMeasure(formula, ..)
                if matches!(formula.kind, Kind::Henon | Kind::Lorenz | Kind::Map | Kind::Flow)
                    && cache.formula(formula)?.1.points.is_empty() =>
            {
                "every orbit that was tried runs away".into()
            }
            _ if proved => "no part of the attractor lies in it".into(),
            _ => "it shows none of the attractor, or a share too small for these samples".into(),
        };
        Ok(format!(
            "{}: {cause}",
            if proved { "the view is empty" } else { "no sample fell in the view" }
        ))
    }
}

impl Stage {
    /// Whether its values are shares of a mass, which sum to 1 over the picture.
    pub fn gives_shares(&self) -> bool {
        match self {
            Self::Field(_, field) => !field.is_around() && !matches!(field, AffineField::Solid(_)),
            Self::LSystem(_, field) => {
                matches!(field, LSystemField::Measure | LSystemField::Geometry(_))
            }
            _ => self.samples_everywhere() || matches!(self, Self::Aggregate(_)),
        }
    }

    /// The light of a stage that is ray-traced.
    pub(super) fn light_mut(&mut self) -> Option<&mut Light> {
        match self {
            Self::Field(_, AffineField::Solid(Solid { light, .. }))
            | Self::LSystem(_, LSystemField::Solid(light))
            | Self::Landscape { light, .. } => Some(light),
            _ => None,
        }
    }

    pub(super) fn light(&self) -> Option<&Light> {
        match self {
            Self::Field(_, AffineField::Solid(Solid { light, .. }))
            | Self::LSystem(_, LSystemField::Solid(light))
            | Self::Landscape { light, .. } => Some(light),
            _ => None,
        }
    }

    pub(super) fn is_traced(&self) -> bool {
        self.light().is_some()
    }

    /// Whether its light is the path tracer's.
    pub fn is_path_traced(&self) -> bool {
        self.light().is_some_and(|light| light.path.is_some())
    }

    /// Whether its work is samples, which can be shared, kept unfinished, and added to. The work of
    /// any other stage is its finished films.
    pub(super) fn takes_samples(&self) -> bool {
        self.is_traced() || !self.bounds_its_error()
    }

    /// Whether its error is a bound, and no estimate from samples.
    pub(super) fn bounds_its_error(&self) -> bool {
        let is_sampled = match self {
            Self::LSystem(lsystem, LSystemField::Measure) => {
                matches!(**lsystem, LSystem::Unexpanded(_))
            }
            _ => matches!(self, Self::Field(_, AffineField::Measure(_))),
        };
        !is_sampled && !self.samples_everywhere() && !self.is_path_traced()
    }

    /// Whether its samples fall over the whole picture, and cannot be steered to a tile.
    pub fn samples_everywhere(&self) -> bool {
        matches!(self, Self::Flame(_) | Self::FormulaMeasure(..))
    }
}
