//! An attractor in space as cells of a grid, and their surface as a closed mesh.

use std::collections::HashMap;

use glam::{DVec3, IVec3};

use super::mesh::Mesh;
use crate::error::{Error, Result};
use crate::system::linear::rough_norm;
use crate::system::{ROOT, System, Word};

/// The most pieces that are looked at, for each cell across, cubed.
const WORK_PER_CELL: u64 = 200;
const MAX_TRIANGLES: usize = 40_000_000;

struct Voxels {
    size: IVec3,
    bits: Vec<u64>,
}

impl Voxels {
    fn place(&self, cell: IVec3) -> usize {
        (cell.z as usize * self.size.y as usize + cell.y as usize) * self.size.x as usize
            + cell.x as usize
    }

    fn get(&self, cell: IVec3) -> bool {
        self.bits[self.place(cell) / 64] >> (self.place(cell) % 64) & 1 == 1
    }

    fn set(&mut self, cell: IVec3) {
        let at = self.place(cell);
        self.bits[at / 64] |= 1 << (at % 64);
    }

    /// Every cell but those of the far sides.
    fn cells(&self) -> impl Iterator<Item = IVec3> + use<> {
        let size = self.size - 1;
        (0..size.z).flat_map(move |z| {
            (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec3::new(x, y, z)))
        })
    }

    /// Fills cells until none meet only along an edge or at a corner, so that the surface is a manifold.
    fn join(&mut self) {
        let corner = |at: u8| IVec3::new((at & 1).into(), (at >> 1 & 1).into(), (at >> 2).into());
        // For each filling of a block of eight, a cell to fill if the full or the empty ones fall apart.
        let mend: [Option<u8>; 256] = std::array::from_fn(|block| {
            let (full, empty) = (|at: u8| block >> at & 1 == 1, |at: u8| block >> at & 1 == 0);
            let diagonal = |at: &u8| {
                [(1, 2), (1, 4), (2, 4)]
                    .iter()
                    .any(|(u, v)| empty(*at) && full(at ^ u) && full(at ^ v) && empty(at ^ u ^ v))
            };
            let opposite =
                (0..4).find(|&at| [block, !block & 255].contains(&(1 << at | 1 << (at ^ 7))));
            (0..8).find(diagonal).or(opposite.map(|at| if full(at) { at ^ 1 } else { at }))
        });
        let mut open: Vec<IVec3> = Vec::new();
        for start in self.cells() {
            open.push(start);
            while let Some(block) = open.pop() {
                if let Some(at) = mend[(0..8)
                    .map(|at| usize::from(self.get(block + corner(at))) << at)
                    .sum::<usize>()]
                {
                    self.set(block + corner(at));
                    open.extend((0..8).map(|other| block + corner(at) - corner(other)));
                }
            }
        }
    }
}

/// The surface of the cells that the attractor touches, with `across` cells along its longest side.
pub(crate) fn surface(system: &System, across: u32) -> Result<Mesh> {
    let shape = system.shape();
    if !shape.proven {
        return Err(Error::input(
            "a mesh needs a system that contracts strictly or eventually; .ply gives its points",
        ));
    }
    let cell = Some(shape.extent.size().max_element() / f64::from(across))
        .filter(|&cell| cell > 0.0)
        .unwrap_or(1.0);
    let inner = (shape.extent.size() / cell - 0.05).ceil().as_ivec3().max(IVec3::ONE);
    // Empty cells all around close the surface.
    let mut voxels = Voxels {
        size: inner + 3,
        bits: vec![0; (inner + 3).as_usizevec3().element_product() / 64 + 1],
    };
    let locate = |point: DVec3| {
        ((point - shape.extent.min) / cell).as_ivec3().clamp(IVec3::ZERO, inner - 1) + 1
    };
    let (mut open, mut work) =
        (vec![Word::empty(ROOT)], WORK_PER_CELL * u64::from(across).pow(3) + (1 << 24));
    while let Some(word) = open.pop() {
        let ball = &shape.balls[word.state];
        let (center, reach) = (
            word.map.transform_point3(ball.center),
            rough_norm(&word.map.matrix3) * ball.radius * shape.fill[word.state],
        );
        if reach <= 0.9 * cell {
            voxels.set(locate(center));
            continue;
        }
        // Overlapping pieces mostly land where all is filled already.
        let (low, high) = (locate(center - reach), locate(center + reach));
        let rows = || (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (y, z)));
        if !rows().all(|(y, z)| (low.x..=high.x).all(|x| voxels.get(IVec3::new(x, y, z)))) {
            open.extend(word.children(&system.graph));
        }
        work = work.checked_sub(1).ok_or_else(|| {
            Error::input(
                "the pieces overlap too much for a mesh this fine; lower output.resolution",
            )
        })?;
    }
    voxels.join();

    let (mut mesh, mut numbers) = (Mesh::default(), HashMap::new());
    for (here, axis) in voxels.cells().flat_map(|here| (0..3).map(move |axis| (here, axis))) {
        let [normal, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
        if voxels.get(here) != voxels.get(here + normal) {
            let mut vertex = |corner: IVec3| {
                *numbers.entry(corner).or_insert_with(|| {
                    mesh.vertices.push(
                        (corner - 1).as_dvec3() * cell
                            + shape.extent.min
                            + system.definition.origin,
                    );
                    mesh.vertices.len() as u32 - 1
                })
            };
            let [a, b, c, d] = [IVec3::ZERO, u, u + v, v].map(|step| vertex(here + normal + step));
            mesh.quad(if voxels.get(here) { [a, b, c, d] } else { [d, c, b, a] });
            if mesh.triangles.len() > MAX_TRIANGLES {
                return Err(Error::input(format!(
                    "a mesh has at most {MAX_TRIANGLES} triangles; lower output.resolution"
                )));
            }
        }
    }
    Ok(mesh)
}
