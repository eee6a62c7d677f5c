//! `frond list`.

use std::path::Path;

use frond::{Library, Scene};

use super::console::{Console, complain, say};
use super::{Failure, OpenGpu, Outcome, files};

pub fn run(
    file: Option<&Path>,
    sheet: Option<&Path>,
    open_gpu: OpenGpu,
    console: &Console,
) -> Outcome {
    let library = file.map(files::open).transpose()?;
    if let Some((file, _)) = file.zip(sheet).filter(|(file, sheet)| files::are_same(file, sheet)) {
        return Err(files::overwrites(file));
    }
    match file.zip(library.as_ref()) {
        Some((file, library)) => entries(file, library)?,
        None => Scene::builtin_names()
            .try_for_each(|name| say(format!("{name}\t{}", Scene::builtin(name)?.description())))?,
    }
    let Some(sheet) = sheet else { return Ok(()) };
    let names: Vec<&str> = Scene::builtin_names().collect();
    let count = library.as_ref().map_or(names.len(), |library| library.entries().len());
    let cell = |at: usize| match &library {
        Some(library) => {
            (format!("{} {}", at + 1, library.entries()[at].name()), library.entries()[at].scene())
        }
        None => (names[at].into(), Scene::builtin(names[at])),
    };
    let mut bar = console.bar();
    let faults = frond::save_sheet(&open_gpu()?, (0..count).map(cell), sheet, |done| {
        bar.show(done as f64 / count as f64, "")
    })?;
    drop(bar);
    faults.iter().for_each(|fault| console.note(format_args!("not drawn: {}", fault.brief())));
    console.tell(format_args!("{}: {} of {count} drawn", sheet.display(), count - faults.len()));
    Ok(())
}

fn entries(file: &Path, library: &Library) -> Outcome {
    let mut any_good = false;
    for (entry, number) in library.entries().iter().zip(1..) {
        match entry.scene() {
            Ok(scene) => {
                any_good = true;
                say(format!("{}\t#{number}\t{}", entry.name(), summary(&scene)))?;
            }
            Err(error) => complain(error.brief()),
        }
    }
    if any_good {
        Ok(())
    } else {
        Err(Failure::usage(format!("{} has no good entry", file.display())))
    }
}

fn summary(scene: &Scene) -> String {
    let Some(system) = scene.system() else {
        return if scene.kind() == "L-system" { "L-system" } else { "nonlinear" }.into();
    };
    format!(
        "{}D, {} maps, contraction {}",
        system.space(),
        system.ratios().len(),
        system.contraction().name()
    )
}
