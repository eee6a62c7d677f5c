//! The work of filling a film, and its state in a checkpoint.

use std::time::Duration;

use super::{Film, Progress};
use crate::error::{Error, Result};
use crate::gpu::Gpu;

/// A field being computed. How the work is sliced never changes the result.
pub(crate) trait Integrator: Send {
    /// Does one slice, meant to take no longer than `budget`.
    fn advance(&mut self, budget: Duration) -> Result<()>;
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
    pub numbers: Vec<f64>,
    pub blocks: Vec<Block>,
}

/// Bytes of a snapshot. Those on the device stay there until they are written, a part at a time.
pub(crate) enum Block {
    Host(Vec<u8>),
    Device(Gpu, wgpu::Buffer),
}

impl Block {
    pub fn size(&self) -> u64 {
        match self {
            Self::Host(bytes) => bytes.len() as u64,
            Self::Device(_, buffer) => buffer.size(),
        }
    }
}

impl Snapshot {
    pub fn of(gpu: &Gpu, numbers: Vec<f64>, buffers: &[&wgpu::Buffer]) -> Option<Self> {
        let blocks = buffers.iter().map(|&buffer| Block::Device(gpu.clone(), buffer.clone()));
        Some(Self { numbers, blocks: blocks.collect() })
    }

    pub fn fill(&self, gpu: &Gpu, buffers: &[&wgpu::Buffer]) -> Result<()> {
        if !buffers.iter().map(|buffer| buffer.size()).eq(self.blocks.iter().map(Block::size)) {
            return Err(Self::mismatch());
        }
        buffers.iter().zip(&self.blocks).try_for_each(|(buffer, block)| match block {
            Block::Host(bytes) => gpu.write(buffer, bytes),
            Block::Device(..) => Err(Self::mismatch()),
        })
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
