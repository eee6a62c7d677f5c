//! A flame file, by the rules of one program. Any plane system without an automaton fits.
//!
//! Each part here undoes its namesake in `import/flame`, and notes what the program cannot hold.

mod head;
mod variations;
mod xform;

use std::collections::BTreeSet;
use std::fmt::Write;

use glam::{DAffine3, DVec3};

use crate::error::{Error, Result};
use crate::spec::color::{Palette, encoded};
use crate::spec::dialect::{Dialect, FlameOrigin};
use crate::spec::flame::{Flame, FlameImage, FlameTone, Transform};
use crate::spec::{Ifs, Projection, Style};
use crate::system::real::short;
use crate::system::{Control, spread};

/// What a flame file holds.
pub(crate) struct FlameFile<'a> {
    pub name: &'a str,
    pub flame: Flame,
    pub projection: &'a Projection,
    /// The view's turn, in degrees.
    pub rotate: f64,
    pub quality: f64,
    pub image: FlameImage,
    pub tone: FlameTone,
    pub style: &'a Style,
    pub origin: Option<&'a FlameOrigin>,
}

/// A file on its way to text.
struct Writer<'a> {
    file: &'a FlameFile<'a>,
    dialect: Dialect,
    text: String,
    /// What the program cannot hold, and the variations that it may lack.
    lost: BTreeSet<String>,
    foreign: BTreeSet<String>,
}

impl FlameFile<'_> {
    /// The text for `dialect`, and notes on what that leaves out. By default it is that of the
    /// flame's own file, or else the first that loses least.
    pub fn text(mut self, dialect: Option<Dialect>) -> Result<(String, Vec<String>)> {
        if self.flame.terms().any(|term| term.custom.is_some()) {
            return Err(Error::input(
                "a flame file cannot hold a variation that the scene defines; write .toml instead",
            ));
        }
        if self.flame.terms().any(|term| term.subflame.is_some()) {
            return Err(Error::input(
                "frond writes no subflames into a flame file; write .toml instead",
            ));
        }
        if !self.flame.flip {
            self.mirror();
        }
        let asked = dialect.or(self.origin.map(|origin| origin.dialect));
        let dialects = Dialect::ALL.iter().map(|&(_, dialect)| dialect);
        let writers = dialects.filter(|&dialect| asked.is_none_or(|asked| asked == dialect));
        let writers = writers.map(|dialect| self.write(dialect)).collect::<Result<Vec<_>>>()?;
        // flam3 is known to lack its foreign variations.
        let losses = |writer: &Writer| {
            writer.lost.len()
                + if writer.dialect == Dialect::Flam3 { writer.foreign.len() } else { 0 }
        };
        let Writer { dialect, text, lost, foreign, .. } =
            writers.into_iter().min_by_key(losses).expect("a dialect is among them all");
        let listed = |items: BTreeSet<String>, mark| {
            (!items.is_empty()).then(|| Vec::from_iter(items).join(mark))
        };
        let notes = [
            (asked.is_none() && dialect != Dialect::Flam3)
                .then(|| format!("the file is written for {dialect}, which loses least of it")),
            listed(lost, "; ")
                .map(|lost| format!("a flame file for {dialect} does not keep {lost}")),
            listed(foreign, ", ").map(|names| match dialect {
                Dialect::Flam3 => format!("flam3 draws this file without {names}"),
                _ => {
                    format!("{dialect} may lack these variations, or spell them otherwise: {names}")
                }
            }),
        ];
        Ok((text, notes.into_iter().flatten().collect()))
    }

    /// Ends each layer in a mirror, since a file's y points down.
    fn mirror(&mut self) {
        let (finals, mirror) =
            (&mut self.flame.finals, DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0)));
        for layer in 0..self.flame.layers.len().max(1) {
            match finals
                .iter_mut()
                .rfind(|last| last.layer == layer)
                .filter(|last| last.opacity == 1.0)
            {
                Some(last) => last.post = mirror * last.post,
                None => finals.push(Transform {
                    layer,
                    post: mirror,
                    ..Transform::linear(DAffine3::IDENTITY, 0.0, 0.0)
                }),
            }
        }
    }

    fn write(&self, dialect: Dialect) -> Result<Writer<'_>> {
        let mut writer = Writer {
            file: self,
            dialect,
            text: String::new(),
            lost: BTreeSet::new(),
            foreign: BTreeSet::new(),
        };
        let (flame, shares) = (&self.flame, self.layer_shares());
        let layered = dialect == Dialect::JWildfire
            && (shares.len() > 1 || flame.layers.iter().any(|layer| layer.gain != 1.0));
        let element = if layered { "jwf-flame" } else { "flame" };
        let _ = write!(writer.text, "<{element}");
        writer.head(if layered { shares.iter().sum::<f64>() / shares.len() as f64 } else { 1.0 });
        writer.text.push_str(">\n");
        if layered {
            for (at, (layer, share)) in flame.layers.iter().zip(shares).enumerate() {
                writer.text.push_str("  <layer");
                writer.values([
                    ("weight", layer.gain),
                    ("density", share.sqrt()),
                    ("visible", 1.0),
                ]);
                writer.text.push_str(">\n");
                writer.maps(Some(at))?;
                writer.palette(layer.palette.as_ref().unwrap_or(&self.style.palette));
                writer.text.push_str("  </layer>\n");
            }
        } else {
            let has_layers = shares.len() > 1 || flame.layers.iter().any(|layer| layer.gain != 1.0);
            writer.lose(has_layers, "the layers' own palettes, gains and final maps");
            writer.maps(None)?;
            writer.palette(&self.style.palette);
        }
        let _ = writeln!(writer.text, "</{element}>");
        Ok(writer)
    }

    /// Each layer's share of the samples, over that of the largest.
    fn layer_shares(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.flame.layers.len().max(1)];
        self.flame
            .maps
            .iter()
            .zip(&self.flame.weights)
            .for_each(|(map, weight)| sums[map.layer] += weight);
        let largest = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        sums.iter().map(|sum| sum / largest).collect()
    }
}

impl Writer<'_> {
    fn lose(&mut self, applies: bool, what: impl Into<String>) {
        self.lost.extend(applies.then(|| what.into()));
    }

    fn word(&mut self, name: &str, value: &str) {
        let _ = write!(self.text, " {name}=\"{}\"", quick_xml::escape::escape(value));
    }

    fn numbers(&mut self, name: &str, numbers: &[f64]) {
        self.word(name, &numbers.iter().map(|&x| short(x + 0.0)).collect::<Vec<_>>().join(" "));
    }

    fn values<const N: usize>(&mut self, attributes: [(&str, f64); N]) {
        attributes.into_iter().for_each(|(name, value)| self.numbers(name, &[value]));
    }

    fn palette(&mut self, palette: &Palette) {
        self.text.push_str("  <palette count=\"256\" format=\"RGB\">");
        for at in 0..256 {
            let [r, g, b] = palette
                .at(at as f32 / 255.0)
                .to_array()
                .map(|x| (encoded(x) * 255.0).round() as u8);
            let _ = write!(
                self.text,
                "{}{r:02X}{g:02X}{b:02X}",
                if at % 8 == 0 { "\n    " } else { "" }
            );
        }
        self.text.push_str("\n  </palette>\n");
    }
}

/// The flame with the maps of `ifs`, which is `None` for a formula.
pub(crate) fn from_system(ifs: Option<&std::sync::Arc<Ifs>>) -> Result<Flame> {
    let unsupported =
        |what| Error::input(format!("a flame file cannot hold {what}; write .toml instead"));
    let ifs = ifs.ok_or_else(|| unsupported("a formula or an L-system"))?;
    let system = &ifs.system;
    let next = match &system.definition.control {
        _ if system.space() == 3 => return Err(unsupported("a system in space")),
        Control::Plain => None,
        Control::Markov(next) => Some(next.clone()),
        _ => return Err(unsupported("an automaton")),
    };
    let maps = ifs.exact(0)?;
    let transforms = maps
        .iter()
        .enumerate()
        .map(|(at, map)| Transform::linear(map.rounded(), spread(at, maps.len()), 0.5));
    let weights = if next.is_some() { vec![1.0; maps.len()] } else { system.weights().to_vec() };
    Ok(Flame::of(transforms.collect(), weights, next))
}
