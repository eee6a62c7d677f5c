//! TSL's words, after the part of the C preprocessor that it uses. No program is run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Place, Result, Source, quoted};

/// The most words that are read or made by macros, and the deepest nesting of macros or of files.
const MAX_TOKENS: usize = 2_000_000;
const MAX_NESTING: usize = 32;

struct Macro {
    parameters: Option<Vec<String>>,
    body: Vec<Place>,
}

pub(super) struct Preprocessor {
    /// The folder below which files may be included.
    root: Option<PathBuf>,
    including: Vec<PathBuf>,
    macros: HashMap<String, Arc<Macro>>,
    work: usize,
    pub tokens: Vec<Place>,
}

/// The words of `source` by lines, without comments.
fn lines(source: &Arc<Source>) -> Result<Vec<Vec<Place>>> {
    let (text, mut at, mut count) = (&source.text, 0, 0);
    let mut lines = vec![Vec::new()];
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let until = |end: &dyn Fn(char) -> bool| rest.find(end).unwrap_or(rest.len());
        let (length, kept) = match first {
            '/' if rest.starts_with("/*") => (
                rest[2..]
                    .find("*/")
                    .ok_or_else(|| source.place(at..at + 2).error("this comment never ends"))?
                    + 4,
                false,
            ),
            '/' if rest.starts_with("//") => (until(&|c| c == '\n'), false),
            '\\' if rest.starts_with("\\\n") => (2, false),
            '"' => (
                rest[1..]
                    .find(['"', '\n'])
                    .map_or(1, |end| end + 1 + usize::from(rest[1 + end..].starts_with('"'))),
                true,
            ),
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ if first.is_alphanumeric() || "._".contains(first) => {
                let word = until(&|c| !c.is_alphanumeric() && !"._".contains(c));
                let exponent = !first.is_alphabetic()
                    && rest[..word].ends_with(['e', 'E'])
                    && rest[word..].starts_with(['+', '-']);
                (
                    if exponent {
                        word + 1 + rest[word + 1..].bytes().take_while(u8::is_ascii_digit).count()
                    } else {
                        word
                    },
                    true,
                )
            }
            _ => (first.len_utf8(), true),
        };
        count += usize::from(kept);
        if count > MAX_TOKENS {
            return Err(source
                .place(at..at)
                .error(format!("a TSL file has at most {MAX_TOKENS} words")));
        }
        match lines.last_mut() {
            Some(line) if kept => line.push(source.place(at..at + length)),
            Some(line) if first == '\n' && !line.is_empty() => lines.push(Vec::new()),
            _ => {}
        }
        at += length;
    }
    Ok(lines)
}

impl Preprocessor {
    /// The words of `source`, which is the file `path` if it is one.
    pub fn run(source: &Arc<Source>, path: Option<&Path>) -> Result<Vec<Place>> {
        let path = path.and_then(|path| path.canonicalize().ok());
        let root = path.as_deref().and_then(Path::parent).map(Path::to_path_buf);
        let mut this = Self {
            root,
            including: Vec::from_iter(path),
            macros: HashMap::new(),
            work: 0,
            tokens: Vec::new(),
        };
        this.file(source)?;
        Ok(this.tokens)
    }

    fn spend(&mut self, words: usize, place: &Place) -> Result<()> {
        self.work += words;
        if self.work > MAX_TOKENS {
            Err(place
                .error(format!("macros and included files may make at most {MAX_TOKENS} words")))
        } else {
            Ok(())
        }
    }

    fn file(&mut self, source: &Arc<Source>) -> Result<()> {
        // Each open conditional, and whether its lines count.
        let mut conditions: Vec<(Place, bool)> = Vec::new();
        let mut pending = Vec::new();
        for line in lines(source)? {
            let active = conditions.last().is_none_or(|condition| condition.1);
            let [hash, directive, rest @ ..] = &line[..] else {
                pending.extend(line.into_iter().filter(|_| active));
                continue;
            };
            if hash.text() != "#" {
                pending.extend(line.into_iter().filter(|_| active));
                continue;
            }
            self.flush(&mut pending)?;
            self.spend(line.len(), hash)?;
            let name = || rest.first().ok_or_else(|| directive.error("a name must follow"));
            match directive.text() {
                "ifdef" | "ifndef" => conditions.push((
                    directive.clone(),
                    active
                        && self.macros.contains_key(name()?.text())
                            == (directive.text() == "ifdef"),
                )),
                "else" | "endif" => {
                    let (place, was) =
                        conditions.pop().ok_or_else(|| directive.error("no #ifdef is open"))?;
                    let outer = conditions.last().is_none_or(|condition| condition.1);
                    conditions
                        .extend((directive.text() == "else").then_some((place, outer && !was)));
                }
                _ if !active => {}
                "define" => self.define(name()?, &rest[1..])?,
                "undef" => drop(self.macros.remove(name()?.text())),
                "include" => self.include(name()?)?,
                other => {
                    return Err(directive
                        .error(format!("the directive {} is not supported", quoted(other))));
                }
            }
        }
        self.flush(&mut pending)?;
        conditions.pop().map_or(Ok(()), |(place, _)| Err(place.error("its #endif is missing")))
    }

    fn flush(&mut self, pending: &mut Vec<Place>) -> Result<()> {
        let expanded = self.expand(&std::mem::take(pending), &mut Vec::new())?;
        self.tokens.extend(expanded);
        Ok(())
    }

    fn define(&mut self, name: &Place, rest: &[Place]) -> Result<()> {
        let (parameters, body) = match rest.first() {
            Some(open) if open.text() == "(" && name.touches(open) => {
                let close = rest
                    .iter()
                    .position(|token| token.text() == ")")
                    .ok_or_else(|| open.error("this bracket is never closed"))?;
                (
                    Some(
                        rest[1..close]
                            .iter()
                            .map(Place::text)
                            .filter(|&word| word != ",")
                            .take(64)
                            .map(String::from)
                            .collect(),
                    ),
                    &rest[close + 1..],
                )
            }
            _ => (None, rest),
        };
        self.macros.insert(name.text().into(), Arc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    fn include(&mut self, name: &Place) -> Result<()> {
        let file = name
            .text()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .ok_or_else(|| name.error("expected a file's name in quotes"))?;
        let (Some(root), Some(folder)) =
            (&self.root, self.including.last().and_then(|file| file.parent()))
        else {
            return Err(name.error("only a file on disk can include another"));
        };
        // One answer for all that is not there, so that a file cannot probe what lies outside.
        let path = folder
            .join(file)
            .canonicalize()
            .ok()
            .filter(|path| path.starts_with(root) && path.is_file());
        let path =
            path.ok_or_else(|| name.error("there is no such file below the scene's own folder"))?;
        if self.including.contains(&path) || self.including.len() > MAX_NESTING {
            return Err(name.error(format!(
                "this include is a cycle, or nested more than {MAX_NESTING} deep"
            )));
        }
        let source = crate::import::read_text(&path)?;
        self.spend(100 + source.text.len() / 16, name)?;
        self.including.push(path);
        self.file(&source)?;
        self.including.pop();
        Ok(())
    }

    /// `tokens` with their macros expanded, except those of `active`, which are being expanded already.
    fn expand(&mut self, tokens: &[Place], active: &mut Vec<String>) -> Result<Vec<Place>> {
        let (mut done, mut rest) = (Vec::new(), tokens);
        while let [token, after @ ..] = rest {
            rest = after;
            self.spend(1, token)?;
            let found = self
                .macros
                .get(token.text())
                .filter(|_| !active.iter().any(|name| name == token.text()))
                .cloned();
            let Some(found) = found.filter(|found| {
                found.parameters.is_none() || after.first().is_some_and(|open| open.text() == "(")
            }) else {
                done.push(token.clone());
                continue;
            };
            if active.len() >= MAX_NESTING {
                return Err(token.error(format!("macros are nested more than {MAX_NESTING} deep")));
            }
            let mut body = found.body.clone();
            if let Some(parameters) = &found.parameters {
                let arguments =
                    arguments(&mut rest).filter(|given| given.len() == parameters.len().max(1));
                let arguments = arguments.ok_or_else(|| {
                    token.error(format!(
                        "this macro takes {} arguments in brackets",
                        parameters.len()
                    ))
                })?;
                active.push(String::new());
                let arguments = arguments
                    .into_iter()
                    .map(|argument| self.expand(argument, active))
                    .collect::<Result<Vec<_>>>()?;
                active.pop();
                body.clear();
                for word in &found.body {
                    let given = parameters
                        .iter()
                        .position(|name| name == word.text())
                        .map_or(std::slice::from_ref(word), |at| &arguments[at]);
                    self.spend(given.len(), token)?;
                    body.extend_from_slice(given);
                }
            }
            active.push(token.text().into());
            done.extend(self.expand(&body, active)?);
            active.pop();
        }
        Ok(done)
    }
}

/// Takes `(a, b)` off the front of `rest`.
fn arguments<'a>(rest: &mut &'a [Place]) -> Option<Vec<&'a [Place]>> {
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0);
    for (at, token) in rest.iter().enumerate() {
        depth += i32::from(token.text() == "(") - i32::from(token.text() == ")");
        if depth == 0 || depth == 1 && token.text() == "," {
            arguments.push(&rest[start..at]);
            start = at + 1;
        }
        if depth == 0 {
            *rest = &rest[start..];
            return Some(arguments);
        }
    }
    None
}
