//! Replicas of one model from one start, and the runs that they are cut into.

use std::sync::Arc;

use ising_core::{Backend, GraphModel, GraphSampler};

use crate::run::{Clock, Run};
use crate::setup::system;
use crate::{DEFAULT_SEED, Invalid, Observable, Point, Result, Start};

/// Replicas of one model from one start: what [`Evolve`](crate::Evolve) and
/// [`Replicas`](crate::Replicas) both begin with. The same fields give both the same spins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ensemble {
    /// The dynamics, the graph, J, K and the field.
    pub model: GraphModel,
    /// A number for each site, which is added to the model's K.
    pub site_k: Option<Arc<[f64]>>,
    /// A number for each site, which is added to the model's field.
    pub site_field: Option<Arc<[f64]>>,
    /// The names of the sites, for the lists by site.
    pub labels: Option<Arc<[String]>>,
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
    pub const DEFAULT_REPLICAS: usize = GraphSampler::MAX;

    /// The default number of replicas, all up.
    pub fn new(model: impl Into<GraphModel>) -> Self {
        Self {
            model: model.into(),
            site_k: None,
            site_field: None,
            labels: None,
            start: Start::default(),
            replicas: Self::DEFAULT_REPLICAS,
            seed: DEFAULT_SEED,
            branch: 0,
            backend: Backend::best(),
        }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.runs(Clock::new(0, 1, 0), &[]).map(drop)
    }

    /// A few replicas are a run each, so that threads can share them out.
    pub(super) fn runs(&self, clock: Clock, also: &[Observable]) -> Result<Vec<Run>, Invalid> {
        let graph = &self.model.graph;
        Point::check_replicas(self.replicas)?;
        self.start.check(graph)?;
        let sites = [&self.site_k, &self.site_field].map(Option::as_deref);
        let system = system(self.model.clone(), sites, self.labels.as_deref())?;
        let mut like = Run::evolution(system, self.start.clone(), self.branch, clock);
        let also = also.iter().filter(|observable| observable.exists_on(graph));
        like.probes
            .extend(also.filter_map(|observable| observable.probe()));
        let size = if self.replicas <= GraphSampler::FEW {
            1
        } else {
            GraphSampler::MAX
        };
        let run = |(index, first): (u64, usize)| Run {
            seed: self.seed,
            index,
            replicas: size.min(self.replicas - first),
            backend: self.backend,
            ..like.clone()
        };
        Ok((0..)
            .zip((0..self.replicas).step_by(size))
            .map(run)
            .collect())
    }
}
