//! Arrays, data frames and graphs as `_inputs` and `_graphs` pack them.

use ising_data::graph::{GraphInput, GraphOptions};
use ising_data::{Cells, DataFrame, Input, memory};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBool, PyString};

use crate::keywords::{Keywords, Value};

/// What a cell of text takes, with its string.
const TEXT_BYTES: usize = 96;

impl<'py> Value<'py> {
    /// An `Array` or `Columns` of `_inputs`, which messages call by its keyword.
    pub fn input(&self) -> PyResult<Input> {
        if let Ok((dtype, shape, bytes)) = self.object.extract::<(String, _, PyBackedBytes)>() {
            return Ok(Input::array(self.name, &dtype, shape, bytes));
        }
        let named = |part: usize| {
            let column = |column: PyResult<Bound<'py, PyAny>>| {
                let (name, (kind, cells)): (_, (char, _)) = column?.extract()?;
                Ok((name, self.cells(kind, &cells)?))
            };
            let columns = self.object.get_item(part)?.try_iter()?;
            columns.map(column).collect::<PyResult<Vec<_>>>()
        };
        let columns = DataFrame::new(named(0)?, named(1)?).map_err(|error| self.invalid(error))?;
        Ok(Input::data_frame(self.name, columns))
    }

    fn cells(&self, kind: char, cells: &Bound<'py, PyAny>) -> PyResult<Cells> {
        let bytes = if kind == 't' { TEXT_BYTES } else { 2 };
        memory::claim(cells.len()?, bytes).map_err(|error| self.invalid(error))?;
        if kind == 't' {
            return Ok(Cells::Text(cells.extract()?));
        }
        let bytes: &[u8] = cells.extract()?;
        let words = bytes.as_chunks().0.iter().copied();
        Ok(match kind {
            'f' => Cells::Float(words.map(f64::from_ne_bytes).map(Some).collect()),
            'i' => Cells::Int(words.map(i64::from_ne_bytes).map(Some).collect()),
            _ => Cells::Bool(bytes.iter().map(|&byte| Some(byte != 0)).collect()),
        })
    }

    /// A `Graph` of `_graphs`.
    pub fn graph(&self) -> PyResult<GraphInput> {
        let (object, sites, shape): (_, Option<Bound<'py, PyAny>>, Option<[usize; 2]>) =
            self.object.extract()?;
        let input = Self {
            name: self.name,
            object,
        }
        .input()?;
        Ok(match (sites, shape) {
            (Some(sites), _) => {
                memory::claim(sites.len()?, TEXT_BYTES).map_err(|error| self.invalid(error))?;
                GraphInput::Attributed(sites.extract()?, input)
            }
            (None, Some(shape)) => GraphInput::Sparse(shape, input),
            (None, None) => GraphInput::Table(input),
        })
    }

    /// A name or a code, which may be given as a number.
    pub fn word(&self) -> PyResult<String> {
        match self.object.is_instance_of::<PyString>() {
            true => self.text(),
            false => Ok(self.number()?.to_string()),
        }
    }
}

impl Keywords<'_> {
    /// The keywords that say how to read a graph.
    pub fn graph_options(&self) -> PyResult<GraphOptions> {
        let mut options = GraphOptions::default();
        options.directed = self.get("directed", |_| self.flag("directed"))?;
        options.format = self.get("graph_format", Value::named)?;
        options.weight = self.get("weight", |value| match value.object.cast::<PyBool>() {
            Ok(switch) if !switch.is_true() => Ok("none".to_owned()),
            _ => value.word(),
        })?;
        options.drop_loops = self.flag("drop_loops")?;
        options.merge_edges = self.get("merge_edges", Value::named)?;
        options.keep_isolated = self.flag("keep_isolated")?;
        Ok(options)
    }
}
