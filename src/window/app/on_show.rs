//! What is on show: the open scene at the playhead, with a solo, from the user's view. The canvas,
//! exports and the copied command all take it from here.

use std::path::Path;
use std::sync::Arc;

use super::App;
use crate::document::editing::{Edit, Setting};
use crate::document::{Animation, Scene, keys};
use crate::error::Result;
use crate::window::files::ExportForm;
use crate::window::open_scene::OpenScene;

/// All that it follows from.
#[derive(Clone, Copy, PartialEq)]
struct Inputs {
    version: u64,
    /// The share of the animation that has passed, if that is on show.
    progress: Option<f64>,
    solo: Option<usize>,
}

pub(super) struct OnShow {
    /// `None` until it is first worked out.
    inputs: Option<Inputs>,
    /// Counts its changes.
    pub number: u64,
    animation: Option<Animation>,
    /// The scene at the playhead, which the editors show; and that with the solo, which is drawn.
    pub moment: Arc<Scene>,
    pub scene: Arc<Scene>,
    /// What the navigation was last told of: the `number`, the canvas's size and whether it plays.
    pub followed: Option<(u64, [u32; 2], bool)>,
}

fn with_solo(scene: &Arc<Scene>, solo: Option<usize>) -> Result<Arc<Scene>> {
    solo.map_or(Ok(scene.clone()), |solo| scene.edited(&Edit::Solo(solo)).map(Arc::new))
}

impl OnShow {
    pub fn new(document: &OpenScene) -> Self {
        let (moment, scene) = (document.scene().clone(), document.scene().clone());
        Self { inputs: None, number: 0, animation: None, moment, scene, followed: None }
    }

    pub fn is_of(&self, document: &OpenScene) -> bool {
        self.inputs.is_some_and(|inputs| inputs.version == document.version())
    }

    /// Whether it is a moment of the animation, and not the scene itself.
    pub fn is_preview(&self) -> bool {
        self.inputs.is_some_and(|inputs| inputs.progress.is_some())
    }

    /// On an error it shows the scene itself.
    fn update(&mut self, document: &OpenScene, inputs: Inputs) -> Result<()> {
        self.animation = self.animation.take().filter(|_| self.is_of(document));
        (self.inputs, self.number) = (Some(inputs), self.number + 1);
        (self.moment, self.scene) = (document.scene().clone(), document.scene().clone());
        if let Some(progress) = inputs.progress {
            let animation =
                self.animation.take().map_or_else(|| Animation::new(document.scene()), Ok)?;
            self.moment = self.animation.insert(animation).at(progress)?.into();
        }
        self.scene = with_solo(&self.moment, inputs.solo)?;
        Ok(())
    }
}

impl App {
    /// Brings what is on show up to date, and with it the parts that follow it.
    pub(super) fn refresh(&mut self) {
        let scene = self.document.scene();
        self.editors.solo.take_if(|solo| *solo >= scene.map_count());
        let inputs = Inputs {
            version: self.document.version(),
            progress: self.timeline.progress(scene),
            solo: self.editors.solo,
        };
        if !self.on_show.is_of(&self.document) {
            match self.editors.collage.follow(scene) {
                Ok(true) => self.editors.frames.refit(),
                Ok(false) => {}
                Err(error) => self.chrome.messages.fail(&error),
            }
        }
        if self.on_show.inputs != Some(inputs)
            && let Err(error) = self.on_show.update(&self.document, inputs)
        {
            self.chrome.messages.fail(&error);
            self.timeline.stop();
            self.editors.solo = None;
        }
        let followed = Some((self.on_show.number, self.size, self.timeline.is_playing()));
        if !self.size.contains(&0)
            && std::mem::replace(&mut self.on_show.followed, followed) != followed
        {
            self.navigation.follow(
                &self.on_show.scene,
                self.size,
                self.timeline.is_playing(),
                &self.cache,
            );
        }
        if let Some(form) = &mut self.files.form {
            let is_of_film = scene.has_film()
                && form.size == scene.size()
                && self.navigation.moved == Default::default();
            form.has_own_view = if form.is_animation { scene.animates_view() } else { is_of_film };
        }
    }

    /// The scene whose picture is the canvas's.
    pub fn shown_scene(&self) -> Result<Scene> {
        let (scene, size) =
            (&self.on_show.scene, Setting::Numbers(self.size.map(f64::from).into()));
        let viewpoint = self.navigation.viewpoint(scene);
        match scene.has_film() && viewpoint == Default::default() {
            true => Ok(Scene::clone(scene)),
            false => scene.seen_from(&viewpoint)?.edited(&Edit::Set(&keys::SIZE, size)),
        }
    }

    /// The scene that `form` writes to `path`: what is inside its frame.
    pub(super) fn exported_scene(&self, form: &ExportForm, path: &Path) -> Result<Scene> {
        let scene = match form.is_animation {
            true => with_solo(self.document.scene(), self.editors.solo)?,
            false => self.on_show.scene.clone(),
        };
        let mut viewpoint = Default::default();
        if !form.has_own_view {
            viewpoint = self.navigation.viewpoint(&scene);
            self.navigation.pose().inspect(|pose| pose.put_in(&mut viewpoint, form.crop()));
        }
        form.apply(&scene.seen_from(&viewpoint)?, path, self.presentation.cost)
    }
}
