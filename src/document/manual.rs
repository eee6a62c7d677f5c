//! Holds `docs/keys.md` to the table of keys. `FROND_UPDATE=1 cargo test` rewrites the page.

use std::fmt::Write;

use super::key::{self, Default, Key, Motion};
use super::keys::ALL;
use super::types::Kind;
use crate::spec::color::Palette;
use crate::spec::params::Values;
use crate::system::real::short;

const INTRODUCTION: &str = "\
# Keys

Every key of a [scene](scenes.md). This page is made from the table in `src/document/keys.rs`.
The last column says how a value gets from one [keyframe](animation.md) to the next.
";

fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn row(key: &Key) -> String {
    let range = |[low, high]: [f64; 2]| match high < 1e19 {
        true => format!("{} to {}", short(low), short(high)),
        false => format!("from {}", short(low)),
    };
    let value = match key.kind() {
        Kind::Number(ends) => range(ends),
        Kind::Whole(ends) => format!("whole, {}", range(ends)),
        Kind::Flag => names(["true", "false"]),
        Kind::Choice(choices) => names(choices),
        Kind::Choices(choices) => format!("one or a list of {}", names(choices)),
        Kind::Color => "a colour".into(),
        Kind::Palette => {
            format!("colours, a `.map` or `.ugr` file, or {}", names(Palette::names()))
        }
        Kind::Other(words) => words.into(),
    };
    let default = match key.default {
        Default::None => String::new(),
        Default::Value(text) => names([text]),
        Default::Depends(words) => words.into(),
    };
    let motion = match key.effective_motion() {
        Motion::Fixed => "fixed",
        Motion::Step => "steps",
        Motion::Linear => "blends",
        Motion::Logarithmic => "logarithmic",
        Motion::Center | Motion::Target => "with the zoom",
        Motion::Eye => "swings",
    };
    let local = |path| if key::split(path).0 == key.table() { key::split(path).1 } else { path };
    format!("| {} | {value} | {default} | {} | {motion} |", names(key.paths().map(local)), key.help)
}

#[test]
fn the_manual_is_the_table_of_keys() {
    let mut page = String::from(INTRODUCTION);
    for keys in ALL.chunk_by(|a, b| a.table() == b.table()) {
        let title = match keys[0].table() {
            "" => "The top of the file".into(),
            "map" => "`[[map]]`".into(),
            table => format!("`[{table}]`"),
        };
        let _ = writeln!(
            page,
            "\n## {title}\n\n| Key | Value | Default | Meaning | Animated |\n|---|---|---|---|---|"
        );
        page.extend(keys.iter().map(|key| row(key) + "\n"));
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    if std::env::var_os("FROND_UPDATE").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "run `FROND_UPDATE=1 cargo test`");
}

#[test]
fn every_default_is_valid_and_no_path_is_taken_twice() {
    for key in ALL {
        if let Default::Value(_) = key.default {
            key.type_.check(key.default_node().unwrap(), &Values::empty(64), key.path).unwrap();
        }
        assert!(key.paths().all(|path| Key::at(path).unwrap().path == key.path), "{}", key.path);
    }
}
