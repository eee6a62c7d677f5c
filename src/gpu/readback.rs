//! Reading results back, without waiting for them and with.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::{Commands, Gpu, Ticket};
use crate::error::{Error, Result};
use crate::task::{self, block_on};

/// The most bytes that a blocking read moves at once, so that a large film is not held twice.
pub(super) const STAGING: u64 = 8 << 20;

/// Bytes on their way to the host.
pub(crate) struct Readback {
    staging: wgpu::Buffer,
    /// The bytes of a row, and from one row to the next.
    rows: [usize; 2],
    /// Whether the buffer could be mapped, once that is known.
    mapped: Arc<OnceLock<bool>>,
    pub ticket: Ticket,
}

impl Readback {
    /// Whether it has come, as of the last poll or wait.
    pub fn is_ready(&self) -> bool {
        self.mapped.get().is_some()
    }

    async fn visit(&self, gpu: &Gpu, mut take: impl FnMut(&[u8])) -> Result<()> {
        while !self.is_ready() {
            // Another thread's poll may be the one that is running the callback.
            gpu.until_done(&self.ticket).await?;
            std::thread::yield_now();
        }
        let view =
            (self.mapped.get() == Some(&true)).then(|| self.staging.get_mapped_range(..).ok());
        let view =
            view.flatten().ok_or_else(|| Error::device("a result could not be read back"))?;
        view.chunks(self.rows[1]).for_each(|row| take(&row[..self.rows[0]]));
        Ok(())
    }

    /// Shows `take` its bytes without a copy. This waits, unless it [is ready](Self::is_ready).
    pub fn show(self, gpu: &Gpu, take: impl FnMut(&[u8])) -> Result<()> {
        block_on(self.visit(gpu, take))
    }

    /// As [`take`](Self::take), but only the first of each `step` items.
    pub fn take_every<T: Pod>(self, gpu: &Gpu, step: usize) -> Result<Vec<T>> {
        let (mut items, mut passed) = (Vec::new(), 0usize);
        block_on(self.visit(gpu, |row| {
            let chosen = row.chunks(size_of::<T>()).skip(passed.next_multiple_of(step) - passed);
            items.extend(chosen.step_by(step).map(bytemuck::pod_read_unaligned::<T>));
            passed += row.len() / size_of::<T>();
        }))?;
        Ok(items)
    }

    /// Its bytes as items. This waits, unless it [is ready](Self::is_ready).
    pub fn take<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>> {
        let [row, stride] = self.rows;
        let mut items =
            vec![T::zeroed(); self.staging.size() as usize / stride * row / size_of::<T>()];
        block_on(self.visit(gpu, filling(&mut items)))?;
        Ok(items)
    }
}

/// Copies the parts that it is given into `items`, one after another.
fn filling<T: Pod>(items: &mut [T]) -> impl FnMut(&[u8]) {
    let mut rest = bytemuck::cast_slice_mut::<T, u8>(items);
    move |part| {
        let (head, tail) = std::mem::take(&mut rest).split_at_mut(part.len());
        head.copy_from_slice(part);
        rest = tail;
    }
}

/// The bytes of a row of `texture`, and from one row to the next in a buffer.
fn rows_of(texture: &wgpu::Texture) -> [usize; 2] {
    let row = (texture.width() * texture.format().block_copy_size(None).unwrap_or(4)) as usize;
    [row, row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize)]
}

impl Commands<'_> {
    fn staging(&self, size: u64) -> wgpu::Buffer {
        self.gpu.buffer(size, BufferUsages::MAP_READ | BufferUsages::COPY_DST)
    }

    fn submit_with(self, staging: wgpu::Buffer, rows: [usize; 2]) -> Readback {
        let mapped = Arc::new(OnceLock::new());
        let outcome = mapped.clone();
        self.encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
            outcome.get_or_init(|| result.is_ok());
            task::wake();
        });
        Readback { staging, rows, mapped, ticket: self.submit() }
    }

    /// Submits, and then reads these ranges of bytes one after another.
    pub fn read(mut self, parts: &[(&wgpu::Buffer, std::ops::Range<u64>)]) -> Readback {
        let size = parts.iter().map(|(_, range)| range.end - range.start).sum();
        let (staging, mut at) = (self.staging(size), 0);
        for (buffer, range) in parts {
            self.encoder.copy_buffer_to_buffer(
                buffer,
                range.start,
                &staging,
                at,
                range.end - range.start,
            );
            at += range.end - range.start;
        }
        self.submit_with(staging, [size as usize; 2])
    }

    /// Submits, and then reads these rows of `texture`.
    pub fn read_rows(mut self, texture: &wgpu::Texture, rows: std::ops::Range<u32>) -> Readback {
        let (sizes @ [_, stride], height) = (rows_of(texture), rows.end - rows.start);
        let staging = self.staging(stride as u64 * u64::from(height));
        let origin = wgpu::Origin3d { x: 0, y: rows.start, z: 0 };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(stride as u32),
            ..Default::default()
        };
        self.encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
            wgpu::TexelCopyBufferInfo { buffer: &staging, layout },
            wgpu::Extent3d { height, ..texture.size() },
        );
        self.submit_with(staging, sizes)
    }
}

impl Gpu {
    /// Shows `take` the bytes of `parts`, each of which is asked for before the one before is waited for.
    async fn stream(
        &self,
        parts: impl Iterator<Item = Readback>,
        mut take: impl FnMut(&[u8]),
    ) -> Result<()> {
        let mut coming = None;
        for part in parts.map(Some).chain([None]) {
            if let Some(before) = std::mem::replace(&mut coming, part) {
                before.visit(self, &mut take).await?;
            }
        }
        Ok(())
    }

    /// Waits, and gives the bytes of `buffer`.
    pub(crate) fn read_buffer(&self, buffer: &wgpu::Buffer) -> Result<Vec<u8>> {
        let mut bytes = vec![0; buffer.size() as usize];
        let part = |start: u64| {
            self.commands().read(&[(buffer, start..buffer.size().min(start + STAGING))])
        };
        let parts = (0..buffer.size()).step_by(STAGING as usize).map(part);
        block_on(self.stream(parts, filling(&mut bytes)))?;
        Ok(bytes)
    }

    /// Starts to read all of `texture`.
    pub(crate) fn read_texture_later(&self, texture: &wgpu::Texture) -> Readback {
        self.commands().read_rows(texture, 0..texture.height())
    }

    /// Waits, and gives the channels of `texture`'s pixels, row by row.
    pub(crate) async fn read_texture<T: Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>> {
        let ([row, stride], height) = (rows_of(texture), texture.height());
        let rows = (STAGING / 2) as u32 / stride as u32;
        let band = |top: u32| self.commands().read_rows(texture, top..height.min(top + rows));
        let mut items = vec![T::zeroed(); row * height as usize / size_of::<T>()];
        self.stream((0..height).step_by(rows as usize).map(band), filling(&mut items)).await?;
        Ok(items)
    }
}
