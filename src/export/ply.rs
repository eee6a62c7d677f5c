//! PLY: points that are distributed as the measure, coloured by the first index of their addresses.

use std::io::Write;

use super::mesh::floats;
use super::placement::Placement;
use crate::error::{Error, Result};
use crate::file::Output;
use crate::film::Progress;
use crate::render::Observer;
use crate::spec::color::{Palette, encoded};
use crate::system::{ROOT, Sampler, System, spread};

const DEFAULT_POINTS: u64 = 1_000_000;
const MAX_POINTS: u64 = 100_000_000;

pub(crate) fn write(
    system: &System,
    (count, seed): (Option<u64>, u64),
    (palette, millimetres): (&Palette, Option<f64>),
    output: &mut Output,
    observer: &mut Observer,
) -> Result<Progress> {
    let count = count.unwrap_or(DEFAULT_POINTS);
    if count > MAX_POINTS {
        return Err(Error::input(format!(
            "a PLY file has at most {MAX_POINTS} points; lower --samples"
        )));
    }
    let (graph, maps, error_mapper) =
        (&system.graph, system.definition.maps.len(), output.error_mapper());
    let mut sampler = Sampler::new(graph, &system.shape().anchors, seed);
    let placement = Placement::new(&system.shape().extent, system.definition.origin, millimetres);
    let color = |index| {
        palette
            .at(spread(index, maps) as f32)
            .to_array()
            .map(|x| (encoded(x) * 255.0).round() as u8)
    };
    let colors: Vec<[u8; 3]> = (0..maps).map(color).collect();
    let properties = ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
        .map(|name| format!("property {name}\n"))
        .concat();
    writeln!(
        output,
        "ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}end_header"
    )
    .map_err(&error_mapper)?;
    for at in 0..count {
        if at % (1 << 18) == 0 {
            observer.tell(at as f64 / count as f64)?;
        }
        let edge = graph.states[ROOT].pick((at as f64 + 0.5) / count as f64);
        let point = placement.place(edge.map.transform_point3(sampler.draw(graph, edge.inner)));
        floats(output, point)
            .and_then(|()| output.write_all(&colors[edge.index]))
            .map_err(&error_mapper)?;
    }
    let notes = [format!("{count} points")].into_iter().chain(placement.note).collect();
    Ok(Progress { done: true, fraction: 1.0, notes, ..Progress::default() })
}
