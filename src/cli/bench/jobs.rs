//! One job of each kind of rendering: its rate, where its time goes, and whether it is right.

use frond::reference::Grid;
use frond::{Gpu, Scene};
use serde_json::{Value, json};

use super::checks;
use crate::cli::Outcome;

/// A job doubles its side until it takes so many seconds, which bounds its time on any device.
const LONG_ENOUGH: f64 = 0.4;
const FIRST_SIDE: u32 = 64;

/// The largest error of some values that a job gave.
type Check = fn(&Scene, &Grid, &[f32]) -> frond::Result<f64>;

struct Job {
    name: &'static str,
    /// A built-in scene, or TOML.
    source: &'static str,
    settings: &'static [(&'static str, &'static str)],
    /// The centre and the span of a view of the plane.
    view: Option<([f64; 2], f64)>,
    /// For each pixel; a job without them has its rate in pixels.
    samples: Option<u64>,
    check: Check,
    /// The most that the check may find.
    limit: f64,
}

const FERN: Job = Job {
    name: "cut",
    source: "fern",
    settings: &[("method", "cut")],
    view: Some(([0.23, 5.01], 10.7)),
    samples: Some(64),
    check: checks::measure,
    limit: 0.02,
};

const GASKET: Job = Job {
    name: "distance",
    source: "gasket",
    settings: &[("field", "distance")],
    view: Some(([0.51, 0.42], 1.37)),
    samples: None,
    check: checks::distance,
    limit: 0.25,
};

const JOBS: [Job; 7] = [
    FERN,
    Job { name: "chaos", settings: &[("method", "chaos")], ..FERN },
    Job {
        name: "flame",
        source: checks::FLAME,
        settings: &[],
        view: Some(([0.0, 0.0], 3.0)),
        check: checks::flame,
        limit: 0.05,
        ..FERN
    },
    GASKET,
    Job {
        name: "escape",
        settings: &[("field", "escape")],
        check: checks::escape,
        limit: 0.01,
        ..GASKET
    },
    Job {
        name: "potential",
        settings: &[("field", "potential")],
        check: checks::potential,
        limit: 0.0011,
        ..GASKET
    },
    Job {
        name: "solid",
        source: "menger",
        settings: checks::CAMERA,
        view: None,
        check: checks::sponge,
        limit: 0.5,
        ..GASKET
    },
];

impl Job {
    fn scene(&self, side: u32) -> frond::Result<(Scene, Grid)> {
        let mut scene = match self.source.contains('\n') {
            true => Scene::from_toml(self.source)?,
            false => Scene::builtin(self.source)?,
        };
        scene.set_all(self.settings.iter().copied())?;
        scene.set("size", &format!("{side}x{side}"))?;
        if let Some(([x, y], span)) = self.view {
            scene.set_all([("view.center", &*format!("{x},{y}")), ("span", &span.to_string())])?;
        }
        if let Some(samples) = self.samples {
            scene.set("samples", &(samples * u64::from(side).pow(2)).to_string())?;
        }
        let (center, span) = self.view.unwrap_or(([0.0; 2], checks::CAMERA_SPAN));
        Ok((scene, Grid::new(center, span, [side as usize; 2])))
    }

    fn run(&self, gpu: &Gpu, largest: u32) -> Outcome<Value> {
        let mut side = FIRST_SIDE;
        loop {
            let (scene, grid) = self.scene(side)?;
            // The shaders are compiled before the time is taken. Only those of solids vary with the size.
            if side == FIRST_SIDE || self.view.is_none() {
                frond::values(gpu, &scene)?;
            }
            let ((values, progress), timings) = gpu.profile(|| frond::values(gpu, &scene))?;
            let seconds = timings.total.as_secs_f64();
            if seconds < LONG_ENOUGH && 2 * side <= largest {
                side *= 2;
                continue;
            }
            let (unit, count) = match self.samples {
                Some(_) => ("samples", progress.samples),
                None => ("pixels", values.len() as u64),
            };
            let finite = !values.iter().any(|value| value.is_nan());
            let error = if finite { (self.check)(&scene, &grid, &values)? } else { f64::INFINITY };
            return Ok(json!({
                "job": self.name,
                "side": side,
                "unit": unit,
                "rate": count as f64 / seconds,
                "seconds": seconds,
                "gpu_seconds": timings.device.map(|time| time.as_secs_f64()),
                "host_seconds": timings.host.as_secs_f64(),
                "error": error,
                "limit": self.limit,
                "right": error <= self.limit,
            }));
        }
    }
}

/// A row for each job, in pictures of at most `largest` pixels a side.
pub fn run(gpu: &Gpu, largest: u32) -> Outcome<Vec<Value>> {
    JOBS.iter().map(|job| job.run(gpu, largest)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_check_passes_the_result_and_fails_its_mirror_image() {
        let gpu = Gpu::new().unwrap();
        for job in JOBS {
            let (scene, grid) = job.scene(FIRST_SIDE).unwrap();
            let (mut values, _) = frond::values(&gpu, &scene).unwrap();
            let right = (job.check)(&scene, &grid, &values).unwrap();
            values.reverse();
            let wrong = (job.check)(&scene, &grid, &values).unwrap();
            assert!(
                right <= job.limit && wrong > 5.0 * job.limit,
                "{}: {right}, {wrong}",
                job.name
            );
        }
    }
}
