//! `Replicas`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use ising_data::Account;
use ising_data::sites::SiteSet;
use ising_sampling::{Error, Parameters, Result, Start};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyByteArray;

use crate::keywords::{Keywords, Value};
use crate::messages::{check_memory, exception};
use crate::model::{EnsembleRequest, Labels, labels_of};
use crate::outcome::{Outcome, bytes_of};
use crate::spelling;
use crate::task::{self, BRIEF};

type State = ising_sampling::Replicas;

/// Replicas that threads may share. Python is never called while they are locked.
#[pyclass(frozen, module = "kinetic_ising._native")]
pub struct Replicas {
    state: Arc<Mutex<State>>,
    #[pyo3(get)]
    dynamics: String,
    #[pyo3(get)]
    count: usize,
    /// The shape of a frame.
    #[pyo3(get)]
    shape: Vec<usize>,
    sites: Arc<SiteSet>,
    account: Account,
    /// Whether one sweep is brief. It takes many replicas at once, unlike a pass that reads them.
    sweep_is_brief: bool,
}

#[pymethods]
impl Replicas {
    #[new]
    fn new(keywords: Keywords) -> PyResult<Self> {
        let (mut request, threads) = (EnsembleRequest::read(&keywords)?, keywords.threads()?);
        task::run(keywords.py(), None, move |_| {
            // An ensemble has one start for all, and this may have a frame for each replica.
            let spins = request.spins.take();
            let mut account = Account::default();
            let (mut ensemble, sites) = request.build(&mut account)?;
            let graph = ensemble.model.graph.clone();
            let spins =
                spins.map(|spins| sites.spins("start", &spins, ensemble.replicas, &mut account));
            let mut own_spins = spins.transpose()?;
            if let Some(spins) = own_spins.take_if(|spins| spins.len() == graph.sites()) {
                ensemble.start = Start::Spins(spins.into());
            }
            let mut state = State::new(&ensemble)?;
            state.set_threads(threads)?;
            if let Some(spins) = own_spins {
                state.set_spins(&spins)?;
                state.remember();
            }
            let passes = match state.count() {
                few @ ..=ising_core::Replicas::FEW => few,
                many => many.div_ceil(ising_core::Replicas::MAX),
            };
            Ok(Self {
                sweep_is_brief: passes * (graph.sites() + graph.edge_count()) < BRIEF,
                dynamics: ensemble.model.dynamics.to_string(),
                count: state.count(),
                shape: graph.shape(),
                sites: Arc::new(sites),
                account,
                state: Arc::new(Mutex::new(state)),
            })
        })
    }

    fn sweep(&self, sweeps: Bound<'_, PyAny>, progress: Option<Bound<'_, PyAny>>) -> PyResult<()> {
        let (py, name) = (sweeps.py(), "sweeps");
        let all: u64 = Value {
            name,
            object: sweeps,
        }
        .count()?;
        let mut done = 0;
        loop {
            done += self.with(py, self.sweep_is_brief, move |state| {
                sweep_for_a_while(state, all - done)
            })?;
            if done == all {
                return Ok(());
            }
            task::look(py, progress.as_ref(), done as f64 / all as f64)?;
        }
    }

    fn sweeps(&self, py: Python<'_>) -> u64 {
        self.lock(py).sweeps()
    }

    /// J, K and the field.
    fn parameters(&self, py: Python<'_>) -> (f64, f64, f64) {
        self.lock(py).model().parameters.into()
    }

    /// Changes the one of [`parameters`](Self::parameters) at this `index`.
    fn set_parameter(&self, index: usize, value: Bound<'_, PyAny>) -> PyResult<()> {
        let (py, name) = (value.py(), ["j", "k", "field"][index]);
        let value = Value {
            name,
            object: value,
        }
        .number()?;
        let mut state = self.lock(py);
        let mut values = <[f64; 3]>::from(<(f64, f64, f64)>::from(state.model().parameters));
        values[index] = value;
        let [j, k, field] = values;
        state.set_parameters(Parameters::new(j, k, field).map_err(exception)?);
        Ok(())
    }

    fn spins<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        let cells = self.cells();
        // `frames` would look up the limit on memory, which takes longer than a small call.
        let spins = self.with(py, cells < BRIEF, move |state| {
            check_memory(2 * cells as u64)?;
            let mut spins = Vec::with_capacity(cells);
            for replica in 0..state.count() {
                spins.extend(state.frame(replica)?);
            }
            Ok(spins)
        })?;
        bytes_of(py, &spins, i8::to_ne_bytes)
    }

    /// Gives the warnings on how they were read.
    fn set_spins(&self, spins: Bound<'_, PyAny>) -> PyResult<Vec<String>> {
        let (py, name, sites) = (spins.py(), "spins", Arc::clone(&self.sites));
        let input = Value {
            name,
            object: spins,
        }
        .input()?;
        self.with(py, self.cells() < BRIEF, move |state| {
            let mut account = Account::default();
            state.set_spins(&sites.spins(name, &input, state.count(), &mut account)?)?;
            Ok(account.diagnostics.spelled(spelling::keyword).warnings())
        })
    }

    /// What was understood of the inputs, and the warnings on them.
    fn reading(&self) -> PyResult<Outcome> {
        let warnings = self
            .account
            .diagnostics
            .spelled(spelling::keyword)
            .warnings();
        Outcome::new(&self.account.inputs, &warnings).map_err(exception)
    }

    #[getter]
    fn labels(&self) -> Labels {
        labels_of(&self.sites)
    }

    fn means(&self, py: Python<'_>) -> PyResult<Outcome> {
        self.with(py, self.sweep_is_brief, |state| {
            Outcome::new(&state.means(), &[])
        })
    }
}

impl Replicas {
    fn cells(&self) -> usize {
        self.count * self.shape.iter().product::<usize>()
    }

    fn lock(&self, py: Python<'_>) -> MutexGuard<'_, State> {
        self.state
            .lock_py_attached(py)
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Does some `work` on the state, without the GIL.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_brief: bool,
        work: impl FnOnce(&mut State) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let state = Arc::clone(&self.state);
        task::run_unless(py, is_brief, move || {
            work(&mut state.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

/// Makes at `most` so many sweeps, until it is time to look at the signals, and says how many.
fn sweep_for_a_while(state: &mut State, most: u64) -> Result<u64> {
    let (before, mut start) = (state.sweeps(), None);
    let ended = state.sweep_while(most, || match *start.get_or_insert_with(Instant::now) {
        start if start.elapsed() < task::BETWEEN_LOOKS => Ok(()),
        _ => Err(Error::Stopped),
    });
    match ended {
        Ok(()) | Err(Error::Stopped) => Ok(state.sweeps() - before),
        Err(error) => Err(error),
    }
}
