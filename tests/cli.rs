//! The command line, as outside scripts use it.

mod common;

use std::fs;

use common::*;

const MAP: &str = "[[map]]\nscale = 0.5\n";

#[test]
fn bad_scenes_exit_2_with_the_place_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let nested = format!("[[map]]\nscale = \"{}1{}\"\n", "(".repeat(9000), ")".repeat(9000));
    let lists = format!("[[map]]\nscale = {}1{}\n", "[".repeat(9000), "]".repeat(9000));
    for (text, place, cause) in [
        ("[[map]]\nscale = 0.5\nofset = [0, 0]\n", "3:1", "did you mean `offset`"),
        ("[[map]]\nscale = nan\n", "2:9", "not a finite number"),
        ("[[map]]\nscale = \"1/0\"\n", "2:11", "division by zero"),
        (
            &format!("[params]\na = \"b\"\nb = \"a + 1\"\n{MAP}"),
            "3:5",
            "circular parameter: `a` → `b` → `a`",
        ),
        (&nested, "2:", "nested more than 64 deep"),
        (&lists, "2:", "nested too deeply"),
        ("", "1:1", "the file is empty"),
        ("# nothing\n", "1:1", "no maps"),
        ("version = 2\nfuture = true\n", "1:11", "version 2"),
        ("[[map]]\nscale = 2\noffset = [1, 0]\n", "1:1", "does not contract"),
        (&format!("{MAP}[render]\nsize = [0, 5]\n"), "4:9", "from 1 to 65535, not 0"),
        (&format!("{MAP}[render]\nsize = [5, 70000]\n"), "4:12", "from 1 to 65535"),
        (&format!("{MAP}weight = -1\n"), "3:10", "at least 0"),
        (&format!("{MAP}weight = 1\n{MAP}"), "4:1", "no `weight`"),
        (&format!("{MAP}next = [1, 1]\n"), "3:8", "a list of 1 chances"),
        (&format!("{MAP}from = [\"stme\"]\nto = [\"stem\"]\n"), "3:9", "did you mean `stem`"),
        (
            &format!("{MAP}offset = [1, 2, 3]\n{MAP}offset = [1, 2]\n"),
            "6:10",
            "a list of 3 numbers",
        ),
        (&format!("{MAP}[view]\nspan = 0\n"), "4:8", "greater than zero"),
        ("[[map]\nscale = 0.5\n", "1:", "invalid TOML"),
    ] {
        fs::write(folder.path().join("bad.toml"), text).unwrap();
        fs::write(folder.path().join("old.png"), "precious").unwrap();
        let output = run(folder.path(), "render bad.toml -o old.png");
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            message.contains(&format!("bad.toml:{place}"))
                && message.contains(cause)
                && message.len() < 500,
            "{message}"
        );
        assert_eq!(
            (output.status.code(), fs::read(folder.path().join("old.png")).unwrap()),
            (Some(2), b"precious".to_vec())
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}

#[test]
fn bad_flags_name_their_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, status, cause) in [
        ("render frn", 2, "did you mean `fern`"),
        ("render missing.ifs", 2, "cannot read missing.ifs"),
        ("render fern --size 0x10", 2, "from 1 to 65535"),
        ("render fern --center 1", 2, "a list of 2 numbers"),
        ("render fern --tolerance -1", 2, "`tolerance` must be"),
        ("render fern --samples 1.5", 2, "whole number"),
        ("render fern --zoom 0", 2, "greater than zero"),
        ("render fern --set wnd=1", 2, "unknown key or parameter `wnd`"),
        ("render fern --set map.9.weight=1", 2, "from 1 to 4"),
        ("render fern --palette viridus", 2, "did you mean `viridis`"),
        ("render fern --device nonesuch", 2, "no adapter matches"),
        ("render fern -o a.xyz", 2, "unknown format"),
        ("render menger --set eye=1,1,1 --set target=1,1,1", 2, "its eye is on its target"),
        ("render menger --set eye=0,0,5 --set target=0,0,0 --set up=0,0,1", 2, "`up` lies along"),
        ("render fern -o nowhere/a.png", 1, "there is no folder nowhere"),
    ] {
        let output = run(folder.path(), arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(status) && message.contains(cause),
            "{arguments}: {message}"
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn render_writes_the_raw_field_and_reports_its_error() {
    let folder = tempfile::tempdir().unwrap();
    let (stdout, stderr) = succeed(
        folder.path(),
        "render fern --size 7x5 --center -1,2 --span 8 --zoom 2 --samples 1e5 -o a.npy",
    );
    assert!(stdout.is_empty() && stderr.contains("estimated error"));
    let bytes = fs::read(folder.path().join("a.npy")).unwrap();
    assert!(bytes.starts_with(
        b"\x93NUMPY\x01\x00\x76\x00{'descr': '<f4', 'fortran_order': False, 'shape': (5, 7), }"
    ));
    let stored: Vec<f64> =
        bytes[128..].as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes).into()).collect();
    assert_eq!(stored, values(&viewed("fern", "samples=1e5", [-1.0, 2.0], 4.0, [7, 5]).0));
    assert_eq!(
        succeed(folder.path(), "render fern --size 16x16 --quiet"),
        (String::new(), String::new())
    );
    assert!(folder.path().join("fern.png").exists());
}

#[test]
fn info_probe_and_bench_print_json() {
    let json = |arguments| {
        serde_json::from_str::<serde_json::Value>(&succeed(".".as_ref(), arguments).0).unwrap()
    };
    let gasket = json("info gasket --json");
    assert_eq!(
        (&gasket["space"], &gasket["contraction"], &gasket["maps"][2]["ratio"]),
        (&2.into(), &"strict".into(), &0.5.into())
    );
    assert!((gasket["ball"]["radius"].as_f64().unwrap() - 3f64.sqrt() / 3.0).abs() < 1e-9);
    assert_eq!(gasket["box"]["max"].as_array().unwrap().len(), 2);
    let flame = json("info flame --json");
    assert!(
        flame["ball"].is_null()
            && flame["similarity_dimension"].is_null()
            && flame["box_dimension"].is_f64()
    );
    assert_eq!(json("info gasket --json --set map.1.scale=9")["contraction"], "none");
    assert!(
        (json("probe square --at -3,5 --json")["distance"].as_f64().unwrap() - 5.0).abs() < 1e-8
    );
    let bench = json("bench --json --size 64x64");
    assert!(bench["measure"][0]["samples_per_second"].as_f64().unwrap() > 0.0);
    assert_eq!(bench["jobs"].as_array().unwrap().len(), 7);
    for job in bench["jobs"].as_array().unwrap() {
        let [rate, all, device, host] = ["rate", "seconds", "gpu_seconds", "host_seconds"]
            .map(|key| job[key].as_f64().unwrap());
        assert!(job["right"] == true && rate > 0.0, "{job}");
        assert!([device, host].iter().all(|&part| 0.0 < part && part <= all), "{job}");
    }
    assert!(succeed(".".as_ref(), "info dichot").0.contains("stem: centre"));
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_adapter_it_says_what_to_install() {
    let mut frond = std::process::Command::new(env!("CARGO_BIN_EXE_frond"));
    let output = frond
        .arg("devices")
        .env("VK_ICD_FILENAMES", "/none")
        .env("VK_DRIVER_FILES", "/none")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8(output.stderr).unwrap().contains("mesa-vulkan-drivers")
    );
}

#[test]
fn a_batch_passes_a_bad_entry_and_skips_what_is_finished() {
    let folder = tempfile::tempdir().unwrap();
    let entry = |name: &str, scale: &str| {
        format!("{name} {{\n{scale} 0 0 .5 0 0 .5\n.5 0 0 .5 1 1 .5\n}}\n")
    };
    let text = [("a/b", ".5"), ("bad", "oops"), ("twin", ".4"), ("TWIN", ".3")]
        .map(|(name, scale)| entry(name, scale));
    std::fs::write(folder.path().join("many.ifs"), text.concat()).unwrap();
    let batch = |more: &str| {
        let output = run(
            folder.path(),
            &format!("render many.ifs gasket lost.ifs --entry all --json {more}"),
        );
        assert_eq!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
        let reports: Vec<serde_json::Value> = serde_json::from_slice(&output.stdout).unwrap();
        let outcome = |report: &serde_json::Value| match report["output"].as_str() {
            Some(name) => {
                format!("{name}{}", if report["skipped"] == true { " skipped" } else { "" })
            }
            None => "failed".into(),
        };
        reports.iter().map(outcome).collect::<Vec<_>>().join(", ")
    };
    for extension in ["png", "jpg", "tif", "exr", "film"] {
        let arguments = format!("-o out/{{name}}.{extension} --size 24x16");
        let all = "out/a_b.*, failed, out/twin.*, out/TWIN-2.*, out/Sierpiński_gasket.*, failed";
        assert_eq!(batch(&arguments), all.replace('*', extension));
        assert_eq!(batch(&arguments), all.replace('*', &format!("{extension} skipped")));
        assert_eq!(batch(&format!("{arguments} --seed 2")), all.replace('*', extension));
    }
    assert!(
        batch("-o {file}-%02d.npy --size 8x8").starts_with("many-01.npy, failed, many-03.npy,")
    );
    let refused = run(folder.path(), "render fern gasket -o one.png");
    assert!(
        refused.status.code() == Some(2)
            && String::from_utf8_lossy(&refused.stderr).contains("{name}")
    );
}

#[test]
fn parts_merge_and_a_film_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let facts = |arguments: &str| -> serde_json::Value {
        serde_json::from_str(&succeed(folder.path(), &format!("{arguments} --json")).0).unwrap()
    };
    let scene = "render lantern --size 48x32 --samples 2e6";
    let (whole, _, _) = (
        facts(&format!("{scene} -o a.png")),
        facts(&format!("{scene} --part 1/2")),
        facts(&format!("{scene} --part 2/2")),
    );
    let merged = facts("merge lantern.2-of-2.film lantern.1-of-2.film -o b.film");
    assert_eq!((&merged["samples"], &merged["new_samples"]), (&whole["samples"], &0.into()));
    facts("render b.film");
    let [one, other] =
        ["a.png", "b.png"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    assert!(one == other);
    let more = facts("render b.film --samples 5e6 -o b.film")["new_samples"].as_f64().unwrap();
    assert!((more / 3e6 - 1.0).abs() < 0.03, "{more}");
    for bad in [
        "merge lantern.1-of-2.film -o c.png",
        "render fern --part 3/2",
        "render fern --part 1/2 -o c.png",
        "render fern --time soon",
    ] {
        assert_eq!(run(folder.path(), bad).status.code(), Some(2), "{bad}");
    }
}
