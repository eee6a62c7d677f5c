//! From a document's tree to everything that it means.

use std::sync::Arc;

use super::maps::{MapTables, Maps, SystemTable};
use super::reader::{Reader, Usage};
use super::timeline::Timeline;
use super::tree::Node;
use super::{VERSION, keys, style, subject, view};
use crate::error::{Result, Source};
use crate::spec::output::OutputOptions;
use crate::spec::params::{Params, Values};
use crate::spec::{Field, Spec};

pub(super) struct Resolved {
    pub params: Params,
    pub values: Values,
    /// The system, and what it was built from.
    pub maps: Maps,
    tables: Option<Arc<MapTables>>,
    pub field: Field,
    pub spec: Spec,
    pub output: OutputOptions,
    pub timeline: Timeline,
    pub usage: Usage,
}

impl Resolved {
    /// Building a system is slow, so that of `previous` is kept if it was built from the same.
    /// `builtin` is the scene's text, if that comes with frond.
    pub fn new(
        root: &Node,
        previous: Option<&Self>,
        builtin: Option<&Arc<Source>>,
    ) -> Result<Self> {
        check_version(root)?;
        let params = Params::read(root.get(keys::PARAMS.path))?;
        let values = params.values(0)?;
        let reader = Reader::new(root, &params, &values)?;
        let kind = SystemTable::of(&reader)?;
        let tables = (kind == SystemTable::Maps)
            .then(|| MapTables::gather(&reader))
            .transpose()?
            .map(Arc::new);
        let maps = match (&tables, previous.filter(|old| old.tables == tables)) {
            (None, _) if kind == SystemTable::LSystem => {
                Maps::LSystem(Arc::new(super::lsystem::read(&reader)?))
            }
            (None, _) => Maps::Formula(super::formula::read(&reader)?),
            (Some(_), Some(old)) => old.maps.clone(),
            (Some(tables), None) => tables.build(&values)?,
        };
        let (field, spec) = spec(&reader, &maps)?;
        let (output, timeline) = (output(&reader)?, Timeline::read(&reader)?);
        let usage = reader.finish(builtin)?;
        Ok(Self { params, values, maps, tables, field, spec, output, timeline, usage })
    }
}

/// This comes first: a newer file's unknown keys are no misspellings.
fn check_version(root: &Node) -> Result<()> {
    let Some(node) = root.get(keys::VERSION.path) else { return Ok(()) };
    match keys::VERSION.read(node, &Values::empty(64))? {
        version if version > VERSION => Err(node.place.error(format!(
            "this scene has version {version}; this frond reads up to version {VERSION}, so it needs a newer frond"
        ))),
        _ => Ok(()),
    }
}

fn spec(reader: &Reader, maps: &Maps) -> Result<(Field, Spec)> {
    reader.optional(&keys::VERSION)?;
    reader.optional(&keys::NAME)?;
    reader.optional(&keys::DESCRIPTION)?;
    reader.optional(&keys::PARAMS)?;
    reader.optional(&keys::COLLAGE_PICTURE)?;
    reader.optional(&keys::COLLAGE_CENTER)?;
    reader.optional(&keys::COLLAGE_HEIGHT)?;
    let request = subject::Request::read(reader, maps)?;
    let style = style::read(reader, maps, &request)?;
    let spec = Spec {
        subject: subject::read(reader, maps, &request, &style)?,
        view: view::read(reader, maps, &request, &style)?,
        size: reader.get(&keys::SIZE)?,
        tile: reader.optional(&keys::TILE)?.map(|side| side as u32),
        effort: subject::effort(reader, maps, &request)?,
        style,
    };
    Ok((request.field, spec))
}

fn output(reader: &Reader) -> Result<OutputOptions> {
    Ok(OutputOptions {
        bits: reader.optional(&keys::BITS)?,
        quality: reader.get(&keys::JPEG_QUALITY)? as u8,
        heights: reader.get(&keys::HEIGHTS)?,
        addresses: reader.get(&keys::ADDRESSES)? as u32,
        resolution: reader.get(&keys::RESOLUTION)? as u32,
        millimetres: reader.optional(&keys::MILLIMETRES)?,
        pens: reader.optional(&keys::PENS)?.map(|count| count as usize),
        pen_width: reader.optional(&keys::PEN_WIDTH)?,
        dpi: reader.optional(&keys::DPI)?,
        raw: reader.get(&keys::RAW)?,
    })
}
