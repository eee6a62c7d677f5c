//! What a part of the window can ask for. [`App`](super::app::App) applies it.

use std::path::PathBuf;

use super::open_scene::OpenScene;
use super::rendering::Order;
use crate::document::Scene;
use crate::document::editing::Edit;
use crate::error::Error;

/// The commands of one frame, in order.
pub(super) type Commands = Vec<Command>;

pub(super) enum Command {
    Edit(Edit),
    /// A mutant takes the scene's place. One that `is_new` was not made from the scene.
    Adopt {
        mutant: Box<Scene>,
        is_new: bool,
    },
    Undo,
    Redo,
    /// It asks first if edits would be lost.
    Leave(Departure),
    LeaveNow(Departure),
    NewFlame,
    NewIfs,

    GoHome,
    ToggleAutopilot,
    GoToMinibrot,
    /// For the task that renders.
    Order(Order),
    ToggleRefining,
    ToggleBounds,

    Show(Page),
    ShowTab(Tab),
    TogglePanel,
    ToggleHelp,
    /// Escape: ends the autopilot, and closes the error and the list of keys.
    Dismiss,

    ToggleTimeline,
    Play,
    /// Shows the animation at this many seconds.
    Scrub(f64),
    SetKey,
    ToggleRecording,

    AskForFile(FileUse),
    UseFile(FileUse, PathBuf),
    OpenExport {
        is_animation: bool,
    },
    StopExport,
    /// To the scene's own file, or else to one that it asks for.
    Save,
    /// A scene as text, in any format that a file may have.
    OpenText(String),
    /// Asks the system for the clipboard's text, and then opens it.
    Paste,
    CopyCommandLine,
    CopyLink,

    RestartDevice,
    Notice(String),
    Fail(Error),
}

/// Something that would lose unsaved edits.
pub(super) enum Departure {
    Quit,
    Open(Box<OpenScene>),
    /// The file changed on disk; the view stays.
    Reload(Box<OpenScene>),
}

/// What lies beside the panel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Page {
    #[default]
    Picture,
    Scenes,
    Mutants,
    /// To add one to the map with this index.
    Variations(usize),
}

/// What the panel edits.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub(super) enum Tab {
    #[default]
    Settings,
    /// Or an L-system's rules, or a formula.
    Maps,
    /// The variations that a flame defines for itself.
    Formulas,
    Palette,
}

/// What a file is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileUse {
    Open,
    Underlay,
    Palettes,
    Save,
    /// The samples of the picture on the canvas.
    Film,
    Picture,
    Animation,
}
