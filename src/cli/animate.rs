//! `frond animate`.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use frond::Animation;

use super::args::{Motion, SceneArgs};
use super::console::Console;
use super::{Device, OpenGpu, Outcome, signal};

/// The dive of a scene that has no keyframes.
const USUAL_DIVE: &str = "1000";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// A .gif, .mp4 or .webm, or numbered frames such as frames/%04d.png
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The count of frames
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    frames: Option<String>,
    /// Only the frames from A up to, but not including, B; they count from 0
    #[arg(long, value_name = "A..B", value_parser = range)]
    range: Option<(usize, Option<usize>)>,
    /// Loop a flame by turning its maps once round
    #[arg(long, alias = "loop", conflicts_with = "zoom")]
    spin: bool,
}

fn range(text: &str) -> Result<(usize, Option<usize>), String> {
    let number = |text: &str| {
        text.trim()
            .parse::<u32>()
            .map(|n| n as usize)
            .map_err(|_| "expected two frame numbers, as in 0..100".to_string())
    };
    let (start, end) = text.split_once("..").ok_or("expected two frame numbers, as in 0..100")?;
    let end = match end.strip_prefix('=') {
        _ if end.is_empty() => None,
        Some(last) => Some(number(last)? + 1),
        None => Some(number(end)?),
    };
    Ok((if start.is_empty() { 0 } else { number(start)? }, end))
}

pub fn run(args: &Args, open_gpu: OpenGpu, console: &Console) -> Outcome {
    let start = Instant::now();
    let mut scene = args
        .scene
        .load_unzoomed(if args.spin { Motion::Spin } else { Motion::Keyframes }, console)?;
    if let Some(frames) = &args.frames {
        scene.set("animation.frames", frames)?;
    }
    let animation = match (&args.scene.reading.overrides.zoom, Animation::new(&scene)?) {
        _ if args.spin => Animation::spin(&scene)?,
        (Some(zoom), _) => Animation::dive(&scene, zoom)?,
        (None, animation) if animation.moves() => animation,

        (None, _) => {
            console.note(format!(
                "the scene has no keyframes, so the animation is a dive as with --zoom {USUAL_DIVE}{}", if scene.kind() == "flame" { "; --spin makes a loop" } else { "" }
            ));
            Animation::dive(&scene, USUAL_DIVE)?
        }
    };
    // The last slice of a scheduler's may pass the end.
    let (first, end) = args.range.unwrap_or((0, None));
    let range: Range<usize> = first
        ..end
            .filter(|&end| end <= animation.frames() || first >= animation.frames())
            .unwrap_or(animation.frames());
    if super::files::are_same(&args.scene.scene, &args.output) {
        return Err(super::files::overwrites(&args.output));
    }
    animation.check_save(&args.output, range.clone())?;

    let mut bar = console.bar();
    let mut watch = |now: &frond::AnimationProgress| {
        let fraction = now.rendered as f64 / (now.rendered + now.left).max(1) as f64;
        bar.show(fraction, &format!("frame {} of {}", now.rendered + now.kept, range.len()));
    };
    signal::catch();
    let done = Device::new(open_gpu).run(|gpu| {
        animation.save_until(gpu, &args.output, range.clone(), &mut watch, signal::was_caught)
    });
    drop(bar);
    if signal::was_caught() && done.is_err() {
        console.note("the same command resumes the animation");
    }
    let done = done?;
    console.notes(&done.notes);
    let kept = if done.kept > 0 {
        format!(" ({} kept from an earlier run)", done.kept)
    } else {
        String::new()
    };
    let seconds = start.elapsed().as_secs_f64();
    console.tell(format_args!(
        "{}: {} frames{kept}, {seconds:.2} s, of which covers {:.2} s",
        args.output.display(),
        range.len(),
        done.cover_seconds
    ));
    Ok(())
}
