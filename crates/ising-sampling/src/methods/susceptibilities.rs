//! The plain and the staggered susceptibility of parallel dynamics, by cluster updates.

use ising_core::{Model, Moment};
use ising_diagnostics::Diagnostics;
use ising_stats::{Estimate, Undefined};

use crate::run::{Clock, Kernel, Run, Tally};
use crate::{DEFAULT_SEED, Invalid, Job, Result, Runner, Sampler};

/// Cluster sweeps, of which a relaxation takes about two.
const BURN_IN: u64 = 128;

/// With fewer sweeps, the 32 time blocks of a run would not be independent.
const LEAST_SWEEPS: u64 = 1024;

/// Measures χ = N⟨m²⟩, χ_s = N⟨m_s²⟩ and √(χ·χ_s) of parallel dynamics.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Susceptibilities {
    /// Measured sweeps of the one cluster chain.
    pub sweeps: u64,
    /// The root of all random streams.
    pub seed: u64,
}

/// What [`Susceptibilities`] measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Susceptibility {
    /// χ.
    pub chi: Estimate,
    /// χ_s.
    pub staggered_chi: Estimate,
    /// √(χ·χ_s), with an error that allows for the correlation of the two.
    pub mean_chi: Estimate,
    /// The derivative of its logarithm by J.
    pub steepness: Option<f64>,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
}

impl Susceptibilities {
    /// A measurement of so many sweeps.
    pub fn new(sweeps: u64) -> Self {
        let seed = DEFAULT_SEED;
        Self { sweeps, seed }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        let most = Clock::MAX_SWEEPS / 2;
        let message = format!("must be from {LEAST_SWEEPS} to {:e}", most as f64);
        let is_in_range = (LEAST_SWEEPS..=most).contains(&self.sweeps);
        Invalid::unless(is_in_range, "sweeps", message)
    }

    /// Measures all three, or else says why the run does not determine them.
    pub fn measure(
        &self,
        runner: &impl Runner,
        model: Model,
    ) -> Result<Result<Susceptibility, Undefined>> {
        self.validate()?;
        Sampler::Cluster.check(model.dynamics)?;
        let batches = [self.batch(model)];
        let tally = Tally::of_grid(&batches, &Run::all(runner, &batches)?)?;
        Ok(estimate(&tally, model.size.sites() as f64))
    }

    /// About how long that takes on one core.
    pub fn seconds(&self, model: Model) -> f64 {
        self.batch(model).seconds()
    }

    fn batch(&self, model: Model) -> Run {
        let clock = Clock::new(BURN_IN, 1, self.sweeps);
        Run::new(model, Kernel::Cluster, self.seed, 0, clock)
    }
}

fn estimate(tally: &Tally, sites: f64) -> Result<Susceptibility, Undefined> {
    let diagnostics = Diagnostics::from_iter(tally.drift().into_iter().chain(tally.few_events()));
    Ok(Susceptibility {
        chi: tally.mean(Moment::M2)?.scaled(sites),
        staggered_chi: tally.mean(Moment::StaggeredM2)?.scaled(sites),
        mean_chi: tally.geometric_m2()?.scaled(sites),
        steepness: tally.geometric_m2_steepness(),
        warnings: diagnostics.warnings(),
        diagnostics,
    })
}
