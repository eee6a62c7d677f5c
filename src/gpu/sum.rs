//! Summing a list of records on the device, so that only a few come back.

use bytemuck::Pod;

use super::shader::shader;
use super::{Bind, Commands};

/// The partial sums that are left to the host, which has f64.
const PARTS: usize = 256;

shader! {
    struct SumShader("gpu/sum") {
        floats: usize,
        parts: usize,
    }
}

impl Commands<'_> {
    /// Sums the first `count` records in `records`, each a `T` of only f32. Returns a buffer of a
    /// few `T` that have the same sum, and its bytes.
    pub fn sum<T: Pod>(&mut self, records: &wgpu::Buffer, count: u32) -> (wgpu::Buffer, u64) {
        let (floats, bytes) = (size_of::<T>() / 4, (size_of::<T>() * PARTS) as u64);
        let (sums, numbers) = (self.gpu.zeros(bytes), count * floats as u32);
        let binds = [Bind::Buffer(records), Bind::Buffer(&sums), Bind::uniform(&numbers)];
        self.dispatch(&SumShader { floats, parts: PARTS }.build(), &binds, (floats * PARTS) as u64);
        (sums, bytes)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shader_is_portable() {
        crate::gpu::layout::check(
            &super::SumShader { floats: 2, parts: super::PARTS }.build(),
            &[],
        );
    }
}
