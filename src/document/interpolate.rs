//! The value of a setting between two keyframes, as text that a scene takes.
//!
//! Centres become expressions in the keyframes' own words, so no digit is lost at any depth.

use glam::DVec3;

use super::framing::Pivot;
use super::key::Motion;
use super::timeline::{Keyframe, Track};
use super::tree::Node;
use super::types::Kind;
use super::{Scene, color, edit, keys};
use crate::error::Result;
use crate::spec::color::{Palette, text as color_text};
use crate::spec::expr::Expr;
use crate::spec::params::ExactPoint;
use crate::system::real::{self, log2, power_text, short};

impl Track {
    /// The keyframes on either side of `time`, and how far the value has come from the first to the second.
    fn around(&self, time: f64) -> (&Keyframe, &Keyframe, f64) {
        let next =
            self.keyframes.partition_point(|key| key.time <= time).min(self.keyframes.len() - 1);
        let (from, to) = (&self.keyframes[next.saturating_sub(1)], &self.keyframes[next]);
        (
            from,
            to,
            if to.time > from.time {
                from.ease.at(((time - from.time) / (to.time - from.time)).clamp(0.0, 1.0))
            } else {
                0.0
            },
        )
    }
}

pub(super) struct Moment<'a> {
    pub scene: &'a Scene,
    pub tracks: &'a [Track],
    pub pivot: &'a Pivot,
    pub time: f64,
}

fn text(node: &Node) -> String {
    node.written().unwrap_or_default()
}

impl Moment<'_> {
    fn track(&self, path: &str) -> Option<&Track> {
        self.tracks.iter().find(|track| track.path == path)
    }

    fn log(&self, node: &Node) -> Result<f64> {
        match Expr::read(node)?.evaluate(&self.scene.resolved.values)? {
            value if value > real::Real::ZERO => Ok(log2(&value)),
            _ => Err(node.place.error("this must be greater than zero")),
        }
    }

    pub fn value(&self, track: &Track) -> Result<String> {
        let (from, to, t) = track.around(self.time);
        let (a, b, key) = (&from.value, &to.value, track.key());
        let kind = key.map(|key| self.scene.kind_of(key));
        let motion = match key.map(|key| (key.effective_motion(), key.path == track.path)) {
            Some((motion, true) | (motion @ Motion::Step, _)) => motion,
            // One number of a list, or a parameter.
            _ => Motion::Linear,
        };
        let whole_palette = kind == Some(Kind::Palette) && track.path == keys::PALETTE.path;
        Ok(match motion {
            _ if t == 0.0 || text(a) == text(b) && motion != Motion::Eye => text(a),
            _ if t == 1.0 => text(b),
            Motion::Fixed | Motion::Step => text(a),
            Motion::Logarithmic => power_text(self.log(a)? * (1.0 - t) + self.log(b)? * t, 12),
            Motion::Center => along(
                a,
                b,
                t,
                [from.time, self.time, to.time].map(|time| self.log_span(time).unwrap_or(0.0)),
            ),
            Motion::Target => along(
                a,
                b,
                t,
                [from.time, self.time, to.time].map(|time| self.sight(time).map_or(0.0, |s| s.1)),
            ),
            Motion::Eye => match (self.sight(self.time), self.target()) {
                (Some((direction, log_distance)), Some(target)) => {
                    let distance = power_text(log_distance, 15);
                    let sums = target.iter().enumerate().map(|(axis, x)| {
                        format!("({x}) + {} * {distance}", short(direction[axis]))
                    });
                    format!("[{}]", sums.collect::<Vec<_>>().join(", "))
                }
                _ => self.blend(a, b, t, false),
            },
            Motion::Linear if whole_palette => {
                let (a, b) = (Palette::read(a)?, Palette::read(b)?);
                // Enough steps to meet every stop of both, as far as the shaders tell them apart.
                let [m, n] = [&a, &b].map(|palette| (palette.0.len() - 1).max(1));
                let steps =
                    (1..=n).map(|times| times * m).find(|steps| steps % n == 0).unwrap_or(m);
                let steps = (steps * 32usize.div_ceil(steps)).min(4095.max(m).max(n));
                let stops = (0..=steps)
                    .map(|stop| stop as f32 / steps as f32)
                    .map(|x| color_text(a.at(x).lerp(b.at(x), t as f32).extend(1.0)));
                stops.collect::<Vec<_>>().join(",")
            }
            Motion::Linear => self.blend(a, b, t, matches!(kind, Some(Kind::Whole(_)))),
        })
    }

    /// Numbers, colours and lists of them blend; anything else waits for the next keyframe.
    fn blend(&self, a: &Node, b: &Node, t: f64, whole: bool) -> String {
        if let (Some(a), Some(b)) = (a.as_list(), b.as_list())
            && a.len() == b.len()
        {
            return format!(
                "[{}]",
                a.iter()
                    .zip(b)
                    .map(|(a, b)| self.blend(a, b, t, whole))
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        match (
            self.scene.resolved.values.number(a),
            self.scene.resolved.values.number(b),
            color::read(a),
            color::read(b),
        ) {
            (Ok(a), Ok(b), ..) if whole => short((a + (b - a) * t).round()),
            (Ok(_), Ok(_), ..) => mixed(a, b, &short(t)),
            (.., Ok(a), Ok(b)) => color_text(a.lerp(b, t as f32)),
            _ => text(a),
        }
    }

    /// log₂ of the span at `time`, up to a constant.
    fn log_span(&self, time: f64) -> Result<f64> {
        let log = |path| {
            let Some((from, to, t)) = self.track(path).map(|track| track.around(time)) else {
                return Ok(0.0);
            };
            Ok::<_, crate::error::Error>(
                self.log(&from.value)? * (1.0 - t) + self.log(&to.value)? * t,
            )
        };
        Ok(log(keys::SPAN.path)? - log(keys::ZOOM.path)?)
    }

    /// The target's coordinates now.
    fn target(&self) -> Option<Vec<String>> {
        let written = self
            .track(keys::TARGET.path)
            .map_or_else(|| self.scene.get(keys::TARGET.path), |track| self.value(track).ok());
        let Some(written) = written else { return Some(self.pivot.target.clone()) };
        let inside = written.strip_prefix('[')?.strip_suffix(']')?;
        Some(edit::split(inside).into_iter().map(|x| x.trim().into()).collect())
    }

    /// The direction from the target to the eye at `time`, and log₂ of their distance. The eye
    /// swings around the target, and closes in on it evenly in the logarithm.
    fn sight(&self, time: f64) -> Option<(DVec3, f64)> {
        const BITS: usize = 1280;
        let (from, to, t) = self.track(keys::EYE.path)?.around(time);
        let point = |node: &Node| {
            let exprs: Result<Vec<Expr>> =
                node.tuple(3, "numbers").ok()?.iter().map(Expr::read).collect();
            ExactPoint::new(exprs.ok()?, &self.scene.resolved.params).at(BITS).ok()
        };
        let offset = |key: &Keyframe| {
            let target = match self.track(keys::TARGET.path).map(|track| track.around(key.time)) {
                Some((a, b, t)) => point(if t < 0.5 { &a.value } else { &b.value })?,
                None => point(
                    &Node::from_override(&edit::value(&self.target()?.join(",")), &key.value.place)
                        .ok()?,
                )?,
            };
            let offset = real::difference(&point(&key.value)?, &target);
            let power = offset.iter().filter_map(real::exponent).max()?;
            let scaled = DVec3::from_array(offset.each_ref().map(|x| real::scaled(x, power)));
            Some((scaled.normalize(), scaled.length().log2() + power as f64))
        };
        let ((a, near), (b, far)) = (offset(from)?, offset(to)?);
        Some((swing(a, b, self.pivot.up, t), near + (far - near) * t))
    }
}

/// The direction the share `t` of the way from `a` to `b`, turning around `up` and rising evenly.
fn swing(a: DVec3, b: DVec3, up: DVec3, t: f64) -> DVec3 {
    let level = |v: DVec3| {
        Some(v - up * v.dot(up)).filter(|level| level.length() > 1e-9).map(DVec3::normalize)
    };
    let Some(from) = level(a).or(level(b)) else { return a.slerp(b, t) };
    let to = level(b).unwrap_or(from);
    // A half turn goes anticlockwise, whatever the rounding.
    let turn = t * (from.cross(to).dot(up) + 1e-12).atan2(from.dot(to));
    let rise =
        (1.0 - t) * a.dot(up).clamp(-1.0, 1.0).asin() + t * b.dot(up).clamp(-1.0, 1.0).asin();
    (from * turn.cos() + up.cross(from) * turn.sin()) * rise.cos() + up * rise.sin()
}

/// `a` and then the share `weight` of the way to `b`.
fn mixed(a: &Node, b: &Node, weight: &str) -> String {
    let (a, b) = (text(a), text(b));
    match (a.parse::<f64>(), b.parse::<f64>(), weight.parse::<f64>()) {
        _ if a == b => a,
        (Ok(x), Ok(y), Ok(t)) if a.len().max(b.len()) < 10 && t > 1e-3 && (y - x).abs() > 1e-9 => {
            short(x + (y - x) * t)
        }
        _ => format!("({a}) + (({b}) - ({a})) * {weight}"),
    }
}

/// A point that moves from `a` to `b` in step with a scale whose log₂ goes from `logs[0]` through
/// `logs[1]` to `logs[2]`. One point of the world then keeps its place in the picture.
fn along(a: &Node, b: &Node, t: f64, logs: [f64; 3]) -> String {
    let ((deep, shallow), [least, now, most]) =
        if logs[0] < logs[2] { ((a, b), logs) } else { ((b, a), [logs[2], logs[1], logs[0]]) };
    let rise = |log: f64| log + (1.0 - (least - log).exp2()).log2();
    let weight = match () {
        () if most - least < 1e-6 || !(least..=most).contains(&now) => {
            short(if logs[0] < logs[2] { t } else { 1.0 - t })
        }
        () if now <= least => "0".into(),
        () => power_text(rise(now) - rise(most), 15),
    };
    let pairs =
        deep.as_list().unwrap_or_default().iter().zip(shallow.as_list().unwrap_or_default());
    format!("[{}]", pairs.map(|(a, b)| mixed(a, b, &weight)).collect::<Vec<_>>().join(", "))
}
