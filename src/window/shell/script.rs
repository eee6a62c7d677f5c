//! The scripted zooms and flights of `frond bench`. They press the keys that a user would.

use egui::Key;
use web_time::Instant;

use super::graphics::Graphics;
use crate::document::Scene;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::window::app::App;
use crate::window::command::{Command, Commands, Departure};
use crate::window::open_scene::OpenScene;

/// The frames that are timed at rest, and at least in motion.
const STILL: usize = 20;
const MOVING: usize = 80;
/// The frames that are compared with their finished pictures, and the seconds between them. Motion
/// goes by the clock, so every run has them at the same places.
const COMPARED: usize = 10;
const COMPARED_STEP: f64 = 0.4;

/// The times of one scripted motion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MotionTimes {
    /// The scene and its settings.
    pub name: String,
    /// The median seconds of a frame that only redraws.
    pub redraw: f64,
    /// The 95th percentile of the seconds of a frame in motion.
    pub moving: f64,
    /// The new pictures a second in motion.
    pub pictures: f64,
    /// The mean difference of 255 between frames and their finished pictures, where that was measured.
    pub difference: Option<f64>,
}

#[derive(Clone)]
struct Run {
    scene: &'static str,
    settings: Vec<(&'static str, &'static str)>,
    /// The key that is held, or that starts the autopilot.
    key: Key,
    /// For a run whose frames are compared: whether earlier pictures are reused.
    reprojects: Option<bool>,
}

enum Phase {
    Loading,
    /// Waiting for the first picture, and then for the renderer to rest.
    Settling,
    /// With the frames' seconds, and the count of the pictures before.
    Timing(Vec<f64>, u64),
}

pub(in crate::window) struct Script {
    /// The next one last.
    runs: Vec<Run>,
    phase: Phase,
    last_frame: Instant,
    /// Frames, and the scenes that they show.
    captured: Vec<(wgpu::Texture, Scene)>,
    pub times: Vec<MotionTimes>,
}

/// The mean difference between the canvas in `frame` and the finished picture of `scene`.
fn difference(gpu: &Gpu, frame: &wgpu::Texture, corner: [u32; 2], scene: &Scene) -> Result<f64> {
    let (shown, finished) = (
        crate::task::block_on(gpu.read_texture::<[u8; 4]>(frame))?,
        crate::api::render(gpu, scene)?,
    );
    let order =
        if frame.format() == wgpu::TextureFormat::Bgra8Unorm { [2, 1, 0] } else { [0, 1, 2] };
    let apart = finished.enumerate_pixels().filter_map(|(x, y, right)| {
        let pixel = shown.get(((y + corner[1]) * frame.width() + x + corner[0]) as usize)?;
        Some(
            (0..3)
                .map(|channel| f64::from(pixel[order[channel]].abs_diff(right[channel])))
                .sum::<f64>(),
        )
    });
    Ok(apart.sum::<f64>() / f64::from(3 * finished.width() * finished.height()))
}

impl Script {
    pub fn new() -> Self {
        let run = |scene, settings, key| Run { scene, settings, key, reprojects: None };
        let zoom = |field, zoom| run("dragon", vec![("field", field), ("zoom", zoom)], Key::Plus);
        let fields = ["measure", "distance", "escape", "disks"].into_iter();
        let mut runs: Vec<_> =
            fields.flat_map(|field| [zoom(field, "1"), zoom(field, "1e100")]).collect();
        runs.push(zoom("potential", "1"));
        runs.extend(
            ["1", "1e100"].map(|zoom| run("menger", vec![("passes", "1"), ("zoom", zoom)], Key::W)),
        );
        runs.push(run("dragon-mesa", vec![("passes", "1")], Key::W));
        for compared in [run("dragon", Vec::new(), Key::Space), run("menger", Vec::new(), Key::W)] {
            runs.extend([false, true].map(|on| Run { reprojects: Some(on), ..compared.clone() }));
        }
        runs.reverse();
        Self {
            runs,
            phase: Phase::Loading,
            last_frame: Instant::now(),
            captured: Vec::new(),
            times: Vec::new(),
        }
    }

    /// Whether the frame under way is to be kept.
    pub fn captures(&self) -> bool {
        let Phase::Timing(frames, _) = &self.phase else { return false };
        let marks = frames.iter().skip(STILL).sum::<f64>() / COMPARED_STEP;
        self.captured.len() < COMPARED.min(marks as usize)
            && self.runs.last().is_some_and(|run| run.reprojects.is_some())
    }

    /// Called before each frame. Returns whether frames should follow one another without a pause.
    pub(super) fn step(
        &mut self,
        app: &mut App,
        screen: &mut Graphics,
        input: &mut egui::RawInput,
        commands: &mut Commands,
    ) -> Result<bool> {
        let seconds =
            std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let Some(run) = self.runs.last() else {
            commands.push(Command::LeaveNow(Departure::Quit));
            return Ok(true);
        };
        if let Some(frame) = screen.captured.take() {
            self.captured.push((frame, app.shown_scene()?));
        }
        let mut press = |pressed| {
            input.events.push(egui::Event::Key {
                key: run.key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: Default::default(),
            })
        };
        match &mut self.phase {
            Phase::Loading => {
                let mut scene = Scene::builtin(run.scene)?;
                scene.set_all(run.settings.iter().copied())?;
                commands.push(Command::LeaveNow(Departure::Open(
                    OpenScene::new(scene, run.scene.into(), None).into(),
                )));
                (app.presentation.shows_newest_alone, self.phase) =
                    (run.reprojects == Some(false), Phase::Settling);
            }
            Phase::Settling if app.is_finished() => {
                self.phase = Phase::Timing(Vec::new(), app.presentation.pictures)
            }
            Phase::Settling => {
                return app
                    .chrome
                    .messages
                    .error
                    .take()
                    .map_or(Ok(false), |error| Err(crate::error::Error::device(error)));
            }
            Phase::Timing(frames, _)
                if frames.len() < STILL + MOVING
                    || run.reprojects.is_some() && self.captured.len() < COMPARED =>
            {
                frames.push(seconds);
                if frames.len() == STILL {
                    press(true);
                }
            }
            Phase::Timing(frames, before) => {
                press(false);
                let (still, moving) = frames.split_at_mut(STILL);
                still.sort_by(f64::total_cmp);
                moving.sort_by(f64::total_cmp);
                let settings = run.settings.iter().map(|(key, value)| format!(" {key}={value}"));
                let kind = run.reprojects.map_or("", |on| {
                    if on { " reprojected" } else { " by the newest picture alone" }
                });
                let corner = app.canvas.min * screen.input.egui_ctx().pixels_per_point();
                let apart = self.captured.drain(..).map(|(frame, scene)| {
                    difference(&screen.gpu, &frame, [corner.x as u32, corner.y as u32], &scene)
                });
                let apart = apart.collect::<Result<Vec<_>>>()?;
                self.times.push(MotionTimes {
                    name: format!("{}{}{kind}", run.scene, settings.collect::<String>()),
                    redraw: still[STILL / 2],
                    moving: moving[moving.len() * 95 / 100],
                    pictures: (app.presentation.pictures - *before) as f64
                        / moving.iter().sum::<f64>(),
                    difference: (!apart.is_empty())
                        .then(|| apart.iter().sum::<f64>() / apart.len() as f64),
                });
                self.runs.pop();
                self.phase = Phase::Loading;
            }
        }
        Ok(true)
    }
}
