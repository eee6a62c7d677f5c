//! Work on the host, compressed: in memory, in a scratch file, or still in the film file that it came from.

mod blob;
mod page;
mod scratch;
mod sums;
mod words;

pub(crate) use blob::{Blob, Source, checksum};
pub(crate) use page::{Bin, PAGE_SIDE, SampleFormat, Shape};
pub(crate) use sums::PagedSums;
pub(crate) use words::Words;
