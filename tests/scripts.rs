//! What scripts rely on: signals, streams, JSON, and inputs that are never overwritten with less.

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use common::*;

#[test]
fn a_dash_is_standard_input_and_standard_output() {
    let mut frond = Command::new(env!("CARGO_BIN_EXE_frond"));
    frond.args(["render", "-", "-o", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let (mut child, scene) = (frond.spawn().unwrap(), scene("koch", "size=24x16"));
    child.stdin.take().unwrap().write_all(scene.to_toml().as_bytes()).unwrap();
    let png = child.wait_with_output().unwrap().stdout;
    assert!(frond::image::load_from_memory(&png).unwrap().into_rgba8() == picture(&scene));
}

#[test]
fn a_library_is_not_converted_onto_itself() {
    let (folder, text) =
        (tempfile::tempdir().unwrap(), "a { .5 0 0 .5 0 0 1 }\nb { .4 0 0 .4 0 0 1 }\n");
    std::fs::write(folder.path().join("l.ifs"), text).unwrap();
    assert_eq!(run(folder.path(), "convert l.ifs --entry b -o ./l.ifs").status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(folder.path().join("l.ifs")).unwrap(), text);
}

#[test]
fn json_gives_the_error_and_the_notes() {
    let folder = tempfile::tempdir().unwrap();
    let json = |flags: &str| {
        let printed =
            succeed(folder.path(), &format!("render gasket --size 32x32 -q --json {flags}")).0;
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()
    };
    let (measure, distance) = (json("--set fov=50"), json("--field distance"));
    assert!(measure["bound"] == false && measure["error"].as_f64().unwrap() <= 0.02);
    assert!(measure["notes"][0].as_str().unwrap().contains("no effect"));
    assert!(distance["bound"] == true && distance["error"] == 0.25);
}

#[test]
#[cfg(unix)]
fn the_first_interrupt_ends_any_render_by_its_signal() {
    use std::os::unix::process::ExitStatusExt;

    for (arguments, kept) in [
        ("fern --size 64x64 --samples 1e12 -o a.png", "a.png.checkpoint"),
        ("menger --set resolution=600 -o a.stl", ""),
        ("menger --samples 1e8 -o a.ply", ""),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut frond = Command::new(env!("CARGO_BIN_EXE_frond"));
        let mut child = frond
            .current_dir(&folder)
            .args(["render", "-q"])
            .args(arguments.split(' '))
            .spawn()
            .unwrap();
        let names = || {
            std::fs::read_dir(&folder)
                .unwrap()
                .map(|file| file.unwrap().file_name().into_string().unwrap())
        };
        // The hidden part of the output appears once the work has begun.
        while names().count() == 0 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2), "{arguments}");
        assert_eq!(names().collect::<String>(), kept);
    }
}
