//! What a view is fitted to, and how close it may come.

use std::sync::Arc;

use glam::{BVec3, DAffine3, DMat3, DVec2, DVec3};

use crate::error::{Error, Result};
use crate::system::real::{self, BASE_BITS, ExactMap, Point};
use crate::system::{Ball, Control, Definition, Extent, ROOT, System, Weights};

/// Where a subject lies: an attractor, a nonlinear system or a landscape.
#[derive(Clone)]
pub(crate) struct Bounds {
    /// In world coordinates. All else is relative to it.
    pub origin: Point,
    /// The box that a picture of the whole should show.
    pub extent: Extent,
    /// Points all over the subject.
    pub outline: Vec<DVec3>,
    /// A ball around the bulk of it.
    pub ball: Ball,
    /// A camera's default up direction, and its default eye in degrees around from the front and
    /// above the horizon.
    pub up: DVec3,
    pub eye_angles: DVec2,
    /// `extent`, `outline` and `ball` are in units of 2 to this power. It is 0 unless f64 cannot hold them.
    pub power: isize,
    /// Where a dive goes, for a subject that is no affine system.
    pub dive: Option<DiveTarget>,
}

#[derive(Clone)]
pub(crate) struct DiveTarget {
    /// Gives a point of the subject, to enough digits for details so many halvings below the whole.
    pub point: Arc<dyn Fn(f64) -> Result<Point> + Send + Sync>,
    /// Whether a zoom stays in the middle of the whole picture for as long as that point is in view.
    pub waits: bool,
}

impl DiveTarget {
    pub fn new(point: impl Fn(f64) -> Result<Point> + Send + Sync + 'static) -> Self {
        Self { point: Arc::new(point), waits: false }
    }
}

impl Bounds {
    pub fn of_outline(origin: Point, extent: Extent, outline: Vec<DVec3>, ball: Ball) -> Self {
        let size = extent.size();
        // Up is z, unless the subject is clearly tallest along y, as plants in Fractint's files are.
        let up = if size.y > 1.2 * size.x.max(size.z) { DVec3::Y } else { DVec3::Z };
        Self {
            origin,
            extent,
            outline,
            ball,
            up,
            eye_angles: DVec2::new(32.0, 20.0),
            power: 0,
            dive: None,
        }
    }

    pub(super) fn of_system(system: &System, origin: &Point) -> Self {
        let shape = system.shape();
        let ball =
            Ball { radius: shape.balls[ROOT].radius * shape.fill[ROOT], ..shape.balls[ROOT] };
        Self::of_outline(origin.clone(), shape.extent, shape.outline.clone(), ball)
    }

    /// Grows to hold `other` too.
    pub fn include(&mut self, other: &Self) {
        let shift = real::rounded(&real::difference(&other.origin, &self.origin));
        self.outline.extend(other.outline.iter().map(|&point| point + shift));
        self.extent = Extent::of(&[
            self.extent.min,
            self.extent.max,
            other.extent.min + shift,
            other.extent.max + shift,
        ]);
    }

    /// The bounds of a box. A box is the attractor of its half-size copies, and is measured as
    /// one: that gives it the margin that any attractor has, and that stored scenes are framed with.
    pub fn of_box(extent: &Extent, space: usize) -> Result<Self> {
        let halving =
            DMat3::from_diagonal(DVec3::new(0.5, 0.5, if space == 3 { 0.5 } else { 0.0 }));
        let copy = |at: usize| {
            let corner = DVec3::select(
                BVec3::new(at & 1 > 0, at & 2 > 0, at & 4 > 0),
                extent.max,
                extent.min,
            );
            ExactMap::new(&DAffine3::from_mat3_translation(halving, halving * corner), BASE_BITS)
        };
        let copies: Vec<ExactMap> = (0..1 << space).map(copy).collect();
        let origin = real::near_origin(&copies);
        let system = System::new(Definition {
            space,
            origin: real::rounded(&origin),
            maps: copies.iter().map(|map| map.about(&origin).rounded()).collect(),
            weights: Weights::Balanced,
            control: Control::Plain,
        });
        let system = system.ok_or_else(|| Error::input("this system has no place to look at"))?;
        Ok(Self::of_system(&system, &origin))
    }
}

/// The closest view that something can be drawn in.
#[derive(Clone, Copy)]
pub(crate) struct ZoomLimit {
    /// log₂ of the zoom. For a camera that is the subject's size over the eye's distance from its target.
    pub depth: f64,
    /// What has this limit, for the error.
    pub what: &'static str,
}

impl ZoomLimit {
    /// 1e100000, which is as far as a number's exponent goes.
    pub const DEEPEST: f64 = 332_192.81;
    /// 1e1000.
    pub const DEEPEST_FOR_CAMERA: f64 = 3322.0;

    pub fn allows(&self, depth: f64) -> bool {
        depth <= self.depth + 0.01
    }

    /// For shaders that work in world coordinates. Beyond it, neighbouring pixels of a picture
    /// this high would be the same number in f32.
    pub fn nonlinear(height: u32, space: usize) -> Self {
        let depth = if space == 3 { 10.0 } else { (1.1e7 / f64::from(height.max(1100))).log2() };
        Self { depth, what: "a nonlinear system of this size" }
    }
}
