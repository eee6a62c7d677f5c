//! From the pointer and the keys to the pose: panning, zooming, turning, flying and the autopilot.

use egui::{Key, Response};
use glam::{DVec2, DVec3};

use super::app::App;
use super::canvas::Screen;
use super::worker::Command;

use crate::document::keys;
use crate::error::Result;
use crate::flame::Aim;
use crate::spec::Subject;
use crate::system::Edge;
use crate::system::real::{self, Point};

/// Doublings of the zoom for each point that the wheel scrolls, and for each second of a key or a dive.
const WHEEL: f64 = 0.006;
const KEY_ZOOM: f64 = 2.5;
const DIVE_ZOOM: f64 = 1.6;

#[derive(Default)]
pub(super) struct Motion {
    /// Whether the wheel is ignored until it has run out, so that a jump is not undone by it.
    braked: bool,
    pub autopilot: Option<Autopilot>,
    /// log₂ of the camera's distance from the surface, as last measured.
    pub log_clear: Option<f64>,
}

/// A dive towards one point of the attractor, whose digits are worked out as they are needed.
pub(super) struct Autopilot {
    way: Vec<Edge>,
    target: Point,
    bits: usize,
    /// Whether a point of a flame is still being looked for.
    waits: bool,
}

impl Motion {
    pub fn braked() -> Self {
        Self { braked: true, ..Self::default() }
    }

    /// Gives the autopilot the point of a flame that it waits for.
    pub fn dive_to(&mut self, point: DVec2) {
        if let Some(pilot) = self.autopilot.as_mut().filter(|pilot| pilot.waits) {
            (pilot.target, pilot.waits) = (real::point(point.extend(0.0), real::BASE_BITS), false);
        }
    }
}

impl App {
    pub fn toggle_autopilot(&mut self) {
        if self.motion.autopilot.take().is_none() {
            let aimed = self.aim();
            self.motion.autopilot = self.attempt(aimed);
        }
    }

    fn aim(&mut self) -> Result<Autopilot> {
        let mut scene = self.document.scene().clone();
        scene.set_all(self.view_at(self.size))?;
        let projection = scene.projection(&self.cache)?;
        let Some(ifs) = scene
            .ifs()
            .filter(|ifs| ifs.system.is_bounded() && !scene.is_landscape() && !scene.is_slice())
        else {
            let target = self
                .pose
                .as_ref()
                .map_or(projection.focus.clone(), |pose| pose.point_at(DVec2::ZERO));
            let mut waits = false;
            if let Subject::Flame(flame, _) = &scene.spec().subject
                && projection.focal.is_none()
            {
                let seen = projection.world_extent();
                let (center, reach) =
                    (seen.center().truncate(), seen.size().truncate().min_element() / 4.0);
                self.effects.commands.push(Command::Aim(Aim {
                    flame: flame.clone(),
                    center,
                    reach,
                }));
                waits = true;
            }
            return Ok(Autopilot { way: Vec::new(), target, bits: usize::MAX, waits });
        };
        // From a view of the whole it takes the system's best spot, and from any other the nearest.
        let way = if projection.depth < 1.0 && projection.focal.is_none() {
            Vec::new()
        } else {
            self.cache.attractor(ifs)?.nearest_piece(&projection, &projection.center)?.edges.clone()
        };
        Ok(Autopilot { way, target: projection.focus, bits: 0, waits: false })
    }

    fn steer(&mut self, seconds: f64) -> Result<()> {
        let (scene, depth) =
            (self.document.scene(), self.pose.as_ref().map_or(0.0, super::pose::Pose::depth));
        let Some(pilot) = self.motion.autopilot.as_mut().filter(|pilot| !pilot.waits) else {
            return Ok(());
        };
        if let Some(ifs) = scene.ifs().filter(|_| pilot.bits != usize::MAX) {
            let attractor = self.cache.attractor(ifs)?;
            if pilot.bits < attractor.bits_for(depth) {
                pilot.bits = attractor.bits_for(1.5 * depth + 256.0);
                pilot.target = real::sum(&attractor.point_in(&pilot.way, pilot.bits)?, &ifs.origin);
            }
        }
        let target = pilot.target.clone();
        self.pose_mut().into_iter().for_each(|pose| {
            pose.dive(seconds * DIVE_ZOOM / if pose.is_camera() { 2.0 } else { 1.0 }, &target)
        });
        Ok(())
    }

    /// Moves the pose by this frame's input. `free` is whether a drag is the view's to take.
    pub fn navigate(&mut self, response: &Response, screen: Screen, free: bool) {
        let context = &response.ctx;
        let typing = self.is_asking(context);
        let input = context.input(Clone::clone);
        let seconds = f64::from(input.stable_dt.min(0.1));
        // A tap that begins and ends within one frame counts too.
        let tapped = |wanted: Key| {
            input.events.iter().any(|event| matches!(event, egui::Event::Key { key, pressed: true, modifiers, .. } if *key == wanted && !modifiers.command))
        };
        let held = |keys: &[Key]| {
            f64::from(
                !typing
                    && !input.modifiers.command
                    && keys.iter().any(|&key| input.key_down(key) || tapped(key)),
            )
        };
        let axis = |less: &[Key], more: &[Key]| (held(more) - held(less)) * seconds;
        let arrows = DVec2::new(
            axis(&[Key::ArrowLeft], &[Key::ArrowRight]),
            axis(&[Key::ArrowUp], &[Key::ArrowDown]),
        );
        let flight = DVec3::new(
            axis(&[Key::A], &[Key::D]),
            axis(&[Key::R], &[Key::F]),
            axis(&[Key::S], &[Key::W]),
        );
        let mut turn = axis(&[Key::E], &[Key::Q]) * 1.2;
        let key_zoom =
            axis(&[Key::Minus, Key::PageDown], &[Key::Plus, Key::Equals, Key::PageUp]) * KEY_ZOOM;
        let pointer = response.hover_pos().map(|place| screen.point(place));
        let wheel = pointer.map_or(0.0, |_| {
            f64::from(input.smooth_scroll_delta.y) * WHEEL + f64::from(input.zoom_delta()).log2()
        });
        self.motion.braked &= wheel != 0.0;
        if self.motion.braked {
            return context.request_repaint();
        }
        turn -= pointer.map_or(0.0, |_| f64::from(input.rotation_delta()));
        // A drag counts from where the button went down, however many events came in that frame.
        let moved = match (input.pointer.press_origin(), response.interact_pointer_pos()) {
            (Some(origin), Some(now)) if response.drag_started() => now - origin,
            _ => response.drag_delta(),
        };
        let drag = if free { screen.vector(moved) } else { DVec2::ZERO };
        let other_button = !response.dragged_by(egui::PointerButton::Primary);

        let by_keys =
            arrows != DVec2::ZERO || flight != DVec3::ZERO || turn != 0.0 || key_zoom != 0.0;
        let by_hand = wheel != 0.0 || drag != DVec2::ZERO;
        self.steady = !by_hand && (by_keys || self.motion.autopilot.is_some());
        if !by_keys && !by_hand {
            if self.motion.autopilot.is_some() {
                let steered = self.steer(seconds);
                if self.attempt(steered).is_none() || self.error.is_some() {
                    self.motion.autopilot = None;
                }
                context.request_repaint();
            }
            return;
        }
        if flight.y != 0.0
            && self.document.scene().is_slice()
            && !self.document.scene().is_landscape()
        {
            let (scene, path) = (self.document.scene(), keys::SLICE_OFFSET.path);
            let now = scene.get(path).and_then(|offset| scene.evaluate(&offset)).unwrap_or(0.0);
            let step = flight.y * 0.2 * self.pose.as_ref().map_or(1.0, |pose| pose.log_size.exp2());
            self.set(&[(path, &real::short(now - step))]);
        }
        // The other button orbits a flame in space.
        let orbits = other_button
            && !input.modifiers.shift
            && self.document.scene().flame().is_some_and(|flame| flame.spatial);
        if orbits && drag != DVec2::ZERO {
            let scene = self.document.scene();
            let [yaw, pitch] =
                [(keys::YAW.path, drag.x), (keys::PITCH.path, -drag.y)].map(|(path, step)| {
                    let now =
                        scene.get(path).and_then(|angle| scene.evaluate(&angle)).unwrap_or(0.0);
                    (path, format!("{:.2}", now + 170.0 * step))
                });
            self.set(&[(yaw.0, &yaw.1), (pitch.0, &pitch.1)]);
            return context.request_repaint();
        }
        let (landscape, log_clear) = (self.document.scene().is_landscape(), self.motion.log_clear);
        let Some(pose) = self.pose_mut() else { return };
        pose.zoom(wheel, pointer.unwrap_or_default());
        pose.zoom(key_zoom, DVec2::ZERO);
        let mut clear = log_clear.unwrap_or(pose.log_size - 1.5);
        if pose.is_camera() {
            match (other_button, input.modifiers.shift) {
                (_, true) => pose.pan(drag),
                (false, _) if flight == DVec3::ZERO => pose.orbit(drag * 3.0),
                _ => pose.look(drag * 1.5),
            }
            pose.orbit(DVec2::new(turn, 0.0) - arrows * 1.2);
            clear =
                if landscape { real::float(&pose.center[2]).abs().max(0.02).log2() } else { clear };
            pose.fly(flight * 0.9, clear);
            // Until it is measured again, assume that a step forward was towards the surface.
            clear += (1.0 - flight.z.max(0.0) * 0.9).log2() - wheel - key_zoom;
        } else {
            let swing = pointer.map_or(0.0, |at| -(at - drag).angle_to(at));
            if other_button || input.modifiers.shift {
                pose.rotate(if swing.is_finite() { swing } else { 0.0 })
            } else {
                pose.pan(drag)
            }
            pose.pan(-(arrows + DVec2::new(flight.x, -flight.z)) * 0.8);
            pose.rotate(turn);
        }
        self.motion = Motion { log_clear: Some(clear), ..Motion::default() };
        context.request_repaint();
    }
}
