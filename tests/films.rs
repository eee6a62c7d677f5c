//! Work that is kept: films that tone anew and go on, parts that merge, and posters in pages.

mod common;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use common::*;
use frond::{ErrorKind, Library, Part, Progress, SaveOptions, Scene};

/// One scene for each way that work is kept. All are 72x48.
const KINDS: [(&str, &str); 18] = [
    ("fern", ""),
    ("fern", "method=chaos;samples=3e5"),
    ("fern", "tile=32;tolerance=0.01"),
    ("dragon", "zoom=1e30;snap=true"),
    ("weed", ""),
    ("dragon", "field=distance;tile=32"),
    ("gasket", "field=potential"),
    ("gasket", "field=disks;tile=40"),
    ("mandelbrot", "tile=32"),
    ("julia", "samples=2e5;tile=40"),
    ("lorenz", "samples=3e5"),
    ("lantern", "flame.quality=300"),
    ("lantern", "tolerance=0.05;tile=32"),
    ("lantern", "samples=8e6;zoom=2000"),
    ("lantern", "field=measure;color=value;samples=1e6"),
    ("tetrahedron", "passes=9"),
    ("tetrahedron", "passes=2;tile=40"),
    ("dragon-mesa", "cells=32;passes=3"),
];

fn small(source: &str, settings: &str) -> Scene {
    scene(source, &format!("size=72x48;{settings}"))
}

fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn save(scene: &Scene, path: &Path) -> Progress {
    frond::save(&GPU, scene, path, go_on).unwrap()
}

/// The scene of the film that `scene` gives, with `settings`.
fn filmed(scene: &Scene, folder: &Path, settings: &str) -> Scene {
    let path =
        tempfile::Builder::new().suffix(".film").tempfile_in(folder).unwrap().keep().unwrap().1;
    save(scene, &path);
    with(Scene::open(path).unwrap(), settings)
}

fn with(mut scene: Scene, settings: &str) -> Scene {
    scene.set_all(settings.split(';').filter_map(|setting| setting.split_once('='))).unwrap();
    scene
}

fn rendered(scene: &Scene) -> (frond::image::RgbaImage, Progress) {
    frond::render_with_progress(&GPU, scene, go_on).unwrap()
}

fn new_samples(progress: &Progress) -> u64 {
    progress.samples - progress.kept_samples
}

fn was_redone(progress: &Progress) -> bool {
    progress.notes.iter().any(|note| note.contains("done anew"))
}

fn part(number: u32, count: u32) -> SaveOptions {
    let mut options = SaveOptions::default();
    options.part = Some(Part::new(number, count).unwrap());
    options
}

fn parts(scene: &Scene, count: u32, folder: &Path) -> Vec<PathBuf> {
    let write = |number| {
        let path = folder.join(format!("{number}-of-{count}.film"));
        frond::save_with_options(&GPU, scene, &path, &part(number, count), go_on).unwrap();
        path
    };
    (1..=count).map(write).collect()
}

fn stop_at(scene: &Scene, path: &Path, options: &SaveOptions, fraction: f64) {
    let stop = |now: &Progress| match now.fraction > fraction {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let error = frond::save_with_options(&GPU, scene, path, options, stop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Stopped);
}

#[test]
fn a_film_takes_another_tone_without_a_sample() {
    let folder = tempfile::tempdir().unwrap();
    for (source, settings) in KINDS {
        let tone = if source == "lantern" {
            "gamma=1.7;background=#123"
        } else {
            "palette=ocean;gamma=1.7"
        };
        let scene = small(source, settings);
        let (found, progress) = rendered(&filmed(&scene, folder.path(), tone));
        let (expected, direct) = rendered(&with(scene, tone));
        assert!(found == expected, "{source} {settings}");
        assert!(
            new_samples(&progress) == 0 && !was_redone(&progress),
            "{source} {settings}: {progress:?}"
        );
        assert_eq!(
            (progress.samples, progress.error, progress.bound),
            (direct.samples, direct.error, direct.bound)
        );
    }
}

#[test]
fn a_film_that_cannot_serve_says_why() {
    let folder = tempfile::tempdir().unwrap();
    for (source, settings, change, cause) in [
        ("lantern", "", "palette=ocean", "another palette"),
        ("lantern", "", "flame.estimator_radius=40", "blur"),
        ("fern", "", "zoom=2", "another view"),
        ("fern", "", "size=70x48", "another size"),
        ("fern", "", "seed=2", "another seed"),
        ("fern", "", "map.1.weight=0.3", "another system"),
        ("fern", "color=value", "color=index", "colour index"),
        ("fern", "output.raw=true", "", "raw values"),
        ("dragon", "field=distance", "tolerance=0.05", "tolerance"),
        ("tetrahedron", "passes=2", "tolerance=0.2", "tolerance"),
    ] {
        let scene = small(source, settings);
        let (found, progress) = rendered(&filmed(&scene, folder.path(), change));
        assert!(
            progress.notes.iter().any(|note| note.contains(cause)),
            "{change}: {:?}",
            progress.notes
        );
        assert!(found == picture(&with(scene, change)), "{change}");
    }
    let path = folder.path().join("kept.film");
    save(&small("lantern", ""), &path);
    let before = std::fs::read(&path).unwrap();
    let error =
        frond::save(&GPU, &with(Scene::open(&path).unwrap(), "palette=ocean"), &path, go_on)
            .unwrap_err();
    assert!(error.to_string().contains("would be lost") && std::fs::read(&path).unwrap() == before);
}

#[test]
fn the_film_of_a_picture_gives_its_field() {
    let folder = tempfile::tempdir().unwrap();
    for (source, settings, is_same) in [
        ("dragon", "field=distance;tile=32", true),
        ("gasket", "field=potential", true),
        ("tetrahedron", "output.raw=true", true),
        ("fern", "output.raw=true;tile=32", true),
        ("fern", "tile=32", false),
        ("lantern", "flame.quality=500", false),
        ("lantern", "flame.quality=500;tile=32", false),
        ("henon", "", false),
    ] {
        let scene = small(source, settings);
        let ((found, progress), (expected, direct)) =
            (raw(&filmed(&scene, folder.path(), "")), raw(&scene));
        assert!(
            new_samples(&progress) == 0 && !was_redone(&progress),
            "{source} {settings}: {progress:?}"
        );
        if is_same {
            assert!(found == expected, "{source} {settings}");
        } else {
            assert!(
                l1(&found, &expected) < 1.3 * progress.error.unwrap().hypot(direct.error.unwrap()),
                "{source} {settings}"
            );
            assert!(
                (progress.log10_mass.unwrap() - direct.log10_mass.unwrap()).abs() < 0.01,
                "{source} {settings}"
            );
        }
    }
}

#[test]
fn a_film_goes_on_with_only_the_missing_samples() {
    let folder = tempfile::tempdir().unwrap();
    for (source, settings, more) in [
        ("fern", "samples=4e5", "samples=1e6"),
        ("fern", "method=chaos;tolerance=0.02", "tolerance=0.012"),
        ("fern", "samples=4e5;tile=32", "samples=1e6"),
        ("henon", "samples=4e5;tile=32", "samples=1e6"),
        ("lantern", "flame.quality=400", "flame.quality=1000"),
        ("lantern", "flame.quality=400;tile=32", "flame.quality=1000"),
    ] {
        let first = small(source, &format!("output.raw=true;{settings}"));
        let (film, before) = (filmed(&first, folder.path(), more), raw(&first).1);
        let ((found, progress), direct) = (raw(&film), raw(&with(first.clone(), more)).1);
        assert_eq!(progress.kept_samples, before.samples, "{source} {settings}");
        assert!(
            (progress.samples as f64 / direct.samples as f64 - 1.0).abs() < 0.15,
            "{source} {settings}"
        );
        // The stated error has fallen, and it is the true one.
        let (error, exact) = (progress.error.unwrap(), values(&with(first, "samples=6e7;seed=9")));
        assert!(
            error < 0.8 * before.error.unwrap(),
            "{source} {settings}: {error} after {before:?}"
        );
        assert!((0.7..1.4).contains(&(l1(&found, &exact) / error)), "{source} {settings}");
    }
    let first = small("tetrahedron", "passes=6");
    let ((found, progress), exact) = (
        rendered(&filmed(&first, folder.path(), "passes=30")),
        picture(&with(first.clone(), "passes=400")),
    );
    assert_eq!([progress.kept_samples, progress.samples], [6, 30].map(|passes| passes * 72 * 48));
    assert!(
        picture_difference(&found, &exact) < 0.6 * picture_difference(&picture(&first), &exact)
    );
}

#[test]
fn an_interrupted_render_goes_on_at_a_higher_quality_and_tells_of_what_it_drops() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    for (source, settings, more) in [
        ("lantern", "flame.quality=20000", "flame.quality=24000"),
        ("lantern", "flame.quality=16000;tile=40", "flame.quality=18000"),
        ("fern", "samples=4e7;tile=24", "samples=5e7"),
        ("tetrahedron", "passes=300", "passes=340"),
    ] {
        let scene = small(source, settings);
        stop_at(&scene, &path, &SaveOptions::default(), 0.3);
        let raised = with(scene, more);
        let (progress, (expected, direct)) = (save(&raised, &path), rendered(&raised));
        assert!(progress.kept_samples > direct.samples / 8, "{source} {settings}: {progress:?}");
        assert!(
            (progress.samples as f64 / direct.samples as f64 - 1.0).abs() < 0.05,
            "{source} {settings}"
        );
        assert!(
            picture_difference(&frond::image::open(&path).unwrap().into_rgba8(), &expected) < 0.5
        );
    }
    for (change, cause) in [
        ("samples=1e5", "more samples"),
        ("samples=1e5;zoom=2", "more samples"),
        ("seed=3", "another seed"),
    ] {
        let scene = small("fern", "samples=4e6;tile=24");
        stop_at(&scene, &path, &SaveOptions::default(), 0.3);
        let progress = save(&with(scene, change), &path);
        assert!(
            progress.kept_samples == 0
                && progress.notes[0].contains("was replaced")
                && progress.notes[0].contains(cause)
        );
    }
}

#[test]
fn a_time_limit_ends_the_samples_and_leaves_a_true_picture() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), SaveOptions::default());
    let (path, time) = (folder.path().join("a.film"), Duration::from_millis(600));
    options.time = Some(time);
    for (source, settings) in [
        ("fern", "tile=40"),
        ("lantern", "flame.quality=1e7"),
        ("henon", "tile=32"),
        ("tetrahedron", ""),
    ] {
        let scene = small(source, settings);
        let first = frond::save_with_options(&GPU, &scene, &path, &options, go_on).unwrap();
        let second = frond::save_with_options(&GPU, &scene, &path, &options, go_on).unwrap();
        assert!(
            first.kept_samples == 0
                && second.kept_samples == first.samples
                && second.samples > first.samples
        );
        let (found, progress) = rendered(&Scene::open(&path).unwrap());
        assert_eq!([progress.samples, progress.kept_samples], [second.samples; 2], "{source}");
        let same_count = with(scene, &format!("samples={};seed=5", progress.samples));
        assert!(picture_difference(&found, &picture(&same_count)) < 3.0, "{source}");
    }
    // A count that is met sooner ends the work, and a field says that it is unfinished.
    let counted =
        frond::save_with_options(&GPU, &small("henon", "samples=1e5"), &path, &options, go_on)
            .unwrap();
    assert!(counted.samples < 110_000);
    options.time = Some(Duration::from_millis(1));
    let field = scene("fern", "field=potential;size=600x600");
    let cut = frond::save_with_options(&GPU, &field, folder.path().join("a.png"), &options, go_on)
        .unwrap();
    assert!(cut.error.is_none() && cut.notes.iter().any(|note| note.contains("time ran out")));
}

#[test]
fn merged_parts_give_the_pixels_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    for ((source, settings), count) in KINDS.into_iter().zip([3, 2, 7].into_iter().cycle()) {
        let scene = small(source, settings);
        let mut paths = parts(&scene, count, folder.path());
        paths.swap(0, 1);
        let merged = Scene::merge(&paths).unwrap();
        let ((found, progress), (expected, direct)) = (rendered(&merged), rendered(&scene));
        assert!(found == expected && !was_redone(&progress), "{source} {settings}");
        assert_eq!(
            (progress.samples, progress.error),
            (direct.samples, direct.error),
            "{source} {settings}"
        );
        assert!(new_samples(&progress) <= progress.samples / 2, "{source} {settings}");
        assert!(picture(&filmed(&merged, folder.path(), "")) == expected, "{source} {settings}");
    }
}

#[test]
fn a_part_takes_its_share_of_the_samples_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("2-of-3.film");
    for (source, settings) in [
        ("lantern", "samples=1e8"),
        ("fern", "tolerance=0.0009;method=chaos"),
        ("tetrahedron", "passes=600"),
    ] {
        let scene = small(source, settings);
        let paths = parts(&scene, 3, folder.path());
        let unbroken = std::fs::read(&path).unwrap();
        stop_at(&scene, &path, &part(2, 3), 0.1);
        let resumed = frond::save_with_options(&GPU, &scene, &path, &part(2, 3), go_on).unwrap();
        assert!(resumed.kept_samples > 0 && std::fs::read(&path).unwrap() == unbroken, "{source}");
        let all = rendered(&Scene::merge(&paths).unwrap()).1.kept_samples;
        assert!(
            (0.3..0.38).contains(&(resumed.samples as f64 / all as f64)),
            "{source}: {resumed:?} of {all}"
        );
    }
}

#[test]
fn a_missing_doubled_or_foreign_part_is_named() {
    let [folder, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let own = parts(&small("fern", ""), 3, folder.path());
    let (halves, seeded) = (
        parts(&small("fern", ""), 2, folder.path()),
        parts(&small("fern", "seed=7"), 3, other.path()),
    );
    let foreign = seeded[0].display().to_string();
    for (paths, words) in [
        (vec![&own[2], &own[0]], vec!["part 2/3 is missing"]),
        (vec![&own[1]], vec!["parts 1/3, 3/3 are missing"]),
        (vec![&own[0], &own[1], &own[2], &own[1]], vec!["2/3 is given twice", "2-of-3.film"]),
        (
            vec![&seeded[0], &own[1], &own[2]],
            vec![&format!("{foreign}: it is no part"), "seed = 7"],
        ),
        (vec![&own[0], &halves[1], &own[2]], vec!["2-of-2.film: it is no part", "one of 2 parts"]),
        (vec![], vec!["no part"]),
    ] {
        let error = Scene::merge(paths).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input
                && words.iter().all(|it| error.to_string().contains(it)),
            "{error}"
        );
    }
    assert!(Scene::open(&own[0]).unwrap_err().to_string().contains("part 1/3"));
}

/// A poster's samples are listed and sorted on a software adapter, and taken by regions on a GPU.
#[test]
fn a_poster_in_pages_has_the_samples_of_one_film() {
    let folder = tempfile::tempdir().unwrap();
    for class in ["software", "discrete"] {
        for scene in [
            "lantern --set flame.quality=8",
            "lantern --samples 2e7 --zoom 2000",
            "lorenz --samples 2e6",
        ] {
            let render = |name: &str, more: &str| {
                let arguments = format!("render {scene} --size 530x260 --json -o {name}{more}");
                let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_frond"));
                command
                    .current_dir(&folder)
                    .args(arguments.split(' '))
                    .env("FROND_DEVICE_CLASS", class);
                let facts: serde_json::Value =
                    serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
                (frond::image::open(folder.path().join(name)).unwrap().into_rgba8(), facts)
            };
            let ((whole, one), (paged, tiled)) = (
                render("a.png", " --set range=1e-6,1e-3"),
                render("b.png", " --set range=1e-6,1e-3 --tile 128"),
            );
            assert_eq!(one["samples"], tiled["samples"], "{class} {scene}");
            let errors = [&one, &tiled].map(|facts| facts["error"].as_f64().unwrap());
            assert!((errors[0] / errors[1] - 1.0).abs() < 1e-3, "{class} {scene}: {errors:?}");
            assert!(
                picture_difference(&whole, &paged)
                    < if scene.starts_with("lantern") { 0.01 } else { 1.0 },
                "{class} {scene}"
            );
        }
    }
}

fn frozen_films() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/film-1");
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    files
}

#[test]
fn the_frozen_films_open_whole_and_go_on() {
    let (parts, whole): (Vec<_>, Vec<_>) =
        frozen_films().into_iter().partition(|it| it.to_string_lossy().contains("-of-"));
    assert_eq!((parts.len(), whole.len()), (2, 9));
    for film in
        whole.iter().map(|path| Scene::open(path).unwrap()).chain([Scene::merge(parts).unwrap()])
    {
        let ((found, progress), scene) =
            (rendered(&film), Scene::from_toml(&film.to_toml()).unwrap());
        assert!(new_samples(&progress) == 0 && !was_redone(&progress), "{film:?}: {progress:?}");
        assert!(picture_difference(&found, &picture(&scene)) < 0.5, "{film:?}");
        if progress.samples > 0 {
            let more = rendered(&with(film, &format!("samples={}", 2 * progress.samples))).1;
            assert!(
                more.kept_samples == progress.samples && more.samples > progress.samples * 3 / 2,
                "{more:?}"
            );
        }
    }
}

/// `film` with `change` made to its blobs and its index, and with checksums that hide the change.
fn resealed(film: &[u8], change: impl FnOnce(&mut [u8], &mut [u8])) -> Vec<u8> {
    let checksum = |bytes: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let (mut changed, end) = (film.to_vec(), film.len() - 16);
    let start = u64::from_le_bytes(film[end..][..8].try_into().unwrap()) as usize;
    let (blobs, index) = changed[..end].split_at_mut(start);
    change(blobs, index);
    // Each blob starts where the last one ends, which shows its place in the index.
    let mut next = b"frond film 1\n".len();
    for at in 0..index.len() - 15 {
        let place = &film[start + at..][..16];
        let blob = next..next + u32::from_le_bytes(place[8..12].try_into().unwrap()) as usize;
        if place[..8] == (next as u64).to_le_bytes()
            && blob.end <= start
            && checksum(&film[blob.clone()]) == place[12..]
        {
            index[at + 12..at + 16].copy_from_slice(&checksum(&blobs[blob.clone()]));
            next = blob.end;
        }
    }
    let seal = checksum(index);
    changed[end + 12..].copy_from_slice(&seal);
    changed
}

#[test]
fn a_damaged_film_is_refused_and_a_forged_one_does_no_harm() {
    let open =
        |bytes: &[u8]| Library::from_bytes("x.film", bytes).and_then(|it| it.entries()[0].scene());
    let (mut random, mut outcomes) = (Random(23), [0; 2]);
    for path in frozen_films().iter().filter(|path| !path.to_string_lossy().contains("-of-")) {
        let film = std::fs::read(path).unwrap();
        assert!(resealed(&film, |_, _| ()) == film);
        let scene_end = 8 + open(&film).unwrap().to_toml().len();
        for turn in 0..60 {
            let (mut flipped, at) = (film.clone(), 11 + random.below(film.len() - 11));
            flipped[at] ^= 1 << random.below(8);
            for bad in [&flipped[..], &film[..at]] {
                let error = open(bad).unwrap_err();
                assert!(
                    error.kind() == ErrorKind::Input && error.to_string().contains("x.film"),
                    "{error}"
                );
            }
            let forged = resealed(&film, |blobs, index| {
                let bytes = if turn % 4 == 0 { &mut blobs[13..] } else { &mut index[scene_end..] };
                let (at, word) = (
                    random.below(bytes.len() - 8),
                    [0, 1, 1 << 20, u64::MAX, f64::NAN.to_bits()][random.below(5)],
                );
                match turn % 2 {
                    0 => bytes[at] ^= 1 << random.below(8),
                    _ => bytes[at..at + 8].copy_from_slice(&word.to_le_bytes()),
                }
            });
            // A forged film may well ask for much work, but it must be possible to stop that.
            let began = Instant::now();
            let watch = |_: &Progress| {
                if began.elapsed().as_secs() > 0 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let outcome = open(&forged)
                .and_then(|it| frond::render_with_progress(&GPU, &with(it, "samples=2e4"), watch));
            assert!(
                outcome
                    .as_ref()
                    .err()
                    .is_none_or(|it| matches!(it.kind(), ErrorKind::Input | ErrorKind::Stopped)),
                "{path:?} {turn}: {outcome:?}"
            );
            outcomes[usize::from(outcome.is_ok())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
    let newer = [b"frond film 2", &std::fs::read(&frozen_films()[0]).unwrap()[12..]].concat();
    assert!(open(&newer).unwrap_err().to_string().contains("needs a newer frond"));
}
