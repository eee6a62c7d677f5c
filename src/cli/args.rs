//! The command line, and the scene that it describes.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use frond::{Entry, Library, Scene};

use super::console::Console;
use super::{Failure, Outcome, files};

const EXAMPLES: &str = "\
Examples:
  frond render fern                                   writes fern.png
  frond render dragon --size 3840x2160 --palette ocean -o wall.png
  frond render fractint.ifs --entry swirl5
  frond render fern --center 0.5,6 --zoom 20 -o leaf.npy
  frond render old.png --size 8000x8000 -o poster.jpg a PNG carries its scene
  frond render menger -o menger.stl
  frond render sheep.flame --time 10m -o sheep.film   a film keeps the samples
  frond render sheep.film --set gamma=3 -o sheep.tif
  frond render many.flame --entry all -o 'out/{name}.jpg'
  frond view dragon
  frond list fractint.ifs --sheet sheet.png
  frond info gasket --json";

/// Renders iterated function systems on the GPU.
#[derive(Parser)]
#[command(name = "frond", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The adapter: its number in `frond devices`, or a part of its name
    #[arg(long, global = true)]
    pub device: Option<String>,
    /// Print no progress and no notes
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Render a picture, a raw field or a film; or a batch of them
    #[command(after_help = EXAMPLES)]
    Render(super::render::Args),
    /// Join the parts of a render into one picture, field or film
    Merge(super::render::MergeArgs),
    /// Explore and edit a scene in a window
    #[command(mut_arg("scene", |scene| scene.required(false).default_value("fern")))]
    View(SceneArgs),
    /// Render an animation: the scene's keyframes, or with --zoom a dive
    Animate(super::animate::Args),
    /// Describe a system: contraction, bounds, dimension and weights
    Info {
        #[command(flatten)]
        scene: SceneArgs,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Every field's value at one point, with the nearest point of the attractor and its address
    Probe {
        #[command(flatten)]
        scene: SceneArgs,
        /// The point, in world coordinates
        #[arg(long, value_name = "X,Y[,Z]", allow_hyphen_values = true)]
        at: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// List the built-in scenes, or the entries of a file
    List {
        file: Option<PathBuf>,
        /// Also draw them all on a contact sheet
        #[arg(long, value_name = "NAME.png")]
        sheet: Option<PathBuf>,
    },
    /// Write a scene as .toml, .ifs, .l or .flame
    Convert {
        #[command(flatten)]
        scene: SceneArgs,
        /// The file to write, or - for TOML on standard output
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
        /// Write a .flame for this program [default: the one that the flame is read as, or that --dialect names]
        #[arg(long, value_name = "PROGRAM")]
        to: Option<frond::Dialect>,
    },
    /// Write a random variant of an affine system or a flame, or without SCENE a new flame
    Mutate(super::mutate::MutateArgs),
    /// Measure this machine's speed, and check its results
    Bench {
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// The size of the pictures [default: 1024x1024, or less on a slow device]
        #[arg(long, value_name = "WxH")]
        size: Option<String>,
    },
    /// List the adapters
    Devices,
    /// Print the script that completes frond's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone)]
pub struct SceneArgs {
    /// A built-in name (see `frond list`), a file, or - for standard input
    pub scene: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// How a scene is taken from its file.
#[derive(Args, Clone)]
pub struct Reading {
    /// The entry of a library: its name, or '#N' from 1. `render` takes `all` too
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// Draw a flame without the parts that frond does not have, such as unknown variations
    #[arg(long)]
    pub partial: bool,
    /// Read a flame as flam3, apophysis, fractorium or jwildfire does [default: the program that wrote it]
    #[arg(long, value_name = "PROGRAM")]
    pub dialect: Option<frond::Dialect>,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Overrides")]
pub struct Overrides {
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<String>,
    /// measure, distance, escape, potential, disks or solid
    #[arg(long)]
    field: Option<String>,
    /// For the measure: auto, chaos, cut, geometry, levels or points
    #[arg(long)]
    method: Option<String>,
    /// The middle of the picture in world coordinates
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    center: Option<String>,
    /// Look at a piece ('1 3 2') or a point ('1 (3 2)') of the attractor, by its maps' numbers
    #[arg(long, conflicts_with = "center")]
    address: Option<String>,
    /// Move the centre to the nearest point of the attractor
    #[arg(long)]
    snap: bool,
    /// After the other flags, go to the minibrot of lowest period in the view
    #[arg(long)]
    minibrot: bool,
    /// The picture's height in world units
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    span: Option<String>,
    /// Divide the span by Z
    #[arg(long, value_name = "Z", allow_hyphen_values = true)]
    pub zoom: Option<String>,
    /// The error to stop at, in the field's own unit
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<String>,
    /// The samples to take in all, in place of a tolerance
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    samples: Option<String>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// A palette's name, a palette file, or colours such as '#012,#f80,white'
    #[arg(long)]
    palette: Option<String>,
    /// Render in square tiles of at most this side
    #[arg(long, value_name = "PIXELS", allow_hyphen_values = true)]
    tile: Option<String>,
    /// The pixels per inch that a PNG, JPEG or TIFF states
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    dpi: Option<String>,
    /// Set any key or parameter, such as style.background=white; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

/// What a flame file is opened for.
#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Still,
    Keyframes,
    Spin,
}

impl SceneArgs {
    /// Whether the scene is a file of flames, which alone can be read in a dialect.
    pub fn is_flame_file(&self) -> bool {
        files::is_stream(&self.scene)
            || !self.is_builtin()
                && Library::open(&self.scene)
                    .and_then(|library| library.read_as(frond::Dialect::Flam3))
                    .is_ok()
    }

    /// The scene with its overrides.
    pub fn load(&self, console: &Console) -> Outcome<Scene> {
        self.zoomed(self.overridden(self.open(Motion::Still, console)?, console)?, console)
    }

    /// The scene with all its overrides but `--zoom`.
    pub fn load_unzoomed(&self, motion: Motion, console: &Console) -> Outcome<Scene> {
        self.at_minibrot(self.overridden(self.open(motion, console)?, console)?, console)
    }

    /// As [`load`](Self::load), for an `entry` of its [`library`](Self::library).
    pub fn load_entry(&self, entry: &Entry, console: &Console) -> Outcome<Scene> {
        self.zoomed(self.overridden(self.read(entry, console)?, console)?, console)
    }

    fn overridden(&self, mut scene: Scene, console: &Console) -> Outcome<Scene> {
        let shown = scene.notes().len();
        self.reading.overrides.apply(&mut scene)?;
        console.notes(&scene.notes()[shown..]);
        Ok(scene)
    }

    fn zoomed(&self, mut scene: Scene, console: &Console) -> Outcome<Scene> {
        self.reading.overrides.zoom.iter().try_for_each(|zoom| scene.zoom(zoom))?;
        self.at_minibrot(scene, console)
    }

    fn at_minibrot(&self, mut scene: Scene, console: &Console) -> Outcome<Scene> {
        if self.reading.overrides.minibrot {
            let period = scene.zoom_to_minibrot()?;
            console.note(format!(
                "a minibrot of period {period}, at a span of {}",
                scene.get("view.span").unwrap_or_default()
            ));
        }
        Ok(scene)
    }

    pub fn library(&self) -> Outcome<Library> {
        Ok(self
            .reading
            .dialect
            .into_iter()
            .try_fold(files::open(&self.scene)?, Library::read_as)?)
    }

    fn read(&self, entry: &Entry, console: &Console) -> Outcome<Scene> {
        let scene = if self.reading.partial { entry.partial_scene() } else { entry.scene() }?;
        console.notes(scene.notes());
        Ok(scene)
    }

    /// Where no entry is asked for and a file's first cannot be drawn, these with the first that can.
    #[cfg(feature = "window")]
    pub fn with_drawable_entry(&self) -> Self {
        let mut args = self.clone();
        let is_drawable =
            |entry: &Entry| entry.scene().is_ok_and(|scene| scene.check("a.png").is_ok());
        if self.reading.entry.is_none() && self.scene.is_file() && !self.reading.partial {
            let library = self.library().ok().filter(|library| library.entries().len() > 1);
            let first = library.and_then(|library| library.entries().iter().position(is_drawable));
            args.reading.entry =
                first.filter(|&index| index > 0).map(|index| format!("#{}", index + 1));
        }
        args
    }

    /// Whether the scene is a built-in one. A file of the same name wins.
    pub fn is_builtin(&self) -> bool {
        let bare = self.scene.extension().is_none() && self.scene.components().count() == 1;
        bare && !self.scene.is_file() && !files::is_stream(&self.scene)
    }

    fn open(&self, motion: Motion, console: &Console) -> Outcome<Scene> {
        if self.is_builtin() {
            let scene = Scene::builtin(&self.scene.to_string_lossy()).map_err(|error| {
                Failure::usage(format!("there is no such file, and an {error}"))
            })?;
            return match self.reading.entry.as_deref() {
                None | Some("#1") => Ok(scene),
                Some(_) => Err(Failure::usage(
                    "--entry picks from a file; a built-in scene has no entries",
                )),
            };
        }
        let library = self.library()?;
        let (which, count) =
            (self.reading.entry.as_deref().unwrap_or("#1"), library.entries().len());
        let sequence = (motion == Motion::Keyframes && self.reading.entry.is_none())
            .then(|| library.sequence())
            .flatten();
        let spinning = if motion == Motion::Spin { library.spinning(which)? } else { None };
        let entry =
            sequence.as_ref().or(spinning.as_ref()).map_or_else(|| library.entry(which), Ok)?;
        if self.reading.entry.is_none() && count > 1 && sequence.is_none() {
            console.note(format!(
                "using `{}`, the first of {count} entries; pick one with --entry",
                entry.name()
            ));
        }
        self.read(entry, console)
    }

    /// A file name in the current folder that suits the scene, whatever its entry is called.
    pub fn default_output(&self, scene: &Scene, extension: &str) -> PathBuf {
        let stem = self.scene.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = if self.reading.entry.is_some() && !scene.name().is_empty() {
            scene.name()
        } else {
            stem
        };
        let name = files::safe_name(&name);
        let path = PathBuf::from(format!("{name}.{extension}"));
        if files::are_same(&path, &self.scene) {
            format!("{name}-2.{extension}").into()
        } else {
            path
        }
    }
}

impl Overrides {
    /// `--seed` as a number, which is 0 if it is not given.
    pub fn seed(&self) -> Outcome<u64> {
        let bad = |_| Failure::usage("--seed must be a whole number from 0 up");
        self.seed.as_deref().map_or(Ok(0), |seed| seed.parse().map_err(bad))
    }

    pub fn apply(&self, scene: &mut Scene) -> Outcome {
        let mut changes: Vec<(&str, &str)> = Vec::new();
        // A flag also lifts what would overrule it.
        changes.extend(self.span.as_ref().map(|_| ("view.zoom", "")));
        changes.extend(self.tolerance.as_ref().map(|_| ("render.samples", "")));
        changes.extend(self.center.as_ref().map(|_| ("view.address", "")));
        changes.extend(
            self.address
                .iter()
                .flat_map(|address| [("view.center", ""), ("view.address", address.as_str())]),
        );
        changes.extend(self.snap.then_some(("view.snap", "true")));
        let flags = [
            ("render.size", &self.size),
            ("render.field", &self.field),
            ("render.method", &self.method),
            ("view.center", &self.center),
            ("view.span", &self.span),
            ("render.tolerance", &self.tolerance),
            ("render.samples", &self.samples),
            ("render.seed", &self.seed),
            ("style.palette", &self.palette),
            ("render.tile", &self.tile),
            ("output.dpi", &self.dpi),
        ];
        for (key, value) in flags {
            // Empty text would remove the key.
            changes.extend(
                value
                    .as_deref()
                    .map(|value| (key, if value.trim().is_empty() { "''" } else { value })),
            );
        }
        for text in &self.set {
            let wrong =
                || Failure::usage(format!("--set takes KEY=VALUE, not `{}`", text.escape_debug()));
            changes.push(text.split_once('=').ok_or_else(wrong)?);
        }
        let is_file = |change: &mut (&str, &str)| {
            matches!(change.0, "palette" | "style.palette") && Scene::is_palette_file(change.1)
        };
        let files: Vec<_> = changes.extract_if(.., is_file).collect();
        if !changes.is_empty() {
            scene.set_all(changes)?;
        }
        files.iter().try_for_each(|(_, file)| scene.load_palette(file))?;
        Ok(())
    }
}
