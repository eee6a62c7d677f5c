//! Embeds every file of `shaders/` and `formulas/`, so that a new one needs no entry in a list.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Shaders take single functions from these files, so they have a list of their own.
const VARIATIONS: &str = "shaders/flame/variations";

/// Adds `(name, include_str!(path)),` for each file below `folder`. Names are like `field/distance`.
fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().display());
        if path.is_dir() && !path.ends_with(VARIATIONS) {
            list(&path, &format!("{name}/"), entries)?;
        } else if path
            .extension()
            .is_some_and(|extension| extension == "wgsl" || extension == "toml")
        {
            entries.push(format!("({name:?}, include_str!({path:?})),\n"));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    for (name, path) in
        [("shaders", "shaders"), ("variations", VARIATIONS), ("formulas", "formulas")]
    {
        println!("cargo::rerun-if-changed={path}");
        let mut entries = Vec::new();
        list(&folder("CARGO_MANIFEST_DIR").join(path), "", &mut entries)?;
        entries.sort();
        fs::write(
            folder("OUT_DIR").join(format!("{name}.rs")),
            format!("&[\n{}]\n", entries.concat()),
        )?;
    }
    Ok(())
}
