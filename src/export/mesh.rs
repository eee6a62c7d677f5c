//! STL and OBJ: a watertight mesh of a solid or a landscape.

use std::io::{self, Write};
use std::ops::Range;

use glam::DVec3;

use super::placement::Placement;
use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::{Driver, Progress};
use crate::landscape::heightfield::{BASE, Heightfield};
use crate::render::Observer;
use crate::render::{Plan, Request};
use crate::spec::View;
use crate::system::Extent;
use crate::task::block_on;

/// Writes these triangles of a mesh. The first of them come after the file's start.
pub(crate) type Writer = fn(&Mesh, Range<usize>, &mut Output) -> io::Result<()>;

/// Triangles run anticlockwise, seen from outside.
#[derive(Default)]
pub(crate) struct Mesh {
    /// The point that the vertices are relative to.
    pub origin: DVec3,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub note: Option<String>,
}

impl Mesh {
    pub fn quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.triangles.extend([[a, b, c], [a, c, d]]);
    }

    /// With `millimetres`, it is scaled so that its longest side is that long.
    pub fn write(
        mut self,
        writer: Writer,
        millimetres: Option<f64>,
        output: &mut Output,
        observer: &mut Observer,
    ) -> Result<Progress> {
        const BATCH: usize = 1 << 18;
        let (placement, count) = (
            Placement::new(&Extent::of(&self.vertices), self.origin, millimetres),
            self.triangles.len(),
        );
        self.vertices.iter_mut().for_each(|vertex| *vertex = placement.place(*vertex));
        for start in (0..count).step_by(BATCH) {
            observer.tell(0.9 + 0.1 * start as f64 / count as f64)?;
            writer(&self, start..count.min(start + BATCH), output)
                .map_err(|cause| output.error(cause))?;
        }
        let notes = [format!("{count} triangles")]
            .into_iter()
            .chain(self.note)
            .chain(placement.note)
            .collect();
        Ok(Progress { done: true, fraction: 1.0, notes, ..Progress::default() })
    }

    /// The terrain on top, walls around it, and a flat underside.
    fn slab(terrain: &Heightfield) -> Self {
        let (cells, side) = (terrain.cells, terrain.cells + 1);
        let place =
            |at: u32| glam::uvec2(at % side, at / side).as_dvec2() * 2.0 / f64::from(cells) - 1.0;
        let vertices =
            terrain.points.iter().zip(0..).map(|(point, at)| place(at).extend(point[0].into()));
        let mut mesh = Self { vertices: vertices.collect(), ..Self::default() };
        (0..cells * side)
            .filter(|at| at % side < cells)
            .for_each(|at| mesh.quad([at, at + 1, at + 1 + side, at + side]));
        let sides: [&dyn Fn(u32) -> u32; 4] =
            [&|i| i, &|i| cells + i * side, &|i| side * side - 1 - i, &|i| (cells - i) * side];
        let rim: Vec<u32> = sides.iter().flat_map(|along| (0..cells).map(along)).collect();
        let (below, count) = (side * side, rim.len() as u32);
        mesh.vertices
            .extend(rim.iter().map(|&at| place(at).extend(-BASE)).chain([DVec3::NEG_Z * BASE]));
        for (here, next) in (0..count).map(|at| (at, (at + 1) % count)) {
            mesh.quad([below + here, below + next, rim[next as usize], rim[here as usize]]);
            mesh.triangles.push([below + count, below + next, below + here]);
        }
        mesh
    }
}

/// The mesh of a landscape, with `cells` cells across.
pub(crate) fn terrain(
    Request { gpu, spec, cache, .. }: Request,
    cells: u32,
    observer: &mut Observer,
) -> Result<Mesh> {
    let View::Landscape(landscape) = &spec.view else {
        return Err(Error::input("only a landscape has a terrain"));
    };
    let map = Plan::of_map(spec, landscape, cells + 1, cache)?;
    let heightfield = block_on(gpu.recovering(async |gpu| {
        let mut source = map.heightfield(gpu, landscape.relief, cache);
        gpu.with_error_scopes(|| {
            Driver::finish(gpu, |slice| observer.tell(0.0).and_then(|()| source(slice)))
        })
    }))?;
    Ok(Mesh::slab(&heightfield))
}

pub(super) fn floats(output: &mut Output, v: DVec3) -> io::Result<()> {
    v.as_vec3().to_array().iter().try_for_each(|x| output.write_all(&x.to_le_bytes()))
}

pub(crate) fn write_stl(mesh: &Mesh, part: Range<usize>, output: &mut Output) -> io::Result<()> {
    if part.start == 0 {
        write!(output, "{:80}", "frond")?;
        output.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    }
    mesh.triangles[part].iter().try_for_each(|triangle| {
        let [a, b, c] = triangle.map(|number| mesh.vertices[number as usize]);
        [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
            .into_iter()
            .try_for_each(|v| floats(output, v))?;
        output.write_all(&[0; 2])
    })
}

pub(crate) fn write_obj(mesh: &Mesh, part: Range<usize>, output: &mut Output) -> io::Result<()> {
    if part.start == 0 {
        mesh.vertices
            .iter()
            .try_for_each(|v| writeln!(output, "v {} {} {}", v.x as f32, v.y as f32, v.z as f32))?;
    }
    mesh.triangles[part]
        .iter()
        .try_for_each(|[a, b, c]| writeln!(output, "f {} {} {}", a + 1, b + 1, c + 1))
}
