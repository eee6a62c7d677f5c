//! L-systems in the notation of The Algorithmic Beauty of Plants, against a plain turtle.

mod common;

use std::collections::HashMap;

use common::*;
use frond::{Animation, Library, Scene};
use glam::{DMat3, DVec3, dvec3};

type Length = fn(DVec3) -> f64;

fn table(axiom: &str, productions: &[&str], angle: f64) -> String {
    format!(
        "[lsystem]\nnotation = 'abop'\naxiom = {axiom:?}\nproductions = {productions:?}\nangle = {angle}\n"
    )
}

/// The segments of a word without parameters, by the book's rotation matrices (§1.5).
fn segments(axiom: &str, productions: &[&str], angle: f64, order: u32) -> Vec<[DVec3; 2]> {
    let rewrite = |symbol: char| {
        let successor = productions
            .iter()
            .find_map(|production| production.strip_prefix(symbol)?.strip_prefix(" -> "));
        successor.map_or(symbol.into(), String::from)
    };
    let word = (0..order).fold(axiom.to_string(), |word, _| word.chars().map(rewrite).collect());
    // With the left along +x, the book's `+` is anticlockwise as seen from +z.
    let (mut turtle, mut saved, mut drawn) =
        ((DVec3::ZERO, DMat3::from_cols(DVec3::Y, DVec3::X, DVec3::NEG_Z)), Vec::new(), Vec::new());
    for symbol in word.chars() {
        let degrees = match symbol {
            '|' => 180.0,
            '-' | '^' | '/' => -angle,
            _ => angle,
        };
        let (s, c) = degrees.to_radians().sin_cos();
        let by_rows = |rows: [f64; 9]| DMat3::from_cols_array(&rows).transpose();
        match symbol {
            'F' | 'f' => {
                drawn.extend((symbol == 'F').then_some([turtle.0, turtle.0 + turtle.1.x_axis]));
                turtle.0 += turtle.1.x_axis;
            }
            '+' | '-' | '|' => turtle.1 *= by_rows([c, s, 0.0, -s, c, 0.0, 0.0, 0.0, 1.0]),
            '&' | '^' => turtle.1 *= by_rows([c, 0.0, -s, 0.0, 1.0, 0.0, s, 0.0, c]),
            '\\' | '/' => turtle.1 *= by_rows([1.0, 0.0, 0.0, 0.0, c, -s, 0.0, s, c]),
            '[' => saved.push(turtle),
            ']' => turtle = saved.pop().unwrap(),
            _ => {}
        }
    }
    drawn
}

fn corners(scene: &Scene) -> [DVec3; 2] {
    <[_; 2]>::from(scene.bounding_box().unwrap().unwrap()).map(DVec3::from)
}

fn assert_box(scene: &Scene, expected: [DVec3; 2]) {
    let (found, tolerance) = (corners(scene), 1e-4 * expected[0].distance(expected[1]));
    assert!(
        (0..2).all(|end| found[end].abs_diff_eq(expected[end], tolerance)),
        "{found:?} for {expected:?} in {}",
        scene.to_toml()
    );
}

fn box_of(segments: &[[DVec3; 2]]) -> [DVec3; 2] {
    [DVec3::min, DVec3::max].map(|end| segments.as_flattened().iter().copied().reduce(end).unwrap())
}

fn nearest(segments: &[[DVec3; 2]], point: DVec3, length: Length) -> f64 {
    let points =
        segments.iter().flat_map(|[a, b]| (0..=40).map(|step| a.lerp(*b, f64::from(step) / 40.0)));
    points.map(|other| length(other - point)).fold(f64::MAX, f64::min)
}

const WEED: [&str; 2] = ["X -> F-[[X]+X]+F[+fX|F]-X", "F -> FF"];

#[test]
fn the_plane_is_a_plain_turtles_whether_it_is_expanded_or_not() {
    let (lines, side) = (segments("X", &WEED, 22.5, 3), 31);
    let [low, high] = box_of(&lines);
    let (center, span) =
        (((low + high) / 2.0).truncate() + 0.137, 1.3 * (high - low).max_element());
    let (mut masses, pixel) = (vec![0.0; side * side], span / side as f64);
    for ([a, b], step) in lines.iter().flat_map(|line| (0..1000).map(move |step| (line, step))) {
        let place = (a.lerp(*b, (f64::from(step) + 0.5) / 1000.0).truncate() - center) / pixel;
        masses[(15.5 - place.y) as usize * side + (15.5 + place.x) as usize] +=
            1e-3 / lines.len() as f64;
    }
    // A chance makes it one that is expanded.
    for productions in [WEED, [WEED[0], "F -> FF : 1"]] {
        let text = table("X", &productions, 22.5) + "order = 3\n";
        assert_box(&scene(&text, ""), [low, high]);
        let view = |settings: &str| viewed(&text, settings, center.into(), span, [side; 2]);
        assert!(l1(&values(&view("").0), &masses) < 0.03);
        let metrics: [(_, Length); 3] = [
            ("euclidean", DVec3::length),
            ("manhattan", |v| v.abs().element_sum()),
            ("chebyshev", |v| v.abs().max_element()),
        ];
        for (name, length) in metrics {
            let (scene, grid) = view(&format!("field=distance;metric={name}"));
            let exact: Vec<f64> = grid
                .points()
                .map(|[x, y]| nearest(&lines, dvec3(x, y, 0.0), length) / pixel)
                .collect();
            assert!(worst(&values(&scene), &exact) < 0.27, "{name}");
        }
        for settings in ["", "field=distance", "field=disks", "method=geometry"] {
            let [whole, tiled] = ["", "tile=32"]
                .map(|tile| picture(&scene(&text, &format!("size=64x48;{settings};{tile}"))));
            assert!(picture_difference(&whole, &tiled) < 2.0, "{settings}");
        }
    }
}

#[test]
fn a_plain_system_keeps_its_endless_order_and_zoom() {
    let koch = table("-(90)F", &["F → F+F−−F+F"], 60.0);
    let end = |settings: &str| {
        values(&scene(&koch, &format!("field=distance;size=32x20;span=2.5;{settings}")))
    };
    assert!(
        worst(&end("order=200;view.center=3^200 - 2, 0.4"), &end("order=2;view.center=7, 0.4"))
            <= 0.5
    );
}

#[test]
fn a_plant_in_space_is_a_plain_turtles_capsules() {
    let productions = [r"A -> F[&FA]//[^+FA]\[-|fF]"];
    let (lines, text) = (segments("A", &productions, 35.0, 3), table("A", &productions, 35.0));
    let [low, high] = box_of(&lines);
    let (target, eye) = ((low + high) / 2.0, high + dvec3(3.0, 0.0, 9.0));
    let scene = scene(
        &text,
        &format!("order=3;lsystem.width=0.4;eye={eye};target={target};fov=40;size=41x41"),
    );
    assert_eq!((scene.space(), scene.field()), (3, frond::Field::Solid));
    assert_box(&scene, [low, high]);
    let (forward, span) = ((target - eye).normalize(), 2.0 * 20f64.to_radians().tan());
    let (right, mut hits) = (forward.cross(DVec3::Y).normalize(), 0);
    for (depth, [x, y]) in values(&scene)
        .into_iter()
        .zip(frond::reference::Grid::new([0.0; 2], span, [41; 2]).points())
    {
        let direction = (forward + right * x + right.cross(forward) * y).normalize();
        let apart = |t: f64| nearest(&lines, eye + direction * t, DVec3::length) - 0.2;
        let exact = (0..60).fold(0.0, |t: f64, _| (t + apart(t)).min(50.0));
        assert!(depth < exact + 0.02 || apart(exact) > 1e-6, "{depth} for {exact}");
        assert!(depth.is_infinite() || apart(depth).abs() < 2e-3);
        hits += usize::from(depth.is_finite());
    }
    assert!(hits > 60, "{hits}");
}

#[test]
fn the_books_hilbert_curve_fills_its_cube() {
    let listing = "n=3, δ=90◦\nA\nA → B-F+CFC+F-D&F∧D-F+&&CFC+F+B//\nB → A&F∧CFB∧F∧D∧∧-F-D∧|F∧B|FC∧F∧A//\nC → |D∧|F∧B-F+C∧F∧A&&FA&F∧C+F+B∧F∧D//\nD → |CFB-F+B|FA&F∧A&&FB-F+B|FC//\n";
    let scene = Library::from_bytes("hilbert.txt", listing.as_bytes()).unwrap().entries()[0]
        .scene()
        .unwrap();
    let [low, high] = corners(&scene);
    assert!(high - low == DVec3::splat(7.0) && scene.notes()[0].contains("ABOP"));
}

#[test]
fn each_command_does_what_the_book_says() {
    let bent = 0.25f64;
    for (axiom, settings, high) in [
        ("F(3)-(90)F(2)", "", dvec3(2.0, 3.0, 0.0)),
        ("F(a)F(a^2)", "params.a=3", dvec3(0.0, 12.0, 0.0)),
        ("F[F%FF]-F", "", dvec3(1.0, 2.0, 0.0)),
        ("FAB", "draws=FA", dvec3(0.0, 2.0, 0.0)),
        ("{f-f-f}", "", dvec3(1.0, 1.0, 0.0)),
        // The first step bends the second by the susceptibility times the sine of their angle.
        ("FF", "tropism=1,0;elasticity=0.25", dvec3(bent.sin(), 1.0 + bent.cos(), 0.0)),
        // However it has rolled, `$` brings its up to the vertical.
        ("^F/(77)$^F", "", dvec3(0.0, 1.0, 1.0)),
    ] {
        assert_box(
            &scene(
                &(table("F", &[], 90.0) + "[params]\na = 1\n"),
                &format!("axiom='{axiom}';order=0;{settings}"),
            ),
            [DVec3::ZERO, high],
        );
    }
    // The areas of a leaf with a notch, and of a wide line with round ends.
    for (axiom, area) in
        [("{f(2)-f-f+f-f-f(2)}", 3.0), ("!(0.5)F(2)", 1.0 + std::f64::consts::PI / 16.0)]
    {
        let view = "order=0;view.center=1,1;span=4;size=100x100;color=constant;background=none";
        let drawn = picture(&scene(&table(axiom, &[], 90.0), view));
        let alphas = || drawn.pixels().map(|pixel| f64::from(pixel[3]));
        let covered = alphas().sum::<f64>() / alphas().fold(0.0, f64::max);
        assert!((covered * 0.0016 / area - 1.0).abs() < 0.05, "{axiom}: {covered}");
    }
}

#[test]
fn a_fractional_order_grows_from_one_drawing_to_the_next() {
    let tree = ["A(s) -> !(s/9)F(s)[+(30)A(0.7*s)]/(90)&(20)A(0.8*s)", "F(s) -> F(1.1*s)"];
    for text in
        [table("X", &WEED, 22.5), table("F", &["F -> F+F--F+F"], 60.0), table("A(1)", &tree, 0.0)]
    {
        let at = |order: f64| scene(&text, &format!("order={order}"));
        assert_box(&at(3.000_001), corners(&at(3.0)));
        assert_box(&at(3.999_999), corners(&at(4.0)));
        let heights = [3.0, 3.5, 4.0].map(|order| corners(&at(order))[1].y);
        assert!(heights[0] < heights[1] && heights[1] < heights[2], "{heights:?}");
    }
    // Fractint's notation goes in whole orders.
    let keys = "\n[[key]]\ntime = 0\nlsystem.order = 1\n[[key]]\ntime = 1\nlsystem.order = 2\n";
    for (source, middle) in [(table("X", &WEED, 22.5), 1.25), (scene("weed", "").to_toml(), 1.0)] {
        let frame = Animation::new(&scene(&(source + keys), "frames=5")).unwrap().scene(1).unwrap();
        assert_eq!(frame.get("order").unwrap().parse::<f64>().unwrap(), middle);
    }
    assert!(scene("weed", "").set("order", "2.5").unwrap_err().message().contains("whole number"));
}

#[test]
fn a_table_that_plainly_uses_the_notation_is_read_so_with_a_note() {
    for (keys, is_abop) in [
        ("axiom = 'F(3)+(60)F(1)'", true),
        ("axiom = 'F&F^F'", true),
        ("axiom = 'F'\nproductions = ['F -> FF']", true),
        ("axiom = 'F+F'", false),
        ("axiom = 'F&F'\nrules = { '&' = '+' }", false),
        ("axiom = 'F&F'\nnotches = 4", false),
        ("axiom = 'F&F'\nnotation = 'fractint'", false),
    ] {
        let scene = scene(&format!("[lsystem]\n{keys}\n"), "order=0");
        let is_noted =
            scene.key_notes().iter().any(|note| note.starts_with("this is read in the notation"));
        // Only the book's turtle starts heading up.
        assert_eq!((is_noted, corners(&scene)[1].x < 0.01), (is_abop, is_abop), "{keys}");
    }
}

#[test]
fn faults_name_their_line_and_their_cause() {
    for (production, cause) in [
        ("A(s) → F(t)", "unknown name"),
        ("A(s) → F(s", "never closed"),
        ("A(2) → F", "is a name"),
        ("AB → F", "one module"),
        ("A(s) : s > → F", "expected a number"),
        ("[B < A → F", "no brackets"),
    ] {
        let text = format!("n=2\nω : FA(1)\nB → F\n{production}\nC → F\n");
        let error = Library::from_bytes("plant.txt", text.as_bytes()).err().unwrap();
        assert!(error.message().contains(cause) && error.line() == Some(4), "{error}");
    }
    let hidden = scene(&table("F", &["F -> FF", "F -> F+F"], 90.0), "");
    assert!(hidden.key_notes()[0].contains("production 2 never applies"));
}

#[test]
fn a_mesh_is_closed_and_has_the_plants_volume() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = |scene: &Scene| {
        frond::save(&GPU, scene, folder.path().join("a.stl"), |_| {
            std::ops::ControlFlow::Continue(())
        })
        .unwrap();
        let bytes = std::fs::read(folder.path().join("a.stl")).unwrap();
        let (mut edges, mut volume) = (HashMap::<_, i32>::new(), 0.0);
        for record in bytes[84..].chunks(50) {
            let [a, b, c] = [12, 24, 36]
                .map(|at| bytemuck::pod_read_unaligned::<[u32; 3]>(&record[at..at + 12]));
            [(a, b), (b, c), (c, a)]
                .into_iter()
                .for_each(|edge| *edges.entry(edge).or_default() += 1);
            let [a, b, c] = [a, b, c]
                .map(|corner| DVec3::from(corner.map(|bits| f64::from(f32::from_bits(bits)))));
            volume += a.dot(b.cross(c)) / 6.0;
        }
        assert!(edges.iter().all(|(&(a, b), &count)| count == 1 && edges.get(&(b, a)) == Some(&1)));
        volume
    };
    let capsule = mesh(&scene(&table("&!(2)F(10)", &[], 30.0), ""));
    assert!(
        (capsule / (std::f64::consts::PI * (10.0 + 4.0 / 3.0)) - 1.0).abs() < 0.06,
        "{capsule}"
    );
    assert!(mesh(&scene("bush", "order=5")) > 0.0);
}
