//! Reads a scene's keys by the table of keys, and remembers which of them were asked for.
//!
//! The resolver asks only for the keys that apply to the scene. Any other that the user wrote is
//! still checked, and is then reported as having no effect.

use std::cell::RefCell;
use std::sync::Arc;

use super::key::{self, Key};
use super::keys::ALL;
use super::tree::Node;
use super::types::Type;
use crate::error::{Place, Result, Source};
use crate::spec::expr::Expr;
use crate::spec::params::{ExactPoint, Params, Values};

pub(super) struct Reader<'a> {
    pub root: &'a Node,
    pub params: &'a Params,
    pub values: &'a Values,
    usage: RefCell<Usage>,
    /// The paths of the unused keys that have a note of their own.
    explained: RefCell<Vec<&'static str>>,
}

/// What came of reading a scene's keys.
#[derive(Clone, Default)]
pub(crate) struct Usage {
    /// The paths of the keys that apply, each with its value if the resolver chose that.
    pub applied: Vec<(&'static str, Option<String>)>,
    /// What the user should know about keys that were not followed.
    pub notes: Vec<String>,
}

impl<'a> Reader<'a> {
    /// Checks that `root` has only known keys, and each under one name.
    pub fn new(root: &'a Node, params: &'a Params, values: &'a Values) -> Result<Self> {
        let tables = key::tables();
        root.check_keys(&[key::names_in(""), tables.clone()].concat())?;
        for (name, table) in tables.iter().filter_map(|name| Some((name, root.get(name)?))) {
            table.check_keys(&key::names_in(name))?;
        }
        for key in ALL.iter().filter(|key| !key.aliases.is_empty()) {
            if let [(first, _), (second, member), ..] = key.written_in(root).collect::<Vec<_>>()[..]
            {
                let cause = format!("`{first}` and `{second}` are one key; keep one of them");
                return Err(member.place.error(cause));
            }
        }
        Ok(Self { root, params, values, usage: RefCell::default(), explained: RefCell::default() })
    }

    /// The key as it is written, without counting it as applied.
    pub fn node<T: ?Sized>(&self, key: &Key<T>) -> Option<&'a Node> {
        key.written_in(self.root).next().map(|(_, member)| &member.node)
    }

    /// Where the key is written, or else the start of the file.
    pub fn place<T: ?Sized>(&self, key: &Key<T>) -> Place {
        self.node(key).unwrap_or(self.root).place.clone()
    }

    /// The key's value or its default, without counting it as applied.
    pub fn peek<T: Type>(&self, key: &Key<T>) -> Result<Option<T::Value>> {
        match key.written_in(self.root).next() {
            Some((_, member)) => key.type_.read(&member.node, self.values, &member.key).map(Some),
            None => key.default_node().map(|node| key.read(node, self.values)).transpose(),
        }
    }

    /// As [`peek`](Self::peek), counting the key as applied if it `applies`.
    pub fn optional_if<T: Type>(&self, applies: bool, key: &Key<T>) -> Result<Option<T::Value>> {
        self.usage.borrow_mut().applied.extend(applies.then_some((key.path, None)));
        self.peek(key)
    }

    pub fn optional<T: Type>(&self, key: &Key<T>) -> Result<Option<T::Value>> {
        self.optional_if(true, key)
    }

    /// As [`optional_if`](Self::optional_if), for a key that has a default in the table.
    pub fn get_if<T: Type>(&self, applies: bool, key: &Key<T>) -> Result<T::Value> {
        let missing = || self.root.place.error(format!("`{}` is needed", key.path));
        self.optional_if(applies, key)?.ok_or_else(missing)
    }

    pub fn get<T: Type>(&self, key: &Key<T>) -> Result<T::Value> {
        self.get_if(true, key)
    }

    pub fn point<T: Type<Value = Vec<Expr>>>(&self, key: &Key<T>) -> Result<Option<ExactPoint>> {
        Ok(self.optional(key)?.map(|coordinates| ExactPoint::new(coordinates, self.params)))
    }

    /// Counts `keys` as applied, for a caller that reads them by itself.
    pub fn apply(&self, keys: &[&Key]) {
        self.usage.borrow_mut().applied.extend(keys.iter().map(|key| (key.path, None)));
    }

    /// The checked value of a number's `key`, or its default, as an expression.
    pub fn expr(&self, key: &'static Key) -> Result<Expr> {
        self.apply(&[key]);
        let missing = || self.root.place.error(format!("`{}` is needed", key.path));
        let node = self.node(key).or(key.default_node()).ok_or_else(missing)?;
        key.type_.check(node, self.values, key.name())?;
        Expr::read(node)
    }

    /// Records the value that an applied key came to, where that depends on the rest of the scene.
    pub fn chose<T>(&self, key: &Key<T>, value: impl ToString) {
        let mut usage = self.usage.borrow_mut();
        for entry in usage.applied.iter_mut().filter(|entry| entry.0 == key.path) {
            entry.1 = Some(value.to_string());
        }
    }

    pub fn note(&self, note: impl Into<String>) {
        self.usage.borrow_mut().notes.push(note.into());
    }

    /// Gives `note` in place of the plain one, if the scene sets any of `keys`.
    pub fn explain(&self, keys: &[&'static Key], note: &str) {
        let set = |key: &&&Key| self.node(key).is_some_and(|node| node.flag().unwrap_or(true));
        let paths: Vec<_> = keys.iter().filter(set).map(|key| key.path).collect();
        if !paths.is_empty() {
            self.note(note);
            self.explained.borrow_mut().extend(paths);
        }
    }

    /// Checks the keys that nothing asked for, and adds a note that names them. Those in the text
    /// of a `builtin` scene are not the user's, and get none.
    pub fn finish(self, builtin: Option<&Arc<Source>>) -> Result<Usage> {
        let (mut usage, mut unused) = (self.usage.into_inner(), Vec::new());
        for key in ALL.iter().filter(|key| usage.applied.iter().all(|entry| entry.0 != key.path)) {
            let Some((path, member)) = key.written_in(self.root).next() else { continue };
            key.type_.check(&member.node, self.values, &member.key)?;
            // A key that only spells out its default asks for nothing.
            let asks = member.node.written() != key.default_node().and_then(Node::written);
            if asks
                && !self.explained.borrow().contains(&key.path)
                && !builtin.is_some_and(|text| member.node.place.is_in(text))
            {
                unused.push(format!("`{path}`"));
            }
        }
        usage.notes.extend(match &unused[..] {
            [] => None,
            [one] => Some(format!("{one} has no effect on this scene")),
            [others @ .., last] => {
                Some(format!("{} and {last} have no effect on this scene", others.join(", ")))
            }
        });
        Ok(usage)
    }
}
