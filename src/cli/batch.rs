//! `frond render` of several files, or of all entries of one, on one open device.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use frond::{Entry, Scene};
use serde_json::{Value, json};

use super::args::SceneArgs;
use super::console::{self, Console, say};
use super::render::{Args, Still};
use super::{Device, Failure, Outcome, files, signal};

const PLACES: &str =
    "{name} for the scene's name, {file} for its file's, or {n} or %04d for its number";

/// Whether `args` name more than one scene, or a pattern of names.
pub fn is_asked(args: &Args) -> bool {
    let has_places = |name: &Path| {
        ["{name}", "{file}", "{n}"].iter().any(|it| name.to_string_lossy().contains(it))
    };
    args.scenes.len() > 1 || wants_all(args) || args.output.as_deref().is_some_and(has_places)
}

fn wants_all(args: &Args) -> bool {
    args.reading.entry.as_deref() == Some("all")
}

/// The names of a batch's files.
struct Names {
    pattern: String,
    /// In lower case, since some file systems ignore it.
    taken: HashSet<String>,
}

impl Names {
    fn new(args: &Args) -> Outcome<Self> {
        let usual = match wants_all(args) {
            true if args.scenes.len() > 1 => "{file}-{name}.png",
            true => "{name}.png",
            false => "{file}.png",
        };
        let pattern = match &args.output {
            None => usual.into(),
            Some(folder)
                if folder.is_dir()
                    || folder.to_string_lossy().ends_with(std::path::is_separator) =>
            {
                folder.join(usual)
            }
            Some(pattern) => pattern.clone(),
        };
        let names = Self { pattern: pattern.to_string_lossy().into(), taken: HashSet::new() };
        if names.fill("a", "a", 1) == names.fill("b", "b", 2) {
            return Err(Failure::usage(format!(
                "a batch needs a pattern for its files' names: put {PLACES} in {}",
                names.pattern
            )));
        }
        Scene::builtin("gasket")?.check_with_options(&names.pattern, &args.options())?;
        Ok(names)
    }

    fn fill(&self, file: &str, name: &str, number: usize) -> String {
        let mut pattern = self.pattern.replace("{n}", &number.to_string());
        if let Some((before, (digits, after))) =
            pattern.split_once('%').and_then(|(before, rest)| Some((before, rest.split_once('d')?)))
            && let Ok(width @ 0..=20) = format!("0{digits}").parse::<usize>()
        {
            pattern = format!("{before}{number:0width$}{after}");
        }
        pattern
            .replace("{file}", &files::safe_name(file))
            .replace("{name}", &files::safe_name(name))
    }

    /// A name that no scene before has got. The same command gives the same names.
    fn take(&mut self, input: &Path, name: &str, number: usize) -> PathBuf {
        let first = PathBuf::from(self.fill(
            &input.file_stem().unwrap_or_default().to_string_lossy(),
            name,
            number,
        ));
        let stem = first.file_stem().unwrap_or_default().to_string_lossy();
        let numbered = |count: usize| {
            first
                .with_file_name(format!("{stem}-{count}"))
                .with_added_extension(first.extension().unwrap_or_default())
        };
        let mut names = std::iter::once(first.clone()).chain((2..).map(numbered));
        names
            .find(|name| self.taken.insert(name.to_string_lossy().to_lowercase()))
            .unwrap_or_default()
    }
}

struct Batch<'a, 'b> {
    args: &'a Args,
    device: &'a mut Device<'b>,
    console: &'a Console,
    names: Names,
    /// One for each scene so far, as `--json` prints it.
    reports: Vec<Value>,
    skipped: usize,
    failures: Vec<Failure>,
}

pub fn run(args: &Args, device: &mut Device, console: &Console) -> Outcome {
    let (names, start) = (Names::new(args)?, Instant::now());
    // Without a device every scene would fail alike.
    device.run(|_| Ok(()))?;
    let mut batch = Batch {
        args,
        device,
        console,
        names,
        reports: Vec::new(),
        skipped: 0,
        failures: Vec::new(),
    };
    args.scenes.iter().try_for_each(|input| batch.add_file(input))?;

    let (all, failed, skipped) = (batch.reports.len(), batch.failures.len(), batch.skipped);
    let (rendered, seconds) = (all - failed - skipped, start.elapsed().as_secs_f64());
    console.tell(format_args!(
        "{rendered} rendered, {skipped} skipped, {failed} failed, {seconds:.2} s"
    ));
    if args.json {
        say(format!("{:#}", Value::from(batch.reports)))?;
    }
    let bad_input = batch.failures.iter().all(|failure| failure.bad_input);
    match failed {
        0 => Ok(()),
        _ => Err(Failure {
            message: format!("{failed} of {all} scenes could not be rendered"),
            bad_input,
        }),
    }
}

impl Batch<'_, '_> {
    /// It fails only if the batch is interrupted.
    fn add_file(&mut self, path: &Path) -> Outcome {
        let mut input = SceneArgs { scene: path.into(), reading: self.args.reading.clone() };
        if wants_all(self.args) && !input.is_builtin() {
            return match input.library() {
                Ok(library) => {
                    library.entries().iter().try_for_each(|entry| self.add_entry(&input, entry))
                }
                Err(failure) => self.record(path, "", Err(failure)),
            };
        }
        input.reading.entry.take_if(|_| wants_all(self.args));
        let (start, scene) = (Instant::now(), input.load(self.console));
        let name = scene.as_ref().map_or(String::new(), Scene::name);
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let output = self.names.take(
            path,
            if name.is_empty() { &stem } else { &name },
            self.reports.len() + 1,
        );
        let facts = scene.and_then(|scene| self.render(path, &scene, &output, start));
        self.record(path, &name, facts)
    }

    fn add_entry(&mut self, input: &SceneArgs, entry: &Entry) -> Outcome {
        let (start, output) =
            (Instant::now(), self.names.take(&input.scene, entry.name(), self.reports.len() + 1));
        let scene = input.load_entry(entry, self.console);
        let facts = scene.and_then(|scene| self.render(&input.scene, &scene, &output, start));
        self.record(&input.scene, entry.name(), facts)
    }

    fn render(
        &mut self,
        input: &Path,
        scene: &Scene,
        output: &Path,
        start: Instant,
    ) -> Outcome<Value> {
        let options = &self.args.options();
        let is_saved = scene.is_saved(output, options);
        let mut facts = if is_saved == Some(false) {
            if self.args.scenes.iter().any(|other| other != input && files::are_same(other, output))
            {
                return Err(files::overwrites(output));
            }
            files::check_keeps(input, output)?;
            // If this fails, so does the writing of the file, with the reason.
            let _ = output.parent().map(std::fs::create_dir_all);
            Still { scene, name: output, options, start }.render(None, self.device, self.console)?
        } else {
            let cause =
                is_saved.map_or("it is there; remove it to render it again", |_| "it is finished");
            self.console.tell(format_args!("{}: skipped, since {cause}", output.display()));
            self.skipped += 1;
            json!({})
        };
        facts["output"] = output.to_string_lossy().into();
        facts["skipped"] = (is_saved != Some(false)).into();
        Ok(facts)
    }

    fn record(&mut self, input: &Path, name: &str, facts: Outcome<Value>) -> Outcome {
        self.console.take_notes();
        let mut facts = match facts {
            Err(failure) if signal::was_caught() => return Err(failure),
            Ok(_) if signal::was_caught() => {
                return Err(Failure { message: "the batch was stopped".into(), bad_input: false });
            }
            Ok(facts) => facts,
            Err(failure) => {
                let entry = if name.is_empty() { String::new() } else { format!(", `{name}`") };
                console::complain(format_args!("{}{entry}: {}", input.display(), failure.message));
                let facts = json!({ "failure": failure.message });
                self.failures.push(failure);
                facts
            }
        };
        (facts["input"], facts["name"]) = (input.to_string_lossy().into(), name.into());
        self.reports.push(facts);
        Ok(())
    }
}
