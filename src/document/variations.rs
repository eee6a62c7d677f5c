//! The `[variation.NAME]` tables: the variations that a scene defines for itself.

use std::sync::Arc;

use super::expr::is_name;
use super::scope::{definitions, scope};
use super::tree::{Member, Node};
use crate::error::{Result, quoted};
use crate::spec::custom_variation::{CustomVariation, Definition};
use crate::spec::expr::Expr;
use crate::spec::params::{Params, Values};
use crate::spec::variation::{MAX_PASSES, Stage};

const MAX_VARIATIONS: usize = 256;
pub(super) const PARAMETERS: &str = "parameters";
pub(super) const LET: &str = "let";

#[derive(Clone, Default, PartialEq)]
pub(super) struct CustomVariations(Vec<(String, Definition)>);

impl CustomVariations {
    /// Each is compiled with its defaults, so that a fault shows even in one that no map uses.
    pub fn read(tables: Option<&Node>, values: &Values) -> Result<Self> {
        let members =
            tables.map_or(Ok(&[][..]), |tables| tables.members("[variation.NAME] tables"))?;
        if let Some(extra) = members.get(MAX_VARIATIONS) {
            return Err(extra
                .place
                .error(format!("a scene defines at most {MAX_VARIATIONS} variations")));
        }
        let read = |Member { key, place, node }: &Member| {
            if !is_name(key) {
                return Err(place.error(format!("{} cannot name a variation: a name has letters, digits and _, and starts with no digit", quoted(key))));
            }
            let definition = definition(node, values)?;
            definition.compile(values)?;
            Ok((key.clone(), definition))
        };
        members.iter().map(read).collect::<Result<_>>().map(Self)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// The one that `name` asks for, with or without `pre_` or `post_`. It hides a built-in variation of that
    /// name, so that a scene does not change when frond gains one.
    pub fn find(&self, name: &str) -> Option<(Stage, &Definition)> {
        let (stage, base) = Stage::of(name);
        let named = |wanted: &str| self.0.iter().find(|(known, _)| known == wanted);
        named(name).or_else(|| named(base)).map(|(_, definition)| (stage, definition))
    }
}

fn definition(table: &Node, values: &Values) -> Result<Definition> {
    table.check_keys(&[&Definition::INPUTS[..], &[PARAMETERS, LET, "accept", "tries"]].concat())?;
    let [x, y, z, color] =
        Definition::INPUTS.map(|name| table.get(name).map(Expr::read).transpose());
    let (point, color) = ([x?, y?, z?], color?);
    if point.iter().chain([&color]).all(Option::is_none) {
        return Err(table.place.error("a variation needs `x`, `y`, `z` or `color`"));
    }
    let parameters = table.get(PARAMETERS);
    if let Some(taken) =
        ["weight", "priority"].into_iter().find_map(|name| parameters?.member(name))
    {
        return Err(taken
            .place
            .error(format!("every variation has a `{}`; choose another name", taken.key)));
    }
    let (parameters, lets) = (
        definitions(parameters, &Definition::INPUTS)?,
        definitions(table.get(LET), &Definition::INPUTS)?,
    );
    let tries = table
        .get("tries")
        .map_or(Ok(1.0), |node| values.within(node, "`tries`", 1.0..=MAX_PASSES))?;
    Ok(Definition {
        accept: table.get("accept").map(Expr::read).transpose()?.map(|expr| (expr, tries as u32)),
        scope: scope(&Params::default(), parameters, lets, []),
        point,
        color,
        place: table.place.clone(),
    })
}

/// The variation and its constants, with the parameters that the table `given` has in place of their defaults.
pub(super) fn instance(
    definition: &Definition,
    given: &Node,
    values: &Values,
) -> Result<(Arc<CustomVariation>, Vec<f64>)> {
    let mut definition = definition.clone();
    for (name, expr) in &mut definition.scope.constants {
        if let Some(node) = given.get(name) {
            *expr = Expr::read(node)?;
        }
    }
    let (variation, constants) = definition.compile(values)?;
    Ok((Arc::new(variation), constants))
}
