//! Keys: their names, their notes, their keyframes and their typed twins.

mod common;

use common::*;
use frond::{Animation, Field, Method, Renderer, Scene};

#[test]
fn a_key_that_does_not_apply_gets_a_note_and_changes_nothing() {
    for (source, base, setting, named) in [
        ("mandelbrot", "", "escape.center=1,0", "`escape.center`"),
        ("mandelbrot", "", "escape.kind=weighted", "weighted"),
        ("mandelbrot", "", "metric=manhattan", "`render.metric`"),
        ("mandelbrot", "", "tolerance=0.5", "`render.tolerance`"),
        ("henon", "", "iterations=5", "`formula.iterations`"),
        ("gasket", "", "escape.radius=9", "`escape.radius`"),
        ("gasket", "", "fov=50", "`camera.fov`"),
        ("gasket", "", "passes=2", "`light.passes`"),
        ("gasket", "", "steps=3", "`style.steps`"),
        ("gasket", "", "snap=true", "`snap`"),
        ("gasket", "field=distance", "method=chaos", "`render.method`"),
        ("gasket", "field=distance", "samples=10", "`render.samples`"),
        ("gasket", "field=potential;landscape=true;cells=16", "lines=3", "`potential.lines`"),
        ("tetrahedron", "passes=1", "antialias=3", "`style.antialias`"),
        ("tetrahedron", "passes=1", "landscape.height=1", "`landscape.height`"),
        ("lantern", "", "shading=bands", "`style.shading`"),
        ("lantern", "color=index", "estimator_radius=3", "`flame.estimator_radius`"),
    ] {
        let [plain, noted] =
            ["", setting].map(|more| scene(source, &format!("size=24x24;{base};{more}")));
        assert_eq!(plain.key_notes(), [""; 0], "{source} {base}");
        let mut renderer = Renderer::new(&GPU, &noted).unwrap();
        for notes in [renderer.finish().unwrap().notes.clone(), raw(&noted).1.notes] {
            assert!(
                notes.iter().any(|note| note.contains(named) && note.contains("no effect")),
                "{setting}: {notes:?}"
            );
        }
        assert!(renderer.image().unwrap() == picture(&plain), "{source} {setting}");
    }
}

#[test]
fn a_key_that_does_not_apply_is_still_checked() {
    let error = scene("gasket", "").set("light.softness", "99").unwrap_err();
    assert!(error.message().contains("from 0 to 45"), "{error}");
}

#[test]
fn no_change_of_a_key_leaves_a_stale_picture() {
    let landscape = "landscape=true;cells=32;passes=1";
    for (source, base, changes) in [
        (
            "dragon",
            format!("field=distance;{landscape}"),
            "exposure=1 overlay=false range=0,3 height=0.3 invert=true cells=8 color=index indices=1 zoom=2 metric=manhattan sun=90,10",
        ),
        ("mandelbrot", landscape.into(), "exposure=1 iterations=5"),
        ("koch", format!("field=disks;{landscape}"), "share=0.9 largest=0.2 metric=chebyshev"),
        ("gasket", "field=potential".into(), "lines=5 map.1.scale=0.3 color=index"),
        ("gasket", "field=escape".into(), "escape.radius=9 escape.center=0.3,0 kind=discrete"),
        ("flame", "field=distance;view.center=0.5,0.2;span=0.05".into(), "seed=1"),
        (
            "lantern",
            "samples=2e4".into(),
            "brightness=2 palette=ice filter=2 estimator_radius=0 twist=30 antialias=1",
        ),
        ("tetrahedron", "passes=1".into(), "passes=2 spheres=1 spheres=2 color=depth fov=60"),
    ] {
        let mut scene = scene(source, &format!("size=40x30;{base}"));
        let mut renderer = Renderer::new(&GPU, &scene).unwrap();
        let mut last = picture(&scene);
        renderer.finish().unwrap();
        for (key, value) in changes.split(' ').filter_map(|change| change.split_once('=')) {
            scene.set(key, value).unwrap();
            renderer.set_scene(&scene).unwrap();
            renderer.finish().unwrap();
            let now = renderer.image().unwrap();
            assert!(now == picture(&scene), "{source} {key} is stale");
            assert!(now != std::mem::replace(&mut last, now.clone()), "{source} {key} did nothing");
        }
    }
}

#[test]
fn a_flames_tones_only_reshade_it() {
    let mut scene = scene("lantern", "size=32x32");
    let mut renderer = Renderer::new(&GPU, &scene).unwrap();
    renderer.finish().unwrap();
    scene.set_all([("brightness", "20"), ("vibrancy", "0.5"), ("gamma_threshold", "0.1")]).unwrap();
    renderer.set_scene(&scene).unwrap();
    assert!(renderer.progress().done && renderer.image().unwrap() == picture(&scene));
}

#[test]
fn whole_numbers_are_animated_in_whole_steps() {
    for (source, key, ends, expected) in [
        ("tetrahedron", "light.passes", [1, 4], ["1", "2", "3", "3", "4"]),
        ("tetrahedron", "solid.spheres", [0, 1], ["0", "0", "1", "1", "1"]),
        ("dragon-mesa", "landscape.cells", [8, 17], ["8", "10", "13", "15", "17"]),
        ("lantern", "flame.symmetry", [-1, 2], ["-1", "0", "1", "1", "2"]),
    ] {
        let [first, last] = ends;
        let text = format!(
            "{}\n[[key]]\ntime = 0\n{key} = {first}\n[[key]]\ntime = 1\n{key} = {last}\n",
            scene(source, "").to_toml()
        );
        let animation = Animation::new(&scene(&text, "frames=5")).unwrap();
        let value =
            |frame| animation.scene(frame).unwrap().get(key).unwrap().parse::<f64>().unwrap();
        assert_eq!(
            [0, 1, 2, 3, 4].map(value),
            expected.map(|text| text.parse::<f64>().unwrap()),
            "{key}"
        );
    }
    let fixed =
        Scene::from_toml("[[map]]\nscale = 0.5\n[[key]]\ntime = 0\nsize = 9\n").unwrap_err();
    assert!(fixed.message().contains("`render.size` cannot change"), "{fixed}");
}

#[test]
fn a_flame_takes_flam3s_names_and_the_short_ones() {
    let flame = |table: &str| {
        Scene::from_toml(&format!(
            "[[map]]\nvariations = {{ julia = 1 }}\noffset = [0.4, 0.2]\n[[map]]\nscale = 0.5\n[render]\nsize = 32\n[flame]\n{table}\n"
        ))
    };
    let ours = flame("density = 9\nthreshold = 0.2\nhighlight = 1\nspread = 4\nleast_spread = 1\nspread_curve = 0.7\nblend = false\n[style]\ngamma = 2\nantialias = 1").unwrap();
    let mut theirs = flame("quality = 9\ngamma_threshold = 0.2\nhighlight_power = 1\nestimator_radius = 4\nestimator_minimum = 1\nestimator_curve = 0.7\npalette_mode = \"step\"\ngamma = 2\nsupersample = 1").unwrap();
    assert!(picture(&ours) == picture(&theirs) && picture(&ours) != picture(&flame("").unwrap()));
    // Either name changes the one that is written. A bare `quality` is the JPEG's.
    theirs.set_all([("density", "5"), ("style.gamma", "3"), ("quality", "70")]).unwrap();
    let text = theirs.to_toml();
    assert!(
        text.contains("quality = 5\n") && !text.contains("density") && !text.contains("[style]"),
        "{text}"
    );
    assert_eq!(
        [ours.get("flame.quality"), theirs.get("output.quality")],
        ["9", "70"].map(|x| Some(x.into()))
    );
    let both = flame("quality = 9\ndensity = 8").unwrap_err();
    assert!(both.message().contains("are one key") && both.line() == Some(10), "{both}");
}

#[test]
fn colours_are_those_of_css() {
    let corner = |color: &str| {
        picture(&scene("gasket", &format!("size=8x8;view.center=9,9;background={color}")))[(0, 0)].0
    };
    for (color, bytes) in [
        ("rebeccapurple", [102, 51, 153, 255]),
        ("DarkSlateGray", [47, 79, 79, 255]),
        ("#1234", [0x11, 0x22, 0x33, 0x44]),
        ("rgb(10, 20, 30)", [10, 20, 30, 255]),
        ("rgb(100% 0% 0% / 0.2)", [255, 0, 0, 51]),
        ("hsl(120deg 100% 25%)", [0, 128, 0, 255]),
        ("oklch(1 0 0)", [255, 255, 255, 255]),
        ("none", [0, 0, 0, 0]),
    ] {
        assert!(
            corner(color).iter().zip(bytes).all(|(found, own)| found.abs_diff(own) <= 1),
            "{color}: {:?}",
            corner(color)
        );
    }
    for wrong in ["fade", "#12", "rgb(1, 2)", "reddish"] {
        assert!(
            scene("gasket", "")
                .set("background", wrong)
                .unwrap_err()
                .message()
                .contains("is no colour"),
            "{wrong}"
        );
    }
    assert!(
        picture(&scene("gasket", "size=16x16;palette=teal,rgb(1, 2, 3)"))
            == picture(&scene("gasket", "size=16x16;palette=#008080,#010203"))
    );
}

#[test]
fn typed_scenes_are_the_same_as_written_ones() {
    let mut typed = Scene::from_maps(
        &[[[0.5, 0.1], [0.0, 0.5]], [[0.4, 0.0], [1e-30, -0.3]]],
        &[[0.0, 0.0], [1.0, 0.5]],
        Some(&[3.0, 1.0]),
    )
    .unwrap();
    typed.zoom("4").unwrap();
    typed.set_size(9, 5).unwrap();
    typed.set_view([0.7, 0.2], 1.5).unwrap();
    typed.set_method(Method::Chaos).unwrap();
    typed.set_tolerance(0.05).unwrap();
    typed.set_seed(u64::MAX).unwrap();
    let text = "[[map]]\nmatrix = [[0.5, 0.1], [0, 0.5]]\nweight = 3\n[[map]]\nmatrix = [[0.4, 0], [1e-30, -0.3]]\noffset = [1, 0.5]\nweight = 1\n";
    let written = scene(
        text,
        "size=9x5;view.center=0.7,0.2;span=1.5;method=chaos;tolerance=0.05;seed=18446744073709551615",
    );
    let field = frond::raw_field(&GPU, &typed).unwrap();
    assert_eq!(field.values(), frond::values(&GPU, &written).unwrap().0);
    assert_eq!((field.width(), field.height(), field.rows().len()), (9, 5, 5));
    assert_eq!(
        (field[(3, 2)], field.get(3, 2), field.get(3, 9)),
        (field.values()[29], Some(field.values()[29]), None)
    );
    assert!(field[(3, 2)] > 0.0);

    let half = [[0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.0, 0.5]];
    let mut segment = Scene::from_maps(&[half; 2], &[[0.0; 3], [0.0, 0.0, 0.5]], None).unwrap();
    segment.set_size(1, 1).unwrap();
    segment.set_camera([3.0, 0.0, 0.5], [0.0, 0.0, 0.5]).unwrap();
    segment.set("fov", "0.1").unwrap();
    assert!((values(&segment)[0] - 3.0).abs() < 0.01);
    assert!(segment.set_field(Field::Height).is_err() && segment.field() == Field::Solid);
}

#[test]
fn wrong_maps_are_named() {
    let half = [[0.5, 0.0], [0.0, 0.5]];
    for (made, cause) in [
        (Scene::from_maps(&[half; 2], &[[0.0; 2]], None), "2 matrices, but 1 offsets"),
        (Scene::from_maps(&[half], &[[0.0; 2]], Some(&[])), "1 matrices, but 0 weights"),
        (
            Scene::from_maps(&[half; 2], &[[0.0; 2], [f64::NAN, 0.0]], None),
            "the offset of map 2 must be finite",
        ),
        (Scene::from_maps(&[half], &[[0.0; 2]], Some(&[-1.0])), "at least 0"),
        (Scene::from_maps(&[[[0.5]]], &[[0.0]], None), "2 or 3 dimensions"),
        (Scene::from_maps::<2>(&[], &[], None), "no maps"),
    ] {
        let error = made.unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_key_of_another_kind_of_scene_gets_a_note_about_that_key() {
    for (name, key) in [
        ("menger", "flame.depth_of_field"),
        ("dichot", "flame.brightness"),
        ("lorenz", "flame.quality"),
        ("weed", "flame.vibrancy"),
        ("fern", "formula.iterations"),
        ("fern", "lsystem.order"),
        ("julia", "lsystem.angle"),
        ("weed", "formula.re"),
    ] {
        let changed = scene(name, &format!("{key}=7"));
        assert_eq!(changed.key_notes(), [format!("`{key}` has no effect on this scene")], "{name}");
        assert_eq!(changed.kind(), scene(name, "").kind());
    }
    let error = scene("fern", "").set("formula.kind", "henon").unwrap_err();
    assert!(error.brief().starts_with("override") && error.message().contains("not several"));
}
