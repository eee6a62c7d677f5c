//! The graph of Σ sin(λⁱx) / λ^(εi) from i = 1 over [0, 2π], with its measure even in x (Kocić §1).
//!
//! The view is cut into columns. The host sums the terms that are slow across a column into a parabola,
//! and gives the next ones their phases there, which f32 could not find. The terms after those turn
//! a thousand times within a column, and together they are taken as normal noise.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::gpu::shader::shader;
use crate::histogram::walks::{Walk, WalkerProgram, words};
use crate::spec::Projection;
use crate::system::Extent;
use crate::system::real::{self, BASE_BITS, Point, Real, real};

const COLUMNS: usize = 2048;
/// The radians across a column of the slowest and the fastest term that the shader sums.
const RESOLVED: [f64; 2] = [1.0 / 8.0, 1024.0];

shader! {
    pub(super) struct WeierstrassShader("formula/weierstrass") {}
}

/// Each term's frequency, its amplitude, and its phase at `x`.
fn terms([lambda, epsilon]: [f64; 2], x: &Real) -> impl Iterator<Item = [f64; 3]> {
    // λ means the decimal that was written.
    let base = real::decimal(((lambda * 1e12).round() as i64).into(), -12, BASE_BITS);
    (1..).scan(x / (Real::pi(BASE_BITS) << 1), move |turns, i| {
        *turns *= &base;
        Some([
            lambda.powi(i),
            lambda.powf(-epsilon * f64::from(i)),
            TAU * real::float(&turns.fract()),
        ])
    })
}

fn height(constants: [f64; 2], x: &Real, most: usize) -> f64 {
    terms(constants, x)
        .take(most)
        .take_while(|term| term[0] < 1e100)
        .map(|[_, amplitude, phase]| amplitude * phase.sin())
        .sum()
}

pub(super) fn extent([lambda, epsilon]: [f64; 2]) -> Extent {
    let point = |at: u32| {
        let x = TAU * f64::from(at) / 8191.0;
        DVec3::new(
            x,
            (1..120)
                .map(|i| (lambda.powi(i) * x).sin() / lambda.powf(epsilon * f64::from(i)))
                .sum(),
            0.0,
        )
    };
    Extent::of(&(0..8192).map(point).collect::<Vec<_>>())
}

/// A point of the graph to dive to.
pub(super) fn dive_target(constants: [f64; 2]) -> Point {
    let x = real(2.5, BASE_BITS);
    [x.clone(), real(height(constants, &x, 4000), BASE_BITS), Real::ZERO]
}

/// The walkers for `projection`. Their points are in its pixels from its centre, along the world's axes.
pub(crate) fn walkers(
    constants: [f64; 2],
    projection: &Projection,
) -> impl Fn(u32) -> WalkerProgram + use<> {
    let ([x, y, _], scale) =
        (real::sum(&projection.center, &projection.origin), real::float(&projection.scale));
    let half = (projection.rotation.transpose().abs()
        * DVec2::from_array(projection.size.map(f64::from)).extend(0.0)
        / 2.0
        + 80.0)
        / scale;
    let [left, right] = [(-half.x).max(-real::float(&x)), half.x.min(TAU - real::float(&x))];
    let width = (right - left).max(1e-30) / COLUMNS as f64;
    let mut slow: Vec<[f64; 3]> = terms(constants, &x)
        .take_while(|term| term[0] * width < RESOLVED[1] && term[1] * scale > 1e-3)
        .collect();
    let ratio = constants[0].powf(-constants[1]);
    let deviation = ratio.powi(slow.len() as i32 + 1) / (2.0 - 2.0 * ratio * ratio).sqrt();
    let mut fast = slow.split_off(slow.partition_point(|term| term[0] * width < RESOLVED[0]));
    fast.resize(fast.len().next_multiple_of(4), [0.0; 3]);
    let fast: &[[[f64; 3]; 4]] = fast.as_chunks().0;

    let mut table = vec![
        [left * scale, width * scale, COLUMNS as f64, (fast.len() + 1) as f64],
        [deviation * scale, -half.y * scale, half.y * scale, 0.0],
    ];
    table.extend(
        fast.iter()
            .flat_map(|four| [four.map(|term| term[0] * width), four.map(|term| term[1] * scale)]),
    );
    let middle = real::float(&y);
    for column in 0..COLUMNS {
        let offset = left + (column as f64 + 0.5) * width;
        let parabola = |&[frequency, amplitude, phase]: &[f64; 3]| {
            let ((sin, cos), turn) = ((phase + frequency * offset).sin_cos(), frequency * width);
            amplitude * DVec3::new(sin, turn * cos, -turn * turn * sin / 2.0)
        };
        let sum = (slow.iter().map(parabola).sum::<DVec3>() - DVec3::X * middle) * scale;
        table.push(sum.extend(column as f64 / COLUMNS as f64).into());
        table.extend(
            fast.iter()
                .map(|four| four.map(|[frequency, _, phase]| (phase + frequency * offset) % TAU)),
        );
    }
    if right <= left {
        table[0][0] = 1e9;
    }
    let (table, cost) =
        (table.into_iter().map(words).collect::<Vec<_>>(), 25 + 4 * fast.len() as u64);
    move |steps| WalkerProgram {
        shader: WeierstrassShader {}.build(),
        table: table.clone(),
        walk: Walk { steps, warmup: 0, cost },
    }
}
