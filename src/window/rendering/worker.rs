//! The task that draws the canvas.
//!
//! Every request first gets a coarse picture, sized to come quickly. Only once requests have
//! stopped does it refine to the tolerance, and then it sleeps. In steady motion it draws fewer
//! and sharper pictures, each from where the view will be while it is on show.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use glam::DVec2;
use web_time::Instant;

use super::still::Still;
use super::stopwatch::Stopwatch;
use super::{Caption, Course, Order, Report, Request, Search, colors_follow_zoom};
use crate::error::{Error, ErrorKind, Result};
use crate::file::Output;
use crate::film::Purpose;
use crate::flame::Aim;
use crate::gpu::Gpu;
use crate::render::{Cache, Plan, TileRenderer};
use crate::spec::{Spec, View};
use crate::task::{self, MaybeSend, Task};

/// The longest that the window's own drawing should have to queue behind the renderer's.
const SLICE: Duration = Duration::from_millis(6);
/// A software adapter takes about as long to draw the window, which would leave the renderer no time.
const SOFTWARE_SLICE: Duration = Duration::from_millis(14);
/// How long a coarse picture should take, and how long requests must pause before refining starts.
const COARSE_SECONDS: f64 = 0.09;
const PAUSE: Duration = Duration::from_millis(120);

/// How the pictures of steady motion are timed.
struct Pace {
    /// How long one should take.
    seconds: f64,
    /// How many such times ahead its view is. It comes after one, and is on show for another.
    lead: f64,
}

const STEADY: Pace = Pace { seconds: 0.45, lead: 1.4 };
/// Where colours follow the zoom, a picture is soon out of date.
const STEADY_COLORS: Pace = Pace { seconds: 0.12, lead: 1.7 };
/// A flight uncovers what no earlier picture saw, which reprojection cannot fill in.
const STEADY_FLIGHT: Pace = Pace { seconds: 0.13, lead: 1.5 };

pub(super) struct Worker<F> {
    pub gpu: Gpu,
    pub cache: Cache,
    pub orders: Receiver<Order>,
    pub report: F,
    /// The orders that are still to be carried out.
    next: Option<Request>,
    pointer: Option<(DVec2, bool)>,
    aim: Option<Aim>,
    search: Option<Box<Search>>,
    film: Option<PathBuf>,
    refines: bool,
    /// How many times smaller each way a coarse picture is, and one of steady motion.
    coarse_shrink: f64,
    steady_shrink: f64,
    /// The seconds that the last picture of steady motion took.
    steady_seconds: f64,
    stopwatch: Stopwatch,
    pub still: Option<Still>,
    /// Whether the window has gone.
    is_closed: bool,
}

/// Starts the task, which ends when the sender is dropped.
pub(in crate::window) fn start(
    gpu: Gpu,
    cache: Cache,
    report: impl Fn(Report) + MaybeSend + 'static,
) -> (Sender<Order>, Task) {
    let (sender, orders) = channel();
    let mut worker = Worker {
        gpu,
        cache,
        orders,
        report,
        next: None,
        pointer: None,
        aim: None,
        search: None,
        film: None,
        refines: false,
        coarse_shrink: 5.0,
        steady_shrink: 3.0,
        steady_seconds: COARSE_SECONDS,
        stopwatch: Stopwatch::default(),
        still: None,
        is_closed: false,
    };
    (sender, Task::spawn(async move || worker.run().await))
}

impl<F: Fn(Report)> Worker<F> {
    async fn run(&mut self) {
        while !self.is_closed {
            // A fault in the renderer is shown, and the window lives on with its edits.
            let failed = || Err(Error::device("the renderer failed; the terminal says where"));
            if let Err(error) = task::catch_panic(self.work()).await.unwrap_or_else(failed) {
                self.still = None;
                if error.kind() != ErrorKind::Stopped {
                    (self.report)(Report::Failed(error));
                }
            }
            self.listen(Duration::ZERO).await;
            task::yield_if_due().await;
        }
    }

    /// Does the most pressing thing, or waits for one.
    async fn work(&mut self) -> Result<()> {
        if let Some(aim) = self.aim.take() {
            (self.report)(Report::Aimed(aim.find(&self.gpu).await?.unwrap_or(aim.center)));
            return Ok(());
        } else if let Some(search) = self.search.take() {
            (self.report)(Report::Found(search.run()));
            return Ok(());
        } else if let Some(request) = self.next.take() {
            return self.serve(&request).await;
        }
        let Some(mut still) = self.still.take() else {
            let cause = || Error::input("the canvas has no finished picture of its own to save");
            self.film
                .take()
                .into_iter()
                .for_each(|_| (self.report)(Report::FilmSaved(Err(cause()))));
            self.listen(Duration::from_secs(3600)).await;
            return Ok(());
        };
        if !still.renderer.progress().done {
            if self.finish(&mut still.renderer).await? {
                self.send_still(&still).await?;
            }
        } else if let Some((point, bounds)) = self.pointer.take() {
            let found = still.inspect(&self.gpu, &self.cache, point, bounds).await;
            found.into_iter().for_each(|found| (self.report)(Report::Inspected(found)));
        } else if let Some(path) = self.film.take_if(|_| still.is_finished()) {
            let saved;
            (still.renderer, saved) = match still
                .scene()
                .and_then(|scene| Ok((scene, Output::create(&path)?)))
            {
                Ok((scene, output)) => still.renderer.write_film(&scene.to_toml(), output).await,
                Err(error) => (still.renderer, Err(error)),
            };
            (self.report)(Report::FilmSaved(saved.map(|()| path)));
        } else {
            match (still.is_finished(), still.start_step(self.refines)) {
                (_, true) => {}
                // It has turned out to take no more samples, and so is finished now.
                (false, false) => self.send_still(&still).await?,
                (true, false) => _ = self.listen(Duration::from_secs(3600)).await,
            }
        }
        self.still = Some(still);
        Ok(())
    }

    /// Waits up to `patience` for an order and takes all that have come; returns whether to drop the work in hand.
    async fn listen(&mut self, mut patience: Duration) -> bool {
        loop {
            match task::receive(&self.orders, std::mem::take(&mut patience)).await {
                Ok(order) => self.take_order(order),
                Err(cause) => {
                    self.is_closed = cause == RecvTimeoutError::Disconnected;
                    return self.is_closed
                        || self.next.is_some()
                        || self.aim.is_some()
                        || self.search.is_some();
                }
            }
        }
    }

    pub(super) fn take_order(&mut self, order: Order) {
        match order {
            Order::Render(request) => self.next = Some(*request),
            Order::Inspect { point, bounds } => self.pointer = Some((point, bounds)),
            Order::Aim(aim) => self.aim = Some(aim),
            Order::Search(search) => self.search = Some(search),
            Order::Refine(refines) => self.refines = refines,
            Order::SaveFilm(path) => self.film = Some(path),
        }
    }

    /// A draft. On a software adapter the window's drawing queues behind its slices.
    pub(super) fn start(&self, spec: &Spec, purpose: Purpose) -> Result<TileRenderer> {
        let mut renderer =
            TileRenderer::whole(&self.gpu, Plan::new(spec, purpose, &self.cache)?, &self.cache)?;
        if self.gpu.is_software() && !task::IN_BROWSER {
            renderer.take_turns();
        }
        Ok(renderer)
    }

    /// Runs one slice; returns whether `renderer` is done.
    pub(super) async fn advance(&self, renderer: &mut TileRenderer) -> Result<bool> {
        let slice = if self.gpu.is_software() { SOFTWARE_SLICE } else { SLICE };
        Ok(renderer.advance(slice, true).await?.done)
    }

    /// Runs `renderer` until it is done or a request comes; returns whether it is done.
    async fn finish(&mut self, renderer: &mut TileRenderer) -> Result<bool> {
        while !self.advance(renderer).await? {
            if self.listen(Duration::ZERO).await {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The seconds that a draft has worked.
    fn work_since(&mut self, start: Instant, epoch: u64) -> f64 {
        self.stopwatch.work(epoch, start.elapsed(), self.gpu.sizes().report_delay)
    }

    /// Draws one picture of steady motion.
    async fn serve_ahead(&mut self, request: &Request, course: &Course) -> Result<()> {
        let pace = match request.scene.spec() {
            spec if colors_follow_zoom(spec) => STEADY_COLORS,
            _ if request.scene.is_traced() => STEADY_FLIGHT,
            _ => STEADY,
        };
        let (start, shrink, mut ahead) = (Instant::now(), self.steady_shrink, request.clone());
        let lead = course.when.elapsed().as_secs_f64()
            + pace.lead * self.steady_seconds.min(2.0 * pace.seconds);
        course
            .later
            .continued(&course.earlier, lead.min(1.5) / course.seconds)
            .put_in(&mut ahead.viewpoint, 1.0);
        let spec = ahead.spec(&self.gpu, shrink);
        self.still = None;
        let mut renderer = self.start(&spec, Purpose::Picture)?;
        while !self.advance(&mut renderer).await? {
            self.listen(Duration::ZERO).await;
            let is_other = |next: &Request| next.course.is_none() || next.epoch != request.epoch;
            if self.is_closed || self.next.as_ref().is_some_and(is_other) {
                return Ok(());
            }
        }
        // The speed of a flight follows the distance to the surface from where the eye is by now.
        let log_clearance =
            self.next.as_ref().and_then(|now| self.log_clearance(&now.spec(&self.gpu, shrink)));
        self.send(&renderer, &spec, Caption { log_clearance, ..self.caption(&renderer, request) })
            .await?;
        let slowness = self.work_since(start, request.epoch) / pace.seconds;
        self.steady_shrink = (shrink * slowness.clamp(0.4, 2.0).sqrt()).clamp(1.01, 12.0);
        self.steady_seconds = start.elapsed().as_secs_f64();
        Ok(())
    }

    fn log_clearance(&self, spec: &Spec) -> Option<f64> {
        matches!(spec.view, View::Camera(_)).then(|| self.cache.log_clearance(spec).ok()).flatten()
    }

    async fn serve(&mut self, request: &Request) -> Result<()> {
        if let Some(course) = &request.course {
            return self.serve_ahead(request, course).await;
        }
        let (gpu, cache, spec) =
            (self.gpu.clone(), self.cache.clone(), request.spec(&self.gpu, 1.0));
        let mut goes_on = async || {
            !self.listen(Duration::ZERO).await
                || self.next.as_ref().is_some_and(|next| next.epoch == request.epoch)
        };
        cache.prepare(&gpu, &spec, &mut goes_on).await?;
        let mut film_notes = Vec::new();
        if let Some(mut still) = self.still.take() {
            let is_of_film = request.may_show_film() && still.spec.size == request.scene.size();
            if still.take(request, if is_of_film { request.scene.spec() } else { &spec }, &cache)? {
                // In the middle of a step it is sent at that step's end.
                if still.renderer.progress().done {
                    self.send_still(&still).await?;
                }
                self.still = Some(still);
                return Ok(());
            }
        }
        if request.may_show_film() {
            match self.serve_film(request).await? {
                Some(notes) => film_notes = notes,
                None => return Ok(()),
            }
        }
        let (log_clearance, shrink) = (self.log_clearance(&spec), self.coarse_shrink);

        // The coarse picture is never dropped, or steady motion would show none at all.
        let draft = request.spec(&gpu, shrink);
        let (mut coarse, start) = (self.start(&draft, Purpose::Picture)?, Instant::now());
        while !self.advance(&mut coarse).await? {
            if self.listen(Duration::ZERO).await && self.is_closed {
                return Ok(());
            }
        }
        self.send(&coarse, &draft, Caption { log_clearance, ..self.caption(&coarse, request) })
            .await?;
        let slowness = self.work_since(start, request.epoch) / COARSE_SECONDS;
        self.coarse_shrink = (shrink * slowness.clamp(0.4, 2.0).powf(0.35)).clamp(1.0, 12.0);
        let until = Instant::now() + PAUSE;
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            if self.listen(left).await {
                return Ok(());
            }
        }

        if shrink / 2.5 > 1.4 {
            let draft = request.spec(&gpu, shrink / 2.5);
            let mut renderer = self.start(&draft, Purpose::Picture)?;
            if !self.finish(&mut renderer).await? {
                return Ok(());
            }
            self.send(&renderer, &draft, self.caption(&renderer, request)).await?;
        }
        let (start, mut plan) = (Instant::now(), Plan::new(&spec, Purpose::Picture, &cache)?);
        plan.notes.extend(film_notes);
        let mut renderer = TileRenderer::live(&gpu, plan, &cache)?;
        // The first round of a measure's samples looks worse than the smaller picture before.
        let mut rounds_shown = u64::from(!request.scene.is_traced());
        while !self.advance(&mut renderer).await? {
            if self.listen(Duration::ZERO).await {
                return Ok(());
            }
            if renderer.progress().rounds > rounds_shown {
                rounds_shown = renderer.progress().rounds;
                self.send(&renderer, &spec, self.caption(&renderer, request)).await?;
            }
        }
        let still = Still::new(renderer, request, spec, Some(start.elapsed().as_secs_f64()));
        self.send_still(&still).await?;
        self.still = Some(still);
        Ok(())
    }
}
