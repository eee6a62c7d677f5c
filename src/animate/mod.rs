//! Writing an animation. Every animation is first a row of PNGs, so an interrupted one resumes.

mod frames;
#[cfg(feature = "window")]
mod in_memory;
mod motion_blur;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::document::Animation;
use crate::document::Scene;
use crate::error::{Error, Result};
use crate::export::{by_extension, gif, video};
use crate::file::{self, Lock, Output};
use crate::film::Progress;
use crate::gpu::Gpu;
use crate::render::Cache;

/// How far the writing of an animation has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnimationProgress {
    /// The frames that this run has rendered.
    pub rendered: usize,
    /// The frames that an earlier run had finished.
    pub kept: usize,
    /// The frames that are still to be rendered.
    pub left: usize,
    /// The seconds that this run has spent on covers.
    pub cover_seconds: f64,
    /// What the user should know about the frames.
    pub notes: Vec<String>,
}

/// Says whether to stop. Any of the threads that render may ask it.
type Stops<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Frames,
    Gif,
    Video(&'static [&'static str]),
}

const KINDS: &[(&str, Kind)] = &[
    ("png", Kind::Frames),
    ("gif", Kind::Gif),
    ("mp4", Kind::Video(video::MP4)),
    ("webm", Kind::Video(video::WEBM)),
];

/// Where each frame goes: its number, padded to `width`, between two texts.
struct Pattern {
    folder: PathBuf,
    before: String,
    width: usize,
    after: String,
    /// Whether the frames are laid over black, for a format without alpha.
    opaque: bool,
}

impl Pattern {
    fn of(path: &Path) -> Result<Self> {
        let kind = by_extension(path, KINDS)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path.parent().unwrap_or(Path::new("")).to_path_buf();
        if kind != Kind::Frames {
            return Ok(Self {
                folder: folder.join(format!("{name}.frames")),
                before: String::new(),
                width: 6,
                after: ".png".into(),
                opaque: kind != Kind::Gif,
            });
        }
        let parts =
            name.split_once('%').and_then(|(before, rest)| Some((before, rest.split_once('d')?)));
        let width = |digits: &str| {
            if digits.is_empty() {
                Some(0)
            } else {
                digits.parse().ok().filter(|&width| width <= 20)
            }
        };
        let pattern = parts.and_then(|(before, (digits, after))| {
            Some(Self {
                folder,
                before: before.into(),
                width: width(digits)?,
                after: after.into(),
                opaque: false,
            })
        });
        pattern.ok_or_else(|| {
            Error::input("frames need a place for their number, as in frames/%04d.png")
                .within(path.display())
        })
    }

    /// `scene` as its frame is drawn.
    fn suited(&self, scene: Scene) -> Result<Scene> {
        if self.opaque { scene.opaque() } else { Ok(scene) }
    }

    fn path(&self, frame: usize) -> PathBuf {
        self.folder.join(format!(
            "{}{frame:0width$}{}",
            self.before,
            self.after,
            width = self.width
        ))
    }
}

impl Animation {
    /// Checks that every frame of `range` has a valid scene whose system contracts.
    ///
    /// # Errors
    /// For the first that does not; the error names the frame.
    pub fn check(&self, range: std::ops::Range<usize>) -> Result<()> {
        let (last, cache) = (range.end.saturating_sub(1), Cache::for_checks());
        for frame in range.clone() {
            // A deep view takes a while to resolve, and is deepest at one of the ends.
            let check = |scene: &Scene| match frame == range.start || frame == last {
                true => scene.projection(&cache).map(drop),
                false => scene.ifs().map_or(Ok(()), |ifs| ifs.check_contraction()),
            };
            let checked =
                self.exposures(frame).and_then(|scenes| scenes.iter().try_for_each(check));
            checked.map_err(|error| error.within(format!("frame {frame}")))?;
        }
        Ok(())
    }

    /// Checks, without a device, that [`save`](Self::save) could do all of `range`.
    ///
    /// # Errors
    /// If `path` names no kind of animation, `ffmpeg` is needed and missing, or a frame is not valid.
    pub fn check_save(&self, path: impl AsRef<Path>, range: Range<usize>) -> Result<()> {
        let kind = by_extension(path.as_ref(), KINDS)?;
        Pattern::of(path.as_ref())?;
        if range.is_empty() || range.end > self.frames() {
            let (start, end, frames) = (range.start, range.end, self.frames());
            return Err(Error::input(format!(
                "the range {start}..{end} is empty or passes the animation's frames, 0..{frames}"
            )));
        }
        if let Kind::Video(_) = kind {
            video::check(path.as_ref())?;
        }
        self.check(range)
    }

    /// Renders the frames of `range` to `path`: numbered PNGs for a name like `frames/%04d.png`, or
    /// a `.gif`, `.mp4` or `.webm`. Frames that an earlier run of the same animation finished are kept.
    /// `watch` is told after each frame.
    ///
    /// # Errors
    /// As for [`check_save`](Self::check_save) and [`save`](crate::save).
    pub fn save(
        &self,
        gpu: &Gpu,
        path: impl AsRef<Path>,
        range: Range<usize>,
        watch: impl FnMut(&AnimationProgress),
    ) -> Result<AnimationProgress> {
        self.save_until(gpu, path.as_ref(), range, watch, || false)
    }

    /// As [`save`](Self::save), for as long as `goes_on` says so after each frame.
    ///
    /// # Errors
    /// As for [`save`](Self::save), or if it is stopped. The same call then resumes.
    pub fn save_while(
        &self,
        gpu: &Gpu,
        path: &Path,
        range: Range<usize>,
        goes_on: impl FnMut(&AnimationProgress) -> bool,
    ) -> Result<AnimationProgress> {
        self.write(gpu, path, range, goes_on, &|| false)
    }

    /// As [`save`](Self::save), until `stops` says so. That is asked a few times a second, also
    /// within a frame, and from any thread.
    ///
    /// # Errors
    /// As for [`save_while`](Self::save_while).
    pub fn save_until(
        &self,
        gpu: &Gpu,
        path: &Path,
        range: Range<usize>,
        mut watch: impl FnMut(&AnimationProgress),
        stops: impl Fn() -> bool + Sync,
    ) -> Result<AnimationProgress> {
        let goes_on = |progress: &AnimationProgress| {
            watch(progress);
            !stops()
        };
        self.write(gpu, path, range, goes_on, &stops)
    }

    fn write(
        &self,
        gpu: &Gpu,
        path: &Path,
        range: Range<usize>,
        mut goes_on: impl FnMut(&AnimationProgress) -> bool,
        stops: Stops,
    ) -> Result<AnimationProgress> {
        self.check_save(path, range.clone())?;
        let kind = by_extension(path, KINDS)?;
        let pattern = Pattern::of(path)?;
        // Two runs to one video would share its folder of frames.
        let lock = || {
            file::sweep(path);
            Output::create(path)?;
            Lock::of(path).ok_or_else(|| Error::output(path, "another run is writing it"))
        };
        let _lock = (kind != Kind::Frames).then(lock).transpose()?;
        std::fs::create_dir_all(&pattern.folder)
            .map_err(|cause| Error::output(&pattern.folder, cause))?;
        file::sweep(&pattern.path(range.start));
        let mut progress = AnimationProgress { left: range.len(), ..AnimationProgress::default() };
        let mut notes = BTreeMap::new();
        self.write_frames(gpu, &pattern, range.clone(), stops, |frame, written| {
            match written {
                None => progress.kept += 1,
                Some(written) => {
                    progress.rendered += 1;
                    progress.cover_seconds += written.cover_seconds;
                    notes.insert(frame, frames::notes_of(written));
                }
            }
            progress.left -= 1;
            goes_on(&progress).then_some(()).ok_or_else(Error::stopped)
        })?;
        let mut all = Progress::default();
        notes.values().flatten().for_each(|note| all.note(note));
        let files: Vec<PathBuf> = range.map(|frame| pattern.path(frame)).collect();
        let (first, last) = (self.at(0.0)?, self.at(1.0)?);
        if pattern.opaque
            && [&first, &last].iter().any(|scene| scene.spec().style.background.w < 1.0)
        {
            all.note("a video is opaque, so the picture is laid over black; frames/%04d.png keeps its alpha");
        }
        all.notes.extend(match kind {
            Kind::Frames => None,
            Kind::Gif => {
                let frame = |at: usize| gif::open(&files[at]);
                crate::task::block_on(gif::write((files.len(), &frame), self.fps(), path, stops))?
            }
            Kind::Video(codec) => {
                video::write(&files, first.size(), self.fps(), codec, path, stops)?
            }
        });
        all.notes.extend_from_slice(self.notes());
        if kind != Kind::Frames {
            // The animation is whole now. Anything else in the folder is not this run's to remove.
            files.iter().for_each(|file| drop(std::fs::remove_file(file)));
            let _ = std::fs::remove_dir(&pattern.folder);
        }
        Ok(AnimationProgress { notes: all.notes, ..progress })
    }
}
