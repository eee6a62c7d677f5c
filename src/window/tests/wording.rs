//! What the window writes, and how its parts are kept apart.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ab_glyph::Font;
use egui::Key;

use super::rig::Rig;
use crate::document::{Scene, keys};
use crate::window::wording;

/// The files below `path` that are no tests, each with its code without comments.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|stem| stem == "tests") => Vec::new(),
        Ok(folder) => folder.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            let text = std::fs::read_to_string(path).unwrap();
            let code = text
                .split("mod tests {")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"));
            vec![(path.into(), code.collect::<Vec<_>>().join("\n"))]
        }
    }
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name)
}

#[test]
fn a_part_knows_no_other_part_and_no_toml() {
    let parts = ["chrome", "editors", "files", "library", "navigation", "presentation", "timeline"];
    for part in parts.into_iter().chain(["rendering"]) {
        for (path, code) in sources(&folder("window").join(part)) {
            for other in parts.into_iter().chain(["app", "shell"]).filter(|other| *other != part) {
                let is_used = code.contains(&format!("window::{other}"))
                    || path.ends_with("mod.rs") && code.contains(&format!("super::{other}"));
                assert!(!is_used, "{} uses {other}", path.display());
            }
        }
    }
    assert!(sources(&folder("window")).iter().all(|(_, code)| !code.contains("toml_edit")));
}

#[test]
fn the_fonts_have_every_character() {
    let data = egui::FontDefinitions::default().font_data;
    let fonts: Vec<_> = data
        .values()
        .map(|font| ab_glyph::FontRef::try_from_slice(font.bytes()).unwrap())
        .collect();
    let has =
        |letter: &char| letter.is_ascii() || fonts.iter().any(|font| font.glyph_id(*letter).0 != 0);
    let code = sources(&folder("window"))
        .into_iter()
        .filter(|(path, _)| !path.ends_with("wording.rs"))
        .map(|(_, code)| code);
    let texts = keys::ALL
        .iter()
        .map(|key| key.help.to_string())
        .chain(Scene::builtin_names().map(Scene::builtin_words));
    let all: String = code.chain(texts.map(|text| wording::legible(&text))).collect();
    assert_eq!(all.chars().filter(|letter| !has(letter)).collect::<BTreeSet<_>>(), BTreeSet::new());
    assert!(!has(&'赤'));
}

#[test]
fn messages_name_no_flags() {
    let mut scene = Scene::builtin("fern").unwrap();
    let error = wording::error(&scene.set("gamma", "-1").unwrap_err());
    assert!(
        error.contains("gamma") && !error.contains("override") && !error.contains('\n'),
        "{error}"
    );
    // Every text of the library that names a flag, but for those of a batch, which the window has none of.
    let library = sources(&folder("")).into_iter().filter(|(path, _)| {
        !path.starts_with(folder("cli")) && !path.starts_with(folder("window"))
    });
    let texts: Vec<String> =
        library.flat_map(|(_, code)| Vec::from_iter(code.split('"').map(String::from))).collect();
    let names_flag = |text: &String| {
        !text.contains('\n')
            && text.split(" --").skip(1).any(|rest| rest.starts_with(char::is_lowercase))
    };
    let flagged: Vec<&String> = texts.iter().filter(|text| names_flag(text)).collect();
    let left: Vec<String> =
        flagged.iter().map(|text| wording::note(text)).filter(names_flag).collect();
    assert!(flagged.len() > 3 && left.is_empty(), "{left:#?}");
}

#[test]
fn no_two_controls_share_a_label_and_keys_suit_the_scene() {
    for name in Scene::builtin_names() {
        let mut rig = Rig::of(
            crate::window::open_scene::OpenScene::builtin(name).unwrap(),
            egui::vec2(1000.0, 2000.0),
        );
        assert!(!rig.texts.iter().any(|(text, _)| text == "kind"), "{name}");
        assert!(
            rig.texts
                .iter()
                .filter(|(_, rect)| rect.bottom() < 1970.0)
                .all(|(_, rect)| rect.right() < 281.0),
            "{name}: {:?}",
            rig.texts
        );
        rig.press(Key::F1);
        assert_eq!(rig.shows("fly;"), rig.scene().spec().camera().is_some(), "{name}");
        rig.press(Key::Escape);
        for key in [Key::Num6, Key::M, Key::P, Key::B, Key::L] {
            rig.press(key);
            assert_eq!(rig.app.chrome.messages.error, None, "{name}: {key:?}");
        }
    }
}
