//! The observables of the smallest tori, by linear algebra.

use ising_core::Model;
use ising_hamiltonian::ExactTorus;
use ising_stats::Estimate;

use crate::{Averages, Error, Result};

/// The exact observables of the 2×2 or 4×4 torus. A warning says why any of them is `None`.
///
/// # Errors
/// Bad input, if the torus is larger.
pub fn averages(model: Model) -> Result<Averages> {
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
        ("tau_m", found.tau_m),
        ("tau_abs_m", found.tau_abs_m),
    ];
    let mut warnings = Vec::new();
    let estimates = values.map(|(name, value)| {
        let value = value.map_err(|why| warnings.push(format!("{name} is undefined: {why}")));
        (name, value.ok().map(Estimate::exact))
    });
    Ok(Averages::new(model, "exact", estimates.into(), warnings))
}
