//! Joining the parts of a render. Only their indices are joined; the samples are added as they are read.

use std::collections::BTreeMap;

use super::{FilmFile, Record, Work};
use crate::error::{Error, Result, quoted};
use crate::film::Share;

/// The most missing parts that an error names.
const NAMED: usize = 12;
const OTHER_ADAPTERS: &str = "the parts come from different adapters, so the pixels can differ from one run's by as much as its error";

impl FilmFile {
    /// The film that `parts` are the parts of, in any order.
    pub fn merge(mut parts: Vec<Self>) -> Result<Self> {
        // What most parts have in common is taken to be the render.
        let mut votes = BTreeMap::<_, Vec<usize>>::new();
        for (at, part) in parts.iter().enumerate() {
            votes.entry((part.scene.as_str(), part.share().count)).or_default().push(at);
        }
        let usual = votes.values().max_by_key(|all| (all.len(), std::cmp::Reverse(all[0])));
        let usual = &parts[usual.ok_or_else(|| Error::input("there is no part to merge"))?[0]];
        if let Some((part, cause)) = parts.iter().find_map(|it| Some((it, it.differs_from(usual)?)))
        {
            return Err(foreign(part, usual, &cause));
        }
        parts.sort_by_key(|part| part.share().index);
        check_complete(&parts)?;

        let mut units = BTreeMap::<u32, Vec<(&Self, &Record)>>::new();
        for part in &parts {
            part.records
                .iter()
                .for_each(|(&at, record)| units.entry(at).or_default().push((part, record)));
        }
        let first = &parts[0];
        if let Some(unit) =
            first.head.layout.units().iter().find(|it| !units.contains_key(&it.number))
        {
            return Err(
                Error::input(format!("no part has unit {}", unit.number)).within(&first.name)
            );
        }
        let records = units.into_iter().map(|(number, shares)| Ok((number, merged(&shares)?)));
        let mut film = Self { records: records.collect::<Result<_>>()?, ..first.clone() };
        if parts.iter().any(|part| part.head.adapter != first.head.adapter) {
            film.head.notes.push(OTHER_ADAPTERS.into());
        }
        if parts.len() > 1 {
            film.name = format!("{} and the other parts", first.name);
        }
        film.head.part = None;
        Ok(film)
    }

    fn share(&self) -> Share {
        self.head.part.unwrap_or(Share::WHOLE)
    }

    /// Why it is no part of the same render as `other`.
    fn differs_from(&self, other: &Self) -> Option<String> {
        let lacking = |scene: &str, other: &str| {
            scene
                .lines()
                .filter(|line| !line.is_empty() && !line.starts_with(['#', '[']))
                .find(|line| !other.lines().any(|it| it == *line))
                .map(|it| quoted(it.trim()))
        };
        let [count, other_count] = [self, other].map(|part| part.share().count);
        Some(if self.scene != other.scene {
            match (lacking(&self.scene, &other.scene), lacking(&other.scene, &self.scene)) {
                (Some(line), _) => format!("its scene has {line}"),
                (_, Some(line)) => format!("its scene lacks {line}"),
                _ => "it has another scene".into(),
            }
        } else if self.head.part.is_none() && other.head.part.is_some() {
            "it is a whole film".into()
        } else if count != other_count {
            format!("it is one of {count} parts, not of {other_count}")
        } else if (self.head.layout, self.head.purpose) != (other.head.layout, other.head.purpose) {
            "its device allowed other tiles; give all parts the same --tile".into()
        } else {
            return None;
        })
    }
}

fn foreign(part: &FilmFile, other: &FilmFile, cause: &str) -> Error {
    Error::input(format!("it is no part of the same render as {}: {cause}", other.name))
        .within(&part.name)
}

/// `parts` are in order.
fn check_complete(parts: &[FilmFile]) -> Result<()> {
    let count = parts[0].share().count;
    if let Some([first, second]) = parts.array_windows().find(|[a, b]| a.share() == b.share()) {
        let number = first.share().index + 1;
        let cause = format!(
            "part {number}/{count} is given twice: as {} and as {}",
            first.name, second.name
        );
        return Err(Error::input(cause));
    }
    let is_missing =
        |index: &u32| parts.binary_search_by_key(index, |it| it.share().index).is_err();
    let missing = (0..count).filter(is_missing).map(|index| format!("{}/{count}", index + 1));
    let (named, all) =
        (missing.take(NAMED).collect::<Vec<_>>().join(", "), count as usize - parts.len());
    match all {
        0 => Ok(()),
        1 => Err(Error::input(format!("part {named} is missing"))),
        2..=NAMED => Err(Error::input(format!("parts {named} are missing"))),
        _ => Err(Error::input(format!("parts {named} and {} more are missing", all - NAMED))),
    }
}

/// The record of a unit, from those of its shares in order.
fn merged(shares: &[(&FilmFile, &Record)]) -> Result<Record> {
    let (first_part, mut record) = (shares[0].0, shares[0].1.clone());
    let mut others = Vec::new();
    for (part, share) in &shares[1..] {
        match (&record.work, &share.work) {
            (Work::Samples(first), Work::Samples(other)) if first.agrees_with(other) => {
                others.push(other)
            }
            _ => {
                let cause = format!(
                    "it has laid out its samples in another way. It is from {}, and the other from {}",
                    part.head.adapter, first_part.head.adapter
                );
                return Err(foreign(part, first_part, &cause));
            }
        }
        record.progress.samples = record.progress.samples.saturating_add(share.progress.samples);
        share.progress.notes.iter().for_each(|note| record.progress.note(note));
    }
    if let Work::Samples(first) = &mut record.work {
        *first = first.merged(&others);
    }
    Ok(record)
}
