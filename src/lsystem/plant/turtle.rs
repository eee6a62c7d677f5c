//! The turtle of The Algorithmic Beauty of Plants, which turns a string into segments and polygons.

use glam::{DMat3, DVec3};

use super::derivation::ModuleString;
use super::{Polygon, Segment, Shade};
use crate::spec::grammar::{Action, Axis, Grammar};

#[derive(Clone, Copy)]
struct Pose {
    place: DVec3,
    /// Its heading, its left and its up.
    axes: DMat3,
    /// If negative, it is a multiple of a first width that is still to be chosen.
    width: f64,
    color: u16,
    /// The segment that ends here.
    arrival: Option<usize>,
}

pub(super) struct Turtle<'a> {
    grammar: &'a Grammar,
    pose: Pose,
    saved: Vec<Pose>,
    /// The corners of the polygons that are open.
    open: Vec<Vec<DVec3>>,
    /// Whether a segment has begun at the end of each one. Its end is then as wide as the widest of those.
    continued: Vec<bool>,
    pub segments: Vec<Segment>,
    pub polygons: Vec<Polygon>,
    /// The count of `]` and `}` that closed nothing, and of polygons that were never closed.
    pub unmatched: usize,
}

/// The sine and the cosine of so many `degrees`. They are exact at right angles.
fn sin_cos(degrees: f64) -> (f64, f64) {
    match degrees.rem_euclid(360.0) {
        90.0 => (1.0, 0.0),
        180.0 => (0.0, -1.0),
        270.0 => (-1.0, 0.0),
        degrees => degrees.to_radians().sin_cos(),
    }
}

impl<'a> Turtle<'a> {
    /// Draws `string`. If that has grown from an earlier one, it has come the share `growth` of the way.
    pub fn draw(grammar: &'a Grammar, string: &ModuleString, growth: f64) -> Self {
        let axes = DMat3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z);
        let pose = Pose {
            place: DVec3::ZERO,
            axes,
            width: grammar.width.unwrap_or(-1.0),
            color: 0,
            arrival: None,
        };
        let (saved, open, continued, segments, polygons) = Default::default();
        let mut turtle =
            Self { grammar, pose, saved, open, continued, segments, polygons, unmatched: 0 };
        let mut at = 0;
        while at < string.len() {
            let action = grammar.action(string.symbol(at));
            let start = string.grown_from.get(at).map_or(1.0, |&share| f64::from(share));
            turtle.obey(
                action,
                string.parameters(at).first().copied(),
                start + (1.0 - start) * growth,
                start == 0.0,
            );
            at = if action == Action::Cut { string.end_of_branch(grammar, at) } else { at + 1 };
        }
        turtle.unmatched += turtle.open.len();
        turtle
    }

    /// Does the `share` of `action` that has grown so far. A module that `is_new` grows from nothing.
    fn obey(&mut self, action: Action, parameter: Option<f64>, share: f64, is_new: bool) {
        let pose = &mut self.pose;
        match action {
            Action::Step { draws, marks } => {
                if marks && self.open.last().is_some_and(Vec::is_empty) {
                    self.mark();
                }
                let end =
                    self.pose.place + self.pose.axes.x_axis * (parameter.unwrap_or(1.0) * share);
                if end != self.pose.place {
                    self.pose.arrival = draws
                        .then(|| self.add_segment(end, if is_new { share.sqrt() } else { 1.0 }));
                    self.pose.place = end;
                }
                if draws {
                    self.bend(share.min(1.0));
                }
                if marks {
                    self.mark();
                }
            }
            Action::Turn { axis, sign } => {
                self.turn(axis, sign * share * parameter.unwrap_or(self.grammar.angle))
            }
            Action::TurnRound => self.turn(Axis::Up, 180.0 * share),
            Action::Level => {
                let level = DVec3::Y.cross(pose.axes.x_axis);
                if level.length() > 1e-9 {
                    let roll = level.dot(pose.axes.z_axis).atan2(level.dot(pose.axes.y_axis));
                    self.turn(Axis::Heading, roll.to_degrees() * share);
                }
            }
            Action::Save => self.saved.push(*pose),
            Action::Restore => match self.saved.pop() {
                Some(saved) => *pose = saved,
                None => self.unmatched += 1,
            },
            Action::OpenPolygon => self.open.push(Vec::new()),
            Action::Corner => self.mark(),
            Action::ClosePolygon => match self.open.pop() {
                Some(corners) => self.polygons.extend(Polygon::new(corners, self.shade())),
                None => self.unmatched += 1,
            },
            Action::Width => {
                let width =
                    parameter.map_or(pose.width * self.grammar.narrowing, |width| width.max(0.0));
                let width = width.clamp(-1e30, 1e30);
                pose.width = match is_new {
                    true if pose.width * width >= 0.0 => pose.width + (width - pose.width) * share,
                    true => width,
                    false => width * share,
                };
            }
            Action::Color => {
                pose.color =
                    parameter.map_or(pose.color.saturating_add(1), |index| index.round() as u16)
            }
            Action::Cut | Action::None => {}
        }
    }

    fn shade(&self) -> Shade {
        Shade { color: self.pose.color, depth: self.saved.len().min(u16::MAX.into()) as u16 }
    }

    fn mark(&mut self) {
        if let Some(corners) =
            self.open.last_mut().filter(|corners| corners.last() != Some(&self.pose.place))
        {
            corners.push(self.pose.place);
        }
    }

    fn turn(&mut self, axis: Axis, degrees: f64) {
        let (sine, cosine) = sin_cos(degrees);
        let DMat3 { x_axis: heading, y_axis: left, z_axis: up } = &mut self.pose.axes;
        let (from, to) = match axis {
            Axis::Up => (heading, left),
            Axis::Left => (up, heading),
            Axis::Heading => (left, up),
        };
        (*from, *to) = (*from * cosine + *to * sine, *to * cosine - *from * sine);
    }

    /// Turns the heading H towards the tropism T, by |H × T| radians (ABOP figure 2.9).
    fn bend(&mut self, share: f64) {
        let torque = self.pose.axes.x_axis.cross(self.grammar.tropism);
        if let Some(axis) = torque.try_normalize() {
            self.pose.axes = DMat3::from_axis_angle(axis, torque.length() * share) * self.pose.axes;
        }
    }

    /// Draws a line to `end`, with the share `thickness` of the width. Returns its number.
    fn add_segment(&mut self, end: DVec3, thickness: f64) -> usize {
        let (radius, shade) =
            ((self.pose.width * thickness / 2.0).clamp(-1e30, 1e30) as f32, self.shade());
        if let Some(number) = self.pose.arrival {
            let (before, is_continued) = (&mut self.segments[number], &mut self.continued[number]);
            let (old, new) = (before.ends[1] - before.ends[0], end - self.pose.place);
            let is_straight = old.dot(new) > 0.0
                && old.cross(new).length_squared()
                    < 1e-26 * old.length_squared() * new.length_squared();
            // A pose that was saved at its end must find that end where it was.
            let is_held = self.saved.last().is_some_and(|saved| saved.arrival == Some(number));
            if is_straight
                && !is_held
                && !*is_continued
                && before.radii[0] == radius
                && before.shade == shade
            {
                before.ends[1] = end;
                return number;
            }
            // A branch tapers to the widest of those that it carries.
            if radius * before.radii[0] >= 0.0 {
                let widest = if *is_continued {
                    before.radii[1].abs().max(radius.abs())
                } else {
                    radius.abs()
                };
                before.radii[1] = widest
                    .clamp(0.5 * before.radii[0].abs(), before.radii[0].abs())
                    .copysign(before.radii[0]);
            }
            *is_continued = true;
        }
        self.segments.push(Segment { ends: [self.pose.place, end], radii: [radius; 2], shade });
        self.continued.push(false);
        self.segments.len() - 1
    }
}
