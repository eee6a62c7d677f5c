//! A flame's motion blur in one histogram: each walker lives at one time within the shutter.

use std::sync::Arc;

use glam::{DAffine2, DMat2};

use crate::document::Scene;
use crate::error::Result;
use crate::render::Cache;
use crate::spec::flame::{Flame, FlameField, Moment};
use crate::spec::{Spec, Subject};

/// From the plane of `scene` to its picture.
fn view(scene: &Scene, cache: &Cache) -> Result<DAffine2> {
    let (middle, map) = scene.plan(cache)?.film.projection.world_map();
    let matrix = DMat2::from_mat3(map.matrix3);
    Ok(DAffine2::from_mat2_translation(
        matrix,
        map.translation.truncate() - matrix * middle.truncate().as_dvec2(),
    ))
}

/// Whether one shader serves both flames.
fn are_alike(a: &Flame, b: &Flame) -> bool {
    let shape = |flame: &Flame| {
        let camera = flame.camera.map(|camera| camera.clip);
        (
            flame.maps.len(),
            flame.finals.len(),
            flame.next.is_some(),
            flame.spatial,
            flame.preserve_z,
            flame.flip,
            camera,
        )
    };
    shape(a) == shape(b)
        && a.terms()
            .filter_map(|term| term.subflame.as_ref())
            .eq(b.terms().filter_map(|term| term.subflame.as_ref()))
}

/// The spec of `scene` with its flame in motion through `moments`. `None` if that is no picture of a flame's
/// samples, or changes in more than its numbers.
pub(super) fn spec(scene: &Scene, moments: &[Scene], cache: &Cache) -> Result<Option<Spec>> {
    let mut spec = scene.spec().clone();
    let Subject::Flame(flame, FlameField::Image { .. }) = &mut spec.subject else {
        return Ok(None);
    };
    if moments.len() < 2
        || flame.solid.is_some()
        || !scene.plan(cache)?.film.stage.samples_everywhere()
    {
        return Ok(None);
    }
    let (back, mut own) = (view(scene, cache)?.inverse(), Vec::new());
    for moment in moments {
        match &moment.spec().subject {
            Subject::Flame(other, _) if are_alike(flame, other) => {
                own.push(Moment { flame: other.clone(), view: back * view(moment, cache)? })
            }
            _ => return Ok(None),
        }
    }
    Arc::make_mut(flame).moments = own;
    Ok(Some(spec))
}
