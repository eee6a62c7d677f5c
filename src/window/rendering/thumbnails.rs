//! The task that draws the thumbnails that are on screen.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use image::RgbaImage;

use crate::document::Scene;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::import::Library;
use crate::mutate::{Mutation, mutate_while};
use crate::render::{Cache, TileRenderer};
use crate::task::{self, MaybeSend, Task};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::window) struct ThumbnailId {
    /// Tells one grid's pictures from another's.
    pub set: u64,
    pub index: usize,
}

#[derive(Clone)]
pub(in crate::window) enum Subject {
    Builtin(&'static str),
    Entry(Arc<Library>, usize),
    Scene(Arc<Scene>),
    /// Of this parent, or a new flame.
    Mutant(Option<Arc<Scene>>, Arc<Mutation>),
    Variation(String),
}

#[derive(Clone)]
pub(in crate::window) struct Job {
    pub id: ThumbnailId,
    pub subject: Subject,
    /// The pixels along its longer side.
    pub side: u32,
}

/// A picture, and the scene of a mutant.
pub(in crate::window) type Drawn = Result<(RgbaImage, Option<Box<Scene>>)>;

/// Starts the task, which ends when the sender is dropped. Each list of jobs takes the place of the last.
pub(in crate::window) fn start(
    gpu: Gpu,
    send: impl Fn(ThumbnailId, Drawn) + MaybeSend + 'static,
) -> (Sender<Vec<Job>>, Task) {
    let (sender, lists) = channel();
    let task = Task::spawn(async move || {
        let queue = Queue { lists, jobs: Default::default() };
        while let Some(Job { id, subject, side }) = queue.next().await {
            let drawn = task::catch_panic(draw(&gpu, &subject, side, &|| queue.has(id))).await;
            if queue.has(id) {
                queue.jobs.borrow_mut().retain(|job| job.id != id);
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
                    return self.jobs.borrow().iter().any(|job| job.id == id);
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
        Subject::Entry(library, at) => library.entries()[*at].drawable_scene()?,
        Subject::Variation(name) => Scene::variation_sample(name)?,
        Subject::Scene(scene) => (**scene).clone(),
        Subject::Mutant(parent, mutation) => {
            mutate_while(gpu, parent.as_deref(), mutation, wanted).await?
        }
    };
    let (small, cache) = (scene.thumbnail(side)?, Cache::default());
    cache.prepare(gpu, small.spec(), &mut async || wanted()).await?;
    let mut renderer = TileRenderer::whole(gpu, small.plan(&cache)?, &cache)?;
    while !renderer.advance(Duration::from_millis(20), true).await?.done {
        if !wanted() {
            return Err(Error::stopped());
        }
    }
    Ok((renderer.image().await?, matches!(subject, Subject::Mutant(..)).then(|| Box::new(scene))))
}
