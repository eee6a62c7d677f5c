//! A dive towards one point of the attractor.

use glam::DVec2;

use super::{Navigation, at_size};
use crate::document::Scene;
use crate::error::Result;
use crate::film::Purpose;
use crate::flame::Aim;
use crate::formula::deep::search::Minibrot;
use crate::render::{Cache, Plan};
use crate::spec::{Projection, Subject};
use crate::system::Edge;
use crate::system::real::{self, Point};
use crate::window::pose::Pose;
use crate::window::rendering::{Found, Goal, Order, Path, Search};

/// Doublings of the zoom in a second. A camera takes half as many.
const DIVE_ZOOM: f64 = 1.6;

pub(super) enum Autopilot {
    /// A point of a flame or a formula is still being looked for.
    Waiting,
    ToPoint(Point),
    Along(Path),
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

    fn projection(&self, scene: &Scene, size: [u32; 2], cache: &Cache) -> Result<Projection> {
        let mut spec = at_size(scene, size);
        spec.look_from(&self.viewpoint(scene));
        Ok(Plan::new(&spec, Purpose::Values, cache)?.film.projection)
    }

    /// Returns the order to look for it.
    pub fn seek_minibrot(
        &mut self,
        scene: &Scene,
        size: [u32; 2],
        cache: &Cache,
    ) -> Result<Option<Order>> {
        let Some(formula) = scene.formula_with_minibrots().filter(|_| !scene.is_landscape()) else {
            return Ok(None);
        };
        let search = Search {
            goal: Goal::Minibrot(formula.clone()),
            view: self.projection(scene, size, cache)?,
        };
        self.autopilot = Some(Autopilot::Waiting);
        Ok(Some(Order::Search(Box::new(search))))
    }

    /// Goes where a search has led, unless the user has taken over since. Returns what to tell them.
    pub fn take_found(&mut self, found: Result<Found>) -> Result<Option<String>> {
        if self.autopilot.take_if(|autopilot| matches!(autopilot, Autopilot::Waiting)).is_none() {
            return Ok(None);
        }
        match found? {
            Found::Dive(path) => self.autopilot = Some(Autopilot::Along(path)),
            Found::Minibrot(Minibrot { nucleus, period, log_span }) => {
                self.pin()
                    .into_iter()
                    .for_each(|pose| (pose.center, pose.log_size) = (nucleus.clone(), log_span));
                return Ok(Some(format!("a minibrot of period {period}")));
            }
        }
        Ok(None)
    }

    /// Returns the order to find its point first, if that is slow.
    pub fn start_diving(
        &mut self,
        scene: &Scene,
        size: [u32; 2],
        cache: &Cache,
    ) -> Result<Option<Order>> {
        let (spec, projection) = (scene.spec(), self.projection(scene, size, cache)?);
        let goal = match scene.formula().filter(|_| projection.focal.is_none()) {
            Some(formula) if projection.depth >= 1.0 => formula.escape.clone().map(Goal::Boundary),
            Some(_) => {
                Some(cache.bounds(spec)?).filter(|bounds| bounds.dive.is_some()).map(Goal::Dive)
            }
            None => None,
        };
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
            return Ok(Some(Order::Aim(Aim { flame: flame.clone(), center, reach })));
        } else if let Some(goal) = goal {
            self.autopilot = Some(Autopilot::Waiting);
            return Ok(Some(Order::Search(Box::new(Search { goal, view: projection }))));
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
            (Some(Autopilot::Along(path)), _) => path(depth)?,
            _ => return Ok(()),
        };
        if let Some(pose) = self.pin() {
            pose.dive(seconds * DIVE_ZOOM / if pose.is_camera() { 2.0 } else { 1.0 }, &target);
        }
        Ok(())
    }
}
