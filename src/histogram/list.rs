//! Samples that the device lists, for the host to sort into the pages of a large picture.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::gpu::{Commands, Gpu, Readback, WORKGROUP, lock};

/// The most entries that one dispatch may fill.
const ENTRIES: u64 = 1 << 22;

/// As `histogram/list.wgsl` fills it: one entry for each step of each thread. Clones share the list.
#[derive(Clone)]
pub(crate) struct SampleList {
    pub buffer: wgpu::Buffer,
    /// The entries of each dispatch on their way to the host, and their half.
    coming: Arc<Mutex<VecDeque<(Readback, usize)>>>,
    /// The most entries that the buffer holds.
    capacity: u64,
}

impl SampleList {
    pub fn new(gpu: &Gpu) -> Self {
        let capacity = ENTRIES.min(crate::film::Film::limits(gpu).0);
        Self { buffer: gpu.zeros(8 * capacity), coming: Arc::default(), capacity }
    }

    /// The most steps that each of so many `threads` may take in one dispatch.
    pub fn most_steps(&self, threads: u64) -> u32 {
        (self.capacity / threads.next_multiple_of(WORKGROUP)).max(1) as u32
    }

    /// Submits `commands` with what `dispatch` adds: so many `steps` of so many `threads`, for one `half`.
    pub fn fill(
        &self,
        mut commands: Commands,
        (threads, steps): (u64, u32),
        half: usize,
        dispatch: impl FnOnce(&mut Commands),
    ) {
        let bytes =
            (8 * threads.next_multiple_of(WORKGROUP) * u64::from(steps)).min(8 * self.capacity);
        commands.encoder.clear_buffer(&self.buffer, 0, Some(bytes));
        dispatch(&mut commands);
        lock(&self.coming).push_back((commands.read(&[(&self.buffer, 0..bytes)]), half));
    }

    /// The oldest entries and their half, if they have come or more than `most` dispatches are waiting.
    pub(super) fn pop(&self, most: usize) -> Option<(Readback, usize)> {
        let mut coming = lock(&self.coming);
        let is_due = coming.len() > most;
        coming.pop_front_if(|(entries, _)| is_due || entries.is_ready())
    }

    /// Undoes a [`pop`](Self::pop).
    pub(super) fn put_back(&self, entries: Readback, half: usize) {
        lock(&self.coming).push_front((entries, half));
    }
}
