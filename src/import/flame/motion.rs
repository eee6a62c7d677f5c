//! flam3's `<motion>` elements, which add waves to their xform's attributes over a loop.

use std::f64::consts::TAU;

use super::xml::Element;
use crate::error::Result;

/// From the turns that have passed to a height from −1 to 1.
type Wave = fn(f64) -> f64;

const WAVES: [(&str, Wave); 4] = [
    ("sin", |turns| (TAU * turns).sin()),
    ("triangle", |turns| 4.0 * ((turns - 0.25).rem_euclid(1.0) - 0.5).abs() - 1.0),
    ("hill", |turns| (1.0 - (TAU * turns).cos()) / 2.0),
    ("saw", |turns| 2.0 * (turns + 0.5).rem_euclid(1.0) - 1.0),
];

/// `elements` when the share `phase` of the loop has passed, without their `<motion>` elements.
pub(super) fn at_phase(elements: &[Element], phase: f64) -> Result<Vec<Element>> {
    let mut moved: Vec<Element> = Vec::new();
    for element in elements {
        let xform = moved
            .last_mut()
            .filter(|last| element.name == "motion" && last.name.ends_with("xform"));
        let Some(xform) = xform else {
            moved.push(element.clone());
            continue;
        };
        let turns = element.value("motion_frequency", 0.0)? * phase
            + element.value("motion_offset", 0.0)?;
        let wave = element.choice("motion_function", &WAVES)?(turns);
        for key in element
            .attributes
            .iter()
            .map(|own| own.key.as_str())
            .filter(|key| !key.starts_with("motion_"))
        {
            let default: &[f64] = match key {
                "coefs" | "post" => &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
                "opacity" => &[1.0],
                _ => &[0.0],
            };
            let mut numbers = xform.numbers_or(key, default)?;
            for (number, amplitude) in numbers.iter_mut().zip(element.numbers_or(key, &[])?) {
                *number += wave * amplitude;
                *number = if key == "weight" { number.max(0.0) } else { *number };
            }
            xform.set(key, &numbers);
        }
    }
    Ok(moved)
}
