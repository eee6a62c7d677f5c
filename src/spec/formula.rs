//! The papers' dynamical systems, which are given by a formula and not by maps.

use glam::{DVec2, DVec3};

use super::{Field, named};
use crate::system::{Extent, mix};

named! {
    pub(crate) enum Kind {
        Julia = "julia",
        Mandelbrot = "mandelbrot",
        BarnsleyM3 = "barnsley-m3",
        Mandellambda = "mandellambda",
        Henon = "henon",
        Lorenz = "lorenz",
        Logistic = "logistic",
    }
}

impl Kind {
    /// The fields that it has, the default first.
    pub fn fields(self) -> &'static [Field] {
        match self {
            Self::Julia => &[Field::Measure, Field::Escape, Field::Potential, Field::Distance],
            Self::Mandelbrot | Self::Mandellambda => {
                &[Field::Escape, Field::Potential, Field::Distance]
            }
            Self::BarnsleyM3 => &[Field::Escape],
            Self::Henon | Self::Lorenz | Self::Logistic => &[Field::Measure],
        }
    }

    /// 2 in the plane, 3 in space.
    pub fn space(self) -> usize {
        if self == Self::Lorenz { 3 } else { 2 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FormulaField {
    /// The measure of its orbits, from so many samples a pixel.
    Measure {
        quality: f64,
    },
    Exterior(Exterior),
}

/// A field outside the set of points whose orbits stay bounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Exterior {
    pub value: ExteriorValue,
    /// The steps after which a point counts as never escaping.
    pub iterations: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ExteriorValue {
    /// The time is 0 on the circle of `radius`.
    Escape {
        radius: f64,
        discrete: bool,
    },
    Potential,
    Distance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Formula {
    pub kind: Kind,
    /// Julia's c as re and im; Hénon's a and b; or Lorenz's σ, ρ and β.
    pub constants: [f64; 3],
}

impl Formula {
    /// The time of one step along the Lorenz flow, short enough for its fastest turn.
    pub fn time_step(&self) -> f64 {
        0.4 / self.constants.iter().map(|x| x.abs()).sum::<f64>().max(40.0)
    }

    /// A box around what there is to see.
    pub fn extent(&self) -> Extent {
        let [a, b, c] = self.constants;
        let plane = |low: [f64; 2], high: [f64; 2]| {
            [low, high].map(|p| DVec2::from(p).extend(0.0)).to_vec()
        };
        let orbit = |start: DVec3, step: &dyn Fn(DVec3, u32) -> DVec3| -> Vec<DVec3> {
            let points = (0..20_000).scan(start, |p, at| {
                *p = step(*p, at);
                Some(*p)
            });
            points.skip(500).take_while(|p| p.length() < 1e6).collect()
        };
        let points = match self.kind {
            Kind::Julia => orbit(DVec3::X, &|p, at| {
                let square = p.truncate() - DVec2::new(a, b);
                let side = if mix(1, at.into()) & 1 == 0 { 1.0 } else { -1.0 };
                (DVec2::from_angle(square.to_angle() / 2.0) * square.length().sqrt() * side)
                    .extend(0.0)
            }),
            Kind::Henon => orbit(DVec3::splat(0.01), &|p, _| {
                DVec3::new(1.0 - a * p.x * p.x + p.y, b * p.x, 0.0)
            }),
            Kind::Lorenz => orbit(DVec3::new(1.0, 2.0, b), &|p, _| {
                let flow = |p: DVec3| {
                    DVec3::new(a * (p.y - p.x), p.x * (b - p.z) - p.y, p.x * p.y - c * p.z)
                };
                p + self.time_step() * flow(p + self.time_step() / 2.0 * flow(p))
            }),
            Kind::Mandelbrot => plane([-2.0, -1.15], [0.5, 1.15]),
            Kind::BarnsleyM3 => plane([-1.9, -1.2], [1.7, 1.2]),
            Kind::Mandellambda => plane([-2.0, -1.3], [4.0, 1.3]),
            Kind::Logistic => plane([2.8, 0.04], [3.97, 0.96]),
        };
        // An orbit that runs away or comes to rest has no size of its own.
        let middle = points.first().copied().unwrap_or_default();
        let least = DVec3::new(0.3, 0.3, if self.kind == Kind::Lorenz { 0.3 } else { 0.0 });
        let extent = Extent::of(&[&points[..], &[middle]].concat());
        Extent::of(&[extent.min, extent.max, extent.center() - least, extent.center() + least])
    }
}
