//! What ties the [`App`](super::app::App) to a window or a page, and to a device.

mod events;
#[cfg(not(target_family = "wasm"))]
mod fonts;
mod graphics;
#[cfg(target_family = "wasm")]
mod page;
mod present;
mod script;

pub(super) use events::run;
pub use script::MotionTimes;
pub(super) use script::Script;
