//! Small pictures of scenes and of mutants. A task of their own draws those that are on screen.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use egui::{Align2, Color32, FontId, Rect, Response, Sense, TextureHandle, Ui, Vec2, pos2, vec2};
use image::RgbaImage;

use crate::document::Scene;
use crate::error::{Error, Result, printable};
use crate::gpu::Gpu;
use crate::import::Library;
use crate::mutate::{Mutation, mutate_while};
use crate::render::Cache;
use crate::task::{self, MaybeSend, Task};

/// Beyond so many, those that were on screen longest ago are forgotten.
const KEPT: usize = 400;
/// The height of the name under a picture.
pub(super) const CAPTION: f32 = 18.0;

/// A set of thumbnails, and a place in it.
pub(super) type ThumbnailId = (u64, usize);

#[derive(Clone)]
pub(super) enum Subject {
    Builtin(&'static str),
    Entry(Arc<Library>, usize),
    Scene(Arc<Scene>),
    Mutant(Option<Arc<Scene>>, Arc<Mutation>),
}

/// What to draw, and the pixels along its longer side.
pub(super) type Job = (ThumbnailId, Subject, u32);
/// A picture, and the scene of a mutant.
pub(super) type Drawn = Result<(RgbaImage, Option<Box<Scene>>)>;

struct Thumbnail {
    picture: Result<(TextureHandle, Option<Box<Scene>>)>,
    seen: u64,
}

#[derive(Default)]
pub(super) struct Thumbnails {
    known: HashMap<ThumbnailId, Thumbnail>,
    wanted: Vec<Job>,
    asked: Vec<ThumbnailId>,
    frame: u64,
    sets: u64,
}

impl Thumbnails {
    /// The number of a new set. 0 is that of the built-in scenes.
    pub fn new_set(&mut self) -> u64 {
        self.sets += 1;
        self.sets
    }

    /// Forgets the pictures, whose textures go with a lost device.
    pub fn clear(&mut self) {
        *self = Self { sets: self.sets, ..Self::default() };
    }

    pub fn insert(&mut self, context: &egui::Context, id: ThumbnailId, drawn: Drawn) {
        let picture = drawn.map(|(picture, scene)| {
            let size = [picture.width(), picture.height()].map(|side| side as usize);
            let pixels = egui::ColorImage::from_rgba_unmultiplied(size, &picture);
            (context.load_texture("thumbnail", pixels, Default::default()), scene)
        });
        self.known.insert(id, Thumbnail { picture, seen: self.frame });
        let oldest = self.known.iter().min_by_key(|(_, own)| own.seen);
        if let Some((&oldest, _)) =
            oldest.filter(|own| self.known.len() > KEPT && own.1.seen + 1 < self.frame)
        {
            self.known.remove(&oldest);
        }
    }

    pub fn mutant(&self, id: ThumbnailId) -> Option<&Scene> {
        self.known.get(&id)?.picture.as_ref().ok()?.1.as_deref()
    }

    /// Ends a frame. Returns the pictures that it lacked, unless they were asked for already.
    pub fn jobs(&mut self) -> Option<Vec<Job>> {
        let (jobs, asked) = (std::mem::take(&mut self.wanted), &self.asked);
        self.frame += 1;
        let rest = asked.iter().filter(|id| !self.known.contains_key(id));
        (!rest.eq(jobs.iter().map(|job| &job.0))).then(|| {
            self.asked = jobs.iter().map(|job| job.0).collect();
            jobs
        })
    }

    /// A square button of `side` points with the picture, over its `caption`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        id: ThumbnailId,
        side: f32,
        (caption, marked): (&str, bool),
        subject: impl FnOnce() -> Subject,
    ) -> Response {
        let (whole, mut response) =
            ui.allocate_exact_size(vec2(side, side + CAPTION), Sense::click());
        let (square, painter) =
            (Rect::from_min_size(whole.min, Vec2::splat(side)), ui.painter_at(whole));
        let write = |at, anchor, text: &str| {
            painter.text(
                at,
                anchor,
                printable(text),
                FontId::proportional(12.0),
                Color32::LIGHT_GRAY,
            )
        };
        painter.rect_filled(square, 3.0, Color32::from_gray(14));
        match self.known.get_mut(&id).map(|own| {
            own.seen = self.frame;
            &own.picture
        }) {
            Some(Ok((texture, _))) => {
                let size = texture.resolution_vec2() * side / texture.resolution_vec2().max_elem();
                let all = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                painter.image(
                    texture.id(),
                    Rect::from_center_size(square.center(), size),
                    all,
                    Color32::WHITE,
                );
            }
            Some(Err(error)) => {
                write(square.center(), Align2::CENTER_CENTER, "cannot be drawn");
                response = response.on_hover_text(error.brief());
            }
            None => {
                write(square.center(), Align2::CENTER_CENTER, "…");
                self.wanted.push((
                    id,
                    subject(),
                    (side * ui.pixels_per_point()).clamp(32.0, 400.0) as u32,
                ));
            }
        }
        if marked || response.hovered() {
            let color = if marked { ui.visuals().selection.stroke.color } else { Color32::WHITE };
            painter.rect_stroke(square, 3.0, (2.0, color), egui::StrokeKind::Inside);
        }
        write(whole.left_bottom() + vec2(2.0, -2.0), Align2::LEFT_BOTTOM, caption);
        response
    }
}

/// Starts the task, which ends when the sender is dropped. Each list of jobs takes the place of the last.
pub(super) fn start(
    gpu: Gpu,
    send: impl Fn(ThumbnailId, Drawn) + MaybeSend + 'static,
) -> (Sender<Vec<Job>>, Task) {
    let (sender, lists) = channel();
    let task = Task::spawn(async move || {
        let queue = Queue { lists, jobs: Default::default() };
        while let Some((id, subject, side)) = queue.next().await {
            let drawn = task::catch_panic(draw(&gpu, &subject, side, &|| queue.has(id))).await;
            if queue.has(id) {
                queue.jobs.borrow_mut().retain(|job| job.0 != id);
                send(id, drawn.unwrap_or_else(|| Err(Error::device("the renderer failed"))));
            }
            task::yield_if_due().await;
        }
    });
    (sender, task)
}

struct Queue {
    lists: Receiver<Vec<Job>>,
    jobs: std::cell::RefCell<Vec<Job>>,
}

impl Queue {
    async fn next(&self) -> Option<Job> {
        while self.jobs.borrow().is_empty() {
            match task::receive(&self.lists, Duration::from_secs(3600)).await {
                Ok(jobs) => drop(self.jobs.replace(jobs)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
        self.jobs.borrow().first().cloned()
    }

    /// Whether the newest list still has this job.
    fn has(&self, id: ThumbnailId) -> bool {
        loop {
            match self.lists.try_recv() {
                Ok(jobs) => drop(self.jobs.replace(jobs)),
                Err(std::sync::mpsc::TryRecvError::Empty) => {
                    return self.jobs.borrow().iter().any(|job| job.0 == id);
                }
                Err(_) => {
                    self.jobs.take();
                    return false;
                }
            }
        }
    }
}

async fn draw(gpu: &Gpu, subject: &Subject, side: u32, wanted: &dyn Fn() -> bool) -> Drawn {
    let scene = match subject {
        Subject::Builtin(name) => Scene::builtin(name)?,
        Subject::Entry(library, at) => library.entries()[*at].scene()?,
        Subject::Scene(scene) => (**scene).clone(),
        Subject::Mutant(parent, mutation) => {
            mutate_while(gpu, parent.as_deref(), mutation, wanted).await?
        }
    };
    let (small, cache) = (scene.thumbnail(side)?, Cache::default());
    cache.prepare(gpu, small.spec(), &mut async || wanted()).await?;
    let mut renderer = crate::api::Renderer::with_cache(gpu, &small, &cache)?.inner;
    while !renderer.advance(Duration::from_millis(20), true).await?.done {
        if !wanted() {
            return Err(Error::stopped());
        }
    }
    Ok((renderer.image().await?, matches!(subject, Subject::Mutant(..)).then(|| Box::new(scene))))
}
