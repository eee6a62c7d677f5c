//! The on-screen keyboard. A browser shows it only for a text element, so an invisible one takes the
//! focus while one of egui's boxes has it, and its changes are passed on as keys.

use std::cell::RefCell;

use egui::{Event, Key};
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlInputElement, KeyboardEvent};

use super::{PageEvent, Proxy, element, on, send, window};

/// What the element starts with, so that Backspace has something to remove.
const FILLER: &str = "        ";

thread_local! {
    /// The element's text as it was last passed on.
    static TEXT: RefCell<String> = RefCell::default();
}

fn field() -> HtmlInputElement {
    element("typing")
}

pub(super) fn is_active() -> bool {
    window()
        .document()
        .and_then(|document| document.active_element())
        .is_some_and(|active| active.id() == "typing")
}

fn refill() {
    field().set_value(FILLER);
    TEXT.set(FILLER.into());
}

fn press(key: Key) -> [Event; 2] {
    [true, false].map(|pressed| Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: Default::default(),
    })
}

pub(super) fn listen(proxy: &Proxy) {
    // Keyboards that guess words rewrite what was typed, and name no keys. So texts are compared.
    on(&field(), "input", proxy, |_, proxy| {
        let new = field().value();
        let old = TEXT.replace(new.clone());
        let same = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
        let removals = old.chars().skip(same).flat_map(|_| press(Key::Backspace));
        let added =
            Some(new.chars().skip(same).collect::<String>()).filter(|text| !text.is_empty());
        send(&proxy, PageEvent::Input(removals.chain(added.map(Event::Text)).collect()));
        if new.is_empty() {
            refill();
        }
    });
    on(&field(), "keydown", proxy, |event, proxy| {
        let moves = [
            Key::Enter,
            Key::Escape,
            Key::Tab,
            Key::ArrowLeft,
            Key::ArrowRight,
            Key::ArrowUp,
            Key::ArrowDown,
            Key::Home,
            Key::End,
        ];
        if let Some(key) = Key::from_name(&event.unchecked_ref::<KeyboardEvent>().key())
            .filter(|key| moves.contains(key))
        {
            event.prevent_default();
            refill();
            send(&proxy, PageEvent::Input(press(key).into()));
        }
    });
}

/// Brings the keyboard up, or puts it away.
pub(super) fn set_active(is_wanted: bool) {
    if is_wanted && !is_active() {
        refill();
        let _ = field().focus();
    } else if !is_wanted && is_active() {
        let _ = element::<HtmlElement>("canvas").focus();
    }
}
