//! The measure as numbers: its points, and its mass in boxes.

use glam::IVec3;

use crate::document::Scene;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::render::Cache;
use crate::spec::Field;
use crate::system::linear::rough_norm;
use crate::system::{BoxCounts, ROOT, Sampler, Word, real};

/// The most indices of an address, and the most numbers in all addresses together.
const LONGEST_ADDRESS: usize = 1024;
const MOST_NUMBERS: usize = 1 << 30;
/// A point's own random maps shrink the attractor by this ratio, unless that takes more than so many.
/// Points have only what lies below that in common.
const INDEPENDENT: (f64, usize) = (1e-9, 256);
/// A grid of a rendered measure counts while its boxes have at least so many samples on average.
const SAMPLES_A_BOX: f64 = 200.0;

/// What [`points`] gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// In world coordinates; z is 0 in the plane.
    pub positions: Vec<[f64; 3]>,
    /// For each point in turn, the first maps of its address, numbered from 0. The first is the one that is applied last.
    pub addresses: Vec<u32>,
}

/// `count` independent points that are distributed as the measure, each with the first `depth` maps of
/// its address. They follow from the scene's seed, and need no device.
///
/// ```
/// let points = frond::points(&frond::Scene::builtin("gasket")?, 1000, 2)?;
/// let in_first_piece = points.addresses.chunks(2).filter(|address| address[0] == 0).count();
/// assert!((280..390).contains(&in_first_piece));
/// # Ok::<(), frond::Error>(())
/// ```
///
/// # Errors
/// If the scene is no affine system with an attractor, `depth` is above 1,024, or `count` × (`depth` + 3) is above 2³⁰.
pub fn points(scene: &Scene, count: usize, depth: usize) -> Result<Points> {
    let system = &scene.require_no_bodies("measure", 3)?.system;
    if depth > LONGEST_ADDRESS || count.saturating_mul(depth + 3) > MOST_NUMBERS {
        return Err(Error::input(format!(
            "an address has at most {LONGEST_ADDRESS} maps, and all points at most {MOST_NUMBERS} numbers; take them in turns, with other seeds"
        )));
    }
    let (graph, mut sampler) =
        (&system.graph, Sampler::new(&system.graph, &system.shape().anchors, scene.points()?.1));
    let mut points = Points { positions: Vec::new(), addresses: Vec::new() };
    let reserved = points
        .positions
        .try_reserve_exact(count)
        .and(points.addresses.try_reserve_exact(count * depth));
    reserved.map_err(|_| Error::memory(format!("{count} points do not fit the memory")))?;
    for _ in 0..count {
        let (mut word, mut length) = (Word::empty(ROOT), 0);
        while length < depth
            || length < INDEPENDENT.1 && rough_norm(&word.map.matrix3) > INDEPENDENT.0
        {
            let edge = graph.states[word.state].pick(sampler.random.unit());
            points.addresses.extend((length < depth).then_some(edge.index as u32));
            (word, length) = (word.then(edge), length + 1);
        }
        let point = word.map.transform_point3(sampler.draw(graph, word.state));
        points.positions.push((point + system.definition.origin).into());
    }
    Ok(points)
}

/// The mass of the whole attractor of an affine system in boxes, in the plane or in space. The masses
/// of its pieces are exact, and no device is needed.
///
/// # Errors
/// If the system is not affine or has no bounds, or its pieces shrink too slowly. [`box_counts_in_view`] takes those.
pub fn box_counts(scene: &Scene) -> Result<BoxCounts> {
    let system = &scene.require_no_bodies("measure", 3)?.system;
    let counts =
        (system.is_bounded() && system.shape().proven).then(|| BoxCounts::of_system(system));
    counts.flatten().ok_or_else(|| {
        Error::input("this system's pieces do not shrink fast enough to be counted; count the boxes in a view of it")
    })
}

/// The mass in boxes of the measure in the scene's view, from its [`values`](crate::values): for flames and
/// formulas too. The finest boxes are pixels, or as many of them as have enough samples.
///
/// # Errors
/// As for [`values`](crate::values); or if the view is a camera's, is empty, or has too few pixels or samples for four grids.
pub fn box_counts_in_view(gpu: &Gpu, scene: &Scene) -> Result<BoxCounts> {
    let mut scene = scene.clone();
    scene.set_field(Field::Measure)?;
    let projection = scene.projection(&Cache::default())?;
    if projection.focal.is_some() {
        return Err(Error::input("boxes are counted in a view of the plane, not in a camera's"));
    }
    let ((values, progress), [width, height]) = (super::values(gpu, &scene)?, scene.size());
    let cell = |at: u32| IVec3::new((at % width) as i32, (at / width) as i32, 0);
    let masses = (0..)
        .zip(values)
        .filter(|(_, value)| *value > 0.0)
        .map(|(at, value)| (cell(at), value.into()));
    let most_boxes = if progress.samples > 0 {
        (progress.samples as f64 / SAMPLES_A_BOX) as usize
    } else {
        usize::MAX
    };
    let finest = (1.0 / real::float(&projection.scale), f64::from(width.min(height)));
    BoxCounts::new(masses.collect(), finest, most_boxes).ok_or_else(|| {
        Error::input("too few grids of boxes: the view must hold some of the measure, with 64 pixels a side and more samples than boxes")
    })
}
