//! A smooth, watertight mesh around an attractor in space: a level set of its distance field.
//!
//! This is Gibson's surface nets. The crates for it leave edges that four triangles share, so the
//! cells are first mended until none can arise.

use std::collections::HashMap;
use std::ops::ControlFlow;

use glam::{DAffine3, DVec3, IVec3};

use super::cavities;
use super::mesh::Mesh;
use super::voxels::{Voxels, corner, mends};
use crate::error::{Error, ErrorKind, Result};
use crate::film::Progress;
use crate::render::Observer;
use crate::system::linear::{norm, rough_norm};
use crate::system::{ROOT, System, Word};

/// The most pieces that are looked at, for each cell across, cubed.
const WORK_PER_CELL: u64 = 200;
const MAX_TRIANGLES: usize = 40_000_000;
/// The coarsest grid from which the count of triangles is predicted.
const FIRST_TRIAL: u32 = 48;
/// The empty cells all around, which close the surface.
const MARGIN: f64 = 3.0;

/// With `across` cells along the attractor's longest side.
pub(crate) fn mesh(system: &System, across: u32, observer: &mut Observer) -> Result<Mesh> {
    let shape = system.shape();
    if !shape.proven {
        return Err(Error::input(
            "a mesh needs a system that contracts strictly or eventually; .ply gives its points",
        ));
    }
    check_count(system, across, observer)?;
    let (mut voxels, cell) = voxels(system, across, observer)?;
    let mends = mends();
    for brick in voxels.bricks() {
        observer.tell(0.6)?;
        voxels.join(brick, &mends);
    }
    let mut mesh = net(&voxels, observer)?;
    let sealed = cavities::fill_thin(&mut mesh);
    smooth(&mut mesh, observer)?;
    mesh.vertices
        .iter_mut()
        .for_each(|vertex| *vertex = (*vertex - MARGIN + 0.5) * cell + shape.extent.min);
    let note = (sealed > 0).then(|| {
        format!("sealed cavities: {sealed}; an opening under two cells wide counts as closed")
    });
    Ok(Mesh { origin: system.definition.origin, note, ..mesh })
}

/// The grid with so many cells `across`, and the side of a cell.
fn voxels(system: &System, across: u32, observer: &mut Observer) -> Result<(Voxels, f64)> {
    let cell = Some(system.shape().extent.size().max_element() / f64::from(across))
        .filter(|&cell| cell > 0.0)
        .unwrap_or(1.0);
    let most_work = WORK_PER_CELL * u64::from(across).pow(3) + (1 << 24);
    Ok((distances(system, cell, most_work, observer)?, cell))
}

/// Refuses a mesh that coarser grids show to be well over the limit, before the long work on it.
fn check_count(system: &System, across: u32, observer: &mut Observer) -> Result<()> {
    let (mut trial, mut before) = (FIRST_TRIAL, f64::INFINITY);
    while 3 * trial < across {
        let mut unmoved = |_: &Progress| {
            if observer.tell(0.0).is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let trial_observer = &mut Observer::watching(&mut unmoved);
        let count = match voxels(system, trial, trial_observer) {
            // The fine grid is allowed more work.
            Err(error) if error.kind() == ErrorKind::Input => return Ok(()),
            made => net(&made?.0, trial_observer)?.triangles.len() as f64,
        };
        // The count grows as a power of the cells across, which in the end is at most the dimension.
        let dimension = system.dimension().map_or(2.0, |dimension| dimension.value);
        let (power, finer) =
            ((count / before).log2().min(dimension) - 0.15, f64::from(across) / f64::from(trial));
        if count * finer.powf(power) > 1.2 * MAX_TRIANGLES as f64 {
            return Err(too_many_triangles());
        } else if count * finer.powi(3) < MAX_TRIANGLES as f64 {
            break;
        }
        (trial, before) = (2 * trial, count);
    }
    Ok(())
}

fn too_many_triangles() -> Error {
    Error::input(format!("a mesh has at most {MAX_TRIANGLES} triangles; lower output.resolution"))
}

fn distances(
    system: &System,
    cell: f64,
    most_work: u64,
    observer: &mut Observer,
) -> Result<Voxels> {
    let (shape, first) = (system.shape(), MARGIN - 0.5);
    let last = shape.extent.size() / cell + first;
    let mut voxels = Voxels::new((last + 2.0 * MARGIN).as_ivec3());
    let locate = |point: DVec3| {
        ((point - shape.extent.min) / cell + first)
            .clamp(DVec3::splat(first), last.max(DVec3::splat(first)))
    };
    let (mut open, mut work, mut done) = (vec![(Word::empty(ROOT), 1.0, None)], 0, 0.0);
    while let Some((word, mass, in_body)) = open.pop() {
        if work % (1 << 16) == 0 {
            observer.tell(0.6 * done)?;
        }
        work += 1;
        if work > most_work {
            return Err(Error::input(
                "the pieces overlap too much for a mesh this fine; lower output.resolution",
            ));
        }
        let ball = &shape.balls[word.state];
        // The graph has only a body's box. A piece of that comes with the body, and its map into the body's coordinates.
        let is_outside = |(body, map): (usize, DAffine3)| {
            system
                .body_shape(body)
                .misses(map.transform_point3(ball.center), norm(&map.matrix3) * ball.radius)
        };
        if in_body.is_some_and(is_outside) {
            done += mass;
            continue;
        }
        let (center, reach) = (
            word.map.transform_point3(ball.center),
            rough_norm(&word.map.matrix3) * ball.radius * shape.fill[word.state],
        );
        let (low, high) =
            (locate(center - reach).round().as_ivec3(), locate(center + reach).round().as_ivec3());
        let rows = || (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (y, z)));
        // The rough norm is too large by √3 for a round piece, and exact for a needle.
        let round = || word.ratio() < 0.7 * rough_norm(&word.map.matrix3);
        if reach <= 0.65 * cell || reach <= 1.25 * cell && round() {
            voxels.add(locate(center));
        } else if !rows()
            .all(|(y, z)| (low.x..=high.x).all(|x| voxels.is_occupied(IVec3::new(x, y, z))))
        {
            // Overlapping pieces mostly land where all is filled already.
            open.extend(system.graph.states[word.state].edges.iter().map(|edge| {
                let further = in_body.map(|(body, map)| (body, map * edge.map));
                (
                    word.then(edge),
                    mass * edge.chance,
                    further.or(system.body_of(edge).map(|body| (body, edge.map))),
                )
            }));
            continue;
        }
        done += mass;
    }
    Ok(voxels)
}

/// The mean of the points where the surface crosses the edges of the block that starts at `block`.
fn vertex(voxels: &Voxels, block: IVec3) -> DVec3 {
    let levels: [f64; 8] = std::array::from_fn(|at| voxels.level(block + corner(at as u8)));
    let edges = (0..8u8).flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit)));
    let crossing = |(from, to): (u8, u8)| {
        let (a, b) = (levels[usize::from(from)], levels[usize::from(to)]);
        ((a < 0.0) != (b < 0.0)).then(|| {
            corner(from)
                .as_dvec3()
                .lerp(corner(to).as_dvec3(), (a / (a - b)).clamp(0.1, 0.9))
                .extend(1.0)
        })
    };
    let sum: glam::DVec4 = edges.filter_map(crossing).sum();
    block.as_dvec3() + sum.truncate() / sum.w
}

/// A quad between each cell inside and each neighbour outside.
fn net(voxels: &Voxels, observer: &mut Observer) -> Result<Mesh> {
    let (mut mesh, mut numbers) = (Mesh::default(), HashMap::new());
    for brick in voxels.bricks() {
        observer.tell(0.7)?;
        for here in
            voxels.cells(brick).filter(|&cell| cell.cmpge(brick).all() && voxels.is_inside(cell))
        {
            for (axis, forward) in (0..3).flat_map(|axis| [(axis, true), (axis, false)]) {
                let [normal, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
                let (other, start) =
                    if forward { (here + normal, here) } else { (here - normal, here - normal) };
                if voxels.is_inside(other) {
                    continue;
                }
                let [a, b, c, d] = [u + v, v, IVec3::ZERO, u].map(|back| {
                    *numbers.entry(start - back).or_insert_with(|| {
                        mesh.vertices.push(vertex(voxels, start - back));
                        mesh.vertices.len() as u32 - 1
                    })
                });
                mesh.quad(if forward { [a, b, c, d] } else { [d, c, b, a] });
            }
        }
        if mesh.triangles.len() > MAX_TRIANGLES {
            return Err(too_many_triangles());
        }
    }
    Ok(mesh)
}

/// Takes out the bumps that single points leave, by Taubin's steps, which do not shrink the mesh. Each
/// vertex stays within its own block, so no two meet.
fn smooth(mesh: &mut Mesh, observer: &mut Observer) -> Result<()> {
    for step in [0.6, -0.62, 0.6, -0.62, 0.6] {
        observer.tell(0.8)?;
        let mut sums = vec![glam::Vec4::ZERO; mesh.vertices.len()];
        for quad in mesh
            .triangles
            .as_chunks()
            .0
            .iter()
            .map(|&[[a, b, c], [.., d]]| [a, b, c, d].map(|at| at as usize))
        {
            (0..4).for_each(|at| {
                sums[quad[at]] += (mesh.vertices[quad[(at + 1) % 4]] - mesh.vertices[quad[at]])
                    .as_vec3()
                    .extend(1.0)
            });
        }
        for (vertex, sum) in mesh.vertices.iter_mut().zip(sums) {
            let block = vertex.floor();
            *vertex = (*vertex + (sum.truncate() / sum.w).as_dvec3() * step)
                .clamp(block + 0.02, block + 0.98);
        }
    }
    Ok(())
}
