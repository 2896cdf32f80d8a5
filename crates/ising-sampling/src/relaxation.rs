//! How many sweeps a chain needs to forget its start: expected, and measured by pilot runs.

use ising_core::{Dynamics, Model, Rates};

use crate::batch::{Batch, Schedule};
use crate::sampler::Algorithm;
use crate::tally::Tally;
use crate::{Result, Runner, ladder};

/// A pilot run is believed once it is this many of its own relaxation times long.
const TRUSTED_LENGTH: f64 = 8.0;

/// Pilot runs stop growing at this many site updates, some seconds each.
const PILOT_UPDATES: u64 = 1 << 30;

/// A generous guess of the relaxation time on the critical line, in the algorithm's own sweeps.
///
/// It only sets the lengths of runs, which are checked against the time that they measure. The
/// dynamics slows as L^z and as the time that a spin on a domain wall takes to move.
pub(crate) fn critical_relaxation_time(model: Model, algorithm: Algorithm) -> f64 {
    let side = model.size.side() as f64;
    let Algorithm::Dynamics(rates) = algorithm else {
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
pub(crate) fn check_relaxes(model: Model, algorithm: Algorithm) -> Result<(), String> {
    let time = critical_relaxation_time(model, algorithm);
    if time < 1e-4 * Schedule::MAX_SWEEPS as f64 {
        return Ok(());
    }
    let way_out = match (model.dynamics, algorithm) {
        (Dynamics::Sequential, Algorithm::Dynamics(Rates::Literal)) => "rescaled rates",
        (Dynamics::Sequential, _) => "smaller sizes",
        (Dynamics::Parallel, _) => "the cluster sampler for statics, or a smaller |K|",
    };
    Err(format!(
        "at K = {} and L = {} the dynamics takes {time:.0e} sweeps to relax; use {way_out}",
        model.couplings.k(),
        model.size
    ))
}

/// What pilot runs found.
pub(crate) struct Relaxation {
    pub sweeps: f64,
    /// Whether even the longest was too short, or saw nothing move.
    pub is_lower_bound: bool,
}

/// The relaxation time at any point, from ever longer pilot runs like `batch`.
pub(crate) fn relaxation_time(runner: &impl Runner, batch: &Batch) -> Result<Relaxation> {
    let longest = PILOT_UPDATES / (batch.model.size.sites() as u64 + 256);
    let found = |sweeps, is_lower_bound| {
        Ok(Relaxation {
            sweeps,
            is_lower_bound,
        })
    };
    let mut length = 16;
    loop {
        let measurements = length.min(128);
        let schedule = Schedule {
            burn_in: length / 2,
            stride: length / measurements,
            measurements,
        };
        let pilots = [0, 1].map(|index| Batch {
            backend: batch.backend,
            time_blocks: 4,
            // Counted from the top, so that no pilot is one of the run's own batches.
            ..Batch::new(
                batch.model,
                batch.algorithm,
                batch.seed,
                u64::MAX - index,
                schedule,
            )
        });
        let tally = Tally::of_grid(&pilots, &runner.run(&pilots)?)?;
        // On a large torus the replicas leave the ground state in step. Their scatter then shows no
        // relaxation time, and only the drift of their mean does.
        let time = match tally.drift() {
            Some(_) => Ok(length as f64 / 4.0),
            None => tally.relaxation_time(),
        };
        let next = match time {
            Ok(time) if TRUSTED_LENGTH * time <= length as f64 => return found(time, false),
            Ok(time) if 2 * length > longest => return found(time, true),
            Ok(time) => ladder::count(1.25 * TRUSTED_LENGTH * time).next_power_of_two(),
            // Nothing has moved in any replica.
            Err(_) if length >= 256 || 2 * length > longest => return found(1.0, true),
            Err(_) => 256,
        };
        length = next.min(1 << longest.ilog2()).max(2 * length);
    }
}
