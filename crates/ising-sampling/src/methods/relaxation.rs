//! How many sweeps a chain is expected to need on the critical line, to forget its start.

use ising_core::{Dynamics, Model, Rates};

use crate::run::{Clock, Kernel};

/// A generous guess of the relaxation time on the critical line, in the kernel's own sweeps.
///
/// It only sets the lengths of runs, which are checked against the time that they measure. The
/// dynamics slows as L^z and as the time that a spin on a domain wall takes to move.
pub(crate) fn critical_relaxation_time(model: Model, kernel: Kernel) -> f64 {
    let side = model.size.side() as f64;
    let Kernel::Torus(rates) = kernel else {
        return 1.0 + libm::log2(side) / 4.0;
    };
    let on_a_wall = model.flip_probabilities(rates)[2];
    let mobility = match model.dynamics {
        Dynamics::Sequential => on_a_wall,
        // Spins that nearly always flip together are as good as still.
        Dynamics::Parallel => on_a_wall.min(1.0 - on_a_wall),
    };
    (1.0 + 0.09 * libm::pow(side, 2.17)) / mobility
}

/// Refuses a critical point at which no run could be long enough, and says what would help.
pub(crate) fn check_relaxes(model: Model, kernel: Kernel) -> Result<(), String> {
    let time = critical_relaxation_time(model, kernel);
    if time < 1e-4 * Clock::MAX_SWEEPS as f64 {
        return Ok(());
    }
    let way_out = match (model.dynamics, kernel) {
        (Dynamics::Sequential, Kernel::Torus(Rates::Literal)) => "rescaled rates",
        (Dynamics::Sequential, _) => "smaller sizes",
        (Dynamics::Parallel, _) => "the cluster sampler for statics, or a smaller |K|",
    };
    Err(format!(
        "at K = {} and L = {} the dynamics takes {time:.0e} sweeps to relax; use {way_out}",
        model.couplings.k(),
        model.size
    ))
}
