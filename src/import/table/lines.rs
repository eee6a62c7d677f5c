//! The lines of a table, without the markup of LaTeX or the brackets of arrays.

use std::ops::Range;
use std::sync::Arc;

use super::arrays;
use crate::error::{Place, Source};

/// A line of the file, or what stands for one row in it.
pub(super) struct Line {
    pub place: Place,
    pub text: String,
}

pub(super) fn is_latex(text: &str) -> bool {
    text.contains('&') && text.contains("\\\\")
}

pub(super) fn read(source: &Arc<Source>) -> Vec<Line> {
    if is_latex(&source.text) {
        return latex_rows(source);
    }
    let (mut lines, mut done) = (Vec::new(), 0);
    for array in arrays::find(source) {
        lines.extend(plain(source, done..array.span.start.max(done)));
        done = array.span.end;
        lines.extend(array.lines(source));
    }
    lines.extend(plain(source, done..source.text.len()));
    lines
}

/// The lines of `span` as they are.
pub(super) fn plain(source: &Arc<Source>, span: Range<usize>) -> impl Iterator<Item = Line> {
    let mut start = span.start;
    source.text[span].split_inclusive('\n').map(move |line| {
        let text = line.trim_end_matches('\n');
        let place = source.place(start..start + text.len());
        start += line.len();
        Line { place, text: text.into() }
    })
}

/// Rows end at `\\`, wherever the lines do. Their cells are parted by tabs.
fn latex_rows(source: &Arc<Source>) -> Vec<Line> {
    let (mut rows, mut open): (Vec<Line>, Option<Line>) = (Vec::new(), None);
    for line in plain(source, 0..source.text.len()) {
        let comment =
            line.text.match_indices('%').find(|(at, _)| !line.text[..*at].ends_with('\\'));
        let code = &line.text[..comment.map_or(line.text.len(), |(at, _)| at)];
        let mut start = 0;
        for part in code.split_inclusive("\\\\") {
            let place = line.place.part(start..start + part.len());
            // A break may ask for more room, as in `\\[2pt]`.
            let own =
                part.strip_prefix('[').filter(|_| start > 0).and_then(|rest| rest.split_once(']'));
            let text = without_markup(own.map_or(part, |(_, rest)| rest).trim_end_matches("\\\\"));
            start += part.len();
            if !text.trim().is_empty() {
                let row = open.get_or_insert(Line { place, text: String::new() });
                row.text.extend([&text.replace('\t', " ").replace('&', "\t"), " "]);
            }
            let ends = part.ends_with("\\\\") || part.contains("\\end{");
            rows.extend(open.take_if(|row| ends || !row.text.contains('\t')));
        }
    }
    rows.extend(open);
    rows
}

/// The group in braces, or else the one letter, at the start of `text`; and the rest.
fn argument(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let mut depth = 0usize;
    let end = text.find(|c| {
        depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
        depth == 0
    });
    let (own, rest) = text.split_at(end.map_or(text.len(), |end| text.ceil_char_boundary(end + 1)));
    (own.strip_prefix('{').map_or(own, |own| own.strip_suffix('}').unwrap_or(own)), rest)
}

/// LaTeX as the plain text that it prints, with fractions and roots as expressions.
pub(super) fn without_markup(text: &str) -> String {
    nested_without_markup(text, 8)
}

fn nested_without_markup(mut text: &str, depth: usize) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('\\').filter(|_| depth > 0) {
        plain.push_str(before);
        let letters = after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len());
        let (command, rest) =
            after.split_at(after.ceil_char_boundary(letters.max(1).min(after.len())));
        text = rest;
        let mut next = || {
            let (own, rest) = argument(text);
            text = rest;
            nested_without_markup(own, depth - 1)
        };
        let grouped =
            |part: String| if part.parse::<f64>().is_ok() { part } else { format!("({part})") };
        match command {
            "frac" | "dfrac" | "tfrac" | "nicefrac" | "sfrac" => {
                plain.push_str(&format!("{}/{}", grouped(next()), grouped(next())));
            }
            "sqrt" => plain.push_str(&format!("sqrt({})", next())),
            "begin" if ["tabular", "array", "longtable"].contains(&next().as_str()) => drop(next()),
            "multicolumn" => drop((next(), next())),
            "end" | "phantom" | "hphantom" | "label" | "cline" | "hspace" | "vspace" => {
                drop(next())
            }
            "theta" | "phi" | "varphi" | "pi" | "sin" | "cos" | "%" => plain.push_str(command),
            "circ" | "degree" => plain.push('°'),
            "cdot" | "times" => plain.push('*'),
            "mapsto" | "to" | "rightarrow" => plain.push('→'),
            "quad" | "qquad" => plain.push(' '),
            _ => {}
        }
    }
    (plain + text).replace(['$', '{', '}', '~'], "").replace("^°", "°").replace("--", "-")
}
