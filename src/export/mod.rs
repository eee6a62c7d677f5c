//! Files out. Each format has a module of its own, and every file is written whole or not at all.

mod cavities;
mod clip;
mod contour;
pub(crate) mod exr;
pub(crate) mod flame;
pub(crate) mod gif;
pub(crate) mod ifs;
pub(crate) mod jpeg;
pub(crate) mod lsystem;
pub(crate) mod mesh;
pub(crate) mod npy;
mod placement;
pub(crate) mod ply;
pub(crate) mod png;
pub(crate) mod sheet;
pub(crate) mod surface;
pub(crate) mod svg;
pub(crate) mod video;
mod voxels;

use std::path::Path;

use crate::error::{Error, Result, unknown};

/// The one of `formats` that the extension of `path` names.
pub(crate) fn by_extension<T: Copy>(path: &Path, formats: &[(&str, T)]) -> Result<T> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let names: Vec<&str> = formats.iter().map(|format| format.0).collect();
    let cause = || match extension.as_str() {
        "" => format!("the name needs an extension to pick the format: {}", names.join(", ")),
        _ => unknown("format", &extension, names.iter().copied()),
    };
    let found = formats.iter().find(|format| format.0 == extension);
    found.map(|format| format.1).ok_or_else(|| Error::input(cause()).within(path.display()))
}
