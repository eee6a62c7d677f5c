//! A flame's `<xform>` and `<finalxform>` elements.

use glam::{DAffine3, DMat3, DVec3};

use super::Writer;
use crate::error::{Error, Result};
use crate::spec::dialect::Dialect;
use crate::spec::flame::{ColorStep, Transform};

impl Writer<'_> {
    /// The maps of one layer, or of all.
    pub(super) fn maps(&mut self, layer: Option<usize>) -> Result<()> {
        let flame = &self.file.flame;
        let numbers: Vec<usize> = (0..flame.maps.len())
            .filter(|&at| layer.is_none_or(|layer| flame.maps[at].layer == layer))
            .collect();
        for &at in &numbers {
            self.text.push_str("  <xform");
            self.values([("weight", flame.weights[at])]);
            if let Some(next) = &flame.next {
                let factor = |&other: &usize| match (next[at][other], flame.weights[other]) {
                    (0.0, _) => Ok(0.0),
                    (_, 0.0) => {
                        Err(Error::input("in a flame file, no map of weight 0 can follow another"))
                    }
                    (chance, weight) => Ok(chance / weight),
                };
                let mut factors: Vec<f64> = numbers.iter().map(factor).collect::<Result<_>>()?;
                // Only their ratios count, and 1 is what the programs show for no xaos.
                let largest = factors.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
                factors
                    .iter_mut()
                    .filter(|_| layer.is_some())
                    .for_each(|factor| *factor /= largest);
                self.numbers("chaos", &factors);
            }
            // Only flam3 takes the opacity to a power, as frond does.
            let map = &flame.maps[at];
            self.transform(
                map,
                if self.dialect == Dialect::Flam3 { map.opacity } else { map.visibility() },
            );
        }
        let finals = flame.finals.iter().filter(|last| last.layer == layer.unwrap_or(0));
        let mut finals: Vec<&Transform> = finals.collect();
        if self.dialect == Dialect::JWildfire {
            let symmetry = flame.finals.last().and_then(|last| self.as_post_symmetry(last));
            finals.pop_if(|last| symmetry.is_some() && self.as_post_symmetry(last) == symmetry);
        } else if finals.len() > 1 {
            if !flame.flip && finals.len() == 2 && finals[0].opacity < 1.0 {
                return Err(Error::input(
                    "a flame file holds a [final] with an opacity only if `flame.flip` is set",
                ));
            }
            self.lose(true, "final maps after the first");
            finals.truncate(1);
        }
        for last in finals {
            self.lose(
                self.dialect.follows_apophysis() && last.opacity < 1.0,
                "a final map's opacity",
            );
            self.text.push_str("  <finalxform");
            self.transform(last, last.opacity);
        }
        Ok(())
    }

    /// The centre and the order, if `last` does what JWildfire's `post_symmetry_type="POINT"` does.
    pub(super) fn as_post_symmetry(&self, last: &Transform) -> Option<[f64; 3]> {
        let [linear, symmetry] = &last.terms[..] else { return None };
        let &[x, y, order, 0.0] = &symmetry.parameters[..] else { return None };
        let fits = symmetry.placed.variation.name == "post_point_symmetry_wf"
            && ["linear", "linear3D"].contains(&linear.placed.variation.name)
            && [linear.weight, symmetry.weight, 1.0 - last.speed] == [1.0; 3]
            && [last.pre, last.post] == [DAffine3::IDENTITY; 2]
            && (last.opacity - order / (order + 1.0)).abs() < 1e-9;
        fits.then_some([x, y, order])
    }

    fn transform(&mut self, map: &Transform, opacity: f64) {
        let jwildfire = self.dialect == Dialect::JWildfire;
        let (color_type, symmetry) = match map.color_step {
            ColorStep::Cycle if jwildfire => ("CYCLIC", map.speed),
            ColorStep::Distance if jwildfire => ("DISTANCE", map.speed - 1.0),
            ColorStep::Keep if jwildfire => ("NONE", 1.0),
            ColorStep::Keep => ("DIFFUSION", 1.0),
            ColorStep::Target if jwildfire => {
                (if map.target.is_some() { "TARGET" } else { "TARGETG" }, 1.0 - 2.0 * map.speed)
            }
            _ => ("DIFFUSION", 1.0 - 2.0 * map.speed),
        };
        self.values([
            ("color", map.color),
            ("color_speed", if map.color_step == ColorStep::Keep { 0.0 } else { map.speed }),
            ("symmetry", symmetry),
            ("opacity", opacity),
        ]);
        if jwildfire {
            self.word("color_type", color_type);
        }
        if let Some(target) = map.target.filter(|_| color_type == "TARGET") {
            self.numbers("targetcolor", &target.as_dvec3().to_array());
        }
        let is_plain = map.color_step == ColorStep::Blend
            || map.color_step == ColorStep::Keep
                && !map.terms.iter().any(|term| term.placed.variation.mentions("own_color"));
        self.lose(!is_plain && !jwildfire, "`color_step`");
        self.lose(map.weighting.is_some(), "weighting fields");
        if map.direct_color != 1.0 {
            self.values([("var_color", map.direct_color)]);
        }
        self.variations(map);
        self.affine(["coefs", "yzCoefs", "zxCoefs"], &map.pre);
        self.affine(["post", "yzPost", "zxPost"], &map.post);
        self.text.push_str("/>\n");
    }

    /// `names` are the attributes for the planes xy, yz and zx. Only JWildfire has the last two.
    fn affine(&mut self, names: [&str; 3], map: &DAffine3) {
        let (matrix, offset) = (map.matrix3, map.translation);
        let is_flat = matrix.z_axis == DVec3::Z && matrix.row(2) == DVec3::Z && offset.z == 0.0;
        let planes = (!is_flat && self.dialect == Dialect::JWildfire)
            .then(|| plane_factors(&matrix))
            .flatten();
        self.lose(!is_flat && planes.is_none(), "affine maps of z");
        let [a, b, c, d] = planes.map_or(
            [matrix.x_axis.x, matrix.x_axis.y, matrix.y_axis.x, matrix.y_axis.y],
            |planes| planes[0],
        );
        self.numbers(names[0], &[a, b, c, d, offset.x, offset.y]);
        if let Some([_, yz, zx]) = planes {
            self.numbers(names[1], &[&yz[..], &[0.0, offset.z]].concat());
            self.numbers(names[2], &[&zx[..], &[0.0, 0.0]].concat());
        }
    }
}

/// Maps of the planes (x, y), (y, z) and (x, z), each by columns, which in that order give `matrix`.
fn plane_factors(matrix: &DMat3) -> Option<[[f64; 4]; 3]> {
    // The last map leaves y alone, so the row of y settles the second rows of the first two. Before
    // that map, x must not depend on z, and z may depend on x and y only as y does.
    let [x, y, z] = [0, 1, 2].map(|row| matrix.row(row));
    let across = y.truncate().perp().extend(0.0);
    let without =
        |axis: DVec3| Some(x * z.dot(axis) - z * x.dot(axis)).filter(|row| row.length() > 1e-12);
    let new_x = without(DVec3::Z).or(Some(x).filter(|x| x.z == 0.0))?;
    let new_z = without(across).or(Some(z).filter(|z| z.dot(across).abs() < 1e-12))?;
    let along = new_z.truncate().dot(y.truncate()) / y.truncate().length_squared().max(1e-300);
    // Each of the rows x and z as a sum of those two.
    let normal = new_x.cross(new_z);
    let [[p, q], [r, s]] = [x, z].map(|row| {
        [row.cross(new_z), new_x.cross(row)].map(|part| part.dot(normal) / normal.length_squared())
    });
    let rebuilt_z = (y.truncate() * along).extend(new_z.z);
    let fits = (p * new_x + q * rebuilt_z).abs_diff_eq(x, 1e-9)
        && (r * new_x + s * rebuilt_z).abs_diff_eq(z, 1e-9);
    fits.then_some([[new_x.x, y.x, new_x.y, y.y], [1.0, along, y.z, new_z.z], [p, r, q, s]])
}
