//! Reference orbits: those of one pixel and of the critical points, in big numbers.

use super::expansion::{Expansion, Start};
use super::fixed::Fixed;
use super::scaled::Scaled;
use crate::formula::escape::bailout;

/// The most points in all the orbits of a reference. With their skips they fill a table of 200 MB.
const MOST_POINTS: usize = 1 << 23;

#[derive(Clone, Copy)]
pub(super) struct OrbitPoint {
    /// From the nearest critical point, which has the index `critical`.
    pub offset: Scaled,
    pub critical: u8,
    /// log₂ of how far the pixel must move to bring this point onto the critical point.
    log_reach: f32,
}

struct Orbit {
    points: Vec<OrbitPoint>,
    /// The next point, unless the orbit has escaped; and its offset's derivative by the pixel.
    next: Option<Fixed>,
    derivative: Scaled,
    /// The least `log_reach` so far.
    least_reach: f32,
}

/// It grows as views need it, and what it has never changes. So the frames of a dive can share it.
pub(super) struct Reference {
    pub expansion: Expansion,
    /// One for each critical point, and then the pixel's own unless that is one of them.
    orbits: Vec<Orbit>,
    bits: usize,
}

/// How much of a reference a view needs.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub iterations: u32,
    /// log₂ of the distance from the reference's pixel to the farthest one. An orbit may end where some
    /// pixel's meets a critical point: to go on from there costs no more digits than that distance has.
    pub log_radius: f64,
}

impl Reference {
    pub fn new(expansion: Expansion, bits: usize) -> Self {
        let orbit = |first: &Fixed, derivative| Orbit {
            points: Vec::new(),
            next: Some(first.clone()),
            derivative,
            least_reach: f32::INFINITY,
        };
        let mut orbits: Vec<Orbit> = expansion
            .critical
            .iter()
            .map(|critical| orbit(&critical.point, Scaled::ZERO))
            .collect();
        let ([first, derivative], has_parameter) =
            (&expansion.first, !expansion.pixel_terms.is_empty());
        if expansion.start == Start::Elsewhere || !has_parameter {
            orbits.push(orbit(first, expansion.in_offsets(derivative)));
        }
        Self { expansion, orbits, bits }
    }

    /// The orbit that pixels start on, and the index in it.
    pub fn start(&self) -> (usize, usize) {
        match self.expansion.start {
            Start::Critical { point, steps }
                if self.orbits.len() == self.expansion.critical.len() =>
            {
                (point, steps)
            }
            _ => (self.orbits.len() - 1, 0),
        }
    }

    /// The most iterations that an orbit serves if it does not end.
    pub fn most_iterations(&self) -> u32 {
        (MOST_POINTS / self.orbits.len() - 64) as u32
    }

    fn most_points(&self, need: Need) -> usize {
        need.iterations.min(self.most_iterations()) as usize + 2
    }

    /// Works for about so many `nanoseconds`; returns whether it has all that is needed.
    pub fn extend(&mut self, need: Need, nanoseconds: u64) -> bool {
        let (expansion, words) = (&self.expansion, self.bits as f64 / 64.0);
        let cost =
            (expansion.degree() - 1) as f64 * (300.0 + 4.0 * words * words.min(8.0 * words.sqrt()));
        let (most, mut steps) = (self.most_points(need), (nanoseconds as f64 / cost) as usize + 1);
        let log_bailout = bailout(expansion.degree() as f64).log2();
        for orbit in &mut self.orbits {
            while orbit.points.len() < most
                && f64::from(orbit.least_reach) >= need.log_radius
                && orbit.next.is_some()
            {
                if steps == 0 {
                    return false;
                }
                orbit.step(expansion, log_bailout);
                steps -= 1;
            }
        }
        true
    }

    /// The points of each orbit that serve `need`, and whether all orbits end by themselves within them.
    pub fn orbits(&self, need: Need) -> (Vec<&[OrbitPoint]>, bool) {
        let mut all_end = true;
        let orbits = self.orbits.iter().map(|orbit| {
            let points = &orbit.points[..orbit.points.len().min(self.most_points(need))];
            let end = points.iter().position(|point| f64::from(point.log_reach) < need.log_radius);
            all_end &= end.is_some() || orbit.next.is_none() && points.len() == orbit.points.len();
            end.map_or(points, |end| &points[..=end])
        });
        (orbits.collect(), all_end)
    }
}

impl Orbit {
    fn step(&mut self, expansion: &Expansion, log_bailout: f64) {
        let Some(z) = self.next.take() else { return };
        let (critical, offset) = expansion.locate(&z);
        let log_offset = offset.log2();
        let log_reach = match (self.derivative.is_zero(), offset.is_zero()) {
            (true, _) if self.points.is_empty() => f32::INFINITY,
            (_, true) => f32::NEG_INFINITY,
            _ => (log_offset - self.derivative.log2()) as f32,
        };
        self.points.push(OrbitPoint { offset, critical: critical as u8, log_reach });
        self.least_reach = self.least_reach.min(log_reach);
        let ([slope], [by_pixel, _]) =
            (expansion.taylor(critical, offset), expansion.pixel_term(critical, offset, 0));
        self.derivative = slope * self.derivative.conjugate_if(expansion.is_conjugate) + by_pixel;
        self.next = (log_offset <= log_bailout).then(|| expansion.next(z));
    }
}
