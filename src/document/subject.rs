//! Which field of the system is drawn, and that field's own keys.

use super::maps::Maps;
use super::reader::Reader;
use super::{keys, light};
use crate::error::Result;
use crate::spec::field::{
    Disks, Escape, Geometry, Levels, Marks, Points, Potential, Sampling, Solid, Traversal,
};
use crate::spec::flame::{Estimator, Flame, FlameField, FlameImage, FlameSampling, FlameTone};
use crate::spec::formula::{Exterior, ExteriorValue, Formula, FormulaField, Kind};
use crate::spec::lsystem::LSystemField;
use crate::spec::style::ColorBy;
use crate::spec::{AffineField, Effort, Field, Method, Style, Subject};
use crate::system::EscapeKind;

/// Inside a smaller escape circle, a formula's orbit may yet come back.
const LEAST_FORMULA_RADIUS: f64 = 2.0;
/// The samples a pixel that a formula's measure takes by default.
const FORMULA_QUALITY: f64 = 100.0;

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
        if let (Maps::LSystem(_), Method::Chaos | Method::Levels | Method::Points) = (maps, method)
        {
            return Err(reader
                .place(&keys::METHOD)
                .error("an L-system has the methods `cut` and `geometry`"));
        } else if ifs.is_none()
            && !matches!(maps, Maps::LSystem(_))
            && !matches!(method, Method::Auto | Method::Chaos)
        {
            return Err(reader.place(&keys::METHOD).error(
                "this method needs affine maps that contract; a nonlinear system has only `chaos`",
            ));
        }
        let traceable =
            ifs.is_some_and(|ifs| ifs.system.is_bounded()) && reader.node(&keys::METHOD).is_none();
        let field = reader.optional(&keys::FIELD)?.unwrap_or(match fields[0] {
            first if fields.len() == 1 => first,
            Field::Solid if reader.root.get(keys::SLICE_UP.table()).is_some() => Field::Distance,
            Field::Solid if !traceable => Field::Measure,
            first => first,
        });
        reader.chose(&keys::FIELD, field);
        if !fields.contains(&field) {
            let names: Vec<String> = fields.iter().map(Field::to_string).collect();
            return Err(reader.place(&keys::FIELD).error(match ifs {
                None => format!(
                    "`{field}` does not apply to this {}, which has: {}",
                    if matches!(maps, Maps::LSystem(_)) { "L-system" } else { "nonlinear system" },
                    names.join(", ")
                ),
                _ if field == Field::Height => "`height` is the field of a plasma".into(),
                _ => format!(
                    "`{field}` needs a system in space; for a field of the plane as terrain, set landscape=true"
                ),
            }));
        }
        let flat = space == 2 || field.is_around();
        let landscape = reader.get_if(flat, &keys::LANDSCAPE)?;
        if landscape && !flat {
            return Err(reader.place(&keys::LANDSCAPE).error(
                "a landscape is made from a field of the plane or of a slice, and this one is in space",
            ));
        }
        let method =
            if field == Field::Measure { reader.get(&keys::METHOD)? } else { Method::Auto };
        let request = Self { field, method, landscape };
        super::bodies::check_request(reader, maps, &request)?;
        Ok(request)
    }

    /// Whether the picture is ray-traced.
    pub fn traced(&self) -> bool {
        self.landscape || self.field == Field::Solid
    }

    /// Whether the field is the measure, from samples.
    pub fn sampled(&self) -> bool {
        self.field == Field::Measure
            && !matches!(self.method, Method::Geometry | Method::Levels | Method::Points)
    }
}

pub(super) fn read(
    reader: &Reader,
    maps: &Maps,
    request: &Request,
    style: &Style,
) -> Result<Subject> {
    Ok(match maps {
        Maps::Flame(flame, ifs) if style.color.by == ColorBy::Flame => {
            let (sampling, (image, tone)) =
                (flame_sampling(reader, request)?, flame_image(reader, Some(flame))?);
            let affine = ifs.clone();
            Subject::Flame(flame.clone(), FlameField::Image { sampling, image, tone, affine })
        }
        Maps::Flame(flame, None) => {
            Subject::Flame(flame.clone(), FlameField::Measure(flame_sampling(reader, request)?))
        }
        Maps::Affine(ifs) | Maps::Flame(_, Some(ifs)) => {
            Subject::Affine(ifs.clone(), affine_field(reader, request, style, maps.space())?)
        }
        Maps::Formula(formula) => {
            Subject::Formula(formula.clone(), formula_field(reader, formula, request)?)
        }
        Maps::LSystem(lsystem) => Subject::LSystem(
            lsystem.clone(),
            match (request.field, request.method) {
                (Field::Distance, _) => LSystemField::Distance(reader.get(&keys::METRIC)?),
                (Field::Solid, _) => LSystemField::Solid(light::read(reader, style)?),
                (Field::Disks, _) => LSystemField::Disks(disks(reader)?),
                (_, Method::Geometry) => LSystemField::Geometry(geometry(reader)?),
                _ => LSystemField::Measure,
            },
        ),
    })
}

fn affine_field(
    reader: &Reader,
    request: &Request,
    style: &Style,
    space: usize,
) -> Result<AffineField> {
    Ok(match (request.field, request.method) {
        (Field::Measure, Method::Auto | Method::Cut) => AffineField::Measure(Sampling::Cut),
        (Field::Measure, Method::Chaos) => AffineField::Measure(Sampling::Chaos),
        (Field::Measure, Method::Geometry) => AffineField::Geometry(geometry(reader)?),
        (Field::Measure, Method::Levels) => AffineField::Levels(levels(reader, space)?),
        (Field::Measure, Method::Points) => AffineField::Points(Points {
            count: reader.get(&keys::POINT_COUNT)?,
            ignore: reader.get(&keys::IGNORE)?,
            start: reader
                .optional(&keys::START)?
                .map(|start| reader.values.point(&start, space))
                .transpose()?,
        }),
        (Field::Distance | Field::Height, _) => AffineField::Distance(reader.get(&keys::METRIC)?),
        (Field::Escape, _) => AffineField::Escape(escape(reader)?),
        (Field::Potential, _) => AffineField::Potential(Potential {
            measure: reader.get(&keys::CHARGE)?,
            lines: if request.landscape || space == 3 {
                0
            } else {
                reader.get(&keys::LINES)? as usize
            },
        }),
        (Field::Disks, _) => AffineField::Disks(disks(reader)?),
        (Field::Solid, _) => AffineField::Solid(Solid {
            spheres: reader
                .optional(&keys::SPHERES)?
                .map(|level| (level as u32, reader.place(&keys::SPHERES))),
            light: light::read(reader, style)?,
        }),
    })
}

fn disks(reader: &Reader) -> Result<Disks> {
    let traversal = reader.get(&keys::TRAVERSAL)?;
    Ok(Disks {
        metric: reader.get(&keys::METRIC)?,
        radii: reader.get(&keys::RADII)?,
        share: reader.get(&keys::SHARE)?,
        largest: reader.get_if(traversal == Traversal::Packed, &keys::LARGEST)?,
        smallest: reader.get(&keys::SMALLEST)?,
        traversal,
    })
}

pub(super) fn geometry(reader: &Reader) -> Result<Geometry> {
    let marks = reader.get(&keys::MARKS)?;
    Ok(Geometry {
        hausdorff: reader.optional(&keys::HAUSDORFF)?,
        metric: reader.get_if(marks == Marks::Disks, &keys::METRIC)?,
        pointsize: reader.get_if(marks == Marks::Disks, &keys::POINTSIZE)?,
        marks,
    })
}

pub(super) fn levels(reader: &Reader, space: usize) -> Result<Levels> {
    if let Some([first, ..]) = reader.node(&keys::SHAPE).and_then(|shape| shape.as_list()) {
        first.tuple(space, "numbers")?;
    }
    Ok(Levels {
        level: reader.optional(&keys::LEVEL)?.map(|level| level as u32),
        shape: reader.get(&keys::SHAPE)?,
        ignore: reader.get(&keys::IGNORE)?,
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

fn flame_sampling(reader: &Reader, request: &Request) -> Result<FlameSampling> {
    let chaos = request.method == Method::Chaos;
    Ok(FlameSampling { quality: reader.get(&keys::QUALITY)?, chaos })
}

pub(super) fn flame_image(
    reader: &Reader,
    flame: Option<&Flame>,
) -> Result<(FlameImage, FlameTone)> {
    // A solid has its light in place of a density and a tone map.
    let has_density = flame.is_none_or(|flame| flame.solid.is_none());
    let image = FlameImage {
        filter: reader.get_if(has_density, &keys::FILTER)?,
        filter_shift: reader.get(&keys::FILTER_SHIFT)?,
        kernel: reader.get_if(has_density, &keys::KERNEL)?,
        estimator: Estimator {
            radius: reader.get_if(has_density, &keys::ESTIMATOR_RADIUS)?,
            minimum: reader.get_if(has_density, &keys::ESTIMATOR_MINIMUM)?,
            curve: reader.get_if(has_density, &keys::ESTIMATOR_CURVE)?,
        },
        palette_mode: reader.get(&keys::PALETTE_MODE)?,
        jitter: glam::DVec2::new(
            reader.get_if(has_density, &keys::JITTER)?,
            reader.get_if(has_density, &keys::JITTER_RADIUS)?,
        ),
        contrast: reader.get_if(has_density, &keys::CONTRAST)?,
        exposed_span: reader.optional(&keys::EXPOSED_SPAN)?,
        glow: reader.get_if(has_density, &keys::GLOW)?,
    };
    let tone = FlameTone {
        brightness: reader.get_if(has_density, &keys::BRIGHTNESS)?,
        gamma_threshold: reader.get_if(has_density, &keys::GAMMA_THRESHOLD)?,
        vibrancy: reader.get_if(has_density, &keys::VIBRANCY)?,
        highlight_power: reader.get_if(has_density, &keys::HIGHLIGHT_POWER)?,
        color_gain: reader.get(&keys::COLOR_GAIN)?,
        alpha_gain: reader.get(&keys::ALPHA_GAIN)?,
        saturation: reader.get(&keys::SATURATION)?,
        curves: reader
            .optional(&keys::CURVES)?
            .map(|curves| super::flame::curves(&curves, reader.values))
            .transpose()?,
        background: super::flame::background(
            reader,
            flame.and_then(|flame| flame.background.clone()),
        )?,
    };
    Ok((image, tone))
}

fn formula_field(reader: &Reader, formula: &Formula, request: &Request) -> Result<FormulaField> {
    let iterations =
        |applies| Ok(reader.optional_if(applies, &keys::ITERATIONS)?.map(|count| count as u32));
    let value = match request.field {
        Field::Escape => {
            let kind = reader.get(&keys::ESCAPE_KIND)?;
            if kind == EscapeKind::Weighted {
                reader.note(
                    "`escape.kind = \"weighted\"` has no effect on a formula, which has one way out: the time is continuous",
                );
            }
            let radius = reader
                .optional_if(!formula.converges(), &keys::ESCAPE_RADIUS)?
                .unwrap_or(Exterior::RADIUS);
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
        Field::Height => {
            return Ok(FormulaField::Exterior(Exterior {
                value: ExteriorValue::Height,
                iterations: None,
            }));
        }
        _ => {
            let is_whole =
                formula.escape.is_some() && request.method == Method::Auto && !request.landscape;
            let set = Exterior { value: ExteriorValue::Set, iterations: iterations(is_whole)? };
            return Ok(FormulaField::Measure {
                quality: FORMULA_QUALITY,
                whole_set: is_whole.then_some(set),
            });
        }
    };
    Ok(FormulaField::Exterior(Exterior { value, iterations: iterations(true)? }))
}

pub(super) fn effort(reader: &Reader, maps: &Maps, request: &Request) -> Result<Effort> {
    let aggregate = matches!(maps, Maps::Formula(Formula { kind: Kind::Dla, .. }));
    let (counted, affine) =
        (request.sampled() && !aggregate || request.field == Field::Solid, maps.ifs().is_some());
    let bounded = (affine || matches!(maps, Maps::LSystem(_)))
        && !matches!(request.field, Field::Measure | Field::Disks);
    let precise = match request.field {
        Field::Measure => request.method == Method::Geometry && maps.space() == 2,
        field => matches!(field, Field::Distance | Field::Disks | Field::Solid),
    };
    Ok(Effort {
        samples: reader.optional_if(counted, &keys::SAMPLES)?.filter(|_| counted),
        tolerance: reader.optional_if(counted || bounded, &keys::TOLERANCE)?,
        precision: reader
            .optional_if(affine && precise, &keys::PRECISION)?
            .filter(|_| affine && precise),
        seed: reader.get_if(counted || affine || request.landscape, &keys::SEED)?,
    })
}
