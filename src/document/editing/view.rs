//! The keys of a scene's view.

use super::{Changes, change};
use crate::document::key::Key;
use crate::document::{Scene, keys};
use crate::error::Result;
use crate::spec::viewpoint::Viewpoint;
use crate::system::real::{Decimal, short};

/// Those that moving the view changes.
static VIEW_KEYS: [&Key; 10] = [
    &keys::CENTER,
    &keys::SPAN,
    &keys::ZOOM,
    &keys::ROTATE,
    &keys::ADDRESS,
    &keys::SNAP,
    &keys::EYE,
    &keys::TARGET,
    &keys::UP,
    &keys::EXPOSED_SPAN,
];

/// What a scene has for the keys of its view. The default has none, and so shows the whole.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct WrittenView([Option<String>; 10]);

impl WrittenView {
    /// The keys and values that make this view of a scene that has `other`.
    pub fn changes_from(&self, other: &Self) -> Vec<(String, String)> {
        let pairs = VIEW_KEYS.iter().zip(self.0.iter().zip(&other.0));
        let differing = pairs.filter(|(_, (new, old))| new != old);
        differing.map(|(key, (new, _))| change(key, new.as_deref().unwrap_or(""))).collect()
    }
}

pub(super) fn is_view_path(path: &str) -> bool {
    path.starts_with("view.") || path.starts_with("camera.")
}

impl Scene {
    pub(crate) fn written_view(&self) -> WrittenView {
        WrittenView(VIEW_KEYS.map(|key| self.get(key.path)))
    }

    pub(crate) fn with_written_view(&self, view: &WrittenView) -> Result<Self> {
        self.with_changes(view.changes_from(&self.written_view()))
    }

    /// The scene whose spec is this one's after [`look_from`](crate::spec::Spec::look_from).
    pub(crate) fn seen_from(&self, viewpoint: &Viewpoint) -> Result<Self> {
        self.with_changes(self.view_changes(viewpoint))
    }

    /// Whether keyframes move the view.
    pub(crate) fn animates_view(&self) -> bool {
        self.animated_paths().any(is_view_path)
    }

    pub(super) fn view_changes(&self, viewpoint: &Viewpoint) -> Changes {
        let written =
            |point: &[Decimal]| point.iter().map(Decimal::plain).collect::<Vec<_>>().join(",");
        let (in_space, mut changes) =
            (self.spec().camera().is_some() && !self.is_landscape(), Vec::new());
        if let Some(plane) = viewpoint.plane.as_ref().filter(|_| !in_space) {
            changes.extend([
                change(&keys::ADDRESS, ""),
                change(&keys::SNAP, ""),
                change(&keys::ZOOM, ""),
                change(&keys::CENTER, written(&plane.center)),
                change(&keys::SPAN, plane.span.scientific()),
                change(&keys::ROTATE, short(plane.rotate)),
            ]);
        }
        if let Some(camera) = viewpoint.camera.as_ref().filter(|_| self.spec().camera().is_some()) {
            changes.push(change(&keys::EYE, written(&camera.eye)));
            changes.push(change(&keys::TARGET, written(&camera.target)));
            changes
                .extend(camera.up.map(|up| change(&keys::UP, up.to_array().map(short).join(","))));
            changes.extend(camera.fov.map(|fov| change(&keys::FOV, short(fov))));
            if in_space {
                let roll = if camera.roll == 0.0 { String::new() } else { short(camera.roll) };
                changes.extend([
                    change(&keys::ZOOM, ""),
                    change(&keys::ADDRESS, ""),
                    change(&keys::ROTATE, roll),
                ]);
            }
        }
        changes.extend(viewpoint.exposed_span.map(|span| change(&keys::EXPOSED_SPAN, span)));
        changes
    }
}
