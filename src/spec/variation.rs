//! The list of variations, taken from their one definition in `shaders/flame/variations`.
//!
//! `first.wgsl` there says how a definition is written.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::wgsl::{self, Function};

/// How many of them flam3 has, and old files know by number.
pub(crate) const NUMBERED: usize = 99;

const FILES: [&str; 8] = [
    include_str!("../../shaders/flame/variations/first.wgsl"),
    include_str!("../../shaders/flame/variations/later.wgsl"),
    include_str!("../../shaders/flame/variations/plane.wgsl"),
    include_str!("../../shaders/flame/variations/waves.wgsl"),
    include_str!("../../shaders/flame/variations/branches.wgsl"),
    include_str!("../../shaders/flame/variations/shapes.wgsl"),
    include_str!("../../shaders/flame/variations/space.wgsl"),
    include_str!("../../shaders/flame/variations/helpers.wgsl"),
];

#[derive(Debug)]
pub(crate) struct Variation {
    pub name: &'static str,
    /// With their defaults.
    pub parameters: Vec<(&'static str, f64)>,
    /// Whether its point has a z, and whether its result has.
    pub takes_z: bool,
    pub gives_z: bool,
    /// Its function, `v_NAME`, and the comment above that.
    source: &'static str,
    comment: &'static str,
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

fn functions() -> impl Iterator<Item = Function<'static>> {
    FILES.into_iter().flat_map(wgsl::functions)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

pub(crate) static VARIATIONS: LazyLock<Vec<Variation>> =
    LazyLock::new(|| functions().filter_map(Variation::read).collect());

/// The WGSL of `variations` and of all that they call.
pub(crate) fn sources(variations: &[&Variation]) -> Vec<&'static str> {
    static SOURCES: LazyLock<HashMap<&str, &str>> =
        LazyLock::new(|| functions().map(|function| (function.name, function.source)).collect());
    let (mut found, mut open): (_, Vec<&str>) =
        (Vec::new(), variations.iter().map(|variation| variation.source).collect());
    while let Some(source) = open.pop() {
        if !found.contains(&source) {
            found.push(source);
            open.extend(
                source
                    .split('(')
                    .filter_map(|before| SOURCES.get(words(before.trim_end()).last()?)),
            );
        }
    }
    found
}

impl Variation {
    /// `None` for a helper.
    fn read(function: Function<'static>) -> Option<Self> {
        let Function { name, comment, source, arguments, result } = function;
        let name = name.strip_prefix("v_")?;
        let parameter = |argument: &wgsl::Argument<'static>| {
            let default = argument
                .comment
                .map_or(Ok(0.0), str::parse)
                .expect("a parameter's comment is its default");
            (argument.name.trim_end_matches('_'), default)
        };
        Some(Self {
            name,
            parameters: arguments.iter().skip(2).map(parameter).collect(),
            takes_z: arguments.first()?.type_name == "vec3f",
            gives_z: result == "vec3f",
            source,
            comment,
        })
    }

    /// What follows each `@name` in its comment.
    pub fn tags(&self, name: &str) -> impl Iterator<Item = &'static str> {
        self.comment
            .lines()
            .filter_map(move |line| line.trim_start().strip_prefix("// @")?.strip_prefix(name))
            .map(str::trim)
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
        sources(&[self]).into_iter().any(|source| words(source).any(|own| own == word))
    }

    /// Whether it makes a point of its own, which `pre_` and `post_` add to theirs.
    fn is_blur(&self) -> bool {
        self.tags("blur").next().is_some()
            || words(self.source).filter(|&word| word == "p").count() == 1
    }

    /// Whether x or y may depend on z.
    pub fn mixes_z(&self) -> bool {
        self.takes_z && self.tags("flat").next().is_none()
    }

    /// What it is from straight above; `None` if it changes only z.
    pub fn flattened(&'static self) -> Option<&'static Self> {
        self.tags("flat").next().map_or(Some(self), Self::find)
    }

    /// Why it cannot be drawn with `parameters`, if it cannot.
    pub fn refusal(&self, parameters: &[f64]) -> Option<String> {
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
    Variation { name, parameters: Vec::new(), takes_z: true, gives_z, source: "", comment: "" }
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
        let stage = if variation.name == "flatten" { Stage::Post } else { stage };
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
        assert_eq!(VARIATIONS.len(), FILES.concat().matches("fn v_").count());
    }

    #[test]
    fn neither_line_ends_nor_blank_lines_change_what_is_read() {
        let facts = |text: &'static str| {
            let facts = |variation: Variation| {
                let tags: Vec<_> = variation.tags("").collect();
                (variation.name, variation.takes_z, variation.gives_z, tags, variation.parameters)
            };
            wgsl::functions(text)
                .into_iter()
                .filter_map(Variation::read)
                .map(facts)
                .collect::<Vec<_>>()
        };
        for file in FILES {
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
             This page is made from [the definitions](../shaders/flame/variations). The first 99 are flam3's.\n\n\
             | Names | Parameters | Uses z |\n|---|---|---|\n",
        );
        for variation in VARIATIONS.iter() {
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
