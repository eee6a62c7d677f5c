//! The real window under Xvfb, driven with xdotool and judged by screenshots and saved files.
#![cfg(all(feature = "window", target_os = "linux"))]

#[path = "../common/mod.rs"]
mod common;
mod desktop;
mod studio;

use std::process::Command;

use desktop::Desktop;

fn square(color: &str) -> String {
    let map = |x, y| format!("[[map]]\nscale = \"half\" # kept\noffset = [{x}, {y}]\n");
    let maps = [map(0.0, 0.0), map(0.5, 0.0), map(0.0, 0.5), map(0.5, 0.5)].concat();
    format!(
        "name = \"Square\"\n[params]\nhalf = \"1/2\"\n{maps}[render]\nsamples = 2e7\n[style]\ncolor = \"constant\"\nink = \"{color}\"\n"
    )
}

#[test]
fn moving_saving_exporting_and_going_home() {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.file("square.toml"), square("#0f0")).unwrap();
    desktop.view("square.toml", "1");
    // The square fills nine tenths of the height.
    desktop.until("the first picture", |desktop| (desktop.share(1) - 0.567).abs() < 0.02);
    desktop.xdo("mousemove 780 350 mousedown 1 mousemove 1000 350 sleep 0.2 mousemove 1279 350 sleep 0.2 mouseup 1");
    desktop.until("half of it is dragged out", |desktop| (desktop.share(1) - 0.284).abs() < 0.02);
    desktop.xdo("key ctrl+s");
    desktop.until("the view is saved", |desktop| {
        std::fs::read_to_string(desktop.file("square.toml")).unwrap().contains("center")
    });
    let saved = frond::Scene::open(desktop.file("square.toml")).unwrap();
    assert!((saved.get("view.center.1").unwrap().parse::<f64>().unwrap() + 0.295).abs() < 0.02);
    assert_eq!(saved.to_toml().matches("scale = \"half\" # kept").count(), 4);

    desktop.xdo("mousemove 1200 350 click --repeat 30 --delay 20 4");
    desktop.until("the wheel zooms in", |desktop| desktop.share(1) > 0.95);
    desktop.xdo("key h");
    desktop.until("home is the saved view", |desktop| (desktop.share(1) - 0.284).abs() < 0.02);
    desktop.choose_file("ctrl+e", "out.png");
    desktop.until("the export", |desktop| desktop.file("out.png").exists());
    assert_eq!(frond::Scene::open(desktop.file("out.png")).unwrap().size(), [3840, 2160]);
    desktop.xdo("key ctrl+q");
    desktop.exits_cleanly();
}

#[test]
fn a_changed_file_reloads_and_faults_are_survived() {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.file("square.toml"), square("#0f0")).unwrap();
    desktop.view("square.toml", "1");
    desktop.until("the first picture", |desktop| desktop.share(1) > 0.5);
    std::fs::write(desktop.file("square.toml"), square("#0f0") + "colour = 1\n").unwrap();
    desktop.until("the error, over the last good picture", |desktop| {
        desktop.share(0) > 0.01 && desktop.share(1) > 0.4
    });
    std::fs::write(desktop.file("square.toml"), square("#00f")).unwrap();
    desktop.until("the mended file", |desktop| desktop.share(2) > 0.5 && desktop.share(0) == 0.0);

    desktop.xdo("search --name frond windowsize 1 1 sleep 0.3 windowunmap sleep 0.3 windowmap windowsize 780 360 sleep 0.3 windowfocus");
    desktop.until("the smaller window", |desktop| (0.1..0.16).contains(&desktop.share(2)));
    desktop.xdo("key F5 sleep 0.5 search --name frond windowsize 1280 720");
    desktop.until("a picture from the new device", |desktop| desktop.share(2) > 0.5);

    // An edit makes quitting ask first.
    desktop.xdo("key 2 sleep 0.3 key ctrl+q sleep 1");
    assert!(desktop.frond.as_mut().unwrap().try_wait().unwrap().is_none());
    desktop.xdo("key s");
    desktop.exits_cleanly();
    assert_eq!(
        frond::Scene::open(desktop.file("square.toml")).unwrap().field(),
        frond::Field::Distance
    );
}

#[test]
fn a_file_opens_by_dialog_at_high_dpi() {
    let mut desktop = Desktop::new();
    std::fs::write(desktop.file("red.toml"), square("#f00")).unwrap();
    desktop.view("fern --samples 1e6", "1.5");
    desktop.xdo("search --name frond windowsize 1280 720");
    desktop.until("the fern", |desktop| desktop.share(1) > 0.02);
    desktop.choose_file("ctrl+o", "red.toml");
    desktop.until("the square", |desktop| desktop.share(0) > 0.4);
}

#[test]
fn without_a_display_it_points_to_render() {
    let output = Command::new(env!("CARGO_BIN_EXE_frond"))
        .arg("view")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8(output.stderr).unwrap().contains("`frond render`")
    );
}

#[test]
fn the_autopilot_dives_into_a_flame() {
    // The middle of this gasket is a hole.
    let maps = ["-0.45, -0.3", "0.4, -0.35", "0.1, 0.42"].map(|corner| {
        format!("[[map]]\nvariations = {{ sinusoidal = 0.5 }}\npost = {{ offset = [{corner}] }}\n")
    });
    let text = maps.concat() + "[view]\nspan = 2\n[style]\npalette = [\"#0f0\", \"#0f0\"]\n";
    let mut desktop = Desktop::new();
    std::fs::write(desktop.file("gasket.toml"), text).unwrap();
    desktop.view("gasket.toml", "1");
    desktop.until("the first picture", |desktop| desktop.share(1) > 0.01);
    desktop.xdo("mousemove 900 350 key space");
    let saved = desktop.saved("gasket.toml", "the dive gets deep", |scene| {
        scene.get("view.span").is_some_and(|span| span.parse::<f64>().unwrap() < 4e-3)
    });
    desktop.xdo("key Escape");
    assert!(saved.get("flame.exposed_span").is_some());
    assert!(!common::raw(&common::scene(&saved.to_toml(), "size=8x8;samples=1e7")).1.empty);
    desktop.until("it is still a picture", |desktop| desktop.share(1) > 0.005);
}

#[test]
fn a_bad_first_entry_is_passed_over_and_the_work_is_saved_under_plain_names() {
    let mut desktop = Desktop::new();
    let maps =
        ["0 0", "1 0", "0 1", "1 1"].map(|corner| format!(".5 0 0 .5 {corner} .25\n")).concat();
    std::fs::write(desktop.file("a.ifs"), format!("readme {{\n}}\nsquare {{\n{maps}}}\n")).unwrap();
    desktop.view("a.ifs --set color=constant --set ink=#0f0 --samples 1e7", "1");
    desktop.until("the second entry", |desktop| desktop.share(1) > 0.5);
    desktop.choose_file("ctrl+s", "mine");
    assert_eq!(desktop.saved("mine.toml", "the scene", |_| true).name(), "square");

    desktop.xdo("key c sleep 2 key c");
    desktop.click(27, 20);
    desktop.click(50, 166);
    desktop.xdo("key Return");
    desktop.until("the film", |desktop| desktop.file("mine.film").exists());
    let film = frond::Scene::open(desktop.file("mine.film")).unwrap();
    let saved = frond::save(&common::GPU, &film, desktop.file("a.png"), |_| {
        std::ops::ControlFlow::Continue(())
    });
    assert!(saved.unwrap().kept_samples > 20_000_000);

    // A frame of a quarter of the size lies inside the square.
    desktop.xdo("key ctrl+e sleep 1");
    desktop.drag([283, 68], [655, 277]);
    desktop.fill(50, 91, "384");
    desktop.fill(140, 91, "216");
    desktop.fill(200, 42, "crop");
    desktop.until("the export", |desktop| desktop.file("crop.png").exists());
    let picture = frond::image::open(desktop.file("crop.png")).unwrap().into_rgb8();
    assert!(picture.dimensions() == (384, 216) && picture.pixels().all(|pixel| pixel[1] > 100));
}
