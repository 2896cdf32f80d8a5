//! [`ising_sampling::Search`] for a program that has a [`Work`] and wants a table's row.

use ising_core::{Dynamics, Size};
use ising_pipeline::{Invalid, Result, Work};
use ising_sampling::{Method, Sampler};

use crate::sampling::work::{in_list_of_k, sample};
use crate::tables::CriticalPoint;

/// The search for the critical coupling at one K. [`ising_sampling::Search`] is the same search
/// with more choices, and builds much sooner.
#[derive(Clone, Debug)]
pub struct Search(ising_sampling::Search);

impl Search {
    /// A search with the seed 0 that stops at a statistical `error` in J.
    ///
    /// The largest two `sizes` are crossed, or the largest is set to U*. Without a `sampler` the
    /// faster one is used.
    pub fn new(
        dynamics: Dynamics,
        k: f64,
        method: Method,
        sizes: &[Size],
        sampler: Option<Sampler>,
        error: f64,
    ) -> Result<Self, Invalid> {
        let mut search = ising_sampling::Search::new(dynamics, k);
        search.method = method;
        search.sizes = sizes.iter().map(|size| size.side()).collect();
        search.sampler = sampler;
        search.error = error;
        search.validate_fields().map_err(in_list_of_k)?;
        Ok(Self(search).with_seed(0))
    }

    /// Sets the root of the random streams.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.0.seed = seed;
        self
    }

    /// Refuses a search that could not end.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.0.validate().map_err(in_list_of_k)
    }

    /// Locates the point. Where there is none, `j_c` is `None` and the warning says why.
    pub fn run(&self, work: &Work) -> Result<CriticalPoint> {
        sample(work, |runner| self.0.run(runner)).map(CriticalPoint::of)
    }

    /// About how long the search takes on one core.
    pub fn seconds(&self) -> f64 {
        self.0.seconds()
    }

    /// About how many bytes of memory the search needs.
    pub fn memory(&self) -> u64 {
        self.0.memory()
    }
}
