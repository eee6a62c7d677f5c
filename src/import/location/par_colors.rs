//! The colours of a `.par` entry.

use super::par::{Word, Words};
use super::write_plain_style;
use crate::error::{Result, quoted};
use crate::import::draft::{Draft, string};
use crate::import::palette;
use crate::spec::color::{Palette, encoded};

/// The digits of a channel, from 0 to 63.
const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
const COUNT: usize = 256;

type Colors = Vec<[u8; 3]>;

/// Each colour is three digits, and `<n>` stands for n colours that lead evenly to the next. Those left over are grey.
fn unpack(word: &Word) -> Result<Colors> {
    let (mut colors, mut rest) = (Vec::<[usize; 3]>::new(), word.value.as_str());
    let wrong = |rest: &str| word.error(format!("has no colour at {}", quoted(rest)));
    while !rest.is_empty() {
        let (between, after) = match rest.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            Some((count, after)) => (
                count
                    .parse::<u8>()
                    .ok()
                    .filter(|_| !colors.is_empty())
                    .ok_or_else(|| wrong(rest))?
                    .into(),
                after,
            ),
            None => (0usize, rest),
        };
        let digits: Option<Vec<usize>> =
            after.chars().take(3).map(|digit| DIGITS.find(digit)).collect();
        let next: [usize; 3] =
            digits.and_then(|digits| digits.try_into().ok()).ok_or_else(|| wrong(rest))?;
        let (last, steps) = (colors.last().copied().unwrap_or(next), between + 1);
        colors.extend((1..=steps).map(|step| {
            [0, 1, 2].map(|channel| {
                (last[channel] * (steps - step) + next[channel] * step + steps / 2) / steps
            })
        }));
        if colors.len() > COUNT {
            return Err(word.error(format!("has more than {COUNT} colours")));
        }
        rest = &after[3..];
    }
    colors.resize(COUNT, [40; 3]);
    Ok(colors
        .into_iter()
        .map(|color| color.map(|channel| ((channel * 255 + 31) / 63) as u8))
        .collect())
}

/// `None` if the entry has no colours of its own.
fn read(words: &Words, notes: &mut Vec<String>) -> Result<Option<Colors>> {
    let (colors, map) = (words.get("colors"), words.get("map").map(|word| word.value.as_str()));
    match colors.and_then(|word| word.value.strip_prefix('@')).or(map.filter(|_| colors.is_none()))
    {
        Some(file) => {
            notes.push(format!(
                "its colours are in the file {}, which can be loaded as a palette",
                quoted(file)
            ));
            Ok(None)
        }
        None => colors.map(unpack).transpose(),
    }
}

fn vga() -> Colors {
    let stops = Palette::named("vga").map_or(Vec::new(), |palette| palette.0);
    stops
        .into_iter()
        .map(|stop| stop.to_array().map(|channel| (encoded(channel) * 255.0).round() as u8))
        .collect()
}

/// A pixel that takes n steps has colour n. From 256 on the colours repeat, without colour 0.
pub(super) fn write_style(words: &Words, iterations: f64, draft: &mut Draft) -> Result<()> {
    let colors = read(words, &mut draft.notes)?.unwrap_or_else(vga);
    let turn = (COUNT - 1) as f64;
    let inside = match words.get("inside").map(|word| (word, word.value.parse::<i64>())) {
        None => 1,
        Some((_, Ok(index @ 0..))) => index as usize % COUNT,
        Some((word, index)) if index == Ok(-1) || word.value.eq_ignore_ascii_case("maxiter") => {
            ((iterations - 1.0).max(0.0) % turn) as usize + 1
        }
        Some((word, _)) => {
            draft.notes.push(format!(
                "frond has no `inside` {}; the inside has colour 0",
                quoted(&word.value)
            ));
            0
        }
    };
    let mut cycle = &colors[1..];
    match words.get("outside").map(|word| (word, word.value.parse::<i64>())) {
        Some((_, Ok(index @ 0..))) => cycle = &colors[index as usize % COUNT..][..1],
        Some((word, index)) if index != Ok(-1) && !word.value.eq_ignore_ascii_case("iter") => {
            draft.notes.push(format!(
                "frond has no `outside` {}; colours follow the escape time",
                quoted(&word.value)
            ))
        }
        _ => {}
    }
    write_plain_style(draft, cycle, colors[inside]);
    draft.key("overlay", false);
    draft.key("shading", string("ramp"));
    // `logmap` spreads the colours once over all iterations: from its value on by the logarithm, or if that is negative by the root.
    let (start, power) = match words.get("logmap").map(|word| (word, word.value.to_lowercase())) {
        None => (0.0, 1.0),
        Some((_, text)) if text.starts_with('n') || text == "0" => (0.0, 1.0),
        Some((_, text)) if text.starts_with(['y', 'o']) || text.trim_start_matches('-') == "1" => {
            (0.0, 0.0)
        }
        Some((word, _)) => word.number().map(|first| {
            (first.abs().min(iterations - 2.0).max(0.0), if first < 0.0 { 0.5 } else { 0.0 })
        })?,
    };
    let rest = (iterations - start).max(2.0);
    draft.number(
        "period",
        if power == 1.0 {
            turn
        } else if power == 0.0 {
            rest.ln()
        } else {
            rest.sqrt()
        },
    );
    // The time is smooth, and on average half a step below Fractint's count.
    draft.unless("phase", if power == 1.0 { -0.5 / turn } else { 0.0 }, 0.0);
    draft.unless("cycle_start", start, 0.0);
    draft.unless("cycle_power", power, 1.0);
    Ok(())
}

/// The keys that give an L-system or an IFS of so many `maps` the entry's colours. An IFS is coloured by its density, or `by_map`.
pub(super) fn system_style(
    words: &Words,
    is_lsystem: bool,
    by_map: bool,
    maps: usize,
    notes: &mut Vec<String>,
) -> Result<Vec<(&'static str, String)>> {
    words.get("inside");
    let Some(colors) = read(words, notes)? else { return Ok(Vec::new()) };
    let mut keys = vec![("style.background", palette::color(colors[0]))];
    keys.extend(match (is_lsystem, by_map) {
        (true, _) => vec![("style.palette", palette::list(&colors)), ("style.color", "file".into())],
        (_, true) => vec![("style.palette", palette::list(&colors[1..=maps.clamp(1, COUNT - 1)])), ("style.indices", "1".into())],
        _ => {
            notes.push("Fractint gives a pixel the colour of its count of points; here the colours span the tones of the measure".into());
            vec![("style.palette", palette::list(&colors[1..])), ("style.color", "value".into())]
        }
    });
    Ok(keys)
}
