//! A page: a square of a histogram's bins, and its bytes.
//!
//! The bytes are variable-length integers (LEB128). Each bin that is not empty has the count of
//! empty bins before it, and then its sums.

use crate::spec::Tile;

/// The bins along a page. Every count of bins along a pixel divides it. `histogram/list.wgsl` has it too.
pub(crate) const PAGE_SIDE: u32 = 240;
pub(super) const PAGE_BINS: usize = (PAGE_SIDE * PAGE_SIDE) as usize;

/// A bin's weight, the part of the weight that the second half of the samples gave, and up to three
/// sums of colour. The second is exact only in the sum over a pixel's bins.
pub(crate) type Bin = [u64; 5];

/// Which bins a histogram has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    /// In the picture's pixels.
    pub area: Tile,
    /// The bins along a pixel.
    pub supersample: u32,
    /// The sums of colour in a bin: none, a colour index, or red, green and blue.
    pub colors: usize,
}

impl Shape {
    pub fn bins(&self) -> Tile {
        self.area.finer(self.supersample)
    }

    /// The pages across and down. They are numbered by rows.
    pub fn pages(&self) -> [u32; 2] {
        self.bins().size.map(|side| side.div_ceil(PAGE_SIDE))
    }

    pub fn page_count(&self) -> u32 {
        self.pages().iter().product()
    }

    /// The bins of page `number`. The last pages reach past the shape's.
    pub fn page(&self, number: u32) -> Tile {
        let (across, corner) = (self.pages()[0], self.bins().corner);
        let [x, y] = [number % across, number / across].map(|at| (at * PAGE_SIDE) as i32);
        Tile { corner: [corner[0] + x, corner[1] + y], size: [PAGE_SIDE; 2] }
    }

    /// The numbers of the pages that hold any of `bins`.
    pub fn pages_in(&self, bins: Tile) -> Vec<u32> {
        let (inside, corner) = (bins.within(self.bins()), self.bins().corner);
        let range = |axis: usize| {
            let start = (inside.corner[axis] - corner[axis]) as u32;
            start / PAGE_SIDE..(start + inside.size[axis]).div_ceil(PAGE_SIDE)
        };
        let numbers = range(1).flat_map(|y| range(0).map(move |x| y * self.pages()[0] + x));
        if inside.pixels() == 0 { Vec::new() } else { numbers.collect() }
    }
}

/// What the second word of a listed sample holds. The first has the page's number in its high half,
/// and the bin's number within the page in its low half.
#[derive(Clone, Copy)]
pub(crate) enum SampleFormat {
    /// 16 bits each of weight, and of weight times the colour index.
    Indexed,
    /// 8 bits each of weight, red, green and blue. The colours count `gain` times.
    Colored { gain: u64 },
}

/// In the first word of a sample that waits for its page: whether it is of the second half.
pub(super) const SECOND_HALF: u32 = 1 << 16;

/// Adds samples of 8 bytes each to `bins`.
pub(super) fn add_samples(bins: &mut [Bin], samples: &[u8], format: SampleFormat) {
    for sample in samples.as_chunks::<8>().0 {
        let [place, amounts]: [u32; 2] = bytemuck::cast(*sample);
        let [weight, red, green, blue] = match format {
            SampleFormat::Indexed => [amounts & 0xffff, amounts >> 16, 0, 0].map(u64::from),
            SampleFormat::Colored { gain } => {
                let [weight, red, green, blue] = amounts.to_le_bytes().map(u64::from);
                [weight, gain * red, gain * green, gain * blue]
            }
        };
        let second = weight * u64::from(place / SECOND_HALF);
        if let Some(bin) = bins.get_mut((place % SECOND_HALF) as usize) {
            add(bin, [weight, second, red, green, blue]);
        }
    }
}

/// Sums wrap, since a damaged file may hold any.
pub(super) fn add(bin: &mut Bin, more: Bin) {
    *bin = std::array::from_fn(|at| bin[at].wrapping_add(more[at]));
}

pub(super) fn encode(bins: &[Bin], colors: usize) -> Vec<u8> {
    let (mut bytes, mut next) = (Vec::new(), 0);
    for (at, bin) in bins.iter().enumerate().filter(|(_, bin)| bin[0] | bin[1] != 0) {
        let (mut encoded, mut length) = ([0; 64], 0);
        for mut number in [(at - next) as u64].into_iter().chain(bin[..2 + colors].iter().copied())
        {
            while number >= 0x80 {
                encoded[length] = number as u8 | 0x80;
                (number, length) = (number >> 7, length + 1);
            }
            encoded[length] = number as u8;
            length += 1;
        }
        bytes.extend_from_slice(&encoded[..length]);
        next = at + 1;
    }
    bytes
}

/// Adds an encoded page to `bins`. `None` if the bytes are no page.
pub(super) fn add_encoded(bins: &mut [Bin], bytes: &[u8], colors: usize) -> Option<()> {
    let (mut bytes, mut next) = (bytes.iter(), 0usize);
    while bytes.len() > 0 {
        let mut number = || {
            let mut value = 0;
            for shift in (0..64).step_by(7) {
                let byte = *bytes.next()?;
                value |= u64::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    return Some(value);
                }
            }
            None
        };
        next = next.checked_add(number()?.try_into().ok()?)?;
        for sum in &mut bins.get_mut(next)?[..2 + colors] {
            *sum = sum.wrapping_add(number()?);
        }
        next += 1;
    }
    Some(())
}
