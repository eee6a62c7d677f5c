//! The public [`Scene`]: a document, and what it resolves to.

use std::sync::Arc;

use toml_edit::DocumentMut;

use super::edit::{self, Override};
use super::key::Key;
use super::maps::Maps;
use super::resolve::Resolved;
use super::tree::Node;
use super::types::Kind;
use super::{VERSION, keys};
use crate::error::{Place, Result, Source, printable};
use crate::spec::output::OutputOptions;
use crate::spec::{Field, Ifs, Spec, View};
use crate::system::System;

/// Everything that decides a picture. Cloning is cheap.
///
/// A scene is always valid. It keeps the text that it was read from, so saving it keeps comments
/// and expressions. It is changed through typed setters such as [`set_size`](Self::set_size), or
/// through [`set`](Self::set) with any of the [keys](https://docs.rs/crate/frond/latest/source/docs/keys.md).
#[derive(Clone)]
pub struct Scene {
    /// The text, and whether it comes with frond.
    source: Arc<Source>,
    builtin: bool,
    /// The changes since, and the text's tree with them made.
    overrides: Vec<Override>,
    pub(super) tree: Node,
    pub(super) resolved: Arc<Resolved>,
    pub(crate) notes: Vec<String>,
    pub(crate) origin: Option<Arc<crate::spec::dialect::FlameOrigin>>,
    /// The film that it came from. It stays through all changes, and serves as far as they allow.
    pub(crate) film: Option<Arc<crate::render::Earlier>>,
}

impl Scene {
    /// Reads a scene from TOML.
    ///
    /// # Errors
    /// If the text is no valid scene; the error shows the place.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(Source::new("scene", text), None)
    }

    /// Reads `source`. If it was made from a foreign file, errors are blamed on `blame` there.
    pub(crate) fn read(source: Arc<Source>, blame: Option<&Place>) -> Result<Self> {
        let mut tree =
            Node::parse(&source).map_err(|e| blame.map_or(e.clone(), |place| e.at(place)))?;
        if let Some(place) = blame {
            tree.relocate(place);
        }
        Self::resolve(source, tree, false)
    }

    pub(super) fn resolve(source: Arc<Source>, tree: Node, builtin: bool) -> Result<Self> {
        let resolved = Arc::new(Resolved::new(&tree, None, builtin.then_some(&source))?);
        Ok(Self {
            source,
            builtin,
            overrides: Vec::new(),
            tree,
            resolved,
            notes: Vec::new(),
            origin: None,
            film: None,
        })
    }

    /// Sets one key or parameter, as `--set KEY=VALUE` does. An empty value removes the key.
    ///
    /// ```
    /// let mut scene = frond::Scene::builtin("fern-wind")?;
    /// scene.set("wind", "0.1")?;
    /// scene.set("view.center", "1/3, 5")?;
    /// scene.set("map.1.weight", "0.02")?;
    /// assert!(scene.to_toml().contains("wind = 0.1"));
    /// # Ok::<(), frond::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such key, or the scene would not be valid. The scene is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.set_all([(key, value)])
    }

    /// Sets several keys as [`set`](Self::set) does, and validates only the result.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_all<K: AsRef<str>, V: AsRef<str>>(
        &mut self,
        changes: impl IntoIterator<Item = (K, V)>,
    ) -> Result<()> {
        let (mut tree, mut overrides) = (self.tree.clone(), self.overrides.clone());
        for (key, text) in changes {
            let (key, text) = (key.as_ref(), text.as_ref());
            let source = Source::new("override", format!("{key}={text}"));
            let key_place = source.place(0..key.len());
            let value_place = source.place(key.len() + 1..source.text.len());
            let path = edit::path(&tree, key, &key_place)?;
            let mut value = (!text.trim().is_empty()).then(|| edit::value(text));
            if let Some(file) = value.as_ref().and_then(toml_edit::Value::as_str)
                && path.join(".") == keys::SKY.path
                && super::sky::is_file(file)
            {
                let picture = super::sky::from_file(file.as_ref());
                value = Some(picture.map_err(|error| error.at(&value_place))?.into());
            }
            let node = value.as_ref().map(|value| Node::from_override(value, &value_place));
            tree.put(&path, node.transpose()?, &key_place)?;
            overrides.retain(|old| !old.path.starts_with(&path));
            overrides.push(Override { path, value });
        }
        let (builtin, field_before) = (self.builtin.then_some(&self.source), self.field());
        self.resolved = Arc::new(Resolved::new(&tree, Some(&self.resolved), builtin)?);
        (self.tree, self.overrides) = (tree, overrides);
        if self.builtin && self.field() != field_before {
            self.suit_exposure(field_before)
        } else {
            Ok(())
        }
    }

    /// A built-in scene's exposure suits only its own field, so it goes and comes back with that.
    fn suit_exposure(&mut self, field_before: Field) -> Result<()> {
        let original = Node::parse(&self.source)?;
        let Some((path, exposure)) = keys::EXPOSURE.written_in(&original).next() else {
            return Ok(());
        };
        let own_field = Resolved::new(&original, Some(&self.resolved), None)?.field;
        let (exposure, now) = (exposure.node.written(), self.get(path));
        match &exposure {
            Some(_)
                if field_before == own_field && now == exposure && !self.is_overridden(path) =>
            {
                self.set(path, "")
            }
            Some(text) if self.field() == own_field && now.is_none() => {
                self.set(path, text)?;
                self.overrides.pop();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn is_overridden(&self, path: &str) -> bool {
        self.overrides.iter().any(|change| change.path.join(".") == path)
    }

    /// Divides the view's span by `factor`, a number or an expression, as `--zoom` does.
    ///
    /// # Errors
    /// If `factor` is no positive number.
    pub fn zoom(&mut self, factor: &str) -> Result<()> {
        let before = self.get(keys::ZOOM.path);
        self.set(keys::ZOOM.path, if factor.trim().is_empty() { "''" } else { factor })?;
        before
            .map_or(Ok(()), |before| self.set(keys::ZOOM.path, &format!("({before}) * ({factor})")))
    }

    /// A key or parameter as it is written, in a form that [`set`](Self::set) takes.
    /// `None` if the scene leaves it to its default.
    pub fn get(&self, key: &str) -> Option<String> {
        let path = edit::path(&self.tree, key, &self.tree.place).ok()?;
        path.iter().try_fold(&self.tree, |node, key| node.child(key))?.written()
    }

    /// The scene as TOML: the text that it was read from, with the changes since.
    pub fn to_toml(&self) -> String {
        let mut document: DocumentMut =
            self.source.text.parse().expect("the text was parsed before");
        for change in &self.overrides {
            change.write(&mut document);
        }
        match document.contains_key("version") {
            true => document.to_string(),
            false => format!("version = {VERSION}\n{document}"),
        }
    }

    /// The changes since it was read, each as `KEY=VALUE`.
    #[cfg(feature = "window")]
    pub(crate) fn changes(&self) -> Vec<String> {
        let keys = self.overrides.iter().map(|change| change.path.join("."));
        keys.map(|key| format!("{key}={}", self.get(&key).unwrap_or_default())).collect()
    }

    /// 2 for a scene in the plane, and 3 for one in space.
    pub fn space(&self) -> usize {
        self.resolved.maps.space()
    }

    /// What the scene's system is given by: `affine` maps, a `flame`, a `formula` or an `L-system`.
    pub fn kind(&self) -> &'static str {
        match self.resolved.maps {
            Maps::Affine(_) => "affine",
            Maps::Flame(..) => "flame",
            Maps::Formula(_) => "formula",
            Maps::LSystem(_) => "L-system",
        }
    }

    /// The scene's name, or nothing.
    pub fn name(&self) -> String {
        printable(self.text(keys::NAME.path))
    }

    /// The scene's line about itself, or nothing.
    pub fn description(&self) -> String {
        printable(self.text(keys::DESCRIPTION.path))
    }

    fn text(&self, key: &str) -> &str {
        self.tree.get(key).and_then(|node| node.text().ok()).unwrap_or_default()
    }

    /// What the reader of the scene's file has to say about it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The picture's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.spec().size
    }

    /// The field that is drawn.
    pub fn field(&self) -> Field {
        self.resolved.field
    }

    /// The fields that can be drawn of this scene's system.
    pub fn fields(&self) -> &'static [Field] {
        self.resolved.maps.fields()
    }

    /// The system of affine maps. `None` for a formula, an L-system, and for a flame that is not affine.
    pub fn system(&self) -> Option<&System> {
        self.ifs().map(|ifs| &*ifs.system)
    }

    /// Notes on the keys that the scene sets and that have no effect on its picture. A render
    /// repeats them in its [`Progress`](crate::Progress).
    pub fn key_notes(&self) -> &[String] {
        &self.resolved.usage.notes
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.resolved.spec
    }

    pub(crate) fn output(&self) -> &OutputOptions {
        &self.resolved.output
    }

    pub(crate) fn ifs(&self) -> Option<&Arc<Ifs>> {
        self.resolved.maps.ifs()
    }

    pub(crate) fn flame(&self) -> Option<&crate::spec::flame::Flame> {
        if let Maps::Flame(flame, _) = &self.resolved.maps { Some(flame) } else { None }
    }

    pub(crate) fn formula(&self) -> Option<&crate::spec::formula::Formula> {
        if let Maps::Formula(formula) = &self.resolved.maps { Some(formula) } else { None }
    }

    pub(crate) fn lsystem(&self) -> Option<&Arc<crate::spec::lsystem::LSystem>> {
        if let Maps::LSystem(lsystem) = &self.resolved.maps { Some(lsystem) } else { None }
    }

    /// Whether it is an L-system in the notation of The Algorithmic Beauty of Plants.
    pub(crate) fn is_abop(&self) -> bool {
        self.lsystem().is_some_and(|lsystem| lsystem.is_abop())
    }

    /// That of `key` in this scene. In Fractint's notation an order is a whole number.
    pub(crate) fn kind_of(&self, key: &Key) -> Kind {
        match key.kind() {
            Kind::Number(range) if key.path == keys::ORDER.path && !self.is_abop() => {
                Kind::Whole(range)
            }
            kind => kind,
        }
    }

    /// The affine system, for work that has no other way.
    pub(crate) fn require_ifs(&self) -> Result<&Arc<Ifs>> {
        let written = self.tree.get(keys::MAPS.path).or(self.tree.get(keys::FORMULA.table()));
        let place = &written.unwrap_or(&self.tree).place;
        let cause = "this needs a system of affine maps that contract, and the scene's is nonlinear or an L-system";
        let ifs = self.ifs().ok_or_else(|| place.error(cause))?;
        ifs.check_contraction().map(|()| ifs)
    }

    /// As [`require_ifs`](Self::require_ifs), for `work` that takes no bodies in so many dimensions or more.
    pub(crate) fn require_no_bodies(&self, work: &str, least_space: usize) -> Result<&Arc<Ifs>> {
        let ifs = self.require_ifs()?;
        match self.tree.get(keys::BODIES.path) {
            Some(node) if !ifs.system.bodies().is_empty() && self.space() >= least_space => {
                let which = if least_space == 3 { " in space" } else { "" };
                Err(node.place.error(format!("a system with bodies{which} has no {work}")))
            }
            _ => Ok(ifs),
        }
    }

    pub(crate) fn is_landscape(&self) -> bool {
        matches!(self.spec().view, View::Landscape(_))
    }

    /// Whether it is a field of a system in space, seen on a plane.
    pub(crate) fn is_slice(&self) -> bool {
        self.space() == 3 && self.field().is_around()
    }

    pub(crate) fn is_traced(&self) -> bool {
        self.is_landscape() || self.field() == Field::Solid
    }

    /// The names of the parameters.
    pub(crate) fn params(&self) -> impl Iterator<Item = &str> {
        self.resolved.params.0.iter().map(|(name, _)| name.as_str())
    }

    /// The settings that the keyframes change.
    pub(super) fn animated_paths(&self) -> impl Iterator<Item = &str> {
        self.resolved.timeline.tracks.iter().map(|track| track.path.as_str())
    }

    pub(crate) fn has_keyframes(&self) -> bool {
        !self.resolved.timeline.tracks.is_empty()
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene").field("name", &self.name()).finish_non_exhaustive()
    }
}
