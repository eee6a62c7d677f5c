//! The sums of a flame's samples, as `flame/plot.wgsl` lays them out, and reading them in shaders.

use crate::gpu::layout::shared;
use crate::gpu::{Bind, Commands, Gpu, Shader};
use crate::spec::Tile;

/// What a whole sample adds to a bin's weight.
pub(super) const SAMPLE: f64 = 255.0;

shared! {
    pub(super) struct BinWindow {
        start: [u32; 2],
        size: [u32; 2],
        top: u32,
        stride: u32,
    }
}

#[derive(Clone)]
pub(super) struct Bins {
    pub gpu: Gpu,
    /// In the picture's pixels.
    pub area: Tile,
    supersample: u32,
    /// The sums, and their two lists of overflows.
    pub buffers: [wgpu::Buffer; 3],
}

/// A shader that imports `flame/bins.wgsl`, with `lanes` threads to a row.
pub(super) struct Reader<'a> {
    pub shader: Shader,
    pub lanes: u32,
    /// Whether the second list of overflows is bound too, as green and blue need it.
    pub all_colors: bool,
    pub binds: &'a [Bind<'a>],
}

impl Bins {
    pub fn new(gpu: &Gpu, area: Tile, supersample: u32) -> Self {
        let buffers = [(); 3].map(|()| gpu.zeros(8 * area.finer(supersample).pixels()));
        Self { gpu: gpu.clone(), area, supersample, buffers }
    }

    /// The bins of `area`, which lies within this one's.
    pub fn part(&self, area: Tile) -> Self {
        if area == self.area {
            return self.clone();
        }
        let (part, mut commands) =
            (Self::new(&self.gpu, area, self.supersample), self.gpu.commands());
        let [inner, outer] = [area, self.area].map(|tile| tile.finer(self.supersample));
        let [left, top] = [0, 1].map(|axis| (inner.corner[axis] - outer.corner[axis]) as u64);
        let [width, stride] = [inner, outer].map(|tile| 8 * u64::from(tile.size[0]));
        for (from, to) in self.buffers.iter().zip(&part.buffers) {
            for row in 0..u64::from(inner.size[1]) {
                let start = (top + row) * stride + 8 * left;
                commands.encoder.copy_buffer_to_buffer(from, start, to, row * width, width);
            }
        }
        commands.submit();
        part
    }

    /// Runs `reader` over the pixels of `window`. The last submission is returned, for more to be added to it.
    pub fn read(&self, window: Tile, reader: &Reader) -> Commands<'_> {
        let (fine, [width, height]) = (self.supersample, self.area.size);
        let [left, top] = [0, 1].map(|axis| (window.corner[axis] - self.area.corner[axis]) as u32);
        let visit = |commands: &mut Commands, band: std::ops::Range<u32>, tables: &[&_]| {
            let rows = band.start.max(top)..band.end.min(top + window.size[1]);
            if rows.is_empty() {
                return;
            }
            let bin_window = BinWindow {
                start: [left * fine, (rows.start - band.start) * fine],
                size: [window.size[0], rows.end - rows.start],
                top: rows.start - top,
                stride: width * fine,
            };
            let mut binds = vec![Bind::uniform(&bin_window)];
            binds.extend(tables.iter().copied().map(Bind::Texture));
            binds.extend(reader.binds);
            commands.dispatch(&reader.shader, &binds, (bin_window.size[1] * reader.lanes).into());
        };
        let ([sums, first, second], rows) = (&self.buffers, [width * fine * fine, height]);
        match reader.all_colors {
            true => self.gpu.in_bands([sums, first, second], rows, |c, b, t| visit(c, b, &t)),
            false => self.gpu.in_bands([sums, first], rows, |c, b, t| visit(c, b, &t)),
        }
    }
}

/// The samples in all bins, from the words of the sums and of the first overflows.
pub(super) fn samples_in(sums: &[u32], overflows: &[u32]) -> f64 {
    let weight = |(sum, overflows): (&u32, &u32)| {
        (f64::from(sum & 0xffff) + 65536.0 * f64::from(*overflows)) / SAMPLE
    };
    sums.iter().zip(overflows).step_by(2).map(weight).sum()
}

/// A bin's words among the sums and among the first overflows, for this stored `weight` and `red`.
pub(super) fn words_of(weight: u64, red: u64) -> [[u32; 2]; 2] {
    let carried = red + (weight >> 16);
    let sum = (weight & 0xffff) + (carried << 16);
    [[sum, sum >> 32], [weight >> 16, carried >> 16]].map(|pair| pair.map(|word| word as u32))
}
