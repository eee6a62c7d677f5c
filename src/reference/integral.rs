//! Integrals over the attractor, with a bound on the error (HPS §5.2).

use std::collections::VecDeque;

use glam::DVec3;

use super::need_bounds;
use crate::error::{Error, Result};
use crate::system::moments::moments;
use crate::system::{Charge, Graph, ROOT, System, Word};

/// The most pieces in one integral.
const MAX_PIECES: usize = 200_000_000;

/// Integrates functions against one of a system's measures.
///
/// ```
/// use frond::reference::{Charge, Integral};
///
/// let scene = frond::Scene::builtin("cantor")?;
/// let integral = Integral::new(scene.system().unwrap(), Charge::Invariant)?;
/// // Within `r` of `x`, the square of x changes by at most r (2 |x| + r).
/// let (value, error) = integral.of(|[x, ..]| x * x, |[x, ..], r| r * (2.0 * x.abs() + r), 1e-4)?;
/// assert!((value - 3.0 / 8.0).abs() <= error && error <= 1e-4);
/// # Ok::<(), frond::Error>(())
/// ```
pub struct Integral<'a> {
    system: &'a System,
    graph: Graph,
}

impl<'a> Integral<'a> {
    /// # Errors
    /// If the system has no bounds.
    pub fn new(system: &'a System, charge: Charge) -> Result<Self> {
        need_bounds(system)?;
        Ok(Self {
            system,
            graph: if charge == Charge::Uniform {
                system.uniform_graph()
            } else {
                system.graph.clone()
            },
        })
    }

    /// The integral of `f`, and a bound on its error that is at most `tolerance`.
    ///
    /// `change(x, r)` must bound how much `f` differs from `f(x)` within the distance `r` of `x`.
    /// A piece is split until that is at most `tolerance`, and then counts at its ball's centre.
    ///
    /// # Errors
    /// If that takes too many pieces, as it does where `f` is not continuous.
    pub fn of(
        &self,
        f: impl Fn([f64; 3]) -> f64,
        change: impl Fn([f64; 3], f64) -> f64,
        tolerance: f64,
    ) -> Result<(f64, f64)> {
        let (mut sum, mut error) = (0.0, 0.0);
        let mut open = vec![(Word::empty(ROOT), 1.0)];
        for _ in 0..MAX_PIECES {
            let Some((word, mass)) = open.pop() else { return Ok((sum, error)) };
            let ball = &self.system.shape().balls[word.state];
            let center =
                (word.map.transform_point3(ball.center) + self.system.definition.origin).into();
            let (radius, edges) =
                (word.ratio() * ball.radius, &self.graph.states[word.state].edges);
            match change(center, radius) {
                doubt if doubt <= tolerance => {
                    (sum, error) = (sum + mass * f(center), error + mass * doubt)
                }
                _ if radius < 1e-14 * ball.radius => break,
                _ => open.extend(edges.iter().map(|edge| (word.then(edge), mass * edge.chance))),
            }
        }
        Err(Error::input("the integral needs a larger tolerance, or a smoother function"))
    }

    /// The potential ∫ log(1 / ‖x − y‖) dμ(y) at a point of the plane, and a bound on its error.
    /// Distances below `nearest` count as `nearest`, which keeps the function continuous.
    ///
    /// # Errors
    /// As for [`of`](Self::of).
    pub fn potential(&self, [x, y]: [f64; 2], nearest: f64, tolerance: f64) -> Result<(f64, f64)> {
        let apart = |point: [f64; 3]| DVec3::from(point).distance(DVec3::new(x, y, 0.0));
        let kernel = |distance: f64| -distance.max(nearest).ln();
        let change = |point, radius: f64| {
            let distance = apart(point);
            (kernel(distance - radius) - kernel(distance))
                .max(kernel(distance) - kernel(distance + radius))
        };
        self.of(|point| kernel(apart(point)), change, tolerance)
    }

    /// As [`potential`](Self::potential), with each piece counted at its centre of mass. The error
    /// is then of second order in the piece's size, so far fewer pieces are needed. In space the kernel is 1 / r.
    pub(crate) fn potential_by_means(
        &self,
        point: DVec3,
        nearest: f64,
        tolerance: f64,
    ) -> (f64, f64) {
        let (all, point) = (
            moments(&self.graph.in_unit_balls(&self.system.shape().balls)),
            point - self.system.definition.origin,
        );
        let (mut sum, mut error, mut work) = (0.0, 0.0, 4_000_000usize);
        let mut open = VecDeque::from([(Word::empty(ROOT), 1.0)]);
        while let Some((word, mass)) = open.pop_front() {
            let (ball, edges) =
                (&self.system.shape().balls[word.state], &self.graph.states[word.state].edges);
            let (mean, size) = (all[word.state].mean, word.ratio() * ball.radius);
            let apart = word.map.transform_point3(ball.center + mean * ball.radius).distance(point);
            let (radius, variance) = (
                size * (1.0 + mean.length()),
                size * size * all[word.state].covariance.diagonal().element_sum(),
            );
            let least = (apart - radius).max(nearest);
            let kernel = |r: f64| {
                if self.system.space() == 3 { 1.0 / r.max(nearest) } else { -r.max(nearest).ln() }
            };
            let curvature =
                if self.system.space() == 3 { 2.0 / least.powi(3) } else { 1.0 / least.powi(2) };
            let crude = kernel(least) - kernel(apart + radius);
            let doubt = if least > nearest { crude.min(variance * curvature / 2.0) } else { crude };
            if doubt > tolerance && mass * doubt > 1e-6 * tolerance && work > 0 {
                work = work.saturating_sub(edges.len());
                open.extend(edges.iter().map(|edge| (word.then(edge), mass * edge.chance)));
            } else {
                (sum, error) = (sum + mass * kernel(apart), error + mass * doubt);
            }
        }
        (sum, error)
    }
}
