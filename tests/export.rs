//! Files out, read back by outside readers; and renders that are stopped and resumed.

mod common;

use std::ops::ControlFlow;
use std::path::Path;

use common::*;
use frond::{ErrorKind, Scene};

fn save(scene: &Scene, path: &Path) -> frond::Progress {
    frond::save(&GPU, scene, path, |_| ControlFlow::Continue(())).unwrap()
}

/// What `readers.py` finds in a file.
fn outside(path: &Path) -> Vec<f64> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/readers.py");
    let output = std::process::Command::new("python3").arg(script).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout)
        .unwrap()
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

fn written(scene: &Scene, extension: &str) -> Vec<f64> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file").with_extension(extension);
    save(scene, &path);
    outside(&path)
}

#[test]
fn jpeg_and_exr_hold_the_picture() {
    let scene = scene("dragon", "field=distance;size=70x45;tile=32;quality=100");
    let bytes: Vec<f64> = picture(&scene).iter().map(|&byte| byte.into()).collect();
    let colors: Vec<f64> = bytes.chunks(4).flat_map(|pixel| pixel[..3].to_vec()).collect();
    assert!(l1(&written(&scene, "jpg"), &colors) < 1.5 * colors.len() as f64);
    let srgb = |x: f64| {
        255.0 * if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 }
    };
    assert!(worst(&written(&scene, "exr").into_iter().map(srgb).collect::<Vec<_>>(), &bytes) < 1.0);
}

#[test]
fn a_tiff_has_16_bits_and_prints_state_their_resolution() {
    for background in ["#123", "#00000000"] {
        let scene = scene("fern", &format!("size=61x47;tile=32;background={background}"));
        let (deep, expected) = (written(&scene, "tif"), picture(&scene));
        assert!(
            deep.iter()
                .zip(expected.iter())
                .all(|(deep, byte)| (deep / 257.0 - f64::from(*byte)).abs() <= 1.0)
        );
        assert!(deep.len() == expected.len() && deep.iter().any(|deep| deep % 257.0 != 0.0));
    }
    for (settings, extension, dpi) in [
        ("output.dpi=240", "png", 240.0),
        ("output.dpi=240", "jpg", 240.0),
        ("output.dpi=240.5;output.bits=8", "tif", 240.5),
        ("", "tif", 300.0),
        ("output.millimetres=12.7", "png", 120.0),
    ] {
        let found = written(
            &scene("gasket", &format!("size=60x40;{settings}")),
            &format!("dpi.{extension}"),
        );
        assert!(worst(&found, &[dpi; 2]) < 0.02, "{settings} {extension}: {found:?}");
    }
}

#[test]
fn a_height_map_falls_with_the_distance_in_16_bits() {
    let scene = scene("dragon", "field=distance;size=40x40;heights=true");
    let mut pairs: Vec<_> = values(&scene).into_iter().zip(written(&scene, "png")).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(pairs.windows(2).all(|pair| pair[1].1 <= pair[0].1 + 40.0));
    assert!(pairs[0].1 > 60_000.0 && pairs[1599].1 < 3000.0, "{:?}", [pairs[0], pairs[1599]]);
}

#[test]
fn addresses_are_those_of_the_nearest_points() {
    let cantor = "[[map]]\nscale = \"1/3\"\n[[map]]\nscale = \"1/3\"\noffset = [\"2/3\", 0]\n";
    let (scene, grid) = viewed(cantor, "field=distance;addresses=2", [0.5, 0.0], 0.1, [200, 20]);
    let folder = tempfile::tempdir().unwrap();
    save(&scene, &folder.path().join("a.npy"));
    let found = outside(&folder.path().join("a.addresses.npy"));
    let expected = grid.points().flat_map(|[x, _]| {
        if x < 0.5 {
            [1.0, if x < 1.0 / 6.0 { 1.0 } else { 2.0 }]
        } else {
            [2.0, if x < 5.0 / 6.0 { 1.0 } else { 2.0 }]
        }
    });
    assert_eq!(found, expected.collect::<Vec<_>>());
}

#[test]
fn meshes_are_watertight_and_points_have_the_right_mean() {
    for extension in ["stl", "obj"] {
        let sponge = written(&scene("menger", "resolution=27;millimetres=30"), extension);
        assert!(sponge[..2] == [1.0, 1.0] && worst(&sponge[3..], &[30.0; 3]) < 0.1, "{sponge:?}");
        // At 27 cells across, the mesh is the sponge's third level with its edges rounded.
        assert!((sponge[2] / 27_000.0 / (20.0f64 / 27.0).powi(3) - 1.0).abs() < 0.12, "{sponge:?}");
        for source in ["fern-3d", "dragon-mesa"] {
            let mesh = written(&scene(source, "resolution=32"), extension);
            assert!(mesh[..2] == [1.0, 1.0] && mesh[2] > 0.0, "{source}: {mesh:?}");
        }
    }
    let cloud = written(&scene("menger", "resolution=64"), "ply");
    // The mean of a million points errs by about 0.0003.
    assert!(cloud[0] == 1e6 && worst(&cloud[1..], &[0.5; 3]) < 0.002, "{cloud:?}");
}

#[test]
fn svg_is_well_formed_whatever_the_name() {
    // The root, the title, the background and a group; and then the shapes.
    for (settings, shapes) in [
        ("method=geometry;hausdorff=12", 9.0..=9.0),
        ("method=levels;level=3", 27.0..=27.0),
        ("field=disks", 100.0..=1000.0),
        ("field=distance;steps=4", 3.0..=100.0),
    ] {
        let mut scene = scene("gasket", &format!("size=64x64;{settings}"));
        scene.set("name", "'</title><script>&\u{7f}'").unwrap();
        let found = written(&scene, "svg");
        assert!(found[0] == 0.0 && shapes.contains(&(found[1] - 4.0)), "{settings}: {found:?}");
    }
}

#[test]
fn the_measure_of_a_nonlinear_system_has_no_svg() {
    let folder = tempfile::tempdir().unwrap();
    let saved = frond::save(&GPU, &scene("henon", ""), folder.path().join("a.svg"), |_| {
        ControlFlow::Continue(())
    });
    assert!(saved.unwrap_err().message().contains("no shapes"));
}

#[test]
fn a_height_map_of_the_potential_has_no_field_lines() {
    let scene = scene("cantor", "field=potential;size=40x40;heights=true");
    let mut pairs: Vec<_> = values(&scene).into_iter().zip(written(&scene, "png")).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(pairs.windows(2).all(|pair| pair[1].1 >= pair[0].1 - 40.0));
}

#[test]
fn a_stopped_render_resumes_to_the_same_bytes() {
    for (source, settings, file) in [
        ("fern", "size=300x200;tolerance=0.0008", "a.png"),
        ("fern", "size=100x60;tile=32;samples=3e6", "a.npy"),
        ("dragon", "field=distance;size=100x60;tile=32", "a.jpg"),
        ("tetrahedron", "size=64x64;passes=150", "a.png"),
        ("lantern", "size=40x40;samples=4e7", "a.png"),
        ("lantern", "size=40x40;samples=8e7;zoom=2000", "a.npy"),
        ("lantern", "size=60x40;tile=32;tolerance=0.004", "a.png"),
        ("henon", "size=40x40;samples=1e8", "a.npy"),
    ] {
        let (scene, folder) = (scene(source, settings), tempfile::tempdir().unwrap());
        let path = folder.path().join(file);
        save(&scene, &path);
        let (unbroken, mut stops) = (std::fs::read(&path).unwrap(), 0);
        std::fs::write(&path, "older").unwrap();
        for goal in [0.0, 0.4] {
            let stop = |now: &frond::Progress| {
                if now.fraction > goal { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            stops += usize::from(
                frond::save(&GPU, &scene, &path, stop).unwrap_err().kind() == ErrorKind::Stopped,
            );
        }
        assert_eq!((stops, std::fs::read(&path).unwrap()), (2, b"older".to_vec()));
        save(&scene, &path);
        assert!(std::fs::read(&path).unwrap() == unbroken, "{source} {settings}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn the_frozen_checkpoints_resume() {
    for version in [1, 2, 3, 4] {
        for kind in ["", "-flame", "-orbit", "-solid"] {
            resume_frozen(&format!("checkpoint-{version}{kind}"));
        }
    }
    resume_frozen("checkpoint-2-flame-measure");
    resume_frozen("checkpoint-3-flame-chains");
    for name in ["3-field-tiles", "4-field-tiles", "4-flame-tiles"] {
        resume_frozen(&format!("checkpoint-{name}"));
    }
}

/// Each sample was stopped when it was more than half done.
fn resume_frozen(name: &str) {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("a.png.checkpoint")).unwrap();
    for file in std::fs::read_dir(&sample).unwrap().flatten() {
        std::fs::copy(file.path(), folder.path().join("a.png.checkpoint").join(file.file_name()))
            .unwrap();
    }
    let text = std::fs::read_to_string(sample.join("scene")).unwrap();
    let scene = scene(text.split_once('\n').unwrap().1, "");
    let mut first = None;
    let watch = |now: &frond::Progress| {
        first.get_or_insert(now.clone());
        ControlFlow::Continue(())
    };
    let progress = frond::save(&GPU, &scene, folder.path().join("a.png"), watch).unwrap();
    let (first, notes) = (first.unwrap(), &progress.notes);
    assert!(
        first.fraction > 0.5 || 2 * progress.kept_samples > progress.samples,
        "{name}: {first:?}"
    );
    assert!(notes.iter().any(|note| note.contains("resumed")), "{name}: {notes:?}");
    let resumed = frond::image::open(folder.path().join("a.png")).unwrap().into_rgba8();
    assert!(picture_difference(&resumed, &picture(&scene)) < 0.5, "{name}");
}

#[test]
fn an_exr_keeps_bright_light_and_composites_as_the_opaque_picture() {
    let light = |settings: &str| {
        let all =
            written(&scene("lantern", &format!("size=40x40;brightness=40;{settings}")), "exr");
        all.chunks(4).flat_map(|pixel| pixel[..3].to_vec()).collect::<Vec<f64>>()
    };
    let (opaque, transparent) = (light("background=black"), light("background=transparent"));
    assert!(worst(&opaque, &transparent) < 1e-3 && opaque.iter().any(|&x| x > 1.5));
    assert!(written(&scene("menger", "size=24x24;exposure=3"), "exr").iter().any(|&x| x > 1.5));
}

#[test]
fn models_keep_their_shape_far_from_the_origin_and_their_size_in_millimetres() {
    let maps = ["3e6, 0, 0", "3000000.5, 0, 0", "3e6, 0.5, 0", "3e6, 0, 0.5"]
        .map(|offset| format!("[[map]]\nscale = 0.5\noffset = [{offset}]\n"));
    let mesh = written(&scene(&maps.concat(), "resolution=24"), "stl");
    assert!(mesh[..2] == [1.0, 1.0] && worst(&mesh[3..], &[1.0; 3]) < 0.1, "{mesh:?}");
    let cloud = written(&scene("menger", "millimetres=40;samples=1e5"), "ply");
    assert!(worst(&cloud[1..], &[20.0; 3]) < 0.3, "{cloud:?}");
}

#[test]
fn an_ifs_file_keeps_to_fractints_limits_or_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let map = |at| {
        format!(
            "[[map]]\nscale = \"1/7\"\nrotate = [1, 2, 3]\noffset = [\"{at}/7\", \"-1/3\", \"-1/7\"]\n"
        )
    };
    let many = scene(&(0..70).map(map).collect::<String>(), "");
    let notes = many.save(folder.path().join("a.ifs")).unwrap();
    let text = std::fs::read_to_string(folder.path().join("a.ifs")).unwrap();
    assert!(
        text.lines().all(|line| line.len() < 200) && notes.iter().any(|note| note.contains("63"))
    );
    assert_eq!(
        Scene::open(folder.path().join("a.ifs")).unwrap().system().unwrap().ratios().len(),
        70
    );
}

#[test]
fn a_png_keeps_its_scene_in_any_kind_of_text_chunk() {
    let text = scene("koch", "").to_toml();
    for compressed in [false, true] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
        let add =
            if compressed { png::Encoder::add_ztxt_chunk } else { png::Encoder::add_text_chunk };
        add(&mut encoder, "frond scene".into(), text.clone()).unwrap();
        encoder.write_header().unwrap().write_image_data(&[0]).unwrap();
        let library = frond::Library::from_bytes("a.png", &bytes).unwrap();
        assert_eq!(library.entries()[0].scene().unwrap().to_toml(), text);
    }
}

fn bytes_of(scene: &Scene, extension: &str) -> (Vec<u8>, frond::Progress) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file").with_extension(extension);
    let progress = save(scene, &path);
    (std::fs::read(path).unwrap(), progress)
}

/// The points of each polyline and polygon of an SVG, and two corners of each circle's square.
fn svg_shapes(scene: &Scene) -> Vec<Vec<[f64; 2]>> {
    let shape = |line: &str| {
        let attribute = |name: &str| {
            line.split_once(&format!(" {name}=\"")).map(|(_, rest)| rest.split('"').next().unwrap())
        };
        let number = |text: &str| text.parse::<f64>().unwrap();
        let point = |pair: &str| <[&str; 2]>::from(pair.split_once(',').unwrap()).map(number);
        attribute("points").map(|points| points.split(' ').map(point).collect()).or_else(|| {
            let [x, y, radius] = [attribute("cx")?, attribute("cy")?, attribute("r")?].map(number);
            Some(vec![[x - radius, y - radius], [x + radius, y + radius]])
        })
    };
    String::from_utf8(bytes_of(scene, "svg").0).unwrap().lines().filter_map(shape).collect()
}

#[test]
fn an_svg_is_clipped_to_its_page() {
    for (name, settings) in [
        ("koch", "method=levels;shape=curve;level=2;zoom=20"),
        ("gasket", "method=levels;level=2;zoom=5"),
        ("gasket", "zoom=5"),
        ("gasket", "field=disks"),
        ("gasket", "field=potential"),
        ("gosper", "order=2;zoom=6"),
    ] {
        let points = svg_shapes(&scene(name, &format!("size=90x70;{settings}"))).concat();
        let margin = points
            .iter()
            .map(|&[x, y]| x.min(y).min(90.0 - x).min(70.0 - y))
            .fold(f64::MAX, f64::min);
        assert!(margin.abs() < 0.011, "{name} {settings}: {margin}");
    }
    // The one segment runs right across the page.
    let across = scene(
        "[lsystem]\naxiom = 'F'\norder = 0\n",
        "size=90x70;center=0.5,0;span=0.1;color=constant",
    );
    let ends = svg_shapes(&across).concat();
    assert_eq!([ends[0], ends[ends.len() - 1]], [[0.0, 35.0], [90.0, 35.0]]);
}

#[test]
fn a_formulas_svg_has_the_contours_of_its_picture() {
    for field in ["escape", "potential", "distance"] {
        // Around the unit circle each is a ring.
        let circle =
            scene("julia", &format!("size=200x200;re=0;im=0;center=0,0;span=5;field={field}"));
        let radius = |&[x, y]: &[f64; 2]| ((x - 100.0).hypot(y - 100.0) / 2.0).round() as u32;
        let rings: std::collections::BTreeSet<u32> =
            svg_shapes(&circle).iter().map(|line| radius(&line[0])).collect();
        assert!(rings.len() >= 6 && rings.last() > Some(&30), "{field}: {rings:?}");
    }
}

#[test]
fn a_sponge_has_no_sealed_cavity_and_a_hollow_shell_keeps_its_own() {
    // The signs of the volumes of an OBJ's connected parts.
    let cavities = |scene: &Scene| {
        let text = String::from_utf8(bytes_of(scene, "obj").0).unwrap();
        let rows = |kind: &'static str| {
            text.lines()
                .filter_map(move |line| line.strip_prefix(kind))
                .map(|row| row.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>())
        };
        let points: Vec<glam::DVec3> =
            rows("v ").map(|row| glam::DVec3::from_slice(&row)).collect();
        let faces: Vec<[usize; 3]> =
            rows("f ").map(|row| [0, 1, 2].map(|at| row[at] as usize - 1)).collect();
        let (mut labels, mut changed): (Vec<usize>, _) = ((0..points.len()).collect(), true);
        while std::mem::take(&mut changed) {
            for face in &faces {
                let least = face.iter().map(|&at| labels[labels[at]]).min().unwrap();
                face.iter()
                    .for_each(|&at| changed |= std::mem::replace(&mut labels[at], least) != least);
            }
        }
        let mut volumes = vec![0.0; points.len()];
        faces
            .iter()
            .for_each(|&[a, b, c]| volumes[labels[a]] += points[a].dot(points[b].cross(points[c])));
        volumes.iter().filter(|&&volume| volume < 0.0).count()
    };
    for resolution in [33, 50, 100] {
        assert_eq!(
            cavities(&scene("menger", &format!("resolution={resolution}"))),
            0,
            "{resolution}"
        );
    }
    let cube = |at: usize| {
        format!("[[map]]\nscale = '1/3'\noffset = [{}, {}, {}]\n", at % 3, at / 3 % 3, at / 9)
    };
    let shell: String = (0..27).filter(|&at| at != 13).map(cube).collect();
    assert_eq!(cavities(&scene(&shell, "resolution=36")), 1);
}

#[test]
fn a_mesh_far_over_the_limit_is_refused_before_the_work_on_it() {
    let folder = tempfile::tempdir().unwrap();
    let begun = |progress: &frond::Progress| {
        if progress.fraction > 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let error =
        frond::save(&GPU, &scene("menger", "resolution=1024"), folder.path().join("a.stl"), begun)
            .unwrap_err();
    assert!(error.message().contains("at most 40000000 triangles"), "{error}");
}

#[test]
fn a_second_run_to_one_output_leaves_the_first_ones_checkpoint_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    let [first, second] =
        ["gasket", "koch"].map(|name| scene(name, "size=48x48;tile=16;field=distance"));
    let mut notes = Vec::new();
    let stop_half_way = |progress: &frond::Progress| {
        if progress.fraction < 0.5 {
            return ControlFlow::Continue(());
        }
        notes = save(&second, &path).notes;
        ControlFlow::Break(())
    };
    assert_eq!(
        frond::save(&GPU, &first, &path, stop_half_way).unwrap_err().kind(),
        ErrorKind::Stopped
    );
    assert!(
        notes[0].contains("another run")
            && std::fs::read(&path).unwrap() == bytes_of(&second, "png").0
    );
    assert_eq!(save(&first, &path).notes, ["resumed from a checkpoint"]);
    assert!(
        std::fs::read(&path).unwrap() == bytes_of(&first, "png").0
            && folder.path().read_dir().unwrap().count() == 1
    );
}

#[test]
fn a_render_goes_on_without_a_checkpoint_that_cannot_be_written() {
    let (folder, tiled) =
        (tempfile::tempdir().unwrap(), scene("gasket", "size=48x48;tile=16;field=distance"));
    let path = folder.path().join("a.png");
    std::fs::write(folder.path().join("a.png.checkpoint"), "no folder can be made here").unwrap();
    assert!(save(&tiled, &path).notes[0].contains("without a checkpoint"));
    assert!(std::fs::read(&path).unwrap() == bytes_of(&tiled, "png").0);
}
