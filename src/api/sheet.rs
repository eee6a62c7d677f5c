//! A contact sheet of scenes.

use std::path::Path;

use crate::document::Scene;
use crate::error::{Error, ErrorKind, Result};
use crate::export::by_extension;
use crate::export::sheet::Sheet;
use crate::file::Output;
use crate::gpu::Gpu;

/// Writes a PNG with a cell for each of `scenes`, which come with their labels. A scene that
/// cannot be drawn gets a red label, and is among the errors returned. `watch` is told how many are done.
///
/// # Errors
/// If the device fails, or the file cannot be written.
pub fn save_sheet(
    gpu: &Gpu,
    scenes: impl ExactSizeIterator<Item = (String, Result<Scene>)>,
    path: impl AsRef<Path>,
    mut watch: impl FnMut(usize),
) -> Result<Vec<Error>> {
    by_extension(path.as_ref(), &[("png", ())])?;
    let mut sheet = Sheet::new(scenes.len())?;
    // A bad path fails at once, and an interruption leaves no file behind.
    Output::create(path.as_ref())?;
    let mut faults = Vec::new();
    for (at, (label, scene)) in scenes.enumerate() {
        let draw = |scene: Scene| super::render(gpu, &scene.thumbnail(Sheet::SIDE)?);
        match scene.and_then(|scene| draw(scene).map_err(|error| error.within(&label))) {
            Ok(picture) => sheet.put(at, &label, Some(&picture)),
            Err(error) if error.kind() == ErrorKind::Input => {
                sheet.put(at, &label, None);
                faults.push(error);
            }
            Err(error) => return Err(error),
        }
        watch(at + 1);
    }
    let mut output = Output::create(path.as_ref())?;
    sheet.write(&mut output)?;
    output.commit().map(|()| faults)
}
