//! The films of a formula's field, and the range of its values that the palette is stretched over.

use crate::error::Result;
use crate::film::{Content, Film, NEVER, Purpose, Target};
use crate::gpu::{Readback, Ticket};

/// log₂ of the zooms between which the look of a deep view takes over.
const DEEPENING: [f64; 2] = [13.4, 20.0];

/// How far a view at this `depth` has the look of a deep one, from 0 to 1. It rises smoothly, so a dive shows no jump.
pub(crate) fn deepness(depth: f64) -> f64 {
    let share = ((depth - DEEPENING[0]) / (DEEPENING[1] - DEEPENING[0])).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

pub(super) struct FieldFilms {
    /// The field, and the distance to the set to lay over it.
    pub films: [Film; 2],
    /// The films on their way back.
    readbacks: Vec<Readback>,
}

impl FieldFilms {
    pub fn new(target: &Target, content: Content) -> Self {
        let mut films = [content, Content::Overlay].map(|content| Film::new(target, content));
        if content == Content::Distance {
            films[0].unit = 1.0 / f64::from(target.supersample);
        }
        Self { films, readbacks: Vec::new() }
    }

    pub fn textures(&self) -> [&wgpu::Texture; 2] {
        self.films.each_ref().map(|film| &film.texture)
    }

    /// Fits the range to the finished films, if `target` leaves it open. Returns what to wait for before asking again.
    pub fn fit_range(&mut self, target: &Target) -> Result<Option<Ticket>> {
        if target.range.is_some() || target.purpose != Purpose::Picture {
            return Ok(None);
        } else if self.readbacks.is_empty() {
            self.readbacks =
                self.textures().map(|texture| target.gpu.read_texture_later(texture)).into();
        }
        if let Some(last) = self.readbacks.iter().rfind(|readback| !readback.is_ready()) {
            return Ok(Some(last.ticket.clone()));
        }
        let step = (target.tile.pixels() as usize / 50_000) | 1;
        let near: Vec<[f32; 2]> = self.readbacks.remove(1).take_every(&target.gpu, step)?;
        let values: Vec<[f32; 2]> = self.readbacks.remove(0).take_every(&target.gpu, step)?;

        // Time grows without bound towards the set, so its range is taken from a little way off.
        let (film, deepness) = (&mut self.films[0], deepness(target.projection.depth));
        let least =
            if film.content == Content::Time { 4.0 * film.extent as f32 / 300.0 } else { 0.0 };
        let apart = values.iter().zip(near).filter(|(_, near)| near[0] >= least);
        let apart: Vec<f32> = apart.map(|(value, _)| value[0]).collect();
        film.fit_range(&apart);
        if let Some(deep) = deep_range(&values).filter(|_| film.content == Content::Time) {
            let share = if apart.is_empty() { 1.0 } else { deepness };
            film.range.value = [0, 1]
                .map(|end| film.range.value[end] + share * (deep[end] - film.range.value[end]));
        }
        Ok(None)
    }
}

/// A deep view may have no pixel that is far from the set. Its range is from the lowest times to the typical ones. Both
/// are means over many pixels, so they move smoothly through a dive.
fn deep_range(values: &[[f32; 2]]) -> Option<[f64; 2]> {
    let mut times: Vec<f64> =
        values.iter().filter(|value| value[0] < NEVER).map(|value| value[0].into()).collect();
    times.sort_unstable_by(f64::total_cmp);
    let part =
        |from: usize, to: usize| &times[times.len() * from / 100..(times.len() * to).div_ceil(100)];
    let mean = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let low = Some(part(0, 10)).filter(|part| !part.is_empty()).map(mean)?;
    // A geometric mean, which the few very long times do not sway.
    let logs: Vec<f64> =
        part(40, 98).iter().map(|time| (time - low + 0.01 + 1e-6 * low).ln()).collect();
    Some([low, low + mean(&logs).exp()])
}
