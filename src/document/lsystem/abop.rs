//! An `[lsystem]` table in the notation of The Algorithmic Beauty of Plants.

use std::collections::HashMap;

use glam::DVec3;

use super::production::{Names, Parts, WrittenModule, expression, indexed_step, plain};
use super::{MAX_SYMBOLS, notch, translate};
use crate::document::expr::is_name;
use crate::document::keys;
use crate::document::reader::Reader;
use crate::document::tree::Node;
use crate::error::{Place, Result, quoted};
use crate::spec::grammar::{Action, Axis, Grammar, Module, Production, Symbol, SymbolId, Word};
use crate::spec::lsystem::{LSystem, Notch};
use crate::spec::params::Values;
use crate::spec::program::{Compiler, Program, Scope, Value};
use crate::system::real::float;

const MAX_PRODUCTIONS: usize = 2000;
/// Of one module.
const MAX_PARAMETERS: usize = 255;

/// Makes the symbols and the programs of a grammar.
struct Builder<'a> {
    values: &'a Values,
    names: Names,
    /// The names of the symbols that draw, if the scene lists them, and of the ignored ones.
    draws: Option<Vec<String>>,
    ignored: Vec<String>,
    symbols: Vec<Symbol>,
    ids: HashMap<String, SymbolId>,
    module_count: usize,
}

/// What the book's turtle does for the symbol `name`.
fn usual_action(name: &str) -> Action {
    let turn = |axis, sign| Action::Turn { axis, sign };
    match name {
        _ if name == "F" || indexed_step(name) == Some(name) => {
            Action::Step { draws: true, marks: true }
        }
        "f" => Action::Step { draws: false, marks: true },
        "G" => Action::Step { draws: true, marks: false },
        "g" => Action::Step { draws: false, marks: false },
        "+" => turn(Axis::Up, 1.0),
        "-" => turn(Axis::Up, -1.0),
        "&" => turn(Axis::Left, 1.0),
        "^" => turn(Axis::Left, -1.0),
        "\\" => turn(Axis::Heading, 1.0),
        "/" => turn(Axis::Heading, -1.0),
        "|" => Action::TurnRound,
        "$" => Action::Level,
        "[" => Action::Save,
        "]" => Action::Restore,
        "{" => Action::OpenPolygon,
        "." => Action::Corner,
        "}" => Action::ClosePolygon,
        "!" | "#" => Action::Width,
        "'" => Action::Color,
        "%" => Action::Cut,
        _ => Action::None,
    }
}

impl Builder<'_> {
    fn module(&mut self, written: &WrittenModule, place: &Place) -> Result<Module> {
        self.module_count += 1;
        if self.module_count > MAX_SYMBOLS {
            return Err(place.error(format!("an L-system has at most {MAX_SYMBOLS} symbols")));
        } else if written.parameters.len() > MAX_PARAMETERS {
            return Err(place.error(format!("a module has at most {MAX_PARAMETERS} parameters")));
        }
        let name = &written.name;
        let id = *self.ids.entry(name.clone()).or_insert_with(|| {
            let action =
                match (usual_action(name), self.draws.as_ref().map(|names| names.contains(name))) {
                    (Action::Step { marks, .. }, Some(draws)) => Action::Step { draws, marks },
                    (Action::None, Some(true)) => Action::Step { draws: true, marks: true },
                    (action, _) => action,
                };
            let is_ignored =
                self.ignored.contains(name) && !matches!(action, Action::Save | Action::Restore);
            self.symbols.push(Symbol { name: name.clone(), action, is_ignored });
            (self.symbols.len() - 1) as SymbolId
        });
        Ok((id, written.parameters.len()))
    }

    /// The modules of a predecessor or a context. The names of their parameters are added to `inputs`.
    fn pattern(
        &mut self,
        text: &str,
        inputs: &mut Vec<String>,
        place: &Place,
    ) -> Result<Vec<Module>> {
        let modules = self.names.modules(text, place)?;
        for name in modules.iter().flat_map(|module| &module.parameters) {
            if !is_name(name) {
                return Err(place.error(format!(
                    "before the arrow a parameter is a name, not {}",
                    quoted(name)
                )));
            } else if inputs.contains(name) {
                return Err(place.error(format!("two parameters are called {}", quoted(name))));
            }
            inputs.push(name.clone());
        }
        modules.iter().map(|module| self.module(module, place)).collect()
    }

    /// The program that gives the value of each of `texts`.
    fn program(&self, texts: &[&String], inputs: &[String], place: &Place) -> Result<Program> {
        let scope = Scope::default();
        let mut compiler = Compiler::new(&scope, self.values, place)?;
        for (number, name) in inputs.iter().enumerate() {
            let input = compiler.graph.input(number);
            compiler.define(name, Value::Real(input));
        }
        let outputs = texts.iter().map(|text| compiler.real(&expression(text, place)?));
        let outputs: Vec<_> = outputs.collect::<Result<_>>()?;
        compiler.graph.host_program(&outputs)
    }

    fn word(&mut self, text: &str, inputs: &[String], place: &Place) -> Result<Word> {
        let written = self.names.modules(text, place)?;
        let texts: Vec<&String> = written.iter().flat_map(|module| &module.parameters).collect();
        Ok(Word {
            modules: written
                .iter()
                .map(|module| self.module(module, place))
                .collect::<Result<_>>()?,
            parameters: self.program(&texts, inputs, place)?,
            place: place.clone(),
        })
    }

    fn production(&mut self, parts: &Parts, place: &Place) -> Result<Production> {
        let mut inputs = Vec::new();
        let left = self.pattern(&parts.left, &mut inputs, place)?;
        let &[predecessor] = &self.pattern(&parts.predecessor, &mut inputs, place)?[..] else {
            return Err(place.error(format!(
                "a production is for one module, not {}",
                quoted(&parts.predecessor)
            )));
        };
        let right = self.pattern(&parts.right, &mut inputs, place)?;
        let is_bracket = |(symbol, _): &Module| {
            matches!(self.symbols[usize::from(*symbol)].action, Action::Save | Action::Restore)
        };
        if left.iter().any(is_bracket) {
            return Err(
                place.error("a left context is a path towards the root, so it has no brackets")
            );
        }
        let optional = |text: &String| {
            (!text.is_empty()).then(|| self.program(&[text], &inputs, place)).transpose()
        };
        let (condition, chance) = (optional(&parts.condition)?, optional(&parts.chance)?);
        let successor = self.word(&parts.successor, &inputs, place)?;
        Ok(Production { left, predecessor, right, condition, chance, successor })
    }
}

/// Those of `productions`, and then those of `rules`, each with its place.
fn written_productions(reader: &Reader) -> Result<Vec<(Parts, Place)>> {
    let mut texts = Vec::new();
    if let Some(node) = reader.optional(&keys::PRODUCTIONS)? {
        for item in node.as_list().unwrap_or(std::slice::from_ref(&node)) {
            let lines = item.text()?.lines().filter(|line| !line.trim().is_empty());
            texts.extend(lines.map(|line| (line.to_string(), item.place.clone())));
        }
    }
    if let Some(node) = reader.optional(&keys::RULES)? {
        for rule in node.members("a table of rules")? {
            texts.push((format!("{} → {}", rule.key, rule.node.text()?), rule.node.place.clone()));
        }
    }
    if let Some((_, place)) = texts.get(MAX_PRODUCTIONS) {
        return Err(place.error(format!("an L-system has at most {MAX_PRODUCTIONS} productions")));
    }
    texts.into_iter().map(|(text, place)| Ok((Parts::parse(&text, &place)?, place))).collect()
}

fn tropism(reader: &Reader) -> Result<DVec3> {
    let Some(node) = reader.optional(&keys::TROPISM)? else { return Ok(DVec3::ZERO) };
    let space = node.as_list().map_or(3, <[Node]>::len).clamp(2, 3);
    Ok(reader.values.point(&node, space)? * reader.get(&keys::ELASTICITY)?)
}

pub(super) fn read(reader: &Reader, axiom: &Node) -> Result<LSystem> {
    let written = written_productions(reader)?;
    let names = Names::new(written.iter().map(|(parts, _)| parts));
    let listed = |key| -> Result<Option<Vec<String>>> {
        reader.apply(&[key]);
        let Some(node) = reader.node(key) else { return Ok(None) };
        let modules = names.modules(&plain(node.text()?), &node.place)?;
        Ok(Some(modules.into_iter().map(|module| module.name).collect()))
    };
    let (draws, ignored) = (listed(&keys::DRAWS)?, listed(&keys::IGNORED)?.unwrap_or_default());
    let (values, symbols, ids) = (reader.values, Vec::new(), HashMap::new());
    let mut builder = Builder { values, names, draws, ignored, symbols, ids, module_count: 0 };
    let (first_word, notch) =
        (builder.word(&plain(axiom.text()?), &[], &axiom.place)?, notch(reader)?);
    let productions = written.iter().map(|(parts, place)| builder.production(parts, place));
    let productions: Vec<Production> = productions.collect::<Result<_>>()?;

    let is_random = first_word.parameters.code.is_random()
        || productions.iter().any(|production| {
            let mut programs =
                production.condition.iter().chain([&production.successor.parameters]);
            production.chance.is_some() || programs.any(|program| program.code.is_random())
        });
    let narrows = builder.symbols.iter().any(|symbol| symbol.action == Action::Width);
    let grammar = Grammar {
        symbols: builder.symbols,
        axiom: first_word,
        productions,
        order: reader.optional(&keys::ORDER)?,
        seed: if is_random { reader.get(&keys::SEED)? } else { 0 },
        angle: match &notch {
            Notch::Count(count) => 360.0 / f64::from(*count),
            Notch::Degrees(degrees) => float(&degrees.evaluate(values)?),
        },
        width: reader.optional(&keys::LINE_WIDTH)?,
        narrowing: reader.get_if(narrows, &keys::NARROWING)?,
        tropism: tropism(reader)?,
        place: reader.node(&keys::ORDER).unwrap_or(axiom).place.clone(),
    };
    if !grammar
        .has(|action| matches!(action, Action::Step { draws: true, .. } | Action::OpenPolygon))
    {
        return Err(axiom.place.error("this L-system draws nothing: it has no `F` and no polygon; `draws` lists other symbols that should draw"));
    }
    note_idle(reader, &grammar);
    let words = written.iter().map(|(parts, _)| parts.successor.as_str());
    let translated =
        translate::symbol_rules(&grammar, (&builder.names, axiom, words), notch, reader.params)?;
    Ok(translated.map_or(LSystem::Expanded(grammar), LSystem::Unexpanded))
}

/// Notes the signs that have no meaning, and the productions that can never apply.
fn note_idle(reader: &Reader, grammar: &Grammar) {
    let productions = &grammar.productions;
    let is_rewritten = |id: usize| productions.iter().any(|it| usize::from(it.predecessor.0) == id);
    let idle = grammar.symbols.iter().enumerate().filter(|(id, symbol)| {
        symbol.action == Action::None
            && !symbol.name.starts_with(char::is_alphanumeric)
            && !is_rewritten(*id)
    });
    let idle: Vec<String> = idle.take(16).map(|(_, symbol)| quoted(&symbol.name)).collect();
    if !idle.is_empty() {
        reader.note(format!(
            "these symbols have no production, and the turtle ignores them: {}",
            idle.join(", ")
        ));
    }
    let is_hidden = |&at: &usize| {
        let hides = |earlier: &Production| {
            earlier.predecessor == productions[at].predecessor
                && earlier.condition.is_none()
                && !earlier.has_context()
                && (earlier.chance.is_none() || productions[at].chance.is_none())
        };
        !productions[at].has_context() && productions[..at].iter().any(hides)
    };
    if let Some(at) = (0..productions.len()).find(is_hidden) {
        reader.note(format!(
            "production {} never applies, since an earlier one always does; to choose at random, give each a chance, as in `A -> B : 0.5`",
            at + 1
        ));
    }
    let successors = productions.iter().map(|production| &production.successor);
    let made: Vec<Module> =
        successors.chain([&grammar.axiom]).flat_map(|word| word.modules.clone()).collect();
    let is_miscounted = |production: &Production| {
        let (symbol, _) = production.predecessor;
        !made.contains(&production.predecessor) && made.iter().any(|(other, _)| *other == symbol)
    };
    if let Some(at) = productions.iter().position(is_miscounted) {
        reader.note(format!(
            "production {} never applies, since its symbol always has another count of parameters",
            at + 1
        ));
    }
}
