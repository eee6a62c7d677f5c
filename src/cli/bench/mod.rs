//! `frond bench`: this adapter's speed, without the start of the process and of its shaders.

mod checks;
mod jobs;

use std::time::Instant;

use frond::{Gpu, Scene};
use serde_json::{Value, json};

use super::Outcome;
use super::console::say;

const TOLERANCE: f64 = 0.01;

/// The samples of a pixel in the chaos game's rows.
const CHAOS_SAMPLES: f64 = 64.0;

pub fn run(gpu: &Gpu, size: Option<&str>, json: bool, device: Option<&str>) -> Outcome {
    let mut sized = Scene::builtin("fern")?;
    sized.set("size", size.unwrap_or("2048x2048"))?;
    let jobs = jobs::run(gpu, sized.size().into_iter().fold(1, u32::max))?;
    // A slow device gets smaller pictures, so that the chaos game takes at most two seconds.
    let rate = jobs.iter().find(|row| row["job"] == "chaos").and_then(|row| row["rate"].as_f64());
    let quick = |side: &u32| CHAOS_SAMPLES * f64::from(side * side) <= 2.0 * rate.unwrap_or(0.0);
    let side = [1024, 512, 256].into_iter().find(quick).unwrap_or(128);
    let size = &size.map_or(format!("{side}x{side}"), String::from);
    let mut rows = Vec::new();
    for name in ["fern", "dragon", "gasket"] {
        let mut scene = Scene::builtin(name)?;
        scene.set("size", size)?;
        rows.push(measure(gpu, &scene, name, "cut", ("tolerance", TOLERANCE))?);
        // The chaos game would take long to get there, so only its rate is measured.
        let pixels = scene.size().map(f64::from).iter().product::<f64>();
        rows.push(measure(gpu, &scene, name, "chaos", ("samples", CHAOS_SAMPLES * pixels))?);
    }
    let motions = motions(device)?;
    if json {
        let all = json!({ "adapter": gpu.name(), "size": size, "jobs": jobs, "measure": rows, "motion": motions });
        say(format!("{all:#}"))
    } else {
        say(format!("{}\n", gpu.name()))?;
        print_jobs(&jobs)?;
        say(format!("\nThe measure at {size}"))?;
        print_measures(&rows)?;
        print_motions(&motions)
    }
}

fn gpu_seconds(row: &Value) -> String {
    row["gpu_seconds"].as_f64().map_or("-".into(), |seconds| format!("{seconds:.3}"))
}

fn print_jobs(rows: &[Value]) -> Outcome {
    say(format!(
        "{:<10}{:>6}{:>20}{:>9}{:>9}{:>9}  check",
        "job", "side", "rate", "seconds", "on GPU", "on host"
    ))?;
    rows.iter().try_for_each(|row| {
        let [side, rate, seconds, host, error, limit] = ["side", "rate", "seconds", "host_seconds", "error", "limit"]
            .map(|key| row[key].as_f64().unwrap_or(f64::INFINITY));
        let [job, unit] = ["job", "unit"].map(|key| row[key].as_str().unwrap_or_default());
        let (rate, on_gpu) = (format!("{:.1} M {unit}/s", rate / 1e6), gpu_seconds(row));
        let verdict = if row["right"] == true { "right" } else { "WRONG" };
        say(format!("{job:<10}{side:>6}{rate:>20}{seconds:>9.3}{on_gpu:>9}{host:>9.3}  {verdict}: off by {error:.1e}, of {limit} allowed"))
    })
}

fn print_measures(rows: &[Value]) -> Outcome {
    say(format!(
        "{:<8}{:<8}{:>10}{:>9}{:>10}{:>10}{:>14}{:>12}",
        "scene", "method", "samples", "error", "seconds", "on GPU", "M samples/s", "s to 1%"
    ))?;
    rows.iter().try_for_each(|row| {
        let number = |key: &str| row[key].as_f64().unwrap_or(f64::NAN);
        let text = |key: &str| row[key].as_str().unwrap_or_default();
        let on_gpu = gpu_seconds(row);
        let mark = if row["extrapolated"] == true { "~" } else { "" };
        say(format!(
            "{:<8}{:<8}{:>10.2e}{:>9.4}{:>10.3}{on_gpu:>10}{:>14.0}{:>12}",
            text("scene"),
            text("method"),
            number("samples"),
            number("error"),
            number("seconds"),
            number("samples_per_second") / 1e6,
            format!("{mark}{:.2}", number("seconds_to_tolerance")),
        ))
    })
}

fn print_motions(motions: &[Value]) -> Outcome {
    if motions.is_empty() {
        return say("\nMotion in the window was not timed: that needs a display.");
    }
    say(format!(
        "\n{:<36}{:>11}{:>15}{:>12}",
        "motion at 1280x720", "redraw ms", "moving ms, 95%", "pictures/s"
    ))?;
    motions.iter().try_for_each(|row| {
        let [redraw, moving, pictures] =
            ["redraw_seconds", "moving_seconds_p95", "pictures_per_second"]
                .map(|key| row[key].as_f64().unwrap_or(f64::NAN));
        say(format!(
            "{:<36}{:>11.1}{:>15.1}{pictures:>12.1}",
            row["name"].as_str().unwrap_or_default(),
            redraw * 1e3,
            moving * 1e3
        ))
    })
}

/// The scripted zooms and flights, where there is a display.
#[cfg(feature = "window")]
fn motions(device: Option<&str>) -> Outcome<Vec<Value>> {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !set("DISPLAY") && !set("WAYLAND_DISPLAY") {
        return Ok(Vec::new());
    }
    let row = |times: frond::MotionTimes| json!({ "name": times.name, "redraw_seconds": times.redraw, "moving_seconds_p95": times.moving, "pictures_per_second": times.pictures, "difference": times.difference });
    Ok(frond::time_motion(device)?.into_iter().map(row).collect())
}

#[cfg(not(feature = "window"))]
fn motions(_: Option<&str>) -> Outcome<Vec<Value>> {
    Ok(Vec::new())
}

fn measure(
    gpu: &Gpu,
    scene: &Scene,
    name: &str,
    method: &str,
    (key, goal): (&str, f64),
) -> Outcome<Value> {
    let mut scene = scene.clone();
    scene.set_all([("method", method), ("samples", "1000")])?;
    frond::values(gpu, &scene)?;
    scene.set_all([("samples", ""), (key, &goal.to_string())])?;
    let start = Instant::now();
    let ((_, progress), on_gpu) = gpu.timed(|| frond::values(gpu, &scene))?;
    let (seconds, error) = (start.elapsed().as_secs_f64(), progress.error.unwrap_or_default());
    let extrapolated = key == "samples";
    Ok(json!({
        "scene": name,
        "method": method,
        "samples": progress.samples,
        "error": error,
        "seconds": seconds,
        "gpu_seconds": on_gpu.map(|time| time.as_secs_f64()),
        "samples_per_second": progress.samples as f64 / seconds,
        "tolerance": TOLERANCE,
        "seconds_to_tolerance": if extrapolated { seconds * (error / TOLERANCE).powi(2) } else { seconds },
        "extrapolated": extrapolated,
    }))
}
