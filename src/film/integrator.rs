//! The work of filling a film, and its state in a checkpoint.

use std::time::Duration;

use super::{Film, Progress};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Ticket};

/// What came of asking for a step of work.
pub(crate) enum Step {
    /// It took one, and may be asked again.
    Ready,
    /// It can do nothing more until this submission is done.
    Blocked(Ticket),
}

/// A field being computed. How the work is sliced never changes the result.
pub(crate) trait Integrator: Send {
    /// Takes in the results that have come, and submits work that takes no longer than `slice`. It
    /// never waits for the device.
    fn advance(&mut self, slice: Duration) -> Result<Step>;
    fn progress(&self) -> &Progress;
    fn film(&self) -> &Film;

    /// The film, and any other that goes with it.
    fn films(&self) -> &[Film] {
        std::slice::from_ref(self.film())
    }

    /// The work so far. Fields that are quick for each tile keep none.
    fn snapshot(&self) -> Option<Snapshot> {
        None
    }

    fn restore(&mut self, _: &Snapshot) -> Result<()> {
        Err(Snapshot::mismatch())
    }
}

/// The state of an unfinished render, as saved in a checkpoint.
pub(crate) struct Snapshot {
    /// That of the checkpoint format, which says what the rest means.
    pub version: u32,
    pub numbers: Vec<f64>,
    pub blocks: Vec<Block>,
}

/// Bytes of a snapshot. Those on the device stay there until they are written, a part at a time.
pub(crate) enum Block {
    Host(Vec<u8>),
    Device(Gpu, wgpu::Buffer),
}

impl Block {
    /// One for each of `buffers`.
    pub fn all(gpu: &Gpu, buffers: &[&wgpu::Buffer]) -> Vec<Self> {
        buffers.iter().map(|&buffer| Self::Device(gpu.clone(), buffer.clone())).collect()
    }

    /// Its bytes, as read from a file.
    pub fn bytes(&self) -> Result<&[u8]> {
        match self {
            Self::Host(bytes) => Ok(bytes),
            Self::Device(..) => Err(Snapshot::mismatch()),
        }
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::Host(bytes) => bytes.len() as u64,
            Self::Device(_, buffer) => buffer.size(),
        }
    }
}

impl Snapshot {
    /// The version that this release writes.
    pub const VERSION: u32 = 3;

    pub fn of(gpu: &Gpu, numbers: Vec<f64>, buffers: &[&wgpu::Buffer]) -> Self {
        Self { version: Self::VERSION, numbers, blocks: Block::all(gpu, buffers) }
    }

    /// The threads that the work was sized for, the steps that the walkers in hand have taken, and
    /// the other numbers. Version 1 sized all work as for a software adapter, and kept no walker midway.
    pub fn sized_numbers(&self) -> Result<(u64, u32, &[f64])> {
        match (self.version, &self.numbers[..]) {
            (1, rest) => Ok((crate::gpu::sizes::Sizes::SOFTWARE.threads, 0, rest)),
            (_, [threads @ 1.0..=1e6, taken, rest @ ..]) => {
                Ok((*threads as u64, *taken as u32, rest))
            }
            _ => Err(Self::mismatch()),
        }
    }

    pub fn fill(&self, gpu: &Gpu, buffers: &[&wgpu::Buffer]) -> Result<()> {
        Self::fill_from(&self.blocks, gpu, buffers)
    }

    /// Fills each of `buffers` from one of `blocks`, which must match them in count and in size.
    pub fn fill_from(blocks: &[Block], gpu: &Gpu, buffers: &[&wgpu::Buffer]) -> Result<()> {
        if !buffers.iter().map(|buffer| buffer.size()).eq(blocks.iter().map(Block::size)) {
            return Err(Self::mismatch());
        }
        buffers.iter().zip(blocks).try_for_each(|(buffer, block)| gpu.write(buffer, block.bytes()?))
    }

    pub fn mismatch() -> Error {
        Error::input(
            "the checkpoint beside the output does not fit this render; remove it to start afresh",
        )
    }
}

/// Some drivers end long loops, or drop a submission, without a word. So shaders count their work.
pub(crate) fn check_finished(shader: &str, done: u64, asked: u64) -> Result<()> {
    if done == asked {
        return Ok(());
    }
    Err(Error::device(format!(
        "the device left work unfinished: `{shader}` did {done} of {asked} steps"
    )))
}
