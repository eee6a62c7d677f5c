//! A polynomial formula at one pixel, expanded about its critical points.
//!
//! Perturbation loses digits only where an orbit passes a critical point w. So a point z is held as its
//! *offset* α(z − w) from the nearest one, where α makes the step's leading coefficient 1.

use glam::DVec2;

use super::fixed::{Fixed, FixedPolynomial};
use super::polynomial::{derivative, roots, shifted, value};
use super::scaled::Scaled;
use crate::spec::escape_formula::Polynomials;
use crate::system::complex::Complex;

pub(super) struct CriticalPoint {
    pub point: Fixed,
    /// Its offset from the first critical point.
    pub place: DVec2,
    /// The step in powers of the offset. Those below `order` are 0.
    pub taylor: Vec<Scaled>,
    pub order: usize,
}

/// Where the pixel's own orbit starts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// So many steps, 0 or 1, along the orbit of the critical point with this index.
    Critical {
        point: usize,
        steps: usize,
    },
    Elsewhere,
}

pub(super) struct Expansion {
    pub is_conjugate: bool,
    /// The step and its derivatives by z and by the pixel, in the formula's own coordinates.
    pub step: FixedPolynomial,
    pub by_z: FixedPolynomial,
    pub by_pixel: FixedPolynomial,
    /// The first point of the orbit, and its derivative by the pixel.
    pub first: [Fixed; 2],
    pub start: Start,
    pub critical: Vec<CriticalPoint>,
    alpha: Scaled,
    /// What a change δ of the pixel adds to the first offset: `[k]` is the coefficient of δᵏ⁺¹.
    pub start_terms: Vec<Scaled>,
    /// What it adds to each step: `[j][k]` is the coefficient of uʲδᵏ⁺¹, for the offset u from the first
    /// critical point. A Julia set has none.
    pub pixel_terms: Vec<Vec<Scaled>>,
}

impl Expansion {
    /// `None` where the step's leading coefficient vanishes.
    pub fn new(polynomials: &Polynomials, pixel: &Complex, bits: usize) -> Option<Self> {
        let (is_conjugate, degree) = (polynomials.is_conjugate, polynomials.step.len() - 1);
        let argument = |z: &Complex| if is_conjugate { z.conjugate() } else { z.clone() };
        let rows: Vec<Vec<Complex>> =
            polynomials.step.iter().map(|row| shifted(row, pixel)).collect();
        let column = |power: usize| {
            Vec::from_iter(rows.iter().map(|row| row.get(power).cloned().unwrap_or(Complex::ZERO)))
        };
        let (step, start) = (column(0), shifted(&polynomials.start, pixel));
        let leading =
            Some(Scaled::of(&step[degree])).filter(|leading| leading.exponent.abs() < 100)?.over(0);
        let turn = leading.to_angle()
            / if is_conjugate { -1.0 - degree as f64 } else { degree as f64 - 1.0 };
        let alpha = Scaled::new(
            DVec2::from_angle(turn) * leading.length().powf(1.0 / (degree - 1) as f64),
            0,
        );
        let in_offsets = |coefficients: &[Complex], origin: &Complex| {
            let inverse = alpha.reciprocal().conjugate_if(is_conjugate);
            let factors = std::iter::successors(Some(alpha), |&factor| Some(factor * inverse));
            Vec::from_iter(
                shifted(coefficients, origin)
                    .iter()
                    .zip(factors)
                    .map(|(coefficient, factor)| Scaled::of(coefficient) * factor),
            )
        };

        let roots = roots(&derivative(&step), bits);
        let critical = roots.iter().map(|root| {
            let (mut taylor, order) = (in_offsets(&step, &root.point), root.multiplicity + 1);
            taylor[..order].fill(Scaled::ZERO);
            let place = (alpha * Scaled::of(&argument(&root.point.minus(&roots[0].point)))).over(0);
            CriticalPoint { point: Fixed::new(&argument(&root.point), bits), place, taylor, order }
        });
        let is_start = |z: &Complex| z.minus(&start[0]).log_length() < 16.0 - bits as f64;
        let along_critical = roots.iter().enumerate().find_map(|(point, root)| {
            let steps =
                [argument(&root.point), value(&step, &root.point)].iter().position(is_start)?;
            Some(Start::Critical { point, steps })
        });
        let columns: Vec<Vec<Scaled>> =
            (1..rows[0].len()).map(|power| in_offsets(&column(power), &roots[0].point)).collect();
        let mut pixel_terms: Vec<Vec<Scaled>> = (0..=degree)
            .map(|power| columns.iter().map(|column| column[power]).collect())
            .collect();
        while pixel_terms.pop_if(|row| row.iter().all(|term| term.is_zero())).is_some() {}

        Some(Self {
            is_conjugate,
            step: FixedPolynomial::new(&step, bits),
            by_z: FixedPolynomial::new(&derivative(&step), bits),
            by_pixel: FixedPolynomial::new(&column(1)[..pixel_terms.len().max(1)], bits),
            first: [&start[0], start.get(1).unwrap_or(&Complex::ZERO)].map(|z| Fixed::new(z, bits)),
            start: along_critical.unwrap_or(Start::Elsewhere),
            critical: critical.collect(),
            alpha,
            start_terms: start[1..]
                .iter()
                .map(|coefficient| alpha * Scaled::of(coefficient))
                .collect(),
            pixel_terms,
        })
    }

    pub fn degree(&self) -> usize {
        self.critical[0].taylor.len() - 1
    }

    /// Whether the pixel is the parameter of a step with one critical point, whose orbit is followed. Such
    /// an orbit that has contracted much can only be bound for an attracting cycle.
    pub fn follows_the_critical_orbit(&self) -> bool {
        self.critical.len() == 1 && self.start != Start::Elsewhere && !self.pixel_terms.is_empty()
    }

    pub fn next(&self, z: Fixed) -> Fixed {
        self.step.at(&z.conjugate_if(self.is_conjugate))
    }

    /// log₂ of the size, in the formula's own coordinates, of the copy of a Julia set around the critical point with this
    /// index. `log_multiplier` is that of the steps that lead back there.
    pub fn log_copy_size(&self, critical: usize, log_multiplier: f64) -> f64 {
        let CriticalPoint { taylor, order, .. } = &self.critical[critical];
        -(log_multiplier + taylor[*order].log2()) / (order - 1) as f64 - self.alpha.log2()
    }

    /// A difference in the formula's own coordinates, as one of offsets.
    pub fn in_offsets(&self, difference: &Fixed) -> Scaled {
        self.alpha * difference.scaled()
    }

    /// The index of the critical point that is nearest to `z`, and the offset from it.
    pub fn locate(&self, z: &Fixed) -> (usize, Scaled) {
        let offset = |critical: &CriticalPoint| match critical.point.is_zero() {
            true => self.in_offsets(z),
            false => self.in_offsets(&z.minus(&critical.point)),
        };
        let offsets = self.critical.iter().map(offset).enumerate();
        offsets
            .min_by(|a, b| a.1.log2().total_cmp(&b.1.log2()))
            .expect("a polynomial has a critical point")
    }

    /// The coefficients of δ to δᴺ in the step of `offset` + δ from the critical point with this index.
    /// For a conjugate step they are those of the conjugate of δ.
    pub fn taylor<const N: usize>(&self, critical: usize, offset: Scaled) -> [Scaled; N] {
        let mut sums = [Scaled::ZERO; N];
        let (offset, mut value) = (offset.conjugate_if(self.is_conjugate), Scaled::ZERO);
        for (done, &coefficient) in self.critical[critical].taylor.iter().rev().enumerate() {
            for power in (0..done.min(N)).rev() {
                sums[power] =
                    sums[power] * offset + if power == 0 { value } else { sums[power - 1] };
            }
            value = value * offset + coefficient;
        }
        sums
    }

    /// The coefficient of δ^(`power` + 1) in what a change δ of the pixel adds to the step from that offset,
    /// and its derivative by the offset.
    pub fn pixel_term(&self, critical: usize, offset: Scaled, power: usize) -> [Scaled; 2] {
        let place = (offset + Scaled::new(self.critical[critical].place, 0))
            .conjugate_if(self.is_conjugate);
        let coefficients = self.pixel_terms.iter().rev().filter_map(|row| row.get(power));
        coefficients.fold([Scaled::ZERO; 2], |[value, slope], &coefficient| {
            [value * place + coefficient, slope * place + value]
        })
    }
}
