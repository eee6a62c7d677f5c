//! What the tests share. A test that needs a device fails without one.
#![allow(dead_code, reason = "each test program uses only a part")]

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::LazyLock;

use frond::reference::Grid;
use frond::{Gpu, Progress, Scene};

pub static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().unwrap());

/// The same adapter with only WebGPU's default features, so without 64-bit atomics.
pub static PLAIN_GPU: LazyLock<Gpu> = LazyLock::new(|| {
    use frond::wgpu;
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    Gpu::from_device(device, queue)
});

/// A built-in scene or TOML, with `KEY=VALUE` settings between semicolons.
pub fn scene(source: &str, settings: &str) -> Scene {
    let mut scene =
        if source.contains('\n') { Scene::from_toml(source) } else { Scene::builtin(source) }
            .unwrap();
    scene.set_all(settings.split(';').filter_map(|setting| setting.split_once('='))).unwrap();
    scene
}

/// The scene seen through `size` pixels, `span` high about `center`; and the same view as a grid.
pub fn viewed(
    source: &str,
    settings: &str,
    center: [f64; 2],
    span: f64,
    size: [usize; 2],
) -> (Scene, Grid) {
    let view = format!(
        "view.center={},{};span={span};size={}x{};{settings}",
        center[0], center[1], size[0], size[1]
    );
    (scene(source, &view), Grid::new(center, span, size))
}

/// A view a little wider than the attractor, at an odd size and off its axes.
pub fn framed(source: &str, settings: &str, size: [usize; 2]) -> (Scene, Grid) {
    let (min, max) = scene(source, "").system().unwrap().bounding_box().unwrap();
    let span = 1.237 * (max[0] - min[0]).max(max[1] - min[1]);
    viewed(
        source,
        settings,
        [0, 1].map(|axis| (min[axis] + max[axis]) / 2.0 + 0.0123 * span),
        span,
        size,
    )
}

pub fn raw(scene: &Scene) -> (Vec<f64>, Progress) {
    let (values, progress) = frond::values(&GPU, scene).unwrap();
    (values.into_iter().map(f64::from).collect(), progress)
}

pub fn values(scene: &Scene) -> Vec<f64> {
    raw(scene).0
}

pub fn picture(scene: &Scene) -> frond::image::RgbaImage {
    frond::render(&GPU, scene).unwrap()
}

/// The sum of the absolute differences.
pub fn l1(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

/// The largest difference; infinite if one is not a number.
pub fn worst(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let differences = a.iter().zip(b).map(|(a, b)| if a == b { 0.0 } else { (a - b).abs() });
    differences.map(|d| if d.is_nan() { f64::INFINITY } else { d }).fold(0.0, f64::max)
}

/// The mean difference of two pictures' channels, of 255.
pub fn picture_difference(a: &frond::image::RgbaImage, b: &frond::image::RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let mixed = (self.0 ^ (self.0 >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        low + (high - low) * (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }
}

/// A strict plane system of two to four maps with ratios up to `ratio`; every third is a Markov chain.
pub fn random_system(seed: u64, ratio: f64) -> String {
    let (mut random, mut text) = (Random(seed), String::new());
    let count = 2 + random.below(3);
    for _ in 0..count {
        let [x, y] = [
            random.between(0.3, ratio),
            random.between(0.15, ratio) * random.between(-1.0, 1.0).signum(),
        ];
        let [turn, u, v, weight] =
            [(0.0, 360.0), (-1.0, 1.0), (-1.0, 1.0), (0.2, 1.0)].map(|(a, b)| random.between(a, b));
        writeln!(
            text,
            "[[map]]\nscale = [{x}, {y}]\nrotate = {turn}\noffset = [{u}, {v}]\nweight = {weight}"
        )
        .unwrap();
        if seed % 3 == 2 {
            let next: Vec<usize> =
                (0..count).map(|at| random.below(3) + usize::from(at == 0)).collect();
            writeln!(
                text,
                "next = {:?}",
                next.iter().enumerate().map(|(at, n)| n + usize::from(at == 1)).collect::<Vec<_>>()
            )
            .unwrap();
        }
    }
    text
}

/// Two maps that stretch, whose compositions all contract.
pub const EVENTUAL: &str = "[[map]]\nmatrix = [[0.1, 1.2], [-0.3, 0.1]]\noffset = [1, 0]\n[[map]]\nscale = 0.4\nrotate = 30\noffset = [-1, 0.5]\n";
/// The pathological pair of Hepting's table 2.5, with one map moved so that there is something to see.
pub const PATHOLOGICAL: &str =
    "[[map]]\nscale = [0.001, 0.999]\n[[map]]\nscale = [0.999, 0.001]\noffset = [0.001, 0.5]\n";
/// A gasket with a mirror, of norm 1.
pub const MIRRORED: &str = "[[map]]\nscale = 0.4\n[[map]]\nscale = 0.4\noffset = [1, 0.1]\n[[map]]\nmatrix = [[0, 1], [1, 0]]\n";

/// Runs the binary in `folder`, with `arguments` split at spaces.
pub fn run(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_frond"))
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

/// What a run that must succeed prints on stdout and on stderr.
pub fn succeed(folder: &Path, arguments: &str) -> (String, String) {
    let Output { status, stdout, stderr } = run(folder, arguments);
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(status.success(), "{arguments}: {stderr}");
    (stdout, stderr)
}
/// Contracts only on average, and has no bounds.
pub const STRAYING: &str = "[[map]]\nscale = 1.3\nrotate = 50\nweight = 1\n[[map]]\nscale = 0.4\noffset = [1, 0]\nweight = 2\n";
