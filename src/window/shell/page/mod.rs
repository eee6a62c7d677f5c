//! The window in a web page.
//!
//! `web/index.html` has the elements. Text reaches them only as `textContent`, never as markup.

mod address;
mod clipboard;
mod typing;
mod uploads;

use wasm_bindgen::prelude::*;
use winit::event_loop::EventLoopProxy;
use winit::platform::web::WindowAttributesExtWebSys;
use winit::window::WindowAttributes;

use super::events::{self, Event};
use crate::window::app::{App, Effects};
use crate::window::command::{Command, Commands};
use crate::window::open_scene::OpenScene;

type Proxy = EventLoopProxy<Event>;

pub(super) enum PageEvent {
    /// The user has gone to another address.
    Address,
    Command(Command),
    /// What winit does not report: pasted text, and the on-screen keyboard.
    Input(Vec<egui::Event>),
}

#[derive(Default)]
pub(super) struct Page {
    address: address::Address,
    /// For the next frame.
    input: Vec<egui::Event>,
    /// Whether the last press was a finger's.
    is_touched: bool,
    /// The line for screen readers.
    status: String,
}

fn window() -> web_sys::Window {
    web_sys::window().expect("this runs in a page")
}

fn element<T: JsCast>(id: &str) -> T {
    let found = window().document().and_then(|document| document.get_element_by_id(id));
    found.expect("index.html has the element").unchecked_into()
}

fn send(proxy: &Proxy, event: PageEvent) {
    let _ = proxy.send_event(Event::Page(event));
}

fn on(target: &web_sys::EventTarget, name: &str, proxy: &Proxy, handle: fn(web_sys::Event, Proxy)) {
    let proxy = proxy.clone();
    let closure = Closure::<dyn Fn(_)>::new(move |event| handle(event, proxy.clone()));
    let _ = target.add_event_listener_with_callback(name, closure.into_js_value().unchecked_ref());
}

/// Starts the window. The page calls it once it has found WebGPU.
#[wasm_bindgen]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        show_failure(&format!(
            "frond has stopped ({panic}). The address holds your scene: reload the page."
        ));
    }));
    if let Err(error) =
        OpenScene::builtin("fern").and_then(|fern| events::run(App::new(fern), None, None))
    {
        show_failure(error.message());
    }
}

/// Lays `text` over the whole page.
pub(super) fn show_failure(text: &str) {
    let message: web_sys::HtmlElement = element("message");
    message.set_text_content(Some(text));
    message.set_hidden(false);
}

/// It decides whether shortcuts take Cmd or Ctrl.
pub(super) fn operating_system() -> egui::os::OperatingSystem {
    egui::os::OperatingSystem::from_user_agent(
        &window().navigator().user_agent().unwrap_or_default(),
    )
}

pub(super) fn on_canvas(attributes: WindowAttributes) -> WindowAttributes {
    attributes.with_canvas(Some(element("canvas")))
}

/// Sends the page's events to the event loop from now on.
pub(super) fn listen(proxy: Proxy) {
    on(&window(), "hashchange", &proxy, |_, proxy| send(&proxy, PageEvent::Address));
    uploads::listen(&proxy);
    clipboard::listen(&proxy);
    typing::listen(&proxy);
}

impl Page {
    pub fn take(&mut self, event: PageEvent, commands: &mut Commands) {
        match event {
            PageEvent::Address => self.address.follow(commands),
            PageEvent::Command(command) => commands.push(command),
            PageEvent::Input(events) => self.input.extend(events),
        }
    }

    pub fn prepare_input(&mut self, input: &mut egui::RawInput) {
        // egui's own clipboard holds only what was copied in this page.
        input.events.retain(|event| !matches!(event, egui::Event::Paste(_)));
        input.events.append(&mut self.input);
        if input
            .events
            .iter()
            .any(|event| matches!(event, egui::Event::PointerButton { pressed: true, .. }))
        {
            self.is_touched =
                input.events.iter().any(|event| matches!(event, egui::Event::Touch { .. }));
        }
        // The canvas has lent its focus to the keyboard's element.
        if typing::is_active() {
            input.focused = true;
            input.events.retain(|event| !matches!(event, egui::Event::WindowFocused(false)));
        }
    }

    pub fn end_frame(
        &mut self,
        app: &mut App,
        effects: &Effects,
        output: &egui::PlatformOutput,
        proxy: &Proxy,
    ) {
        self.address.end_frame(app, effects.left.as_ref());
        app.files.upload.take().into_iter().for_each(uploads::ask);
        typing::set_active(self.is_touched && output.ime.is_some());
        if effects.pastes {
            clipboard::paste(proxy.clone());
        }
        if effects.copies_link {
            app.chrome.messages.tell("copied the link to this view");
            self.address.write(app, false);
        }
        let copied = output.commands.iter().filter_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        for text in copied
            .chain(effects.copies_link.then(|| window().location().href().unwrap_or_default()))
        {
            clipboard::copy(text, std::mem::take(&mut app.chrome.messages.notice), proxy.clone());
        }
    }

    /// Brings the address, the title and the line for screen readers up to date. Unless `app` `is_current`, it has commands to apply.
    pub fn update(&mut self, app: &mut App, is_current: bool) {
        self.address.update(app);
        let messages = &app.chrome.messages;
        let (state, message) = match &messages.error {
            Some(error) => ("failed", error),
            None if is_current && app.is_finished() => ("finished", &messages.notice),
            None => ("drawing", &messages.notice),
        };
        let status = format!("{}: {state}. {message}", app.document.scene().name());
        if self.status != status {
            element::<web_sys::Node>("status").set_text_content(Some(&status));
            self.status = status;
        }
        if let Some(document) =
            window().document().filter(|document| document.title() != app.title())
        {
            document.set_title(&app.title());
        }
    }
}
