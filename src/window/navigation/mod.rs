//! Where the view is, and how it moves: by the pointer, the keys and the autopilot.

mod autopilot;
mod input;

use std::collections::VecDeque;

use super::pose::{Pose, Views};
use super::rendering::Course;
use crate::document::Scene;
use crate::document::editing::WrittenView;
use crate::render::Cache;
use crate::spec::viewpoint::Viewpoint;
use crate::spec::{Spec, View};
use autopilot::Autopilot;
pub(super) use input::Canvas;

/// Motion counts as steady after so many seconds, over which its speed is also measured.
const STEADY: f64 = 0.1;

#[derive(Default)]
pub(super) struct Navigation {
    pub moved: Views,
    /// The scene's own view, which counts until the user has moved.
    scene_pose: Option<Pose>,
    /// Whether that is taken from the pictures as they come, since it is slow to work out.
    follows_pictures: bool,
    /// Whether the scene is seen through a camera.
    uses_camera: bool,
    autopilot: Option<Autopilot>,
    /// log₂ of the camera's distance from the surface, as last measured.
    pub log_clearance: Option<f64>,
    /// Whether the wheel is ignored until it has run out, so that it does not undo a jump.
    is_braked: bool,
    /// Whether keys or the autopilot move the view in this frame, and if so its latest poses with their times.
    is_steady: bool,
    trail: VecDeque<(f64, Pose)>,
    /// Whether the user has ever moved it by hand.
    pub was_moved: bool,
}

fn at_size(scene: &Scene, size: [u32; 2]) -> Spec {
    Spec { size, ..scene.spec().clone() }
}

impl Navigation {
    fn moved_pose(&mut self) -> &mut Option<Pose> {
        if self.uses_camera { &mut self.moved.camera } else { &mut self.moved.plane }
    }

    pub fn pose(&self) -> Option<&Pose> {
        if self.uses_camera { &self.moved.camera } else { &self.moved.plane }
            .as_ref()
            .or(self.scene_pose.as_ref())
    }

    /// Makes the view stay where it is whatever becomes of the scene, and gives it to be moved.
    pub fn pin(&mut self) -> Option<&mut Pose> {
        let pose = self.pose().cloned();
        *self.moved_pose() = pose;
        self.moved_pose().as_mut()
    }

    /// Takes note of what is on show, on a canvas of this `size`. An animation that `is_playing`
    /// changes too often for its view to be worked out here.
    pub fn follow(&mut self, scene: &Scene, size: [u32; 2], is_playing: bool, cache: &Cache) {
        let camera = scene.spec().camera();
        self.uses_camera = camera.is_some();
        camera
            .zip(self.moved.camera.as_mut())
            .into_iter()
            .for_each(|(camera, pose)| pose.set_fov(camera.fov));
        self.scene_pose.take_if(|pose| pose.is_camera() != self.uses_camera);
        // A film has a size of its own, which frames its view.
        self.follows_pictures = is_playing || scene.has_film() || !cache.is_prepared(scene.spec());
        if !self.follows_pictures && self.moved_pose().is_none() {
            let mut spec = at_size(scene, size);
            spec.look_from(&self.viewpoint(scene));
            self.scene_pose = Pose::of(&spec, cache).ok().or(self.scene_pose.take());
        }
    }

    /// Takes note of a picture of what is on show.
    pub fn take_picture(&mut self, pose: &Pose, log_clearance: Option<f64>) {
        if self.follows_pictures
            && self.moved_pose().is_none()
            && pose.is_camera() == self.uses_camera
        {
            self.scene_pose = Some(pose.clone());
        }
        self.log_clearance = log_clearance.or(self.log_clearance);
    }

    /// The user's moves, as far as they bear on `scene`.
    pub fn viewpoint(&self, scene: &Scene) -> Viewpoint {
        let (mut viewpoint, view) = (Viewpoint::default(), &scene.spec().view);
        let plane = self.moved.plane.iter().filter(|_| !matches!(view, View::Camera(_)));
        let camera = self.moved.camera.iter().filter(|_| !matches!(view, View::Plane(_)));
        plane.chain(camera).for_each(|pose| pose.put_in(&mut viewpoint, 1.0));
        // Far inside a flame, its brightness follows the view. The span is set from the first step
        // in, so that saving on the way does not change the span that the brightness suits.
        let is_closer =
            |span: &f64| self.moved.plane.as_ref().is_some_and(|pose| pose.span() < 0.99 * span);
        Viewpoint { exposed_span: scene.own_exposed_span().filter(is_closer), ..viewpoint }
    }

    /// Stops all motion, and puts the user's moves at `views`.
    pub fn jump(&mut self, views: Views) {
        let Self { uses_camera, was_moved, .. } = *self;
        *self = Self {
            moved: views,
            scene_pose: self.scene_pose.take(),
            uses_camera,
            was_moved,
            is_braked: true,
            ..Self::default()
        };
    }

    /// Starts afresh, for another scene.
    pub fn reset(&mut self) {
        *self = Self { was_moved: self.was_moved, ..Self::default() };
    }

    /// Goes to the view that `scene` has with `home` written in it; from there, to the whole scene.
    pub fn go_home(&mut self, scene: &Scene, home: &WrittenView, size: [u32; 2], cache: &Cache) {
        let pose_with = |view: &WrittenView| {
            let spec = at_size(&scene.with_written_view(view).ok()?, size);
            cache.is_prepared(&spec).then(|| Pose::of(&spec, cache).ok()).flatten()
        };
        let (at_home, whole) = (pose_with(home), WrittenView::default());
        let is_there =
            at_home.as_ref().zip(self.pose()).is_some_and(|(home, pose)| home.is_same(pose));
        // A flame has no whole but a guess, so its author's framing counts unless it is far closer.
        let is_framed = scene.is_flame() && at_home.as_ref().is_some_and(|pose| pose.depth() < 2.0);
        let (view, pose) = match at_home {
            Some(_) if is_there && !is_framed => (&whole, pose_with(&whole)),
            None if *home != scene.written_view() => (&whole, pose_with(&whole)),
            pose => (home, pose),
        };
        self.jump(self.moved.clone());
        *self.moved_pose() = pose.filter(|_| *view != scene.written_view());
    }

    /// The motion of the view at this `time`, if it is likely to go on.
    pub fn course(&mut self, time: f64) -> Option<Course> {
        let is_steady = std::mem::take(&mut self.is_steady);
        let Some(later) = self.pose().filter(|_| is_steady).cloned() else {
            self.trail.clear();
            return None;
        };
        self.trail.push_back((time, later.clone()));
        while self.trail.get(1).is_some_and(|(second, _)| *second <= time - STEADY) {
            self.trail.pop_front();
        }
        let (then, earlier) = self
            .trail
            .front()
            .filter(|(then, first)| *then <= time - STEADY && first.is_near(&later))?;
        Some(Course {
            earlier: earlier.clone(),
            later,
            seconds: time - then,
            when: web_time::Instant::now(),
        })
    }
}
