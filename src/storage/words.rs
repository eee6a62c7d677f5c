//! The 32-bit words of a texture or a buffer, compressed without loss.

use std::io::{Read, Write};

use super::Blob;
use crate::error::Result;

/// The words that are put in byte planes together.
const RUN: usize = 1 << 14;
/// A word is stored as its difference from the one so far before it, which is the same channel of a nearby pixel.
const LAG: usize = 4;

/// The sum of some compressed lists of words. Each share of a tile has zeros where the others have pixels.
#[derive(Clone)]
pub(crate) struct Words(pub Vec<Blob>);

impl Words {
    /// Any bytes beyond the last whole word are dropped.
    pub fn compress(bytes: &[u8]) -> Self {
        let mut stream = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        let mut planes = Vec::new();
        for run in bytes.as_chunks::<4>().0.chunks(RUN) {
            planes.resize(4 * run.len(), 0);
            for (at, &word) in run.iter().enumerate() {
                let before = at.checked_sub(LAG).map_or(0, |at| u32::from_ne_bytes(run[at]));
                let difference = (u32::from_ne_bytes(word) ^ before).to_le_bytes();
                (0..4).for_each(|plane| planes[plane * run.len() + at] = difference[plane]);
            }
            stream.write_all(&planes).expect("a list takes any bytes");
        }
        Self(vec![Blob::in_memory(stream.finish().expect("a list takes any bytes"))])
    }

    /// The words, which must be `count`.
    pub fn expand(&self, count: usize) -> Result<Vec<u32>> {
        let (mut sums, mut planes, mut words) = (vec![0u32; count], Vec::new(), vec![0; RUN]);
        for blob in &self.0 {
            let bytes = blob.read()?;
            let mut stream = flate2::bufread::ZlibDecoder::new(&bytes[..]);
            for run in sums.chunks_mut(RUN) {
                let length = run.len();
                planes.resize(4 * length, 0);
                stream.read_exact(&mut planes).map_err(|_| blob.damaged())?;
                for (at, sum) in run.iter_mut().enumerate() {
                    let difference = [0, 1, 2, 3].map(|plane| planes[plane * length + at]);
                    let before = at.checked_sub(LAG).map_or(0, |at| words[at]);
                    words[at] = u32::from_le_bytes(difference) ^ before;
                    *sum = sum.wrapping_add(words[at]);
                }
            }
            if !matches!(stream.read(&mut [0]), Ok(0)) {
                return Err(blob.damaged());
            }
        }
        Ok(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_come_back_and_only_in_their_own_count() {
        let words: Vec<u32> = (0..RUN as u32 + 7).map(|at| at.wrapping_mul(0x9e37_79b1)).collect();
        let packed = Words::compress(bytemuck::cast_slice(&words));
        assert_eq!(packed.expand(words.len()).unwrap(), words);
        assert!(packed.expand(words.len() - 1).is_err() && packed.expand(words.len() + 1).is_err());
    }
}
