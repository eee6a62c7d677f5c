//! Keeps a cover within its budget: exact covers of thin or overlapping pieces grow without end.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::viewport::long_axis;
use super::{Piece, Viewport};
use crate::system::{mix, unit};

/// The cells across the grid by which the view's parts are told apart.
const GRID: usize = 8;

/// Pieces that agree to this many pixels differ only by rounding.
pub(crate) const COINCIDENT: f64 = 1e-8;

/// A hash that pieces of `state` share if the `numbers` of their maps agree to within `quantum`.
pub(crate) fn likeness(state: usize, numbers: &[f64], quantum: f64) -> u64 {
    numbers.iter().map(|x| ((x / quantum).round() + 0.0).to_bits()).fold(state as u64, mix)
}

/// Makes one piece of those that agree to within `quantum` view units.
pub(super) fn merge(pieces: &mut Vec<Piece>, quantum: f64) {
    let mut places: HashMap<u64, usize> = HashMap::with_capacity(pieces.len());
    let mut kept = 0;
    for at in 0..pieces.len() {
        let piece = pieces[at];
        match places.entry(likeness(piece.state, &piece.map.to_cols_array(), quantum)) {
            Entry::Vacant(slot) => {
                pieces[*slot.insert(kept)] = piece;
                kept += 1;
            }
            Entry::Occupied(slot) => {
                let twin = &mut pieces[*slot.get()];
                twin.mass += piece.mass;
                let share = if twin.mass > 0.0 { (piece.mass / twin.mass) as f32 } else { 0.0 };
                twin.color_index.sum += (piece.color_index.sum - twin.color_index.sum) * share;
                twin.color_index.progress +=
                    (piece.color_index.progress - twin.color_index.progress) * share;
            }
        }
    }
    pieces.truncate(kept);
}

/// Keeps about `budget` pieces, and gives them the mass of the others without bias.
///
/// This is priority sampling (Duffield, Lund and Thorup). The lots are hashes of the addresses,
/// so views that are alike choose alike. Dim parts of the view are favoured, and the heaviest
/// piece of each part always stays, as does the one that is looked at.
pub(super) fn thin(viewport: &Viewport, pieces: &mut Vec<Piece>, budget: usize, salt: u64) {
    if pieces.len() <= budget {
        return;
    }
    let placed: Vec<(usize, f64)> = pieces
        .iter()
        .map(|p| (cell(viewport, p), viewport.mass_within(p, viewport.radius())))
        .collect();
    let mut totals = [0.0; GRID * GRID];
    let mut heaviest = [(0, -1.0); GRID * GRID];
    for (at, &(cell, mass)) in placed.iter().enumerate() {
        totals[cell] += mass;
        if mass > heaviest[cell].1 {
            heaviest[cell] = (at, mass);
        }
    }
    let pinned: Vec<bool> =
        pieces.iter().map(|piece| viewport.pinned.contains(&piece.hash)).collect();
    let importance = |at: usize| match placed[at] {
        (cell, _) if heaviest[cell].0 == at || pinned[at] => f64::INFINITY,
        (cell, mass) => mass / totals[cell].sqrt().max(1e-300),
    };
    let priorities: Vec<f64> =
        pieces.iter().enumerate().map(|(at, p)| importance(at) / unit(mix(p.hash, salt))).collect();
    let threshold = *priorities.clone().select_nth_unstable_by(budget, |a, b| b.total_cmp(a)).1;
    let mut at = 0;
    pieces.retain_mut(|piece| {
        let (stays, chance) = (
            priorities[at] > threshold || priorities[at].is_infinite(),
            importance(at) / threshold,
        );
        if stays && chance < 1.0 {
            // Its lot is now known to be a low one, so the next thinning needs a new one.
            (piece.mass, piece.hash) = (piece.mass / chance, mix(piece.hash, u64::MAX));
        }
        at += 1;
        stays
    });
}

/// The cell in which `piece` comes nearest to the middle of the tile.
fn cell(viewport: &Viewport, piece: &Piece) -> usize {
    let size = viewport.max - viewport.min;
    let mut point = viewport.project(piece.map.translation).unwrap_or_default();
    if viewport.focal.is_none() {
        let axis = long_axis(piece);
        point += axis * axis.dot(size / 2.0 - point).clamp(-piece.size, piece.size);
    }
    let [x, y] = (point / size * GRID as f64).to_array().map(|x| (x as usize).min(GRID - 1));
    y * GRID + x
}
