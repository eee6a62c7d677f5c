//! The `[params]` table, and the reading of numbers that may use it.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use glam::DVec3;

use super::expr::is_name;
use super::tree::Node;
use crate::error::{Result, quoted};
use crate::spec::expr::Expr;
use crate::spec::params::{Params, Values};
use crate::system::real::{float, short};

const MAX_PARAMS: usize = 10_000;

impl Params {
    pub fn read(table: Option<&Node>) -> Result<Self> {
        let members = table.map_or(Ok(&[][..]), |table| table.members("a table of parameters"))?;
        if let Some(extra) = members.get(MAX_PARAMS) {
            return Err(extra.place.error(format!("a scene has at most {MAX_PARAMS} parameters")));
        }
        if let Some(odd) = members.iter().find(|m| !is_name(&m.key) || m.key == "pi") {
            let rule = "a name has letters, digits and _, starts with no digit, and is not `pi`";
            return Err(odd
                .place
                .error(format!("{} cannot name a parameter: {rule}", quoted(&odd.key))));
        }
        let exprs: Vec<Expr> =
            members.iter().map(|m| Expr::read(&m.node)).collect::<Result<_>>()?;
        let numbers: HashMap<&str, usize> =
            members.iter().map(|m| m.key.as_str()).zip(0..).collect();
        let uses = |at: usize| exprs[at].names().filter_map(|name| numbers.get(name).copied());
        let mut entered = vec![false; exprs.len()];
        let mut done = vec![false; exprs.len()];
        let mut ordered = Vec::new();
        for first in 0..exprs.len() {
            let mut path = Vec::from_iter((!entered[first]).then(|| (first, uses(first))));
            while let Some((at, rest)) = path.last_mut() {
                let at = *at;
                entered[at] = true;
                match rest.find(|&used| !done[used]) {
                    Some(used) if entered[used] => {
                        let circle =
                            path.iter().map(|step| step.0).skip_while(|&step| step != used);
                        let names: Vec<_> =
                            circle.take(6).map(|i| quoted(&members[i].key)).collect();
                        let cause =
                            format!("circular parameter: {} → {}", names.join(" → "), names[0]);
                        return Err(exprs[at].place.error(cause));
                    }
                    Some(used) => path.push((used, uses(used))),
                    None => {
                        done[at] = true;
                        ordered.push((members[at].key.clone(), exprs[at].clone()));
                        path.pop();
                    }
                }
            }
        }
        Ok(Self(ordered))
    }
}

impl Values {
    pub fn number(&self, node: &Node) -> Result<f64> {
        Ok(float(&self.bounded(&Expr::read(node)?)?))
    }

    /// A number in `range`; `what` names it in the error.
    pub fn within(&self, node: &Node, what: &str, range: RangeInclusive<f64>) -> Result<f64> {
        let number = self.number(node)?;
        if range.contains(&number) {
            return Ok(number);
        }
        let [low, high, found] = [*range.start(), *range.end(), number].map(short);
        let allowed = match range.end().is_finite() {
            true => format!("from {low} to {high}"),
            false => format!("at least {low}"),
        };
        Err(node.place.error(format!("{what} must be {allowed}, not {found}")))
    }

    pub fn whole(&self, node: &Node, what: &str, range: RangeInclusive<u64>) -> Result<u64> {
        let number = self.within(node, what, *range.start() as f64..=*range.end() as f64)?;
        if number.fract() != 0.0 {
            return Err(node.place.error(format!("{what} must be a whole number, not {number}")));
        }
        // Past 2^53 the f64 is not the number that was written.
        let exact = Expr::read(node)?.evaluate(self)?.round().to_int().value();
        Ok(u64::try_from(exact).unwrap_or(u64::MAX))
    }

    /// A point with `space` coordinates.
    pub fn point(&self, node: &Node, space: usize) -> Result<DVec3> {
        let mut point = DVec3::ZERO;
        for (axis, item) in node.tuple(space, "numbers")?.iter().enumerate() {
            point[axis] = self.number(item)?;
        }
        Ok(point)
    }
}

impl Node {
    /// The number in `range` that this table has for `key`, or else `default`.
    pub(super) fn number_or(
        &self,
        key: &str,
        default: f64,
        range: RangeInclusive<f64>,
        values: &Values,
    ) -> Result<f64> {
        self.get(key).map_or(Ok(default), |node| values.within(node, &format!("`{key}`"), range))
    }
}
