//! Files out. Each format has a module of its own, and every file is written whole or not at all.

mod cavities;
pub(crate) mod exr;
pub(crate) mod flame;
pub(crate) mod gif;
pub(crate) mod ifs;
pub(crate) mod jpeg;
pub(crate) mod lsystem;
pub(crate) mod mesh;
pub(crate) mod npy;
mod placement;
pub(crate) mod plant;
pub(crate) mod ply;
pub(crate) mod png;
pub(crate) mod sheet;
pub(crate) mod surface;
pub(crate) mod svg;
pub(crate) mod tiff;
pub(crate) mod video;
mod voxels;

use std::path::Path;

use crate::error::{Error, Result, unknown};

/// What a picture's file says beside its pixels.
pub(crate) struct Print {
    /// The scene as TOML, and a line that stands for it where a format has no room for more.
    pub scene: String,
    pub fingerprint: String,
    /// Pixels per inch.
    pub dpi: Option<f64>,
}

impl Print {
    pub fn new(scene: String, dpi: Option<f64>) -> Self {
        let fingerprint = format!("frond scene {:08x}", crate::storage::checksum(scene.as_bytes()));
        Self { scene, fingerprint, dpi }
    }
}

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
