//! Starting the stage of a plan, and what tiling must know about it.

use std::sync::Arc;
use std::time::Duration;

use super::Cache;
use super::plan::{FilmPlan, Stage};
use crate::cover::Coloring;
use crate::error::Result;
use crate::field::{Task, disks, distance, escape, geometry, levels, lines, measure, potential};
use crate::film::{Integrator, Purpose, Target};
use crate::gpu::Gpu;
use crate::histogram::orbit;
use crate::landscape::{self, Heightfield};
use crate::solid::Tracer;
use crate::spec::view::Relief;
use crate::spec::{AffineField, Ifs, Tile};
use crate::{field, flame, formula};

/// The work on a film, and then on those that a picture lays over it.
pub(super) type Layers = Vec<Box<dyn Integrator>>;

fn one(work: impl Integrator + 'static) -> Layers {
    vec![Box::new(work)]
}

fn start_field(task: Task, field: &AffineField) -> Result<Layers> {
    let picture = task.target.purpose == Purpose::Picture;
    // A field that leaves the attractor itself open gets it as an overlay. The potential has no
    // address of its own, so the overlay also gives it that of the nearest point.
    let overlaid = |mut layers: Layers, colored: bool| -> Result<Layers> {
        if picture {
            layers.push(Box::new(distance::overlay(task.clone(), colored)?));
        }
        Ok(layers)
    };
    let own = task.clone();
    Ok(match field {
        AffineField::Measure(sampling) => one(measure::start(own, *sampling)?),
        AffineField::Geometry(settings) => vec![geometry::start(own, settings)?],
        AffineField::Levels(settings) => one(levels::start(&own, settings)?),
        AffineField::Distance(metric) => one(distance::start(own, *metric)?),
        AffineField::Escape(settings) => overlaid(one(escape::start(own, settings)?), false)?,
        AffineField::Disks(settings) => overlaid(one(disks::start(own, settings)?), false)?,
        AffineField::Potential(settings) => {
            let mut layers = overlaid(one(potential::start(own, settings.measure)), true)?;
            if picture && settings.lines > 0 {
                layers.push(Box::new(lines::start(&task, settings)));
            }
            layers
        }
        AffineField::Solid(settings) => one(field::solid::start(own, settings)?),
    })
}

impl FilmPlan {
    /// The film for `tile`, which is in the picture's pixels.
    pub fn target(&self, gpu: &Gpu, tile: Tile) -> Target {
        Target {
            gpu: gpu.clone(),
            projection: self.projection.finer(self.supersample),
            tile: tile.finer(self.supersample),
            supersample: self.supersample,
            effort: self.effort,
            purpose: self.purpose,
            range: None,
            live: true,
        }
    }

    pub fn whole_target(&self, gpu: &Gpu) -> Target {
        self.target(gpu, Tile::whole(self.projection.size))
    }

    pub fn task(&self, target: Target, ifs: &Arc<Ifs>, cache: &Cache) -> Result<Task> {
        let (attractor, fields) = cache.system(ifs)?;
        Ok(Task::new(target, attractor, self.coloring, fields))
    }

    pub(super) fn start(&self, target: Target, cache: &Cache) -> Result<Layers> {
        Ok(match &self.stage {
            Stage::Field(ifs, field) => start_field(self.task(target, ifs, cache)?, field)?,
            Stage::FlameImage(settings) => one(flame::FlameRender::new(target, settings)),
            Stage::FlameMeasure(flame, quality) => {
                let (flame, bounds) = (flame.clone(), cache.flame_bounds()?);
                let walker = move |steps| flame::walker(&flame, steps);
                one(orbit::start(target, &bounds, *quality, (self.coloring, false), walker))
            }
            &Stage::FormulaMeasure(formula, quality) => {
                let (projection, bounds) =
                    (target.projection.clone(), cache.formula_bounds(&formula)?);
                let walker = move |steps| formula::walker(&formula, &projection, steps);
                one(orbit::start(target, &bounds, quality, (self.coloring, true), walker))
            }
            Stage::Exterior(formula, exterior) => {
                one(formula::escape::ExteriorRender::new(target, formula, exterior))
            }
            Stage::Landscape { map, relief, light } => {
                let gpu = &target.gpu;
                let model = match &map.stage {
                    Stage::Field(ifs, AffineField::Disks(settings)) => {
                        let packing = disks::packing(
                            &map.task(map.whole_target(gpu), ifs, cache)?,
                            settings,
                        )?;
                        landscape::disks(
                            &target,
                            &packing,
                            &map.projection,
                            map.coloring != Coloring::Off,
                        )
                    }
                    _ => map.heightfield(gpu, *relief, cache)?.model(gpu),
                };
                one(Tracer::new(target, model, &landscape::bounds(relief.height), light, false))
            }
        })
    }

    /// This plan's film, which must be square, as terrain.
    pub fn heightfield(
        &self,
        gpu: &Gpu,
        relief: Relief,
        cache: &Cache,
    ) -> Result<Arc<Heightfield>> {
        cache.heightfield((self.clone(), relief), |(map, relief)| {
            let mut layers = map.start(map.whole_target(gpu), cache)?;
            for layer in &mut layers {
                while !layer.progress().done {
                    layer.advance(Duration::from_secs(1))?;
                }
            }
            Heightfield::new(gpu, &layers, relief, map.coloring != Coloring::Off)
        })
    }

    /// Finds, without a device, what would keep the stage from starting.
    pub fn check(&self, cache: &Cache) -> Result<()> {
        match &self.stage {
            Stage::Field(ifs, AffineField::Escape(settings)) => {
                cache.escape_circle(ifs, settings, &self.projection).map(drop)
            }
            Stage::Landscape { map, .. } => map.check(cache),
            _ => Ok(()),
        }
    }

    /// What to tell someone whose view has nothing of the attractor in it.
    pub(super) fn emptiness(&self, cache: &Cache) -> Result<String> {
        let cause = match &self.stage {
            Stage::Field(ifs, _) if self.projection.focal.is_none() && ifs.system.is_bounded() => {
                cache.attractor(ifs)?.directions_from(&self.projection)?
            }
            _ => "no part of the attractor lies in it".into(),
        };
        Ok(format!("the view is empty: {cause}"))
    }
}

impl Stage {
    /// Whether its values are shares of a mass, which sum to 1 over the picture.
    pub fn gives_shares(&self) -> bool {
        use AffineField::{Geometry, Levels, Measure};
        self.samples_everywhere()
            || matches!(self, Self::Field(_, Measure(_) | Geometry(_) | Levels(_)))
    }

    /// Whether its samples fall over the whole picture, so that each tile needs all of them.
    pub(super) fn samples_everywhere(&self) -> bool {
        matches!(self, Self::FlameImage(_) | Self::FlameMeasure(..) | Self::FormulaMeasure(..))
    }
}
