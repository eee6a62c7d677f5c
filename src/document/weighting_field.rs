//! A map's `weighting` table.

use super::tree::Node;
use crate::error::Result;
use crate::spec::params::Values;
use crate::spec::weighting_field::{CellMetric, CellValue, Fractal, Noise, WeightingField};

const KEYS: [&str; 13] = [
    "noise",
    "seed",
    "frequency",
    "octaves",
    "fractal",
    "gain",
    "lacunarity",
    "cell",
    "metric",
    "before_affine",
    "weights",
    "color",
    "jitter",
];
const MAX_OCTAVES: f64 = 32.0;

pub(super) fn read(table: &Node, values: &Values) -> Result<WeightingField> {
    table.check_keys(&KEYS)?;
    let number = |key, default| table.number_or(key, default, -1e9..=1e9, values);
    let seeds = f64::from(i32::MIN)..=f64::from(i32::MAX);
    Ok(WeightingField {
        noise: table.choice_or("noise", Noise::Simplex, Noise::ALL)?,
        seed: table.number_or("seed", 0.0, seeds, values)?.round() as i32,
        frequency: number("frequency", 1.0)?,
        octaves: table.number_or("octaves", 1.0, 1.0..=MAX_OCTAVES, values)?.round() as u32,
        fractal: table.choice_or("fractal", Fractal::Fbm, Fractal::ALL)?,
        gain: number("gain", 0.5)?,
        lacunarity: number("lacunarity", 2.0)?,
        cell: table.choice_or("cell", CellValue::Second, CellValue::ALL)?,
        metric: table.choice_or("metric", CellMetric::Euclidean, CellMetric::ALL)?,
        before_affine: table.get("before_affine").map_or(Ok(false), Node::flag)?,
        weights: number("weights", 0.0)?,
        color: number("color", 0.0)?,
        jitter: number("jitter", 0.0)?,
    })
}
