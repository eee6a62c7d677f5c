//! The settings of an export. They take the panel's place, so that the picture can still be moved.

use std::path::{Path, PathBuf};

use egui::{DragValue, Slider, Ui};

use super::chooser::NameBox;
use crate::document::editing::{Edit, Setting};
use crate::document::{Scene, keys};
use crate::error::{Result, printable};
use crate::spec::Tile;
use crate::task::IN_BROWSER;
use crate::window::command::{Command, Commands, FileUse};
use crate::window::open_scene::OpenScene;
use crate::window::rendering::Cost;
use crate::window::wording;

/// What follows the name of an animation that is written as numbered pictures.
const NUMBERED: &str = "-%04d";

pub(in crate::window) struct ExportForm {
    pub is_animation: bool,
    pub size: [u32; 2],
    /// Whether keyframes or a film fix the view, so that the frame does not crop it.
    pub has_own_view: bool,
    /// The frame's size over the largest that fits the canvas.
    pub(super) frame_scale: f64,
    pub(super) holds_corner: bool,
    /// The samples a pixel, over those that the canvas has.
    quality: f64,
    bits: Option<u8>,
    dpi: Option<f64>,
    fps: f64,
    file: NameBox,
    /// The extensions that it offers.
    formats: Vec<&'static str>,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn has_bits(path: &Path) -> bool {
    matches!(&*extension(path), "png" | "tif" | "tiff")
}

fn has_dpi(path: &Path) -> bool {
    has_bits(path) || matches!(&*extension(path), "jpg" | "jpeg")
}

impl ExportForm {
    pub(super) fn new(is_animation: bool, document: &OpenScene, earlier: Option<Self>) -> Self {
        let (scene, purpose) =
            (document.scene(), if is_animation { FileUse::Animation } else { FileUse::Picture });
        let size = match (is_animation, IN_BROWSER) {
            (false, _) if scene.has_film() => scene.size(),
            (false, false) => [3840, 2160],
            (false, true) => [1920, 1080],
            (true, false) => [1280, 720],
            (true, true) => [640, 360],
        };
        let has_video =
            is_animation && !IN_BROWSER && crate::export::video::check(Path::new("")).is_ok();
        let is_offered = |format: &&str| match *format {
            "mp4" | "webm" => has_video,
            format => ["png", "jpg", "tif", "exr", "npy", "gif"].contains(&format),
        };
        let suggestion = Some(document.suggestion(purpose.extensions()[0]))
            .filter(|path| !document.is_source(path));
        let suggestion = suggestion.unwrap_or_else(|| document.source.with_extension("2.png"));
        let earlier = earlier.filter(|_| is_animation || !scene.has_film());
        Self {
            is_animation,
            size: earlier.as_ref().map_or(size, |earlier| earlier.size),
            has_own_view: false,
            frame_scale: 1.0,
            holds_corner: false,
            quality: earlier.as_ref().map_or(1.0, |earlier| earlier.quality),
            bits: earlier
                .as_ref()
                .and_then(|earlier| earlier.bits)
                .or(scene.output().bits.map(|bits| bits as u8)),
            dpi: earlier.and_then(|earlier| earlier.dpi).or(scene.output().dpi),
            fps: scene.frame_rate(),
            file: NameBox::new(&suggestion),
            formats: purpose.extensions().iter().copied().filter(is_offered).collect(),
        }
    }

    fn purpose(&self) -> FileUse {
        if self.is_animation { FileUse::Animation } else { FileUse::Picture }
    }

    pub(super) fn path(&self) -> PathBuf {
        self.file.path(self.purpose())
    }

    /// `scene` with these settings, for a file at `path`. `cost` is that of its picture on the canvas.
    pub fn apply(&self, scene: &Scene, path: &Path, cost: Option<Cost>) -> Result<Scene> {
        let number =
            |key, value: Option<f64>| value.map(|value| Edit::Set(key, Setting::Number(value)));
        let samples_a_pixel = samples_a_pixel(scene, cost).filter(|_| self.quality != 1.0);
        let edits = [
            Some(Edit::Set(&keys::SIZE, Setting::Numbers(self.size.map(f64::from).into()))),
            samples_a_pixel
                .map(|samples_a_pixel| Edit::Work { factor: self.quality, samples_a_pixel }),
            number(&keys::BITS, self.bits.filter(|_| has_bits(path)).map(f64::from)),
            number(&keys::DPI, self.dpi.filter(|_| has_dpi(path))),
            (self.is_animation && self.fps != scene.frame_rate())
                .then_some(Edit::FrameRate(self.fps)),
        ];
        edits.iter().flatten().try_fold(scene.clone(), |scene, edit| scene.edited(edit))
    }

    /// Returns whether it stays open. `canvas` is the count of the pixels that `cost` was measured on.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        (cost, canvas): (Option<Cost>, u64),
        commands: &mut Commands,
    ) -> bool {
        let purpose = self.purpose();
        ui.heading(purpose.title());
        let mut is_confirmed = self.file.show(ui);
        self.format_buttons(ui);
        self.settings(ui, samples_a_pixel(scene, cost).is_some());
        ui.label(cost.map_or(
            "The time is estimated once the picture is finished.".into(),
            |cost| {
                format!(
                    "It will take about {}.",
                    wording::duration(self.seconds(scene, cost, canvas))
                )
            },
        ));
        let label = self.file.warn(ui, purpose, if IN_BROWSER { "Download" } else { "Export" });
        let row = ui.horizontal(|ui| {
            is_confirmed |= ui.button(label).clicked();
            if !IN_BROWSER
                && ui
                    .button("Elsewhere…")
                    .on_hover_text(format!("Other than in {}", printable(&self.folder())))
                    .clicked()
            {
                commands.push(Command::AskForFile(purpose));
            }
            ui.button("Cancel").clicked()
        });
        if !self.has_own_view {
            ui.weak("Move the picture under the frame. Drag a corner to crop.");
        }
        commands.extend(
            is_confirmed
                .then(|| self.file.confirm(purpose))
                .flatten()
                .map(|path| Command::UseFile(purpose, path)),
        );
        !row.inner
    }

    fn folder(&self) -> String {
        std::path::absolute(Path::new(".").join(&self.file.folder))
            .unwrap_or_default()
            .display()
            .to_string()
    }

    fn format_buttons(&mut self, ui: &mut Ui) {
        let now = extension(&self.path());
        ui.horizontal_wrapped(|ui| {
            for &format in &self.formats {
                let is_numbered = self.is_animation && format == "png";
                if ui
                    .selectable_label(now == format, if is_numbered { "frames" } else { format })
                    .clicked()
                {
                    let stem = self
                        .purpose()
                        .completed(self.file.name.as_ref())
                        .with_extension("")
                        .to_string_lossy()
                        .replace(NUMBERED, "");
                    self.file.name =
                        format!("{stem}{}.{format}", if is_numbered { NUMBERED } else { "" });
                }
            }
        });
    }

    fn settings(&mut self, ui: &mut Ui, takes_samples: bool) {
        let path = self.path();
        ui.horizontal(|ui| {
            for (side, label) in self.size.iter_mut().zip(["width ", "height "]) {
                ui.add(
                    DragValue::new(side)
                        .range(1..=65_535)
                        .prefix(label)
                        .update_while_editing(false),
                );
            }
            if ui.button("Turn").on_hover_text("Swaps the two").clicked() {
                self.size.reverse();
            }
        });
        if takes_samples {
            let slider = Slider::new(&mut self.quality, 0.25..=100.0)
                .logarithmic(true)
                .max_decimals(2)
                .prefix("× ");
            ui.add(slider.text("quality"))
                .on_hover_text("The samples a pixel, over those of the canvas");
        }
        if self.is_animation {
            ui.add(
                Slider::new(&mut self.fps, 1.0..=60.0)
                    .clamping(egui::SliderClamping::Edits)
                    .max_decimals(2)
                    .text("frames a second"),
            );
            return;
        }
        if has_bits(&path) {
            let now = self.bits.unwrap_or(if extension(&path) == "png" { 8 } else { 16 });
            ui.horizontal(|ui| {
                for bits in [8, 16] {
                    if ui.radio(bits == now, format!("{bits} bits")).clicked() {
                        self.bits = Some(bits);
                    }
                }
            });
        }
        if has_dpi(&path) {
            ui.horizontal(|ui| {
                let mut is_stated = self.dpi.is_some();
                ui.checkbox(&mut is_stated, "DPI");
                self.dpi = is_stated.then(|| self.dpi.unwrap_or(300.0));
                if let Some(dpi) = &mut self.dpi {
                    ui.add(DragValue::new(dpi).range(1.0..=65_535.0).max_decimals(0));
                    let [width, height] = self.size.map(|side| 2.54 * f64::from(side) / *dpi);
                    ui.label(format!("{width:.1} × {height:.1} cm"));
                }
            });
        }
    }

    /// The canvas's time, scaled to the export.
    fn seconds(&self, scene: &Scene, cost: Cost, canvas: u64) -> f64 {
        let is_counted = scene.spec().effort.samples.is_some();
        let pixels = if is_counted { canvas } else { Tile::whole(self.size).pixels() };
        let quality = cost.samples_a_pixel.map_or(1.0, |_| self.quality);
        let length = scene.keyframe_times().last().copied().filter(|_| self.is_animation);
        let frames = length.map_or(1.0, |seconds| {
            scene.number(&keys::FRAMES).map_or(seconds, |count| count / scene.frame_rate())
                * self.fps
        });
        cost.seconds_a_pixel * pixels as f64 * quality * frames
    }
}

/// Those of the canvas; `None` for a scene without a quality. Only a measure's count needs the `cost`.
fn samples_a_pixel(scene: &Scene, cost: Option<Cost>) -> Option<f64> {
    let has_quality = scene.is_traced() || scene.setting(&keys::QUALITY).is_some();
    cost.and_then(|cost| cost.samples_a_pixel).or(has_quality.then(|| scene.spec().quality()))
}
