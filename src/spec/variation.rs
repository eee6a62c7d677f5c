//! The list of variations, taken from the signatures of their one definition in WGSL.

use std::sync::LazyLock;

/// How many of them flam3 has, and old files know by number.
pub(crate) const NUMBERED: usize = 99;

/// Other programs' names for what is, from straight above, one of the list, or nothing at all.
const ALIASES: &[(&str, Option<&str>)] = &[
    ("linear3D", Some("linear")),
    ("Mobius", Some("mobius")),
    ("pre_gaussian_blur", Some("pre_blur")),
    ("flatten", None),
    ("zblur", None),
];

#[derive(Debug, PartialEq)]
pub(crate) struct Variation {
    pub name: &'static str,
    /// With their defaults.
    pub parameters: Vec<(&'static str, f64)>,
    /// Its function, `v_NAME`.
    pub source: &'static str,
}

pub(crate) static VARIATIONS: LazyLock<Vec<Variation>> = LazyLock::new(|| {
    let files = [
        include_str!("../../shaders/flame/variations/first.wgsl"),
        include_str!("../../shaders/flame/variations/later.wgsl"),
    ];
    let functions =
        files.into_iter().flat_map(|file| file.match_indices("fn v_").map(|(at, _)| &file[at..]));
    functions.filter_map(|text| Variation::read(&text[..text.find("\n}")? + 2])).collect()
});

impl Variation {
    fn read(source: &'static str) -> Option<Self> {
        let (name, rest) = source.strip_prefix("fn v_")?.split_once('(')?;
        let parameter = |text: &'static str| {
            let default =
                text.split('*').nth(1).map_or(Some(0.0), |number| number.trim().parse().ok());
            Some((text.split_once(':')?.0.trim(), default?))
        };
        let parameters = rest.split_once(')')?.0.split(',').skip(2).map(parameter);
        Some(Self { name, parameters: parameters.collect::<Option<_>>()?, source })
    }

    /// The variation of this name. `Some(None)` is one that moves points only in depth.
    pub fn named(name: &str) -> Option<Option<&'static Self>> {
        match ALIASES.iter().find(|alias| alias.0 == name) {
            Some((_, own)) => Some(own.and_then(Self::named).flatten()),
            None => VARIATIONS.iter().find(|variation| variation.name == name).map(Some),
        }
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        VARIATIONS.iter().map(|variation| variation.name).chain(ALIASES.iter().map(|alias| alias.0))
    }

    /// Whether it moves the point before the others see it.
    pub fn comes_first(&self) -> bool {
        self.name.starts_with("pre_")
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
    }
}
