//! Plain lists of colours: rows of numbers, as in Fractint's `.map`, GIMP's `.gpl` and spreadsheets; or hex digits.

use std::sync::Arc;

use glam::DVec3;

use super::{PaletteFile, SAMPLES, bytes, resampled};
use crate::document::typography::narrow;
use crate::error::{Result, Source};

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;:=|\"'()[]{}".contains(c))
        .filter(|word| !word.is_empty())
}

/// Red, green, blue and alpha. Eight digits without `#` start with the alpha, as Paint.NET writes them.
fn hex_color(word: &str) -> Option<[u8; 4]> {
    let marked = word.strip_prefix('#');
    let digits = marked.or(word.strip_prefix("0x")).unwrap_or(word);
    let value = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    match (digits.len(), marked) {
        (3, Some(_)) => {
            Some([value >> 8, value >> 4, value, 15].map(|digit| (digit & 15) as u8 * 17))
        }
        (6, _) => Some((value << 8 | 255).to_be_bytes()),
        (8, Some(_)) => Some(value.to_be_bytes()),
        (8, None) => Some(value.rotate_left(8).to_be_bytes()),
        _ => None,
    }
}

fn hex_list(text: &str) -> PaletteFile {
    let is_comment =
        |line: &&str| [";", "//", "# "].iter().any(|mark| line.trim_start().starts_with(mark));
    let words: Vec<&str> = text.lines().filter(|line| !is_comment(line)).flat_map(words).collect();
    // Beside colours that are marked, six bare digits may be a word or a date.
    let marked = words.iter().any(|word| word.starts_with('#') && hex_color(word).is_some());
    let colors: Vec<[u8; 4]> = words
        .iter()
        .filter(|word| word.starts_with('#') || !marked)
        .filter_map(|word| hex_color(word))
        .collect();
    let is_number = |word: &&str| {
        hex_color(word).is_none() && word.trim_end_matches('%').parse::<f64>().is_ok()
    };
    let has_more = words.iter().any(is_number) || colors.iter().any(|color| color[3] < 255);
    PaletteFile {
        colors: colors.iter().map(|&[r, g, b, _]| [r, g, b]).collect(),
        note: has_more.then(|| {
            "its colours are evenly spaced and opaque; places and alphas are left out".into()
        }),
    }
}

/// The numbers that `line` starts with, if they are enough for a colour. Any other line is a remark.
fn row(line: &str) -> Option<Vec<f64>> {
    let words = || words(line).skip_while(|word| ["rgb", "rgba"].contains(word)).take(8);
    let numbers: Vec<f64> = words()
        .map_while(|word| word.parse().ok().filter(|number: &f64| number.abs() < 4e9))
        .collect();
    let is_hex = words().take(3).all(|word| hex_color(word).is_some());
    (numbers.len() >= 3 && !is_hex && !line.trim_start().starts_with(';')).then_some(numbers)
}

/// Whether `line` is no [row], and yet has numbers where two of a colour's would be.
fn is_damaged(line: &str) -> bool {
    let numbers = words(line).take(4).filter(|word| word.parse::<f64>().is_ok()).count();
    numbers >= 2 && row(line).is_none() && !line.trim_start().starts_with(['#', ';', '/'])
}

/// The columns of red, green and blue, if `line` names them.
fn header(line: &str) -> Option<[usize; 3]> {
    let names: Vec<String> =
        words(line.trim_start_matches('#')).take(8).map(str::to_lowercase).collect();
    let column = |color: &str| {
        names.iter().position(|name| {
            [color, &color[..1]].contains(&name.rsplit('_').next().unwrap_or(name))
        })
    };
    Some([column("red")?, column("green")?, column("blue")?])
}

pub(super) fn read(source: &Arc<Source>) -> Result<PaletteFile> {
    let text: String = source.text.chars().map(narrow).collect();
    let mut rows: Vec<Vec<f64>> = text.lines().filter_map(row).collect();
    // In these two, whatever follows three numbers is a remark.
    let is_plain =
        source.name.to_lowercase().ends_with(".map") || source.text.starts_with("GIMP Palette");
    rows.retain(|row| !is_plain || row[..3].iter().all(|&channel| channel >= 0.0));
    let Some(width) = rows.iter().map(Vec::len).min() else { return Ok(hex_list(&text)) };
    let width = if is_plain { 3 } else { width };
    let rises = rows.is_sorted_by(|a, b| a[0] <= b[0]) && rows[0][0] < rows[rows.len() - 1][0];
    let named = text.lines().take_while(|line| row(line).is_none()).filter_map(header).last();
    let named = named.filter(|columns| columns.iter().all(|&column| column < width));
    let ends_in_alpha =
        width == 4 && [1.0, 255.0].iter().any(|&full| rows.iter().all(|row| row[3] == full));
    let indexed = width > 3 && rises && !ends_in_alpha;
    let columns = named.unwrap_or(if indexed { [1, 2, 3] } else { [0, 1, 2] });
    let mut stops: Vec<(f64, DVec3)> =
        rows.iter().map(|row| (row[0], columns.map(|at| row[at]).into())).collect();

    // Values that never pass 1 are fractions. Of any other, Fractint keeps the low byte.
    let most = stops.iter().map(|stop| stop.1.max_element()).fold(0.0, f64::max);
    if stops.iter().any(|stop| stop.1.min_element() < 0.0) {
        return Err(source
            .place(0..0)
            .error("this is no palette: red, green and blue cannot be negative"));
    }
    let full = if most <= 1.0 { 255.0 } else { 1.0 };
    stops.iter_mut().for_each(|stop| stop.1 = (stop.1 * full).round() % 256.0);
    let step = |pair: &[(f64, DVec3)]| pair[1].0 - pair[0].0;
    let placed = rises && !columns.contains(&0);
    let uneven =
        placed && stops.windows(2).any(|pair| (step(pair) / step(&stops) - 1.0).abs() > 0.01);
    let colors = match uneven {
        true => resampled(&stops, SAMPLES.max(stops.len())).map(bytes).collect(),
        false => stops.iter().map(|stop| bytes(stop.1)).collect(),
    };
    let doubtful = width > 3 + usize::from(placed) || most > 255.0 && !is_plain;
    let [r, g, b] = columns.map(|column| column + 1);
    let note = doubtful.then(|| format!("columns {r}, {g} and {b} are read as red, green and blue from 0 to 255, and any others are left out"));
    let damaged = text.lines().position(is_damaged).map(|at| {
        format!("lines that do not start with three numbers are left out, such as line {}", at + 1)
    });
    let note = note.into_iter().chain(damaged).reduce(|first, second| format!("{first}; {second}"));
    Ok(PaletteFile { colors, note })
}
