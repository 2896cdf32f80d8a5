//! One equilibrium state.

use ising_core::{Model, Rates};
use ising_diagnostics::Diagnostics;
use ising_stats::codes::NOT_EQUILIBRATED;

use crate::methods::ladder;
use crate::methods::pilot;
use crate::methods::relaxation::critical_relaxation_time;
use crate::run::{Clock, Kernel, Run};
use crate::{DEFAULT_SEED, Invalid, Job, Result, Runner, Sampler};

/// The burn-in, in relaxation times. A cluster chain's is a few sweeps everywhere.
const BURN_IN: f64 = 32.0;
const CLUSTER_RELAXATION: f64 = 8.0;

/// Draws one equilibrium state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// The dynamics, L, J and K.
    pub model: Model,
    /// What draws the state; by default the faster sampler.
    pub sampler: Option<Sampler>,
    /// The root of all random streams.
    pub seed: u64,
}

/// What a [`Snapshot`] drew.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spins {
    /// The spins, ±1, row by row.
    pub spins: Vec<i8>,
    /// The reasons to doubt that they are in equilibrium.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
}

impl Snapshot {
    /// A snapshot with every default.
    pub fn new(model: Model) -> Self {
        let (sampler, seed) = (None, DEFAULT_SEED);
        Self {
            model,
            sampler,
            seed,
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.sampler().check(self.model.dynamics)
    }

    /// Draws the state.
    pub fn draw(&self, runner: &impl Runner) -> Result<Spins> {
        self.validate()?;
        let (mut batch, mut diagnostics) = (self.batch(0.0), Diagnostics::new());
        if batch.kernel != Kernel::Cluster {
            let piloted = pilot::before(runner, &batch)?;
            batch = self.batch(piloted.relaxation.unwrap_or(0.0));
            if piloted.is_lower_bound {
                diagnostics.push(NOT_EQUILIBRATED.says(format!(
                    "not equilibrated, perhaps: the state is {} sweeps from a ground state, \
                     and pilot runs did not relax",
                    batch.clock.total()
                )));
            }
        }
        let spins = Run::all(runner, &[batch])?.into_iter().flatten();
        let spins = spins.map(|spin| spin as i8).collect();
        Ok(Spins {
            spins,
            warnings: diagnostics.warnings(),
            diagnostics,
        })
    }

    /// About how long that takes on one core, near the critical line.
    pub fn seconds(&self) -> f64 {
        let relaxation = critical_relaxation_time(self.model, self.batch(0.0).kernel);
        self.batch(relaxation).seconds()
    }

    /// About how many bytes of memory it needs.
    pub fn memory(&self) -> u64 {
        self.batch(0.0).memory()
    }

    fn sampler(&self) -> Sampler {
        self.sampler
            .unwrap_or(Sampler::fastest(self.model.dynamics))
    }

    fn batch(&self, relaxation: f64) -> Run {
        // A cluster chain is not in equilibrium at the very end of its burn-in, so it runs on.
        let half = ladder::count(BURN_IN / 2.0 * relaxation.max(CLUSTER_RELAXATION));
        let clock = Clock::new(half, half, 1);
        let kernel = Kernel::on_torus(self.model, self.sampler(), Rates::Rescaled);
        Run {
            probes: Vec::new(),
            replicas: 1,
            ..Run::new(self.model, kernel, self.seed, 0, clock)
        }
    }
}
