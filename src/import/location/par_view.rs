//! The view of a `.par` entry, from `center-mag` or `corners`.

use glam::DVec2;

use super::par::{Word, Words};
use crate::error::Result;
use crate::system::complex::Complex;
use crate::system::real::{self, Real};

/// Fractint's screen is 4 by 3.
const SIZE: [u32; 2] = [1280, 960];
/// A skew of fewer degrees moves no pixel of that screen by a whole one. Fractint's own rounding leaves such skews.
const SLIGHT_SKEW: f64 = 0.12;

/// Its numbers are expressions.
pub(super) struct View {
    pub center: [String; 2],
    pub span: String,
    pub rotate: f64,
    pub size: [u32; 2],
}

impl View {
    /// Fractint's first view, about the point `x` of the real axis.
    pub fn whole(x: &str) -> Self {
        Self { center: [x.into(), "0".into()], span: "3".into(), rotate: 0.0, size: SIZE }
    }
}

/// What Fractint's view may have, and frond's has not.
struct Distortion {
    /// How much wider than high a square looks on its screen; below 0 for a mirror image.
    stretch: f64,
    /// In degrees.
    skew: f64,
}

pub(super) fn read(words: &Words, notes: &mut Vec<String>) -> Result<Option<View>> {
    let (mut view, Distortion { stretch, skew }) =
        match (words.get("center-mag").filter(|word| !word.value.is_empty()), words.get("corners"))
        {
            (Some(word), _) => of_center(word)?,
            (None, Some(word)) if !word.value.is_empty() => of_corners(word)?,
            _ => return Ok(None),
        };
    if (stretch.abs() - 1.0).abs() > 0.002 {
        view.size[0] = (f64::from(SIZE[0]) / stretch.abs()).clamp(64.0, 4096.0).round() as u32;
        notes.push(format!("the view is stretched by {:.3} to fill a screen of 4 by 3; frond draws it with square pixels", stretch.abs()));
    }
    notes.extend(
        (stretch < 0.0).then(|| "the view is a mirror image; frond draws it unmirrored".into()),
    );
    notes.extend((skew.abs() > SLIGHT_SKEW).then(|| {
        format!("the view is skewed by {skew:.2} degrees; frond draws it with right angles")
    }));
    Ok(Some(view))
}

/// `x/y/magnification/stretch/rotation/skew`, of which the last three may be left out.
fn of_center(word: &Word) -> Result<(View, Distortion)> {
    let numbers = word.numbers(3..=6)?;
    if numbers[2].value <= Real::ZERO {
        return Err(word.error("needs a positive magnification"));
    }
    let [stretch, rotation, skew] =
        [3, 4, 5].map(|at| numbers.get(at).map_or(0.0, |number| number.float()));
    let view = View {
        center: [0, 1].map(|at| numbers[at].text.clone()),
        span: format!("2/{}", numbers[2].text),
        rotate: -rotation + 0.0,
        size: SIZE,
    };
    Ok((view, Distortion { stretch: if stretch == 0.0 { 1.0 } else { stretch }, skew }))
}

/// `left/right/bottom/top` give the top left and the bottom right corner. Two more numbers give the bottom left one.
fn of_corners(word: &Word) -> Result<(View, Distortion)> {
    let numbers = word.numbers(4..=6)?;
    let corner = |x: usize, y: usize| Complex(numbers[x].value.clone(), numbers[y].value.clone());
    let bottom_left = match numbers.len() {
        4 => corner(0, 2),
        6 => corner(4, 5),
        _ => return Err(word.error("has 4 or 6 numbers")),
    };
    let (top_left, bottom_right) = (corner(0, 3), corner(1, 2));
    let [right, up] = [&bottom_right, &top_left].map(|corner| corner.minus(&bottom_left));
    let power = right.log_length().max(up.log_length()).max(-1e9) as isize;
    let (right, up): (DVec2, DVec2) = (right.over(power), up.over(power));
    let height = Some(right.normalize_or_zero().perp_dot(up))
        .filter(|height| height.abs() > 1e-12)
        .ok_or_else(|| word.error("encloses nothing"))?;
    let (Complex(x, y), log_span) = (
        top_left.plus(&bottom_right).scaled(&real::real(0.5, 64)),
        height.abs().log2() + power as f64,
    );
    let rotate = (right * height.signum()).to_angle().to_degrees() + 0.0;
    let view = View {
        center: [x, y].map(|part| real::text(&part, log_span - 40.0)),
        span: real::power_text(log_span, 12),
        rotate,
        size: SIZE,
    };
    let skew = (right.normalize().dot(up) / height.abs()).atan().to_degrees();
    Ok((
        view,
        Distortion {
            stretch: height * f64::from(SIZE[0]) / (right.length() * f64::from(SIZE[1])),
            skew,
        },
    ))
}
