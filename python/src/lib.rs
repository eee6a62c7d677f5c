//! The compiled part of the Python module. `python/frond` converts arguments and results, and this
//! calls the library.

#[path = "../../src/cli/facts.rs"]
mod facts;
mod measure;
mod pixels;
mod scene;
mod work;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use frond::Progress;
use pyo3::prelude::*;
use serde_json::json;

use pixels::Pixels;
use scene::{Animation, Scene};
use work::{Watch, at_once, device, in_background};

/// An array's bytes, and how its render went, as JSON.
type Rendered = (Pixels, String);

fn report(progress: &Progress) -> String {
    let Progress { error, bound, samples, kept_samples, log10_mass, notes, .. } = progress;
    let facts = json!({
        "error": error,
        "bound": bound,
        "samples": samples,
        "notes": notes,
        "new_samples": samples.saturating_sub(*kept_samples),
        "log10_mass": log10_mass.filter(|log| log.is_finite()),
    });
    facts.to_string()
}

fn follow(watch: &Watch) -> impl FnMut(&Progress) -> ControlFlow<()> {
    |progress| match watch.goes_on(progress.fraction) {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    }
}

#[pyfunction]
fn values(scene: Scene, tell: &Bound<'_, PyAny>) -> PyResult<Rendered> {
    let (values, progress) = in_background(tell.py(), Some(tell), move |watch| {
        Ok(frond::values_with_progress(&device()?, &scene.0, follow(watch))?)
    })?;
    Ok((Pixels::of(values, "f4"), report(&progress)))
}

#[pyfunction]
fn render(scene: Scene, tell: &Bound<'_, PyAny>) -> PyResult<Rendered> {
    let (picture, progress) = in_background(tell.py(), Some(tell), move |watch| {
        Ok(frond::render_with_progress(&device()?, &scene.0, follow(watch))?)
    })?;
    Ok((Pixels::of(picture.into_raw(), "u1"), report(&progress)))
}

#[pyfunction]
fn frame(animation: Animation, number: usize, tell: &Bound<'_, PyAny>) -> PyResult<Rendered> {
    let (picture, progress) = in_background(tell.py(), Some(tell), move |watch| {
        Ok(animation.0.render(&device()?, number, follow(watch))?)
    })?;
    Ok((Pixels::of(picture.into_raw(), "u1"), report(&progress)))
}

/// Numbers beyond any part's are as wrong as 0.
fn part(number: i64, count: i64) -> frond::Result<frond::Part> {
    let [number, count] = [number, count].map(|it| it.clamp(0, u32::MAX.into()) as u32);
    frond::Part::new(number, count)
}

#[pyfunction]
fn check_part(py: Python<'_>, number: i64, count: i64) -> PyResult<()> {
    at_once(py, || Ok(part(number, count).map(drop)?))
}

#[pyfunction]
fn save(
    scene: Scene,
    path: PathBuf,
    tell: &Bound<'_, PyAny>,
    time: Option<Duration>,
    which: Option<(i64, i64)>,
) -> PyResult<String> {
    in_background(tell.py(), Some(tell), move |watch| {
        let mut options = frond::SaveOptions::default();
        (options.time, options.part) = (time, which.map(|it| part(it.0, it.1)).transpose()?);
        Ok(report(&frond::save_with_options(&device()?, &scene.0, path, &options, follow(watch))?))
    })
}

#[pyfunction]
fn save_frame(
    py: Python<'_>,
    animation: Animation,
    path: PathBuf,
    frame: usize,
    file: PathBuf,
) -> PyResult<Vec<String>> {
    in_background(py, None, move |watch| {
        Ok(animation.0.save_frame(&device()?, &path, frame, &file, || watch.is_stopped())?)
    })
}

#[pyfunction]
fn save_animation(
    animation: Animation,
    path: PathBuf,
    tell: &Bound<'_, PyAny>,
) -> PyResult<Vec<String>> {
    in_background(tell.py(), Some(tell), move |watch| {
        let frames = animation.0.frames();
        let tell = |progress: &frond::AnimationProgress| {
            watch.goes_on(1.0 - progress.left as f64 / frames as f64);
        };
        Ok(animation.0.save_until(&device()?, &path, 0..frames, tell, || watch.is_stopped())?.notes)
    })
}

#[pyfunction]
fn info(py: Python<'_>, scene: Scene) -> PyResult<String> {
    in_background(py, None, move |_| Ok(facts::info(&scene.0)?.to_string()))
}

#[pyfunction]
fn probe(py: Python<'_>, scene: Scene, at: String) -> PyResult<(String, Vec<String>)> {
    in_background(py, None, move |_| {
        let probe = frond::probe(&scene.0, &at)?;
        Ok((facts::probe(&scene.0, &probe).to_string(), probe.notes))
    })
}

#[pyfunction]
fn builtin_names() -> Vec<&'static str> {
    frond::Scene::builtin_names().collect()
}

#[pyfunction]
fn entries(py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
    in_background(py, None, move |_| {
        Ok(frond::Library::open(path)?.entries().iter().map(|entry| entry.name().into()).collect())
    })
}

#[pyfunction]
fn devices(py: Python<'_>) -> PyResult<Vec<String>> {
    at_once(py, || Ok(frond::Gpu::adapters()?))
}

#[pymodule]
mod _frond {
    #[pymodule_export]
    use super::measure::{BoxCounts, exact_dimensions, points, probe_points};
    #[pymodule_export]
    use super::work::use_device;
    #[pymodule_export]
    use super::{
        Animation, Scene, builtin_names, check_part, devices, entries, frame, info, probe, render,
        save, save_animation, save_frame, values,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
