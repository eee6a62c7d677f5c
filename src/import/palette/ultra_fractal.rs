//! The named gradients of `.ugr` and `.gradient` files, from Ultra Fractal, Apophysis and JWildfire.

use std::sync::Arc;

use glam::DVec3;

use super::{Colors, between, bytes, resampled};
use crate::error::{Error, Result, Source, quoted, unknown};

/// A gradient has this many places, and wraps around, unless its indices span more.
const PLACES: f64 = 400.0;
/// The most colours of a longer one.
const LONGEST: f64 = 4096.0;

pub(super) fn recognises(text: &str) -> bool {
    text.contains("index=") && text.contains('{')
}

/// The title and the body of each gradient.
pub(super) fn gradients(source: &Source) -> impl Iterator<Item = (&str, &str)> {
    let blocks = source.text.split('}').filter_map(|block| block.split_once('{'));
    blocks.filter(|(_, body)| body.contains("color=")).map(|(head, body)| {
        (head.lines().rev().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default(), body)
    })
}

/// The gradient of this name, or the first.
pub(super) fn read(source: &Arc<Source>, name: Option<&str>) -> Result<Colors> {
    let found = gradients(source)
        .find(|(title, _)| name.is_none_or(|name| title.eq_ignore_ascii_case(name)));
    let Some((_, body)) = found else {
        let names = gradients(source).take(10_000).map(|(title, _)| title);
        return Err(
            Error::input(unknown("gradient", name.unwrap_or_default(), names)).within(&source.name)
        );
    };
    colors(source, body)
}

/// `body` is a part of `source`.
pub(super) fn colors(source: &Arc<Source>, body: &str) -> Result<Colors> {
    let (mut stops, mut index) = (Vec::new(), 0.0);
    for word in body.split("opacity:").next().unwrap_or_default().split_whitespace() {
        let Some((key @ ("index" | "color"), value)) = word.split_once('=') else { continue };
        let value: i64 = value.parse().map_err(|_| {
            source.place_of(word).error(format!("{} is no whole number", quoted(value)))
        })?;
        match key {
            "index" => index = value as f64,
            _ => stops.push((
                index,
                DVec3::from([0, 8, 16].map(|shift| f64::from((value >> shift) as u8))),
            )),
        }
    }
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(span) = stops.last().map(|last| last.0 - stops[0].0) else {
        return Err(source.place(0..0).error("the gradient has no colours"));
    };
    if span >= PLACES {
        return Ok(resampled(&stops, (span + 1.0).min(LONGEST) as usize).map(bytes).collect());
    }
    stops.iter_mut().for_each(|stop| stop.0 = stop.0.rem_euclid(PLACES));
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, last) = (stops[0], stops[stops.len() - 1]);
    stops.insert(0, (last.0 - PLACES, last.1));
    stops.push((first.0 + PLACES, first.1));
    Ok((0..PLACES as u32).step_by(2).map(|place| bytes(between(&stops, place.into()))).collect())
}
