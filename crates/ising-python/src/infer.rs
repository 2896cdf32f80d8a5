//! `infer`. An array comes in pieces, so that a long one is never copied whole.

use std::num::NonZeroU32;
use std::ops::ControlFlow;

use ising_core::Graph;
use ising_data::frames::{self, ArrayFit, Selection, Shape};
use ising_data::{Account, Input, graph};
use ising_infer::{Options, Progress};
use ising_sampling::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::keywords::{Keywords, Value, floats};
use crate::messages::{bad_input, exception, refused};
use crate::outcome::Outcome;
use crate::task;

/// The frames so far. They are used up by `fit`.
#[pyclass(module = "kinetic_ising._native")]
pub struct Observations {
    held: Option<Held>,
    account: Account,
}

enum Held {
    Array(Box<ArrayFit>),
    Table(Box<(Input, Selection, Option<Graph>, Options)>),
}

#[pymethods]
impl Observations {
    /// The keywords have a table as `frames`, or else the `axes` of the frames that are to be pushed.
    #[new]
    fn new(keywords: Keywords) -> PyResult<Self> {
        let (options, mut selection) = (options(&keywords)?, selection(&keywords)?);
        let graph = keywords.get("graph", Value::graph)?;
        let graph_options = keywords.graph_options()?;
        let is_grid = selection.shape.is_some() || keywords.get("edges", Value::text)?.is_some();
        if graph.is_some() && is_grid {
            return Err(PyValueError::new_err(
                "graph: this takes the place of shape and edges, which are for a lattice",
            ));
        }
        if graph_options.directed == Some(true) && graph.is_none() {
            return Err(PyValueError::new_err(
                "directed: only an edge list can be directed",
            ));
        }
        let table = keywords.get("frames", Value::input)?;
        let conditions = keywords.get("where", |value| value.object.extract())?;
        let axes = keywords.get("axes", |value| value.list(Value::count))?;
        task::run(keywords.py(), None, move |_| {
            let mut account = Account::default();
            let graph = graph.map(|given| graph::read(&given, &graph_options, &mut account));
            let graph = graph.transpose()?;
            (graph
                .iter()
                .try_for_each(|graph| selection.set_sites(graph)))
            .map_err(refusal)?;
            let graph = graph.map(|labelled| labelled.graph);
            selection.is_filtered = conditions.is_some();
            let held = match table {
                Some(mut table) => {
                    table.conditions = conditions.unwrap_or_default();
                    Held::Table(Box::new((table, selection, graph, options)))
                }
                None => {
                    let axes = axes.unwrap_or_default();
                    let fit = ArrayFit::new("frames", &axes, &selection, graph.as_ref(), &options);
                    Held::Array(Box::new(fit.map_err(refusal)?))
                }
            };
            let held = Some(held);
            Ok(Self { held, account })
        })
    }

    /// Adds whole frames, from the bytes of a float64 array of values, or of indices of `words`.
    fn push(&mut self, values: Bound<'_, PyBytes>, words: Option<Vec<String>>) -> PyResult<()> {
        let (py, mut values) = (values.py(), floats(values.as_bytes())?);
        self.add(py, values.len(), move |fit| {
            fit.push(&mut values, words.as_deref())
        })
    }

    /// The same, from those of an int8 array.
    fn push_i8(&mut self, values: Bound<'_, PyBytes>) -> PyResult<()> {
        let bytes = values.as_bytes();
        ising_data::memory::claim(bytes.len(), 1).map_err(|error| exception(bad_input(error)))?;
        let small = Vec::from_iter(bytes.iter().map(|byte| byte.cast_signed()));
        self.add(values.py(), small.len(), move |fit| fit.push_i8(&small))
    }

    fn fit(&mut self, py: Python<'_>, progress: Option<Bound<'_, PyAny>>) -> PyResult<Outcome> {
        let held = self.held.take().ok_or_else(used_up)?;
        let mut account = std::mem::take(&mut self.account);
        task::run(py, progress.as_ref(), move |control| {
            let watcher = |now: Progress| match control.reach(now.done as f64, now.expected as f64)
            {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let fitted = match held {
                Held::Array(fit) => fit.fit(&mut account, watcher),
                Held::Table(table) => {
                    let (table, selection, graph, options) = *table;
                    let graph = graph.as_ref();
                    frames::fit(&[table], &selection, graph, &options, &mut account, watcher)
                }
            };
            let (inference, panel) = fitted.map_err(refusal)?;
            let mut outcome = Outcome::accounted(inference, &account)?;
            outcome.labels = panel.sites().map(<[String]>::to_vec);
            Ok(outcome)
        })
    }
}

impl Observations {
    fn add(
        &mut self,
        py: Python<'_>,
        values: usize,
        push: impl FnOnce(&mut ArrayFit) -> ising_data::Result<()> + Send + 'static,
    ) -> PyResult<()> {
        let Some(Held::Array(mut fit)) = self.held.take() else {
            return Err(used_up());
        };
        let work = move || push(&mut fit).map(|()| fit).map_err(refusal);
        self.held = Some(Held::Array(task::run_unless(
            py,
            values < task::BRIEF,
            work,
        )?));
        Ok(())
    }
}

fn used_up() -> PyErr {
    PyValueError::new_err("the frames are used up")
}

fn refusal(error: ising_data::Error) -> Error {
    refused(error.text().clone())
}

fn selection(keywords: &Keywords) -> PyResult<Selection> {
    let mut selection = Selection::default();
    selection.shape = keywords.get("shape", shape)?;
    selection.time = keywords.get("time", Value::word)?;
    selection.x = keywords.get("x", Value::word)?;
    selection.y = keywords.get("y", Value::word)?;
    selection.value = keywords.get("value", Value::word)?;
    keywords.set(&mut selection.missing, "missing", |value| {
        value.list(Value::word)
    })?;
    selection.up = keywords.get("up", Value::word)?;
    selection.events = keywords.flag("events")?;
    selection.bin = keywords.get("bin", Value::number)?;
    selection.dates = keywords.get("dates", Value::named)?;
    selection.keep_isolated = keywords.flag("keep_isolated")?;
    Ok(selection)
}

fn options(keywords: &Keywords) -> PyResult<Options> {
    let mut options = Options::default();
    keywords.set(&mut options.dynamics, "dynamics", Value::named)?;
    keywords.set(&mut options.spins, "spins", Value::named)?;
    keywords.set(&mut options.edges, "edges", Value::named)?;
    keywords.set(&mut options.field, "field", Value::named)?;
    options.one_way = keywords.flag("one_way")?;
    keywords.set(&mut options.seed, "seed", Value::count)?;
    keywords.set(&mut options.gap, "gap", |value| {
        NonZeroU32::new(value.count()?)
            .ok_or_else(|| value.invalid("frames must be at least 1 sweep apart"))
    })?;
    Ok(options)
}

fn shape(value: &Value) -> PyResult<Shape> {
    match value.list(Value::count)?[..] {
        [rows, columns] if rows > 0 && columns > 0 => Ok(Shape { rows, columns }),
        _ => Err(value.invalid("expected the rows and the columns, such as (20, 30)")),
    }
}
