//! Tables in the layouts that people copy from papers, spreadsheets and programs.

mod common;

use common::*;
use frond::{Library, Scene};

/// Three maps, no two of whose numbers could be swapped unseen.
const MAPS: &str = "[[map]]\nmatrix = [[0.5, 0.1], [-0.2, 0.4]]\noffset = [1, 2]\nweight = 0.2\n\
    [[map]]\nmatrix = [[0.3, 0], [0.1, 0.6]]\noffset = [-1, 0]\nweight = 0.3\n\
    [[map]]\nmatrix = [[-0.4, 0.2], [0, 0.3]]\noffset = [0, -3]\nweight = 0.5\n";

fn library(text: &str) -> Library {
    Library::from_bytes("a.txt", text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn first(text: &str) -> Scene {
    library(text).entries()[0].scene().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn corners(scene: &Scene) -> Vec<f64> {
    let (low, high) = scene.system().unwrap().bounding_box().unwrap();
    [low, high].concat()
}

#[test]
fn every_layout_gives_the_same_maps() {
    let expected = scene(MAPS, "");
    for table in [
        "a .5 .3 -.4\nb .1 0 .2\nc -.2 .1 0\nd .4 .6 .3\ne 1 -1 0\nf 2 0 -3\np .2 .3 .5\n",
        "[[.5, .1, -.2, .4, 1, 2, .2], [.3, 0, .1, .6, -1, 0, .3], [-.4, .2, 0, .3, 0, -3, .5]]",
        "W = [.5 .1 -.2 .4 1 2 .2; .3 0 .1 .6 -1 0 .3; -.4 .2 0 .3 0 -3 .5];",
        "import numpy as np\nifs = np.array([\n[.5, .1, -.2, .4, 1, 2, .2],\n[.3, 0, .1, .6, -1, 0, .3],\n[-.4, .2, 0, .3, 0, -3, .5]])\n",
        "\\begin{tabular}{ccccccc}\n$a$ & $b$ & $c$ & $d$ & $e$ & $f$ & $p$ \\\\ \\hline\n.5 & .1 & $-.2$ & .4 & 1 & 2 & .2 \\\\\n.3 & 0 & .1 & .6 & -1 & 0 & .3 \\\\\n-.4 & .2 & 0 & .3 & 0 & -3 & \\frac{1}{2} \\\\\n\\end{tabular}\n",
        ".2 .5 .1 -.2 .4 1 2\n.3 .3 0 .1 .6 -1 0\n.5 -.4 .2 0 .3 0 -3\n",
    ] {
        let found = first(table);
        assert!(worst(&corners(&found), &corners(&expected)) < 1e-6, "{table}");
        assert!(worst(&found.system().unwrap().weights(), &[0.2, 0.3, 0.5]) < 1e-9, "{table}");
        assert!(!table.starts_with(".2") || !found.notes().is_empty());
    }
    let formulas = "w1(x,y) = (0.5x + 0.1y + 1, -0.2x + 0.4y + 2)\nw2(x,y) = (0.3x - 1, 0.1x + 0.6y)\nw3(x,y) = (-0.4x + 0.2y, 0.3y - 3)\n";
    assert!(worst(&corners(&first(formulas)), &corners(&expected)) < 1e-3);
}

#[test]
fn a_header_of_scales_and_angles_is_followed_and_an_unknown_one_refused() {
    let polar = first("r s theta phi e f\n.5 .5 90 90 1 0\n.4 .3 0 0 0 1\n");
    let maps = "[[map]]\nscale = 0.5\nrotate = 90\noffset = [1, 0]\n[[map]]\nscale = [0.4, 0.3]\noffset = [0, 1]\n";
    assert!(worst(&corners(&polar), &corners(&scene(maps, ""))) < 1e-6);
    let text = "k1 k2 k3 k4 k5 k6\n.5 0 0 .5 0 0\n.5 0 0 .5 1 0\n";
    let read =
        Library::from_bytes("a.txt", text.as_bytes()).and_then(|all| all.entries()[0].scene());
    assert_eq!(read.unwrap_err().line(), Some(1));
}

#[test]
fn two_tables_are_two_entries() {
    let both = library(
        "Dust\n.3 0 0 .3 0 0\n.3 0 0 .3 1 1\n\nTwig\n.5 0 0 .5 0 0\n.5 0 0 .5 1 0\n.2 0 0 .2 0 1\n",
    );
    let facts = |entry: &frond::Entry| {
        (entry.name().to_string(), entry.scene().unwrap().system().unwrap().ratios().len())
    };
    assert_eq!(
        both.entries().iter().map(facts).collect::<Vec<_>>(),
        [("Dust".into(), 2), ("Twig".into(), 3)]
    );
}

#[test]
fn prose_around_a_flame_is_skipped() {
    let flame =
        "<flame size=\"9 9\"><xform weight=\"1\" julia=\"1\" coefs=\"1 0 0 1 .3 0\"/></flame>";
    assert_eq!(
        first(&format!("Here's mine [v2], a = b:\n\n{flame}\nEnjoy!")).to_toml(),
        first(flame).to_toml()
    );
}
