//! Findings from the exact 4×4 torus, whose stationary state comes from the dynamics alone.

use ising_core::Dynamics::{self, Parallel, Sequential};
use ising_core::{Couplings, Model, ONSAGER_COUPLING};
use ising_hamiltonian::ExactTorus;
use ising_pipeline::{Result, Stop};

use super::{ROUNDING, exact, largest_size, rounded};
use crate::tables::Finding;
use crate::theory::stopping;

/// A point near both critical lines.
const J: f64 = 0.3;
const K: f64 = 0.5;

/// A coupling well inside the ordered phases of K = 0.
const ORDERED: f64 = 1.0;

fn torus(dynamics: Dynamics, j: f64, k: f64) -> Result<ExactTorus> {
    Ok(ExactTorus::solve(Model::new(dynamics, 4, j, k)?)?)
}

pub(super) fn findings(stop: &Stop) -> Result<Vec<Finding>> {
    let torus = |dynamics, j, k| stopping::check(stop).and_then(|()| torus(dynamics, j, k));
    let free = torus(Parallel, ONSAGER_COUPLING, 0.0)?;
    let logs = free.log_probabilities();
    let highest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let ground_states = logs.iter().filter(|&&log| highest - log < ROUNDING).count();
    let free = free.observables();
    let binders = free.binder.ok().zip(free.sublattice_binder.ok());
    let (parallel, forgetful) = (torus(Parallel, J, K)?, torus(Sequential, J, -20.0)?);
    let (plus, minus) = (
        parallel.observables(),
        torus(Parallel, J, -K)?.observables(),
    );
    let logs = forgetful.log_probabilities();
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
        rounded(
            "free_spins",
            largest_size(logs.iter().map(|log| log - logs[0])),
            &format!(
                "the largest |ln(P/P′)| of a state and the one with all spins down, for sequential dynamics on 4×4 at J = {J}, K = -20"
            ),
        ),
        period_two()?,
        short_window()?,
    ];
    for (claim, dynamics, k, solved) in [
        ("entropy_parallel", Parallel, K, Some(parallel)),
        ("entropy_sequential", Sequential, K, None),
        ("entropy_sequential_zero_k", Sequential, 0.0, None),
        ("entropy_sequential_large_k", Sequential, 20.0, None),
        (
            "entropy_sequential_large_negative_k",
            Sequential,
            -20.0,
            Some(forgetful),
        ),
    ] {
        let solved = solved.map_or_else(|| torus(dynamics, J, k), Ok)?;
        // Large K slows every flip by e^(−2K), which alone would make the rate per sweep vanish.
        let rate = solved.entropy_production() * (1.0 + libm::exp(2.0 * k));
        let note = format!(
            "entropy produced by {dynamics} dynamics on 4×4 at J = {J}, K = {k}, in 1 + e^(2K) sweeps"
        );
        findings.push(rounded(claim, rate, &note));
    }
    Ok(findings)
}

/// ⟨m_s(t)·m_s(t + 1)⟩/⟨m_s²⟩ of parallel dynamics at K = 0, which is −1 for a period of two.
fn period_two() -> Result<Finding> {
    let flips = Couplings::new(ORDERED, 0.0)?.flip_probabilities();
    let logs = torus(Parallel, ORDERED, 0.0)?.log_probabilities();
    let (mut product, mut square) = (0.0, 0.0);
    for (state, &log) in logs.iter().enumerate() {
        let bit = |x: usize, y: usize| state >> (x % 4 + 4 * (y % 4)) & 1;
        let (mut now, mut next) = (0.0, 0.0);
        for (x, y) in (0..16).map(|site| (site % 4, site / 4)) {
            let neighbours = [bit(x + 1, y), bit(x + 3, y), bit(x, y + 1), bit(x, y + 3)];
            let unlike = neighbours.iter().filter(|&&other| other != bit(x, y));
            let staggered = if (x + y) % 2 == bit(x, y) { 1.0 } else { -1.0 };
            now += staggered;
            next += staggered * (1.0 - 2.0 * flips[unlike.count()]);
        }
        let probability = libm::exp(log);
        product += probability * now * next;
        square += probability * now * now;
    }
    let note = format!(
        "the correlation of the staggered magnetization over one sweep, for parallel dynamics on 4×4 at J = {ORDERED}, K = 0"
    );
    Ok(rounded("period_two", product / square, &note))
}

/// How much of τ a common cut-off finds: at the first lag that is 6 times the sum so far.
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
