//! What the file formats and the probe need of a scene, where that is not its picture.
//!
//! Defaults depend on one another, so each is resolved from the document with some keys changed.

use super::reader::Reader;
use super::tree::Node;
use super::{Scene, edit, keys, subject};
use crate::error::{Error, Result, Source};
use crate::spec::field::{Escape, Geometry, Marks};
use crate::spec::flame::{FlameImage, FlameTone};
use crate::spec::lsystem::{LSystem, LSystemField, Notch};
use crate::spec::params::ExactPoint;
use crate::spec::view::Aim;
use crate::spec::{AffineField, Field, Method, Spec, Subject, View, color};
use crate::system::{Charge, real};

/// Each letter, and what takes its place.
type Rules<'a> = Vec<(&'a str, &'a str)>;

impl Scene {
    fn with(&self, changes: &[(&str, &str)]) -> Result<Self> {
        let mut scene = self.clone();
        scene.set_all(changes.iter().copied())?;
        Ok(scene)
    }

    fn reader(&self) -> Result<Reader<'_>> {
        Reader::new(&self.tree, &self.resolved.params, &self.resolved.values)
    }

    /// For a format without alpha: the background is laid over black.
    pub(crate) fn opaque(&self) -> Result<Self> {
        let background = self.spec().style.background;
        if background.w == 1.0 {
            return Ok(self.clone());
        }
        let over_black = color::text((background.truncate() * background.w).extend(1.0));
        self.with(&[(keys::BACKGROUND.path, &over_black)])
    }

    /// The level that would pick the field's colour, from black to white.
    pub(crate) fn height_map(&self) -> Result<Self> {
        if self.field() == Field::Solid {
            return Err(Error::input("a solid has no height map; its depths go to a .npy file"));
        }
        self.with(&[
            (keys::LANDSCAPE.path, ""),
            (keys::COLOR.path, "value"),
            (keys::PALETTE.path, "grey"),
            (keys::REVERSE.path, ""),
            (keys::SHADING.path, "ramp"),
            (keys::OVERLAY.path, "false"),
            (keys::PERIOD.path, ""),
            (keys::INSIDE.path, ""),
            (keys::BACKGROUND.path, "black"),
            (keys::LINES.path, "0"),
            (keys::HALFTONE.path, ""),
            (keys::BOUNDS.path, ""),
        ])
    }

    /// The field whose addresses go with this scene's values: the escape's, or the nearest point's.
    pub(crate) fn addressed(&self) -> Result<Self> {
        match self.field() {
            Field::Escape | Field::Distance => Ok(self.clone()),
            // It has no such field, and is refused where the addresses are written.
            field if self.space() == 3 && !field.is_around() => Ok(self.clone()),
            _ => self.with(&[(keys::FIELD.path, "distance"), (keys::TOLERANCE.path, "")]),
        }
    }

    /// A scene of the plane as a landscape, for its mesh.
    pub(crate) fn as_landscape(&self) -> Result<Self> {
        self.with(&[(keys::LANDSCAPE.path, "true")])
    }

    /// The system's default field in the plane, for its framing.
    pub(crate) fn as_plane(&self) -> Result<Self> {
        self.with(&[(keys::LANDSCAPE.path, ""), (keys::FIELD.path, "")])
    }

    /// A quick picture whose longer side is `side`.
    pub(crate) fn thumbnail(&self, side: u32) -> Result<Self> {
        let size = self.size();
        let [width, height] = size.map(|own| (own * side / size[0].max(size[1])).max(1));
        let samples = width * height * if self.is_traced() { 4 } else { 48 };
        self.with(&[
            (keys::SIZE.path, &format!("{width}x{height}")),
            (keys::SAMPLES.path, &samples.to_string()),
            (keys::CELLS.path, "256"),
        ])
    }

    /// For a vector format: the attractor itself becomes a level's shapes, or else covering disks.
    pub(crate) fn drawing(&self) -> Result<Spec> {
        let (mut spec, reader) = (self.spec().clone(), self.reader()?);
        spec.style.antialias = 1;
        if self.output().pens.is_some() {
            // A plotter's background is its paper.
            spec.style.background = glam::Vec4::ZERO;
            if reader.node(&keys::INK).is_none() {
                spec.style.ink = glam::Vec3::ZERO;
            }
        }
        if let (Some(ifs), Field::Measure | Field::Solid) = (self.ifs(), self.field()) {
            self.require_no_bodies("SVG", 3)?;
            let field = match reader.get(&keys::METHOD)? {
                Method::Levels => AffineField::Levels(subject::levels(&reader, self.space())?),
                _ => AffineField::Geometry(Geometry {
                    marks: Marks::Disks,
                    ..subject::geometry(&reader)?
                }),
            };
            spec.subject = Subject::Affine(ifs.clone(), field);
        }
        if let Subject::LSystem(_, field @ LSystemField::Measure) = &mut spec.subject {
            *field = LSystemField::Geometry(subject::geometry(&reader)?);
        }
        Ok(spec)
    }

    /// The flame as written, and the `[flame]` table with its quality last, whatever is drawn of them.
    pub(crate) fn flame_parts(
        &self,
    ) -> Result<(Option<&crate::spec::flame::Flame>, FlameImage, FlameTone, f64)> {
        let reader = self.reader()?;
        let (image, tone) = subject::flame_image(&reader, None)?;
        Ok((self.flame(), image, tone, reader.get(&super::keys::QUALITY)?))
    }

    /// For a flame's picture that leaves `flame.exposed_span` open: the value that keeps its own view as it is.
    pub(crate) fn own_exposed_span(&self) -> Option<f64> {
        use crate::spec::flame::FlameField::Image;
        let (Subject::Flame(_, Image { image, affine, .. }), View::Plane(view)) =
            (&self.spec().subject, &self.spec().view)
        else {
            return None;
        };
        let whole = affine.is_none().then_some(4.0);
        let span = view
            .span
            .as_ref()
            .map(real::float)
            .or(whole)
            .filter(|_| image.exposed_span.is_none())?;
        let zoom = if matches!(view.aim, Aim::Point(_)) { real::float(&view.zoom) } else { 1.0 };
        Some(span / zoom).filter(|span| (1e-30..1e30).contains(span))
    }

    /// The count of points in a point cloud, if the scene gives one, and their seed.
    pub(crate) fn points(&self) -> Result<(Option<u64>, u64)> {
        let reader = self.reader()?;
        Ok((reader.optional(&keys::SAMPLES)?, reader.get(&keys::SEED)?))
    }

    /// The settings of escape time and of the potential, whichever field is drawn.
    pub(crate) fn probe_settings(&self) -> Result<(Escape, Charge)> {
        let reader = self.reader()?;
        Ok((subject::escape(&reader)?, reader.get(&keys::CHARGE)?))
    }

    /// The point that `text` gives as `X,Y` or in space as `X,Y,Z`; `name` stands for it in errors.
    pub(crate) fn read_point(&self, name: &str, text: &str) -> Result<ExactPoint> {
        let place = Source::new(name, text).place(0..text.len());
        let (node, key) = (
            Node::from_override(&edit::value(text), &place)?,
            if self.space() == 2 { &keys::ESCAPE_CENTER } else { &keys::EYE },
        );
        Ok(ExactPoint::new(key.read(&node, &self.resolved.values)?, &self.resolved.params))
    }

    /// The L-system's count of notches if it has one, its axiom and its rules, as they are written.
    pub(crate) fn lsystem_words(&self) -> Result<(Option<u32>, &str, Rules<'_>)> {
        let (Some(LSystem::Unexpanded(lsystem)), Some(table), false) = (
            self.lsystem().map(|lsystem| &**lsystem),
            self.tree.get(keys::AXIOM.table()),
            self.is_abop(),
        ) else {
            return Err(Error::input(
                "a .l file holds only an L-system in Fractint's notation; write .toml instead",
            ));
        };
        let notches = match &lsystem.notch {
            Notch::Count(count) => f64::from(*count),
            Notch::Degrees(degrees) => {
                360.0 / crate::system::real::float(&degrees.evaluate(&self.resolved.values)?)
            }
        };
        let rules = table.get(keys::RULES.name()).map_or(Ok(&[][..]), |rules| rules.members(""))?;
        let rules = rules
            .iter()
            .map(|rule| Ok((rule.key.as_str(), rule.node.text()?)))
            .collect::<Result<_>>()?;
        let whole = notches >= 3.0 && (notches - notches.round()).abs() < 1e-12;
        Ok((
            whole.then_some(notches.round() as u32),
            table.get(keys::AXIOM.name()).map_or(Ok(""), Node::text)?,
            rules,
        ))
    }
}
