//! Copying and pasting in a page.

use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::ClipboardEvent;

use super::{PageEvent, Proxy, element, on, send, typing, uploads, window};
use crate::error::Error;
use crate::task::Task;
use crate::window::command::{Command, FileUse};

pub(super) fn listen(proxy: &Proxy) {
    on(&window(), "paste", proxy, |event, proxy| {
        let Some(data) = event.unchecked_ref::<ClipboardEvent>().clipboard_data() else { return };
        match data.get_data("text").ok().filter(|text| !text.is_empty()) {
            // The box for the on-screen keyboard takes it as it takes typing.
            Some(_) if typing::is_active() => {}
            Some(text) => {
                send(&proxy, PageEvent::Input(vec![egui::Event::Paste(text.replace("\r\n", "\n"))]))
            }
            None => uploads::take(data.files(), FileUse::Open, proxy),
        }
    });
}

/// Asks the browser for the clipboard's text, and opens it.
pub(super) fn paste(proxy: Proxy) {
    let text = JsFuture::from(window().navigator().clipboard().read_text());
    Task::spawn(async move || {
        let refused = || {
            Command::Fail(Error::input(
                "the browser keeps the clipboard from this page; allow it, or press Ctrl+V",
            ))
        };
        let text = text.await.ok().and_then(|text| text.as_string());
        send(&proxy, PageEvent::Command(text.map_or_else(refused, Command::OpenText)));
    });
}

/// Puts `text` on the clipboard. The `notice` that says so waits until it is true.
pub(super) fn copy(text: String, notice: String, proxy: Proxy) {
    let written = JsFuture::from(window().navigator().clipboard().write_text(&text));
    Task::spawn(async move || {
        let notice = written.await.map_or_else(|_| offer_to_copy(&text), |_| notice);
        send(&proxy, PageEvent::Command(Command::Notice(notice)));
    });
}

/// Safari allows a write only inside a click's own handler, which a frame is not. So the page
/// shows the text with a button of its own. Returns the notice for that.
fn offer_to_copy(text: &str) -> String {
    element::<web_sys::Node>("copy-text").set_text_content(Some(text));
    element::<web_sys::HtmlElement>("copy").set_hidden(false);
    "the browser wants one more click for the clipboard".into()
}
