//! Where the window looks from, and how that moves. Screen points are in picture heights from the
//! middle, with y down.

use egui::{Pos2, Rect, Vec2};
use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};

use crate::error::Result;
use crate::film::Purpose;
use crate::render::{Cache, Plan};
use crate::spec::viewpoint::{CameraPosition, PlanePosition, Viewpoint};
use crate::spec::{Projection, Spec};
use crate::system::real::{self, Decimal, Point, Real, real};

/// A point that is less far ahead than this, in distances to the target, counts as behind a camera.
const NEAREST: f64 = 1e-9;

/// A view of the plane, or a camera, at any depth.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pose {
    /// The view's centre or the eye, in world coordinates.
    pub center: Point,
    /// log₂ of the span, or of the distance to the target.
    pub log_size: f64,
    /// The `log_size` of a view of the whole.
    log_whole: f64,
    /// From the world's axes to right, down and forward.
    rotation: DMat3,
    lens: Option<Lens>,
}

/// What only a camera has.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Lens {
    up: DVec3,
    /// In picture heights.
    focal: f64,
}

/// Where the user has moved the view of the plane and the camera, if at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Views {
    pub plane: Option<Pose>,
    pub camera: Option<Pose>,
}

/// Between egui's points on the canvas and a pose's screen points.
#[derive(Clone, Copy)]
pub(super) struct Screen(pub Rect);

impl Screen {
    pub fn vector(self, v: Vec2) -> DVec2 {
        DVec2::new(v.x.into(), v.y.into()) / f64::from(self.0.height())
    }

    pub fn point(self, place: Pos2) -> DVec2 {
        self.vector(place - self.0.center())
    }

    pub fn place(self, point: DVec2) -> Pos2 {
        let offset = (point.clamp_length_max(1e4) * f64::from(self.0.height())).as_vec2();
        self.0.center() + Vec2::new(offset.x, offset.y)
    }

    /// Where a point of the plane is.
    pub fn world(self, pose: &Pose, point: DVec2) -> Pos2 {
        self.place(pose.place(&real::point(point.extend(0.0), 64)).unwrap_or_default())
    }
}

/// To a millionth of a degree.
fn degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 1e6).round() / 1e6 + 0.0
}

fn power(log: f64) -> Real {
    real((log - log.floor()).exp2(), 64) << log.floor() as isize
}

impl Pose {
    /// The view that `spec` has.
    pub fn of(spec: &Spec, cache: &Cache) -> Result<Self> {
        Ok(Self::of_projection(&Plan::new(spec, Purpose::Values, cache)?.film.projection))
    }

    pub fn of_projection(projection: &Projection) -> Self {
        let (height, log_unit) = (f64::from(projection.size[1]), -real::log2(&projection.scale));
        let lens = projection.focal.map(|focal| Lens { up: projection.up, focal: focal / height });
        let log_size = if lens.is_some() { log_unit } else { log_unit + height.log2() };
        let log_whole = log_size + projection.depth + if lens.is_some() { 2.0 } else { 0.0 };
        // The rotation of a view of the plane has no forward axis.
        let [right, down] = [0, 1].map(|row| projection.rotation.row(row));
        let rotation = DMat3::from_cols(right, down, right.cross(down)).transpose();
        let center = real::sum(&projection.center, &projection.origin);
        Self { center, log_size, log_whole, rotation, lens }
    }

    /// Gives a camera the vertical field of view of so many `degrees`.
    pub fn set_fov(&mut self, degrees: f64) {
        self.lens.iter_mut().for_each(|lens| lens.focal = 0.5 / (degrees.to_radians() / 2.0).tan());
    }

    pub fn is_camera(&self) -> bool {
        self.lens.is_some()
    }

    /// log₂ of the zoom.
    pub fn depth(&self) -> f64 {
        self.log_whole - self.log_size
    }

    /// The centre moved by `step`, which is along the view's axes in units of its size.
    fn moved(&self, step: DVec3) -> Point {
        let bits = (self.depth().max(0.0) as usize + 512).next_multiple_of(256);
        let step =
            real::point(self.rotation.transpose() * step, bits).map(|x| x * power(self.log_size));
        real::sum(&self.center, &step)
    }

    /// From the centre to `point`, along the view's axes in units of its size.
    fn offset(&self, point: &Point) -> DVec3 {
        let offset = real::difference(point, &self.center).map(|x| x * power(-self.log_size));
        self.rotation * real::rounded(&offset).clamp(DVec3::splat(-1e12), DVec3::splat(1e12))
    }

    /// The step to what is at `screen`: in space, at the target's distance.
    pub fn step_to(&self, screen: DVec2) -> DVec3 {
        self.lens.map_or(screen.extend(0.0), |lens| (screen / lens.focal).extend(1.0))
    }

    pub fn point_at(&self, screen: DVec2) -> Point {
        self.moved(self.step_to(screen))
    }

    /// Where `point` is on screen; `None` behind the camera.
    pub fn place(&self, point: &Point) -> Option<DVec2> {
        self.project(self.offset(point))
    }

    /// The same for a point in the view's own coordinates.
    pub fn project(&self, offset: DVec3) -> Option<DVec2> {
        self.lens.map_or(Some(offset.truncate()), |lens| {
            (offset.z > NEAREST).then(|| offset.truncate() * lens.focal / offset.z)
        })
    }

    /// Whether a picture from `other` can be moved to this view.
    pub fn is_near(&self, other: &Self) -> bool {
        self.is_camera() == other.is_camera() && (self.log_size - other.log_size).abs() < 10.0
    }

    /// Whether the two differ by no more than a [`Viewpoint`] rounds them.
    pub fn is_same(&self, other: &Self) -> bool {
        let [focal, others] = [self, other].map(|pose| pose.lens.map_or(0.0, |lens| lens.focal));
        (focal - others).abs() <= 1e-6 * focal
            && self.is_near(other)
            && self.map_from(other).abs_diff_eq(DAffine3::IDENTITY, 1e-5)
    }

    /// From the coordinates of the view `other` to those of this one.
    pub fn map_from(&self, other: &Self) -> DAffine3 {
        let matrix3 =
            self.rotation * other.rotation.transpose() * (other.log_size - self.log_size).exp2();
        DAffine3 { matrix3, translation: self.offset(&other.center) }
    }

    /// Where the motion from `earlier` to here leads, if it goes on `times` as long again.
    pub fn continued(&self, earlier: &Self, times: f64) -> Self {
        let log = self.log_size - earlier.log_size;
        // The steps shrink with the size, so they add up as a geometric series.
        let steps = if log.abs() < 1e-6 {
            times
        } else {
            ((times * log).exp2() - 1.0) / (1.0 - (-log).exp2())
        };
        let turn = DQuat::from_mat3(&(self.rotation * earlier.rotation.transpose()));
        let turn = DQuat::from_scaled_axis(
            if turn.w < 0.0 { -turn } else { turn }.to_scaled_axis() * times,
        );
        let rotation = DMat3::from_quat(turn) * self.rotation;
        Self {
            center: self.moved(-self.offset(&earlier.center) * steps),
            log_size: self.log_size + times * log,
            rotation,
            ..self.clone()
        }
    }

    /// A camera's right if it were level. `None` if it looks along up.
    fn level_right(&self) -> Option<DVec3> {
        let right = self.rotation.row(2).cross(self.lens?.up);
        (right.length() > 1e-6).then(|| right.normalize())
    }

    /// A camera's turn about its line of sight, in radians.
    fn roll(&self) -> f64 {
        let level = self.rotation * self.level_right().unwrap_or(self.rotation.row(0));
        level.y.atan2(level.x)
    }

    /// Makes it the plane or the camera of `viewpoint`. With a `crop` below 1, the picture is only that share of its height.
    pub fn put_in(&self, viewpoint: &mut Viewpoint, crop: f64) {
        let rounded =
            |point: &Point| point.each_ref().map(|x| Decimal::near(x, self.log_size - 24.0));
        if let Some(lens) = self.lens {
            viewpoint.camera = Some(CameraPosition {
                eye: rounded(&self.center),
                target: rounded(&self.moved(DVec3::Z)),
                up: self.level_right().map(|_| lens.up),
                roll: degrees(self.roll()),
                fov: (crop != 1.0).then(|| degrees(2.0 * (0.5 * crop / lens.focal).atan())),
            });
        } else {
            let ([x, y, _], right) = (rounded(&self.center), self.rotation.row(0));
            let (span, rotate) =
                (Decimal::of_log(self.log_size + crop.log2()), degrees(right.y.atan2(right.x)));
            viewpoint.plane = Some(PlanePosition { center: [x, y], span, rotate });
        }
    }

    /// Moves a camera's target to `distance` times as far ahead.
    pub fn refocus(&mut self, distance: f64) {
        self.log_size += distance.log2();
    }

    /// Drags the picture by `by`.
    pub fn pan(&mut self, by: DVec2) {
        self.center = self.moved(self.step_to(DVec2::ZERO) - self.step_to(by));
    }

    /// Magnifies by 2^`log`, keeping what is at `screen` in place. Zooming out stops well outside the whole.
    pub fn zoom(&mut self, log: f64, screen: DVec2) {
        let log = log.max((-8.0 - self.depth()).min(0.0));
        self.center = self.moved(self.step_to(screen) * (1.0 - (-log).exp2()));
        self.log_size -= log;
    }

    /// Magnifies by 2^`log` about `target`, and brings that towards the middle of the picture.
    pub fn dive(&mut self, log: f64, target: &Point) {
        let (offset, left) = (self.offset(target), (-log).exp2());
        if self.is_camera() {
            self.center = self.moved(offset * (1.0 - left));
            self.log_size += (offset.length() * left).max(1e-9).log2();
            let heading = offset.normalize_or(DVec3::Z);
            self.look(
                DVec2::new(heading.x.atan2(heading.z), heading.y.asin()) * (1.0 - left * left),
            );
        } else {
            self.center = self.moved(offset * (1.0 - left * left));
            self.log_size -= log;
        }
    }

    /// The height of a view of the plane.
    pub fn span(&self) -> f64 {
        self.log_size.exp2()
    }

    /// Turns the picture anticlockwise about its middle.
    pub fn rotate(&mut self, radians: f64) {
        self.rotation = DMat3::from_rotation_z(-radians) * self.rotation;
    }

    /// Turns a camera to the right and down, in radians. It stops short of looking along up.
    pub fn look(&mut self, by: DVec2) {
        let Some(Lens { up, .. }) = self.lens.filter(|_| by != DVec2::ZERO) else { return };
        let (right, forward) =
            (self.level_right().unwrap_or(self.rotation.row(0)), self.rotation.row(2));
        let pitch = forward.dot(up).clamp(-1.0, 1.0).asin();
        let lift = (pitch - by.y).clamp(-1.55, 1.55) - pitch;
        let forward =
            (DQuat::from_axis_angle(up, -by.x) * DQuat::from_axis_angle(right, lift) * forward)
                .normalize();
        let right = forward.cross(up).normalize_or(right);
        let level = DMat3::from_cols(right, forward.cross(right), forward).transpose();
        self.rotation = DMat3::from_rotation_z(self.roll()) * level;
    }

    /// As [`look`](Self::look), with the eye swinging around the target.
    pub fn orbit(&mut self, by: DVec2) {
        self.center = self.moved(DVec3::Z);
        self.look(by);
        self.center = self.moved(DVec3::NEG_Z);
    }

    /// Moves the eye by `step` times 2^`log_clear`, its distance from the surface. The target stays
    /// a few such distances ahead, so that turning about it keeps to the scale.
    pub fn fly(&mut self, step: DVec3, log_clear: f64) {
        self.center = self.moved(step * (log_clear - self.log_size).min(8.0).exp2());
        self.log_size += (log_clear + 1.5 - self.log_size) * (2.0 * step.length()).min(1.0);
    }
}
