//! A result that NumPy takes over without a copy, so that it needs its memory only once.

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// An array that is made from it keeps it alive.
#[pyclass(frozen)]
pub struct Pixels {
    /// The list that `address` points into. It is never touched again until it is dropped.
    _items: Box<dyn Send + Sync>,
    address: usize,
    count: usize,
    /// NumPy's code for an item's type, such as `f4`.
    code: &'static str,
}

impl Pixels {
    pub fn of<T: Send + Sync + 'static>(mut items: Vec<T>, code: &'static str) -> Self {
        let (address, count) = (items.as_mut_ptr().expose_provenance(), items.len());
        Self { _items: Box::new(items), address, count, code }
    }
}

#[pymethods]
impl Pixels {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, order) =
            (PyDict::new(py), if cfg!(target_endian = "big") { '>' } else { '<' });
        interface.set_item("version", 3)?;
        interface.set_item("shape", (self.count,))?;
        interface.set_item("typestr", format!("{order}{}", self.code))?;
        interface.set_item("data", (self.address, false))?;
        Ok(interface)
    }
}
