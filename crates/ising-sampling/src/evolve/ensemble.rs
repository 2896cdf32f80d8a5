//! Replicas of one model from one start, and the batches that they are cut into.

use ising_core::{Backend, GraphModel, Replicas, Stream};
use serde::{Deserialize, Serialize};

use crate::resumable::{memory, sweep_seconds};
use crate::{DEFAULT_SEED, Invalid, Point, Result, Start};

/// Replicas of one model from one start: what [`Evolve`](crate::Evolve) and
/// [`Replicas`](crate::Replicas) both begin with. The same fields give both the same spins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ensemble {
    /// The dynamics, the graph, J, K and the field.
    pub model: GraphModel,
    /// The state at sweep 0.
    pub start: Start,
    /// Copies of the system. Up to 16 cost in proportion to their number, and more as much as the
    /// next multiple of 512.
    pub replicas: usize,
    /// The root of all random streams.
    pub seed: u64,
    /// Tells apart ensembles of one seed that must be independent; by default 0.
    pub branch: u64,
    /// The instruction set, which changes no result.
    pub backend: Backend,
}

impl Ensemble {
    /// The number of replicas, unless another is given.
    pub const DEFAULT_REPLICAS: usize = Replicas::MAX;

    /// The default number of replicas, all up.
    pub fn new(model: impl Into<GraphModel>) -> Self {
        Self {
            model: model.into(),
            start: Start::default(),
            replicas: Self::DEFAULT_REPLICAS,
            seed: DEFAULT_SEED,
            branch: 0,
            backend: Backend::best(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        Point::check_replicas(self.replicas)?;
        self.start.check(&self.model.graph)
    }

    /// A few replicas are a batch each, so that threads can share them out.
    pub(super) fn batches(&self) -> Vec<Batch> {
        let size = if self.replicas <= Replicas::FEW {
            1
        } else {
            Replicas::MAX
        };
        let batch = |(index, first)| Batch {
            model: self.model.clone(),
            start: self.start.clone(),
            count: size.min(self.replicas - first),
            seed: self.seed,
            branch: self.branch,
            index,
            backend: self.backend,
        };
        (0..)
            .zip((0..self.replicas).step_by(size))
            .map(batch)
            .collect()
    }
}

/// The replicas that one sampler carries.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Batch {
    pub model: GraphModel,
    pub start: Start,
    pub count: usize,
    seed: u64,
    branch: u64,
    index: u64,
    /// No part of a key, since every back end gives the same spins.
    #[serde(skip, default = "Backend::best")]
    backend: Backend,
}

impl Batch {
    /// The stream does not depend on the length of a run, so a longer run continues a shorter one.
    pub fn begin(&self) -> Result<Replicas> {
        let stream = Stream::new(self.seed).of_graph_model(&self.model);
        let stream = stream
            .branch("evolve", self.branch)
            .branch("batch", self.index);
        let mut replicas = Replicas::new(self.model.clone(), self.count, stream, self.backend)?;
        self.start.apply(&mut replicas)?;
        Ok(replicas)
    }

    /// The replicas, and one state on its way in or out.
    pub fn memory(&self) -> u64 {
        memory(&self.model, self.count) + self.model.graph.sites() as u64
    }

    pub fn sweep_seconds(&self) -> f64 {
        sweep_seconds(&self.model, self.count)
    }
}
