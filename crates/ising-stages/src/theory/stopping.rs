//! Obeying Ctrl-C in a stage that computes outside any work unit.

use std::ops::ControlFlow;

use ising_hamiltonian::Series;
use ising_pipeline::{Error, Result, Stop};

/// An error to pass on, once the run has been asked to stop.
pub(super) fn check(stop: &Stop) -> Result<()> {
    if stop.is_requested() {
        return Err(Error::interrupted());
    }
    Ok(())
}

/// [`Series::sequential`], unless the run is asked to stop.
pub(super) fn sequential_series(order: usize, stop: &Stop) -> Result<Series> {
    let series = Series::sequential_watched(order, &mut |_: f64| match check(stop) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    });
    check(stop)?;
    Ok(series?)
}
