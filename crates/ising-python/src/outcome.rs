//! What a call gives back to Python.

use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_sampling::{Error, Estimate, Result};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use serde::Serialize;

use crate::spelling;

/// The verb's JSON, and the arrays that stand for the files that it would write.
#[pyclass(frozen, module = "kinetic_ising._native")]
#[derive(Default)]
pub struct Outcome {
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    warnings: Vec<String>,
    /// Those of a graph's sites, in their order.
    #[pyo3(get)]
    pub labels: Option<Vec<String>>,
    /// The names of the series' columns.
    #[pyo3(get)]
    pub columns: Vec<String>,
    /// One row after another.
    pub series: Vec<f64>,
    /// The shape of a frame.
    #[pyo3(get)]
    pub shape: Vec<usize>,
    /// One frame after another.
    pub spins: Vec<i8>,
}

impl Outcome {
    pub fn new(result: &impl Serialize, warnings: &[String]) -> Result<Self> {
        Ok(Self {
            json: serde_json::to_string(result).map_err(|e| Error::Failed(e.to_string()))?,
            warnings: warnings.to_vec(),
            ..Self::default()
        })
    }

    /// A result with all that there is to say of how its inputs were read.
    pub fn accounted(
        mut result: impl Diagnosed + Serialize,
        account: &ising_data::Account,
    ) -> Result<Self> {
        result.spell(&account.diagnostics, spelling::keyword);
        Self::new(&account.with(&result), &result.diagnostics().warnings())
    }

    /// A result whose diagnostics, after those of the `reading` of its inputs, name keywords.
    pub fn diagnosed(
        mut result: impl Diagnosed + Serialize,
        reading: &Diagnostics,
    ) -> Result<Self> {
        result.spell(reading, spelling::keyword);
        Self::new(&result, &result.diagnostics().warnings())
    }
}

#[pymethods]
impl Outcome {
    fn series<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        bytes_of(py, &self.series, f64::to_ne_bytes)
    }

    fn spins<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        bytes_of(py, &self.spins, i8::to_ne_bytes)
    }
}

/// The memory of a new array, which numpy takes over without a copy.
pub fn bytes_of<'py, T: Copy, const N: usize>(
    py: Python<'py>,
    values: &[T],
    to_bytes: impl Fn(T) -> [u8; N],
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, values.len() * N, |bytes| {
        for (place, &value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
            *place = to_bytes(value);
        }
        Ok(())
    })
}

/// A value and its error, as the command prints them.
#[pyfunction]
pub fn rounded(value: f64, error: f64) -> String {
    Estimate::new(value, error).to_string()
}
