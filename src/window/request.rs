//! Decides when the render thread is asked for a new picture, and of what.

use super::app::App;
use super::pose::Pose;
use super::worker::{Command, Course, Request};

/// Motion counts as steady after so many seconds, over which its speed is also measured.
const STEADY: f64 = 0.1;

impl App {
    /// The motion of the view, if that is likely to go on.
    fn course(&mut self, time: f64) -> Option<Course> {
        let Some(pose) = self.pose.clone().filter(|_| self.steady && self.reprojects) else {
            self.trail.clear();
            return None;
        };
        self.trail.push_back((time, pose.clone()));
        while self.trail.get(1).is_some_and(|second| second.0 <= time - STEADY) {
            self.trail.pop_front();
        }
        let (then, earlier) = self
            .trail
            .front()
            .filter(|first| first.0 <= time - STEADY && first.1.is_near(&pose))?;
        Some(Course([earlier.clone(), pose], time - then, web_time::Instant::now()))
    }

    /// Asks for a new picture if anything has changed.
    pub fn request(&mut self, context: &egui::Context) {
        if self.size.contains(&0) {
            return;
        }
        let (version, solo) = (
            self.document.version(),
            self.solo.filter(|&solo| solo < self.document.scene().map_count()),
        );
        if self
            .content
            .take_if(|old| *old != (version, self.size, solo))
            .is_some_and(|old| old.0 != version)
        {
            self.error = None;
        }
        let (moment, course) =
            (self.moment(context), self.course(context.input(|input| input.time)));
        let moved = self.poses[usize::from(self.uses_camera())].clone();
        let wanted = Some((moved.clone(), course.is_some()));
        if self.content.replace((version, self.size, solo)).is_none() {
            self.epoch += 1;
        } else if wanted == self.requested || self.timeline.preview.is_some() {
            return;
        }
        (self.requested, self.inspection, self.awaits_home) = (wanted, None, false);
        let (mut scene, mut settings) = (self.document.scene().clone(), self.view());
        if let Some(moment) = moment {
            // Where the keyframes leave the view alone, it is the user's.
            settings.retain(|_| {
                !scene
                    .animated_paths()
                    .any(|path| path.starts_with("view.") || path.starts_with("camera."))
            });
            scene = self.attempt(moment).unwrap_or(scene);
        } else if moved.is_none() && !self.cache.is_prepared(scene.spec()) {
            self.awaits_home = true;
        } else {
            let mut own = scene.clone();
            let home =
                || own.set_all(self.view_at(self.size)).and_then(|()| Pose::of(&own, &self.cache));
            self.pose = moved.map_or_else(home, Ok).ok().or(self.pose.take());
        }
        if let Some(solo) = solo {
            let others = (0..scene.map_count()).filter(|&at| at != solo);
            let hidden = scene.set_all(others.map(|at| (format!("map.{}.opacity", at + 1), "0")));
            self.attempt(hidden);
        }
        settings.extend(self.underlay.as_ref().map(|_| ("style.background", "transparent".into())));
        let request = Request { scene, settings, size: self.size, epoch: self.epoch, course };
        self.effects.commands.push(Command::Render(Box::new(request)));
    }
}
