//! JWildfire's weighting fields: a noise, read at each point, that changes what a flame's map does there.

use super::named;

named! {
    pub(crate) enum Noise {
        Value = "value",
        Perlin = "perlin",
        Simplex = "simplex",
        Cubic = "cubic",
        White = "white",
        Cellular = "cellular",
    }
}

named! {
    /// How the octaves of a noise are summed.
    pub(crate) enum Fractal {
        Fbm = "fbm",
        Billow = "billow",
        Ridged = "ridged",
    }
}

named! {
    /// What cellular noise makes of the distances to its nearest two points.
    pub(crate) enum CellValue {
        Random = "random",
        First = "first",
        Second = "second",
        Sum = "sum",
        Difference = "difference",
        Product = "product",
        Quotient = "quotient",
    }
}

named! {
    /// How it measures those. The Euclidean distance is squared, and `natural` adds the other two.
    pub(crate) enum CellMetric {
        Euclidean = "euclidean",
        Manhattan = "manhattan",
        Natural = "natural",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WeightingField {
    pub noise: Noise,
    pub seed: i32,
    pub frequency: f64,
    pub octaves: u32,
    pub fractal: Fractal,
    /// The factors of the amplitude and of the frequency from one octave to the next.
    pub gain: f64,
    pub lacunarity: f64,
    pub cell: CellValue,
    pub metric: CellMetric,
    /// Whether it is read before the map's affine part, and not after.
    pub before_affine: bool,
    /// For the value v, the variations' weights are multiplied by 1 + v `weights`, and the colour likewise.
    pub weights: f64,
    pub color: f64,
    /// The result is moved by this times the noise there, along each axis.
    pub jitter: f64,
}
