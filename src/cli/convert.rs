//! `frond convert`.

use std::path::Path;

use frond::Dialect;

use super::args::SceneArgs;
use super::console::Console;
use super::{Failure, Outcome, files, write_scene};

pub fn run(args: &SceneArgs, output: &Path, to: Option<Dialect>, console: &Console) -> Outcome {
    let is_flame = |end: &std::ffi::OsStr| {
        ["flame", "flam3"].iter().any(|name| end.eq_ignore_ascii_case(name))
    };
    match (to.or(args.reading.dialect), output.extension().is_some_and(is_flame)) {
        (Some(dialect), true) => {
            // For a scene of any other format, `--dialect` can only mean the output's.
            let mut input = args.clone();
            input.reading.dialect.take_if(|_| !args.is_flame_file());
            let scene = input.load(console)?;
            files::check_keeps(&args.scene, output)?;
            console.notes(&scene.save_flame(output, dialect)?);
            Ok(())
        }
        _ if to.is_some() => {
            Err(Failure::usage("--to names the program that a .flame file is for"))
        }
        _ => write_scene(&args.load(console)?, &args.scene, output, console),
    }
}
