//! Renders an animation's frames on a few threads, so that the next frame's cover, this frame's
//! rendering and the last one's encoding overlap. No frame depends on another.

use std::ops::Range;
use std::sync::{Mutex, mpsc};

use super::Pattern;
use crate::document::{Animation, Scene};
use crate::error::{Error, Result};
use crate::export::png;
use crate::file::Output;
use crate::film::Progress;
use crate::gpu::{Gpu, lock};
use crate::import::png::stored_scene;
use crate::render::turns::Turns;
use crate::render::{Cache, tiles};

/// What the threads have in common. Frames that share their maps share covers and clouds too.
struct Shared<'a> {
    gpu: &'a Gpu,
    cache: Cache,
    turns: Turns,
}

impl Animation {
    /// Writes each frame of `range`, and tells `finished` its number and its progress, or `None` if
    /// its file was there already. After a failure no frame is begun, and the earliest is reported.
    pub(super) fn write_frames(
        &self,
        gpu: &Gpu,
        pattern: &Pattern,
        range: Range<usize>,
        mut finished: impl FnMut(usize, Option<Progress>) -> Result<()>,
    ) -> Result<()> {
        let on_device = gpu.sizes().frames;
        let shared = &Shared { gpu, cache: Cache::default(), turns: Turns::new(on_device) };
        let write = |frame: usize| {
            let written = self.write_frame(shared, frame, pattern);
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

    fn write_frame(
        &self,
        Shared { gpu, cache, turns }: &Shared,
        frame: usize,
        pattern: &Pattern,
    ) -> Result<Option<Progress>> {
        let suited = |scene: Scene| if pattern.opaque { scene.opaque() } else { Ok(scene) };
        let (scene, file) = (&suited(self.scene(frame)?)?, &pattern.path(frame));
        if stored_scene(file).is_some_and(|stored| stored == scene.to_toml()) {
            return Ok(None);
        }
        if !self.is_blurred() {
            return crate::api::save_with(gpu, scene, file, cache, Some(turns), &mut |_| {
                std::ops::ControlFlow::Continue(())
            })
            .map(Some);
        }
        // Light adds up, so the exposures are averaged premultiplied and in linear light.
        let ([width, height], exposures) = (scene.size(), self.exposures(frame)?);
        let mut sums = vec![glam::Vec4::ZERO; width as usize * height as usize];
        let mut progress = Progress::default();
        for exposure in &exposures {
            let exposure = suited(exposure.clone())?;
            let mut rest = sums.iter_mut();
            progress = tiles::pictures(
                exposure.request(gpu, cache),
                wgpu::TextureFormat::Rgba32Float,
                tiles::Observer { turns: Some(turns), ..Default::default() },
                |band: &[[f32; 4]]| {
                    band.iter()
                        .zip(&mut rest)
                        .for_each(|(&[r, g, b, a], sum)| *sum += glam::vec4(r, g, b, 1.0) * a);
                    Ok(())
                },
            )?;
        }
        let pixel = |sum: &glam::Vec4| {
            (sum.truncate() / sum.w.max(1e-9)).extend(sum.w / exposures.len() as f32).to_array()
        };
        let mut output = Output::create(file)?;
        png::write_linear(
            scene.spec(),
            &scene.to_toml(),
            scene.output().bits,
            &mut output,
            sums.chunks(width as usize).map(|row| row.iter().map(pixel).collect()),
        )?;
        output.commit().map(|()| Some(scene.with_key_notes(progress)))
    }
}
