//! An attractor in space as a model for the ray tracer.

use std::sync::Arc;

use glam::DAffine3;

use super::{Task, levels};
use crate::cover::{Coloring, Cover, LevelInView, NearPiece, Piece};
use crate::error::{Error, Place, Result};
use crate::film::{Poll, Purpose, Step};
use crate::solid::aligned::{self, Aligned};
use crate::solid::attractor::{Hierarchies, Placed, is_flat};
use crate::solid::instances::Instances;
use crate::solid::model::{Model, Resumable, Surface, ball};
use crate::solid::shapes::Shape;
use crate::solid::sight::Sight;
use crate::solid::{self, Setting, Tracer};
use crate::spec::field::Solid;
use crate::system::linear::norm;

const MAX_SPHERES: usize = 1 << 18;
/// 32-bit numbers place a body's surface well enough up to this size, in distances to the target.
const LARGEST_BODY: f64 = 1e3;

pub(crate) fn start(task: Task, settings: &Solid) -> Result<Tracer> {
    if !task.viewport.system.shape().proven {
        return Err(Error::input(
            "`solid` needs a system that contracts strictly or eventually; --field measure draws this one",
        ));
    }
    let (viewport, projection) = (&task.viewport, &task.target.projection);
    let surroundings = viewport.around_eye(&task.attractor, projection)?;
    let sight = Sight::among(&task.target, viewport, &surroundings);
    let model = match (&settings.spheres, task.target.effort.precision) {
        (Some((level, place)), _) => spheres(&task, *level, place)?,
        (None, Some(radius)) => cut_as_spheres(&task, radius)?,
        (None, None) => {
            let path =
                settings.light.path.as_ref().filter(|_| task.target.purpose == Purpose::Picture);
            let materials = path.and_then(|path| path.by_maps.as_ref());
            let level =
                LevelInView { distance: (sight.inside > 0.0).then_some(sight.typical), materials };
            attractor(
                &task,
                &viewport.colored(surroundings, projection, level),
                materials.is_some(),
            )?
        }
    };
    let by_depth = task.viewport.coloring == Coloring::Distance;
    let mut model = Some(model);
    let source = Box::new(move |_| Ok(model.take().map_or(Poll::Pending(Step::Ready), Poll::Done)));
    let setting = Setting { bounds: &task.attractor.bounds, base: 0.0, sight, by_depth };
    Ok(Tracer::new(task.target, source, &setting, &settings.light))
}

/// The model of the `pieces` around the eye. If
/// `materials_are_named`, a piece without one has the first.
fn attractor(task: &Task, pieces: &[NearPiece], materials_are_named: bool) -> Result<Model> {
    let (system, projection) = (task.viewport.system.clone(), &task.target.projection);
    // The hierarchy is in the world's axes, where the boxes of its groups fit best.
    let to_world = DAffine3::from_mat3(projection.rotation.transpose());
    let place = |piece: &NearPiece| Placed {
        map: to_world * piece.map,
        state: piece.state,
        body: piece.body,
        surface: Surface {
            color_index: Some(task.viewport.coloring.value(piece.color_index)),
            material: piece.material.or(materials_are_named.then_some(0)),
        },
    };
    let placed: Arc<[Placed]> = pieces.iter().map(place).collect();
    // The pixels to a radian, which are most in the corners of a wide view.
    let (focal, [width, height]) =
        (projection.focal.unwrap_or(1.0), projection.size.map(f64::from));
    let pixels = focal + (width * width + height * height) / (4.0 * focal);
    let shrink = 16.0 * pixels / solid::tolerance(&task.target);

    let (gpu, cache, all_pieces) = (task.target.gpu.clone(), task.cache.clone(), placed.clone());
    let general = move || {
        cache.hierarchies.get_or((), |()| Arc::new(Hierarchies::new(&system))).model(
            &gpu,
            &all_pieces,
            shrink,
        )
    };
    let shape = task.viewport.system.shape();
    let oriented_box = &shape.oriented_boxes()[0];
    let mut model = if aligned::applies(&task.viewport.system.graph) && !is_flat(oriented_box) {
        let aligned =
            task.cache.aligned.get_or((), |()| Arc::new(Aligned::new(&shape.local, oriented_box)));
        aligned.model(&task.target.gpu, &placed, shrink, Resumable::Model(Box::new(general)))
    } else {
        general()?
    };
    let is_too_large = |piece: &NearPiece| {
        let radius = norm(&piece.map.matrix3);
        piece.body.is_some()
            && radius > LARGEST_BODY
            && piece.map.translation.length() < 0.7 * radius
    };
    if pieces.iter().any(is_too_large) {
        model.notes.push("the eye is so close to a body that 32-bit numbers may misplace its surface, which the stated error leaves out".into());
    }
    Ok(Model { approximate: true, ..model })
}

/// The papers' model: a sphere around each piece of one level (HPS §2.5).
fn spheres(task: &Task, level: u32, place: &Place) -> Result<Model> {
    let viewport = &task.viewport;
    let mut pieces = Cover::whole(viewport, &task.target.projection).pieces;
    for reached in 0..level {
        if pieces.iter().map(|piece| viewport.edges(piece).len()).sum::<usize>() > MAX_SPHERES {
            return Err(place.error(format!(
                "there are at most {MAX_SPHERES} spheres, so this system's last level is {reached}"
            )));
        }
        pieces = pieces
            .iter()
            .flat_map(|piece| viewport.edges(piece).iter().map(|edge| viewport.child(piece, edge)))
            .collect();
    }
    as_spheres(task, &pieces, 0.0)
}

/// A sphere of `radius` world units around each leaf of the adaptive cut (Hepting §2.7.4).
fn cut_as_spheres(task: &Task, radius: f64) -> Result<Model> {
    let (viewport, radius) =
        (&task.viewport, radius * crate::system::real::float(&task.target.projection.scale));
    let (mut open, mut leaves) =
        (Cover::whole(viewport, &task.target.projection).pieces, Vec::new());
    while let Some(piece) = open.pop() {
        match norm(&piece.map.matrix3) > radius {
            true => {
                open.extend(viewport.edges(&piece).iter().map(|edge| viewport.child(&piece, edge)))
            }
            false => leaves.push(piece),
        }
        if leaves.len() + open.len() > MAX_SPHERES {
            return Err(Error::input(format!(
                "there are at most {MAX_SPHERES} spheres; choose a larger `precision`"
            )));
        }
    }
    as_spheres(task, &leaves, radius)
}

fn as_spheres(task: &Task, pieces: &[Piece], least_radius: f64) -> Result<Model> {
    let sphere = |piece: &Piece| {
        let center = task.target.projection.rotation.transpose() * piece.map.translation;
        let map = ball(center, norm(&piece.map.matrix3).max(least_radius));
        (map, Shape::Sphere, Surface::colored(levels::color_index(&task.viewport, piece)))
    };
    Instances::of_shapes(&task.target.gpu, pieces.iter().map(sphere))
}
