//! Animations: a scene for every moment, from the scene's keyframes.
//!
//! A frame follows from its time alone, so any range of frames can be rendered anywhere.

use super::framing::{self, Pivot};
use super::interpolate::Moment;
use super::timeline::{Ease, Keyframe, Timeline, Track};
use super::tree::{Node, Value};
use super::{Scene, edit, keys};
use crate::error::{Result, Source};

/// How long a dive or a spin takes, in seconds.
const DIVE_SECONDS: f64 = 6.0;
/// An automatic view holds the subject at the ends of so many even steps.
const MOMENTS: u32 = 16;

/// A scene in motion.
///
/// ```
/// let mut scene = frond::Scene::builtin("dragon")?;
/// scene.set("frames", "5")?;
/// let dive = frond::Animation::dive(&scene, "1e8")?;
/// assert_eq!(dive.scene(2)?.get("zoom").unwrap(), "1e4");
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Animation {
    scene: Scene,
    tracks: Vec<Track>,
    /// The times of the first keyframe and of the last.
    times: [f64; 2],
    frames: usize,
    pivot: Pivot,
    notes: Vec<String>,
}

impl Animation {
    /// The animation that the scene's keyframes describe. A scene without any stands still.
    ///
    /// # Errors
    /// If the system cannot be framed.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::with(scene, tracks_from_start(scene))
    }

    /// The scene's animation with a dive that divides the span by `zoom`, a number or an expression.
    ///
    /// # Errors
    /// If `zoom` is no positive number.
    pub fn dive(scene: &Scene, zoom: &str) -> Result<Self> {
        let (mut exposed, mut end) = (scene.clone(), scene.clone());
        if let Some(span) = scene.own_exposed_span() {
            exposed.set(keys::EXPOSED_SPAN.path, &span.to_string())?;
        }
        let scene = &exposed;
        end.zoom(zoom)?;
        let mut tracks = tracks_from_start(scene);
        tracks.retain(|track| track.path != keys::ZOOM.path);
        let place = Source::new("zoom", zoom).place(0..zoom.len());
        let key = |time, scene: &Scene| {
            let value = Value::Text(scene.get(keys::ZOOM.path).unwrap_or("1".into()));
            Keyframe { time, ease: Ease::Linear, value: Node { value, place: place.clone() } }
        };
        let [first, last] =
            span(&tracks).filter(|[first, last]| first < last).unwrap_or([0.0, DIVE_SECONDS]);
        tracks.push(Track {
            path: keys::ZOOM.path.into(),
            keyframes: vec![key(first, scene), key(last, &end)],
        });
        Self::with(scene, tracks)
    }

    /// A loop in which a flame's maps turn once round, as those of an Electric Sheep do.
    ///
    /// # Errors
    /// If the scene is no flame.
    pub fn spin(scene: &Scene) -> Result<Self> {
        if scene.flame().is_none() {
            return Err(scene.tree.place.error("only a flame can spin"));
        }
        // A flame file with `<motion>` comes with its loop.
        if scene.origin.is_some() && scene.animated_paths().any(|path| path == keys::SPIN.path) {
            return Self::new(scene);
        }
        let (mut scene, start) = (scene.clone(), scene.get(keys::SPIN.path).unwrap_or("0".into()));
        scene.set(keys::LOOP.path, "true")?;
        let key = |time, text| Keyframe {
            time,
            ease: Ease::Linear,
            value: Node { value: Value::Text(text), place: scene.tree.place.clone() },
        };
        let keyframes =
            vec![key(0.0, start.clone()), key(DIVE_SECONDS, format!("({start}) + 360"))];
        Self::with(&scene, vec![Track { path: keys::SPIN.path.into(), keyframes }])
    }

    fn with(scene: &Scene, tracks: Vec<Track>) -> Result<Self> {
        let (timeline, times) = (&scene.resolved.timeline, span(&tracks).unwrap_or_default());
        let natural = ((times[1] - times[0]) * timeline.fps).round().min(1e6) as usize
            + usize::from(!timeline.looped);
        let frames = timeline.frames.unwrap_or(natural.max(1));
        let unset = tracks
            .iter()
            .filter(|track| track.keyframes[0].value.written().is_some_and(|text| text.is_empty()));
        let note = |track: &Track| {
            format!("`{}` has no value to blend from, so it sets in at its first key", track.path)
        };
        let notes = unset.map(note).collect();
        let unframed =
            Self { scene: scene.clone(), tracks, times, frames, pivot: Pivot::default(), notes };
        let moments =
            (0..=MOMENTS).filter_map(|at| unframed.at(f64::from(at) / f64::from(MOMENTS)).ok());
        let mut scene = scene.clone();
        scene.film = None;
        let pivot = framing::hold_view(&mut scene, &unframed.tracks, moments)?;
        Ok(Self { scene, pivot, ..unframed })
    }

    /// What the user should know about the keyframes.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether anything changes from frame to frame.
    pub fn moves(&self) -> bool {
        self.times[0] < self.times[1]
    }

    /// The count of frames.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Frames a second.
    pub fn fps(&self) -> f64 {
        self.timeline().fps
    }

    /// The scene when the share `progress` of the animation has passed, from 0 to 1.
    ///
    /// # Errors
    /// If the keyframes give no valid scene there.
    pub fn at(&self, progress: f64) -> Result<Scene> {
        let time = self.times[0] + (self.times[1] - self.times[0]) * progress;
        let moment = Moment { scene: &self.scene, tracks: &self.tracks, pivot: &self.pivot, time };
        let changes =
            self.tracks.iter().map(|track| Ok((track.path.as_str(), moment.value(track)?)));
        let mut scene = self.scene.clone();
        scene.set_all(changes.collect::<Result<Vec<_>>>()?)?;
        Ok(scene)
    }

    /// The share of the animation that has passed at `frame`, which may lie between two.
    fn progress(&self, frame: f64) -> f64 {
        match self.timeline().looped {
            true => (frame / self.frames as f64).rem_euclid(1.0),
            false => (frame / (self.frames - 1).max(1) as f64).clamp(0.0, 1.0),
        }
    }

    /// The scene of one frame, numbered from 0.
    ///
    /// # Errors
    /// If the keyframes give no valid scene there; the error names the frame.
    pub fn scene(&self, frame: usize) -> Result<Scene> {
        self.at(self.progress(frame as f64)).map_err(|error| error.within(format!("frame {frame}")))
    }

    /// The scenes that are averaged into `frame`.
    pub(crate) fn exposures(&self, frame: usize) -> Result<Vec<Scene>> {
        let (count, shutter) = (self.timeline().blur, self.timeline().shutter);
        let moments =
            (0..count).map(|at| frame as f64 + shutter * ((at as f64 + 0.5) / count as f64 - 0.5));
        moments.map(|moment| self.at(self.progress(moment))).collect()
    }

    /// The scenes at even times from the opening of the shutter of `frame` to its closing. There are none unless
    /// the scene asks for a flame's samples to be spread over them.
    pub(crate) fn moments(&self, frame: usize) -> Result<Vec<Scene>> {
        let Timeline { blur, shutter, blurs_samples, .. } = *self.timeline();
        let count = if blurs_samples && self.scene.flame().is_some() { blur } else { 0 };
        let times = (0..count)
            .map(|at| frame as f64 + shutter * (at as f64 / (count - 1).max(1) as f64 - 0.5));
        times.map(|time| self.at(self.progress(time))).collect()
    }

    /// Whether a frame has motion blur.
    pub(crate) fn is_blurred(&self) -> bool {
        self.timeline().blur > 1
    }

    fn timeline(&self) -> &Timeline {
        &self.scene.resolved.timeline
    }
}

/// The scene's tracks. One that a later key begins gets the scene's own value at the start.
fn tracks_from_start(scene: &Scene) -> Vec<Track> {
    let (mut tracks, (time, ease)) =
        (scene.resolved.timeline.tracks.clone(), scene.resolved.timeline.start);
    for track in tracks.iter_mut().filter(|track| track.keyframes[0].time > time) {
        let place = track.keyframes[0].value.place.clone();
        let (value, ease) = match own_value(scene, track) {
            Some(value) => (value, ease),
            None => (Node { value: Value::Text(String::new()), place }, Ease::Hold),
        };
        track.keyframes.insert(0, Keyframe { time, ease, value });
    }
    tracks
}

/// What `scene` has, or comes to, for the setting of `track`.
fn own_value(scene: &Scene, track: &Track) -> Option<Node> {
    let (key, later) = (track.key(), &track.keyframes[0].value);
    let chosen = || {
        let (key, applied) = (key?, &scene.resolved.usage.applied);
        let resolved =
            applied.iter().find(|entry| entry.0 == key.path).and_then(|entry| entry.1.clone());
        let zeros = || later.as_list().map_or("0".into(), |items| vec!["0"; items.len()].join(","));
        let offset = || (key.path == keys::OFFSET.path).then(zeros);
        resolved
            .or_else(|| key.default_node()?.written())
            .or_else(offset)
            .or_else(|| framing::automatic_value(scene, key.path))
    };
    let node =
        Node::from_override(&edit::value(&scene.get(&track.path).or_else(chosen)?), &later.place)
            .ok()?;
    // The track may be of one number in a list.
    let part = track.path.rsplit('.').next().and_then(|number| node.child(number));
    Some(part.filter(|_| later.as_list().is_none()).unwrap_or(&node).clone())
}

fn span(tracks: &[Track]) -> Option<[f64; 2]> {
    let times = || tracks.iter().flat_map(|track| &track.keyframes).map(|key| key.time);
    Some([times().reduce(f64::min)?, times().reduce(f64::max)?])
}
