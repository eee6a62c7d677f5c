//! A dive towards one point of the attractor.

use glam::DVec2;

use super::{Navigation, at_size};
use crate::document::Scene;
use crate::error::Result;
use crate::film::Purpose;
use crate::flame::Aim;
use crate::render::{Cache, Plan};
use crate::spec::Subject;
use crate::system::Edge;
use crate::system::real::{self, Point};
use crate::window::pose::Pose;

/// Doublings of the zoom in a second. A camera takes half as many.
const DIVE_ZOOM: f64 = 1.6;

pub(super) enum Autopilot {
    /// A point of a flame is still being looked for.
    Waiting,
    ToPoint(Point),
    /// To a point in the piece at the end of `path`. Its `bits` are worked out as they are needed.
    IntoPiece {
        path: Vec<Edge>,
        target: Point,
        bits: usize,
    },
}

impl Navigation {
    pub fn is_diving(&self) -> bool {
        self.autopilot.is_some()
    }

    pub fn stop_diving(&mut self) {
        self.autopilot = None;
    }

    /// Returns the point of a flame that it needs found first, if any.
    pub fn start_diving(
        &mut self,
        scene: &Scene,
        size: [u32; 2],
        cache: &Cache,
    ) -> Result<Option<Aim>> {
        let mut spec = at_size(scene, size);
        spec.look_from(&self.viewpoint(scene));
        let projection = Plan::new(&spec, Purpose::Values, cache)?.film.projection;
        let ifs = scene
            .ifs()
            .filter(|ifs| ifs.system.is_bounded() && !scene.is_landscape() && !scene.is_slice());
        if let Some(ifs) = ifs {
            // From a view of the whole it takes the system's best spot, and from any other the nearest.
            let path = match projection.depth < 1.0 && projection.focal.is_none() {
                true => Vec::new(),
                false => cache
                    .attractor(ifs)?
                    .nearest_piece(&projection, &projection.center)?
                    .edges
                    .clone(),
            };
            self.autopilot = Some(Autopilot::IntoPiece { path, target: projection.focus, bits: 0 });
        } else if let (Subject::Flame(flame, _), None) = (&spec.subject, projection.focal) {
            let seen = projection.world_extent();
            let (center, reach) =
                (seen.center().truncate(), seen.size().truncate().min_element() / 4.0);
            self.autopilot = Some(Autopilot::Waiting);
            return Ok(Some(Aim { flame: flame.clone(), center, reach }));
        } else {
            self.autopilot =
                Some(Autopilot::ToPoint(Pose::of_projection(&projection).point_at(DVec2::ZERO)));
        }
        Ok(None)
    }

    /// Gives the autopilot the point of a flame that it waits for.
    pub fn dive_to(&mut self, point: DVec2) {
        if let Some(autopilot @ Autopilot::Waiting) = &mut self.autopilot {
            *autopilot = Autopilot::ToPoint(real::point(point.extend(0.0), real::BASE_BITS));
        }
    }

    pub(super) fn dive(&mut self, scene: &Scene, seconds: f64, cache: &Cache) -> Result<()> {
        let depth = self.pose().map_or(0.0, Pose::depth);
        let target = match (&mut self.autopilot, scene.ifs()) {
            (Some(Autopilot::IntoPiece { path, target, bits }), Some(ifs)) => {
                let attractor = cache.attractor(ifs)?;
                if *bits < attractor.bits_for(depth) {
                    *bits = attractor.bits_for(1.5 * depth + 256.0);
                    *target = real::sum(&attractor.point_in(path, *bits)?, &ifs.origin);
                }
                target.clone()
            }
            (Some(Autopilot::ToPoint(target)), _) => target.clone(),
            _ => return Ok(()),
        };
        if let Some(pose) = self.pin() {
            pose.dive(seconds * DIVE_ZOOM / if pose.is_camera() { 2.0 } else { 1.0 }, &target);
        }
        Ok(())
    }
}
