//! Animations: their keys, their frames and their files.

mod common;

use common::*;
use frond::Animation;

fn keyed(source: &str, keys: &str, settings: &str) -> Animation {
    Animation::new(&scene(&format!("{}\n{keys}", scene(source, "").to_toml()), settings)).unwrap()
}

fn number(scene: &frond::Scene, key: &str) -> f64 {
    frond::probe(scene, &format!("{},0", scene.get(key).unwrap())).unwrap().at[0]
}

#[test]
fn keys_ease_between_their_values() {
    let keys = "[[key]]\ntime = 1\nease = \"in\"\nexposure = 0\nbackground = \"#000\"\n[[key]]\ntime = 3\nexposure = 2\nstyle.background = \"#fff\"\n";
    let animation = keyed("gasket", keys, "fps=2");
    assert_eq!(animation.frames(), 5);
    let exposures: Vec<f64> =
        (0..5).map(|frame| number(&animation.scene(frame).unwrap(), "exposure")).collect();
    assert_eq!(exposures, [0.0, 0.125, 0.5, 1.125, 2.0]);
    // A quarter of the light.
    assert_eq!(animation.scene(2).unwrap().get("background").unwrap(), "#898989");
}

#[test]
fn a_zoom_is_even_in_the_logarithm_and_keeps_its_target_in_place() {
    let keys = "[[key]]\ntime = 0\nspan = 1\ncenter = [0.5, 0.5]\n[[key]]\ntime = 1\nspan = 1e-8\ncenter = [\"1/3\", 0]\n";
    let animation = keyed("carpet", keys, "frames=5");
    for frame in 0..5 {
        let scene = animation.scene(frame).unwrap();
        let span = number(&scene, "span");
        assert!((span.log10() + 2.0 * frame as f64).abs() < 1e-9);
        assert!(((number(&scene, "view.center.2") + 0.5e-8) / span - 0.5).abs() < 1e-6, "{frame}");
    }
}

#[test]
fn a_frame_in_an_animation_equals_the_frame_alone() {
    for (name, zoom) in [("dragon", "1e20"), ("star", "1e12")] {
        let dive = Animation::dive(&scene(name, "size=48x48;samples=3e5;frames=40"), zoom).unwrap();
        let in_turn: Vec<_> = (30..36).map(|frame| picture(&dive.scene(frame).unwrap())).collect();
        assert!(
            in_turn[5]
                == picture(&frond::Scene::from_toml(&dive.scene(35).unwrap().to_toml()).unwrap()),
            "{name}"
        );
    }
}

#[test]
fn the_loop_ends_where_it_starts() {
    let animation = Animation::new(&scene("spiral-loop", "size=96x96")).unwrap();
    let [start, middle, end] =
        [0.0, 0.3, 1.0].map(|progress| picture(&animation.at(progress).unwrap()));
    assert!(
        picture_difference(&start, &end) < 1.0 && picture_difference(&start, &middle) > 5.0,
        "{}",
        picture_difference(&start, &end)
    );
}

#[test]
fn a_frame_that_does_not_contract_is_reported_before_any_work() {
    let folder = tempfile::tempdir().unwrap();
    let text = "[params]\ns = 0.5\n[[map]]\nscale = \"s\"\n[[map]]\nscale = \"s\"\noffset = [1, 0]\n[[key]]\ntime = 0\ns = 0.5\n[[key]]\ntime = 1\ns = 1.5\n";
    std::fs::write(folder.path().join("grow.toml"), text).unwrap();
    let output = run(folder.path(), "animate grow.toml --frames 9 -o out/%d.png");
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(2)
            && message.contains("frame 4: the system does not contract"),
        "{message}"
    );
    assert!(!folder.path().join("out").exists());
}

#[test]
fn slices_make_the_whole_and_a_second_run_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let animate = |rest: &str| {
        succeed(folder.path(), &format!("animate fern-wind --size 40x40 --frames 6 {rest}")).1
    };
    let read = |name: String| std::fs::read(folder.path().join(name)).unwrap();
    animate("-o whole/%04d.png");
    animate("-o parts/%04d.png --range 4..9");
    assert_eq!(std::fs::read_dir(folder.path().join("parts")).unwrap().count(), 2);
    assert!(animate("-o parts/%04d.png").contains("2 kept"));
    assert!((0..6).all(
        |frame| read(format!("whole/{frame:04}.png")) == read(format!("parts/{frame:04}.png"))
    ));
    assert!(
        !animate("-o parts/%04d.png --palette ocean").contains("kept"),
        "frames of another animation are not kept"
    );
}

#[test]
fn gnu_parallel_spreads_an_animation() {
    let folder = tempfile::tempdir().unwrap();
    let command = format!(
        "{} animate dragon-dive --size 24x24 --frames 6 -q -o frames/%04d.png --range {{}}",
        env!("CARGO_BIN_EXE_frond")
    );
    let mut parallel = std::process::Command::new("parallel");
    parallel.current_dir(folder.path()).args([
        "--will-cite",
        &command,
        ":::",
        "0..2",
        "2..4",
        "4..6",
    ]);
    assert!(parallel.status().unwrap().success());
    assert_eq!(std::fs::read_dir(folder.path().join("frames")).unwrap().count(), 6);
}

#[test]
fn gifs_loop_and_videos_play() {
    use frond::image::AnimationDecoder;
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.gif", "-b;$(x).mp4", "c.webm"] {
        succeed(
            folder.path(),
            &format!("animate fern-wind --size 41x33 --frames 5 --set blur=2 --output={name}"),
        );
        let mut ffprobe = std::process::Command::new("ffprobe");
        ffprobe.args([
            "-v",
            "error",
            "-count_frames",
            "-show_entries",
            "stream=nb_read_frames",
            "-of",
            "csv=p=0",
        ]);
        assert_eq!(
            String::from_utf8(ffprobe.arg(folder.path().join(name)).output().unwrap().stdout)
                .unwrap()
                .trim(),
            "5"
        );
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3, "no frames are left behind");
    let bytes = std::fs::read(folder.path().join("a.gif")).unwrap();
    assert!(bytes.windows(11).any(|window| window == b"NETSCAPE2.0"));
    let frames = frond::image::codecs::gif::GifDecoder::new(std::io::Cursor::new(bytes))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    let first = picture(
        &Animation::new(&scene("fern-wind", "size=41x33;frames=5")).unwrap().scene(0).unwrap(),
    );
    assert!(picture_difference(frames[0].buffer(), &first) < 4.0);
}

#[test]
fn a_missing_ffmpeg_is_reported_before_rendering() {
    let folder = tempfile::tempdir().unwrap();
    let mut frond = std::process::Command::new(env!("CARGO_BIN_EXE_frond"));
    let output = frond
        .current_dir(folder.path())
        .env("PATH", "")
        .args(["animate", "fern-wind", "-o", "a.mp4"])
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8(output.stderr).unwrap().contains("needs `ffmpeg`")
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
