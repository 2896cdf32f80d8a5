//! The observables of the smallest tori, by linear algebra.

use ising_core::Model;
use ising_hamiltonian::ExactTorus;
use ising_stats::Estimate;
use ising_stats::codes::NO_ESTIMATE;

use crate::{Averages, Error, Result};

/// The exact observables of the 2×2 or 4×4 torus. A warning says why any of them is `None`.
///
/// # Errors
/// Bad input, if the torus is larger.
pub fn averages(model: Model) -> Result<Averages> {
    solve(model, true)
}

/// The same, with only a note on a missing τ unless that was asked for.
pub(crate) fn solve(model: Model, asks_for_times: bool) -> Result<Averages> {
    let found = ExactTorus::solve(model)
        .map_err(Error::bad_input)?
        .observables();
    let values = [
        ("m", Ok(0.0)),
        ("abs_m", Ok(found.abs_m)),
        ("m2", Ok(found.m2)),
        ("m4", Ok(found.m4)),
        ("binder", found.binder),
        ("sublattice_binder", found.sublattice_binder),
        ("staggered_m2", Ok(found.staggered_m2)),
        ("bond", Ok(found.bond)),
    ];
    let times = [("tau_m", found.tau_m), ("tau_abs_m", found.tau_abs_m)];
    let (mut averages, statics) = (Averages::new(model.into(), "exact"), values.len());
    for (place, (name, value)) in values.into_iter().chain(times).enumerate() {
        if let Err(why) = &value {
            let missing = NO_ESTIMATE.says(format!("{name} is undefined: {why}"));
            (averages.diagnostics).push(if place < statics || asks_for_times {
                missing
            } else {
                missing.into_note()
            });
        }
        (averages.estimates).push((name, value.ok().map(Estimate::exact)));
    }
    averages.warnings = averages.diagnostics.warnings();
    Ok(averages)
}
