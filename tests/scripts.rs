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
        ("render fern --size 64x64 --samples 1e12 -o a.png", "a.png.checkpoint"),
        ("render menger --set resolution=300 -o a.stl", ""),
        ("render menger --samples 1e8 -o a.ply", ""),
        ("animate fern --size 64x64 --samples 1e12 --frames 1 -o %d.png", "0.png.checkpoint"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut frond = Command::new(env!("CARGO_BIN_EXE_frond"));
        let mut child =
            frond.current_dir(&folder).arg("-q").args(arguments.split(' ')).spawn().unwrap();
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
        // The limit only keeps a failure from hanging.
        for _ in (0..6000).take_while(|_| child.try_wait().unwrap().is_none()) {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        let _ = child.kill();
        assert_eq!(child.wait().unwrap().signal(), Some(2), "{arguments}");
        assert_eq!(names().collect::<String>(), kept);
    }
}

/// Runs a shell's `script` in `folder`, with `frond` and the folder's own programs on the path.
#[cfg(unix)]
fn shell(folder: &std::path::Path, script: &str) -> (Option<i32>, String) {
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_frond")).parent().unwrap();
    let script = format!("PATH=\"$PWD:{}:$PATH\"; {script}", binaries.display());
    let output = Command::new("bash").current_dir(folder).args(["-c", &script]).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}

#[test]
#[cfg(unix)]
fn an_error_in_ffmpegs_log_fails_the_video() {
    let folder = tempfile::tempdir().unwrap();
    let ffmpeg = r#"printf '#!/bin/sh\ncat >/dev/null; echo "[png] chunk too big" >&2\n' >ffmpeg; chmod +x ffmpeg"#;
    let (status, said) = shell(
        folder.path(),
        &format!("{ffmpeg}; frond animate gasket --size 16x16 --frames 2 -o a.mp4"),
    );
    assert!(
        status == Some(1)
            && said.contains("chunk too big")
            && !folder.path().join("a.mp4").exists(),
        "{said}"
    );
}

#[test]
#[cfg(unix)]
fn set_up_passes_over_a_cargo_that_is_too_old() {
    let folder = tempfile::tempdir().unwrap();
    let cargo = |path: &str, version: &str| {
        format!("printf '#!/bin/sh\\necho cargo {version}\\n' >{path}; chmod +x {path}")
    };
    let (old, new) = (cargo("cargo", "1.99.0"), cargo("home/bin/cargo", "1.100.0"));
    let set_up = format!(
        "export CARGO_HOME=$PWD/home; source '{}/scripts/setup.sh'; need_rust; cargo",
        env!("CARGO_MANIFEST_DIR")
    );
    assert_eq!(
        shell(folder.path(), &format!("mkdir -p home/bin; {old}; {new}; {set_up}")).1,
        "cargo 1.99.0\n"
    );
    assert_eq!(
        shell(folder.path(), &format!("{}; {set_up}", cargo("cargo", "1.65.0"))).1,
        "cargo 1.100.0\n"
    );
}

#[test]
fn convert_writes_for_the_program_that_a_flag_names() {
    let folder = tempfile::tempdir().unwrap();
    let version = |arguments: &str| {
        succeed(folder.path(), &format!("convert {arguments}"));
        let text =
            std::fs::read_to_string(folder.path().join(arguments.rsplit(' ').next().unwrap()))
                .unwrap();
        text.split("version=\"").nth(1).unwrap_or_default().chars().take(5).collect::<String>()
    };
    assert_eq!(version("lantern -o a.flame"), "");
    assert_eq!(version("lantern --dialect jwildfire -o b.flame"), "JWild");
    assert_eq!(version("b.flame -o c.flame"), "JWild");
    assert_eq!(version("b.flame --to apophysis -o d.flame"), "Apoph");
    assert_eq!(version("a.flame --dialect fractorium -o e.flame"), "EMBER");
    assert_eq!(run(folder.path(), "convert lantern --to flam3 -o a.toml").status.code(), Some(2));
}
