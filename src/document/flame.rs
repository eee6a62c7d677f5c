//! What a flame adds to a scene's maps: variations, colours, `[final]` and symmetry.

use glam::DAffine3;

use super::control::MAX_STATES;
use super::keys;
use super::maps::{affine_names, any_has};
use super::reader::Reader;
use super::tree::Node;
use crate::error::{Result, unknown};
use crate::spec::expr::Expr;
use crate::spec::flame::{Flame, Term, Transform};
use crate::spec::ifs::{LinearTransform, MapExpr, MapExprs, symmetry_maps};
use crate::spec::params::Values;
use crate::spec::variation::Variation;
use crate::system::{Control, Weights, spread};

/// The names of a map's keys that only a flame has.
fn flame_names() -> [&'static str; 5] {
    [
        keys::VARIATIONS.name(),
        keys::POST.name(),
        keys::MAP_COLOR.name(),
        keys::COLOR_SPEED.name(),
        keys::OPACITY.name(),
    ]
}

/// What a flame's system is built from, besides its `[[map]]` tables.
#[derive(PartialEq)]
pub(super) struct FlameOptions {
    last: Option<Node>,
    /// The order of its rotation; below 0 there is a mirror too.
    symmetry: i64,
    flip: bool,
}

impl FlameOptions {
    /// `None` if the scene is no flame.
    pub fn read(reader: &Reader, maps: &[Node]) -> Result<Option<Self>> {
        let last = reader.optional(&keys::FINAL)?;
        let tabled = reader.root.get(keys::SYMMETRY.table()).is_some();
        if !tabled && last.is_none() && !any_has(maps, &flame_names()) {
            return Ok(None);
        }
        let names = [&affine_names()[..], &flame_names()].concat();
        last.iter().try_for_each(|last| last.check_keys(&names))?;
        Ok(Some(Self {
            last,
            symmetry: reader.get(&keys::SYMMETRY)?,
            flip: reader.get(&keys::FLIP)?,
        }))
    }

    pub fn flame(
        &self,
        tables: &[Node],
        weights: &Weights,
        control: &Control,
        values: &Values,
    ) -> Result<Flame> {
        let count = tables.len();
        let maps = tables
            .iter()
            .enumerate()
            .map(|(at, map)| transform(map, spread(at, count), 0.5, values));
        let mut maps: Vec<Transform> = maps.collect::<Result<_>>()?;
        maps.extend(symmetry_maps(self.symmetry, values.bits).into_iter().map(|(map, color)| {
            Transform {
                pre: map.rounded(),
                terms: vec![Term::linear()],
                post: DAffine3::IDENTITY,
                color,
                speed: 0.0,
                opacity: 1.0,
            }
        }));
        // Each map of the symmetry has the weight 1.
        let padded = |row: &[f64]| {
            row.iter().copied().chain(std::iter::repeat(1.0)).take(maps.len()).collect::<Vec<_>>()
        };
        let weights = match weights {
            Weights::Given(given) => padded(given),
            _ => padded(&vec![1.0 / count as f64; count]),
        };
        let next = match control {
            Control::Automaton(_) => {
                return Err(tables[0]
                    .place
                    .error("a flame is controlled by `next`, not by `from` and `to`"));
            }
            Control::Markov(rows) => Some(
                rows.iter()
                    .map(|row| padded(row))
                    .chain(std::iter::repeat(weights.clone()))
                    .take(maps.len())
                    .collect(),
            ),
            _ => None,
        };
        let last = self.last.as_ref().map(|last| transform(last, 0.0, 0.0, values)).transpose()?;
        Ok(Flame { maps, weights, next, last, flip: self.flip })
    }

    /// The maps of a flame whose only variation is `linear`.
    pub fn affine_maps(&self, tables: &[Node]) -> Result<MapExprs> {
        Ok(MapExprs::Flame {
            maps: tables.iter().map(linear_transform).collect::<Result<_>>()?,
            last: self.last.as_ref().map(linear_transform).transpose()?.map(Box::new),
            symmetry: self.symmetry,
            flip: self.flip,
        })
    }
}

/// The control of the affine system that has the measure of `flame`, if there is such a system.
pub(super) fn affine_control(flame: &Flame) -> Option<Control> {
    let translucent = flame.maps.iter().any(|map| map.opacity != flame.maps[0].opacity);
    let sure = flame.last.as_ref().is_none_or(|last| last.opacity == 1.0 && last.is_affine());
    if !sure
        || !flame.maps.iter().all(Transform::is_affine)
        || translucent && flame.maps.len() > MAX_STATES
    {
        return None;
    }
    let control = match (flame.next.clone(), translucent) {
        (next, true) => Control::WithOpacity {
            next: next.unwrap_or_else(|| vec![flame.weights.clone(); flame.maps.len()]),
            visibility: flame.maps.iter().map(Transform::visibility).collect(),
        },
        (next, false) => next.map_or(Control::Plain, Control::Markov),
    };
    Some(control)
}

fn linear_transform(table: &Node) -> Result<LinearTransform> {
    let one = || Expr::one(&table.place);
    let linear = terms(table)?.into_iter().filter(|term| term.0.name == "linear");
    let weights = linear.map(|(_, weight, _)| weight.map_or_else(|| Ok(one()), Expr::read));
    let implied = table.get(keys::VARIATIONS.name()).is_none().then(|| Ok(one()));
    Ok(LinearTransform {
        pre: MapExpr::read(table, 2)?,
        weights: weights.chain(implied).collect::<Result<_>>()?,
        post: post(table)?,
    })
}

fn post(table: &Node) -> Result<MapExpr> {
    let Some(post) = table.get(keys::POST.name()) else { return Ok(MapExpr::default()) };
    post.check_keys(&affine_names())?;
    MapExpr::read(post, 2)
}

/// A map's variations: each with its weight if one is written, and the table of its parameters.
fn terms(table: &Node) -> Result<Vec<(&'static Variation, Option<&Node>, &Node)>> {
    let members = table
        .get("variations")
        .map_or(Ok(&[][..]), |node| node.members("a table of variations and their weights"))?;
    let mut terms = Vec::new();
    for member in members {
        let missing = || member.place.error(unknown("variation", &member.key, Variation::names()));
        let Some(variation) = Variation::named(&member.key).ok_or_else(missing)? else { continue };
        let tabled = member.node.members("").is_ok();
        if tabled {
            member.node.check_keys(
                &variation
                    .parameters
                    .iter()
                    .map(|p| key_of(p.0))
                    .chain(["weight"])
                    .collect::<Vec<_>>(),
            )?;
        }
        terms.push((
            variation,
            if tabled { member.node.get("weight") } else { Some(&member.node) },
            &member.node,
        ));
    }
    Ok(terms)
}

/// A parameter's key, which must differ from that of the variation's weight.
pub(crate) fn key_of(parameter: &'static str) -> &'static str {
    if parameter == "weight" { "amount" } else { parameter }
}

fn transform(table: &Node, color: f64, speed: f64, values: &Values) -> Result<Transform> {
    let number = |node: Option<&Node>, what: &str, range, default| {
        node.map_or(Ok(default), |node| values.within(node, what, range))
    };
    let mut found: Vec<Term> = Vec::new();
    for (variation, weight, own) in terms(table)? {
        let parameter = |&(name, default): &(&'static str, f64)| {
            number(own.get(key_of(name)), "a parameter", -1e30..=1e30, default)
        };
        let parameters = variation.parameters.iter().map(parameter).collect::<Result<_>>()?;
        let term = Term {
            variation,
            weight: number(weight, "a variation's weight", -1e30..=1e30, 1.0)?,
            parameters,
        };
        match found.iter_mut().find(|known| known.variation == variation) {
            Some(known) if variation.parameters.is_empty() => known.weight += term.weight,
            Some(_) => {
                return Err(own.place.error(format!("this map has `{}` twice", variation.name)));
            }
            None => found.push(term),
        }
    }
    found.retain(|term| term.weight != 0.0);
    found.extend(table.get("variations").is_none().then(Term::linear));
    Ok(Transform {
        pre: MapExpr::read(table, 2)?.evaluate(2, values)?.rounded(),
        terms: found,
        post: post(table)?.evaluate(2, values)?.rounded(),
        color: keys::MAP_COLOR.read_in(table, values)?.unwrap_or(color),
        speed: keys::COLOR_SPEED.read_in(table, values)?.unwrap_or(speed),
        opacity: keys::OPACITY.read_in(table, values)?.unwrap_or(1.0),
    })
}
