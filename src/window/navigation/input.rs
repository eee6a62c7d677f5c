//! From the pointer and the keys to the pose: panning, zooming, turning and flying.

use egui::{Key, Response};
use glam::{DVec2, DVec3};

use super::Navigation;
use crate::document::editing::{Edit, Setting};
use crate::document::{Scene, key, keys};
use crate::render::Cache;
use crate::system::real;
use crate::window::command::{Command, Commands};
use crate::window::pose::{Pose, Screen};
use crate::window::widgets::is_tapped;

/// Doublings of the zoom for each point that the wheel scrolls, and for each second of a key.
const WHEEL: f64 = 0.006;
const KEY_ZOOM: f64 = 2.5;
/// A zoom in keeps a camera's target while the surface is between so many times as far. Otherwise
/// the eye would come to rest in the air, or pass through the surface.
const AROUND_TARGET: std::ops::Range<f64> = 0.5..1.5;

/// The canvas in this frame.
pub(in crate::window) struct Canvas<'a> {
    pub response: &'a Response,
    /// Whether a drag, and the keys, are the view's to take.
    pub has_drag: bool,
    pub has_keys: bool,
    /// How far ahead the surface is at a screen point of a camera, in distances to its target.
    pub surface: &'a dyn Fn(&Pose, DVec2) -> Option<f64>,
}

/// What the user asks of the view in one frame. Keys count by the seconds that they were held.
struct Input {
    seconds: f64,
    pointer: Option<DVec2>,
    /// Right and down.
    arrows: DVec2,
    /// Right, down and forward.
    flight: DVec3,
    /// In radians.
    turn: f64,
    /// In doublings.
    key_zoom: f64,
    wheel: f64,
    drag: DVec2,
    is_other_button: bool,
    shift: bool,
}

impl Input {
    fn read(Canvas { response, has_drag, has_keys, .. }: &Canvas) -> Self {
        let (screen, input) = (Screen(response.rect), response.ctx.input(Clone::clone));
        let seconds = f64::from(input.stable_dt.min(0.1));
        let counts = *has_keys && !input.modifiers.command && !input.modifiers.alt;
        // A tap that begins and ends within one frame counts too.
        let held = |keys: &[Key]| {
            f64::from(
                counts && keys.iter().any(|&key| input.key_down(key) || is_tapped(&input, key)),
            )
        };
        let axis = |less: &[Key], more: &[Key]| (held(more) - held(less)) * seconds;
        let pointer = response.hover_pos().map(|place| screen.point(place));
        let over_canvas = |amount: f64| if pointer.is_some() { amount } else { 0.0 };
        // A drag counts from where the button went down, however many events came in that frame.
        let dragged = match (input.pointer.press_origin(), response.interact_pointer_pos()) {
            (Some(origin), Some(now)) if response.drag_started() => now - origin,
            _ => response.drag_delta(),
        };
        Self {
            seconds,
            pointer,
            arrows: DVec2::new(
                axis(&[Key::ArrowLeft], &[Key::ArrowRight]),
                axis(&[Key::ArrowUp], &[Key::ArrowDown]),
            ),
            flight: DVec3::new(
                axis(&[Key::A], &[Key::D]),
                axis(&[Key::R], &[Key::F]),
                axis(&[Key::S], &[Key::W]),
            ),
            turn: axis(&[Key::E], &[Key::Q]) * 1.2 - over_canvas(input.rotation_delta().into()),
            key_zoom: axis(&[Key::Minus, Key::PageDown], &[Key::Plus, Key::Equals, Key::PageUp])
                * KEY_ZOOM,
            wheel: over_canvas(
                f64::from(input.smooth_scroll_delta.y) * WHEEL
                    + f64::from(input.zoom_delta()).log2(),
            ),
            drag: if *has_drag { screen.vector(dragged) } else { DVec2::ZERO },
            is_other_button: !response.dragged_by(egui::PointerButton::Primary),
            shift: input.modifiers.shift,
        }
    }

    fn move_plane(&self, pose: &mut Pose) {
        pose.zoom(self.wheel, self.pointer.unwrap_or_default());
        pose.zoom(self.key_zoom, DVec2::ZERO);
        if self.is_other_button || self.shift {
            let swing = self.pointer.map(|at| -(at - self.drag).angle_to(at));
            pose.rotate(swing.filter(|swing| swing.is_finite()).unwrap_or(0.0));
        } else {
            pose.pan(self.drag);
        }
        pose.pan(-(self.arrows + DVec2::new(self.flight.x, -self.flight.z)) * 0.8);
        pose.rotate(self.turn);
    }

    fn move_camera(&self, pose: &mut Pose, canvas: &Canvas, log_clearance: f64) {
        for (zoom, place) in
            [(self.wheel, self.pointer.unwrap_or_default()), (self.key_zoom, DVec2::ZERO)]
        {
            let surface = (zoom > 0.0).then(|| (canvas.surface)(pose, place)).flatten();
            surface
                .filter(|ahead| !AROUND_TARGET.contains(ahead))
                .into_iter()
                .for_each(|ahead| pose.refocus(ahead));
            pose.zoom(zoom, place);
        }
        match (self.is_other_button, self.shift) {
            (_, true) => pose.pan(self.drag),
            (false, _) if self.flight == DVec3::ZERO => pose.orbit(self.drag * 3.0),
            _ => pose.look(self.drag * 1.5),
        }
        pose.orbit(DVec2::new(self.turn, 0.0) - self.arrows * 1.2);
        pose.fly(self.flight * 0.9, log_clearance);
    }
}

impl Navigation {
    /// Moves the view by this frame's input. Slices and flames in space move by edits of `scene`.
    pub fn navigate(
        &mut self,
        canvas: &Canvas,
        scene: &Scene,
        cache: &Cache,
        commands: &mut Commands,
    ) {
        let (input, context) = (Input::read(canvas), &canvas.response.ctx);
        self.is_braked &= input.wheel != 0.0;
        let by_keys = input.arrows != DVec2::ZERO
            || input.flight != DVec3::ZERO
            || input.turn != 0.0
            || input.key_zoom != 0.0;
        let by_hand = input.wheel != 0.0 || input.drag != DVec2::ZERO;
        self.is_steady = !by_hand && (by_keys || self.is_diving());
        if by_keys || by_hand || self.is_diving() {
            context.request_repaint();
        }
        if self.is_braked {
            return;
        } else if !by_keys && !by_hand {
            if let Err(error) = self.dive(scene, input.seconds, cache) {
                self.stop_diving();
                commands.push(Command::Fail(error));
            }
            return;
        }
        (self.autopilot, self.was_moved) = (None, true);
        let mut add = |key: &'static key::Key, step: f64, unit: f64| {
            let value = scene.number(key).unwrap_or(0.0) + step;
            let value = if unit > 0.0 { (value / unit).round() / unit.recip() } else { value };
            commands.push(Command::Edit(Edit::Set(key, Setting::Number(value))));
        };
        if input.flight.y != 0.0 && scene.is_slice() && !scene.is_landscape() {
            add(
                &keys::SLICE_OFFSET,
                -input.flight.y * 0.2 * self.pose().map_or(1.0, Pose::span),
                0.0,
            );
        }
        // The other button orbits a flame in space.
        let orbits = input.is_other_button
            && !input.shift
            && scene.flame().is_some_and(|flame| flame.spatial);
        if orbits && input.drag != DVec2::ZERO {
            add(&keys::YAW, 170.0 * input.drag.x, 0.01);
            return add(&keys::PITCH, -170.0 * input.drag.y, 0.01);
        }
        let measured = self.log_clearance;
        match self.pin() {
            Some(pose) if pose.is_camera() => {
                let height = || real::float(&pose.center[2]).abs().max(0.02).log2();
                let log_clearance = if scene.is_landscape() {
                    height()
                } else {
                    measured.unwrap_or(pose.log_size - 1.5)
                };
                input.move_camera(pose, canvas, log_clearance);
                // Until it is measured again, assume that a step forward was towards the surface.
                let nearer =
                    (1.0 - input.flight.z.max(0.0) * 0.9).log2() - input.wheel - input.key_zoom;
                self.log_clearance = Some(log_clearance + nearer);
            }
            Some(pose) => input.move_plane(pose),
            None => {}
        }
    }
}
