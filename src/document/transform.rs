//! One map of a flame: its affine parts, its variations and its colour.

use glam::{DAffine3, DMat3, DVec3};

use super::maps::affine_names;
use super::subflames::Subflames;
use super::tree::{Member, Node};
use super::variations::{self, CustomVariations};
use super::{color, keys, weighting_field};
use crate::error::{Result, unknown};
use crate::spec::custom_variation::Definition;
use crate::spec::expr::Expr;
use crate::spec::flame::{ColorStep, Term, Transform, flat_map};
use crate::spec::ifs::{LinearTransform, MapExpr};
use crate::spec::params::Values;
use crate::spec::variation::{Placed, Stage, VARIATIONS, Variation};

/// A parameter's key, which must differ from that of the variation's weight.
pub(crate) fn key_of(parameter: &'static str) -> &'static str {
    if parameter == "weight" { "amount" } else { parameter }
}

/// The key of the subflame's name, in the table of a variation that takes one.
pub(crate) const SUBFLAME: &str = "flame";

/// What a scene defines for its maps' variations to name.
#[derive(PartialEq)]
pub(super) struct Definitions {
    pub custom: CustomVariations,
    pub subflames: Subflames,
}

/// One of a map's variations, as it is written.
struct WrittenTerm<'a> {
    placed: Placed,
    /// If the scene defines it.
    definition: Option<&'a Definition>,
    weight: Option<&'a Node>,
    /// The table of its parameters, or else its weight.
    node: &'a Node,
}

fn terms<'a>(table: &'a Node, custom: &'a CustomVariations) -> Result<Vec<WrittenTerm<'a>>> {
    let members = table
        .get(keys::VARIATIONS.name())
        .map_or(Ok(&[][..]), |node| node.members("a table of variations and their weights"))?;
    let mut terms = Vec::new();
    for Member { key, place, node } in members {
        // `#` and a number let a map have one variation twice.
        let name = key.split('#').next().unwrap_or_default();
        let missing = || {
            place.error(unknown(
                "variation",
                name,
                custom
                    .names()
                    .chain(VARIATIONS.iter().flat_map(Variation::names).map(|name| name as &str)),
            ))
        };
        let (placed, definition) = match custom.find(name) {
            Some((stage, definition)) => {
                (Placed::custom(stage, definition.point[2].is_some()), Some(definition))
            }
            None => (Placed::named(name).ok_or_else(missing)?, None),
        };
        let is_table = node.members("").is_ok();
        if is_table {
            let mut names: Vec<&str> =
                placed.variation.parameters.iter().map(|parameter| key_of(parameter.0)).collect();
            names.extend(
                definition
                    .iter()
                    .flat_map(|definition| &definition.scope.constants)
                    .map(|(name, _)| name.as_str()),
            );
            names.extend(placed.variation.takes_subflame().then_some(SUBFLAME));
            node.check_keys(
                &[&names[..], &["weight", "priority", keys::WEIGHTING.name()]].concat(),
            )?;
        }
        terms.push(WrittenTerm {
            placed,
            definition,
            weight: if is_table { node.get("weight") } else { Some(node) },
            node,
        });
    }
    Ok(terms)
}

/// The map of (x, y) in `table`, with those of the other two planes.
fn affine(table: &Node, values: &Values) -> Result<DAffine3> {
    let mut map = flat_map(MapExpr::read(table, 2)?.evaluate(2, values)?.rounded());
    for (key, axes) in
        [(&keys::YZ, [DVec3::Y, DVec3::Z, DVec3::X]), (&keys::ZX, [DVec3::X, DVec3::Z, DVec3::Y])]
    {
        let Some(plane) = table.get(key.name()) else { continue };
        plane.check_keys(&affine_names())?;
        let (own, axes) = (affine(plane, values)?, DMat3::from_cols(axes[0], axes[1], axes[2]));
        map.matrix3 = axes * own.matrix3 * axes.transpose() * map.matrix3;
        map.translation += axes * own.translation;
    }
    Ok(map)
}

/// The [`Term::weighting`] that `table` gives.
fn weighting(table: &Node, variation: &Variation, values: &Values) -> Result<Vec<f64>> {
    let parameters = variation.parameters.iter().map(|parameter| key_of(parameter.0));
    let names: Vec<&str> = ["weight"].into_iter().chain(parameters).collect();
    table.check_keys(&names)?;
    names.iter().map(|name| table.number_or(name, 0.0, -1e9..=1e9, values)).collect()
}

/// `color` and `speed` are its defaults.
pub(super) fn read(
    table: &Node,
    color: f64,
    speed: f64,
    Definitions { custom, subflames }: &Definitions,
    values: &Values,
) -> Result<Transform> {
    let number = |node: Option<&Node>, what: &str, default| {
        node.map_or(Ok(default), |node| values.within(node, what, -1e30..=1e30))
    };
    let mut found: Vec<Term> = Vec::new();
    for WrittenTerm { mut placed, definition, weight, node } in terms(table, custom)? {
        let parameter = |&(name, default): &(&'static str, f64)| {
            number(node.get(key_of(name)), "a parameter", default)
        };
        let (custom, parameters) = match definition
            .map(|definition| variations::instance(definition, node, values))
            .transpose()?
        {
            Some((custom, constants)) => (Some(custom), constants),
            None => {
                (None, placed.variation.parameters.iter().map(parameter).collect::<Result<_>>()?)
            }
        };
        if let Some(cause) = placed.variation.refusal(&parameters) {
            return Err(node.place.error(cause));
        }
        if let Some(priority) = node.get("priority") {
            placed.stage = match values.within(priority, "`priority`", -1.0..=1.0)? {
                ..0.0 => Stage::Pre,
                0.0 if !placed.replaces => Stage::Sum,
                _ => Stage::Post,
            };
        }
        let weight = number(weight, "a variation's weight", 1.0)?;
        let unnamed = || {
            node.place.error(format!("this needs a `{SUBFLAME}`, the name of a [subflame.NAME]"))
        };
        let subflame = || subflames.find(node.get(SUBFLAME).ok_or_else(unnamed)?);
        let subflame = placed.variation.takes_subflame().then(subflame).transpose()?;
        // A custom variation's parameter may have this name.
        let weighting = match node
            .get(keys::WEIGHTING.name())
            .filter(|own| custom.is_none() || own.members("").is_ok())
        {
            Some(own) if table.get(keys::WEIGHTING.name()).is_none() => {
                return Err(own
                    .place
                    .error("this needs a `weighting` of the map, which says what the field is"));
            }
            Some(own) => weighting(own, placed.variation, values)?,
            None => Vec::new(),
        };
        match found
            .iter_mut()
            .find(|known| known.placed == placed && placed.variation.name == "pre_blur")
        {
            Some(known) => known.weight += weight,
            None => found.push(Term { placed, weight, parameters, custom, subflame, weighting }),
        }
    }
    found.retain(|term| term.weight != 0.0);
    found.extend(table.get(keys::VARIATIONS.name()).is_none().then(Term::linear));
    let post = table.get(keys::POST.name());
    post.iter().try_for_each(|post| {
        post.check_keys(&[&affine_names()[..], &[keys::YZ.name(), keys::ZX.name()]].concat())
    })?;
    Ok(Transform {
        pre: affine(table, values)?,
        terms: found,
        post: post.map_or(Ok(DAffine3::IDENTITY), |post| affine(post, values))?,
        color: keys::MAP_COLOR.read_in(table, values)?.unwrap_or(color),
        speed: keys::COLOR_SPEED.read_in(table, values)?.unwrap_or(speed),
        opacity: keys::OPACITY.read_in(table, values)?.unwrap_or(1.0),
        color_step: keys::COLOR_STEP.read_in(table, values)?.unwrap_or(ColorStep::Blend),
        direct_color: keys::DIRECT_COLOR.read_in(table, values)?.unwrap_or(1.0),
        target: keys::TARGET_COLOR.read_in(table, values)?.map(color::displayed),
        material: keys::MATERIAL.read_in(table, values)?.unwrap_or(0.0),
        material_speed: keys::MATERIAL_SPEED.read_in(table, values)?.unwrap_or(0.5),
        weighting: table
            .get(keys::WEIGHTING.name())
            .map(|own| weighting_field::read(own, values))
            .transpose()?,
        layer: keys::LAYER.read_in(table, values)?.unwrap_or(1) as usize - 1,
    })
}

/// The same map in exact numbers, if its only variation from straight above is `linear`.
pub(super) fn read_linear(table: &Node, custom: &CustomVariations) -> Result<LinearTransform> {
    let one = || Expr::one(&table.place);
    let linear = terms(table, custom)?
        .into_iter()
        .filter(|term| term.placed.variation.flattened() == Some(&VARIATIONS[0]));
    let weights = linear.map(|term| term.weight.map_or_else(|| Ok(one()), Expr::read));
    let implied = table.get(keys::VARIATIONS.name()).is_none().then(|| Ok(one()));
    Ok(LinearTransform {
        pre: MapExpr::read(table, 2)?,
        weights: weights.chain(implied).collect::<Result<_>>()?,
        post: table
            .get(keys::POST.name())
            .map_or(Ok(MapExpr::default()), |post| MapExpr::read(post, 2))?,
    })
}
