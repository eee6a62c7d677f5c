//! The entries of Fractint's `.par` files: words of the form `key=value`.

use std::cell::RefCell;

use super::{Decimal, par_colors, par_view};
use crate::document::Scene;
use crate::error::{Error, Place, Result, quoted};
use crate::import::draft::{Draft, list, string};

/// Keys that change how Fractint works, and not what it draws.
const WITHOUT_EFFECT: &[&str] = &[
    "reset",
    "passes",
    "float",
    "symmetry",
    "periodicity",
    "cyclerange",
    "cyclelimit",
    "logmode",
    "rseed",
    "savename",
    "savetime",
    "video",
    "viewwindows",
    "sound",
    "hertz",
    "comment",
    "mathtolerance",
    "bfdigits",
    "showorbit",
    "orbitdelay",
    "showdot",
    "recordcolors",
    "maxcolorres",
    "maxlinelength",
    "batch",
    "overwrite",
    "aspectdrift",
];
/// Fractint's own default.
const ITERATIONS: f64 = 150.0;

pub(super) struct Word {
    key: String,
    pub value: String,
    /// Of its first line.
    pub place: Place,
}

impl Word {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.place.error(format!("`{}` {cause}", self.key))
    }

    /// The numbers between its slashes, of which it must have one of these `counts`.
    pub fn numbers(&self, counts: std::ops::RangeInclusive<usize>) -> Result<Vec<Decimal>> {
        let parts: Vec<&str> = self.value.trim_end_matches('/').split('/').collect();
        if !counts.contains(&parts.len()) {
            return Err(self.error(format!(
                "has {} numbers, but takes from {} to {}",
                parts.len(),
                counts.start(),
                counts.end()
            )));
        }
        parts.into_iter().map(|part| Decimal::parse(part, &self.place)).collect()
    }

    pub fn number(&self) -> Result<f64> {
        Ok(Decimal::parse(&self.value, &self.place)?.float())
    }
}

/// An entry's words, and the keys that have been asked for.
pub(super) struct Words {
    words: Vec<Word>,
    asked: RefCell<Vec<&'static str>>,
}

impl Words {
    /// A backslash at the end of a line continues its word on the next.
    fn new(lines: &[Place]) -> Self {
        let (mut words, mut continues) = (Vec::<(String, Place)>::new(), false);
        for line in lines {
            for part in line.text().split_whitespace() {
                let start = part.as_ptr().addr() - line.text().as_ptr().addr();
                match words.last_mut().filter(|_| continues) {
                    Some((word, _)) => word.push_str(part),
                    None => words.push((part.into(), line.part(start..start + part.len()))),
                }
                continues = words
                    .last_mut()
                    .is_some_and(|(word, _)| word.ends_with('\\') && word.pop().is_some());
            }
        }
        let word = |(text, place): (String, Place)| {
            let (key, value) = text.split_once('=').unwrap_or((&text, ""));
            Word { key: key.to_lowercase(), value: value.into(), place }
        };
        Self { words: words.into_iter().map(word).collect(), asked: RefCell::default() }
    }

    /// The last of this `key`, as in Fractint.
    pub fn get(&self, key: &'static str) -> Option<&Word> {
        self.asked.borrow_mut().push(key);
        self.words.iter().rfind(|word| word.key == key)
    }

    /// A note that names the words that nothing has asked for. A word that is no key is a line that was broken.
    fn unread(&self) -> Result<Option<String>> {
        let is_key = |word: &Word| {
            WITHOUT_EFFECT.contains(&&*word.key) || word.place.text().contains(['=', '\\'])
        };
        if let Some(stray) = self.words.iter().find(|word| !is_key(word)) {
            return Err(stray.place.error(format!("expected KEY=VALUE, found {}; a word goes on in the next line only after a backslash", quoted(stray.place.text()))));
        }
        let unread = self.words.iter().filter(|word| {
            !self.asked.borrow().contains(&&*word.key) && !WITHOUT_EFFECT.contains(&&*word.key)
        });
        let names: Vec<String> =
            unread.take(16).map(|word| quoted(&format!("{}={}", word.key, word.value))).collect();
        Ok((!names.is_empty()).then(|| format!("frond does not follow {}", names.join(", "))))
    }
}

/// Whether an entry with these lines is one of a `.par` file.
pub(in crate::import) fn recognises(lines: &[Place]) -> bool {
    let starts = |word: &str| {
        ["reset=", "type=", "center-mag=", "corners=", "3d="]
            .iter()
            .any(|key| word.get(..key.len()).is_some_and(|start| start.eq_ignore_ascii_case(key)))
    };
    lines.iter().flat_map(|line| line.text().split_whitespace()).any(starts)
}

/// Gives the system of a name, from the file itself or else from the library of the second name.
pub(in crate::import) type Lookup<'a> = &'a dyn Fn(&str, &str) -> Result<Scene>;

pub(in crate::import) fn scene(
    name: &str,
    head: &Place,
    lines: &[Place],
    lookup: Lookup,
) -> Result<Scene> {
    let words = Words::new(lines);
    if let Some(word) = words.get("3d").filter(|word| !word.value.to_lowercase().starts_with('n')) {
        return Err(word.error("turns a saved picture into a relief, which frond cannot"));
    }
    let kind = words.get("type");
    let mut scene = match kind
        .map(|kind| (kind, kind.value.to_lowercase()))
        .as_ref()
        .map(|(word, kind)| (word, kind.as_str()))
    {
        None | Some((_, "mandel" | "mandelfp")) => escape_time(&words, name, head, false)?,
        Some((_, "julia" | "juliafp")) => escape_time(&words, name, head, true)?,
        Some((word, kind @ ("ifs" | "ifs3d" | "lsystem"))) => {
            system(&words, name, &word.place, kind == "lsystem", lookup)?
        }
        Some((word, _)) => {
            return Err(word.place.error(format!(
                "frond has no type {}; it opens `mandel`, `julia`, `ifs` and `lsystem`",
                quoted(&word.value)
            )));
        }
    };
    scene.notes.extend(words.unread()?);
    Ok(scene)
}

fn escape_time(words: &Words, name: &str, head: &Place, is_julia: bool) -> Result<Scene> {
    let mut draft = Draft::new(name);
    let mut parts = words
        .get("params")
        .map_or(Ok(Vec::new()), |word| word.numbers(1..=10))?
        .into_iter()
        .map(|number| number.text);
    let [re, im] = if is_julia { ["0.3", "0.6"] } else { ["0"; 2] }
        .map(|default| parts.next().unwrap_or(default.into()));
    let is_moved = [&re, &im].iter().any(|part| part.parse() != Ok(0.0));
    let inversion = words.get("invert").map(inversion).transpose()?.flatten();
    draft.table("[formula]");
    if let (None, true) = (&inversion, is_julia) {
        draft.key("kind", string("julia"));
        draft.key("re", string(&re));
        draft.key("im", string(&im));
    } else if inversion.is_none() && !is_moved {
        draft.key("kind", string("mandelbrot"));
    } else {
        let (pixel, constant) =
            (if inversion.is_some() { "inverted" } else { "c" }, format!("complex({re}, {im})"));
        draft.key("kind", string("escape"));
        inversion
            .inspect(|inverted| draft.key("let", format!("{{ inverted = {} }}", string(inverted))));
        draft.key(
            "start",
            string(&if is_julia || !is_moved {
                pixel.into()
            } else {
                format!("{pixel} + {constant}")
            }),
        );
        draft.key("step", string(&format!("z^2 + {}", if is_julia { &constant } else { pixel })));
    }
    let iterations = words.get("maxiter").map_or(Ok(ITERATIONS), Word::number)?;
    draft.notes.extend(
        (iterations > 1e9).then(|| "`maxiter` is taken as 1e9, the most that frond has".into()),
    );
    draft.key("iterations", iterations.min(1e9));

    let view = par_view::read(words, &mut draft.notes)?
        .unwrap_or_else(|| par_view::View::whole(if is_julia { "0" } else { "-0.5" }));
    draft.table("[view]");
    draft.key("center", list(view.center.each_ref().map(|part| string(part))));
    draft.key("span", string(&view.span));
    draft.unless("rotate", view.rotate, 0.0);
    draft.table("[render]");
    draft.key("field", string("escape"));
    draft.key("size", format!("{:?}", view.size));
    draft.table("[escape]");
    draft.number("radius", words.get("bailout").map_or(Ok(4.0), Word::number)?.max(4.0).sqrt());
    par_colors::write_style(words, iterations, &mut draft)?;
    draft.finish(head)
}

/// The pixel under `invert=radius/x/y`, as an expression. `None` if that is switched off.
fn inversion(word: &Word) -> Result<Option<String>> {
    let numbers = word.numbers(1..=3)?;
    let part = |at: usize| numbers.get(at).map_or("0", |number| &number.text);
    match numbers[0].float() {
        0.0 => Ok(None),
        ..0.0 => Err(word.error("needs a positive radius")),
        _ => Ok(Some(format!(
            "complex({x}, {y}) + {}^2 / conj(c - complex({x}, {y}))",
            part(0),
            x = part(1),
            y = part(2)
        ))),
    }
}

fn system(
    words: &Words,
    name: &str,
    place: &Place,
    is_lsystem: bool,
    lookup: Lookup,
) -> Result<Scene> {
    let [entry, file, usual_entry, usual_file] = if is_lsystem {
        ["lname", "lfile", "koch1", "fractint.l"]
    } else {
        ["ifs", "ifsfile", "fern", "fractint.ifs"]
    };
    let (entry, file) = (words.get(entry), words.get(file).map_or(usual_file, |word| &word.value));
    let found = lookup(entry.map_or(usual_entry, |word| &word.value), file);
    let mut scene =
        found.map_err(|error| entry.map_or(place, |word| &word.place).error(error.brief()))?;
    let (mut notes, mut changes) = (Vec::new(), vec![("name", string(name))]);
    let first_parameter = words
        .get("params")
        .map(|word| word.numbers(1..=10))
        .transpose()?
        .map(|numbers| numbers[0].float());
    // An IFS takes 1,024 times so many points, and frond as many as a clean picture needs.
    words.get("maxiter");
    let view = par_view::read(words, &mut notes)?;
    if is_lsystem {
        // Fractint fits an L-system to the screen, whatever the corners.
        (notes, changes) = (
            Vec::new(),
            [changes, vec![("lsystem.order", first_parameter.unwrap_or(2.0).to_string())]].concat(),
        );
    } else if let Some(view) = view.as_ref().filter(|_| scene.space() == 2) {
        changes.push(("view.center", list(view.center.each_ref().map(|part| string(part)))));
        changes.extend([
            ("view.span", string(&view.span)),
            ("view.rotate", view.rotate.to_string()),
            ("render.size", format!("{:?}", view.size)),
        ]);
    } else if view.is_some() {
        notes = vec!["a system in space is seen through frond's own camera".into()];
    }
    changes.extend(par_colors::system_style(
        words,
        is_lsystem,
        first_parameter == Some(1.0),
        scene.map_count(),
        &mut notes,
    )?);
    scene.set_all(changes).map_err(|error| place.error(error.message()))?;
    scene.notes.extend(notes);
    Ok(scene)
}
