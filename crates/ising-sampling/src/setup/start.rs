//! The state that replicas start from.

use std::sync::Arc;

use ising_core::Graph;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Invalid, Result};

/// The state that replicas start from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Start {
    /// Every spin up.
    #[default]
    Up,
    /// Every spin down.
    Down,
    /// A coin for each spin of each replica.
    Random,
    /// Up on one sublattice and down on the other.
    Checkerboard,
    /// A spin for each site, as [`SiteSet::spins`](ising_data::sites::SiteSet::spins) gives them.
    Spins(#[serde(serialize_with = "write_spins", deserialize_with = "read_spins")] Arc<[i8]>),
}

impl Start {
    /// The start that is called `up`, `down`, `random` or `checkerboard`.
    pub fn named(name: &str) -> Result<Self, Invalid> {
        match name {
            "up" => Ok(Self::Up),
            "down" => Ok(Self::Down),
            "random" => Ok(Self::Random),
            "checkerboard" => Ok(Self::Checkerboard),
            _ => Err(Invalid::new(
                "start",
                format!("{name:?} is not up, down, random or checkerboard"),
            )),
        }
    }

    pub(crate) fn check(&self, graph: &Graph) -> Result<(), Invalid> {
        match self {
            Self::Checkerboard => Invalid::unless(
                graph.sublattice_sizes().is_some(),
                "start",
                "a checkerboard needs two sublattices, with every edge from one to the other, \
                 and these sites have none",
            ),
            Self::Spins(spins) => match graph.frame(spins) {
                Ok(_) => Ok(()),
                Err(error) => Err(Invalid::new("start", error)),
            },
            _ => Ok(()),
        }
    }

    /// Gives the state to every replica, and makes it the start of their overlaps.
    pub(crate) fn apply(&self, replicas: &mut ising_core::GraphSampler) -> Result<()> {
        let graph = replicas.model().graph.clone();
        match self {
            Self::Up => replicas.fill(&vec![1; graph.sites()])?,
            Self::Down => replicas.fill(&vec![-1; graph.sites()])?,
            Self::Random => replicas.randomize(),
            Self::Checkerboard => replicas.fill(&graph.checkerboard().unwrap_or_default())?,
            Self::Spins(spins) => replicas.fill(spins)?,
        }
        replicas.remember();
        Ok(())
    }
}

/// As one character for each spin, since the key of every job holds them.
fn write_spins<S: Serializer>(spins: &[i8], serializer: S) -> Result<S::Ok, S::Error> {
    let signs = spins.iter().map(|&spin| if spin > 0 { '+' } else { '-' });
    serializer.serialize_str(&String::from_iter(signs))
}

fn read_spins<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<[i8]>, D::Error> {
    let signs = String::deserialize(deserializer)?;
    Ok(signs
        .chars()
        .map(|sign| if sign == '+' { 1 } else { -1 })
        .collect())
}
