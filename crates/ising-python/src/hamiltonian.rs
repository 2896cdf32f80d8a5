//! `hamiltonian`.

use std::ops::ControlFlow;

use ising_core::Couplings;
use ising_hamiltonian::ListingRequest;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::keywords::{Keywords, Value};
use crate::messages::{bad_input, check_memory, exception};
use crate::outcome::Outcome;
use crate::task;

#[pyfunction]
pub fn hamiltonian(keywords: Keywords) -> PyResult<Outcome> {
    let mut request = ListingRequest::new(keywords.require("dynamics", Value::named)?);
    request.order = keywords.get("order", Value::count)?;
    request.dynamical = keywords.flag("dynamical")?;
    request.at = match (
        keywords.get("j", Value::number)?,
        keywords.get("k", Value::number)?,
    ) {
        (Some(j), Some(k)) => Some(Couplings::new(j, k).map_err(exception)?),
        (None, None) => None,
        _ => return Err(PyValueError::new_err("give both j and k, or neither")),
    };
    let threads = keywords.threads()?;
    task::run(
        keywords.py(),
        keywords.progress()?.as_ref(),
        move |control| {
            request.validate().map_err(bad_input)?;
            check_memory(request.memory())?;
            task::in_pool(threads, || {
                let listing = request.list(&mut |done: f64| match control.reach(done, 1.0) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                })?;
                Outcome::new(&listing, &listing.diagnostics().warnings())
            })
        },
    )
}
