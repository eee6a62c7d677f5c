//! Buffers and textures: making them and filling them.

use std::ops::Range;
use std::sync::{Arc, Weak};

use bytemuck::Pod;
use wgpu::{BufferUsages, TextureUsages};

use super::readback::STAGING;
use super::{Commands, Gpu, lock};
use crate::error::Result;

/// The texels in a table's row, as `gpu/table.wgsl` has it.
const TABLE_WIDTH: u32 = 2048;

/// Names a texture that a device keeps until the key is dropped. The key holds nothing of the
/// device, so a cache may keep it after the device is lost.
#[derive(Default)]
pub(crate) struct TextureKey(Arc<()>);

pub(super) struct Kept {
    key: Weak<()>,
    texture: wgpu::Texture,
}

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
        let mut bytes = bytemuck::cast_slice::<T, u8>(items).to_vec();
        let texture = self.blank_table(bytes.len().div_ceil(16));
        bytes.resize(16 * texture.width() as usize * texture.height() as usize, 0);
        self.write_texture(&texture, &bytes);
        texture
    }

    /// A table with room for so many `vectors`.
    pub(crate) fn blank_table(&self, vectors: usize) -> wgpu::Texture {
        let vectors = vectors.max(1) as u32;
        let size = [vectors.min(TABLE_WIDTH), vectors.div_ceil(TABLE_WIDTH)];
        self.texture(size, wgpu::TextureFormat::Rgba32Uint)
    }

    /// The texture that `make` gave at the first call with `key`.
    pub(crate) fn kept_for(
        &self,
        key: &TextureKey,
        make: impl FnOnce() -> wgpu::Texture,
    ) -> wgpu::Texture {
        let (key, mut kept) = (Arc::downgrade(&key.0), lock(&self.shared.kept));
        kept.retain(|it| it.key.strong_count() > 0);
        if let Some(found) = kept.iter().find(|it| it.key.ptr_eq(&key)) {
            return found.texture.clone();
        }
        let texture = make();
        kept.push(Kept { key, texture: texture.clone() });
        texture
    }

    /// Shows `visit` the same band of each of `buffers` in turn, as tables that `pair` in
    /// `gpu/table.wgsl` reads. The buffers have `rows` rows of `row` pairs of words. Each band is a
    /// submission; the last is returned, for more to be added to it.
    pub(crate) fn in_bands<const N: usize>(
        &self,
        buffers: [&wgpu::Buffer; N],
        [row, rows]: [u32; 2],
        mut visit: impl FnMut(&mut Commands, Range<u32>, [&wgpu::Texture; N]),
    ) -> Commands<'_> {
        let band = rows.div_ceil(rows.div_ceil((self.sizes.band / row).max(1)));
        let mut commands = self.commands();
        let size = [TABLE_WIDTH, (band * row).div_ceil(TABLE_WIDTH)];
        let tables = buffers.map(|_| self.texture(size, wgpu::TextureFormat::Rg32Uint));
        for top in (0..rows).step_by(band as usize) {
            let count = band.min(rows - top) * row;
            let whole = count / TABLE_WIDTH;
            if top > 0 {
                std::mem::replace(&mut commands, self.commands()).submit();
            }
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
                    commands.encoder.copy_buffer_to_texture(
                        wgpu::TexelCopyBufferInfo { buffer, layout },
                        wgpu::TexelCopyTextureInfo { origin, ..table.as_image_copy() },
                        wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                    );
                }
            }
            visit(&mut commands, top..rows.min(top + band), tables.each_ref());
        }
        commands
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

    /// Fills `buffer` from byte `start`. It waits for each part, so that only one is held twice; but not in a browser.
    pub(crate) fn write(&self, buffer: &wgpu::Buffer, start: u64, bytes: &[u8]) -> Result<()> {
        for (part, at) in bytes.chunks(STAGING as usize).zip((start..).step_by(STAGING as usize)) {
            self.queue.write_buffer(buffer, at, part);
            let ticket = self.commands().submit();
            if !crate::task::IN_BROWSER {
                self.wait_for(&ticket)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kept_texture_is_made_once_for_each_device_and_goes_with_its_key() {
        let (gpus, key) = ([Gpu::new().unwrap(), Gpu::new().unwrap()], TextureKey::default());
        let width = |gpu: &Gpu, wanted| gpu.kept_for(&key, || gpu.blank_table(wanted)).width();
        let widths = [(0, 5), (1, 6), (0, 7)].map(|(at, wanted)| width(&gpus[at], wanted));
        assert_eq!(widths, [5, 6, 5]);
        drop(key);
        gpus[0].kept_for(&TextureKey::default(), || gpus[0].blank_table(1));
        assert_eq!(lock(&gpus[0].shared.kept).len(), 1);
    }
}
