//! The XML of flame files, which is seldom well formed: several roots and stray end tags are default.

use std::sync::Arc;

use quick_xml::events::Event;

use crate::error::{Place, Result, Source, quoted};
use crate::import::draft::Number;

/// The most elements in one flame.
const MAX_ELEMENTS: usize = 100_000;

pub(super) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub place: Place,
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
                if depth <= 1 || name == "motion" {
                    let mut attributes = Vec::new();
                    for attribute in tag.attributes().with_checks(false) {
                        let attribute = attribute.map_err(|cause| broken(&cause))?;
                        let value = quick_xml::escape::unescape(&attribute.value)
                            .unwrap_or(attribute.value.clone());
                        attributes.push((attribute.key.0.to_string(), value.into_owned()));
                    }
                    found.push(Element { name, attributes, text: String::new(), place });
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
            Event::Text(_) if depth == 2 => {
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
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.0 == key)
            .map(|attribute| attribute.1.as_str())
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
