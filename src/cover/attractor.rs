//! An affine system that has an attractor, with the results that its views can share.

use std::sync::Arc;

use super::aim::PeriodicPoint;
use super::deep::{DeepPiece, Exact};
use super::nearest::NearestPiece;
use super::{Bounds, Coloring};
use crate::cache::Lru;
use crate::error::Result;
use crate::spec::{Ifs, Projection};
use crate::system::real::{self, ExactMap, Point};
use crate::system::{Graph, ROOT, System};

/// A disk about a point, by log₂ of its radius.
pub(super) type Disk = (Point, isize);

pub(crate) struct Attractor {
    ifs: Arc<Ifs>,
    pub system: Arc<System>,
    pub bounds: Bounds,
    /// By their precision in bits.
    exact: Lru<usize, Arc<Exact>>,
    /// By the point and its tolerance.
    nearest_pieces: Lru<Disk, Arc<NearestPiece>>,
    /// For each state.
    pub(super) dive_targets: Lru<usize, PeriodicPoint>,
    /// The pieces that reach into a disk, unless they are too many.
    pub(super) descents: Lru<Disk, Option<Arc<Vec<DeepPiece>>>>,
    /// The tree of a fixed sample, by its seed.
    pub(super) samples: Lru<(u64, Coloring), Arc<Graph>>,
}

impl Attractor {
    pub fn new(ifs: &Arc<Ifs>) -> Result<Self> {
        ifs.check_contraction()?;
        Ok(Self {
            ifs: ifs.clone(),
            system: ifs.system.clone(),
            bounds: Bounds::of_system(&ifs.system, &ifs.origin),
            exact: Lru::default(),
            nearest_pieces: Lru::default(),
            dive_targets: Lru::default(),
            descents: Lru::default(),

            samples: Lru::default(),
        })
    }

    /// Enough bits for details `depth` halvings below the whole. It rises in steps, so that
    /// neighbouring frames share their maps.
    pub fn bits_for(&self, depth: f64) -> usize {
        let (origin, ball) = (self.system.definition.origin, &self.system.shape().balls[ROOT]);
        let offset = (origin.length() / ball.radius).log2();
        ((depth.max(0.0) + offset.max(0.0)) as usize + 128).next_multiple_of(128)
    }

    /// The maps to `bits` binary digits.
    pub fn exact(&self, bits: usize) -> Result<Arc<Exact>> {
        self.exact.try_get_or(bits, |_| {
            let maps = self.ifs.exact(bits)?;
            let maps = maps.iter().map(|map| map.about(&self.ifs.origin).with_precision(bits));
            let of_bodies = self.system.body_maps().iter().map(|map| ExactMap::new(map, bits));
            let maps = maps.chain(of_bodies).collect();
            Ok(Arc::new(Exact { system: self.system.clone(), maps, bits }))
        })
    }

    /// The maps to enough digits for details `depth` halvings below the whole.
    pub fn exact_to_depth(&self, depth: f64) -> Result<Arc<Exact>> {
        self.exact(self.bits_for(depth))
    }

    /// log₂ of the radius of the ball around it.
    pub fn log_radius(&self) -> f64 {
        self.system.shape().balls[ROOT].radius.log2()
    }

    /// The way to its point that is nearest to `point`, to well within a pixel of `projection`.
    pub fn nearest_piece(
        &self,
        projection: &Projection,
        point: &Point,
    ) -> Result<Arc<NearestPiece>> {
        let tolerance = ((projection.log_radius() - 16.0) / 16.0).floor() * 16.0;
        let key = (real::on_grid(point, tolerance as isize - 2), tolerance as isize);
        self.nearest_pieces.try_get_or(key, |(point, _)| {
            let exact = self.exact_to_depth(self.log_radius() - tolerance)?;
            Ok(Arc::new(exact.nearest_by_all_means(
                point,
                projection.address.as_deref(),
                tolerance,
            )))
        })
    }

    /// log₂ of its distance from the camera's eye, or from the view's centre. It must be bounded.
    pub fn log_clearance(&self, projection: &Projection) -> Result<f64> {
        let whole = self.log_radius();
        let tolerance = whole - projection.depth.max(0.0) + super::around::FINEST;
        Ok(self
            .exact_to_depth(whole - tolerance)?
            .nearest(&projection.center, tolerance)
            .log_distance)
    }

    /// Where to look for it, for someone whose view of the plane has none of it.
    pub fn directions_from(&self, projection: &Projection) -> Result<String> {
        let nearest_piece = self.nearest_piece(projection, &projection.center)?;
        let nearest = self.point_in(&nearest_piece.edges, self.bits_for(projection.depth))?;
        let away = real::difference(&nearest, &projection.center).map(|x| &x * &x);
        let away = real::log2(&(&away[0] + &away[1])) / 2.0;
        // Digits past the search's accuracy would only make the message long.
        let log_unit = (away.max(-4e5) as isize - 13) as f64;
        let [x, y, _] = real::sum(&nearest, &projection.origin).map(|x| real::text(&x, log_unit));
        Ok(format!(
            "the nearest point of the attractor{} is {x},{y}, which is {} from the centre; --snap goes there",
            if nearest_piece.proven { "" } else { " that was found" },
            real::power_text(away, 3),
        ))
    }
}
