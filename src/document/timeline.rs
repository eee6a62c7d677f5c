//! The `[animation]` table and the `[[key]]` tables.

use super::key::{Key, Motion};
use super::reader::Reader;
use super::tree::{Node, Value};
use super::{edit, keys};
use crate::error::Result;
use crate::spec::named;

named! {
    /// How a value leaves one keyframe for the next.
    pub(crate) enum Ease {
        Linear = "linear",
        Smooth = "smooth",
        In = "in",
        Out = "out",
        Hold = "hold",
    }
}

impl Ease {
    /// How far the value has come when the share `t` of the time has passed.
    pub fn at(self, t: f64) -> f64 {
        match self {
            Self::Linear => t,
            Self::Smooth => (1.0 - (t * std::f64::consts::PI).cos()) / 2.0,
            Self::In => t * t,
            Self::Out => t * (2.0 - t),
            Self::Hold => t.floor(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Keyframe {
    /// In seconds.
    pub time: f64,
    pub ease: Ease,
    pub value: Node,
}

/// The keyframes of one setting, in order of time.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    /// As `set` takes it.
    pub path: String,
    pub keyframes: Vec<Keyframe>,
}

impl Track {
    /// The key that the track changes, or a part of; `None` for a parameter.
    pub fn key(&self) -> Option<&'static Key> {
        Key::along(&self.path.split('.').map(String::from).collect::<Vec<_>>())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    pub frames: Option<usize>,
    pub fps: f64,
    /// Whether the last keyframe is the first again, and so gets no frame of its own.
    pub looped: bool,
    /// The pictures that are averaged into a frame, and the share of the frame's time that they span.
    pub blur: usize,
    pub shutter: f64,
    /// Whether a flame's samples are spread over that time instead.
    pub blurs_samples: bool,
    pub tracks: Vec<Track>,
    /// The time and the ease with which the scene's own values set out.
    pub start: (f64, Ease),
}

impl Timeline {
    pub(super) fn read(reader: &Reader) -> Result<Self> {
        let (root, values, tables) =
            (reader.root, reader.values, reader.optional(&keys::KEYFRAMES)?);
        let mut tracks: Vec<Track> = Vec::new();
        let (mut last, mut start) = (f64::NEG_INFINITY, None);
        for table in tables
            .as_ref()
            .map_or(Ok(&[][..]), |keys| keys.list("[[key]] tables, in double brackets"))?
        {
            table.members("a [[key]] table")?;
            let node =
                table.get("time").ok_or_else(|| table.place.error("this key has no `time`"))?;
            let time = values.within(node, "`time`", 0.0..=1e6)?;
            if time <= last {
                return Err(node.place.error("each key must be later than the one before"));
            }
            last = time;
            let ease = table
                .get("ease")
                .map_or(Ok(Ease::Linear), |node| node.choice("ease", Ease::ALL))?;
            start.get_or_insert((time, ease));
            let mut open = vec![(String::new(), table)];
            while let Some((prefix, table)) = open.pop() {
                for member in table
                    .members("a table")?
                    .iter()
                    .filter(|m| !prefix.is_empty() || !["time", "ease"].contains(&m.key.as_str()))
                {
                    let name = format!("{prefix}{}", member.key);
                    if let Value::Table(_) = member.node.value {
                        open.push((name + ".", &member.node));
                        continue;
                    }
                    let path = track_path(root, &name, &member.place)?;
                    let keyframe = Keyframe { time, ease, value: member.node.clone() };
                    match tracks.iter_mut().find(|track| track.path == path) {
                        Some(track) => track.keyframes.push(keyframe),
                        None => tracks.push(Track { path, keyframes: vec![keyframe] }),
                    }
                }
            }
        }
        Ok(Self {
            frames: reader.optional(&keys::FRAMES)?.map(|frames| frames as usize),
            fps: reader.get(&keys::FPS)?,
            looped: reader.get(&keys::LOOP)?,
            blur: reader.get(&keys::BLUR)? as usize,
            shutter: reader.get(&keys::SHUTTER)?,
            blurs_samples: reader.get(&keys::BLURS_SAMPLES)?,
            // A single key is a goal.
            start: start.filter(|start| start.0 < last).unwrap_or((0.0, Ease::Linear)),
            tracks,
        })
    }
}

/// The full path of the setting that a keyframe calls `name`, if that can be animated.
fn track_path(root: &Node, name: &str, place: &crate::error::Place) -> Result<String> {
    let parts = edit::known_path(root, name, place)?;
    let path = parts.join(".");
    if Key::along(&parts).is_some_and(|key| key.motion == Motion::Fixed) {
        return Err(place.error(format!("`{path}` cannot change during an animation")));
    }
    // All the names of one key share a track.
    Ok(Key::at(&path).map_or(path, |key| key.path.into()))
}
