//! L-systems, against a plain turtle that expands their strings.

mod common;

use common::*;
use frond::{Library, Scene};
use glam::DVec2;

type Rules = &'static [(char, &'static str)];

/// Each has its notches, axiom, rules and an order. Together they use every command.
const SYSTEMS: &[(u32, &str, Rules, u32)] = &[
    (6, "F++F++F", &[('F', "F-F++F-F")], 3),
    (14, "+++X", &[('X', "F[+X]F[-X]+X"), ('F', "FF")], 4),
    (8, "FX", &[('X', "@.7!+F[|G@IQ2FX]-FX")], 5),
    (5, "A", &[('A', "D\\37[/80@.6MA]@.8DA+F")], 5),
    // The brackets close in another symbol than they open in.
    (9, "X", &[('X', "FA+FXB-FX"), ('A', "["), ('B', "]")], 4),
];

fn text((notches, axiom, rules, _): &(u32, &str, &[(char, &str)], u32)) -> String {
    let rules: String = rules.iter().map(|(symbol, word)| format!("{symbol}={word}\n")).collect();
    format!("Test {{\nAngle {notches}\nAxiom {axiom}\n{rules}}}\n")
}

fn open(text: &str, settings: &str) -> Scene {
    let library = Library::from_bytes("test.l", text.as_bytes()).unwrap();
    scene(&library.entries()[0].scene().unwrap().to_toml(), settings)
}

fn segments(
    &(notches, axiom, rules, order): &(u32, &str, &[(char, &str)], u32),
) -> Vec<[DVec2; 2]> {
    let rewrite = |symbol| {
        rules
            .iter()
            .find(|rule| rule.0 == symbol)
            .map_or(String::from(symbol), |rule| rule.1.into())
    };
    let word = (0..order).fold(axiom.to_string(), |word, _| word.chars().map(rewrite).collect());
    let notch = std::f64::consts::TAU / f64::from(notches);
    // The place, the two headings, the step and the sense of turning.
    let (mut turtle, mut saved, mut drawn) =
        ((DVec2::ZERO, 0.0, 0.0, 1.0, 1.0), Vec::new(), Vec::new());
    for (at, symbol) in word.char_indices() {
        let rest = &word[at + 1..];
        let digits = rest
            .trim_start_matches(['I', 'Q'])
            .split(|c: char| !c.is_ascii_digit() && c != '.')
            .next();
        let number = || digits.unwrap().parse::<f64>().unwrap();
        match symbol {
            'F' | 'G' | 'D' | 'M' => {
                let heading = if "FG".contains(symbol) { turtle.1 } else { turtle.2 };
                let end = turtle.0 + DVec2::from_angle(heading) * turtle.3;
                drawn.extend("FD".contains(symbol).then_some([turtle.0, end]));
                turtle.0 = end;
            }
            '+' => turtle.1 += notch * turtle.4,
            '-' => turtle.1 -= notch * turtle.4,
            '|' => turtle.1 += notch * f64::from(notches / 2),
            '\\' => turtle.2 += number().to_radians() * turtle.4,
            '/' => turtle.2 -= number().to_radians() * turtle.4,
            '@' if rest.starts_with("IQ") => turtle.3 /= number().sqrt(),
            '@' => turtle.3 *= number(),
            '!' => turtle.4 = -turtle.4,
            '[' => saved.push(turtle),
            ']' => turtle = saved.pop().unwrap(),
            _ => {}
        }
    }
    drawn
}

/// The middle and the span of a view that holds `segments`, and the settings for it at 61 × 61.
fn view(segments: &[[DVec2; 2]]) -> (DVec2, f64, String) {
    let points = || segments.as_flattened().iter().copied();
    let (min, max) = (points().reduce(DVec2::min).unwrap(), points().reduce(DVec2::max).unwrap());
    let span = 1.23 * (max - min).max_element();
    let middle = (min + max) / 2.0 + 0.0137 * span;
    (middle, span, format!("view.center={},{};span={span};size=61x61", middle.x, middle.y))
}

#[test]
fn distance_and_measure_are_those_of_a_plain_turtle() {
    for system in SYSTEMS {
        let segments = segments(system);
        let (middle, span, view) = view(&segments);
        let (settings, pixel) = (format!("order={};{view}", system.3), span / 61.0);
        let distance = |at: usize| {
            let point =
                middle + DVec2::new((at % 61) as f64 - 30.0, 30.0 - (at / 61) as f64) * pixel;
            let to = |&[a, b]: &[DVec2; 2]| {
                point.distance(
                    a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)),
                )
            };
            segments.iter().map(to).fold(f64::MAX, f64::min) / pixel
        };
        let found = values(&open(&text(system), &format!("{settings};field=distance")));
        let apart = worst(&found, &(0..61 * 61).map(distance).collect::<Vec<_>>());
        assert!(apart <= 0.25, "{system:?}: {apart}");

        let (mut masses, length) =
            (vec![0.0; 61 * 61], segments.iter().map(|[a, b]| a.distance(*b)).sum::<f64>());
        for ([a, b], step) in
            segments.iter().flat_map(|segment| (0..2000).map(move |step| (segment, step)))
        {
            let place = (a.lerp(*b, (f64::from(step) + 0.5) / 2000.0) - middle) / pixel;
            masses[(30.5 - place.y) as usize * 61 + (30.5 + place.x) as usize] +=
                a.distance(*b) / length / 2000.0;
        }
        let apart = l1(&values(&open(&text(system), &settings)), &masses);
        assert!(apart < 0.03, "{system:?}: {apart}");
    }
}

#[test]
fn a_high_order_is_the_attractor_from_afar_and_single_steps_from_close_by() {
    const KOCH: &str = "[lsystem]\naxiom = \"F\"\nangle = 60\nrules = { F = \"F+F--F+F\" }\n";
    let field = |source, settings: &str| {
        values(&scene(source, &format!("field=distance;size=64x40;{settings}")))
    };
    let whole = field(KOCH, "order=200;view.center=3^200/2, 3^200/7;span=3^200");
    assert!(worst(&whole, &field("koch", "view.center=1/2, 1/7;span=1")) <= 0.5);
    // The curve ends as the curve of order 2 does, 3^200 steps from its start.
    let end = field(KOCH, "order=200;view.center=3^200 - 2, 0.4;span=2.5");
    assert!(worst(&end, &field(KOCH, "order=2;view.center=7, 0.4;span=2.5")) <= 0.5);
}

#[test]
fn a_bad_entry_spoils_only_itself_and_prose_is_no_entry() {
    let text = format!(
        "{{ Thanks to all\nwho sent these }}\nBad {{\nAngle 6\nAxiom F\nFF\n}}\n{}",
        text(&SYSTEMS[0])
    );
    let library = Library::from_bytes("test.l", text.as_bytes()).unwrap();
    let [bad, good] = library.entries() else { panic!("two entries") };
    assert_eq!(bad.scene().unwrap_err().line(), Some(6));
    assert_eq!(good.scene().unwrap().kind(), "L-system");
}

#[test]
fn files_keep_the_drawing() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.l"), text(&SYSTEMS[1])).unwrap();
    succeed(folder.path(), "convert a.l -o b.toml");
    succeed(folder.path(), "convert b.toml -o c.l");
    let [first, last] = ["a.l", "c.l"].map(|name| {
        let toml = Scene::open(folder.path().join(name)).unwrap().to_toml();
        values(&scene(&toml, "size=32x32;order=3;field=distance"))
    });
    assert_eq!(first, last);
    succeed(folder.path(), "render a.l --set order=4 --set color=constant -o a.svg");
    let svg = std::fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(svg.matches(['L', 'l']).count() >= segments(&SYSTEMS[1]).len() / 8, "{svg}");
}

fn with_rule(word: &str, order: u32) -> String {
    format!("[lsystem]\naxiom = 'F'\nangle = 90\norder = {order}\nrules = {{ F = '{word}' }}\n")
}

#[test]
fn pasted_symbols_act_and_those_of_another_notation_are_noted() {
    let drawn =
        |scene: &Scene| values(&common::scene(&scene.to_toml(), "size=24x24;field=distance"));
    let right = drawn(&scene(&with_rule("F+F-F-F+F", 2), ""));
    assert_eq!(drawn(&scene(&with_rule("F＋F–F—F\u{200b}+Ｆ", 2), "")), right);
    assert_eq!(drawn(&open("A {\nAngle 4\nAxiom F\nF F+F-F\nF\t-F+F\n}", "order=2")), right);
    for (word, noted) in [("F(3)+F", true), ("F&F^F", true), ("F→F", true), ("F+XF\\30D", false)]
    {
        assert_eq!(scene(&with_rule(word, 1), "").key_notes().len(), usize::from(noted), "{word}");
    }
}

#[test]
fn a_path_that_is_drawn_over_and_over_costs_no_more_than_once() {
    // It goes round a unit square, and then on along the first side.
    let [once, often] =
        [1, 12].map(|order| raw(&scene(&with_rule("F+F+F+F+F", order), "size=32x32")).1);
    assert!(often.error.unwrap() < 0.02 && often.samples < 20 * once.samples, "{often:?} {once:?}");
}

#[test]
fn an_l_file_keeps_to_fractints_limits_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (path, long) = (folder.path().join("a.l"), "F+".repeat(200));
    let save = |settings: &str| scene(&with_rule(&long, 1), settings).save(&path);
    let many: Vec<String> =
        "ABDEFGHIJKLMNOPQRSTUVWXYZ0".chars().map(|symbol| format!("{symbol}='F'")).collect();
    for (settings, cause) in [
        ("angle=5".into(), "3 to 50"),
        (format!("axiom={long}"), "254 characters"),
        ("rules={F='FC', C='F'}".into(), "reserves"),
        ("rules={F='F+', '+'='-'}".into(), "reserves"),
        (format!("rules={{{}}}", many.join(",")), "25 rules"),
    ] {
        assert!(
            save(&settings).unwrap_err().message().contains(cause) && !path.exists(),
            "{settings}"
        );
    }
    save("axiom='F + F'").unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains("Axiom F+F\n") && text.lines().all(|line| line.len() < 255));
}
