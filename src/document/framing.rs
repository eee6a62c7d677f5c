//! The automatic view of an animation, which must not change by itself from frame to frame.

use glam::DVec3;

use super::timeline::Track;
use super::{Scene, keys};
use crate::cover::{self, Bounds, ZoomLimit};
use crate::error::Result;
use crate::film::Purpose;
use crate::render::{Cache, Plan};
use crate::spec::formula::Exterior;
use crate::spec::view::Camera;
use crate::spec::{Projection, View};
use crate::system::real::{self, Point, Real, short};

/// What an eye swings around.
#[derive(Clone, Debug, Default)]
pub(super) struct Pivot {
    pub up: DVec3,
    /// The automatic target, as text for each coordinate.
    pub target: Vec<String>,
}

/// `point`, which is relative to the origin of `projection`, to well within a pixel.
fn coordinates(projection: &Projection, point: &Point) -> Vec<String> {
    let (world, space) =
        (real::sum(point, &projection.origin), 2 + usize::from(projection.focal.is_some()));
    world[..space].iter().map(|x| real::text(x, -real::log2(&projection.scale) - 30.0)).collect()
}

fn vector(v: DVec3) -> String {
    v.to_array().map(short).join(",")
}

/// The value that `scene` comes to for a key of its view that it leaves open.
pub(super) fn automatic_value(scene: &Scene, path: &str) -> Option<String> {
    // No one count is what the views of an animation need, so keyframes start from the least.
    if path == keys::ITERATIONS.path {
        return Some(Exterior::LEAST_ITERATIONS.to_string());
    }
    let mut still = scene.clone();
    // These keys are what the zoom is applied to.
    if path == keys::SPAN.path || path == keys::EYE.path {
        still.set(keys::ZOOM.path, "").ok()?;
    }
    let projection =
        Plan::new(still.spec(), Purpose::Values, &Cache::default()).ok()?.film.projection;
    let log_span = f64::from(projection.size[1]).log2() - real::log2(&projection.scale);
    match projection.focal {
        None if path == keys::SPAN.path => Some(real::power_text(log_span, 12)),
        None if path == keys::CENTER.path => {
            Some(coordinates(&projection, &projection.center).join(","))
        }
        Some(_) if path == keys::EYE.path => {
            Some(coordinates(&projection, &projection.center).join(","))
        }
        Some(_) if path == keys::TARGET.path => {
            Some(coordinates(&projection, &projection.focus).join(","))
        }
        Some(_) if path == keys::UP.path => Some(vector(projection.up)),
        _ => None,
    }
}

/// Gives `scene` one view that holds all of its `moments`, as far as it and its `tracks` leave that
/// open.
pub(super) fn hold_view(
    scene: &mut Scene,
    tracks: &[Track],
    moments: impl Iterator<Item = Scene>,
) -> Result<Pivot> {
    let moves = |table: &str| tracks.iter().any(|track| track.path.starts_with(table));
    let given = |path: &str| scene.get(path).is_some() || moves(path);
    let changes = ["params.", "map.", "formula.", "variation.", "slice.right", "slice.up"]
        .into_iter()
        .any(moves)
        || scene.is_abop() && moves("lsystem.");
    let cache = Cache::default();
    let needed = if changes { usize::MAX } else { usize::from(moves(keys::EYE.path)) };
    let all: Vec<_> = moments
        .take(needed)
        .filter_map(|moment| cache.bounds(moment.spec()).ok().filter(|bounds| bounds.power == 0))
        .collect();
    let Some(mut bounds) = all.first().map(|first| Bounds::clone(first)) else {
        return Ok(Pivot::default());
    };
    all[1..].iter().for_each(|other| bounds.include(other));
    let middle = real::sum(&real::point(bounds.extent.center(), real::BASE_BITS), &bounds.origin);
    let log_unit = bounds.extent.size().max_element().max(1e-100).log2() - 40.0;
    let middle: Vec<String> = middle.iter().map(|x| real::text(x, log_unit)).collect();

    let (mut settings, mut up) = (Vec::new(), bounds.up);
    match &scene.spec().view {
        View::Plane(_) => {
            let ([width, height], size) = (scene.size().map(f64::from), bounds.extent.size());
            let span = size.y.max(size.x * height / width) / 0.92;
            let framed =
                [keys::CENTER.path, keys::SPAN.path, keys::ADDRESS.path].into_iter().any(given)
                    || moves("view.");
            if changes
                && !framed
                && span > 0.0
                && all.iter().any(|own| own.extent != bounds.extent || scene.ifs().is_some())
            {
                settings = vec![
                    (keys::CENTER.path, middle[..2].join(",")),
                    (keys::SPAN.path, short(span)),
                ];
            }
        }
        View::Camera(camera) => {
            up = camera.up.and_then(DVec3::try_normalize).unwrap_or(up);
            if !given(keys::UP.path) && all.iter().any(|own| own.up != bounds.up) {
                settings.push((keys::UP.path, vector(up)));
            }
            let open = changes && !given(keys::ZOOM.path) && !given(keys::ADDRESS.path);
            if open && !given(keys::EYE.path) && !moves("camera.") {
                let (camera, limit) = (
                    Camera { zoom: Real::ONE, ..camera.clone() },
                    ZoomLimit { depth: f64::INFINITY, what: "" },
                );
                let projection = cover::camera(&camera, scene.size(), &bounds, None, limit)?;
                settings
                    .push((keys::EYE.path, coordinates(&projection, &projection.center).join(",")));
                settings.push((
                    keys::TARGET.path,
                    coordinates(&projection, &projection.focus).join(","),
                ));
            } else if open && !given(keys::TARGET.path) {
                settings.push((keys::TARGET.path, middle.join(",")));
            }
        }
        View::Landscape(landscape) => {
            up = landscape.camera.up.and_then(DVec3::try_normalize).unwrap_or(up)
        }
    }
    if !settings.is_empty() {
        scene.set_all(settings)?;
    }
    Ok(Pivot { up, target: middle })
}
