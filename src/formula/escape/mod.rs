//! The fields of a formula in the complex plane: escape time, potential and distance.
//!
//! A `Kernel` follows the orbits: `direct` in world coordinates, or by perturbation where floats would not do.
//! Unless the scene gives the `iterations`, pilots over the whole picture find them first, so all tiles agree.

mod direct;
mod iterations;
mod pass;

use std::sync::Arc;
use std::time::Duration;

use bytemuck::Zeroable;

use super::deep::{Perturbation, References};
use super::grid::Grid;
use super::range::FieldFilms;
use crate::error::{Error, Result};
use crate::film::{Content, Film, Integrator, Progress, Purpose, Range, Step, Target};
use crate::gpu::Readback;
use crate::spec::escape_formula::EscapeFormula;
use crate::spec::formula::{Exterior, ExteriorValue};
use crate::system::real;
use iterations::Verdict;
pub(super) use pass::Kernel;
use pass::{Pass, Setup};

/// log₂ of the smallest film pixel whose orbit is followed directly: for its values, and in a picture. The rounding of
/// floats moves a pixel by about 2⁻²³, which shows in its time long before it shows in its colour.
const LOG_DIRECT_PIXEL: [f64; 2] = [-15.0, -20.5];
/// The most iterations that pilots try in world coordinates, and with a reference for each of its points.
const MOST_DIRECT: u32 = 1 << 20;
const MOST_FOR_A_POINT: u32 = 4096;
/// A note is given if this share of the pixels is neither seen to escape nor to stay.
const DOUBTFUL: f64 = 0.05;
const UNDECIDED: &str = "some pixels had all their `iterations` without escaping or settling; they count as inside, and may not be";

/// As `formula/escape.wgsl` numbers them.
#[derive(Clone, Copy, PartialEq)]
enum Output {
    Escape,
    Discrete,
    Potential,
    Distance,
    /// Only the overlay, with the colours of the measure, and with the inside marked.
    Set,
}

/// The radius at which an orbit of this `degree` ends. One step from within stays in the range of floats.
pub(super) fn bailout(degree: f64) -> f64 {
    1e14f64.powf(1.0 / degree).min(1e4)
}

/// What is being done.
enum Phase {
    /// The kernel is made ready for so many iterations.
    Preparing(u32),
    Running(Box<Pass>, u32),
    /// A pilot's times are on their way back.
    Judging(Readback, u32),
    Fitting,
}

pub(crate) struct ExteriorRender {
    target: Target,
    formula: Arc<EscapeFormula>,
    perturbation: Option<Perturbation>,
    /// With the most iterations that it serves, and the most that pilots try.
    kernel: Option<(Kernel, u32)>,
    most_iterations: u32,
    grid: Grid,
    output: Output,
    radius: f64,
    /// Whether the distance is needed, to draw the set or as the field.
    needs_distance: bool,
    is_pilot: bool,
    phase: Phase,
    films: FieldFilms,
    progress: Progress,
}

impl ExteriorRender {
    /// A formula without `has_distance` is not overlaid with its thin parts.
    pub fn new(
        mut target: Target,
        formula: &Arc<EscapeFormula>,
        exterior: Exterior,
        has_distance: bool,
        references: &References,
    ) -> Result<Self> {
        let (content, output, radius) = match exterior.value {
            ExteriorValue::Escape { radius, discrete } => {
                (Content::Time, if discrete { Output::Discrete } else { Output::Escape }, radius)
            }
            ExteriorValue::Potential | ExteriorValue::Height => {
                (Content::Potential, Output::Potential, Exterior::RADIUS)
            }
            ExteriorValue::Distance => (Content::Distance, Output::Distance, Exterior::RADIUS),
            ExteriorValue::Set => (Content::Distance, Output::Set, Exterior::RADIUS),
        };
        if output == Output::Set {
            target.range = Some(Range::UNIT);
        }
        // Without a parameter, a view around a critical point shrinks by a power in one step.
        let power = if formula.has_parameter { 0.0 } else { formula.degree.unwrap_or(1.0) - 1.0 };
        let log_pixel =
            power * target.projection.log_radius().min(0.0) - real::log2(&target.projection.scale);
        let is_close = log_pixel
            < LOG_DIRECT_PIXEL[usize::from(target.purpose == Purpose::Picture)]
            && output != Output::Set
            && formula.is_polynomial;
        let perturbation =
            is_close.then(|| Perturbation::new(formula, &target.projection, references)).flatten();
        if is_close && perturbation.is_none() && log_pixel < -100.0 {
            return Err(Error::input(
                "the step's leading coefficient vanishes at the view's centre; move that a little",
            ));
        }
        Ok(Self {
            formula: formula.clone(),
            grid: perturbation.as_ref().map_or_else(
                || Grid::in_world(&target),
                |perturbation| Grid::around(&target, perturbation.middle),
            ),
            perturbation,
            kernel: None,
            most_iterations: MOST_DIRECT,
            output,
            radius,
            needs_distance: has_distance
                && (target.purpose == Purpose::Picture || content == Content::Distance),
            is_pilot: exterior.iterations.is_none(),
            phase: Phase::Preparing(exterior.iterations.unwrap_or(iterations::FIRST)),
            films: FieldFilms::new(&target, content),
            progress: Progress::default(),
            target,
        })
    }

    /// The kernel for `iterations`, and the count that it can really take. `None` while its reference is not finished.
    fn kernel(&mut self, iterations: u32, slice: Duration) -> Option<(Kernel, u32)> {
        let gpu = &self.target.gpu;
        if self.kernel.as_ref().is_none_or(|(_, serves)| *serves < iterations) {
            self.kernel = Some(match &self.perturbation {
                None => (direct::kernel(gpu, &self.formula, self.output == Output::Set), u32::MAX),
                Some(perturbation) => {
                    let prepared = perturbation.prepare(gpu, iterations, slice)?;
                    let by_length = prepared
                        .length
                        .saturating_mul(MOST_FOR_A_POINT)
                        .clamp(MOST_DIRECT, iterations::MOST);
                    self.most_iterations = prepared.most_iterations.unwrap_or(by_length);
                    (
                        prepared.kernel,
                        prepared.most_iterations.map_or(u32::MAX, |most| most.min(iterations)),
                    )
                }
            });
        }
        self.kernel.clone().map(|(kernel, serves)| (kernel, serves.min(iterations)))
    }

    fn start_pass(&self, kernel: &Kernel, iterations: u32) -> Pass {
        let gpu = &self.target.gpu;
        let pilot_films = self.is_pilot.then(|| {
            [(); 2].map(|()| gpu.texture([iterations::SIDE; 2], wgpu::TextureFormat::Rg32Float))
        });
        let (grid, output) = if self.is_pilot {
            (self.grid.spread(&self.target, iterations::SIDE), Output::Escape)
        } else {
            (self.grid, self.output)
        };
        let setup = Setup {
            matrix: grid.rows(),
            corner: grid.corner.as_vec2().to_array(),
            middle: grid.middle,
            size: grid.size,
            exponent: grid.exponent,
            pixel: grid.pixel as f32,
            output: output as u32,
            log_radius: self.radius.ln() as f32,
            bailout: self.formula.degree.map_or(self.radius.min(1e18), bailout).powi(2) as f32,
            degree: self.formula.degree.unwrap_or(2.0) as f32,
            ..Setup::zeroed()
        };
        Pass::new(
            gpu,
            kernel,
            self.needs_distance,
            (setup, iterations),
            pilot_films.as_ref().map_or(self.films.textures(), <[_; 2]>::each_ref),
        )
    }

    fn after_pilot(&mut self, times: Readback, iterations: u32) -> Result<Phase> {
        let times: Vec<f32> =
            times.take::<[f32; 2]>(&self.target.gpu)?.iter().map(|[time, _]| *time).collect();
        let verdict = iterations::judge(&times, iterations, self.most_iterations);
        self.is_pilot = matches!(verdict, Verdict::Try(_));
        let (Verdict::Enough(count) | Verdict::Try(count)) = verdict;
        Ok(Phase::Preparing(count))
    }
}

impl Integrator for ExteriorRender {
    fn advance(&mut self, slice: Duration) -> Result<Step> {
        let (gpu, mut step) = (self.target.gpu.clone(), Step::Ready);
        self.phase = match std::mem::replace(&mut self.phase, Phase::Fitting) {
            Phase::Preparing(wanted) => match self.kernel(wanted, slice) {
                Some((kernel, iterations)) => {
                    if iterations < wanted {
                        self.progress.note(format!("`iterations` is taken as {iterations}, the longest that a reference orbit may be"));
                    }
                    Phase::Running(Box::new(self.start_pass(&kernel, iterations)), iterations)
                }
                None => Phase::Preparing(wanted),
            },
            Phase::Running(mut pass, iterations) => match pass.advance(&gpu, slice)? {
                Some(next) => {
                    (step, self.progress.fraction) =
                        (next, if self.is_pilot { 0.0 } else { pass.fraction() });
                    Phase::Running(pass, iterations)
                }
                None if self.is_pilot => {
                    Phase::Judging(gpu.read_texture_later(&pass.textures[0]), iterations)
                }
                None => {
                    // Other formulas may be chaotic inside, where no orbit ever settles.
                    if pass.undecided() > DOUBTFUL && self.formula.is_polynomial {
                        self.progress.note(UNDECIDED);
                    }
                    Phase::Fitting
                }
            },
            Phase::Judging(times, iterations) if times.is_ready() => {
                self.after_pilot(times, iterations)?
            }
            Phase::Judging(times, iterations) => {
                step = Step::Blocked(times.ticket.clone());
                Phase::Judging(times, iterations)
            }
            Phase::Fitting => {
                let waiting = self.films.fit_range(&self.target)?;
                (self.progress.done, self.progress.fraction) = (waiting.is_none(), 1.0);
                step = waiting.map_or(Step::Ready, Step::Blocked);
                Phase::Fitting
            }
        };
        Ok(step)
    }

    fn progress(&self) -> &Progress {
        &self.progress
    }

    fn film(&self) -> &Film {
        &self.films.films[0]
    }

    fn films(&self) -> &[Film] {
        &self.films.films
    }
}

/// Checks that the shaders of `formula` translate.
#[cfg(test)]
pub(crate) fn check_shaders(formula: &EscapeFormula) {
    [false, true]
        .into_iter()
        .for_each(|addressed| check_kernel(direct::shader(formula, addressed).0));
}

#[cfg(test)]
fn check_kernel(kernel: crate::gpu::Shader) {
    for derivative in [false, true] {
        let shader = pass::EscapeShader {
            kernel: kernel.clone(),
            derivative,
            sliced: derivative,
            state_words: pass::STATE_WORDS,
        }
        .build();
        crate::gpu::layout::check(
            &shader,
            &[Setup::LAYOUT, pass::Limits::LAYOUT, pass::Queue::LAYOUT],
        );
    }
}

#[cfg(test)]
#[test]
fn the_perturbed_kernels_are_portable() {
    super::deep::sample_shaders().into_iter().for_each(check_kernel);
}
