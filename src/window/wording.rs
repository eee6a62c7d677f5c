//! The library's messages as the window gives them: about its controls, and not about flags.

use crate::error::Error;

/// Advice for the command line, and what the window says in its place.
const ADVICE: &[(&str, &str)] = &[
    ("--field measure draws this one", "the field `measure` draws this one"),
    ("--tolerance or --samples spends more on it", "Refine spends more on it"),
    ("raise --samples for a cleaner one", "Refine makes it cleaner"),
    ("raise `flame.quality` for a cleaner one", "Refine or a higher quality makes it cleaner"),
    ("with --set escape.depth=N", "with the slider `depth`"),
    ("`frond merge` joins", "frond's command line joins"),
];

/// Characters that the window's fonts lack, each with one that they have.
const GLYPHS: &[(char, &str)] = &[('′', "'"), ('ⁱ', "^i"), ('ᵢ', "_i")];

/// `message` without any clause that still names a flag.
pub(super) fn note(message: &str) -> String {
    let message = ADVICE
        .iter()
        .fold(message.to_string(), |text, (flag, control)| text.replace(flag, control));
    let names_flag = |clause: &str| {
        clause
            .split(' ')
            .filter_map(|word| word.strip_prefix("--"))
            .any(|name| name.starts_with(char::is_lowercase))
    };
    let mut clauses = message.split("; ");
    let first = clauses.next();
    legible(
        &first
            .into_iter()
            .chain(clauses.filter(|clause| !names_flag(clause)))
            .collect::<Vec<_>>()
            .join("; "),
    )
}

/// The error's cause, with its place only if that is in a file of the user's.
pub(super) fn error(error: &Error) -> String {
    let shown = error.to_string();
    match shown.split_once('\n') {
        _ if !error.is_in_file() => note(error.message()),
        Some((cause, excerpt)) => format!("{}\n{excerpt}", note(cause)),
        None => note(&shown),
    }
}

pub(super) fn legible(text: &str) -> String {
    GLYPHS.iter().fold(text.into(), |text: String, (lacking, other)| text.replace(*lacking, other))
}

/// A rough length of time.
pub(super) fn duration(seconds: f64) -> String {
    match seconds {
        ..1.5 => "a second".into(),
        ..100.0 => format!("{seconds:.0} seconds"),
        ..6000.0 => format!("{:.0} minutes", seconds / 60.0),
        _ => format!("{:.1} hours", seconds / 3600.0),
    }
}
