//! The state of a film's samples, as checkpoints, film files and parts keep it.

use crate::error::Error;
use crate::storage::{PagedSums, Words};

/// The lists differ in how those of several shares are merged. The integrator says what is in them.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    /// How the work is laid out. All shares must agree on it.
    pub layout: Vec<f64>,
    /// What was measured on the way, and how far the work has come. The first share's counts.
    pub results: Vec<Vec<f64>>,
    /// Those of shares add up, as the blocks and the sums do.
    pub counts: Vec<u64>,
    pub blocks: Vec<Words>,
    pub sums: Option<PagedSums>,
}

impl Snapshot {
    /// Whether `other` can be a share of the same work.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let form = |snapshot: &Self| {
            let shape = snapshot.sums.as_ref().map(|sums| sums.shape);
            (snapshot.counts.len(), snapshot.blocks.len(), shape)
        };
        self.layout == other.layout && form(self) == form(other)
    }

    /// The sum of this share and `others`, which agree with it. All are as they were read from their files.
    pub fn merged(&self, others: &[&Self]) -> Self {
        let mut merged = self.clone();
        for other in others {
            let counts = merged.counts.iter_mut().zip(&other.counts);
            counts.for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
            let blocks = merged.blocks.iter_mut().zip(&other.blocks);
            blocks.for_each(|(sum, block)| sum.0.extend_from_slice(&block.0));
        }
        let all = [self].into_iter().chain(others.iter().copied());
        let stored = all.filter_map(|share| share.sums.as_ref()).flat_map(PagedSums::stored);
        merged.sums = self.sums.as_ref().map(|sums| PagedSums::new(sums.shape, stored.collect()));
        merged
    }

    pub fn mismatch() -> Error {
        Error::input("the samples that it keeps do not fit this render")
    }
}
