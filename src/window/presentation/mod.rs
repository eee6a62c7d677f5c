//! The picture on the canvas: asking for it, moving it at once to where the view is now, and
//! telling what is under the pointer.

mod inspection;
mod layer;
mod reprojection;
mod requests;

use egui::{Color32, Pos2};
use glam::DVec2;

use super::pose::{Pose, Screen};
use super::rendering::{Caption, Cost, Depths, Inspection};
use super::widgets::color32;
use layer::Layer;
use reprojection::History;
pub(super) use requests::Wanted;

#[derive(Default)]
pub(super) struct Presentation {
    history: History,
    /// The count of the pictures so far, which is also the newest one's number.
    pub pictures: u64,
    /// That of the newest picture.
    pub latest: Option<Caption>,
    /// What the last finished picture of this scene took.
    pub cost: Option<Cost>,
    /// The last request, and its epoch.
    requested: Option<requests::Requested>,
    epoch: u64,
    /// The first epoch of the scene that is open. Earlier pictures are of other scenes.
    first_epoch: u64,
    /// Whether only the newest picture is shown, as the benchmark does to compare.
    pub shows_newest_alone: bool,
    /// Whether a finished picture goes on taking samples.
    pub refines: bool,
    /// Whether the bounds of the distance search are shown at the pointer.
    pub shows_bounds: bool,
    pub inspection: Option<Inspection>,
    /// The pointer, `shows_bounds` and the picture that the last inspection was asked for.
    inspected: Option<(Pos2, bool, u64)>,
}

impl Presentation {
    /// Another scene is open. The last one's picture stays as it is until the first of this one has come.
    pub fn change_scene(&mut self) {
        (self.first_epoch, self.requested, self.cost) = (self.epoch + 1, None, None);
    }

    /// Forgets the pictures, whose textures go with a lost device.
    pub fn lose_device(&mut self) {
        (self.history, self.latest, self.requested) = (History::default(), None, None);
    }

    /// The newest picture, if it is of the scene that is open.
    pub fn current(&self) -> Option<&Caption> {
        self.latest.as_ref().filter(|caption| caption.epoch >= self.first_epoch)
    }

    /// Whether the canvas has the finished picture from `pose` of what was last asked for.
    pub fn is_finished(&self, pose: Option<&Pose>) -> bool {
        self.latest.as_ref().is_some_and(|caption| {
            let is_wanted = self.requested.is_some() && caption.epoch == self.epoch;
            is_wanted && caption.is_finished && pose.is_some_and(|pose| pose.is_same(&caption.pose))
        })
    }

    /// Takes in a picture, whose texture then goes by the number in `pictures`.
    pub fn take(&mut self, caption: Caption, depths: Option<Depths>) {
        // Pictures that let something show through would show one another.
        let is_opaque = caption.background.w == 1.0
            && !self.requested.as_ref().is_some_and(|it| it.wanted.is_transparent);
        let stands_alone = caption.is_finished || !is_opaque || self.shows_newest_alone;
        self.pictures += 1;
        let layer =
            Layer::new(self.pictures, &caption, depths.filter(|_| !self.shows_newest_alone));
        self.history.push(layer, caption.epoch, stands_alone);
        self.latest = Some(caption);
        self.cost = self.current().and_then(|caption| caption.cost).or(self.cost);
    }

    /// Whether the picture with this number may still be drawn.
    pub fn keeps(&self, picture: u64) -> bool {
        self.history.has(picture)
    }

    /// What lies behind the picture, and shows where that has not yet caught up with the view.
    pub fn background(&self) -> Option<Color32> {
        self.latest
            .as_ref()
            .map(|Caption { background, .. }| color32(background.truncate() * background.w))
    }

    /// How far ahead of a camera at `pose` the surface is at `screen`, in distances to its target.
    pub fn surface(&self, pose: &Pose, screen: DVec2) -> Option<f64> {
        self.current().and_then(|_| self.history.surface(pose, screen))
    }

    /// What to draw for the view from `pose`, in order.
    pub fn meshes(
        &self,
        screen: Screen,
        pose: Option<&Pose>,
        pixels_per_point: f32,
    ) -> Vec<egui::Mesh> {
        let height = f64::from(screen.0.height() * pixels_per_point);
        self.history.meshes(pose.filter(|_| self.current().is_some()), screen, height)
    }
}
