//! `frond render`.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use frond::{Field, Progress, Scene};

use super::args::SceneArgs;
use super::console::{Console, say};
use super::{OpenGpu, Outcome, files, on_device, signal};

pub fn run(
    args: &SceneArgs,
    output: Option<&Path>,
    json: bool,
    open_gpu: OpenGpu,
    console: &Console,
) -> Outcome {
    let start = Instant::now();
    let scene = args.load(console)?;
    let named = output.map_or_else(|| args.default_output(&scene, "png"), Path::to_path_buf);
    let piped = files::is_stream(&named).then(|| files::Piped::new(json)).transpose()?;
    let path = piped.as_ref().map_or(named.clone(), files::Piped::path);
    scene.check(&path)?;
    files::check_keeps(&args.scene, &path)?;
    signal::catch();
    let mut bar = console.bar();
    let mut watch = |now: &Progress| {
        bar.show(now.fraction, &quality(&scene, now).join(", "));
        if signal::was_caught() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let progress = on_device(open_gpu, |gpu| frond::save(gpu, &scene, &path, &mut watch));
    drop(bar);
    if signal::was_caught()
        && progress.is_err()
        && path.with_added_extension("checkpoint").exists()
        && piped.is_none()
    {
        console.note("the same command resumes the render");
    }
    let progress = progress?;
    piped.map_or(Ok(()), files::Piped::send)?;
    console.notes(&progress.notes);
    let [width, height] = scene.size();
    let model = ["stl", "obj", "ply"]
        .iter()
        .any(|end| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end)));
    let mut facts =
        vec![if model { "a model in space".into() } else { format!("{width}x{height}") }];
    facts.extend(quality(&scene, &progress));
    console.tell(format_args!(
        "{}: {}, {:.2} s",
        named.display(),
        facts.join(", "),
        start.elapsed().as_secs_f64()
    ));
    if json {
        let notes: Vec<String> = console.noted();
        let facts = serde_json::json!({
            "error": progress.error,
            "bound": progress.bound,
            "samples": progress.samples,
            "seconds": start.elapsed().as_secs_f64(),
            "notes": notes,
        });
        say(format!("{facts:#}"))?;
    }
    Ok(())
}

fn quality(scene: &Scene, progress: &Progress) -> Vec<String> {
    let samples = (progress.samples > 0).then(|| format!("{:.2e} samples", progress.samples));
    let error = progress.error.filter(|_| !progress.empty).map(|error| match scene.field() {
        Field::Measure if progress.samples > 0 => format!("estimated error {error:.5}"),
        Field::Measure => format!("Hausdorff distance at most {error:.2} px"),
        Field::Distance | Field::Solid => format!("error at most {error} px"),
        _ => format!("error at most {error}"),
    });
    error.into_iter().chain(samples).collect()
}
