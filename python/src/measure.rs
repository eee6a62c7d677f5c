//! The measure and the fields as arrays of numbers.

use frond::Field;
use pyo3::prelude::*;
use serde_json::Value;

use crate::facts;
use crate::pixels::Pixels;
use crate::scene::Scene;
use crate::work::{at_once, device, in_background};

/// The positions, with three coordinates each, and the addresses.
#[pyfunction]
pub fn points(
    py: Python<'_>,
    scene: Scene,
    count: usize,
    depth: usize,
) -> PyResult<(Pixels, Pixels)> {
    let found = in_background(py, None, move |_| Ok(frond::points(&scene.0, count, depth)?))?;
    Ok((Pixels::of(found.positions.into_flattened(), "f8"), Pixels::of(found.addresses, "u4")))
}

/// One key of `frond probe --json` at every point: its name, its numbers, and how many each point has.
type Column = (String, Pixels, usize);

/// The items of a list, or any other value as the only one.
fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn column(key: &str, probes: &[Value]) -> Column {
    let width = probes.iter().map(|probe| items(&probe[key]).len()).max().unwrap_or(1);
    let number = |item: Option<&Value>| match item {
        Some(Value::String(_)) => f64::INFINITY,
        item => item.and_then(Value::as_f64).unwrap_or(f64::NAN),
    };
    let rows =
        probes.iter().flat_map(|probe| (0..width).map(|at| number(items(&probe[key]).get(at))));
    (key.into(), Pixels::of(rows.collect(), "f8"), width)
}

/// The columns of the `keys` at points of so many `dimensions`, and the notes.
#[pyfunction]
pub fn probe_points(
    py: Python<'_>,
    scene: Scene,
    coordinates: Vec<f64>,
    dimensions: usize,
    keys: Vec<(String, Vec<String>)>,
) -> PyResult<(Vec<Column>, Vec<String>)> {
    in_background(py, None, move |_| {
        let all = [Field::Measure, Field::Distance, Field::Escape, Field::Potential].into_iter();
        let fields: Vec<Field> =
            all.filter(|it| keys.iter().any(|(name, _)| *name == it.to_string())).collect();
        let probes = match dimensions {
            3 => frond::probe_points(&scene.0, coordinates.as_chunks::<3>().0, &fields),
            _ => frond::probe_points(&scene.0, coordinates.as_chunks::<2>().0, &fields),
        }?;
        let values: Vec<Value> = probes.iter().map(|probe| facts::probe(&scene.0, probe)).collect();
        let columns = keys.iter().flat_map(|(_, keys)| keys).map(|key| column(key, &values));
        Ok((columns.collect(), probes.into_iter().flat_map(|probe| probe.notes).collect()))
    })
}

#[pyclass(frozen, module = "frond._frond")]
pub struct BoxCounts(frond::BoxCounts);

#[pymethods]
impl BoxCounts {
    #[new]
    fn new(py: Python<'_>, scene: Scene, in_view: bool) -> PyResult<Self> {
        in_background(py, None, move |_| {
            Ok(Self(match in_view {
                true => frond::box_counts_in_view(&device()?, &scene.0),
                false => frond::box_counts(&scene.0),
            }?))
        })
    }

    fn sides(&self) -> Vec<f64> {
        self.0.sides()
    }

    fn counts(&self) -> Vec<u64> {
        self.0.counts()
    }

    fn entropies(&self, q: f64) -> Vec<f64> {
        self.0.entropies(q)
    }

    fn dimension(&self, py: Python<'_>, q: f64) -> PyResult<(f64, f64)> {
        at_once(py, || Ok(self.0.dimension(q))).map(|found| (found.value, found.spread))
    }
}

/// D_q for each of `orders`, if theory gives it.
#[pyfunction]
pub fn exact_dimensions(
    py: Python<'_>,
    scene: Scene,
    orders: Vec<f64>,
) -> PyResult<Option<Vec<f64>>> {
    in_background(py, None, move |_| {
        Ok(orders.iter().map(|&q| scene.0.system()?.generalised_dimension(q)).collect())
    })
}
