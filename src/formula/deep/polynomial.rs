//! Polynomials in one variable with big coefficients, listed from the constant up.

use glam::DVec2;

use crate::system::complex::Complex;
use crate::system::real::real;

/// Roots that f64 finds nearer together than this share of their size may be one multiple root.
const CLUSTER: f64 = 0.02;

pub(super) fn value(coefficients: &[Complex], z: &Complex) -> Complex {
    coefficients.iter().rev().fold(Complex::ZERO, |sum, coefficient| sum.times(z).plus(coefficient))
}

/// The coefficients of p(`origin` + δ) in powers of δ.
pub(super) fn shifted(coefficients: &[Complex], origin: &Complex) -> Vec<Complex> {
    let mut shifted = coefficients.to_vec();
    for done in 0..shifted.len() {
        for at in (done..shifted.len() - 1).rev() {
            shifted[at] = shifted[at].plus(&shifted[at + 1].times(origin));
        }
    }
    shifted
}

pub(super) fn derivative(coefficients: &[Complex]) -> Vec<Complex> {
    let terms = coefficients.iter().enumerate().skip(1);
    terms.map(|(power, coefficient)| coefficient.scaled(&real(power as f64, 64))).collect()
}

/// A distinct root, and how often it is one.
pub(super) struct Root {
    pub point: Complex,
    pub multiplicity: usize,
}

/// The roots to about so many `bits`. The last coefficient must not be 0.
pub(super) fn roots(coefficients: &[Complex], bits: usize) -> Vec<Root> {
    let degree = coefficients.len() - 1;
    let is_root = |root: &Root| {
        let around = shifted(coefficients, &root.point);
        let scale = around[root.multiplicity].log_length();
        around[..root.multiplicity]
            .iter()
            .all(|lower| lower.log_length() < scale - 0.75 * bits as f64)
    };
    // A root of multiplicity m is a simple one of the (m − 1)th derivative.
    let of_cluster = |cluster: &[DVec2]| {
        let simple =
            (1..cluster.len()).fold(coefficients.to_vec(), |polynomial, _| derivative(&polynomial));
        let mean = cluster.iter().sum::<DVec2>() / cluster.len() as f64;
        Root { point: polished(&simple, mean, bits), multiplicity: cluster.len() }
    };
    let only = of_cluster(&vec![DVec2::ZERO; degree]);
    if is_root(&only) {
        return vec![only];
    }
    let zeros = coefficients.iter().take_while(|coefficient| coefficient.is_zero()).count();
    let mut found =
        Vec::from_iter((zeros > 0).then_some(Root { point: Complex::ZERO, multiplicity: zeros }));
    let mut left = rough_roots(&coefficients[zeros..]);
    while let Some(&first) = left.first() {
        let cluster: Vec<DVec2> = left
            .extract_if(.., |root| {
                *root == first || root.distance(first) <= CLUSTER * first.length()
            })
            .collect();
        match Some(of_cluster(&cluster)).filter(is_root) {
            Some(root) => found.push(root),
            None => found.extend(cluster.chunks(1).map(of_cluster)),
        }
    }
    found
}

/// By the method of Durand and Kerner, in f64.
fn rough_roots(coefficients: &[Complex]) -> Vec<DVec2> {
    let divide = |a: DVec2, b: DVec2| a.rotate(DVec2::new(b.x, -b.y)) / b.length_squared();
    let (degree, leading) = (coefficients.len() - 1, coefficients[coefficients.len() - 1].over(0));
    let monic: Vec<DVec2> =
        coefficients.iter().map(|coefficient| divide(coefficient.over(0), leading)).collect();
    let radius = (0..degree)
        .map(|power| monic[power].length().powf(1.0 / (degree - power) as f64))
        .fold(1e-30, f64::max);
    let mut roots: Vec<DVec2> =
        (0..degree).map(|at| radius * DVec2::from_angle(0.4 + 2.4 * at as f64)).collect();
    for at in (0..200 * degree).map(|round| round % degree) {
        let value = monic
            .iter()
            .rev()
            .fold(DVec2::ZERO, |sum, &coefficient| sum.rotate(roots[at]) + coefficient);
        let others = (0..degree)
            .filter(|&other| other != at)
            .fold(DVec2::X, |product, other| product.rotate(roots[at] - roots[other]));
        roots[at] -=
            Some(divide(value, others)).filter(|step| step.is_finite()).unwrap_or_default();
    }
    roots
}

/// By Newton's method, which doubles the bits in each step.
fn polished(coefficients: &[Complex], rough: DVec2, bits: usize) -> Complex {
    let (slopes, mut root) = (derivative(coefficients), Complex::new(rough, bits));
    for _ in 0..bits.ilog2() + 4 {
        let Some(inverse) = value(&slopes, &root).reciprocal() else { break };
        let step = value(coefficients, &root).times(&inverse);
        root = root.minus(&step);
        if step.log_length() < root.log_length().max(0.0) - bits as f64 {
            break;
        }
    }
    root
}
