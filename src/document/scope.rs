//! The names that a formula or a variation defines for itself.

use super::expr::is_name;
use super::tree::{Member, Node};
use crate::error::{Result, quoted};
use crate::spec::expr::Expr;
use crate::spec::params::Params;
use crate::spec::program::Scope;

const MAX_NAMES: usize = 256;

/// The names and expressions of `table`, in their order. None may be one of `inputs`.
pub(super) fn definitions(table: Option<&Node>, inputs: &[&str]) -> Result<Vec<(String, Expr)>> {
    let members =
        table.map_or(Ok(&[][..]), |table| table.members("a table of names and their values"))?;
    if let Some(extra) = members.get(MAX_NAMES) {
        return Err(extra.place.error(format!("this table has at most {MAX_NAMES} names")));
    }
    let read = |Member { key, place, node }: &Member| match key.as_str() {
        name if !is_name(name) => Err(place.error(format!(
            "{} is no name: one has letters, digits and _, and starts with no digit",
            quoted(name)
        ))),
        name if inputs.contains(&name) => {
            Err(place.error(format!("`{name}` is a variable here; choose another name")))
        }
        _ => Ok((key.clone(), Expr::read(node)?)),
    };
    members.iter().map(read).collect()
}

/// The scope of `exprs`. It keeps only the `params` that are used, so that a change of any other leaves it equal.
pub(super) fn scope<'a>(
    params: &Params,
    constants: Vec<(String, Expr)>,
    lets: Vec<(String, Expr)>,
    exprs: impl IntoIterator<Item = &'a Expr>,
) -> Scope {
    let mut used: Vec<&Expr> = exprs.into_iter().collect();
    used.extend(constants.iter().chain(&lets).map(|(_, expr)| expr));
    Scope { params: params.needed_by(used), constants, lets }
}
