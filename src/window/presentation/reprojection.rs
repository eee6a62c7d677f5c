//! The latest pictures, each moved to where the view is now. Every part of the canvas shows the
//! sharpest one that covers it (Wijnja).
//!
//! In space a cell of a picture is *doubted* once a newer picture shows another surface in its
//! place. Doubted cells lie under all others, so they only fill holes.

use std::collections::HashMap;

use egui::{Color32, Mesh};
use glam::DVec2;

use super::layer::{Layer, Sighting};
use crate::window::pose::{Pose, Screen};

/// The most pictures that are kept.
const KEPT: usize = 6;

struct Kept {
    layer: Layer,
    /// By the cells' numbers.
    is_doubted: Vec<bool>,
    /// For each other layer, by its id: what that has at this one's points.
    sightings: HashMap<u64, Vec<Sighting>>,
}

impl Kept {
    /// Whether `other` has all of this one's `cell`, in cells that are not doubted.
    fn is_covered(&self, cell: u32, other: &Self) -> bool {
        let sightings = &self.sightings[&other.layer.id];
        let is_sound = |at: usize| matches!(sightings[at], Sighting::InCell(cell) if !other.is_doubted[cell as usize]);
        self.layer.corners(cell).into_iter().all(is_sound)
    }
}

#[derive(Default)]
pub(super) struct History {
    /// The newest last.
    kept: Vec<Kept>,
    /// Pictures of one epoch differ only in their views.
    epoch: u64,
}

impl History {
    /// Adds a picture, which is all that is kept if it `stands_alone`.
    pub fn push(&mut self, layer: Layer, epoch: u64, stands_alone: bool) {
        let is_stale = std::mem::replace(&mut self.epoch, epoch) != epoch || stands_alone;
        self.kept.retain(|old| {
            !is_stale && !old.layer.pose.is_same(&layer.pose) && old.layer.pose.is_near(&layer.pose)
        });
        if self.kept.len() >= KEPT {
            let blur = |at: &usize| self.kept[*at].layer.blur(&layer.pose, 0.0);
            let worst = (0..KEPT - 2).max_by(|a, b| blur(a).total_cmp(&blur(b)));
            self.kept.remove(worst.unwrap_or(0));
        }
        let mut new =
            Kept { is_doubted: vec![false; layer.point_count()], sightings: HashMap::new(), layer };
        let ids: Vec<u64> = self.kept.iter().map(|old| old.layer.id).collect();
        for old in &mut self.kept {
            let sightings = new.layer.sightings_of(&old.layer);
            for cell in old.layer.cells() {
                let corners = old.layer.corners(cell).map(|at| sightings[at]);
                let is_in_new = corners.iter().any(|corner| *corner != Sighting::Outside);
                old.is_doubted[cell as usize] |=
                    corners.contains(&Sighting::Other) || is_in_new && old.layer.spans_a_gap(cell);
            }
            old.sightings.retain(|id, _| ids.contains(id));
            old.sightings.insert(new.layer.id, sightings);
            new.sightings.insert(old.layer.id, old.layer.sightings_of(&new.layer));
        }
        self.kept.push(new);
    }

    pub fn has(&self, id: u64) -> bool {
        self.kept.iter().any(|kept| kept.layer.id == id)
    }

    /// As [`Layer::surface`], by the newest picture.
    pub fn surface(&self, pose: &Pose, screen: DVec2) -> Option<f64> {
        self.kept
            .last()
            .filter(|newest| newest.layer.pose.is_near(pose))?
            .layer
            .surface(pose, screen)
    }

    /// What to draw for the view from `pose` on a screen `height` pixels high, in order. Without a
    /// pose, or where no picture is near it, that is the newest as it is.
    pub fn meshes(&self, pose: Option<&Pose>, screen: Screen, height: f64) -> Vec<Mesh> {
        let Some(newest) = self.kept.last().map(|newest| &newest.layer) else { return Vec::new() };
        // A picture from this very view needs no depths, and none that is older may lie over a sharp one.
        let is_exact = |pose: &Pose| {
            newest.pose.is_same(pose) && (self.kept.len() == 1 || newest.size.y >= height)
        };
        let Some(pose) = pose.filter(|pose| newest.pose.is_near(pose) && !is_exact(pose)) else {
            return vec![newest.flat_mesh(screen)];
        };
        let mut ranked: Vec<(f64, &Kept)> = self
            .kept
            .iter()
            .rev()
            .map(|kept| (kept.layer.blur(pose, 1.0 / height), kept))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ranked: Vec<&Kept> = ranked.into_iter().map(|(_, kept)| kept).collect();

        // From the newest picture's own view, that leaves no hole.
        let may_have_holes =
            |kept: &&Kept| kept.is_doubted.contains(&true) && !newest.pose.is_same(pose);
        let doubted = self
            .kept
            .iter()
            .filter(may_have_holes)
            .map(|kept| kept.layer.mesh(pose, screen, |cell| kept.is_doubted[cell as usize]));
        let sound = ranked.iter().enumerate().rev().map(|(rank, kept)| {
            let is_best = |cell| !ranked[..rank].iter().any(|better| kept.is_covered(cell, better));
            kept.layer.mesh(pose, screen, |cell| !kept.is_doubted[cell as usize] && is_best(cell))
        });
        let meshes = doubted.chain(sound).chain(cross_fade(&ranked, pose, screen));
        meshes.filter(|mesh| !mesh.indices.is_empty()).collect()
    }
}

/// Where colours follow the zoom they would jump with each picture. So between two pictures, one
/// from before this zoom and one from after it, the second best is laid over the best in proportion.
fn cross_fade(ranked: &[&Kept], pose: &Pose, screen: Screen) -> Option<Mesh> {
    let layers = || ranked.iter().map(|kept| &kept.layer);
    let best = layers().next().filter(|best| best.colors_follow_zoom)?;
    let apart = |layer: &Layer| layer.pose.log_size - pose.log_size;
    let beyond = layers()
        .filter(|other| apart(other) * apart(best) < 0.0 && other.size.y > 0.6 * best.size.y);
    let other = beyond.min_by(|a, b| apart(a).abs().total_cmp(&apart(b).abs()))?;
    let gap = apart(best) - apart(other);
    let share = apart(best) / gap;
    (gap.abs() < 1.0 && share > 0.05).then(|| {
        let mut mesh = other.mesh(pose, screen, |_| true);
        let color = Color32::from_white_alpha((255.0 * share) as u8);
        mesh.vertices.iter_mut().for_each(|vertex| vertex.color = color);
        mesh
    })
}

#[cfg(test)]
mod tests {
    use egui::{Pos2, Rect, TextureId, pos2};

    use super::*;
    use crate::document::Scene;
    use crate::window::rendering::{Caption, Depths};

    /// A picture of a wall, with a post at a fifth of its distance in the given `columns` of 48.
    fn layer(id: u64, pose: &Pose, side: u32, columns: std::ops::Range<u32>) -> Layer {
        let values =
            (0..48 * 48).map(|at| if columns.contains(&(at % 48)) { 1.0 } else { 5.0 }).collect();
        let caption = Caption {
            epoch: 0,
            pose: pose.clone(),
            size: [side; 2],
            background: glam::Vec4::ONE,
            colors_follow_zoom: false,
            progress: Default::default(),
            is_finished: false,
            takes_samples: true,
            cost: None,
            log_clearance: None,
        };
        Layer::new(id, &caption, Some(Depths { size: [48, 48], values }))
    }

    /// The picture that is drawn last at `place`.
    fn on_top(meshes: &[Mesh], place: Pos2) -> TextureId {
        let covers = |mesh: &&Mesh| {
            mesh.triangles().any(|corners| {
                Rect::from_points(&corners.map(|at| mesh.vertices[at as usize].pos)).contains(place)
            })
        };
        meshes.iter().rfind(covers).unwrap().texture_id
    }

    #[test]
    fn a_sharp_old_picture_gives_way_where_a_nearer_surface_has_come_into_view() {
        let first =
            Pose::of(Scene::builtin("menger").unwrap().spec(), &Default::default()).unwrap();
        let [second, now] = [0.02, 0.03].map(|step| {
            let mut pose = first.clone();
            pose.pan(DVec2::new(step, 0.0));
            pose
        });
        let mut history = History::default();
        history.push(layer(1, &first, 480, 0..0), 0, false);
        history.push(layer(2, &second, 48, 0..16), 0, false);
        let meshes = history.meshes(
            Some(&now),
            Screen(Rect::from_min_max(Pos2::ZERO, pos2(480.0, 480.0))),
            480.0,
        );
        assert_eq!(
            [80.0, 360.0].map(|x| on_top(&meshes, pos2(x, 240.0))),
            [2, 1].map(TextureId::User)
        );
    }
}
