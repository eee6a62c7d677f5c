//! Work in the background, on a system's threads or on the one thread of a web page.
//!
//! Whatever waits is written once, as `async`. With threads such a future blocks where it waits
//! and is never suspended. On a page nothing may block, so there it gives way to the browser.

#[cfg(target_family = "wasm")]
mod page;
#[cfg(not(target_family = "wasm"))]
mod threads;

#[cfg(target_family = "wasm")]
pub(crate) use page::*;
pub(crate) use pollster::block_on;
#[cfg(not(target_family = "wasm"))]
pub(crate) use threads::*;

/// Whether this is the build for a browser.
pub(crate) const IN_BROWSER: bool = cfg!(target_family = "wasm");
