//! Palettes as swatches, and an editor of the scene's own.

use std::path::Path;

use egui::{Color32, Mesh, Response, Sense, Ui, pos2, vec2};
use glam::Vec3;

use super::push;
use crate::document::editing::{Edit, Setting};
use crate::document::keys;
use crate::error::{Result, printable};
use crate::spec::color::Palette;
use crate::window::command::{Command, Commands, FileUse};
use crate::window::widgets::{color_button, color_of_bytes, color32, is_edited};

/// The most stops that are edited one by one, and the stops of a rotated palette.
const MAX_STOPS: usize = 16;
const ROTATED: usize = 64;
const SWATCH: f32 = 20.0;

#[derive(Default)]
pub(in crate::window) struct PaletteEditor {
    /// The palettes of the files that were opened.
    library: Vec<(String, Palette)>,
    turn: Option<Turn>,
}

/// What the sliders make of a palette.
struct Turn {
    original: Palette,
    /// As a share of the palette, and in degrees.
    rotation: f32,
    hue: f32,
    /// The palette that the scene has for it; `None` until the edit is made.
    result: Option<Palette>,
}

fn resampled(palette: &Palette, count: usize, rotation: f32) -> Palette {
    let place = |at: usize| at as f32 / (count - 1) as f32 + rotation;
    Palette((0..count).map(place).map(|t| palette.at(if t > 1.0 { t - 1.0 } else { t })).collect())
}

fn hue_shifted(color: Vec3, degrees: f32) -> Vec3 {
    let mut hsv = egui::ecolor::Hsva::from_rgb(color.to_array());
    hsv.h = (hsv.h + degrees / 360.0).rem_euclid(1.0);
    hsv.to_rgb().into()
}

fn swatch(ui: &mut Ui, name: &str, palette: &Palette) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), SWATCH), Sense::click());
    if !ui.is_rect_visible(rect) {
        return response;
    }
    let mut mesh = Mesh::default();
    for step in 0..=64u32 {
        let (x, color) = (
            rect.left() + rect.width() * step as f32 / 64.0,
            color32(palette.at(step as f32 / 64.0)),
        );
        mesh.colored_vertex(pos2(x, rect.top()), color);
        mesh.colored_vertex(pos2(x, rect.bottom()), color);
        mesh.indices.extend(
            [0, 1, 2, 1, 2, 3].map(|corner| 2 * step + corner).iter().filter(|_| step < 64),
        );
    }
    let painter = ui.painter_at(rect);
    painter.add(mesh);
    let text =
        painter.layout_no_wrap(printable(name), egui::FontId::proportional(11.0), Color32::WHITE);
    let place =
        egui::Align2::LEFT_CENTER.anchor_size(rect.left_center() + vec2(5.0, 0.0), text.size());
    if !name.is_empty() {
        painter.rect_filled(place.expand2(vec2(3.0, 0.0)), 3.0, Color32::from_black_alpha(150));
        painter.galley(place.min, text, Color32::WHITE);
    }
    response
}

impl PaletteEditor {
    /// Adds the palettes of a `.map` or `.ugr` file to the swatches, and takes the first.
    pub fn open(&mut self, path: &Path, commands: &mut Commands) -> Result<()> {
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        for (name, colors) in crate::import::palette::library(path)? {
            match colors {
                Ok(colors) => {
                    found.push((name, Palette(colors.into_iter().map(color_of_bytes).collect())))
                }
                Err(error) => faults.push(error.brief()),
            }
        }
        push(commands, found.first().map(|(_, first)| Edit::Palette(first.clone())));
        commands.push(Command::Notice(faults[..faults.len().min(3)].join("; ")));
        self.library.splice(0..0, found);
        Ok(())
    }

    pub(super) fn show(&mut self, ui: &mut Ui, now: &Palette, commands: &mut Commands) {
        swatch(ui, "", now);
        push(commands, stops(ui, now).map(Edit::Palette));
        push(commands, self.sliders(ui, now).map(Edit::Palette));
        commands.extend(
            ui.button("Open .map or .ugr")
                .clicked()
                .then_some(Command::AskForFile(FileUse::Palettes)),
        );
        ui.separator();
        for (name, palette) in &self.library {
            push(
                commands,
                swatch(ui, name, palette).clicked().then(|| Edit::Palette(palette.clone())),
            );
        }
        for name in Palette::names() {
            let is_clicked =
                Palette::named(name).is_some_and(|palette| swatch(ui, name, &palette).clicked());
            push(commands, is_clicked.then_some(Edit::Set(&keys::PALETTE, Setting::Name(name))));
        }
    }

    fn sliders(&mut self, ui: &mut Ui, now: &Palette) -> Option<Palette> {
        self.turn.take_if(|turn| turn.result.get_or_insert_with(|| now.clone()) != now);
        let turn = self.turn.get_or_insert_with(|| Turn {
            original: now.clone(),
            rotation: 0.0,
            hue: 0.0,
            result: Some(now.clone()),
        });
        let is_changed =
            is_edited(&ui.add(egui::Slider::new(&mut turn.rotation, 0.0..=1.0).text("rotation")))
                | is_edited(&ui.add(egui::Slider::new(&mut turn.hue, -180.0..=180.0).text("hue")));
        is_changed.then(|| {
            turn.result = None;
            let Turn { original, rotation, hue, .. } = turn;
            let rotated = if *rotation == 0.0 {
                original.clone()
            } else {
                resampled(original, original.0.len().max(ROTATED), *rotation)
            };
            Palette(rotated.0.into_iter().map(|color| hue_shifted(color, *hue)).collect())
        })
    }
}

fn stops(ui: &mut Ui, now: &Palette) -> Option<Palette> {
    let (mut new, count) = (now.clone(), now.0.len());
    ui.horizontal_wrapped(|ui| {
        if count > MAX_STOPS {
            if ui.button(format!("Reduce its {count} stops to 12, to edit them")).clicked() {
                new = resampled(now, 12, 0.0);
            }
            return;
        }
        ui.spacing_mut().interact_size.x = 24.0;
        new.0.iter_mut().for_each(|stop| *stop = color_button(ui, *stop).unwrap_or(*stop));
        if ui
            .add_enabled(count < MAX_STOPS, egui::Button::new("+"))
            .on_hover_text("One more stop")
            .clicked()
        {
            new = resampled(now, count + 1, 0.0);
        }
        if ui
            .add_enabled(count > 2, egui::Button::new("−"))
            .on_hover_text("One stop fewer")
            .clicked()
        {
            new = resampled(now, count - 1, 0.0);
        }
    });
    (new != *now).then_some(new)
}
