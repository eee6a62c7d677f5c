//! The XML of flame files, which is seldom well formed: several roots and stray end tags are common.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use quick_xml::events::Event;

use super::motion_curves::Curve;
use crate::error::{Place, Result, Source, quoted, unknown};
use crate::import::draft::Number;

/// The most elements in one flame.
const MAX_ELEMENTS: usize = 100_000;

#[derive(Clone)]
pub(super) struct Element {
    pub name: String,
    pub attributes: Vec<Attribute>,
    /// The first attribute of each name.
    index: HashMap<String, usize>,
    /// JWildfire's enabled animation curves. The attributes of all curves are left out.
    pub curves: Vec<Curve>,
    pub text: String,
    pub place: Place,
}

#[derive(Clone)]
pub(super) struct Attribute {
    pub key: String,
    pub value: String,
    /// Whether anything has asked for it.
    pub read: Cell<bool>,
}

/// The names and values in a tag. JWildfire's names may hold spaces and signs, which XML's may not.
fn attributes(mut text: &str) -> Result<Vec<(&str, &str)>, &'static str> {
    let mut found = Vec::new();
    while !text.trim().is_empty() {
        let (key, rest) = text
            .split_once('=')
            .filter(|(key, _)| !key.contains('"'))
            .ok_or("an attribute has no `=`")?;
        let rest = rest.trim_start();
        let quote = rest
            .chars()
            .next()
            .filter(|c| matches!(c, '"' | '\''))
            .ok_or("a value has no quotes")?;
        let (value, rest) = rest[1..].split_once(quote).ok_or("a value's quotes are not closed")?;
        found.push((key.trim(), value));
        text = rest;
    }
    Ok(found)
}

/// The animation curve that `key` would be a part of.
fn curve_of(key: &str) -> Option<&str> {
    let named = [
        "enabled",
        "point_count",
        "interpolation",
        "locked",
        "selected_idx",
        "view_xmin",
        "view_xmax",
        "view_ymin",
        "view_ymax",
        "parent_curve",
    ];
    let bare = key.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbered = bare.strip_suffix(['x', 'y']).filter(|_| bare.len() < key.len());
    numbered.or_else(|| named.into_iter().find_map(|end| key.strip_suffix(end)))?.strip_suffix('_')
}

/// Where each element named `name` starts, outside comments.
pub(super) fn starts(text: &str, name: &str) -> Vec<usize> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(next) = text[at..].find('<') {
        let rest = &text[at + next + 1..];
        if rest
            .strip_prefix(name)
            .is_some_and(|after| after.starts_with([' ', '\t', '\n', '>', '/']))
        {
            found.push(at + next);
        }
        at += next
            + 1
            + if rest.starts_with("!--") { rest.find("-->").unwrap_or(rest.len()) } else { 0 };
    }
    found
}

/// The element that starts `span`, and then those directly in it; at most `most` in all.
pub(super) fn elements(
    source: &Arc<Source>,
    span: std::ops::Range<usize>,
    most: Option<usize>,
) -> Result<Vec<Element>> {
    let mut reader = quick_xml::Reader::from_str(&source.text[span.clone()]);
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) =
        (false, true, true);
    let (mut found, mut depth): (Vec<Element>, usize) = (Vec::new(), 0);
    let mut layered = false;
    while most.is_none_or(|most| found.len() < most) {
        let start = span.start + reader.buffer_position() as usize;
        let event = reader.read_event();
        let place = source.place(start..span.start + reader.buffer_position() as usize);
        let broken =
            |cause: &dyn std::fmt::Display| place.error(format!("the XML is broken: {cause}"));
        match event.map_err(|cause| broken(&cause))? {
            ref event @ (Event::Start(ref tag) | Event::Empty(ref tag)) => {
                if found.len() == MAX_ELEMENTS {
                    return Err(place.error(format!("a flame has at most {MAX_ELEMENTS} elements")));
                }
                let name = tag.name().0.to_string();
                layered = if depth == 1 { name == "layer" } else { layered };
                if depth <= 1 + usize::from(layered) || name == "motion" {
                    let written =
                        attributes(tag.attributes_raw()).map_err(|cause| broken(&cause))?;
                    found.push(Element::new(name, &written, place));
                }
                depth += usize::from(matches!(event, Event::Start(_)));
                if depth == 0 {
                    break;
                }
            }
            Event::End(tag) if found.first().is_some_and(|first| first.name == tag.name().0) => {
                break;
            }
            Event::End(_) => depth = depth.saturating_sub(1).max(1),
            Event::Text(_) if depth == 2 + usize::from(layered) => {
                found.last_mut().into_iter().for_each(|last| last.text.push_str(place.text()))
            }
            Event::Eof => {
                return Err(source
                    .place(span.start..span.start + 6)
                    .error("this flame has no end; the file may be cut short"));
            }
            _ => {}
        }
    }
    Ok(found)
}

impl Element {
    pub fn new(name: String, written: &[(&str, &str)], place: Place) -> Self {
        let curves: HashSet<&str> =
            written.iter().filter_map(|(key, _)| key.strip_suffix("_point_count")).collect();
        let by_name: HashMap<&str, &str> =
            written.iter().copied().filter(|_| !curves.is_empty()).collect();
        let enabled = |&(key, value): &(&str, &str)| {
            key.strip_suffix("_enabled")
                .filter(|curve| curves.contains(curve) && ["true", "1"].contains(&value))
                .map(|curve| Curve::read(curve, &by_name))
        };
        let attribute = |&(key, value): &(&str, &str)| Attribute {
            key: key.into(),
            value: quick_xml::escape::unescape(value).map_or(value.into(), String::from),
            read: Cell::new(false),
        };
        let kept = written
            .iter()
            .filter(|(key, _)| curve_of(key).is_none_or(|curve| !curves.contains(curve)));
        let attributes: Vec<Attribute> = kept.map(attribute).collect();
        let index =
            attributes.iter().enumerate().rev().map(|(at, own)| (own.key.clone(), at)).collect();
        Self {
            name,
            attributes,
            index,
            curves: written.iter().filter_map(enabled).collect(),
            text: String::new(),
            place,
        }
    }

    /// Gives the attribute `key` these `numbers`.
    pub fn set(&mut self, key: &str, numbers: &[f64]) {
        let value = numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        let at = *self.index.entry(key.into()).or_insert(self.attributes.len());
        if at == self.attributes.len() {
            self.attributes.push(Attribute {
                key: key.into(),
                value: String::new(),
                read: Cell::new(false),
            });
        }
        self.attributes[at].value = value;
    }

    /// The numbers of the attribute `key`, or else `default`. It does not count as read.
    pub fn numbers_or(&self, key: &str, default: &[f64]) -> Result<Vec<f64>> {
        let was_read = self.index.get(key).map(|&at| (at, self.attributes[at].read.get()));
        let numbers = self.numbers(key)?;
        was_read.into_iter().for_each(|(at, read)| self.attributes[at].read.set(read));
        Ok(numbers.map_or(default.into(), |own| own.iter().map(|number| number.value).collect()))
    }

    /// The text that JWildfire has written in hexadecimal digits for `key`.
    pub fn hex_text(&self, key: &str) -> Result<Option<String>> {
        let Some(digits) = self.get(key) else { return Ok(None) };
        let byte = |pair: &[u8]| {
            u8::from_str_radix(str::from_utf8(pair).ok().filter(|pair| pair.len() == 2)?, 16).ok()
        };
        let bytes: Option<Vec<u8>> = digits.trim().as_bytes().chunks(2).map(byte).collect();
        let wrong =
            || self.place_of(key).error(format!("`{key}` is not in pairs of hexadecimal digits"));
        Ok(Some(String::from_utf8_lossy(&bytes.ok_or_else(wrong)?).into()))
    }

    /// The one of `choices` that the attribute `key` names, or without it the first.
    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&'static str, T)]) -> Result<T> {
        let word = self.get(key).unwrap_or(choices[0].0);
        let found = choices.iter().find(|(name, _)| *name == word).map(|(_, value)| *value);
        found.ok_or_else(|| {
            self.place_of(key).error(unknown(key, word, choices.iter().map(|own| own.0)))
        })
    }

    pub fn has(&self, key: &str) -> bool {
        self.index.contains_key(key)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let attribute = &self.attributes[*self.index.get(key)?];
        attribute.read.set(true);
        Some(&attribute.value)
    }

    pub fn vector<const N: usize>(&self, key: &str) -> Result<Option<[f64; N]>> {
        Ok(self.tuple(key)?.map(|numbers| numbers.map(|number| number.value)))
    }

    /// Where the attribute `key` is written.
    pub fn place_of(&self, key: &str) -> Place {
        let text = self.place.text();
        let found = text
            .match_indices(&format!("{key}="))
            .find(|(at, _)| text[..*at].ends_with(char::is_whitespace));
        found.map_or(self.place.clone(), |(at, _)| self.place.part(at..at + key.len()))
    }

    pub fn numbers(&self, key: &str) -> Result<Option<Vec<Number>>> {
        let number = |word| {
            Number::parse(word).ok_or_else(|| {
                self.place_of(key)
                    .error(format!("`{key}` has {}, which is no finite number", quoted(word)))
            })
        };
        self.get(key).map(|text| text.split_whitespace().map(number).collect()).transpose()
    }

    pub fn tuple<const N: usize>(&self, key: &str) -> Result<Option<[Number; N]>> {
        let wrong = |found: Vec<_>| {
            self.place_of(key).error(format!("`{key}` has {} numbers, and needs {N}", found.len()))
        };
        self.numbers(key)?.map(|numbers| numbers.try_into().map_err(wrong)).transpose()
    }

    pub fn number(&self, key: &str) -> Result<Option<Number>> {
        Ok(self.tuple(key)?.map(|[number]| number))
    }

    pub fn value(&self, key: &str, default: f64) -> Result<f64> {
        Ok(self.number(key)?.map_or(default, |number| number.value))
    }
}
