//! Writing a picture or an animation in the background.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use super::app::App;
use crate::document::{Animation, Scene, keys};
use crate::error::{Error, Result};
use crate::export::{by_extension, npy, png};
use crate::film::Progress;
use crate::gpu::{Gpu, lock};
use crate::render::Observer;
use crate::task::IN_BROWSER;

const DOWNLOAD_PIXELS: u64 = 64_000_000;

/// What the window and the thread that writes tell each other.
#[derive(Clone, Default)]
pub(super) struct ExportState {
    pub fraction: f64,
    pub cancelled: bool,
    /// What came of it, once it is over.
    pub outcome: Option<String>,
}

pub(super) struct Export {
    scene: Scene,
    animation: Option<Animation>,
    path: PathBuf,
    state: Arc<Mutex<ExportState>>,
}

impl Export {
    pub async fn run(self, gpu: &Gpu) {
        let goes_on = |fraction| {
            let mut state = lock(&self.state);
            state.fraction = fraction;
            !state.cancelled
        };
        let mut watch = |own: &Progress| {
            if goes_on(own.fraction) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let notes = match &self.animation {
            Some(animation) => {
                let frames = animation.frames();
                animation
                    .save_while(gpu, &self.path, 0..frames, |own| {
                        goes_on(1.0 - own.left as f64 / frames as f64)
                    })
                    .map(|own| own.notes)
            }
            None if IN_BROWSER => {
                self.download(gpu, Observer::watching(&mut watch)).await.map(|own| own.notes)
            }
            None => crate::api::save(gpu, &self.scene, &self.path, watch).map(|own| own.notes),
        };
        let mut state = lock(&self.state);
        state.outcome = Some(match notes {
            Ok(notes) => {
                notes.iter().fold(format!("exported {}", self.path.display()), |all, note| {
                    format!("{all}; {note}")
                })
            }
            Err(_) if state.cancelled && IN_BROWSER => "the export was cancelled".into(),
            Err(_) if state.cancelled => {
                "the export was cancelled; the same one will resume".into()
            }
            Err(error) => error.brief(),
        });
    }

    /// A page makes the whole file in memory.
    async fn download(&self, gpu: &Gpu, observer: Observer<'_>) -> Result<Progress> {
        let (scene, [width, height]) = (&self.scene, self.scene.size());
        if u64::from(width) * u64::from(height) > DOWNLOAD_PIXELS {
            return Err(Error::input(format!(
                "a download has at most {DOWNLOAD_PIXELS} pixels; `frond render` has no such limit"
            )));
        }
        let (bytes, mut progress) = if by_extension(&self.path, &[("png", false), ("npy", true)])? {
            let (values, progress) = crate::api::values_of(gpu, scene, observer).await?;
            (
                [&npy::header("f4", &[height, width]), bytemuck::cast_slice(&values)].concat(),
                progress,
            )
        } else {
            let (picture, progress) = crate::api::picture_of(gpu, scene, observer).await?;
            (
                png::in_memory(&picture, &scene.print())
                    .await
                    .map_err(|cause| Error::output(&self.path, cause))?,
                progress,
            )
        };
        let options = scene.output();
        if options.bits == Some(16) || options.heights || options.addresses > 0 {
            progress.note("a download leaves out the keys of `output`");
        }
        crate::file::write(&self.path, &bytes).map(|()| progress)
    }
}

impl App {
    pub fn start_export(&mut self, path: PathBuf, animated: bool) -> Result<()> {
        if self.export.is_some() {
            return Err(Error::input("another export is still running"));
        }
        let (mut scene, [width, height]) =
            (self.document.scene().clone(), self.export_sizes[usize::from(animated)]);
        // An animation's view is its keyframes', if they have one.
        if !animated
            || !scene
                .animated_paths()
                .any(|path| path.starts_with("view.") || path.starts_with("camera."))
        {
            scene.set_all(self.view())?;
        }
        scene.set(keys::SIZE.path, &format!("{width}x{height}"))?;
        let animation = animated.then(|| Animation::new(&scene)).transpose()?;
        match &animation {
            Some(_) if IN_BROWSER => {
                return Err(Error::input(
                    "a page writes no animations: save the scene, and give it to `frond animate`",
                ));
            }
            Some(animation) => animation.check_save(&path, 0..1)?,
            None if IN_BROWSER => {}
            None => scene.check(&path)?,
        }
        let state = self.export.insert(Arc::default()).clone();
        self.effects.export = Some(Export { scene, animation, path, state });
        Ok(())
    }

    pub fn cancel_export(&self) {
        self.export.iter().for_each(|state| lock(state).cancelled = true);
    }

    /// Its bar in the status line.
    pub fn export_progress(&mut self, ui: &mut egui::Ui) {
        let Some(state) = self.export.as_ref().map(|state| lock(state).clone()) else { return };
        let text = if state.cancelled { "stopping" } else { "exporting" };
        ui.add(egui::ProgressBar::new(state.fraction as f32).desired_width(120.0).text(text));
        if ui.button("Cancel").clicked() {
            self.cancel_export();
        }
        ui.ctx().request_repaint_after(std::time::Duration::from_millis(250));
        if let Some(outcome) = state.outcome {
            (self.notice, self.export) = (outcome, None);
        }
    }
}
