//! The turtle, which takes a whole symbol at an order in one move.
//!
//! What a symbol does at an order depends only on the sense of turns, and on the angle between the
//! two headings. So each such case is worked out once, from those of the order below.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DVec2;

use super::figure::{Figures, Placed, SEGMENT};
use crate::error::Result;
use crate::spec::expr::Expr;
use crate::spec::lsystem::{Command, Notch, Pen, SymbolRules, Token};
use crate::spec::params::Values;
use crate::system::complex::Complex;
use crate::system::real::real;

/// The most cases of a symbol at an order, and the most symbols in all of their rules.
const MAX_WORK: usize = 2_000_000;
/// The longest string that is expanded.
const MAX_EXPANDED: usize = 250_000;

/// Relative to where a word starts, in its steps and along its heading.
#[derive(Clone)]
struct Pose {
    place: Complex,
    /// The next step along the heading.
    step: Complex,
    /// From that heading to the free one, where a system uses both.
    free: Complex,
    mirrored: bool,
    pen: Pen,
}

/// Where a word leaves the turtle, and the figure that it draws, if any.
struct Outcome {
    pose: Pose,
    figure: Option<usize>,
}

/// A symbol, its order, whether turns are mirrored, and the free heading to 40 bits.
type Case = (char, u32, bool, [i64; 2]);

pub(super) struct Turtle<'a> {
    lsystem: &'a SymbolRules,
    values: Values,
    /// The turns of `+` and of `|`.
    notch: Complex,
    round: Complex,
    /// Whether steps are taken along the notched heading, and along the free one.
    uses: [bool; 2],
    /// The turns and the factors in the rules, by the address of their expression.
    numbers: HashMap<*const Expr, Complex>,
    known: HashMap<Case, Rc<Outcome>>,
    work: usize,
    pub figures: Figures,
}

impl<'a> Turtle<'a> {
    pub fn new(lsystem: &'a SymbolRules, bits: usize) -> Result<Self> {
        let values = lsystem.params.values(bits)?;
        let part = |notches: u32, of: u32| {
            real(360.0 * f64::from(notches), values.bits) / real(of.into(), values.bits)
        };
        let (notch, round) = match &lsystem.notch {
            Notch::Count(count) => (part(1, *count), part(count / 2, *count)),
            Notch::Degrees(degrees) => (degrees.evaluate(&values)?, part(1, 2)),
        };
        let steps = |along| {
            lsystem
                .commands()
                .any(|command| matches!(command, Command::Step { free, .. } if *free == along))
        };
        Ok(Self {
            lsystem,
            notch: Complex::turn(&notch),
            round: Complex::turn(&round),
            uses: [false, true].map(steps),
            numbers: HashMap::new(),
            known: HashMap::new(),
            work: 0,
            figures: Figures::new(values.bits),
            values,
        })
    }

    /// The figure of the axiom after `order` rewritings; `None` if that draws nothing.
    pub fn draw(&mut self, order: u32) -> Result<Option<usize>> {
        let (lsystem, one) = (self.lsystem, self.number(DVec2::X));
        let expanded = if is_nested(lsystem) { None } else { Some(expand(lsystem, order)?) };
        let (word, order) =
            expanded.map_or_else(|| (lsystem.axiom.iter().collect(), order), |word| (word, 0));
        // From the lowest order up, so that few cases wait for others.
        for lower in (16..order).step_by(16) {
            self.word(&word, lower, false, one.clone())?;
        }
        Ok(self.word(&word, order, false, one)?.figure)
    }

    fn number(&self, z: DVec2) -> Complex {
        Complex::new(z, self.values.bits)
    }

    fn case(&mut self, symbol: char, order: u32, pose: &Pose) -> Result<Rc<Outcome>> {
        let case =
            (symbol, order, pose.mirrored, pose.free.over(-40).round().as_i64vec2().to_array());
        if let Some(known) = self.known.get(&case) {
            return Ok(known.clone());
        }
        let rule: Vec<&Token> = self.lsystem.rules[&symbol].iter().collect();
        let outcome = Rc::new(self.word(&rule, order - 1, pose.mirrored, pose.free.clone())?);
        self.known.insert(case, outcome.clone());
        Ok(outcome)
    }

    fn word(
        &mut self,
        word: &[&Token],
        order: u32,
        mirrored: bool,
        free: Complex,
    ) -> Result<Outcome> {
        self.work += word.len() + 8;
        if self.work > MAX_WORK {
            return Err(self.lsystem.place.error(format!(
                "at this order the rules take over {MAX_WORK} steps to work out; choose a lower `order`"
            )));
        }
        let mut pose = Pose {
            place: self.number(DVec2::ZERO),
            step: self.number(DVec2::X),
            free,
            mirrored,
            pen: Pen::KEEP,
        };
        let (mut saved, mut parts): (Vec<Pose>, Vec<Placed>) = (Vec::new(), Vec::new());
        for token in word {
            let placed = |figure, step: &Complex| Placed {
                figure,
                start: pose.place.clone(),
                step: step.clone(),
                pen: pose.pen,
                depth: saved.len(),
            };
            if order > 0 && self.lsystem.rules.contains_key(&token.symbol) {
                let Outcome { pose: moved, figure } = &*self.case(token.symbol, order, &pose)?;
                parts.extend(figure.map(|figure| placed(figure, &pose.step)));
                pose = Pose {
                    place: pose.place.plus(&pose.step.times(&moved.place)),
                    step: pose.step.times(&moved.step),
                    pen: pose.pen.then(moved.pen),
                    ..moved.clone()
                };
                continue;
            }
            match &token.command {
                &Command::Step { draws, free } => {
                    let step = if free && self.uses[0] {
                        pose.step.times(&pose.free)
                    } else {
                        pose.step.clone()
                    };
                    parts.extend(draws.then(|| placed(SEGMENT, &step)));
                    pose.place = pose.place.plus(&step);
                }
                Command::Save => saved.push(pose.clone()),
                Command::Restore => pose = saved.pop().unwrap_or(pose),
                other => self.steer(other, &mut pose)?,
            }
        }
        Ok(Outcome { pose, figure: self.figures.join(parts) })
    }

    /// Obeys a command that does not move the turtle.
    fn steer(&mut self, command: &Command, pose: &mut Pose) -> Result<()> {
        let toward = |turn: &Complex, left: bool| {
            if left == pose.mirrored { turn.conjugate() } else { turn.clone() }
        };
        let (turn, free) = match command {
            Command::Turn { left } => (toward(&self.notch, *left), false),
            Command::TurnRound => (self.round.clone(), false),
            Command::TurnFree { left, degrees } => {
                (toward(&self.evaluate(degrees, true)?, *left), true)
            }
            other => {
                match other {
                    Command::Mirror => pose.mirrored ^= true,
                    Command::Scale(factor) => {
                        pose.step = pose.step.scaled(&self.evaluate(factor, false)?.0)
                    }
                    Command::Color(pen) => pose.pen = pose.pen.then(*pen),
                    _ => {}
                }
                return Ok(());
            }
        };
        // A system that steps along only one heading keeps that one in `step`.
        match (free, self.uses) {
            (true, [true, true]) => pose.free = pose.free.times(&turn),
            (false, [true, true]) => {
                (pose.step, pose.free) =
                    (pose.step.times(&turn), pose.free.times(&turn.conjugate()))
            }
            (true, [false, _]) | (false, [true, _]) => pose.step = pose.step.times(&turn),
            _ => {}
        }
        Ok(())
    }

    fn evaluate(&mut self, number: &Expr, is_turn: bool) -> Result<Complex> {
        let key = std::ptr::from_ref(number);
        if !self.numbers.contains_key(&key) {
            let value = number.evaluate(&self.values)?;
            self.numbers.insert(
                key,
                if is_turn { Complex::turn(&value) } else { Complex(value, real(0.0, 64)) },
            );
        }
        Ok(self.numbers[&key].clone())
    }
}

/// Whether every rule closes just the brackets that it opens, and no rule rewrites a bracket.
fn is_nested(lsystem: &SymbolRules) -> bool {
    let closes = |rule: &Vec<Token>| {
        let depth = rule.iter().try_fold(0usize, |depth, token| match token.command {
            Command::Save => Some(depth + 1),
            Command::Restore => depth.checked_sub(1),
            _ => Some(depth),
        });
        depth == Some(0)
    };
    lsystem.rules.iter().all(|(symbol, rule)| !"[]".contains(*symbol) && closes(rule))
}

fn expand(lsystem: &SymbolRules, order: u32) -> Result<Vec<&Token>> {
    let mut word: Vec<&Token> = lsystem.axiom.iter().collect();
    for reached in 0..order {
        word = word
            .into_iter()
            .flat_map(|token| {
                lsystem.rules.get(&token.symbol).map_or(std::slice::from_ref(token), Vec::as_slice)
            })
            .take(MAX_EXPANDED + 1)
            .collect();
        if word.len() > MAX_EXPANDED {
            return Err(lsystem.place.error(format!(
                "a rule leaves brackets open, so the string must be expanded, to at most {MAX_EXPANDED} symbols: the highest order is {reached}"
            )));
        }
    }
    Ok(word)
}
