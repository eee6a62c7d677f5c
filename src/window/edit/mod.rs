//! The panel's editors: of the maps, of a flame's variations, of an L-system's rules and of the palette.

mod maps;
mod palette;
mod rules;
mod variations;

use egui::{DragValue, Ui};

use super::app::App;
use crate::system::real::short;
pub(super) use palette::PaletteEditor;

impl App {
    /// A number to drag or type, which is the one at `path` or else `default`. Returns a new value.
    fn number(&self, ui: &mut Ui, path: &str, default: f64, range: [f64; 2]) -> Option<String> {
        let scene = self.document.scene();
        dragged(
            ui,
            scene.get(path).and_then(|text| scene.evaluate(&text)).unwrap_or(default),
            range,
        )
        .map(short)
    }
}

/// A box with `value` to drag or type. Returns a new value.
fn dragged(ui: &mut Ui, mut value: f64, [low, high]: [f64; 2]) -> Option<f64> {
    let field = DragValue::new(&mut value)
        .speed(0.005)
        .max_decimals(4)
        .range(low..=high)
        .clamp_existing_to_range(false);
    ui.add(field).changed().then_some(value)
}

const ANY: [f64; 2] = [-1e9, 1e9];
const POSITIVE: [f64; 2] = [0.0, 1e9];
