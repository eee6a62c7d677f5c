//! What is under the pointer: the field's value, the address, and the nearest point.

use glam::DVec2;

use super::still::Still;
use crate::cover::SHALLOW;
use crate::error::Result;
use crate::film::{NEVER, Purpose};
use crate::gpu::Gpu;
use crate::reference::distance::search;
use crate::render::plan::Shading;
use crate::render::{Cache, Plan, TileRenderer};
use crate::spec::{AffineField, Field, Subject, Tile, View};
use crate::system::real::{self, Point};

/// The most indices that are shown from each end of an address, and the most bounds.
const INDICES: usize = 8;
const BOUNDS: usize = 3000;

#[derive(Clone, Default)]
pub(in crate::window) struct Inspection {
    pub lines: Vec<String>,
    /// For the distance field, in world coordinates.
    pub nearest: Option<Point>,
    /// The disks that the search looked at: a centre, a point of the rim, and whether it kept them.
    pub bounds: Vec<(Point, Point, bool)>,
}

impl Still {
    pub async fn inspect(
        &mut self,
        gpu: &Gpu,
        cache: &Cache,
        screen: DVec2,
        with_bounds: bool,
    ) -> Result<Inspection> {
        let (spec, plan) = (&self.spec, self.renderer.plan());
        let (projection, is_slice) = (plan.film.projection.clone(), plan.film.slice.is_some());
        let [width, height] = spec.size.map(f64::from);
        let pixel = (screen * height + DVec2::new(width, height) / 2.0)
            .clamp(DVec2::ZERO, DVec2::new(width, height) - 1.0)
            .as_ivec2();
        let mut found = Inspection::default();
        let mut point = projection
            .focal
            .is_none()
            .then(|| real::difference(&self.pose.point_at(screen), &projection.origin));
        if plan.shading == Shading::Traced {
            let tile = Tile { corner: pixel.into(), size: [1, 1] };
            let plan = Plan::new(spec, Purpose::Values, cache)?;
            let target = plan.film.target(gpu, tile);
            let mut ray = TileRenderer::start(plan, target, cache)?;
            ray.finish().await?;
            let t = ray.stored().await?[0];
            let depth = || real::power_text(f64::from(t).log2() - real::log2(&projection.scale), 4);
            found.lines.push(format!("depth {}", if t < NEVER { depth() } else { "∞".into() }));
            let sight = (screen * height / projection.focal.unwrap_or(1.0)).extend(1.0).normalize()
                * f64::from(t);
            let hit = || {
                real::sum(
                    &projection.center,
                    &real::point(projection.rotation.transpose() * sight, 64)
                        .map(|x| x / &projection.scale),
                )
            };
            point = (t < NEVER && !matches!(spec.view, View::Landscape(_))).then(hit);
        } else {
            if self.values.is_empty() {
                self.values = self.renderer.stored().await?;
            }
            let value = self.values[(pixel.y * width as i32 + pixel.x) as usize];
            found.lines.push(match self.field {
                Field::Measure => {
                    format!("measure {:.3e}", value / self.values.iter().sum::<f32>().max(1e-30))
                }
                field if value >= NEVER => format!("{field} ∞"),
                field => {
                    format!("{field} {:.4}", f64::from(value) * self.renderer.film().unit)
                }
            });
        }
        let (Some(point), Some(ifs)) =
            (point, spec.subject.ifs().filter(|ifs| ifs.system.is_bounded() && !is_slice))
        else {
            return Ok(found);
        };
        let attractor = cache.attractor(ifs)?;
        let nearest_piece = attractor.nearest_piece(&projection, &point)?;
        let mut numbers: Vec<String> =
            nearest_piece.edges.iter().map(|edge| (edge.index + 1).to_string()).collect();
        if numbers.len() > 3 * INDICES {
            numbers.splice(
                INDICES..numbers.len() - INDICES,
                [format!("… {} more …", numbers.len() - 2 * INDICES)],
            );
        }
        found.lines.push(format!("address {}", numbers.join(" ")));
        if let (Subject::Affine(_, AffineField::Distance(metric)), None) =
            (&spec.subject, projection.focal)
        {
            let on_attractor =
                attractor.point_in(&nearest_piece.edges, attractor.bits_for(projection.depth))?;
            found.nearest = Some(real::sum(&on_attractor, &projection.origin));
            if projection.depth < SHALLOW {
                let world = |p: DVec2| real::point(p.extend(0.0), 64);
                let at = real::rounded(&real::sum(&point, &projection.origin));
                let mut seen = |(center, radius, kept): (DVec2, f64, bool)| {
                    found.bounds.extend(
                        (with_bounds && found.bounds.len() < BOUNDS)
                            .then(|| (world(center), world(center + DVec2::X * radius), kept)),
                    );
                };
                let nearest = search(
                    &attractor.system,
                    at,
                    *metric,
                    0.25 / real::float(&projection.scale),
                    None,
                    &mut seen,
                )?;
                found.nearest = Some(world(nearest.point.into()));
            }
        }
        Ok(found)
    }
}
