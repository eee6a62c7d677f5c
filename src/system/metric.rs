//! The three ways to measure a length (Hepting §2.7.3).

use glam::{DVec2, DVec3};

/// How the length of a vector in the plane is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// √(x² + y²).
    Euclidean,
    /// |x| + |y|.
    Manhattan,
    /// The larger of |x| and |y|.
    Chebyshev,
}

impl Metric {
    pub(crate) const ALL: &[(&str, Self)] = &[
        ("euclidean", Self::Euclidean),
        ("manhattan", Self::Manhattan),
        ("chebyshev", Self::Chebyshev),
    ];

    pub(crate) fn length(self, v: DVec2) -> f64 {
        match self {
            Self::Euclidean => v.length(),
            Self::Manhattan => v.abs().element_sum(),
            Self::Chebyshev => v.abs().max_element(),
        }
    }

    pub(crate) fn length_in_space(self, v: DVec3) -> f64 {
        match self {
            Self::Euclidean => v.length(),
            Self::Manhattan => v.abs().element_sum(),
            Self::Chebyshev => v.abs().max_element(),
        }
    }

    /// A u for which u · w never exceeds the length of w, and equals it for w = `v`.
    pub(crate) fn gauge(self, v: DVec3) -> DVec3 {
        match self {
            Self::Euclidean => v.normalize_or(DVec3::X),
            Self::Manhattan => v.signum(),
            Self::Chebyshev => DVec3::AXES[v.abs().max_position()] * v.signum(),
        }
    }

    /// The Euclidean radius of the least ball around its unit ball in so many dimensions.
    pub(crate) fn outer_radius(self, space: usize) -> f64 {
        if self == Self::Chebyshev { (space as f64).sqrt() } else { 1.0 }
    }

    /// The least and the greatest length of a plane vector whose Euclidean length is 1.
    pub(crate) fn stretch(self) -> (f64, f64) {
        match self {
            Self::Euclidean => (1.0, 1.0),
            Self::Manhattan => (1.0, std::f64::consts::SQRT_2),
            Self::Chebyshev => (std::f64::consts::FRAC_1_SQRT_2, 1.0),
        }
    }
}
