//! Palettes from Fractint's `.map` files and from `.ugr` files of named gradients.

use std::path::Path;

use glam::Vec3;

use crate::document::Scene;
use crate::document::color::MAX_STOPS;
use crate::error::{Error, Result, Source, quoted, unknown};

type Colors = Vec<[u8; 3]>;

/// A `.ugr` gradient has this many places, and wraps around.
const PLACES: i64 = 400;

impl Scene {
    /// Gives the scene the colours of a `.map` or `.ugr` file. `FILE#NAME` picks one of several
    /// gradients. The colours are copied in, so the scene does not depend on the file.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no such palette.
    pub fn load_palette(&mut self, file: &str) -> Result<()> {
        self.set("style.palette", &from_file(Path::new(""), file)?)
    }

    /// Whether `palette` stands for a file, by its extension or because there is one, and is no palette's name.
    pub fn is_palette_file(palette: &str) -> bool {
        let file = palette
            .rsplit_once('#')
            .filter(|(file, _)| !file.is_empty())
            .map_or(palette, |(file, _)| file);
        let by_name =
            [".map", ".ugr", ".gradient"].iter().any(|end| file.to_lowercase().ends_with(end));
        by_name
            || crate::spec::color::Palette::named(palette).is_none() && Path::new(file).is_file()
    }
}

/// The colours of `file` in `folder`, as a TOML list.
pub(super) fn from_file(folder: &Path, file: &str) -> Result<String> {
    let named = file.rsplit_once('#').filter(|_| !crate::file::exists(&folder.join(file)));
    let (path, name) =
        named.map_or((folder.join(file), None), |(file, name)| (folder.join(file), Some(name)));
    let source = super::read_text(&path)?;
    colors(&source, name).map(|colors| list(&colors))
}

pub(super) fn list(colors: &[[u8; 3]]) -> String {
    super::draft::list(colors.iter().map(|[r, g, b]| format!("\"#{r:02x}{g:02x}{b:02x}\"")))
}

fn colors(source: &std::sync::Arc<Source>, name: Option<&str>) -> Result<Colors> {
    if source.text.contains("index=") && source.text.contains('{') {
        return gradient(source, name);
    }
    // Lines that are no colour are remarks.
    let color = |line: &str| {
        let mut words = line
            .split(|c: char| c.is_whitespace() || c == ',' || c == ';')
            .filter(|word| !word.is_empty());
        let mut channel =
            || words.next()?.parse::<f64>().ok().filter(|value| (0.0..4e9).contains(value));
        Some([channel()?, channel()?, channel()?])
    };
    let colors: Vec<[f64; 3]> = source.text.lines().filter_map(color).collect();
    if !(1..=MAX_STOPS).contains(&colors.len()) {
        return Err(source.place(0..0).error(format!(
            "this is no palette: it needs 1 to {MAX_STOPS} lines that start with three numbers"
        )));
    }
    // Values that never pass 1 are fractions. Of any other, Fractint keeps the low byte.
    let full = if colors.iter().flatten().all(|&value| value <= 1.0) { 255.0 } else { 1.0 };
    Ok(colors.iter().map(|color| color.map(|value| (value * full).round() as u32 as u8)).collect())
}

/// The title and the body of each block of a `.ugr` file.
fn blocks(source: &Source) -> impl Iterator<Item = (&str, &str)> {
    source.text.split('}').filter_map(|block| block.split_once('{')).map(|(head, body)| {
        (head.lines().rev().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default(), body)
    })
}

/// Every palette of a file by its name. A bad gradient spoils only itself.
#[cfg(feature = "window")]
pub(crate) fn library(path: &Path) -> Result<Vec<(String, Result<Colors>)>> {
    let source = super::read_text(path)?;
    let gradients = blocks(&source).filter(|(_, body)| body.contains("color="));
    let all: Vec<_> =
        gradients.map(|(title, body)| (title.into(), gradient_colors(&source, body))).collect();
    if all.is_empty() {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        return Ok(vec![(name.into(), Ok(colors(&source, None)?))]);
    }
    Ok(all)
}

fn gradient(source: &std::sync::Arc<Source>, name: Option<&str>) -> Result<Colors> {
    let found = blocks(source).find(|(title, body)| {
        body.contains("color=") && name.is_none_or(|name| title.eq_ignore_ascii_case(name))
    });
    let Some((_, body)) = found else {
        let names = blocks(source).take(10_000).map(|(title, _)| title);
        return Err(
            Error::input(unknown("gradient", name.unwrap_or_default(), names)).within(&source.name)
        );
    };
    gradient_colors(source, body)
}

/// `body` is a part of `source`.
fn gradient_colors(source: &std::sync::Arc<Source>, body: &str) -> Result<Colors> {
    let (mut stops, mut place) = (Vec::new(), 0);
    for word in body.split("opacity:").next().unwrap_or_default().split_whitespace() {
        let Some((key @ ("index" | "color"), value)) = word.split_once('=') else { continue };
        let start = word.as_ptr().addr() - source.text.as_ptr().addr();
        let value: i64 = value.parse().map_err(|_| {
            source
                .place(start..start + word.len())
                .error(format!("{} is no whole number", quoted(value)))
        })?;
        match key {
            "index" => place = value.rem_euclid(PLACES),
            _ => stops.push((
                place,
                Vec3::from_array([0, 8, 16].map(|shift| f32::from((value >> shift) as u8))),
            )),
        }
    }
    stops.sort_by_key(|stop| stop.0);
    let (Some(&first), Some(&last)) = (stops.first(), stops.last()) else {
        return Err(source.place(0..0).error("the gradient has no colours"));
    };
    stops.insert(0, (last.0 - PLACES, last.1));
    stops.push((first.0 + PLACES, first.1));
    let color = |place: i64| {
        let next = stops.partition_point(|stop| stop.0 <= place);
        let ((from, a), (to, b)) = (stops[next - 1], stops[next]);
        a.lerp(b, (place - from) as f32 / (to - from) as f32).to_array().map(|x| x.round() as u8)
    };
    Ok((0..PLACES).step_by(2).map(color).collect())
}
