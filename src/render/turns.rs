//! Lets a few threads at a time have a film on the device.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::gpu::lock;

/// A counting semaphore.
pub(crate) struct Turns {
    free: Mutex<usize>,
    freed: Condvar,
}

/// Gives its turn back when it is dropped.
pub(crate) struct Turn<'a>(&'a Turns);

impl Turns {
    pub fn new(count: usize) -> Self {
        Self { free: Mutex::new(count), freed: Condvar::new() }
    }

    pub fn take(&self) -> Turn<'_> {
        let waited = self.freed.wait_while(lock(&self.free), |free| *free == 0);
        *waited.unwrap_or_else(PoisonError::into_inner) -= 1;
        Turn(self)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *lock(&self.0.free) += 1;
        self.0.freed.notify_one();
    }
}
