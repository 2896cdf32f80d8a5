//! Findings from the exact 4×4 torus, whose stationary state comes from the dynamics alone.

use ising_core::Dynamics::{self, Parallel, Sequential};
use ising_core::{Model, ONSAGER_COUPLING};
use ising_hamiltonian::ExactTorus;
use ising_pipeline::Result;

use super::{ROUNDING, exact, largest_size, rounded};
use crate::tables::Finding;

/// A point near both critical lines.
const J: f64 = 0.3;
const K: f64 = 0.5;

fn torus(dynamics: Dynamics, j: f64, k: f64) -> Result<ExactTorus> {
    Ok(ExactTorus::solve(Model::new(dynamics, 4, j, k)?)?)
}

pub(super) fn findings() -> Result<Vec<Finding>> {
    let free = torus(Parallel, ONSAGER_COUPLING, 0.0)?;
    let logs = free.log_probabilities();
    let highest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let ground_states = logs.iter().filter(|&&log| highest - log < ROUNDING).count();
    let free = free.observables();
    let binders = free.binder.ok().zip(free.sublattice_binder.ok());
    let (plus, minus) = (
        torus(Parallel, J, K)?.observables(),
        torus(Parallel, J, -K)?.observables(),
    );
    let mut findings = vec![
        exact(
            "ground_states",
            ground_states as f64,
            "the likeliest states of parallel dynamics on 4×4 at K = 0",
        ),
        rounded(
            "binder_ratio",
            binders.map(|(full, sublattice)| full / sublattice),
            "U/U_s of parallel dynamics on 4×4 at K = 0 and J_c(0)",
        ),
        rounded(
            "even_in_k",
            largest_size([
                plus.m2 - minus.staggered_m2,
                plus.staggered_m2 - minus.m2,
                plus.bond + minus.bond,
            ]),
            &format!(
                "how far K → −K is from flipping one sublattice, for parallel dynamics on 4×4 at J = {J}, K = {K}"
            ),
        ),
        short_window()?,
    ];
    for (claim, dynamics, k) in [
        ("entropy_parallel", Parallel, K),
        ("entropy_sequential", Sequential, K),
        ("entropy_sequential_zero_k", Sequential, 0.0),
        ("entropy_sequential_large_k", Sequential, 20.0),
        ("entropy_sequential_large_negative_k", Sequential, -20.0),
    ] {
        // Large K slows every flip by e^(−2K), which alone would make the rate per sweep vanish.
        let rate = torus(dynamics, J, k)?.entropy_production() * (1.0 + libm::exp(2.0 * k));
        let note = format!(
            "entropy produced by {dynamics} dynamics on 4×4 at J = {J}, K = {k}, in 1 + e^(2K) sweeps"
        );
        findings.push(rounded(claim, rate, &note));
    }
    Ok(findings)
}

/// How much of τ the usual cut-off finds: at the first lag that is 6 times the sum so far.
fn short_window() -> Result<Finding> {
    let (j, k) = (0.35, -0.4);
    let torus = torus(Parallel, j, k)?;
    let mut sum = 0.5;
    for (lag, gamma) in torus.abs_m_autocorrelation().enumerate().skip(1) {
        sum += gamma;
        if lag as f64 >= 6.0 * sum {
            break;
        }
    }
    let note = format!(
        "the part of τ of |M| that a window of 6τ holds, for parallel dynamics on 4×4 at J = {j}, K = {k}"
    );
    Ok(rounded(
        "short_window",
        torus.observables().tau_abs_m.ok().map(|tau| sum / tau),
        &note,
    ))
}
