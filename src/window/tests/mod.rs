//! The window without a screen: egui's input goes in, and controls are found by the text that is drawn.

mod editing;
mod files;
mod flying;
mod formulas;
mod navigation;
mod rig;
mod timeline;
mod wording;
