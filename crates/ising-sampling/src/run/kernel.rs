//! The one place where a kernel is chosen, and what each can do.

use std::fmt::{self, Display};

use ising_core::{Dynamics, GraphSampler, Model, Rates, Sliced, System};
use serde::{Deserialize, Serialize};

use super::{Beginning, Grouping, Run};
use crate::{Error, Invalid, Result, Schedule};

/// What draws the states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sampler {
    /// The model's own dynamics, 512 replicas at a time.
    #[default]
    Dynamics,
    /// Cluster updates, for the statics of parallel dynamics.
    Cluster,
}

impl Sampler {
    /// The faster one for statics.
    pub(crate) fn fastest(dynamics: Dynamics) -> Self {
        match dynamics {
            Dynamics::Sequential => Self::Dynamics,
            Dynamics::Parallel => Self::Cluster,
        }
    }

    /// Checks a method's field `sampler`.
    pub(crate) fn check(self, dynamics: Dynamics) -> Result<(), Invalid> {
        Invalid::unless(
            self != Self::Cluster || dynamics == Dynamics::Parallel,
            "sampler",
            ising_core::Error::SequentialClusters,
        )
    }
}

impl Display for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dynamics => "dynamics",
            Self::Cluster => "cluster",
        })
    }
}

/// The code that updates a run's spins.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kernel {
    /// The dynamics in the stationary state of the even torus without a field.
    #[serde(rename = "dynamics")]
    Torus(Rates),
    /// Cluster updates, likewise.
    Cluster,
    /// The dynamics of any system, from any start and on any schedule.
    Graph,
}

impl Kernel {
    /// The fastest one for the stationary state of a system.
    pub fn stationary(system: &System, sampler: Sampler, rates: Rates) -> Result<Self, Invalid> {
        let Some(model) = system.torus() else {
            let reason = "cluster updates are for the periodic square lattice of even L, \
                          without a field and with the same K at every site";
            return Invalid::unless(sampler == Sampler::Dynamics, "sampler", reason)
                .map(|()| Self::Graph);
        };
        sampler.check(model.dynamics)?;
        Ok(Self::on_torus(model, sampler, rates))
    }

    /// The same, for a sampler that has been checked.
    pub fn on_torus(model: Model, sampler: Sampler, rates: Rates) -> Self {
        match sampler {
            // Rates that change nothing must not make a second key for the same run.
            Sampler::Dynamics if model.time_scale(rates) == 1.0 => Self::Torus(Rates::Literal),
            Sampler::Dynamics => Self::Torus(rates),
            Sampler::Cluster => Self::Cluster,
        }
    }

    /// The most replicas that one chain carries.
    pub fn replicas(self) -> usize {
        match self {
            Self::Torus(_) => Sliced::REPLICAS,
            Self::Cluster => 1,
            Self::Graph => GraphSampler::MAX,
        }
    }

    /// A measure of one sweep's work, by which the lengths of runs are capped.
    pub fn visits(self, system: &System) -> u64 {
        let graph = system.graph();
        let edges = usize::from(self == Self::Graph) * graph.edge_count();
        (graph.sites() + edges + 256) as u64
    }

    /// The longest usable stride up to `most`. In a field an oscillation of period two is
    /// lopsided, and only an odd stride sees both halves.
    pub fn stride(self, most: u64) -> u64 {
        match self {
            Self::Graph => (most - 1) | 1,
            _ => most,
        }
    }
}

impl Run {
    /// The model for a kernel of the torus, or an error if the run asks what that cannot do.
    pub(super) fn on_torus(&self) -> Result<Model> {
        let is_possible = self.start == Beginning::Home
            && self.clock.blocks.is_some()
            && self.clock.schedule == Schedule::default()
            && self.grouping != Grouping::Interleaved
            && (self.kernel != Kernel::Cluster || self.lags.is_none());
        let reason = "a kernel of the torus was asked for more than its stationary state";
        (self.system.torus().filter(|_| is_possible)).ok_or_else(|| Error::failed(reason))
    }

    /// Whether the burn-in flips sublattices. That keeps the stationary state of parallel dynamics
    /// on an undirected graph without a field, in which their relative sign is slow.
    pub(super) fn flips_sublattices(&self) -> bool {
        let graph = self.system.graph();
        self.system.dynamics() == Dynamics::Parallel
            && self.system.is_symmetric()
            && !graph.is_directed()
            && graph.sublattice_sizes().is_some()
    }

    /// One sweep in so many of the burn-in is a [`settle`](super::Chain::settle).
    pub(super) fn settling_interval(&self) -> u64 {
        let moves = match self.kernel {
            Kernel::Cluster => return 1,
            _ if !self.flips_sublattices() => return u64::MAX,
            Kernel::Torus(_) => 16,
            // It flips the replicas one at a time, which costs as much as hundreds of sweeps.
            Kernel::Graph => 8,
        };
        (self.clock.burn_in / moves).max(1)
    }
}
