//! The functions of a WGSL file and their signatures, read by tokens, so that layout means nothing.
//!
//! naga would drop the comments, which hold the variations' defaults and tags, and would slow every start.

pub(super) struct Function<'a> {
    pub name: &'a str,
    /// The comments between the item before it and itself.
    pub comment: &'a str,
    /// From `fn` to its closing brace.
    pub source: &'a str,
    pub arguments: Vec<Argument<'a>>,
    /// The first word of its result's type.
    pub result: &'a str,
}

pub(super) struct Argument<'a> {
    pub name: &'a str,
    pub type_name: &'a str,
    /// The inside of a `/* */` after its type.
    pub comment: Option<&'a str>,
}

/// Each word, comment or other character of `text`, after its position.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (is_word, mut rest) = (|c: u8| c.is_ascii_alphanumeric() || c == b'_', text);
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let length = match rest.as_bytes() {
            [] => return None,
            [b'/', b'/', ..] => rest.find('\n'),
            [b'/', b'*', after @ ..] => {
                after.windows(2).position(|two| two == b"*/").map(|end| end + 4)
            }
            &[first, ..] if is_word(first) => rest.bytes().position(|c| !is_word(c)),
            _ => rest.chars().next().map(char::len_utf8),
        };
        let (start, (token, after)) =
            (text.len() - rest.len(), rest.split_at(length.unwrap_or(rest.len())));
        rest = after;
        Some((start, token))
    })
}

/// The length of the function that `text` starts with. Every start of frond passes over all of them, so this looks only
/// at braces and comments.
fn function_length(text: &str) -> usize {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(skipped) = memchr::memchr3(b'{', b'}', b'/', &text.as_bytes()[at..]) {
        let token = tokens(&text[at + skipped..]).next().map_or("/", |(_, token)| token);
        at += skipped + token.len();
        depth = (depth + usize::from(token == "{")).saturating_sub(usize::from(token == "}"));
        if token == "}" && depth == 0 {
            return at;
        }
    }
    text.len()
}

pub(super) fn functions(mut text: &str) -> Vec<Function<'_>> {
    let mut found = Vec::new();
    while let Some((at, token)) = tokens(text).find(|(_, token)| ["fn", ";", "}"].contains(token)) {
        let end = at + if token == "fn" { function_length(&text[at..]) } else { 1 };
        found
            .extend((token == "fn").then(|| Function::read(&text[..at], &text[at..end])).flatten());
        text = &text[end..];
    }
    found
}

impl<'a> Function<'a> {
    fn read(comment: &'a str, source: &'a str) -> Option<Self> {
        let head = tokens(source).map(|(_, token)| token).take_while(|&token| token != "{");
        let mut kept = Vec::with_capacity(128);
        kept.extend(head.filter(|token| !token.starts_with("//")));
        let head = kept;
        let close = head.iter().rposition(|&token| token == ")")?;
        let argument = |tokens: &[&'a str]| {
            let &[name, ":", type_name, ref rest @ ..] = tokens else { return None };
            let comment = rest.last().and_then(|last| last.strip_prefix("/*")?.strip_suffix("*/"));
            Some(Argument { name, type_name, comment: comment.map(str::trim) })
        };
        Some(Self {
            name: head.get(1)?,
            arguments: head
                .get(3..close)?
                .split(|&token| token == ",")
                .filter_map(argument)
                .collect(),
            // After the two characters of the arrow.
            result: head.get(close + 3).copied().unwrap_or_default(),
            comment,
            source,
        })
    }
}
