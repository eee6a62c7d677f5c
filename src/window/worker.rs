//! The task that renders for the window, so that motion never waits for it.
//!
//! Every request first gets a coarse picture, sized to come quickly. Only once requests have
//! stopped does it refine to the tolerance, and then it sleeps. In steady motion it draws fewer
//! and sharper pictures, each from where the view will be while it is on show.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use glam::DVec2;
use web_time::Instant;

use super::inspect::{Inspection, Inspector};
use super::pose::Pose;
use super::reprojection::{Depths, colors_follow_zoom};
use super::stopwatch::Stopwatch;
use super::thumbnails::{Drawn, ThumbnailId};
use crate::api::Renderer;
use crate::document::Scene;
use crate::error::{Error, ErrorKind, Result};
use crate::film::{Film, NEVER, Progress, Purpose};
use crate::flame::Aim;
use crate::gpu::Gpu;
use crate::render::{Cache, Plan, TileRenderer};
use crate::shade::Attachment;
use crate::task::{self, MaybeSend, Task};

/// The longest that the window's own drawing should have to queue behind the renderer's.
const SLICE: Duration = Duration::from_millis(6);
/// A software adapter takes about as long to draw the window, which would leave the renderer no time.
const SOFTWARE_SLICE: Duration = Duration::from_millis(22);
/// How long a coarse picture should take, and how long requests must pause before refining starts.
const COARSE_SECONDS: f64 = 0.09;
const PAUSE: Duration = Duration::from_millis(120);

/// How long a picture of steady motion should take, and how many such times ahead its view is. It
/// comes after one, and is on show for another.
const STEADY: (f64, f64) = (0.45, 1.4);
/// The same where colours follow the zoom, so that a picture is soon out of date.
const STEADY_COLORS: (f64, f64) = (0.12, 1.7);
/// The rows of a picture's depths.
const DEPTH_ROWS: u32 = 48;

/// A motion that will likely go on: two of its poses, the seconds between them, and when the later one was.
#[derive(Clone)]
pub(super) struct Course(pub [Pose; 2], pub f64, pub Instant);

/// A picture that the window wants.
#[derive(Clone)]
pub(super) struct Request {
    pub scene: Scene,
    /// Keys to set first, such as the view's.
    pub settings: Vec<(&'static str, String)>,
    pub size: [u32; 2],
    /// Requests of one epoch differ only in their views.
    pub epoch: u64,
    pub course: Option<Course>,
}

pub(super) enum Command {
    Render(Box<Request>),
    /// The point under the pointer, and whether to show the bounds of the search there.
    Inspect(DVec2, bool),
    /// A point of a flame for the autopilot.
    Aim(Aim),
}

pub(super) struct Picture {
    pub texture: wgpu::Texture,
    pub depths: Option<Depths>,
    pub epoch: u64,
    pub pose: Pose,
    pub progress: Progress,
    /// Whether it is the request's last.
    pub finished: bool,
    /// log₂ of a camera's distance from the surface.
    pub log_clear: Option<f64>,
}

pub(super) enum WorkerEvent {
    Picture(Box<Picture>),
    Inspected(Inspection),
    Aimed(DVec2),
    Thumbnail(ThumbnailId, Drawn),
    Failed(Error),
}

struct Worker<F> {
    gpu: Gpu,
    cache: Cache,
    commands: Receiver<Command>,
    send_event: F,
    next: Option<Request>,
    pointer: Option<(DVec2, bool)>,
    aim: Option<Aim>,
    /// How many times smaller a coarse picture is each way.
    shrink: f64,
    /// The same for steady motion, and the seconds that its last picture took.
    steady: (f64, f64),
    stopwatch: Stopwatch,
    /// The last full picture.
    full: Option<Inspector>,
    /// Whether the window has gone.
    closed: bool,
}

/// Starts the task, which ends when the sender is dropped.
pub(super) fn start(
    gpu: Gpu,
    cache: Cache,
    send_event: impl Fn(WorkerEvent) + MaybeSend + 'static,
) -> (Sender<Command>, Task) {
    let (sender, commands) = channel();
    let mut worker = Worker {
        gpu,
        cache,
        commands,
        send_event,
        next: None,
        pointer: None,
        aim: None,
        shrink: 5.0,
        steady: (3.0, COARSE_SECONDS),
        stopwatch: Stopwatch::default(),
        full: None,
        closed: false,
    };
    (sender, Task::spawn(async move || worker.run().await))
}

impl<F: Fn(WorkerEvent)> Worker<F> {
    async fn run(&mut self) {
        while !self.closed {
            if let Some(aim) = self.aim.take() {
                let found = aim.find(&self.gpu).await;
                let event = found.map(|point| WorkerEvent::Aimed(point.unwrap_or(aim.center)));
                (self.send_event)(event.unwrap_or_else(WorkerEvent::Failed));
            } else if let Some(request) = self.next.take() {
                // A fault in the renderer is shown, and the window lives on with its edits.
                let served = task::catch_panic(self.serve(&request)).await.unwrap_or_else(|| {
                    Err(Error::device("the renderer failed; the terminal says where"))
                });
                served.unwrap_or_else(|error| (self.send_event)(WorkerEvent::Failed(error)));
            } else if let Some((point, bounds)) = self.pointer.take() {
                if let Some(full) = &mut self.full
                    && let Ok(found) = full.inspect(&self.gpu, &self.cache, point, bounds).await
                {
                    (self.send_event)(WorkerEvent::Inspected(found));
                }
                self.listen(Duration::ZERO).await;
            } else {
                self.listen(Duration::from_secs(3600)).await;
            }
            task::yield_if_due().await;
        }
    }

    /// Waits up to `patience` for a command and takes all that have come; returns whether to drop the work in hand.
    async fn listen(&mut self, mut patience: Duration) -> bool {
        loop {
            match task::receive(&self.commands, std::mem::take(&mut patience)).await {
                Ok(Command::Render(request)) => self.next = Some(*request),
                Ok(Command::Inspect(point, bounds)) => self.pointer = Some((point, bounds)),
                Ok(Command::Aim(aim)) => self.aim = Some(aim),
                Err(cause) => {
                    self.closed = cause == RecvTimeoutError::Disconnected;
                    return self.closed || self.next.is_some() || self.aim.is_some();
                }
            }
        }
    }

    /// Runs one slice; returns whether `renderer` is done.
    async fn advance(&self, renderer: &mut Renderer) -> Result<bool> {
        let slice = if self.gpu.is_software() { SOFTWARE_SLICE } else { SLICE };
        Ok(renderer.inner.advance(slice, true).await?.done)
    }

    /// The seconds that a preview has worked.
    fn work_since(&mut self, start: Instant, epoch: u64) -> f64 {
        self.stopwatch.work(epoch, start.elapsed(), self.gpu.sizes().report_delay)
    }

    /// Draws one picture of steady motion.
    async fn serve_ahead(
        &mut self,
        request: &Request,
        Course([earlier, later], seconds, when): &Course,
    ) -> Result<()> {
        let (start, (shrink, took)) = (Instant::now(), self.steady);
        let (wanted, lead) =
            if colors_follow_zoom(&request.scene) { STEADY_COLORS } else { STEADY };
        let took = took.min(2.0 * wanted);
        let ahead = later
            .continued(earlier, (when.elapsed().as_secs_f64() + lead * took).min(1.5) / seconds);
        let mut request = request.clone();
        request.settings.extend(ahead.settings());
        let scene = sized(&self.gpu, &request, shrink)?;
        self.full = None;
        let mut renderer = Renderer::with_cache(&self.gpu, &scene, &self.cache)?;
        while !self.advance(&mut renderer).await? {
            self.listen(Duration::ZERO).await;
            if self.closed
                || self
                    .next
                    .as_ref()
                    .is_some_and(|next| next.course.is_none() || next.epoch != request.epoch)
            {
                return Ok(());
            }
        }
        let pose = Pose::of(&scene, &self.cache)?;
        // The speed of a flight follows the distance to the surface from where the eye is by now.
        let now = self.next.as_ref().filter(|_| pose.is_camera());
        let log_clear =
            now.and_then(|now| sized(&self.gpu, now, shrink).ok()?.log_clearance(&self.cache).ok());
        self.send(&renderer, &pose, request.epoch, false, log_clear).await?;
        let (took, work) = (start.elapsed().as_secs_f64(), self.work_since(start, request.epoch));
        self.steady = ((shrink * (work / wanted).clamp(0.4, 2.0).sqrt()).clamp(1.01, 12.0), took);
        self.listen(Duration::ZERO).await;
        Ok(())
    }

    async fn send(
        &self,
        renderer: &Renderer,
        pose: &Pose,
        epoch: u64,
        finished: bool,
        log_clear: Option<f64>,
    ) -> Result<()> {
        let gpu = &self.gpu;
        let texture = gpu.with_error_scopes(|| {
            Ok(gpu.texture(renderer.inner.film().size(), wgpu::TextureFormat::Rgba8Unorm))
        })?;
        renderer.inner.shade(Attachment { texture: &texture, premultiply: true })?;
        let depths = self.depths(renderer.scene()).await?;
        gpu.until_idle().await?;
        let (pose, progress) = (pose.clone(), renderer.progress().clone());
        (self.send_event)(WorkerEvent::Picture(Box::new(Picture {
            texture,
            depths,
            epoch,
            pose,
            progress,
            finished,
            log_clear,
        })));
        Ok(())
    }

    /// The depths of a solid, from a coarse grid of rays.
    async fn depths(&self, scene: &Scene) -> Result<Option<Depths>> {
        if scene.field() != crate::spec::Field::Solid {
            return Ok(None);
        }
        let (mut small, [width, height]) = (scene.clone(), scene.size());
        let size = [(DEPTH_ROWS * width / height).clamp(2, 4 * DEPTH_ROWS), DEPTH_ROWS];
        small.set_all([
            ("render.size", &*format!("{}x{}", size[0], size[1])),
            ("render.samples", ""),
        ])?;
        let mut rays = TileRenderer::whole(
            &self.gpu,
            Plan::new(small.spec(), Purpose::Values, &self.cache)?,
            &self.cache,
        )?;
        rays.finish().await?;
        let values = rays
            .stored()
            .await?
            .into_iter()
            .map(|depth| if depth < NEVER { depth } else { f32::INFINITY });
        Ok(Some(Depths { size, values: values.collect() }))
    }

    async fn serve(&mut self, request: &Request) -> Result<()> {
        if let Some(course) = &request.course {
            return self.serve_ahead(request, course).await;
        }
        let scene = sized(&self.gpu, request, 1.0)?;
        let (gpu, cache, epoch) = (self.gpu.clone(), self.cache.clone(), request.epoch);
        let mut goes_on = async || {
            !self.listen(Duration::ZERO).await
                || self.next.as_ref().is_some_and(|next| next.epoch == epoch)
        };
        match cache.prepare(&gpu, scene.spec(), &mut goes_on).await {
            Err(error) if error.kind() == ErrorKind::Stopped => return Ok(()),
            prepared => prepared?,
        }
        let pose = Pose::of(&scene, &self.cache)?;
        if let Some(mut full) = self.full.take().filter(|full| full.renderer.progress().done)
            && full.renderer.restyle(&scene)?
        {
            let sent = self.send(&full.renderer, &pose, request.epoch, true, None).await;
            self.full = Some(full);
            return sent;
        }
        let log_clear = pose.is_camera().then(|| scene.log_clearance(&self.cache).ok()).flatten();

        // The coarse picture is never dropped, or steady motion would show none at all.
        let mut coarse =
            Renderer::with_cache(&self.gpu, &sized(&self.gpu, request, self.shrink)?, &self.cache)?;
        let start = Instant::now();
        while !self.advance(&mut coarse).await? {
            if self.listen(Duration::ZERO).await && self.closed {
                return Ok(());
            }
        }
        self.send(&coarse, &pose, request.epoch, false, log_clear).await?;
        let (was, slowness) = (self.shrink, self.work_since(start, request.epoch) / COARSE_SECONDS);
        self.shrink = (was * slowness.clamp(0.4, 2.0).powf(0.35)).clamp(1.0, 12.0);
        let until = Instant::now() + PAUSE;
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            if self.listen(left).await {
                return Ok(());
            }
        }

        for shrink in [was / 2.5, 1.0].into_iter().filter(|&shrink| shrink == 1.0 || shrink > 1.4) {
            let mut renderer =
                Renderer::with_cache(&self.gpu, &sized(&self.gpu, request, shrink)?, &self.cache)?;
            // The first rounds of samples look worse than the smaller picture before.
            let mut shown = if scene.is_traced() { 0 } else { 1 };
            while !self.advance(&mut renderer).await? {
                if self.listen(Duration::ZERO).await {
                    return Ok(());
                }
                if renderer.progress().rounds > shown {
                    shown = renderer.progress().rounds;
                    self.send(&renderer, &pose, request.epoch, false, log_clear).await?;
                }
            }
            self.send(&renderer, &pose, request.epoch, shrink == 1.0, log_clear).await?;
            self.full = (shrink == 1.0).then(|| Inspector::new(renderer, pose.clone()));
        }
        Ok(())
    }
}

/// The request's scene at its size over `shrink`. A shrunken one is rough in every other way too.
fn sized(gpu: &Gpu, request: &Request, shrink: f64) -> Result<Scene> {
    let [width, height] = request.size.map(f64::from);
    let (pixels, side) = Film::limits(gpu);
    let shrink_to_fit =
        (width * height / pixels as f64).sqrt().max(width.max(height) / f64::from(side)) * 1.01;
    let size =
        [width, height].map(|side| (side / shrink.max(shrink_to_fit)).round().max(1.0) as u32);
    let (mut scene, mut settings) = (request.scene.clone(), request.settings.clone());
    settings.extend([
        ("render.size", format!("{}x{}", size[0], size[1])),
        ("render.tile", String::new()),
    ]);
    if shrink > 1.0 && scene.is_landscape() {
        // Its samples are those of the terrain, which is kept from frame to frame.
        settings.push(("light.passes", "1".into()));
    } else if shrink > 1.0 {
        let each = if scene.is_traced() {
            1
        } else if request.course.is_some() {
            8
        } else {
            12
        };
        if let crate::spec::Subject::Flame(..) = scene.spec().subject {
            // A quality, unlike a count, gives a close view the work that it needs.
            settings.push(("flame.quality", each.to_string()));
            settings.extend(["render.samples", "render.tolerance"].map(|key| (key, String::new())));
        } else {
            settings.push(("render.samples", (each * size[0] * size[1]).to_string()));
        }
    }
    // Flames and ray tracing antialias within their films, which always fit.
    let supersample = if matches!(scene.spec().style.color.by, crate::spec::style::ColorBy::Flame) {
        1
    } else {
        scene.spec().style.antialias
    };
    if !scene.is_traced() && (shrink > 1.0 || !Film::fits(gpu, size, supersample)) {
        settings.push(("style.antialias", "1".into()));
    }
    scene.set_all(settings)?;
    Ok(scene)
}
