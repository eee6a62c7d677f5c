//! An animation as a GIF on one thread and without a disk, which is all that a page has.

use std::ops::ControlFlow;
use std::path::Path;

use super::frames::notes_of;
use crate::document::Animation;
use crate::error::{Error, Result};
use crate::export::gif;
use crate::film::Progress;
use crate::gpu::Gpu;
use crate::spec::Tile;

/// Of all frames together.
const MOST_PIXELS: u64 = 250_000_000;

impl Animation {
    /// Fails if the frames would not fit the memory.
    pub(crate) fn check_in_memory(&self) -> Result<()> {
        let pixels = Tile::whole(self.scene(0)?.size()).pixels() * self.frames() as u64;
        if pixels > MOST_PIXELS {
            return Err(Error::input(format!(
                "a page holds {} million pixels of frames, and these have {} million; lower the size or the frame rate",
                MOST_PIXELS / 1_000_000,
                pixels.div_ceil(1_000_000)
            )));
        }
        Ok(())
    }

    /// Writes all frames to the GIF at `path` while `goes_on`, which is told the share that is done. Returns the notes.
    pub(crate) async fn save_from_memory(
        &self,
        gpu: &Gpu,
        path: &Path,
        goes_on: &dyn Fn(f64) -> bool,
    ) -> Result<Vec<String>> {
        self.check_in_memory()?;
        let (count, mut pictures, mut all) = (self.frames(), Vec::new(), Progress::default());
        for frame in 0..count {
            let mut watch = |progress: &Progress| match goes_on(
                (frame as f64 + progress.fraction) / count as f64,
            ) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            };
            let (picture, progress) = self.picture_of(gpu, frame, &mut watch).await?;
            notes_of(progress).into_iter().for_each(|note| all.note(note));
            pictures.push(picture);
        }
        let frame = |at: usize| Ok(pictures[at].clone());
        all.notes.extend(gif::write((count, &frame), self.fps(), path, &|| !goes_on(1.0)).await?);
        all.notes.extend_from_slice(self.notes());
        Ok(all.notes)
    }
}
