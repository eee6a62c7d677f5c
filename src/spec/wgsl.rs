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
    let (is_word, mut rest) = (|c: char| c.is_ascii_alphanumeric() || c == '_', text);
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = match rest.chars().next()? {
            '/' if rest.starts_with("//") => rest.find('\n'),
            '/' if rest.starts_with("/*") => rest.find("*/").map(|end| end + 2),
            first if is_word(first) => rest.find(|c| !is_word(c)),
            first => Some(first.len_utf8()),
        };
        let (start, (token, after)) =
            (text.len() - rest.len(), rest.split_at(length.unwrap_or(rest.len())));
        rest = after;
        Some((start, token))
    })
}

pub(super) fn functions(text: &str) -> Vec<Function<'_>> {
    let (mut found, mut last_end, mut start, mut depth) = (Vec::new(), 0, None, 0usize);
    for (at, token) in tokens(text) {
        depth = (depth + usize::from(token == "{")).saturating_sub(usize::from(token == "}"));
        match token {
            "fn" => start = Some(at),
            "}" | ";" if depth == 0 => {
                found.extend(
                    start.take().and_then(|start| {
                        Function::read(&text[last_end..start], &text[start..=at])
                    }),
                );
                last_end = at + 1;
            }
            _ => {}
        }
    }
    found
}

impl<'a> Function<'a> {
    fn read(comment: &'a str, source: &'a str) -> Option<Self> {
        let head = tokens(source).map(|(_, token)| token).take_while(|&token| token != "{");
        let head: Vec<&str> = head.filter(|token| !token.starts_with("//")).collect();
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
