//! `analyze`, `fit` and `crossing`.

use ising_diagnostics::Diagnostics;
use ising_fit::{Curve, FitOptions};
use ising_sampling::Error;
use ising_stats::{AnalyzeOptions, BinderTable, CrossingOptions, Run};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::keywords::{Keywords, Value, floats};
use crate::messages::{bad_input, check_memory, exception, refused};
use crate::outcome::{Outcome, bytes_of};
use crate::spelling;
use crate::task;

/// Fewer values than this are estimated from in a small part of a second.
const FEW_VALUES: usize = 300;

#[pyfunction]
pub fn analyze(keywords: Keywords) -> PyResult<Outcome> {
    let mut options = AnalyzeOptions::default();
    keywords.set(&mut options.skip, "skip", Value::count)?;
    options.abs = keywords.flag("abs")?;
    let runs: Vec<Vec<f64>> = keywords.require("values", |value| {
        let run = |object: PyResult<_>| {
            Value {
                name: value.name,
                object: object?,
            }
            .column()
        };
        value.object.try_iter()?.map(run).collect()
    })?;
    let values: usize = runs.iter().map(Vec::len).sum();
    task::run_unless(keywords.py(), values < FEW_VALUES, move || {
        // Room for one working copy.
        check_memory((values * size_of::<f64>()) as u64)?;
        let runs = Vec::from_iter(runs.into_iter().map(Run::new));
        options.check(&runs).map_err(refused)?;
        let report = ising_stats::analyze_runs(runs, &options).map_err(bad_input)?;
        Outcome::diagnosed(report, &Diagnostics::new())
    })
}

#[pyfunction]
pub fn fit(keywords: Keywords) -> PyResult<Outcome> {
    let model = keywords.require("model", Value::text)?;
    let options = FitOptions::new(&model, keywords.get("degree", Value::count)?);
    let mut options = options.map_err(|error| exception(bad_input(error)))?;
    keywords.set(&mut options.fix, "fix", |value| value.list(assignment))?;
    options.x_min = keywords.get("x_min", Value::number)?;
    options.x_max = keywords.get("x_max", Value::number)?;
    options.relative = keywords.flag("relative")?;
    let (x, y) = (
        keywords.require("x", Value::column)?,
        keywords.require("y", Value::column)?,
    );
    let errors = keywords.get("error", Value::column)?;
    task::run_unless(keywords.py(), x.len() < FEW_VALUES, move || {
        let report = ising_fit::fit_points(&x, &y, errors.as_deref(), &options);
        let report = report.map_err(|why| {
            let message = format!("{why}{}", why.advice().spelled(spelling::keyword));
            match why.is_bad_input() {
                true => Error::BadInput(message),
                false => Error::Failed(message),
            }
        })?;
        Outcome::diagnosed(report, &Diagnostics::new())
    })
}

/// One item of a dict of parameters.
fn assignment(item: &Value) -> PyResult<(String, f64)> {
    let part = |index: usize| {
        item.object.get_item(index).map(|object| Value {
            name: item.name,
            object,
        })
    };
    Ok((part(0)?.text()?, part(1)?.number()?))
}

/// A named form at each x, from the bytes of a float64 array.
#[pyfunction]
pub fn curve<'py>(
    py: Python<'py>,
    model: &str,
    parameters: Vec<(String, f64)>,
    x: &[u8],
) -> PyResult<Bound<'py, PyByteArray>> {
    let parameters = Vec::from_iter(
        parameters
            .iter()
            .map(|(name, value)| (name.as_str(), *value)),
    );
    let curve = Curve::new(model, &parameters).map_err(|error| exception(bad_input(error)))?;
    bytes_of(py, &floats(x)?, |x| curve.at(x).to_ne_bytes())
}

#[pyfunction]
pub fn crossing(keywords: Keywords) -> PyResult<Outcome> {
    let mut options = CrossingOptions::default();
    keywords.set(&mut options.sizes, "sizes", |value| {
        value.list(Value::number)
    })?;
    let [size, x, binder] =
        ["size", "x", "binder"].map(|name| keywords.require(name, Value::column));
    let (size, x, binder, error) = (size?, x?, binder?, keywords.get("error", Value::column)?);
    task::run_unless(keywords.py(), x.len() < FEW_VALUES, move || {
        let table = BinderTable {
            size: &size,
            x: &x,
            binder: &binder,
            error: error.as_deref(),
        };
        options.check(&table).map_err(refused)?;
        let report = ising_stats::cross_sizes(&table, &options).map_err(bad_input)?;
        Outcome::diagnosed(report, &Diagnostics::new())
    })
}
