//! The work of filling a film.

use std::time::Duration;

use super::{Film, Progress, Snapshot};
use crate::error::{Error, Result};
use crate::gpu::Ticket;
use crate::storage::Shape;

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

    /// The bins that it keeps its samples in, if it is a histogram.
    fn shape(&self) -> Option<Shape> {
        None
    }

    /// About the size of a snapshot.
    fn snapshot_bytes(&self) -> u64 {
        0
    }

    /// The samples so far, if they can be kept at this moment. It waits for the device.
    fn snapshot(&mut self) -> Result<Option<Snapshot>> {
        Ok(None)
    }

    /// Makes a finished film, whose terms keep its samples, go on to about so many `samples` in
    /// all, and at least a few more. Returns whether it can.
    #[cfg(feature = "window")]
    fn extend(&mut self, _samples: u64) -> bool {
        false
    }

    /// Before the first step: goes on from a snapshot of the same film.
    fn restore(&mut self, _: &Snapshot) -> Result<()> {
        Err(Snapshot::mismatch())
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
