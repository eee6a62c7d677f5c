//! The files of a web page.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use wasm_bindgen::{JsCast, JsValue, closure::Closure};

use crate::error::{Error, Result};

/// Beyond so many bytes, the oldest files are forgotten.
const KEPT_BYTES: usize = 128 << 20;

thread_local!(static FILES: RefCell<Vec<(PathBuf, Rc<[u8]>)>> = const { RefCell::new(Vec::new()) });

/// Makes a file readable.
pub(crate) fn provide(path: &Path, bytes: Rc<[u8]>) {
    FILES.with_borrow_mut(|files| {
        files.retain(|file| file.0 != path);
        while files.iter().map(|file| file.1.len()).sum::<usize>() > KEPT_BYTES {
            files.remove(0);
        }
        files.push((path.into(), bytes));
    });
}

pub(crate) fn open(path: &Path) -> io::Result<io::Cursor<Rc<[u8]>>> {
    // A page is given names without folders.
    let named = |file: &&(PathBuf, _)| file.0.file_name() == path.file_name();
    let bytes = FILES.with_borrow(|files| files.iter().find(named).map(|file| file.1.clone()));
    bytes.map(io::Cursor::new).ok_or_else(|| io::Error::other("drop it on the page too"))
}

pub(crate) fn open_shared(path: &Path) -> io::Result<io::Cursor<Vec<u8>>> {
    open(path).map(|file| io::Cursor::new(file.into_inner().to_vec()))
}

pub(crate) fn exists(path: &Path) -> bool {
    open(path).is_ok()
}

/// Offers the file as a download.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    download(&path.to_string_lossy(), bytes)
        .map_err(|cause| Error::output(path, format!("the browser refused: {cause:?}")))?;
    provide(path, bytes.into());
    Ok(())
}

fn download(name: &str, bytes: &[u8]) -> Result<(), JsValue> {
    let window = web_sys::window().ok_or("no window")?;
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let blob = web_sys::Blob::new_with_u8_array_sequence(&parts)?;
    let url = web_sys::Url::create_object_url_with_blob(&blob)?;
    let link = window.document().ok_or("no document")?.create_element("a")?;
    let link: web_sys::HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    // A page is not told when its download has been taken.
    let free = Closure::once_into_js(move || drop(web_sys::Url::revoke_object_url(&url)));
    window.set_timeout_with_callback_and_timeout_and_arguments_0(free.unchecked_ref(), 60_000)?;
    Ok(())
}
