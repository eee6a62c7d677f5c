//! Which field of the system is drawn, and that field's own keys.

use super::maps::Maps;
use super::reader::Reader;
use super::{keys, view};
use crate::error::Result;
use crate::spec::field::{Disks, Escape, Geometry, Levels, Potential, Sampling, Solid};
use crate::spec::flame::{AffineFlame, Estimator, FlameField, FlameImage, FlameTone};
use crate::spec::formula::{Exterior, ExteriorValue, Formula, FormulaField, Kind};
use crate::spec::style::ColorBy;
use crate::spec::{AffineField, Effort, Field, Method, Subject};
use crate::system::EscapeKind;

/// The radius of a formula's escape circle. Inside the least one, an orbit may yet come back.
const FORMULA_RADIUS: f64 = 100.0;
const LEAST_FORMULA_RADIUS: f64 = 2.0;

/// The keys that decide which of the others apply.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub field: Field,
    /// `Auto` for any field but the measure.
    pub method: Method,
    pub landscape: bool,
}

impl Request {
    pub fn read(reader: &Reader, maps: &Maps) -> Result<Self> {
        let (space, fields, ifs) = (maps.space(), maps.fields(), maps.ifs());
        let method = reader.get_if(false, &keys::METHOD)?;
        if ifs.is_none() && !matches!(method, Method::Auto | Method::Chaos) {
            return Err(reader.place(&keys::METHOD).error(
                "this method needs affine maps that contract; a nonlinear system has only `chaos`",
            ));
        }
        let traceable =
            ifs.is_some_and(|ifs| ifs.system.is_bounded()) && reader.node(&keys::METHOD).is_none();
        let field = reader.optional(&keys::FIELD)?.unwrap_or(match fields[0] {
            Field::Solid if !traceable => Field::Measure,
            first => first,
        });
        reader.chose(&keys::FIELD, field);
        if !fields.contains(&field) {
            let names: Vec<String> = fields.iter().map(Field::to_string).collect();
            return Err(reader.place(&keys::FIELD).error(match (ifs, space) {
                (None, _) => format!(
                    "`{field}` does not apply to this nonlinear system, which has: {}",
                    names.join(", ")
                ),
                (_, 2) => format!(
                    "`{field}` needs a system in space; for a field of the plane as terrain, set landscape=true"
                ),
                _ => format!("`{field}` is a field of the plane, and this system is in space"),
            }));
        }
        let landscape = reader.get_if(space == 2, &keys::LANDSCAPE)?;
        if landscape && space == 3 {
            return Err(reader.place(&keys::LANDSCAPE).error(
                "a landscape is made from a field of the plane, and this system is in space",
            ));
        }
        let method =
            if field == Field::Measure { reader.get(&keys::METHOD)? } else { Method::Auto };
        Ok(Self { field, method, landscape })
    }

    /// Whether the picture is ray-traced.
    pub fn traced(&self) -> bool {
        self.landscape || self.field == Field::Solid
    }

    /// Whether the field is the measure, from samples.
    pub fn sampled(&self) -> bool {
        self.field == Field::Measure && !matches!(self.method, Method::Geometry | Method::Levels)
    }
}

pub(super) fn read(
    reader: &Reader,
    maps: &Maps,
    request: &Request,
    color: ColorBy,
) -> Result<Subject> {
    Ok(match maps {
        Maps::Flame(flame, ifs) if color == ColorBy::Flame => {
            let chaos = request.method == Method::Chaos;
            let (image, tone) = flame_image(reader)?;
            let affine = ifs.clone().map(|ifs| AffineFlame { ifs, chaos });
            Subject::Flame(flame.clone(), FlameField::Image { image, tone, affine })
        }
        Maps::Flame(flame, None) => Subject::Flame(
            flame.clone(),
            FlameField::Measure { quality: reader.get(&keys::QUALITY)? },
        ),
        Maps::Affine(ifs) | Maps::Flame(_, Some(ifs)) => {
            Subject::Affine(ifs.clone(), affine_field(reader, request, maps.space())?)
        }
        Maps::Formula(formula) => {
            Subject::Formula(*formula, formula_field(reader, formula.kind, request)?)
        }
    })
}

fn affine_field(reader: &Reader, request: &Request, space: usize) -> Result<AffineField> {
    Ok(match (request.field, request.method) {
        (Field::Measure, Method::Auto | Method::Cut) => AffineField::Measure(Sampling::Cut),
        (Field::Measure, Method::Chaos) => AffineField::Measure(Sampling::Chaos),
        (Field::Measure, Method::Geometry) => AffineField::Geometry(geometry(reader)?),
        (Field::Measure, Method::Levels) => AffineField::Levels(levels(reader, space)?),
        (Field::Distance, _) => AffineField::Distance(reader.get(&keys::METRIC)?),
        (Field::Escape, _) => AffineField::Escape(escape(reader)?),
        (Field::Potential, _) => AffineField::Potential(Potential {
            measure: reader.get(&keys::CHARGE)?,
            lines: if request.landscape { 0 } else { reader.get(&keys::LINES)? as usize },
        }),
        (Field::Disks, _) => AffineField::Disks(Disks {
            metric: reader.get(&keys::METRIC)?,
            radii: reader.get(&keys::RADII)?,
            share: reader.get(&keys::SHARE)?,
            largest: reader.get(&keys::LARGEST)?,
            smallest: reader.get(&keys::SMALLEST)?,
        }),
        (Field::Solid, _) => AffineField::Solid(Solid {
            spheres: reader
                .optional(&keys::SPHERES)?
                .map(|level| (level as u32, reader.place(&keys::SPHERES))),
            light: view::light(reader)?,
        }),
    })
}

pub(super) fn geometry(reader: &Reader) -> Result<Geometry> {
    Ok(Geometry { hausdorff: reader.optional(&keys::HAUSDORFF)?, marks: reader.get(&keys::MARKS)? })
}

pub(super) fn levels(reader: &Reader, space: usize) -> Result<Levels> {
    if let Some([first, ..]) = reader.node(&keys::SHAPE).and_then(|shape| shape.as_list()) {
        first.tuple(space, "numbers")?;
    }
    Ok(Levels {
        level: reader.optional(&keys::LEVEL)?.map(|level| level as u32),
        shape: reader.get(&keys::SHAPE)?,
        width: reader.optional(&keys::WIDTH)?,
        place: reader.place(&keys::LEVEL),
    })
}

pub(super) fn escape(reader: &Reader) -> Result<Escape> {
    let blamed = reader.node(&keys::ESCAPE_RADIUS).or(reader.node(&keys::FIELD));
    Ok(Escape {
        kind: reader.get(&keys::ESCAPE_KIND)?,
        metric: reader.get(&keys::METRIC)?,
        radius: reader.optional(&keys::ESCAPE_RADIUS)?,
        center: reader.point(&keys::ESCAPE_CENTER)?,
        depth: reader.optional(&keys::ESCAPE_DEPTH)?.map(|depth| depth as u32),
        place: blamed.unwrap_or(reader.root).place.clone(),
    })
}

pub(super) fn flame_image(reader: &Reader) -> Result<(FlameImage, FlameTone)> {
    let image = FlameImage {
        quality: reader.get(&keys::QUALITY)?,
        filter: reader.get(&keys::FILTER)?,
        estimator: Estimator {
            radius: reader.get(&keys::ESTIMATOR_RADIUS)?,
            minimum: reader.get(&keys::ESTIMATOR_MINIMUM)?,
            curve: reader.get(&keys::ESTIMATOR_CURVE)?,
        },
        linear_palette: reader.get(&keys::PALETTE_MODE)?,
    };
    let tone = FlameTone {
        brightness: reader.get(&keys::BRIGHTNESS)?,
        gamma_threshold: reader.get(&keys::GAMMA_THRESHOLD)?,
        vibrancy: reader.get(&keys::VIBRANCY)?,
        highlight_power: reader.get(&keys::HIGHLIGHT_POWER)?,
    };
    Ok((image, tone))
}

/// The `[formula]` table, which the scene has in place of maps.
pub(super) fn formula(reader: &Reader) -> Result<Formula> {
    let table = reader.root.get(keys::FORMULA.table()).unwrap_or(reader.root);
    if let Some(other) = ["map", "final", "flame"].iter().find_map(|key| reader.root.get(key)) {
        return Err(other.place.error("a scene has maps or a [formula], not both"));
    }
    let kind = reader.optional(&keys::FORMULA)?;
    let kind = kind.ok_or_else(|| table.place.error("a formula needs a `kind`"))?;
    let own: &[_] = match kind {
        Kind::Julia => &[&keys::RE, &keys::IM],
        Kind::Henon => &[&keys::HENON_A, &keys::HENON_B],
        Kind::Lorenz => &[&keys::SIGMA, &keys::RHO, &keys::BETA],
        _ => &[],
    };
    let names =
        own.iter().map(|key| key.name()).chain([keys::FORMULA.name(), keys::ITERATIONS.name()]);
    table.check_keys(&names.collect::<Vec<_>>())?;
    let mut constants = [0.0; 3];
    for (slot, key) in constants.iter_mut().zip(own) {
        *slot = reader.get(key)?;
    }
    Ok(Formula { kind, constants })
}

fn formula_field(reader: &Reader, kind: Kind, request: &Request) -> Result<FormulaField> {
    let value = match request.field {
        Field::Escape => {
            let kind = reader.get(&keys::ESCAPE_KIND)?;
            if kind == EscapeKind::Weighted {
                reader.note(
                    "`escape.kind = \"weighted\"` has no effect on a formula, which has one way out: the time is continuous",
                );
            }
            let radius = reader.optional(&keys::ESCAPE_RADIUS)?.unwrap_or(FORMULA_RADIUS);
            if radius < LEAST_FORMULA_RADIUS {
                reader.note(format!(
                    "`escape.radius` is taken as {LEAST_FORMULA_RADIUS}, the least for a formula"
                ));
            }
            let radius = radius.max(LEAST_FORMULA_RADIUS);
            ExteriorValue::Escape { radius, discrete: kind == EscapeKind::Discrete }
        }
        Field::Potential => ExteriorValue::Potential,
        Field::Distance => ExteriorValue::Distance,
        _ => {
            let whole = kind == Kind::Julia && request.method == Method::Auto && !request.landscape;
            let whole_set = whole.then_some(reader.get_if(whole, &keys::ITERATIONS)? as u32);
            return Ok(FormulaField::Measure {
                quality: reader.get_if(false, &keys::QUALITY)?,
                whole_set,
            });
        }
    };
    Ok(FormulaField::Exterior(Exterior {
        value,
        iterations: reader.get(&keys::ITERATIONS)? as u32,
    }))
}

pub(super) fn effort(reader: &Reader, maps: &Maps, request: &Request) -> Result<Effort> {
    let (counted, affine) =
        (request.sampled() || request.field == Field::Solid, maps.ifs().is_some());
    let bounded = affine && !matches!(request.field, Field::Measure | Field::Disks);
    Ok(Effort {
        samples: reader.optional_if(counted, &keys::SAMPLES)?.filter(|_| counted),
        tolerance: reader.optional_if(counted || bounded, &keys::TOLERANCE)?,
        seed: reader.get_if(counted || affine || request.landscape, &keys::SEED)?,
    })
}
