//! The kernels that JWildfire filters a flame's picture with.

use std::f64::consts::PI;

use super::named;

named! {
    pub(crate) enum FilterKernel {
        Gaussian = "gaussian",
        Box = "box",
        Triangle = "triangle",
        Hermite = "hermite",
        Quadratic = "quadratic",
        BSpline = "bspline",
        CatmullRom = "catrom",
        Mitchell = "mitchell",
        MitchellSmooth = "mitchell-smooth",
        Hamming = "hamming",
        Hanning = "hanning",
        Blackman = "blackman",
        Lanczos2 = "lanczos2",
        Lanczos3 = "lanczos3",
        SinePow5 = "sinepow5",
        SinePow10 = "sinepow10",
        SinePow15 = "sinepow15",
    }
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The cubics of Mitchell and Netravali (1988).
fn cubic(b: f64, c: f64, x: f64) -> f64 {
    let terms = match x {
        ..1.0 => [12.0 - 9.0 * b - 6.0 * c, 12.0 * b + 6.0 * c - 18.0, 0.0, 6.0 - 2.0 * b],
        ..2.0 => [-b - 6.0 * c, 6.0 * b + 30.0 * c, -12.0 * b - 48.0 * c, 8.0 * b + 24.0 * c],
        _ => [0.0; 4],
    };
    terms.into_iter().fold(0.0, |sum, term| sum * x + term) / 6.0
}

impl FilterKernel {
    /// The distance at which it ends, for a radius of 1.
    pub fn support(self) -> f64 {
        match self {
            Self::Box => 0.5,
            Self::Gaussian | Self::Quadratic => 1.5,
            Self::BSpline | Self::CatmullRom | Self::Mitchell | Self::MitchellSmooth => 2.0,
            Self::Lanczos2 => 2.0,
            Self::Lanczos3 => 3.0,
            _ => 1.0,
        }
    }

    /// Whether it has a negative rim.
    pub fn sharpens(self) -> bool {
        use FilterKernel::*;
        matches!(
            self,
            CatmullRom
                | Mitchell
                | MitchellSmooth
                | Hamming
                | Hanning
                | Blackman
                | Lanczos2
                | Lanczos3
        )
    }

    /// Its height at the distance `x`, up to a factor.
    pub fn at(self, x: f64) -> f64 {
        let window = |terms: [f64; 3]| {
            sinc(x) * (terms[0] + terms[1] * (PI * x).cos() + terms[2] * (2.0 * PI * x).cos())
        };
        let sine_pow = |power: f64| (4.0 * (power * x.log10()).exp() - 1.0).min(1.0).acos();
        match self {
            Self::Gaussian => (-2.0 * x * x).exp(),
            Self::Box => f64::from(x <= 0.5),
            Self::Triangle => (1.0 - x).max(0.0),
            Self::Hermite => cubic(0.0, 0.0, x),
            Self::Quadratic if x < 0.5 => 0.75 - x * x,
            Self::Quadratic => (1.5 - x).max(0.0).powi(2) / 2.0,
            Self::BSpline => cubic(1.0, 0.0, x),
            Self::CatmullRom => cubic(0.0, 0.5, x),
            Self::Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0, x),
            Self::MitchellSmooth => cubic(0.42, 0.29, x),
            Self::Hamming => window([0.54, 0.46, 0.0]),
            Self::Hanning => window([0.5, 0.5, 0.0]),
            Self::Blackman => window([0.42, 0.5, 0.08]),
            Self::Lanczos2 | Self::Lanczos3 => {
                f64::from(x < self.support()) * sinc(x) * sinc(x / self.support()).powi(2)
            }
            Self::SinePow5 => sine_pow(5.0),
            Self::SinePow10 => sine_pow(10.0),
            Self::SinePow15 => sine_pow(15.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::FilterKernel::*;

    #[test]
    fn the_splines_keep_an_even_picture_even() {
        for kernel in [Triangle, Hermite, Quadratic, BSpline, CatmullRom, Mitchell, MitchellSmooth]
        {
            for shift in [0.0, 0.2, 0.5, 0.9] {
                let sum: f64 = (-3..=3).map(|at| kernel.at((f64::from(at) + shift).abs())).sum();
                assert!((sum - 1.0).abs() < 1e-12, "{kernel} at {shift}: {sum}");
            }
        }
    }
}
