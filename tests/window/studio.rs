//! Browsing, editing, mutants, the timeline and the ways of a desktop program.

use std::os::unix::fs::PermissionsExt;

use frond::{Animation, Scene};

use crate::common::picture_difference;
use crate::desktop::Desktop;
use crate::square;

/// The window on a file `a.toml` with this text, once it shows a picture.
fn open(text: &str) -> Desktop {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.file("a.toml"), text).unwrap();
    desktop.view("a.toml", "1");
    desktop.until("the first picture", |desktop| {
        [160, 345].into_iter().any(|y| desktop.shows_picture(780, y))
    });
    desktop
}

fn builtin(name: &str) -> Desktop {
    let mut scene = Scene::builtin(name).unwrap();
    if scene.kind() == "flame" {
        scene.set("flame.density", "5").unwrap();
    }
    open(&scene.to_toml())
}

fn number(scene: &Scene, key: &str) -> f64 {
    scene.get(key).and_then(|text| text.trim_matches('"').parse().ok()).unwrap_or(f64::NAN)
}

#[test]
fn a_library_of_5000_entries_is_scrolled_searched_and_opened() {
    let entry = |at: usize| {
        let corners = ["0 0", "1 0", "0 1", "1 1"].into_iter().take(3 + at % 2);
        let maps: String = corners.map(|corner| format!(".5 0 0 .5 {corner} .25\n")).collect();
        format!("entry{at} {{\n{maps}}}\n")
    };
    let mut desktop = open(&square("#0f0"));
    std::fs::write(desktop.file("many.ifs"), (0..5000).map(entry).collect::<String>()).unwrap();
    desktop.choose_file("ctrl+o", "many.ifs");
    let grid = |desktop: &Desktop| desktop.share(1) < 0.2 && desktop.shows_picture(1180, 420);
    desktop.until("the first thumbnails", grid);
    desktop.xdo("mousemove 800 400 click --repeat 200 --delay 5 5 sleep 1");
    desktop.until("thumbnails far down", grid);
    desktop.fill(450, 18, "entry4321");
    desktop.choose_file("ctrl+s", "b.toml");
    let saved = desktop.saved("b.toml", "the entry", |_| true);
    assert_eq!((saved.name(), saved.system().unwrap().ratios().len()), ("entry4321".into(), 4));
    desktop.kill();
}

#[test]
fn palettes_are_picked_opened_and_turned() {
    let desktop = builtin("dragon");
    desktop.click(178, 78);
    desktop.click(150, 242 + 3 * 24);
    desktop.saved("a.toml", "a swatch", |scene| scene.get("palette").unwrap().contains("ocean"));
    let gradient = |name, color| {
        format!("{name} {{\ngradient:\n index=0 color={color}\n index=200 color={color}\n}}\n")
    };
    std::fs::write(desktop.file("two.ugr"), gradient("red", 255) + &gradient("green", 65280))
        .unwrap();
    desktop.choose_file("ctrl+o", "two.ugr");
    desktop.until("the first gradient", |desktop| desktop.share(0) > 0.1);
    desktop.click(150, 242 + 24);
    desktop.until("the second", |desktop| desktop.share(1) > 0.1);
    std::fs::write(desktop.file("red.map"), "255 0 0\n128 0 0\n").unwrap();
    desktop.choose_file("ctrl+o", "red.map");
    desktop.until("the map", |desktop| desktop.share(0) > 0.1);
    desktop.fill(113, 184, "120");
    let stops = |scene: &Scene| -> Vec<String> {
        scene.get("palette").unwrap().split('#').skip(1).map(|own| own[..6].into()).collect()
    };
    desktop.saved("a.toml", "the hue", |scene| stops(scene) == ["00ff00", "008000"]);
    desktop.fill(113, 160, "0.999");
    desktop.saved("a.toml", "the rotation", |scene| {
        stops(scene)[0] == "008000" && stops(scene)[1].starts_with("00f")
    });
}

#[test]
fn a_flame_is_edited_part_by_part() {
    let desktop = builtin("lantern");
    let has =
        |key: &str, value: f64| desktop.saved("a.toml", key, |scene| number(scene, key) == value);
    desktop.click(113, 78);
    desktop.fill(236, 137, "4");
    has("map.1.weight", 4.0);
    desktop.fill(72, 410, "7");
    has("map.1.variations.julian.power", 7.0);
    desktop.click(88, 218);
    desktop.fill(233, 243, "0.25");
    has("map.1.post.offset.1", 0.25);
    desktop.click(40, 482);
    desktop.fill(100, 526, "0");
    has("map.1.next.2", 0.0);
    desktop.click(60, 457);
    desktop.fill(450, 18, "swir");
    has("map.1.variations.swirl", 0.5);
    desktop.click(90, 113);
    has("map.4.weight", 4.0);
    desktop.click(238, 113);
    has("final.scale", 1.0);

    // The second map is a blur, which draws only a disk in the middle.
    desktop.xdo("key ctrl+z sleep 0.3 key ctrl+z sleep 0.3 key ctrl+z");
    desktop
        .saved("a.toml", "three steps back", |scene| scene.get("map.1.variations.swirl").is_none());
    has("map.1.next.2", 0.0);
    desktop.click(183, 161);
    desktop.until("solo", |desktop| {
        desktop.shows_picture(780, 345) && !desktop.shows_picture(780, 100)
    });
    assert!(desktop.saved("a.toml", "solo is no edit", |_| true).get("map.1.opacity").is_none());
}

#[test]
fn rules_are_typed_and_a_fault_shows_in_place() {
    let desktop = open(
        "[lsystem]\naxiom = \"F\"\nangle = 90\norder = 5\nrules = { F = \"F+F-F-FF+F+F-F\" }\n",
    );
    desktop.click(113, 78);
    desktop.click(200, 200);
    desktop.xdo("key ctrl+End Return type G");
    desktop.until("the line turns red", |desktop| desktop.count([120, 20, 28]) > 20);
    desktop.xdo("type =FG");
    desktop.until("the fault is gone", |desktop| desktop.count([120, 20, 28]) == 0);
    desktop.click(1200, 60);
    desktop.saved("a.toml", "the rule", |scene| {
        scene.get("lsystem.rules.G").is_some_and(|rule| rule.contains("FG"))
    });
}

#[test]
fn a_click_adopts_a_mutant() {
    let desktop = builtin("carpet");
    let before = Scene::open(desktop.file("a.toml")).unwrap();
    desktop.click(152, 20);
    desktop.until("the second mutant", |desktop| desktop.shows_picture(383, 337));
    desktop.click(579, 127);
    let mutant = desktop.saved("a.toml", "the mutant", |scene| scene.name() != before.name());
    assert_ne!(mutant.system().unwrap().ratios(), before.system().unwrap().ratios());
    desktop.xdo("key ctrl+z");
    desktop.saved("a.toml", "undo", |scene| scene.name() == before.name());
}

#[test]
fn keys_are_set_dragged_scrubbed_looped_and_exported() {
    let mut desktop = open(&(square("#0f0").replace("2e7", "1e6") + "[animation]\nfps = 2\n"));
    desktop.click(225, 20);
    desktop.click(366, 685);
    desktop.xdo("mousemove 780 300 click --repeat 25 --delay 20 5 sleep 1.5 key k");
    let two = desktop.saved("a.toml", "two keys", |scene| number(scene, "key.2.time") == 2.0);
    let animation = Animation::new(&two).unwrap();
    let [first, last] = [0.0, 1.0].map(|at| animation.at(at).unwrap().extent().unwrap());
    assert!(last[3] - last[2] > 2.0 * (first[3] - first[2]));
    desktop.drag([490, 660], [587, 660]);
    desktop.saved("a.toml", "the drag", |scene| (number(scene, "key.2.time") - 3.0).abs() < 0.1);
    desktop.click(297, 644);
    desktop.until("scrubbing to the start", |desktop| desktop.share(1) > 0.4);
    desktop.click(309, 685);
    desktop.until("playing", |desktop| desktop.share(1) < 0.2);
    desktop.until("playing from the start again", |desktop| desktop.share(1) > 0.3);
    desktop.click(309, 685);
    desktop.click(477, 685);
    let looped = desktop.saved("a.toml", "the loop", |scene| scene.get("key.3.time").is_some());

    desktop.click(545, 685);
    desktop.fill(50, 91, "64");
    desktop.fill(140, 91, "48");
    desktop.fill(200, 42, "a.gif");
    desktop.xdo("key ctrl+q");
    desktop.exits_cleanly();
    let gif = std::io::BufReader::new(std::fs::File::open(desktop.file("a.gif")).unwrap());
    let frames = frond::image::AnimationDecoder::into_frames(
        frond::image::codecs::gif::GifDecoder::new(gif).unwrap(),
    );
    let frames = frames.collect_frames().unwrap();
    assert_eq!(frames.len(), Animation::new(&looped).unwrap().frames());
    assert_eq!(frames[0].buffer().dimensions(), (64, 48));
}

#[test]
fn a_dive_is_recorded_and_its_export_can_be_stopped() {
    let mut desktop = builtin("carpet");
    desktop.xdo("key shift+k sleep 0.5 key space sleep 3 key space sleep 0.5 key shift+k");
    let scene = desktop.saved("a.toml", "the keys", |scene| scene.get("key.4.time").is_some());
    let animation = Animation::new(&scene).unwrap();
    let [first, last] = [0.0, 1.0].map(|at| animation.at(at).unwrap().extent().unwrap());
    assert!(first[3] - first[2] > 2.0 * (last[3] - last[2]));
    desktop.click(545, 685);
    desktop.fill(200, 42, "a.gif");
    desktop.until("the export", |desktop| desktop.file("a.gif.frames").exists());
    desktop.xdo("key ctrl+q sleep 1 key d");
    desktop.exits_cleanly();
    assert!(!desktop.file("a.gif").exists());
}

#[test]
fn unsaved_work_and_recent_files_outlive_a_crash() {
    let mut desktop = open(&square("#0f0"));
    desktop.xdo("key 2");
    let copies = desktop.file("state/frond/unsaved");
    desktop.until("the copy", |_| {
        let mut files = std::fs::read_dir(&copies).into_iter().flatten().flatten();
        files.any(|file| file.path().extension().is_some_and(|own| own == "toml"))
    });
    desktop.kill();
    desktop.view("fern --samples 1e6", "1");
    desktop.xdo("sleep 2 key r sleep 1");
    desktop.choose_file("ctrl+s", "b.toml");
    let restored = desktop.saved("b.toml", "the work", |_| true);
    assert_eq!((restored.name(), restored.field()), ("Square".into(), frond::Field::Distance));
    // The menu lists b.toml, and then a.toml.
    desktop.click(27, 20);
    desktop.click(50, 273);
    desktop.until("the recent file", |desktop| desktop.share(1) > 0.5);
    assert_eq!(std::fs::read_dir(copies).unwrap().count(), 0);
}

#[test]
fn the_systems_dialog_is_used_where_there_is_one() {
    let desktop = open(&square("#0f0"));
    std::fs::write(desktop.file("赤.toml"), square("#f00")).unwrap();
    std::fs::write(desktop.file("zenity"), "#!/bin/sh\necho \"$PWD/赤.toml\"\n").unwrap();
    std::fs::set_permissions(desktop.file("zenity"), PermissionsExt::from_mode(0o755)).unwrap();
    desktop.xdo("key ctrl+o");
    desktop.until("the chosen file", |desktop| desktop.share(0) > 0.5);
}

#[test]
fn a_zoom_ends_whichever_key_comes_up_first() {
    let desktop = builtin("carpet");
    desktop.xdo("keydown 50 keydown 21 sleep 0.5 keyup 50 sleep 0.2 keyup 21 sleep 0.5 key ctrl+s");
    let span =
        number(&desktop.saved("a.toml", "the view", |scene| scene.get("span").is_some()), "span");
    desktop.until("rest", |desktop| {
        let before = desktop.canvas();
        desktop.xdo("sleep 1");
        picture_difference(&before, &desktop.canvas()) == 0.0
    });
    assert_eq!(number(&desktop.saved("a.toml", "the same view", |_| true), "span"), span);
}
