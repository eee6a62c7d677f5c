//! A file that a page writes. It is made in memory, and offered as a download once it is whole.

use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use wasm_bindgen::{JsCast, JsValue, closure::Closure};

use crate::error::Result;

const MOST_BYTES: u64 = 600_000_000;
/// A download up to this size can be opened again, as a saved scene is.
const READABLE_BYTES: usize = 16 << 20;

/// It has the methods of a system's `Output`.
pub(crate) struct Output {
    path: PathBuf,
    bytes: Cursor<Vec<u8>>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self { path: path.into(), bytes: Cursor::default() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn reserve(&self, bytes: u64) -> Result<()> {
        check_size(bytes).map_err(self.error_mapper())
    }

    pub fn temporary_path(&self) -> &Path {
        &self.path
    }

    pub fn file(&mut self) -> io::Result<&mut Cursor<Vec<u8>>> {
        Ok(&mut self.bytes)
    }

    pub fn restart(&mut self) -> Result<()> {
        self.bytes = Cursor::default();
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        let bytes = self.bytes.get_ref();
        download(&self.path.to_string_lossy(), bytes)
            .map_err(|cause| self.error(format!("the browser refused: {cause:?}")))?;
        if bytes.len() <= READABLE_BYTES {
            super::provide(&self.path, bytes[..].into());
        }
        Ok(())
    }
}

fn check_size(bytes: u64) -> io::Result<()> {
    let too_large =
        || io::Error::other(format!("a download has at most {} MB", MOST_BYTES / 1_000_000));
    if bytes > MOST_BYTES { Err(too_large()) } else { Ok(()) }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check_size(self.bytes.position() + bytes.len() as u64)?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

/// A page is not told.
pub(crate) fn free_space(_: &Path) -> u64 {
    u64::MAX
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
