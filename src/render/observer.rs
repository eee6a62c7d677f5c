//! Who follows a render.

use std::ops::ControlFlow;

use super::checkpoint::Checkpoint;
use super::turns::Turns;
use crate::error::{Error, Result};
use crate::film::Progress;

type OnProgress<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

#[derive(Default)]
pub(crate) struct Observer<'a> {
    /// Told of the progress a few times a second; it may stop the work.
    pub on_progress: Option<OnProgress<'a>>,
    pub checkpoint: Option<&'a mut Checkpoint>,
    /// Shared by the threads that render on one device.
    pub turns: Option<&'a Turns>,
}

impl<'a> Observer<'a> {
    pub fn watching(on_progress: OnProgress<'a>) -> Self {
        Self { on_progress: Some(on_progress), ..Self::default() }
    }

    /// Returns whether the work is to stop.
    pub fn report(&mut self, progress: &Progress) -> bool {
        self.on_progress.as_mut().is_some_and(|on_progress| on_progress(progress).is_break())
    }

    /// Tells how far some work without tiles has come. It fails if that is to stop.
    pub fn tell(&mut self, fraction: f64) -> Result<()> {
        let stops = self.report(&Progress { fraction, ..Progress::default() });
        if stops { Err(Error::stopped()) } else { Ok(()) }
    }
}
