//! Follows a few orbits of a map or a flow on the host, to find its attractors and their scales.

use glam::DVec3;

use crate::spec::orbit_formula::OrbitFormula;
use crate::spec::program::interpreter::{Interpreter, LANES, Lanes};
use crate::system::{Extent, Random};

/// The batches of orbits, the most steps that each takes to settle, and then the points that it gives.
const MAP: [usize; 3] = [8, 100_000, 16];
const FLOW: [usize; 3] = [1, 150_000, 128];
/// The steps between those points. A prime, so that they go round any shorter cycle. A dear map takes the second.
const GAPS: [usize; 2] = [251, 31];
/// The most additions, or their worth, that settling may take: for a map, and for a flow.
const WORK: [u64; 2] = [250_000_000, 600_000_000];
/// Orbits start within the first of these distances from the origin from which any stays bounded.
const REACHES: [f64; 3] = [0.1, 2.0, 20.0];
/// A flow's time step turns or stretches its neighbourhood by about this much at most.
const STRAIN: f64 = 0.25;
/// The least and the most steps that a flow's walkers take to part from one another.
const WARMUP: [u32; 2] = [2000, 12_000];

/// What the walkers need to know of the orbits.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    pub time_step: f64,
    /// The colours at the palette's ends.
    pub colors: [f64; 2],
    /// How far apart walkers start from one settled point, and the steps in which they part unseen.
    pub scatter: f64,
    pub warmup: u32,
}

impl Default for Survey {
    fn default() -> Self {
        Self { time_step: 0.0, colors: [0.0, 1.0], scatter: 1e-6, warmup: 100 }
    }
}

/// The x, y, z and colour of each of some orbits.
#[derive(Clone, Copy)]
struct Batch([Lanes; 4]);

impl Batch {
    fn of(points: [DVec3; LANES]) -> Self {
        Self([points.map(|p| p.x), points.map(|p| p.y), points.map(|p| p.z), [0.0; LANES]])
    }

    fn points(&self) -> [DVec3; LANES] {
        std::array::from_fn(|lane| DVec3::new(self.0[0][lane], self.0[1][lane], self.0[2][lane]))
    }
}

fn is_bounded(point: DVec3) -> bool {
    point.length() < 1e9
}

struct Stepper<'a> {
    formula: &'a OrbitFormula,
    motion: Interpreter<'a>,
    time_step: f64,
}

impl Stepper<'_> {
    fn run(&mut self, Batch([x, y, z, color]): Batch, steps: usize) -> Batch {
        let mut state = [x, y, z, color, [self.time_step; LANES]];
        for step in 0..steps {
            self.motion.advance(&mut state);
            if step % 100 == 99 {
                // Numbers near underflow are slow.
                state[..self.formula.space]
                    .iter_mut()
                    .flatten()
                    .for_each(|x| *x += 1e-30 * x.signum());
                if !state[0].iter().any(|x| x.is_finite()) {
                    break;
                }
            }
        }
        Batch([state[0], state[1], state[2], state[3]])
    }

    /// Whether a half turn about z takes each orbit to another, as in many flows.
    fn is_symmetric(&mut self, batch: Batch) -> bool {
        let turned = self.run(Batch::of(batch.points().map(half_turn)), 1).points();
        self.run(batch, 1)
            .points()
            .into_iter()
            .zip(turned)
            .all(|(point, turned)| !is_bounded(point) || half_turn(point) == turned)
    }

    /// The greatest rate at which the flow moves a neighbour of each point away from it.
    fn strain_rates(&mut self, batch: Batch) -> Vec<f64> {
        let (time_step, mut rates) =
            (std::mem::replace(&mut self.time_step, 1e-7), [0.0f64; LANES]);
        let (points, after) = (batch.points(), self.run(batch, 1).points());
        for axis in &DVec3::AXES[..self.formula.space] {
            let shifts = points.map(|point| *axis * 1e-3 * (point.length() + 1e-3));
            let moved = self
                .run(Batch::of(std::array::from_fn(|lane| points[lane] + shifts[lane])), 1)
                .points();
            for (lane, rate) in rates.iter_mut().enumerate() {
                *rate = rate.max(
                    (moved[lane] - after[lane] - shifts[lane]).length()
                        / (1e-7 * shifts[lane].length()),
                );
            }
        }
        self.time_step = time_step;
        (0..LANES)
            .filter(|&lane| is_bounded(points[lane]) && rates[lane].is_finite())
            .map(|lane| rates[lane])
            .collect()
    }

    /// Follows the flow with steps that suit where it is, and keeps one that suits nearly everywhere on the later part of the way.
    fn choose_time_step(&mut self, mut batch: Batch) {
        let mut rates = Vec::new();
        for round in 0..200 {
            let now = self.strain_rates(batch);
            self.time_step = 0.4 * STRAIN / now.iter().fold(1e-3, |most, &rate| rate.max(most));
            rates.extend(now.into_iter().filter(|_| round >= 50));
            batch = self.run(batch, 100);
        }
        self.time_step =
            quantile(&mut rates, 0.995).map_or(self.time_step, |rate| STRAIN / rate.max(1e-3));
    }

    /// The steps in which most points that start `scatter` apart come to be `apart`.
    fn parting_steps(&mut self, mut batch: Batch, scatter: f64, apart: f64) -> u32 {
        let mut twins = Batch::of(batch.points().map(|point| point + scatter * DVec3::X));
        let have_parted = |_: &u32| {
            (batch, twins) = (self.run(batch, 500), self.run(twins, 500));
            batch
                .points()
                .iter()
                .zip(twins.points())
                .filter(|(a, b)| a.distance(*b) > apart)
                .count()
                > LANES / 2
        };
        // Orbits that never part are not chaotic, and need no time for it.
        (500..=WARMUP[1])
            .step_by(500)
            .find(have_parted)
            .map_or(WARMUP[0], |steps| steps.max(WARMUP[0]))
    }
}

fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let at = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(at, f64::total_cmp).1)
}

/// Where orbits start. Those from one fixed point are nudged apart.
fn starts(formula: &OrbitFormula, reach: f64, count: usize, random: &mut Random) -> Vec<Batch> {
    let mut given = formula
        .start
        .as_ref()
        .map(|start| (Interpreter::new(start), if start.code.is_constant() { 1e-6 } else { 0.0 }));
    let mut batch = || {
        let points: [DVec3; LANES] = std::array::from_fn(|_| random.vector(formula.space));
        let Some((start, nudge)) = &mut given else {
            return Batch::of(points.map(|point| point * reach));
        };
        let [x, y, z] = start.run(&Batch::of(points).0);
        Batch::of(std::array::from_fn(|lane| {
            DVec3::new(x[lane], y[lane], z[lane]) * (1.0 + *nudge * points[lane])
        }))
    };
    (0..count).map(|_| batch()).collect()
}

fn half_turn(point: DVec3) -> DVec3 {
    point * DVec3::new(-1.0, -1.0, 1.0)
}

/// Points of the orbits that stay bounded, a box around those orbits, and what else was learnt.
pub(super) fn settle(formula: &OrbitFormula) -> (Vec<DVec3>, Extent, Survey) {
    let [batches, transient, kept] = if formula.is_flow { FLOW } else { MAP };
    let affordable = (WORK[usize::from(formula.is_flow)]
        / (formula.motion.code.host_cost() * (batches * LANES) as u64))
        as usize;
    let gap = GAPS[usize::from(affordable < 2 * kept * GAPS[0])];
    let transient = transient.min(affordable / if gap == GAPS[0] { 1 } else { 4 }).max(200);
    let (mut stepper, mut random) = (
        Stepper {
            formula,
            motion: Interpreter::new(&formula.motion),
            time_step: formula.time_step.unwrap_or(0.0),
        },
        Random::new(0),
    );
    let mut step = Interpreter::new(&formula.step);
    for reach in REACHES {
        let (mut points, mut corners, mut colors, mut last) =
            (Vec::new(), Vec::new(), Vec::new(), None);
        for mut batch in starts(formula, reach, batches, &mut random) {
            if formula.is_flow && formula.time_step.is_none() {
                stepper.choose_time_step(batch);
            }
            batch = stepper.run(batch, transient);
            let (mut boxes, mut samples) = (batch.points().map(|point| [point; 2]), Vec::new());
            for taken in 0..kept * gap {
                let Batch([x, y, z, color]) = batch;
                batch = Batch(step.run(&[x, y, z, color, [stepper.time_step; LANES]]));
                boxes.iter_mut().zip(batch.points()).for_each(|([min, max], point)| {
                    (*min, *max) = (min.min(point), max.max(point))
                });
                samples.extend((taken % gap == 0).then_some(batch));
            }
            for lane in (0..LANES).filter(|&lane| {
                boxes[lane].into_iter().chain([batch.points()[lane]]).all(is_bounded)
            }) {
                corners.extend(boxes[lane]);
                points.extend(
                    samples.iter().map(|Batch([x, y, z, _])| DVec3::new(x[lane], y[lane], z[lane])),
                );
                colors.extend(
                    samples
                        .iter()
                        .map(|sample| sample.0[3][lane])
                        .filter(|color| color.is_finite()),
                );
                last = Some(batch);
            }
        }
        let Some(last) = last else { continue };
        // A flow has few orbits, which would share themselves unevenly between two attractors that mirror each other.
        if formula.is_flow
            && formula.start.as_ref().is_none_or(|start| !start.code.is_constant())
            && stepper.is_symmetric(last)
        {
            [points, corners] = [points, corners].map(|points| {
                points.into_iter().flat_map(|point| [point, half_turn(point)]).collect()
            });
        }
        let extent = Extent::of(&corners);
        let (size, magnitude) =
            (extent.size().max_element(), extent.min.abs().max(extent.max.abs()).max_element());
        let mut survey =
            Survey { time_step: stepper.time_step, scatter: 8e-7 * magnitude, ..Survey::default() };
        if formula.is_flow {
            survey.scatter = 1e-4 * size;
            survey.warmup = stepper.parting_steps(last, survey.scatter, size / 20.0);
        }
        if let (true, Some(low), Some(high)) =
            (formula.colors_by_speed, quantile(&mut colors, 0.005), quantile(&mut colors, 0.995))
        {
            survey.colors = [low, high.max(low + 1e-3 * low.abs() + 1e-12)];
        }
        return (points, extent, survey);
    }
    (Vec::new(), Extent::of(&[DVec3::ZERO]), Survey::default())
}
