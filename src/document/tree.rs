//! TOML as a tree of values that remember where they were written.

use std::sync::Arc;

use toml_edit::{Document, Item};

use crate::error::{Place, Result, Source, quoted, unknown};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub value: Value,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// As written, since f64 would round it.
    Number(String),
    Text(String),
    Flag(bool),
    List(Arc<Vec<Node>>),
    Table(Arc<Vec<Member>>),
}

/// A key of a table, with its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Member {
    pub key: String,
    pub place: Place,
    pub node: Node,
}

impl Node {
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let document = Document::parse(source.text.as_str()).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let place = source.place(span);
            let cause = match error.message() {
                text if text.contains("overflow") => "this number needs quotes around it",
                text if text.contains("recurs") => "this is nested too deeply",
                text => text.trim_end(),
            };
            place.error(format!("invalid TOML: {cause}"))
        })?;
        Self::from_item(source, document.as_item(), &source.place(0..0))
    }

    fn from_item(source: &Arc<Source>, item: &Item, near: &Place) -> Result<Self> {
        match item {
            Item::Value(value) => Self::from_value(source, value),
            Item::Table(table) => Self::from_table(source, table, table.span(), near),
            Item::ArrayOfTables(tables) => {
                let nodes = tables.iter().map(|t| Self::from_table(source, t, t.span(), near));
                let value = Value::List(Arc::new(nodes.collect::<Result<_>>()?));
                Ok(Self { value, place: near.clone() })
            }
            Item::None => Err(near.error("a value is missing")),
        }
    }

    fn from_table(
        source: &Arc<Source>,
        table: &dyn toml_edit::TableLike,
        span: Option<std::ops::Range<usize>>,
        near: &Place,
    ) -> Result<Self> {
        let place = span.map_or(near.clone(), |span| source.place(span));
        let member = |(key, item): (&str, &Item)| {
            let span = table.key(key).and_then(toml_edit::Key::span);
            let place = span.map_or(place.clone(), |span| source.place(span));
            Ok(Member { key: key.into(), node: Self::from_item(source, item, &place)?, place })
        };
        let members = table.iter().map(member).collect::<Result<_>>()?;
        Ok(Self { value: Value::Table(Arc::new(members)), place })
    }

    fn from_value(source: &Arc<Source>, value: &toml_edit::Value) -> Result<Self> {
        use toml_edit::Value as Toml;
        let place = source.place(value.span().unwrap_or(0..0));
        let value = match value {
            Toml::Integer(number) => Value::Number(number.value().to_string()),
            Toml::Float(_) => Value::Number(place.text().replace('_', "")),
            Toml::String(text) => Value::Text(text.value().clone()),
            Toml::Boolean(flag) => Value::Flag(*flag.value()),
            Toml::Datetime(_) => return Err(place.error("a scene has no use for a date")),
            Toml::Array(items) => {
                let nodes = items.iter().map(|item| Self::from_value(source, item));
                Value::List(Arc::new(nodes.collect::<Result<_>>()?))
            }
            Toml::InlineTable(table) => {
                return Self::from_table(source, table, value.span(), &place);
            }
        };
        Ok(Self { value, place })
    }

    /// A value from outside the scene's text, all of which is blamed on `place`.
    pub fn from_override(value: &toml_edit::Value, place: &Place) -> Result<Self> {
        let text = format!("x = {value}");
        let root = Self::parse(&Source::new("", text)).map_err(|error| error.at(place))?;
        let mut node = root.members("a value")?[0].node.clone();
        node.relocate(place);
        Ok(node)
    }

    /// Blames the whole tree on `place`, for text that the user never saw.
    pub fn relocate(&mut self, place: &Place) {
        self.place = place.clone();
        match &mut self.value {
            Value::List(items) => Arc::make_mut(items).iter_mut().for_each(|n| n.relocate(place)),
            Value::Table(members) => Arc::make_mut(members).iter_mut().for_each(|member| {
                member.place = place.clone();
                member.node.relocate(place);
            }),
            _ => {}
        }
    }

    /// "expected `what`, found ...".
    pub fn mismatch(&self, what: &str) -> crate::error::Error {
        let found = match &self.value {
            Value::Number(text) => format!("the number {}", quoted(text)),
            Value::Text(text) => format!("the text {}", quoted(text)),
            Value::Flag(flag) => format!("`{flag}`"),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".into(),
        };
        self.place.error(format!("expected {what}, found {found}"))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.mismatch("text in quotes")),
        }
    }

    pub fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.mismatch("true or false")),
        }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        match &self.value {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    pub fn list(&self, what: &str) -> Result<&[Self]> {
        self.as_list().ok_or_else(|| self.mismatch(what))
    }

    /// A list of exactly `count` `things`.
    pub fn tuple(&self, count: usize, things: &str) -> Result<&[Self]> {
        let items = self.as_list().filter(|items| items.len() == count);
        items.ok_or_else(|| self.mismatch(&format!("a list of {count} {things}")))
    }

    pub fn members(&self, what: &str) -> Result<&[Member]> {
        match &self.value {
            Value::Table(members) => Ok(members),
            _ => Err(self.mismatch(what)),
        }
    }

    pub fn member(&self, key: &str) -> Option<&Member> {
        let Value::Table(members) = &self.value else { return None };
        members.iter().find(|member| member.key == key)
    }

    /// The value of `key`, if this is a table that has it.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.member(key).map(|member| &member.node)
    }

    /// The value of `key` in a table, or in a list the item of that number from 1.
    pub fn child(&self, key: &str) -> Option<&Self> {
        self.get(key).or_else(|| self.as_list()?.get(key.parse::<usize>().ok()?.checked_sub(1)?))
    }

    /// The value as one would type it in an override; `None` for a table.
    pub fn written(&self) -> Option<String> {
        match &self.value {
            Value::Number(text) | Value::Text(text) => Some(text.clone()),
            Value::Flag(flag) => Some(flag.to_string()),
            Value::List(items) => {
                let items: Option<Vec<String>> = items.iter().map(Self::written).collect();
                Some(format!("[{}]", items?.join(", ")))
            }
            Value::Table(_) => None,
        }
    }

    /// Checks that this is a table with no other keys than `keys`.
    pub fn check_keys(&self, keys: &[&str]) -> Result<()> {
        match self.members("a table")?.iter().find(|m| !keys.contains(&m.key.as_str())) {
            Some(stray) => Err(stray.place.error(unknown("key", &stray.key, keys.iter().copied()))),
            None => Ok(()),
        }
    }

    /// The one of `choices` that this table's `key` names, or else `default`.
    pub fn choice_or<T: Copy>(
        &self,
        key: &str,
        default: T,
        choices: &[(&'static str, T)],
    ) -> Result<T> {
        self.get(key).map_or(Ok(default), |node| node.choice(key, choices))
    }

    /// The one of `choices` that this text names.
    pub fn choice<T: Copy>(&self, what: &str, choices: &[(&'static str, T)]) -> Result<T> {
        let name = self.text()?;
        let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let names = choices.iter().map(|(known, _)| *known);
        found.map(|(_, choice)| *choice).ok_or_else(|| self.place.error(unknown(what, name, names)))
    }

    /// Puts `new` at `path`, or removes what is there. A list's items are numbered from 1.
    pub fn put(&mut self, path: &[String], new: Option<Self>, place: &Place) -> Result<()> {
        let [key, rest @ ..] = path else { return Ok(()) };
        match &mut self.value {
            Value::Table(members) => {
                let members = Arc::make_mut(members);
                let found = members.iter().position(|member| member.key == *key);
                if new.is_none() && (found.is_none() || rest.is_empty()) {
                    members.retain(|member| member.key != *key);
                    return Ok(());
                }
                let at = found.unwrap_or_else(|| {
                    let node = Self { value: Value::Table(Arc::default()), place: place.clone() };
                    members.push(Member { key: key.clone(), place: place.clone(), node });
                    members.len() - 1
                });
                members[at].node.put_below(rest, new, place)
            }
            Value::List(items) => {
                let count = items.len();
                let number = key.parse().ok().filter(|number| (1..=count).contains(number));
                let wrong =
                    || place.error(format!("{} is no number from 1 to {count}", quoted(key)));
                Arc::make_mut(items)[number.ok_or_else(wrong)? - 1].put_below(rest, new, place)
            }
            _ => Err(place.error(format!("there is no {} inside a plain value", quoted(key)))),
        }
    }

    fn put_below(&mut self, rest: &[String], new: Option<Self>, place: &Place) -> Result<()> {
        match new {
            Some(new) if rest.is_empty() => *self = new,
            None if rest.is_empty() => return Err(place.error("an item of a list cannot be unset")),
            new => self.put(rest, new, place)?,
        }
        Ok(())
    }
}
