//! The event loop: it opens the device, draws frames, and takes in the renderer's pictures.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::graphics::Graphics;
#[cfg(target_family = "wasm")]
use super::page;
use super::script::{MotionTimes, Script};
use crate::error::{Error, ErrorKind, Result};
use crate::task::{self, IN_BROWSER, Task};
use crate::window::app::App;
use crate::window::command::{Command, Commands, Departure};
use crate::window::rendering::Report;

/// How often the open file is checked for changes.
const WATCH: Duration = Duration::from_millis(300);
/// A device that fails this often in a row is given up on.
const MAX_RESTARTS: u32 = 5;

pub(super) enum Event {
    /// News from the renderer, with the generation of the device that it is about.
    Worker(u32, Report),
    /// A browser opens a device in its own time.
    #[cfg(target_family = "wasm")]
    Opened(Box<Result<Graphics>>),
    #[cfg(target_family = "wasm")]
    Page(page::PageEvent),
}

/// Runs the window until it is closed. In a browser it returns at once, and the page runs it.
pub(in crate::window) fn run(
    app: App,
    device: Option<&str>,
    script: Option<Script>,
) -> Result<Vec<MotionTimes>> {
    let no_display = |_| {
        Error::device(
            "there is no display to open a window on; `frond render` writes a picture without one",
        )
    };
    let mut builder = EventLoop::with_user_event();
    // That menu's Quit ends the program without a question. Without it, Cmd-Q is a key like any other.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let events = builder.build().map_err(no_display)?;
    let (proxy, device) = (events.create_proxy(), device.map(String::from));
    let handler = EventHandler {
        app,
        device,
        script,
        proxy,
        screen: None,
        window: None,
        title: String::new(),
        generation: 0,
        commands: Commands::new(),
        #[cfg(target_family = "wasm")]
        page: page::Page::default(),
        restarts: 0,
        redraw_at: None,
        export: None,
        failure: None,
    };
    handler.run(events)
}

struct EventHandler {
    app: App,
    device: Option<String>,
    script: Option<Script>,
    proxy: EventLoopProxy<Event>,
    screen: Option<Graphics>,
    window: Option<Arc<Window>>,
    title: String,
    generation: u32,
    /// Those from outside a frame, for the next one.
    commands: Commands,
    #[cfg(target_family = "wasm")]
    page: page::Page,
    restarts: u32,
    redraw_at: Option<Instant>,
    export: Option<Task>,
    failure: Option<Error>,
}

impl EventHandler {
    #[cfg(not(target_family = "wasm"))]
    fn run(mut self, events: EventLoop<Event>) -> Result<Vec<MotionTimes>> {
        events.run_app(&mut self).map_err(Error::device)?;
        self.app.files.stop_export();
        self.export.take().into_iter().for_each(Task::join);
        self.failure.map_or(Ok(self.script.map(|script| script.times).unwrap_or_default()), Err)
    }

    #[cfg(target_family = "wasm")]
    fn run(mut self, events: EventLoop<Event>) -> Result<Vec<MotionTimes>> {
        page::listen(self.proxy.clone());
        self.page.take(page::PageEvent::Address, &mut self.commands);
        winit::platform::web::EventLoopExtWebSys::spawn_app(events, self);
        Ok(Vec::new())
    }

    /// Opens the device, for the first time or after a loss. The scene and the view are kept.
    fn open_device(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let attributes = Window::default_attributes().with_title("frond");
        #[cfg(not(target_family = "wasm"))]
        let attributes = attributes.with_inner_size(winit::dpi::LogicalSize::new(1280, 720));
        #[cfg(target_family = "wasm")]
        let attributes = page::on_canvas(attributes);
        let window = self
            .window
            .take()
            .map_or_else(|| events.create_window(attributes).map(Arc::new), Ok)
            .map_err(Error::device)?;
        self.app.lose_device();
        (self.screen, self.generation) = (None, self.generation + 1);
        let (proxy, generation) = (self.proxy.clone(), self.generation);
        let send_event = move |event| drop(proxy.send_event(Event::Worker(generation, event)));
        let opening = Graphics::new(
            self.window.insert(window).clone(),
            self.device.clone(),
            self.script.is_some(),
            self.app.cache.clone(),
            send_event,
        );
        #[cfg(not(target_family = "wasm"))]
        self.adopt(task::block_on(opening)?);
        #[cfg(target_family = "wasm")]
        {
            let proxy = self.proxy.clone();
            Task::spawn(async move || {
                drop(proxy.send_event(Event::Opened(Box::new(opening.await))))
            });
        }
        Ok(())
    }

    fn adopt(&mut self, screen: Graphics) {
        self.app.chrome.adapter = self.screen.insert(screen).gpu.name();
        self.window.iter().for_each(|window| window.request_redraw());
    }

    /// Survives a failed device by opening it again.
    fn recover(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        let Err(mut error) = result else { return };
        while error.kind() == ErrorKind::Device
            && self.restarts < MAX_RESTARTS
            && self.script.is_none()
            && self.generation > 0
        {
            self.restarts += 1;
            self.app.chrome.messages.tell(&format!("{}; it was opened again", error.message()));
            match self.open_device(events) {
                Ok(()) => return,
                Err(again) => error = again,
            }
            #[cfg(not(target_family = "wasm"))]
            std::thread::sleep(Duration::from_millis(100));
        }
        // No question can be asked without a device, so unsaved edits go to a file of their own.
        // A page has them in its address.
        let rescue = Path::new("frond-rescued.toml");
        if self.app.document.unsaved()
            && self.script.is_none()
            && !IN_BROWSER
            && !rescue.exists()
            && self.app.document.scene().save(rescue).is_ok()
        {
            error = error.within(format!("the edits are in {}", rescue.display()));
        }
        self.failure = Some(error);
        events.exit();
    }

    fn redraw(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let (Some(screen), Some(window), start) = (&mut self.screen, &self.window, Instant::now())
        else {
            return Ok(());
        };
        let mut input = screen.input.take_egui_input(window);
        let context = screen.input.egui_ctx().clone();
        let hurry = match &mut self.script {
            Some(script) => script.step(&mut self.app, screen, &mut input, &mut self.commands)?,
            None => false,
        };
        #[cfg(target_family = "wasm")]
        self.page.prepare_input(&mut input);
        self.app.chrome.prepare_input(&context, &mut input);
        let output = context.run_ui(input, |ui| {
            self.app.apply_all(&context, &mut self.commands);
            self.app.frame(ui);
        });
        let delay = output
            .viewport_output
            .values()
            .map(|viewport| viewport.repaint_delay)
            .min()
            .filter(|_| !hurry)
            .unwrap_or_default();
        self.redraw_at = start.checked_add(delay);
        let effects = std::mem::take(&mut self.app.effects);
        #[cfg(target_family = "wasm")]
        self.page.end_frame(&mut self.app, &effects, &output.platform_output, &self.proxy);
        if effects.pastes && !IN_BROWSER {
            self.commands
                .push(Command::OpenText(screen.input.clipboard_text().unwrap_or_default()));
            window.request_redraw();
        }
        if let Some(orders) = &screen.orders {
            effects.orders.into_iter().for_each(|order| drop(orders.send(order)));
        }
        if let (Some(jobs), Some(thumbnails)) = (effects.thumbnails, &screen.thumbnails) {
            let _ = thumbnails.send(jobs);
        }
        if let Some(export) = effects.export {
            let gpu = screen.gpu.clone();
            self.export = Some(Task::spawn(async move || export.run(&gpu).await));
        }
        task::wake();
        if self.app.should_close() {
            events.exit();
        }
        if effects.restarts_device {
            screen.gpu.device().destroy();
        }
        if std::mem::replace(&mut self.title, self.app.title()) != self.title {
            window.set_title(&self.title);
        }
        screen.paint(
            output,
            self.app.presentation.background().unwrap_or(egui::Color32::BLACK),
            self.script.as_ref().is_some_and(Script::captures),
        )?;
        self.app.chrome.frame_seconds = start.elapsed().as_secs_f64();
        Ok(())
    }

    fn take_report(&mut self, report: Report) -> Result<()> {
        let (Some(screen), Some(window)) = (&mut self.screen, &self.window) else { return Ok(()) };
        match report {
            Report::Picture(ref picture) => {
                let texture = picture.texture.clone();
                self.app.take_report(screen.input.egui_ctx(), report);
                screen.show(&texture, &self.app.presentation)?;
                self.restarts = 0;
            }
            Report::Failed(error) if screen.gpu.is_lost() => return Err(error),
            report => self.app.take_report(screen.input.egui_ctx(), report),
        }
        window.request_redraw();
        Ok(())
    }
}

impl ApplicationHandler<Event> for EventHandler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        // A page is resumed again when the user comes back to it.
        if self.window.is_none()
            && let Err(error) = self.open_device(events)
        {
            self.failure = Some(error);
            events.exit();
        }
    }

    fn user_event(&mut self, events: &ActiveEventLoop, event: Event) {
        let handled = match event {
            Event::Worker(generation, event) if generation == self.generation => {
                self.take_report(event)
            }
            Event::Worker(..) => Ok(()),
            #[cfg(target_family = "wasm")]
            Event::Opened(screen) => screen.map(|screen| self.adopt(screen)),
            #[cfg(target_family = "wasm")]
            Event::Page(event) => {
                self.page.take(event, &mut self.commands);
                self.window.iter().for_each(|window| window.request_redraw());
                Ok(())
            }
        };
        self.recover(events, handled);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, mut event: WindowEvent) {
        // A browser makes each finger a device of its own, and egui sees a pinch only within one.
        if let WindowEvent::Touch(touch) = &mut event
            && IN_BROWSER
        {
            touch.device_id = winit::event::DeviceId::dummy();
        }
        let (Some(screen), Some(window)) = (&mut self.screen, &self.window) else { return };
        match event {
            WindowEvent::RedrawRequested => {
                let drawn = self.redraw(events);
                self.recover(events, drawn);
            }
            WindowEvent::CloseRequested => {
                window.request_redraw();
                self.commands.push(Command::Leave(Departure::Quit));
            }
            _ if screen.input.on_window_event(window, &event).repaint => window.request_redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let now = Instant::now();
        self.app.keep_unsaved(false);
        #[cfg(target_family = "wasm")]
        self.page.update(&mut self.app, self.commands.is_empty());
        let reload = self.app.watch_file().map(|command| self.commands.push(command));
        if reload.is_some() | self.redraw_at.take_if(|at| *at <= now).is_some() {
            self.window.iter().for_each(|window| window.request_redraw());
        }
        events.set_control_flow(ControlFlow::WaitUntil(
            self.redraw_at.unwrap_or(now + WATCH).min(now + WATCH),
        ));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The system may end the program without a question, as at a logout.
        self.app.keep_unsaved(true);
        #[cfg(target_family = "wasm")]
        self.failure.iter().for_each(|error| page::show_failure(error.message()));
        self.screen = None;
    }
}
