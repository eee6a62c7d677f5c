//! The sealed cavities of a mesh: its connected parts that face inwards.

use std::collections::HashMap;

use glam::DVec2;

use super::mesh::Mesh;

/// A cavity whose volume over its area is less than this many cells is what the grid has left of a
/// tunnel too narrow for it. A ball that is six cells wide has 1.
const THINNEST: f64 = 1.0;

/// For each vertex, one that stands for its connected part (union–find).
fn parts(mesh: &Mesh) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..mesh.vertices.len() as u32).collect();
    let root = |parents: &mut [u32], mut vertex: u32| {
        while parents[vertex as usize] != vertex {
            let above = parents[parents[vertex as usize] as usize];
            parents[vertex as usize] = above;
            vertex = above;
        }
        vertex
    };
    for triangle in &mesh.triangles {
        let roots = triangle.map(|vertex| root(&mut parents, vertex));
        roots
            .iter()
            .for_each(|&other| parents[other as usize] = roots[0].min(roots[1]).min(roots[2]));
    }
    (0..parents.len() as u32).map(|vertex| root(&mut parents, vertex)).collect()
}

/// Fills the thin cavities of a mesh whose unit is a cell. Returns the count of the others.
pub(super) fn fill_thin(mesh: &mut Mesh) -> usize {
    let (parts, mut sizes) = (parts(mesh), HashMap::<u32, DVec2>::new());
    let part_of = |triangle: &[u32; 3]| parts[triangle[0] as usize];
    for run in mesh.triangles.chunk_by(|a, b| part_of(a) == part_of(b)) {
        let volume_and_area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| mesh.vertices[vertex as usize]);
            let normal = (b - a).cross(c - a);
            DVec2::new(a.dot(normal) / 6.0, normal.length() / 2.0)
        };
        *sizes.entry(part_of(&run[0])).or_default() +=
            run.iter().map(volume_and_area).sum::<DVec2>();
    }
    let mut filled = vec![false; parts.len()];
    sizes.iter().for_each(|(&part, size)| {
        filled[part as usize] = (-THINNEST * size.y..0.0).contains(&size.x)
    });
    mesh.triangles.retain(|triangle| !filled[part_of(triangle) as usize]);
    let (mut numbers, mut kept) = (Vec::with_capacity(parts.len()), 0);
    mesh.vertices.retain(|_| {
        let stays = !filled[parts[numbers.len()] as usize];
        numbers.push(kept);
        kept += u32::from(stays);
        stays
    });
    mesh.triangles
        .as_flattened_mut()
        .iter_mut()
        .for_each(|vertex| *vertex = numbers[*vertex as usize]);
    sizes.iter().filter(|&(&part, size)| size.x < 0.0 && !filled[part as usize]).count()
}
