//! Going on after the device is lost, as when its driver is reset or updated.

use super::{Gpu, lock};
use crate::error::{Error, Result};

/// How often one piece of work is tried on a new device.
const RETRIES: usize = 2;

impl Gpu {
    /// Whether the device was lost. Some drivers give a working one only once every clone of the lost
    /// one is dropped, so after an error it is worth dropping this and opening another.
    pub fn is_lost(&self) -> bool {
        lock(&self.shared.lost).is_some()
    }

    pub(super) fn check_alive(&self) -> Result<()> {
        match &*lock(&self.shared.lost) {
            Some(cause) => Err(Error::device(format!("the device was lost: {cause}"))),
            None => Ok(()),
        }
    }

    /// This device, or the one that was opened in its place.
    pub(crate) fn current(&self) -> Self {
        lock(&self.shared.successor).as_ref().map_or_else(|| self.clone(), Self::current)
    }

    /// Runs `work`, and again on the same adapter opened anew if the device is lost meanwhile. A
    /// device of the caller's own cannot be opened anew.
    pub(crate) async fn recovering<T>(
        &self,
        mut work: impl AsyncFnMut(&Self) -> Result<T>,
    ) -> Result<T> {
        let mut gpu = self.current();
        for _ in 0..RETRIES {
            match work(&gpu).await {
                // On a page the window opens the device anew, since its canvas goes with it.
                Err(error)
                    if gpu.is_lost() && gpu.shared.opened_here && !crate::task::IN_BROWSER =>
                {
                    let failed = |cause: Error| error.and(format!("; and {}", cause.message()));
                    gpu = gpu.reopen().map_err(failed)?;
                }
                result => return result,
            }
        }
        work(&gpu).await.map_err(|error| match gpu.is_lost() {
            true => error.and(format!("; opening it anew {RETRIES} times did not help")),
            false => error,
        })
    }

    fn reopen(&self) -> Result<Self> {
        // Of several threads that meet the loss, the first opens the device for all.
        let mut successor = lock(&self.shared.successor);
        let gpu = successor.as_ref().map_or_else(
            || Self::open_again(&self.device.adapter_info()),
            |gpu| Ok(gpu.current()),
        )?;
        Ok(successor.get_or_insert(gpu).current())
    }
}
