//! Saving a scene itself, in the format that a file's extension names.

use std::path::Path;

use crate::document::{Scene, typography};
use crate::error::{Error, Result};
use crate::export::{self, by_extension};
use crate::file;
use crate::render::Cache;
use crate::spec::dialect::Dialect;
use crate::spec::{Field, View};

impl Scene {
    /// Writes the scene itself in the format that the extension of `path` picks, as `frond convert`
    /// does. Returns notes on what that format leaves out.
    ///
    /// # Errors
    /// If the format cannot hold the system, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        type Convert = fn(&Scene) -> Result<(String, Vec<String>)>;
        let formats: [(&str, Convert); 5] = [
            ("l", Self::to_lsystem),
            ("toml", |scene| Ok((scene.to_toml(), Vec::new()))),
            ("ifs", Self::to_fractint),
            ("flame", |scene| scene.to_flame(None)),
            ("flam3", |scene| scene.to_flame(None)),
        ];
        let (text, notes) = by_extension(path.as_ref(), &formats)?(self)?;
        file::write(path.as_ref(), text.as_bytes())?;
        Ok(notes)
    }

    /// Writes a flame file by the rules of `dialect`. [`save`](Self::save) takes those of the file that
    /// the scene was read from, or else those that lose least. Returns notes on what is left out.
    ///
    /// # Errors
    /// If `path` names no flame file, that cannot hold the system, or it cannot be written.
    pub fn save_flame(&self, path: impl AsRef<Path>, dialect: Dialect) -> Result<Vec<String>> {
        by_extension(path.as_ref(), &[("flame", ()), ("flam3", ())])?;
        let (text, notes) = self.to_flame(Some(dialect))?;
        file::write(path.as_ref(), text.as_bytes()).map(|()| notes)
    }

    fn to_lsystem(&self) -> Result<(String, Vec<String>)> {
        let (notches, axiom, rules) = self.lsystem_words()?;
        let plain = |word| typography::plain(word);
        let rules: Vec<_> =
            rules.iter().map(|(symbol, word)| (plain(symbol), plain(word))).collect();
        let text = export::lsystem::text(&self.name(), notches, &plain(axiom), &rules)?;
        Ok((text, vec!["a .l file holds only the angle, the axiom and the rules".into()]))
    }

    fn refuse_bodies(&self) -> Result<()> {
        match self.system().is_some_and(|system| !system.bodies().is_empty()) {
            true => Err(Error::input("this format cannot hold bodies; write .toml instead")),
            false => Ok(()),
        }
    }

    fn to_fractint(&self) -> Result<(String, Vec<String>)> {
        let unsupported =
            || Error::input("an .ifs file holds only affine maps; write .toml or .flame instead");
        self.refuse_bodies()?;
        export::ifs::text(self.ifs().ok_or_else(unsupported)?, &self.name())
    }

    fn to_flame(&self, dialect: Option<Dialect>) -> Result<(String, Vec<String>)> {
        self.refuse_bodies()?;
        let (written, image, tone, quality) = self.flame_parts()?;
        let flame = written.cloned().map_or_else(|| export::flame::from_system(self.ifs()), Ok)?;
        let plane = self.as_plane()?;
        let file = export::flame::FlameFile {
            name: &self.name(),
            flame,
            projection: &plane.projection(&Cache::default())?,
            rotate: if let View::Plane(view) = &plane.spec().view { view.rotate } else { 0.0 },
            quality,
            image,
            tone,
            style: &self.spec().style,
            origin: self.origin.as_deref(),
        };
        let (text, mut notes) = file.text(dialect)?;
        let lost = self.field() != Field::Measure
            || self.params().next().is_some()
            || self.has_keyframes();
        notes.extend(lost.then(|| "a flame file keeps no field, parameters or keyframes".into()));
        Ok((text, notes))
    }
}
