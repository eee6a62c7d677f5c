//! Writing a picture or an animation in the background.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::Files;
use crate::document::{Animation, Scene};
use crate::error::{Error, Result};
use crate::film::Progress;
use crate::gpu::{Gpu, lock};
use crate::render::Cache;
use crate::task::IN_BROWSER;
use crate::window::command::{Command, Commands};

/// What the window and the task that writes tell each other.
#[derive(Default)]
pub(super) struct State {
    fraction: f64,
    is_stopped: bool,
    /// What to tell the user, once it is over.
    outcome: Option<Result<String>>,
}

pub(super) type Handle = Arc<Mutex<State>>;

pub(in crate::window) struct Export {
    pub scene: Scene,
    animation: Option<Animation>,
    pub path: PathBuf,
    state: Handle,
}

impl Export {
    pub async fn run(self, gpu: &Gpu) {
        let notes = crate::task::catch_panic(self.write(gpu))
            .await
            .unwrap_or_else(|| Err(Error::device("the export failed; the terminal says where")));
        let mut state = lock(&self.state);
        state.outcome = Some(match notes {
            Ok(notes) => {
                Ok(notes.iter().fold(format!("exported {}", self.path.display()), |all, note| {
                    format!("{all}; {note}")
                }))
            }
            Err(_) if state.is_stopped && IN_BROWSER => Ok("the export was stopped".into()),
            Err(_) if state.is_stopped => {
                Ok("the export was stopped; the same one will resume".into())
            }
            Err(error) => Err(error),
        });
    }

    /// Returns the notes.
    async fn write(&self, gpu: &Gpu) -> Result<Vec<String>> {
        let goes_on = |fraction| {
            let mut state = lock(&self.state);
            state.fraction = fraction;
            !state.is_stopped
        };
        match &self.animation {
            Some(animation) if IN_BROWSER => {
                animation.save_from_memory(gpu, &self.path, &goes_on).await
            }
            Some(animation) => {
                let frames = animation.frames();
                Ok(animation
                    .save_while(gpu, &self.path, 0..frames, |progress| {
                        goes_on(1.0 - progress.left as f64 / frames as f64)
                    })?
                    .notes)
            }
            None => {
                let mut watch = |progress: &Progress| {
                    if goes_on(progress.fraction) {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                };
                let (target, cache) = ((&*self.path, &Default::default()), Cache::default());
                Ok(crate::api::save_with(gpu, &self.scene, target, &cache, None, &mut watch)
                    .await?
                    .notes)
            }
        }
    }
}

impl Files {
    /// Checks that `scene` can be written to `path`, and gives the work to run.
    pub fn start_export(
        &mut self,
        scene: Scene,
        path: PathBuf,
        is_animation: bool,
    ) -> Result<Export> {
        if self.export.is_some() {
            return Err(Error::input("another export is still running"));
        }
        let animation = is_animation.then(|| Animation::new(&scene)).transpose()?;
        match &animation {
            Some(animation) if IN_BROWSER => animation.check_in_memory()?,
            Some(animation) => animation.check_save(&path, 0..1)?,
            None => scene.check(&path)?,
        }
        self.close_form();
        Ok(Export { scene, animation, path, state: self.export.insert(Arc::default()).clone() })
    }

    pub fn stop_export(&self) {
        self.export.iter().for_each(|state| lock(state).is_stopped = true);
    }

    /// The share that is done of the export under way.
    pub fn export_fraction(&self) -> Option<f64> {
        self.export.as_ref().map(|state| lock(state).fraction)
    }

    pub(super) fn watch_export(&mut self, context: &egui::Context, commands: &mut Commands) {
        let Some(state) = &self.export else { return };
        context.request_repaint_after(Duration::from_millis(250));
        let Some(outcome) = lock(state).outcome.take() else { return };
        // The user who waited for it should see why it failed.
        self.is_quitting &= outcome.is_ok();
        commands.push(outcome.map_or_else(Command::Fail, Command::Notice));
        self.export = None;
    }
}
