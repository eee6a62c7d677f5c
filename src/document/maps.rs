//! The `[[map]]` tables: from a document to a system.

use std::sync::Arc;

use super::flame::FlameOptions;
use super::reader::Reader;
use super::tree::Node;
use super::{bodies, control, key, keys};
use crate::error::{Place, Result};
use crate::spec::expr::Expr;
use crate::spec::flame::Flame;
use crate::spec::formula::Formula;
use crate::spec::ifs::{MapExpr, MapExprs};
use crate::spec::lsystem::LSystem;
use crate::spec::params::{Params, Values};
use crate::spec::{Field, Ifs, named};
use crate::system::{Contraction, Control, Weights};

pub(crate) const MAX_MAPS: usize = 10_000;

named! {
    pub(crate) enum WeightRule {
        Given = "given",
        Balanced = "balanced",
        Determinant = "determinant",
    }
}

/// A scene's system, whichever field is drawn of it.
#[derive(Clone)]
pub(super) enum Maps {
    Affine(Arc<Ifs>),
    /// With the affine system of the same attractor, if its maps are affine and contract.
    Flame(Arc<Flame>, Option<Arc<Ifs>>),
    Formula(Formula),
    LSystem(Arc<LSystem>),
}

impl Maps {
    pub fn ifs(&self) -> Option<&Arc<Ifs>> {
        match self {
            Self::Affine(ifs) | Self::Flame(_, Some(ifs)) => Some(ifs),
            Self::Flame(_, None) | Self::Formula(_) | Self::LSystem(_) => None,
        }
    }

    pub fn space(&self) -> usize {
        match self {
            Self::Affine(ifs) => ifs.system.space(),
            Self::Flame(..) => 2,
            Self::LSystem(lsystem) => lsystem.space(),
            Self::Formula(formula) => formula.space(),
        }
    }

    /// The fields that can be drawn, the default first.
    pub fn fields(&self) -> &'static [Field] {
        match self {
            Self::Formula(formula) => formula.fields,
            Self::Flame(_, None) => &[Field::Measure],
            Self::LSystem(_) if self.space() == 3 => &[Field::Solid],
            Self::LSystem(_) => Field::LSYSTEM,
            _ if self.space() == 3 => Field::SPACE,
            _ => Field::PLANE,
        }
    }
}

/// All that a system of maps is built from, so equal tables give the same system.
#[derive(PartialEq)]
pub(super) struct MapTables {
    params: Params,
    maps: Node,
    weights: Option<WeightRule>,
    /// Whether the maps' control is followed, and the states that are drawn.
    control: bool,
    show: Option<Node>,
    flame: Option<FlameOptions>,
    bodies: Option<Node>,
}

/// The table that a scene's system is written in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SystemTable {
    Maps,
    Formula,
    LSystem,
}

impl SystemTable {
    /// A table without the key that defines a system is none, beside one that has it. Its keys
    /// then get the usual note that they have no effect.
    pub fn of(reader: &Reader) -> Result<Self> {
        let tables = [
            (Self::LSystem, keys::AXIOM.table(), reader.node(&keys::AXIOM)),
            (Self::Formula, keys::FORMULA.table(), reader.node(&keys::FORMULA)),
            (Self::Maps, keys::MAPS.path, reader.node(&keys::MAPS)),
        ];
        let mut defined = tables.iter().filter_map(|&(kind, _, node)| Some((kind, node?)));
        match (defined.next(), defined.next()) {
            (Some((_, node)), Some(_)) => {
                Err(node.place.error("a scene has maps, a [formula] or an [lsystem], not several"))
            }
            (Some((kind, _)), None) => Ok(kind),
            _ => {
                let begun = tables.iter().find(|(_, name, _)| reader.root.get(name).is_some());
                Ok(begun.map_or(Self::Maps, |table| table.0))
            }
        }
    }
}

impl MapTables {
    pub fn gather(reader: &Reader) -> Result<Self> {
        let none = || reader.root.place.error("the scene has no maps; each starts with [[map]]");
        let maps = reader.optional(&keys::MAPS)?.ok_or_else(none)?;
        let tables = maps.list("[[map]] tables, in double brackets")?;
        tables.first().ok_or_else(none)?;
        let controlled = any_has(tables, &[keys::NEXT.name(), keys::FROM.name(), keys::TO.name()]);
        Ok(Self {
            params: reader.params.clone(),
            weights: reader.optional(&keys::WEIGHTS)?,
            control: reader.get_if(controlled, &keys::CONTROL)?,
            show: reader.optional(&keys::SHOW)?,
            flame: FlameOptions::read(reader, tables)?,
            bodies: reader.optional(&keys::BODIES)?,
            maps,
        })
    }

    /// The maps' tables, their weights and their control.
    fn rules(&self, values: &Values) -> Result<(&[Node], Weights, Control)> {
        let tables = self.maps.as_list().unwrap_or_default();
        if let Some(extra) = tables.get(MAX_MAPS) {
            return Err(extra.place.error(format!("a scene has at most {MAX_MAPS} maps")));
        }
        let names = key::names_in("map");
        for table in tables {
            table.check_keys(&names)?;
            keys::LABEL.read_in(table, values)?;
        }
        let weights = weights(self.weights, tables, values)?;
        Ok((tables, weights, control::read(tables, self.show.as_ref(), self.control, values)?))
    }

    /// The maps as a flame in space, whatever keys they have.
    pub fn subflame(mut self, reader: &Reader) -> Result<Flame> {
        let options = self.flame.take().map_or_else(|| FlameOptions::of(reader), Ok)?;
        let (tables, weights, control) = self.rules(reader.values)?;
        options.in_space().flame(tables, &weights, &control, reader.values)
    }

    pub fn build(&self, values: &Values) -> Result<Maps> {
        let (tables, weights, control) = self.rules(values)?;
        let mut places: Vec<Place> = tables.iter().map(|table| table.place.clone()).collect();
        let blamed = &self.show.as_ref().unwrap_or(&tables[0]).place;
        if let Some(options) = &self.flame {
            let flame = options.flame(tables, &weights, &control, values)?;
            places.resize(flame.maps.len(), blamed.clone());
            let ifs = match options.affine_control(&flame) {
                Some(control) => {
                    let rules = (Weights::Given(flame.weights.clone()), control);
                    Ifs::new(options.affine_maps(tables)?, &self.params, rules, places)?
                }
                None => None,
            };
            let ifs = ifs.filter(|ifs| ifs.system.contraction() != Contraction::None);
            return Ok(Maps::Flame(Arc::new(flame), ifs.map(Arc::new)));
        }
        let linear = [keys::MATRIX.name(), keys::SCALE.name(), keys::TURN.name()];
        if let Some(bare) = tables.chunks(1).find(|table| !any_has(table, &linear)) {
            return Err(bare[0].place.error("this map needs a `matrix` or a `scale`"));
        }
        let space = tables.iter().find_map(space_of).unwrap_or(2);
        let maps = tables.iter().map(|table| MapExpr::read(table, space)).collect::<Result<_>>()?;
        let ifs =
            Ifs::new(MapExprs::Plain { space, maps }, &self.params, (weights, control), places)?;
        let empty =
            || blamed.error("there is nothing to draw: no cycle of maps leads to a shown state");
        let (ifs, bodies) =
            (ifs.ok_or_else(empty)?, bodies::read(self.bodies.as_ref(), space, values)?);
        match &self.bodies {
            Some(node) if !bodies.is_empty() && !ifs.system.is_bounded() => {
                Err(node.place.error("bodies need maps that contract strictly or eventually"))
            }
            _ => Ok(Maps::Affine(Arc::new(ifs.with_bodies(bodies)))),
        }
    }
}

pub(super) fn any_has(tables: &[Node], names: &[&str]) -> bool {
    tables.iter().any(|table| names.iter().any(|name| table.get(name).is_some()))
}

/// The names of the keys that give an affine map.
pub(super) fn affine_names() -> [&'static str; 4] {
    [&keys::MATRIX, &keys::OFFSET, &keys::SCALE, &keys::TURN].map(|key| key.name())
}

/// The number of dimensions, if `table` shows it.
pub(super) fn space_of(table: &Node) -> Option<usize> {
    let length = |key| table.get(key)?.as_list().map(<[Node]>::len);
    affine_names().into_iter().filter_map(length).find(|n| matches!(n, 2 | 3))
}

fn weights(rule: Option<WeightRule>, tables: &[Node], values: &Values) -> Result<Weights> {
    let given = tables.iter().map(|table| keys::WEIGHT.read_in(table, values));
    let given: Vec<Option<f64>> = given.collect::<Result<_>>()?;
    match (rule, given.iter().position(Option::is_none)) {
        (Some(WeightRule::Determinant), _) => Ok(Weights::Determinant),
        (Some(WeightRule::Balanced), _) => Ok(Weights::Balanced),
        (None, _) if given.iter().all(Option::is_none) => Ok(Weights::Balanced),
        (_, Some(at)) => Err(tables[at]
            .place
            .error("this map has no `weight`; give one to every map or to none")),
        _ if given.iter().all(|w| *w == Some(0.0)) => {
            Err(tables[0].place.error("every weight is zero"))
        }
        _ => Ok(Weights::Given(given.into_iter().flatten().collect())),
    }
}

impl MapExpr {
    pub(super) fn read(table: &Node, space: usize) -> Result<Self> {
        let list = |node: &Node, count| -> Result<Vec<Expr>> {
            node.tuple(count, "numbers")?.iter().map(Expr::read).collect()
        };
        let one_or = |node: &Node, count| match node.as_list() {
            Some(_) if count > 1 => list(node, count),
            _ => Ok(vec![Expr::read(node)?]),
        };
        let mut map = Self::default();
        match (table.get("matrix"), table.get("scale").or(table.get("rotate"))) {
            (Some(_), Some(other)) => {
                return Err(other
                    .place
                    .error("a map has either `matrix`, or `scale` and `rotate`"));
            }
            (Some(rows), None) => {
                let rows = rows.tuple(space, "rows")?.iter();
                map.matrix = rows.map(|row| list(row, space)).collect::<Result<_>>()?;
            }
            (None, _) => {}
        }
        if let Some(node) = table.get("scale") {
            map.scale = one_or(node, space)?;
        }
        if let Some(node) = table.get("rotate") {
            map.rotate = one_or(node, if space == 3 { 3 } else { 1 })?;
        }
        if let Some(node) = table.get("offset") {
            map.offset = list(node, space)?;
        }
        Ok(map)
    }
}
