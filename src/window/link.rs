//! A scene and its view as the part of an address after `#`.
//!
//! A built-in scene is `NAME&KEY=VALUE&…`, with the keys of `--set`. Any other is `scene=DATA`: its
//! TOML, which has the format's version, deflated and in base64 for URLs. Keys may follow that too.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;

use super::open_scene::OpenScene;
use crate::document::Scene;
use crate::error::{Error, Result};
use crate::import::{Library, MAX_BYTES};

/// What stands for the address in errors.
const NAME: &str = "the address";

/// The link to `document` with `view` set in it.
pub(super) fn write(document: &OpenScene, view: &[(&'static str, String)]) -> Result<String> {
    let mut scene = document.scene().clone();
    scene.set_all(view.iter().cloned())?;
    let Some(name) = document.builtin_name() else {
        let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
        let packed = packer.write_all(scene.to_toml().as_bytes()).and_then(|()| packer.finish());
        return Ok(format!("scene={}", BASE64.encode(packed.map_err(Error::input)?)));
    };
    let (home, mut keys) = (Scene::builtin(name)?, form_urlencoded::Serializer::new(String::new()));
    for (key, value) in scene.changes().iter().filter_map(|change| change.split_once('=')) {
        if !value.is_empty() || home.get(key).is_some() {
            keys.append_pair(key, value);
        }
    }
    let keys = keys.finish().replace("%2C", ",");
    Ok(if keys.is_empty() { name.into() } else { format!("{name}&{keys}") })
}

pub(super) fn read(link: &str) -> Result<OpenScene> {
    if link.len() as u64 > MAX_BYTES {
        return Err(Error::input(format!("it has at most {} MiB", MAX_BYTES >> 20)).within(NAME));
    }
    let mut pairs = form_urlencoded::parse(link.as_bytes());
    let (first, data) = pairs.next().unwrap_or(("fern".into(), "".into()));
    let (mut scene, source) = match (&*first, &*data) {
        ("scene", data) => (unpack(data)?, "untitled"),
        (name, "") => (Scene::builtin(name).map_err(|error| error.within(NAME))?, name),
        _ => return Err(Error::input("it must start with a scene's name").within(NAME)),
    };
    scene.set_all(pairs).map_err(|error| error.within(NAME))?;
    Ok(OpenScene::new(scene, source.into(), None))
}

fn unpack(data: &str) -> Result<Scene> {
    let damaged =
        || Error::input("its scene is damaged; the link may have been cut short").within(NAME);
    let (packed, mut text) = (BASE64.decode(data).map_err(|_| damaged())?, Vec::new());
    let mut unpacker = flate2::read::DeflateDecoder::new(&packed[..]).take(MAX_BYTES + 1);
    unpacker.read_to_end(&mut text).map_err(|_| damaged())?;
    Library::from_bytes(NAME, &text)?.entries()[0].scene()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_holds_the_scene_and_the_view() {
        let view = [("view.span", "1e-80".to_string()), ("view.center", "1/3+1e-81,0".into())];
        for name in Scene::builtin_names().step_by(4) {
            let mut document = OpenScene::builtin(name).unwrap();
            assert_eq!(write(&document, &[]).unwrap(), name);
            document
                .set(&[("palette", "[\"#001122\", \"white\"]"), ("name", "a&b=c #%+")])
                .unwrap();
            let mut wanted = document.scene().clone();
            let view = if wanted.space() == 2 { &view[..] } else { &[] };
            wanted.set_all(view.iter().cloned()).unwrap();
            for document in [OpenScene::untitled(document.scene().clone()), document] {
                let found = read(&write(&document, view).unwrap()).unwrap();
                assert_eq!(found.scene().to_toml(), wanted.to_toml(), "{name}");
            }
        }
    }

    #[test]
    fn the_links_of_version_1_open() {
        for link in include_str!("../../tests/data/version-1-links.txt").lines() {
            let scene = read(link).unwrap().scene().clone();
            assert_eq!(
                (scene.get("span").unwrap(), scene.map_count()),
                ("0.25".into(), 2),
                "{link}"
            );
        }
    }

    #[test]
    fn a_link_that_is_cut_short_or_too_large_is_refused() {
        let whole = write(&OpenScene::untitled(Scene::builtin("fern").unwrap()), &[]).unwrap();
        for end in 6..whole.len() - 1 {
            assert!(read(&whole[..end]).is_err(), "{end}");
        }
        let mut packer =
            flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&vec![b' '; 65 << 20]).unwrap();
        let error =
            read(&format!("scene={}", BASE64.encode(packer.finish().unwrap()))).err().unwrap();
        assert_eq!(error.message(), "the address: a file has at most 64 MiB");
        assert!(
            read("span=2").is_err() && read("dragn").is_err() && read("dragon&spam=1").is_err()
        );
    }
}
