//! The compiler, from the text of a scene to the host's values and to shaders.

use glam::DVec2;

use super::Scene;
use crate::spec::function;
use crate::spec::program::Program;
use crate::spec::program::interpreter::{Interpreter, LANES};
use crate::system::Random;

fn escape(step: &str) -> crate::error::Result<Scene> {
    Scene::from_toml(&format!("[params]\nk = 0.7\n[formula]\nkind = 'escape'\nstep = '{step}'\n"))
}

fn run<const N: usize>(program: &Program, inputs: &[f64]) -> [f64; N] {
    Interpreter::new(program)
        .run(&Vec::from_iter(inputs.iter().map(|&input| [input; LANES])))
        .map(|lanes| lanes[0])
}

/// The value of `step` at `z`, and its derivative along x.
fn evaluate(step: &str, z: DVec2) -> [DVec2; 2] {
    let scene = escape(step).unwrap();
    let [x, y, dx, dy] = run(
        &scene.formula().unwrap().escape.as_ref().unwrap().step,
        &[z.x, z.y, 0.3, -0.2, 1.0, 0.0, 0.0, 1.0, 1.0],
    );
    [DVec2::new(x, y), DVec2::new(dx, dy)]
}

/// A call of each function but the random ones, with `x` for its first argument.
fn calls(x: &str) -> impl Iterator<Item = String> {
    function::ALL.iter().filter(|function| function.arguments > 0).map(move |function| {
        match function.name {
            "bernstein" => format!("bernstein(1, 3, {x})"),
            "root" => format!("root({x}, 3)"),
            "diff" => format!("diff({x}^2, re(z))"),
            name => format!("{name}({})", [x, "0.3", "0.9"][..function.arguments].join(", ")),
        }
    })
}

#[test]
fn every_function_agrees_with_its_big_numbers() {
    let scene = Scene::builtin("fern").unwrap();
    for x in [0.41, -0.63] {
        for (varying, constant) in calls("re(z)").zip(calls(&format!("({x})"))) {
            let Some(exact) = scene.evaluate(&constant) else { continue };
            let [found, _] = evaluate(&varying, DVec2::new(x, 5.0));
            assert!(
                found.distance(DVec2::new(exact, 0.0)) < 1e-12,
                "{constant}: {found} for {exact}"
            );
        }
    }
}

#[test]
fn complex_functions_obey_their_identities() {
    let mut random = Random::new(1);
    for zero in [
        "exp(ln(z)) - z",
        "sqrt(z)^2 - z",
        "abs(re(sqrt(z))) - re(sqrt(z))",
        "sin(z)^2 + cos(z)^2 - 1",
        "tan(z)*cos(z) - sin(z)",
        "exp(i*z) - cos(z) - i*sin(z)",
        "cosh(z) + sinh(z) - exp(z)",
        "tanh(z)*cosh(z) - sinh(z)",
        "sin(asin(z)) - z",
        "cos(acos(z)) - z",
        "tan(atan(z)) - z",
        "z^k * z^(1 - k) - z",
        "z^-3 * z^5 - z*z",
        "cbrt(z)^3 - z",
        "z*conj(z) - abs(z)^2",
        "abs(z)*exp(arg(z)*1i) - z",
        "(1 + 2i)*(3 - 1i) - 5 - 5i",
        "diff(z^3/(1 + z), z) - (2*z^3 + 3*z^2)/(1 + z)^2",
        "diff(diff(sin(z), z), z) + sin(z)",
        "(re(z) < 0 ? -z : z) - sqrt(z^2)",
        "z == conj(z) || !(z != 2*z)",
    ] {
        let z = 2.0 * random.vector(2).truncate();
        assert!(evaluate(zero, z)[0].length() < 1e-9, "{zero} at {z}");
    }
}

#[test]
fn derivatives_are_the_limits_of_differences() {
    let z = DVec2::new(0.41, 0.27);
    let complex =
        ["z^k", "1/z^2", "sqrt(z)", "tan(z)", "asin(z)", "k^z", "abs(z)", "arg(z)", "conj(z)^3"]
            .map(String::from);
    for step in calls("(re(z)*im(z)*2)").chain(complex).chain(["re(z)^re(z)".into()]) {
        let [ahead, behind] = [1e-6, -1e-6].map(|shift| evaluate(&step, z + shift * DVec2::X)[0]);
        assert!(evaluate(&step, z)[1].distance((ahead - behind) / 2e-6) < 1e-6, "{step}");
    }
}

#[test]
fn a_parameter_changes_constants_and_no_code() {
    let mut scene = escape("if(k > 0, z^2*k, z^k) + sin(k)*c + 1/(k + 5)").unwrap();
    let program = |scene: &Scene| scene.formula().unwrap().escape.as_ref().unwrap().step.clone();
    let first = program(&scene);
    for value in ["0", "1", "2", "-1"] {
        scene.set("k", value).unwrap();
        assert!(
            program(&scene).code == first.code && program(&scene).constants != first.constants,
            "{value}"
        );
    }
}

#[test]
fn no_name_of_the_users_reaches_a_shader() {
    let text = "[params]\nloop = 2\n[formula]\nkind = 'map'\nlet = { 'größe' = 'loop*x', fn = 'größe + y' }\nx = 'fn'\ny = 'x'";
    let scene = Scene::from_toml(text).unwrap();
    let (wgsl, _) =
        scene.formula().unwrap().orbit.as_ref().unwrap().step.code.wgsl(&["a"; 5], |_| "k".into());
    assert!(wgsl.is_ascii() && !wgsl.contains("loop") && !wgsl.contains("fn"), "{wgsl}");
}

#[test]
fn every_built_in_formula_is_portable() {
    Scene::builtin_names()
        .filter_map(|name| Scene::builtin(name).ok()?.formula().cloned())
        .for_each(|formula| crate::formula::check_shaders(&formula));
    crate::formula::check_shaders(
        escape(&calls("re(z)").collect::<Vec<_>>().join(" + ")).unwrap().formula().unwrap(),
    );
}

fn random_expression(random: &mut Random, depth: usize) -> String {
    const LEAVES: &[&str] =
        &["z", "c", "k", "0", "1", "2", "0.5", "1e30", "3i", "re(z)", "im(c)", "pi", "1e-40"];
    const OPERATORS: &[&str] = &["+", "-", "*", "/", "^", "<", "==", "&&"];
    let (kind, pick) = (if depth == 0 { 0 } else { random.below(4) }, random.below(1000));
    let mut operand = || random_expression(random, depth - 1);
    match kind {
        0 => LEAVES[pick % LEAVES.len()].into(),
        1 => {
            let function = &function::ALL[pick % function::ALL.len()];
            format!(
                "{}({})",
                function.name,
                Vec::from_iter((0..function.arguments).map(|_| operand())).join(", ")
            )
        }
        _ => format!("({} {} {})", operand(), OPERATORS[pick % OPERATORS.len()], operand()),
    }
}

/// Random expressions, and half of them damaged, either get an error with a place or give shaders that translate.
#[test]
fn any_text_gives_an_error_or_a_valid_shader() {
    let (mut random, mut compiled) = (Random::new(7), 0);
    for round in 0..3000 {
        let mut text: Vec<char> = random_expression(&mut random, 4).chars().collect();
        let (at, marks) = (random.below(text.len()), Vec::from_iter("(),?:!=^-.ei× ".chars()));
        match round % 4 {
            0 => text[at] = marks[random.below(marks.len())],
            1 => text.truncate(at),
            _ => {}
        }
        match escape(&String::from_iter(text)) {
            Ok(scene) if round % 40 == 2 => {
                crate::formula::check_shaders(scene.formula().unwrap());
                compiled += 1;
            }
            Ok(_) => {}
            Err(error) => assert_eq!(error.line(), Some(5), "{error}"),
        }
    }
    assert!(compiled > 20, "{compiled}");
}

#[test]
fn the_frames_of_a_dive_share_their_reference() {
    let scene = Scene::builtin("mandelbrot").unwrap();
    let view = |zoom: &str| {
        let mut frame = scene.clone();
        frame.zoom(zoom).unwrap();
        frame.projection(&Default::default()).unwrap()
    };
    let shares = |zooms: [&str; 2]| {
        crate::formula::deep::have_one_reference(
            scene.formula().unwrap().polynomial().unwrap(),
            zooms.map(view),
        )
    };
    assert!(shares(["1e60", "3e70"]) && !shares(["1e60", "1e200"]));
}
