//! The files that a command names: `-` for a standard stream, and outputs that are inputs too.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use frond::Library;

use super::{Failure, Outcome};

/// The most bytes that are read from standard input. The library has a lower limit for text.
const MAX_INPUT: u64 = 1 << 30;

/// The start of a file that has its scene.
const MAX_SCENE: u64 = 64 << 20;

pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> Outcome<Library> {
    if !is_stream(path) {
        return Ok(Library::open(path)?);
    }
    let mut bytes = Vec::new();
    let read = io::stdin().take(MAX_INPUT).read_to_end(&mut bytes);
    read.map_err(|cause| Failure::usage(format!("cannot read standard input: {cause}")))?;
    Ok(Library::from_bytes("stdin", &bytes)?)
}

/// `name` as a part of a file's name on any system.
pub fn safe_name(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let name: String = name.chars().take(60).map(safe).collect();
    Some(name.trim_matches(['_', '-'])).filter(|name| !name.is_empty()).unwrap_or("scene").into()
}

pub fn are_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Refuses an `output` that would replace `input` with less than it holds. Only a scene in TOML, a
/// PNG of frond's and a film are written back whole.
pub fn check_keeps(input: &Path, output: &Path) -> Outcome {
    if is_stream(input) || !are_same(input, output) {
        return Ok(());
    }
    let mut bytes = Vec::new();
    let _ =
        std::fs::File::open(input).and_then(|file| file.take(MAX_SCENE).read_to_end(&mut bytes));
    let whole = match &*output.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "toml" => {
            let document = String::from_utf8_lossy(&bytes).parse::<toml_edit::DocumentMut>();
            document.is_ok_and(|document| document.iter().any(|(_, item)| !item.is_value()))
        }
        "png" => {
            bytes.starts_with(b"\x89PNG") && bytes.windows(11).any(|text| text == b"frond scene")
        }
        "film" => bytes.starts_with(b"frond film "),
        _ => false,
    };
    if whole { Ok(()) } else { Err(overwrites(output)) }
}

pub fn overwrites(input: &Path) -> Failure {
    Failure::usage(format!(
        "{} is the input, and its other entries and remarks would be lost; write to another file",
        input.display()
    ))
}

/// A PNG on its way to standard output. It is a file first, so a failure sends no part of it.
pub struct Piped(tempfile::TempDir);

impl Piped {
    pub fn new(json: bool) -> Outcome<Self> {
        if json || io::stdout().is_terminal() {
            let cause = if json {
                "so --json cannot"
            } else {
                "which is a terminal; pipe it, or name a file"
            };
            return Err(Failure::usage(format!("`-o -` writes a PNG to standard output, {cause}")));
        }
        tempfile::tempdir().map(Self).map_err(Failure::unwritten)
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("picture.png")
    }

    pub fn send(self) -> Outcome {
        let sent = std::fs::File::open(self.path())
            .and_then(|mut file| io::copy(&mut file, &mut io::stdout().lock()));
        match sent.and_then(|_| io::Write::flush(&mut io::stdout())) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::unwritten(cause))
            }
            _ => Ok(()),
        }
    }
}
