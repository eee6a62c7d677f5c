//! The window in a web page: its canvas, its address, dropped files and the clipboard.
//!
//! `web/index.html` has the elements. Text reaches them only as `textContent`, never as markup.

use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, FileList, HtmlInputElement};
use web_time::Instant;
use winit::event_loop::EventLoopProxy;
use winit::platform::web::WindowAttributesExtWebSys;
use winit::window::WindowAttributes;

use super::app::{App, Page, PendingAction};
use super::dialog::DialogKind;
use super::events::{self, Event};
use super::link;
use super::open_scene::OpenScene;
use super::pose::Pose;
use crate::error::{Error, Result, printable};
use crate::import::MAX_BYTES;
use crate::task::Task;

/// The address is rewritten at most this often. Browsers refuse a page that does it much more.
const ADDRESS_PAUSE: Duration = Duration::from_millis(500);
/// A page that is narrower, in CSS pixels, starts without the panel.
const PANEL_WIDTH: f64 = 700.0;

pub(super) enum PageEvent {
    /// A file that can now be read, and what for.
    File(DialogKind, Result<PathBuf>),
    /// The user has gone to another address.
    Address,
    /// What came of a write to the clipboard.
    Notice(String),
}

/// The scene's version and the views that the user has moved.
type Linked = (u64, u64, [Option<Pose>; 2]);

#[derive(Default)]
struct State {
    /// What the file chooser was last opened for.
    choosing: Option<DialogKind>,
    /// What the address holds, and since when.
    linked: Option<(Linked, Instant)>,
    status: String,
}

thread_local!(static STATE: RefCell<State> = RefCell::default());

fn window() -> web_sys::Window {
    web_sys::window().expect("this runs in a page")
}

fn element<T: JsCast>(id: &str) -> T {
    let found = window().document().and_then(|document| document.get_element_by_id(id));
    found.expect("index.html has the element").unchecked_into()
}

fn address() -> String {
    window().location().hash().unwrap_or_default().trim_start_matches('#').into()
}

/// Starts the window. The page calls it once it has found WebGPU.
#[wasm_bindgen]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        show_failure(&format!(
            "frond has stopped ({panic}). The address holds your scene: reload the page."
        ));
    }));
    let started = OpenScene::builtin("fern").and_then(|fern| {
        let mut app = App::new(fern);
        app.panel =
            window().inner_width().ok().and_then(|width| width.as_f64()) >= Some(PANEL_WIDTH);
        app.export_sizes[0] = [1920, 1080];
        app.take_from_page(PageEvent::Address);
        events::run(app, None, None)
    });
    if let Err(error) = started {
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
pub(super) fn listen(proxy: EventLoopProxy<Event>) {
    let on =
        |target: &web_sys::EventTarget, name, handle: fn(web_sys::Event, EventLoopProxy<Event>)| {
            let proxy = proxy.clone();
            let closure = Closure::<dyn Fn(_)>::new(move |event| handle(event, proxy.clone()));
            let _ = target
                .add_event_listener_with_callback(name, closure.into_js_value().unchecked_ref());
        };
    on(&window(), "hashchange", |_, proxy| drop(proxy.send_event(Event::Page(PageEvent::Address))));
    on(&window(), "dragover", |event, _| event.prevent_default());
    on(&window(), "drop", |event, proxy| {
        event.prevent_default();
        let dropped = event.unchecked_into::<DragEvent>().data_transfer();
        take_files(dropped.and_then(|own| own.files()), DialogKind::Open, proxy);
    });
    on(&element("file"), "change", |_, proxy| {
        let kind = STATE.with_borrow(|state| state.choosing).unwrap_or(DialogKind::Open);
        take_files(element::<HtmlInputElement>("file").files(), kind, proxy);
    });
}

/// Reads all the files, so that a scene finds those that it names, and opens one: a scene before a palette.
fn take_files(list: Option<FileList>, kind: DialogKind, proxy: EventLoopProxy<Event>) {
    let mut files: Vec<_> =
        list.iter().flat_map(|list| (0..list.length()).filter_map(|at| list.get(at))).collect();
    files.reverse();
    files.sort_by_key(|file| !crate::document::Scene::is_palette_file(&file.name()));
    Task::spawn(async move || {
        let mut last = None;
        for file in files {
            if last.insert(read(&file).await).is_err() {
                break;
            }
        }
        last.into_iter()
            .for_each(|last| drop(proxy.send_event(Event::Page(PageEvent::File(kind, last)))));
    });
}

async fn read(file: &web_sys::File) -> Result<PathBuf> {
    let name = printable(&file.name());
    if file.size() > MAX_BYTES as f64 {
        return Err(Error::input(format!("{name}: a file has at most {} MiB", MAX_BYTES >> 20)));
    }
    let buffer = JsFuture::from(file.array_buffer()).await;
    let buffer =
        buffer.map_err(|_| Error::input(format!("cannot read {name}; is it a folder?")))?;
    crate::file::provide(name.as_ref(), js_sys::Uint8Array::new(&buffer).to_vec().into());
    Ok(name.into())
}

pub(super) fn choose_file(kind: DialogKind) {
    STATE.with_borrow_mut(|state| state.choosing = Some(kind));
    let input: HtmlInputElement = element("file");
    // Otherwise the same file again would be no change.
    input.set_value("");
    input.click();
}

/// Puts on the clipboard what a frame has copied. The `notice` that says so waits until it is true.
pub(super) fn copy(
    output: &egui::PlatformOutput,
    notice: &mut String,
    proxy: &EventLoopProxy<Event>,
) {
    for command in &output.commands {
        let egui::OutputCommand::CopyText(text) = command else { continue };
        let written = JsFuture::from(window().navigator().clipboard().write_text(text));
        let (text, copied, proxy) = (text.clone(), std::mem::take(notice), proxy.clone());
        Task::spawn(async move || {
            let notice = written.await.map_or_else(|_| offer_to_copy(&text), |_| copied);
            let _ = proxy.send_event(Event::Page(PageEvent::Notice(notice)));
        });
    }
}

/// Safari allows a write only inside a click's own handler, which a frame is not. So the page
/// shows the text with a button of its own. Returns the notice for that.
fn offer_to_copy(text: &str) -> String {
    element::<web_sys::Node>("copy-text").set_text_content(Some(text));
    element::<web_sys::HtmlElement>("copy").set_hidden(false);
    "the browser wants one more click for the clipboard".into()
}

impl App {
    pub fn take_from_page(&mut self, event: PageEvent) {
        match event {
            PageEvent::File(kind, path) => {
                self.attempt(path).into_iter().for_each(|path| self.take_file(kind, path));
            }
            PageEvent::Notice(notice) => self.notice = notice,
            PageEvent::Address => {
                // The address before holds the edits, and the browser's Back returns to it.
                if let Some(document) = self.attempt(link::read(&address())) {
                    self.leave_now(PendingAction::For(Box::new(document)));
                    self.page = Page::Picture;
                }
                // It stays as it was typed, right or wrong, until something changes.
                self.mark_linked();
            }
        }
    }

    fn linked(&self) -> Linked {
        (self.documents, self.document.version(), self.poses.clone())
    }

    /// Takes the address as up to date.
    fn mark_linked(&self) {
        STATE.with_borrow_mut(|state| state.linked = Some((self.linked(), Instant::now())));
    }

    fn write_address(&mut self) {
        self.mark_linked();
        let Ok(link) = link::write(&self.document, &self.view()) else { return };
        let url = format!("#{link}");
        let replace = |history: web_sys::History| {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&url))
        };
        if window().history().and_then(replace).is_err() || address() != link {
            self.notice = "this scene is too long for the address; save it as a file".into();
        }
    }

    pub fn copy_link(&mut self, context: &egui::Context) {
        self.notice = "copied the link to this view".into();
        self.write_address();
        context.copy_text(window().location().href().unwrap_or_default());
    }

    /// Brings the address, the title and the line for screen readers up to date.
    pub fn tell_page(&mut self) {
        let due = |(linked, since): &(Linked, Instant)| {
            since.elapsed() >= ADDRESS_PAUSE && *linked != self.linked()
        };
        if STATE.with_borrow(|state| state.linked.as_ref().is_none_or(due)) {
            self.write_address();
        }
        let current =
            self.shown.as_ref().filter(|shown| self.content.is_some() && shown.epoch == self.epoch);
        let state = match current {
            _ if self.error.is_some() => "failed",
            Some(shown)
                if shown.finished
                    && self.pose.as_ref().is_some_and(|pose| pose.is_same(&shown.pose)) =>
            {
                "finished"
            }
            _ => "drawing",
        };
        let said = self.error.as_ref().unwrap_or(&self.notice);
        let status = format!("{}: {state}. {said}", self.document.scene().name());
        if STATE.with_borrow_mut(|own| std::mem::replace(&mut own.status, status.clone()) != status)
        {
            element::<web_sys::Node>("status").set_text_content(Some(&status));
        }
        if let Some(document) = window().document().filter(|own| own.title() != self.title()) {
            document.set_title(&self.title());
        }
    }
}
