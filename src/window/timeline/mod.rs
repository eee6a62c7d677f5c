//! The timeline: its playhead, and setting and recording keyframes.

mod controls;

use std::sync::Arc;
use std::time::Duration;

use crate::document::Scene;
use crate::document::editing::KeyframeEdit;
use crate::spec::viewpoint::Viewpoint;

/// The seconds from one new keyframe to the next, and from one recorded keyframe to the next.
const STEP: f64 = 2.0;
const RECORDED_STEP: f64 = 0.25;
/// How long playing rests on the last keyframe. A key that changes in steps, as a rule does, shows only there.
const HOLD: f64 = 1.2;

struct Recording {
    /// The clock at its start.
    start: f64,
    /// Each with its seconds since then.
    views: Vec<(f64, Viewpoint)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    /// The scene itself is on show.
    #[default]
    Off,
    Paused,
    Playing,
}

#[derive(Default)]
pub(super) struct Timeline {
    pub is_open: bool,
    /// The place of the playhead, in seconds.
    time: f64,
    mode: Mode,
    /// The scene as it was when the timeline was opened or the last keyframe was set.
    before: Option<Arc<Scene>>,
    recording: Option<Recording>,
    /// The keyframe that is being dragged, and the seconds that the bar spans meanwhile.
    held: Option<(usize, f64)>,
}

/// The first and the last second of an animation. One with a single keyframe starts from the scene.
fn extent(scene: &Scene) -> Option<[f64; 2]> {
    match scene.keyframe_times()[..] {
        [first, .., last] => Some([first, last]),
        [only] if only > 0.0 => Some([0.0, only]),
        _ => None,
    }
}

impl Timeline {
    pub fn change_scene(&mut self) {
        *self = Self { is_open: self.is_open, ..Self::default() };
    }

    /// The share of the animation that has passed at the playhead, if that is on show.
    pub fn progress(&self, scene: &Scene) -> Option<f64> {
        let [first, last] = (self.mode != Mode::Off).then(|| extent(scene))??;
        Some(((self.time - first) / (last - first)).clamp(0.0, 1.0))
    }

    pub fn is_playing(&self) -> bool {
        self.mode == Mode::Playing
    }

    /// Shows the animation at `time`, or where the playhead is.
    pub fn pause(&mut self, time: Option<f64>) {
        (self.mode, self.time) = (Mode::Paused, time.unwrap_or(self.time));
    }

    pub fn play(&mut self, scene: &Scene) {
        let Some([first, last]) = extent(scene) else { return };
        (self.mode, self.is_open) = (Mode::Playing, true);
        if !(first..last).contains(&self.time) {
            self.time = first;
        }
    }

    /// Shows the scene itself again.
    pub fn stop(&mut self) {
        self.mode = Mode::Off;
    }

    /// Moves the playhead on by one frame, while it plays.
    pub fn advance(&mut self, context: &egui::Context, scene: &Scene) {
        match (self.mode != Mode::Off).then(|| extent(scene)).flatten() {
            None => self.stop(),
            Some([first, last]) if self.is_playing() => {
                let time = self.time + f64::from(context.input(|input| input.stable_dt.min(0.5)));
                self.time = if time > last + if scene.is_looped() { 0.0 } else { HOLD } {
                    first
                } else {
                    time
                };
                context.request_repaint_after(Duration::from_millis(15));
            }
            Some(_) => {}
        }
    }

    /// A keyframe at the playhead of what is `shown`. After the last one, the playhead moves on.
    pub fn capture(&mut self, shown: &Scene, viewpoint: Viewpoint) -> KeyframeEdit {
        let (time, before) = (self.time, self.before.take());
        if shown.keyframe_times().last().is_none_or(|&last| last < time + 0.01) {
            self.time += STEP;
        }
        self.is_open = true;
        let before = before.as_deref().unwrap_or(shown).clone().into();
        KeyframeEdit::Capture {
            time,
            viewpoint: viewpoint.into(),
            shown: shown.clone().into(),
            before,
        }
    }

    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// Starts a recording, or ends it at `viewpoint` and gives its keyframes.
    pub fn toggle_recording(&mut self, clock: f64, viewpoint: Viewpoint) -> Option<KeyframeEdit> {
        let Some(Recording { start, mut views }) = self.recording.take() else {
            (self.is_open, self.recording) =
                (true, Some(Recording { start: clock, views: Vec::new() }));
            return None;
        };
        views.pop_if(|(time, _)| *time > 0.0 && clock - start < *time + RECORDED_STEP / 2.0);
        views.push((clock - start, viewpoint));
        // Of a rest, only the ends are kept.
        let is_at_rest = |at: usize| {
            at > 0
                && views
                    .get(at + 1)
                    .is_some_and(|next| next.1 == views[at].1 && views[at - 1].1 == views[at].1)
        };
        let kept = views.iter().enumerate().filter(|(at, _)| !is_at_rest(*at));
        let keys =
            kept.map(|(_, (time, viewpoint))| (self.time + time, viewpoint.clone())).collect();
        self.time += views.last().map_or(0.0, |(time, _)| *time) + STEP;
        Some(KeyframeEdit::Views(keys))
    }

    /// Adds the view to the recording, if it is time for another.
    pub fn record(&mut self, context: &egui::Context, viewpoint: impl FnOnce() -> Viewpoint) {
        let Some(Recording { start, views }) = &mut self.recording else { return };
        let time = if views.is_empty() { 0.0 } else { context.input(|input| input.time) - *start };
        if views.last().is_none_or(|(last, _)| time >= last + RECORDED_STEP) {
            views.push((time, viewpoint()));
        }
        context.request_repaint_after(Duration::from_millis(100));
    }
}
