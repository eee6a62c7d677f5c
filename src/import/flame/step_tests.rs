//! One step of an xform against JWildfire's, for nearly every variation in the company of two others.
//!
//! Each line of the data has an xform's attributes, after twelve means in hundredths: for each of four points, those
//! of sin(3x + z + 1), of sin(3y − z + 1), and of (red + blue − green / 2) / 2. A hidden point counts as 0, 0 and −1.

use std::fmt::Write;

use crate::document::Scene;
use crate::flame::portability;
use crate::gpu::shader::Generated;
use crate::gpu::{Bind, Gpu, Shader};
use crate::import::Library;
use crate::spec::weighting_field::Noise;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/jwildfire-values.txt");
/// The xforms in one shader, and the steps from each point.
const BATCH: usize = 16;
const STEPS: usize = 4096;
/// Four standard deviations of a mean.
const TOLERANCE: f32 = 0.065;

/// Takes one step from a point in each thread.
const SHADER: &str = "
@group(0) @binding(0) var system: texture_2d<u32>;
@group(0) @binding(1) var<storage, read_write> found: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    var points = array(vec4f(0.31, 0.42, 0.2, 0.1), vec4f(-0.93, 0.71, -0.4, 0.4), vec4f(1.37, -0.58, 0.6, 0.7), vec4f(-0.23, -0.16, 0.3, 0.95));
    let start = points[id.x / STEPS % 4u];
    prepare(system);
    stream = open_stream(1u, id.x);
    walker = Walker(start.xyz, start.w, 0u, 0);
    let moved = any_map(system, (2u * (id.x / STEPS / 4u) + 1u) * (0x80000000u / MAPS));
    let q = moved.point;
    let color = dot(resolved_color(moved.rgb, moved.shown), vec3f(0.5, -0.25, 0.5));
    let is_lost = moved.hidden || is_bad_value(1e7 * q);
    found[id.x] = select(vec4f(sine(3.0 * q.x + q.z + 1.0), sine(3.0 * q.y - q.z + 1.0), color, 0.0), vec4f(0.0, 0.0, -1.0, 0.0), is_lost);
}
";

/// The twelve means of each of `xforms`.
fn means(gpu: &Gpu, xforms: &[&str]) -> Vec<f32> {
    let mut text =
        String::from(r#"<flame version="JWildfire V9.00" preserve_z="1" cam_pitch="1">"#);
    for own in xforms {
        let _ = write!(
            text,
            r#"<xform weight="1" color="0.3" symmetry="0.2" coefs="0.9 -0.1 0.2 0.7 0.3 -0.4" {own}/>"#
        );
    }
    let colors: String =
        (0..256).map(|at| format!("{at:02X}{:02X}{:02X}", 255 - at, at * at / 256)).collect();
    let _ = write!(text, "<palette>{colors}</palette></flame>");
    let scene =
        Library::from_bytes("a.flame", text.as_bytes()).unwrap().entries()[0].scene().unwrap();
    let (steps, rows) = portability::program(scene.flame().unwrap(), &scene.spec().style.palette);
    let (maps, threads) = (xforms.len(), (4 * STEPS * xforms.len()) as u64);
    let own = Generated(SHADER.into());
    let shader = Shader::new(
        "flame/step",
        &[("own", &own), ("steps", &STEPS), ("maps", &maps), ("program", &steps)],
    );
    let (table, found) = (gpu.table(&rows), gpu.zeros(16 * threads));
    let mut commands = gpu.commands();
    commands.dispatch(&shader, &[Bind::Texture(&table), Bind::Buffer(&found)], threads);
    commands.submit();
    let values: Vec<[f32; 4]> = bytemuck::pod_collect_to_vec(&gpu.read_buffer(&found).unwrap());
    let of_point = |steps: &[[f32; 4]]| {
        [0, 1, 2].map(|at| steps.iter().map(|own| own[at]).sum::<f32>() / STEPS as f32)
    };
    values.chunks(STEPS).flat_map(of_point).collect()
}

#[test]
fn a_step_is_that_of_jwildfire() {
    let (gpu, mut unlike) = (Gpu::new().unwrap(), String::new());
    let data = std::fs::read_to_string(DATA).unwrap();
    let lines: Vec<(&str, &str)> = data.lines().filter_map(|line| line.split_once('\t')).collect();
    assert!(lines.len() > 600);
    for batch in lines.chunks(BATCH) {
        let found = means(&gpu, &Vec::from_iter(batch.iter().map(|line| line.1)));
        for ((expected, xform), found) in batch.iter().zip(found.chunks(12)) {
            let numbers = expected.split(' ').map(|number| number.parse::<f32>().unwrap() / 100.0);
            if !numbers.zip(found).all(|(a, b)| (a - b).abs() < TOLERANCE) {
                let found: Vec<i32> = found.iter().map(|x| (100.0 * x).round() as i32).collect();
                let _ = writeln!(unlike, "{xform}\n    {expected}\n    {found:?}");
            }
        }
    }
    assert!(unlike.is_empty(), "{unlike}");
}

#[test]
fn fields_subflames_motion_solids_and_backgrounds_are_portable() {
    let field = |(name, _): &(&str, Noise)| {
        format!("[[map]]\nweighting = {{ noise = '{name}', weights = 1, jitter = 1 }}\n")
    };
    let text = Noise::ALL.iter().map(field).collect::<String>()
        + "[[map]]\nvariations.subflame_wf.flame = 'a'\ncolor_step = 'target'\nmaterial = 1\n[[subflame.a.map]]\nscale = 0.5\n\
           [[background_map]]\nvariations.dc_ducks = 1\n[flame]\nsolid = true";
    portability::check_solid(Scene::from_toml(&text).unwrap().flame().unwrap().clone());
}
