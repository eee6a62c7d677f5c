//! The files of a web page.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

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
