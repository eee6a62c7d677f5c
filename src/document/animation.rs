//! Animations: a scene for every moment, from the scene's keyframes.
//!
//! A frame follows from its time alone, so any range of frames can be rendered anywhere.

use glam::DVec3;

use super::interpolate::Moment;
use super::timeline::{Ease, Keyframe, Timeline, Track};
use super::tree::{Node, Value};
use super::{Scene, keys};
use crate::error::{Result, Source};
use crate::system::Extent;
use crate::system::real::short;

/// How long a dive takes, in seconds.
const DIVE_SECONDS: f64 = 6.0;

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
}

impl Animation {
    /// The animation that the scene's keyframes describe. A scene without any stands still.
    ///
    /// # Errors
    /// If the system cannot be framed.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::with(scene, scene.resolved.timeline.tracks.clone())
    }

    /// The scene's animation with a dive that divides the span by `zoom`, a number or an expression.
    ///
    /// # Errors
    /// If `zoom` is no positive number.
    pub fn dive(scene: &Scene, zoom: &str) -> Result<Self> {
        let mut end = scene.clone();
        end.zoom(zoom)?;
        let mut tracks = scene.resolved.timeline.tracks.clone();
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

    fn with(scene: &Scene, tracks: Vec<Track>) -> Result<Self> {
        let (timeline, times) = (&scene.resolved.timeline, span(&tracks).unwrap_or_default());
        let natural = ((times[1] - times[0]) * timeline.fps).round().min(1e6) as usize
            + usize::from(!timeline.looped);
        let mut animation = Self {
            scene: scene.clone(),
            tracks,
            times,
            frames: timeline.frames.unwrap_or(natural.max(1)),
        };
        animation.hold_view()?;
        Ok(animation)
    }

    /// Gives a system that changes, and has no view, one that holds it throughout.
    fn hold_view(&mut self) -> Result<()> {
        const LOOKS: usize = 16;
        let moves = |table| self.tracks.iter().any(|track| track.path.starts_with(table));
        let framing = [keys::CENTER.path, keys::SPAN.path, keys::ADDRESS.path];
        let framed = framing.iter().any(|path| self.scene.get(path).is_some()) || moves("view.");
        let Some(system) = self.scene.system().filter(|system| system.space() == 2) else {
            return Ok(());
        };
        if framed || !(moves("params.") || moves("map.")) || system.definition.origin != DVec3::ZERO
        {
            return Ok(());
        }
        let scenes = (0..=LOOKS).filter_map(|look| self.at(look as f64 / LOOKS as f64).ok());
        let corners = scenes.filter_map(|scene| {
            let system = &scene.require_ifs().ok()?.system;
            Some(
                [system.shape().extent.min, system.shape().extent.max]
                    .map(|corner| corner + system.definition.origin),
            )
        });
        let (all, [width, height]) =
            (Extent::of(&corners.flatten().collect::<Vec<_>>()), self.scene.size().map(f64::from));
        let span = all.size().y.max(all.size().x * height / width) / 0.92;
        if span > 0.0 {
            let center = format!("{},{}", short(all.center().x), short(all.center().y));
            self.scene.set_all([(keys::CENTER.path, center), (keys::SPAN.path, short(span))])?;
        }
        Ok(())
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
        let moment = Moment { scene: &self.scene, tracks: &self.tracks, time };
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

    /// Whether a frame is the mean of several pictures.
    pub(crate) fn is_blurred(&self) -> bool {
        self.timeline().blur > 1
    }

    fn timeline(&self) -> &Timeline {
        &self.scene.resolved.timeline
    }
}

fn span(tracks: &[Track]) -> Option<[f64; 2]> {
    let times = || tracks.iter().flat_map(|track| &track.keyframes).map(|key| key.time);
    Some([times().reduce(f64::min)?, times().reduce(f64::max)?])
}
