//! `evolve`.

use ising_data::Account;
use ising_sampling::{Evolve, Evolving, Result, Row, Schedule, Watch};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::keywords::{Keywords, Value};
use crate::messages::check_memory;
use crate::model::{EnsembleRequest, labels_of};
use crate::outcome::Outcome;
use crate::task::{self, Control};

#[pyfunction]
pub fn evolve(keywords: Keywords) -> PyResult<Outcome> {
    let ensemble = EnsembleRequest::read(&keywords)?;
    let sweeps = keywords.require("sweeps", Value::count)?;
    let every = keywords.get("every", Value::count)?;
    let ramp = keywords.flag("ramp")?;
    let schedule = keywords.input("schedule")?;
    if ramp && schedule.is_none() {
        return Err(PyValueError::new_err("ramp: this needs a schedule"));
    }
    let mut watch = Watch::default();
    watch.frames = keywords.flag("frames")?;
    watch.threads = Some(keywords.threads()?);
    let also = keywords
        .get("also", |value| value.list(Value::text))?
        .unwrap_or_default();
    // The usual rows are kept as columns, which take a tenth of the memory of their JSON.
    watch.most_rows = also.is_empty().then_some(1);
    task::run(
        keywords.py(),
        keywords.progress()?.as_ref(),
        move |control| {
            let mut account = Account::default();
            let (ensemble, sites) = ensemble.build(&mut account)?;
            let mut evolve = Evolve::new(ensemble.model.clone(), sweeps);
            evolve.ensemble = ensemble;
            evolve.also = also;
            evolve.every = every.unwrap_or(evolve.every);
            if let Some(schedule) = schedule {
                evolve.schedule = Schedule::read(&schedule, ramp, &mut account)?;
            }
            let mut outcome = follow(&evolve, watch, &account, control)?;
            outcome.labels = labels_of(&sites);
            Ok(outcome)
        },
    )
}

fn follow(evolve: &Evolve, watch: Watch, account: &Account, control: &Control) -> Result<Outcome> {
    let mut evolving = Evolving::new(evolve, watch)?;
    let (columns, shape) = (columns(), evolve.ensemble.model.graph.shape());
    let cells = if watch.frames {
        shape.iter().product()
    } else {
        0
    };
    // Each row is held here, and then copied for Python.
    let row_bytes = 2 * cells + 3 * columns.len() * size_of::<f64>();
    check_memory(evolve.rows().saturating_mul(row_bytes as u64))?;
    let rows = evolve.rows() as usize;
    let mut series = Vec::with_capacity(rows * columns.len());
    let mut spins = Vec::with_capacity(rows * cells);
    while let Some(steps) = evolving.advance()? {
        for step in steps {
            series.extend(numbers(&step.row));
            spins.extend(step.frame);
        }
        control.reach(evolving.sweeps() as f64, evolve.sweeps as f64)?;
    }
    let mut evolution = evolving.finish();
    if watch.most_rows.is_some() {
        evolution.series.clear();
    }
    let mut outcome = Outcome::accounted(evolution, account)?;
    (outcome.columns, outcome.series) = (columns, series);
    (outcome.shape, outcome.spins) = (shape, spins);
    Ok(outcome)
}

/// The names of a row's [`numbers`].
fn columns() -> Vec<String> {
    let means = Row::NAMES.map(|name| [name.to_owned(), format!("{name}_error")]);
    let setting = Schedule::COLUMNS.map(String::from);
    Vec::from_iter(setting.into_iter().chain(means.into_iter().flatten()))
}

/// NaN stands for the JSON's null.
fn numbers(row: &Row) -> impl Iterator<Item = f64> {
    let means = row.means().map(|mean| {
        mean.map_or([f64::NAN; 2], |mean| {
            [mean.value, mean.error.unwrap_or(f64::NAN)]
        })
    });
    [row.sweep as f64, row.j, row.k, row.field]
        .into_iter()
        .chain(means.into_iter().flatten())
}
