//! A GPU rendering engine for iterated function systems.
//!
//! ```no_run
//! let mut scene = frond::Scene::builtin("fern")?;
//! scene.set_size(1920, 1080)?;
//! scene.set("palette", "ocean")?;
//! let gpu = frond::Gpu::new()?;
//! let image = frond::render(&gpu, &scene)?;
//! image.save("fern.png")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Scene`] comes from a built-in name, TOML, a file, or [matrices](Scene::from_maps); a
//!   [`Library`] holds a file's entries.
//! - [`render`] gives an image, [`raw_field`] the field's numbers, and [`save`] streams either to a file.
//! - A `.film` file keeps a render's work, and a scene that is opened from one goes on from there.
//!   [`SaveOptions`] limit a render to a time, or to one [`Part`] for [`Scene::merge`].
//! - A [`Renderer`] works in slices and shades into a texture, also on a device of your own.
//! - A [`System`] knows its contraction, bounds, weights and dimension.
//! - [`points`], [`probe_points`] and [`box_counts`] give the measure and the fields as numbers.
//! - [`reference`](mod@reference) has the papers' methods in f64 on the CPU, to check against.

#![warn(missing_docs)]
// WebAssembly's stand-ins for files and pipes have nothing to close.
#![cfg_attr(target_family = "wasm", allow(clippy::drop_non_drop))]

mod animate;
mod api;
mod cache;
mod cover;
mod document;
mod error;
mod export;
mod field;
mod file;
mod film;
mod flame;
mod formula;
mod gpu;
mod histogram;
mod import;
mod landscape;
mod lsystem;
mod memory;
mod mutate;
pub mod reference;
mod render;
mod shade;
mod solid;
mod spec;
mod storage;
mod system;
mod task;
#[cfg(feature = "window")]
mod window;

pub use animate::AnimationProgress;
/// The same as [`AnimationProgress`].
pub use animate::AnimationProgress as FilmProgress;
pub use api::{
    Part, Points, Probe, RawField, Renderer, SaveOptions, box_counts, box_counts_in_view, points,
    probe, probe_points, raw_field, render, render_with_progress, save, save_sheet,
    save_with_options, values, values_with_progress,
};
pub use document::{Animation, Scene};
pub use error::{Error, ErrorKind, Result};
pub use film::Progress;
pub use gpu::{Gpu, Timings};
pub use import::{Entry, Library};
pub use mutate::{Aspect, Mutation, mutate};
pub use spec::dialect::Dialect;
pub use spec::{Field, Method};
pub use system::{Ball, BoxCounts, Contraction, Dimension, DimensionEstimate, System};
#[cfg(feature = "window")]
pub use window::{MotionTimes, time_motion, view};
/// The versions of these crates that frond's types come from.
pub use {image, wgpu};
