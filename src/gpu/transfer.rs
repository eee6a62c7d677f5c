//! Buffers and textures: making them, filling them and reading them back.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::{BufferUsages, TextureUsages};

use super::Gpu;
use crate::error::{Error, Result};

/// The most bytes moved at once, so that a large film is not held twice.
const STAGING: u64 = 8 << 20;

/// The texels in a table's row, as `gpu/table.wgsl` has it, and the most in a band.
const TABLE_WIDTH: u32 = 2048;
const BAND: u32 = 1 << 19;

impl Gpu {
    pub(super) fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub(crate) fn filled(&self, bytes: &[u8], usage: BufferUsages) -> wgpu::Buffer {
        // An empty list still needs room for one item of any type.
        let size = (bytes.len() as u64).next_multiple_of(16).max(256);
        let buffer = self.buffer(size, usage | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// A storage buffer of zeros.
    pub(crate) fn zeros(&self, bytes: u64) -> wgpu::Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        self.buffer(bytes.next_multiple_of(16).max(256), usage)
    }

    /// A storage buffer that starts with `items`.
    pub(crate) fn upload<T: Pod>(&self, items: &[T]) -> wgpu::Buffer {
        self.filled(bytemuck::cast_slice(items), BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    /// `items` as `gpu/table.wgsl` reads them: a list of vectors of four words.
    pub(crate) fn table<T: Pod>(&self, items: &[T]) -> wgpu::Texture {
        const WIDTH: usize = TABLE_WIDTH as usize;
        let mut bytes = bytemuck::cast_slice::<T, u8>(items).to_vec();
        let vectors = bytes.len().div_ceil(16).max(1);
        let (width, height) = (vectors.min(WIDTH), vectors.div_ceil(WIDTH));
        bytes.resize(16 * width * height, 0);
        let texture = self.texture([width as u32, height as u32], wgpu::TextureFormat::Rgba32Uint);
        self.write_texture(&texture, &bytes);
        texture
    }

    /// Shows `visit` the same band of each of `buffers` in turn, as tables that `pair` in
    /// `gpu/table.wgsl` reads. The buffers have `rows` rows of `row` pairs of words.
    pub(crate) fn in_bands<const N: usize>(
        &self,
        buffers: [&wgpu::Buffer; N],
        [row, rows]: [u32; 2],
        mut visit: impl FnMut(Range<u32>, [&wgpu::Texture; N]) -> Result<()>,
    ) -> Result<()> {
        let band = (BAND / row).clamp(1, rows);
        let size = [TABLE_WIDTH, (band * row).div_ceil(TABLE_WIDTH)];
        let tables = buffers.map(|_| self.texture(size, wgpu::TextureFormat::Rg32Uint));
        for top in (0..rows).step_by(band as usize) {
            let count = band.min(rows - top) * row;
            let whole = count / TABLE_WIDTH;
            self.submit(|encoder| {
                // A buffer that is too short for the band is one that the shader does not use.
                let used = |(buffer, _): &(&&wgpu::Buffer, _)| {
                    buffer.size() >= 8 * u64::from(top * row + count)
                };
                for (buffer, table) in buffers.iter().zip(&tables).filter(used) {
                    let parts = [(0, TABLE_WIDTH, whole), (whole, count % TABLE_WIDTH, 1)];
                    for (y, width, height) in parts.into_iter().filter(|part| part.1 * part.2 > 0) {
                        let layout = wgpu::TexelCopyBufferLayout {
                            offset: 8 * u64::from(top * row + y * TABLE_WIDTH),
                            bytes_per_row: Some(8 * TABLE_WIDTH),
                            rows_per_image: None,
                        };
                        let origin = wgpu::Origin3d { x: 0, y, z: 0 };
                        encoder.copy_buffer_to_texture(
                            wgpu::TexelCopyBufferInfo { buffer, layout },
                            wgpu::TexelCopyTextureInfo { origin, ..table.as_image_copy() },
                            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                        );
                    }
                }
            });
            visit(top..rows.min(top + band), tables.each_ref())?;
        }
        Ok(())
    }

    pub(crate) fn write_texture(&self, texture: &wgpu::Texture, bytes: &[u8]) {
        let bytes_per_row = Some(bytes.len() as u32 / texture.height());
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        self.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
    }

    /// A texture of zeros that can be drawn to, stored to, read in a shader and read back.
    pub(crate) fn texture(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT
                | (format.guaranteed_format_features(wgpu::Features::empty()).allowed_usages
                    & TextureUsages::STORAGE_BINDING)
                | TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_SRC
                | TextureUsages::COPY_DST,
            view_formats: &[],
        })
    }

    /// Has `copy` fill a buffer of `size` bytes, waits, and shows the bytes to `take`.
    fn fetch(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
        take: impl FnOnce(&[u8]),
    ) -> Result<()> {
        let staging = self.buffer(size, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        self.submit(|encoder| copy(encoder, &staging));
        let (sender, receiver) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        self.wait()?;
        // Another thread's poll may be the one that runs the callback.
        let mapped = matches!(receiver.recv(), Ok(Ok(())));
        let view = mapped.then(|| staging.get_mapped_range(..).ok()).flatten();
        take(&view.ok_or_else(|| {
            Error::device("the device was lost: a result could not be read back")
        })?);
        Ok(())
    }

    /// Shows `take` the first `size` bytes of `buffer`, a part at a time.
    pub(crate) fn read_parts(
        &self,
        buffer: &wgpu::Buffer,
        size: u64,
        mut take: impl FnMut(&[u8]),
    ) -> Result<()> {
        (0..size).step_by(STAGING as usize).try_for_each(|start| {
            let size = STAGING.min(size - start);
            let copy = |encoder: &mut wgpu::CommandEncoder, to: &_| {
                encoder.copy_buffer_to_buffer(buffer, start, to, 0, size);
            };
            self.fetch(size, copy, &mut take)
        })
    }

    /// The first `count` items of `buffer`.
    pub(crate) fn read<T: Pod>(&self, buffer: &wgpu::Buffer, count: usize) -> Result<Vec<T>> {
        let (mut items, mut at) = (vec![T::zeroed(); count], 0);
        let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut items);
        self.read_parts(buffer, bytes.len() as u64, |part| {
            bytes[at..][..part.len()].copy_from_slice(part);
            at += part.len();
        })?;
        Ok(items)
    }

    /// Fills `buffer` from its start.
    pub(crate) fn write(&self, buffer: &wgpu::Buffer, bytes: &[u8]) -> Result<()> {
        for (part, start) in bytes.chunks(STAGING as usize).zip((0..).step_by(STAGING as usize)) {
            self.queue.write_buffer(buffer, start, part);
            self.submit(|_| {});
            self.wait()?;
        }
        Ok(())
    }

    /// The channels of `texture`'s pixels, row by row.
    pub(crate) fn read_texture<T: Pod>(&self, texture: &wgpu::Texture) -> Result<Vec<T>> {
        let row = (texture.width() * texture.format().block_copy_size(None).unwrap_or(4)) as usize;
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let rows = STAGING as usize / stride;
        let mut items = vec![T::zeroed(); row * texture.height() as usize / size_of::<T>()];
        let bands = bytemuck::cast_slice_mut::<T, u8>(&mut items).chunks_mut(row * rows);
        for (band, y) in bands.zip((0..).step_by(rows)) {
            let height = band.len() / row;
            let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &_| {
                let origin = wgpu::Origin3d { x: 0, y, z: 0 };
                let layout = wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(stride as u32),
                    ..Default::default()
                };
                encoder.copy_texture_to_buffer(
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    wgpu::Extent3d { height: height as u32, ..texture.size() },
                );
            };
            self.fetch((stride * height) as u64, copy, |bytes| {
                let lines = band.chunks_mut(row).zip(bytes.chunks(stride));
                lines.for_each(|(line, padded)| line.copy_from_slice(&padded[..row]));
            })?;
        }
        Ok(items)
    }
}
