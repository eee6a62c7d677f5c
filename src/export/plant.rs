//! The mesh of a plant in space. Each branch and each leaf is a closed part, and the parts overlap.

use std::f64::consts::TAU;

use glam::DVec3;

use super::mesh::Mesh;
use crate::error::Result;
use crate::lsystem::Plant;
use crate::system::Ball;

/// The sides of the widest branch, and of the thinnest.
const SIDES: [f64; 2] = [16.0, 5.0];
/// A leaf's thickness over the plant's size.
const LEAF_THICKNESS: f64 = 1e-3;
const NOTE: &str = "each branch and leaf is a closed part of the mesh, and the parts overlap";

impl Mesh {
    /// Rings about the axis between `ends`, closed by a point at either end. `phase` turns them, so
    /// that no two branches share an edge.
    fn add_branch(&mut self, ends: [Ball; 2], sides: u32, phase: f64) {
        let axis = (ends[1].center - ends[0].center).normalize_or(DVec3::Y);
        let across = axis.any_orthonormal_vector();
        let first = self.vertices.len() as u32;
        // The end, and the sine of the latitude on its ball.
        let rings: &[(usize, f64)] = if sides > 8 {
            &[(0, -0.7), (0, 0.0), (1, 0.0), (1, 0.7)]
        } else {
            &[(0, 0.0), (1, 0.0)]
        };
        for &(end, sine) in rings {
            self.vertices.extend((0..sides).map(|side| {
                let (y, x) = (phase + TAU * f64::from(side) / f64::from(sides)).sin_cos();
                let outward = (across * x + axis.cross(across) * y) * (1.0 - sine * sine).sqrt()
                    + axis * sine;
                ends[end].center + outward * ends[end].radius
            }));
        }
        let tips = self.vertices.len() as u32;
        self.vertices.extend([
            ends[0].center - axis * ends[0].radius,
            ends[1].center + axis * ends[1].radius,
        ]);
        for (here, next) in (0..sides).map(|side| (side, (side + 1) % sides)) {
            for ring in (first..tips - sides).step_by(sides as usize) {
                self.quad([ring + here, ring + next, ring + sides + next, ring + sides + here]);
            }
            self.triangles.extend([
                [tips, first + next, first + here],
                [tips + 1, tips - sides + here, tips - sides + next],
            ]);
        }
    }

    /// A thin prism: `triangles` over `corners` on either side, and a wall along each edge that only one of them has.
    fn add_leaf(&mut self, corners: &[DVec3], triangles: &[[u32; 3]], half_thickness: DVec3) {
        let (front, back) =
            (self.vertices.len() as u32, (self.vertices.len() + corners.len()) as u32);
        self.vertices.extend(
            [half_thickness, -half_thickness]
                .iter()
                .flat_map(|offset| corners.iter().map(move |corner| corner + offset)),
        );
        let mut edges: Vec<[u32; 2]> =
            triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        edges.sort_unstable();
        for &[a, b, c] in triangles {
            self.triangles
                .extend([[front + a, front + b, front + c], [back + c, back + b, back + a]]);
        }
        for &[a, b] in edges.iter().filter(|&&[a, b]| edges.binary_search(&[b, a]).is_err()) {
            self.quad([front + b, front + a, back + a, back + b]);
        }
    }
}

pub(crate) fn mesh(plant: &Plant) -> Result<Mesh> {
    plant.check_parts()?;
    let mut mesh = Mesh { note: Some(NOTE.into()), ..Mesh::default() };
    let capsules = || plant.segments.iter().filter_map(|segment| segment.capsule());
    let widest = capsules().map(|[start, _]| start.radius).fold(0.0, f64::max);
    // Multiples of the golden ratio never repeat.
    let golden = |number: usize| (number as f64 * 0.618_033_988_749_895).fract();
    for (number, ends) in capsules().enumerate() {
        let sides = (SIDES[0] * (ends[0].radius / widest).sqrt()).max(SIDES[1]);
        mesh.add_branch(ends, sides as u32, TAU * golden(number));
    }
    for (number, leaf) in plant.polygons.iter().enumerate() {
        let thickness = LEAF_THICKNESS * plant.size() * (0.75 + 0.5 * golden(number));
        mesh.add_leaf(&leaf.corners, &leaf.triangles, leaf.normal * thickness / 2.0);
    }
    if mesh.triangles.is_empty() {
        return Err(crate::error::Error::input(
            "all lines of this plant have a width of 0, so it has no mesh",
        ));
    }
    Ok(mesh)
}
