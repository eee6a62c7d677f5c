//! The forms that typeset text and East Asian keyboards have for ASCII characters.

/// A space for any that is not ASCII, and nothing for a character of no width.
pub(crate) fn plain_space(c: char) -> Option<char> {
    match c {
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

/// The ASCII character for a full-width one.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((u32::from(c) - u32::from('！')) as u8 + b'!'),
        _ => c,
    }
}

/// As [`narrow`], and for dashes and curly quotes too.
pub(crate) fn plain_symbol(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2015}' | '−' | '﹣' => '-',
        '“' | '”' | '„' => '"',
        '‘' | '’' => '\'',
        '∣' | '│' => '|',
        _ => narrow(c),
    }
}

pub(crate) fn plain(text: &str) -> String {
    text.chars().filter_map(plain_space).map(plain_symbol).collect()
}
