//! Files in: each oddity that people's files have, every encoding, and seeded damage.

mod common;

use common::*;
use frond::{Field, Library, Scene};

const FRACTINT: &str = "Text outside. ; and a remark\nLeaf { ; café\n .5 0 0 .5 0 0 .25\n .5, .1, -.1, .5, 1., 0, .75 }\n";
const TABLE: &str = "Feuille é\na b c d e f p\n.5 0 0 .5 0 0 .25\n.5 .1 -.1 .5 1 0 .75\n";
const TSL: &str = "/* é */\n#define HALF 0.5\nxform probability .25 scale HALF\nxform\n probability {3/4}\n matrix HALF -.1 0 .1 HALF 0 1 0 1\n";
const TOML: &str = "# é\n[[map]]\nscale = 0.5\nweight = 1\n[[map]]\nmatrix = [[0.5, 0.1], [-0.1, 0.5]]\noffset = [1, 0]\nweight = 3\n";

fn read(bytes: impl AsRef<[u8]>) -> frond::Result<Scene> {
    Library::from_bytes("sample.txt", bytes.as_ref())?.entries()[0].scene()
}

/// The box and the weights, which together tell these small systems apart.
fn facts(scene: &Scene) -> Vec<f64> {
    let system = scene.system().unwrap();
    let (low, high) = system.bounding_box().unwrap();
    [&low[..], &high, &system.weights()].concat()
}

#[track_caller]
fn same(text: impl AsRef<[u8]>, toml: &str) {
    let shown = String::from_utf8_lossy(text.as_ref()).into_owned();
    let found = read(text).unwrap_or_else(|error| panic!("{shown}: {error}"));
    assert!(worst(&facts(&found), &facts(&scene(toml, ""))) < 1e-6, "{shown}");
}

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let error = read(text).unwrap_err();
    assert!(error.line() == Some(line) && error.message().contains(cause), "{error}");
}

#[test]
fn every_format_reads_alike_in_every_encoding_and_with_any_line_ends() {
    for text in [FRACTINT, TABLE, TSL, TOML] {
        for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
            let marked = format!("\u{feff}{text}");
            same(&text, TOML);
            same(&marked, TOML);
            same(text.chars().map(|c| c as u8).collect::<Vec<_>>(), TOML);
            for text in [&text, &marked] {
                same(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), TOML);
                same(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), TOML);
            }
        }
    }
}

#[test]
fn fractint_weights_give_the_picture_that_the_author_saw() {
    let weights = |p: [f64; 3]| {
        let rows = p.iter().zip(0..).map(|(p, x)| format!(".3 0 0 .3 {x} 0 {p}\n"));
        let scene = read(format!("a {{\n{}}}", rows.collect::<String>())).unwrap();
        (scene.system().unwrap().weights().to_vec(), scene.notes().len())
    };
    for (written, seen, noted) in [
        ([0.2, 0.3, 0.5], [0.2, 0.3, 0.5], false),
        ([0.2, 0.3, 0.1], [0.2, 0.3, 0.5], true),
        ([0.6, 0.6, 0.6], [0.6, 0.4, 0.0], true),
        ([0.5, -0.2, 0.7], [0.5, 0.0, 0.5], true),
    ] {
        let (found, notes) = weights(written);
        assert!(worst(&found, &seen) < 1e-9 && (notes > 0) == noted, "{written:?}: {found:?}");
    }
    assert!(worst(&weights([1.0, 1.0, 2.0]).0, &[0.25, 0.25, 0.5]) < 1e-9);
}

#[test]
fn a_bad_fractint_entry_spoils_only_itself() {
    let text = "comment { 1 2 }\nbad { .5 0 0 oops }\nA b!\n{ .5 0 0 .5 0 0 1 }\nempty { }\nup (3d) { .5 0 0 0 .5 0 0 0 .5 0 0 1 1 }\na B! { .1 0 0 .1 0 0 1 }\n\x1alost { 1 }";
    let library = Library::from_bytes("l.ifs", text.as_bytes()).unwrap();
    let good: Vec<_> =
        library.entries().iter().map(|entry| (entry.name(), entry.scene().is_ok())).collect();
    assert_eq!(
        good,
        [("bad", false), ("A b!", true), ("empty", false), ("up", true), ("a B!", true)]
    );
    assert_eq!(library.entry("bad").unwrap().scene().unwrap_err().line(), Some(2));
    assert!(
        (library.entry("a b!").unwrap().scene().unwrap().system().unwrap().ratios()[0] - 0.5).abs()
            < 1e-9
    );
    assert_eq!(library.entry("UP").unwrap().scene().unwrap().space(), 3);
}

#[test]
fn a_table_under_another_formula_is_refused() {
    for formula in ["x' = ax + by + c", "X = a*x + c*y + e", "y(n+1) = d·x + e·y + f"] {
        refused(&format!("{formula}\n.5 0 0 .5 0 0\n.5 .1 -.1 .5 1 0\n"), 1, "this formula");
    }
}

#[test]
fn tables_read_as_people_paste_them() {
    for table in [
        "2\n\n0.5\t0\t0\t0.5\t0\t0\t0.25\n0.5\t0.1\t-0.1\t0.5\t1\t0\t0.75",
        "0.5,0,0,0.5,0,0,0.25\n0.5,0.1,-0.1,0.5,1,0,0.75\n,,,,,,\n",
        "0,5;0;0;0,5;0;0;0,25\n0,5;0,1;-0,1;0,5;1;0;0,75\n",
        "sep=;\n0,5;0;0;0,5;0;0;0,25\n0,5;0,1;-0,1;0,5;1;0;0,75\n",
        "x' = ax + by + e\n(1) .5 0 0 .5 0 0 .25\n(2) .5 .1 -.1 .5 1 0 .75\n",
        "[(.5, 0, 0, .5, 0, 0, .25),\n (.5, .1, -.1, .5, 1, 0, .75)]\n",
        "P,F,E,A,B,C,D\n.25,0,0,.5,0,0,.5\n.75,0,1,.5,.1,-.1,.5\n",
        "w a b c d e f p\nƒ1 1/2 0 0 1/2 0 0 1/4\nƒ2 1/2 0.1 −0.1 1/2 1 0 3/4\n",
        "\"a\",\"b\",\"c\",\"d\",\"e\",\"f\",\"p\"\n\"0,5\",0,0,\"0,5\",0,0,\"0,25\"\n\"0,5\",\"0,1\",\"-0,1\",\"0,5\",1,0,\"0,75\"\n",
    ] {
        same(table, TOML);
    }
    same(
        ".5 0 0 .5 0 0\n.25 0 0 .25 1 1\n",
        "[[map]]\nscale = 0.5\n[[map]]\nscale = 0.25\noffset = [1, 1]\n",
    );
    same(
        "a,b,c,d,e,f,p\n.5,0,0,.5,0,0,\n.25,0,0,.25,1,1,\n",
        "[[map]]\nscale = 0.5\n[[map]]\nscale = 0.25\noffset = [1, 1]\n",
    );
    refused(".5 0 0 .5 0 0 .5\n.5 0 0 .5 1\n", 2, "5 numbers");
    refused("NaN,0,0,.5,0,0,.5\n.5,0,0,.5,1,0,.5\n", 1, "6 numbers");
    refused(".5,0,0,.5,0,0,.5\n.5,(0.1),0,.5,1,0,.5\n", 2, "`(0.1)`");
    refused("(.5),0,0,.5,0,0,.5\n(.5),0,0,.5,1,0,.5\n", 1, "parentheses");
    refused("3\n.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5\n", 1, "count");
}

#[test]
fn tsl_gives_its_control_and_its_view() {
    let markov = "type distance 2D\nwindow 0 2 1 2\ngridsize 40 20\nmetric manhattan\nstart 1 2\n\
        xform scale .4 probability vector .5 .5\nxform translate 1 0, scale .4 probability vector 1 0\n";
    let found = read(markov).unwrap();
    assert_eq!((found.field(), found.size()), (Field::Distance, [40, 20]));

    let toml = "[[map]]\nscale = 0.4\nnext = [1, 1]\n[[map]]\nscale = 0.4\noffset = [0.4, 0]\nnext = [1, 0]\n";
    let twin = scene(toml, "field=distance;center=1,1.5;span=1;size=40x20;metric=manhattan");
    assert!(worst(&values(&found), &values(&twin)) < 1e-3);
    refused("xform scale .5\nxform scael .5\n", 2, "scael");
    refused("xform scale {system(1)}\n", 1, "system");
}

#[test]
fn tsl_includes_stay_below_the_file_and_macros_are_limited() {
    let folder = tempfile::tempdir().unwrap();
    let open = |text: &str| {
        std::fs::write(folder.path().join("in/main.tsl"), format!("{text}\nxform scale .5\n"))
            .unwrap();
        Scene::open(folder.path().join("in/main.tsl"))
    };
    std::fs::create_dir_all(folder.path().join("in/parts")).unwrap();
    for part in ["in/parts/one", "outside"] {
        std::fs::write(folder.path().join(part), "xform scale .25 translate 1 0").unwrap();
    }
    assert_eq!(open("#include \"parts/one\"").unwrap().system().unwrap().ratios().len(), 2);
    assert!(open("#include \"../outside\"").is_err());
    assert!(open("#include \"main.tsl\"").is_err());
    let doubling = (0..40).map(|at| format!("#define M{} M{at} M{at}\n", at + 1));
    assert!(
        open(&format!("#define M0 scale 1\n{}xform M40", doubling.collect::<String>())).is_err()
    );
}

#[test]
fn palette_files_are_copied_into_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("two.map", "0 0 255 blue\nno colour\n256 511 0\n");
    write(
        "some.ugr",
        "red {\ngradient:\n index=0 color=255\n}\nblue {\ngradient:\n index=0 color=16711680\n}\n",
    );
    write("a.toml", &format!("{TOML}[style]\npalette = \"two.map\" # kept\n"));
    let mut scene = Scene::open(folder.path().join("a.toml")).unwrap();
    assert!(scene.to_toml().contains("palette = [\"#0000ff\", \"#00ff00\"] # kept"));
    scene.load_palette(&format!("{}/some.ugr#blue", folder.path().display())).unwrap();
    assert!(
        scene.get("palette").unwrap().contains("#0000ff")
            && !scene.get("palette").unwrap().contains("#ff0000")
    );
}

#[test]
fn damaged_files_give_an_error_or_a_scene_that_round_trips() {
    let (mut random, mut good) = (Random(7), 0);
    for sample in [FRACTINT, TABLE, TSL, TOML].iter().cycle().take(3000) {
        let mut bytes = sample.as_bytes().to_vec();
        for _ in 0..=random.below(3) {
            let (at, marks) = (random.below(bytes.len()), b"{}[]()\"',;#*/\\=-.e019 \n\0\xff");
            let length = random.below(3).min(bytes.len() - at);
            bytes.splice(at..at + length, [marks[random.below(marks.len())]]);
        }
        match read(&bytes) {
            Ok(scene) => {
                let again = read(scene.to_toml()).unwrap();
                assert_eq!(again.system().unwrap().ratios(), scene.system().unwrap().ratios());
                good += 1;
            }
            Err(error) => assert!(error.to_string().contains("sample.txt"), "{error}"),
        }
    }
    assert!((300..2700).contains(&good), "{good}");
}

fn is_named_as_scene(path: &std::path::Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    ["", "toml", "ifs", "tsl", "txt", "flame", "flam3"].contains(&extension.as_str())
}

/// Every entry of every file under `$FROND_FILES` is drawn, or refused with its file and line. A file
/// of another kind, such as a picture or a list of sources, is refused by its name.
#[test]
#[ignore = "needs a folder of files, named by FROND_FILES"]
fn a_folder_of_files_renders() {
    let mut paths = vec![std::path::PathBuf::from(std::env::var_os("FROND_FILES").unwrap())];
    let (mut drawn, mut refused) = (0, 0);
    while let Some(path) = paths.pop() {
        if let Ok(folder) = std::fs::read_dir(&path) {
            paths.extend(folder.map(|entry| entry.unwrap().path()));
            continue;
        }
        let scenes = match Library::open(&path) {
            Ok(library) => library.entries().iter().map(frond::Entry::scene).collect(),
            Err(error) if !is_named_as_scene(&path) => {
                assert!(error.to_string().contains(&*path.to_string_lossy()), "{error}");
                continue;
            }
            Err(error) => vec![Err(error)],
        };
        for scene in scenes {
            let outcome = scene.and_then(|mut scene| {
                scene.set_all([("size", "32x32"), ("samples", "4096")])?;
                frond::render(&GPU, &scene)
            });
            match outcome {
                Ok(_) => drawn += 1,
                Err(error) => {
                    assert!(error.line().is_some(), "{}: {error}", path.display());
                    refused += 1;
                }
            }
        }
    }
    println!("{drawn} drawn, {refused} refused");
    // Some real files are broken, and many flames of other programs use variations that frond lacks.
    assert!(drawn > refused);
}

#[test]
fn a_map_palette_may_have_fractions_or_many_colours() {
    let (folder, mut scene) = (tempfile::tempdir().unwrap(), scene("gasket", ""));
    let mut load = |text: String| {
        std::fs::write(folder.path().join("a.map"), text).unwrap();
        scene.load_palette(folder.path().join("a.map").to_str().unwrap()).unwrap();
        scene.get("palette").unwrap()
    };
    assert_eq!(load("0 0.2 1\n1.0 0 0\n".into()), "[#0033ff, #ff0000]");
    assert_eq!(load("9 9 9\n".repeat(700)).matches('#').count(), 700);
}

/// The colours of a palette file, and the notes on it.
fn palette(name: &str, text: &str) -> frond::Result<(Vec<[u8; 3]>, Vec<String>)> {
    let (folder, mut scene) = (tempfile::tempdir().unwrap(), scene("cantor", ""));
    std::fs::write(folder.path().join(name), text).unwrap();
    scene.load_palette(&folder.path().join(name).to_string_lossy())?;
    let color = |hex: &str| [0, 2, 4].map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap());
    Ok((
        scene.get("palette").unwrap().split('#').skip(1).map(color).collect(),
        scene.notes().into(),
    ))
}

#[test]
fn each_palette_format_gives_its_colours_at_their_places() {
    // Red, then green at a quarter, then blue.
    let uneven = [[255, 0, 0], [0, 255, 0], [0, 170, 85], [0, 85, 170], [0, 0, 255]];
    // Green is in the middle.
    let even = [[255, 0, 0], [128, 128, 0], [0, 255, 0], [0, 128, 128], [0, 0, 255]];
    let by_hue = [[255, 0, 0], [255, 255, 0], [0, 255, 0], [0, 255, 255], [0, 0, 255]];
    for (text, right) in [
        (
            "GIMP Gradient\nName: 1 2 3\n2\n0 .125 .25 1 0 0 1 0 1 0 1 0 0\n.25 .625 1 0 1 0 1 0 0 1 1 0 0 0 0\n",
            uneven,
        ),
        ("GIMP Gradient\n1\n0 .5 1 1 0 0 1 0 0 1 1 0 1\n", by_hue),
        (
            "# heights\n-4 255 0 0 0 0 255 0\n0 0 255 0 12 0 0 255 ; land\nB 0 0 0\nN 9 9 9\n",
            uneven,
        ),
        ("# COLOR_MODEL = RGB\n0 red 1 0/255/0 L\n1 #00ff00 4 blue\n", uneven),
        ("# COLOR_MODEL = +HSV\n0 0 1 1 1 240 1 1\n", by_hue),
        (
            "a {\ngradient:\nindex=0 color=255\nindex=200 color=65280\nindex=800 color=16711680\n}",
            uneven,
        ),
        ("x,RGB_r,RGB_g,RGB_b\n0,1,0,0\n0.25,0,1,0\n1,0,0,1\n", uneven),
        ("0,255,0,0\n1,0,255,0\n2,0,0,255\n", even),
        ("blue\tgreen\tred\n0\t0\t255\n0\t255\t0\n255\t0\t0\n", even),
        ("GIMP Palette\nColumns: 3\n#\n255 0 0 1\n0 255 0 2\n0 0 255 3\n", even),
        ("ff0000\n00ff00\n0000ff\n", even),
        ("[\"#F00\", \"#00FF00\", \"#0000ffff\"]", even),
        ("; Paint.NET\nFFFF0000\nFF00FF00\nFF0000FF\n", even),
    ] {
        let (colors, notes) =
            palette("colors.txt", text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(notes.is_empty(), "{text}: {notes:?}");
        for (quarter, right) in right.iter().enumerate() {
            let place = quarter * (colors.len() - 1);
            let [a, b] = [place / 4, place.div_ceil(4)].map(|at| colors[at].map(f64::from));
            let found = [0, 1, 2].map(|at| a[at] + (b[at] - a[at]) * (place % 4) as f64 / 4.0);
            assert!(worst(&found, &right.map(f64::from)) < 3.0, "{text}: {quarter}: {found:?}");
        }
    }
}

#[test]
fn what_a_palette_cannot_hold_is_noted_and_a_bad_line_is_named() {
    for text in [
        "GIMP Gradient\n1\n0 .5 1 1 0 0 0 0 0 1 1 0 0\n",
        "0 0 0 255\n9 9 9 255\n",
        "#000 0%, #fff 30%",
        "r,g,b\nNaN,0,0\n9,9,9\n",
        "0,0,0\n7,,8\n9,9,9\n",
    ] {
        assert_eq!(palette("a.txt", text).unwrap().1.len(), 1, "{text}");
    }
    assert_eq!(
        palette("a.csv", "１，２，３\n4,5,6\n").unwrap(),
        (vec![[1, 2, 3], [4, 5, 6]], vec![])
    );
    for (name, text) in [
        ("a.cpt", "0 red 1 blue\n1 blue two red\n"),
        ("a.ggr", "GIMP Gradient\n2\n0 .5 1 1 0 0 1 0 0 1 1 0 0\n"),
    ] {
        assert_eq!(palette(name, text).unwrap_err().line(), Some(2), "{text}");
    }
}

#[test]
fn pasted_text_reads_as_the_clean_file() {
    let wide =
        |text: &str| -> String {
            text.chars()
                .map(|c| {
                    if c.is_ascii_graphic() {
                        char::from_u32(c as u32 + 0xfee0).unwrap()
                    } else {
                        c
                    }
                })
                .collect()
        };
    for clean in [TOML, TABLE, FRACTINT, TSL] {
        same(
            format!("Try this:\n\n```text\n{clean}```\nand then\n~~~\nfrond render it\n~~~\n"),
            TOML,
        );
        same(clean.replace(' ', "\u{a0}").replace('=', "\u{200b}="), TOML);
        same(wide(clean), TOML);
    }
    // One such row among plain ones is no remark.
    same(format!("{}\n.5 .1 -.1 .5 1 0 .75\n", wide(".5 0 0 .5 0 0 .25")), TOML);
    same(TOML.replace("-0.1", "“−0.1”"), TOML);
    refused("Text\n```toml\n[[map]]\nscale = 0.5\nofset = [0, 0]\n```\n", 5, "ofset");
    let named = format!("name = \"\"\"羊歯（１）\n```\n[[map]]\n```\"\"\"\n{TOML}");
    assert!(read(&named).unwrap().to_toml().ends_with(&named));
}
