//! `analyze`, `fit` and `crossing`.

use ising_data::measurements::{self, CrossingColumns, FitColumns, SeriesColumns};
use ising_data::{Account, Input};
use ising_fit::{Curve, FitOptions};
use ising_stats::{AnalyzeOptions, CrossingOptions, Run};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::keywords::{Keywords, Value, floats};
use crate::messages::{bad_input, check_memory, data_error, exception, refused};
use crate::outcome::{Outcome, bytes_of};
use crate::task;

/// Fewer values than this are estimated from in a small part of a second.
const FEW_VALUES: usize = 300;

/// The table that `_tables` packs, and whether it has few rows.
fn table(keywords: &Keywords) -> PyResult<(Input, bool)> {
    let mut input = keywords.require("data", Value::input)?;
    let condition = |pair: &Value| pair.object.extract();
    keywords.set(&mut input.conditions, "where", |all| all.list(condition))?;
    let rows: usize = keywords.require("rows", Value::count)?;
    Ok((input, rows < FEW_VALUES))
}

#[pyfunction]
pub fn analyze(keywords: Keywords) -> PyResult<Outcome> {
    let mut options = AnalyzeOptions::default();
    keywords.set(&mut options.skip, "skip", Value::count)?;
    options.abs = keywords.flag("abs")?;
    if let Some(runs) = keywords.get("values", runs)? {
        return analyze_arrays(keywords.py(), runs, options);
    }
    let (input, is_short) = table(&keywords)?;
    let wanted = SeriesColumns {
        column: keywords.get("column", Value::text)?,
        chains: keywords.get("chains", Value::text)?,
    };
    task::run_unless(keywords.py(), is_short, move || {
        let (inputs, mut account) = ([input.called("values")], Account::default());
        let found = measurements::analyze(&inputs, &wanted, &options, &mut account);
        Outcome::accounted(found.map_err(data_error)?.0, &account)
    })
}

fn runs(all: &Value) -> PyResult<Vec<Vec<f64>>> {
    let run = |object: PyResult<_>| {
        let (name, object) = (all.name, object?);
        Value { name, object }.column()
    };
    all.object.try_iter()?.map(run).collect()
}

/// Bare arrays leave nothing to interpret, and may be longer than a table.
fn analyze_arrays(py: Python, runs: Vec<Vec<f64>>, options: AnalyzeOptions) -> PyResult<Outcome> {
    let values: usize = runs.iter().map(Vec::len).sum();
    let mut account = Account::default();
    let understood = match runs.len() {
        1 => format!("{values} values"),
        runs => format!("{values} values in {runs} runs"),
    };
    account.understood_of("series", None, understood);
    task::run_unless(py, values < FEW_VALUES, move || {
        // Room for one working copy.
        check_memory((values * size_of::<f64>()) as u64)?;
        let runs = Vec::from_iter(runs.into_iter().map(Run::new));
        options.check(&runs).map_err(refused)?;
        let report = ising_stats::analyze_runs(runs, &options).map_err(bad_input)?;
        Outcome::accounted(report, &account)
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
    let (input, is_short) = table(&keywords)?;
    let wanted = FitColumns {
        x: keywords.get("x", Value::text)?,
        y: keywords.get("y", Value::text)?,
        error: keywords.get("error", Value::text)?,
    };
    task::run_unless(keywords.py(), is_short, move || {
        let mut account = Account::default();
        let found = measurements::fit(&input, &wanted, &options, &mut account);
        Outcome::accounted(found.map_err(data_error)?.0, &account)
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
    let (input, is_short) = table(&keywords)?;
    let wanted = CrossingColumns {
        size: keywords.get("size", Value::text)?,
        x: keywords.get("x", Value::text)?,
        binder: keywords.get("binder", Value::text)?,
        error: keywords.get("error", Value::text)?,
    };
    task::run_unless(keywords.py(), is_short, move || {
        let mut account = Account::default();
        let found = measurements::crossing(&[input], &wanted, &options, &mut account);
        Outcome::accounted(found.map_err(data_error)?.report, &account)
    })
}
