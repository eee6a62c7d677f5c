//! An affine system whose maps can be evaluated to any precision.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::expr::Expr;
use super::params::{Params, Values};
use crate::error::{Place, Result};
use crate::system::bodies::Body;
use crate::system::real::{ExactMap, Point, Real, is_zero, log2, near_origin, real, rounded};
use crate::system::{Contraction, Control, Definition, System, Weights};

pub(crate) struct Ifs {
    /// In f64, about `origin`.
    pub system: Arc<System>,
    /// A point near the attractor, in world coordinates.
    pub origin: Point,
    maps: MapExprs,
    params: Params,
    /// Where each map was written.
    places: Vec<Place>,
}

impl PartialEq for Ifs {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (&self.system.definition, self.system.bodies(), &self.maps, &self.params)
                == (&other.system.definition, other.system.bodies(), &other.maps, &other.params)
    }
}

impl std::fmt::Debug for Ifs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.system.definition.fmt(f)
    }
}

impl Ifs {
    /// `None` if there is nothing to draw: the control leaves no cycle of maps, a coefficient is
    /// too large, or a flame's final map has no inverse.
    pub fn new(
        maps: MapExprs,
        params: &Params,
        (weights, control): (Weights, Control),
        places: Vec<Place>,
    ) -> Result<Option<Self>> {
        let params = params.needed_by(maps.exprs());
        let Some(exact) = maps.evaluate(&params.values(0)?)? else { return Ok(None) };
        let origin = near_origin(&exact);
        let local: Vec<DAffine3> = exact.iter().map(|map| map.about(&origin).rounded()).collect();
        // A flame's parts are each within bounds, but their product may not be.
        if !local.iter().flat_map(DAffine3::to_cols_array).all(|x| x.abs() < 1e150) {
            return Ok(None);
        }
        let space = maps.space();
        let system = System::new(Definition {
            space,
            origin: rounded(&origin),
            maps: local,
            weights,
            control,
        });
        Ok(system.map(|system| Self { system: Arc::new(system), origin, maps, params, places }))
    }

    /// The same with a condensation set, which is in world coordinates. The system must be bounded.
    pub fn with_bodies(self, bodies: Vec<Body>) -> Self {
        if bodies.is_empty() {
            return self;
        }
        Self { system: Arc::new(System::with_bodies(self.system.clone(), bodies)), ..self }
    }

    /// The maps in world coordinates, to at least `bits` binary digits.
    pub fn exact(&self, bits: usize) -> Result<Vec<ExactMap>> {
        let maps = self.maps.evaluate(&self.params.values(bits)?)?;
        maps.ok_or_else(|| self.places[0].error("the final map has no inverse"))
    }

    /// Fails, pointing at the map that stretches most, if the system has no attractor.
    pub fn check_contraction(&self) -> Result<()> {
        if self.system.contraction() != Contraction::None {
            return Ok(());
        }
        let ratios = self.system.ratios();
        let running = self.system.graph.edges().map(|edge| edge.index);
        let worst =
            running.max_by(|&a, &b| ratios[a].total_cmp(&ratios[b]).then(b.cmp(&a))).unwrap_or(0);
        Err(self.places[worst].error(format!(
            "the system does not contract, not even on average, so it has no attractor; map {} has the ratio {:.4}",
            worst + 1,
            ratios[worst]
        )))
    }
}

/// A system's maps as expressions.
#[derive(PartialEq)]
pub(crate) enum MapExprs {
    Plain {
        space: usize,
        maps: Vec<MapExpr>,
    },
    /// A flame whose only variation is `linear`. Its maps are conjugated by the final one, which
    /// gives a system with the attractor that the flame shows.
    Flame {
        maps: Vec<LinearTransform>,
        last: Option<Box<LinearTransform>>,
        symmetry: i64,
        flip: bool,
    },
}

impl MapExprs {
    fn space(&self) -> usize {
        match self {
            Self::Plain { space, .. } => *space,
            Self::Flame { .. } => 2,
        }
    }

    fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Plain { maps, .. } => maps.iter().flat_map(MapExpr::exprs).collect(),
            Self::Flame { maps, last, .. } => maps
                .iter()
                .chain(last.as_deref())
                .flat_map(|map| map.pre.exprs().chain(&map.weights).chain(map.post.exprs()))
                .collect(),
        }
    }

    /// `None` if a flame's final map has no inverse.
    fn evaluate(&self, values: &Values) -> Result<Option<Vec<ExactMap>>> {
        let bits = values.bits;
        match self {
            Self::Plain { space, maps } => {
                maps.iter().map(|map| map.evaluate(*space, values)).collect::<Result<_>>().map(Some)
            }
            Self::Flame { maps, last, symmetry, flip } => {
                let last = last
                    .as_ref()
                    .map_or(Ok(scaling(1.0, 1.0, bits)), |map| map.evaluate(values))?;
                let last = scaling(1.0, if *flip { -1.0 } else { 1.0 }, bits).after(&last);
                let Some(inverse) = plane_inverse(&last, bits) else { return Ok(None) };
                let added = symmetry_maps(*symmetry, bits).into_iter().map(|(map, _)| Ok(map));
                let all = maps.iter().map(|map| map.evaluate(values)).chain(added);
                all.map(|map| Ok(last.after(&map?).after(&inverse)))
                    .collect::<Result<_>>()
                    .map(Some)
            }
        }
    }
}

/// One affine map. What is empty is that of the identity.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MapExpr {
    /// By rows. A map has either this, or `scale` and `rotate`.
    pub matrix: Vec<Vec<Expr>>,
    pub scale: Vec<Expr>,
    pub rotate: Vec<Expr>,
    pub offset: Vec<Expr>,
}

impl MapExpr {
    fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.matrix.iter().chain([&self.scale, &self.rotate, &self.offset]).flatten()
    }

    pub fn evaluate(&self, space: usize, values: &Values) -> Result<ExactMap> {
        let axes = DVec3::new(1.0, 1.0, if space == 3 { 1.0 } else { 0.0 });
        let mut map = ExactMap::new(&DAffine3::from_mat3(DMat3::from_diagonal(axes)), values.bits);
        for (row, entries) in self.matrix.iter().enumerate() {
            for (column, entry) in entries.iter().enumerate() {
                map.columns[column][row] = values.bounded(entry)?;
            }
        }
        for (axis, scale) in self.scale.iter().cycle().take(space).enumerate() {
            map.columns[axis][axis] = values.bounded(scale)?;
        }
        // One angle turns about z; three turn about x, then y, then z.
        for (axis, degrees) in (3 - self.rotate.len()..3).zip(&self.rotate) {
            map = rotation(axis, &values.bounded(degrees)?, values.bits).after(&map);
        }
        for (axis, offset) in self.offset.iter().enumerate() {
            map.offset[axis] = values.bounded(offset)?;
        }
        Ok(map)
    }
}

/// A flame's affine map: `pre`, then a scaling by the sum of `weights`, then `post`.
#[derive(PartialEq)]
pub(crate) struct LinearTransform {
    pub pre: MapExpr,
    pub weights: Vec<Expr>,
    pub post: MapExpr,
}

impl LinearTransform {
    fn evaluate(&self, values: &Values) -> Result<ExactMap> {
        let mut weight = real(0.0, values.bits);
        for term in &self.weights {
            weight += values.bounded(term)?;
        }
        let mut scale = scaling(0.0, 0.0, values.bits);
        (scale.columns[0][0], scale.columns[1][1]) = (weight.clone(), weight);
        Ok(self.post.evaluate(2, values)?.after(&scale).after(&self.pre.evaluate(2, values)?))
    }
}

/// The maps that a flame's symmetry adds, each with its colour: the rotations of order
/// |`symmetry`|, and below 0 a mirror too.
pub(crate) fn symmetry_maps(symmetry: i64, bits: usize) -> Vec<(ExactMap, f64)> {
    let order = symmetry.unsigned_abs();
    let mirror = (symmetry < 0).then(|| (scaling(-1.0, 1.0, bits), 1.0));
    let turn = |step: u64| {
        let degrees = real(360.0 * step as f64, bits) / real(order as f64, bits);
        (
            rotation(2, &degrees, bits).after(&scaling(1.0, 1.0, bits)),
            (step - 1) as f64 / (order as f64 - 2.0).max(1.0),
        )
    };
    mirror.into_iter().chain((1..order).map(turn)).collect()
}

fn scaling(x: f64, y: f64, bits: usize) -> ExactMap {
    ExactMap::new(&DAffine3::from_scale(DVec3::new(x, y, 0.0)), bits)
}

fn plane_inverse(map: &ExactMap, bits: usize) -> Option<ExactMap> {
    let [[a, c, _], [b, d, _], _] = &map.columns;
    let determinant = Some(a * d - b * c).filter(|determinant| !is_zero(determinant))?;
    let mut inverse = scaling(0.0, 0.0, bits);
    (inverse.columns[0][0], inverse.columns[0][1]) = (d / &determinant, -c / &determinant);
    (inverse.columns[1][0], inverse.columns[1][1]) = (-b / &determinant, a / &determinant);
    inverse.offset = inverse.stretch(&map.offset).map(|x| -x);
    Some(inverse)
}

/// An anticlockwise turn about `axis`. Right angles are exact.
fn rotation(axis: usize, degrees: &Real, bits: usize) -> ExactMap {
    let negligible = log2(degrees) < -2.0 * bits as f64;
    let (sin, cos) =
        if negligible { (real(0.0, bits), real(1.0, bits)) } else { degrees.sin_cos_unit(360) };
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut map = ExactMap::new(&DAffine3::IDENTITY, bits);
    (map.columns[u][u], map.columns[u][v]) = (cos.clone(), sin.clone());
    (map.columns[v][u], map.columns[v][v]) = (-sin, cos);
    map
}
