//! Disks around an attractor: what the field `disks` computes before it is drawn.

use glam::DVec2;

use crate::system::Metric;

/// In cells of the packing's grid, from the middle of the picture.
#[derive(Clone, Copy)]
pub(crate) struct Disk {
    pub center: DVec2,
    pub radius: f64,
    pub color_index: f32,
}

pub(crate) struct Packing {
    pub disks: Vec<Disk>,
    /// In any metric but the Euclidean, a disk is a square.
    pub metric: Metric,
    /// Film pixels along a cell of the grid.
    pub magnify: f64,
    pub notes: Vec<String>,
}
