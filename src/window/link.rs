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
use crate::spec::viewpoint::Viewpoint;

/// What stands for the address in errors.
const NAME: &str = "the address";

/// The link to `document` as seen from `viewpoint`. The view is always in keys, so that whoever
/// follows the link can still go home.
pub(super) fn write(document: &OpenScene, viewpoint: &Viewpoint) -> Result<String> {
    let (scene, mut keys) =
        (document.scene().seen_from(viewpoint)?, form_urlencoded::Serializer::new(String::new()));
    let start = if let Some(name) = document.builtin_name() {
        let original = Scene::builtin(name)?;
        for (key, value) in scene.changes().iter().filter_map(|change| change.split_once('=')) {
            if !value.is_empty() || original.get(key).is_some() {
                keys.append_pair(key, value);
            }
        }
        name.into()
    } else {
        let at_home = scene.with_written_view(document.home()).unwrap_or_else(|_| scene.clone());
        keys.extend_pairs(scene.written_view().changes_from(&at_home.written_view()));
        let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
        let packed = packer.write_all(at_home.to_toml().as_bytes()).and_then(|()| packer.finish());
        format!("scene={}", BASE64.encode(packed.map_err(Error::input)?))
    };
    let keys = keys.finish().replace("%2C", ",");
    Ok(if keys.is_empty() { start } else { format!("{start}&{keys}") })
}

pub(super) fn read(link: &str) -> Result<OpenScene> {
    if link.len() as u64 > MAX_BYTES {
        return Err(Error::input(format!("it has at most {} MiB", MAX_BYTES >> 20)).within(NAME));
    }
    let mut pairs = form_urlencoded::parse(link.as_bytes());
    let (first, data) = pairs.next().unwrap_or(("fern".into(), "".into()));
    let document = match (&*first, &*data) {
        ("scene", data) => OpenScene::untitled(unpack(data)?),
        (name, "") => OpenScene::builtin(name).map_err(|error| error.within(NAME))?,
        _ => return Err(Error::input("it must start with a scene's name").within(NAME)),
    };
    let mut scene = Scene::clone(document.scene());
    scene.set_all(pairs).map_err(|error| error.within(NAME))?;
    Ok(document.with_keys_of_link(scene))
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
        for name in Scene::builtin_names().step_by(4) {
            let mut scene = Scene::builtin(name).unwrap();
            assert_eq!(
                write(&OpenScene::builtin(name).unwrap(), &Viewpoint::default()).unwrap(),
                name
            );
            scene
                .set_all([("palette", "[\"#001122\", \"white\"]"), ("name", "a&b=c #%+")])
                .unwrap();
            let mut pose =
                crate::window::pose::Pose::of(scene.spec(), &Default::default()).unwrap();
            let mut viewpoint = Viewpoint::default();
            pose.zoom(250.0, glam::DVec2::splat(0.1));
            pose.put_in(&mut viewpoint, 1.0);
            let wanted = scene.seen_from(&viewpoint).unwrap();
            for document in
                [OpenScene::untitled(scene.clone()), OpenScene::new(scene, name.into(), None)]
            {
                let found = read(&write(&document, &viewpoint).unwrap()).unwrap();
                assert!(found.scene().written_view() == wanted.written_view(), "{name}");
                assert!(found.home() == document.home() && found.unsaved(), "{name}");
                assert_eq!(found.scene().name(), wanted.name());
                assert!(found.scene().spec().style.palette == wanted.spec().style.palette);
            }
        }
    }

    #[test]
    fn a_view_in_a_link_is_no_edit() {
        assert!(!read("dragon&zoom=1e9&center=0.1,0").unwrap().unsaved());
        assert!(read("dragon&field=distance").unwrap().unsaved());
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
        let whole =
            write(&OpenScene::untitled(Scene::builtin("fern").unwrap()), &Viewpoint::default())
                .unwrap();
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
