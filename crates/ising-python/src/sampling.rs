//! `simulate` and `critical`.

use ising_diagnostics::Diagnostics;
use ising_sampling::exact::TransferMatrix;
use ising_sampling::{Averages, Frame, Method, Point, Result, Runner, Sampler, Search};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::keywords::{Keywords, Value};
use crate::messages::check_memory;
use crate::model::{ModelRequest, labels_of};
use crate::outcome::Outcome;
use crate::task::{self, Control};

const SERIES: [&str; 4] = ["sweep", "m", "staggered_m", "bond"];

#[pyfunction]
pub fn simulate(keywords: Keywords) -> PyResult<Outcome> {
    let model = ModelRequest::read(&keywords)?;
    let samplers = [
        ("dynamics", Some(Sampler::Dynamics)),
        ("cluster", Some(Sampler::Cluster)),
        ("exact", None),
    ];
    let sampler = keywords.get("sampler", |value| value.one_of(&samplers))?;
    let (series, snapshot) = (keywords.flag("series")?, keywords.flag("snapshot")?);
    let is_exact = sampler == Some(None);
    if is_exact && (series || snapshot) {
        return Err(PyValueError::new_err(
            "sampler=\"exact\" draws no states, so it has no series or snapshot",
        ));
    }
    let sweeps = keywords.get("sweeps", Value::count)?;
    let burn_in = keywords.get("burn_in", Value::count)?;
    let replicas = keywords.get("replicas", Value::count)?;
    let also = keywords.get("also", |value| value.list(Value::text))?;
    let seed = keywords.get("seed", Value::count)?;
    let backend = keywords.get("backend", Value::named)?;
    let threads = keywords.threads()?;
    task::run(
        keywords.py(),
        keywords.progress()?.as_ref(),
        move |control| {
            let mut account = ising_data::Account::default();
            let (model, sites) = model.build(&mut account)?;
            let mut point = Point::new(model);
            point.labels = sites.label_texts();
            (point.site_k, point.site_field) = (sites.site_k.clone(), sites.site_field.clone());
            (point.sweeps, point.burn_in, point.replicas) = (sweeps, burn_in, replicas);
            point.sampler = sampler.flatten().unwrap_or(point.sampler);
            point.also = also.unwrap_or(point.also);
            point.seed = seed.unwrap_or(point.seed);
            point.backend = backend.unwrap_or(point.backend);
            let averages = if is_exact {
                task::in_pool(threads, || point.solve())?
            } else {
                check_memory(series_bytes(sweeps.filter(|_| series)))?;
                point.validate()?;
                let runner = control.runner(threads)?;
                // Or else the pilot run alone would count as all of the work.
                runner.expect(point.seconds());
                point.measure(&runner)?
            };
            let mut outcome = Outcome::accounted(averages.clone(), &account)?;
            (outcome.labels, outcome.shape) = (labels_of(&sites), point.model.graph.shape());
            if series || snapshot {
                replay(&averages, series, &mut outcome, control)?;
            }
            Ok(outcome)
        },
    )
}

/// A series is held here, and then copied for Python.
fn series_bytes(sweeps: Option<u64>) -> u64 {
    sweeps
        .unwrap_or(0)
        .saturating_mul(3 * size_of::<[f64; SERIES.len()]>() as u64)
}

/// Runs the first replica again, for its last spins and perhaps its series.
fn replay(
    averages: &Averages,
    series: bool,
    outcome: &mut Outcome,
    control: &Control,
) -> Result<()> {
    check_memory(series_bytes(averages.sweeps.filter(|_| series)))?;
    outcome.columns = SERIES.map(String::from).into();
    outcome.spins = averages.replay(
        |Frame {
             sweep,
             m,
             staggered_m,
             bond,
             ..
         }| {
            if series {
                outcome.series.extend([sweep as f64, m, staggered_m, bond]);
            }
            control.reach(sweep as f64, averages.sweeps.unwrap_or(0) as f64)
        },
    )?;
    Ok(())
}

#[pyfunction]
pub fn critical(keywords: Keywords) -> PyResult<Outcome> {
    let mut search = Search::new(
        keywords.require("dynamics", Value::named)?,
        keywords.require("k", Value::number)?,
    );
    let methods = [
        ("binder", Some(Method::Crossing)),
        ("crossing", Some(Method::Crossing)),
        ("universal-binder", Some(Method::UniversalBinder)),
        ("transfer-matrix", None),
    ];
    let method = keywords.get("method", |value| value.one_of(&methods))?;
    let sizes = keywords.get("sizes", |value| value.list(Value::count))?;
    let samplers = [
        ("dynamics", Sampler::Dynamics),
        ("cluster", Sampler::Cluster),
    ];
    search.sampler = keywords.get("sampler", |value| value.one_of(&samplers))?;
    let is_exact = method == Some(None);
    if is_exact && (sizes.is_some() || search.sampler.is_some()) {
        return Err(PyValueError::new_err(
            "method=\"transfer-matrix\" samples nothing, so it takes no sizes or sampler",
        ));
    }
    search.method = method.flatten().unwrap_or(search.method);
    search.sizes = sizes.unwrap_or(search.sizes);
    keywords.set(&mut search.error, "error", Value::number)?;
    keywords.set(&mut search.seed, "seed", Value::count)?;
    let threads = keywords.threads()?;
    task::run(
        keywords.py(),
        keywords.progress()?.as_ref(),
        move |control| {
            let runner = control.runner(threads)?;
            let point = if is_exact {
                TransferMatrix::new(search.dynamics, search.k, search.error)?.run(&runner)?
            } else {
                search.validate()?;
                check_memory(search.memory())?;
                search.run(&runner)?
            };
            Outcome::diagnosed(point, &Diagnostics::new())
        },
    )
}
