//! Hepting's disks (his §3.4 and §6.1.3): each cell of the grid that no disk covers yet gets one, as large
//! as its distance allows. They may overlap, and their order shows.

use glam::{DVec2, IVec2};

use super::TOLERANCE;
use crate::film::Disk;
use crate::spec::Projection;
use crate::spec::field::{Disks, Radii, Traversal};
use crate::system::real;

/// The points on a disk's rim that the recursion goes on from.
const BRANCHES: u32 = 6;

/// The cells of a grid of `size`, ring by ring from the middle.
fn spiral(size: IVec2) -> impl Iterator<Item = IVec2> {
    let ring = move |radius: i32| {
        let side = move |turn: IVec2| {
            (1 - radius..=radius)
                .map(move |along| size / 2 + turn.rotate(IVec2::new(radius, along)))
        };
        [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].into_iter().flat_map(side)
    };
    std::iter::once(size / 2).chain((1..=size.max_element() / 2).flat_map(ring))
}

pub(super) fn disks(grid: &Projection, rules: &Disks, field: &[[f32; 2]]) -> Vec<Disk> {
    let (size, scale) =
        (IVec2::from_array(grid.size.map(|side| side as i32)), real::float(&grid.scale));
    let smallest = (rules.smallest * f64::from(size.min_element())).max(0.9);
    let length = |v: DVec2| rules.metric.length_in_space(grid.rotation.transpose() * v.extend(0.0));
    let cells: Box<dyn Iterator<Item = IVec2>> = match rules.traversal {
        Traversal::RecursiveSpiral | Traversal::IterativeSpiral => Box::new(spiral(size)),
        _ => Box::new(
            (0..size.element_product()).map(|at| IVec2::new(at % size.x, size.y - 1 - at / size.x)),
        ),
    };
    let recursive =
        matches!(rules.traversal, Traversal::RecursiveSpiral | Traversal::RecursiveScanline);
    let (mut covered, mut disks, mut open) = (vec![false; field.len()], Vec::new(), Vec::new());
    for first in cells {
        open.push(first);
        while let Some(cell) = open.pop() {
            let at = (cell.y * size.x + cell.x) as usize;
            if cell.min_element() < 0 || cell.cmpge(size).any() || covered[at] {
                continue;
            }
            let apart = (f64::from(field[at][0]) - TOLERANCE).min(1e5);
            let radius = rules.share
                * apart
                * if rules.radii == Radii::Exponential { (-apart / scale).exp() } else { 1.0 };
            if radius < smallest {
                continue;
            }
            disks.push(Disk {
                center: cell.as_dvec2() + 0.5 - size.as_dvec2() / 2.0,
                radius,
                color_index: field[at][1] - 1.0,
            });
            let reach = (radius * rules.metric.outer_radius(3)) as i32;
            let (low, high) = ((cell - reach).max(IVec2::ZERO), (cell + reach).min(size - 1));
            for other in
                (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)))
            {
                let done = &mut covered[(other.y * size.x + other.x) as usize];
                *done = *done || length((other - cell).as_dvec2()) <= radius;
            }
            let rim = |number: u32| {
                let direction = DVec2::from_angle(
                    std::f64::consts::TAU * f64::from(number) / f64::from(BRANCHES),
                );
                cell + (direction * (radius / length(direction) + 1.0)).round().as_ivec2()
            };
            open.extend((0..BRANCHES).filter(|_| recursive).map(rim));
        }
    }
    disks
}
