//! The circle that points escape from.

use glam::{DVec2, DVec3};

use crate::cover::Attractor;
use crate::error::Result;
use crate::field::FieldCache;
use crate::spec::Projection;
use crate::spec::field::Escape;
use crate::system::circle::least_radius;
use crate::system::linear::determinant;
use crate::system::real::short;
use crate::system::{Edge, ROOT, System, real};

/// A system without bounds gets the depth at which about so many preimages of a point are in the
/// circle, and at most the second.
const PREIMAGES: f64 = 100.0;
const DEEPEST_DEFAULT: f64 = 16.0;

/// The circle may be at most this many times the attractor's size, or f32 would lose the attractor.
const WIDEST: f64 = 1e5;

/// In the scene's metric, about a point relative to the system's origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circle {
    pub center: DVec3,
    pub radius: f64,
    /// Whether the maps take it into itself, so that every point off the attractor leaves for good.
    pub traps: bool,
}

impl Circle {
    /// The scene's circle; by default one about the attractor that covers the view.
    pub fn new(
        attractor: &Attractor,
        escape: &Escape,
        projection: &Projection,
        cache: &FieldCache,
    ) -> Result<Self> {
        let (system, metric) = (&attractor.system, escape.metric);
        let ball = &system.shape().balls[ROOT];
        let center = match &escape.center {
            Some(center) => real::rounded(&real::difference(&center.at(0)?, &projection.origin)),
            None => ball.center,
        };

        let find = |_: &_| {
            system.shape().proven.then(|| least_radius(&system.graph, center, metric)).flatten()
        };
        let least = cache.least_radii.get_or((center, metric), find);
        let traps = least.is_some();
        let least = least.unwrap_or(0.0);
        let radius = match escape.radius {
            Some(radius) if radius < least * (1.0 - 1e-9) => {
                let step = 10f64.powf(least.log10().floor() - 5.0);
                let shown: f64 =
                    format!("{:.5e}", (least / step - 1e-4).ceil() * step).parse().unwrap_or(least);
                return Err(escape.place.error(format!(
                    "the circle is too small: the maps must take it into itself, so the least radius about this centre is {}",
                    short(shown)
                )));
            }
            Some(radius) => radius,
            None => {
                // It covers a view of the whole too, so that a dive keeps one circle.
                let half = DVec2::from_array(projection.size.map(f64::from)) / 2.0
                    * (-real::log2(&projection.scale)).exp2();
                let whole = DVec2::from_array(projection.size.map(f64::from)) / 2.0
                    * (projection.depth - real::log2(&projection.scale)).exp2();
                let views = [
                    (real::rounded(&projection.center), half),
                    (system.shape().extent.center(), whole),
                ];
                let reach = |&(middle, half): &(DVec3, DVec2)| {
                    let corners =
                        [DVec2::ONE, DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::new(-1.0, 1.0)];
                    let offsets = corners.map(|sign| {
                        (middle + projection.rotation.transpose() * (half * sign).extend(0.0))
                            - center
                    });
                    offsets
                        .into_iter()
                        .map(|offset| metric.length_in_space(offset))
                        .fold(0.0, f64::max)
                };
                views.iter().map(reach).fold(least * 1.05, f64::max) * 1.02
            }
        };
        if radius > WIDEST * ball.radius.max(least) {
            return Err(escape.place.error(format!(
                "the circle may be at most {WIDEST} times as large as the attractor"
            )));
        }
        Ok(Self { center, radius, traps })
    }

    /// The depth at which the time is cut off, and a note if that was chosen here.
    pub fn depth(&self, escape: &Escape, system: &System) -> (Option<u32>, Vec<String>) {
        if escape.depth.is_some() || self.traps {
            return (escape.depth, Vec::new());
        }
        // About this many times as many preimages stay in the circle at each step.
        let area = |edge: &Edge| determinant(&edge.map.matrix3, system.space()).abs().min(1.0);
        let sums = system.graph.states.iter().map(|state| state.edges.iter().map(area).sum());
        let growth: f64 = sums.fold(1.01, f64::max);
        let depth = (PREIMAGES.ln() / growth.ln()).clamp(3.0, DEEPEST_DEFAULT) as u32;
        let note = format!(
            "the system has no proven bound, so some points may never escape: the time is cut off at {depth}; choose another with --set escape.depth=N"
        );
        (Some(depth), vec![note])
    }
}
