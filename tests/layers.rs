//! Holds the source to the layers of `docs/architecture.md`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(folder) => folder.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The code of a module of `src/`, without comments.
fn code(module: &str) -> String {
    let folder = root().join("src").join(module);
    let paths = files(&if folder.is_dir() { folder } else { folder.with_extension("rs") });
    let texts = paths.iter().map(|path| std::fs::read_to_string(path).unwrap());
    texts
        .map(|text| text.lines().filter(|line| !line.trim().starts_with("//")).collect::<String>())
        .collect()
}

/// The first name of each path in `code` that starts at the crate's root.
fn uses(code: &str) -> BTreeSet<String> {
    let first = |path: &str| {
        path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().into()
    };
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first).collect()
}

/// The modules in the order of the page's table.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Module")).skip(2);
    let rows = table.take_while(|line| line.starts_with('|'));
    rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2))
        .map(String::from)
        .collect()
}

#[test]
fn the_page_lists_every_module() {
    let stem = |entry: std::io::Result<std::fs::DirEntry>| {
        entry.unwrap().path().file_stem().unwrap().display().to_string()
    };
    let mut found: BTreeSet<String> =
        std::fs::read_dir(root().join("src")).unwrap().map(stem).collect();
    found.retain(|name| name != "lib" && name != "main");
    assert_eq!(found, layers().into_iter().collect());
}

#[test]
fn a_module_uses_only_those_above_it() {
    let layers = layers();
    // The command line is a crate of its own.
    for (at, module) in layers.iter().enumerate().filter(|(_, module)| *module != "cli") {
        // A name that is no module's comes through `lib.rs`, which could hide a circle.
        let wrong: Vec<_> =
            uses(&code(module)).into_iter().filter(|used| !layers[..=at].contains(used)).collect();
        assert!(wrong.is_empty(), "`{module}` uses {wrong:?}");
    }
    assert_eq!(
        uses("use crate::{a, b::C}; crate::d::e(); pub(crate) f"),
        ["a", "b", "d"].map(String::from).into()
    );
}

#[test]
fn drawing_and_writing_never_see_a_document() {
    let layers = layers();
    for module in layers.iter().take_while(|module| *module != "document") {
        let code = code(module);
        assert!(!code.contains("dyn Any") && !code.contains("toml_edit"), "{module}");
    }
    assert!(
        layers.iter().position(|module| module == "export")
            < layers.iter().position(|module| module == "document")
    );
}

#[test]
fn the_shaders_folders_mirror_the_modules() {
    for entry in std::fs::read_dir(root().join("shaders")).unwrap() {
        let name = entry.unwrap().file_name();
        assert!(root().join("src").join(&name).is_dir(), "{name:?}");
    }
}

#[test]
fn variations_reduce_the_arguments_of_sines() {
    let mut reduced = 0;
    let mut paths = vec![root().join("shaders/flame/variations")];
    while let Some(path) = paths.pop() {
        if let Ok(entries) = std::fs::read_dir(&path) {
            paths.extend(entries.map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let source: String = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
        let name = |before: &str| {
            before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().map(String::from)
        };
        let calls: Vec<String> = source.split('(').filter_map(name).collect();
        reduced += calls.iter().filter(|call| *call == "sines").count();
        assert!(
            !calls.iter().any(|call| ["sin", "cos", "tan"].contains(&call.as_str())),
            "{}",
            path.display()
        );
    }
    assert!(reduced > 0, "the search finds no calls at all");
}
