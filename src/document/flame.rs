//! What a flame adds to a scene's maps: final maps, symmetry, layers and a camera.

use std::sync::Arc;

use glam::{DMat3, DVec3, Vec3};

use super::control::MAX_STATES;
use super::maps::{affine_names, any_has, space_of};
use super::reader::Reader;
use super::subflames::Subflames;
use super::transform::Definitions;
use super::tree::Node;
use super::variations::CustomVariations;
use super::{color, flame_solid, keys, transform};
use crate::error::Result;
use crate::spec::color::Palette;
use crate::spec::flame::{Flame, FlameBackground, FlameCamera, Focus, Layer, Term, Transform};
use crate::spec::flame_solid::FlameSolid;
use crate::spec::ifs::{MapExprs, symmetry_maps};
use crate::spec::params::Values;
use crate::system::{Control, Weights, spread};

pub(crate) const MAX_LAYERS: usize = 16;
pub(crate) const MAX_FINALS: usize = 32;
/// The most vectors that a walker keeps besides its point. So many fit a buffer of WebGPU's default size.
const MAX_MEMORY: usize = 56;

/// The names of a map's keys that only a flame has.
fn flame_names() -> [&'static str; 14] {
    [
        keys::TARGET_COLOR.name(),
        keys::MATERIAL_SPEED.name(),
        keys::WEIGHTING.name(),
        keys::VARIATIONS.name(),
        keys::POST.name(),
        keys::MAP_COLOR.name(),
        keys::COLOR_SPEED.name(),
        keys::OPACITY.name(),
        keys::YZ.name(),
        keys::ZX.name(),
        keys::COLOR_STEP.name(),
        keys::DIRECT_COLOR.name(),
        keys::LAYER.name(),
        keys::SPINS.name(),
    ]
}

/// What a flame's system is built from, besides its `[[map]]` tables.
#[derive(PartialEq)]
pub(super) struct FlameOptions {
    finals: Vec<Node>,
    background: Vec<Node>,
    definitions: Definitions,
    /// The order of its rotation; below 0 there is a mirror too.
    symmetry: i64,
    flip: bool,
    /// In degrees.
    spin: f64,
    preserve_z: bool,
    long_walks: bool,
    warmup: u32,
    stays_hidden: bool,
    /// Whether its points have a z even if nothing here reads one.
    spatial: bool,
    camera: Option<FlameCamera>,
    solid: Option<FlameSolid>,
    layers: Vec<Layer>,
    palette_alpha: Vec<f64>,
}

/// The tables of `node`, which is one or a list of at most `most`.
pub(super) fn tables(node: Option<Node>, most: usize) -> Result<Vec<Node>> {
    let all =
        node.map_or(Vec::new(), |node| node.as_list().map_or(vec![node.clone()], <[Node]>::to_vec));
    match all.get(most) {
        Some(extra) => Err(extra.place.error(format!("a flame has at most {most} of these"))),
        None => Ok(all),
    }
}

fn fractions(node: &Node, values: &Values) -> Result<Vec<f64>> {
    match node.list("a list of numbers")? {
        list if (2..=4096).contains(&list.len()) => {
            list.iter().map(|item| values.within(item, "this", 0.0..=1.0)).collect()
        }
        _ => Err(node.mismatch("a list of 2 to 4096 numbers")),
    }
}

/// The three curves of `node`, each at 33 steps.
pub(super) fn curves(node: &Node, values: &Values) -> Result<Arc<[[f32; 3]; 33]>> {
    let curves: Vec<Vec<f64>> = node
        .tuple(3, "lists")?
        .iter()
        .map(|curve| fractions(curve, values))
        .collect::<Result<_>>()?;
    let at = |curve: &[f64], step: usize| {
        let (whole, part) =
            (step * (curve.len() - 1) / 32, (step * (curve.len() - 1) % 32) as f64 / 32.0);
        (curve[whole] * (1.0 - part) + curve.get(whole + 1).map_or(0.0, |next| next * part)) as f32
    };
    Ok(Arc::new(std::array::from_fn(|step| {
        std::array::from_fn(|channel| at(&curves[channel], step))
    })))
}

/// The colours of the background's corners and of its middle, which is their mean unless it is given.
fn gradient(node: &Node) -> Result<[Vec3; 5]> {
    let colors = node.list("a list of 4 or 5 colours")?.iter();
    match colors.map(|own| color::read(own).map(color::displayed)).collect::<Result<Vec<_>>>()?[..]
    {
        [a, b, c, d] => Ok([a, b, c, d, (a + b + c + d) / 4.0]),
        [a, b, c, d, middle] => Ok([a, b, c, d, middle]),
        _ => Err(node.mismatch("a list of 4 or 5 colours")),
    }
}

/// `maps` are the flame's maps of the background.
pub(super) fn background(
    reader: &Reader,
    maps: Option<Arc<Flame>>,
) -> Result<Option<Arc<FlameBackground>>> {
    let gradient = reader.optional(&keys::GRADIENT)?.as_ref().map(gradient).transpose()?;
    let radius = reader.get_if(maps.is_some(), &keys::BACKGROUND_RADIUS)?;
    Ok((gradient.is_some() || maps.is_some())
        .then(|| Arc::new(FlameBackground { gradient, maps, radius })))
}

fn layer(table: &Node, values: &Values) -> Result<Layer> {
    table.check_keys(&["palette", "gain"])?;
    Ok(Layer {
        palette: table.get("palette").map(Palette::read).transpose()?,
        gain: table
            .get("gain")
            .map_or(Ok(1.0), |gain| values.within(gain, "`gain`", 0.0..=100.0))?,
    })
}

/// `None` for a camera that looks straight down, and sees no depth. That of a `solid` does, and is sharp.
fn camera(reader: &Reader, solid: bool) -> Result<Option<FlameCamera>> {
    let [pitch, yaw, bank, perspective, fog] =
        [&keys::PITCH, &keys::YAW, &keys::BANK, &keys::PERSPECTIVE, &keys::FLAME_FOG]
            .map(|key| reader.get(key));
    let (angles, perspective, fog) =
        (DVec3::new(pitch?, yaw?, bank?).map(f64::to_radians), perspective?, fog?);
    let depth_of_field = if solid { 0.0 } else { reader.get(&keys::DEPTH_OF_FIELD)? };
    let (shift, blurs) = (reader.get(&keys::SHIFT)?, depth_of_field != 0.0);
    let sees_depth = perspective != 0.0 || blurs || solid || fog > 0.0;
    let used = angles != DVec3::ZERO || shift != DVec3::ZERO || sees_depth;
    let focus = reader.get_if(blurs, &keys::FOCUS)?;
    let camera = FlameCamera {
        pitch: angles.x,
        yaw: angles.y,
        bank: angles.z,
        shift,
        perspective,
        depth_of_field,
        focus,
        elevation: reader.get_if(used, &keys::ELEVATION)?,
        clip: reader.get_if(used, &keys::CLIP)?,
        focus_point: reader.get_if(blurs, &keys::FOCUS_POINT)?,
        focus_radius: reader.get_if(focus == Focus::Point, &keys::FOCUS_RADIUS)?,
        focus_exponent: reader.get_if(focus == Focus::Point, &keys::FOCUS_EXPONENT)?,
        fog,
        fog_start: reader.get_if(fog > 0.0, &keys::FOG_START)?,
        fog_color: color::displayed(reader.get_if(fog > 0.0, &keys::FOG_COLOR)?),
    };
    Ok(used.then_some(camera))
}

impl FlameOptions {
    /// `None` if the scene is no flame.
    pub fn read(reader: &Reader, maps: &[Node]) -> Result<Option<Self>> {
        // A key of `[flame]` makes a flame of plain maps, unless no flame can have them.
        let automaton = any_has(maps, &[keys::FROM.name(), keys::TO.name()])
            && reader.get_if(false, &keys::CONTROL)?;
        let fits = !automaton && maps.iter().find_map(space_of) != Some(3);
        let tabled = fits && reader.root.get(keys::SYMMETRY.table()).is_some();
        let has_own = [&keys::FINAL, &keys::BACKGROUND_MAPS].into_iter().any(|key| {
            reader.node(key).is_some_and(|own| own.as_list().is_none_or(|list| !list.is_empty()))
        });
        reader.optional(&keys::FINAL)?;
        (tabled || has_own || any_has(maps, &flame_names())).then(|| Self::of(reader)).transpose()
    }

    pub fn of(reader: &Reader) -> Result<Self> {
        let finals = tables(reader.optional(&keys::FINAL)?, MAX_FINALS)?;
        let background = tables(reader.optional(&keys::BACKGROUND_MAPS)?, MAX_FINALS)?;
        let names = [&affine_names()[..], &flame_names(), &[keys::MATERIAL.name()]].concat();
        finals.iter().try_for_each(|last| last.check_keys(&names))?;
        let names = [names, vec![keys::WEIGHT.name()]].concat();
        background.iter().try_for_each(|map| map.check_keys(&names))?;
        let (custom, solid) =
            (reader.optional(&keys::CUSTOM_VARIATIONS)?, flame_solid::read(reader)?);
        let (layers, alphas) = (
            tables(reader.optional(&keys::LAYERS)?, MAX_LAYERS)?,
            reader.optional(&keys::PALETTE_ALPHA)?,
        );
        Ok(Self {
            finals,
            background,
            definitions: Definitions {
                custom: CustomVariations::read(custom.as_ref(), reader.values)?,
                subflames: Subflames::read(reader)?,
            },
            symmetry: reader.get(&keys::SYMMETRY)?,
            flip: reader.get(&keys::FLIP)?,
            spin: reader.get(&keys::SPIN)?.rem_euclid(360.0),
            preserve_z: reader.get(&keys::PRESERVE_Z)?,
            long_walks: reader.get(&keys::LONG_WALKS)?,
            warmup: reader.get(&keys::WARMUP)? as u32,
            stays_hidden: reader.get(&keys::STAYS_HIDDEN)?,
            spatial: false,
            camera: camera(reader, solid.is_some())?,
            solid,
            layers: layers
                .iter()
                .map(|table| layer(table, reader.values))
                .collect::<Result<_>>()?,
            palette_alpha: alphas
                .map_or(Ok(Vec::new()), |alphas| fractions(&alphas, reader.values))?,
        })
    }

    pub fn in_space(self) -> Self {
        Self { spatial: true, ..self }
    }

    fn background(&self, values: &Values) -> Result<Option<Arc<Flame>>> {
        let each = || self.background.iter();
        let maps: Vec<Transform> =
            each().map(|map| self.transform(map, 0.0, 0.5, values)).collect::<Result<_>>()?;
        let weights = each().map(|map| Ok(keys::WEIGHT.read_in(map, values)?.unwrap_or(1.0)));
        let flame = Flame {
            spatial: true,
            flip: self.flip,
            preserve_z: self.preserve_z,
            layers: self.layers.clone(),
            ..Flame::of(maps, weights.collect::<Result<_>>()?, None)
        };
        Ok((!flame.maps.is_empty()).then(|| Arc::new(flame)))
    }

    fn transform(
        &self,
        table: &Node,
        color: f64,
        speed: f64,
        values: &Values,
    ) -> Result<Transform> {
        let map = transform::read(table, color, speed, &self.definitions, values)?;
        match map.layer < self.layers.len().max(1) {
            true => Ok(map),
            false => Err(table
                .place
                .error(format!("this map is in layer {}, which has no [[layer]]", map.layer + 1))),
        }
    }

    pub fn flame(
        &self,
        tables: &[Node],
        weights: &Weights,
        control: &Control,
        values: &Values,
    ) -> Result<Flame> {
        let (count, mut maps) = (tables.len(), Vec::new());
        for (at, table) in tables.iter().enumerate() {
            let mut map = self.transform(table, spread(at, count), 0.5, values)?;
            if keys::SPINS.read_in(table, values)?.unwrap_or(true) && self.spin != 0.0 {
                map.pre.matrix3 = DMat3::from_rotation_z(self.spin.to_radians()) * map.pre.matrix3;
            }
            maps.push(map);
        }
        let added = symmetry_maps(self.symmetry, values.bits).into_iter();
        maps.extend(added.map(|(map, color)| Transform::linear(map.rounded(), color, 0.0)));
        // Each map of the symmetry has the weight 1.
        let padded = |row: &[f64]| {
            row.iter().copied().chain(std::iter::repeat(1.0)).take(maps.len()).collect::<Vec<_>>()
        };
        let weights = match weights {
            Weights::Given(given) => padded(given),
            _ => padded(&vec![1.0 / count as f64; count]),
        };
        let rows = match control {
            Control::Automaton(_) => {
                return Err(tables[0]
                    .place
                    .error("a flame is controlled by `next`, not by `from` and `to`"));
            }
            Control::Markov(rows) => Some(&rows[..]),
            _ if self.layers.len() > 1 && maps.len() > MAX_STATES => {
                return Err(tables[0]
                    .place
                    .error(format!("a flame with layers has at most {MAX_STATES} maps")));
            }
            _ => (self.layers.len() > 1).then_some(&[][..]),
        };
        let row = |rows: &[Vec<f64>], at: usize| {
            let chances =
                rows.get(at).map_or(weights.clone(), |row| padded(row)).into_iter().zip(&maps);
            let mut row: Vec<f64> = chances
                .map(|(chance, other)| chance * f64::from(other.layer == maps[at].layer))
                .collect();
            // No walker is in a layer that has no weight.
            row[at] += f64::from(row.iter().all(|&chance| chance == 0.0));
            row
        };
        let next = rows.map(|rows| (0..maps.len()).map(|at| row(rows, at)).collect());
        let mut finals: Vec<Transform> = self
            .finals
            .iter()
            .map(|last| self.transform(last, 0.0, 0.0, values))
            .collect::<Result<_>>()?;
        let spatial = self.spatial
            || self.camera.is_some()
            || maps.iter().chain(&finals).any(Transform::mixes_z);
        for map in maps.iter_mut().chain(&mut finals).filter(|_| !spatial) {
            map.terms = map.terms.drain(..).filter_map(Term::flattened).collect();
        }
        let flame = Flame {
            finals,
            flip: self.flip,
            spatial,
            preserve_z: self.preserve_z,
            long_walks: self.long_walks,
            warmup: self.warmup,
            stays_hidden: self.stays_hidden,
            camera: self.camera,
            solid: self.solid.clone(),
            background: self.background(values)?,
            layers: self.layers.clone(),
            palette_alpha: self.palette_alpha.clone(),
            ..Flame::of(maps, weights, next)
        };
        match flame.memory() <= MAX_MEMORY {
            true => Ok(flame),
            false => Err(tables[0].place.error(format!(
                "a flame has at most {} subflames, or {} variations that remember a point",
                (MAX_MEMORY - 2) / 4,
                MAX_MEMORY - 2
            ))),
        }
    }

    /// The maps of a flame whose only variation is `linear`.
    pub fn affine_maps(&self, tables: &[Node]) -> Result<MapExprs> {
        let read = |table| transform::read_linear(table, &self.definitions.custom);
        Ok(MapExprs::Flame {
            maps: tables.iter().map(read).collect::<Result<_>>()?,
            last: self.finals.first().map(read).transpose()?.map(Box::new),
            symmetry: self.symmetry,
            flip: self.flip,
        })
    }

    /// The control of the affine system that has the measure of `flame`, if there is such a system.
    pub fn affine_control(&self, flame: &Flame) -> Option<Control> {
        let translucent = flame.maps.iter().any(|map| map.opacity != flame.maps[0].opacity);
        let plain = !flame.spatial
            && flame.finals.len() <= 1
            && flame.layers.len() <= 1
            && self.spin == 0.0;
        let sure = flame.finals.iter().all(|last| last.opacity == 1.0 && last.is_affine());
        if !plain
            || !sure
            || !flame.maps.iter().all(Transform::is_affine)
            || translucent && flame.maps.len() > MAX_STATES
        {
            return None;
        }
        Some(match (flame.next.clone(), translucent) {
            (next, true) => Control::WithOpacity {
                next: next.unwrap_or_else(|| vec![flame.weights.clone(); flame.maps.len()]),
                visibility: flame.maps.iter().map(Transform::visibility).collect(),
            },
            (next, false) => next.map_or(Control::Plain, Control::Markov),
        })
    }
}
