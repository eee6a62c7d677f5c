//! Mutants: the same for a seed, framed, never blank, and changed only where they may be.

mod common;

use common::*;
use frond::{Aspect, Mutation, Scene};

fn mutant(parent: Option<&Scene>, seed: u64, change: impl FnOnce(&mut Mutation)) -> Scene {
    let mut mutation = Mutation::default();
    mutation.seed = seed;
    change(&mut mutation);
    frond::mutate(&GPU, parent, &mutation).unwrap()
}

#[test]
fn mutants_and_new_flames_are_framed_and_show_something() {
    let parents = ["fern", "lantern"].map(|name| Scene::builtin(name).unwrap());
    for parent in [None, Some(&parents[0]), Some(&parents[1])] {
        for seed in 1..=3 {
            let mut scene = mutant(parent, seed, |own| own.strength = 0.8);
            scene.set_all([("size", "64x64"), ("samples", "2e5")]).unwrap();
            let mass = values(&scene);
            assert!(mass.iter().filter(|&&own| own > 1e-5).count() > 100, "{}", scene.to_toml());
            assert!(mass.iter().all(|&own| own < 0.5), "{}", scene.to_toml());
        }
    }
}

#[test]
fn only_what_may_vary_does() {
    let lantern = Scene::builtin("lantern").unwrap();
    let weights = |scene: &Scene| [1, 2, 3].map(|at| scene.get(&format!("map.{at}.weight")));
    let offsets = |scene: &Scene| [1, 3].map(|at| scene.get(&format!("map.{at}.offset")));
    let changed = |aspect| {
        let own = mutant(Some(&lantern), 5, |own| own.vary = vec![aspect]);
        [
            weights(&own) != weights(&lantern),
            offsets(&own) != offsets(&lantern),
            own.get("palette") != lantern.get("palette"),
        ]
    };
    assert_eq!(changed(Aspect::Weights), [true, false, false]);
    assert_eq!(changed(Aspect::Shape), [false, true, false]);
    assert_eq!(changed(Aspect::Colors), [false, false, true]);
}

#[test]
fn the_command_follows_its_seed_crosses_and_refuses() {
    let folder = tempfile::tempdir().unwrap();
    let text = |arguments: &str| succeed(folder.path(), &format!("mutate {arguments} -o -")).0;
    assert_eq!(text("dragon --seed 1"), text("dragon --seed 1"));
    assert_ne!(text("dragon --seed 1"), text("dragon --seed 2"));
    assert_eq!(Scene::from_toml(&text("flame --cross lantern")).unwrap().kind(), "flame");
    for bad in ["fern --strength 0", "mandelbrot", "fern --vary variations", "fern --cross menger"]
    {
        assert_eq!(
            run(folder.path(), &format!("mutate {bad} -o a.toml")).status.code(),
            Some(2),
            "{bad}"
        );
    }
    assert!(!folder.path().join("a.toml").exists());
}
