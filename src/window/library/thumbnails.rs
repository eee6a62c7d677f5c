//! The thumbnails that have been drawn, and the buttons that show them.

use std::collections::HashMap;

use egui::{Align2, Color32, FontId, Rect, Response, Sense, TextureHandle, Ui, Vec2, pos2, vec2};

use crate::document::Scene;
use crate::error::{Result, printable};
use crate::window::rendering::thumbnails::{Drawn, Job, Subject, ThumbnailId};
use crate::window::wording;

/// The least side of a picture in a [`grid`], in points.
const SIDE: f32 = 128.0;
/// The sets that are always the same. Others are numbered after them.
pub(super) const BUILTINS: u64 = 0;
pub(super) const VARIATIONS: u64 = 1;
/// Beyond so many, those that were on screen longest ago are forgotten.
const KEPT: usize = 400;
/// The height of the name under a picture.
pub(super) const CAPTION: f32 = 18.0;

struct Thumbnail {
    picture: Result<(TextureHandle, Option<Box<Scene>>)>,
    /// The frame in which it was last on screen.
    seen: u64,
}

#[derive(Default)]
pub(in crate::window) struct Thumbnails {
    known: HashMap<ThumbnailId, Thumbnail>,
    wanted: Vec<Job>,
    asked: Vec<ThumbnailId>,
    frame: u64,
    sets: u64,
}

impl Thumbnails {
    /// The number of a new set.
    pub fn new_set(&mut self) -> u64 {
        self.sets += 1;
        VARIATIONS + self.sets
    }

    /// Forgets the pictures, whose textures go with a lost device.
    pub fn clear(&mut self) {
        *self = Self { sets: self.sets, ..Self::default() };
    }

    pub fn insert(&mut self, context: &egui::Context, id: ThumbnailId, drawn: Drawn) {
        let picture = drawn.map(|(picture, scene)| {
            let size = [picture.width(), picture.height()].map(|side| side as usize);
            let pixels = egui::ColorImage::from_rgba_unmultiplied(size, &picture);
            (context.load_texture("thumbnail", pixels, Default::default()), scene)
        });
        self.known.insert(id, Thumbnail { picture, seen: self.frame });
        let oldest = self.known.iter().min_by_key(|(_, thumbnail)| thumbnail.seen);
        if let Some((&oldest, _)) =
            oldest.filter(|(_, oldest)| self.known.len() > KEPT && oldest.seen + 1 < self.frame)
        {
            self.known.remove(&oldest);
        }
    }

    pub fn mutant(&self, id: ThumbnailId) -> Option<&Scene> {
        self.known.get(&id)?.picture.as_ref().ok()?.1.as_deref()
    }

    /// Ends a frame. Returns the pictures that it lacked, unless they were asked for already.
    pub fn jobs(&mut self) -> Option<Vec<Job>> {
        let (jobs, asked) = (std::mem::take(&mut self.wanted), &self.asked);
        self.frame += 1;
        let rest = asked.iter().filter(|id| !self.known.contains_key(id));
        (!rest.eq(jobs.iter().map(|job| &job.id))).then(|| {
            self.asked = jobs.iter().map(|job| job.id).collect();
            jobs
        })
    }

    /// A square button of `side` points with the picture, over its `caption`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        id: ThumbnailId,
        side: f32,
        (caption, marked): (&str, bool),
        subject: impl FnOnce() -> Subject,
    ) -> Response {
        let (whole, mut response) =
            ui.allocate_exact_size(vec2(side, side + CAPTION), Sense::click());
        let (square, painter) =
            (Rect::from_min_size(whole.min, Vec2::splat(side)), ui.painter_at(whole));
        let write = |at, anchor, text: &str| {
            painter.text(
                at,
                anchor,
                printable(text),
                FontId::proportional(12.0),
                Color32::LIGHT_GRAY,
            )
        };
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, caption)
        });
        painter.rect_filled(square, 3.0, Color32::from_gray(14));
        match self.known.get_mut(&id).map(|thumbnail| {
            thumbnail.seen = self.frame;
            &thumbnail.picture
        }) {
            Some(Ok((texture, _))) => {
                let size = texture.resolution_vec2() * side / texture.resolution_vec2().max_elem();
                let all = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                painter.image(
                    texture.id(),
                    Rect::from_center_size(square.center(), size),
                    all,
                    Color32::WHITE,
                );
            }
            Some(Err(error)) => {
                write(square.center(), Align2::CENTER_CENTER, "cannot be drawn");
                response = response.on_hover_text(wording::error(error));
            }
            None => {
                write(square.center(), Align2::CENTER_CENTER, "…");
                let side = (side * ui.pixels_per_point()).clamp(32.0, 400.0) as u32;
                self.wanted.push(Job { id, subject: subject(), side });
            }
        }
        if marked || response.hovered() {
            let color = if marked { ui.visuals().selection.stroke.color } else { Color32::WHITE };
            painter.rect_stroke(square, 3.0, (2.0, color), egui::StrokeKind::Inside);
        }
        write(whole.left_bottom() + vec2(2.0, -2.0), Align2::LEFT_BOTTOM, caption);
        response
    }
}

/// Lays out `count` squares in rows that scroll. `show` draws each that is on screen, given its
/// index and its side. Another `search` starts at the top again.
pub(super) fn grid(
    ui: &mut Ui,
    search: &str,
    count: usize,
    mut show: impl FnMut(&mut Ui, usize, f32),
) {
    let (gap, width) = (ui.spacing().item_spacing.x, ui.available_width() - 8.0);
    let columns = ((width / (SIDE + gap)) as usize).max(3);
    let side = (width / columns as f32 - gap).floor().max(16.0);
    let area = egui::ScrollArea::vertical().auto_shrink(false).id_salt(search);
    area.show_rows(ui, side + CAPTION, count.div_ceil(columns), |ui, rows| {
        for row in rows {
            ui.horizontal(|ui| {
                (row * columns..count.min((row + 1) * columns)).for_each(|at| show(ui, at, side))
            });
        }
    });
}
