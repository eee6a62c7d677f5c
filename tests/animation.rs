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

#[test]
fn a_value_that_only_a_later_key_names_starts_from_the_scenes_own() {
    let keys = "[[key]]\ntime = 0\nexposure = 0\n[[key]]\ntime = 1\nzoom = 9\ngamma = 3\n";
    let animation = keyed("gasket", keys, "frames=3");
    for (key, expected) in [("zoom", [1.0, 3.0, 9.0]), ("gamma", [1.0, 2.0, 3.0])] {
        let found = [0, 1, 2].map(|frame| number(&animation.scene(frame).unwrap(), key));
        assert!(worst(&found, &expected) < 1e-6, "{key}: {found:?}");
    }
}

#[test]
fn palettes_of_files_blend_with_all_their_colours() {
    let folder = tempfile::tempdir().unwrap();
    for (name, pair) in [("a.map", "255 255 255\n255 0 0\n"), ("b.map", "255 255 255\n0 0 255\n")] {
        std::fs::write(folder.path().join(name), pair.repeat(40)).unwrap();
    }
    let keys = "[[key]]\ntime = 0\npalette = \"a.map\"\n[[key]]\ntime = 4\npalette = \"b.map\"\n";
    let text = scene("gasket", "field=distance;size=48x48").to_toml() + keys;
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    let animation =
        Animation::new(&frond::Scene::open(folder.path().join("a.toml")).unwrap()).unwrap();
    let [first, second, last] = [0, 1, 100].map(|frame| picture(&animation.scene(frame).unwrap()));
    assert!(picture_difference(&first, &second) < 0.1 * picture_difference(&first, &last));
}

#[test]
fn the_eye_swings_around_the_object_and_the_up_axis_stays() {
    let keys = "[[key]]\ntime = 0\neye = [0.5, -2.5, 1]\n[[key]]\ntime = 1\neye = [0.5, 3.5, 1]\n";
    let swing = keyed("menger", keys, "frames=5;eye=;target=");
    let middle = swing.scene(2).unwrap();
    assert!(
        middle.clearance().unwrap() > 2.0
            && (number(
                &scene(
                    "gasket",
                    &format!(
                        "exposure={}",
                        middle.get("eye.3").or(middle.get("camera.eye.3")).unwrap()
                    )
                ),
                "exposure"
            ) - 1.0)
                .abs()
                < 0.01
    );

    // The automatic axis of a still would change from z to y on the way.
    let maps = ["0, 0, 0", "0.5, 0, 0", "0.2, \"d\", 0", "0.2, 0.2, 0.5"]
        .map(|offset| format!("[[map]]\nscale = 0.5\noffset = [{offset}]\n"));
    let text = format!(
        "[params]\nd = 0.5\n{}[[key]]\ntime = 0\nd = 0.57\n[[key]]\ntime = 1\nd = 0.63\n",
        maps.concat()
    );
    let growing = Animation::new(&scene(&text, "size=48x48;passes=2")).unwrap();
    let [first, last] = [0.0, 1.0].map(|progress| picture(&growing.at(progress).unwrap()));
    assert!(picture_difference(&first, &last) < 5.0);
}

#[test]
fn a_fast_gif_keeps_its_length_and_a_video_has_no_black_edge() {
    use frond::image::AnimationDecoder;
    let folder = tempfile::tempdir().unwrap();
    let notes =
        succeed(folder.path(), "animate fern-wind --size 16x16 --frames 30 --set fps=60 -o a.gif")
            .1;
    let file = std::io::BufReader::new(std::fs::File::open(folder.path().join("a.gif")).unwrap());
    let frames = frond::image::codecs::gif::GifDecoder::new(file).unwrap().into_frames();
    let delays: Vec<u128> =
        frames.map(|frame| std::time::Duration::from(frame.unwrap().delay()).as_millis()).collect();
    assert!(
        delays.iter().sum::<u128>() == 500
            && delays.iter().all(|&delay| delay >= 20)
            && notes.contains("note"),
        "{delays:?}"
    );

    for (background, edge) in [("white", 235..=255), ("transparent", 0..=20)] {
        succeed(
            folder.path(),
            &format!(
                "animate fern-wind --size 33x33 --frames 2 --set background={background} -o a.mp4"
            ),
        );
        let mut ffmpeg = std::process::Command::new("ffmpeg");
        ffmpeg
            .current_dir(&folder)
            .args("-v error -i a.mp4 -f rawvideo -pix_fmt gray -".split(' '));
        let pixels = ffmpeg.output().unwrap().stdout;
        assert!(pixels[33 * 34..34 * 34].iter().all(|grey| edge.contains(grey)), "{background}");
    }
}

#[test]
fn a_damaged_frame_is_drawn_again_and_one_video_has_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let dive = Animation::dive(&scene("gasket", "size=32x32;frames=4"), "4").unwrap();
    let (video, frames) = (folder.path().join("a.mp4"), folder.path().join("a.mp4.frames"));
    let stopped = dive.save_while(&GPU, &video, 0..4, |progress| {
        assert!(
            dive.save(&GPU, &video, 0..4, |_| ()).unwrap_err().message().contains("another run")
        );
        progress.left > 0
    });
    assert_eq!(stopped.unwrap_err().kind(), frond::ErrorKind::Stopped);
    let damage = |name: &str, change: fn(&mut Vec<u8>)| {
        let mut bytes = std::fs::read(frames.join(name)).unwrap();
        change(&mut bytes);
        std::fs::write(frames.join(name), bytes).unwrap();
    };
    damage("000000.png", |bytes| bytes.truncate(bytes.len() - 200));
    damage("000001.png", |bytes| bytes.truncate(bytes.len() - 6));
    damage("000002.png", |bytes| *bytes.iter_mut().nth_back(60).unwrap() ^= 1);
    std::fs::write(frames.join(".frond-killed.part"), "").unwrap();
    let done = dive.save(&GPU, &video, 0..4, |_| ()).unwrap();
    assert_eq!((done.rendered, done.kept, folder.path().read_dir().unwrap().count()), (3, 1, 1));
}
