//! A raw field that knows its shape.

use std::ops::Index;

use crate::document::Scene;
use crate::error::Result;
use crate::film::Progress;
use crate::gpu::Gpu;

/// A field's value at each pixel, as in a `.npy` file: `field[(row, column)]`, with row 0 at the top.
#[derive(Clone, Debug, PartialEq)]
pub struct RawField {
    size: [u32; 2],
    values: Vec<f32>,
    progress: Progress,
}

/// Computes the raw field of `scene` at any size.
///
/// # Errors
/// As for [`render`](crate::render).
pub fn raw_field(gpu: &Gpu, scene: &Scene) -> Result<RawField> {
    let (values, progress) = super::values(gpu, scene)?;
    Ok(RawField { size: scene.size(), values, progress })
}

impl RawField {
    /// The count of columns.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The count of rows.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The value of one pixel; `None` outside the picture.
    pub fn get(&self, row: u32, column: u32) -> Option<f32> {
        (row < self.height() && column < self.width()).then(|| self[(row, column)])
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f32]> {
        self.values.chunks(self.width() as usize)
    }

    /// All values, row by row from the top.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// As [`values`](Self::values), without a copy.
    pub fn into_values(self) -> Vec<f32> {
        self.values
    }

    /// The error of the values, and any notes on them.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }
}

/// By row and column. It panics outside the picture, as a slice does.
impl Index<(u32, u32)> for RawField {
    type Output = f32;

    fn index(&self, (row, column): (u32, u32)) -> &f32 {
        let width = self.width() as usize;
        &self.values[row as usize * width..][..width][column as usize]
    }
}
