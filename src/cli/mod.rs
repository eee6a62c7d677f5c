//! The commands, and their exit status: 0 done, 2 bad input or usage, 1 anything else.

mod animate;
mod args;
mod batch;
mod bench;
mod console;
mod convert;
mod facts;
mod files;
mod info;
mod list;
mod mutate;
mod probe;
mod render;
mod signal;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use frond::{ErrorKind, Gpu};

use args::{Cli, Command};
use console::{Console, say};

/// Why a command failed.
pub struct Failure {
    message: String,
    bad_input: bool,
}

impl Failure {
    fn usage(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: true }
    }

    fn unwritten(cause: std::io::Error) -> Self {
        Self { message: format!("cannot write the result: {cause}"), bad_input: false }
    }
}

impl From<frond::Error> for Failure {
    fn from(error: frond::Error) -> Self {
        Self { message: error.to_string(), bad_input: error.kind() == ErrorKind::Input }
    }
}

type Outcome<T = ()> = Result<T, Failure>;

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    let open_gpu = || Ok(cli.device.as_deref().map_or_else(Gpu::new, Gpu::named)?);
    let outcome = match &cli.command {
        Command::Render(args) => render::run(args, &mut Device::new(&open_gpu), &console),
        Command::Merge(args) => render::merge(args, &mut Device::new(&open_gpu), &console),
        Command::Info { scene, json } => {
            scene.load(&console).and_then(|scene| info::run(&scene, *json))
        }
        Command::Probe { scene, at, json } => {
            scene.load(&console).and_then(|scene| probe::run(&scene, at, *json, &console))
        }
        Command::Animate(args) => animate::run(args, &open_gpu, &console),
        #[cfg(feature = "window")]
        Command::View(args) => {
            let args = args.with_drawable_entry();
            args.load(&console).and_then(|scene| {
                Ok(frond::view(scene, &args.scene, args.reading.entry.as_deref(), cli.device.as_deref())?)
            })
        }
        #[cfg(not(feature = "window"))]
        Command::View(_) => Err(Failure {
            message: "this frond was built without its window; `scripts/view` or `cargo install` builds it with one".into(),
            bad_input: false,
        }),
        Command::List { file, sheet } => {
            list::run(file.as_deref(), sheet.as_deref(), &open_gpu, &console)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "frond", &mut script);
            say(String::from_utf8_lossy(&script))
        }
        Command::Convert { scene, output, to } => convert::run(scene, output, *to, &console),
        Command::Mutate(args) => mutate::run(args, &open_gpu, &console),
        Command::Bench { json, size } => {
            open_gpu().and_then(|gpu| bench::run(&gpu, size.as_deref(), *json, cli.device.as_deref()))
        }
        Command::Devices => Gpu::adapters().map_err(Failure::from).and_then(|adapters| {
            adapters.iter().zip(1..).try_for_each(|(line, number)| say(format!("{number}\t{line}")))
        }),
    };
    if let (Err(failure), true) = (&outcome, signal::was_caught()) {
        console::complain(&failure.message);
    }
    signal::pass_on();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::complain(&failure.message);
            ExitCode::from(if failure.bad_input { 2 } else { 1 })
        }
    }
}

/// Writes `scene`, which came from `input`; to standard output as TOML.
fn write_scene(scene: &frond::Scene, input: &Path, output: &Path, console: &Console) -> Outcome {
    if files::is_stream(output) {
        return say(scene.to_toml().trim_end());
    }
    files::check_keeps(input, output)?;
    console.notes(&scene.save(output)?);
    Ok(())
}

/// The device, which is opened when it is first needed and then stays open.
pub struct Device<'a> {
    open: OpenGpu<'a>,
    gpu: Option<Gpu>,
}

impl<'a> Device<'a> {
    fn new(open: OpenGpu<'a>) -> Self {
        Self { open, gpu: None }
    }

    /// Runs `work`, which resumes by itself, and once more if it fails with a lost device. The library
    /// has tried new devices by then, but could not close the first.
    fn run<T>(&mut self, mut work: impl FnMut(&Gpu) -> frond::Result<T>) -> Outcome<T> {
        let gpu = self.gpu.take().filter(|gpu| !gpu.is_lost()).map_or_else(self.open, Ok)?;
        match work(&gpu) {
            Err(error) if error.kind() == ErrorKind::Device && gpu.is_lost() => {
                drop(gpu);
                Ok(work(self.gpu.insert((self.open)().map_err(|_| error)?))?)
            }
            result => {
                self.gpu = Some(gpu);
                Ok(result?)
            }
        }
    }
}

/// Opens the adapter that `--device` asks for, once it is needed.
type OpenGpu<'a> = &'a dyn Fn() -> Outcome<Gpu>;
