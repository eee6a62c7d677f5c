//! The list of variations, taken from their one definition in `shaders/flame/variations`.
//!
//! `shaders/flame/variation.wgsl` says how a definition is written.

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use super::dialect::Dialect;
use super::wgsl::{self, Function};

/// flam3's variations, in the order of the numbers that old files know them by.
const FLAM3: &str = "\
    linear sinusoidal spherical swirl horseshoe polar handkerchief heart disc spiral hyperbolic \
    diamond ex julia bent waves fisheye popcorn exponential power cosine rings fan blob pdj fan2 \
    rings2 eyefish bubble cylinder perspective noise julian juliascope blur gaussian_blur \
    radial_blur pie ngon curl rectangles arch tangent square rays blade secant2 twintrian cross \
    disc2 super_shape flower conic parabola bent2 bipolar boarders butterfly cell cpow curve \
    edisc elliptic escher foci lazysusan loonie pre_blur modulus oscilloscope polar2 popcorn2 \
    scry separation split splits stripes wedge wedge_julia wedge_sph whorl waves2 exp log sin \
    cos tan sec csc cot sinh cosh tanh sech csch coth auger flux mobius";
/// Their count.
pub(crate) const NUMBERED: usize = 99;
/// The most passes of a variation's loops in one step. Mesa's software adapter ends longer ones.
pub(crate) const MAX_PASSES: f64 = 20_000.0;

/// Each file's name and text. `build.rs` writes the list.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/variations.rs"));

#[derive(Debug)]
pub(crate) struct Variation {
    pub name: &'static str,
    /// The name of its file.
    #[cfg(test)]
    pub family: &'static str,
    /// With their defaults.
    pub parameters: Vec<(&'static str, f64)>,
    /// For each of those, whether it is a whole number.
    pub whole: Vec<bool>,
    /// Whether its point has a z, and whether its result has.
    pub takes_z: bool,
    pub gives_z: bool,
    /// Its function, `v_NAME`, and the comment above that.
    source: &'static str,
    comment: &'static str,
    /// The sorted words of that function and of all that it calls.
    words: OnceLock<Vec<&'static str>>,
}

impl PartialEq for Variation {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// When a variation runs within its map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// On the point that the sum's variations see.
    Pre,
    Sum,
    /// On their sum.
    Post,
}

/// A variation as a name asks for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placed {
    pub variation: &'static Variation,
    pub stage: Stage,
    /// Whether its result takes the point's place, and is not added to it.
    pub replaces: bool,
}

/// Every function of the files, after its file's name.
static FUNCTIONS: LazyLock<Vec<(&str, Function)>> = LazyLock::new(|| {
    let of_file = |&(name, text): &(&'static str, &'static str)| {
        wgsl::functions(text).into_iter().map(move |function| (name, function))
    };
    FILES.iter().flat_map(of_file).collect()
});

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

/// flam3's come first, by their numbers.
pub(crate) static VARIATIONS: LazyLock<Vec<Variation>> = LazyLock::new(|| {
    let numbers: HashMap<&str, usize> = FLAM3.split(' ').zip(0..).collect();
    let mut all: Vec<Variation> = FUNCTIONS.iter().filter_map(Variation::read).collect();
    all.sort_by_cached_key(|variation| numbers.get(variation.name).copied().unwrap_or(NUMBERED));
    all
});

/// The WGSL of all the functions of the files that `code` calls, directly or not.
pub(crate) fn called_by(code: &str) -> Vec<&'static str> {
    static SOURCES: LazyLock<HashMap<&str, &str>> =
        LazyLock::new(|| FUNCTIONS.iter().map(|(_, own)| (own.name, own.source)).collect());
    let (mut found, mut open) = (Vec::new(), vec![code]);
    while let Some(code) = open.pop() {
        let names = code.split('(').filter_map(|before| words(before.trim_end()).last());
        for &source in names.filter_map(|name| SOURCES.get(name)) {
            if !found.contains(&source) {
                found.push(source);
                open.push(source);
            }
        }
    }
    found
}

impl Variation {
    /// `None` for a helper.
    fn read((_family, function): &(&'static str, Function<'static>)) -> Option<Self> {
        let Function { name, comment, source, arguments, result } = function;
        let (name, parameters) = (name.strip_prefix("v_")?, arguments.get(2..)?);
        let parameter = |argument: &wgsl::Argument<'static>| {
            let default = argument
                .comment
                .map_or(Ok(0.0), str::parse)
                .expect("a parameter's comment is its default");
            (argument.name.trim_end_matches('_'), default)
        };
        Some(Self {
            name,
            #[cfg(test)]
            family: _family,
            parameters: parameters.iter().map(parameter).collect(),
            whole: parameters.iter().map(|argument| argument.type_name == "whole").collect(),
            takes_z: arguments[0].type_name == "vec3f",
            gives_z: *result == "vec3f",
            source,
            comment,
            words: OnceLock::new(),
        })
    }

    /// What follows each `@name` in its comment.
    pub fn tags(&self, name: &str) -> impl Iterator<Item = &'static str> {
        self.comment.split('@').skip(1).filter_map(move |rest| {
            let tag = rest.lines().next()?.trim();
            let (own, rest) = tag.split_once(' ').unwrap_or((tag, ""));
            (own == name).then_some(rest)
        })
    }

    pub fn has_tag(&self, name: &str) -> bool {
        self.tags(name).next().is_some()
    }

    /// The names that `dialect` has for it, though frond has those for other variations.
    pub fn names_in(&self, dialect: Dialect) -> impl Iterator<Item = &'static str> {
        let is_program = |word: &&str| Dialect::ALL.iter().any(|(name, _)| name == word);
        let applies =
            move |tag: &&str| tag.split(' ').any(|word| Dialect::ALL.contains(&(word, dialect)));
        self.tags("as")
            .filter(applies)
            .flat_map(|tag| tag.split(' '))
            .filter(move |word| !is_program(word))
    }

    /// The one that `dialect` has under `name`, where frond has another.
    pub fn known_as(name: &str, dialect: Dialect) -> Option<&'static Self> {
        static RENAMED: LazyLock<Vec<&Variation>> =
            LazyLock::new(|| VARIATIONS.iter().filter(|own| own.has_tag("as")).collect());
        RENAMED
            .iter()
            .copied()
            .find(|own| own.names_in(dialect).any(|own| own.eq_ignore_ascii_case(name)))
    }

    /// Its own name, and then the others that files know it by.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.tags("also").flat_map(str::split_whitespace))
    }

    fn find(name: &str) -> Option<&'static Self> {
        static NAMES: LazyLock<HashMap<String, &Variation>> = LazyLock::new(|| {
            VARIATIONS
                .iter()
                .flat_map(|own| own.names().map(move |name| (name.to_ascii_lowercase(), own)))
                .collect()
        });
        NAMES.get(&name.to_ascii_lowercase()).copied()
    }

    pub fn is_in_flam3(&self) -> bool {
        VARIATIONS[..NUMBERED].contains(self)
    }

    /// Whether it, or a function that it calls, has `word` in it.
    pub fn mentions(&self, word: &str) -> bool {
        let all = self.words.get_or_init(|| {
            let lines = called_by(self.source).into_iter().flat_map(str::lines);
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            let mut all: Vec<&str> = code.flat_map(words).collect();
            all.sort_unstable();
            all.dedup();
            all
        });
        all.binary_search(&word).is_ok()
    }

    pub fn takes_subflame(&self) -> bool {
        self.name.ends_with("subflame_wf")
    }

    /// Whether it makes a point of its own, which `pre_` and `post_` add to theirs.
    pub fn is_blur(&self) -> bool {
        let count = |wanted| words(self.source).filter(|&word| word == wanted).count();
        self.has_tag("blur") || count("p") == 1 && count("own_sum") == 0 && !self.has_tag("assigns")
    }

    /// The most passes that its loops take with `parameters`.
    pub fn passes(&self, parameters: &[f64]) -> f64 {
        let value = |wanted: &str| {
            let at = self.parameters.iter().position(|(name, _)| *name == wanted);
            at.map(|at| parameters[at].abs().ceil())
        };
        let factor = |word: &str| value(word).or(word.parse().ok()).expect("a factor is known");
        let own: f64 =
            self.tags("passes").map(|tag| tag.split(' ').map(factor).product::<f64>()).sum();
        // The search for the nearest colour of the palette.
        own + if value("Gradient") == Some(1.0) { 256.0 } else { 0.0 }
    }

    /// Whether x or y may depend on z.
    pub fn mixes_z(&self) -> bool {
        self.takes_z && !self.has_tag("flat")
    }

    /// What it is from straight above; `None` if it changes only z.
    pub fn flattened(&'static self) -> Option<&'static Self> {
        self.tags("flat").next().map_or(Some(self), Self::find)
    }

    /// Why it cannot be drawn with `parameters`, if it cannot.
    pub fn refusal(&self, parameters: &[f64]) -> Option<String> {
        let passes = self.passes(parameters);
        if passes > MAX_PASSES {
            let name = self.name;
            return Some(format!(
                "`{name}` would loop up to {passes} times for a point; the most is {MAX_PASSES}"
            ));
        }
        self.parameters.iter().zip(parameters).find_map(|(&(name, _), &value)| {
            let outside = |tag: &str| {
                let ends: Vec<f64> = tag.split(' ').filter_map(|word| word.parse().ok()).collect();
                tag.split(' ').next() == Some(name) && !(ends[0]..=ends[1]).contains(&value)
            };
            let vanishes = value.abs() < 1e-4
                && self.tags("nonzero").flat_map(str::split_whitespace).any(|own| own == name);
            (vanishes || self.tags("range").any(outside))
                .then(|| format!("frond has no `{}` with `{name}` = {value}", self.name))
        })
    }
}

impl Stage {
    /// The stage that `name` starts with, and the rest of it.
    pub fn of(name: &str) -> (Self, &str) {
        let found = [Self::Pre, Self::Post]
            .into_iter()
            .find_map(|stage| Some((stage, name.strip_prefix(stage.prefix())?)));
        found.unwrap_or((Self::Sum, name))
    }

    pub fn prefix(self) -> &'static str {
        ["pre_", "", "post_"][self as usize]
    }
}

/// What a term has in place of a built-in variation if the scene defines its own: without a z in its result, and with one.
static CUSTOM: [Variation; 2] = [custom("custom", false), custom("custom3D", true)];

const fn custom(name: &'static str, gives_z: bool) -> Variation {
    Variation {
        name,
        #[cfg(test)]
        family: "",
        parameters: Vec::new(),
        whole: Vec::new(),
        takes_z: true,
        gives_z,
        source: "",
        comment: "",
        words: OnceLock::new(),
    }
}

impl Placed {
    pub fn custom(stage: Stage, gives_z: bool) -> Self {
        Self { variation: &CUSTOM[usize::from(gives_z)], stage, replaces: stage != Stage::Sum }
    }

    /// The variation of this name, in any case. Each also has a `pre_` and a `post_` form.
    pub fn named(name: &str) -> Option<Self> {
        let (stage, base) = Stage::of(name);
        let plain = || Variation::find(base).filter(|own| own.flattened().is_some());
        let sibling = || {
            [Stage::Pre, Stage::Post]
                .into_iter()
                .find_map(|other| Variation::find(&format!("{}{base}", other.prefix())))
        };
        let variation = Variation::find(name)
            .or_else(|| plain().or_else(sibling).filter(|_| stage != Stage::Sum))?;
        let stage =
            if (stage == Stage::Sum || variation.name == "flatten") && variation.has_tag("post") {
                Stage::Post
            } else {
                stage
            };
        Some(Self { variation, stage, replaces: stage != Stage::Sum && !variation.is_blur() })
    }

    /// The name that asks for it, if one does.
    pub fn name(&self) -> Option<String> {
        let prefixed = format!("{}{}", self.stage.prefix(), Stage::of(self.variation.name).1);
        let names = self.variation.names().map(String::from).chain([prefixed]);
        names.into_iter().find(|name| Self::named(name) == Some(*self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_are_those_of_old_files() {
        let names = [0, 13, 32, 48, 67, NUMBERED - 1].map(|at| VARIATIONS[at].name);
        assert_eq!(names, ["linear", "julia", "julian", "cross", "pre_blur", "mobius"]);
        assert_eq!(
            VARIATIONS[37].parameters,
            [("slices", 6.0), ("rotation", 0.0), ("thickness", 0.5)]
        );
        let written = FILES.iter().map(|(_, text)| text.matches("fn v_").count());
        assert_eq!(VARIATIONS.len(), written.sum::<usize>());
    }

    #[test]
    fn no_two_have_one_name_and_every_tag_is_known() {
        let known = include_str!("../../shaders/flame/variation.wgsl");
        for variation in VARIATIONS.iter() {
            variation.names().for_each(|name| assert_eq!(Variation::find(name), Some(variation)));
            for tag in variation.comment.split("// @").skip(1).filter_map(|tag| words(tag).next()) {
                assert!(known.contains(&format!("//   {tag} ")), "{}: {tag}", variation.name);
            }
            let defaults: Vec<f64> = variation.parameters.iter().map(|own| own.1).collect();
            assert_eq!(variation.refusal(&defaults), None);
            let loops = ["for", "while", "loop"]
                .iter()
                .any(|word| words(variation.source).any(|own| own == *word));
            assert!(!loops || variation.has_tag("passes"), "{} has loops", variation.name);
        }
    }

    #[test]
    fn neither_line_ends_nor_blank_lines_change_what_is_read() {
        let facts = |text: &'static str| {
            let facts = |variation: Variation| {
                let tags = ["also", "as", "range"].map(|tag| Vec::from_iter(variation.tags(tag)));
                (variation.name, variation.takes_z, variation.gives_z, tags, variation.parameters)
            };
            wgsl::functions(text)
                .into_iter()
                .filter_map(|function| Variation::read(&("", function)))
                .map(facts)
                .collect::<Vec<_>>()
        };
        for (_, file) in FILES {
            let text = file.replace('\r', "");
            let changes = [
                ("\n", "\r\n"),
                ("\n\n", "\n"),
                (";\n", ";\n\n"),
                (", w: f32", ",\n    w : f32"),
                (") -> ", ",\n)\n->"),
            ];
            for (from, to) in changes {
                assert_eq!(facts(text.replace(from, to).leak()), facts(file), "{to:?}");
            }
        }
    }

    #[test]
    fn a_prefix_gives_the_stage_and_only_blurs_add() {
        for (name, own, stage, replaces) in [
            ("pre_blur", "pre_blur", Stage::Pre, false),
            ("post_blur_circle", "blur_circle", Stage::Post, false),
            ("pre_Spherical", "spherical", Stage::Pre, true),
            ("post_rotate_x", "pre_rotate_x", Stage::Post, true),
            ("post_zscale", "pre_zscale", Stage::Post, true),
            ("flatten", "flatten", Stage::Post, true),
        ] {
            let found = Placed::named(name).unwrap();
            assert_eq!((found.variation.name, found.stage, found.replaces), (own, stage, replaces));
            assert_eq!(Placed::named(&found.name().unwrap()), Some(found));
        }
        assert!(Placed::named("rotate_x").is_none());
    }

    /// `FROND_UPDATE=1 cargo test` rewrites the page.
    #[test]
    fn the_manual_lists_them_all() {
        let mut page = String::from(
            "# Variations\n\nEvery variation of a [flame](flames.md), with its parameters and their defaults where those are not 0.\n\
             This page is made from [the definitions](../shaders/flame/variations), and has a part for each of their files.\n",
        );
        let (mut all, mut family) = (Vec::from_iter(VARIATIONS.iter()), "");
        all.sort_by_key(|variation| variation.family);
        for variation in all {
            if std::mem::replace(&mut family, variation.family) != family {
                page +=
                    &format!("\n## {family}\n\n| Names | Parameters | Uses z |\n|---|---|---|\n");
            }
            let names: Vec<String> = variation.names().map(|name| format!("`{name}`")).collect();
            let shown = |&(name, default): &(&str, f64)| {
                if default == 0.0 { name.into() } else { format!("{name} = {}", default as f32) }
            };
            let parameters: Vec<String> = variation.parameters.iter().map(shown).collect();
            page += &format!(
                "| {} | {} | {} |\n",
                names.join(", "),
                parameters.join(", "),
                if variation.gives_z { "yes" } else { "" }
            );
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/variations.md");
        if std::env::var_os("FROND_UPDATE").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == page, "run `FROND_UPDATE=1 cargo test`");
    }
}
