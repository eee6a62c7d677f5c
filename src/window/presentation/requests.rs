//! Decides when a new picture is asked for.

use std::sync::Arc;

use super::Presentation;
use crate::document::Scene;
use crate::spec::viewpoint::Viewpoint;
use crate::window::pose::Views;
use crate::window::rendering::{Course, Request};

/// All that a picture depends on besides the view.
#[derive(Clone)]
pub(in crate::window) struct Wanted {
    pub scene: Arc<Scene>,
    pub size: [u32; 2],
    pub is_transparent: bool,
}

pub(super) struct Requested {
    pub wanted: Wanted,
    views: Views,
    is_steady: bool,
}

impl Presentation {
    /// The request for `wanted` from these `views`, unless it was the last. `viewpoint` gives them as the renderer takes them.
    pub fn request(
        &mut self,
        wanted: Wanted,
        (views, viewpoint): (&Views, impl FnOnce() -> Viewpoint),
        course: Option<Course>,
    ) -> Option<Request> {
        let course = course.filter(|_| !self.shows_newest_alone);
        let same = self.requested.as_ref().filter(|Requested { wanted: last, .. }| {
            Arc::ptr_eq(&last.scene, &wanted.scene)
                && (last.size, last.is_transparent) == (wanted.size, wanted.is_transparent)
        });
        match same {
            Some(last) if last.views == *views && last.is_steady == course.is_some() => {
                return None;
            }
            Some(_) => {}
            None => self.epoch += 1,
        }
        self.inspection = None;
        self.requested = Some(Requested {
            wanted: wanted.clone(),
            views: views.clone(),
            is_steady: course.is_some(),
        });
        let Wanted { scene, size, is_transparent } = wanted;
        Some(Request {
            scene,
            viewpoint: viewpoint(),
            size,
            is_transparent,
            epoch: self.epoch,
            course,
        })
    }
}
