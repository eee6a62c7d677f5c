//! An L-system in the notation of The Algorithmic Beauty of Plants (ABOP), for expanding.

use glam::DVec3;

use super::program::Program;
use crate::error::Place;

/// The number of a symbol in a [`Grammar`].
pub(crate) type SymbolId = u16;

/// An axis of the turtle: its heading, its left, or its up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Heading,
    Left,
    Up,
}

/// What the turtle does for a module (ABOP, appendix C).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    None,
    /// Goes forward. If it `marks`, its ends are corners of the open polygon.
    Step {
        draws: bool,
        marks: bool,
    },
    /// Anticlockwise about `axis`, as seen from its tip, if `sign` is 1.
    Turn {
        axis: Axis,
        sign: f64,
    },
    TurnRound,
    /// Rolls until the turtle's left is level.
    Level,
    Save,
    Restore,
    OpenPolygon,
    Corner,
    ClosePolygon,
    Width,
    Color,
    /// Drops the rest of the branch.
    Cut,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Symbol {
    pub name: String,
    pub action: Action,
    /// Whether the search for a context passes over it.
    pub is_ignored: bool,
}

/// A symbol with its count of parameters.
pub(crate) type Module = (SymbolId, usize);

/// Modules, and the program that gives all their parameters in turn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Word {
    pub modules: Vec<Module>,
    pub parameters: Program,
    pub place: Place,
}

/// Its programs take the parameters of the left context, the predecessor and the right context, in that order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Production {
    pub left: Vec<Module>,
    pub predecessor: Module,
    pub right: Vec<Module>,
    pub condition: Option<Program>,
    /// Relative to those of the other productions that apply.
    pub chance: Option<Program>,
    pub successor: Word,
}

impl Production {
    pub fn has_context(&self) -> bool {
        !self.left.is_empty() || !self.right.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grammar {
    pub symbols: Vec<Symbol>,
    pub axiom: Word,
    pub productions: Vec<Production>,
    /// A fraction blends two orders. By default it is the last before the drawing gets crowded.
    pub order: Option<f64>,
    pub seed: u64,
    /// In degrees.
    pub angle: f64,
    /// That of the first line, unless it is chosen to suit the drawing; and what `!` multiplies it by.
    pub width: Option<f64>,
    pub narrowing: f64,
    /// The direction that each step bends the heading towards, times the susceptibility (ABOP §2).
    pub tropism: DVec3,
    /// What is blamed for a string that is too long.
    pub place: Place,
}

impl Grammar {
    pub fn action(&self, symbol: SymbolId) -> Action {
        self.symbols[usize::from(symbol)].action
    }

    /// Whether the axiom or a successor has a module that does what `is_wanted`.
    pub fn has(&self, is_wanted: impl Fn(Action) -> bool) -> bool {
        let successors = self.productions.iter().map(|production| &production.successor);
        let mut modules = successors.chain([&self.axiom]).flat_map(|word| &word.modules);
        modules.any(|(symbol, _)| is_wanted(self.action(*symbol)))
    }

    /// 3 if its turtle may leave the plane.
    pub fn space(&self) -> usize {
        let tilts = self.has(|action| {
            matches!(action, Action::Turn { axis: Axis::Heading | Axis::Left, .. } | Action::Level)
        });
        if tilts || self.tropism.z != 0.0 { 3 } else { 2 }
    }

    /// Whether it draws more than hairlines.
    pub fn has_areas(&self) -> bool {
        self.width.is_some()
            || self.has(|action| matches!(action, Action::Width | Action::OpenPolygon))
    }
}
