//! An L-system, and the rules of one that is drawn without expanding it (Kocić §4).

use std::collections::BTreeMap;

use super::expr::Expr;
use super::field::{Disks, Geometry};
use super::grammar::{Action, Grammar};
use super::light::Light;
use super::params::Params;
use crate::error::Place;
use crate::system::Metric;

/// What the turtle does for a symbol that is not rewritten further.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Command {
    None,
    /// One step along the notched heading, or along the `free` one.
    Step {
        draws: bool,
        free: bool,
    },
    /// Turns the notched heading by one notch; anticlockwise if `left`.
    Turn {
        left: bool,
    },
    /// Turns the free heading by so many degrees.
    TurnFree {
        left: bool,
        degrees: Expr,
    },
    TurnRound,
    /// Swaps left and right.
    Mirror,
    /// Multiplies the step.
    Scale(Expr),
    Save,
    Restore,
    Color(Pen),
}

/// A change of the index of the turtle's colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pen {
    Set(u8),
    Add(u8),
}

impl Pen {
    pub const KEEP: Self = Self::Add(0);
    /// The turtle starts in white.
    pub const FIRST: u8 = 15;

    pub fn then(self, next: Self) -> Self {
        match (self, next) {
            (_, Self::Set(_)) => next,
            (Self::Set(own), Self::Add(more)) => Self::Set(own.wrapping_add(more)),
            (Self::Add(own), Self::Add(more)) => Self::Add(own.wrapping_add(more)),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub symbol: char,
    pub command: Command,
}

/// The turn of `+` and `-`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Notch {
    /// So many make a circle.
    Count(u32),
    Degrees(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LSystem {
    Unexpanded(SymbolRules),
    Expanded(Grammar),
}

impl LSystem {
    pub fn space(&self) -> usize {
        match self {
            Self::Unexpanded(_) => 2,
            Self::Expanded(grammar) => grammar.space(),
        }
    }

    /// Whether it is written in the notation of The Algorithmic Beauty of Plants.
    pub fn is_abop(&self) -> bool {
        !matches!(self, Self::Unexpanded(SymbolRules { is_abop: false, .. }))
    }

    pub fn has_colors(&self) -> bool {
        match self {
            Self::Unexpanded(rules) => rules
                .commands()
                .any(|command| matches!(command, Command::Color(pen) if *pen != Pen::KEEP)),
            Self::Expanded(grammar) => grammar.has(|action| action == Action::Color),
        }
    }

    pub fn has_branches(&self) -> bool {
        match self {
            Self::Unexpanded(rules) => rules.commands().any(|command| *command == Command::Save),
            Self::Expanded(grammar) => grammar.has(|action| action == Action::Save),
        }
    }

    /// Whether it draws more than hairlines.
    pub fn has_areas(&self) -> bool {
        matches!(self, Self::Expanded(grammar) if grammar.has_areas())
    }

    pub fn has_order(&self) -> bool {
        match self {
            Self::Unexpanded(rules) => rules.order.is_some(),
            Self::Expanded(grammar) => grammar.order.is_some(),
        }
    }
}

/// One rule for each symbol, with Fractint's turtle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SymbolRules {
    /// Whether they were translated from the notation of The Algorithmic Beauty of Plants.
    pub is_abop: bool,
    pub axiom: Vec<Token>,
    pub rules: BTreeMap<char, Vec<Token>>,
    pub notch: Notch,
    pub params: Params,
    /// How often the axiom is rewritten; by default, until the drawing looks finished.
    pub order: Option<u32>,
    pub place: Place,
}

impl SymbolRules {
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.rules.values().chain([&self.axiom]).flatten().map(|token| &token.command)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LSystemField {
    /// The length of the segments in each pixel.
    Measure,
    /// The segments as lines, each over those before it.
    Geometry(Geometry),
    Distance(Metric),
    Disks(Disks),
    /// In space: capsules and leaves, under this light.
    Solid(Light),
}
