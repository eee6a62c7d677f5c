//! Palettes as swatches, and an editor of the scene's own.

use std::path::Path;

use egui::{Color32, Mesh, Response, Sense, Ui, pos2, vec2};
use glam::Vec3;

use crate::document::{Scene, keys};
use crate::error::{Result, printable};
use crate::spec::color::{self, Palette};
use crate::window::app::App;
use crate::window::canvas::color32;
use crate::window::dialog::DialogKind;

/// The most stops that are edited one by one, and the stops of a rotated palette.
const MAX_STOPS: usize = 16;
const ROTATED: usize = 64;
const SWATCH: f32 = 20.0;

#[derive(Default)]
pub(in crate::window) struct PaletteEditor {
    /// The palettes of the files that were opened.
    library: Vec<(String, Palette)>,
    /// The palette that the sliders start from, their rotation and hue, and the palette that they last gave.
    turned: Option<(Palette, [f32; 2], Palette)>,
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

impl App {
    /// Adds the palettes of a `.map` or `.ugr` file to the swatches, and takes the first.
    pub fn open_palettes(&mut self, path: &Path) -> Result<()> {
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        for (name, colors) in crate::import::palette::library(path)? {
            let linear = |bytes: [u8; 3]| {
                Vec3::from(bytes.map(|byte| color::linear(f32::from(byte) / 255.0)))
            };
            match colors {
                Ok(colors) => found.push((name, Palette(colors.into_iter().map(linear).collect()))),
                Err(error) => faults.push(error),
            }
        }
        self.notice =
            faults.iter().take(3).map(|error| error.brief()).collect::<Vec<_>>().join("; ");
        found.first().iter().for_each(|first| self.set_palette(&first.1));
        self.palettes.library.splice(0..0, found);
        (self.coloring, self.editor) = (true, None);
        Ok(())
    }

    fn set_palette(&mut self, palette: &Palette) {
        let colors: Vec<String> =
            palette.0.iter().map(|own| format!("\"{}\"", color::text(own.extend(1.0)))).collect();
        let reverse = self
            .document
            .scene()
            .get(keys::REVERSE.path)
            .map(|_| (keys::REVERSE.path.into(), String::new()));
        self.set_all(
            [(keys::PALETTE.path.into(), format!("[{}]", colors.join(", ")))]
                .into_iter()
                .chain(reverse)
                .collect(),
        );
    }

    pub fn palette_editor(&mut self, ui: &mut Ui, scene: &Scene) {
        let now = &scene.spec().style.palette;
        swatch(ui, "", now);
        self.stops(ui, now);
        let (base, mut turns, _) = self
            .palettes
            .turned
            .take()
            .filter(|turned| turned.2 == *now)
            .unwrap_or((now.clone(), [0.0; 2], now.clone()));
        let changed =
            ui.add(egui::Slider::new(&mut turns[0], 0.0..=1.0).text("rotation")).changed()
                | ui.add(egui::Slider::new(&mut turns[1], -180.0..=180.0).text("hue")).changed();
        if changed {
            let rotated = if turns[0] == 0.0 {
                base.clone()
            } else {
                resampled(&base, base.0.len().max(ROTATED), turns[0])
            };
            self.set_palette(&Palette(
                rotated.0.into_iter().map(|color| hue_shifted(color, turns[1])).collect(),
            ));
        }
        let given = if changed { &self.document.scene().spec().style.palette } else { now };
        self.palettes.turned = Some((base, turns, given.clone()));
        if ui.button("Open .map or .ugr").clicked() {
            self.ask_for_file(DialogKind::Palettes);
        }
        ui.separator();
        let (names, opened): (Vec<&str>, _) =
            (Palette::names().collect(), self.palettes.library.len());
        egui::ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            SWATCH,
            opened + names.len(),
            |ui, rows| {
                for at in rows {
                    if let Some((name, palette)) = self.palettes.library.get(at).cloned() {
                        if swatch(ui, &name, &palette).clicked() {
                            self.set_palette(&palette);
                        }
                    } else if Palette::named(names[at - opened])
                        .is_some_and(|own| swatch(ui, names[at - opened], &own).clicked())
                    {
                        self.set(&[(keys::PALETTE.path, names[at - opened])]);
                    }
                }
            },
        );
    }

    fn stops(&mut self, ui: &mut Ui, now: &Palette) {
        let (mut new, count) = (now.clone(), now.0.len());
        ui.horizontal_wrapped(|ui| {
            if count > MAX_STOPS {
                if ui.button(format!("Reduce its {count} stops to 12, to edit them")).clicked() {
                    new = resampled(now, 12, 0.0);
                }
                return;
            }
            ui.spacing_mut().interact_size.x = 24.0;
            for stop in &mut new.0 {
                let mut rgb = stop.to_array();
                if ui.color_edit_button_rgb(&mut rgb).changed() {
                    *stop = rgb.into();
                }
            }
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
        if new != *now {
            self.set_palette(&new);
        }
    }
}
