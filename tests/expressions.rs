//! Users' own formulas and variations, drawn.

mod common;

use common::*;
use frond::Scene;

fn escape(keys: &str) -> String {
    format!("[formula]\nkind = 'escape'\n{keys}\n")
}

/// The mean of `of` under the measure of `source`, in a view of this `span` about the origin.
fn mean(source: &str, settings: &str, span: f64, of: impl Fn([f64; 2]) -> f64) -> f64 {
    let (scene, grid) =
        viewed(source, &format!("samples=2e6;{settings}"), [0.0; 2], span, [200, 200]);
    values(&scene).iter().zip(grid.points()).map(|(mass, point)| mass * of(point)).sum()
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let (long, nested) = (
        (1..3000).map(|n| format!("sin({}*z)", n % 50 + 1)).collect::<Vec<_>>().join("*"),
        "diff(".repeat(30) + "tan(z^z)" + &", z)".repeat(30),
    );
    let numbers = (1..300).map(|n| format!("0.{n}1*z")).collect::<Vec<_>>().join("+");
    for (text, expected) in [
        (escape("step = 'z^2 + cc'"), "3:15: unknown name `cc`; did you mean `c`?"),
        (escape("step = 'floor(z)'"), "3:9: this needs a real number"),
        (escape("step = 'z/(2 - 2)'"), "3:10: division by zero"),
        (escape("step = 'z + sqrt(-1)'"), "3:13: this has no real value"),
        (escape("step = 'z*1e50'"), "3:11: this is infinite, or beyond"),
        (escape("step = 'z + random()'"), "takes no random numbers"),
        (escape("step = 'z'\nstart = 'z + 1'"), "4:9: `start` cannot depend on `z`"),
        (
            escape("step = 'a'\nlet = { a = 'b', b = 'z' }"),
            "4:14: `b` is used before it is defined",
        ),
        (escape("step = 'z'\nlet = { c = 1 }"), "`c` is a variable here"),
        (escape("x = 'z'"), "unknown key `x`"),
        (escape(""), "needs `step`"),
        (escape(&format!("step = '{long}'")), "at most 8000 operations"),
        (escape(&format!("step = '{nested}'")), "at most 8000 operations"),
        (escape(&format!("step = '{numbers}'")), "at most 240 different numbers"),
        ("[formula]\nkind = 'map'\nx = 'x + z'\ny = 'y'\n".into(), "3:10: unknown name `z`"),
        ("[formula]\nkind = 'flow'\nx = 'i*y'\ny = 'x'\n".into(), "3:5: this needs a real number"),
        (
            "[variation.a]\nx = 'x +'\n[[map]]\nvariations = { linear = 1 }\n".into(),
            "2:9: expected a number",
        ),
        (
            "[variation.a]\nx = 'x'\n[[map]]\nvariations = { a = { k = 1 } }\n".into(),
            "4:22: unknown key `k`",
        ),
        (
            "[variation.sway]\nx = 'x'\n[[map]]\nvariations = { swey = 1 }\n".into(),
            "did you mean `sway`",
        ),
    ] {
        let message = Scene::from_toml(&text).expect_err(expected).brief();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn escape_times_and_distances_have_their_closed_forms() {
    // Each step takes the radius r to a·rᵈ, so ln(r) + ln(a) / (d − 1) grows d times.
    for (step, degree, factor) in [
        ("z^3", 3.0, 1f64),
        ("conj(z)^2", 2.0, 1.0),
        ("2i*z^5", 5.0, 2.0),
        ("z*abs(z)^1.5", 2.5, 1.0),
        ("z^12", 12.0, 1.0),
    ] {
        let field = |name: &str| {
            viewed(
                &escape(&format!("step = '{step}'")),
                &format!("field={name}"),
                [0.03, 0.01],
                3.0,
                [41, 41],
            )
        };
        let (times, (distances, grid)) = (values(&field("escape").0), field("distance"));
        for (([x, y], time), distance) in grid.points().zip(times).zip(values(&distances)) {
            let log = x.hypot(y).ln() + factor.ln() / (degree - 1.0);
            let exact = if log > 0.0 {
                [(100f64.ln() / log).log(degree).max(0.0), x.hypot(y) * log / grid.pixel()]
            } else {
                [f64::INFINITY, 0.0]
            };
            assert!(
                log.abs() < 0.01 || worst(&[time, distance], &exact) < 2e-3,
                "{step} at {x}, {y}: {time}, {distance} for {exact:?}"
            );
        }
    }
    // With no power to go by, the time is that at which ln |z| passes ln 100 if it rises evenly within a step.
    let (scene, grid) = viewed(&escape("step = '2*z'"), "", [3.0, 0.0], 3.0, [9, 9]);
    assert!(
        worst(
            &values(&scene),
            &Vec::from_iter(grid.points().map(|[x, y]| (100.0 / x.hypot(y)).log2()))
        ) < 1e-3
    );
}

#[test]
fn the_julia_form_is_the_julia_set() {
    let view = "size=48x48;center=0,0;span=3;field=escape";
    let own = values(&scene(&escape("step = 'z^2 + c'\njulia = [-0.123, 0.745]"), view));
    assert!(own.contains(&f64::INFINITY) && worst(&own, &values(&scene("julia", view))) < 1e-3);
}

#[test]
fn newtons_method_for_a_square_root_has_cayleys_basins() {
    // With w = (z − 1) / (z + 1) the step squares w, so the time falls by 1 where ln |w| doubles.
    let source = escape("let = { f = 'z^2 - 1' }\nstep = 'z - f/diff(f, z)'");
    let (view, grid) = viewed(&source, "shading=ramp", [0.0, 0.0], 2.0, [40, 40]);
    let doublings = |[x, y]: [f64; 2]| ((x - 1.0).hypot(y) / (x + 1.0).hypot(y)).ln().abs().log2();
    let sums: Vec<f64> = grid
        .points()
        .zip(values(&view))
        .filter(|(point, _)| doublings(*point) < 0.0)
        .map(|(point, time)| time + doublings(point))
        .collect();
    assert!(sums.len() > 500 && sums.iter().all(|sum| (sum - sums[0]).abs() < 0.1), "{sums:?}");
    let picture = picture(&view);
    let strongest = |x| (0..3).max_by_key(|&channel| picture[(x, 10)].0[channel]);
    assert_ne!(strongest(16), strongest(23));
}

#[test]
fn a_map_has_the_measure_that_is_known_for_it() {
    // Ulam's map has the arcsine law, whose mean square is 2.
    let ulam = "[formula]\nkind = 'map'\nx = '1.99999 - x^2'\ny = 'x'\n";
    assert!((mean(ulam, "", 4.2, |[x, _]| x * x) - 2.0).abs() < 0.03);
    // Random numbers make an autoregression, whose variance is 1 / (1 − a²).
    let noisy =
        "[params]\na = 0.6\n[formula]\nkind = 'map'\nx = 'a*x + gaussian()'\ny = 'random()'\n";
    assert!(
        (mean(noisy, "", 14.0, |[x, _]| x * x) - 1.5625).abs() < 0.02
            && (mean(noisy, "", 14.0, |[_, y]| y) - 0.5).abs() < 0.02
    );
}

#[test]
fn a_flow_finds_its_limit_cycle_at_any_scale_and_frames_it() {
    for (radius, rate) in [(1.0, 1.0), (300.0, 50.0), (0.01, 0.02)] {
        let source = format!(
            "[params]\nr = {radius}\nk = {rate}\n[formula]\nkind = 'flow'\nlet = {{ pull = '1 - (x^2 + y^2)/r^2' }}\nx = 'k*(pull*x - y)'\ny = 'k*(pull*y + x)'\n"
        );
        assert!(
            (mean(&source, "", 2.5 * radius, |[x, y]| x.hypot(y) / radius) - 1.0).abs() < 0.003,
            "{radius}"
        );
        let extent = scene(&source, "").extent().unwrap();
        assert!(
            extent.iter().all(|edge| (1.05..1.2).contains(&(edge.abs() / radius))),
            "{extent:?}"
        );
    }
}

#[test]
fn attractors_and_sets_frame_themselves_in_many_colours() {
    for name in ["clifford", "de-jong", "rossler"] {
        let picture = picture(&scene(name, "size=64x64;background=black"));
        let lit: Vec<_> = picture
            .enumerate_pixels()
            .filter(|(.., pixel)| pixel.0[..3].iter().any(|&channel| channel > 60))
            .collect();
        let hues = std::collections::BTreeSet::from_iter(
            lit.iter().map(|(.., pixel)| (0..3).max_by_key(|&channel| pixel.0[channel])),
        );
        assert!(
            lit.len() > 200
                && hues.len() > 1
                && lit.iter().all(|&(x, y, _)| x.min(y) > 0 && x.max(y) < 63),
            "{name}"
        );
    }
    let [left, right, ..] =
        scene(&escape("step = '(z - 9)^2 + 9 + 10*(c - 9)'\nstart = 9"), "").extent().unwrap();
    assert!((8.7..8.87).contains(&left) && (9.04..9.15).contains(&right), "{left} {right}");
}

const MAPS: &str = "[[map]]\nscale = 0.6\noffset = [0.5, 0.1]\nvariations = { FIRST }\n[[map]]\nscale = 0.5\nrotate = 70\nvariations = { SECOND }\n[view]\nspan = 3\n";

#[test]
fn a_variation_of_ones_own_draws_what_its_built_in_twin_does() {
    let definitions = "[variation.twirl]\nlet = { turned = 'complex(x, y) * exp(i*(pi/2 - x^2 - y^2))' }\nx = 're(turned)'\ny = 'im(turned)'\n\
        [variation.bend]\nparameters = { c1 = 0, c2 = 0.3 }\nlet = { p = 'complex(x, y)', q = 'p / (1 + c1*p + c2*p^2)' }\nx = 're(q)'\ny = 'im(q)'\n\
        [variation.halve]\nlet = { root = 'sqrt(complex(x, y)) * sign(random() - 0.5)' }\nx = 're(root)'\ny = 'im(root)'\n\
        [variation.lift]\nx = 'x'\nz = 'z'\n[variation.spherical]\nx = 'sin(x)'\ny = 'sin(y)'\n";
    for (own, built_in, settings) in [
        (
            ["twirl = 0.8, linear = 0.3", "bend = { c1 = 0.4 }"],
            ["swirl = 0.8, linear = 0.3", "curl = { c1 = 0.4, c2 = 0.3 }"],
            "",
        ),
        (
            ["bend = 1, 'bend#2' = { weight = -0.2, c2 = 0 }", "pre_twirl = 1, linear = 1"],
            ["curl = { c1 = 0, c2 = 0.3 }, linear = -0.2", "pre_swirl = 1, linear = 1"],
            "",
        ),
        (
            ["halve = 1", "spherical = 1"],
            ["julian = { power = 2, dist = 1 }", "sinusoidal = 1"],
            "",
        ),
        (
            ["lift = 1, zcone = 0.5", "lift = 1"],
            ["linear3D = 1, zcone = 0.5", "linear3D = 1"],
            "flame.pitch=60",
        ),
        (
            ["twirl = 1", "halve = 1"],
            ["swirl = 1", "julian = { power = 2, dist = 1 }"],
            "center=0.4,0.5;snap=true;zoom=30",
        ),
    ] {
        let measure = |head: &str, [first, second]: [&str; 2]| {
            let text = format!("{head}{}", MAPS.replace("FIRST", first).replace("SECOND", second));
            values(&scene(&text, &format!("size=16x16;samples=4e6;{settings}")))
        };
        let apart = l1(&measure(definitions, own), &measure("", built_in));
        assert!(apart < if settings.contains("zoom") { 0.3 } else { 0.03 }, "{own:?}: {apart}");
    }
}

#[test]
fn a_variation_sets_the_colour_and_mutates_and_is_no_flame_file() {
    let head = "[variation.paint]\nparameters = { k = 0.55 }\nx = 'k*x + 0.1*sin(9*y)'\ncolor = 'x > 0.5'\n[style]\npalette = ['#f00', '#00f']\n";
    let flame = scene(
        &format!(
            "{head}{}",
            MAPS.replace("FIRST", "paint = 1").replace("SECOND", "paint = 1, blur = 0.5")
        ),
        "size=48x48;background=black",
    );
    let picture = picture(&flame);
    for channel in [0, 2] {
        assert!(
            picture.pixels().any(|pixel| pixel.0[channel] > 100 && pixel.0[2 - channel] < 30),
            "{channel}"
        );
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.toml"), flame.to_toml()).unwrap();
    let refusal = run(folder.path(), "convert own.toml -o own.flame").stderr;
    assert!(String::from_utf8(refusal).unwrap().contains("a variation that the scene defines"));
    succeed(
        folder.path(),
        "mutate own.toml --vary variations --strength 0.2 --seed 1 -o child.toml",
    );
    let child = Scene::open(folder.path().join("child.toml")).unwrap();
    assert!(
        (1..=2)
            .filter_map(|map| child.get(&format!("map.{map}.variations.paint.k")))
            .any(|k| k != "0.55"),
        "{}",
        child.to_toml()
    );
    for seed in 0..3 {
        succeed(
            folder.path(),
            &format!("mutate lantern --cross own.toml --seed {seed} -o cross.toml"),
        );
    }
}
