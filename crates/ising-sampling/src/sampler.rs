//! The choice of a sampler.

use std::fmt::{self, Display};

use ising_core::{Dynamics, Model, Rates, Sliced};
use serde::{Deserialize, Serialize};

use crate::Invalid;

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

/// A sampler, with what only it can be told.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Algorithm {
    Dynamics(Rates),
    Cluster,
}

impl Algorithm {
    pub fn new(sampler: Sampler, model: Model, rates: Rates) -> Self {
        match sampler {
            // Rates that change nothing must not make a second key for the same run.
            Sampler::Dynamics if model.time_scale(rates) == 1.0 => Self::Dynamics(Rates::Literal),
            Sampler::Dynamics => Self::Dynamics(rates),
            Sampler::Cluster => Self::Cluster,
        }
    }

    /// The replicas that one chain carries.
    pub fn replicas(self) -> usize {
        match self {
            Self::Dynamics(_) => Sliced::REPLICAS,
            Self::Cluster => 1,
        }
    }
}
