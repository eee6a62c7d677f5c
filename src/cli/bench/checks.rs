//! How far the benchmark's results are from those of the host, in f64.

use frond::reference::{self, Escape, EscapeKind, Grid, Metric};
use frond::{Result, Scene};
use glam::{DVec2, DVec3, dvec2, dvec3};

/// Measures are compared in so many blocks across, with so many points of the host's.
const BLOCKS: usize = 8;
const POINTS: u64 = 1_000_000;
/// About how many pixels of a field are compared.
const PROBES: usize = 60;

pub const FLAME: &str = "\
[[map]]\nscale = 0.6\noffset = [0.5, 0.2]\nweight = 1\n\
[[map]]\nscale = 0.9\noffset = [-0.4, 0.3]\nweight = 1\nvariations = { sinusoidal = 1 }\n\
[[map]]\nscale = 0.8\noffset = [0.1, -1.6]\nweight = 1\nvariations = { spherical = 0.7 }\n";

pub const CAMERA: &[(&str, &str)] =
    &[("eye", "0.83,-1.2,0.71"), ("target", "0.4,0,0.55"), ("up", "0,0,1"), ("fov", "40")];
const EYE: DVec3 = dvec3(0.83, -1.2, 0.71);
const TARGET: DVec3 = dvec3(0.4, 0.0, 0.55);
/// 2 tan 20°.
pub const CAMERA_SPAN: f64 = 0.727_940_468_532_404_7;

/// The sum of the differences between the blocks' masses in `values` and their shares of `points`.
fn by_blocks(grid: &Grid, values: &[f32], points: &[[f64; 2]]) -> f64 {
    let side = values.len().isqrt();
    let block = |at: usize| at / side * BLOCKS / side * BLOCKS + at % side * BLOCKS / side;
    let inside: Vec<usize> = points.iter().filter_map(|&[x, y]| grid.index([x, y, 0.0])).collect();
    let mut differences = [0.0; BLOCKS * BLOCKS];
    inside.iter().for_each(|&at| differences[block(at)] -= 1.0 / inside.len() as f64);
    values.iter().enumerate().for_each(|(at, &mass)| differences[block(at)] += f64::from(mass));
    differences.iter().map(|difference| difference.abs()).sum()
}

pub fn measure(scene: &Scene, grid: &Grid, values: &[f32]) -> Result<f64> {
    let mut points = Vec::new();
    if let Some(system) = scene.system() {
        reference::random_iteration(system, POINTS, 1, |[x, y, _]| points.push([x, y]))?;
    }
    Ok(by_blocks(grid, values, &points))
}

#[expect(clippy::unnecessary_wraps, reason = "all checks have one signature")]
pub fn flame(_: &Scene, grid: &Grid, values: &[f32]) -> Result<f64> {
    let (mut point, mut random) = (DVec2::ZERO, 1u64);
    let mut step = || {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        point = match (random >> 33) % 3 {
            0 => 0.6 * point + dvec2(0.5, 0.2),
            1 => (0.9 * point + dvec2(-0.4, 0.3)).map(f64::sin),
            _ => {
                let moved = 0.8 * point + dvec2(0.1, -1.6);
                0.7 * moved / moved.length_squared()
            }
        };
        point.to_array()
    };
    Ok(by_blocks(grid, values, &(0..POINTS).map(|_| step()).collect::<Vec<_>>()))
}

/// The largest of `error(point, value)` over some pixels.
fn worst(grid: &Grid, values: &[f32], error: impl Fn([f64; 2], f64) -> Result<f64>) -> Result<f64> {
    let mut pixels = grid.points().zip(values).step_by((values.len() / PROBES) | 1);
    pixels.try_fold(0.0, |worst, (point, &value)| Ok(error(point, value.into())?.max(worst)))
}

/// In pixels, to within a hundredth.
fn distance_at(scene: &Scene, grid: &Grid, point: [f64; 2]) -> Result<f64> {
    let nearest =
        |system| reference::nearest(system, point, Metric::Euclidean, 0.01 * grid.pixel());
    Ok(scene
        .system()
        .map(nearest)
        .transpose()?
        .map_or(f64::INFINITY, |found| found.distance / grid.pixel()))
}

pub fn distance(scene: &Scene, grid: &Grid, values: &[f32]) -> Result<f64> {
    worst(grid, values, |point, value| Ok((value - distance_at(scene, grid, point)?).abs()))
}

/// The largest difference from `expected`, where a pixel is clear of the attractor.
fn outside(
    scene: &Scene,
    grid: &Grid,
    values: &[f32],
    expected: impl Fn([f64; 2]) -> Result<f64>,
) -> Result<f64> {
    worst(grid, values, |point, value| match distance_at(scene, grid, point)? > 1.1 {
        true => Ok((value - expected(point)?).abs()),
        false => Ok(0.0),
    })
}

pub fn escape(scene: &Scene, grid: &Grid, values: &[f32]) -> Result<f64> {
    let (Some(system), Some((center, radius))) =
        (scene.system(), frond::probe(scene, "1000,0")?.circle)
    else {
        return Ok(f64::INFINITY);
    };
    let escape = Escape::new(system, center, radius, Metric::Euclidean, EscapeKind::Continuous)?;
    outside(scene, grid, values, |point| escape.at(point))
}

pub fn potential(scene: &Scene, grid: &Grid, values: &[f32]) -> Result<f64> {
    outside(scene, grid, values, |[x, y]| {
        Ok(frond::probe(scene, &format!("{x},{y}"))?
            .potential
            .map_or(f64::INFINITY, |(value, _)| value))
    })
}

/// In pixels. The sponge's front face is a carpet: a ray that meets it outside the holes stops there,
/// and one through the large hole goes on.
pub fn sponge(_: &Scene, grid: &Grid, depths: &[f32]) -> Result<f64> {
    let forward = (TARGET - EYE).normalize();
    let right = forward.cross(DVec3::Z).normalize();
    worst(grid, depths, |[x, y], depth| {
        let direction = (forward + right * x + right.cross(forward) * y).normalize();
        let face = -EYE.y / direction.y;
        let (point, pixel) = ((EYE + direction * face).to_array(), face * grid.pixel());
        let across = [point[0], point[2]];
        let in_hole = |level| across.iter().all(|x| (x * 3f64.powi(level)) as u32 % 3 == 1);
        let on_carpet = across.iter().all(|x| (0.0..1.0).contains(x)) && !(1..=8).any(in_hole);
        Ok(if on_carpet {
            (depth - face).abs() / pixel
        } else if across.iter().all(|x| (x - 0.5).abs() < 0.1) && depth < face + 0.05 {
            f64::INFINITY
        } else {
            0.0
        })
    })
}
