//! Typing formulas, and finding places in their sets.

use egui::{Key, vec2};

use super::rig::Rig;
use crate::document::Scene;

#[test]
fn a_built_in_formula_is_edited_as_one_types() {
    let mut rig = Rig::new("mandelbrot");
    rig.click("Formula");
    // A click below the text puts the cursor at its end.
    rig.click_at(rig.near("start = c\nstep = z^2 + c", 0).1 + vec2(0.0, 50.0));
    rig.write(" + wobble");
    assert!(
        rig.shows("line 2: unknown name")
            && rig.scene().get("formula.kind").unwrap() == "mandelbrot"
    );
    let fault = rig.scene().try_formulas("step = z^2 + wobble*c").err().unwrap();
    assert_eq!(fault.span, 13..19);
    rig.write("\nwobble = z^3/9");
    assert_eq!(
        [rig.scene().get("formula.step"), rig.scene().get("formula.let.wobble")]
            .map(Option::unwrap),
        ["z^2 + c + wobble", "z^3/9"]
    );
    assert!(!rig.shows("line 2") && Scene::from_toml(&rig.scene().to_toml()).is_ok());
}

#[test]
fn the_text_of_every_formula_gives_the_same_formula() {
    for scene in Scene::builtin_names().map(|name| Scene::builtin(name).unwrap()) {
        let Some(text) = scene.formulas_text() else { continue };
        let edited = scene.edited(&crate::document::editing::Edit::Formulas(text)).unwrap();
        let saved = Scene::from_toml(&edited.to_toml()).unwrap();
        let step = |scene: &Scene| {
            let formula = scene.formula()?;
            Some(formula.escape.as_ref().map_or_else(
                || formula.orbit.as_ref().unwrap().step.code.host_cost(),
                |escape| escape.next.code.host_cost(),
            ))
        };
        assert!(
            step(&saved) == step(&scene)
                && saved.flame() == scene.flame()
                && saved.space() == scene.space(),
            "{}",
            scene.name()
        );
    }
}

#[test]
fn a_flame_gets_a_variation_of_its_own() {
    let mut rig = Rig::new("lantern");
    rig.click("Formulas");
    rig.click("New variation");
    rig.click("Add sway to map 1");
    rig.click("Maps");
    rig.fill("k", -1, "5");
    assert_eq!(rig.scene().get("map.1.variations.sway.k").unwrap(), "5");
    assert!(rig.scene().try_formulas("").err().unwrap().cause.contains("unknown variation `sway`"));
}

#[test]
fn the_autopilot_follows_the_boundary_and_a_key_finds_the_minibrot() {
    let mut rig = Rig::of_toml(
        "[formula]\nkind = 'mandelbrot'\n[view]\ncenter = [-0.16, 1.034]\nspan = 0.05\n",
    )
    .rendered();
    rig.press(Key::Space);
    rig.until(|app| app.navigation.pose().is_some_and(|pose| pose.depth() > 40.0));
    rig.press(Key::Space);
    let mut there = rig.requested();
    there.set_all([("size", "16x16"), ("field", "distance")]).unwrap();
    let distances = crate::api::values(rig.gpu(), &there).unwrap().0;
    assert!(
        distances.iter().any(|&distance| distance > 0.0)
            && distances.iter().any(|&distance| distance < 0.5),
        "{distances:?}"
    );

    let depth = rig.pose().depth();
    rig.press(Key::N);
    rig.until(|app| app.navigation.pose().is_some_and(|pose| pose.depth() > depth + 10.0));
    there = rig.requested();
    there.set("size", "9x9").unwrap();
    let times = crate::api::values(rig.gpu(), &there).unwrap().0;
    assert!(times[40].is_infinite() && times[0].is_finite(), "{times:?}");
}
