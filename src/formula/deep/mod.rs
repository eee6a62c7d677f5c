//! Zoom without end into the sets of polynomials, by perturbation.
//!
//! The host follows one pixel's orbit, and those of the critical points, in big numbers. The shader follows
//! each pixel's small difference δ from such a *reference orbit*, in f32 with an exponent of its own.
//!
//! - δ loses its digits when the pixel comes nearer to a critical point than to the reference. It is then
//!   *rebased*: it goes on as a difference from that critical point's orbit (Zhuoran, 2021). So there are no
//!   glitches to detect and mend.
//! - While δ is small, `skips` take many steps at once.

mod expansion;
mod fixed;
mod polynomial;
mod prefixes;
mod reference;
mod scaled;
pub(crate) mod search;
mod skips;
mod tables;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use glam::DVec2;

use super::escape::Kernel;
use crate::cache::Lru;
use crate::gpu::shader::shader;
use crate::gpu::{Gpu, lock};
use crate::histogram::walks::words;
use crate::spec::Projection;
use crate::spec::escape_formula::EscapeFormula;
use crate::system::complex::Complex;
use crate::system::real::{self, BASE_BITS};
use expansion::Expansion;
use fixed::Fixed;
use reference::{Need, Reference};
use scaled::Scaled;
use tables::{SHORTEST_SKIP, Tables};

/// The bits of a reference beyond those of the view's size. Their count rises in steps of this too.
const GUARD_BITS: usize = 96;

shader! {
    struct PerturbedShader("formula/perturbed") {
        degree: usize,
        critical_points: usize,
        conjugate: bool,
        /// The highest power of the pixel in the start, and the rows and columns of `Expansion::pixel_terms`.
        start_terms: usize,
        pixel_rows: usize,
        pixel_columns: usize,
        shortest_skip: usize,
    }
}

/// The latest references, by their formulas, pixels and bits.
#[derive(Default)]
pub(crate) struct References(Lru<(Arc<EscapeFormula>, Fixed, usize), Option<Shared>, 2>);

type Shared = Arc<Mutex<Reference>>;

/// The expansion at a pixel of no special kind.
fn any_expansion(formula: &EscapeFormula) -> Option<Expansion> {
    Expansion::new(
        &formula.polynomials(BASE_BITS)?,
        &Complex::new(DVec2::new(0.37, 0.61), BASE_BITS),
        BASE_BITS / 2,
    )
}

/// Whether `formula` follows the orbit of its only critical point, with the pixel as the parameter.
pub(super) fn follows_the_critical_orbit(formula: &EscapeFormula) -> bool {
    any_expansion(formula).is_some_and(|expansion| expansion.follows_the_critical_orbit())
}

/// The bits that tell apart the orbits of pixels within 2^`log_radius`. Without a parameter, passing a critical
/// point raises their difference to a power.
fn bits_for(formula: &EscapeFormula, log_radius: f64) -> usize {
    let power = if formula.has_parameter { 1.0 } else { formula.degree.unwrap_or(2.0) };
    ((-log_radius * power).max(0.0) as usize + GUARD_BITS).next_multiple_of(GUARD_BITS)
}

/// The reference of one view.
pub(super) struct Perturbation {
    reference: Shared,
    /// From the reference's pixel to the middle of the picture, in film pixels.
    pub middle: DVec2,
    log_radius: f64,
}

/// What the reference came to for some count of iterations.
pub(super) struct Prepared {
    pub kernel: Kernel,
    /// The points of its longest orbit.
    pub length: u32,
    /// If an orbit does not end, the most iterations that it can ever serve.
    pub most_iterations: Option<u32>,
}

impl Perturbation {
    /// `None` unless `formula` is a polynomial whose leading coefficient is not 0 in the view.
    pub fn new(
        formula: &Arc<EscapeFormula>,
        projection: &Projection,
        references: &References,
    ) -> Option<Self> {
        // The frames of a dive have one focus, while their centres may move.
        let apart =
            real::difference(&projection.center, &projection.focus).map(|x| x * &projection.scale);
        let (middle, half_size) = (
            (projection.rotation * real::rounded(&apart)).truncate(),
            DVec2::from_array(projection.size.map(f64::from)) / 2.0,
        );
        let (point, middle) = if middle.abs().cmple(half_size).all() {
            (&projection.focus, middle)
        } else {
            (&projection.center, DVec2::ZERO)
        };
        let log_radius = (middle.abs() + half_size).length().log2() - real::log2(&projection.scale);
        let bits = bits_for(formula, projection.log_radius());
        let pixel = Fixed::new(&Complex::of_point(real::sum(point, &projection.origin)), bits);
        let reference = references.0.get_or((formula.clone(), pixel, bits), |(_, pixel, _)| {
            let expansion = Expansion::new(
                &formula.polynomials(bits + 64)?,
                &pixel.complex().rounded(bits + 64),
                bits,
            )?;
            Some(Arc::new(Mutex::new(Reference::new(expansion, bits))))
        })?;
        Some(Self { reference, middle, log_radius })
    }

    /// Works on the reference for about a `slice`, and gives the kernel once that serves so many `iterations`.
    pub fn prepare(&self, gpu: &Gpu, iterations: u32, slice: Duration) -> Option<Prepared> {
        let (mut reference, need) =
            (lock(&self.reference), Need { iterations, log_radius: self.log_radius });
        if !reference.extend(need, slice.as_nanos() as u64) {
            return None;
        }
        let ((orbits, all_end), expansion) = (reference.orbits(need), &reference.expansion);
        let tables = Tables::new(expansion, &orbits, reference.start().0, self.log_radius);
        let shader = PerturbedShader {
            degree: expansion.degree(),
            critical_points: expansion.critical.len(),
            conjugate: expansion.is_conjugate,
            start_terms: expansion.start_terms.len(),
            pixel_rows: expansion.pixel_terms.len(),
            pixel_columns: expansion.pixel_terms.first().map_or(0, Vec::len),
            shortest_skip: SHORTEST_SKIP,
        };
        let terms =
            shader.pixel_rows + shader.degree * if shader.critical_points > 1 { 3 } else { 1 };
        let tables = [&self.constants(&reference, &tables), &tables.points, &tables.skips]
            .map(|table| gpu.table(table));
        Some(Prepared {
            kernel: Kernel {
                shader: shader.build(),
                tables: tables.into(),
                cost: terms.div_ceil(2) as u32,
            },
            length: orbits.iter().map(|orbit| orbit.len() as u32).max().unwrap_or(0),
            most_iterations: (!all_end).then(|| reference.most_iterations()),
        })
    }

    /// As `prepare` of `formula/perturbed.wgsl` reads them.
    fn constants(&self, reference: &Reference, tables: &Tables) -> Vec<[u32; 4]> {
        let (expansion, (orbit, index)) = (&reference.expansion, reference.start());
        let (degree, depth) = (expansion.degree() as f64, (-self.log_radius).max(0.0) + 16.0);
        // Any other orbit may contract once by passing a critical point, and still escape.
        let interior =
            if expansion.follows_the_critical_orbit() { -10.0 } else { -degree * depth - 100.0 };
        let [interior, least_factor, ..] =
            words([2.0 * interior, -2.0 * ((degree - 1.0) * depth + 40.0), 0.0, 0.0]);
        let complex = |term: &Scaled| words([term.over(0).x, term.over(0).y, 0.0, 0.0]);
        let mut table =
            vec![[tables.starts[orbit] + index as u32, tables.blocks, interior, least_factor]];
        table.extend(tables.prefixes);
        table.extend(
            expansion.start_terms.iter().chain(expansion.pixel_terms.iter().flatten()).map(complex),
        );
        for (critical, &start) in expansion.critical.iter().zip(&tables.starts) {
            let [x, y, ..] = words([critical.place.x, critical.place.y, 0.0, 0.0]);
            table.push([x, y, start, critical.order as u32]);
            table.extend(critical.taylor[1..].iter().map(complex));
        }
        table
    }
}

#[cfg(test)]
pub(super) fn sample_shaders() -> Vec<crate::gpu::Shader> {
    let shader = |[degree, critical_points, start_terms, pixel_rows, pixel_columns]: [usize; 5],
                  conjugate| {
        PerturbedShader {
            degree,
            critical_points,
            conjugate,
            start_terms,
            pixel_rows,
            pixel_columns,
            shortest_skip: SHORTEST_SKIP,
        }
        .build()
    };
    vec![
        shader([2, 1, 1, 1, 1], false),
        shader([3, 1, 1, 0, 0], true),
        shader([5, 4, 0, 3, 2], true),
    ]
}

#[cfg(test)]
pub(crate) fn have_one_reference(formula: &Arc<EscapeFormula>, views: [Projection; 2]) -> bool {
    let references = References::default();
    let [first, second] =
        views.map(|view| Perturbation::new(formula, &view, &references).unwrap().reference);
    Arc::ptr_eq(&first, &second)
}
