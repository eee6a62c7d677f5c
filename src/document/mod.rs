//! A scene as the user wrote it, and its resolution to a [`Spec`](crate::spec::Spec).
//!
//! This is the only layer that knows TOML and the names of keys. [`keys`] describes every key
//! once; [`reader`] reads them by that table, and finds those that the scene has no use for.

mod address;
mod animation;
mod bodies;
mod builtin;
pub(crate) mod color;
mod control;
mod derived;
mod edit;
#[cfg(feature = "window")]
pub(crate) mod editing;
mod expr;
pub(crate) mod flame;
mod flame_solid;
mod formula;
#[cfg(test)]
mod formula_tests;
mod framing;
mod interpolate;
pub(crate) mod key;
pub(crate) mod keys;
mod light;
pub(crate) mod lsystem;
#[cfg(test)]
mod manual;
mod maps;
mod params;
mod parts;
mod reader;
mod resolve;
mod scene;
mod scope;
pub(crate) mod sky;
mod style;
mod subflames;
mod subject;
mod timeline;
pub(crate) mod transform;
pub(crate) mod tree;
mod typed;
pub(crate) mod types;
pub(crate) mod typography;
mod variations;
mod view;
mod weighting_field;

pub use animation::Animation;
pub(crate) use control::MAX_STATES;
pub(crate) use maps::MAX_MAPS;
pub use scene::Scene;
#[cfg(feature = "window")]
pub(crate) use timeline::Ease;

/// The version of the scene format that this release writes, and the newest that it reads.
pub(crate) const VERSION: u64 = 1;
