//! Flame files of flam3, Apophysis, Fractorium, JWildfire and their kin.
//!
//! Each program's rules end here, as plain keys of the scene. What a file leaves out has flam3's
//! default. A flame of flam3 keeps the text that it has always been given, short names and all, since
//! a checkpoint resumes only if its scene's text is the same.

mod camera;
mod colors;
mod curves;
mod dialect;
mod java_formula;
mod keyframes;
mod motion;
mod motion_curves;
mod plots;
mod post_symmetry;
mod sequence;
mod solid;
#[cfg(test)]
mod step_tests;
mod subflame;
mod tone;
mod unread;
mod variations;
mod weighting_field;
mod xform;
mod xml;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::Entry;
use super::draft::Draft;
use crate::document::Scene;
use crate::error::{Error, Result, Source};
use crate::spec::dialect::{Dialect, FlameOrigin};
use keyframes::Movement;
use xml::Element;

/// The hidden steps after a restart, for a program whose walkers have none. Maps that hardly contract need so many.
const LONG_WARMUP: u32 = 200;

pub(super) fn recognises(text: &str) -> bool {
    // Flames are often pasted from a message, with its words around them.
    text.trim_start().starts_with('<')
        || text.contains("<xform") && !text.contains("[map]") && !starts(text).is_empty()
}

fn starts(text: &str) -> Vec<usize> {
    let mut starts = [xml::starts(text, "flame"), xml::starts(text, "jwf-flame")].concat();
    starts.sort_unstable();
    starts
}

#[derive(Clone)]
pub(super) struct FlameFile {
    source: Arc<Source>,
    /// Where each flame is written.
    spans: Arc<[Range<usize>]>,
    /// In place of the one that each flame shows.
    pub dialect: Option<Dialect>,
}

/// One flame on its way to a scene.
struct Import<'a> {
    head: &'a Element,
    dialect: Dialect,
    /// Whether the maps that stand still in an animation are marked.
    animated: bool,
    draft: Draft,
    /// What the flame has that frond cannot draw.
    gaps: Vec<Error>,
    /// As in [`FlameOrigin`].
    spellings: BTreeMap<String, String>,
    /// The tables of the variations and subflames that it defines, and their count.
    definitions: String,
    defined: usize,
    /// Whether any of its variations hides points.
    hides: bool,
    /// How many flames it lies within.
    depth: usize,
    /// The degrees that its maps have turned in a loop.
    spin: f64,
}

impl FlameFile {
    pub fn new(source: &Arc<Source>) -> Result<Self> {
        let starts = starts(&source.text);
        if starts.is_empty() {
            let cause = match source.text.contains("<IFS") {
                true => {
                    "frond does not read Chaotica's worlds; export this one from there as a flame"
                }
                false => "this looks like XML, but it holds no <flame>",
            };
            return Err(source.place(0..1).error(cause));
        }
        let ends = starts[1..].iter().copied().chain([source.text.len()]);
        Ok(Self {
            source: source.clone(),
            spans: starts.iter().zip(ends).map(|(&start, end)| start..end).collect(),
            dialect: None,
        })
    }

    pub fn entries(&self) -> Vec<Entry> {
        (0..self.spans.len()).map(|at| self.entry(at, false)).collect()
    }

    fn head(&self, at: usize) -> Option<Element> {
        xml::elements(&self.source, self.spans[at].clone(), Some(1)).ok()?.pop()
    }

    pub fn entry(&self, at: usize, animated: bool) -> Entry {
        let head = self.head(at);
        let name = head
            .as_ref()
            .and_then(|head| head.get("name"))
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let (name, file) = (name.map_or(format!("flame {}", at + 1), String::from), self.clone());
        Entry::with_gaps(name.clone(), move || file.read(&name, at, animated))
    }

    /// The scene, and what it has that frond cannot draw.
    fn read(&self, name: &str, at: usize, animated: bool) -> Result<(Scene, Vec<Error>)> {
        let written = xml::elements(&self.source, self.spans[at].clone(), None)?;
        let dialect = self.dialect.unwrap_or_else(|| Dialect::of(&written[0]));
        let movement = Movement::new(&written, animated)?;
        let elements = movement.still()?;
        let head = &elements[0];
        let mut import = Import { animated, ..Import::new(head, dialect, name) };
        import.draft.is_verbose = movement.moves();
        import.write(&elements)?;
        import.keyframes(&movement, name)?;
        import.note_unread(&elements);
        let mut scene = import.draft.finish(&head.place)?;
        scene.origin = Some(Arc::new(FlameOrigin { dialect, spellings: import.spellings }));
        if let Some(own) =
            head.has("version").then(|| Dialect::of(head)).filter(|&own| own != dialect)
        {
            scene.notes.push(format!(
                "the flame is read as {dialect} would, though its `version` stands for {own}"
            ));
        }
        Ok((scene, import.gaps))
    }
}

impl<'a> Import<'a> {
    fn new(head: &'a Element, dialect: Dialect, name: &str) -> Self {
        Self {
            head,
            dialect,
            animated: false,
            draft: Draft::new(name),
            gaps: Vec::new(),
            spellings: BTreeMap::new(),
            definitions: String::new(),
            defined: 0,
            hides: false,
            depth: 0,
            spin: 0.0,
        }
    }

    /// Writes the still of `elements`, whose first is its head.
    fn write(&mut self, elements: &[Element]) -> Result<()> {
        let layers = xform::layers(elements)?;
        self.maps(&layers)?;
        self.background_maps(&layers)?;
        self.view()?;
        self.draft.table("[flame]");
        self.draft.key("flip", true);
        if self.dialect.never_restarts(self.head)
            && elements.iter().any(|map| map.has("pre_stabilize"))
        {
            self.draft.key("long_walks", true);
        }
        if self.dialect.never_restarts(self.head) {
            self.draft.key("warmup", LONG_WARMUP);
        }
        if self.hides && self.dialect == Dialect::JWildfire {
            self.draft.key("stays_hidden", true);
        }
        self.draft.unless("spin", self.spin, 0.0);
        self.tone(&layers)?;
        self.camera()?;
        self.colors(&layers)?;
        self.draft.append(&self.definitions);
        Ok(())
    }

    /// A name for one more definition.
    fn unused_name(&mut self, start: &str) -> String {
        self.defined += 1;
        format!("{start}{}", self.defined)
    }

    fn note(&mut self, note: String) {
        if !self.draft.notes.contains(&note) {
            self.draft.notes.push(note);
        }
    }
}
