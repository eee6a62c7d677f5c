//! Keyframes for one flame that moves, from the scenes that it gives at a row of times.

use std::collections::BTreeMap;
use std::fmt::Write;

use toml_edit::{DocumentMut, Item};

use super::xml::Element;
use super::{Import, motion, motion_curves};
use crate::error::Result;
use crate::import::draft::{Number, string};

/// The keyframes of a loop with `<motion>`, and its seconds.
const LOOP: (f64, f64) = (192.0, 6.0);
/// The most keyframes that animation curves become.
const MAX_KEYFRAMES: f64 = 1000.0;
/// The most attributes that are read for all of them together. A larger flame gets fewer.
const MAX_WORK: f64 = 2e6;
/// The moments that motion blur follows.
const MOMENTS: u32 = 8;

type Settings = BTreeMap<String, String>;

/// Adds each value below `item` to `settings`, under its path as `--set` takes that.
fn flatten(path: String, item: &Item, settings: &mut Settings) {
    let below = |name: &dyn std::fmt::Display| {
        if path.is_empty() { name.to_string() } else { format!("{path}.{name}") }
    };
    if let Some(table) = item.as_table_like() {
        table.iter().for_each(|(key, own)| flatten(below(&key), own, settings));
    } else if let Some(tables) = item.as_array_of_tables() {
        tables
            .iter()
            .zip(1..)
            .for_each(|(own, number)| flatten(below(&number), &Item::Table(own.clone()), settings));
    } else {
        settings.insert(path, item.to_string().trim().into());
    }
}

/// The `[[key]]` tables that take the scene `still` through `scenes`, each of which comes after its time in
/// seconds. A setting that some lack stays as it is at those times.
fn tables(still: &str, scenes: &[(f64, String)]) -> String {
    let settings = |toml: &str| {
        let mut settings = Settings::new();
        flatten(
            String::new(),
            toml.parse::<DocumentMut>().unwrap_or_default().as_item(),
            &mut settings,
        );
        settings
    };
    let (still, all): (_, Vec<Settings>) =
        (settings(still), scenes.iter().map(|(_, toml)| settings(toml)).collect());
    let mut moving: Vec<&String> = all
        .iter()
        .flat_map(|own| own.iter())
        .filter(|(path, value)| still.get(*path) != Some(value))
        .map(|own| own.0)
        .collect();
    moving.sort();
    moving.dedup();
    let mut text = String::new();
    for ((time, _), own) in scenes.iter().zip(&all).filter(|_| !moving.is_empty()) {
        let _ = writeln!(text, "\n[[key]]\ntime = {}", Number::rounded(*time).toml);
        for (path, value) in moving.iter().filter_map(|path| own.get_key_value(*path)) {
            let _ = writeln!(text, "{} = {value}", string(path));
        }
    }
    text
}

/// A flame as it is written, and what moves it.
pub(super) struct Movement<'a> {
    written: &'a [Element],
    /// JWildfire's frame for the still, if it has curves that frond plays.
    frame: Option<f64>,
    /// Whether it is a loop of flam3 with `<motion>`.
    is_loop: bool,
}

impl<'a> Movement<'a> {
    /// `<motion>` counts only if the flame `spins`.
    pub fn new(written: &'a [Element], spins: bool) -> Result<Self> {
        let curves =
            |elements: &[Element]| elements.iter().map(|own| own.curves.len()).sum::<usize>();
        let plays = curves(written) > 0
            && curves(&motion_curves::at_frame(written, 1.0)?) < curves(written);
        let frame = plays.then(|| written[0].value("frame", 1.0)).transpose()?;
        Ok(Self {
            written,
            frame,
            is_loop: spins && written.iter().any(|own| own.name == "motion"),
        })
    }

    pub fn moves(&self) -> bool {
        self.frame.is_some() || self.is_loop
    }

    /// Its elements at `frame`, and when the share `phase` of a loop has passed.
    fn at(&self, frame: f64, phase: f64) -> Result<Vec<Element>> {
        let elements = motion_curves::at_frame(self.written, frame)?;
        if self.is_loop { motion::at_phase(&elements, phase) } else { Ok(elements) }
    }

    pub fn still(&self) -> Result<Vec<Element>> {
        self.at(self.frame.unwrap_or(1.0), 0.0)
    }
}

impl Import<'_> {
    /// Writes the keyframes of `movement`, after its still.
    pub(super) fn keyframes(&mut self, movement: &Movement, name: &str) -> Result<()> {
        if !movement.moves() {
            return Ok(());
        }
        let frames = self.head.value("frame_count", 300.0)?.round().clamp(2.0, 1e5) - 1.0;
        let (steps, seconds) = if movement.is_loop { LOOP } else { (frames, frames / self.fps()?) };
        let size: usize = movement
            .written
            .iter()
            .map(|own| own.attributes.len() + own.place.text().len() / 20)
            .sum();
        let steps = steps.min(MAX_KEYFRAMES).min((MAX_WORK / size as f64).ceil());
        let scene = |step: u32| {
            let share = f64::from(step) / steps;
            let (frame, phase) = if movement.is_loop {
                (movement.frame.unwrap_or(1.0), share)
            } else {
                (1.0 + share * frames, 0.0)
            };
            let elements = movement.at(frame, phase)?;
            let mut own =
                Import { animated: self.animated, ..Import::new(&elements[0], self.dialect, name) };
            (own.draft.is_verbose, own.spin) = (true, 360.0 * phase);
            own.write(&elements).map(|()| (share * seconds, own.draft.text().into()))
        };
        let scenes: Vec<_> = (0..=steps as u32).map(scene).collect::<Result<_>>()?;
        let keys = tables(self.draft.text(), &scenes);
        if !keys.is_empty() {
            self.animation(movement.is_loop)?;
            self.draft.append(&keys);
        }
        Ok(())
    }

    fn fps(&self) -> Result<f64> {
        Ok(self.head.value("fps", 25.0)?.clamp(1.0, 240.0))
    }

    /// Writes `[animation]`.
    fn animation(&mut self, is_loop: bool) -> Result<()> {
        self.draft.table("[animation]");
        if is_loop {
            self.draft.key("loop", true);
            return Ok(());
        }
        self.draft.number("fps", self.fps()?);
        let frames = self.head.value("motion_blur_length", 0.0)?
            * self.head.value("motion_blur_timestep", 0.05)?;
        if frames != 0.0 {
            self.draft.key("blur", MOMENTS);
            self.draft.key("blur_samples", true);
            self.draft.number("shutter", frames.abs().min(64.0));
            self.note("motion blur is drawn in the frames of an animation, evenly over the shutter, and not in a still".into());
        }
        Ok(())
    }
}
