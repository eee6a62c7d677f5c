//! `frond mutate`.

use std::path::PathBuf;

use frond::{Aspect, Mutation, Scene};

use super::args::SceneArgs;
use super::console::Console;
use super::{OpenGpu, Outcome, write_scene};

/// What stands for SCENE when none is given.
const NONE: &str = "none";

#[derive(clap::Args)]
#[command(mut_arg("scene", |scene| scene.required(false).default_value(NONE)))]
pub struct MutateArgs {
    /// The file to write, or - for TOML on standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// How much changes, above 0 and up to 1 [default: 0.4]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    strength: Option<f64>,
    /// What may change, of shape, weights, variations and colors [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    vary: Vec<Aspect>,
    /// Mix the maps of SCENE with those of this built-in scene or file
    #[arg(long, value_name = "SCENE", conflicts_with_all = ["strength", "vary"])]
    cross: Option<PathBuf>,
    #[command(flatten)]
    scene: SceneArgs,
}

pub fn run(args: &MutateArgs, open_gpu: OpenGpu, console: &Console) -> Outcome {
    let is_new = args.scene.scene.as_os_str() == NONE && args.scene.is_builtin();
    let parent = (!is_new).then(|| args.scene.load(console)).transpose()?;
    let mut mutation = Mutation::default();
    mutation.seed = args.scene.reading.overrides.seed()?;
    mutation.strength = args.strength.unwrap_or(mutation.strength);
    if !args.vary.is_empty() {
        mutation.vary.clone_from(&args.vary);
    }
    if let Some(other) = &args.cross {
        let builtin = Scene::builtin(&other.to_string_lossy()).ok().filter(|_| !other.is_file());
        mutation.cross = Some(builtin.map_or_else(|| Scene::open(other), Ok)?);
        super::files::check_keeps(other, &args.output)?;
    }
    let mut mutant = frond::mutate(&open_gpu()?, parent.as_ref(), &mutation)?;
    if is_new {
        args.scene.reading.overrides.apply(&mut mutant)?;
    }
    write_scene(&mutant, &args.scene.scene, &args.output, console)
}
