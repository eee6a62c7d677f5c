use super::{Edit, MapEdit, Restructure};
use crate::document::{Animation, Scene};

const KEYED: &str = r#"
[[map]]
scale = 0.5
weight = 1
next = [1, 2, 3]
[[map]]
scale = 0.5
offset = [1, 0]
weight = 1
next = [4, 5, 6]
[[map]]
scale = 0.5
offset = [0, 1]
weight = 1
next = [7, 8, 9]
[view]
address = "3 (2 3)"
[[key]]
time = 1
map.1.weight = 2
map.3.weight = 7
map.3.next.2 = 80
map.2.next = [40, 50, 60]
"#;

fn at_end(change: Restructure) -> Scene {
    let scene = Scene::from_toml(KEYED).unwrap().edited(&Edit::Maps(change)).unwrap();
    Animation::new(&scene).unwrap().at(1.0).unwrap()
}

fn chances(scene: &Scene) -> Vec<Vec<f64>> {
    let row = |from| (0..scene.map_count()).map(|to| scene.chance(from, to)).collect();
    (0..scene.map_count()).map(row).collect()
}

#[test]
fn keyframes_chances_and_addresses_follow_their_maps() {
    let removed = at_end(Restructure::Remove(0));
    assert_eq!(chances(&removed), [[50.0, 60.0], [80.0, 9.0]]);
    assert_eq!(
        [1, 2].map(|map| removed.number_at(&format!("map.{map}.weight")).unwrap()),
        [1.0, 7.0]
    );
    assert_eq!(removed.get("view.address").unwrap(), "2 (1 2)");

    let removed = at_end(Restructure::Remove(1));
    assert_eq!(
        (chances(&removed), removed.get("view.address")),
        (vec![vec![1.0, 3.0], vec![7.0, 9.0]], None)
    );

    let copied = at_end(Restructure::Duplicate(1));
    assert_eq!(
        chances(&copied)[1..],
        [[40.0, 50.0, 60.0, 50.0], [7.0, 80.0, 9.0, 80.0], [40.0, 50.0, 60.0, 50.0]]
    );
    assert_eq!(chances(&at_end(Restructure::Add(glam::DVec3::ONE)))[1], [40.0, 50.0, 60.0, 0.333]);
}

#[test]
fn every_built_in_system_takes_every_edit_of_a_map() {
    let scenes = Scene::builtin_names().map(|name| (name, Scene::builtin(name).unwrap()));
    for (name, scene) in scenes.filter(|(_, scene)| scene.map_count() > 1) {
        let edited = |scene: &Scene, edit| {
            scene.edited(&edit).unwrap_or_else(|error| panic!("{name}: {error}"))
        };
        let (count, old) = (scene.map_count(), scene.affine_parts()[0]);
        for change in [Restructure::Add(glam::DVec3::ONE), Restructure::Duplicate(0)] {
            let back =
                edited(&edited(&scene, Edit::Maps(change)), Edit::Maps(Restructure::Remove(count)));
            assert_eq!(
                (back.affine_parts(), chances(&back)),
                (scene.affine_parts(), chances(&scene)),
                "{name}"
            );
        }
        let new = glam::DAffine3::from_translation(glam::DVec3::X)
            * old
            * glam::DAffine3::from_rotation_z(0.1);
        let moved = edited(
            &scene,
            Edit::Map(0, MapEdit::Affine { post: false, old: old.into(), new: new.into() }),
        );
        assert!(moved.affine_parts()[0].abs_diff_eq(new, 1e-5), "{name}");
        assert_eq!(
            edited(&scene, Edit::Map(1, MapEdit::Weight(0.25))).number_at("map.2.weight"),
            Some(0.25)
        );
    }
}

#[test]
fn every_variation_has_a_sample_and_can_be_added() {
    let fern = Scene::builtin("fern").unwrap();
    for variation in crate::spec::variation::VARIATIONS.iter().filter(|own| !own.takes_subflame()) {
        let name = variation.name.to_string();
        let sample = Scene::variation_sample(&name).unwrap_or_else(|error| panic!("{error}"));
        let added = fern.edited(&Edit::Map(0, MapEdit::AddVariation(name.clone(), 0.5))).unwrap();
        let [shown, taken] =
            [sample.variations_of(8), added.variations_of(0)].map(|mut all| all.pop().unwrap());
        assert!(shown.parameters == taken.parameters && taken.weight == 0.5, "{name}");
    }
}

#[test]
fn a_time_between_two_hundredths_makes_one_keyframe() {
    let views = Vec::from_iter([0.0, 0.2545, 0.5055].map(|time| (time, Default::default())));
    let scene =
        Scene::builtin("fern").unwrap().edited(&Edit::Keyframes(super::KeyframeEdit::Views(views)));
    assert_eq!(scene.unwrap().keyframe_times(), [0.0, 0.25, 0.51]);
}
