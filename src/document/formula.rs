//! The `[formula]` table, which a scene has in place of maps.

use std::sync::Arc;

use glam::DVec3;

use super::key::Key;
use super::reader::Reader;
use super::scope::{definitions, scope};
use super::tree::Node;
use super::{keys, types};
use crate::error::{Result, Source};
use crate::spec::Field;
use crate::spec::escape_formula::{self, EscapeFormula};
use crate::spec::expr::Expr;
use crate::spec::formula::{Formula, Kind};
use crate::spec::orbit_formula::{self, OrbitFormula};
use crate::spec::params::ExactPoint;
use crate::system::Extent;
use crate::system::real::float;

/// Each built-in kind that is written in the language of formulas, with its file. `build.rs` writes the list.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/formulas.rs"));

const ESCAPE_KEYS: [&Key; 6] =
    [&keys::LET, &keys::FORMULA_START, &keys::STEP, &keys::JULIA, &keys::STOP, &keys::ITERATIONS];
const ORBIT_KEYS: [&Key; 7] = [
    &keys::LET,
    &keys::FORMULA_START,
    &keys::X,
    &keys::Y,
    &keys::Z,
    &keys::FORMULA_COLOR,
    &keys::TIME_STEP,
];

/// The file of a built-in `kind`, if it has one.
pub(super) fn file(kind: Kind) -> Option<Node> {
    let (name, text) = FILES.iter().find(|(name, _)| *name == kind.to_string())?;
    Some(Node::parse(&Source::new(name, *text)).expect("the built-in formulas are TOML"))
}

/// The keys of `[formula]` that the `file` of a built-in kind takes.
pub(super) fn constant_keys(file: &Node) -> Vec<&'static Key> {
    let names = file.get("constants").and_then(Node::as_list).unwrap_or_default();
    names
        .iter()
        .filter_map(|name| Key::at(&format!("{}.{}", keys::FORMULA.table(), name.text().ok()?)))
        .collect()
}

pub(super) fn read(reader: &Reader) -> Result<Formula> {
    let table = reader.root.get(keys::FORMULA.table()).unwrap_or(reader.root);
    let kind = reader
        .optional(&keys::FORMULA)?
        .ok_or_else(|| table.place.error("a formula needs a `kind`"))?;
    let allow = |keys: &[&Key]| {
        let names = keys
            .iter()
            .map(|key| key.name())
            .chain([keys::FORMULA.name(), keys::ITERATIONS.name()]);
        table.check_keys(&names.collect::<Vec<_>>())
    };
    let mut formula = Formula {
        kind,
        constants: [0.0; 2],
        seed: 0,
        orbit: None,
        escape: None,
        frame: None,
        dive: None,
        fields: &[Field::Measure],
    };
    let mut has_distance = true;
    match (kind, file(kind)) {
        (_, Some(mut file)) => {
            file.relocate(&reader.place(&keys::FORMULA));
            let own = constant_keys(&file);
            allow(&own)?;
            let constants: Vec<_> = own
                .iter()
                .map(|key| Ok((key.name().into(), reader.expr(key)?)))
                .collect::<Result<_>>()?;
            for (slot, (_, expr)) in formula.constants.iter_mut().zip(&constants) {
                *slot = float(&expr.evaluate(reader.values)?);
            }
            let orbits = [false, true]
                .into_iter()
                .zip([Kind::Map, Kind::Flow])
                .find_map(|(is_flow, kind)| Some((is_flow, file.get(&kind.to_string())?)));
            formula.orbit = orbits
                .map(|(is_flow, table)| orbit(reader, table, is_flow, constants.clone()))
                .transpose()?;
            formula.escape =
                file.get("escape").map(|table| escape(reader, table, constants)).transpose()?;
            formula.frame = file.get("frame").map(|corners| frame(reader, corners)).transpose()?;
            formula.dive = file
                .get("dive")
                .map(|point| reader.values.point(point, 2))
                .transpose()?
                .map(DVec3::truncate);
            has_distance = file.get("distance").map_or(Ok(true), Node::flag)?;
        }
        (Kind::Escape, _) => {
            allow(&ESCAPE_KEYS)?;
            reader.apply(&ESCAPE_KEYS[..5]);
            note_hidden(reader, &escape_formula::Definition::INPUTS);
            let compiled = escape(reader, table, Vec::new())?;
            reader.chose(&keys::STOP, compiled.stop);
            formula.escape = Some(compiled);
        }
        (Kind::Map | Kind::Flow, _) => {
            let own = &ORBIT_KEYS[..if kind == Kind::Flow { 7 } else { 6 }];
            allow(own)?;
            reader.apply(own);
            let compiled = orbit(reader, table, kind == Kind::Flow, Vec::new())?;
            note_hidden(reader, &orbit_formula::Definition::INPUTS[..compiled.space]);
            formula.orbit = Some(compiled);
        }
        _ => {
            let own: &[&Key<types::Number>] = match kind {
                Kind::Weierstrass => &[&keys::LAMBDA, &keys::EPSILON],
                Kind::Dla => &[&keys::PARTICLES, &keys::STICKINESS],
                _ => &[&keys::ROUGHNESS],
            };
            allow(&own.iter().map(|&key| key as &Key).collect::<Vec<_>>())?;
            for (slot, key) in formula.constants.iter_mut().zip(own) {
                *slot = reader.get(key)?;
            }
            if kind != Kind::Weierstrass {
                formula.seed = reader.get(&keys::SEED)?;
            }
        }
    }
    formula.fields = match (&formula.orbit, &formula.escape) {
        (Some(_), Some(_)) => &[Field::Measure, Field::Escape, Field::Potential, Field::Distance],
        (_, Some(_)) if !has_distance => &[Field::Escape],
        (_, Some(escape)) if escape.degree.is_none() => &[Field::Escape, Field::Distance],
        (_, Some(_)) => &[Field::Escape, Field::Potential, Field::Distance],
        _ if kind == Kind::Plasma => &[Field::Height],
        _ => &[Field::Measure],
    };
    Ok(formula)
}

fn note_hidden(reader: &Reader, variables: &[&str]) {
    for name in variables.iter().filter(|name| reader.values.get(name).is_some()) {
        reader.note(format!(
            "within [formula], `{name}` is the formula's own variable, and not the parameter"
        ));
    }
}

fn frame(reader: &Reader, corners: &Node) -> Result<Extent> {
    let corners: Vec<DVec3> = corners
        .tuple(2, "corners")?
        .iter()
        .map(|corner| reader.values.point(corner, 2))
        .collect::<Result<_>>()?;
    Ok(Extent::of(&corners))
}

fn optional(table: &Node, key: &Key) -> Result<Option<Expr>> {
    table.get(key.name()).map(Expr::read).transpose()
}

fn required(table: &Node, key: &Key) -> Result<Expr> {
    optional(table, key)?
        .ok_or_else(|| table.place.error(format!("this formula needs `{}`", key.name())))
}

fn escape(
    reader: &Reader,
    table: &Node,
    constants: Vec<(String, Expr)>,
) -> Result<Arc<EscapeFormula>> {
    let (start, step) = (optional(table, &keys::FORMULA_START)?, required(table, &keys::STEP)?);
    let julia = keys::JULIA
        .read_in(table, reader.values)?
        .map(|point| ExactPoint::new(point, reader.params));
    let lets = definitions(table.get(keys::LET.name()), &escape_formula::Definition::INPUTS)?;
    if julia.is_some() && start.is_some() {
        reader.note("with `julia`, orbits start at the pixel, and `start` has no effect");
    }
    let definition = escape_formula::Definition {
        scope: scope(reader.params, constants, lets, start.iter().chain([&step])),
        start: start.filter(|_| julia.is_none()),
        step,
        julia,
        stop: keys::STOP.read_in(table, reader.values)?,
        place: table.place.clone(),
    };
    definition.compile(reader.values).map(Arc::new)
}

fn orbit(
    reader: &Reader,
    table: &Node,
    is_flow: bool,
    constants: Vec<(String, Expr)>,
) -> Result<Arc<OrbitFormula>> {
    let mut axes = vec![required(table, &keys::X)?, required(table, &keys::Y)?];
    axes.extend(optional(table, &keys::Z)?);
    let start = table
        .get(keys::FORMULA_START.name())
        .map(|start| start.tuple(axes.len(), "numbers")?.iter().map(Expr::read).collect());
    let lets = definitions(table.get(keys::LET.name()), &orbit_formula::Definition::INPUTS)?;
    let definition = orbit_formula::Definition {
        // It is compiled at once with the values of all parameters, and keeps none.
        scope: scope(reader.params, constants, lets, []),
        is_flow,
        axes,
        color: optional(table, &keys::FORMULA_COLOR)?,
        start: start.transpose()?,
        time_step: optional(table, &keys::TIME_STEP)?,
        place: table.place.clone(),
    };
    definition.compile(reader.values).map(Arc::new)
}
