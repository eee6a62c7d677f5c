//! Growth between two orders.
//!
//! The later string is drawn, with the effect of each module blended from a start at which it
//! gives the earlier drawing. Steps that replace a step start as shares of it. New steps start with
//! no length, and new turns start at 0 unless they are within a new branch.

use super::derivation::ModuleString;
use crate::spec::grammar::{Action, Grammar};

/// The length of the step at `at`, the degrees of a turn, or a width; with its action.
fn effect(grammar: &Grammar, string: &ModuleString, at: usize) -> (Action, Option<f64>) {
    let (action, given) =
        (grammar.action(string.symbol(at)), string.parameters(at).first().copied());
    let usual = match action {
        Action::Step { .. } => Some(1.0),
        Action::Turn { .. } => Some(grammar.angle),
        _ => None,
    };
    (action, given.or(usual))
}

/// For each module of `later` from `start` on, which have replaced the module `at` of `earlier`: the share of its effect that it starts with.
pub(super) fn shares(
    grammar: &Grammar,
    (earlier, at): (&ModuleString, usize),
    (later, start): (&ModuleString, usize),
) -> Vec<f32> {
    let (old_action, old_amount) = effect(grammar, earlier, at);
    let mut depth = 0;
    let modules: Vec<_> = (start..later.len())
        .map(|at| {
            let (action, amount) = effect(grammar, later, at);
            depth += i32::from(action == Action::Save) - i32::from(action == Action::Restore);
            (action, amount, depth > 0)
        })
        .collect();
    let is_step = |action| matches!(action, Action::Step { .. });
    let on_axis =
        modules.iter().filter(|(action, _, is_in_branch)| is_step(*action) && !is_in_branch);
    let length: f64 = on_axis.filter_map(|(_, amount, _)| *amount).sum();
    let ratio = |amount: f64| old_amount.map(|old| old / amount).filter(|ratio| ratio.is_finite());
    // The first module with the old one's action takes its place.
    let heir =
        modules.iter().position(|(action, _, is_in_branch)| *action == old_action && !is_in_branch);
    let share =
        |(number, &(action, amount, is_in_branch)): (usize, &(Action, Option<f64>, bool))| {
            match action {
                Action::Step { .. } if is_step(old_action) && !is_in_branch => {
                    ratio(length).unwrap_or(1.0)
                }
                Action::Step { .. } => 0.0,
                _ if heir == Some(number) => amount.and_then(ratio).unwrap_or(1.0),
                _ => f64::from(is_in_branch),
            }
        };
    modules.iter().enumerate().map(share).map(|share| share as f32).collect()
}
