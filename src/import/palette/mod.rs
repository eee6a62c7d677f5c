//! Palettes from files. The format is told by the content, and each has a module.

mod cpt;
mod gimp;
mod table;
mod ultra_fractal;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use crate::document::Scene;
use crate::document::color::MAX_STOPS;
use crate::error::{Result, Source};

type Colors = Vec<[u8; 3]>;

const EXTENSIONS: [&str; 7] = [".map", ".ugr", ".gradient", ".ggr", ".gpl", ".cpt", ".hex"];
/// The colours that a gradient with stops at uneven places is sampled to.
const SAMPLES: usize = 256;

/// A file's colours, at even steps, and a note on what else it has.
struct PaletteFile {
    colors: Colors,
    note: Option<String>,
}

impl From<Colors> for PaletteFile {
    fn from(colors: Colors) -> Self {
        Self { colors, note: None }
    }
}

impl Scene {
    /// Gives the scene the colours of a palette file: `.map`, `.ugr`, `.gradient`, `.ggr`, `.gpl`,
    /// `.cpt`, or a table or list of colours. `FILE#NAME` picks one of several gradients. The colours are
    /// copied in, so the scene does not depend on the file. Its [`notes`](Self::notes) say what was left out.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no such palette.
    pub fn load_palette(&mut self, file: &str) -> Result<()> {
        let (colors, note) = from_file(Path::new(""), file)?;
        self.set("style.palette", &colors)?;
        self.notes.extend(note);
        Ok(())
    }

    /// Whether `palette` stands for a file, by its extension or because there is one, and is no palette's name.
    pub fn is_palette_file(palette: &str) -> bool {
        is_file(Path::new(""), palette)
    }
}

/// As [`Scene::is_palette_file`], for a scene in `folder`.
pub(super) fn is_file(folder: &Path, palette: &str) -> bool {
    let file = palette
        .rsplit_once('#')
        .filter(|(file, _)| !file.is_empty())
        .map_or(palette, |(file, _)| file);
    let is_named = crate::spec::color::Palette::named(palette).is_some();
    EXTENSIONS.iter().any(|end| file.to_lowercase().ends_with(end))
        || !is_named && folder.join(file).is_file()
}

/// The colours of `file` in `folder` as a TOML list, and any note on them.
pub(super) fn from_file(folder: &Path, file: &str) -> Result<(String, Option<String>)> {
    let named = file.rsplit_once('#').filter(|_| !crate::file::exists(&folder.join(file)));
    let (path, name) =
        named.map_or((folder.join(file), None), |(file, name)| (folder.join(file), Some(name)));
    let source = super::read_text(&path)?;
    let PaletteFile { colors, note } = read(&source, name)?;
    Ok((list(&colors), note.map(|note| format!("{}: {note}", source.name))))
}

/// As a string of TOML.
pub(super) fn color([r, g, b]: [u8; 3]) -> String {
    format!("\"#{r:02x}{g:02x}{b:02x}\"")
}

pub(super) fn list(colors: &[[u8; 3]]) -> String {
    super::draft::list(colors.iter().copied().map(color))
}

fn read(source: &Arc<Source>, name: Option<&str>) -> Result<PaletteFile> {
    let text = source.text.trim_start();
    let file = if text.starts_with('<') {
        return Err(source.place(0..0).error("frond reads no palette from XML"));
    } else if text.starts_with("GIMP Gradient") {
        gimp::read(source)?
    } else if ultra_fractal::recognises(text) {
        ultra_fractal::read(source, name)?.into()
    } else if cpt::recognises(source) {
        cpt::read(source)?.into()
    } else {
        table::read(source)?
    };
    if !(1..=MAX_STOPS).contains(&file.colors.len()) {
        return Err(source.place(0..0).error(format!(
            "this is no palette: it needs 1 to {MAX_STOPS} colours, as lines of three numbers or in hex digits"
        )));
    }
    Ok(file)
}

/// Every palette of a file by its name. A bad gradient spoils only itself.
#[cfg(feature = "window")]
pub(crate) fn library(path: &Path) -> Result<Vec<(String, Result<Colors>)>> {
    let source = super::read_text(path)?;
    let gradients: Vec<_> = ultra_fractal::gradients(&source)
        .map(|(title, body)| (title.into(), ultra_fractal::colors(&source, body)))
        .collect();
    if gradients.is_empty() {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        return Ok(vec![(name.into(), Ok(read(&source, None)?.colors))]);
    }
    Ok(gradients)
}

/// From channels of 0 to 255.
fn bytes(color: DVec3) -> [u8; 3] {
    color.to_array().map(|channel| channel.round() as u8)
}

/// The value at `place` on straight lines between `stops`, which are in order and not empty.
fn between(stops: &[(f64, DVec3)], place: f64) -> DVec3 {
    let next = stops.partition_point(|stop| stop.0 <= place);
    match (stops[next.saturating_sub(1)], stops.get(next)) {
        ((from, a), Some(&(to, b))) if to > from => a.lerp(b, (place - from) / (to - from)),
        ((_, color), _) => color,
    }
}

/// `count` values at even steps from the first of `stops` to the last.
fn resampled(stops: &[(f64, DVec3)], count: usize) -> impl Iterator<Item = DVec3> {
    let (first, last) = (stops[0].0, stops[stops.len() - 1].0);
    (0..count)
        .map(move |at| between(stops, first + (last - first) * at as f64 / (count - 1) as f64))
}
