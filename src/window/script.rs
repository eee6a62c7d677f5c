//! The scripted zooms and flights of `frond bench`. They press the keys that a user would.

use std::time::Instant;

use super::app::{App, PendingAction};
use super::open_scene::OpenScene;
use crate::error::Result;

/// The frames that are timed at rest, and in motion.
const STILL: usize = 20;
const MOVING: usize = 80;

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
}

type Settings = Vec<(&'static str, &'static str)>;

enum Phase {
    Loading,
    /// Waiting for the first picture, and then for the renderer to rest.
    Settling,
    Timing(Vec<f64>, usize),
}

pub(super) struct Script {
    /// A scene, its settings, and the key to hold; the next one last.
    runs: Vec<(&'static str, Settings, egui::Key)>,
    phase: Phase,
    last_frame: Instant,
    pub pictures: usize,
    pub times: Vec<MotionTimes>,
}

impl Script {
    pub fn new() -> Self {
        let zoom =
            |field, zoom| ("dragon", vec![("field", field), ("zoom", zoom)], egui::Key::Plus);
        let fields = ["measure", "distance", "escape", "disks"].into_iter();
        let mut runs: Vec<_> =
            fields.flat_map(|field| [zoom(field, "1"), zoom(field, "1e100")]).collect();
        runs.push(zoom("potential", "1"));
        runs.extend(
            ["1", "1e100"]
                .map(|zoom| ("menger", vec![("passes", "1"), ("zoom", zoom)], egui::Key::W)),
        );
        runs.push(("dragon-mesa", vec![("passes", "1")], egui::Key::W));
        runs.reverse();
        Self {
            runs,
            phase: Phase::Loading,
            last_frame: Instant::now(),
            pictures: 0,
            times: Vec::new(),
        }
    }

    /// Called before each frame. Returns whether frames should follow one another without a pause.
    pub fn step(&mut self, app: &mut App, input: &mut egui::RawInput) -> Result<bool> {
        let seconds =
            std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let Some((name, settings, key)) = self.runs.last() else {
            app.leave_now(PendingAction::Close);
            return Ok(true);
        };
        let mut press = |pressed| {
            input.events.push(egui::Event::Key {
                key: *key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers: Default::default(),
            })
        };
        match &mut self.phase {
            Phase::Loading => {
                let mut document = OpenScene::builtin(name)?;
                document.set(settings)?;
                app.leave_now(PendingAction::For(Box::new(document)));
                (app.shown, self.phase) = (None, Phase::Settling);
            }
            Phase::Settling if app.error.is_some() => {
                return Err(crate::error::Error::device(app.error.take().unwrap_or_default()));
            }
            Phase::Settling if app.shown.as_ref().is_none_or(|shown| !shown.finished) => {
                return Ok(false);
            }
            Phase::Settling => self.phase = Phase::Timing(Vec::new(), self.pictures),
            Phase::Timing(frames, _) if frames.len() < STILL + MOVING => {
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
                let settings: Vec<String> =
                    settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
                let pictures = (self.pictures - *before) as f64 / moving.iter().sum::<f64>();
                let name = format!("{name} {}", settings.join(" "));
                self.times.push(MotionTimes {
                    name,
                    redraw: still[STILL / 2],
                    moving: moving[MOVING * 95 / 100],
                    pictures,
                });
                self.runs.pop();
                self.phase = Phase::Loading;
            }
        }
        Ok(true)
    }
}
