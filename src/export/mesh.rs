//! STL and OBJ: a watertight mesh of a solid or a landscape. PLY: points of the measure.

use std::io::{self, Write};

use glam::DVec3;

use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::{Driver, Progress};
use crate::landscape::heightfield::{BASE, Heightfield};
use crate::render::{Plan, Request};
use crate::spec::View;
use crate::spec::color::{Palette, encoded};
use crate::system::{Extent, Sampler, System, spread};

pub(crate) type Writer = fn(&Mesh, &mut Output) -> io::Result<()>;

const DEFAULT_POINTS: u64 = 1_000_000;
const MAX_POINTS: u64 = 100_000_000;

/// Triangles run anticlockwise, seen from outside.
#[derive(Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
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
    ) -> Result<Progress> {
        if let Some(length) = millimetres {
            let extent = Extent::of(&self.vertices);
            for vertex in &mut self.vertices {
                *vertex = (*vertex - extent.min) * length / extent.size().max_element();
            }
        }
        finished(output, format!("{} triangles", self.triangles.len()), |output| {
            writer(&self, output)
        })
    }

    /// The terrain on top, walls around it, and a flat underside.
    fn slab(terrain: &Heightfield) -> Self {
        let (cells, side) = (terrain.cells, terrain.cells + 1);
        let place =
            |at: u32| glam::uvec2(at % side, at / side).as_dvec2() * 2.0 / f64::from(cells) - 1.0;
        let vertices =
            terrain.points.iter().zip(0..).map(|(point, at)| place(at).extend(point[0].into()));
        let mut mesh = Self { vertices: vertices.collect(), triangles: Vec::new() };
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
pub(crate) fn terrain(Request { gpu, spec, cache }: Request, cells: u32) -> Result<Mesh> {
    let View::Landscape(landscape) = &spec.view else {
        return Err(Error::input("only a landscape has a terrain"));
    };
    let map = Plan::of_map(spec, landscape, cells + 1, cache)?;
    let heightfield = gpu.recovering(|gpu| {
        let mut source = map.heightfield(gpu, landscape.relief, cache);
        gpu.with_error_scopes(|| Driver::finish(gpu, &mut source))
    })?;
    Ok(Mesh::slab(&heightfield))
}

fn floats(output: &mut Output, v: DVec3) -> io::Result<()> {
    v.as_vec3().to_array().iter().try_for_each(|x| output.write_all(&x.to_le_bytes()))
}

fn finished(
    output: &mut Output,
    note: String,
    write: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<Progress> {
    write(output).map_err(|cause| output.error(cause))?;
    Ok(Progress { done: true, fraction: 1.0, notes: vec![note], ..Progress::default() })
}

pub(crate) fn write_stl(mesh: &Mesh, output: &mut Output) -> io::Result<()> {
    write!(output, "{:80}", "frond")?;
    output.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
    mesh.triangles.iter().try_for_each(|triangle| {
        let [a, b, c] = triangle.map(|number| mesh.vertices[number as usize]);
        [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
            .into_iter()
            .try_for_each(|v| floats(output, v))?;
        output.write_all(&[0; 2])
    })
}

pub(crate) fn write_obj(mesh: &Mesh, output: &mut Output) -> io::Result<()> {
    mesh.vertices
        .iter()
        .try_for_each(|v| writeln!(output, "v {} {} {}", v.x as f32, v.y as f32, v.z as f32))?;
    mesh.triangles
        .iter()
        .try_for_each(|[a, b, c]| writeln!(output, "f {} {} {}", a + 1, b + 1, c + 1))
}

/// Points that are distributed as the measure, coloured by the first index of their addresses.
pub(crate) fn write_ply(
    system: &System,
    (count, seed): (Option<u64>, u64),
    palette: &Palette,
    output: &mut Output,
) -> Result<Progress> {
    let count = count.unwrap_or(DEFAULT_POINTS);
    if count > MAX_POINTS {
        return Err(Error::input(format!(
            "a PLY file has at most {MAX_POINTS} points; lower --samples"
        )));
    }
    let mut sampler = Sampler::new(&system.graph, &system.shape().anchors, seed);
    let maps = system.definition.maps.len();
    let color = |index| {
        palette
            .at(spread(index, maps) as f32)
            .to_array()
            .map(|x| (encoded(x) * 255.0).round() as u8)
    };
    let colors: Vec<[u8; 3]> = (0..maps).map(color).collect();
    finished(output, format!("{count} points"), |output| {
        writeln!(output, "ply\nformat binary_little_endian 1.0\nelement vertex {count}")?;
        ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
            .iter()
            .try_for_each(|name| writeln!(output, "property {name}"))?;
        writeln!(output, "end_header")?;
        (0..count).try_for_each(|at| {
            let edge =
                system.graph.states[crate::system::ROOT].pick((at as f64 + 0.5) / count as f64);
            floats(
                output,
                edge.map.transform_point3(sampler.draw(&system.graph, edge.inner))
                    + system.definition.origin,
            )?;
            output.write_all(&colors[edge.index])
        })
    })
}
