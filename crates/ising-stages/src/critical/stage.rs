//! The stage that locates a critical line from Binder cumulants.

use ising_core::{Dynamics, Rates, Size};
use ising_pipeline::{Context, Error, Foresight, Gives, Invalid, Result, Source, Stage, Table};
use ising_sampling::{Cumulant, Method, Sampler, Search};
use serde::{Deserialize, Serialize};

use crate::sampling::line;
use crate::sampling::work::{in_list_of_k, sample};
use crate::tables::{CriticalPoint, warning_cell};
use crate::validation::{check_k, check_list};

/// Locates the critical coupling at each K from Binder cumulants.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Binder {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// The two sizes that are crossed, or the one that is set to U*. Smaller ones, up to three
    /// sizes in all, measure the finite-size shift; by default half of the smallest does.
    sizes: Vec<Size>,
    /// `crossing` (the default) or `universal-binder`.
    #[serde(default)]
    method: Method,
    /// `full`, `sublattice` or `staggered`; by default the order parameter's.
    cumulant: Option<Cumulant>,
    /// `dynamics` or `cluster`; by default the faster one.
    sampler: Option<Sampler>,
    /// `rescaled` (the default) or `literal`.
    #[serde(default = "crate::sampling::rescaled")]
    rates: Rates,
    /// The budget: batches are added until the statistical error of J_c is this small.
    error: f64,
    /// A second budget: the least measured sweeps at each size, summed over replicas.
    #[serde(default)]
    sweeps: u64,
}

impl Binder {
    fn searches(&self, seed: u64) -> Result<Vec<Search>, Invalid> {
        let search = |&k| {
            let mut search = Search::new(self.dynamics, k);
            search.method = self.method;
            search.sizes = self.sizes.iter().map(|size| size.side()).collect();
            search.error = self.error;
            search.sampler = self.sampler;
            search.cumulant = self.cumulant;
            search.rates = self.rates;
            search.least_sweeps = self.sweeps;
            search.seed = seed;
            search.validate().map_err(in_list_of_k)?;
            Ok(search)
        };
        self.ks.iter().map(search).collect()
    }
}

impl Stage for Binder {
    const KIND: &'static str = "Binder";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<CriticalPoint>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        check_list("ks", &self.ks, check_k)?;
        self.searches(0).map(drop)
    }

    fn foresee(&self, _: &Foresight) -> Result<Option<Table>, Invalid> {
        Ok(line::foreseen(self.dynamics, &self.ks))
    }

    fn seconds(&self) -> f64 {
        self.searches(0)
            .unwrap_or_default()
            .iter()
            .map(Search::seconds)
            .sum()
    }

    fn memory(&self) -> u64 {
        let searches = self.searches(0).unwrap_or_default();
        searches.iter().map(Search::memory).max().unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let searches = self.searches(cx.seed()).map_err(Error::bad_input)?;
        let points = cx.work().each(&searches, Search::seconds, |work, search| {
            sample(work, |runner| search.run(runner)).map(CriticalPoint::of)
        })?;
        for point in &points {
            warning_cell(cx, format!("K = {}", point.k), point.warning.as_slice());
        }
        Ok(Table::from_rows(&points))
    }
}
