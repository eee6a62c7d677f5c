//! The sums of a flame's samples, as `flame/plot.wgsl` lays them out, and reading them in shaders.

use crate::gpu::layout::shared;
use crate::gpu::{Bind, Commands, Gpu, Shader};
use crate::histogram::{Encoding, SampleList};
use crate::spec::Tile;

/// What a whole sample adds to a bin's weight.
pub(crate) const SAMPLE: f64 = 255.0;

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
    /// If there is one, it takes the samples, and the buffers are empty.
    pub list: Option<SampleList>,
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
        Self { gpu: gpu.clone(), area, supersample, buffers, list: None }
    }

    /// Bins that are on the host, and get their samples through `list`.
    pub fn listed(gpu: &Gpu, area: Tile, supersample: u32, list: SampleList) -> Self {
        Self { area, list: Some(list), ..Self::new(gpu, Tile::whole([0; 2]), supersample) }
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

/// The first word has 16 bits each of weight, red, green and blue. The others count how often each of
/// those has overflowed into the next.
pub(crate) const ENCODING: Encoding = Encoding {
    unpack: |[parts, first, second]| {
        let overflows = [first & 0xffff_ffff, first >> 32, second & 0xffff_ffff, second >> 32];
        let [weight, red, green, blue] = std::array::from_fn(|at| {
            let received = at.checked_sub(1).map_or(0, |before| overflows[before]);
            ((parts >> (16 * at) & 0xffff) + (overflows[at] << 16)).wrapping_sub(received)
        });
        [weight, 0, red, green, blue]
    },
    pack: |[weight, _, red, green, blue]| {
        let (mut words, mut overflows) = ([0; 3], 0);
        for (at, sum) in [weight, red, green, blue].into_iter().enumerate() {
            let sum = sum.wrapping_add(overflows);
            overflows = sum >> 16 & 0xffff_ffff;
            words[0] |= (sum & 0xffff) << (16 * at);
            words[1 + at / 2] |= overflows << (32 * (at % 2));
        }
        words
    },
};
