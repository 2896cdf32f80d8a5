//! `infer`, whose frames come in pieces so that a long array is never copied whole.

use std::num::NonZeroU32;
use std::ops::ControlFlow;

use ising_infer::{Arrangement, Observations as Frames, Options};
use ising_sampling::{Error, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::keywords::{Keywords, Value, floats};
use crate::messages::{bad_input, exception, refused};
use crate::model::{Edges, Labels};
use crate::outcome::Outcome;
use crate::task;

/// The frames so far. They are used up by `fit`.
#[pyclass(module = "kinetic_ising._native")]
pub struct Observations {
    frames: Option<Frames>,
    labels: Labels,
    /// The number of values in a frame.
    #[pyo3(get)]
    sites: usize,
}

#[pymethods]
impl Observations {
    #[new]
    fn new(keywords: Keywords) -> PyResult<Self> {
        let options = options(&keywords)?;
        let graph = keywords.get("graph", Edges::read)?;
        let grid = keywords.get("shape", grid)?;
        let directed = keywords.flag("directed")?;
        if graph.is_some() && (grid.is_some() || keywords.get("edges", Value::text)?.is_some()) {
            return Err(PyValueError::new_err(
                "graph: this takes the place of shape and edges, which are for a lattice",
            ));
        }
        if directed && graph.is_none() {
            return Err(PyValueError::new_err(
                "directed: only an edge list can be directed",
            ));
        }
        task::run(keywords.py(), None, move |_| {
            let network = graph.map(|edges| Ok::<_, Error>(edges.list()?.network(directed)?));
            let (layout, labels) = match network.transpose()? {
                Some(network) => (Arrangement::graph(&network.graph), Some(network.labels)),
                None => (
                    grid.ok_or_else(|| bad_input("give a shape or a graph"))?,
                    None,
                ),
            };
            Ok(Self {
                sites: layout.sites(),
                frames: Some(Frames::new(layout, &options)),
                labels,
            })
        })
    }

    /// Adds whole frames, from the bytes of a float64 array.
    fn push(&mut self, values: Bound<'_, PyBytes>) -> PyResult<()> {
        self.add(values.py(), floats(values.as_bytes())?, Frames::push)
    }

    /// The same, from those of an int8 array.
    fn push_i8(&mut self, values: Bound<'_, PyBytes>) -> PyResult<()> {
        let small = values.as_bytes().iter().map(|byte| byte.cast_signed());
        self.add(values.py(), small.collect(), Frames::push_i8)
    }

    fn fit(&mut self, py: Python<'_>, progress: Option<Bound<'_, PyAny>>) -> PyResult<Outcome> {
        let (frames, labels) = (self.take().map_err(exception)?, self.labels.take());
        task::run(py, progress.as_ref(), move |control| {
            let fitted = frames.fit_watched(|now| {
                match control.reach(now.done as f64, now.expected as f64) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                }
            });
            let inference = fitted.map_err(|error| refused(error.text()))?;
            let mut outcome = Outcome::diagnosed(inference, &Default::default())?;
            outcome.labels = labels;
            Ok(outcome)
        })
    }
}

impl Observations {
    fn add<V: Send + 'static>(
        &mut self,
        py: Python<'_>,
        values: Vec<V>,
        push: fn(&mut Frames, &[V]) -> Result<(), ising_infer::Error>,
    ) -> PyResult<()> {
        let (mut frames, sites) = (self.take().map_err(exception)?, self.sites);
        let frames = task::run_unless(py, values.len() < task::BRIEF, move || {
            let pushed = values
                .chunks(sites)
                .try_for_each(|frame| push(&mut frames, frame));
            pushed
                .map(|()| frames)
                .map_err(|error| refused(error.text()))
        })?;
        self.frames = Some(frames);
        Ok(())
    }

    fn take(&mut self) -> Result<Frames> {
        let frames = self.frames.take();
        frames.ok_or_else(|| bad_input("the frames are used up"))
    }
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

fn grid(value: &Value) -> PyResult<Arrangement> {
    match value.list(Value::count)?[..] {
        [rows, columns] => Arrangement::grid(rows, columns).map_err(|error| value.invalid(error)),
        _ => Err(value.invalid("expected the rows and the columns, such as (20, 30)")),
    }
}
