//! Files in. Each format is told by its content, has a module of its own, and ends in a [`Scene`].

mod abop;
mod draft;
pub(crate) mod film;
mod flame;
mod fractint;
mod hsv;
mod location;
mod lsystem;
pub(crate) mod palette;
mod pasted;
pub(crate) mod png;
mod table;
mod text;
mod tsl;

use std::io::{BufRead, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use crate::document::sky;
use crate::document::tree::Node;
use crate::document::{Scene, typography};
use crate::error::{Error, Result, Source, printable, quoted, unknown};
use crate::spec::dialect::Dialect;
use flame::FlameFile;

/// The largest text file, in bytes.
pub(crate) const MAX_BYTES: u64 = 64 << 20;

/// One scene of a [`Library`]. It is read only when asked for, so a bad one spoils only itself.
pub struct Entry {
    name: String,
    /// The scene, and what it has that frond cannot draw.
    read: Box<dyn Fn() -> Result<(Scene, Vec<Error>)> + Send + Sync>,
}

impl Entry {
    fn new(name: String, read: impl Fn() -> Result<Scene> + Send + Sync + 'static) -> Self {
        Self::with_gaps(name, move || Ok((read()?, Vec::new())))
    }

    fn with_gaps(
        name: String,
        read: impl Fn() -> Result<(Scene, Vec<Error>)> + Send + Sync + 'static,
    ) -> Self {
        Self { name: printable(&name), read: Box::new(read) }
    }

    /// The entry's name. Names need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Reads the entry.
    ///
    /// # Errors
    /// If it is no valid scene, or has a part that frond cannot draw; the error names the entry and shows the place.
    pub fn scene(&self) -> Result<Scene> {
        let (scene, gaps) = (self.read)().map_err(|error| self.named(error))?;
        let Some(first) = gaps.first() else { return Ok(scene) };
        let others = distinct(&gaps).into_iter().skip(1).map(|other| format!("; {other}"));
        Err(self.named(
            first.clone().and(format!("{}; --partial draws the rest", others.collect::<String>())),
        ))
    }

    /// Reads the entry without the parts that frond cannot draw, such as a flame's unknown
    /// variations. The scene's notes name them.
    ///
    /// # Errors
    /// If the rest is no valid scene.
    pub fn partial_scene(&self) -> Result<Scene> {
        let (mut scene, gaps) = (self.read)().map_err(|error| self.named(error))?;
        scene.notes.extend(distinct(&gaps).iter().map(|gap| format!("{LEFT_OUT}{gap}")));
        Ok(scene)
    }

    /// The scene, or else what frond can draw of it.
    #[cfg(feature = "window")]
    pub(crate) fn drawable_scene(&self) -> Result<Scene> {
        let scene = self.partial_scene()?;
        scene
            .ifs()
            .map_or(Ok(()), |ifs| ifs.check_contraction())
            .map_err(|error| self.named(error))?;
        Ok(scene)
    }

    fn named(&self, error: Error) -> Error {
        error.within(format!("entry {}", quoted(&self.name)))
    }
}

/// What starts the note on a part that a partial scene lacks.
pub(crate) const LEFT_OUT: &str = "left out: ";

/// The scenes in one file; there is at least one.
pub struct Library {
    name: String,
    entries: Vec<Entry>,
    flames: Option<FlameFile>,
}

impl Library {
    /// Opens a file of any format that frond reads.
    ///
    /// # Errors
    /// If the file cannot be read, or holds nothing like a scene.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let unreadable = |cause| Error::input(format!("cannot read {name}: {cause}"));
        let mut file = crate::file::open(path).map_err(unreadable)?;
        if file.fill_buf().map_err(unreadable)?.starts_with(png::SIGNATURE) {
            return Self::from_png(&name, file);
        } else if file.fill_buf().map_err(unreadable)?.starts_with(film::SIGNATURE) {
            return Self::from_film(&name, crate::file::open_shared(path).map_err(unreadable)?);
        }
        Self::from_text(&decode(&name, &read(&name, file)?)?, Some(path))
    }

    fn from_film(name: &str, file: impl Read + Seek + Send + 'static) -> Result<Self> {
        let entries = vec![single(&Source::new(name, ""), film::scene(name, file)?)];
        Ok(Self { name: name.into(), flames: None, entries })
    }

    fn from_png(name: &str, file: impl BufRead + Seek) -> Result<Self> {
        let source = Source::new(
            name,
            png::scene_or_flame(file).map_err(|cause| Error::input(cause).within(name))?,
        );
        if source.text.trim_start().starts_with('<') {
            return Self::from_text(&source, None);
        }
        Ok(Self {
            name: source.name.clone(),
            flames: None,
            entries: vec![single(&source, Scene::read(source.clone(), None)?)],
        })
    }

    /// Reads the content of a file; `name` stands for it in errors.
    ///
    /// # Errors
    /// If it holds nothing like a scene.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(png::SIGNATURE) {
            return Self::from_png(name, std::io::Cursor::new(bytes));
        } else if bytes.starts_with(film::SIGNATURE) {
            return Self::from_film(name, std::io::Cursor::new(bytes.to_vec()));
        }
        Self::from_text(&decode(name, &read(name, bytes)?)?, None)
    }

    /// Other files are read only for a text that has a `path`.
    fn from_text(source: &Arc<Source>, path: Option<&Path>) -> Result<Self> {
        let blocks = pasted::fenced_scenes(source);
        if blocks.is_empty() {
            return Self::from_plain_text(&pasted::plain(source), path);
        }
        let read = |block: &pasted::Block| {
            // Errors come from the copy that has the lines where the file has them.
            let open = |text: String| {
                Self::from_plain_text(&pasted::plain(&Source::new(&source.name, text)), path)
            };
            open(block.text.into()).or_else(|_| open("\n".repeat(block.line) + block.text))
        };
        let libraries = blocks.iter().map(read).collect::<Result<Vec<_>>>()?;
        let entries = libraries.into_iter().flat_map(|library| library.entries).collect();
        Ok(Self { name: source.name.clone(), entries, flames: None })
    }

    fn from_plain_text(source: &Arc<Source>, path: Option<&Path>) -> Result<Self> {
        let (text, name) = (&source.text, stem(source));
        if text.trim().is_empty() {
            return Err(source.place(0..0).error("the file is empty"));
        }
        let keyed = is_toml(text);
        let flames = flame::recognises(text).then(|| FlameFile::new(source)).transpose()?;
        let entries = if let Some(flames) = &flames {
            flames.entries()
        } else if let Some(scene) =
            (!has_subject(text)).then(|| abop::scene(source, &name)).flatten()
        {
            vec![single(source, scene?)]
        } else if keyed && (text.contains("[map]") || !tsl::recognises(text)) {
            // A table may start with a formula, a bracket or a spreadsheet's `sep=` too.
            let plain = !has_subject(text);
            match toml(source, path) {
                Err(_) if plain && table::recognises(source) => table::entries(source, &name)?,
                scene => vec![single(source, scene?)],
            }
        } else if location::kfr::recognises(text) {
            vec![single(source, location::kfr::scene(source, &name)?)]
        } else if tsl::recognises(text) {
            vec![single(source, tsl::scene(source, path, &name)?)]
        } else {
            match fractint::entries(source, path.and_then(Path::parent)) {
                entries
                    if table::is_source_code(source)
                        && entries.iter().take(64).all(|entry| entry.scene().is_err()) =>
                {
                    table::entries(source, &name)?
                }
                entries if !entries.is_empty() => entries,
                _ if text.contains("[map]") => vec![single(source, toml(source, path)?)],
                _ => table::entries(source, &name)?,
            }
        };
        Ok(Self { name: source.name.clone(), entries, flames })
    }

    /// Reads its flames by the rules of `dialect`, whichever program they say wrote them.
    ///
    /// # Errors
    /// If it is no flame file.
    pub fn read_as(self, dialect: Dialect) -> Result<Self> {
        let mut flames = self
            .flames
            .ok_or_else(|| Error::input("only a flame file has a dialect").within(&self.name))?;
        flames.dialect = Some(dialect);
        Ok(Self { name: self.name, entries: flames.entries(), flames: Some(flames) })
    }

    /// The animation through all the flames of a file in which their `time` rises.
    pub fn sequence(&self) -> Option<Entry> {
        self.flames.as_ref()?.sequence(self.entries[0].name.clone())
    }

    /// As [`entry`](Self::entry) for a flame, with the maps marked that [`Animation::spin`](crate::Animation::spin)
    /// leaves still. `None` if this is no flame file.
    ///
    /// # Errors
    /// If there is no such entry.
    pub fn spinning(&self, which: &str) -> Result<Option<Entry>> {
        let at = self.position(which)?;
        Ok(self.flames.as_ref().map(|flames| flames.entry(at, true)))
    }

    /// The entries, good and bad, in the file's order.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The first entry of this name in any case, or for `#N` the N-th from 1.
    ///
    /// # Errors
    /// If there is none.
    pub fn entry(&self, which: &str) -> Result<&Entry> {
        Ok(&self.entries[self.position(which)?])
    }

    pub(crate) fn position(&self, which: &str) -> Result<usize> {
        let folded = |name: &str| typography::plain(name).trim().to_lowercase();
        let (wanted, count) = (folded(which), self.entries.len());
        let found = match wanted.strip_prefix('#').and_then(|number| number.parse::<usize>().ok()) {
            Some(number) => Some(number.wrapping_sub(1))
                .filter(|&at| at < count)
                .ok_or_else(|| format!("there is no entry #{number}; the file has #1 to #{count}")),
            None => self
                .entries
                .iter()
                .position(|entry| folded(&entry.name) == wanted)
                .ok_or_else(|| unknown("entry", which, self.entries.iter().map(Entry::name))),
        };
        found.map_err(|cause| Error::input(cause).within(&self.name))
    }
}

impl Scene {
    /// The first scene in a file of any format that frond reads.
    ///
    /// # Errors
    /// If the file cannot be read, or its first entry is no valid scene.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Library::open(path)?.entries[0].scene()
    }
}

fn read(name: &str, file: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::input(format!("{name}: a file has at most {} MiB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Whether the first thing in `text` is a TOML table or key, and maps follow in TOML's way.
fn is_toml(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let keyed = |line: &str| {
        line.starts_with('[') || line.split(['{', ';']).next().is_some_and(|s| s.contains('='))
    };
    let opens_entry = |line: &str| !keyed(line) && !line.starts_with('{') && line.contains('{');
    lines.clone().next().is_none_or(keyed) && (has_subject(text) || !lines.any(opens_entry))
}

/// Whether `text` has one of the tables that a scene's system is written in.
fn has_subject(text: &str) -> bool {
    ["[map]", "[formula]", "[lsystem]"].iter().any(|table| text.contains(table))
}

fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>> {
    let no_text =
        || Error::input(format!("{name}: this is no text file, and no format that frond reads"));
    Ok(Source::new(name, text::decode(bytes).ok_or_else(no_text)?))
}

/// The text of a file that another one names.
fn read_text(path: &Path) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    if !crate::file::exists(path) {
        return Err(Error::input(format!("cannot read {name}: there is no such file")));
    }
    let file = crate::file::open(path)
        .map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
    decode(&name, &read(&name, file)?)
}

/// A scene in TOML. The palettes and the sky that it names are copied in, so that the scene stands alone.
fn toml(source: &Arc<Source>, path: Option<&Path>) -> Result<Scene> {
    let Some(folder) = path.and_then(Path::parent) else {
        return Scene::read(source.clone(), None);
    };
    let tree = Node::parse(source)?;
    let keyframes = tree.get("key").and_then(Node::as_list).unwrap_or_default();
    let styled =
        keyframes.iter().chain([&tree]).filter_map(|table| table.get("style")?.get("palette"));
    let keyed =
        keyframes.iter().filter_map(|table| table.get("palette").or(table.get("style.palette")));
    let (mut changes, mut notes) = (Vec::new(), Vec::new());
    for node in styled.chain(keyed) {
        if let Some(file) = node.text().ok().filter(|name| palette::is_file(folder, name)) {
            let (colors, note) = palette::from_file(folder, file)
                .map_err(|error| node.place.error(error.brief()))?;
            changes.push((&node.place, colors));
            notes.extend(note);
        }
    }
    if let Some(node) = tree.get("light").and_then(|table| table.get("sky"))
        && let Some(file) = node.text().ok().filter(|name| sky::is_file(name))
    {
        let picture = sky::from_file(&folder.join(file)).map_err(|error| error.at(&node.place))?;
        changes.push((&node.place, format!("\"{picture}\"")));
    }
    let mut scene = Scene::read(source.with_replacements(changes), None)?;
    scene.notes = notes;
    Ok(scene)
}

/// The first few causes among `errors`.
fn distinct(errors: &[Error]) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    errors.iter().map(Error::message).filter(|&cause| seen.insert(cause)).take(32).collect()
}

fn stem(source: &Source) -> String {
    Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into()
}

/// The entry of a file that holds one scene, whose faults are the file's.
fn single(source: &Source, scene: Scene) -> Entry {
    let name = Some(scene.name()).filter(|name| !name.is_empty()).unwrap_or_else(|| stem(source));
    Entry::new(name, move || Ok(scene.clone()))
}
