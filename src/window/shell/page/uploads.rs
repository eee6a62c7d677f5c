//! Files that are dropped, pasted or chosen in the browser's dialog.

use std::cell::Cell;
use std::path::PathBuf;

use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, FileList, HtmlInputElement};

use super::{PageEvent, Proxy, element, on, send, window};
use crate::error::{Error, Result, printable};
use crate::import::MAX_BYTES;
use crate::task::Task;
use crate::window::command::{Command, FileUse};

thread_local! {
    /// What the browser's dialog was last opened for.
    static PURPOSE: Cell<FileUse> = const { Cell::new(FileUse::Open) };
}

pub(super) fn listen(proxy: &Proxy) {
    on(&window(), "dragover", proxy, |event, _| event.prevent_default());
    on(&window(), "drop", proxy, |event, proxy| {
        event.prevent_default();
        let dropped = event.unchecked_into::<DragEvent>().data_transfer();
        take(dropped.and_then(|data| data.files()), FileUse::Open, proxy);
    });
    on(&element("file"), "change", proxy, |_, proxy| {
        take(element::<HtmlInputElement>("file").files(), PURPOSE.get(), proxy)
    });
}

pub(super) fn ask(purpose: FileUse) {
    PURPOSE.set(purpose);
    let input: HtmlInputElement = element("file");
    // Otherwise the same file again would be no change.
    input.set_value("");
    input.click();
}

/// Reads all the files, so that a scene finds those that it names, and opens one: a scene before a palette.
pub(super) fn take(list: Option<FileList>, purpose: FileUse, proxy: Proxy) {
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
        if let Some(last) = last {
            send(
                &proxy,
                PageEvent::Command(
                    last.map_or_else(Command::Fail, |path| Command::UseFile(purpose, path)),
                ),
            );
        }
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
