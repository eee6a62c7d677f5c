//! GIMP's `.ggr` gradients: segments, each with its ends, a midpoint and a way to blend.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{PaletteFile, SAMPLES, bytes};
use crate::error::{Result, Source};
use crate::import::hsv;

struct Segment {
    /// The left end, the midpoint and the right end, from 0 to 1.
    places: [f64; 3],
    /// At the two ends, with alpha, from 0 to 1.
    colors: [DVec4; 2],
    /// Linear, curved, sinusoidal, spherical rising, spherical falling or a step, from 0.
    curve: u8,
    /// In RGB, by rising hue or by falling hue, from 0.
    coloring: u8,
}

impl Segment {
    fn read(line: &str) -> Option<Self> {
        let number = |word: &str| word.parse::<f64>().ok().filter(|number| number.is_finite());
        let numbers: Vec<f64> =
            line.split_whitespace().take(13).map(number).collect::<Option<_>>()?;
        let (&places, rest) = numbers.split_first_chunk::<3>()?;
        let (colors, &[curve, coloring]) = rest.split_at_checked(8)? else { return None };
        let known = (0.0..=5.0).contains(&curve) && (0.0..=2.0).contains(&coloring);
        (known && places[0] <= places[2]).then(|| Self {
            places,
            colors: [&colors[..4], &colors[4..]].map(DVec4::from_slice),
            curve: curve as u8,
            coloring: coloring as u8,
        })
    }

    /// From 0 to 255.
    fn at(&self, place: f64) -> DVec3 {
        let [left, middle, right] = self.places;
        let [x, middle] =
            [place, middle].map(|x| ((x - left) / (right - left).max(1e-9)).clamp(0.0, 1.0));
        let middle = middle.clamp(1e-9, 1.0 - 1e-9);
        // It is a half at the midpoint.
        let linear =
            if x <= middle { x / middle } else { 1.0 + (x - middle) / (1.0 - middle) } / 2.0;
        let share = match self.curve {
            0 => linear,
            1 => x.powf(0.5f64.ln() / middle.ln()),
            2 => (1.0 - (PI * linear).cos()) / 2.0,
            3 => (linear * (2.0 - linear)).sqrt(),
            4 => 1.0 - (1.0 - linear * linear).sqrt(),
            _ => f64::from(x >= middle),
        };
        let [from, to] = self.colors.map(|color| color.truncate() * 255.0);
        if self.coloring == 0 {
            return from.lerp(to, share);
        }
        let ([from, mut to], sense) =
            ([from, to].map(hsv::from_rgb), if self.coloring == 1 { 1.0 } else { -1.0 });
        if sense * (to.x - from.x) <= 0.0 {
            to.x += sense * hsv::TURN;
        }
        hsv::to_rgb(from.lerp(to, share))
    }
}

pub(super) fn read(source: &Arc<Source>) -> Result<PaletteFile> {
    let lines = source.text.lines().map(str::trim).filter(|line| !line.is_empty()).skip(1);
    let mut lines = lines.skip_while(|line| line.starts_with("Name:"));
    let counted = lines.next().unwrap_or(&source.text[..0]);
    let segment = |line: &str| {
        let cause = "a segment is three places, two colours with their alphas, a curve from 0 to 5 and a colouring from 0 to 2";
        Segment::read(line).ok_or_else(|| source.place_of(line).error(cause))
    };
    let segments: Vec<Segment> = lines.map(segment).collect::<Result<_>>()?;
    if segments.is_empty() || counted.parse() != Ok(segments.len()) {
        let cause =
            format!("expected the count of segments, of which the file has {}", segments.len());
        return Err(source.place_of(counted).error(cause));
    }
    let color = |at: usize| {
        let place = at as f64 / (SAMPLES - 1) as f64;
        let inside = segments.partition_point(|segment| segment.places[2] < place);
        bytes(segments[inside.min(segments.len() - 1)].at(place))
    };
    let translucent =
        segments.iter().flat_map(|segment| segment.colors).any(|color| color.w < 0.998);
    Ok(PaletteFile {
        colors: (0..SAMPLES).map(color).collect(),
        note: translucent.then(|| "a palette is opaque, so the alphas are left out".into()),
    })
}
