//! `frond render` of one scene, and `frond merge`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use frond::{Field, Part, Progress, SaveOptions, Scene};

use super::args::{Reading, SceneArgs};
use super::console::{Console, say};
use super::{Device, Outcome, batch, files, signal};

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name (see `frond list`), a file, or - for standard input; several make a batch
    #[arg(required = true, value_name = "SCENE")]
    pub scenes: Vec<PathBuf>,
    /// The file to write: .png, .jpg, .tif, .exr, .npy, .film, .svg, .stl, .obj or .ply; or - for a PNG on standard output. For a batch, a pattern with {file}, {name} or {n} [default: the scene's name, as a PNG]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Take samples for so long, such as 90s, 10m or 1h30m, and write the picture as it stands
    #[arg(long, value_parser = duration, conflicts_with = "part", allow_hyphen_values = true)]
    time: Option<Duration>,
    /// Do only share K of N of the work, from 1, into a .film for `frond merge`
    #[arg(long, value_name = "K/N", allow_hyphen_values = true)]
    part: Option<Part>,
    /// Print the error, the samples, the time and the notes as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(clap::Args)]
pub struct MergeArgs {
    /// The parts that `frond render --part` has written, in any order
    #[arg(required = true, value_name = "FILM")]
    films: Vec<PathBuf>,
    /// The picture, field or film to write, or - for a PNG on standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Print the error, the samples, the time and the notes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    overrides: super::args::Overrides,
}

impl Args {
    pub fn options(&self) -> SaveOptions {
        let mut options = SaveOptions::default();
        (options.time, options.part) = (self.time, self.part);
        options
    }
}

/// A number of seconds, or numbers with units, as in `1h30m`.
fn duration(text: &str) -> Result<Duration, String> {
    let wrong = || "expected a time from 1ms to 365d, such as 90s, 10m or 1h30m".to_string();
    let (mut rest, mut seconds) = (text.trim(), 0.0);
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (unit, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let unit = match unit {
            "ms" => 0.001,
            "" if seconds == 0.0 => 1.0,
            "s" | "sec" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            "d" => 86_400.0,
            _ => return Err(wrong()),
        };
        let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
        (rest, seconds) = (after.trim_start(), seconds + unit * number.ok_or_else(wrong)?);
    }
    (0.001..=365.0 * 86_400.0)
        .contains(&seconds)
        .then(|| Duration::from_secs_f64(seconds))
        .ok_or_else(wrong)
}

pub fn run(args: &Args, device: &mut Device, console: &Console) -> Outcome {
    let input = SceneArgs { scene: args.scenes[0].clone(), reading: args.reading.clone() };
    if batch::is_asked(args) {
        return batch::run(args, device, console);
    }
    let start = Instant::now();
    let scene = input.load(console)?;
    let name = args.output.clone().unwrap_or_else(|| match args.part {
        Some(part) => {
            input.default_output(&scene, &format!("{}.film", part.to_string().replace('/', "-of-")))
        }
        None => input.default_output(&scene, "png"),
    });
    files::check_keeps(&input.scene, &name)?;
    let still = Still { scene: &scene, name: &name, options: &args.options(), start };
    still.write(args.json, device, console)
}

pub fn merge(args: &MergeArgs, device: &mut Device, console: &Console) -> Outcome {
    let start = Instant::now();
    let mut scene = Scene::merge(&args.films)?;
    args.overrides.apply(&mut scene)?;
    args.overrides.zoom.iter().try_for_each(|zoom| scene.zoom(zoom))?;
    console.notes(scene.notes());
    if let Some(part) = args.films.iter().find(|part| files::are_same(part, &args.output)) {
        return Err(super::Failure::usage(format!(
            "{} is one of the parts; write to another file",
            part.display()
        )));
    }
    let still =
        Still { scene: &scene, name: &args.output, options: &SaveOptions::default(), start };
    still.write(args.json, device, console)
}

/// One file to render.
pub struct Still<'a> {
    pub scene: &'a Scene,
    pub name: &'a Path,
    pub options: &'a SaveOptions,
    pub start: Instant,
}

impl Still<'_> {
    fn write(&self, json: bool, device: &mut Device, console: &Console) -> Outcome {
        let piped = files::is_stream(self.name).then(|| files::Piped::new(json)).transpose()?;
        let facts = self.render(piped, device, console)?;
        if json { say(format!("{facts:#}")) } else { Ok(()) }
    }

    /// Renders it, and tells how that went. Returns the same for `--json`.
    pub fn render(
        &self,
        piped: Option<files::Piped>,
        device: &mut Device,
        console: &Console,
    ) -> Outcome<serde_json::Value> {
        let Self { scene, name, options, start } = *self;
        let path = piped.as_ref().map_or(name.into(), files::Piped::path);
        scene.check_with_options(&path, options)?;
        signal::catch();
        let (mut bar, mut notes) = (console.bar(), Vec::new());
        let mut watch = |now: &Progress| {
            bar.show(now.fraction, &quality(scene, now).join(", "));
            notes.clone_from(&now.notes);
            if signal::was_caught() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let progress =
            device.run(|gpu| frond::save_with_options(gpu, scene, &path, options, &mut watch));
        drop(bar);
        if signal::was_caught() && progress.is_err() {
            console.notes(&notes);
            if path.with_added_extension("checkpoint").exists() && piped.is_none() {
                console.note("the same command resumes the render");
            }
        }
        let progress = progress?;
        piped.map_or(Ok(()), files::Piped::send)?;
        console.notes(&progress.notes);

        let [width, height] = scene.size();
        let is_model = ["stl", "obj", "ply"].iter().any(|end| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(end))
        });
        let mut facts =
            vec![if is_model { "a model in space".into() } else { format!("{width}x{height}") }];
        facts.extend(options.part.map(|part| format!("part {part}")));
        facts.extend(quality(scene, &progress));
        let seconds = start.elapsed().as_secs_f64();
        console.tell(format_args!("{}: {}, {seconds:.2} s", name.display(), facts.join(", ")));
        let mut facts = serde_json::json!({
            "error": progress.error,
            "bound": progress.bound,
            "samples": progress.samples,
            "new_samples": progress.samples.saturating_sub(progress.kept_samples),
            "seconds": seconds,
            "notes": console.take_notes(),
        });
        if let Some(log10_mass) = progress.log10_mass {
            facts["log10_mass"] = log10_mass.into();
        }
        Ok(facts)
    }
}

fn quality(scene: &Scene, progress: &Progress) -> Vec<String> {
    let samples = (progress.samples > 0).then(|| {
        match progress.samples.saturating_sub(progress.kept_samples) {
            _ if progress.kept_samples == 0 => format!("{:.2e} samples", progress.samples),
            0 => format!("{:.2e} samples (none new)", progress.samples),
            new => format!("{:.2e} samples ({new:.2e} new)", progress.samples),
        }
    });
    let error = progress.error.filter(|_| !progress.empty).map(|error| match scene.field() {
        field if progress.samples > 0 && (field == Field::Measure || !progress.bound) => {
            format!("estimated error {error:.5}")
        }
        // No shape is drawn that closely, so this is the rounding of an exact measure.
        Field::Measure if error < 1e-3 => format!("error at most {error}"),
        Field::Measure => format!("Hausdorff distance at most {error:.2} px"),
        Field::Distance | Field::Solid => format!("error at most {error} px"),
        _ => format!("error at most {error}"),
    });
    error.into_iter().chain(samples).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_units() {
        let seconds = |text| duration(text).ok().map(|time| time.as_secs_f64());
        let good = ["90", "1.5s", "10m", "1h30m", "1h 5 s", "250ms"].map(seconds);
        assert_eq!(good, [90.0, 1.5, 600.0, 5400.0, 3605.0, 0.25].map(Some));
        assert_eq!(
            ["", "0", "-1m", "m", "1h30", "1h-5m", "inf", "3 weeks", "1e99"].map(seconds),
            [None; 9]
        );
    }
}
