//! The `.cpt` colour tables of the Generic Mapping Tools. A line is a slice: a value and its colour,
//! and then the next value and its colour.

use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{Colors, SAMPLES, bytes, resampled};
use crate::document::color;
use crate::error::{Result, Source};
use crate::import::hsv;
use crate::spec::color::encoded;

type Stop = (f64, DVec3);

/// The lines that are no comment, and no colour for values out of range; without their labels.
fn slices(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default().trim());
    lines.filter(|line| !line.is_empty() && !line.starts_with(['#', 'B', 'F', 'N']))
}

fn is_hsv(text: &str) -> bool {
    text.lines().any(|line| line.contains("COLOR_MODEL") && line.to_uppercase().contains("HSV"))
}

/// By its name or its header, or by slices that each start where the last has ended.
pub(super) fn recognises(source: &Source) -> bool {
    let name = source.name.to_lowercase();
    let ends = |line: &str| {
        let is_marked = line.split_whitespace().count() >= 8 || line.contains('/');
        slice(line, false).filter(|_| is_marked).map(|stops| stops.map(|stop| stop.0))
    };
    let joined = || {
        let ends: Vec<[f64; 2]> = slices(&source.text).take(64).map(ends).collect::<Option<_>>()?;
        Some(ends.first()?[0] < ends[0][1] && ends.windows(2).all(|pair| pair[0][1] == pair[1][0]))
    };
    name.ends_with(".cpt")
        || source.text.contains("COLOR_MODEL")
        || !name.ends_with(".map") && joined() == Some(true)
}

/// From three numbers, `r/g/b`, `c/m/y/k`, `h-s-v`, a grey, hex digits or a name. The channels are
/// those of [`hsv`] if `in_hsv`, and otherwise red, green and blue up to 255.
fn read_color(words: &[&str], in_hsv: bool) -> Option<DVec3> {
    let text = words.join("/");
    let number =
        |part: &str| part.parse::<f64>().ok().filter(|number| (0.0..=360.0).contains(number));
    let numbers: Option<Vec<f64>> = text.split(['/', '-']).map(number).collect();
    let rgb = match numbers.as_deref() {
        Some(&[h, s, v]) if text.contains('-') || in_hsv && s.max(v) <= 1.0 => {
            let color = DVec3::new(h / 360.0 * hsv::TURN, s, 255.0 * v);
            return Some(if in_hsv { color } else { hsv::to_rgb(color) });
        }
        Some(&[r, g, b]) => DVec3::new(r, g, b),
        Some(&[grey]) => DVec3::splat(grey),
        Some(inks @ [_, _, _, _]) => {
            let light = 1.0 - DVec4::from_slice(inks) / 100.0;
            255.0 * light.truncate() * light.w
        }
        _ => 255.0 * color::parse(&text)?.truncate().map(encoded).as_dvec3(),
    };
    Some(if in_hsv { hsv::from_rgb(rgb) } else { rgb })
}

fn slice(line: &str, in_hsv: bool) -> Option<[Stop; 2]> {
    let mut words: Vec<&str> = line.split_whitespace().take(12).collect();
    // It says which end is annotated.
    words.pop_if(|last| ["L", "U", "B"].contains(last));
    let stop = |words: &[&str]| {
        let (value, color) = words.split_first()?;
        Some((
            value.parse().ok().filter(|value: &f64| value.abs() < 1e300)?,
            read_color(color, in_hsv)?,
        ))
    };
    // A table of categories has one colour in a line.
    let (first, second) =
        if words.len() == 2 { (&words[..], &words[..]) } else { words.split_at(words.len() / 2) };
    Some([stop(first)?, stop(second).filter(|_| first.len() == second.len())?])
}

pub(super) fn read(source: &Arc<Source>) -> Result<Colors> {
    let (in_hsv, mut stops) = (is_hsv(&source.text), Vec::<Stop>::new());
    for line in slices(&source.text) {
        let error = |cause| source.place_of(line).error(cause);
        let [low, high] = slice(line, in_hsv).ok_or_else(|| {
            error("expected a value and its colour, and then the next value and its colour")
        })?;
        if high.0 < low.0 || stops.last().is_some_and(|last| low.0 < last.0) {
            return Err(error("the values of a colour table must rise"));
        }
        stops.extend([low, high]);
    }
    if stops.is_empty() {
        return Ok(Vec::new());
    }
    Ok(resampled(&stops, SAMPLES)
        .map(|color| bytes(if in_hsv { hsv::to_rgb(color) } else { color }))
        .collect())
}
