//! Fractint's `.par` files, and Kalles Fraktaler's `.kfr` files.

mod common;

use common::*;
use frond::{Library, Scene};

fn library(text: &str) -> Library {
    Library::from_bytes("test", text.as_bytes()).unwrap()
}

fn open(text: &str) -> Scene {
    library(text).entries()[0].scene().unwrap()
}

/// The colour of a picture of one pixel at the scene's centre.
fn color(mut scene: Scene) -> [u8; 3] {
    scene.set_all([("size", "1x1"), ("antialias", "1")]).unwrap();
    picture(&scene)[(0, 0)].0[..3].try_into().unwrap()
}

fn at_small_size(mut scene: Scene) -> Vec<f64> {
    scene.set_all([("size", "24x18"), ("escape.radius", "100")]).unwrap();
    values(&scene)
}

#[test]
fn an_entry_has_its_view_and_its_iterations() {
    let own = open(
        "; a file\r\nplace { ; t=0:01\r\n reset=1960 TYPE=Mandel center-mag=-1.25/+0.0\\\r\n   5/8.0e+000 maxiter=77\r\n}\r\n",
    );
    assert_eq!(
        (own.extent().unwrap().map(|edge| (edge * 1200.0).round()), own.get("iterations").unwrap()),
        ([-1700.0, -1300.0, -90.0, 210.0], "77".into())
    );
    assert_eq!(own.notes(), [""; 0]);
    // A quarter turn: the corners are the top left, the bottom right and the bottom left.
    let turned = [
        "center-mag=-0.5/0.25/2/1/90",
        "corners=0/-1/-0.416666666666667/0.916666666666667/-1/0.916666666666667",
    ];
    let plain =
        at_small_size(scene("mandelbrot", "center=-0.5,0.25;span=1;view.rotate=-90;iterations=30"));
    for view in turned {
        let own = open(&format!("a {{ type=mandel maxiter=30 {view} }}"));
        assert!(own.notes().is_empty() && worst(&at_small_size(own), &plain) < 0.01, "{view}");
    }
    let digits = "0".repeat(200);
    let deep = open(&format!(
        "a {{ reset=1900 corners=-2.{digits}4/-1.{}6/-3e-201/3e-201 }}",
        "9".repeat(200)
    ));
    assert_eq!(
        [deep.get("view.center").unwrap(), deep.get("view.span").unwrap()],
        ["[-2, 0]", "6e-201"]
    );
    let julia = at_small_size(open("a { type=julia params=-0.8/0.156 maxiter=40 }"));
    assert_eq!(
        julia,
        at_small_size(scene(
            "julia",
            "re=-0.8;im=0.156;field=escape;center=0,0;span=3;iterations=40"
        ))
    );
}

#[test]
fn a_pixel_has_the_colour_of_its_count() {
    // Colour 0 is blue, 1 to 63 go from black to red, and the rest is green.
    let at = |x: &str, more: &str| {
        color(open(&format!(
            "a {{ reset=1960 center-mag={x}/0/1e9 maxiter=999 colors=00z000<61>z000z0<190>0z0 {more} }}"
        )))
    };
    // From 0.255 it takes 42 steps to pass 2, from 0.2501 it takes 311, and from 0.251 it takes 96.
    for (x, count) in [("0.255", 42.0f64), ("0.2501", 311.0 - 255.0)] {
        let [red, green, _] = at(x, "");
        assert!(
            (f64::from(red) / 255.0 * 62.0 + 1.0 - count).abs() < 1.0 && green < 9,
            "{x}: {red}"
        );
    }
    assert_eq!(
        [at("0.251", ""), at("0", "inside=0"), at("0", ""), at("0.26", "logmap=yes")],
        [[0, 255, 0], [0, 0, 255], [0, 0, 0], [0, 255, 0]]
    );
}

#[test]
fn a_bad_entry_spoils_only_itself_and_nothing_is_dropped_unsaid() {
    let file = library(
        "a { type=formula formulaname=x }\nb { type=mandel center-mag=0/0/1/2/0/30 decomp=256 inside=bof60 }\nc { reset=1 center-mag=0/x/1 }\n\
         d { reset=1 colors=000<9 }\ne { type=ifs ifs=leaf ifsfile=mine.ifs }\nf { reset=1 center-mag=0/0/1\n234 }\nfrm:x { z = pixel: z = z*z, |z| < 4 }\n",
    );
    assert_eq!(file.entries().len(), 6);
    for (name, expected) in [
        ("a", "1:5: entry `a`: frond has no type `formula`"),
        ("c", "`x` is not a number"),
        ("d", "no colour at `<9`"),
        ("e", "`mine.ifs`, which is not beside"),
        ("f", "7:1"),
    ] {
        let message = file.entry(name).unwrap().scene().unwrap_err().brief();
        assert!(message.contains(expected), "{message}");
    }
    let notes = file.entry("b").unwrap().scene().unwrap().notes().join("\n");
    assert!(
        ["stretched", "skewed", "`decomp=256`", "`bof60`"].iter().all(|part| notes.contains(part)),
        "{notes}"
    );
}

#[test]
fn systems_come_from_the_file_itself_or_from_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.l"), "Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\n}\n")
        .unwrap();
    let text = "one { type=ifs ifs=GASKET center-mag=0.5/0.5/1 colors=zzz000 }\ntwo { type=lsystem lfile=C:\\FRACTINT\\MINE.L lname=koch params=3 }\n\
        ifs:gasket {\n.5 0 0 .5 0 0 .33\n.5 0 0 .5 .5 0 .33\n.5 0 0 .5 0 .5 .34\n}\n";
    std::fs::write(folder.path().join("a.par"), text).unwrap();
    let file = Library::open(folder.path().join("a.par")).unwrap();
    let [one, two] = [0, 1].map(|at| file.entries()[at].scene().unwrap());
    assert!(
        (one.dimension().unwrap().value - 3f64.log2()).abs() < 1e-6
            && (one.extent().unwrap()[3] - 1.5).abs() < 1e-9
    );
    assert_eq!(
        (one.get("background").unwrap(), two.kind(), two.get("order").unwrap()),
        ("#ffffff".into(), "L-system", "3".into())
    );
}

#[test]
fn a_kalles_fraktaler_file_has_its_place_and_its_colours() {
    let own = open(
        "Re: 0\r\nIm: 1\r\nZoom: 2E500\r\nIterations: 9000\r\nIterDiv: 1.000000\r\nPower: 2\r\nFractalType: 0\r\nColors: 0,0,255,0,0,255,\r\n",
    );
    assert_eq!(
        at_small_size(own),
        at_small_size(scene("mandelbrot", "center=0,1;span=2e-500;iterations=9000"))
    );
    let at = |more: &str| {
        open(&format!(
            "Im: 0\nZoom: 1e9\nColors: 0,0,255,255,0,0,\nInteriorColor: 0,255,0,\n{more}\n"
        ))
    };
    assert_eq!(
        [color(at("Re: 0")), color(at("Re: 9")), color(at("Re: 9\nColorOffset: 512"))],
        [[0, 255, 0], [255, 0, 0], [0, 0, 255]]
    );
    // −1 is in the quadratic set, and not in the cubic one.
    assert_eq!(
        [color(at("Re: -1")), color(at("Re: -1\nPower: 3\nIterDiv: 99"))],
        [[0, 255, 0], [255, 0, 0]]
    );
    assert!(at("Re: 0\nMultiColor: 1").notes().join("").contains("`MultiColor`"));
    for (text, expected) in [
        ("Re: 0\nIm: 0\nZoom: 1\nFractalType: 9\n", "4:14: frond has no `FractalType` 9"),
        ("Re: 0\nZoom: 1\n", "no `Im`"),
        ("Re: 0\nIm: 0,5\nZoom: 1\n", "2:5"),
    ] {
        let message = Library::from_bytes("test", text.as_bytes()).err().unwrap().brief();
        assert!(message.contains(expected), "{message}");
    }
}
