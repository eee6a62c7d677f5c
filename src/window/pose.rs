//! Where the window looks from, and how that moves. Screen points are in picture heights from the
//! middle, with y down.

use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};

use crate::document::Scene;
use crate::error::Result;
use crate::render::Cache;
use crate::system::real::short;
use crate::system::real::{self, Point, Real, power_text, real};

/// A view of the plane, or a camera, at any depth.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pose {
    /// The view's centre or the eye, in world coordinates.
    pub center: Point,
    /// log₂ of the span, or of the distance to the target.
    pub log_size: f64,
    /// That of a view of the whole.
    log_whole: f64,
    /// From the world's axes to right, down and forward.
    rotation: DMat3,
    /// For a camera: up, and the focal length.
    camera: Option<(DVec3, f64)>,
}

fn power(log: f64) -> Real {
    real((log - log.floor()).exp2(), 64) << log.floor() as isize
}

impl Pose {
    /// The scene's own view.
    pub fn of(scene: &Scene, cache: &Cache) -> Result<Self> {
        let projection = scene.projection(cache)?;
        let (height, log_unit) = (f64::from(projection.size[1]), -real::log2(&projection.scale));
        let camera = projection.focal.map(|focal| (projection.up, focal / height));
        let log_size = if camera.is_some() { log_unit } else { log_unit + height.log2() };
        let log_whole = log_size + projection.depth + if camera.is_some() { 2.0 } else { 0.0 };
        // That of a view of the plane has no forward axis.
        let [right, down] = [0, 1].map(|row| projection.rotation.row(row));
        let rotation = DMat3::from_cols(right, down, right.cross(down)).transpose();
        Ok(Self {
            center: real::sum(&projection.center, &projection.origin),
            log_size,
            log_whole,
            rotation: if camera.is_some() { projection.rotation } else { rotation },
            camera,
        })
    }

    pub fn is_camera(&self) -> bool {
        self.camera.is_some()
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
        self.camera.map_or(screen.extend(0.0), |(_, focal)| (screen / focal).extend(1.0))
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
        self.camera.map_or(Some(offset.truncate()), |(_, focal)| {
            (offset.z > 0.01).then(|| offset.truncate() * focal / offset.z)
        })
    }

    /// Whether a picture from `other` can be moved to this view.
    pub fn is_near(&self, other: &Self) -> bool {
        self.is_camera() == other.is_camera() && (self.log_size - other.log_size).abs() < 10.0
    }

    /// Whether the two differ by no more than writing them as keys does.
    #[cfg(target_family = "wasm")]
    pub fn is_same(&self, other: &Self) -> bool {
        self.map_from(other).abs_diff_eq(DAffine3::IDENTITY, 1e-4)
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

    /// The keys that give a scene this view.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let written = |point: &Point, count| {
            point[..count]
                .iter()
                .map(|x| real::text(x, self.log_size - 24.0))
                .collect::<Vec<_>>()
                .join(",")
        };
        match self.camera {
            Some((up, _)) => vec![
                ("camera.eye", written(&self.center, 3)),
                ("camera.target", written(&self.moved(DVec3::Z), 3)),
                ("camera.up", up.to_array().map(short).join(",")),
            ],
            None => {
                let right = self.rotation.row(0);
                let degrees = (right.y.atan2(right.x).to_degrees() * 1e6).round() / 1e6 + 0.0;
                let cleared =
                    ["view.address", "view.snap", "view.zoom"].map(|key| (key, String::new()));
                let own = [
                    ("view.center", written(&self.center, 2)),
                    ("view.span", power_text(self.log_size, 9)),
                    ("view.rotate", short(degrees)),
                ];
                cleared.into_iter().chain(own).collect()
            }
        }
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
        let Some((up, _)) = self.camera else { return };
        let (right, forward) = (self.rotation.row(0), self.rotation.row(2));
        let pitch = forward.dot(up).clamp(-1.0, 1.0).asin();
        let lift = (pitch - by.y).clamp(-1.55, 1.55) - pitch;
        let forward =
            (DQuat::from_axis_angle(up, -by.x) * DQuat::from_axis_angle(right, lift) * forward)
                .normalize();
        let right = forward.cross(up).normalize_or(right);
        self.rotation = DMat3::from_cols(right, forward.cross(right), forward).transpose();
    }

    /// As [`look`](Self::look), with the eye swinging around the target.
    pub fn orbit(&mut self, by: DVec2) {
        self.center = self.moved(DVec3::Z);
        self.look(by);
        self.center = self.moved(DVec3::NEG_Z);
    }

    /// Moves the eye by `step` times 2^`log_clear`, its distance from the surface. The target stays
    /// a few such distances ahead, so that fog and detail keep to the scale.
    pub fn fly(&mut self, step: DVec3, log_clear: f64) {
        self.center = self.moved(step * (log_clear - self.log_size).min(8.0).exp2());
        self.log_size += (log_clear + 1.5 - self.log_size) * (2.0 * step.length()).min(1.0);
    }
}
