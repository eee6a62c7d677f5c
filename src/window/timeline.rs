//! The timeline: setting, dragging and recording keyframes, scrubbing and playing.

use egui::{Align2, Color32, FontId, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::app::App;
use super::dialog::DialogKind;
use super::keyframes::{self, Keyframes, Settings};
use crate::document::{Animation, Scene, keys};
use crate::error::Result;

/// The seconds from one new keyframe to the next, from one recorded keyframe to the next, and of a spin.
const STEP: f64 = 2.0;
const RECORDED_STEP: f64 = 0.25;
const SPIN: f64 = 6.0;

#[derive(Default)]
pub(super) struct Timeline {
    pub open: bool,
    /// The place of the playhead, in seconds.
    pub time: f64,
    /// The animation while it is on show, and the version of the scene that it is of.
    pub preview: Option<(Animation, u64)>,
    pub running: bool,
    /// The scene as it was when the timeline was opened or the last keyframe was set.
    before: Option<Scene>,
    /// The clock at the start of a recording, and the views so far.
    recording: Option<(f64, Vec<(f64, Settings)>)>,
    /// The keyframe in hand, and the seconds that the bar spans meanwhile.
    held: Option<(usize, f64)>,
}

impl Timeline {
    pub fn reset(&mut self) {
        *self = Self { open: self.open, ..Self::default() };
    }
}

impl App {
    /// Shows the animation at the playhead, in place of the scene itself.
    fn preview(&mut self) {
        if self.timeline.preview.is_none() {
            let animation = Animation::new(self.document.scene());
            self.timeline.preview = self
                .attempt(animation)
                .filter(Animation::moves)
                .map(|own| (own, self.document.version()));
        }
        self.content = None;
    }

    pub fn play(&mut self) {
        self.preview();
        self.timeline.running = !self.timeline.running && self.timeline.preview.is_some();
    }

    /// The scene at the playhead, if that is on show. While it plays, this moves the playhead on.
    pub fn moment(&mut self, context: &egui::Context) -> Option<Result<Scene>> {
        let (timeline, times) = (&mut self.timeline, keyframes::times(self.document.scene()));
        timeline.preview.take_if(|preview| preview.1 != self.document.version());
        timeline.running &= timeline.preview.is_some();
        let (animation, last) = (&timeline.preview.as_ref()?.0, *times.last()?);
        let first = if times.len() > 1 { times[0] } else { 0.0 };
        if timeline.running {
            let time = timeline.time + f64::from(context.input(|input| input.stable_dt.min(0.5)));
            timeline.time = if time > last { first } else { time };
            self.content = None;
            context.request_repaint_after(std::time::Duration::from_millis(15));
        }
        self.content
            .is_none()
            .then(|| animation.at(((timeline.time - first) / (last - first)).clamp(0.0, 1.0)))
    }

    /// Edits the keyframes of the scene with the present view in it.
    fn edit_keys(&mut self, with_view: bool, edit: impl FnOnce(&mut Keyframes, &Scene)) {
        let mut scene = self.document.scene().clone();
        if with_view {
            self.pose_mut();
        }
        let edited = scene.set_all(self.view().into_iter().filter(|_| with_view)).and_then(|()| {
            let mut keyframes = Keyframes::of(&scene);
            edit(&mut keyframes, &scene);
            keyframes.scene()
        });
        self.attempt(edited).into_iter().for_each(|scene| self.document.replace_scene(scene));
    }

    pub fn set_key(&mut self) {
        let (time, before) = (self.timeline.time, self.timeline.before.take());
        self.edit_keys(true, |keys, scene| {
            keys.capture(time, scene, before.as_ref().unwrap_or(scene))
        });
        self.timeline.open = true;
        if keyframes::times(self.document.scene()).last().is_some_and(|&last| last < time + 0.01) {
            self.timeline.time += STEP;
        }
    }

    pub fn toggle_recording(&mut self, clock: f64) {
        let Some((_, views)) = self.timeline.recording.take() else {
            self.pose_mut();
            (self.timeline.open, self.timeline.recording) = (true, Some((clock, Vec::new())));
            return;
        };
        let start = self.timeline.time;
        // Of a rest, only its ends are kept.
        let moves = |at: usize| {
            at == 0
                || views
                    .get(at + 1)
                    .is_none_or(|next| next.1 != views[at].1 || views[at - 1].1 != views[at].1)
        };
        self.edit_keys(true, |keys, scene| {
            for (time, view) in (0..views.len()).filter(|&at| moves(at)).map(|at| &views[at]) {
                keys.set(start + time, view);
                if scene.animated_paths().any(|path| path == keys::ZOOM.path) {
                    keys.set(start + time, &vec![(keys::ZOOM.path.into(), "1".into())]);
                }
            }
        });
        self.timeline.time += views.last().map_or(0.0, |last| last.0) + STEP;
    }

    pub fn timeline_panel(&mut self, ui: &mut Ui) {
        let (scene, clock) = (self.document.scene().clone(), ui.input(|input| input.time));
        self.timeline.before.get_or_insert_with(|| scene.clone());
        if let Some((start, mut views)) = self.timeline.recording.take() {
            if views.last().is_none_or(|last| clock - start >= last.0 + RECORDED_STEP) {
                let time = if views.is_empty() { 0.0 } else { clock - start };
                views.push((
                    time,
                    self.view().into_iter().map(|(key, text)| (key.into(), text)).collect(),
                ));
            }
            self.timeline.recording = Some((start, views));
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(100));
        }
        let times = keyframes::times(&scene);
        ui.add_space(4.0);
        self.bar(ui, &times);
        ui.horizontal_wrapped(|ui| self.timeline_buttons(ui, &scene, &times));
    }

    fn timeline_buttons(&mut self, ui: &mut Ui, scene: &Scene, times: &[f64]) {
        if ui
            .add_enabled(
                scene.has_keyframes(),
                egui::Button::selectable(self.timeline.running, "Play"),
            )
            .clicked()
        {
            self.play();
        }
        if ui
            .button("Set key")
            .on_hover_text("K: the view, the parameters and what you have changed, at the playhead")
            .clicked()
        {
            self.set_key();
        }
        if ui
            .selectable_label(self.timeline.recording.is_some(), "Record")
            .on_hover_text("Shift K: keys along the way that you fly or dive")
            .clicked()
        {
            self.toggle_recording(ui.input(|input| input.time));
        }
        let mut looped = scene.get(keys::LOOP.path).is_some_and(|text| text == "true");
        let spins = scene.is_flame()
            && ui
                .button("Spin")
                .on_hover_text("A loop in which the flame's maps turn once")
                .clicked();
        if ui.checkbox(&mut looped, "loop").on_hover_text("Ends with the first key again").changed()
            || spins
        {
            self.set(&[(keys::LOOP.path, &(looped || spins).to_string())]);
            self.edit_keys(false, |keys, _| {
                if looped || spins {
                    keys.close_loop(STEP)
                }
            });
        }
        if spins {
            let times = keyframes::times(self.document.scene());
            let (first, last) = if let [first, .., last] = times[..] {
                (first, last)
            } else {
                (0.0, times.first().map_or(SPIN, |only| only.max(SPIN)))
            };
            self.edit_keys(false, |own, _| {
                for time in times.into_iter().chain([first, last]) {
                    own.set(
                        time,
                        &vec![(
                            keys::SPIN.path.into(),
                            format!("{:.2}", 360.0 * (time - first) / (last - first)),
                        )],
                    );
                }
            });
        }
        if ui.add_enabled(scene.has_keyframes(), egui::Button::new("Export")).clicked() {
            self.ask_for_file(DialogKind::Animation);
        }
        ui.monospace(format!("{:.2} s", self.timeline.time));
        if let Some(at) = times.iter().position(|time| (time - self.timeline.time).abs() < 0.005) {
            if ui.button("Remove key").clicked() {
                self.edit_keys(false, |keys, _| keys.remove(at));
            }
            let path = format!("key.{}.ease", at + 1);
            let now = scene.get(&path).unwrap_or("linear".into());
            egui::ComboBox::from_id_salt("ease").width(70.0).selected_text(&now).show_ui(
                ui,
                |ui| {
                    for &(name, _) in crate::document::Ease::ALL {
                        if ui.selectable_label(name == now, name).clicked() {
                            self.set(&[(&path, name)]);
                        }
                    }
                },
            );
        }
    }

    fn bar(&mut self, ui: &mut Ui, times: &[f64]) {
        let (response, painter) =
            ui.allocate_painter(vec2(ui.available_width(), 34.0), Sense::click_and_drag());
        let span = self
            .timeline
            .held
            .map_or((1.1 * times.last().map_or(0.0, |last| last + STEP)).max(10.0), |held| held.1);
        let rect = response.rect.shrink2(vec2(8.0, 0.0));
        let x = |time: f64| rect.left() + rect.width() * (time / span) as f32;
        if let Some(pointer) = response.interact_pointer_pos() {
            let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            let apart = |at: &usize| (x(times[*at]) - origin.x).abs();
            let nearest = (0..times.len())
                .min_by(|a, b| apart(a).total_cmp(&apart(b)))
                .filter(|at| apart(at) < 7.0 && origin.y > rect.top() + 12.0);
            if response.drag_started() {
                self.timeline.held = nearest.map(|at| (at, span));
            }
            let time =
                (f64::from((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0) * span * 25.0)
                    .round()
                    / 25.0;
            match self.timeline.held.filter(|held| held.0 < times.len()) {
                Some((at, _)) if time != times[at] => {
                    self.edit_keys(false, |keys, _| keys.move_to(at, time))
                }
                Some(_) => {}
                None => {
                    let time = nearest
                        .filter(|_| !response.dragged() && !response.drag_stopped())
                        .map_or(time, |at| times[at]);
                    if std::mem::replace(&mut self.timeline.time, time) != time
                        || self.timeline.preview.is_none()
                    {
                        self.preview();
                    }
                    self.timeline.running = false;
                }
            }
        }
        self.timeline.held = self.timeline.held.filter(|_| response.dragged());
        painter.rect_filled(response.rect, 3.0, Color32::from_gray(14));
        let decade = 10f64.powf((span / 8.0).log10().floor());
        let step = decade * if span / decade > 30.0 { 5.0 } else { 1.0 };
        for time in (0..=(span / step) as u32).map(|tick| f64::from(tick) * step) {
            painter.vline(x(time), rect.y_range(), Stroke::new(1.0, Color32::from_gray(50)));
            painter.text(
                pos2(x(time) + 3.0, rect.top()),
                Align2::LEFT_TOP,
                time,
                FontId::proportional(10.0),
                Color32::GRAY,
            );
        }
        for middle in times.iter().map(|&time| pos2(x(time), rect.bottom() - 11.0)) {
            let corners = [(0.0, -7.0), (6.0, 0.0), (0.0, 7.0), (-6.0, 0.0)]
                .map(|(x, y)| middle + vec2(x, y));
            painter.add(Shape::convex_polygon(
                corners.to_vec(),
                Color32::GOLD,
                Stroke::new(1.0, Color32::BLACK),
            ));
        }
        let recorded =
            self.timeline.recording.as_ref().and_then(|own| own.1.last()).map(|last| last.0);
        let color = if recorded.is_some() { Color32::RED } else { Color32::WHITE };
        painter.vline(
            x(self.timeline.time + recorded.unwrap_or(0.0)),
            rect.y_range(),
            Stroke::new(2.0, color),
        );
    }
}
