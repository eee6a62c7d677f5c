//! The tasks that render for the window, so that motion never waits for them, and what they are told and tell.

mod drafts;
mod film;
mod inspect;
mod search;
mod sending;
mod still;
mod stopwatch;
pub(super) mod thumbnails;
mod worker;

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec2, Vec4};
use web_time::Instant;

use super::pose::Pose;
use crate::document::Scene;
use crate::error::Error;
use crate::film::Progress;
use crate::flame::Aim;
use crate::spec::style::ColorBy;
use crate::spec::viewpoint::Viewpoint;
use crate::spec::{Spec, View};
pub(super) use inspect::Inspection;
pub(super) use search::{Found, Goal, Path, Search};
pub(super) use worker::start;

/// A motion that will likely go on.
#[derive(Clone)]
pub(super) struct Course {
    pub earlier: Pose,
    pub later: Pose,
    /// From the earlier pose to the later, and when the later one was.
    pub seconds: f64,
    pub when: Instant,
}

/// A picture that the window wants.
#[derive(Clone)]
pub(super) struct Request {
    pub scene: Arc<Scene>,
    pub viewpoint: Viewpoint,
    pub size: [u32; 2],
    /// Whether the background is left out, since a picture lies underneath.
    pub is_transparent: bool,
    /// Requests of one epoch differ only in their views.
    pub epoch: u64,
    pub course: Option<Course>,
}

pub(super) enum Order {
    Render(Box<Request>),
    /// Whether a finished picture goes on taking samples.
    Refine(bool),
    /// Writes the samples of the picture, once it is finished.
    SaveFilm(PathBuf),
    /// Looks at the screen point under the pointer; with `bounds`, at the search there too.
    Inspect {
        point: DVec2,
        bounds: bool,
    },
    /// Finds a point of a flame for the autopilot.
    Aim(Aim),
    Search(Box<Search>),
}

/// The distances from the eye over a small picture, in units of the pose's size. A miss is infinite.
pub(super) struct Depths {
    pub size: [u32; 2],
    pub values: Vec<f32>,
}

/// What a picture took at its scene's own quality.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub seconds_a_pixel: f64,
    /// `None` for a field that takes no samples.
    pub samples_a_pixel: Option<f64>,
}

/// All about a picture but its pixels.
#[derive(Clone)]
pub(super) struct Caption {
    pub epoch: u64,
    pub pose: Pose,
    pub size: [u32; 2],
    /// Of the scene, in linear light.
    pub background: Vec4,
    pub colors_follow_zoom: bool,
    pub progress: Progress,
    /// Whether it has all that the request asks for.
    pub is_finished: bool,
    /// Whether more samples would make it cleaner.
    pub takes_samples: bool,
    pub cost: Option<Cost>,
    /// log₂ of a camera's distance from the surface.
    pub log_clearance: Option<f64>,
}

pub(super) struct Picture {
    pub texture: wgpu::Texture,
    pub depths: Option<Depths>,
    pub caption: Caption,
}

pub(super) enum Report {
    Picture(Box<Picture>),
    Inspected(Inspection),
    Aimed(DVec2),
    Found(crate::error::Result<Found>),
    Thumbnail(thumbnails::ThumbnailId, thumbnails::Drawn),
    FilmSaved(crate::error::Result<PathBuf>),
    Failed(Error),
}

/// Whether it is coloured by addresses, which gives a point another colour at each zoom.
fn colors_follow_zoom(spec: &Spec) -> bool {
    let by_address =
        matches!(spec.style.color.by, ColorBy::Index | ColorBy::State | ColorBy::Depth);
    by_address && matches!(&spec.view, View::Plane(view) if view.slice.is_none())
}
