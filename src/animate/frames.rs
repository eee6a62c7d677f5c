//! Renders an animation's frames on a few threads, so that the next frame's cover, this frame's
//! rendering and the last one's encoding overlap. No frame depends on another.

use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};

use super::{Pattern, Stops, motion_blur};
use crate::document::{Animation, Scene};
use crate::error::{Error, Result};
use crate::export::png;
use crate::file::Output;
use crate::film::Progress;
use crate::gpu::{Gpu, lock};
use crate::import::png::is_whole_picture_of;
use crate::render::turns::Turns;
use crate::render::{Cache, Observer, Request, bands};
use crate::spec::Spec;
use crate::task::block_on;

/// What the threads have in common. Frames that share their maps share covers and clouds too.
struct Shared<'a> {
    gpu: &'a Gpu,
    cache: Cache,
    turns: Turns,
    stops: Stops<'a>,
}

impl Animation {
    /// Writes each frame of `range`, and tells `finished` its number and its progress, or `None` if
    /// its file was there already. After a failure no frame is begun, and the earliest is reported.
    pub(super) fn write_frames(
        &self,
        gpu: &Gpu,
        pattern: &Pattern,
        range: Range<usize>,
        stops: Stops,
        mut finished: impl FnMut(usize, Option<Progress>) -> Result<()>,
    ) -> Result<()> {
        let on_device = gpu.sizes().frames;
        let shared = &Shared { gpu, cache: Cache::default(), turns: Turns::new(on_device), stops };
        let write = |frame: usize| {
            let written = self.write_frame(shared, frame, pattern, &pattern.path(frame));
            written.map_err(|error| error.within(format!("frame {frame}")))
        };
        if on_device == 1 {
            return range
                .into_iter()
                .try_for_each(|frame| write(frame).and_then(|own| finished(frame, own)));
        }
        let (left, mut failures) = (&Mutex::new(range), Vec::<(usize, Error)>::new());
        std::thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            // One more thread is at its cover or its file.
            for sender in std::iter::repeat_n(sender, on_device + 1) {
                scope.spawn(move || {
                    for frame in std::iter::from_fn(|| lock(left).next()) {
                        let written = write(frame);
                        if written.is_err() {
                            *lock(left) = 0..0;
                        }
                        if sender.send((frame, written)).is_err() {
                            break;
                        }
                    }
                });
            }
            for (frame, written) in results {
                if let Err(error) = written.and_then(|progress| finished(frame, progress)) {
                    *lock(left) = 0..0;
                    failures.push((frame, error));
                }
            }
        });
        let earliest = failures.into_iter().min_by_key(|(frame, _)| *frame);
        earliest.map_or(Ok(()), |(_, error)| Err(error))
    }

    /// The frames that [`save`](Self::save) to `path` would have to render, each with the PNG that it keeps
    /// that frame in. Other machines can make those with [`save_frame`](Self::save_frame).
    ///
    /// # Errors
    /// As for [`check_save`](Self::check_save).
    pub fn missing_frames(&self, path: impl AsRef<Path>) -> Result<Vec<(usize, PathBuf)>> {
        self.check_save(&path, 0..self.frames())?;
        let (pattern, mut missing) = (Pattern::of(path.as_ref())?, Vec::new());
        for frame in 0..self.frames() {
            let (file, scene) = (pattern.path(frame), pattern.suited(self.scene(frame)?)?);
            missing
                .extend((!is_whole_picture_of(&file, &scene.to_toml())).then_some((frame, file)));
        }
        Ok(missing)
    }

    /// Writes one `frame` to the PNG `file`, as [`save`](Self::save) to `path` would make it, until `stops` says
    /// so. Returns its notes.
    ///
    /// # Errors
    /// As for [`save_until`](Self::save_until).
    pub fn save_frame(
        &self,
        gpu: &Gpu,
        path: &Path,
        frame: usize,
        file: &Path,
        stops: impl Fn() -> bool + Sync,
    ) -> Result<Vec<String>> {
        let shared = Shared { gpu, cache: Cache::default(), turns: Turns::new(1), stops: &stops };
        let written = self.write_frame(&shared, frame, &Pattern::of(path)?, file);
        Ok(written
            .map_err(|error| error.within(format!("frame {frame}")))?
            .map(notes_of)
            .unwrap_or_default())
    }

    fn write_frame(
        &self,
        Shared { gpu, cache, turns, stops }: &Shared,
        frame: usize,
        pattern: &Pattern,
        file: &Path,
    ) -> Result<Option<Progress>> {
        let suited = |scene: Scene| pattern.suited(scene);
        let scene = &suited(self.scene(frame)?)?;
        if is_whole_picture_of(file, &scene.to_toml()) {
            return Ok(None);
        }
        let watch = &mut |_: &Progress| {
            if stops() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        if !self.is_blurred() {
            return block_on(crate::api::save_with(
                gpu,
                scene,
                (file, &Default::default()),
                cache,
                Some(turns),
                watch,
            ))
            .map(Some);
        }
        let exposures = self.exposed_specs(frame, suited, cache)?;
        let (pixels, progress) = block_on(blurred(gpu, &exposures, cache, Some(turns), watch))?;
        let mut output = Output::create(file)?;
        png::write_linear(
            scene.spec(),
            &scene.print(),
            scene.output().bits.unwrap_or(8),
            &mut output,
            pixels.chunks(scene.size()[0] as usize),
        )?;
        output.commit().map(|()| Some(scene.with_key_notes(progress)))
    }

    /// The pictures whose mean is a blurred `frame`, of the scenes that `suited` gives. A flame in motion takes one.
    fn exposed_specs(
        &self,
        frame: usize,
        suited: impl Fn(Scene) -> Result<Scene>,
        cache: &Cache,
    ) -> Result<Vec<Spec>> {
        let moments: Vec<Scene> =
            self.moments(frame)?.into_iter().map(&suited).collect::<Result<_>>()?;
        match motion_blur::spec(&suited(self.scene(frame)?)?, &moments, cache)? {
            Some(spec) => Ok(vec![spec]),
            None => self
                .exposures(frame)?
                .into_iter()
                .map(|scene| Ok(suited(scene)?.spec().clone()))
                .collect(),
        }
    }

    /// Renders one frame, numbered from 0, with its motion blur. `watch` is as for
    /// [`render_with_progress`](crate::render_with_progress).
    ///
    /// # Errors
    /// As for [`scene`](Self::scene) and [`render`](crate::render).
    pub fn render(
        &self,
        gpu: &Gpu,
        frame: usize,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<(image::RgbaImage, Progress)> {
        block_on(self.picture_of(gpu, frame, &mut watch))
    }

    pub(super) async fn picture_of(
        &self,
        gpu: &Gpu,
        frame: usize,
        watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<(image::RgbaImage, Progress)> {
        let scene = self.scene(frame)?;
        if !self.is_blurred() {
            return crate::api::picture_of(gpu, &scene, Observer::watching(watch)).await;
        }
        let cache = &Cache::default();
        let (pixels, progress) =
            blurred(gpu, &self.exposed_specs(frame, Ok, cache)?, cache, None, watch).await?;
        let [width, height] = scene.size();
        let picture = image::RgbaImage::from_raw(width, height, png::encode(&pixels, 4, 8));
        Ok((picture.expect("the exposures have the frame's size"), scene.with_key_notes(progress)))
    }
}

/// Those of a frame, as its animation gives them.
pub(super) fn notes_of(frame: Progress) -> Vec<String> {
    let is_empty = frame.empty && !frame.notes.is_empty();
    if is_empty { vec!["some frames are empty".into()] } else { frame.notes }
}

/// The mean of the pictures of `exposures`, in linear light.
async fn blurred(
    gpu: &Gpu,
    exposures: &[Spec],
    cache: &Cache,
    turns: Option<&Turns>,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<(Vec<[f32; 4]>, Progress)> {
    let ([width, height], count) = (exposures[0].size, exposures.len());
    let mut sums = crate::memory::reserve([width, height], 1)?;
    sums.resize(width as usize * height as usize, glam::Vec4::ZERO);
    let mut progress = Progress::default();
    for (at, exposure) in exposures.iter().enumerate() {
        let mut rest = sums.iter_mut();
        let mut of_all = |own: &Progress| {
            watch(&Progress {
                fraction: (at as f64 + own.fraction) / count as f64,
                done: false,
                ..own.clone()
            })
        };
        progress = bands::pictures(
            Request::new(gpu, exposure, cache),
            wgpu::TextureFormat::Rgba32Float,
            Observer { turns, ..Observer::watching(&mut of_all) },
            |band: &[[f32; 4]]| {
                // Light adds up, so the colours are premultiplied.
                band.iter()
                    .zip(&mut rest)
                    .for_each(|(&[r, g, b, a], sum)| *sum += glam::vec4(r, g, b, 1.0) * a);
                Ok(())
            },
        )
        .await?;
    }
    let mean = |sum: glam::Vec4| {
        (sum.truncate() / sum.w.max(1e-9)).extend(sum.w / count as f32).to_array()
    };
    Ok((sums.into_iter().map(mean).collect(), progress))
}
