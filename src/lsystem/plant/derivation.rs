//! Rewriting a string of modules: parameters, conditions, chances, contexts and cuts (ABOP chapter 1).

use crate::error::{Error, Result};
use crate::spec::grammar::{Action, Grammar, Module, Production, SymbolId, Word};
use crate::spec::program::Program;
use crate::system::Random;

/// The most modules in a string, and the most parameters.
const MAX_MODULES: usize = 1 << 24;
const MAX_PARAMETERS: usize = 1 << 26;
/// The most work for all orders together, in about the time that copying a module takes.
const MAX_WORK: usize = 1 << 29;
/// Without an order, it is the last with at most so many modules, and at most this one.
const CROWDED: usize = 60_000;
const HIGHEST_DEFAULT: u32 = 40;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    symbol: SymbolId,
    /// Its parameters among those of the string.
    count: u16,
    first: u32,
}

#[derive(Clone, Default)]
pub(super) struct ModuleString {
    entries: Vec<Entry>,
    parameters: Vec<f64>,
    /// For a fractional order: the share of each module's effect that it had before the last rewriting.
    pub grown_from: Vec<f32>,
}

impl ModuleString {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn symbol(&self, at: usize) -> SymbolId {
        self.entries[at].symbol
    }

    pub fn parameters(&self, at: usize) -> &[f64] {
        let Entry { count, first, .. } = self.entries[at];
        &self.parameters[first as usize..][..count.into()]
    }

    fn is(&self, at: usize, (symbol, count): Module) -> bool {
        self.entries
            .get(at)
            .is_some_and(|entry| entry.symbol == symbol && usize::from(entry.count) == count)
    }

    fn push(&mut self, modules: &[Module], parameters: impl Iterator<Item = f64>) {
        let mut first = self.parameters.len() as u32;
        for &(symbol, count) in modules {
            self.entries.push(Entry { symbol, count: count as u16, first });
            first += count as u32;
        }
        self.parameters.extend(parameters);
    }

    /// The place of the `]` that closes the branch that `at` is in, or the string's end.
    pub fn end_of_branch(&self, grammar: &Grammar, at: usize) -> usize {
        let mut depth = 0;
        let closes = |&at: &usize| {
            let action = grammar.action(self.symbol(at));
            depth += i32::from(action == Action::Save) - i32::from(action == Action::Restore);
            depth < 0
        };
        (at..self.len()).find(closes).unwrap_or(self.len())
    }
}

/// Where each module's neighbours are, if any production has a context.
#[derive(Default)]
struct Neighbours {
    /// The module before it on the path to the root that is not ignored.
    before: Vec<u32>,
    /// The first module from it on that is not ignored, and the `]` that closes the branch that it is in.
    next: Vec<u32>,
    end: Vec<u32>,
}

impl Neighbours {
    fn new(grammar: &Grammar, string: &ModuleString) -> Self {
        let symbol = |at: usize| &grammar.symbols[usize::from(string.symbol(at))];
        let (mut before, mut last, mut saved) =
            (Vec::with_capacity(string.len()), NONE, Vec::new());
        for at in 0..string.len() {
            before.push(last);
            match symbol(at).action {
                Action::Save => saved.push(last),
                Action::Restore => last = saved.pop().unwrap_or(last),
                _ if symbol(at).is_ignored => {}
                _ => last = at as u32,
            }
        }
        let length = string.len() as u32;
        let [mut next, mut end] = [(); 2].map(|()| vec![length; string.len() + 2]);
        let mut ends = Vec::new();
        for at in (0..string.len()).rev() {
            next[at] = if symbol(at).is_ignored { next[at + 1] } else { at as u32 };
            match symbol(at).action {
                Action::Restore => ends.push(at as u32),
                Action::Save => _ = ends.pop(),
                _ => {}
            }
            end[at] = ends.last().copied().unwrap_or(length);
        }
        Self { before, next, end }
    }
}

pub(super) struct Derivation<'a> {
    grammar: &'a Grammar,
    /// For each symbol, its productions. Those with a context come first (ABOP §1.8).
    by_symbol: Vec<Vec<&'a Production>>,
    pub string: ModuleString,
    pub order: u32,
    /// Whether the last rewriting changed nothing, and no other will.
    is_settled: bool,
    random: Random,
    work: usize,
    /// Room for a production's inputs, and for the results of its programs.
    inputs: Vec<f64>,
    results: Vec<f64>,
}

impl<'a> Derivation<'a> {
    fn new(grammar: &'a Grammar) -> Result<Self> {
        let mut by_symbol = vec![Vec::new(); grammar.symbols.len()];
        for production in &grammar.productions {
            by_symbol[usize::from(production.predecessor.0)].push(production);
        }
        by_symbol
            .iter_mut()
            .for_each(|list: &mut Vec<&Production>| list.sort_by_key(|it| !it.has_context()));
        let mut derivation = Self {
            grammar,
            by_symbol,
            string: ModuleString::default(),
            order: 0,
            is_settled: false,
            random: Random::new(grammar.seed),
            work: 0,
            inputs: Vec::new(),
            results: Vec::new(),
        };
        let mut axiom = ModuleString::default();
        derivation.append(&grammar.axiom, &mut axiom)?;
        Ok(Self { string: axiom, ..derivation })
    }

    /// The string at the grammar's order, rounded up.
    pub fn of(grammar: &'a Grammar) -> Result<Self> {
        let mut derivation = Self::new(grammar)?;
        let Some(order) = grammar.order else {
            while derivation.order < HIGHEST_DEFAULT && !derivation.is_settled {
                let last = derivation.rewrite(false)?;
                if derivation.is_settled
                    || derivation.string.len() > CROWDED && derivation.order > 1
                {
                    return Ok(Self { string: last, order: derivation.order - 1, ..derivation });
                }
            }
            return Ok(derivation);
        };
        while f64::from(derivation.order) < order && !derivation.is_settled {
            derivation.rewrite(f64::from(derivation.order + 1) > order)?;
        }
        Ok(Self { order: order.ceil() as u32, ..derivation })
    }

    fn append(&mut self, word: &Word, string: &mut ModuleString) -> Result<()> {
        let start = string.parameters.len();
        string.push(
            &word.modules,
            word.parameters.evaluate(&self.inputs, &mut self.random, &mut self.results),
        );
        self.work += word.modules.len() + self.results.len();
        match string.parameters[start..].iter().all(|value| value.is_finite()) {
            true => Ok(()),
            false => Err(word.place.error(format!(
                "at order {} a parameter here is infinite or no number",
                self.order
            ))),
        }
    }

    fn value(&mut self, program: &Program) -> f64 {
        let value = program.evaluate(&self.inputs, &mut self.random, &mut self.results).next();
        self.work += self.results.len();
        value.unwrap_or_default()
    }

    /// Whether `production` applies at `at`. If so, `inputs` has its parameters.
    fn applies(&mut self, production: &Production, at: usize, neighbours: &Neighbours) -> bool {
        let (string, grammar) = (&self.string, self.grammar);
        self.work += 1 + production.left.len();
        if !string.is(at, production.predecessor) {
            return false;
        }
        self.inputs.clear();
        let mut place = at;
        for &module in production.left.iter().rev() {
            place = neighbours.before[place] as usize;
            if !string.is(place, module) {
                return false;
            }
            self.inputs.extend(string.parameters(place).iter().rev());
        }
        self.inputs.reverse();
        self.inputs.extend(string.parameters(at));
        place = at + 1;
        for &module in &production.right {
            let action = grammar.action(module.0);
            place = if action == Action::Restore {
                neighbours.end[place]
            } else {
                neighbours.next[place]
            } as usize;
            // A side branch is passed over, unless the context has it too.
            while action != Action::Save
                && place < string.len()
                && grammar.action(string.symbol(place)) == Action::Save
            {
                place = neighbours.next[neighbours.end[place + 1] as usize + 1] as usize;
                self.work += 1;
            }
            if !string.is(place, module) {
                return false;
            }
            self.inputs.extend(string.parameters(place));
            place += 1;
        }
        production.condition.as_ref().is_none_or(|condition| self.value(condition) != 0.0)
    }

    /// The first production that applies at `at`, or if that has a chance, one of all such by lot.
    fn choose(&mut self, at: usize, neighbours: &Neighbours) -> Result<Option<&'a Production>> {
        let symbol = usize::from(self.string.symbol(at));
        let (mut chosen, mut total, mut chosen_inputs) = (None::<&Production>, 0.0, Vec::new());
        for number in 0..self.by_symbol[symbol].len() {
            let production = self.by_symbol[symbol][number];
            let is_rival = chosen.is_none_or(|it| {
                production.chance.is_some() && it.has_context() == production.has_context()
            });
            if !is_rival || !self.applies(production, at, neighbours) {
                continue;
            }
            let Some(chance) = &production.chance else { return Ok(Some(production)) };
            let chance = self.value(chance);
            if !(0.0..f64::INFINITY).contains(&chance) {
                return Err(production
                    .successor
                    .place
                    .error(format!("a chance must be at least 0, not {chance}")));
            }
            // One of a stream is kept by weight (Chao's sampling).
            total += chance;
            if self.random.unit() * total < chance {
                chosen = Some(production);
                chosen_inputs.clone_from(&self.inputs);
            }
        }
        if chosen.is_some() {
            self.inputs.clone_from(&chosen_inputs);
        }
        Ok(chosen)
    }

    fn refusal(&self, limit: &str) -> Error {
        self.grammar.place.error(format!(
            "this L-system must be expanded, {limit}: the highest order is {}",
            self.order - 1
        ))
    }

    /// Rewrites all modules at once, and returns the string before. If it `blends`, the new one tells how it has grown.
    fn rewrite(&mut self, blends: bool) -> Result<ModuleString> {
        let (grammar, mut next, mut at) = (self.grammar, ModuleString::default(), 0);
        let has_contexts = grammar.productions.iter().any(Production::has_context);
        let neighbours = if has_contexts {
            Neighbours::new(grammar, &self.string)
        } else {
            Neighbours::default()
        };
        self.order += 1;
        self.is_settled = grammar
            .productions
            .iter()
            .all(|it| it.condition.as_ref().is_none_or(|it| !it.code.is_random()));
        while at < self.string.len() {
            let (symbol, start) = (self.string.symbol(at), next.len());
            if grammar.action(symbol) == Action::Cut {
                (at, self.is_settled) = (self.string.end_of_branch(grammar, at), false);
                continue;
            }
            match self.choose(at, &neighbours)? {
                Some(production) => {
                    self.append(&production.successor, &mut next)?;
                    self.is_settled = false;
                }
                None => {
                    let parameters = self.string.parameters(at);
                    next.push(&[(symbol, parameters.len())], parameters.iter().copied());
                }
            }
            if blends {
                let shares = super::growth::shares(grammar, (&self.string, at), (&next, start));
                next.grown_from.extend(shares);
            }
            (at, self.work) = (at + 1, self.work + 2);
            if next.len() > MAX_MODULES || next.parameters.len() > MAX_PARAMETERS {
                return Err(self.refusal(&format!(
                    "to at most {MAX_MODULES} modules and {MAX_PARAMETERS} parameters"
                )));
            } else if self.work > MAX_WORK {
                return Err(self.refusal(&format!("in at most {MAX_WORK} steps")));
            }
        }
        Ok(std::mem::replace(&mut self.string, next))
    }
}
