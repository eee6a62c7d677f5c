//! From a film's values to levels: 0 at the dark end of the palette, and 1 at the bright one.

use super::{Content, Film, Range};
use crate::spec::style::Window;

/// The host's twin of `level_of` in `shade/colormap.wgsl`.
#[derive(Clone, Copy)]
pub(crate) struct ToneCurve {
    content: Content,
    /// The stored value that has the level 0, or for a distance the level 1.
    pub origin: f32,
    /// The logarithmic curve as `film/tone.wgsl` takes it; for a linear field, its slope.
    pub curve: [f32; 2],
}

impl ToneCurve {
    pub fn new(film: &Film, window: Window) -> Self {
        let range = Range { value: window.range.unwrap_or(film.range.value), ..film.range };
        let ([low, high], gain) = (range.value, f64::from(window.exposure).exp2());
        let (origin, curve) = match film.content {
            Content::Density if film.range != Range::UNIT => (0.0, range.curve(film.unit * gain)),
            Content::Time | Content::Potential => {
                (low, [(film.unit * gain / (high - low)) as f32, 0.0])
            }
            Content::Distance | Content::Disks => {
                let value = [(high - low) / 24.0, high - low];
                (low, Range { value, ..range }.curve(film.unit / gain))
            }
            // A level of about 0.8, where the palette's colours are at their purest.
            _ => (0.0, Range { value: [1.0, 1.4], ..range }.curve(gain)),
        };
        Self { content: film.content, origin: (origin / film.unit) as f32, curve }
    }

    /// Highest at the attractor.
    pub fn level(&self, value: f32) -> f32 {
        let above = (value - self.origin).min(1e30);
        let tone = (1.0 + above.max(0.0) * self.curve[0]).log2() * self.curve[1];
        match self.content {
            Content::Time | Content::Potential => above * self.curve[0],
            Content::Distance | Content::Disks => 1.0 - tone,
            _ => tone,
        }
    }
}
