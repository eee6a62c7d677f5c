//! Moving a histogram's sums between the device's buffers and the host's pages.

use std::ops::Range;

use crate::error::Result;
use crate::film::Snapshot;
use crate::gpu::Gpu;
use crate::spec::Tile;
use crate::storage::{Bin, PAGE_SIDE, PagedSums, Shape};

/// How a sampler keeps a bin: as one 64-bit word in each of three buffers.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    pub unpack: fn([u64; 3]) -> Bin,
    pub pack: fn(Bin) -> [u64; 3],
}

/// The bins of some pixels as the device has them, row by row.
pub(crate) struct BinWords {
    pub area: Tile,
    /// A list is empty if its words are all zero.
    pub words: [Vec<u64>; 3],
    /// If the bins do not tell the halves apart: each pixel's weight from one half, and which half that is.
    pub half_weights: Option<(Vec<u64>, usize)>,
}

/// A sampler's bins on the device.
pub(crate) struct DeviceSums<'a> {
    pub gpu: &'a Gpu,
    pub shape: Shape,
    /// The last is left out if it is not used.
    pub buffers: Vec<&'a wgpu::Buffer>,
    /// As in [`BinWords`].
    pub half_weights: Option<(&'a wgpu::Buffer, usize)>,
    pub encoding: Encoding,
}

/// For each row of `area` in `page`: the index of its first bin in the page, and its bins among those of `area`.
fn rows(page: Tile, area: Tile) -> impl Iterator<Item = (usize, Range<usize>)> {
    let both = page.within(area);
    let index = move |within: Tile, row: u32| {
        let [x, y] = [0, 1].map(|axis| (both.corner[axis] - within.corner[axis]) as usize);
        (y + row as usize) * within.size[0] as usize + x
    };
    (0..both.size[1]).map(move |row| {
        (index(page, row), index(area, row)..index(area, row) + both.size[0] as usize)
    })
}

/// For each pixel of `area` in `page`: its bins in the page, and its index among the pixels of `area`.
fn pixels(
    page: Tile,
    area: Tile,
    supersample: u32,
) -> impl Iterator<Item = (impl Iterator<Item = usize> + Clone, usize)> {
    let (fine, side) = (supersample as usize, PAGE_SIDE as usize);
    rows(page.coarser(supersample), area).flat_map(move |(start, row)| {
        let first_bin = start / (side / fine) * side * fine + start % (side / fine) * fine;
        row.zip((first_bin..).step_by(fine)).map(move |(pixel, corner)| {
            ((0..fine).flat_map(move |y| corner + y * side..corner + y * side + fine), pixel)
        })
    })
}

impl BinWords {
    pub fn add_to(&self, sums: &PagedSums, encoding: Encoding) -> Result<()> {
        let (shape, area) = (sums.shape, self.area.finer(sums.shape.supersample));
        let words =
            |at: usize| self.words.each_ref().map(|list| list.get(at).copied().unwrap_or(0));
        for number in shape.pages_in(area) {
            let page = shape.page(number);
            if rows(page, area).all(|(_, mut row)| row.all(|at| words(at) == [0; 3])) {
                continue;
            }
            sums.update(number, |bins| {
                // A pixel's second half is in its first bin. If that is all its weight less the
                // first half, each bin brings its own weight, and the first half is taken off below.
                let is_first_known = matches!(self.half_weights, Some((_, 0)));
                for (start, row) in rows(page, area) {
                    for (bin, words) in bins[start..].iter_mut().zip(row.map(words)) {
                        if words != [0; 3] {
                            let mut more = (encoding.unpack)(words);
                            more[1] = if is_first_known { more[0] } else { more[1] };
                            *bin = std::array::from_fn(|at| bin[at].wrapping_add(more[at]));
                        }
                    }
                }
                let Some((weights, _)) = &self.half_weights else { return };
                for (mut own, pixel) in pixels(page, self.area, shape.supersample) {
                    let take = |at: usize| std::mem::take(&mut bins[at][1]);
                    let second = own.clone().map(take).fold(0, u64::wrapping_add);
                    bins[own.next().unwrap_or(0)][1] = match is_first_known {
                        true => second.wrapping_sub(weights[pixel]),
                        false => second.wrapping_add(weights[pixel]),
                    };
                }
            })?;
        }
        Ok(())
    }
}

impl DeviceSums<'_> {
    /// Its pixels in bands, each within one row of the pages of `shape`.
    fn bands(&self, shape: Shape) -> impl Iterator<Item = Tile> {
        let rows = shape.area.split([shape.area.size[0], PAGE_SIDE / shape.supersample]);
        rows.into_iter().map(|row| row.within(self.shape.area)).filter(|band| band.pixels() > 0)
    }

    /// The bytes of `band` in a buffer that has so many `words` for each pixel.
    fn bytes_of(&self, band: Tile, words: u32) -> Range<u64> {
        let (area, bytes) = (self.shape.area, 8 * u64::from(words));
        let start = (band.corner[1] - area.corner[1]) as u64 * u64::from(area.size[0]) * bytes;
        start..start + band.pixels() * bytes
    }

    pub fn clear(&self) {
        let mut commands = self.gpu.commands();
        for buffer in self.buffers.iter().chain(self.half_weights.iter().map(|(buffer, _)| buffer))
        {
            commands.encoder.clear_buffer(buffer, 0, None);
        }
        commands.submit();
    }

    /// Adds them to `sums`, which has all their pixels. This waits for the device.
    pub fn add_to(&self, sums: &PagedSums) -> Result<()> {
        for band in self.bands(sums.shape) {
            let read = |buffer: &wgpu::Buffer, words: u32| {
                self.gpu.commands().read(&[(buffer, self.bytes_of(band, words))]).take(self.gpu)
            };
            let mut words = <[Vec<u64>; 3]>::default();
            for (words, buffer) in words.iter_mut().zip(&self.buffers) {
                *words = read(buffer, self.shape.supersample.pow(2))?;
            }
            let half_weights = self.half_weights.map(|(buffer, half)| Ok((read(buffer, 1)?, half)));
            BinWords { area: band, words, half_weights: half_weights.transpose()? }
                .add_to(sums, self.encoding)?;
        }
        Ok(())
    }

    /// Sets them to their part of `sums`. Any weights of one half must be those of the second.
    pub fn fill_from(&self, sums: &PagedSums) -> Result<()> {
        let (stored, Shape { area, supersample, colors }) = (sums.shape, self.shape);
        if stored.supersample != supersample
            || !stored.area.contains(area)
            || stored.colors < colors
        {
            return Err(Snapshot::mismatch());
        }
        for band in self.bands(stored) {
            let fine = band.finer(supersample);
            let mut words = [(); 3].map(|()| vec![0u64; fine.pixels() as usize]);
            let mut second_halves =
                vec![0u64; self.half_weights.map_or(0, |_| band.pixels()) as usize];
            for number in stored.pages_in(fine) {
                let page = stored.page(number);
                sums.read(number, |bins| {
                    for (start, row) in rows(page, fine) {
                        for (&bin, at) in
                            bins[start..].iter().zip(row).filter(|(bin, _)| bin[0] != 0)
                        {
                            let kept =
                                std::array::from_fn(|at| if at < 2 + colors { bin[at] } else { 0 });
                            [words[0][at], words[1][at], words[2][at]] = (self.encoding.pack)(kept);
                        }
                    }
                    if self.half_weights.is_some() {
                        for (own, pixel) in pixels(page, band, supersample) {
                            second_halves[pixel] =
                                own.map(|at| bins[at][1]).fold(0, u64::wrapping_add);
                        }
                    }
                })?;
            }
            let write = |buffer, words: &[u64], each| {
                self.gpu.write(buffer, self.bytes_of(band, each).start, bytemuck::cast_slice(words))
            };
            for (buffer, words) in self.buffers.iter().zip(&words) {
                write(buffer, words, supersample.pow(2))?;
            }
            self.half_weights
                .iter()
                .try_for_each(|(buffer, _)| write(buffer, &second_halves, 1))?;
        }
        Ok(())
    }
}
