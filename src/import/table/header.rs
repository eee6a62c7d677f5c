//! What a header says that a table's columns are.

use super::row::Row;

const WEIGHT: &[&str] = &[
    "p",
    "pr",
    "prob",
    "probs",
    "probability",
    "probabilities",
    "weight",
    "weights",
    "chance",
    "w",
];
const RIGHT: &[&str] = &["e", "b1", "t1", "tx", "dx", "h", "x", "x0", "a13", "m13"];
const UP: &[&str] = &["f", "b2", "t2", "ty", "dy", "k", "y", "y0", "a23", "m23"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A matrix by rows, and the offset.
    Matrix,
    /// r, s, θ, φ and the offset: x′ = r cos θ x − s sin φ y + e, y′ = r sin θ x + s cos φ y + f.
    Scalings,
    /// r, θ and the offset: the same with s = r and φ = θ.
    Similarity,
}

/// For each way to write a map, the names of each of its numbers.
const FORMS: &[(Form, &[&[&str]])] = &[
    (
        Form::Matrix,
        &[
            &["a", "a11", "m11", "xx"],
            &["b", "a12", "m12", "xy"],
            &["c", "a21", "m21", "yx"],
            &["d", "a22", "m22", "yy"],
            RIGHT,
            UP,
        ],
    ),
    (
        Form::Matrix,
        &[
            &["a00", "m00"],
            &["a01", "m01"],
            &["a10", "m10"],
            &["a11", "m11"],
            &["a02", "m02", "b0", "tx"],
            &["a12", "m12", "b1", "ty"],
        ],
    ),
    (
        Form::Matrix,
        &[
            &["a11", "m11"],
            &["a12", "m12"],
            &["a13", "m13"],
            &["a21", "m21"],
            &["a22", "m22"],
            &["a23", "m23"],
            &["a31", "m31"],
            &["a32", "m32"],
            &["a33", "m33"],
            &["b1", "t1", "tx", "dx", "a14", "m14"],
            &["b2", "t2", "ty", "dy", "a24", "m24"],
            &["b3", "t3", "tz", "dz", "a34", "m34"],
        ],
    ),
    (
        Form::Scalings,
        &[
            &["r", "r1"],
            &["s", "r2"],
            &["theta", "θ", "theta1", "θ1"],
            &["phi", "varphi", "φ", "ϕ", "theta2", "θ2"],
            RIGHT,
            UP,
        ],
    ),
    (
        Form::Similarity,
        &[&["r", "s", "scale"], &["theta", "θ", "angle", "rotation", "rotate"], RIGHT, UP],
    ),
];

/// Words that head no column of coefficients.
const OTHERS: &[&str] = &[
    "",
    "#",
    "i",
    "j",
    "n",
    "no",
    "no.",
    "nr",
    "id",
    "map",
    "maps",
    "name",
    "label",
    "index",
    "function",
    "transform",
    "transformation",
    "deg",
    "degrees",
    "rad",
    "radians",
    "°",
    "%",
];

pub(super) struct Header {
    pub form: Form,
    /// For each number of a map, and then any weight, its place among the named columns.
    pub places: Vec<usize>,
    /// Whether the first column is headed `w`, which may be the weights or the maps' labels.
    pub leading_w: bool,
}

pub(super) fn names_weights(word: &str) -> bool {
    is_among(&word.to_lowercase(), WEIGHT)
}

/// `word` may have an index, and a unit in brackets.
fn is_among(word: &str, names: &[&str]) -> bool {
    let word = word
        .split(['(', '['])
        .next()
        .unwrap_or(word)
        .trim()
        .trim_end_matches([':', '='])
        .replace('_', "");
    names.contains(&&*word)
        || word
            .strip_suffix(['i', 'ᵢ', 'n'])
            .is_some_and(|stem| !stem.is_empty() && names.contains(&stem))
}

impl Header {
    /// `None` unless `words` name each number of a map once.
    pub fn read(words: &[String]) -> Option<Self> {
        FORMS.iter().find_map(|&(form, names)| {
            let meaning =
                |word: &String| names.iter().chain([&WEIGHT]).position(|own| is_among(word, own));
            let mut order: Vec<usize> = words.iter().filter_map(meaning).collect();
            let mut leading_w = words.first().is_some_and(|word| is_among(word, &["w"]));
            // It heads the labels if something else names the weights.
            if leading_w && order.iter().filter(|&&name| name == names.len()).count() > 1 {
                order.remove(0);
                leading_w = false;
            }
            let places: Vec<usize> = (0..=names.len())
                .map_while(|name| order.iter().position(|&other| other == name))
                .collect();
            (places.len() >= names.len() && places.len() == order.len()).then_some(Self {
                form,
                places,
                leading_w,
            })
        })
    }

    pub fn of(row: &Row) -> Option<Self> {
        Self::read(&row.words).filter(|_| row.numbers.is_empty())
    }
}

/// Whether `row` heads columns, of which there are `width`, and is no title.
pub(super) fn looks_like_header(row: &Row, width: usize) -> bool {
    const STEMS: [&str; 12] = [
        "scal", "rot", "ang", "trans", "shift", "off", "shear", "skew", "coef", "prob", "theta",
        "phi",
    ];
    let words: Vec<&String> =
        row.words.iter().filter(|word| !is_among(word, OTHERS) || word.len() == 1).collect();
    let terse = |word: &&&String| {
        word.chars().count() <= 2
            || word.contains(|c: char| c.is_ascii_digit() || c == '_')
            || STEMS.iter().any(|stem| word.contains(stem))
    };
    let parted = row.text.matches(['\t', ';', ',', '|']).count() + 1 >= width;
    // The letters of the alphabet in order say no more than a table without a header does.
    let alphabet = width >= 12
        && row
            .words
            .iter()
            .filter(|word| word.len() == 1)
            .skip_while(|word| *word != "a")
            .take(4)
            .eq(["a", "b", "c", "d"].iter());
    row.numbers.is_empty()
        && !row.text.contains('=')
        && !alphabet
        && words.len() + 1 >= width
        && (parted && words.len() <= width + 2
            || 3 * words.iter().filter(terse).count() >= 2 * words.len())
}
