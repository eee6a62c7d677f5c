//! The scenes in `scenes/`, embedded.

use super::Scene;
use crate::error::{Error, Result, Source, unknown};

macro_rules! scenes {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../scenes/", $name, ".toml")))),*] };
}

const ALL: &[(&str, &str)] = scenes! {
    "fern" "dragon" "gasket" "star" "carpet" "cantor" "koch" "peano" "hilbert" "takagi" "flame"
    "square" "tree" "barnsley-dragon" "rice"
    "restricted-gasket" "markov-fern" "dichot" "carrot" "controlled-fern"
    "fern-wind" "feather" "cloud" "bernstein-star" "nautilus" "sunflower" "fir-twig"
    "tetrahedron" "menger" "fern-3d"
    "dragon-escape" "fern-distance" "gasket-index" "gasket-potential" "star-diamonds" "cantor-contours"
    "nautilus-sunflower" "dragon-dive" "spiral-loop"
    "ashtray" "dragon-mesa" "fern-spheres" "star-pyramids" "tetrahedron-spheres" "menger-flight"
    "julia" "mandelbrot" "barnsley-m3" "mandellambda" "henon" "lorenz" "logistic" "lantern"
    "clifford" "de-jong" "rossler" "burning-ship" "newton" "apollonian"
    "hyperbolic" "whirlpool" "rose-window" "plumage" "silk" "pearls" "romanesco"
    "weed" "gosper" "penrose" "maple" "bush" "daisy" "meadow"
    "bronze-tree" "ember-globe" "sponge-hall"
    "weierstrass" "dla" "plasma" "plasma-island" "rice-bounds" "tetrahedron-slice" "gasket-disks"
};

impl Scene {
    /// The names that [`builtin`](Self::builtin) knows.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        ALL.iter().map(|(name, _)| *name)
    }

    /// The name and the description in the text of the built-in scene `name`, without the work of resolving it.
    #[cfg(feature = "window")]
    pub(crate) fn builtin_words(name: &str) -> String {
        let text = ALL.iter().find(|(known, _)| *known == name).map_or("", |(_, text)| text);
        let top = text.lines().take_while(|line| !line.starts_with('['));
        let words = top.filter_map(|line| {
            line.strip_prefix("name = ").or(line.strip_prefix("description = "))
        });
        words.collect::<Vec<_>>().join(" ")
    }

    /// One of the scenes that come with frond.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn builtin(name: &str) -> Result<Self> {
        let found = ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let missing = || Error::input(unknown("built-in scene", name, Self::builtin_names()));
        let (name, text) = found.ok_or_else(missing)?;
        let source = Source::new(name, *text);
        Self::resolve(source.clone(), super::tree::Node::parse(&source)?, true)
    }
}
