//! `frond render`.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use frond::{Field, Progress, Scene};

use super::args::SceneArgs;
use super::console::Console;
use super::{OpenGpu, Outcome, on_device};

pub fn run(
    args: &SceneArgs,
    output: Option<&Path>,
    open_gpu: OpenGpu,
    console: &Console,
) -> Outcome {
    let start = Instant::now();
    let scene = args.load(console)?;
    let path = output.map_or_else(|| args.default_output(&scene, "png"), Path::to_path_buf);
    scene.check(&path)?;

    // The first Ctrl-C keeps the work so far, and a second one does not wait for that.
    static STOP: AtomicBool = AtomicBool::new(false);
    let _ = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    let mut bar = console.bar();
    let mut watch = |now: &Progress| {
        bar.show(now.fraction, &quality(&scene, now).join(", "));
        if STOP.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let progress = on_device(open_gpu, |gpu| frond::save(gpu, &scene, &path, &mut watch));
    drop(bar);
    if STOP.load(Ordering::Relaxed) && progress.is_err() {
        console.note("the same command resumes the render");
    }
    let progress = progress?;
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
        path.display(),
        facts.join(", "),
        start.elapsed().as_secs_f64()
    ));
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
